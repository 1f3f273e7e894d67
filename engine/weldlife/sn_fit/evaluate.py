"""Evaluates an S-N fit: the mean line, its bounds, and the characteristic curve."""

import math

import attrs
import numpy as np

from weldlife.core.errors import within
from weldlife.core.fields import DEFAULT_CONFIDENCE
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.loading.reduce import check_plausible
from weldlife.sn_fit.case import SNFitCase
from weldlife.sn_fit.characteristic import FLATTER, with_characteristic
from weldlife.sn_fit.doubts import doubts_of_runouts, doubts_of_slope, doubts_of_unit
from weldlife.sn_fit.line import FAT_CYCLES, Line, antilog, curve_of, fitted
from weldlife.sn_fit.result import ConfidenceBounds, SNFitResult

_LIKELIHOOD = Source("Censored lognormal regression", status="derived")
_FEW = 10


def evaluate(case: SNFitCase, calculation: Worksheet) -> SNFitResult:
    check_plausible(max(test.range_mpa for test in case.tests), "tests", calculation)
    with within("tests"):
        line = fitted(case.tests, case.fixed_slope, calculation)
    result = _mean(case, line, calculation)
    calculation.take([*doubts_of_unit(case.tests), *doubts_of_slope(case)])
    said = [each.notice for each in calculation.raised if each.notice.code == "no-runouts"]
    if result.log10_sd and not any(each.severity == "critical" for each in said):
        calculation.take(doubts_of_runouts(case.tests))
    freedom = result.failures - line.regression.coefficients.size
    if not result.log10_sd:
        calculation.notice(
            "no-design-curve",
            "The failures lie exactly on one line, as real tests never do. With no scatter, "
            "there are no confidence bounds and no characteristic curve.",
        )
    elif freedom < 1:
        calculation.notice(
            "no-design-curve",
            "The scatter rests on the runouts alone. Confidence bounds and a characteristic "
            "curve need at least one more failure.",
        )
    else:
        result = _with_bounds(result, line, freedom, case.confidence is None, calculation)
        result = with_characteristic(result, case, line, calculation)
        _warn_of_weak_data(case, result, calculation)
    return result


def _mean(case: SNFitCase, line: Line, calculation: Worksheet) -> SNFitResult:
    runouts = sum(test.runout for test in case.tests)
    failures, intercept = len(case.tests) - runouts, float(line.log_life(np.zeros(1))[0])
    step = calculation.step
    name = f"Maximum likelihood, with {failures} failures and {runouts} runouts"
    step(_LIKELIHOOD, name, formula="log N = log C - m log Δσ + σ z")
    step(_LIKELIHOOD, "Slope m, fixed" if case.fixed_slope else "Slope m, estimated", line.slope)
    step(_LIKELIHOOD, "log C", intercept)
    step(_LIKELIHOOD, "Standard deviation σ of log N", line.regression.sd)
    curve = curve_of("mean", intercept, line.slope, _LIKELIHOOD, calculation)
    ranges_mpa = [test.range_mpa for test in case.tests]
    # Past the tests by a tenth of the range, or by less where that is many decades of life.
    margin = min(1.1, 10 ** (0.3 / max(line.slope, 1)))
    line_mpa = np.geomspace(min(ranges_mpa) / margin, max(ranges_mpa) * margin, 41)
    return SNFitResult(
        slope=line.slope,
        log10_intercept=intercept,
        log10_sd=line.regression.sd,
        failures=failures,
        runouts=runouts,
        mean_range_mpa=curve.reference_range_mpa if curve else None,
        confidence=case.confidence or DEFAULT_CONFIDENCE,
        mean_curve=curve,
        tests=case.tests,
        line_range_mpa=line_mpa,
        line_mean_cycles=antilog(line.log_life(np.log10(line_mpa))),
        line_lower_cycles=np.empty(0),
        line_upper_cycles=np.empty(0),
        line_characteristic_cycles=np.empty(0),
    )


def _with_bounds(
    result: SNFitResult, line: Line, freedom: int, is_default: bool, calculation: Worksheet
) -> SNFitResult:
    """Wald bounds, widened so that with no runouts they are the exact t and χ² intervals."""
    from scipy.special import chdtri, stdtrit

    tail = (1 - result.confidence) / 2
    student = float(stdtrit(freedom, 1 - tail))
    width = student * math.sqrt(result.failures / freedom)
    calculation.step(
        _LIKELIHOOD,
        f"Student's t for {100 * result.confidence:g} % two-sided confidence",
        student,
        numbers=f"t({1 - tail:g}, {freedom})",
        is_default=is_default,
    )

    def bounds(value: float, variance: float) -> ConfidenceBounds:
        margin = width * math.sqrt(variance)
        return ConfidenceBounds(value - margin, value + margin)

    log_range = np.log10(result.line_range_mpa)
    margins = width * np.sqrt(line.variance(log_range))
    sds = result.log10_sd * np.sqrt(result.failures / chdtri(freedom, [tail, 1 - tail]))
    covariance = line.regression.covariance
    return attrs.evolve(
        result,
        slope_bounds=None if line.fixed_slope else bounds(line.slope, covariance[1, 1]),
        log10_intercept_bounds=bounds(result.log10_intercept, line.variance(np.zeros(1))[0]),
        log10_sd_bounds=ConfidenceBounds(*sds.tolist()),
        line_lower_cycles=antilog(line.log_life(log_range) - margins),
        line_upper_cycles=antilog(line.log_life(log_range) + margins),
    )


def _warn_of_weak_data(case: SNFitCase, result: SNFitResult, calculation: Worksheet) -> None:
    failed = [test for test in case.tests if not test.runout]
    if result.slope_bounds and (result.failures < _FEW or result.slope_bounds.lower <= 0):
        calculation.notice(
            "few-tests",
            f"These {result.failures} failures place the slope only between "
            f"{result.slope_bounds.lower:.3g} and {result.slope_bounds.upper:.3g}, which "
            "lowers the characteristic curve. Consider fixed_slope.",
            field="fixed_slope",
        )
    lives = [test.cycles for test in failed]
    if not min(lives) / 3 <= FAT_CYCLES <= max(lives) * 3:
        calculation.notice(
            "extrapolated",
            f"The failures span {min(lives):.3g} to {max(lives):.3g} cycles, so the ranges at "
            "2e6 cycles are extrapolated.",
        )
    if result.runouts and case.fixed_slope is None:
        log_ranges = np.log10([test.range_mpa for test in failed])
        alone = -np.polyfit(log_ranges - log_ranges.mean(), np.log10(lives), 1)[0]
        calculation.step(_LIKELIHOOD, "Slope of the failures alone", alone)
        if result.slope > FLATTER * alone:
            calculation.notice(
                "runouts-flatten-line",
                f"The runouts raise the slope from {alone:.4g} to {result.slope:.4g}. They may lie "
                "at a fatigue limit, which one straight line cannot follow: it is then unsafe "
                "outside the tested ranges.",
                field="tests",
            )
