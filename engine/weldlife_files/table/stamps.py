"""Turns a column of dates or times into seconds, under each order of day and month that fits."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import attrs
import numpy as np

import weldlife as wl
from weldlife.loading.units import DAY_S
from weldlife_files.table.moments import DIGITS_ONLY, DOTTED_TIME, moment_in, month_of
from weldlife_files.table.options import DATE_ORDERS

ORIGIN_S = 18262 * DAY_S
"""Seconds count from 2020, as a double then resolves a tenth of a microsecond."""
_MOST_SHAPES = 400
_AFTERNOON = ("p", "午後", "下午", "오후")


@attrs.frozen(kw_only=True)
class Stamps:
    """How a column is spelled. Without a date, its time starts again after `period_s`."""

    has_date: bool = True
    has_time: bool = True
    has_fraction: bool = True
    orders: tuple[str, ...] = ("ymd",)
    minutes_first: bool = False
    may_be_minutes: bool = False
    """True for the likes of 10:30, which are taken as hours and minutes."""
    pattern: str = ""
    _spelling: re.Pattern[str] | None = None

    @classmethod
    def of(cls, cells: Sequence[str], given: str | None, *, named_time: bool) -> "Stamps | None":
        """Learn from a column's first cells. `given` is the user's time format."""
        if given and "%" in given:
            stamps = cls(
                has_date=bool(re.search("%[djcx]", given)),
                has_time=bool(re.search("%[HIMcX]", given)),
                has_fraction="%f" in given,
                pattern=given,
            )
            return stamps if stamps.reads(cells) else None
        cells = [" ".join(cell.split()) for cell in cells]
        dotted = all(map(DOTTED_TIME.fullmatch, cells))
        spelling = DIGITS_ONLY if all(map(DIGITS_ONLY.fullmatch, cells)) else None
        if dotted and (named_time or not cls(orders=DATE_ORDERS).reads(cells)):
            spelling = DOTTED_TIME
        found = [
            m.groupdict() for m in map(spelling.fullmatch if spelling else moment_in, cells) if m
        ]
        if not found:
            return None
        has_date, has_time, has_seconds, has_fraction, has_half = (
            any(fields.get(name) for fields in found for name in names.split())
            for names in ("a days", "h", "s", "fraction", "half noon")
        )
        two_fields = has_time and not (has_date or has_seconds or has_half)
        orders = tuple(o for o in DATE_ORDERS if any(o in _orders_of(fields) for fields in found))
        if given in DATE_ORDERS and len(orders) > 1:
            orders = (str(given),)
        return cls(
            has_date=has_date,
            has_time=has_time,
            has_fraction=has_fraction,
            orders=orders or ("ymd",),
            minutes_first=two_fields and (given == "m:s" or (has_fraction and given != "h:m")),
            may_be_minutes=two_fields and not has_fraction and given not in ("h:m", "m:s"),
            spelling=spelling,
        )

    @property
    def period_s(self) -> float | None:
        if self.has_date:
            return None
        return 3600.0 if self.minutes_first else DAY_S

    def seconds_in(self, cells: Sequence[str]) -> wl.Array:
        return self.seconds(np.array([cell[:80].encode(errors="replace") for cell in cells], "S"))

    def seconds(self, cells: Any) -> wl.Array:
        """Read an array of UTF-8 strings. There is a row for each order, with NaN for no time.

        Cells of one shape differ only in their digits, so one match serves them all.
        """
        if self.pattern:
            texts, where = np.unique(cells, return_inverse=True)
            return np.array([[self._by_pattern(text) for text in texts]], np.float64)[:, where]
        seconds = np.full((len(self.orders), cells.size), np.nan)
        codes = cells.view(np.uint8).reshape(cells.size, cells.itemsize)
        digits = codes - np.uint8(48)
        shapes = (codes - digits * (digits < 10)).view(cells.dtype).reshape(-1)
        left = np.arange(cells.size)
        for _ in range(_MOST_SHAPES):
            if not left.size:
                break
            alike = shapes == shapes[0]
            rows = slice(None) if left.size == cells.size and alike.all() else left[alike]
            if fields := self._fields(bytes(cells[left[0]]), digits[rows]):
                seconds[:, rows] = [self._seconds(fields, order) for order in self.orders]
            left, shapes = left[~alike], shapes[~alike]
        return seconds

    def reads(self, cells: Sequence[str]) -> bool:
        return bool(2 * np.isfinite(self.seconds_in(cells)).sum(axis=1).max() > len(cells))

    def _by_pattern(self, cell: bytes) -> float:
        try:
            moment = datetime.strptime(cell.decode().strip(), self.pattern)
        except (ValueError, re.error):
            return math.nan
        origin = datetime(2020 if self.has_date else 1900, 1, 1, tzinfo=UTC)
        return (moment.replace(tzinfo=moment.tzinfo or UTC) - origin).total_seconds()

    def _fields(self, cell: bytes, digits: Any) -> "_Fields | None":
        text = cell.decode(errors="replace")
        # Kept to the same number of bytes, as the fields are found by their places.
        text = text.replace("\u202f", "   ").replace("\xa0", "  ").replace('"', " ")
        text = re.sub(r"(?<=\S)( +)([AP]M)\b", r"\2\1", text, flags=re.I)
        found = (self._spelling.fullmatch if self._spelling else moment_in)(text.strip())
        if found is None or "\ufffd" in text:
            return None
        return _Fields(found, digits[:, len(text) - len(text.lstrip()) :])

    def _seconds(self, fields: "_Fields", order: str) -> wl.Array:
        seconds = fields.time_s(minutes_first=self.minutes_first)
        if fields.text.get("a"):
            own = _orders_of(fields.text)
            return seconds + (fields.days(order if order in own else own[0]) * DAY_S - ORIGIN_S)
        is_whole = bool(fields.text.get("days")) or not self.has_date
        return seconds + (fields.number("days") * DAY_S if is_whole else np.nan)


class _Fields:
    """The fields of cells that have one shape."""

    def __init__(self, found: re.Match[str], digits: Any) -> None:
        self.text = found.groupdict()
        self._found = found
        self._digits = digits

    def number(self, name: str) -> wl.Array:
        """Return zeros for a field that is left out."""
        value, text = np.zeros(len(self._digits)), self.text.get(name)
        if not text:
            return value
        if not (text.isascii() and text.isdigit()):
            return value + (np.nan if text.isdigit() else month_of(text))
        start = len(self._found.string[: self._found.start(name)].encode())
        for place in range(start, start + len(text)):
            value *= 10
            value += self._digits[:, place]
        return value

    def time_s(self, *, minutes_first: bool) -> wl.Array:
        hours, minutes, seconds = map(self.number, "hms")
        fraction = self.number("fraction") / 10.0 ** len(self.text.get("fraction") or "")
        if minutes_first and not self.text.get("s"):
            hours, minutes, seconds = seconds, hours, minutes
        else:
            minutes[minutes > 59] = np.nan
            fraction *= 1 if self.text.get("s") else 60
        seconds[seconds > 60] = np.nan
        if half := self.text.get("half") or self.text.get("noon"):
            hours = hours % 12 + 12 * (half.lower() in _AFTERNOON)
        if sign := self.text.get("sign"):
            minutes -= float(sign + "1") * (60 * self.number("zh") + self.number("zm"))
        return hours * 3600 + minutes * 60 + seconds + fraction

    def days(self, order: str) -> wl.Array:
        year, month, day = (self.number("abc"[order.index(letter)]) for letter in "ymd")
        return days_since_1970(year, month, day)


def days_since_1970(year: wl.Array, month: wl.Array, day: wl.Array) -> wl.Array:
    """Return NaN for a day that no calendar has."""
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    exists = (month >= 1) & (month <= 12) & (day >= 1) & (year < 10_000)
    months = np.where(exists, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first, last = (int(months.min()), int(months.max())) if months.size else (0, 0)
    starts = np.arange(first, last + 2).astype("M8[M]").astype("M8[D]").astype(np.float64)
    days = starts[months - first] + day - 1
    return np.where(exists & (days < starts[months - first + 1]), days, np.nan)


def _orders_of(fields: dict[str, Any]) -> tuple[str, ...]:
    if not fields.get("a") or (fields["a"].isdigit() and len(fields["a"]) == 4):
        return ("ymd",) if fields.get("a") else ()
    if not fields["a"].isdigit():
        return ("mdy",)
    orders = DATE_ORDERS if fields["b"].isdigit() else ("dmy", "ymd")
    return tuple(order for order in orders if order != "ymd" or len(fields["c"]) < 4)
