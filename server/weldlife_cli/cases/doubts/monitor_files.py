"""Holds a file against the monitor that it is appended to: its rate, its clock and its signal."""

import contextlib
import datetime
import math
import re
from collections.abc import Iterator

import attrs

import weldlife as wl
from weldlife.loading.duration import in_words
from weldlife_api.v1.monitors_pb2 import Monitor
from weldlife_cli.cases.doubts.settings import against_remarks
from weldlife_cli.cases.doubts.succession import signal_key
from weldlife_files.history.recording import Recording
from weldlife_files.reading import encodable
from weldlife_files.table.stamps import ORIGIN_S
from weldlife_server.client.remote_monitors import RemoteMonitors

_FIRST = "first-file"
_SIGNAL = re.compile(r"signal is “(.*)”")
_CLOCK = re.compile(r"offset 0 at (\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)")
_LONGEST_NAME = 100
_SAME_RATE = 0.01
_WIDEST_ZONE_S = 14 * 3600
"""A logger's clock may be local time, and a monitor's start is UTC."""


def notices_for(
    monitors: RemoteMonitors, name: str, recording: Recording, offset: int
) -> list[wl.Notice]:
    """Return what goes with the file's samples. A wrong rate is refused."""
    monitor, first = _with_first_file(monitors, name)
    rate_hz = monitor.spec.sample_rate_hz or math.nan
    own_s = recording.duration_s or recording.bare_duration_s(recording.size / rate_hz)
    # A wrong rate would leave the damage right, but every life in years silently wrong.
    if own_s and abs(own_s * rate_hz - recording.size) > 1 + _SAME_RATE * recording.size:
        problem = f"has {recording.size / own_s:.4g} samples a second; the monitor's rate is"
        advice = ". Its clock has no unit: give --time-format, or --time-column none"
        raise wl.InputError(
            "DATAFILE", f"{problem} {rate_hz:g} Hz{advice * (not recording.duration_s)}"
        )
    # The monitor's rate settles what the file leaves open, but not what it contradicts.
    reading, spec = recording.reading(duration_s=own_s or 1e-30), monitor.spec
    notices = [*reading.notices]
    notices += against_remarks(spec, [reading])
    notices += _other_rates(recording, rate_hz)
    zero_s = recording.period_s[0] + ORIGIN_S - offset / rate_hz if recording.period_s else math.nan
    signal = encodable(recording.signal[:_LONGEST_NAME])
    if offset >= monitor.next_offset:  # anything else is a repeat, or is refused
        notices += _other_signal(recording.label, signal, first)
        notices += _other_time(recording, monitor, zero_s, first)
    return notices + list(_first_file(signal, zero_s) if not first else ())


def is_shown(notice: wl.Notice) -> bool:
    return notice.code != _FIRST


def _with_first_file(monitors: RemoteMonitors, name: str) -> tuple[Monitor, str]:
    """A monitor keeps its first note of a code. One that cannot be judged still takes samples."""
    with contextlib.suppress(wl.WeldlifeError):
        reading = monitors.read(name)
        said = (each.message for each in reading.assessment.notices if each.code == _FIRST)
        return reading.monitor, next(said, "")
    return monitors.get(name).monitor, ""


def _first_file(signal: str, zero_s: float) -> Iterator[wl.Notice]:
    facts = [f"its signal is “{signal}”"] * bool(signal)
    with contextlib.suppress(ValueError, OverflowError, OSError):
        zero = datetime.datetime.fromtimestamp(round(zero_s), datetime.UTC)
        facts.append(f"its clock puts offset 0 at {zero:%Y-%m-%dT%H:%M:%S}")
    if facts:
        said = f"Later files are held against the first: {', and '.join(facts)}."
        yield wl.Notice("first-file", said, severity=wl.Severity.NOTE)


def _other_rates(recording: Recording, rate_hz: float) -> Iterator[wl.Notice]:
    if recording.duration_s:
        doubts = [each for each in recording.reading().notices if each.code == "rate-disagrees"]
    else:
        doubts = recording.doubts_of_step(1 / rate_hz) if rate_hz > 0 else []
    for notice in doubts:
        if notice.code == "rate-disagrees":
            said = notice.message.partition(" Give --")[0]
            advice = "If the monitor's rate is the true one, accept this."
            yield attrs.evolve(notice, message=f"{said} {advice}", field="sample_rate_hz")
        else:
            yield notice


def _other_signal(label: str, signal: str, first: str) -> Iterator[wl.Notice]:
    if signal and (found := _SIGNAL.search(first)) and signal_key(found[1]) != signal_key(signal):
        yield wl.Notice(
            "gauges-differ",
            f"{label} is counted as more of the gauge {found[1]!r}. Restore the checkpoint before "
            "it; if they are one gauge, accept this.",
            field="channel",
            stricter=wl.Stricter("each gauge by itself"),
        )


def _other_time(
    recording: Recording, monitor: Monitor, zero_s: float, first: str
) -> Iterator[wl.Notice]:
    """`zero_s` is the moment at which this file's clock puts offset 0."""
    rate_hz = monitor.spec.sample_rate_hz or math.nan
    before_s, own_s = monitor.samples / rate_hz, recording.size / rate_hz
    slack_s = _SAME_RATE * (before_s + own_s) + 1 + 1 / rate_hz
    if found := _CLOCK.search(first):
        start_s = datetime.datetime.fromisoformat(f"{found[1]}Z").timestamp()
    elif monitor.spec.HasField("start_unix_s"):
        start_s, slack_s = monitor.spec.start_unix_s, slack_s + _WIDEST_ZONE_S
    else:
        return
    late_s, whole_s = zero_s - start_s, before_s + own_s
    if before_s and late_s < -slack_s:
        yield wl.Notice(
            "time-repeated",
            f"{recording.label} starts {in_words(-late_s)} before the time of its offset, which "
            "then counts twice. Restore the checkpoint before it, or accept this.",
            field="offset",
            stricter=wl.Stricter(
                "the repeated time counted once",
                cycle_factor=whole_s / (whole_s - min(-late_s, before_s)),
            ),
        )
    elif late_s > slack_s:
        stricter = wl.Stricter(
            "the missing time loaded as the rest", cycle_factor=1 + late_s / whole_s
        )
        yield wl.Notice(
            "files-missing",
            f"{recording.label} starts {in_words(late_s)} after the time of its offset. Declare "
            "such a gap with a later --offset and --after-gap.",
            field="offset",
            stricter=None if monitor.spec.HasField("design_life_years") else stricter,
        )
