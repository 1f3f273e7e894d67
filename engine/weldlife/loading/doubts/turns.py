"""How the parts of a mix that take turns share its time."""

import collections
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from weldlife.core.notices import MoreCycles, Notice, OtherRanges
from weldlife.core.stopping import stoppably
from weldlife.loading.doubts.shares import are_weighted
from weldlife.loading.duration import Schedule, in_words
from weldlife.loading.kinds import Loading, Mix, Psd, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import Ranges, mixed
from weldlife.loading.time_index import SAME_DURATION
from weldlife.loading.units import DAY_S

_FEW_PASSES = 20


class Turn(NamedTuple):
    """One of a mix's own parts, with the loadings in it that are no mix."""

    loading: Loading
    parts: Sequence[Part]
    timed_s: float


def doubts_of_turns(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    for path, mix, turns in stoppably(mixes_in_turn(parts, schedule)):
        yield from _idle(path, mix, turns, schedule)
        if are_weighted(mix.parts):
            yield from _weighted_unevenly(path, turns, parts, schedule)
        elif schedule.life_years and len(turns) > 1:
            yield from _cut_short(path, turns, parts, passes_of(mix, turns[0].parts[0], schedule))


def passes_of(mix: Mix, first: Part, schedule: Schedule) -> float:
    """Return how often in all the mix is played, by the first loading in it."""
    alone = attrs.evolve(schedule, loading=mix, life_years=None)
    return alone.repeats * first.plays.own / alone.plays()[0].own


def _reweighted(parts: Sequence[Part], turns: Sequence[Turn], times: Sequence[float]) -> Ranges:
    """Return the ranges of all the parts, with each turn played so many times as often."""
    factors = {part: each for turn, each in zip(turns, times, strict=True) for part in turn.parts}
    kept = [part for part in parts if factors.get(part, 1.0)]
    return mixed([part.ranges.scaled(1, factors.get(part, 1.0)) for part in kept])


def mixes_in_turn(
    parts: Sequence[Part], schedule: Schedule
) -> Iterator[tuple[str, Mix, list[Turn]]]:
    """Go by paths, as one object may stand in several places."""
    found: dict[tuple[str, Mix], dict[int, list[Part]]] = {}
    for part in stoppably(parts):
        steps = part.place.path.split(".parts[")
        for depth, mix in enumerate(part.place.mixes, 1):
            if mix.timing != "concurrent":
                key = ".parts[".join(steps[:depth]), mix
                index = int(steps[depth].partition("]")[0])
                found.setdefault(key, collections.defaultdict(list))[index].append(part)
    for (path, mix), held in found.items():
        turns = [Turn(each, held[i], schedule.timed_s(each)) for i, each in enumerate(mix.parts)]
        yield path, mix, turns


def _idle(path: str, mix: Mix, turns: Sequence[Turn], schedule: Schedule) -> Iterator[Notice]:
    busy_s = sum(turn.timed_s for turn in turns)
    if not (mix.duration_s and 0 < busy_s < 0.95 * mix.duration_s):
        return
    typical = [turn for turn in turns if turn.timed_s]
    if not _are_states([turn.loading for turn in typical], mix.duration_s):
        typical = [turn for turn in typical if not timed(turn.loading).repeats]  # not the events
    times = (mix.duration_s - busy_s) / (sum(turn.timed_s for turn in typical) or busy_s)
    dated = dated_of([part for turn in typical for part in turn.parts], schedule, mix)
    stricter = None
    if typical:
        more = mixed([part.ranges for part in dated]).scaled(1, times)
        stricter = MoreCycles("the whole duration loaded like the parts", more)
    yield Notice(
        "idle-time",
        f"The parts of a mix take {in_words(busy_s)} of its {in_words(mix.duration_s)}, "
        "and the rest is taken as idle. If they are typical of it all, leave its "
        'duration_s out, or say "concurrent"; if they are events, give each its repeats, and '
        "the idle time as a spectrum with no cycles.",
        field=f"{path}.duration_s",
        stricter=stricter,
    )


def dated_of(parts: Sequence[Part], schedule: Schedule, mix: Mix | None = None) -> list[Part]:
    """Return the parts that have a duration, or lie in a mix that has one and is within `mix`."""

    def is_dated(part: Part) -> bool:
        mixes = part.place.mixes
        inner = mixes[mixes.index(mix) + 1 :] if mix else mixes
        return bool(schedule.pass_s(part.place.loading)) or any(each.duration_s for each in inner)

    return list(filter(is_dated, parts))


def _are_states(parts: Sequence[Loading], duration_s: float) -> bool:
    """Tell whether the repeats may be the probabilities or hours of states, as those of seas."""
    are_fractions = all((timed(part).repeats or 0.0) < 1 for part in parts)
    are_seas = all(isinstance(part, Psd) for part in parts)
    total = sum(timed(part).repeats or 0.0 for part in parts)
    are_times = any(
        math.isclose(total * unit_s, duration_s, rel_tol=0.03) for unit_s in (3600, DAY_S)
    )
    return (len(parts) > 1 and (are_fractions or are_seas or are_times)) or are_weighted(parts)


def _weighted_unevenly(
    path: str, turns: Sequence[Turn], parts: Sequence[Part], schedule: Schedule
) -> Iterator[Notice]:
    """A state's share of the time is its repeats times its duration, not its repeats alone."""
    passes_s = [schedule.pass_s(turn.loading) or 0.0 for turn in turns]
    if not 0 < SAME_DURATION * min(passes_s) < max(passes_s):
        return
    mean_s = sum(e.timed_s for e in turns) / sum(timed(e.loading).repeats or 0.0 for e in turns)
    ranges = _reweighted(parts, turns, [mean_s / pass_s for pass_s in passes_s])
    yield Notice(
        "counts-may-be-shares",
        "The repeats of a mix's parts add up as probabilities do, but the parts differ in "
        "duration, so a short one gets less than its share of the time. Give each as its repeats "
        "the number of times that it occurs, as in a year.",
        field=f"{path}.parts",
        stricter=OtherRanges("the repeats as shares of the time", ranges),
    )


def _cut_short(
    path: str, turns: Sequence[Turn], parts: Sequence[Part], passes: float
) -> Iterator[Notice]:
    """A life that ends within a pass holds its first parts in full, and not a share of each."""
    whole, share = divmod(passes, 1)
    if whole >= _FEW_PASSES or not 1e-6 < share < 1 - 1e-6 or not all(e.timed_s for e in turns):
        return
    left_s, times = share * sum(turn.timed_s for turn in turns), []
    for turn in turns:
        times.append((whole + min(max(left_s / turn.timed_s, 0.0), 1.0)) / passes)
        left_s -= turn.timed_s
    yield Notice(
        "life-ends-in-mix",
        f"The required life is {passes:.3g} passes of the mix, and each part is scaled alike. "
        "If they are phases in order, give those of the life; if they alternate, shorten them.",
        field=f"{path}.parts",
        stricter=OtherRanges("the first parts played in full", _reweighted(parts, turns, times)),
    )
