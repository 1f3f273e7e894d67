"""Shear stress that acts with the normal stress."""

import math

import attrs

from weldlife.core.errors import InputError
from weldlife.core.notices import Raised, Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase, ShearStress
from weldlife.damage.criterion import Criterion, Judgement, tally_plan
from weldlife.damage.doubts.equivalent import notice_equivalent_range
from weldlife.damage.doubts.shear import notice_other_options
from weldlife.damage.explain import explain
from weldlife.damage.interfaces import Usage
from weldlife.damage.load_factor import largest_passing_factor
from weldlife.damage.outcome import alternative_of, permissible_mpa
from weldlife.damage.result import DamageResult
from weldlife.loading.doubts.life import doubts_of_life
from weldlife.loading.reduce import Reduced, reduce_loading

_LEAST_SHEAR_MPA = 0.3


def with_shear(
    result: DamageResult,
    case: DamageCase,
    normal: Judgement,
    years: float | None,
    calculation: Worksheet,
) -> tuple[DamageResult, Reduced]:
    """Return the result with the shear stress in it, and the shear's loading."""
    stress, aside = case.shear, calculation.aside()
    assert stress is not None
    criterion = shear_criterion(stress, normal.criterion, aside)
    with aside.inside("loading"):
        plan = tally_plan([criterion], 1.0)
        reduced = reduce_loading(stress.loading, aside, plan, None, case.required_life_years)
        shear = criterion.judge(reduced.ranges, is_variable=not reduced.has_one_range)
        notice_equivalent_range(shear, aside, is_combined=True)
    aside.facts = reduced.facts(reduced.ranges.max_range_mpa)
    if not case.required_life_years:
        doubts = doubts_of_life(stress.loading, reduced.parts, reduced.years)
        aside.take(attrs.evolve(notice, field="loading") for notice in doubts)
    if case.detail:
        notice_other_options(case.detail, normal.criterion, stress.detail, aside)
    if 0 < (largest_mpa := reduced.ranges.max_range_mpa) < _LEAST_SHEAR_MPA:
        aside.notice(
            "tiny-ranges",
            f"The largest range is {largest_mpa:.3g} MPa. Is it in GPa? If not, leave it out.",
            field="loading",
            stricter=Stricter("the shear in GPa", range_factor=1e3),
        )
    if case.detail and case.detail.thickness_mm:
        aside.raised[:] = [_in_plate(each, case.detail.thickness_mm) for each in aside.raised]
    explain(shear, aside)
    calculation.merge(aside, "Shear")
    both = Interaction(normal, shear, stress.proportional, calculation)
    combined = both.utilisation(1.0, calculation)
    factor = both.load_factor(result.load_factor)
    calculation.notice(
        "normal-stress-only",
        "Damage and life are those of the normal stress alone. The verdict, the utilisation "
        "and the load factor include the shear stress.",
        severity="note",
    )
    return attrs.evolve(
        result,
        utilisation=max(normal.utilisation, shear.utilisation, combined),
        combined_utilisation=combined,
        shear=alternative_of(shear, reduced.years or years),
        load_factor=factor,
        permissible_range_mpa=permissible_mpa(result.max_range_mpa, factor),
        permissible_equivalent_range_mpa=permissible_mpa(result.equivalent_range_mpa, factor),
    ), reduced


def _in_plate(raised: Raised, thickness_mm: float) -> Raised:
    """Both stresses act at one detail, so its thickness is the likely one."""
    if raised.notice.code != "thickness-unset":
        return raised
    stricter = Stricter(f"a plate of {thickness_mm:g} mm", values={"thickness_mm": thickness_mm})
    return raised._replace(notice=attrs.evolve(raised.notice, stricter=stricter))


def shear_criterion(stress: ShearStress, normal: Criterion, calculation: Worksheet) -> Criterion:
    edition = stress.detail.edition or normal.edition
    with calculation.inside("detail"):
        criterion = Criterion.of_detail(attrs.evolve(stress.detail, edition=edition), calculation)
    found = (normal.resistance.stress, criterion.resistance.stress)
    if found != ("normal", "shear") or edition != normal.edition:
        raise InputError(
            "detail",
            "must be a detail for shear stress, beside one for normal stress of the same "
            f"edition; got {found[1]} ({edition}) beside {found[0]} ({normal.edition})",
        )
    return criterion


class Interaction:
    """The two stresses together, by the code's own rule."""

    def __init__(
        self, normal: Judgement, shear: Judgement, proportional: bool, calculation: Worksheet
    ) -> None:
        self._normal, self._shear = normal, shear
        self._proportional = proportional
        self._calculation = calculation
        self._alone = [(each, each.damage_load_factor(calculation)) for each in (normal, shear)]

    @property
    def stress_usages(self) -> tuple[float, float]:
        """Each stress's ranges over those at which its damage would reach the limit."""
        return 1 / self._alone[0][1], 1 / self._alone[1][1]

    def utilisation(self, factor: float, record: Worksheet | None = None) -> float:
        """Return the combined utilisation, with all ranges multiplied by the factor."""
        code = self._normal.criterion.code
        assert code is not None
        normal, shear = (
            Usage(each.damage_ratio(factor), factor / most) for each, most in self._alone
        )
        record = record or self._calculation.aside()
        return code.combined_utilisation(normal, shear, self._proportional, record)

    def load_factor(self, of_normal: float) -> float:
        factor = min(of_normal, self._shear.load_factor(self._calculation))
        if factor < math.inf and self.utilisation(factor) > 1:
            return largest_passing_factor(self.utilisation, factor, self._normal.curve.slope)
        return factor
