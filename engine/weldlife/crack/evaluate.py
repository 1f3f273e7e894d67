"""Evaluates a crack-growth case."""

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.results import LARGEST_PASSING
from weldlife.core.worksheet import Worksheet
from weldlife.crack.bodies import METHOD, body_of
from weldlife.crack.case import CrackGrowthCase
from weldlife.crack.explain import explain
from weldlife.crack.fracture import notice_plateau, with_fracture
from weldlife.crack.order import doubts_of_order
from weldlife.crack.own_curve import OwnCurve, joint_curve
from weldlife.crack.problem import Problem
from weldlife.crack.result import CrackGrowthResult, CrackHistory, CrackStage
from weldlife.crack.scatter import check_scatter, simulate
from weldlife.crack.stricter import (
    Rejudge,
    notice_near_threshold,
    notice_scatter,
    notice_typical_loads,
    utilisation_of,
)
from weldlife.crack.tolerance import inspection_interval_cycles, tolerable_depth_mm
from weldlife.crack.unchecked import Doubt, notice_unchecked

_MOST_POINTS = 200


def evaluate(case: CrackGrowthCase, calculation: Worksheet) -> CrackGrowthResult:
    body = body_of(case, calculation)
    if case.scatter is not None:
        with calculation.inside("scatter"):
            check_scatter(case.scatter, body.is_elliptical, calculation)
    try:
        problem = Problem.of(case, body, calculation)
        governing = min(problem.cracks, key=lambda each: each.course.life_cycles)
        # First, so that a reading which raises the stress further has the last word.
        doubts = notice_unchecked(case, problem)
        explain(case, governing)
        result = _with_joint(_result(governing, joint_curve(problem)), problem, governing)
        if case.fracture is not None:
            result = with_fracture(result, case.fracture, governing, problem.cracks)
            notice_plateau(case.fracture, problem)
        if case.change_shape and governing.body.is_elliptical:
            result = attrs.evolve(result, stages=_stages(governing))
        result = _with_extras(case, problem, doubts, result)
        calculation.judge = Rejudge(case, problem)
        notice_near_threshold(problem, result.utilisation or 0.0)
        notice_typical_loads(problem)
        calculation.take(doubts_of_order(problem))
        notice_scatter(case, problem, result)
        return result
    except OverflowError as error:
        cause = "gives a growth rate too large to compute with this geometry and loading"
        raise InputError("law", f"{cause}; check the exponent and the units") from error


def _result(problem: Problem, own: OwnCurve) -> CrackGrowthResult:
    ranges, course = problem.ranges, problem.course
    utilisation = utilisation_of(ranges.total_cycles, course.life_cycles)
    start, end_mm, after_mm = course.first.points[0], _tidy(*course.stages[-1].end_mm), None
    if utilisation <= LARGEST_PASSING:
        body, *size_mm = course.crack_after(ranges.total_cycles)
        after_mm = _tidy(*body.size_mm(*size_mm))
    return CrackGrowthResult(
        utilisation=utilisation,
        life_cycles=course.life_cycles,
        life_years=problem.in_years(course.life_cycles),
        end_reason=course.end_reason,
        end_depth_mm=end_mm[0],
        end_half_length_mm=problem.if_elliptical(end_mm[1]),
        total_cycles=ranges.total_cycles,
        max_range_mpa=ranges.max_range_mpa,
        depth_after_loading_mm=after_mm and after_mm[0],
        half_length_after_loading_mm=after_mm and problem.if_elliptical(after_mm[1]),
        initial_k_deep_mpa_sqrt_m=start.k_deep * ranges.max_range_mpa,
        initial_k_surface_mpa_sqrt_m=problem.if_elliptical(start.k_surface * ranges.max_range_mpa),
        threshold_mpa_sqrt_m=problem.curve.threshold_mpa_sqrt_m,
        strength_2e6_mpa=own.strength_2e6_mpa,
        fatigue_limit_mpa=own.fatigue_limit_mpa,
        threshold_exponent=own.threshold_exponent,
        curve=own.curve,
        falling_limit=own.falling_limit,
        growth=_history(problem),
    )


def _with_joint(
    result: CrackGrowthResult, problem: Problem, governing: Problem
) -> CrackGrowthResult:
    if (toe := problem.body.crack.toe) is not None:
        factor = toe.stress_concentration_factor
        result = attrs.evolve(result, toe=toe, stress_concentration_factor=factor)
    if problem.root is None:
        return result
    governs = "toe" if governing is problem else "root"
    toe_cycles, root_cycles = problem.course.life_cycles, problem.root_life_cycles
    numbers = f"toe {toe_cycles:.6g} cycles, root {root_cycles:.6g} cycles"
    problem.calculation.step(METHOD, f"The {governs} governs", numbers=numbers)
    return attrs.evolve(
        result, governs=governs, toe_life_cycles=toe_cycles, root_life_cycles=root_cycles
    )


def _stages(problem: Problem) -> tuple[CrackStage, ...]:
    return tuple(
        CrackStage(
            shape=stage.body.shape.name,
            life_cycles=stage.path.life_cycles,
            life_years=problem.in_years(stage.path.life_cycles),
            end_depth_mm=_tidy(*stage.end_mm)[0],
            end_half_length_mm=_tidy(*stage.end_mm)[1],
        )
        for stage in problem.course.stages
    )


def _with_extras(
    case: CrackGrowthCase, problem: Problem, doubts: list[Doubt], result: CrackGrowthResult
) -> CrackGrowthResult:
    if case.inspection is not None:
        cycles = inspection_interval_cycles(case, problem, case.inspection, doubts)
        result = attrs.evolve(
            result,
            inspection_interval_cycles=cycles,
            inspection_interval_years=problem.in_years(cycles),
        )
    if case.find_tolerable_crack:
        depth_mm = tolerable_depth_mm(problem, doubts)
        half_length_mm = problem.if_elliptical(depth_mm * problem.half_length_mm / problem.depth_mm)
        result = attrs.evolve(
            result, tolerable_depth_mm=depth_mm, tolerable_half_length_mm=half_length_mm
        )
    if case.scatter is not None:
        with problem.calculation.inside("scatter"):
            simulation = simulate(problem, case.scatter)
        result = attrs.evolve(
            result,
            failure_probability=simulation.failure_probability,
            failure_probability_standard_error=simulation.standard_error,
            life_quantiles=simulation.quantiles,
        )
    return result


def _tidy(depth_mm: float, half_length_mm: float) -> tuple[float, float]:
    """Drop the noise of the logarithms, so that a crack grown to 10 mm shows 10."""
    return float(f"{depth_mm:.9g}"), float(f"{half_length_mm:.9g}")


def _history(problem: Problem) -> CrackHistory:
    points, total_cycles = problem.course.rows().T, problem.ranges.total_cycles
    if len(points) > _MOST_POINTS:
        # Even steps along the curve as it is plotted, wherever the integrator crowded its own.
        along = points[:, 0] / points[-1, 0] + _zero_to_one(np.log(points[:, 1] * points[:, 2]))
        kept = along.searchsorted(np.linspace(0, along[-1], _MOST_POINTS - 1)[:-1])
        points = points[np.unique(np.append(kept, len(points) - 1))]
    if problem.course.end_reason == "arrest" and total_cycles > points[-1, 0]:
        points = np.vstack([points, [total_cycles, *points[-1, 1:]]])
    cycles, depth_mm, half_length_mm, k_deep, k_surface = points.T.copy()
    range_mpa = problem.ranges.max_range_mpa
    surface = slice(None if problem.body.is_elliptical else 0)
    return CrackHistory(
        cycles=cycles,
        depth_mm=depth_mm,
        half_length_mm=half_length_mm[surface],
        k_deep_mpa_sqrt_m=k_deep * range_mpa,
        k_surface_mpa_sqrt_m=k_surface[surface] * range_mpa,
    )


def _zero_to_one(rising: Array) -> Array:
    scaled: Array = (rising - rising[0]) / (rising[-1] - rising[0])
    return scaled
