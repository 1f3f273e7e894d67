"""Finds the signs that a signal went past its logger's range."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from weldlife.core.fields import Array
from weldlife.loading.counting.bands import BLOCK
from weldlife.loading.counting.screening.blocks import Blocks

_LEAST_LEVELS = 12
_MOST_BLOCKS_READ = 32
_LEAST_CLIPPED_BLOCKS = 8
_LEAST_AT_RAIL = 5
_PILE = 4
"""A rail is this many times as crowded as the levels beside it. A sine's peak is not."""
_NOISE_SPANS = 0.01


def rails(samples: Array, blocks: Blocks) -> Iterator[tuple[float, float]]:
    """Yield each extreme of the samples at or near which they pile up, with the rail itself."""
    span_mpa = blocks.highest[0] - blocks.lowest[0]
    for outermost, extremes, inwards in (
        (blocks.lowest, blocks.lows, 1),
        (blocks.highest, blocks.highs, -1),
    ):
        # Noise may blur the rail, and a sample or two may pass it.
        for rail_mpa, next_mpa, width_mpa, is_rail in (
            (outermost[0], outermost[1], 0.0, _is_sharp_rail),
            (outermost[2], outermost[-1], _NOISE_SPANS * span_mpa, _is_blurred_rail),
        ):
            if abs(next_mpa - rail_mpa) > width_mpa or _is_rest(samples, rail_mpa, width_mpa):
                continue
            near = _near(samples, blocks.size, np.abs(extremes - rail_mpa) <= width_mpa)
            if span_mpa and is_rail((near - rail_mpa) * (inwards / span_mpa)):
                yield outermost[0], rail_mpa
                break


def inner_rails(samples: Array, blocks: Blocks) -> Iterator[float]:
    """Yield the rails of a stretch that is clipped below the peaks of another, as by a new gain."""
    span_mpa = blocks.highest[0] - blocks.lowest[0]
    for ranked, extremes, inwards in (
        (blocks.ranked[0], blocks.lows, 1),
        (blocks.ranked[1], blocks.highs, -1),
    ):
        least = max(ranked.size // 4, _LEAST_CLIPPED_BLOCKS)
        shared = ranked[least:][ranked[least:] == ranked[:-least]]
        for rail_mpa in shared[:1].tolist():
            if rail_mpa in (ranked[0 if inwards > 0 else -1], 0):
                continue
            chosen = np.flatnonzero(extremes == rail_mpa)[:_MOST_BLOCKS_READ]
            near = np.concatenate([samples[i * blocks.size :][: blocks.size] for i in chosen])
            depths = (near - rail_mpa) * (inwards / span_mpa)
            # A rest, which is no rail, holds more of the samples.
            if np.count_nonzero(depths == 0) <= near.size / 4 and _is_sharp_rail(depths):
                yield rail_mpa


def is_clipped_at(samples: Array, extreme_mpa: float, span_mpa: float) -> bool:
    """Tell whether the samples pile up at this extreme of theirs, and do not merely rest there."""
    if not _LEAST_AT_RAIL <= np.count_nonzero(samples == extreme_mpa) <= samples.size / 4:
        return False
    depths = np.abs(samples - extreme_mpa) / span_mpa
    return not _is_rest(samples, extreme_mpa, 0) and _is_sharp_rail(depths)


def gaps_are_at_peaks(part: Array) -> bool:
    """Tell whether gaps come at the extremes, as where a logger writes NaN for over-range."""
    missing = np.isnan(part)
    changes = np.flatnonzero(np.diff(missing))
    if changes.size < 6:
        return False
    edges_mpa = np.where(missing[changes], part[changes + 1], part[changes])
    low_mpa, high_mpa = np.quantile(part[~missing], [0.1, 0.9])
    return bool(((edges_mpa < low_mpa) | (edges_mpa > high_mpa)).mean() >= 0.8)


def _is_rest(samples: Array, rail_mpa: float, width_mpa: float) -> bool:
    """A history rests at zero, or where it starts and ends."""
    from_ends_mpa = abs(samples[0] - rail_mpa), abs(samples[-1] - rail_mpa)
    if width_mpa:
        return bool(abs(rail_mpa) <= 5 * width_mpa or min(from_ends_mpa) <= width_mpa)
    return rail_mpa == 0 or not any(from_ends_mpa)


def _near(samples: Array, size: int, reaches: NDArray[np.bool_]) -> Array:
    if samples.size <= _MOST_BLOCKS_READ * BLOCK:
        return samples
    return np.concatenate(
        [samples[i * size :][:size] for i in np.flatnonzero(reaches)[:_MOST_BLOCKS_READ]]
    )


def _visits(at_rail: NDArray[np.bool_]) -> tuple[int, int]:
    """Count the samples at the rail, and the times that it is reached."""
    samples = int(np.count_nonzero(at_rail))
    return samples, samples - int(np.count_nonzero(at_rail[1:] & at_rail[:-1]))


def _is_sharp_rail(depths: Array) -> bool:
    """`depths` are the samples' distances inwards from the rail, over their span."""
    samples, visits = _visits(depths == 0)
    if visits < 2 or samples > depths.size / 2:
        return False
    # Rounding must not split a calculated signal's levels into many rare ones.
    counts = np.unique(np.round(depths, 7), return_counts=True)[1]
    is_analogue = counts.size >= (_LEAST_LEVELS if samples > visits else 100)
    return bool(is_analogue and counts[0] >= max(_LEAST_AT_RAIL, _PILE * counts[1:6].max()))


def _is_blurred_rail(depths: Array) -> bool:
    """Noise spreads the pile over the outermost band or two."""
    bands = np.floor(np.maximum(depths / (2 * _NOISE_SPANS) + 0.5, 0)).astype(np.int64)
    counts = np.bincount(bands)
    if np.count_nonzero(counts) < 2 * _LEAST_LEVELS:
        return False
    for width in (1, 2):
        samples, visits = _visits(bands < width)
        beside = counts[width : width + 5]
        is_dwelt_on = visits >= 3 and max(10, 2 * visits) <= samples <= depths.size / 5
        if is_dwelt_on and beside.all() and counts[:width].max() >= _PILE * beside.max():
            return True
    return False
