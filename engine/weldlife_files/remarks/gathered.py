"""Gathers the words that a file carries, wherever they stand, into lines."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from weldlife.loading.units import DAY_S
from weldlife_files.remarks.dates import joined_periods
from weldlife_files.remarks.periods import PER_PERIOD, periods_in_name
from weldlife_files.remarks.settings import LIFE
from weldlife_files.remarks.shares import COVERAGE
from weldlife_files.table import units
from weldlife_files.table.data_file import MOST_TEXTS, Column, DataFile, spaced
from weldlife_files.table.layout import Row
from weldlife_files.table.titles import LONGEST_REMARK

BIN_WIDTH = r"(?:(?:bin|class) ?(?:width|size)|width of (?:\w+ )?(?:bin|class)\w*|klassenbreite)"
_OF_REMARKS = re.compile(r"remark|note|comment|descr|info|bemerk|kommentar|備考")


def remarks_in(
    file: DataFile,
    others: Sequence[Column] = (),
    *,
    on: Column | None = None,
    rows: Sequence[Row] | None = None,
) -> list[str]:
    """Return the file's remarks, or those `on` one column, and what the `others` say in `rows`."""
    lines = list(file.remarks_on(on) if on else file.remarks)
    for column in others:
        # To look through a long record takes time, which a column of states does not repay.
        is_worth_it = on is None or file.is_short or _OF_REMARKS.search(column.said)
        if column.kind == "text" and is_worth_it:
            is_basis = column.said in ("per", "period", "basis")
            cells = _cells(file, column, rows)
            lines += map(_as_a_rate, cells) if is_basis else cells
        elif on is None:
            lines += [*_period_of(file, column, rows), *_widths_in(column), *_coverage_in(column)]
            lines += _life_in(column)
    if on is None:
        lines += [f"file name: cycles {said}" for said in periods_in_name(file.path.name)]
    return [line[:LONGEST_REMARK] for line in dict.fromkeys([*lines, *joined_periods(lines)])]


def _as_a_rate(cell: str) -> str:
    return cell if "per" in cell or PER_PERIOD.search(spaced(cell)) else f"per {cell}"


def _cells(file: DataFile, column: Column, rows: Sequence[Row] | None) -> Sequence[str]:
    if rows is None:
        return file.texts_of(column)
    return list(dict.fromkeys(filter(None, (row.cell(column.index) for row in rows))))[:MOST_TEXTS]


def _widths_in(column: Column) -> Iterator[str]:
    is_bare = column.said == "width" and units.is_stress_or_strain(column.unit)
    if column.kind == "number" and (is_bare or re.fullmatch(BIN_WIDTH, column.said)):
        widths = np.unique(column.head[np.isfinite(column.head)])
        yield from (f"bin width: {width:g} {column.unit}".strip() for width in widths)


def _coverage_in(column: Column) -> Iterator[str]:
    shares = column.head[column.head > 0]
    if column.kind == "number" and shares.size and re.search(COVERAGE, spaced(column.header)):
        yield f"{column.name}: {shares.min() * (100 if shares.max() <= 1 else 1):.6g} %"


def _life_in(column: Column) -> Iterator[str]:
    years = column.head[column.head > 0]
    if column.kind == "number" and years.size and re.match(LIFE, column.said) and years.max() < 1e3:
        yield f"design life: {years.max():.6g} years"


def _period_of(file: DataFile, column: Column, rows: Sequence[Row] | None) -> Iterator[str]:
    """Each date stands for the time up to the next. One date on a detail is that of its entry."""
    numbers = column.head[np.isfinite(column.head)]
    if rows is None and column.kind == "number" and numbers.size and numbers.min() > 1900:
        # A spreadsheet's dates are counts of days.
        unit = {"year": "years", "jahr": "years", "date": "days", "datum": "days"}.get(column.said)
        if unit:
            yield f"{column.header}: a period of {np.ptp(numbers) + 1:.0f} {unit}"
    if column.stamps is None or re.search(r"rev|check|issue|print|insp|calib", column.said):
        return
    cells = file.labels([column])[0] if rows is None else _cells(file, column, rows)
    spans_s = []
    for reading in np.atleast_2d(column.stamps.seconds_in(cells)):
        times_s = np.unique(reading[np.isfinite(reading)])
        if times_s.size > 1:
            spans_s.append(np.ptp(times_s) + np.median(np.diff(times_s)))
        elif times_s.size and rows is None:
            spans_s.append(DAY_S)
    if spans_s:
        span_s = min(spans_s)
        span = f"{span_s / DAY_S:.6g} days" if span_s >= DAY_S else f"{span_s:.6g} s"
        yield f"{column.header}: a period of {span}"
