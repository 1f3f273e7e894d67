"""Settles the time that a channel covers, and says what may be wrong with it."""

import math
from collections.abc import Iterator, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

import weldlife as wl
from weldlife.loading.duration import in_words
from weldlife.loading.time_index import GOES_BACK, SAME_DURATION
from weldlife.loading.units import DAY_S
from weldlife_files.history.clock import Clock
from weldlife_files.history.scan import Scan
from weldlife_files.history.timeline import ColumnTimeline, Gaps
from weldlife_files.roles.timing import COARSE_SHARE, Timing
from weldlife_files.table.data_file import DataFile
from weldlife_files.table.stamps import ORIGIN_S

_SPREADSHEET_S_TO_1970 = 25569 * DAY_S
_OUTAGE_SHARES, _MOST_OUTAGES = (0.02, 3.0), 2
_UNIX_S = (6e8, 3e9)
"""From 1989 to 2065."""


@attrs.frozen(eq=False)
class Time:
    """`measured_s` leaves the gaps out. The notices matter only if it is used."""

    measured_s: float | None = None
    source: str = ""
    jumps: NDArray[np.intp] = attrs.field(factory=lambda: np.empty(0, np.intp))
    first_jump: str = ""
    notices: Sequence[wl.Notice] = ()
    start_s: float | None = None
    """The first sample's moment, if the clock has dates."""
    restarts: bool = False
    """Whether the clock goes back."""
    bare_span: float | None = None
    """What a clock with no unit runs through, if nothing else gives the time."""
    skipped_s: float = 0.0
    """The time for which the file has no rows."""

    def step_s(self, scan: Scan) -> float | None:
        """Return the mean time from one sample to the next."""
        return self.measured_s and self.measured_s / max(scan.steps - self.jumps.size, 1)


def time_of(file: DataFile, scan: Scan, *, is_untimed: bool) -> Time:
    runs, timeline = scan.column.runs, scan.timeline
    stated_s = scan.steps * runs[0].step_s if runs and not is_untimed else None
    if timeline is None:
        return Time(stated_s or None, "the rate that the file states" if stated_s else "")
    reading = timeline.reading(file)
    gaps: Gaps = timeline.gaps[reading]
    span = float(scan.spans[reading % scan.spans.size])
    place = f"{file.place} {gaps.first_place}"
    if isinstance(timeline, ColumnTimeline):
        timing, clock = timeline.timing, timeline.clocks[reading]
        place += f", column {timing.label}"
        if stated_s and runs:
            stated_s -= gaps.rows.size * runs[0].step_s
        time = _by_clock(timing, clock, span, stated_s, 1 + gaps.rows.size)
        may_count_rows = not timing.is_sure and clock.usual_step == 1
        is_bare = not (timing.has_unit or time.measured_s or may_count_rows) and span > 0
        restarts = bool(clock.repeated or clock.unreadable)
        time = attrs.evolve(time, restarts=restarts, bare_span=span if is_bare else None)
    else:
        time = Time(span or None, "the rates that the file states")
    jump = f"{place}: the time jumps, so samples are missing or a new record starts"
    return attrs.evolve(time, jumps=gaps.rows, first_jump=jump * bool(gaps.rows.size))


def _by_clock(
    timing: Timing, clock: Clock, span: float, stated_s: float | None, records: int
) -> Time:
    column = f"column {timing.label}"
    is_coarse = clock.repeats - 1 > COARSE_SHARE * clock.steps
    least_s = span - records * clock.usual_step if is_coarse else span
    if math.isnan(span):
        said = (
            f"{column} has a cell that is no time, or runs backwards. It gives no duration, "
            "and gaps in it may go unnoticed."
        )
        return _stated(stated_s, column, wl.Notice("clock-unreadable", said, field="time_format"))
    if not timing.has_unit:
        said = f"{column} has no unit, so it gives no duration. Give it with --time-format."
        note = wl.Notice("time-without-unit", said, field="time_format", severity=wl.Severity.NOTE)
        return _stated(stated_s, column, *[note] * (not stated_s))
    if is_coarse and (stated_s or timing.is_date_only or not least_s > 0):
        said = f"{column} is too coarse to give a duration."
        notices = [wl.Notice("clock-too-coarse", said, field="duration_s")] * (not stated_s)
        if not stated_s or not stated_s > span + records * clock.usual_step:
            return _stated(stated_s, column, *notices)
    notices = [*timing.notices, *_doubts(column, clock, span, least_s, stated_s)]
    head_s = timing.head
    notices += () if timing.is_stamped else _beyond_any_date(head_s, column)
    start_s = _start_s(timing, head_s)
    if start_s is not None and clock.repeated:
        factor = clock.span / max(clock.span - clock.repeated, clock.span / records)
        notices.append(
            wl.Notice(
                "time-repeated",
                f"{column} {GOES_BACK}",
                field="duration_s",
                stricter=wl.Stricter("the repeated time counted once", cycle_factor=factor),
            )
        )
    measured_s = (round(span, 6) if timing.is_stamped else span) or None
    return Time(measured_s, column, notices=notices, start_s=start_s, skipped_s=clock.skipped)


def _start_s(timing: Timing, head_s: wl.Array) -> float | None:
    """Return the first moment, if the clock has dates, Unix time or a spreadsheet's days."""
    if timing.period_s or not np.isfinite(head_s).any():
        return None
    first_s = float(np.nanmin(head_s))
    if timing.is_stamped:
        return first_s
    first_s -= _SPREADSHEET_S_TO_1970 * (DAY_S in timing.terms.values())
    return first_s - ORIGIN_S if _UNIX_S[0] < first_s < _UNIX_S[1] else None


def _beyond_any_date(head_s: wl.Array, column: str) -> Iterator[wl.Notice]:
    first_s = float(np.nanmax(head_s, initial=0))
    for factor in (1e3, 1e6, 1e9):
        if _UNIX_S[0] < first_s / factor < _UNIX_S[1]:
            yield wl.Notice(
                "time-is-epoch",
                f"{column} starts at {first_s:.3g} s, as Unix time in a smaller unit would. Put "
                "the right unit in its name.",
                field="time_format",
                stricter=wl.Stricter("the smaller unit", cycle_factor=factor),
            )


def _stated(stated_s: float | None, column: str, *notices: wl.Notice) -> Time:
    source = "the rate that the file states" if stated_s else column
    return Time(stated_s or None, source, notices=notices)


def _doubts(
    column: str, clock: Clock, span: float, least_s: float, stated_s: float | None
) -> Iterator[wl.Notice]:
    """Each is a shorter time in which the same cycles may have come."""
    whole = clock.span
    doubts = (
        (
            "clock-coarse",
            f"{column} is coarser than the sampling, so its duration is not exact.",
            "the shortest duration that it allows",
            span / least_s if least_s > 0 else 1,
        ),
        (
            "clock-pauses",
            "its time steps are uneven, and the long ones count as measured time.",
            "those taken as gaps",
            whole / (whole - clock.paused) if whole > clock.paused else 1,
        ),
        (
            "samples-dropped",
            "some time steps are twice the usual length, which suggests single missing samples.",
            "those taken as gaps",
            whole / (whole - clock.doubled) if whole > clock.doubled else 1,
        ),
        (
            "rate-disagrees",
            f"{column} gives {span:.6g} s, and the stated rate {stated_s or 0:.6g} s.",
            "that rate",
            span / stated_s if stated_s and span > SAME_DURATION * stated_s else 1,
        ),
    )
    for code, message, reading, factor in doubts:
        if factor > 1:
            stricter = wl.Stricter(reading, cycle_factor=min(factor, 1e30))
            yield wl.Notice(code, message, field="duration_s", stricter=stricter)


def doubts_of_outage(measured_s: float, skipped_s: float, pauses: int) -> Iterator[wl.Notice]:
    """For a record with repeats of its own. Many pauses are nights, and long ones part events."""
    least_s, most_s = (share * measured_s for share in _OUTAGE_SHARES)
    if least_s < skipped_s <= most_s and pauses <= _MOST_OUTAGES:
        yield wl.Notice(
            "gaps-unfilled",
            f"the clock skips {in_words(skipped_s)}, which add no cycles. Give a required life in "
            "place of repeats; or, if nothing happened then, accept this notice.",
            field="repeats",
            stricter=wl.Stricter(
                "the skipped time loaded as the rest", cycle_factor=1 + skipped_s / measured_s
            ),
        )
