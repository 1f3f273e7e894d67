"""Grows a crack through the phases of a loading in their order, which matters at a threshold."""

from collections.abc import Iterator, Sequence

import attrs

from weldlife.core.notices import Notice, Stricter
from weldlife.crack.problem import Problem
from weldlife.loading.doubts.phases import IN_ORDER, out_of_order, phases_of
from weldlife.loading.ranges import Ranges


@attrs.frozen
class InOrder(Stricter):
    """A reading under which the loading's phases follow each other."""


def doubts_of_order(problem: Problem) -> Iterator[Notice]:
    """Under one line with no threshold, every order gives the same crack."""
    has_bend = problem.curve.threshold_mpa_sqrt_m or len(problem.curve.stages) > 1
    if has_bend and len(phases_of(problem.parts)) > 1:
        yield out_of_order(InOrder(IN_ORDER, values={}))


def life_in_order(problem: Problem, phases: Sequence[Ranges]) -> float:
    """The last phase goes on until the crack ends."""
    so_far = 0.0
    for ranges in phases[:-1]:
        course = problem.under(ranges).course
        if course.life_cycles <= ranges.total_cycles:
            return so_far + course.life_cycles
        body, depth_mm, half_length_mm = course.crack_after(ranges.total_cycles)
        problem = attrs.evolve(problem, body=body, depth_mm=depth_mm, half_length_mm=half_length_mm)
        so_far += ranges.total_cycles
    return so_far + problem.under(phases[-1]).course.life_cycles
