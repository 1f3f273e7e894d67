"""What the readers of records share: finding a column, and saying what was read."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import attrs

import weldlife as wl
from weldlife.loading.time_index import stretched
from weldlife_files.reading import Reading, about
from weldlife_files.remarks.events import EventRate, doubts_of_events
from weldlife_files.table.data_file import Column, DataFile
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row


@attrs.frozen
class Table:
    """The fields of a request that a table gives."""

    fields: dict[str, Any]
    reading: Reading
    roles: Mapping[int, str] = attrs.field(factory=dict)
    """What each column that is used gives, by its index."""
    stated_s: float | None = None
    """The time for which the file says that its cycles are, be it in a title."""
    is_rate: bool = False
    """True if its cycles are given per day or the like, and so may run beside another file's."""
    gauge: str = ""
    """The words with numbers in the name of its stresses, such as g1."""
    event_rates: Sequence[EventRate] = ()

    def reading_with(self, given: Mapping[str, Any], *, is_timed: bool = False) -> Reading:
        """Return the reading without the doubt that the caller's own timing settles.

        `is_timed` is for a case whose time sets the cycles, so that repeats are only weights.
        """
        notices, repeats = self._notices_with(given, is_timed), given.get("repeats")
        duration_s = given.get("duration_s") or self.fields.get("duration_s")
        is_played = repeats is not None or duration_s is not None
        if self.event_rates and is_played and (is_timed or not (duration_s and repeats)):
            cycles = sum(self.fields["cycles"])
            notices += doubts_of_events(self.reading.source, self.event_rates, cycles, duration_s)
        return attrs.evolve(self.reading, notices=notices)

    def _notices_with(self, given: Mapping[str, Any], is_timed: bool) -> list[wl.Notice]:
        if given.get("repeats") is None and given.get("duration_s") is None:
            return list(self.reading.notices)
        kept = [notice for notice in self.reading.notices if notice.code != "cycles-per-event"]
        own_s = self.fields.get("duration_s") or self.stated_s
        is_of_event = not own_s and len(kept) < len(self.reading.notices)
        if is_of_event and is_timed and given.get("duration_s") and (given.get("repeats") or 0) > 1:
            kept.append(_each_event_timed(self.reading.source))
        if own_s and isinstance(given_s := given.get("duration_s"), float | int):
            message = (
                f"{self.reading.source}: its header gives the cycles of {own_s:.6g} s, but they "
                "stand for the longer duration that is given. Leave one of the two out."
            )
            is_settled = given.get("repeats") and not is_timed
            for notice in stretched(message, "the header's rate", own_s, given_s):
                kept.append(attrs.evolve(notice, stricter=None) if is_settled else notice)
        return kept


def _each_event_timed(source: str) -> wl.Notice:
    return wl.Notice(
        "cycles-per-event",
        f"{source}: its cycles are those of an event, and each of its repeats is taken to last the "
        "whole duration. If that holds them all, give the life's repeats and no duration.",
        field="repeats",
        stricter=wl.Stricter("all the repeats within one duration"),
    )


def only(file: DataFile, columns: Sequence[Column], what: str, flag: str = "") -> Column | None:
    if len(columns) > 1:
        remedy = f"choose one with {flag}" if flag else "keep one"
        raise file.error(f"has several columns of {what}: {', '.join(map(str, columns))}; {remedy}")
    return columns[0] if columns else None


def missing(file: DataFile, what: str, example: str) -> wl.InputError:
    """Build the error for a column that is needed."""
    names = ", ".join(str(column) for column in file.columns if column.is_named)
    found = f"Its columns are {names}" if names else "It has no header"
    return file.error(f"has no column of {what}; name one {example}. {found}")


def rows_of(file: Grid) -> list[Row]:
    if not (rows := list(file.records())):
        raise file.error("has no rows below its header")
    return rows


def at_least_zero(file: Grid, row: Row, column: Column) -> float:
    if (value := file.number(row, column)) < 0:
        place = f"row {row.number}, column {column.header}"
        raise file.error(f"got {value:g}; must be at least 0", place)
    return value


def notices_of(file: DataFile, columns: Iterable[Column]) -> list[wl.Notice]:
    """Return the columns' own doubts, each once. Records have no sampling rate to doubt."""
    found: dict[str, wl.Notice] = {}
    for column in columns:
        for notice in column.notices:
            if notice.field != "duration_s":
                found.setdefault(notice.message, *about(file.source_of(column), [notice]))
    return list(found.values())


def table_of(
    file: Grid,
    fields: dict[str, Any],
    facts: str,
    used: Mapping[Column, str],
    notices: Iterable[wl.Notice],
) -> Table:
    roles = {column.index: role for column, role in used.items()}
    return Table(fields, _reading(file, facts, used, notices), roles)


def _reading(
    file: Grid, facts: str, used: Collection[Column], notices: Iterable[wl.Notice]
) -> Reading:
    unused = ", ".join(c.header for c in file.columns if c not in used and c.kind != "empty")
    parts = [facts, unused and f"not used: {unused}", file.described]
    said = f"{file.path.name}: these columns are not used: {unused}."
    note = wl.Notice("columns-unused", said, severity=wl.Severity.NOTE)
    every = [*notices, *notices_of(file, used), *file.notices, *[note] * bool(unused)]
    return Reading(file.path.name, "; ".join(filter(None, parts)), every)
