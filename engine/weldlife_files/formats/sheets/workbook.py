"""Reads one sheet: the one that is named, or the only one with a table."""

import datetime
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import weldlife as wl
from weldlife.core.errors import printable, unknown_name
from weldlife_files.formats.sheets.marks import Marks, marks_of
from weldlife_files.formats.text import dialect
from weldlife_files.table.cell_grid import HEAD_ROWS, CellGrid
from weldlife_files.table.cells import Faulty, Stored, is_number
from weldlife_files.table.data_file import Origin
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row, find_layout, layout_at
from weldlife_files.table.options import ReadOptions

Cells = list[list[Any]]
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MOST_NOTES = 300
_OF_NOTES = re.compile(
    r"(?i)(?:.*[ _])?(?:notes?|remarks?|comments?|read ?me|info(?:rmation)?|about|meta(?:data)?"
    r"|cover|assumptions|hinweise?|備考|param\w*|calib\w*|kalibr\w*|set ?up|settings?|config\w*"
    r"|factors?|inputs?|constants)"
)
_MERGED_ACROSS = Faulty("#MERGED with the cell to its left")


def is_workbook(path: Path, start: bytes) -> bool:
    if not start.startswith(_ZIP):
        return start.startswith(_OLD_EXCEL)
    try:
        with zipfile.ZipFile(path) as archive:
            return bool(_PARTS.intersection(archive.namelist()))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return False


def open_workbook(origin: Origin, options: ReadOptions) -> Grid:
    name, cells, marks = _sheet(origin, options.sheet)
    merged = _restore(cells, marks)
    rows = list(_rows(cells))
    if options.header_row is None:
        layout = find_layout(rows[:HEAD_ROWS])
    else:
        layout = layout_at(options.header_row, rows[: options.header_row + HEAD_ROWS])
    if layout is None:
        raise wl.InputError("", f"{origin.path}: has no samples: the sheet is empty")
    grid = CellGrid(
        origin, "workbook", rows[max((options.header_row or 0) - 100, 0) :], layout, options
    )
    grid.facts["sheet"], grid.merged = name, merged
    notes = dict.fromkeys(filter(None, map(str.strip, marks.notes)))
    grid.remarks += [name, *list(notes)[:_MOST_NOTES]]
    if marks.doubt:
        grid.notice(
            "workbook-in-doubt",
            f"the values stored may not be those meant, as {marks.doubt}.",
            stricter=wl.Stricter("the true values"),
        )
    return grid


def _sheet(origin: Origin, wanted: str | None) -> tuple[str, Cells, Marks]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        with origin.content.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            names = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
            sheets = {
                name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                for name in names
                if wanted is None or name.casefold() == wanted.casefold()
            }
            if not sheets:
                raise unknown_name("sheet", "sheet", wanted, names)
            name = _only(origin, sheets)
            marks = marks_of(origin.content, name)
            for other in names:
                # Those that are open already hold no numbers. Another table's words are its own.
                if other != name and (other in sheets or _OF_NOTES.fullmatch(other.strip())):
                    cells = book.get_sheet_by_name(other).to_python(nrows=_MOST_NOTES)
                    marks.notes += ["\t".join(filter(None, row.cells)) for row in _rows(cells)]
        return name, sheets[name], marks
    except (KeyboardInterrupt, wl.InputError):
        raise
    except BaseException as error:  # a panic in the library is no Exception
        problem = f"cannot be read as a workbook: {printable(str(error)[:200])}"
        raise wl.InputError("", f"{origin.path}: {problem}") from None


def _only(origin: Origin, sheets: dict[str, Cells]) -> str:
    tables = [name for name, cells in sheets.items() if _holds_numbers(cells)]
    tables = tables or [name for name, cells in sheets.items() if cells] or list(sheets)[:1]
    if len(tables) > 1:
        problem = f"has several sheets with data; choose one with --sheet: {', '.join(tables)}"
        raise wl.InputError("", f"{origin.path}: {problem}")
    return tables[0]


def _restore(cells: Cells, marks: Marks) -> set[tuple[int, int]]:
    """Put the faults and the merged values in. Return the cells that were filled from above."""

    def put(row: int, column: int, value: Any) -> None:
        cells.extend([] for _ in range(row + 1 - len(cells)))
        cells[row] += [""] * (column + 1 - len(cells[row]))
        cells[row][column] = value

    for (row, column), fault in marks.faults.items():
        put(row, column, Faulty(fault))
    filled = set()
    width = max(map(len, cells), default=0)
    for (top, left), (bottom, right) in marks.merged:
        value = cells[top][left] if top < len(cells) and left < len(cells[top]) else ""
        for row in range(top, min(bottom + 1, len(cells))) if value != "" else ():
            # A title may span the table, but a value cannot stand for two columns.
            is_data = any(is_number(_text(cell)) for cell in cells[row])
            for column in range(left + 1, min(right + 1, width)) if is_data else ():
                put(row, column, _MERGED_ACROSS)
            if row > top and any(cell != "" for cell in cells[row]):
                put(row, left, value)
                filled.add((row + 1, left))
    return filled


def _holds_numbers(cells: Cells) -> bool:
    return any(is_number(cell) for row in _rows(cells[:HEAD_ROWS]) for cell in row.cells)


def _rows(cells: Cells) -> Iterator[Row]:
    for number, values in enumerate(cells, 1):
        texts = list(map(_text, values))
        while texts and not texts[-1]:
            texts.pop()
        is_text = bool(texts) and not isinstance(texts[0], Faulty)
        yield Row(number, texts, is_text and dialect.is_comment(texts[0]))


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return value if isinstance(value, Faulty) else str(value).strip()
