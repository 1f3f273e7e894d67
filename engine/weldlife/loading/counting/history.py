"""Counts a whole history: its parts, gaps, repeats and residue."""

import functools
import itertools
from collections.abc import Callable, Iterator
from typing import Any, Protocol

import attrs
import numpy as np

from weldlife.core.errors import InputError, within
from weldlife.core.fields import Array
from weldlife.core.results import Source
from weldlife.core.samples import PART_SAMPLES, parts_of
from weldlife.core.threads import ordered_map
from weldlife.core.worksheet import Worksheet
from weldlife.loading.counting.bands import BLOCK
from weldlife.loading.counting.counter import Cycles, Stack, check_finite, read_only
from weldlife.loading.counting.probe import Probe, probe_of
from weldlife.loading.counting.screening.screen import Screen
from weldlife.loading.counting.tally import PartSums, Tally
from weldlife.loading.kinds import History
from weldlife.loading.ranges import MixedRanges, Ranges

RAINFLOW = Source("ASTM E1049", "", "rainflow counting", "secondary")
_SHORT_SAMPLES = 1 << 16
_PARTS_TOGETHER = 32
_RESIDUE_WORDS = {"half": "as half cycles", "closed": "closed", "discarded": "discarded"}


class Sink(Protocol):
    """Receives cycles, and applies the gate to them."""

    removed_cycles: float
    wants_positions: bool

    def add(self, counted: Cycles, weight: float = 1.0) -> None:
        """Take cycles, each `weight` times."""


@attrs.frozen
class Count:
    """What counting a history has shown, beside the cycles that went to the sink."""

    samples: int
    screen: Screen
    residue_mpa: Array
    discarded_mpa: float
    """The largest range of a residue that was discarded."""
    without_spikes: Ranges | None
    bridged: Ranges | None
    """If it is split at gaps: the ranges with those bridged."""
    next_pass: Callable[[], Ranges | None]
    """Gives the cycles that one more pass would add; None if they are as those counted."""
    probe: Probe | None
    samples_mpa: Array | None = None
    """The whole history, if that was asked for and it is no longer than one part."""

    @property
    def missing(self) -> int:
        return self.samples - self.screen.samples


def count_history(
    history: History, repeats: float, sink: Sink, calculation: Worksheet, *, keep: bool = False
) -> Count:
    """Pass to the sink every cycle of the history, played so many times in a row."""
    walk, screen = _Walk(history, repeats, sink, calculation), Screen()
    cleaned_walk: _Walk | None = None
    bridged_walk: _Walk | None = None
    probe: Probe | None = None
    for part, summed in _summed_parts(history, sink, calculation):
        extremes_mpa = summed.extremes_mpa if summed else _sound_extremes_mpa(part)
        if extremes_mpa is None:
            walk.check(part)
        cleaned = screen.take(part, extremes_mpa)
        if part.size and probe is None:
            probe = probe_of(part)
        if cleaned is not None and cleaned_walk is None:
            cleaned_walk = walk.fork()
        if (
            history.gaps == "split"
            and bridged_walk is None
            and extremes_mpa is None
            and np.isnan(part).any()
        ):
            bridged_walk = walk.fork(gaps="bridge")
        for each in filter(None, (walk, bridged_walk)):
            each.take(part, summed)
        if cleaned_walk is not None:
            cleaned_walk.take(*((part, summed) if cleaned is None else (cleaned, None)))
    if not screen.samples:
        raise InputError("stress_mpa", "has no samples; give at least one")
    next_pass = walk.next_pass()
    for each in filter(None, (walk, cleaned_walk, bridged_walk)):
        each.finish()
    walk.describe()
    calculation.take(screen.notices())
    without_spikes = _ranges_of(cleaned_walk) if screen.spikes() else None
    return Count(
        walk.samples,
        screen,
        walk.residue_mpa,
        walk.discarded_mpa,
        without_spikes,
        _ranges_of(bridged_walk),
        next_pass,
        probe,
        part if keep and part.size == walk.samples else None,
    )


def _sound_extremes_mpa(part: Array) -> Array | None:
    """Return those of each block of a long part that has no gap and no bad sample."""
    if part.size <= _SHORT_SAMPLES:
        return None
    from weldlife.loading.counting.kernels import block_extremes

    extremes_mpa = np.empty((2, (part.size - 2) // BLOCK + 1))
    return extremes_mpa if block_extremes(read_only(part), extremes_mpa) else None


def _ranges_of(walk: "_Walk | None") -> Ranges | None:
    return walk.sink.ranges() if walk and isinstance(walk.sink, Tally) else None


def _summed_parts(
    history: History, sink: Sink, calculation: Worksheet
) -> Iterator[tuple[Array, PartSums | None]]:
    """Yield each part, with its closed cycles if the fast kernel can take it."""
    parts = _parts(history)
    first = next(parts, np.empty(0))
    parts = itertools.chain([first], parts)
    if isinstance(sink, Tally) and first.size <= _SHORT_SAMPLES:
        sink.expect_few()
    if isinstance(sink, Tally) and sink.takes_parts:
        threads = calculation.threads if first.size == PART_SAMPLES else 1
        return ordered_map(functools.partial(_summed, sink), parts, threads)
    return ((part, None) for part in parts)


def _parts(history: History) -> Iterator[Array]:
    with within("stress_mpa"):
        yield from parts_of(history.stress_mpa)


def _summed(tally: Tally, part: Array) -> tuple[Array, PartSums | None]:
    return part, tally.sum_part(part) if part.size > 1 else None


@attrs.define
class _Walk:
    """A cycle that closes within one pass closes in all; only residues meet across passes."""

    history: History
    repeats: float
    sink: Sink
    calculation: Worksheet
    samples: int = 0
    discarded_mpa: float = 0.0
    _stack: Stack = attrs.field(factory=Stack)
    _waiting: list[Array] = attrs.field(factory=list)
    _before_first_gap: Stack | None = None

    @property
    def residue_mpa(self) -> Array:
        return self._stack.points_mpa

    def check(self, part: Array) -> None:
        allows_gaps = self.history.gaps != "refuse"
        check_finite(np.where(np.isnan(part), 0.0, part) if allows_gaps else part, self.samples)

    def take(self, part: Array, summed: PartSums | None) -> None:
        if summed is not None and isinstance(self.sink, Tally):
            self.sink.add_part(summed, self.repeats)
            self._take_residue(summed.residue_mpa)
        elif self.history.gaps == "refuse":
            self._push_waiting()
            self._push(part, self.samples)
        else:
            self._push_waiting()
            self._take_with_gaps(part)
        self.samples += part.size

    def fork(self, **changes: Any) -> "_Walk | None":
        """Return a walk that goes on by itself from here, if the sink can."""
        if not isinstance(self.sink, Tally):
            return None
        self._push_waiting()
        return attrs.evolve(
            self,
            history=attrs.evolve(self.history, **changes),
            sink=self.sink.fork(),
            stack=self._stack.fork(),
            waiting=[],
        )

    def next_pass(self) -> Callable[[], Ranges | None]:
        """Call this before `finish`. Few cases ask for the answer, so it waits until then."""
        self._push_waiting()
        if not isinstance(self.sink, Tally) or self._stack.depth > _SHORT_SAMPLES:
            return lambda: None
        tally, closed = self.sink, self.sink.fork()

        def ranges() -> Ranges:
            joining = closed.fork(empty=True)
            attrs.evolve(self, sink=joining).join(1.0)
            # Sorting every range twice would be slow; the residue counted twice is safe.
            within = closed if closed.is_cheap else tally
            return MixedRanges([within.ranges().scaled(1, 1 / self.repeats), joining.ranges()])

        return ranges

    def join(self, joins: float) -> None:
        """Count what closes where one pass meets the next."""
        first, last = self._before_first_gap, self._stack
        closed, joined = last.followed_by(first or last)
        self.sink.add(closed, joins)
        if first is not None:
            self._end_record(joined, joins)

    def finish(self) -> None:
        self._push_waiting()
        if self.repeats > 1:
            self.join(self.repeats - 1)
        for stack in filter(None, (self._before_first_gap, self._stack)):
            self._end_record(stack, min(self.repeats, 1.0))

    def describe(self) -> None:
        history, calculation = self.history, self.calculation
        calculation.step(
            RAINFLOW,
            f"Rainflow count, residue {_RESIDUE_WORDS[history.residue]}",
            self.samples,
            "samples",
            numbers=f"played {self.repeats:.10g} times in a row" if self.repeats != 1 else "",
            is_default=history.residue == "half",
        )
        if history.gate_mpa:
            name = f"Cycles removed by the gate of {history.gate_mpa:g} MPa"
            calculation.step(RAINFLOW, name, self.sink.removed_cycles, "cycles")

    def _take_residue(self, residue_mpa: Array) -> None:
        """Take what is left of a part. Residues are tiny as a rule, and are counted in batches."""
        self.calculation.checkpoint()
        self._waiting.append(residue_mpa)
        if len(self._waiting) >= _PARTS_TOGETHER or residue_mpa.size > _SHORT_SAMPLES:
            self._push_waiting()

    def _push_waiting(self) -> None:
        if self._waiting:
            self._push(np.concatenate(self._waiting), 0)
            self._waiting.clear()

    def _push(self, samples: Array, first_position: int) -> None:
        self.calculation.checkpoint()
        if self.sink.wants_positions or samples.size <= _SHORT_SAMPLES:
            self.sink.add(self._stack.push(samples, first_position), self.repeats)
        else:
            for counted in self._stack.push_unplaced(samples):
                self.sink.add(counted, self.repeats)
        self.calculation.limits.enforce("max_residue_points", self._stack.depth, "stress_mpa")

    def _take_with_gaps(self, part: Array) -> None:
        missing = np.isnan(part)
        bounds = [0, *(np.flatnonzero(np.diff(missing)) + 1).tolist(), part.size]
        for start, end in itertools.pairwise(bounds if part.size else []):
            if not missing[start]:
                self._push(part[start:end], self.samples + start)
            elif self.history.gaps == "split":
                if self._before_first_gap is None:
                    self._before_first_gap = self._stack
                else:
                    self._end_record(self._stack, self.repeats)
                self._stack = Stack()

    def _end_record(self, stack: Stack, weight: float) -> None:
        if self.history.residue == "closed":
            self.sink.add(stack.followed_by(stack)[0], weight)
            return
        for first in range(0, stack.depth, PART_SAMPLES):  # the residue may be the whole history
            self.calculation.checkpoint()
            halves = stack.half_cycles(first, PART_SAMPLES)
            if self.history.residue == "half":
                self.sink.add(halves, weight)
                continue
            self.discarded_mpa = max(self.discarded_mpa, float(halves.range_mpa.max(initial=0)))
            if isinstance(self.sink, Tally):
                self.sink.leave_out(halves.range_mpa, halves.cycles * weight)
