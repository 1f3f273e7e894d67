"""Straight lines that follow a curved law."""

import math

import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.damage.curve import Knee, SNCurve

_SHORTEST, _LONGEST = 500.0, 1e13
_TOLERANCE = 0.003
"""In range."""
_MOST_KNEES = 200


def lines_through(
    range_mpa: Array, lives: Array, limit_mpa: float | None, cutoff_mpa: float
) -> SNCurve:
    """Join as few of the points, which come by ascending range, as keep all close to the lines."""
    is_shown = (lives >= _SHORTEST) & (lives <= _LONGEST) & (range_mpa > 1.0015 * cutoff_mpa)
    if is_shown.sum() < 2:
        problem = f"has no span of ranges with lives from {_SHORTEST:g} to {_LONGEST:g} cycles"
        raise InputError("life", f"{problem}. Does it take MPa, and give cycles?")
    x, y = np.log(range_mpa[is_shown][::-1]), np.log(lives[is_shown][::-1])
    lines: list[tuple[float, float]] = []
    start, log_life = 0, y[0]
    while start < x.size - 1 and len(lines) <= _MOST_KNEES:
        drops, rises = x[start] - x[start + 1 :], y[start + 1 :] - log_life
        slopes = np.clip(rises / drops, 1, 45)
        misses = np.tril(np.abs(rises / slopes[:, None] - drops)).max(axis=1)
        end = int(np.flatnonzero(misses <= max(_TOLERANCE, misses[0]))[-1])
        if not lines or not math.isclose(lines[-1][1], slopes[end]):
            lines.append((math.exp(x[start]), float(slopes[end])))
        start, log_life = start + 1 + end, log_life + slopes[end] * drops[end]
    (top_mpa, slope), *knees = lines
    return SNCurve(
        top_mpa,
        math.exp(y[0]),
        slope,
        max(limit_mpa, cutoff_mpa) if limit_mpa else None,
        knees=[Knee(range_mpa=knee_mpa, slope=below) for knee_mpa, below in knees],
        cutoff_mpa=None if cutoff_mpa == limit_mpa else cutoff_mpa,
    )


def chord_of(curve: SNCurve) -> SNCurve:
    """Return the one line through the lives of 1e5 and 2e6 cycles, for equivalent ranges."""
    short_mpa, long_mpa = curve.range_mpa(1e5), curve.range_mpa(2e6)
    slope = math.log(20) / max(math.log(short_mpa / long_mpa), 1e-9)
    return SNCurve(long_mpa, 2e6, min(max(slope, 1), 45), curve.fatigue_limit_mpa)
