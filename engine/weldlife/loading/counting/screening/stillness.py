"""Finds the stretches in which a busy signal stands still, as that of a stuck or dying gauge."""

import numpy as np

from weldlife.core.fields import Array
from weldlife.loading.counting.screening.blocks import Blocks
from weldlife.loading.counting.screening.dropouts import dropout_share

_CELLS_PER_PART = 64
_LEAST_BUSY_CELLS = 10
"""With fewer, a long rest is more likely calculated than a fault of the gauge."""
_STILL = ((0.0, 0.05), (0.1, 0.4))
"""A stretch is still if it moves by no more than a share of the whole span, for a share of the
time: not at all for a while, or by noise alone for longer than a night."""


class Stillness:
    """Keeps the span of a few dozen stretches of each part."""

    def __init__(self) -> None:
        self._cells = [np.empty((3, 0))]
        self._dropped_samples = 0.0

    def take(self, samples: Array, blocks: Blocks) -> None:
        self._dropped_samples += dropout_share(samples) * samples.size
        step = max(blocks.lows.size // _CELLS_PER_PART, 1)
        end = blocks.lows.size // step * step
        lows, highs = (each[:end].reshape(-1, step) for each in (blocks.lows, blocks.highs))
        low, high = lows.min(axis=1), highs.max(axis=1)
        sizes = np.full(low.size, step * blocks.size)
        self._cells.append(np.array([sizes, high - low, (high + low) / 2]))

    def cells(self) -> Array:
        """Return rows with the stretches' samples, spans and middle stresses."""
        return np.concatenate(self._cells, axis=1)

    def share(self, span_mpa: float) -> float:
        """Return the share of the samples that lie in still stretches."""
        sizes, spans_mpa, _ = self.cells()
        is_busy = spans_mpa > span_mpa / 4
        if np.count_nonzero(is_busy) < _LEAST_BUSY_CELLS:
            return 0.0
        dropped = self._dropped_samples / float(sizes.sum())
        dropped = dropped if _STILL[0][1] <= dropped < 1 else 0.0
        if is_busy.all():
            return dropped
        times, shares = np.append(0, sizes.cumsum() / sizes.sum()), []
        for movement, least_time in _STILL:
            is_still = spans_mpa <= movement * span_mpa
            runs = np.diff(times[np.flatnonzero(np.diff(is_still, prepend=False, append=False))])[
                ::2
            ]
            shares.append(float(runs[runs >= least_time].sum()))
        return max(*shares, dropped)
