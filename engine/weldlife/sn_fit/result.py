"""The result of an S-N fit. sn_fit.proto describes each field."""

from collections.abc import Sequence
from typing import Annotated

import attrs

from weldlife.core.fields import About, Array, Checked
from weldlife.core.results import Result
from weldlife.damage.curve import SNCurve, Strength
from weldlife.loading.kinds import MAX_CYCLES


@attrs.frozen
class FatigueTest(Checked):
    """One specimen at constant amplitude. A runout was stopped before it failed."""

    range_mpa: Strength
    cycles: Annotated[float, About(at_least=1, at_most=MAX_CYCLES)]
    runout: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen
class ConfidenceBounds:
    """A two-sided confidence interval."""

    lower: float
    upper: float


@attrs.frozen(kw_only=True, eq=False)
class SNFitResult(Result):
    """log10 N = log10_intercept - slope log10 range, with normal scatter in log10 N.

    `characteristic_curve` is the one to design with. What the tests are too few to give is None,
    and a warning says why. That curve has a slope of its own if it is fitted without low runouts.
    """

    slope: float
    log10_intercept: float
    log10_sd: float
    failures: int
    runouts: int
    mean_range_mpa: float | None = None
    characteristic_range_mpa: float | None = None
    characteristic_log10_intercept: float | None = None
    tolerance_factor: float | None = None
    fat_class: str = ""
    confidence: float
    mean_curve: SNCurve | None = None
    characteristic_curve: SNCurve | None = None
    slope_bounds: ConfidenceBounds | None = None
    log10_intercept_bounds: ConfidenceBounds | None = None
    log10_sd_bounds: ConfidenceBounds | None = None
    tests: Sequence[FatigueTest] = attrs.field(repr=False)
    line_range_mpa: Array = attrs.field(repr=False)
    line_mean_cycles: Array = attrs.field(repr=False)
    line_lower_cycles: Array = attrs.field(repr=False)
    line_upper_cycles: Array = attrs.field(repr=False)
    line_characteristic_cycles: Array = attrs.field(repr=False)

    def _main_fields(self) -> Sequence[str]:
        return ("slope", "characteristic_range_mpa", "mean_range_mpa")
