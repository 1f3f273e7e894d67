"""The same vehicles cause a normal and a shear stress, but each has its own traffic."""

import functools
from collections.abc import Sequence

from weldlife.core.notices import Restated, Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.loading.doubts.restated import ranges_of_parts_with
from weldlife.loading.kinds import Traffic
from weldlife.loading.parts import Part


def notice_other_traffic(
    normal: Sequence[Part], shear: Sequence[Part], calculation: Worksheet
) -> None:
    """The same vehicles cause both stresses, in whatever order the parts list them."""
    (factors, crossings), (own_factors, own_crossings) = map(_traffic_of, (normal, shear))
    on_ranges = _most_times(factors, own_factors)
    on_cycles = max(
        _most_times(crossings, own_crossings), _most_times([sum(crossings)], [sum(own_crossings)])
    )
    if on_ranges * on_cycles > 1 + 1e-9:
        with calculation.inside("shear.loading"):
            calculation.notice(
                "shear-differs",
                "The shear stress has fewer vehicles, or a lower dynamic_factor, than the "
                "normal stress.",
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


def _traffic_of(parts: Sequence[Part]) -> tuple[list[float], list[float]]:
    """Return the dynamic factors, and the crossings of each model in one pass."""
    traffic = [(p.loading, p.once) for p in parts if isinstance(p.loading, Traffic)]
    return [each.dynamic_factor or 1.0 for each, _ in traffic], [
        float(once.crossings[2].sum())
        for each, once in traffic
        if each.model and once and once.crossings
    ]


def _most_times(given: Sequence[float], own: Sequence[float]) -> float:
    """Compare rank by rank, from the largest."""
    pairs = zip(sorted(given, reverse=True), sorted(own, reverse=True), strict=False)
    return max([1.0, *(one / other for one, other in pairs if other)])
