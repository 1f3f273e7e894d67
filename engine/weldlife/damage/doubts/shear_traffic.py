"""The same vehicles cause a normal and a shear stress, but each has its own traffic."""

import functools
from collections.abc import Sequence

from weldlife.core.notices import Restated, Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.loading.doubts.restated import ranges_of_parts_with
from weldlife.loading.kinds import Traffic
from weldlife.loading.parts import Part

_SHEAR_SLOPE = 5


def notice_other_traffic(
    normal: Sequence[Part], shear: Sequence[Part], calculation: Worksheet
) -> None:
    """The same vehicles cause both stresses, in whatever order the parts list them."""
    factors, heaviest_kn, loads = _traffic_of(normal)
    own_factors, own_heaviest_kn, own_loads = _traffic_of(shear)
    heavier = _most_times(heaviest_kn, own_heaviest_kn)
    on_ranges = _most_times(factors, own_factors) * heavier
    more = max(_most_times(loads, own_loads), _most_times([sum(loads)], [sum(own_loads)]))
    on_cycles = max(more / heavier**_SHEAR_SLOPE, 1.0)
    if on_ranges * on_cycles > 1 + 1e-6:
        with calculation.inside("shear.loading"):
            calculation.notice(
                "shear-differs",
                "The shear stress has fewer or lighter vehicles, or a lower dynamic_factor, than "
                "the normal stress.",
                stricter=Stricter(
                    "the same traffic for both",
                    range_factor=on_ranges,
                    cycle_factor=min(on_cycles, 1e30),
                ),
            )


def notice_other_meetings(
    normal: Sequence[Part], shear: Sequence[Part], calculation: Worksheet
) -> None:
    """Vehicles that meet for one stress meet for the other."""
    given = [_meetings(part) for part in normal]
    changes = {
        (index, name): most
        for index, part in enumerate(shear)
        for name, own in _meetings(part).items()
        if (most := max((each.get(name, 0) for each in given), default=0)) > own
    }
    if changes and given != [_meetings(part) for part in shear]:
        with calculation.inside("shear.loading"):
            calculation.notice(
                "shear-differs",
                "The shear stress lacks the convoy_share, side_by_side_share or lane_order of the "
                "normal stress.",
                stricter=Restated(
                    "the vehicles meeting alike for both",
                    changes,
                    functools.partial(ranges_of_parts_with, shear),
                ),
            )


def _meetings(part: Part) -> dict[str, float]:
    traffic = part.loading
    if not isinstance(traffic, Traffic) or traffic.stream:
        return {}
    return {
        "convoy_share": traffic.convoy_share or 0.0,
        "side_by_side_share": traffic.side_by_side_share or 0.0,
        "takes_turns": traffic.lane_order == "alternating",
    }


def _traffic_of(parts: Sequence[Part]) -> tuple[list[float], list[float], list[float]]:
    """Return each part's dynamic factor, its heaviest vehicle, and its Σ n Q⁵ over the life."""
    weighed = [(p.once.weights_kn, p.plays.own) for p in parts if p.once and p.once.weights_kn]
    return (
        [p.loading.dynamic_factor or 1.0 for p in parts if isinstance(p.loading, Traffic)],
        [weights.max_range_mpa for weights, _ in weighed],
        [weights.moment(_SHEAR_SLOPE) * plays for weights, plays in weighed],
    )


def _most_times(given: Sequence[float], own: Sequence[float]) -> float:
    """Compare rank by rank, from the largest."""
    pairs = zip(sorted(given, reverse=True), sorted(own, reverse=True), strict=False)
    return max([1.0, *(one / other for one, other in pairs if other)])
