"""The hot loops of rainflow counting.

All use the four-point rule: two neighbouring turning points form a cycle when the points on either
side reach at least as far. With the residue as half cycles this gives the counts of ASTM E1049.
They compare stresses, never rounded differences, so the order of work cannot change the cycles.
Indices are unsigned, which spares numba's test for negative ones.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from weldlife.core.compiling import kernel
from weldlife.core.fields import Array
from weldlife.loading.counting.bands import (
    BLOCK,
    LARGEST_SAMPLE,
)
from weldlife.loading.counting.bits import (
    LANES,
    WORD,
    count_bits,
    greater_bits,
    low_high_sum,
    lowest_bit,
    prefetch,
)

Indices = NDArray[np.int64]

UNSIGNED: Any = np.uint64
_ZERO, _ONE, _TWO = UNSIGNED(0), UNSIGNED(1), UNSIGNED(2)
_WORD, _ALL = UNSIGNED(WORD), UNSIGNED(2**WORD - 1)
_BATCH = 8
_AHEAD = UNSIGNED(BLOCK)
SLACK = 2 * WORD


@kernel
def push_samples(
    samples: Array,
    first_position: int,
    stack: Array,
    stack_at: Indices,
    depth: int,
    closed: Array,
    closed_at: Indices,
) -> tuple[int, int]:
    """Count in order of closing; return the stack's new depth and the number of cycles.

    The top of the stack is the latest extreme, which may still move outwards. That only widens
    the last range, so a cycle that it has closed stays closed.
    """
    found = 0
    for index in range(samples.size):
        sample = samples[index]
        if depth > 0:
            top = stack[depth - 1]
            if sample == top:
                continue
            if depth > 1 and (sample > top) == (top > stack[depth - 2]):
                depth -= 1
        while depth >= 3:
            before, start, end = stack[depth - 3], stack[depth - 2], stack[depth - 1]
            if start > end:
                if before > end or sample < start:
                    break
            elif before < end or sample > start:
                break
            closed[0, found], closed[1, found] = start, end
            closed_at[0, found], closed_at[1, found] = stack_at[depth - 2], stack_at[depth - 1]
            found += 1
            depth -= 2
        stack[depth] = sample
        stack_at[depth] = first_position + index
        depth += 1
    return depth, found


@kernel
def _extremes(samples: Array) -> tuple[float, float, bool]:
    """Return the lowest and the highest sample, and whether all are sound."""
    low = high = total = samples[0]
    vectors = samples.size // LANES
    if vectors:
        low, high, total = low_high_sum(samples, vectors)
    for sample in samples[vectors * LANES :]:
        low, high, total = min(low, sample), max(high, sample), total + sample
    return low, high, not np.isnan(total) and max(high, -low) <= LARGEST_SAMPLE


@kernel
def _turning_points(window: Array, points: Array) -> Any:
    """Write the turning points inside `window`, valleys negated, and return their number.

    A flat step counts as falling. On a rising flank that makes a cycle of range zero, which
    the tally ignores. Set bits are read in fixed batches, whose surplus is overwritten later:
    a loop that stopped at the last bit would be mispredicted every time.
    """
    size, count, at = UNSIGNED(window.size), _ZERO, _ONE
    rose = UNSIGNED(window[1] > window[0])
    while at + _WORD < size:
        prefetch(window, at + _AHEAD)
        rises = greater_bits(window, at + _ONE, at)
        turns = rises ^ ((rises << _ONE) | rose)
        sign, place = 2.0 * rose - 1.0, count
        count += count_bits(turns)
        while place < count:
            for k in range(_BATCH):
                points[place + UNSIGNED(k)] = window[at + lowest_bit(turns)] * (
                    -sign if k % 2 else sign
                )
                turns &= turns - _ONE
            place += UNSIGNED(_BATCH)
        rose = rises >> (_WORD - _ONE)
        at += _WORD
    for i in range(at, size - _ONE):
        rises = UNSIGNED(window[i + _ONE] > window[i])
        points[count] = window[i] if rose else -window[i]
        count += rises ^ rose
        rose = rises
    return count


@kernel
def _strip(
    points: Array,
    size: Any,
    kept_points: Array,
    ranges: Array,
    means: Array,
    found: Any,
    sign: float,
) -> Any:
    """Move the innermost cycles to `ranges` and the rest to `kept_points`; return both sizes.

    A point starts such a cycle if the next of its kind passes it, while that is not so of the
    point before. The arrays need `SLACK` spare entries. `sign` is that of the first point.
    """
    kept, passed_before, closed_before = _ZERO, _ONE, _ZERO
    for at in range(_ZERO, size, _WORD):
        passed = greater_bits(points, at + _TWO, at)
        closed = passed & ~((passed << _ONE) | passed_before)
        present = _ALL if size - at >= _WORD else (_ONE << (size - at)) - _ONE
        if size - at < _WORD + _TWO:  # the last two points have no next of their kind
            closed &= (_ONE << (max(size - at, _TWO) - _TWO)) - _ONE
        stays = ~(closed | (closed << _ONE) | closed_before) & present
        passed_before, closed_before = passed >> (_WORD - _ONE), closed >> (_WORD - _ONE)
        first = found
        found += count_bits(closed)
        place, starts = first, closed
        while place < found and means.size:
            for k in range(_BATCH):
                start = at + lowest_bit(starts)
                half = (0.5 - np.int64(start & _ONE)) * sign
                means[place + UNSIGNED(k)] = (points[start] - points[start + _ONE]) * half
                starts &= starts - _ONE
            place += UNSIGNED(_BATCH)
        place = first
        while place < found:
            for k in range(_BATCH):
                start = at + lowest_bit(closed)
                ranges[place + UNSIGNED(k)] = points[start] + points[start + _ONE]
                closed &= closed - _ONE
            place += UNSIGNED(_BATCH)
        place = kept
        kept += count_bits(stays)
        while place < kept:
            for k in range(_BATCH):
                kept_points[place + UNSIGNED(k)] = points[at + lowest_bit(stays)]
                stays &= stays - _ONE
            place += UNSIGNED(_BATCH)
    return kept, found


@kernel
def _stack(
    points: Array,
    size: Any,
    stack: Array,
    depth: Any,
    ranges: Array,
    means: Array,
    found: Any,
    sign: float,
) -> Any:
    """Push signed turning points; return the new depth and the new number of ranges.

    `sign` is that of the stack's first point.
    """
    for i in range(size):
        point = points[i]
        while depth > _TWO:
            start, end = stack[depth - _TWO], stack[depth - _ONE]
            if point < start or stack[depth - UNSIGNED(3)] < end:
                break
            ranges[found] = start + end
            if means.size:
                means[found] = (start - end) * (-0.5 if depth & _ONE else 0.5) * sign
            found += _ONE
            depth -= _TWO
        stack[depth] = point
        depth += _ONE
    return depth, found


@kernel
def close_cycles(
    samples: Array, ranges: Array, means: Array, residue: Array, extremes: Array
) -> tuple[int, int]:
    """List, in no set order, the ranges that close within `samples` (two or more).

    Returns the numbers of points in `residue` and of `ranges`; -1 for a bad sample. `ranges` needs
    `SLACK` spare entries. So does `means`, unless it is empty and none are wanted. `extremes` gets
    each block's lowest and highest sample, in two rows.
    """
    size = samples.size
    points, spare = np.zeros(2 * BLOCK + SLACK), np.zeros(2 * BLOCK + SLACK)
    starts_in_valley = samples[1] > samples[0]
    sign = -1.0 if starts_in_valley else 1.0
    residue[0] = sign * samples[0]
    depth, found, held = _ONE, _ZERO, _ZERO
    for start in range(0, size - 1, BLOCK):
        window = samples[start : start + BLOCK + 2]
        held += _turning_points(window, points[held:])
        low, high, is_sound = _extremes(window)  # second, as the window is in the cache by now
        if not is_sound:
            return -1, 0
        extremes[0, start // BLOCK], extremes[1, start // BLOCK] = low, high
        is_last = start + BLOCK >= size - 1
        if is_last:
            points[held] = samples[-1] if samples[-1] > samples[-2] else -samples[-1]
            held += _ONE
        # What a pass leaves waits for the next block, so that every pass is over many points.
        while held >= BLOCK // 2 or (is_last and held > 0):
            before = held
            held, found = _strip(
                points, held, spare, ranges, means, found, -sign if depth & _ONE else sign
            )
            points, spare = spare, points
            if held * UNSIGNED(8) > before * UNSIGNED(7):
                depth, found = _stack(points, held, residue, depth, ranges, means, found, sign)
                held = _ZERO
    for i in range(0 if starts_in_valley else 1, np.int64(depth), 2):
        residue[i] = -residue[i]
    return int(np.int64(depth)), int(np.int64(found))


@kernel
def block_extremes(samples: Array, extremes: Array) -> bool:
    """Fill `extremes` as `close_cycles` does, and tell whether all the samples are sound."""
    for block in range(extremes.shape[1]):
        low, high, is_sound = _extremes(samples[block * BLOCK :][: BLOCK + 2])
        if not is_sound:
            return False
        extremes[0, block], extremes[1, block] = low, high
    return True


@kernel
def push_turning_points(
    samples: Array, stack: Array, height: int, ranges: Array, means: Array
) -> tuple[int, int]:
    """As `push_samples`, with no positions, for two or more samples on two or more points."""
    points = np.zeros(BLOCK + SLACK)
    sign = 1.0 if stack[height - 1] > stack[height - 2] else -1.0
    joint = np.array([stack[height - 2], stack[height - 1], samples[0], samples[1]])
    depth, found, held = UNSIGNED(height - 1), _ZERO, _turning_points(joint, points)
    for first in range(0, samples.size - 1, BLOCK):
        held += _turning_points(samples[first : first + BLOCK + 2], points[held:])
        if first + BLOCK >= samples.size - 1:
            points[held] = samples[-1] if samples[-1] > samples[-2] else -samples[-1]
            held += _ONE
        for i in range(held):
            point = points[i]
            while depth > _TWO:
                start, end = stack[depth - _TWO], stack[depth - _ONE]
                if (point < sign * start) | (sign * stack[depth - UNSIGNED(3)] > sign * end):
                    break
                ranges[found], means[found] = abs(end - start), (start + end) / 2
                found += UNSIGNED(start != end)
                depth -= _TWO
            stack[depth] = sign * point
            depth, sign = depth + _ONE, -sign
        held = _ZERO
    depth -= UNSIGNED(stack[depth - _ONE] == stack[depth - _TWO])  # it ends on a flat step
    return int(np.int64(depth)), int(np.int64(found))
