"""Finds each point's worst fixed plane. A principal stress that turns must never be counted."""

import math
from typing import NamedTuple

import numpy as np

from weldlife.columnar.rows import Rows
from weldlife.columnar.sums import LARGEST, MOMENT
from weldlife.core.fields import Array
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion
from weldlife.weld_line.case import factors_of
from weldlife.weld_line.line import Line

_COARSE_DEG = 20.0
_SAME_DEG = 0.5
_ROUNDING = 1e-9
_VALUES_TOGETHER = 1 << 22


class Planes(NamedTuple):
    """An entry for each point, on its worst plane unless the name says otherwise."""

    angle_deg: Array
    damage: Array
    utilisation: Array
    max_range_mpa: Array
    widest_deg: Array
    """The plane of the largest range, which is the first to pass a fatigue limit."""
    across_moment: Array
    across_range_mpa: Array


def worst_planes(
    line: Line, within_deg: float, criterion: Criterion, calculation: Worksheet
) -> Planes:
    """Count a coarse fan of planes, and then the plane at each of its peaks."""
    half = max(math.ceil(within_deg / _COARSE_DEG), 1) if within_deg else 0
    fan_deg = np.linspace(-within_deg, within_deg, 2 * half + 1)
    count, factors = len(line.normal_mpa), factors_of(line.case)
    width = len(factors) + (factors.shape[1] if line.case.loads is None else 0)
    step = max(_VALUES_TOGETHER // (width * fan_deg.size), 1)
    parts = [
        _of_points(
            line, np.arange(start, min(start + step, count)), fan_deg, criterion, calculation
        )
        for start in range(0, count, step)
    ]
    return Planes(*map(np.concatenate, zip(*parts, strict=True)))


def _of_points(
    line: Line, some: Rows, fan_deg: Array, criterion: Criterion, calculation: Worksheet
) -> Planes:
    points, angles_deg = np.repeat(some, fan_deg.size), np.tile(fan_deg, some.size)
    sums, damage, utilisations = line.judged(
        line.on_planes(points, angles_deg), criterion, calculation
    )
    across = sums[:, fan_deg.size // 2 :: fan_deg.size]
    sizes = sums[MOMENT] ** (1 / criterion.basic_curve.slope), sums[LARGEST]
    found = [_peaks(size.reshape(some.size, -1), fan_deg) for size in sizes]
    found += [_peaks(_root(damage, criterion).reshape(some.size, -1), fan_deg)]
    rows, peaks_deg = (np.concatenate(each) for each in zip(*found, strict=True))
    _, first = np.unique([rows, np.rint(peaks_deg / _SAME_DEG)], axis=1, return_index=True)
    range_mpa = sums[LARGEST]
    if first.size:
        more, more_deg = some[rows[first].astype(np.intp)], peaks_deg[first]
        sums, *judged = line.judged(line.on_planes(more, more_deg), criterion, calculation)
        points, angles_deg = np.append(points, more), np.append(angles_deg, more_deg)
        damage, utilisations = np.append(damage, judged[0]), np.append(utilisations, judged[1])
        range_mpa = np.append(range_mpa, sums[LARGEST])
    ends = np.searchsorted(np.sort(points), some, "right") - 1
    worst = np.lexsort((-np.abs(angles_deg), range_mpa, utilisations, points))[ends]
    widest = np.lexsort((-np.abs(angles_deg), range_mpa, points))[ends]
    return Planes(
        angles_deg[worst],
        damage[worst],
        utilisations[worst],
        range_mpa[worst],
        angles_deg[widest],
        across[MOMENT],
        across[LARGEST],
    )


def _root(damage: Array, criterion: Criterion) -> Array:
    return damage ** (1 / criterion.basic_curve.slope)


def _peaks(sizes: Array, fan_deg: Array) -> tuple[Array, Array]:
    """Return the row and the angle of each peak that lies between the planes of the fan.

    It is that of a + b cos(2θ − φ) through three planes, which is exact for proportional loads.
    """
    if fan_deg.size < 3:
        return np.empty(0), np.empty(0)
    padded = np.pad(sizes, ((0, 0), (1, 1)))
    rows, places = np.nonzero((sizes >= padded[:, :-2]) & (sizes >= padded[:, 2:]) & (sizes > 0))
    middle, step = np.clip(places, 1, fan_deg.size - 2), np.radians(fan_deg[1] - fan_deg[0])
    before, at, after = (sizes[rows, middle + offset] for offset in (-1, 0, 1))
    sine = (after - before) / np.sin(2 * step)
    cosine = (2 * at - before - after) / (1 - np.cos(2 * step))
    peak_deg = fan_deg[middle] + np.degrees(np.arctan2(sine, cosine)) / 2
    peak_deg = np.clip(peak_deg, fan_deg[middle - 1], fan_deg[middle + 1])
    is_new = np.radians(peak_deg - fan_deg[places]) ** 2 > _ROUNDING
    return rows[is_new].astype(np.float64), peak_deg[is_new]
