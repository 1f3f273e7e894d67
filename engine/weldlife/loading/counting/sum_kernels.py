"""The hot loops that sum counted ranges by band."""

import numpy as np
from numpy.typing import NDArray

from weldlife.core.compiling import kernel, summing_kernel
from weldlife.core.fields import Array
from weldlife.loading.counting.bands import (
    BAND_COUNT,
    BAND_SHIFT,
    BLOCK,
    FIRST_BAND,
)
from weldlife.loading.counting.bits import ROW, count_and_add
from weldlife.loading.counting.kernels import UNSIGNED
from weldlife.loading.counting.ratio import MEAN_OVER_RANGE

Bands = NDArray[np.uint32]

_ZERO = UNSIGNED(0)
_BAND_SHIFT, _LAST_IN_BAND = UNSIGNED(BAND_SHIFT), (1 << BAND_SHIFT) - 1
_NO_SIGN = 2**63 - 1  # a flat step between zeros can have the range -0.0
_FIRST_BAND, _LAST_BAND = np.int32(FIRST_BAND), np.int32(FIRST_BAND + BAND_COUNT)


@kernel
def raise_to(ranges: Array, slope: float, powers: Array) -> None:
    """Whole slopes go by multiplication: `pow` would cost more than all the counting."""
    size = UNSIGNED(ranges.size)
    if slope == 3:
        for i in range(size):
            powers[i] = ranges[i] * ranges[i] * ranges[i]
    elif slope == int(slope):
        powers[:size] = 1.0
        for _ in range(int(slope)):
            for i in range(size):
                powers[i] *= ranges[i]
    else:
        for i in range(size):
            powers[i] = ranges[i] ** slope


@kernel
def _find_bands(ranges: Array, breaks: Array, bands: Bands) -> float:
    """Return the largest range."""
    size = UNSIGNED(ranges.size)
    # The leading bits of a double are a logarithmic band, and order as the numbers do.
    bits = ranges.view(np.int64)
    largest = 0
    for i in range(size):
        largest = max(largest, bits[i])
    for i in range(size):
        band = np.int32(UNSIGNED((bits[i] & _NO_SIGN) + _LAST_IN_BAND) >> _BAND_SHIFT)
        bands[i] = min(max(band, _FIRST_BAND), _LAST_BAND) - _FIRST_BAND
    high = np.int64(largest).view(np.float64)
    for edge in breaks:
        if edge < high:
            for i in range(size):
                bands[i] += ranges[i] > edge
    return float(high)


@kernel
def tally_ranges(ranges: Array, breaks: Array, slopes: Array, sums: Array) -> float:
    """Set `sums`, which are zero, to those of the ranges above zero; return the largest."""
    bands, powers, largest = np.empty(BLOCK, np.uint32), np.empty(BLOCK), 0.0
    is_usual = slopes.size == 2 and slopes[0] == 3 and slopes[1] == 5  # most codes, in one pass
    table, counts = np.zeros(sums.shape[1] * ROW * is_usual), sums[0]
    for first in range(0, ranges.size, BLOCK):
        block = ranges[first : first + BLOCK]
        size, largest = UNSIGNED(block.size), max(largest, _find_bands(block, breaks, bands))
        if is_usual:
            for i in range(size):
                value = block[i]
                cube = value * value * value
                count_and_add(table, UNSIGNED(bands[i]), cube, cube * (value * value))
            continue
        for i in range(size):
            counts[bands[i]] += 1
        for row in range(slopes.size):
            raise_to(block, slopes[row], powers)
            totals = sums[row + 1]
            for i in range(size):
                totals[bands[i]] += powers[i]
    for band in range(table.size // ROW):
        at = band * ROW
        sums[1, band], sums[2, band], counts[band] = table[at], table[at + 1], table[at + 2]
    if counts[0]:
        zeros = 0
        for i in range(UNSIGNED(ranges.size)):
            zeros += ranges[i] == 0
        counts[0] -= zeros
    return largest


@kernel
def drop_below(least: float, ranges: Array, means: Array) -> int:
    """Move the other cycles to the front, and return their number. `means` may be empty."""
    kept, below = _ZERO, 0
    for i in range(ranges.size):
        below += ranges[i] < least
    if not below:
        return ranges.size
    for i in range(UNSIGNED(ranges.size)):
        if means.size:
            means[kept] = means[i]
        ranges[kept] = ranges[i]
        kept += UNSIGNED(ranges[i] >= least)
    return int(np.int64(kept))


@summing_kernel
def sum_ratios(ranges: Array, means: Array) -> tuple[float, float]:
    """`ratio_sums`, for one cycle of each range."""
    low, high = MEAN_OVER_RANGE
    cubes = weighted = 0.0
    for i in range(UNSIGNED(ranges.size)):
        value = ranges[i]
        cubes += value * value * value
        weighted += value * value * min(max(means[i], low * value), high * value)
    return cubes, weighted
