"""The steps and warnings that go with a crack's life."""

import math

from weldlife.core.notices import Stricter
from weldlife.crack.bodies import METHOD
from weldlife.crack.case import CrackGrowthCase
from weldlife.crack.doubts.sizes import SHORT_CRACK_MM
from weldlife.crack.integration.course import Course
from weldlife.crack.problem import Problem
from weldlife.loading.ranges import has_tail, is_constant_amplitude

_HIGH_TOUGHNESS_MPA_SQRT_M = 500.0
_FEW_CYCLES = 1e3


def explain(case: CrackGrowthCase, problem: Problem) -> None:
    calculation, ranges, course = problem.calculation, problem.ranges, problem.course
    start, end_mm = course.first.points[0], course.stages[-1].end_mm
    sides = [("deepest point", start.k_deep), ("surface", start.k_surface)]
    for place, k in sides[: 1 + problem.body.is_elliptical]:
        root = math.sqrt(math.pi * problem.depth_mm * 1e-3)
        calculation.step(
            METHOD,
            f"Initial ΔK of the largest range, at the {place}",
            k * ranges.max_range_mpa,
            "MPa√m",
            formula="Y Δσ √(π a0)",
            numbers=f"{k / root:.6g} × {ranges.max_range_mpa:.6g} × √(π × {problem.depth_mm:g}e-3)",
        )
    calculation.step(METHOD, "Load order and retardation after overloads are not modelled")
    for stage in course.stages if len(course.stages) > 1 else ():
        label = f"Life as a {stage.body.shape.name} crack"
        numbers = "to a = {:.6g} mm, c = {:.6g} mm".format(*stage.end_mm)
        calculation.step(METHOD, label, stage.path.life_cycles, "cycles", numbers=numbers)
    calculation.step(
        METHOD,
        f"Life, ended by {course.end_reason}",
        course.life_cycles,
        "cycles",
        formula="∫ da / (Σ n da/dN(ΔK) / Σ n)",
        numbers=f"a from {problem.depth_mm:g} to {end_mm[0]:.6g} mm",
    )
    if problem.depth_mm < SHORT_CRACK_MM:
        calculation.notice(
            "short-crack",
            f"A crack of {problem.depth_mm:g} mm is short: it can grow faster than the law says, "
            "and below the threshold. Sizes are in mm.",
            field="initial_depth_mm",
        )
    if case.fixed_aspect_ratio:
        calculation.notice(
            "fixed-aspect-ratio",
            "The crack keeps its initial shape, and only its deepest point drives it.",
            field="fixed_aspect_ratio",
            stricter=Stricter("a shape that is free", values={"fixed_aspect_ratio": False}),
        )
    _explain_end(problem, course)
    problem.warn_of_extrapolation(course, "the life")
    _explain_loading(problem, course)
    _explain_toughness(case, problem, course)


def _explain_end(problem: Problem, course: Course) -> None:
    last, notice = course.stages[-1], problem.calculation.notice
    body, (depth_mm, half_length_mm) = last.body, last.end_mm
    has_grown = any(stage.path.strides for stage in course.stages)
    if course.end_reason == "geometry-limit":
        limit = f"depth {depth_mm:.4g} mm"
        if body.shape.name == "through" or half_length_mm >= body.max_half_length_mm * (1 - 1e-9):
            limit = f"half-length {half_length_mm:.4g} mm, at {limit}"
        elif depth_mm < body.max_depth_mm * (1 - 1e-9):
            limit = f"depth over half-length {body.max_aspect_ratio:g}, at {limit}"
        notice(
            "geometry-limit",
            f"The life ends where the geometry's formulas do ({limit}); no more is counted.",
            severity="note",
        )
    elif course.end_reason == "arrest" and has_grown:
        notice(
            "arrest",
            f"The crack grows, then arrests at a depth of {depth_mm:.4g} mm. A slightly larger "
            "load or a lower threshold may carry it on.",
        )
    elif course.end_reason != "arrest" and not has_grown:
        notice(
            "no-life-left",
            f"The initial crack is already at the end of its life ({course.end_reason}).",
        )
    if 0 < course.life_cycles < _FEW_CYCLES:
        notice(
            "low-cycle",
            "The life is under 1000 cycles: yielding, which is not modelled, may govern.",
        )


def _explain_loading(problem: Problem, course: Course) -> None:
    ranges, notice = problem.ranges, problem.calculation.notice
    if ranges.max_range_mpa and not is_constant_amplitude(ranges):
        notice(
            "load-order",
            "Load order and retardation are not modelled: the ranges are taken as well mixed.",
            severity="note",
        )
        if 0 < course.life_cycles < math.inf:
            _check_mixing(problem, course)


def _check_mixing(problem: Problem, course: Course) -> None:
    """Warn where the mean rate rests on cycles that may never come."""
    ranges, start = problem.ranges, course.first.points[0]
    line = problem.paris_line
    threshold_mpa = problem.curve.threshold_mpa_sqrt_m / max(start.k_deep, start.k_surface)
    driving = ranges.moment(line.m, threshold_mpa)
    if has_tail(ranges):
        tail = ranges.moment(line.m, max(threshold_mpa, ranges.max_range_mpa))
        if tail > 0.5 * driving:
            problem.calculation.notice(
                "weibull-tail",
                f"At first {tail / driving:.0%} of the growth comes from the Weibull tail above "
                f"{ranges.max_range_mpa:.6g} MPa, which is not truncated. If no such ranges occur, "
                "set truncated.",
                field="loading",
            )
    high_mpa = max(threshold_mpa, 0.9 * ranges.max_range_mpa)
    share_of_loading = course.life_cycles / ranges.total_cycles
    is_rare = share_of_loading < 1 and ranges.moment(0, high_mpa) * share_of_loading < 1
    if is_rare and ranges.moment(line.m, high_mpa) > 0.1 * driving:
        problem.calculation.notice(
            "load-order",
            "The life is too short to hold one of the largest ranges on average, so it depends "
            "on the order of the cycles.",
        )


def _explain_toughness(case: CrackGrowthCase, problem: Problem, course: Course) -> None:
    calculation, range_mpa = problem.calculation, problem.ranges.max_range_mpa
    toughness, stress_mpa = case.toughness_mpa_sqrt_m or 0.0, case.max_stress_mpa
    if stress_mpa is None:
        calculation.step(METHOD, "No toughness is given: fracture is not checked", is_default=True)
        return
    if case.fracture is None:
        k = max(float(stage.columns[3:].max()) for stage in course.stages)
        calculation.step(
            METHOD,
            "Largest K over the life; plastic collapse is not checked",
            k * stress_mpa,
            "MPa√m",
            formula="Y σmax √(πa) ≤ toughness",
            numbers=f"{k:.6g} × {stress_mpa:g} ≤ {toughness:g}",
        )
    if toughness > _HIGH_TOUGHNESS_MPA_SQRT_M:
        calculation.notice(
            "unit-doubt",
            f"A toughness of {toughness:g} MPa√m is beyond any steel's. If it is in N/mm^1.5, "
            f"give {toughness / math.sqrt(1e3):.4g}.",
            field="toughness_mpa_sqrt_m",
            stricter=Stricter(
                "the toughness in N/mm^1.5",
                values={"toughness_mpa_sqrt_m": toughness / math.sqrt(1e3)},
            ),
        )
    peak_mpa = problem.peak_mpa
    if stress_mpa < peak_mpa * (1 - 1e-9):
        calculation.notice(
            "max-stress-contradicted",
            f"max_stress_mpa is {stress_mpa:g}, but the loading itself reaches {peak_mpa:.6g} MPa: "
            "the toughness check is unsafe.",
            field="max_stress_mpa",
            stricter=Stricter("the loading's own peak stress", values={"max_stress_mpa": peak_mpa}),
        )
    if max(stress_mpa, peak_mpa) < (range_mpa := problem.meanless_range_mpa):
        calculation.notice(
            "max-stress-contradicted",
            f"max_stress_mpa, {stress_mpa:g}, is below the largest range, {range_mpa:.6g} MPa. "
            "That holds only if the cycle dips into compression.",
            field="max_stress_mpa",
            stricter=Stricter("the whole range in tension", values={"max_stress_mpa": range_mpa}),
        )
