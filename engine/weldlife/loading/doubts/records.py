"""What the histories of a loading leave out, and what in them is suspect."""

from collections.abc import Iterator, Sequence
from typing import cast

import attrs
import numpy as np

from weldlife.core.notices import MoreCycles, Notice, OtherRanges, WithoutSuspects
from weldlife.loading.counting.history import Count
from weldlife.loading.counting.screening import findings
from weldlife.loading.duration import Schedule, in_words
from weldlife.loading.kinds import History, Spectrum, Traffic
from weldlife.loading.parts import Part
from weldlife.loading.ranges import DiscreteRanges, mixed
from weldlife.loading.units import WEEK_S

_LOWER_SLOPE, _FEWEST_COUNTED = 5, 4


def doubts_of_records(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    """One notice for each kind of doubt, however many histories share it."""
    if records := [(part, part.count) for part in parts if part.count]:
        yield from _left_out(records)
        yield from _gaps(records, parts, schedule)
        yield from _stuck(records)
        yield from _faded(records)
        yield from _spikes(records, parts)
    yield from _open_residues(parts)
    yield from _short([part for part in parts if part.count or _is_stream(part)], schedule)


def _is_stream(part: Part) -> bool:
    return isinstance(part.loading, Traffic) and part.loading.stream is not None


Records = Sequence[tuple[Part, Count]]


def _history(part: Part) -> History:
    return cast(History, part.loading)


def _left_out(records: Records) -> Iterator[Notice]:
    if not (parts := [part for part, _ in records if part.left_out]):
        return
    stricter = MoreCycles(
        "the ranges that were left out counted",
        mixed([part.left_out for part in parts if part.left_out]),
    )
    if gated := [part for part in parts if part.removed_cycles]:
        gate_mpa = max(_history(part).gate_mpa for part in gated)
        message = findings.removed_by_gate(gate_mpa, sum(part.removed_cycles for part in gated))
        yield Notice("gate", message, field=f"{gated[0].place.path}.gate_mpa", stricter=stricter)
    part, count = max(records, key=lambda record: record[1].discarded_mpa)
    if count.discarded_mpa:
        message, field = (
            findings.discarded_residue(count.discarded_mpa),
            f"{part.place.path}.residue",
        )
        counted = attrs.evolve(stricter, reading="its cycles counted")
        # The gate's reading already holds these cycles.
        yield Notice("residue-discarded", message, field=field, stricter=None if gated else counted)


def _gaps(records: Records, parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    if not (broken := [(part, count) for part, count in records if count.missing]):
        return
    first = broken[0][0]
    missing, samples = sum(c.missing for _, c in broken), sum(c.samples for _, c in broken)
    field = f"{first.place.path}.gaps"
    yield Notice("gaps", findings.gaps(_history(first), missing, samples), field=field)
    filled = [(part.bridged or part.ranges).scaled(1, _filling(part, schedule)) for part in parts]
    if any(ranges is not part.ranges for ranges, part in zip(filled, parts, strict=True)):
        yield Notice(
            "gaps-unfilled",
            "What happened in the gaps adds no damage.",
            field=field,
            stricter=OtherRanges("the gaps bridged, and loaded as the rest,", mixed(filled)),
        )


def _filling(part: Part, schedule: Schedule) -> float:
    """A required life is filled with measured time, unless a mix states the time itself."""
    is_filled = schedule.life_years and not any(mix.duration_s for mix in part.place.mixes)
    return 1.0 if is_filled else 1 / part.measured_share


def _stuck(records: Records) -> Iterator[Notice]:
    stuck = [(part, share) for part, count in records if (share := count.screen.still_share())]
    if stuck:
        part, share = max(stuck, key=lambda each: each[1])
        more = [part.ranges.scaled(1, share / (1 - share)) for part, share in stuck]
        yield Notice(
            "stuck-gauge",
            findings.stuck(share),
            field=f"{part.place.path}.stress_mpa",
            stricter=MoreCycles("a stuck gauge's time loaded as the rest", mixed(more)),
        )


def _faded(records: Records) -> Iterator[Notice]:
    """A history with no duration is an event, which may well die away."""
    timed_records = [(part, count) for part, count in records if _history(part).duration_s]
    if faded := [(part, found) for part, each in timed_records if (found := each.screen.fading())]:
        part, weakest = min(faded, key=lambda each: each[1].share)
        more = [part.ranges.scaled(1, found.cycle_factor - 1) for part, found in faded]
        yield Notice(
            "gauge-fades",
            findings.faded(weakest.share),
            field=f"{part.place.path}.stress_mpa",
            stricter=MoreCycles(findings.UNFADED, mixed(more)),
        )


def _spikes(records: Records, parts: Sequence[Part]) -> Iterator[Notice]:
    if spiky := [(part, count) for part, count in records if part.without_spikes]:
        part, count = max(spiky, key=lambda record: record[0].ranges.max_range_mpa)
        others = f" So do samples of {len(spiky) - 1} more histories." * (len(spiky) > 1)
        cleaned = mixed([each.without_spikes or each.ranges for each in parts])
        yield Notice(
            "spike",
            findings.spikes(count.screen.spikes()) + others,
            field=f"{part.place.path}.stress_mpa",
            stricter=WithoutSuspects("no spike", cleaned),
        )


def _open_residues(parts: Sequence[Part]) -> Iterator[Notice]:
    """The half cycles of one pass close as it is repeated: each two make one of the larger."""
    more = []
    for part in parts:
        spectrum = part.loading
        if not isinstance(spectrum, Spectrum) or part.plays.own < 2 or spectrum.cycles.min() > 0.5:
            continue
        is_half = spectrum.cycles % 1 == 0.5
        if (spectrum.cycles % 0.5).any() or not spectrum.range_mpa[is_half].any():
            continue
        halves_mpa = -np.sort(-spectrum.range_mpa[is_half & (spectrum.range_mpa > 0)])
        if halves_mpa.size < 2 and spectrum.cycles.size < _FEWEST_COUNTED:  # a rate, typed in
            continue
        larger_mpa, smaller_mpa = np.pad(halves_mpa, (0, halves_mpa.size % 2)).reshape(-1, 2).T
        cycles = (1 - (smaller_mpa / larger_mpa) ** _LOWER_SLOPE) / 2 * part.plays.own
        more += [(part, DiscreteRanges.of(larger_mpa, cycles))] * bool(cycles.any())
    if more:
        yield Notice(
            "residue-open",
            "The spectrum has the half cycles of one pass, which close into larger cycles when it "
            "is repeated. Give the history itself, or count it with its repeats.",
            field=f"{more[0][0].place.path}.cycles",
            stricter=MoreCycles("the half cycles closed", mixed([each for _, each in more])),
        )


def _short(records: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    measured_s = sum(schedule.pass_s(part.place.loading) or 0.0 for part in records)
    # Records that act at one time cover it only once.
    measured_s = min(measured_s, schedule.pass_s(schedule.loading) or measured_s)
    years = schedule.years or 0.0
    if 0 < measured_s < WEEK_S and years >= 1:
        yield Notice(
            "short-record",
            f"A record of {in_words(measured_s)} stands for {years:.3g} years. One shorter than a "
            "week misses rare loads, which may decide the life.",
            field=f"{records[0].place.path}.duration_s",
        )
