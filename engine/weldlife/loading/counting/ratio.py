"""The stress ratio of many cycles, each weighted by n Δσ³, as its damage is."""

import math

import numpy as np

from weldlife.core.fields import Array

MEAN_OVER_RANGE = (-0.5, 1.5)
"""From no tension to R = 0.5: beyond these, no code's factor changes."""


def ratio_sums(range_mpa: Array, mean_mpa: Array, cycles: Array) -> Array:
    """Return Σ n Δσ³ and Σ n Δσ² σm, which add up over parts."""
    low, high = MEAN_OVER_RANGE
    with np.errstate(over="ignore", invalid="ignore"):  # an absurd range is refused later
        weights = cycles * range_mpa**2
        return np.array(
            [weights @ range_mpa, weights @ np.clip(mean_mpa, low * range_mpa, high * range_mpa)]
        )


def ratio_of_sums(sums: Array) -> float | None:
    ranges, means = sums.tolist()
    if not 0 < ranges < math.inf:
        return None
    peaks = means + ranges / 2
    return float((peaks - ranges) / peaks) if peaks > 1e-12 * ranges else -math.inf
