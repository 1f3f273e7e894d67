"""The hot loops of the columnar case. They fill one column of sums for each row."""

import numpy as np

from weldlife.columnar.sums import CYCLES, DAMAGE, LARGEST, MOMENT, QUANTITIES, SMALLEST
from weldlife.core.compiling import kernel, summing_kernel
from weldlife.core.fields import Array
from weldlife.loading.counting.bands import BLOCK
from weldlife.loading.counting.kernels import SLACK, UNSIGNED, Indices, close_cycles, push_samples
from weldlife.loading.kinds import MAX_CYCLES, MAX_RANGE_MPA
from weldlife.loading.ranges import SAME_RANGE

_NONE = 2**63 - 1
_ROWS_TOGETHER = 8
_SAMPLES_TOGETHER = 512


@summing_kernel
def sum_spectra(
    rows: Indices, ranges: Array, cycles: Array, slope: float, curves: Array, sums: Array
) -> None:
    """Sum the given rows; `cycles` may be one row for all. A bad number gives NaN cycles.

    `curves` is a table from `segment_table`. This is one function, and takes no slices, because
    calls and slices would cost as much as summing a short row.
    """
    # Doubles that are not negative order as their bits do, and integer extremes vectorise.
    bits, size = ranges.view(np.int64), UNSIGNED(ranges.shape[1])
    for index in range(rows.size):
        row = UNSIGNED(rows[index])
        counts = row if len(cycles) > 1 else UNSIGNED(0)
        total, cubes, largest, smallest = 0.0, 0.0, 0, _NONE
        for i in range(size):
            r, n, key = ranges[row, i], cycles[counts, i], bits[row, i]
            sound = (r >= 0) & (r <= MAX_RANGE_MPA) & (n >= 0) & (n <= MAX_CYCLES)
            occurs = (n > 0) & (r > 0)
            largest = max(largest, key if occurs else 0)
            smallest = min(smallest, key if occurs else _NONE)
            total += n if sound else np.nan
            cubes += n * r * r * r
        high = np.int64(largest).view(np.float64)
        low = np.int64(min(smallest, largest)).view(np.float64)
        curve = 1 if low > high * SAME_RANGE else 0
        damage, whole_moment = 0.0, cubes
        # The pass after the last segment is for the equivalent range, unless its slope is 3.
        for segment in range(curves.shape[1] + (slope != 3)):
            m, above, up_to, moment = slope, 0.0, np.inf, 0.0
            if segment < curves.shape[1]:
                m, above = curves[curve, segment, 0], curves[curve, segment, 1]
                up_to = curves[curve, segment, 2]
            if above >= high or up_to < low:
                continue
            if m == 3:
                for i in range(size):
                    r = ranges[row, i]
                    moment += cycles[counts, i] * r * r * (r if (r > above) & (r <= up_to) else 0.0)
            elif m in (4.0, 5.0):
                for i in range(size):
                    r = ranges[row, i]
                    inside = r * r if (r > above) & (r <= up_to) else 0.0
                    moment += cycles[counts, i] * inside * inside * (r if m == 5 else 1.0)
            else:
                for i in range(size):
                    if above < ranges[row, i] <= up_to:
                        moment += cycles[counts, i] * ranges[row, i] ** m
            if segment < curves.shape[1]:
                damage += moment * curves[curve, segment, 3]
            else:
                whole_moment = moment
        sums[CYCLES, row], sums[MOMENT, row], sums[DAMAGE, row] = total, whole_moment, damage
        sums[LARGEST, row], sums[SMALLEST, row] = high, low


@kernel
def superpose(rows: Indices, unit_stresses: Array, loads: Array, stresses: Array) -> None:
    """Several rows at a time, so that each stretch of the loads is fetched from memory once."""
    for start in range(0, loads.shape[1], _SAMPLES_TOGETHER):
        end = start + _SAMPLES_TOGETHER
        for slot in range(rows.size):
            units, stress = unit_stresses[rows[slot]], stresses[slot, start:end]
            size, odd = UNSIGNED(stress.size), units.size % 2
            first, first_unit = loads[0, start:end], units[0] * odd
            for i in range(size):
                stress[i] = first_unit * first[i]
            for channel in range(odd, units.size, 2):
                one, two = loads[channel, start:end], loads[channel + 1, start:end]
                unit_one, unit_two = units[channel], units[channel + 1]
                for i in range(size):
                    stress[i] += unit_one * one[i] + unit_two * two[i]


@kernel
def list_cycles(stress: Array, weights: Array, ranges: Array, cycles: Array, residue: Array) -> int:
    """List a history's cycles. The weights are of those closed, across passes, and left over."""
    if stress.size < 2:
        return 0
    extremes = np.empty((2, stress.size // BLOCK + 1))
    depth, found = close_cycles(stress, ranges, np.empty(0), residue, extremes)
    for i in range(UNSIGNED(found)):
        cycles[i] = weights[0] * (ranges[i] > 0)
    stack, stack_at = np.empty(2 * depth), np.empty(2 * depth, np.int64)
    closed, closed_at = np.empty((2, depth)), np.empty((2, depth), np.int64)
    height, count = push_samples(residue[:depth], 0, stack, stack_at, 0, closed, closed_at)
    for i in range(count):
        ranges[found], cycles[found] = abs(closed[0, i] - closed[1, i]), weights[0]
        found += 1
    for i in range(height - 1):
        ranges[found], cycles[found] = abs(stack[i] - stack[i + 1]), weights[2]
        found += 1
    _, count = push_samples(stack[:height].copy(), 0, stack, stack_at, height, closed, closed_at)
    for i in range(count):
        ranges[found], cycles[found] = abs(closed[0, i] - closed[1, i]), weights[1]
        found += 1
    return found


@kernel
def sum_histories(
    rows: Indices,
    unit_stresses: Array,
    loads: Array,
    weights: Array,
    slope: float,
    curves: Array,
    sums: Array,
) -> None:
    """Superpose, count and sum the given rows, holding only a few rows' histories at a time."""
    samples = loads.shape[1]
    stresses = np.empty((min(rows.size, _ROWS_TOGETHER), samples))
    ranges, cycles, residue = (
        np.empty(2 * samples + SLACK),
        np.empty(2 * samples),
        np.empty(samples),
    )
    only_row, one_sum = np.zeros(1, np.int64), np.empty((QUANTITIES, 1))
    for first in range(0, rows.size, _ROWS_TOGETHER):
        some = rows[first : first + _ROWS_TOGETHER]
        superpose(some, unit_stresses, loads, stresses)
        for slot in range(some.size):
            found = list_cycles(stresses[slot], weights, ranges, cycles, residue)
            spectrum = ranges[:found].reshape(1, found), cycles[:found].reshape(1, found)
            sum_spectra(only_row, spectrum[0], spectrum[1], slope, curves, one_sum)
            for quantity in range(QUANTITIES):
                sums[quantity, some[slot]] = one_sum[quantity, 0]
