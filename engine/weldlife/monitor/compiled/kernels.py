"""Bands, runs and extremes, sample by sample."""

import numpy as np

from weldlife.core.compiling import short_kernel
from weldlife.core.fields import Array


@short_kernel
def merged_bands(
    edges_mpa: Array, upper_mpa: Array, sums: Array, range_mpa: Array, terms: Array
) -> tuple[Array, Array]:
    """Add each range's column of terms to its band; return the bands that have cycles."""
    rows, bands = sums.shape[0], np.zeros(range_mpa.size + upper_mpa.size, np.int64)
    # Level by level and without a branch, as ranges come in no order.
    span = edges_mpa.size
    while span > 1:
        half = span >> 1
        for cycle in range(range_mpa.size):
            bands[cycle] += half * (edges_mpa[bands[cycle] + half - 1] < range_mpa[cycle])
        span -= half
    band = 0
    for old in range(upper_mpa.size):
        while band < edges_mpa.size - 1 and edges_mpa[band] < upper_mpa[old]:
            band += 1
        bands[range_mpa.size + old] = band
    places, used = np.zeros(edges_mpa.size, np.int32), 0
    for each in bands:
        places[each] = 1
    merged_mpa = np.empty(bands.size + 1)
    for band in range(edges_mpa.size):
        is_used = places[band]
        merged_mpa[used], places[band] = edges_mpa[band], used
        used += is_used
    merged = np.zeros((rows, used))
    for row in range(rows):
        for cycle in range(range_mpa.size):
            merged[row, places[bands[cycle]]] += terms[row, cycle]
        for old in range(upper_mpa.size):
            merged[row, places[bands[range_mpa.size + old]]] += sums[row, old]
    return merged_mpa[:used].copy(), merged


@short_kernel
def runs_in(samples: Array, last: float, run: int, long_run: float) -> tuple[int, int, int]:
    """Go on from a run of `last`: return the last run, the longest, and the samples in long ones.

    The last run has not ended, and so is not among the long ones.
    """
    longest, stuck = run, 0
    for sample in samples:
        if sample != last:
            stuck += run * (run >= long_run)
            last, run = sample, 0
        run += 1
        longest = max(longest, run)
    return run, longest, stuck


@short_kernel
def outermost(
    samples: Array, sign: float, before: float, least: float, most: int
) -> tuple[Array, Array, int]:
    """Return the `most` highest values of sign × sample from `least` on, and their counts.

    The last number is how often the highest followed itself; `before` precedes the samples.
    """
    levels, counts, used, dwells = np.empty(most + 1), np.zeros(most + 1), 0, 0
    for sample in samples:
        value = sign * sample
        if value >= least:
            place = used
            while place > 0 and levels[place - 1] <= value:
                place -= 1
            if place == used or levels[place] != value:
                for index in range(used, place, -1):
                    levels[index], counts[index] = levels[index - 1], counts[index - 1]
                levels[place], counts[place] = value, 0
                used, dwells = min(used + 1, most), dwells * (place > 0)
                least = levels[used - 1] if used == most else least
            counts[place] += 1
            dwells += place == 0 and sample == before
        before = sample
    return levels[:used], counts[:used], dwells


@short_kernel
def largest_new_range(closed_mpa: Array, residue_mpa: Array, before_mpa: Array) -> float:
    """Look among the closed ranges, and in what is new of the residue."""
    largest, shared = 0.0, 0
    for range_mpa in closed_mpa:
        largest = max(largest, range_mpa)
    while shared < min(residue_mpa.size, before_mpa.size):
        if residue_mpa[shared] != before_mpa[shared]:
            break
        shared += 1
    for index in range(max(shared, 1), residue_mpa.size):
        largest = max(largest, abs(residue_mpa[index] - residue_mpa[index - 1]))
    return largest
