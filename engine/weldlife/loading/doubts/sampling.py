"""A random record is one sample of its load, and a longer one would hold other cycles."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from weldlife.core.notices import MoreCycles, Notice, Severity
from weldlife.loading.kinds import Traffic
from weldlife.loading.parts import Part
from weldlife.loading.ranges import SAME_RANGE, DiscreteRanges, Ranges, mixed, typical_cycles
from weldlife.loading.units import WEEK_S

_FAR_EXTRAPOLATED, _FEWEST_CYCLES = 100, 10
_SCATTER = 5.0
"""Over the root of the cycles: about two standard errors of a narrow-band record's damage."""
_LEAST_SHARE, _MOST_SHARE = 0.02, 0.5
_LEAST_IN_A_MIX, _RARE_SHARE = 3, 0.005
HEAVIER = 1.5
"""The frequent lorries of EN 1991-2 have axles of up to about 1.5 times the equivalent ones."""


def doubts_of_sample(parts: Sequence[Part], *, is_harmless: bool) -> Iterator[Notice]:
    """`is_harmless` says that the ranges as they stand do no damage."""
    records = list(filter(_stands_for_more, parts))
    if not any(part.is_service_load for part in records):
        return
    ranges = mixed([part.ranges for part in records])
    once = mixed([part.ranges.scaled(1, 1 / part.plays.own) for part in records])
    cycles, measured = typical_cycles(ranges)[1], max(typical_cycles(once)[1], _FEWEST_CYCLES)
    share = min(_SCATTER / math.sqrt(measured), _MOST_SHARE)
    more: list[Ranges] = [ranges.scaled(1, share)]
    reading = f"{share:.0%} more cycles"
    is_largest = all(part.ranges.max_range_mpa <= ranges.max_range_mpa for part in parts)
    if is_harmless and is_largest and cycles > measured:
        # The largest range grows with the length, as that of Rayleigh's law does.
        growth = min(math.sqrt(math.log(cycles) / math.log(measured)), HEAVIER)
        more.append(DiscreteRanges(np.array([growth * ranges.max_range_mpa]), np.ones(1)))
        reading += f", and one range {growth - 1:.0%} above the largest,"
    elif share < _LEAST_SHARE or sum(p.loading.duration_s or 0 for p in records) >= WEEK_S:
        return
    yield Notice(
        "rare-load",
        f"About {measured:.3g} measured cycles decide the life, and a longer record may hold more "
        "or larger ones. Measure for longer.",
        severity=Severity.CRITICAL if len(more) > 1 else Severity.CAUTION,
        field=f"loading.{records[0].place.path}.duration_s",
        stricter=MoreCycles(reading, mixed(more)),
    )


def _stands_for_more(part: Part) -> bool:
    """A history alone, with its own repeats, is an event that has been counted."""
    history = part.loading
    is_event = history.repeats and not part.place.mixes
    return bool(
        part.count and history.duration_s and part.plays.own >= _FAR_EXTRAPOLATED and not is_event
    )


def doubts_of_typical_vehicles(parts: Sequence[Part]) -> Iterator[Notice]:
    """For ranges that do no damage. A mix of a few common lorries stands for heavier ones too."""
    part = max(parts, key=lambda each: each.ranges.max_range_mpa)
    traffic, largest_mpa = part.loading, part.ranges.max_range_mpa
    if not (isinstance(traffic, Traffic) and largest_mpa and part.once and part.once.crossings):
        return
    listed = max([len(traffic.vehicles), *(len(lane.vehicles) for lane in traffic.lanes)])
    heaviest = part.ranges.moment(0, largest_mpa * SAME_RANGE) / part.plays.own
    if listed >= _LEAST_IN_A_MIX and heaviest > _RARE_SHARE * part.once.crossings[2].sum():
        heavier = DiscreteRanges(np.array([HEAVIER * largest_mpa]), np.ones(1))
        yield Notice(
            "typical-loads",
            "No vehicle exceeds the fatigue limit, but the heaviest is a common one, as in a mix "
            "of equivalent lorries. List the heaviest that may come, with its few crossings.",
            field=f"loading.{part.place.path}.vehicles",
            stricter=MoreCycles(f"one vehicle of {HEAVIER:g} times that weight", heavier),
        )
