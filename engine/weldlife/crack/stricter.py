"""Judges a crack case again under stricter readings, and grows the crack anew only if it must."""

import math
from collections.abc import Container, Sequence

import attrs

from weldlife.core.errors import InputError
from weldlife.core.notices import (
    MoreCycles,
    OtherRanges,
    Raised,
    Restated,
    Severity,
    Stricter,
    WithoutSuspects,
)
from weldlife.core.readings import (
    JUMP,
    MORE_LOAD,
    changed,
    factors,
    is_definite,
    notice_threshold,
    settled,
    stricter_of,
)
from weldlife.core.results import verdict_of
from weldlife.crack.bodies import body_of
from weldlife.crack.case import CrackGrowthCase
from weldlife.crack.doubts.law import OtherCurve
from weldlife.crack.integration.body import Body
from weldlife.crack.integration.bounds import least_life, most_speed_up
from weldlife.crack.order import InOrder, life_in_order
from weldlife.crack.problem import Problem, curve_of
from weldlife.crack.result import CrackGrowthResult
from weldlife.crack.unchecked import NarrowSection, ended_as
from weldlife.loading.doubts.phases import phases_of
from weldlife.loading.doubts.sampling import HEAVIER, doubts_of_tail
from weldlife.loading.ranges import has_largest
from weldlife.loading.readings import ranges_under
from weldlife.loading.reduce import reduce_loading

_PATH_FIELDS = attrs.fields_dict(CrackGrowthCase).keys() - {
    "toughness_mpa_sqrt_m",
    "max_stress_mpa",
    "fracture",
}
"""The others say where the crack breaks, and leave its path alone."""
_HEAVY_SHARE = 0.05
_USUAL_LARGEST_PROBABILITY = 0.05
"""A design curve's own: 95 % survival."""


def utilisation_of(total_cycles: float, life_cycles: float) -> float:
    return total_cycles / life_cycles if life_cycles else math.inf


class Rejudge:
    """Where a reading cannot fail the case, the answer may be an upper bound of at most 1."""

    def __init__(self, case: CrackGrowthCase, problem: Problem, share: float = 1.0) -> None:
        """The crack must survive this `share` of the loading."""
        self._case, self._problem, self._share = case, problem, share
        self._judged: list[tuple[Sequence[Raised], float]] = []

    def __call__(self, readings: Sequence[Raised]) -> float:
        for earlier, utilisation in self._judged:
            if _identities(earlier) == _identities(readings):
                return utilisation
        other = self._with_higher_peak(changed(self._case, readings), readings)
        known = self._on_the_known_path(other, readings)
        utilisation = self._grown_anew(other, readings) if known is None else known
        self._judged.append((list(readings), utilisation))
        return utilisation

    def _with_higher_peak(
        self, other: CrackGrowthCase, readings: Sequence[Raised]
    ) -> CrackGrowthCase:
        """Loads that meet raise the peak with the range; cycles from one to another do not."""
        meeting = [
            each
            for each in readings
            if isinstance(each.notice.stricter, MoreCycles | Restated)
            and not each.notice.code.startswith("cycles-across")
        ]
        if other.max_stress_mpa is None or not meeting:
            return other
        ranges, peak_mpa = self._problem.ranges, self._problem.peak_mpa
        rise_mpa = ranges_under(ranges, meeting).max_range_mpa - ranges.max_range_mpa
        peak_mpa = max(peak_mpa, self._problem.meanless_range_mpa) + rise_mpa
        is_higher = rise_mpa > 0 and peak_mpa > other.max_stress_mpa
        return attrs.evolve(other, max_stress_mpa=peak_mpa) if is_higher else other

    def _on_the_known_path(
        self, other: CrackGrowthCase, readings: Sequence[Raised]
    ) -> float | None:
        problem, case = self._problem, self._case
        # Any other kind of reading may bring ranges of its own.
        if any(type(each) not in (Stricter, NarrowSection) for each in stricter_of(readings)):
            return None
        if any(_differ(getattr(other, name), getattr(case, name)) for name in _PATH_FIELDS):
            return None
        body = ended_as(problem.body, other, readings)
        (range_factor, cycle_factor), lives = factors(readings), []
        for crack, weaker in zip(problem.cracks, (body, body.root), strict=False):
            assert isinstance(weaker, Body)
            is_same = weaker.ends == crack.body.ends
            life = crack.course.life_cycles if is_same else crack.course.life_in(weaker)
            if range_factor != 1:
                life = least_life(crack.course, crack.rate, range_factor, life)
            lives.append(life)
        cycles = problem.ranges.total_cycles * cycle_factor * self._share
        utilisation = utilisation_of(cycles, min(lives))
        return utilisation if range_factor == 1 or utilisation <= 1 else None

    def _grown_anew(self, other: CrackGrowthCase, readings: Sequence[Raised]) -> float:
        problem, case, aside = self._problem, self._case, self._problem.calculation.aside()
        if other.law is not case.law:
            problem = _under_law(problem, other, readings)
        for each in stricter_of(readings):
            if isinstance(each, OtherCurve):
                problem = attrs.evolve(problem, curve=each.change(problem.curve))
        is_same = (
            other.geometry is case.geometry and other.initial_depth_mm == case.initial_depth_mm
        )
        body = problem.body if is_same else body_of(other, aside)
        length_mm = other.initial_half_length_mm or other.initial_depth_mm
        problem = attrs.evolve(problem, depth_mm=other.initial_depth_mm, half_length_mm=length_mm)
        problem = attrs.evolve(problem, body=ended_as(body, other, readings))
        problem = problem.under(ranges_under(problem.ranges, readings))
        life_cycles = min(each.course.life_cycles for each in problem.cracks)
        if other.law is case.law and any(isinstance(e, InOrder) for e in stricter_of(readings)):
            phases = [each.scaled(*factors(readings)) for each in phases_of(problem.parts)]
            # Other readings may add cycles, which belong to no phase.
            more = problem.ranges.total_cycles / sum(each.total_cycles for each in phases)
            lives = (more * life_in_order(each, phases) for each in problem.cracks)
            life_cycles = min(life_cycles, *lives)
        return utilisation_of(problem.ranges.total_cycles * self._share, life_cycles)


def _under_law(problem: Problem, other: CrackGrowthCase, readings: Sequence[Raised]) -> Problem:
    """A law that follows the mean stress has ranges of its own, so the loading is counted again."""
    aside = problem.calculation.aside()
    curve = curve_of(other, aside)
    if not (curve.effective_range or problem.curve.effective_range):
        return attrs.evolve(problem, curve=curve)
    if any(isinstance(each, OtherRanges | Restated) for each in stricter_of(readings)):
        raise InputError("law", "would need another reading's ranges to be counted again")
    years = other.required_life_years
    ranges = reduce_loading(other.loading, aside, None, curve.effective_range, years).ranges
    return attrs.evolve(problem, curve=curve, ranges=ranges)


def _identities(readings: Sequence[Raised]) -> list[tuple[int, str]]:
    return [(id(each.notice), each.path) for each in readings]


def _differ(first: object, second: object) -> bool:
    return first != second if isinstance(first, float) else first is not second


def notice_near_threshold(problem: Problem, utilisation: float) -> None:
    """A threshold matters only where more load speeds the crack up by more than its slope does."""
    if not problem.curve.threshold_mpa_sqrt_m or utilisation > 1:
        return
    speed_up = max(most_speed_up(each.course, each.rate, MORE_LOAD) for each in problem.cracks)
    if speed_up > JUMP * MORE_LOAD**problem.slope:
        notice_threshold(problem.calculation, utilisation, problem.slope, "loading")


def notice_typical_loads(problem: Problem) -> None:
    """Typical lorries and short records stand for heavier loads too, which may undo an arrest."""
    ranges, arrests = problem.ranges, any(e.course.end_reason == "arrest" for e in problem.cracks)
    problem.calculation.take(doubts_of_tail(problem.parts, is_harmless=arrests))
    if arrests and ranges.is_bounded and not has_largest(ranges):
        problem.calculation.notice(
            "typical-loads",
            "The crack arrests under the model's vehicles, but they stand for heavier ones too. "
            "Give the heaviest vehicles as a part of their own.",
            field="loading",
            stricter=MoreCycles(
                f"{_HEAVY_SHARE:.0%} more vehicles at {HEAVIER:g} times the weight",
                ranges.scaled(HEAVIER, _HEAVY_SHARE),
            ),
        )


def notice_other_duty(
    case: CrackGrowthCase, problem: Problem, cycles: float, label: str, left_out: Container[str]
) -> None:
    """Try the case's stricter readings on a crack that must last these cycles, and now does."""
    calculation, total_cycles = problem.calculation, problem.ranges.total_cycles
    if not (total_cycles and 0 < cycles < math.inf):
        return
    aside = calculation.aside()
    aside.facts, aside.judge = calculation.facts, Rejudge(case, problem, cycles / total_cycles)
    aside.raised += [
        each
        for each in calculation.raised
        if is_definite(each.notice.stricter)
        and not isinstance(each.notice.stricter, WithoutSuspects | InOrder)
        and each.notice.code not in left_out
        and each.notice.field != "initial_depth_mm"
    ]
    for notice in settled(aside, 0.0):
        if notice.severity is Severity.CRITICAL:
            calculation.take([attrs.evolve(notice, message=f"{label}: {notice.message}")])


def notice_scatter(case: CrackGrowthCase, problem: Problem, result: CrackGrowthResult) -> None:
    """The verdict is the median crack's, whatever the simulation finds."""
    calculation, probability = problem.calculation, result.failure_probability or 0.0
    if case.scatter is None or verdict_of(result.utilisation) != "pass":
        return
    if probability <= _USUAL_LARGEST_PROBABILITY:
        lives = {each.probability: each.life_cycles for each in result.life_quantiles}
        if short_cycles := lives.get(_USUAL_LARGEST_PROBABILITY):
            # The weak cracks are taken to lose the same share of their life as the median one.
            cycles = problem.ranges.total_cycles * result.life_cycles / short_cycles
            notice_other_duty(case, problem, cycles, "For the weakest 5 % of the cracks", ())
    else:
        calculation.notice(
            "likely-failure",
            f"The verdict is that of the median crack, but {probability:.1%} of the sampled "
            "cracks fail under the loading. Judge by failure_probability.",
            severity="critical",
            field="scatter",
        )
