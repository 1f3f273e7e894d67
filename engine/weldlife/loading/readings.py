"""What stricter readings know of a loading, and what they do to its ranges."""

from collections.abc import Sequence
from typing import Any

import attrs

from weldlife.core.errors import InputError
from weldlife.core.notices import MoreCycles, OtherRanges, Raised, Restated
from weldlife.core.readings import changes_of, changes_ranges, factors, stricter_of
from weldlife.loading.ranges import SAME_RANGE, MixedRanges, Ranges, typical_cycles


@attrs.frozen(kw_only=True)
class LoadingFacts:
    """What a Stricter's function may ask of the loading."""

    max_range_mpa: float
    """As it occurs: with any stress concentration factor, and before any mean-stress correction."""
    has_one_range: bool
    """One distinct range, and no gate has removed others."""
    is_varied: bool
    """It has several ranges, which are not just the scatter and the noise of a test rig."""
    is_hot_spot: bool = False
    stress_ratio: float | None = None
    """That of the extremes or of the damaging cycles, in the part where it is highest. Minus
    infinity with no tension; None if the loading gives ranges alone."""
    is_service_load: bool = False
    """It holds more than a code's own design vehicle, such as a stream or a PSD."""
    cycles_per_crossing: float | None = None
    """Those of a traffic model's vehicle, as cycles of its largest range on a slope of 3."""
    has_moving_mean: bool = False
    """The standard deviation of its mean stress exceeds half of its typical range."""


def ranges_under(ranges: Ranges, readings: Sequence[Raised]) -> Ranges:
    """Return the ranges as these readings would have them."""
    for path in changes_of(readings):
        if not {"loading", "mean_stress"}.isdisjoint(path.split(".")):
            raise InputError(path, "would change the cycles, which are not counted again")
    if not any(map(changes_ranges, stricter_of(readings))):
        return ranges
    others = [each.ranges for each in stricter_of(readings) if isinstance(each, OtherRanges)]
    if restated := [each for each in stricter_of(readings) if isinstance(each, Restated)]:
        changes: dict[object, Any] = {}
        for key, value in (change for each in restated for change in each.changes.items()):
            is_second = key in changes and isinstance(value, float)
            changes[key] = max(changes[key], value) if is_second else value
        others.append(restated[0].ranges_with(changes))
    ranges = _all_of(others, ranges) if others else ranges
    if more := [each.ranges for each in stricter_of(readings) if isinstance(each, MoreCycles)]:
        ranges = MixedRanges([ranges, *more])
    return ranges.scaled(*factors(readings))


def _all_of(others: Sequence[Ranges], own: Ranges) -> Ranges:
    """Each replaces the `own` ranges. All but the strictest act as they do on a typical one."""
    if len(others) == 1:
        return others[0]
    *rest, ranges = sorted(others, key=lambda each: each.moment(3))
    own_cubes = own.moment(3)
    for each in rest:
        if own_cubes and (gain := each.moment(3) / own_cubes) >= SAME_RANGE:
            rise = max(typical_cycles(each)[0] / typical_cycles(own)[0], 1.0)
            ranges = ranges.scaled(rise, gain / rise**3)
    return ranges
