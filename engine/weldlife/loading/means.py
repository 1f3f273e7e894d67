"""Tells whether the mean stress of a loading moves far, for codes that then allow less damage."""

from collections.abc import Sequence

import numpy as np

from weldlife.core.fields import Array
from weldlife.loading.kinds import Spectrum
from weldlife.loading.parts import Part
from weldlife.loading.ranges import Ranges, typical_cycles

_FAR = 0.5
"""The mean's standard deviation over the typical range. A wave's own stays below this."""


def has_moving_mean(parts: Sequence[Part], ranges: Ranges) -> bool:
    if not (found := [each for each in map(_levels, parts) if each is not None]):
        return False
    levels_mpa, weights = np.concatenate(found, axis=1)
    if not 0 < (total := weights.sum()) < np.inf:
        return False
    offsets_mpa = levels_mpa - levels_mpa @ weights / total
    return bool(np.sqrt(offsets_mpa**2 @ weights / total) > _FAR * typical_cycles(ranges)[0])


def _levels(part: Part) -> Array | None:
    """Return a row of mean stresses, and one of their shares in Σ n Δσ³."""
    loading = part.loading
    if part.count:
        levels_mpa, weights = part.count.screen.levels_mpa()
    elif isinstance(loading, Spectrum) and loading.mean_mpa is not None:
        levels_mpa, weights = loading.mean_mpa, loading.cycles * loading.range_mpa**3
    else:
        return None
    total = weights.sum()
    return np.array([levels_mpa, weights / total * part.ranges.moment(3)]) if total else None
