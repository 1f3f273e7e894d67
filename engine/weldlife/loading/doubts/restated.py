"""The doubts of traffic and PSDs, each raised once for all the parts that share it."""

import collections
import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from weldlife.core.notices import MoreCycles, Notice, Restated, joined_path
from weldlife.loading.doubts.overlap import are_successive, together
from weldlife.loading.duration import Schedule
from weldlife.loading.kinds import Psd
from weldlife.loading.parts import Part
from weldlife.loading.psd.reduce import moments_of
from weldlife.loading.ranges import DiscreteRanges, Ranges, mixed
from weldlife.loading.traffic.doubts import USUAL_MEETING_SHARE
from weldlife.loading.traffic.swings import Swings, paired

Changes = Mapping[Any, Any]
"""By a part's index and the name of what is changed in it."""
_MOST_PSDS = 16


def doubts_of_passes(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    ranges_with = functools.partial(ranges_of_parts_with, parts)
    firsts: dict[tuple[str, bool], Notice] = {}
    changes: dict[str, dict[Any, Any]] = collections.defaultdict(dict)
    for index, part in enumerate(parts):
        for notice in part.once.doubts if part.once else ():
            placed = attrs.evolve(notice, field=joined_path(part.place.path, notice.field))
            firsts.setdefault((notice.code, isinstance(notice.stricter, Restated)), placed)
            if isinstance(notice.stricter, Restated):
                for name, value in notice.stricter.changes.items():
                    known = changes[notice.code].get((index, name), value)
                    changes[notice.code][index, name] = max(known, value)
    for notice in firsts.values():
        if isinstance(notice.stricter, Restated):
            stricter = Restated(notice.stricter.reading, changes[notice.code], ranges_with)
            notice = attrs.evolve(notice, stricter=stricter)
        yield notice
    if summed := _summed_psds(parts, schedule):
        yield Notice(
            "psds-add",
            "PSDs that act at one time are counted apart, but their densities add. Give their sum "
            'as one PSD, or timing "successive".',
            field="mix.timing",
            stricter=Restated("the PSDs added up", summed, ranges_with),
        )
    yield from _meeting_traffic(parts)


def ranges_of_parts_with(parts: Sequence[Part], changes: Changes) -> Ranges:
    own: dict[int, dict[str, Any]] = collections.defaultdict(dict)
    for (index, name), value in changes.items():
        own[index][name] = value
    return mixed(
        [
            part.once.ranges_with(own[index]).scaled(1, part.plays.own)
            if part.once and index in own
            else part.ranges
            for index, part in enumerate(parts)
        ]
    )


def _summed_psds(parts: Sequence[Part], schedule: Schedule) -> Changes:
    """Each PSD takes on the others that act with it, and its share of their sum's cycles."""
    psds = {i: p.loading for i, p in enumerate(parts) if isinstance(p.loading, Psd)}
    changes: dict[Any, Any] = {}
    concurrent = attrs.evolve(schedule, unsaid_timing="concurrent").plays() if psds else []
    for group in together(parts, list(psds)):
        moments = {index: moments_of(psds[index]) for index in group}
        # Of PSDs that follow each other within a concurrent part, the strongest stands for all.
        strongest = sorted(group, key=lambda index: -moments[index][0, 0])[:_MOST_PSDS]
        for index in group:
            acting = [index]
            for other in strongest:
                if other != index and not any(
                    are_successive(parts[other], parts[i]) for i in acting
                ):
                    acting.append(other)
            total = np.sum([moments[each] for each in acting], axis=0)
            if len(acting) > 1 and total[0, 0]:
                longer = concurrent[index].own / parts[index].plays.own
                changes[index, "moments"] = total
                changes[index, "cycle_factor"] = longer * moments[index][0, 0] / total[0, 0]
    return changes


def _meeting_traffic(parts: Sequence[Part]) -> Iterator[Notice]:
    swings = {
        index: Swings(*part.once.crossings).times(part.plays.own)
        for index, part in enumerate(parts)
        if part.once and part.once.crossings and part.ranges.total_cycles
    }
    more = []
    for group in together(parts, list(swings)):
        first, *others = sorted(group, key=lambda index: -swings[index].cubes)
        for other in others:
            if not are_successive(parts[first], parts[other]):
                pair = swings[first], swings[other]
                senses = [(each.low_mpa + each.high_mpa) @ each.cycles for each in pair]
                # Lanes of opposite sense need only take turns for their ranges to add.
                # The same vehicles on a long and a short line may be a global and a local effect.
                are_alike = np.array_equal(pair[0].cycles, pair[1].cycles)
                are_alike &= _extent(parts[first]) != _extent(parts[other])
                share = 1.0 if are_alike or senses[0] * senses[1] < 0 else USUAL_MEETING_SHARE
                met = paired(*pair, share * min(each.total for each in pair))
                more.append(DiscreteRanges.of(met.range_mpa, met.cycles))
    if more:
        yield Notice(
            "lanes-coincide",
            "Traffic loadings that act at one time are counted apart. Give them as the lanes of "
            "one, with side_by_side_share.",
            field="mix.parts",
            stricter=MoreCycles("the traffic loadings' vehicles meeting", mixed(more)),
        )


def _extent(part: Part) -> object:
    return part.once and part.once.probe and part.once.probe.extent
