"""How the parts of a mix that take turns share its time."""

import collections
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from weldlife.core.notices import MoreCycles, Notice, Stricter
from weldlife.core.stopping import stoppably
from weldlife.loading.doubts.shares import are_weighted
from weldlife.loading.duration import Schedule, in_words
from weldlife.loading.kinds import Loading, Mix, Psd, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import Ranges, mixed
from weldlife.loading.time_index import SAME_DURATION

_FEW_PASSES = 20
_MOST_PHASES = 16
IN_ORDER = "the parts in their order"


class _Turn(NamedTuple):
    """One of a mix's own parts, with the loadings in it that are no mix."""

    loading: Loading
    parts: Sequence[Part]
    timed_s: float

    def more(self, times: float) -> Ranges:
        return mixed([part.ranges for part in self.parts]).scaled(1, max(times - 1, 0.0))


def doubts_of_turns(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    for path, mix, turns in stoppably(_mixes(parts, schedule)):
        yield from _idle(path, mix, turns, schedule)
        yield from _weighted_unevenly(path, mix, turns, schedule)
        if path == "mix" and schedule.life_years and not are_weighted(mix.parts):
            yield from _cut_short(turns, schedule.repeats)


def _mixes(parts: Sequence[Part], schedule: Schedule) -> Iterator[tuple[str, Mix, list[_Turn]]]:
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
        turns = [_Turn(each, held[i], schedule.timed_s(each)) for i, each in enumerate(mix.parts)]
        yield path, mix, turns


def _idle(path: str, mix: Mix, turns: Sequence[_Turn], schedule: Schedule) -> Iterator[Notice]:
    busy_s = sum(turn.timed_s for turn in turns)
    if not (mix.duration_s and 0 < busy_s < 0.95 * mix.duration_s):
        return
    typical = [turn for turn in turns if turn.timed_s]
    if not _are_states([turn.loading for turn in typical]):  # so repeats count events
        typical = [turn for turn in typical if not timed(turn.loading).repeats]
    times = 1 + (mix.duration_s - busy_s) / (sum(turn.timed_s for turn in typical) or busy_s)
    dated = [turn._replace(parts=dated_of(turn.parts, schedule, mix)) for turn in typical]
    yield Notice(
        "idle-time",
        f"The parts of a mix take {in_words(busy_s)} of its {in_words(mix.duration_s)}, "
        "and the rest is taken as idle. If they are typical of it all, leave its "
        'duration_s out, or say "concurrent"; if they are events, give each its repeats, and '
        "the idle time as a spectrum with no cycles.",
        field=f"{path}.duration_s",
        stricter=MoreCycles(
            "the whole duration loaded like the parts", mixed([e.more(times) for e in dated])
        )
        if typical
        else None,
    )


def dated_of(parts: Sequence[Part], schedule: Schedule, mix: Mix | None = None) -> list[Part]:
    """Return the parts that have a duration, or lie in a mix that has one and is within `mix`."""

    def is_dated(part: Part) -> bool:
        mixes = part.place.mixes
        inner = mixes[mixes.index(mix) + 1 :] if mix else mixes
        return bool(schedule.pass_s(part.place.loading)) or any(each.duration_s for each in inner)

    return list(filter(is_dated, parts))


def _are_states(parts: Sequence[Loading]) -> bool:
    """Tell whether the repeats may be the probabilities of states, as those of seas."""
    are_fractions = all((timed(part).repeats or 0.0) < 1 for part in parts)
    are_seas = all(isinstance(part, Psd) for part in parts)
    return (len(parts) > 1 and (are_fractions or are_seas)) or are_weighted(parts)


def _weighted_unevenly(
    path: str, mix: Mix, turns: Sequence[_Turn], schedule: Schedule
) -> Iterator[Notice]:
    """A state's share of the time is its repeats times its duration, not its repeats alone."""
    if not are_weighted(mix.parts):
        return
    passes_s = [schedule.pass_s(turn.loading) or 0.0 for turn in turns]
    if not 0 < SAME_DURATION * min(passes_s) < max(passes_s):
        return
    mean_s = sum(e.timed_s for e in turns) / sum(timed(e).repeats or 0.0 for e in mix.parts)
    more = [turn.more(mean_s / pass_s) for turn, pass_s in zip(turns, passes_s, strict=True)]
    yield Notice(
        "counts-may-be-shares",
        "The repeats of a mix's parts add up as probabilities do, but the parts differ in "
        "duration, so a short one gets less than its share of the time. Give each as its repeats "
        "the number of times that it occurs, as in a year.",
        field=f"{path}.parts",
        stricter=MoreCycles("the repeats as shares of the time", mixed(more)),
    )


def _cut_short(turns: Sequence[_Turn], passes: float) -> Iterator[Notice]:
    """A life that ends within a pass holds its first parts in full, and not a share of each."""
    whole, share = divmod(passes, 1)
    if whole >= _FEW_PASSES or share < 1e-6 or len(turns) < 2 or not all(e.timed_s for e in turns):
        return
    left_s, more = share * sum(turn.timed_s for turn in turns), []
    for turn in turns:
        more.append(turn.more((whole + min(max(left_s / turn.timed_s, 0.0), 1.0)) / passes))
        left_s -= turn.timed_s
    if share < 1 - 1e-6:
        yield Notice(
            "life-ends-in-mix",
            f"The required life is {passes:.3g} passes of the mix, and each part is scaled alike. "
            "If they are phases in order, give those of the life; if they alternate, shorten them.",
            field="mix.parts",
            stricter=MoreCycles("the first parts played in full", mixed(more)),
        )


def out_of_order(stricter: Stricter) -> Notice:
    return Notice(
        "load-order",
        "The parts of the mix are taken as well mixed, though an early one may let the later do "
        "more harm. If they alternate, shorten them and repeat the mix.",
        field="loading.mix.parts",
        stricter=stricter,
    )


def phases_of(parts: Sequence[Part]) -> list[Ranges]:
    """Return the ranges of a mix's own parts, if they follow each other once or a few times."""
    if not parts or not parts[0].place.mixes:
        return []
    mix = parts[0].place.mixes[0]
    if mix.timing == "concurrent" or are_weighted(mix.parts):
        return []
    schedule = Schedule(mix, None)
    _, _, turns = next(_mixes(parts, schedule))
    passes = schedule.repeats * parts[0].plays.own / schedule.plays()[0].own
    if len(turns) < 2 or passes * len(turns) > _MOST_PHASES:
        return []
    rounds = max(round(passes), 1)
    once = [mixed([part.ranges for part in turn.parts]).scaled(1, 1 / rounds) for turn in turns]
    return [each for each in once if each.total_cycles] * rounds
