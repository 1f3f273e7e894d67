"""What text files and workbooks share: rows of cells under a header."""

import abc
import math
import re
from collections.abc import Iterable, Iterator, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.table import units
from weldlife_files.table.cells import (
    TOTAL,
    AmbiguousCellError,
    BadCellError,
    Numbers,
    Stored,
    is_missing,
    is_number,
    is_over_range,
    normal,
    readings,
)
from weldlife_files.table.data_file import (
    SAMPLE_ROWS,
    Block,
    Column,
    DataFile,
    Origin,
    Run,
    words,
)
from weldlife_files.table.factors import is_calibration, is_settled_by_scale
from weldlife_files.table.layout import Layout, Row, kind_of
from weldlife_files.table.measures import count_measure
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.rates import stated_step
from weldlife_files.table.stamps import Stamps
from weldlife_files.table.titles import stated_factors

_MOST_ROW_NOTICES = 10
_MOST_REMARKS = 500
_TIME_OF_DAY_NAMES = {"time", "zeit", "uhrzeit", "tid", "klo", "aika", "ora", "heure"}
_DATE_NAMES = {"date", "datum", "datetime", "timestamp", "stamp", "time"}


class Grid(DataFile):
    """A table of cells. `lay_out` must be called before anything is read."""

    place = "row"

    def __init__(self, origin: Origin, format: str) -> None:
        super().__init__(origin, format)
        self.first_data_row = 1
        self.header: Row | None = None
        self.numbers = Numbers(None, (), doubt_points=False)
        self.merged: set[tuple[int, int]] = set()
        """The row number and column index of each cell that takes its value from above."""
        self.totals: dict[int, Row] = {}
        """The rows of totals that have been passed, by their numbers."""
        self.starts_with_axis = False
        """True if the first column advances, so that a row that starts with a word is no sample."""
        self._least_cells = 0
        self._own_rows: list[list[str]] = []

    @abc.abstractmethod
    def _rows(self) -> Iterator[Row]:
        """Yield the rows from `first_data_row` on."""

    def lay_out(
        self, layout: Layout, head: Sequence[Row], options: ReadOptions, *, continental: bool
    ) -> None:
        """`continental` is for semicolons, which go with decimal commas and thousands points."""
        self.first_data_row, self.header = layout.first_data_row, layout.header
        data = [r for r in head if r.number >= self.first_data_row and r.cells and not r.is_comment]
        data = [row for row in data if len(row.cells) >= self._least_cells]
        cells = [[row.cell(column.index) for row in data] for column in layout.columns]
        columns = [_stamped(c, cells[c.index], options.time_format) for c in layout.columns]
        numeric = [cells[column.index] for column in columns if column.kind == "number"]
        self.numbers = Numbers(
            options.decimal,
            (cell for each in numeric for cell in each),
            doubt_points=continental and any(map(_may_group_with_points, numeric)),
        )
        tables_own = (layout.header, layout.unit_row)
        above = [row for row in head if row.number < self.first_data_row and row not in tables_own]
        self.remarks = [self._setting(row) for row in above if row.cells]
        self.titles = tuple(self.remarks)
        stated = stated_step(self.remarks)
        factors = stated_factors(self.remarks, columns, options)
        self.columns = [
            attrs.evolve(
                column,
                head=self._head_of(column, cells[column.index][:SAMPLE_ROWS]),
                runs=[Run(0, stated.step_s)] if stated else (),
                notices=[
                    *(n for n in column.notices if not is_settled_by_scale(n, options)),
                    *(stated.notices if stated else ()),
                    *_beside_its_own(column, factors.get(column, ())),
                ],
            )
            for column in columns
        ]
        first = self.columns[0]
        steps = np.diff(first.head[np.isfinite(first.head)])
        rises = 2 * np.count_nonzero(steps > 0) > steps.size + np.count_nonzero(steps < 0)
        self.starts_with_axis = len(columns) > 1 and (first.kind == "moment" or bool(rises))
        self._own_rows = [row.cells for row in tables_own if row]
        self._describe(layout)

    def records(self) -> Iterator[Row]:
        """Yield the rows of data, without blanks, comments, totals and closing words."""
        return self._data(self._rows())

    def labels(self, columns: Sequence[Column]) -> list[list[str]]:
        rows = (row for row in self._some_rows() if row.cells and not row.is_comment)
        cells = [
            [row.cell(c.index) for c in columns] for row in rows if row.cells not in self._own_rows
        ]
        return [[row[index] for row in cells] for index in range(len(columns))]

    def number(self, row: Row, column: Column) -> float:
        """Read one cell, or refuse it with its row."""
        try:
            return self._value(row.cell(column.index), column)
        except (BadCellError, AmbiguousCellError) as error:
            raise self.error(str(error), f"row {row.number}, column {column.header}") from None

    def is_closing(self, row: Row) -> bool:
        """Tell whether a row, if only its likes follow it, is a closing remark and no data."""
        if kind_of(row.cell(0)) != "text":
            return False
        text = " ".join(row.cells)
        if self.columns[0].kind == "text":  # a name alone is a record that lacks its values
            return text.endswith(".") and " " in text and not any(map(is_number, row.cells))
        said = re.findall(r"[^\W\d_]{2,}", text)
        is_data = any(map(is_over_range, row.cells)) or any(map(is_number, row.cells[-1:]))
        if is_data or self._may_be_a_band(row):
            return False
        if any(map(is_number, row.cells)):
            return len(said) > 2
        return len(set(said)) > 1 or " ".join(said).lower() in ("end", "eof", "ende", "done")

    def _may_be_a_band(self, row: Row) -> bool:
        """A rare event is often typed in at the end of a table of cycles, with words beside it."""
        counts = [row.cell(each.index) for each in self.columns if count_measure(each)]
        with_digits = [cell for cell in row.cells if re.search(r"\d", cell)]
        is_led = re.match(r"\W*\d", row.cell(0)) and len(with_digits) > 1
        return bool(is_led and any(cell in with_digits for cell in counts))

    def _some_rows(self) -> Iterator[Row]:
        return self._rows()

    def _remark(self, row: Row) -> None:
        if len(self.remarks) < _MOST_REMARKS and (text := self._setting(row)) not in self.remarks:
            self.remarks.append(text)

    def _setting(self, row: Row) -> str:
        return "\t".join(row.cells)

    def _skip_closing(self, rows: Sequence[Row]) -> None:
        for each in rows:
            self._remark(each)
        if row := next((row for row in rows if row.cells and not row.is_comment), None):
            self.notice(
                "closing-text",
                f"the text from row {row.number} on is skipped: {shown(' '.join(row.cells))}.",
                severity=wl.Severity.NOTE,
            )

    def _describe(self, layout: Layout) -> None:
        self.facts["decimal"] = "comma" if self.numbers.mark == "," else "point"
        self.facts["header row"] = str(layout.header.number) if layout.header else "none"
        if layout.unit_row:
            self.facts["unit row"] = str(layout.unit_row.number)
        self.facts["first data row"] = str(layout.first_data_row)
        if layout.skipped:
            first, last = layout.skipped[0].number, layout.skipped[-1].number
            rows = f"row {first} is" if first == last else f"rows {first} to {last} are"
            said = f"{rows} skipped, as text between the header and the numbers."
            self.notice("rows-skipped", said, field="header_row")

    def _head_of(self, column: Column, cells: Sequence[str]) -> wl.Array:
        if column.stamps:
            return column.stamps.seconds_in(cells)
        mark = self.numbers.mark or "."
        values = np.array([readings(cell).get(mark, math.nan) for cell in cells], np.float64)
        return np.where(np.abs(values) < 1e100, values, np.nan)

    def _value(self, cell: str, column: Column) -> float:
        try:
            return self.numbers.value(cell)
        except BadCellError:
            with_unit = re.fullmatch(r"(.*?\d) ?([^\d\s.,].*)", normal(cell))
            if with_unit and column.unit and units.key(with_unit[2]) == units.key(column.unit):
                return self.numbers.value(with_unit[1])
            raise

    def _block(self, rows: Iterable[Row], columns: Sequence[Column], done_share: float) -> Block:
        data = list(self._data(rows))
        spoilt = [self._row_fault(row) for row in data]
        values: dict[Column, wl.Array] = {}
        faults: dict[Column, str] = {}
        for column in columns:
            if column.stamps:
                values[column] = column.stamps.seconds_in([row.cell(column.index) for row in data])
                continue
            numbers = []
            for row, row_fault in zip(data, spoilt, strict=True):
                value, fault = (math.nan, row_fault) if row_fault else self._sample(row, column)
                numbers.append(value)
                if fault and column not in faults:
                    faults[column] = f"row {row.number}, column {column.header}: {fault}"
            values[column] = np.array(numbers, np.float64)
        return Block(values, [row.number for row in data], done_share, faults)

    def _sample(self, row: Row, column: Column) -> tuple[float, str]:
        cell = row.cell(column.index)
        try:
            return self._value(cell, column), ""
        except BadCellError as error:
            is_lost = is_over_range(cell) or (re.search(r"\d", cell) and not is_missing(cell))
            return math.inf if is_lost else math.nan, str(error)
        except AmbiguousCellError as error:
            raise self.error(str(error), f"row {row.number}, column {column.header}") from None

    def _row_fault(self, row: Row) -> str:
        if len(row.cells) < self._least_cells:
            return f"the row has {len(row.cells)} cells; must have {self._least_cells}"
        cell = row.cell(0)
        if self.starts_with_axis and not (re.search(r"\d", cell) or is_missing(cell)):
            return (
                ""
                if is_over_range(cell)
                else f"the row starts with {shown(cell)}, so it is no sample"
            )
        return ""

    def _data(self, rows: Iterable[Row]) -> Iterator[Row]:
        width = len(self.columns)
        for row in rows:
            if not row.cells:
                continue
            if row.is_comment:
                self._remark(row)
                if len(row.cells) >= width and any(map(is_number, row.cells[-width:])):
                    self._skip(f"row {row.number} is skipped as a comment.")
            elif len(row.cells) > 1 and re.match(TOTAL, next(filter(None, row.cells), "")):
                if len(self.totals) < _MOST_REMARKS:
                    self.totals[row.number] = row
                self._skip(f"row {row.number} is skipped as a total.")
            elif len(row.cells) > width:
                problem = f"has {len(row.cells)} cells, but the table has {width} columns"
                raise self.error(f"{problem}: {shown(row.cells)}", f"row {row.number}")
            else:
                self._refuse_other_header(row)
                yield row

    def _refuse_other_header(self, row: Row) -> None:
        """Files that were joined end to end must have the same columns, in the same units."""
        if row.cells[-1][:1].isdigit() or row.cells in self._own_rows or not self._own_rows:
            return
        if any(kind_of(cell) in ("number", "moment") for cell in row.cells):
            return
        names = {column.name for column in self.columns}
        split = [units.name_and_unit(cell) for cell in row.cells]
        if any(name in names or units.is_stress_or_strain(unit) for name, unit in split):
            problem = f"is a header that differs from the first: {shown(row.cells)}"
            raise self.error(
                f"{problem}; give each record as a file of its own", f"row {row.number}"
            )

    def _skip(self, message: str) -> None:
        if message not in self._notices:
            few = len(self._notices) < _MOST_ROW_NOTICES
            self.notice("rows-skipped", message if few else "more comments or totals are skipped.")

    def _notice_blank(self, row: int) -> None:
        if not any(notice.code == "blank-row" for notice in self.notices):
            self.notice(
                "blank-row",
                f"row {row} is blank, and is skipped like any other such row. "
                "In a single column, it may stand for a missing sample.",
            )


def _beside_its_own(column: Column, stated: Sequence[wl.Notice]) -> list[wl.Notice]:
    """A logger's format knows better which calibration is whose."""
    has_own = any(map(is_calibration, column.notices))
    return [notice for notice in stated if not (has_own and is_calibration(notice))]


def _stamped(column: Column, cells: Sequence[str], time_format: str | None) -> Column:
    """Digits alone, or an unusual spelling, tell the time only if the name or the user says so."""
    said, cells = set(words(column.header)), [cell for cell in cells if not is_missing(cell)]
    named_time = bool(said & _TIME_OF_DAY_NAMES) and not said & {"date", "datum"}
    by_pattern = "%" in (time_format or "") and not units.is_stress_or_strain(column.unit)
    may_be_digits = column.kind == "number" and bool(said & _DATE_NAMES) and not column.unit
    stamps = None
    if cells and by_pattern and (column.kind != "number" or column.index < 2 or may_be_digits):
        stamps = Stamps.of(cells, time_format, named_time=named_time)
    if cells and stamps is None and (column.kind == "moment" or may_be_digits):
        given = None if by_pattern else time_format
        stamps = Stamps.of(cells, given, named_time=named_time)
        # An elapsed time that passes 20240313 for a moment is no date.
        if stamps and column.kind == "number" and ("time" in said and not stamps.has_time):
            stamps = None
    if stamps is None:
        return attrs.evolve(column, kind="text") if column.kind == "moment" else column
    return attrs.evolve(column, kind="moment", stamps=stamps)


def _may_group_with_points(cells: Sequence[str]) -> bool:
    """950 beside 1.200, or only the likes of 20.000, suggest that points group the digits."""
    numbers = [cell for cell in cells if is_number(cell) and not isinstance(cell, Stored)]
    doubtful = [cell for cell in numbers if "." in cell and len(readings(cell)) == 2]
    return bool(doubtful) and (
        any("." not in cell for cell in numbers) or all(cell.endswith("00") for cell in doubtful)
    )
