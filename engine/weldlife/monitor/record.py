"""A monitor's sums as ranges, and the years that they must stand for."""

import contextlib
import math

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.damage.case import later_factor
from weldlife.loading.counting.sums import TallyPlan, banded_ranges
from weldlife.loading.ranges import DiscreteRanges, MixedRanges, Ranges
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife.monitor.accumulator import Accumulator
from weldlife.monitor.case import MonitoredCase, damage_case
from weldlife.monitor.state import MonitorState, band_bounds_mpa


class Record:
    """`plan` is what the installed curve would have summed; None if it needs every range.

    `measured` has the residue as the spec counts it. In `repeated` it is closed, as it is when a
    record follows itself. Neither has the case's later factor.
    """

    def __init__(self, case: MonitoredCase, plan: TallyPlan | None) -> None:
        spec, accumulator = case.spec, Accumulator(case.spec, case.state)
        self.case, self.spec = case, spec
        self.factor = later_factor(damage_case(spec))
        self.ended = self._closed = accumulator.ended()
        with contextlib.suppress(InputError):  # a closed cycle may have a mean that is refused
            self._closed = accumulator.ended("closed")
        self._plan = plan
        self.has_falling_limit = plan is not None and bool(plan.falling_limits_mpa)
        self.is_exact = plan is not None and not any(_lacking(case.state.plan, plan))
        self.measured, self.repeated = self._ranges(self.ended), self._ranges(self._closed)

        self.measured_s = case.state.samples / spec.sample_rate_hz
        self.whole_s = case.state.next_offset / spec.sample_rate_hz
        self.measured_years = self.measured_s / SECONDS_PER_YEAR
        whole_years, age_years = self.whole_s / SECONDS_PER_YEAR, spec.age_years or 0.0
        self.earlier_years = age_years if spec.initial_damage is None else 0.0
        self.gap_years = whole_years - self.measured_years if spec.design_life_years else 0.0
        self.left_years = max((spec.design_life_years or 0.0) - age_years - whole_years, 0.0)
        self.unmeasured_years = self.earlier_years + self.gap_years + self.left_years
        """All the time that the verdict takes at the measured rate."""

    @property
    def repeats(self) -> float:
        return 1 + self.unmeasured_years / self.measured_years if self.measured_years else 1.0

    @property
    def max_range_mpa(self) -> float:
        """As it occurs: with the stress concentration factor, and before any correction."""
        return self.ended.uncorrected_mpa or self.ended.max_range_mpa * self.factor

    def over(self, years: float) -> Ranges:
        """Return the ranges of so many more years like the record."""
        return self.repeated.scaled(1, years / self.measured_years)

    def with_years(self, years: float) -> Ranges:
        """Return the ranges of the record and of so many more years."""
        if not (years and self.measured_years):
            return self.measured
        return MixedRanges([self.measured, self.over(years)])

    def judged_up_to(self, range_mpa: float) -> Ranges:
        """Return the ranges of the verdict without any above this one."""
        measured, repeated = (
            self._ranges(_up_to(state, range_mpa)) for state in (self.ended, self._closed)
        )
        return MixedRanges([measured, repeated.scaled(1, self.repeats - 1)])

    def judged_at_lower_edges(self) -> Ranges:
        """Return the ranges of the verdict as mild as their bands allow."""
        measured, repeated = (_at_lower_edges(state) for state in (self.ended, self._closed))
        if self.repeats == 1:
            return measured
        return MixedRanges([measured, repeated.scaled(1, self.repeats - 1)])

    def _ranges(self, state: MonitorState) -> DiscreteRanges:
        """What the sums cannot tell is taken at the upper edge of its band.

        They cannot tell when a falling limit reaches a range. The earlier it does, the more damage.
        """
        lower_mpa, upper_mpa = band_bounds_mpa(state)
        plan, sums = state.plan, state.sums
        if self._plan is None:
            return DiscreteRanges.of(upper_mpa, sums[0])
        if not self.is_exact:
            slopes, breaks_mpa = _lacking(plan, self._plan)
            plan = TallyPlan((*plan.slopes, *slopes), ())
            at_upper = sums[0] * upper_mpa ** np.array([0, *plan.slopes])[:, None]
            sums = np.vstack([sums, at_upper[len(sums) :]])
            for break_mpa in breaks_mpa:
                cut = (lower_mpa < break_mpa) & (break_mpa < upper_mpa)
                sums[:, cut] = at_upper[:, cut]
        if self.has_falling_limit:
            exact = dict(zip(plan.slopes, sums[1:], strict=True))
            return DiscreteRanges(upper_mpa, sums[0], exact, state.max_range_mpa)
        return banded_ranges(plan, sums, lower_mpa, upper_mpa, state.max_range_mpa)


def _at_lower_edges(state: MonitorState) -> DiscreteRanges:
    levels_mpa = np.minimum(band_bounds_mpa(state)[0] * (1 + 1e-11), state.max_range_mpa)
    exact = dict(zip(state.plan.slopes, state.sums[1:], strict=True))
    return DiscreteRanges(levels_mpa, state.sums[0], exact, state.max_range_mpa)


def _lacking(stored: TallyPlan, needed: TallyPlan) -> tuple[list[float], list[float]]:
    """Return the slopes and the breaks that the sums were not made for."""
    # A break is a computed power, whose last digit may differ between machines.
    return [slope for slope in needed.slopes if slope not in stored.slopes], [
        break_mpa
        for break_mpa in needed.breaks_mpa
        if not any(math.isclose(break_mpa, each, rel_tol=1e-13) for each in stored.breaks_mpa)
    ]


def _up_to(state: MonitorState, range_mpa: float) -> MonitorState:
    kept = band_bounds_mpa(state)[0] < range_mpa
    upper_mpa = state.upper_mpa[kept]
    largest_mpa = min(state.max_range_mpa, float(upper_mpa.max(initial=0)))
    return attrs.evolve(
        state, upper_mpa=upper_mpa, sums=state.sums[:, kept], max_range_mpa=largest_mpa
    )
