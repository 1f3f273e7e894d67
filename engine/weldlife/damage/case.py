"""The damage case: a detail or a curve, under a loading."""

import functools
from collections.abc import Sequence
from typing import Annotated

import attrs

from weldlife.core.case import Case
from weldlife.core.errors import InputError
from weldlife.core.fields import About, Array, Checked, Options, Positive, exactly_one
from weldlife.damage.corrections.built_in import MeanStress, corrected_mpa
from weldlife.damage.curve import SNCurve
from weldlife.damage.interfaces import Detail
from weldlife.damage.result import DamageResult
from weldlife.loading.kinds import Loading
from weldlife.loading.ranges import Correction


@attrs.frozen(kw_only=True, eq=False)
class ShearStress(Checked):
    """Shear stress that acts with the normal stress, over the same life and under the same code."""

    detail: Detail
    loading: Loading
    proportional: bool = False


@attrs.frozen
class Service(Checked):
    """An existing structure. The loading is today's, and its cycles grow by a share each year."""

    age_years: Annotated[float, About(at_least=0, at_most=500)]
    annual_growth: Annotated[float, About(at_least=-0.2, at_most=0.2)] | None = None


@attrs.frozen(kw_only=True, eq=False)
class DamageCase(Case[DamageResult]):
    """`rule` unset means the code's own procedure, or Miner's sum on the whole of a `curve`.

    The loading is what must be survived. With `required_life_years`, it is repeated to fill them.
    With `service` too, they count from today, and the damage includes that of the years served.
    `compare_rules` and `compare_details` add outcomes side by side; the verdict stays that of
    `detail` or `curve`.
    """

    loading: Loading
    detail: Detail | None = None
    curve: SNCurve | None = None
    rule: str = ""
    rule_options: Options = attrs.field(factory=dict)
    compare_rules: bool = False
    compare_details: Sequence[Detail] = ()
    required_life_years: Positive | None = None
    damage_limit: Positive | None = None
    stress_concentration_factor: Annotated[float, About(at_least=1, at_most=100)] = 1.0
    mean_stress: MeanStress | None = None
    shear: ShearStress | None = None
    service: Service | None = None

    def _check(self) -> None:
        exactly_one(self, "detail", "curve")
        if self.rule_options and not self.rule:
            raise InputError("rule_options", "are given, but no rule is named")
        if self.damage_limit is not None and self.detail is not None:
            problem = f"got {self.damage_limit:g}; goes with a curve, as a code sets its own"
            raise InputError("damage_limit", problem)
        if self.shear is None:
            return
        if self.detail is None or self.rule or self.compare_details or self.compare_rules:
            problem = "needs a detail under its code's own procedure, with no rule or comparison"
            raise InputError("shear", problem)
        if self.shear.detail.code.casefold() != self.detail.code.casefold():
            problem = f"got {self.shear.detail.code!r}; must be {self.detail.code!r}, as in detail"
            raise InputError("shear.detail.code", problem)


def later_factor(case: DamageCase) -> float:
    """The factor that counted ranges still lack. A mean-stress correction applies it first."""
    return 1.0 if case.mean_stress else case.stress_concentration_factor


def local_ranges_mpa(
    case: DamageCase, range_mpa: Array, mean_mpa: Array, offered: Correction | None = None
) -> tuple[Array, float]:
    """Return the local ranges corrected for their means, and the largest before that."""
    assert case.mean_stress is not None
    factor = case.stress_concentration_factor
    local_mpa = range_mpa * factor
    correct = offered or functools.partial(corrected_mpa, case.mean_stress)
    return correct(local_mpa, mean_mpa * factor), float(local_mpa.max())
