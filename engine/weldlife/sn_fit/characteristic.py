"""The curve to design with: 95 % survival, with each estimate at its 75 % two-sided bound."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.sn_fit.case import SNFitCase
from weldlife.sn_fit.line import FAT_CYCLES, Line, antilog, curve_of, fitted
from weldlife.sn_fit.result import FatigueTest, SNFitResult

_CHARACTERISTIC = Source("IIW", "", "characteristic curve from tests", "unchecked")

_CLASSES = Source("IIW", "", "FAT classes", "secondary")

_FAT_MPA = (36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160)

_FAT_SLOPE = 3.0
FLATTER = 1.25


def _with_class(result: SNFitResult, slope: float, calculation: Worksheet) -> SNFitResult:
    range_mpa = result.characteristic_range_mpa
    if range_mpa is None:
        return result
    fat_mpa = max((fat for fat in _FAT_MPA if fat <= range_mpa), default=None)
    if fat_mpa is None:
        calculation.notice(
            "fat-class", f"{range_mpa:.4g} MPa lies below the lowest class, FAT{_FAT_MPA[0]}."
        )
        return result
    calculation.step(_CLASSES, "FAT class: the highest up to that range", fat_mpa, "MPa")
    if not math.isclose(slope, _FAT_SLOPE):
        calculation.notice(
            "fat-class",
            f"FAT{fat_mpa} holds at 2e6 cycles only, as a class has slope 3 and this curve "
            f"{slope:.4g}. Design with the curve itself, or give fixed_slope = 3.",
        )
    return attrs.evolve(result, fat_class=f"FAT{fat_mpa}")


@attrs.frozen
class _Bound:
    """A line moved down by k times the scatter. `leverage` is the variance of its mean over σ²."""

    line: Line
    freedom: int
    sample_sd: float
    leverage: float
    student: float
    chi_square: float

    @property
    def factor(self) -> float:
        return self.student * math.sqrt(self.leverage) + 1.645 * math.sqrt(
            self.freedom / self.chi_square
        )

    @property
    def mean_intercept(self) -> float:
        return float(self.line.log_life(np.zeros(1))[0])

    @property
    def intercept(self) -> float:
        return self.mean_intercept - self.factor * self.sample_sd

    @property
    def log_range(self) -> float:
        """At 2e6 cycles."""
        return (self.intercept - math.log10(FAT_CYCLES)) / self.line.slope


def with_characteristic(
    result: SNFitResult, case: SNFitCase, line: Line, calculation: Worksheet
) -> SNFitResult:
    bound = _bound(case.tests, line)
    if bound is not None:
        bound = _without_a_limit(bound, case, calculation)
    if bound is None:
        message = (
            "The failures leave the slope too uncertain for a characteristic curve. Give "
            "fixed_slope, or tests over a wider span of ranges."
        )
        calculation.notice("no-design-curve", message, field="fixed_slope")
        return result
    _explain(bound, calculation)
    slope = bound.line.slope
    curve = curve_of("characteristic", bound.intercept, slope, _CHARACTERISTIC, calculation)
    result = attrs.evolve(
        result,
        characteristic_range_mpa=curve.reference_range_mpa if curve else None,
        characteristic_log10_intercept=bound.intercept,
        tolerance_factor=bound.factor,
        characteristic_curve=curve,
        line_characteristic_cycles=antilog(
            bound.intercept - slope * np.log10(result.line_range_mpa)
        ),
    )
    return _with_class(result, slope, calculation)


def _without_a_limit(bound: _Bound, case: SNFitCase, calculation: Worksheet) -> _Bound | None:
    """Leave out the lowest runouts, if they raise the curve at 2e6 cycles or flatten it much."""
    lowest_mpa = min(test.range_mpa for test in case.tests if not test.runout)
    above = [test for test in case.tests if not test.runout or test.range_mpa > lowest_mpa]
    from_it = [test for test in case.tests if test.range_mpa >= lowest_mpa]
    for kept, where in ((above, "at and below"), (from_it, "below")):
        if len(kept) == len(case.tests):
            continue
        other = _bound_without_low_runouts(kept, case, calculation)
        if kept is above:
            is_unsafe = other is not None and bound.line.slope > FLATTER * other.line.slope
        else:
            is_unsafe = other is None or other.log_range < bound.log_range - 1e-6
        if is_unsafe:
            calculation.notice(
                "runouts-flatten-line",
                f"The runouts {where} {lowest_mpa:g} MPa may lie at a fatigue limit, and would "
                "raise the characteristic curve. It is fitted without them; the mean curve "
                "includes them.",
                field="tests",
            )
            return other
    return bound


def _bound_without_low_runouts(
    kept: Sequence[FatigueTest], case: SNFitCase, calculation: Worksheet
) -> _Bound | None:
    try:
        line = fitted(kept, case.fixed_slope, calculation)
    except InputError:
        return None
    return _bound(kept, line) if line.regression.sd else None


def _bound(tests: Sequence[FatigueTest], line: Line) -> _Bound | None:
    """Return None if the slope is so uncertain that no range is safe for 2e6 cycles."""
    from scipy.special import chdtri, stdtrit

    failed = np.log10([test.range_mpa for test in tests if not test.runout])
    freedom, sd = failed.size - line.regression.coefficients.size, line.regression.sd
    quantiles = float(stdtrit(freedom, 0.875)), float(chdtri(freedom, 0.875))
    bound = _Bound(
        line, freedom, sd * math.sqrt(failed.size / freedom), 1 / failed.size, *quantiles
    )
    if line.fixed_slope:
        return bound
    # The line is least sure furthest from the tests' centre. It must hold at their ends and at
    # 2e6 cycles, whose range falls as the margin grows: so repeat until it rests.
    for _ in range(1000):
        at = np.array([failed.min(), failed.max(), bound.log_range])
        leverage = float(line.variance(at).max()) / sd**2
        if leverage <= bound.leverage * (1 + 1e-12):
            return bound
        bound = attrs.evolve(bound, leverage=leverage)
        if bound.log_range < -3:
            break
    return None


def _explain(bound: _Bound, calculation: Worksheet) -> None:
    freedom, leverage = ("n-1", "1/n") if bound.line.fixed_slope else ("n-2", "h")
    if not bound.line.fixed_slope:
        calculation.step(
            _CHARACTERISTIC,
            "h: the line's variance over σ², the largest at 2e6 cycles and the ends of the tests",
            bound.leverage,
            formula="1/n + (x - x̄)² / Σ (xi - x̄)², with no runouts",
        )
    calculation.step(
        _CHARACTERISTIC,
        "k, for n failures",
        bound.factor,
        formula=f"t(0.875, {freedom}) √({leverage}) + 1.645 √(({freedom}) / χ²(0.125, {freedom}))",
        numbers=f"{bound.student:.4g} √{bound.leverage:.4g} "
        f"+ 1.645 √({bound.freedom} / {bound.chi_square:.4g})",
    )
    calculation.step(
        _CHARACTERISTIC,
        "Characteristic log Ck",
        bound.intercept,
        formula=f"log C - k σ √(n / ({freedom}))",
        numbers=f"{bound.mean_intercept:.6g} - {bound.factor:.4g} × {bound.sample_sd:.4g}",
    )
