"""Finds every way in which a table tells the time."""

import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.loading.units import DAY_S
from weldlife_files.roles import behaviour
from weldlife_files.roles.timing import Timing
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, words
from weldlife_files.table.options import TIME_UNITS_S

_TIME_NAME = re.compile(
    r"\b(?:time|times|timestamps?|datetime|elapsed|epoch|unix|posix|zeit(?:stempel|punkt)?|tid"
    r"|temps|tiempo|tempo|tijd|aika|czas|время)\b|時間|時刻|日時|时间|^x value$"
)
_MAY_BE_TIME = {"t", "s", "ms", "x", "sec", "secs", "seconds", "millis", "minutes", "hours", "days"}
_EPOCH_S = (0.8e9, 2.2e9)
"""From 1995 to 2039."""
_SERIAL_DAYS = ((30_000, 60_000), (725_000, 750_000))
_CLOCK_DIGITS = (1.2, 1.5, 1.8, 3, 3.6, 6, 9)
"""Those of 2 minutes, 15 seconds, half an hour and their like, in seconds."""
_CALENDAR = (
    ("year", r"year|yr|yy|yyyy|jahr|år|年", 0, 2200),
    ("month", r"month|mon?|mm|monat|月", 1, 12),
    ("day", r"day|dd?|tag|dag|日|doy|day of year|julian day|jday", 1, 366),
    ("hour", r"hours?|hh?|hr|stunde|時", 0, 24),
    ("minute", r"minutes?|min?|mm?|mn|分", 0, 59),
    ("second", r"seconds?|secs?|ss?|sekunde|秒", 0, 61),
)


def is_named_time(column: Column) -> bool:
    said = words(column.name)
    has_other_unit = units.is_unit(column.unit) and unit_s_of(column) is None
    is_signal = has_other_unit or {"stress", "strain", "load"}.intersection(said)
    return column.is_named and not is_signal and bool(_TIME_NAME.search(" ".join(said)))


def unit_s_of(column: Column) -> float | None:
    return units.TIME_S.get(units.key(column.unit))


def timings_in(columns: Sequence[Column], time_format: str | None) -> list[Timing]:
    """Take the columns of one table."""
    timings = [
        *_stamped(columns, time_format),
        *_calendar(columns),
        *_days_with_their_share(columns),
    ]
    timings = [_with_fraction(timing, columns) for timing in timings]
    taken = {column for timing in timings for column in timing.columns}
    numbers = [column for column in columns if column.kind == "number"]
    for column in numbers:
        if column not in taken and (is_sure := _is_clock(column, numbers)) is not None:
            timings.append(numeric_timing(column, time_format, is_sure=is_sure))
    return timings


def numeric_timing(column: Column, time_format: str | None, *, is_sure: bool) -> Timing:
    unit_s = unit_s_of(column)
    if unit_s is None and not column.unit:
        unit_s = units.TIME_S.get(units.key(column.name))
    if given_s := TIME_UNITS_S.get(time_format or ""):
        doubts = _contradicted(column, given_s / unit_s) if unit_s else ()
        return Timing({column: given_s}, is_sure=is_sure, notices=list(doubts))
    if unit_s is not None:
        return Timing({column: unit_s}, is_sure=is_sure)
    known = column.head[np.isfinite(column.head)]
    for unit in ("s", "ms", "us", "ns") if known.size else ():
        seconds = known * TIME_UNITS_S[unit]
        if _EPOCH_S[0] < seconds.min() and seconds.max() < _EPOCH_S[1]:
            notices = list(_epoch_notices(column, unit, seconds))
            return Timing({column: TIME_UNITS_S[unit]}, is_sure=is_sure, notices=notices)
    if _counts_days(column):
        return Timing({column: DAY_S}, is_sure=is_sure, notices=[_days_notice(column)])
    return Timing({column: 1.0}, has_unit=False, is_sure=is_sure)


def _contradicted(column: Column, factor: float) -> Iterator[wl.Notice]:
    if factor > 1:
        yield wl.Notice(
            "rate-disagrees",
            f"--time-format makes the time {factor:.6g} times longer than column {column} says. "
            "Leave it out, or confirm it with --duration-s.",
            field="time_format",
            stricter=wl.Stricter("the column's own unit", cycle_factor=factor),
        )


def _counts_days(column: Column) -> bool:
    known = column.head[np.isfinite(column.head)]
    return _is_serial(known) and _are_clock_steps(known)


def _is_serial(days: wl.Array) -> bool:
    """Tell whether these may be the days of a spreadsheet or of MATLAB."""
    return any(np.all((low < days) & (days < high)) for low, high in _SERIAL_DAYS)


def _is_named_date(column: Column) -> bool:
    return words(column.name) in (["date"], ["datum"])


def _are_clock_steps(days: wl.Array) -> bool:
    """Tell whether the steps are round in seconds, and not round as they stand."""
    if not behaviour.are_steady(moves := behaviour.moves_of(days)):
        return False
    steps = np.diff(days)
    step = float(steps[np.abs(steps) < 2 * behaviour.usual_step(moves)].mean())

    def is_round(value: float, digits: Sequence[float]) -> bool:
        leading = value / 10 ** np.floor(np.log10(value))
        return bool(np.isclose(leading, [1, 1.25, 2, 2.5, 4, 5, 10, *digits], rtol=5e-3).any())

    return step > 0 and is_round(step * DAY_S, _CLOCK_DIGITS) and not is_round(step, ())


def _days_notice(column: Column) -> wl.Notice:
    """Seconds since midnight pass through the same numbers."""
    may_be_seconds = (
        "dat" not in column.name.lower() and np.abs(behaviour.moves_of(column.head)).min() > 5e-4
    )
    return wl.Notice(
        "time-is-days",
        f"column {column.header} has no unit, and is read as a count of days. "
        "Give --time-format to confirm or change this.",
        field="time_format",
        severity=wl.Severity.UNSPECIFIED if may_be_seconds else wl.Severity.NOTE,
        stricter=wl.Stricter("seconds", cycle_factor=DAY_S) if may_be_seconds else None,
    )


def _epoch_notices(column: Column, unit: str, seconds: wl.Array) -> Iterator[wl.Notice]:
    """A logger's count of ms or µs since it was started passes through the same numbers."""
    if re.search("epoch|unix|posix", column.header.lower()):
        return
    moves = behaviour.moves_of(seconds)
    may_be_ticks = behaviour.are_whole(seconds) and moves.size and behaviour.usual_step(moves) > 1
    yield wl.Notice(
        "time-is-epoch",
        f"column {column.header} has no unit, and is read as {unit} since 1970. "
        "Give --time-format to confirm or change this.",
        field="time_format",
        severity=wl.Severity.UNSPECIFIED if may_be_ticks else wl.Severity.NOTE,
        stricter=wl.Stricter("a unit 1000 times smaller", cycle_factor=1000)
        if may_be_ticks
        else None,
    )


def _is_clock(column: Column, numbers: Sequence[Column]) -> bool | None:
    """Return None for no clock, and else whether its name vouches for it."""
    head, moves = column.head, behaviour.moves_of(column.head)
    is_single = np.isfinite(head).sum() <= 1
    if is_named_time(column):
        moves_on = behaviour.advances(head) or behaviour.runs_backwards(head)
        # Whole seconds may stand still for longer than the head, if the sampling is fast.
        return True if moves_on or is_single or (not moves.size and head.size > 100) else None
    if _is_named_date(column) and _counts_days(column):
        return True
    if not column.is_named:
        is_first = column is numbers[0] and len(numbers) > 1
        is_even = moves.size > 2 and behaviour.only_rises(head) and behaviour.are_steady(moves)
        return False if is_first and is_even else None
    if units.is_unit(column.unit) and unit_s_of(column) is None:
        return None
    if " ".join(words(column.name)) in _MAY_BE_TIME:
        if unit_s_of(column) and (behaviour.advances(head) or is_single):
            return True
        return False if behaviour.only_rises(head) or (is_single and column is numbers[0]) else None
    return False if unit_s_of(column) and behaviour.are_steady(moves) else None


def _stamped(columns: Sequence[Column], time_format: str | None) -> Iterator[Timing]:
    """A date goes with the nearest time of day."""
    stamped = [column for column in columns if column.stamps]
    times = [column for column in stamped if column.stamps and not column.stamps.has_date]
    for column in [each for each in stamped if each not in times]:
        known = column.head[np.isfinite(column.head)]
        is_date = 2 * known.size >= column.head.shape[-1] and not (known % DAY_S).any()
        if is_date and times:
            time = min(times, key=lambda each: abs(each.index - column.index - 0.1))
            times.remove(time)
            yield Timing({column: 1, time: 1})
        else:
            yield Timing({column: 1})
    for column in times:
        assert column.stamps is not None
        notice = wl.Notice(
            "hours-or-minutes",
            f"column {column.header} is read as hours and minutes. "
            "Give --time-format h:m to confirm this, or m:s.",
            field="time_format",
            stricter=wl.Stricter("minutes and seconds", cycle_factor=60),
        )
        notices = [notice] * column.stamps.may_be_minutes
        says_minutes = re.search(r"(?<!:)\b(?:mm?|min):(?:ss?|sec)\b", str(column).lower())
        notices += _contradicted(column, 60) if says_minutes and time_format == "h:m" else ()
        yield Timing({column: 1}, period_s=column.stamps.period_s, notices=notices)


def _days_with_their_share(columns: Sequence[Column]) -> Iterator[Timing]:
    """A spreadsheet's date and time of day, saved as the numbers that they are."""
    bare = [c for c in columns if c.kind == "number" and c.head.size and not c.unit]
    dates = [
        c for c in bare if _is_named_date(c) and _is_serial(c.head) and behaviour.are_whole(c.head)
    ]
    times = [c for c in bare if is_named_time(c) and np.all((c.head >= 0) & (c.head < 1))]
    if dates and times:
        timing = Timing({dates[0]: DAY_S, times[0]: DAY_S})
        if _are_clock_steps(timing.head / DAY_S):
            yield timing


def _calendar(columns: Sequence[Column]) -> Iterator[Timing]:
    """Find the likes of year, month, day, hour, minute and second, side by side."""
    found: dict[str, Column] = {}
    for column in columns:
        name = " ".join(words(column.name))
        known = column.head[np.isfinite(column.head)]
        fits = [
            field
            for field, pattern, least, most in _CALENDAR
            if field not in found
            and column.kind == "number"
            and re.fullmatch(pattern, name)
            and not (field == "month" and "hour" in found)
            and (field == "second" or behaviour.are_whole(known))
            and ((known >= least) & (known <= most)).all()
        ]
        if fits:
            found[fits[0]] = column
    if not {"hour", "minute"} <= found.keys():
        return
    seconds = {"day": DAY_S, "hour": 3600.0, "minute": 60.0, "second": 1.0}
    dates = [c for c in columns if c.stamps and not c.stamps.has_time and "day" not in found][:1]
    has_day = "day" in found or bool(dates)
    timing = Timing(
        {found[field]: unit for field, unit in seconds.items() if field in found}
        | dict.fromkeys(dates, 1.0),
        period_s=None if has_day else DAY_S,
        year=found.get("year") if "day" in found else None,
        month=found.get("month") if {"day", "year"} <= found.keys() else None,
    )
    if behaviour.advances(timing.head) or behaviour.is_constant(timing.head):
        yield timing


def _with_fraction(timing: Timing, columns: Sequence[Column]) -> Timing:
    """Add a column of ms or µs that goes with whole seconds, and stays below a second."""
    if timing.is_date_only or not behaviour.are_whole(timing.head):
        return timing
    beside = (timing.columns[-1].index + 1, timing.columns[0].index - 1)
    for column in (
        c for index in beside for c in columns if c.index == index and c.kind == "number"
    ):
        unit_s = unit_s_of(column) or units.TIME_S.get(units.key(column.name), 1)
        fraction = column.head[np.isfinite(column.head)] * unit_s
        if unit_s < 1 and ((fraction >= 0) & (fraction < 1)).all():
            finer = attrs.evolve(timing, terms={**timing.terms, column: unit_s})
            falls, own = (np.count_nonzero(behaviour.moves_of(t.head) < 0) for t in (finer, timing))
            if falls <= own and (
                timing.is_coarse or behaviour.are_steady(behaviour.moves_of(finer.head))
            ):
                return finer
    return timing
