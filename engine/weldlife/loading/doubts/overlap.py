"""Parts of a mix that act at one time, whose stresses add though each is counted by itself."""

import collections
import functools
from collections.abc import Callable, Iterator, Sequence

import attrs
import numpy as np

from weldlife.core.fields import Array
from weldlife.core.notices import MoreCycles, Notice, OtherRanges, Severity
from weldlife.core.stopping import stoppably
from weldlife.loading.duration import Plays, Schedule, has_open_timing
from weldlife.loading.kinds import History, Mix, Psd, Spectrum, Weibull
from weldlife.loading.parts import Part, Place
from weldlife.loading.ranges import DiscreteRanges, Ranges, mixed, typical_cycles

_MOST_CARRIERS = 16
_MOST_UNSAID_HISTORIES = 4
"""More than these, with no timing, are the days of a record, unless they move together."""
_TOGETHER_FROM = 1.5
"""The variance of their sum over the sum of their variances, which is 1 if they are unrelated."""
_SAMPLES_COMPARED = 1 << 16
MUCH_FASTER = 30.0
_LOWER_SLOPE = 5
_CEASELESS_HZ = 0.08
"""Waves come faster than this, and the lorries of the busiest lane slower."""


def _may_be_concurrent(mix: Mix) -> bool:
    return len(mix.parts) > 1 and (mix.timing == "concurrent" or has_open_timing(mix))


def _may_be_lanes(mix: Mix) -> bool:
    return _may_be_concurrent(mix) and bool(mix.timing or len(mix.parts) <= _MOST_UNSAID_HISTORIES)


def may_be_in_phase(place: Place) -> bool:
    """Tell whether a history's samples may be wanted, to add them to its neighbours'."""
    return bool(place.mixes) and _may_be_concurrent(place.mixes[-1])


def together(parts: Sequence[Part], chosen: Sequence[int]) -> Iterator[list[int]]:
    """Group the chosen parts by the outermost mix in which they may act at one time."""
    groups: dict[int, list[int]] = collections.defaultdict(list)
    for index in chosen:
        if mix := next(filter(_may_be_concurrent, parts[index].place.mixes), None):
            groups[id(mix)].append(index)
    return (group for group in groups.values() if len(group) > 1)


def _branching_mix(first: Part, second: Part) -> Mix:
    """Paths tell where two parts branch, as one object may stand in several places."""
    steps = zip(*(part.place.path.split(".parts[")[1:] for part in (first, second)), strict=False)
    return first.place.mixes[next(depth for depth, (a, b) in enumerate(steps) if a != b)]


def are_successive(first: Part, second: Part) -> bool:
    return not _may_be_concurrent(_branching_mix(first, second))


def doubts_of_overlap(
    parts: Sequence[Part], schedule: Schedule, counted: Callable[[History, Plays], Ranges]
) -> Iterator[Notice]:
    """`counted` reduces a history as the case's own were."""
    loaded = [index for index, part in enumerate(parts) if part.ranges.max_range_mpa]
    groups = list(together(parts, loaded))
    summed = _on_one_clock(parts, groups)
    if summed:
        plays = attrs.evolve(schedule, unsaid_timing="concurrent").plays()
        sums = [counted(_sum_of([parts[i] for i in each]), plays[each[0]]) for each in summed]
        taken = {index for each in summed for index in each}
        rest = [part.ranges for index, part in enumerate(parts) if index not in taken]
        yield Notice(
            "parts-in-phase",
            "Histories that may act at one time are not added sample by sample. If they are "
            'stresses at one place, give their sum as one history; if not, timing "successive".',
            field="mix.timing",
            stricter=OtherRanges("the histories added up", mixed([*sums, *rest])),
        )
    elif banded := _in_the_same_bands(parts, groups):
        yield Notice(
            "parts-in-phase",
            "Spectra that may act at one time have the same cycles in each band, as the stresses "
            "of one load have. Add their ranges; or list all bands in one spectrum.",
            field="mix.timing",
            stricter=MoreCycles("the spectra's ranges added, band by band,", mixed(banded)),
        )
    clock_of = {index: each[0] for each in summed for index in each}
    cannot_miss = functools.partial(_cannot_miss, schedule=schedule)
    if more := [each for group in groups for each in _riding(parts, group, clock_of, cannot_miss)]:
        yield Notice(
            "parts-coincide",
            "Loadings that may act at one time are counted apart, but their stresses add. Give "
            'their sum as one loading. If they never act together, say timing "successive".',
            field="mix.timing",
            stricter=MoreCycles("the cycles of one loading riding on another's", mixed(more)),
        )
    elif more := [each for group in groups for each in _riding(parts, group, clock_of, _may_last)]:
        yield Notice(
            "parts-coincide",
            "Concurrent spectra are taken as brief events that seldom meet, as lorries are. If "
            "both stresses vary all the time, give their sum as one loading.",
            severity=Severity.CAUTION,
            field="mix.timing",
            stricter=MoreCycles("each of the fewer cycles meeting another", mixed(more)),
        )


def _on_one_clock(parts: Sequence[Part], groups: Sequence[Sequence[int]]) -> list[list[int]]:
    """Find the histories that stand side by side in one mix, with the same samples in time."""
    alike: dict[object, list[int]] = collections.defaultdict(list)
    for index in (index for group in groups for index in group):
        history, count = parts[index].loading, parts[index].count
        if count and count.samples_mpa is not None and not count.missing:
            mix_path = parts[index].place.path.rpartition(".parts[")[0]
            alike[mix_path, count.samples, history.duration_s, history.repeats].append(index)
    return [
        each
        for each in alike.values()
        if len(each) > 1
        and (_may_be_lanes(parts[each[0]].place.mixes[-1]) or _move_together(parts, each))
    ]


def _in_the_same_bands(parts: Sequence[Part], groups: Sequence[Sequence[int]]) -> list[Ranges]:
    """Return what adding them would add, on any usual slope."""
    alike: dict[object, list[list[tuple[Part, Spectrum]]]] = collections.defaultdict(list)
    for number, group in enumerate(groups):
        for part in (parts[index] for index in group):
            if not isinstance(spectrum := part.loading, Spectrum):
                continue
            sets = alike[number, spectrum.cycles.tobytes(), spectrum.duration_s, spectrum.repeats]
            for same in (*sets[:_MOST_CARRIERS], *sets[-1:]):
                mix = _branching_mix(same[-1][0], part)
                if _may_be_lanes(mix) and (spectrum.cycles.size > 1 or mix.timing):
                    same.append((part, spectrum))
                    break
            else:
                sets.append([(part, spectrum)])
    found = (same for sets in alike.values() for same in sets if len(same) > 1)
    return [ranges for same in found for ranges in _in_layers(same)]


def _in_layers(same: Sequence[tuple[Part, Spectrum]]) -> Iterator[Ranges]:
    """A part that plays for some of the time adds to the others for that time."""
    ranges_mpa = np.array([spectrum.range_mpa for _, spectrum in same])
    plays, below = np.array([part.plays.own for part, _ in same]), 0.0
    for level in np.unique(plays).tolist():
        yield _merged(ranges_mpa[plays >= level], same[0][1].cycles * (level - below))
        below = level


def _merged(ranges_mpa: Array, cycles: Array) -> Ranges:
    """Take a row of ranges for each part. The cycles that merge are counted already."""
    sums_mpa = ranges_mpa.sum(axis=0)
    shares = ranges_mpa / np.where(sums_mpa, sums_mpa, 1.0)
    return DiscreteRanges.of(
        sums_mpa, cycles * np.maximum(1 - (shares**_LOWER_SLOPE).sum(axis=0), 0)
    )


def _samples_of(part: Part) -> Array:
    assert part.count is not None
    assert part.count.samples_mpa is not None
    return part.count.samples_mpa


def _move_together(parts: Sequence[Part], chosen: Sequence[int]) -> bool:
    step = _samples_of(parts[chosen[0]]).size // _SAMPLES_COMPARED + 1
    thinned = np.array([_samples_of(parts[index])[::step] for index in chosen])
    return bool(thinned.sum(axis=0).var() > _TOGETHER_FROM * thinned.var(axis=1).sum())


def _sum_of(parts: Sequence[Part]) -> History:
    first, total_mpa = parts[0].loading, np.zeros(1)
    assert isinstance(first, History)
    for part in parts:
        total_mpa = total_mpa + _samples_of(part)
    return attrs.evolve(first, stress_mpa=total_mpa, notices=())


def _riding(
    parts: Sequence[Part],
    group: Sequence[int],
    clock_of: dict[int, int],
    meets: Callable[[Part, Part, float], bool],
) -> Iterator[Ranges]:
    """Each part rides on the strongest of those that it `meets`."""
    typical = {index: typical_cycles(parts[index].ranges) for index in stoppably(group)}
    strongest = sorted(group, key=lambda index: -typical[index][0])
    busiest = sorted(group, key=lambda index: -typical[index][1])
    psds = [index for index in strongest if isinstance(parts[index].loading, Psd)]
    tried = {each for ranked in (strongest, busiest, psds) for each in ranked[:_MOST_CARRIERS]}
    carriers, paired = [index for index in strongest if index in tried], set()
    for index in stoppably(group):
        for other in carriers:
            if clock_of.get(index, index) == clock_of.get(other, other) or (other, index) in paired:
                continue
            faster_by = typical[other][1] / typical[index][1]
            if meets(parts[index], parts[other], faster_by):
                paired.add((index, other))
                ranges_mpa, cycles = np.transpose([typical[index], typical[other]])
                yield _merged(ranges_mpa[:, None], cycles.min(keepdims=True))
                break


def _cannot_miss(part: Part, other: Part, other_is_faster_by: float, schedule: Schedule) -> bool:
    """A PSD acts all the time, and a slow cycle holds many fast ones. PSDs add elsewhere."""
    if isinstance(part.loading, Psd) or are_successive(part, other):
        return False
    if isinstance(other.loading, Psd):
        return True
    if (
        other_is_faster_by >= 1
        and _may_be_lanes(_branching_mix(part, other))
        and _never_rests(other, schedule)
    ):
        return True
    if part.count and other.count:
        # Histories that cannot be added here may still be in phase.
        return _may_be_lanes(_branching_mix(part, other)) or other_is_faster_by >= MUCH_FASTER
    are_traffic = part.once and other.once  # whose meeting is a doubt of its own
    return not are_traffic and other_is_faster_by >= MUCH_FASTER


def _may_last(part: Part, other: Part, other_is_faster_by: float) -> bool:
    """Nothing in a spectrum tells how long its cycles take."""
    are_spectra = isinstance(part.loading, Spectrum) and isinstance(other.loading, Spectrum)
    is_said = are_spectra and _branching_mix(part, other).timing == "concurrent"
    return is_said and other_is_faster_by > 1


def _never_rests(part: Part, schedule: Schedule) -> bool:
    if isinstance(part.loading, Weibull):
        return True
    pass_s, cycles = schedule.pass_s(part.place.loading), part.ranges.total_cycles / part.plays.own
    return bool(pass_s and not (part.once or part.count) and cycles >= _CEASELESS_HZ * pass_s)
