"""One resistance with one rule, judged against a distribution of ranges."""

import math
from collections.abc import Iterable, Sequence
from typing import cast

import attrs
import numpy as np

from weldlife.core.blame.guard import guard_of
from weldlife.core.calculation import Calculation
from weldlife.core.errors import BadAnswerError, InputError, PluginError, shown, unknown_name
from weldlife.core.fields import Options
from weldlife.core.notices import Stricter
from weldlife.core.readings import doubts_of_metres
from weldlife.core.results import Source, Step
from weldlife.core.worksheet import Worksheet
from weldlife.damage.curve import SNCurve, segments_of, steepest_slope
from weldlife.damage.editions.edited import code_of, editions_with
from weldlife.damage.interfaces import (
    DamageModel,
    DamageRule,
    DesignCode,
    Detail,
    ListedJoint,
    Requirement,
    Resistance,
)
from weldlife.damage.laws.law import SNLaw, drawn
from weldlife.damage.laws.lines import chord_of
from weldlife.damage.laws.own_models import held_to_contract
from weldlife.damage.load_factor import largest_passing_factor
from weldlife.damage.threshold import FallingThreshold
from weldlife.loading.counting.sums import TallyPlan
from weldlife.loading.ranges import DiscreteRanges, Ranges, has_largest, is_constant_amplitude

MINER = Source("Palmgren-Miner sum", "", "", "derived")
USER_CURVE = Source("The user's curve", "", "", "user")
_UNITY = Requirement(1.0, MINER)
_LEAST_DIMENSION_MM = 2.0
_THICK_PLATES_MM = (100.0, 60.0, 40.0)


@attrs.frozen
class Criterion:
    """`model` is None for the resistance's own procedure. `basic_curve` has the upper slope."""

    resistance: Resistance
    basic_curve: SNCurve
    rule: str
    code: DesignCode | None = None
    edition: str = ""
    model: DamageModel | None = None
    joint: ListedJoint | None = None
    needs_unlimited_life: bool = False
    """True if the largest range must stay below the fatigue limit, whatever the cycles."""
    factors: Sequence[Step] = ()
    """The code's steps whose values are pure numbers."""

    @classmethod
    def of_detail(cls, detail: Detail, calculation: Worksheet) -> "Criterion":
        """Apply the detail's code. Callers ask for few details many times, so it is remembered."""
        if (key := memory_key(detail)) is None:
            return cls._look_up(detail, calculation)
        return calculation.remembered(key, lambda record: cls._look_up(detail, record))

    @classmethod
    def _look_up(cls, detail: Detail, calculation: Worksheet) -> "Criterion":
        code, options = code_of(detail, calculation, looked_up)
        edition = detail.edition or code.editions[0]
        if not detail.edition:
            calculation.step(code.sources[0], f"Edition {edition}", is_default=True)
        category = _known_category(code, edition, detail.category, calculation)
        resolved = attrs.evolve(detail, code=code.name, edition=edition, category=category)
        first = len(calculation.steps)
        resistance = code.resistance(resolved, options, calculation)
        factors = [s for s in calculation.steps[first:] if s.value is not None and not s.unit]
        if not isinstance(resistance, Resistance):
            raise PluginError(f"design code {code.name!r} returned no Resistance")
        _notice_thickness(code, resolved, options, resistance, calculation)
        calculation.take(doubts_of_metres(detail.options, _LEAST_DIMENSION_MM, "options"))
        joint = _listed_joint(code, resolved)
        basic = _basic_curve(resistance)
        return cls(resistance, basic, code.name, code, edition, joint=joint, factors=factors)

    @classmethod
    def of_curve(cls, curve: SNCurve, damage_limit: float | None) -> "Criterion":
        limit = None if damage_limit is None else Requirement(damage_limit, USER_CURVE)
        resistance = Resistance(category="", curve=curve, source=USER_CURVE, damage_limit=limit)
        plain = not curve.knees and curve.cutoff_mpa is None
        return cls(resistance, _basic_curve(resistance), "miner" if plain else "curve")

    def with_rule(self, name: str, options: Options, calculation: Worksheet) -> "Criterion":
        rule, checked = calculation.use(DamageRule, name, options, "rule", "rule_options")
        if self.lacks_a_slope:
            problem = f"got {name!r}; a rule needs a curve of one slope, and {self.rule} has none"
            raise InputError("rule", problem)
        if not self.basic_curve.fatigue_limit_mpa:
            calculation.notice(
                "no-fatigue-limit",
                "The curve has no fatigue limit, so under a named rule every range does damage "
                "on the upper slope.",
                severity="note",
            )
        with calculation.inside("rule_options"):
            model = rule.model(self.basic_curve, checked, calculation)
        if guard := guard_of(rule):
            model = held_to_contract(model, guard)
        return attrs.evolve(self, rule=rule.name, model=model)

    @property
    def lacks_a_slope(self) -> bool:
        """The basic curve is only a chord of a curved law."""
        return isinstance(self.resistance.curve, SNLaw) and self.resistance.basic_curve is None

    @property
    def laws(self) -> list[SNLaw]:
        """The curved laws on which it may sum."""
        own = [self.resistance.curve, self.resistance.constant_amplitude_curve]
        return [e for e in (own if self.model is None else [self.model]) if isinstance(e, SNLaw)]

    def damage_limit(self, constant_amplitude: bool) -> Requirement:
        special = self.resistance.constant_amplitude_damage_limit if constant_amplitude else None
        return special or self.resistance.damage_limit or _UNITY

    def judge(
        self, ranges: Ranges, uncorrected_mpa: float = 0.0, *, is_variable: bool = False
    ) -> "Judgement":
        """After a mean-stress correction, `uncorrected_mpa` is the largest range before it."""
        resistance = self.resistance
        if resistance.required_cycles and ranges.max_range_mpa:
            # Smaller ranges must not share the code's count, or noise would lengthen the life.
            ranges = DiscreteRanges(
                np.array([ranges.max_range_mpa]), np.array([resistance.required_cycles])
            )
        constant = not is_variable and is_constant_amplitude(ranges)
        curve = (constant and resistance.constant_amplitude_curve) or resistance.curve
        model = curve if self.model is None else self.model
        damage = float(model.damage(ranges))
        if damage == math.inf:
            raise OverflowError
        if not damage >= 0:
            raise PluginError(f"rule {self.rule!r} gave the damage {damage}")
        actual_mpa = uncorrected_mpa or ranges.max_range_mpa
        return Judgement(self, ranges, model, self.damage_limit(constant), damage, actual_mpa)


@attrs.frozen
class Judgement:
    """A criterion's damage under one loading."""

    criterion: Criterion
    ranges: Ranges
    model: DamageModel
    limit: Requirement
    damage: float
    actual_range_mpa: float
    """The largest range as it occurs: no mean-stress correction spares the steel from yielding."""

    @property
    def curve(self) -> SNCurve:
        is_curve = isinstance(self.model, SNCurve | SNLaw)
        return drawn(cast(SNCurve | SNLaw, self.model)) if is_curve else self.criterion.basic_curve

    @property
    def steepest_slope(self) -> float:
        """A law that flattens towards its limit is as touchy there as any threshold."""
        is_law = isinstance(self.model, SNLaw)
        return steepest_slope(self.criterion.basic_curve if is_law else self.curve)

    @property
    def life_cycles(self) -> float:
        return self.ranges.total_cycles / self.damage if self.damage else math.inf

    @property
    def simple_check(self) -> Requirement | None:
        """The code's simple check, which belongs to its own procedure and needs a largest range."""
        applies = self.criterion.model is None and has_largest(self.ranges)
        return self.criterion.resistance.passes_up_to_mpa if applies else None

    @property
    def unlimited_up_to_mpa(self) -> float:
        if not self.curve.fatigue_limit_mpa:
            problem = "only checks for unlimited life, but this curve has no fatigue limit"
            raise InputError("loading.traffic.model", problem)
        return self.curve.fatigue_limit_mpa

    @property
    def utilisation(self) -> float:
        utilisation, max_mpa = self.damage / self.limit.value, self.ranges.max_range_mpa
        if utilisation > 1 and (simple := self.simple_check) and max_mpa <= simple.value:
            utilisation = max_mpa / simple.value
        if self.criterion.needs_unlimited_life:
            utilisation = max_mpa / self.unlimited_up_to_mpa
        ceiling = self.criterion.resistance.fails_above_mpa
        if ceiling and self.actual_range_mpa > ceiling.value:
            utilisation = max(utilisation, self.actual_range_mpa / ceiling.value)
        return utilisation

    def damage_ratio(self, factor: float) -> float:
        """Return damage over its limit, with the ranges multiplied by the factor."""
        if factor == 1:
            return self.damage / self.limit.value
        try:
            return self.model.damage(self.ranges.scaled(factor)) / self.limit.value
        except OverflowError:
            return math.inf

    def damage_load_factor(self, calculation: Calculation) -> float:
        """Return the factor on the ranges at which the damage reaches its limit."""
        max_mpa, curve = self.ranges.max_range_mpa, self.curve
        if not max_mpa:
            return math.inf

        def ratio(factor: float) -> float:
            calculation.checkpoint()
            return self.damage_ratio(factor)

        # A plugin's own kind of model need not spare ranges below the limit.
        has_jump = has_largest(self.ranges) and isinstance(self.model, SNCurve | SNLaw)
        jump = (curve.fatigue_limit_mpa or 0.0) / max_mpa if has_jump else 0.0
        start = curve.reference_range_mpa / max_mpa
        return largest_passing_factor(ratio, 1 if 0.01 < start < 100 else start, curve.slope, jump)

    def load_factor(self, calculation: Calculation) -> float:
        """Return the largest factor on the ranges with which every check passes."""
        factor = self.damage_load_factor(calculation)
        if (simple := self.simple_check) and self.ranges.max_range_mpa:
            factor = max(factor, simple.value / self.ranges.max_range_mpa)
        if self.criterion.needs_unlimited_life and self.ranges.max_range_mpa:
            factor = self.unlimited_up_to_mpa / self.ranges.max_range_mpa
        if (ceiling := self.criterion.resistance.fails_above_mpa) and self.actual_range_mpa:
            factor = min(factor, ceiling.value / self.actual_range_mpa)
        return factor


def looked_up(detail: Detail, calculation: Worksheet) -> Resistance:
    return Criterion.of_detail(detail, calculation).resistance


def resistance_of(detail: Detail, calculation: Calculation) -> Resistance:
    """Apply an installed code for a plugin's check, whose input has the detail as `detail`."""
    sheet = cast(Worksheet, calculation)
    with sheet.inside("detail"):
        criterion = Criterion.of_detail(detail, sheet)
    sheet.edition = criterion.edition
    return criterion.resistance


def _listed_joint(code: DesignCode, detail: Detail) -> ListedJoint | None:
    for joint in code.listed_joints(detail.edition) if detail.options else ():
        if joint.options and all(detail.options.get(k) == v for k, v in joint.options.items()):
            return joint
    return None


def is_plain(value: object) -> bool:
    """Tell whether a value's repr says all of it."""
    return value is None or type(value) in (str, float, int, bool)


def memory_key(detail: Detail) -> str | None:
    if not all(map(is_plain, detail.options.values())):
        return None
    return repr((detail.code, detail.edition, detail.category, detail.thickness_mm, detail.options))


def tally_plan(criteria: Iterable[Criterion], range_factor: float) -> TallyPlan | None:
    """Say what to sum of a history that is multiplied by the factor; None to keep every range."""
    slopes: dict[float, None] = {}
    breaks_mpa: set[float] = set()
    falling_mpa: set[float] = set()
    for criterion in criteria:
        curve = criterion.resistance.curve if criterion.model is None else criterion.model
        if type(curve) is FallingThreshold:
            curve = curve.curve
            falling_mpa.add((curve.fatigue_limit_mpa or 0.0) / range_factor)
        if criterion.laws or not isinstance(curve, SNCurve):
            return None
        slopes[criterion.basic_curve.slope] = None
        for segment in segments_of(curve):
            slopes[segment.slope] = None
            breaks_mpa.add(segment.above_mpa / range_factor)
    return TallyPlan(tuple(slopes), tuple(sorted(breaks_mpa - {0.0})), tuple(sorted(falling_mpa)))


def _notice_thickness(
    code: DesignCode,
    detail: Detail,
    options: object,
    resistance: Resistance,
    calculation: Worksheet,
) -> None:
    """Ask the code itself whether a thick plate would be weaker, so that no plugin can forget."""
    if (given_mm := detail.thickness_mm) is not None:
        if given_mm < 1:
            stricter = Stricter(
                f"a plate of {1e3 * given_mm:g} mm", values={"thickness_mm": 1e3 * given_mm}
            )
            message = f"thickness_mm is {given_mm:g}: is it in metres?"
            calculation.notice("unit-doubt", message, field="thickness_mm", stricter=stricter)
        return
    for thickness_mm in _THICK_PLATES_MM:
        try:
            thick = code.resistance(
                attrs.evolve(detail, thickness_mm=thickness_mm), options, calculation.aside()
            )
        except (InputError, BadAnswerError):  # beyond the code's range
            continue
        if thick != resistance:
            calculation.notice(
                "thickness-unset",
                "thickness_mm is not given, so the plate is taken as too thin for a size effect.",
                field="thickness_mm",
                stricter=Stricter(
                    f"a plate of {thickness_mm:g} mm", values={"thickness_mm": thickness_mm}
                ),
            )
        return


def _basic_curve(resistance: Resistance) -> SNCurve:
    curve = resistance.basic_curve or resistance.curve
    if isinstance(curve, SNLaw):
        return chord_of(drawn(curve))
    if not curve.knees and curve.cutoff_mpa is None:
        return curve
    return attrs.evolve(curve, knees=(), cutoff_mpa=None)


def _known_category(code: DesignCode, edition: str, category: str, calculation: Worksheet) -> str:
    known = code.categories(edition)
    if category in known or not (category or code.needs_category):
        return category
    if not category:
        raise InputError("category", f"is required, but is not given. Allowed: {', '.join(known)}")
    same = [name for name in known if _folded(name) == _folded(category)]
    if not same and (
        others := editions_with(
            lambda names: _folded(category) in map(_folded, names),
            code.name,
            calculation.offers,
            looked_up,
        )
    ):
        raise InputError(
            "category",
            f"unknown category of {code.name} {shown(category)} in edition {edition}; did you mean "
            f"the edition {' or '.join(map(repr, others))}, which has it? "
            f"Allowed in {edition}: {', '.join(known)}",
        )
    if len(same) != 1:
        raise unknown_name("category", f"category of {code.name}", category, known)
    return same[0]


def _folded(category: str) -> str:
    return "".join(category.casefold().replace("’", "'").replace("′", "'").split())


def require_allowed(criterion: Criterion, method: str, compression_share: float) -> None:
    """Refuse a mean-stress correction that the detail's code does not allow."""
    resistance, code = criterion.resistance, criterion.code
    if code is None:
        return
    if method not in resistance.mean_stress_methods:
        allowed = ", ".join(resistance.mean_stress_methods) or "none; see the code's own options"
        raise InputError(
            "mean_stress.method",
            f"got {method!r}; {code.name} does not allow it for this detail. Allowed: {allowed}",
        )
    if compression_share < resistance.least_compression_share:
        raise InputError(
            "mean_stress.compression_share",
            f"got {compression_share:g}; {code.name} needs at least "
            f"{resistance.least_compression_share:g}",
        )
