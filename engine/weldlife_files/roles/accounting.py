"""Gives every column a role, from its values as well as its name."""

import re
from collections.abc import Sequence
from typing import Literal

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import unknown_name
from weldlife.loading.time_index import SAME_DURATION
from weldlife_files.roles import behaviour
from weldlife_files.roles.clocks import is_named_time, numeric_timing, timings_in, unit_s_of
from weldlife_files.roles.naming import named
from weldlife_files.roles.timing import Timing
from weldlife_files.table import units
from weldlife_files.table.cells import is_number
from weldlife_files.table.data_file import Column, DataFile, words
from weldlife_files.table.options import NONE, TIME_UNITS_S, ReadOptions

Role = Literal["signal", "clock", "counter", "unused"]

_COUNTER = re.compile(
    r"(?:record|rec|sample|scan|row|frame)s? ?(?:no|nr|num|number|index|id)?"
    r"|(?:step|point|line|cycle)s? ?(?:no|nr|num|number|index|id)|index|idx|id|unnamed \d+|番号"
    r"|date|datum|year|month|day"
)
_MAY_COUNT = re.compile(r"(?:step|point|line|cycle|count|number)s?|no|nr|num|counter|[ijkn]|")
_REMARK = re.compile(r"(?:remark|note|comment|event|marker|flag|status|alarm)s?\b.*")


class Roles:
    """`reasons` say why a column is unused, or is a signal in spite of its name."""

    def __init__(self, file: DataFile, options: ReadOptions) -> None:
        self._file, self._options = file, options
        self.is_untimed = (options.time_column or "").lower() == NONE
        self.timings = self._timings()
        self.reasons: dict[Column, str] = {}
        self.role_of = {column: self._role(column) for column in file.columns}
        self.signals = [column for column, role in self.role_of.items() if role == "signal"]

    @property
    def in_doubt(self) -> list[Column]:
        """The clocks and counters that may be gauges whose first values happen to rise."""
        sure = {column for timing in self.timings if timing.is_sure for column in timing.columns}
        return [
            column
            for column, role in self.role_of.items()
            if role in ("clock", "counter")
            and not (column in sure or unit_s_of(column) or self._is_counter_by_name(column))
        ]

    @property
    def unused(self) -> list[Column]:
        every = self.role_of.items()
        return [c for c, role in every if role == "unused" and (c.is_named or c.kind != "empty")]

    def timing_of(self, signal: Column) -> Timing | None:
        """Take the best kind of clock, and of those the nearest to the left."""
        if self.is_untimed:
            return None
        timings = [timing for timing in self.timings if _serves(timing.columns[0], signal)]
        if signal.own_clock is not None and self._options.time_column is None:
            return _beside(Timing({signal.own_clock: 1}), timings)
        if self._options.time_column is not None:
            timings = [timing for timing in timings if self._is_wanted(timing)]
        elif own := [each for each in timings if each.is_sure and _is_named_for(each, signal)]:
            timings = own

        def merit(timing: Timing) -> tuple[int, int, bool, int]:
            first = timing.columns[0]
            distance = signal.index - first.index
            return _rank(timing), -len(first.group), distance < 0, abs(distance)

        best = min(timings, key=merit, default=None)
        for other in timings:
            if best is not None and self._contradicts(best, other):
                problem = f"is not given, and {best.label} and {other.label} of {self._file.path}"
                raise wl.InputError("--time-column", f"{problem} tell different times; name one")
        return _beside(best, timings) if best and not self._file.has_order else best

    def _timings(self) -> list[Timing]:
        tables: dict[tuple[str, int | None], list[Column]] = {}
        for column in self._file.columns:
            tables.setdefault((column.group, column.size), []).append(column)
        time_format = self._options.time_format
        timings = [t for columns in tables.values() for t in timings_in(columns, time_format)]
        if self._options.time_column is not None:
            timings = [timing for timing in timings if timing.is_sure]
            timings += [] if self.is_untimed else self._named_timings(timings)
        sure = [
            timing.columns[0] for timing in timings if timing.is_sure and not timing.is_date_only
        ]
        # Beside a true clock, a column such as T must be as even as one to be no gauge.
        timings = [
            timing
            for timing in timings
            if timing.is_sure
            or not any(_serves(clock, timing.columns[0]) for clock in sure)
            or _is_even(timing.head)
        ]
        self._check_format(timings)
        return timings

    def _named_timings(self, found: Sequence[Timing]) -> list[Timing]:
        wanted, columns = str(self._options.time_column), self._file.columns
        chosen = named(columns, wanted)
        if not chosen:
            allowed = [*(column.header for column in columns), NONE]
            raise unknown_name("time_column", f"column of {self._file.path},", wanted, allowed)
        if any(column.kind in ("text", "empty") for column in chosen):
            problem = f"got {wanted!r}, whose cells cannot be read as times; give --time-format"
            raise wl.InputError("time_column", f"{problem}, such as '%d/%m/%Y %H:%M:%S'")
        taken = {column for timing in found for column in timing.columns}
        time_format = self._options.time_format
        return [numeric_timing(c, time_format, is_sure=True) for c in chosen if c not in taken]

    def _check_format(self, timings: Sequence[Timing]) -> None:
        if (given := self._options.time_format) is None:
            return
        stamps = [column.stamps for t in timings for column in t.columns if column.stamps]
        if given in TIME_UNITS_S:
            fits = any(not timing.is_stamped for timing in timings)
        else:
            fits = any("%" not in given or each.pattern for each in stamps)
        if not fits:
            problem = f"got {given!r}, which fits no time column of {self._file.path}"
            raise wl.InputError("time_format", f"{problem}; check it, or give --time-column")

    def _is_wanted(self, timing: Timing) -> bool:
        return bool(
            set(named(self._file.columns, str(self._options.time_column))) & set(timing.columns)
        )

    def _contradicts(self, best: Timing, other: Timing) -> bool:
        """Clocks with gauges between them may each be those gauges' own."""
        if other is best or not all(
            t.is_sure and t.has_unit and not t.is_date_only for t in (best, other)
        ):
            return False
        low, high = sorted(timing.columns[0].index for timing in (best, other))
        are_apart = any(low < signal.index < high for signal in self.signals)
        if (are_apart and best.is_stamped == other.is_stamped) or best.columns[
            0
        ].group != other.columns[0].group:
            return False
        (span_s, tick_s), (other_s, other_tick_s) = _span_and_tick(best), _span_and_tick(other)
        return abs(span_s - other_s) > 0.05 * max(span_s, other_s) + tick_s + other_tick_s

    def _role(self, column: Column) -> Role:
        if any(column in timing.columns for timing in self.timings):
            return "clock"
        if units.is_stress_or_strain(column.unit) and column.size != 0:
            return "signal"
        role, self.reasons[column] = self._role_by_values(column)
        return role

    def _role_by_values(self, column: Column) -> tuple[Role, str]:
        name, head = " ".join(words(column.name)) * column.is_named, column.head
        if column.kind == "empty":
            may_start_late = column.is_named and not (
                self._file.is_short or _REMARK.fullmatch(name)
            )
            return ("signal", "its first rows are empty") if may_start_late else ("unused", "empty")
        if column.kind == "text" and self._starts_late(column):
            return "signal", "its first rows hold no numbers"
        if column.kind != "number":
            return "unused", "empty" if column.size == 0 else "text"
        if unit_s_of(column) is not None and not np.any(head < 0):
            return "unused", "a time, but no clock"
        if is_named_time(column):
            if behaviour.is_constant(head):
                return "unused", "a time that stands still"
            return "signal", "named as a time, but does not advance"
        if self._is_counter_by_name(column):
            if behaviour.is_constant(head):
                return "unused", "a number that does not change"
            if behaviour.advances(head) and (behaviour.are_whole(head) or name.startswith("dat")):
                return "counter", ""
            return "signal", "named as a counter, but does not count"
        is_first = column.index == 0 and len(self._file.columns) > 1
        may_count = _MAY_COUNT.fullmatch(name) and (column.is_named or is_first)
        if may_count and not units.is_unit(column.unit) and not self.is_untimed:
            is_index = not column.is_named and self._file.columns[-1].is_named
            if behaviour.counts(head) and (
                column.is_named or is_index or np.isfinite(head).sum() > 3
            ):
                return "counter", ""
        return "signal", ""

    def _starts_late(self, column: Column) -> bool:
        """A gauge that is named like another may say Off until it is connected."""
        stem = re.sub(r"\d+", "", column.said)
        is_alike = column.is_named and any(
            each.kind == "number" and re.sub(r"\d+", "", each.said) == stem
            for each in self._file.columns
        )
        return is_alike and sum(map(is_number, self._file.texts_of(column))) > 2

    def _is_counter_by_name(self, column: Column) -> bool:
        name = " ".join(words(column.name))
        return column.is_named and not units.is_unit(column.unit) and bool(_COUNTER.fullmatch(name))


def _serves(clock: Column, signal: Column) -> bool:
    is_within = not clock.group or f"{signal.group}/".startswith(f"{clock.group}/")
    return clock.size == signal.size and is_within


def _is_named_for(timing: Timing, signal: Column) -> bool:
    own = words(signal.name)
    return signal.is_named and bool(own) and set(own) < set(words(timing.columns[0].name))


def _beside(taken: Timing, others: Sequence[Timing]) -> Timing:
    """Doubt a clock where another, which may be the signal's too, runs through less time."""
    span_s, tick_s = _span_and_tick(taken)
    for other in others:
        other_s, other_tick_s = _span_and_tick(other)
        is_clock = other.is_sure and not other.is_date_only and other_s > 0
        if is_clock and span_s > SAME_DURATION * other_s + tick_s + other_tick_s:
            doubt = wl.Notice(
                "rate-disagrees",
                f"column {other.label} tells a time {span_s / other_s:.3g} times shorter than the "
                "one that is used. Give --time-column or --duration-s.",
                field="duration_s",
                stricter=wl.Stricter(
                    "the shorter of the file's clocks", cycle_factor=min(span_s / other_s, 1e30)
                ),
            )
            return attrs.evolve(taken, notices=[*taken.notices, doubt])
    return taken


def _is_even(values: wl.Array) -> bool:
    moves = behaviour.moves_of(values)
    return moves.size > 2 and moves.size == values.size - 1 and behaviour.are_steady(moves)


def _rank(timing: Timing) -> int:
    if timing.is_date_only:
        return 6 if timing.is_coarse else 4
    if timing.is_stamped:
        return 2 if timing.is_coarse else 0
    if timing.is_sure:
        return 1 if timing.has_unit else 3
    return 4 if timing.has_unit else 5


def _span_and_tick(timing: Timing) -> tuple[float, float]:
    """Return the time that the first rows span, and how far rounding may have changed it."""
    moves = behaviour.moves_of(timing.head)
    if timing.period_s:
        moves = np.where(moves < -timing.period_s / 2, moves + timing.period_s, moves)
    moves = np.abs(moves)
    if not moves.size:
        return 0.0, 60.0
    # An outage may show in one clock only.
    usual = behaviour.usual_step(moves)
    span_s = float(np.where(moves > 50 * usual, usual, moves).sum())
    return span_s, float(moves.min()) * timing.is_coarse
