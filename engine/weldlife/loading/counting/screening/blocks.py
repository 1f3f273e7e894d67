"""The extremes of equal blocks of a part's samples, from which all screening starts."""

from typing import NamedTuple

import numpy as np

from weldlife.core.fields import Array
from weldlife.loading.counting.bands import BLOCK

MOST_SPIKES = 8
"""On each side of one part. More are a feature of the signal."""


class Blocks(NamedTuple):
    """`lowest` and `highest` are the outermost few of `lows` and `highs`, from the outside in."""

    size: int
    lows: Array
    highs: Array
    lowest: list[float]
    highest: list[float]
    ranked: Array
    """`lows` and `highs`, each in rising order."""

    @classmethod
    def of(cls, samples: Array, extremes_mpa: Array | None) -> "Blocks":
        size = min(max(samples.size // 128, 2), BLOCK)
        if extremes_mpa is None or size < BLOCK:
            starts = np.arange(0, samples.size - 1, size)
            extremes_mpa = np.array([f.reduceat(samples, starts) for f in (np.minimum, np.maximum)])
        ranked, few = np.sort(extremes_mpa), MOST_SPIKES + 1
        lowest, highest = ranked[0, :few].tolist(), ranked[1, : -few - 1 : -1].tolist()
        return cls(size, extremes_mpa[0], extremes_mpa[1], lowest, highest, ranked)
