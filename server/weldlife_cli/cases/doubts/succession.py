"""What a request's time does to its cycles, and the files that follow each other in it."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

import weldlife as wl
from weldlife_api.histories import empty_histories, messages_in
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1.loading_pb2 import Loading, Mix
from weldlife_cli.cases.file_series import shared_time
from weldlife_cli.cases.joined import Joined
from weldlife_files.history.duration import doubts_of_outage
from weldlife_files.history.recording import Recording
from weldlife_files.reading import about, encodable
from weldlife_files.records.columns import Table
from weldlife_files.table import units

_LEAST_PAUSE_SHARE = 0.005
_Shares = list[tuple[Recording, float]]
"""Recordings that follow each other, each with the time that it stands for."""


def is_timed(request: pb.AssessRequest) -> bool:
    """Tell whether durations set the cycles: by a life, or by a mix that its parts must fill."""
    case = getattr(request, request.WhichOneof("case") or "id")
    given = [field.name for field, _ in case.ListFields()] if not isinstance(case, str) else []
    if {"required_life_years", "service"}.intersection(given):
        return True
    return any(_fills_time(mix) for _, mix in messages_in(request, (Mix,)))


def doubts_of_succession(
    request: pb.AssessRequest, recordings: Sequence[object], named: Collection[Recording]
) -> Iterator[wl.Notice]:
    """Quiet gauges, taken for more days of a busy one, dilute it. `named` ones are meant."""
    histories, fills_life = empty_histories(request), is_timed(request)
    of_history = dict(zip(map(id, histories), recordings, strict=True))
    for _, loading in messages_in(request, (Loading,)):
        series: list[_Shares] = []
        series.append(_in_a_row(loading, of_history, series))
        for shares in series:
            in_a_row = [each for each, _ in shares]
            if fills_life:
                yield from shared_time(in_a_row)
            elif (
                len({getattr(each, "repeats", 0) for each in histories}) == 1
            ):  # else they are counted events
                yield from _time_between(in_a_row)
            yield from _other_units(each for each, _ in shares)
            if not all(each in named for each, _ in shares):
                yield from _other_gauges([(each.signal, share_s) for each, share_s in shares])


def doubts_of_spectra(request: pb.AssessRequest, tables: Sequence[Table]) -> Iterator[wl.Notice]:
    """As the histories of several gauges dilute each other, so do their spectra."""
    mixes = [mix for _, mix in messages_in(request, (Mix,))]
    if is_timed(request) and mixes and all(mix.timing.lower() == "successive" for mix in mixes):
        yield from _other_gauges([(table.gauge, 1.0) for table in tables])


def signal_key(name: str) -> str:
    return re.sub(r"[\s_]", "", name.casefold())


def _fills_time(mix: Mix) -> bool:
    is_own = mix.timing.lower() != "successive" or mix.HasField("duration_s")
    return is_own or any(_fills_time(part.mix) for part in mix.parts if part.HasField("mix"))


def _in_a_row(loading: Loading, of_history: dict[int, Any], apart: list[_Shares]) -> _Shares:
    """The parts of a concurrent mix do not follow each other, and go into `apart`."""
    if loading.HasField("mix"):
        parts = [_in_a_row(part, of_history, apart) for part in loading.mix.parts]
        if loading.mix.timing.lower() == "concurrent":
            apart += parts
            return []
        return [(each, s * (loading.mix.repeats or 1)) for part in parts for each, s in part]
    history = loading.history
    found = of_history.get(id(history))
    files = found.parts if isinstance(found, Joined) else [found] if found else []
    whole_s = (history.duration_s or 1) * (history.repeats or 1)
    samples = sum(each.size for each in files)
    return [(each, whole_s * each.size * each.present_share / samples) for each in files]


def _time_between(recordings: Sequence[object]) -> Iterator[wl.Notice]:
    periods = sorted(e.period_s for e in recordings if isinstance(e, Recording) and e.period_s)
    measured_s = sum(end_s - start_s for start_s, end_s in periods)
    holes_s = (later[0] - earlier[1] for earlier, later in itertools.pairwise(periods))
    pauses_s = [each for each in holes_s if each > _LEAST_PAUSE_SHARE * measured_s]
    yield from about(
        "Between the files", doubts_of_outage(measured_s, sum(pauses_s), len(pauses_s))
    )


def _other_units(recordings: Iterable[object]) -> Iterator[wl.Notice]:
    first_of_scale: dict[float, str] = {}
    for each in recordings:
        if isinstance(each, Recording) and each.scaled_unit:
            scale, unit = each.scaled_unit
            if units.key(first := first_of_scale.setdefault(scale, unit)) != units.key(unit):
                yield wl.Notice(
                    "unit-overridden",
                    encodable(f"One scale converts both {first} and {unit}. Give them one unit."),
                    field="scale",
                    stricter=wl.Stricter("each unit's own scale"),
                )
                return


def _other_gauges(shares: Sequence[tuple[str, float]]) -> Iterator[wl.Notice]:
    """Take each file's signal, with the time that it stands for."""
    names = {signal_key(signal): signal for signal, _ in shares if signal}
    if len(names) < 2:
        return
    first, second, *_ = names.values()
    yield wl.Notice(
        "gauges-differ",
        encodable(
            f"The files are taken as one gauge, but their signals have other names, such as "
            f"{first!r} and {second!r}. Check each gauge by itself; if they are one, name them "
            "alike, or name each file's channel in a case file or a table."
        ),
        field="channel",
        stricter=_alone(shares),
    )


def _alone(shares: Sequence[tuple[str, float]]) -> wl.Stricter:
    """No gauge can do more damage than all of them, in its own share of the time."""
    times_s: dict[str, float] = defaultdict(float)
    for signal, share_s in shares:
        times_s[signal_key(signal)] += share_s
    least_s = min(times_s.values())
    factor = sum(times_s.values()) / least_s if least_s > 0 else math.nan
    if not 1 <= factor <= 1e30:  # the engine refuses such repeats, with their field
        return wl.Stricter("each gauge by itself")
    return wl.Stricter("all the cycles in one gauge's time", cycle_factor=factor)
