"""Finds where a noisy signal has been filled in: with zeros, its last value or a straight line."""

import numpy as np

from weldlife.core.fields import Array

DROPOUT_SAMPLES = 64
"""Where a signal has fine noise, so many samples without any are a dropout."""
_LEAST_WIDTH, _LEAST_LEVELS = 16, 100
_LEAST_TURNING = 0.4
"""White noise turns at two samples in three."""
_PLACES = np.sort(np.arange(256) * (5**0.5 - 1) / 2 % 1)
"""Spread evenly, but in step with no logger's schedule."""


def dropout_share(samples: Array) -> float:
    """Estimate it from a few stretches, which takes no longer for a long part."""
    width = min(samples.size // 128, DROPOUT_SAMPLES)
    if width < _LEAST_WIDTH:
        return 0.0
    starts = _starts(samples, width)
    first, middle, last = samples[starts], samples[starts + 1], samples[starts + 2]
    rounding = 1e-12 * (np.abs(first) + np.abs(last))
    if not (np.abs(first - 2 * middle + last) <= rounding).any():
        return 0.0
    stretches = samples[starts[:, None] + np.arange(width)]
    is_filled = _are_straight(stretches)
    return float(is_filled.mean()) if is_filled.any() and _are_noisy(stretches[~is_filled]) else 0.0


def has_fine_noise(samples: Array) -> bool:
    """Tell whether the signal is noisy wherever it moves at all."""
    if samples.size < 2 * DROPOUT_SAMPLES:
        return False
    stretches = samples[_starts(samples, _LEAST_WIDTH)[:, None] + np.arange(_LEAST_WIDTH)]
    return _are_noisy(stretches[~_are_straight(stretches)])


def _starts(samples: Array, width: int) -> np.typing.NDArray[np.intp]:
    return (_PLACES * (samples.size - width)).astype(np.intp)


def _are_straight(stretches: Array) -> np.typing.NDArray[np.bool_]:
    bends = np.abs(np.diff(stretches, 2)).max(axis=1)
    return np.asarray(bends <= 1e-12 * np.abs(stretches).max(axis=1))


def _are_noisy(stretches: Array) -> bool:
    """A last digit that flickers is no fine noise, and nor is a programme of a few levels."""
    if not stretches.size:
        return False
    steps = np.sign(np.diff(stretches))
    turning = np.median((steps[:, 1:] * steps[:, :-1] < 0).mean(axis=1))
    return bool(turning > _LEAST_TURNING and np.unique(stretches).size >= _LEAST_LEVELS)
