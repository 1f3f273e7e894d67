"""Finds the table in the first rows of a sheet or a text file: header, units and data."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import attrs

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.cells import (
    TOTAL,
    is_missing,
    is_moment,
    is_number,
    is_over_range,
    normal,
)
from weldlife_files.table.data_file import Column, Kind, words
from weldlife_files.table.rates import stated_step

_NO_READING = re.compile(r"err(?:or)?|burn ?out|open|invalid", re.I)
_OF_A_NAME = re.compile(r"(?i)amplitud|±|thousand|million|[x×] ?10|\bper |^(?:stress )?ranges?$")
_SIGNAL_WORDS = {"stress", "strain", "load", "force", "signal", "value", "sigma", "σ"}


class Row(NamedTuple):
    """`number` counts from 1, as an editor does. Empty cells at the end are dropped."""

    number: int
    cells: list[str]
    is_comment: bool = False

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@attrs.frozen
class Layout:
    """`skipped` are the rows of text between the header and the data."""

    columns: list[Column]
    first_data_row: int
    header: Row | None = None
    skipped: Sequence[Row] = ()
    title: Row | None = None
    """Without a header: the last row above the data, which does not fit them."""
    unit_row: Row | None = None


def kind_of(cell: str) -> Kind | None:
    """Return None for a cell that holds nothing."""
    if is_number(cell):
        return "number"
    if is_missing(cell):
        return None
    return "moment" if is_moment(cell) else "text"


def find_layout(rows: Sequence[Row], *, exact_width: bool = False) -> Layout | None:
    """Return None if there is no table. With `exact_width`, a header has no spare names."""
    rows = [row for row in rows if row.cells]
    body = _body([row for row in rows if not (row.is_comment or re.match(TOTAL, row.cell(0)))])
    if not body:
        return _without_numbers(rows)
    kinds = _usual_kinds(body)
    start = next((i for i, row in enumerate(rows) if _is_data(row, kinds)), rows.index(body[0]))
    if not {"number", "moment"}.intersection(kinds.values()):
        return _without_numbers(rows)
    width = max(kinds) + 1 if exact_width else None
    while start and _is_damaged_data(rows[start - 1], rows[: start - 1], kinds):
        start -= 1
    names, unit_row = _header(rows[:start], kinds, width)
    if names is None:
        title = rows[start - 1] if start else None
        return Layout(_columns(None, None, rows[start:]), rows[start].number, title=title)
    for row in rows[:start]:
        if unit_row and names.number < row.number < unit_row.number and not row.is_comment:
            names = _continued(names, row)
    last = max(names.number, unit_row.number if unit_row else 0)
    between = [row for row in rows[:start] if row.number > last and not row.is_comment]
    # Only loggers put settings between the units and the samples. Elsewhere, they are bad data.
    is_logger = unit_row is not None and len(kinds) > 1 and kinds[min(kinds)] != "text"
    first = between[0] if between and not is_logger else rows[start]
    skipped = [row for row in between if row.number < first.number]
    return Layout(
        _columns(names, unit_row, rows[start:]), first.number, names, skipped, unit_row=unit_row
    )


def _continued(names: Row, below: Row) -> Row:
    """Add to each name the measure or the multiple that stands below it."""
    cells = [
        f"{name} {below.cell(index)}" if _OF_A_NAME.search(below.cell(index)) else name
        for index, name in enumerate(names.cells)
    ]
    return Row(names.number, cells)


def layout_under(names: Row, unit_row: Row | None, data: Sequence[Row], first_row: int) -> Layout:
    """Lay out a format whose header rows are fixed."""
    return Layout(_columns(names, unit_row, data), first_row, names, unit_row=unit_row)


def layout_at(header_row: int, rows: Sequence[Row]) -> Layout | None:
    """Lay the table out under the row that the user names; 0 for a table with no header."""
    rows = [row for row in rows if row.cells and row.number >= header_row]
    if not header_row:
        data = list(itertools.dropwhile(lambda r: r.is_comment or not _has_number(r), rows))
        return Layout(_columns(None, None, data), data[0].number) if data else None
    if not rows or rows[0].number != header_row:
        raise wl.InputError("header_row", f"got {header_row}; must be a row that has names in it")
    between = list(itertools.takewhile(lambda row: not _has_number(row), rows[1:]))
    unit_row = next(filter(_is_units, between), None)
    first_row = (unit_row or rows[0]).number + 1
    return layout_under(rows[0], unit_row, [r for r in rows if r.number >= first_row], first_row)


def _body(rows: Sequence[Row]) -> list[Row]:
    """Return the run of rows with numbers that is most like data, not like a list of settings."""
    runs = [
        list(run)
        for numeric, run in itertools.groupby(rows, lambda row: any(map(is_number, row.cells)))
        if numeric
    ]

    def weight(run: list[Row]) -> int:
        return sum(1 if kind_of(next(filter(None, r.cells))) == "text" else 100 for r in run)

    return max(reversed(runs), key=weight, default=[])


def _usual_kinds(body: Sequence[Row]) -> dict[int, Kind]:
    """Return the kind of each column that most rows fill."""
    kinds: dict[int, Kind] = {}
    for index in range(max(len(row.cells) for row in body)):
        cells = [cell for row in reversed(body) if (cell := row.cell(index))]
        if 2 * len(cells) >= len(body):
            found: list[Kind] = [kind for cell in cells if (kind := kind_of(cell))]
            kinds[index] = max(dict.fromkeys(found), key=found.count) if found else "number"
    return kinds


def _is_data(row: Row, kinds: dict[int, Kind]) -> bool:
    found = [(kind_of(row.cell(index)), kind) for index, kind in kinds.items() if kind != "text"]
    return (
        not row.is_comment
        and all(own in (kind, None) for own, kind in found)
        and any(own for own, _ in found)
    )


def _is_damaged_data(row: Row, above: Sequence[Row], kinds: dict[int, Kind]) -> bool:
    """A bad first row must be refused like any other, not be taken for a title or a header."""
    if row.is_comment or _is_units(row):
        return False
    first = min(kinds)
    if kinds[first] != "text" and kind_of(row.cell(first)) == kinds[first]:
        return len(row.cells) > max(kinds) or len(row.cells) > 1
    values = [row.cell(index) for index, kind in kinds.items() if kind != "text"]
    if len(values) > 1 and all(values) and all(map(is_missing, values)) and set(values) != {"-"}:
        return not all(re.fullmatch(r"[-*#]{3,}", cell) for cell in values)
    if all(map(is_missing, row.cells)):
        return not all(re.fullmatch(r"[-*#]{3,}|", cell) for cell in row.cells)
    header_above = any(
        _covers(other, kinds, None) and not other.is_comment and not _has_number(other)
        for other in above
    )
    if len(kinds) == 1:
        # "12 MPa" or "(12)", but not a title such as "2024 survey".
        spoilt = re.fullmatch(r"[-+(]?[\d.,]+\)?-?\s*(.*)", normal(row.cell(first)))
        return spoilt is not None and (not spoilt[1] or units.is_unit(spoilt[1]))
    fills = sum(bool(row.cell(index)) for index in kinds) >= len(kinds) - 1
    numeric = _has_number(row) or any(cell[:1].isdigit() for cell in row.cells)
    return header_above and fills and numeric


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _covers(row: Row, kinds: dict[int, Kind], width: int | None) -> bool:
    """Tell whether the row names the columns. A first one, such as an index, may go unnamed."""
    if width is not None and len(row.cells) != width:
        return False
    if len(kinds) == 1 or row.cell(min(kinds)):
        named = [index for index, kind in kinds.items() if kind != "text" or index == min(kinds)]
    else:
        named = list(kinds)[1:]
    # A rule, or the bars of a comment, name nothing.
    is_decoration = 2 * sum(not re.search(r"[^\W_]|^$", c) for c in row.cells) >= len(row.cells)
    is_filled = all(row.cell(index).lower() not in ("", "nan", "nat") for index in named)
    return is_filled and not is_decoration and not all(map(is_missing, row.cells))


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell and cell != "-"]
    if not cells:
        return "-" in row.cells
    known = sum(map(units.is_unit, cells))
    named = any(_SIGNAL_WORDS.intersection(words(c)) for c in cells if not units.is_unit(c))
    named |= any(units.is_unit(units.name_and_unit(c)[1]) for c in cells if not units.is_unit(c))
    least = 2 / 3 if _may_be_names(row) else 1 / 3
    return 0 < known >= least * len(cells) and not named and not _has_number(row)


def _may_be_names(row: Row) -> bool:
    """N, S and h are gauges as well as units."""
    return all(len(cell) == 1 or cell == "ms" for cell in row.cells if units.is_unit(cell))


def _header(
    above: Sequence[Row], kinds: dict[int, Kind], width: int | None
) -> tuple[Row | None, Row | None]:
    """Return the rows of names and of units. Comments are looked at only if nothing else fits."""
    above = [row for row in above if not stated_step([" ".join(row.cells)])]
    for rows in ([row for row in above if not row.is_comment], above):
        fitting = [row for row in rows if _covers(row, kinds, width)]
        for row in reversed(rows):
            names = [r for r in fitting if r.number < row.number] if _is_units(row) else []
            if names and (names[-1].number + 1 == row.number or not _may_be_names(row)):
                return names[-1], row
        if len(kinds) == 1 or kinds[min(kinds)] == "text" or _follows_names(fitting):
            fitting = _likeliest(fitting)
        if fitting and not (_is_units(fitting[-1]) and rows is not above and rows != above):
            return min(reversed(fitting), key=_has_number), None
    return None, None


def _follows_names(rows: Sequence[Row]) -> bool:
    """Tell whether the last row stands right below another that could be the header."""
    return len(rows) > 1 and rows[-2].number + 1 == rows[-1].number and not _has_number(rows[-2])


def _likeliest(rows: list[Row]) -> list[Row]:
    """Where a bad row would fit as well, the header is the row with a unit or a telling name."""
    with_unit = [
        row for row in rows[-2:] if any(units.is_unit(units.name_and_unit(c)[1]) for c in row.cells)
    ]
    telling = [row for row in rows[-2:] if " ".join(words(row.cells[-1])) in _SIGNAL_WORDS]
    distinct = [row for row in rows if len(set(row.cells)) > 1 or len(row.cells) == 1]
    return with_unit or telling or distinct or rows


def _without_numbers(rows: Sequence[Row]) -> Layout | None:
    rows = [row for row in rows if not row.is_comment]
    if not rows:
        return None
    names = max(rows, key=lambda row: sum(map(bool, row.cells)))
    data = [row for row in rows if row.number > names.number]
    unit_row = data.pop(0) if data and _is_units(data[0]) else None
    return layout_under(names, unit_row, data, (unit_row or names).number + 1)


def _columns(names: Row | None, unit_row: Row | None, data: Sequence[Row]) -> list[Column]:
    data = [row for row in data if not row.is_comment]
    lengths = Counter(len(row.cells) for row in data)
    usual = max(lengths, key=lambda length: (lengths[length], length), default=0)
    columns = []
    for index in range(max(usual, len(names.cells) if names else 0)):
        header = " ".join(names.cell(index).split()) if names else ""
        cells = [cell for row in data if (cell := row.cell(index))]
        unit = unit_row.cell(index) if unit_row else ""
        columns.append(Column.of(index, header, unit, kind=_column_kind(cells)))
    return columns


def _column_kind(cells: Sequence[str]) -> Kind:
    """A column of spoilt numbers is one of numbers, lest its neighbour be taken in its place."""
    found = Counter(map(kind_of, cells))
    if found["moment"] > found["number"]:
        return "moment"
    spoilt = sum(bool(re.match(r"[-+(]?\d", normal(cell))) for cell in cells)
    spoilt += sum(is_over_range(cell) or bool(_NO_READING.fullmatch(cell)) for cell in cells)
    numeric = 4 * found["number"] >= found["text"] or 2 * spoilt > len(cells)
    return ("number" if numeric else "text") if cells else "empty"
