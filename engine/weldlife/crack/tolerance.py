"""Damage tolerance: the largest crack that survives, and how often to look for one."""

import math

import attrs
import numpy as np

from weldlife.core.errors import InputError, within
from weldlife.core.readings import MORE_LOAD
from weldlife.crack.bodies import METHOD
from weldlife.crack.case import CrackGrowthCase, Inspection
from weldlife.crack.doubts.sizes import SHORT_CRACK_MM
from weldlife.crack.integration.bounds import most_speed_up
from weldlife.crack.integration.course import Course
from weldlife.crack.problem import Problem
from weldlife.crack.stricter import notice_other_duty
from weldlife.crack.unchecked import MATTERS, Doubt, notice_interval

_SMALLEST_SOUGHT_MM = 1e-3
_SAFETY_FACTOR = 2.0


def _survives(problem: Problem, depth_mm: float) -> bool:
    needed, length_mm = problem.ranges.total_cycles, problem.half_length_mm / problem.depth_mm
    life_cycles = problem.grow(depth_mm, depth_mm * length_mm, needed).life_cycles
    life_cycles = min(life_cycles, problem.root_life_cycles)
    return life_cycles >= needed and life_cycles > 0


def _least_sought_mm(problem: Problem) -> float:
    return max(min(_SMALLEST_SOUGHT_MM, problem.depth_mm), problem.body.crack.min_depth_mm)


def _search(problem: Problem, most_mm: float, precision: float) -> float:
    """Go from below, since a deeper crack can outlast a shallower one where K falls with depth."""
    body, least_mm = problem.body, _least_sought_mm(problem)
    low, high = math.log(least_mm), math.log(most_mm)
    if not _survives(problem, least_mm):
        return 0.0
    trials = {*np.arange(low, high, 0.4).tolist(), math.log(problem.depth_mm)}
    trials.update(kink for kink in body.log_kinks[:-1] if body.breaks_at(math.exp(kink), 1.0))
    for trial in sorted(trial for trial in trials if low < trial < high):
        if not _survives(problem, math.exp(trial)):
            high = trial
            break
        low = trial
    while high - low > precision:
        middle = (low + high) / 2
        low, high = (middle, high) if _survives(problem, math.exp(middle)) else (low, middle)
    return math.exp(low)


def tolerable_depth_mm(problem: Problem, doubts: list[Doubt]) -> float:
    """Return the depth up to which every crack of the initial shape survives the loading."""
    calculation, needed = problem.calculation, problem.ranges.total_cycles
    depth_mm = _search(problem, problem.body.end_depth_mm, 1e-6)
    if not depth_mm:
        cause = f"even one of {_least_sought_mm(problem):g} mm"
        cause = "the root by itself" if problem.root_life_cycles < needed else cause
        calculation.notice(
            "nothing-tolerable", f"No crack is tolerable: {cause} fails the loading."
        )
        return 0.0
    for doubt in doubts:
        weaker = attrs.evolve(problem, body=doubt.body)
        if not _survives(weaker, max(MATTERS * depth_mm, _least_sought_mm(problem))):
            calculation.notice(
                doubt.notice.code,
                f"{doubt.hangs('The tolerable crack')} its depth is "
                f"{_search(weaker, depth_mm, 1e-3):.3g} mm.",
                field=doubt.notice.field,
            )
    tolerable = problem.grow(depth_mm, depth_mm * problem.half_length_mm / problem.depth_mm)
    problem.warn_of_extrapolation(tolerable, "the tolerable crack's life")
    label = "Largest tolerable initial depth, with no safety factor"
    calculation.step(METHOD, label, depth_mm, "mm", numbers=f"life ≥ {needed:.6g} cycles")
    if depth_mm < SHORT_CRACK_MM:
        calculation.notice(
            "short-crack",
            f"The tolerable depth, {depth_mm:.3g} mm, is that of a short crack, which can grow "
            "faster than the law says.",
        )
    return depth_mm


def inspection_interval_cycles(
    case: CrackGrowthCase, problem: Problem, inspection: Inspection, doubts: list[Doubt]
) -> float:
    """Return the life of the largest crack that may be missed, over the safety factor.

    A root crack is always missed.
    """
    calculation, depth_mm = problem.calculation, inspection.detectable_depth_mm
    half_length_mm = inspection.detectable_half_length_mm
    with within("inspection"):
        problem.body.check_size("detectable", depth_mm, half_length_mm)
    if depth_mm >= problem.body.end_depth_mm:
        wanted = f"must be below the final depth, {problem.body.end_depth_mm:g} mm"
        raise InputError("inspection.detectable_depth_mm", f"got {depth_mm:g}; {wanted}")
    half_length_mm = half_length_mm or _likely_half_length_mm(problem, depth_mm)
    factor = inspection.safety_factor or _SAFETY_FACTOR
    is_default = inspection.safety_factor is None
    calculation.step(METHOD, "Safety factor on the interval", factor, is_default=is_default)
    missed = problem.grow(depth_mm, half_length_mm)
    problem.warn_of_extrapolation(missed, "the inspection interval")
    life_cycles = min(missed.life_cycles, problem.root_life_cycles)
    calculation.step(
        METHOD,
        "Inspection interval",
        life_cycles / factor,
        "cycles",
        formula="life of the detectable crack / safety factor",
        numbers=f"{life_cycles:.6g} / {factor:g}",
    )
    if not life_cycles:
        calculation.notice(
            "inspection-too-late",
            "The life ends before a crack can be detected: inspection cannot help.",
        )
    elif life_cycles < missed.life_cycles:
        calculation.notice(
            "inspection-too-late",
            "The root crack, which no inspection of the toe finds, sets the interval. It is the "
            "time left to the joint, and does not start again at an inspection.",
        )
    elif problem.course.life_cycles < life_cycles:
        calculation.notice(
            "inspection-too-late",
            "The initial crack has a shorter life than the detectable one. The inspection interval "
            "holds only once the initial crack is repaired.",
        )
    _notice_threshold(problem, depth_mm, half_length_mm, missed)
    notice_interval(problem, doubts, missed, life_cycles / factor)
    length_mm = case.initial_half_length_mm and half_length_mm
    notice_other_duty(
        attrs.evolve(case, initial_depth_mm=depth_mm, initial_half_length_mm=length_mm),
        attrs.evolve(problem, depth_mm=depth_mm, half_length_mm=half_length_mm),
        life_cycles / factor,
        "For the detectable crack, over one inspection interval",
        {"no-life-asked", *(doubt.notice.code for doubt in doubts)},
    )
    return life_cycles / factor


def _notice_threshold(
    problem: Problem, depth_mm: float, half_length_mm: float, missed: Course
) -> None:
    """An interval has no verdict to turn: what counts is a jump in the missed crack's life."""
    jump = 2 * MORE_LOAD**problem.slope
    courses = [missed, *(each.course for each in problem.cracks[1:])]
    if max(most_speed_up(each, problem.rate, MORE_LOAD) for each in courses) <= jump:
        return
    harder = problem.under(problem.ranges.scaled(MORE_LOAD))
    life_cycles = min(harder.grow(depth_mm, half_length_mm).life_cycles, harder.root_life_cycles)
    if min(each.life_cycles for each in courses) > jump * life_cycles:
        problem.calculation.notice(
            "near-threshold",
            "The inspection interval hangs on ranges that lie just below the threshold. With 5 % "
            f"more load, the detectable crack lasts only {life_cycles:.3g} cycles.",
            severity="critical",
            field="inspection.detectable_depth_mm",
        )


def _likely_half_length_mm(problem: Problem, depth_mm: float) -> float:
    """Take the flatter of the initial shape and the one that the crack grows into."""
    if not problem.body.is_elliptical:
        return depth_mm
    _, log_depth, log_length, _, _ = problem.course.stages[0].columns
    grown = np.interp(math.log(depth_mm), log_depth, log_length - log_depth)
    half_length_mm = depth_mm * math.exp(max(grown, log_length[0] - log_depth[0]))
    label = "Half-length of the detectable crack: the flatter of the initial and the grown shape"
    problem.calculation.step(METHOD, label, half_length_mm, "mm", is_default=True)
    return half_length_mm
