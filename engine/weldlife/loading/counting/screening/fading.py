"""Finds a signal that ends far weaker than it began, as that of a gauge which comes loose."""

from typing import NamedTuple

import numpy as np

from weldlife.core.fields import Array

_LEAST_SAMPLES = 2000
_LEAST_DISTINCT_SPANS = 12
"""With fewer, the signal is a calculated programme of blocks."""
FADED_SHARE = 0.6
_BEYOND_STILLNESS = 1.25


class Fading(NamedTuple):
    share: float
    """The largest span of the last quarter, over the usual one of the first."""
    cycle_factor: float
    """How much more damage the record would do if it were all like its first quarter."""

    def exceeds(self, still_share: float) -> bool:
        """Tell whether it says more than the time for which the gauge stands still."""
        return not still_share or self.cycle_factor * (1 - still_share) > _BEYOND_STILLNESS


def fading_of(sizes: Array, spans_mpa: Array) -> Fading | None:
    """Take the length and the span of each stretch of a record, in order."""
    if sizes.sum() < _LEAST_SAMPLES:
        return None
    middles = (sizes.cumsum() - sizes / 2) / sizes.sum()
    is_early = middles < 0.25
    usual_mpa, late_mpa = np.median(spans_mpa[is_early]), spans_mpa[middles > 0.75].max()
    if not late_mpa < FADED_SHARE * usual_mpa:
        return None
    if np.unique(np.round(spans_mpa / usual_mpa, 3)).size < _LEAST_DISTINCT_SPANS:
        return None
    cubes = (spans_mpa / spans_mpa.max()) ** 3
    factor = np.average(cubes[is_early], weights=sizes[is_early]) / np.average(cubes, weights=sizes)
    return Fading(float(late_mpa / usual_mpa), float(factor)) if factor > 1 else None
