"""The hot loops that sum up many counted cycles."""

import numpy as np

from weldlife.core.compiling import kernel, summing_kernel
from weldlife.core.fields import Array
from weldlife.loading.counting.bands import BLOCK
from weldlife.loading.counting.kernels import UNSIGNED
from weldlife.loading.counting.sum_kernels import raise_to


@summing_kernel
def relative_moment(ranges: Array, largest: float, slope: float) -> float:
    """Return Σ (range / largest)^slope."""
    shares, powers, total = np.empty(BLOCK), np.empty(BLOCK), 0.0
    for first in range(0, ranges.size, BLOCK):
        block = ranges[first : first + BLOCK]
        for i in range(UNSIGNED(block.size)):
            shares[i] = block[i] / largest
        raise_to(shares[: block.size], slope, powers)
        for i in range(UNSIGNED(block.size)):
            total += powers[i]
    return total


@kernel
def count_cells(
    ranges: Array, means: Array, bins: Array, lowest: Array, rounding: float, counts: Array
) -> None:
    """Count the cycles in each cell. `lowest` are the indices of the first row and column."""
    places, columns, flat = np.empty(BLOCK, np.int32), counts.shape[1], counts.ravel()
    range_bin, mean_bin, first_row, first_column = bins[0], bins[1], lowest[0], lowest[1]
    for first in range(0, ranges.size, BLOCK):
        some_ranges, some_means = ranges[first : first + BLOCK], means[first : first + BLOCK]
        for i in range(UNSIGNED(some_ranges.size)):
            row, column = some_ranges[i] / range_bin, some_means[i] / mean_bin
            row, column = np.ceil(row - rounding * row), np.ceil(column - rounding * abs(column))
            places[i] = np.int32((row - first_row) * columns + (column - first_column))
        for i in range(UNSIGNED(some_ranges.size)):
            flat[UNSIGNED(places[i])] += 1
