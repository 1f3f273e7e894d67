"""How the parts of a mix may bear on each other, though each is counted by itself."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from weldlife.core.fields import Array
from weldlife.core.notices import MoreCycles, Notice, Stricter
from weldlife.loading.counting.counter import closed_count
from weldlife.loading.duration import Schedule, has_open_timing
from weldlife.loading.parts import Part
from weldlife.loading.ranges import SAME_RANGE, DiscreteRanges, Ranges, mixed
from weldlife.loading.units import SECONDS_PER_YEAR

_QUIET_MPA = 1.0
_QUIET_SHARE = 0.05
_MOST_LANES = 4
_STEEPEST_SLOPE = 9
_MOST_JOINED_POINTS = 1000


def doubts_of_mix(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    if len(parts) > 1:
        yield from _untimed_lanes(parts, schedule)
        yield from _unsaid_timing(parts, schedule)
        yield from _joined(parts)
        yield from _coinciding(parts)
        yield from _quiet(parts, schedule)


def _unsaid_timing(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    other = attrs.evolve(schedule, unsaid_timing="concurrent")
    more = [ranges for _, ranges in _added(parts, other)]
    passes_s = [each.pass_s(each.loading) or 1.0 for each in (schedule, other)]
    shorter = passes_s[0] / passes_s[1]
    if not more and shorter <= 1:
        return
    message = (
        "The mix has no timing, so its parts are taken as successive, and their durations add."
    )
    if schedule.life_years is None and shorter > 1:
        message += f" If they are concurrent, a life in years is about {shorter:.3g} times shorter."
    yield Notice(
        "mix-timing",
        message,
        field=_first_unsaid(parts),
        stricter=MoreCycles('timing "concurrent"', mixed(more)) if more else None,
    )


def _first_unsaid(parts: Sequence[Part]) -> str:
    for part in parts:
        steps = part.place.path.split(".parts[")
        for depth, mix in enumerate(part.place.mixes, 1):
            if has_open_timing(mix) and len(mix.parts) > 1:
                return ".parts[".join(steps[:depth]) + ".timing"
    return "mix.timing"


def _may_be_concurrent(part: Part) -> bool:
    return any(mix.timing != "successive" and len(mix.parts) > 1 for mix in part.place.mixes)


def _untimed_lanes(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    other = attrs.evolve(schedule, untimed_as_shortest=True)
    if more := _added(parts, other):
        yield Notice(
            "unequal-lives",
            "A concurrent part has no duration_s, so it is taken to cover the whole span, while "
            "others are repeated to fill it.",
            field=f"{more[0][0].place.path}.duration_s",
            stricter=MoreCycles(
                "the untimed part repeated like the others", mixed([ranges for _, ranges in more])
            ),
        )


def _added(parts: Sequence[Part], other: Schedule) -> list[tuple[Part, Ranges]]:
    """Return the parts that another schedule plays more often, with the ranges that this adds."""
    return [
        (part, part.ranges.scaled(1, extra))
        for part, plays in zip(parts, other.plays(), strict=True)
        if (extra := plays.own / part.plays.own - 1) > 1e-12
    ]


def _is_concurrent(part: Part) -> bool:
    return any(mix.timing == "concurrent" and len(mix.parts) > 1 for mix in part.place.mixes)


def _joined(parts: Sequence[Part]) -> Iterator[Notice]:
    """Successive parts on one zero also form cycles from one to another."""
    records = [part for part in parts if part.extremes_mpa and not _is_concurrent(part)]
    if len(records) < 2:
        return
    residues = [_outline(part) for part in records]
    together = closed_count(np.concatenate(residues))
    order = np.argsort(-together.range_mpa)
    together_mpa = together.range_mpa[order]
    apart_mpa = -np.sort(-np.concatenate([closed_count(each).range_mpa for each in residues]))
    apart_mpa = np.append(apart_mpa, np.zeros(order.size))[: order.size]
    # Rank by rank, the share of each joined cycle that is not counted yet, on any usual slope.
    shares = 1 - np.minimum(apart_mpa / (together_mpa * SAME_RANGE), 1) ** _STEEPEST_SLOPE
    if shares.any():
        # Parts that are played equally often may take turns, as strokes to and fro do.
        take_turns = len({part.plays for part in records}) == 1
        of_mix = [part.plays.own if take_turns else part.plays.of_mix for part in records]
        plays = np.repeat(of_mix, [residue.size for residue in residues])
        cycles = plays[[together.start_sample, together.end_sample]].min(axis=0)[order] * shares
        yield Notice(
            "cycles-across-parts",
            "Each part of the mix is counted by itself, which misses the cycles from one to "
            f"another, of up to {together_mpa[shares > 0][0]:.4g} MPa. If they follow each other "
            "on one zero, make them one history: by `check --join`, or the column join in a table.",
            field="mix.parts",
            stricter=MoreCycles(
                "the cycles between the parts added", DiscreteRanges.of(together_mpa, cycles)
            ),
        )


def _outline(part: Part) -> Array:
    count = part.count
    if count is None or count.missing or count.residue_mpa.size > _MOST_JOINED_POINTS:
        return np.array(part.extremes_mpa)
    return count.residue_mpa


def _coinciding(parts: Sequence[Part]) -> Iterator[Notice]:
    together = [part for part in parts if _may_be_concurrent(part) and part.ranges.max_range_mpa]
    if len(together) < 2:
        return
    together.sort(key=lambda part: -part.ranges.max_range_mpa)
    first, second = together[:2]
    is_said = _is_concurrent(first) and _is_concurrent(second)
    sum_mpa = sum(part.ranges.max_range_mpa for part in together[: _MOST_LANES if is_said else 2])
    yield Notice(
        "parts-coincide",
        "The parts of the mix are counted apart, as if their stresses never met.",
        field="mix.timing",
        stricter=MoreCycles(
            f"the largest ranges meeting once, at {sum_mpa:.4g} MPa,",
            DiscreteRanges(np.array([sum_mpa]), np.ones(1)),
        ),
    )


def _quiet(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    """A record of noise alone takes its share of the life, and does no damage in it."""
    if schedule.life_years is None:
        return
    # One that is weighted by repeats of its own is meant as a calm state.
    quiet_mpa = max(_QUIET_MPA, _QUIET_SHARE * max(part.ranges.max_range_mpa for part in parts))
    quiet = [
        part
        for part in parts
        if part.count
        and not _is_concurrent(part)
        and part.count.screen.high_mpa - part.count.screen.low_mpa
        < (_QUIET_MPA if part.loading.repeats else quiet_mpa)
    ]
    quiet_s = sum((schedule.pass_s(part.place.loading) or 0.0) * part.plays.own for part in quiet)
    share = quiet_s / (schedule.life_years * SECONDS_PER_YEAR)
    if 0 < share < 1 - 1e-9:
        yield Notice(
            "quiet-part",
            f"Histories that span under {quiet_mpa:.3g} MPa take {share:.0%} of the life: was the "
            "gauge off? Give idle time as a spectrum with no cycles.",
            field=quiet[0].place.path,
            stricter=Stricter(
                "the quiet histories' time loaded as the rest", cycle_factor=1 / (1 - share)
            ),
        )
