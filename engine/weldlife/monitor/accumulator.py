"""Accumulates the damage of a record that never ends, in a state of bounded size."""

import itertools
from collections.abc import Callable, Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from weldlife.core.fields import Array, replaced
from weldlife.core.samples import PART_SAMPLES
from weldlife.damage.case import later_factor
from weldlife.loading.counting.counter import Cycles, Stack, joined
from weldlife.loading.kinds import MAX_RANGE_MPA
from weldlife.monitor.case import MonitorSpec, damage_case
from weldlife.monitor.gauge import long_run_samples
from weldlife.monitor.history import ORIGIN, Hours, Mark, kept_hours, row_of
from weldlife.monitor.left_out import with_left_out
from weldlife.monitor.plausible import implausible, overshoot_mpa
from weldlife.monitor.state import MonitorState, band_bounds_mpa
from weldlife.monitor.sums import with_cycles

_RUNS_TOGETHER = 1000


@attrs.frozen(eq=False)
class Bands:
    """The bands that hold cycles, the residue's included, in local stress."""

    lower_mpa: Array
    upper_mpa: Array
    cycles: Array


class Accumulator:
    """Carries a state forward. It needs no plugin: the state says what to sum.

    `marks` are what the monitor's history has gained. After an error, make a new Accumulator.
    """

    def __init__(self, spec: MonitorSpec, state: MonitorState) -> None:
        self.marks: list[Mark] = []
        self._spec = spec
        self._case = damage_case(spec)
        self._hours = Hours(spec.sample_rate_hz)
        self._state = state
        self._stack = Stack()
        self._stack.push(np.array(state.residue_mpa), 0)
        self._waiting: list[Cycles] = []
        self._largest_mpa = 0.0
        self._cut_mpa: list[float] = []
        self._outside_mpa: list[float] = []

    @property
    def state(self) -> MonitorState:
        return replaced(self._state, residue_mpa=self._stack.points_mpa.copy())

    def feed(self, stress_mpa: Array, watch: Callable[[int], None] = lambda points: None) -> None:
        """Count the next samples. `watch` hears the residue's size now and then, and may raise."""
        outside = implausible(self._spec, self._state, self._stack.points_mpa, stress_mpa)
        for first, end in self._spans(stress_mpa.size):
            for start in range(first, end, PART_SAMPLES):
                part = slice(start, min(start + PART_SAMPLES, end))
                if outside is None:
                    self._count(stress_mpa[part])
                    self._settle(stress_mpa[part])
                else:
                    self._count_around(stress_mpa[part], outside[part], watch)
                watch(self._stack.depth)

    def skip(self, samples: int) -> None:
        """End the record at a gap, as a history with gaps="split" does."""
        for first, end in self._spans(samples):
            self._split()
            self._settle(np.empty(0), missing=end - first)

    def ended(self, residue: str = "") -> MonitorState:
        """Return the sums as if the record ended here, or refuse a residue that has none."""
        return with_cycles(self._state, self._residue(residue), self._case, self._spec.gate_mpa)

    def check_residue(self) -> None:
        """Refuse a residue that would make every later reading fail."""
        span_mpa = 2 * float(np.abs(self._stack.points_mpa).max(initial=0))
        factor = max(later_factor(self._case), 1)
        if self._case.mean_stress is not None or span_mpa * factor > MAX_RANGE_MPA:
            self.ended()

    def bands(self) -> Bands:
        state, factor = self.ended(), later_factor(self._case)
        lower_mpa, upper_mpa = band_bounds_mpa(state)
        return Bands(lower_mpa * factor, upper_mpa * factor, state.sums[0])

    def _spans(self, samples: int) -> Iterator[tuple[int, int]]:
        """Cut the next samples at the ends of the hours that will be kept, and mark those."""
        offset, done, hours = self._state.next_offset, 0, self._hours
        if self._state.open_range_mpa is None:
            self._mark(ORIGIN)
        for hour in kept_hours(hours.ended_by(offset), hours.ended_by(offset + samples)):
            if (end := hours.end_offset(hour) - offset) > done:
                yield done, end
                done = end
            self._mark(hour)
        if done < samples:
            yield done, samples

    def _mark(self, hour: int) -> None:
        self.marks.append(Mark(hour, row_of(self.ended())))
        self._state = replaced(self._state, open_range_mpa=0.0)

    def _count(self, samples: Array) -> None:
        from weldlife.monitor.compiled.kernels import largest_new_range

        before_mpa = self._stack.points_mpa.copy()
        closed = self._stack.push(samples, 0)
        self._waiting.append(closed)
        new_mpa = largest_new_range(closed.range_mpa, self._stack.points_mpa, before_mpa)
        self._largest_mpa = max(self._largest_mpa, new_mpa)

    def _count_around(
        self, samples: Array, outside: NDArray[np.bool_], watch: Callable[[int], None]
    ) -> None:
        """Split the record at each run of samples outside the plausible range."""
        bounds = [0, *(np.flatnonzero(np.diff(outside)) + 1).tolist(), samples.size]
        for first in range(0, len(bounds) - 1, _RUNS_TOGETHER):
            batch = bounds[first : first + _RUNS_TOGETHER + 1]
            for start, end in itertools.pairwise(batch):
                if outside[start]:
                    run, residue_mpa = samples[start:end], self._stack.points_mpa
                    self._outside_mpa.append(overshoot_mpa(self._spec, run, residue_mpa))
                    self._split()
                else:
                    self._count(samples[start:end])
            span = slice(batch[0], batch[-1])
            split_off = int(np.count_nonzero(outside[span]))
            self._settle(samples[span][~outside[span]], missing=split_off, split_off=split_off)
            watch(self._stack.depth)

    def _split(self) -> None:
        if self._stack.depth:
            self._waiting.append(self._residue())
            self._cut_mpa.append(float(np.ptp(self._stack.points_mpa)))
            self._stack = Stack()

    def _settle(self, counted: Array, missing: int = 0, split_off: int = 0) -> None:
        """Move all that has been found into the state."""
        spec, state = self._spec, self._state
        if waiting := self._waiting:
            cycles = joined(waiting) if len(waiting) > 1 else waiting[0]
            state = with_cycles(state, cycles, self._case, spec.gate_mpa)
        gauge, local_mpa = state.gauge, self._largest_mpa * spec.stress_concentration_factor
        if counted.size:
            gauge = gauge.after(counted, long_run_samples(spec.sample_rate_hz))
        self._state = replaced(
            state,
            samples=state.samples + counted.size,
            missing_samples=state.missing_samples + missing,
            split_off_samples=state.split_off_samples + split_off,
            open_range_mpa=max(state.open_range_mpa or 0.0, local_mpa),
            gauge=gauge,
            cut_cycles=self._left_out(state.cut_cycles, self._cut_mpa, 0.5),
            outside_cycles=self._left_out(state.outside_cycles, self._outside_mpa, 1.0),
        )
        self._waiting, self._cut_mpa, self._outside_mpa, self._largest_mpa = [], [], [], 0.0

    def _left_out(self, bins: Array, range_mpa: list[float], cycles: float) -> Array:
        if not any(range_mpa):
            return bins
        factor = self._spec.stress_concentration_factor / later_factor(self._case)
        return with_left_out(bins, np.array(range_mpa) * factor, np.full(len(range_mpa), cycles))

    def _residue(self, residue: str = "") -> Cycles:
        if (residue or self._spec.residue) == "closed":
            return self._stack.followed_by(self._stack)[0]
        return self._stack.half_cycles(0, self._stack.depth)
