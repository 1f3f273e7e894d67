"""NI TDMS files."""

import contextlib
import logging
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import attrs

import weldlife as wl
from weldlife.loading.time_index import SAME_DURATION
from weldlife_files.formats.channel_file import PacedChannel
from weldlife_files.formats.tdms_segments import Track, tracks_of
from weldlife_files.interfaces import Channel, ChannelFormat
from weldlife_files.table import units
from weldlife_files.table.data_file import Run
from weldlife_files.table.rates import faster_settings, stated_step

_SCALING = re.compile(r"NI_Scal.*|NI_Number_Of_Scales|unit_string")
_JUMP_STEPS = 1.5
_CLOCK_JITTER_S = 1e-3


class Tdms(ChannelFormat):
    name, title = "tdms", "NI TDMS"

    def recognises(self, start: bytes) -> bool:
        return start.startswith(b"TDSm")

    @contextlib.contextmanager
    def channels(self, path: Path) -> Iterator[Sequence[Channel]]:
        import nptdms

        # Given a path, the library would trust an index file beside it, which may be stale.
        with _complaints() as said, path.open("rb") as raw, nptdms.TdmsFile.open(raw) as file:
            notices = [wl.Notice("file-damaged", text) for text in dict.fromkeys(said)][:3]
            if file.file_status.incomplete_final_segment:
                cut = "the file ends within a segment; the samples up to there are read."
                notices = [wl.Notice("file-damaged", cut)]
            with path.open("rb") as again:
                tracks = tracks_of(again)
            yield [
                _channel(channel, tracks, said, notices, (file, group, channel))
                for group in file.groups()
                for channel in group.channels()
            ]


@attrs.frozen
class _Samples:
    channel: Any

    def __len__(self) -> int:
        return len(self.channel)

    def __getitem__(self, span: slice) -> Any:
        start, end, _ = span.indices(len(self))
        return self.channel.read_data(start, end - start)


def _channel(
    channel: Any,
    tracks: dict[str, Track],
    said: list[str],
    notices: Sequence[wl.Notice],
    owners: Sequence[Any],
) -> Channel:
    """The `owners` are those whose properties apply to the channel."""
    track, fault = tracks.get(channel.path, Track()), ""
    said.clear()
    if len(channel):
        channel.read_data(0, 1)
    if said:  # the library only logs a scale that it cannot apply, and gives the raw values
        fault = f"its scale cannot be applied ({said[0]}); export the scaled values"
    runs = _runs(track)
    if changed := _changed_scaling(track):
        fault = f"its {changed} changes part of the way through; export each part by itself"
    elif runs is None or (len(runs) > 1 and track.samples != len(channel) and not notices):
        fault = "its time base changes, and cannot be followed; export each part by itself"
    return PacedChannel(
        channel.name,
        _Samples(channel),
        unit=str(channel.properties.get("unit_string", "")),
        group=channel.group_name,
        notices=[*notices, *_faster_rate(owners, runs or ())],
        runs=runs or (),
        fault=fault,
        remarks=_remarks(owners),
    )


def _remarks(owners: Sequence[Any]) -> list[str]:
    """The library applies NI's own properties, and no others."""
    every = (pair for each in owners for pair in each.properties.items())
    return [f"{name}: {value}" for name, value in every if not name.startswith(("NI_", "wf_"))]


def _faster_rate(owners: Sequence[Any], runs: Sequence[Run]) -> Iterator[wl.Notice]:
    """A program may write its true rate as a property, and leave the increment at its default."""
    lines = (f"{name} {value}" for each in owners for name, value in each.properties.items())
    stated = stated_step(lines)
    if runs and not stated:
        yield from faster_settings(_remarks(owners), runs[0].step_s)
    if runs and stated and runs[0].step_s > SAME_DURATION * stated.step_s:
        yield wl.Notice(
            "rate-disagrees",
            f"wf_increment gives a step of {runs[0].step_s:.6g} s, and another property "
            f"{stated.step_s:.6g} s.",
            field="duration_s",
            stricter=wl.Stricter(
                "the faster of the file's two rates",
                cycle_factor=min(runs[0].step_s / stated.step_s, 1e30),
            ),
        )


def _changed_scaling(track: Track) -> str:
    """The library would apply the last unit and scale to all the samples."""
    known: dict[str, Any] = {}
    for samples, properties in track.changes:
        for name in filter(_SCALING.fullmatch, properties):
            if samples < track.samples or name in known:
                if samples and known.get(name, properties[name]) != properties[name]:
                    return name
                known[name] = properties[name]
    return ""


def _runs(track: Track) -> list[Run] | None:
    """Return None if only some of the samples have a rate."""
    runs: list[Run] = []
    known: dict[str, Any] = {}
    due: tuple[int, float] | None = None  # a sample, and its time
    for samples, properties in track.changes:
        before, known = known, known | properties
        if runs and samples >= track.samples:
            break
        start_s, follows_gap = _start_s(known), False
        if (step_s := _step_s(known)) is None:
            if runs or start_s != (_start_s(before) or start_s):
                return None
            continue
        if due and runs:
            due = samples, due[1] + (samples - due[0]) * runs[-1].step_s
        if start_s is not None and start_s != _start_s(before):
            slack_s = max(
                _JUMP_STEPS * max(step_s, *(r.step_s for r in runs[-1:]), 0), _CLOCK_JITTER_S
            )
            follows_gap = samples > 0 and (due is None or abs(start_s - due[1]) > slack_s)
            due = samples, start_s
        if runs and runs[-1].start == samples:
            runs[-1] = Run(samples, step_s, runs[-1].follows_gap or follows_gap)
        elif not runs or follows_gap or step_s != runs[-1].step_s:
            runs.append(Run(samples if runs else 0, step_s, follows_gap and bool(runs)))
    return runs


def _start_s(properties: dict[str, Any]) -> float | None:
    start, offset = properties.get("wf_start_time"), properties.get("wf_start_offset")
    given = [value for value in (start, offset) if isinstance(value, float | int)]
    return float(sum(given)) if given else None


def _step_s(properties: dict[str, Any]) -> float | None:
    in_name = units.name_and_unit(str(properties.get("wf_xname") or ""))[1]
    step, unit = (
        properties.get("wf_increment"),
        str(properties.get("wf_xunit_string") or in_name or "s"),
    )
    unit_s = units.TIME_S.get(units.key(unit))
    if not isinstance(step, float | int) or not 0 < step < math.inf or unit_s is None:
        return None
    # LabVIEW writes 1, and no start, for data that have no time base.
    return step * unit_s if step * unit_s != 1 or properties.get("wf_start_time") else None


@contextlib.contextmanager
def _complaints() -> Iterator[list[str]]:
    from nptdms.log import log_manager

    said: list[str] = []

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            said.append(record.getMessage()[:200])

    handler = Handler(logging.WARNING)
    log_manager.console_handler.setLevel(logging.CRITICAL)
    logging.getLogger("nptdms").addHandler(handler)
    try:
        yield said
    finally:
        logging.getLogger("nptdms").removeHandler(handler)
