"""A random record is one sample of its load, and a longer one would hold other cycles."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from weldlife.core.notices import MoreCycles, Notice
from weldlife.loading.doubts.records import WEEK_S
from weldlife.loading.kinds import timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import DiscreteRanges, Ranges, mixed, typical_cycles

_FAR_EXTRAPOLATED, _FEWEST_CYCLES, _MOST_GROWTH = 100, 10, 2.0
_SCATTER = 5.0
"""Over the root of the cycles: about two standard errors of a narrow-band record's damage."""
_LEAST_SHARE = 0.02


def doubts_of_sample(parts: Sequence[Part], *, is_harmless: bool) -> Iterator[Notice]:
    """`is_harmless` says that the ranges as they stand do no damage."""
    records = list(filter(_stands_for_more, parts))
    if not any(part.is_service_load for part in records):
        return
    ranges = mixed([part.ranges for part in records])
    once = mixed([part.ranges.scaled(1, 1 / part.plays.own) for part in records])
    cycles, measured = typical_cycles(ranges)[1], max(typical_cycles(once)[1], _FEWEST_CYCLES)
    share = _SCATTER / math.sqrt(measured)
    more: list[Ranges] = [ranges.scaled(1, share)]
    reading = f"{share:.0%} more cycles"
    is_largest = all(part.ranges.max_range_mpa <= ranges.max_range_mpa for part in parts)
    if is_harmless and is_largest and cycles > measured:
        # The largest range grows with the length, as that of Rayleigh's law does.
        growth = min(math.sqrt(math.log(cycles) / math.log(measured)), _MOST_GROWTH)
        more.append(DiscreteRanges(np.array([growth * ranges.max_range_mpa]), np.ones(1)))
        reading += f", and one range {growth - 1:.0%} above the largest,"
    elif (
        share < _LEAST_SHARE
        or sum(timed(p.place.loading).duration_s or 0 for p in records) >= WEEK_S
    ):
        return
    yield Notice(
        "rare-load",
        f"About {measured:.3g} measured cycles decide the life, and a longer record may hold more "
        "or larger ones. Measure for longer.",
        field=f"loading.{records[0].place.path}.duration_s",
        stricter=MoreCycles(reading, mixed(more)),
    )


def _stands_for_more(part: Part) -> bool:
    """A history alone, with its own repeats, is an event that has been counted."""
    history = timed(part.place.loading)
    is_event = history.repeats and not part.place.mixes
    return bool(
        part.count and history.duration_s and part.plays.own >= _FAR_EXTRAPOLATED and not is_event
    )
