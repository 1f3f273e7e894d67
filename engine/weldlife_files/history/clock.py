"""Follows times from block to block: the steps that were measured, and the gaps between them."""

import math

import numpy as np
from numpy.typing import NDArray

import weldlife as wl
from weldlife.loading.time_index import (
    JUMP_STEPS,
    LONG_STEPS,
    UNEVEN_JUMP_STEPS,
    UNEVEN_LONG_STEPS,
)
from weldlife_files.roles import behaviour


class Clock:
    """Time in which nothing was measured must not dilute the damage per year."""

    def __init__(self, head: wl.Array, period_s: float | None) -> None:
        self.span = self.paused = self.doubled = 0.0
        """All the measured time; that in long steps; and that in steps of twice the usual."""
        self.repeated = 0.0
        """The time that steps back go over again."""
        self.skipped = 0.0
        """The time that jumps leave out."""
        self.steps = self.repeats = self.unreadable = 0
        self.usual_step = math.inf
        self._period_s = period_s
        self._last = math.nan
        self._is_steady = False
        moves = self._unwrapped(behaviour.moves_of(head))
        self._sign = -1.0 if moves.size > 1 and (moves < 0).all() else 1.0
        self._learn(self._sign * moves)

    def take(self, times: wl.Array) -> tuple[wl.Array, NDArray[np.intp]]:
        """Return the step to each time, and the indices of the times that follow a gap.

        A step over a gap is 0. One that cannot be read, or runs backwards unevenly, is NaN.
        """
        with np.errstate(all="ignore"):
            steps = self._sign * self._unwrapped(np.diff(times, prepend=self._last))
            if not self.steps:
                steps[0] = 0 * times[0]
            self._last = float(times[-1])
            self._learn(steps)
            self.steps += steps.size
            self.repeats += int(np.count_nonzero(steps == 0))
            usual = self.usual_step
            odd = np.flatnonzero(~((steps >= 0) & (steps <= LONG_STEPS * usual)) | np.isinf(steps))
            jumps = self._sort_out(steps, odd) if odd.size else odd
            self.span += float(np.nansum(steps) if odd.size else steps.sum())
        return steps, jumps

    def _unwrapped(self, steps: wl.Array) -> wl.Array:
        if self._period_s:
            steps[steps < -self._period_s / 2] += self._period_s
        return steps

    def _learn(self, steps: wl.Array) -> None:
        known = steps[(steps > 0) & (steps < math.inf)]
        known = known[:: 1 + known.size // 1009]
        if known.size >= 5 or (known.size and self.usual_step == math.inf):
            self.usual_step = behaviour.usual_step(known)
            self._is_steady = known.size >= 5 and behaviour.are_steady(known)

    def _sort_out(self, steps: wl.Array, odd: NDArray[np.intp]) -> NDArray[np.intp]:
        lengths, usual = steps[odd], self.usual_step
        lengths[np.isinf(lengths)] = np.nan
        if self._is_steady:
            is_jump = (lengths > JUMP_STEPS * usual) | (lengths < 0)
            self.repeated -= float(lengths[lengths < 0].sum())
            self.doubled += float((lengths[~is_jump & (lengths > 0)] - usual).sum())
        else:
            is_jump = lengths > UNEVEN_JUMP_STEPS * usual
            self.paused += float(
                (lengths[~is_jump & (lengths > UNEVEN_LONG_STEPS * usual)] - usual).sum()
            )
        self.skipped += float(lengths[is_jump & (lengths > 0)].sum())
        lengths[is_jump] = 0
        lengths[lengths < 0] = np.nan
        self.unreadable += int(np.isnan(lengths).sum())
        steps[odd] = lengths
        return odd[is_jump]
