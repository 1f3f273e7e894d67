"""The exact stress of one vehicle as it crosses a line."""

import numpy as np

from weldlife.core.fields import Array
from weldlife.core.stopping import stoppably
from weldlife.loading.counting.counter import closed_count
from weldlife.loading.traffic.line import SAME_PLACE_M, Line
from weldlife.loading.vehicles import Vehicle

ROUNDING = 1e-9
"""A cycle below this share of the largest is the rounding of a level stretch."""


def offsets_m(vehicle: Vehicle) -> Array:
    """Return how far each axle is behind the first."""
    return np.append(0.0, () if vehicle.spacing_m is None else vehicle.spacing_m.cumsum())


def passage_of(vehicle: Vehicle, line: Line) -> Line:
    """Return the stress in MPa against the front axle's position, at every change of slope."""
    behind_m = offsets_m(vehicle)
    front_m = _distinct(line.position_m[:, None] + behind_m)
    stress_mpa = np.zeros((front_m.size, 2))
    for load_kn, offset_m in stoppably(zip(vehicle.axle_kn, behind_m, strict=True)):
        stress_mpa += load_kn * line.before_and_after(front_m - offset_m)
    # Where the line does not jump, its two values differ by rounding alone.
    is_jump = abs(stress_mpa[:, 1] - stress_mpa[:, 0]) > ROUNDING * abs(stress_mpa).max()
    stress_mpa[-1, 0] *= is_jump[-1]
    kept = np.column_stack([np.full(front_m.size, True), is_jump]).ravel()
    return Line(front_m.repeat(2)[kept], stress_mpa.ravel()[kept])


def _distinct(places_m: Array) -> Array:
    ordered_m = np.sort(places_m, axis=None)
    distinct_m: Array = ordered_m[np.append(True, np.diff(ordered_m) > SAME_PLACE_M / 2)]
    return distinct_m


def closed_cycles(passage: Line) -> tuple[Array, Array]:
    """Return the lowest and the highest stress of each cycle, the largest cycle first."""
    cycles = closed_count(passage.stress_mpa_per_kn)
    order = np.argsort(-cycles.range_mpa)
    order = order[cycles.range_mpa[order] > ROUNDING * cycles.range_mpa.max(initial=0)]
    half_mpa, mean_mpa = cycles.range_mpa[order] / 2, cycles.mean_mpa[order]
    return mean_mpa - half_mpa, mean_mpa + half_mpa


def extremes_of_two(first: Line, second: Line, nearest_m: tuple[float, float]) -> Array:
    """Return the least and the greatest stress of two vehicles, each placed where it is worst.

    `nearest_m` is how near the second's front may be to the first's: behind it, and ahead.
    """
    behind = _with_one_behind(first, second, nearest_m[0])
    ahead = _with_one_behind(first.mirrored(), second.mirrored(), nearest_m[1])
    return np.array([min(behind[0], ahead[0]), max(behind[1], ahead[1])])


def _with_one_behind(first: Line, second: Line, nearest_m: float) -> tuple[float, float]:
    front_m = _distinct(np.append(first.position_m, second.position_m + nearest_m))
    own_mpa = first.before_and_after(front_m).ravel()
    other_mpa = second.before_and_after(front_m - nearest_m).ravel()
    low_mpa = (own_mpa + np.minimum.accumulate(other_mpa)).min()
    return float(low_mpa), float((own_mpa + np.maximum.accumulate(other_mpa)).max())
