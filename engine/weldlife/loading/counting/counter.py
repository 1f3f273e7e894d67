"""A rainflow counter that takes a signal in chunks."""

from collections.abc import Iterator, Sequence
from typing import get_args

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from weldlife.core.errors import InputError, shown, unknown_name, within
from weldlife.core.fields import Array, numeric_array
from weldlife.loading.counting.bands import LARGEST_SAMPLE
from weldlife.loading.kinds import Residue

Positions = NDArray[np.int64]
_PUSHED_TOGETHER = 1 << 18


@attrs.frozen(eq=False)
class Cycles:
    """Counted cycles, with the samples (from 0) of their two turning points."""

    range_mpa: Array
    mean_mpa: Array
    cycles: Array
    start_sample: Positions
    end_sample: Positions


def joined(parts: Sequence[Cycles]) -> Cycles:
    columns = zip(*(attrs.astuple(part, recurse=False) for part in parts), strict=True)
    return Cycles(*map(np.concatenate, columns))


def check_finite(samples: Array, first_position: int) -> None:
    """Refuse the first sample that is NaN, infinite or absurd, by its place in the whole signal."""
    sound = np.abs(samples) <= LARGEST_SAMPLE
    if not sound.all():
        index = int(sound.argmin())
        position = first_position + index
        advice = "; to go on past gaps, ask to split or bridge them" * bool(
            np.isnan(samples[index])
        )
        raise InputError(
            f"stress_mpa[{position}]",
            f"sample {position} is {shown(float(samples[index]))}; must be a finite number{advice}",
        )


class Stack:
    """The turning points that have not closed a cycle yet: the whole state of a count."""

    def __init__(self) -> None:
        self.depth = 0
        self._points = np.empty(0)
        self._at = np.empty(0, np.int64)

    @property
    def points_mpa(self) -> Array:
        return self._points[: self.depth]

    @property
    def positions(self) -> Positions:
        return self._at[: self.depth]

    def push(self, samples: Array, first_position: int) -> Cycles:
        """Take samples that are known to be sound, and return the cycles that they close."""
        from weldlife.loading.counting.kernels import push_samples

        needed = self._make_room(samples.size)
        closed, at = np.empty((2, needed // 2)), np.empty((2, needed // 2), np.int64)
        self.depth, found = push_samples(
            read_only(samples), first_position, self._points, self._at, self.depth, closed, at
        )
        start, end = at[:, :found].copy()
        return _cycles(closed[0, :found], closed[1, :found], 1.0, start, end)

    def push_unplaced(self, samples: Array) -> Iterator[Cycles]:
        """As `push`, and faster on many samples, but the positions mean nothing from here on."""
        from weldlife.loading.counting.kernels import push_turning_points

        for start in range(0, samples.size, _PUSHED_TOGETHER):
            some = samples[start : start + _PUSHED_TOGETHER]
            if self.depth < 2 or some.size < 2:
                yield self.push(some, 0)
                continue
            range_mpa, mean_mpa = np.empty((2, self._make_room(some.size) // 2 + 1))
            self.depth, found = push_turning_points(
                read_only(some), self._points, self.depth, range_mpa, mean_mpa
            )
            ones, nowhere = (np.broadcast_to(each, found) for each in (1.0, np.int64(0)))
            yield Cycles(range_mpa[:found], mean_mpa[:found], ones, nowhere, nowhere)

    def _make_room(self, samples: int) -> int:
        needed = self.depth + samples
        if needed > self._points.size:
            # Half as much again, so that an ever-growing residue costs linear time.
            points, at = np.empty(needed * 3 // 2), np.zeros(needed * 3 // 2, np.int64)
            points[: self.depth], at[: self.depth] = self.points_mpa, self.positions
            self._points, self._at = points, at
        return needed

    def fork(self) -> "Stack":
        """Return a stack that goes on by itself from here."""
        other = Stack()
        other.push(self.points_mpa, 0)
        return other

    def half_cycles(self, first: int, count: int) -> Cycles:
        """Return up to `count` of the residue's ranges."""
        span = slice(first, first + count + 1)
        points, at = self.points_mpa[span], self.positions[span]
        return _cycles(points[:-1], points[1:], 0.5, at[:-1].copy(), at[1:].copy())

    def followed_by(self, other: "Stack") -> tuple[Cycles, "Stack"]:
        """Count this residue and then another: the cycles that close, and the stack after."""
        both = Stack()
        closed = both.push(np.concatenate([self.points_mpa, other.points_mpa]), 0)
        at = np.concatenate([self.positions, other.positions])
        both.positions[:] = at[both.positions]
        starts, ends = at[closed.start_sample], at[closed.end_sample]
        return attrs.evolve(closed, start_sample=starts, end_sample=ends), both


def closed_count(samples: Array) -> Cycles:
    """Count samples that are known to be sound, with the residue closed."""
    stack = Stack()
    return joined([stack.push(samples, 0), stack.followed_by(stack)[0]])


class RainflowCounter:
    """Counts a signal chunk by chunk. However it is split, the cycles and their order are the same.

    On a flat peak, the first of the equal samples is the turning point.
    """

    def __init__(self) -> None:
        self._stack = Stack()
        self._samples = 0

    @property
    def residue_mpa(self) -> Array:
        """The turning points that have not closed a cycle yet: the counter's whole state."""
        return self._stack.points_mpa.copy()

    def feed(self, stress_mpa: ArrayLike) -> Cycles:
        """Take the next samples and return the cycles that they close."""
        with within("stress_mpa"):
            samples = np.require(numeric_array(stress_mpa), np.float64, ["C", "A"])
        check_finite(samples, self._samples)
        closed = self._stack.push(samples, self._samples)
        self._samples += samples.size
        return closed

    def residue_cycles(self, residue: Residue = "half") -> Cycles:
        """Count the residue as if the signal ended here. The counter can be fed on afterwards."""
        if residue not in get_args(Residue):
            raise unknown_name("residue", "value", residue, get_args(Residue))
        if residue == "closed":
            return self._stack.followed_by(self._stack)[0]
        return self._stack.half_cycles(0, self._stack.depth if residue == "half" else 0)


def read_only(samples: Array) -> Array:
    """Spare numba from compiling each kernel twice, for writable arrays and for others."""
    view = samples.view()
    view.flags.writeable = False
    return view


def _cycles(
    start: Array, end: Array, count: float, start_at: Positions, end_at: Positions
) -> Cycles:
    return Cycles(
        np.abs(end - start), (start + end) / 2, np.full(start.size, count), start_at, end_at
    )
