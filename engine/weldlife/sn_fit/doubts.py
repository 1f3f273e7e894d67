"""Doubts of the tests and the slope. A fit has no verdict to try them on, so they are critical."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from weldlife.core.notices import Notice, Severity
from weldlife.sn_fit.case import SNFitCase
from weldlife.sn_fit.line import FAT_CYCLES
from weldlife.sn_fit.result import FatigueTest

_USUAL_STOPS = (2e6, 5e6, 1e7, 2e7, 5e7, 1e8, 1e9, 1e10)
_OVERRUN = 1.002
"""A rig takes a few cycles to stop."""
_LEAST_STOP = 1e6
_HIGHEST_RANGE_MPA = 4000.0


def doubts_of_unit(tests: Sequence[FatigueTest]) -> Iterator[Notice]:
    if (range_mpa := max(test.range_mpa for test in tests)) > _HIGHEST_RANGE_MPA:
        yield Notice(
            "unit-doubt",
            f"No metal bears a range of {range_mpa:g} MPa. Are the ranges in psi, kPa or µε, or "
            "swapped with the cycles?",
            severity=Severity.CRITICAL,
            field="tests",
        )


def doubts_of_runouts(tests: Sequence[FatigueTest]) -> Iterator[Notice]:
    """Taken as failures, runouts tilt the line, which may raise the design curve."""
    lives = Counter(test.cycles for test in tests if not test.runout)
    longest, marked = max(lives), {test.cycles for test in tests if test.runout}
    stops = [
        stop
        for stop in _USUAL_STOPS
        if longest == stop
        or sum(n for life, n in lives.items() if 1 <= life / stop <= _OVERRUN) > 1
    ]
    stops += [life for life in lives if life in marked and life >= _LEAST_STOP]
    if longest >= _LEAST_STOP and lives[longest] > 1:
        stops.append(longest)
    if stops:
        yield Notice(
            "no-runouts",
            f"Tests that end at {max(stops):g} cycles are taken as failures, but look as if they "
            "were stopped. Mark them as runouts; if they broke, give each its exact cycles.",
            severity=Severity.CRITICAL,
            field="tests",
        )


def doubts_of_slope(case: SNFitCase) -> Iterator[Notice]:
    """Hold a fixed slope against the failures' own, at 95 %. Runouts would flatten that."""
    from scipy.special import stdtrit

    failed = np.log10([(test.range_mpa, test.cycles) for test in case.tests if not test.runout])
    x, y = (failed - failed.mean(axis=0)).T
    if (fixed := case.fixed_slope) is None or x.size < 3 or np.ptp(x) < 1e-6:
        return
    own = -float(x @ y / (x @ x))
    error = math.sqrt(((y + own * x) ** 2).sum() / (x.size - 2) / (x @ x))
    margin = float(stdtrit(x.size - 2, 0.975)) * error
    if abs(fixed - own) <= margin + 1e-9:
        return
    # The line turns about the tests' centre: a flatter one gains at long lives, a steeper at short.
    gains = fixed > own or failed[:, 1].mean() > math.log10(FAT_CYCLES)
    yield Notice(
        "slope-contradicted",
        f"fixed_slope is {fixed:g}, but the failures place the slope between {own - margin:.3g} "
        f"and {own + margin:.3g}. The curves are unsafe at ranges "
        f"{'below' if fixed > own else 'above'} the tests'. Leave fixed_slope out.",
        severity=Severity.CRITICAL if gains else Severity.CAUTION,
        field="fixed_slope",
    )
