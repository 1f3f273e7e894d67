"""Finds what calamine would hand over as empty: merged cells, errors and formulas with no value."""

import functools
import io
import re
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import attrs

from weldlife_files.formats.sheets.notes import notes_of_ods, notes_of_xls, notes_of_xlsx

NO_VALUE = "#FORMULA that was never calculated"
Place = tuple[int, int]
"""A row and a column, from 0."""


@attrs.define
class Marks:
    """`faults` are texts to stand in cells. `doubt` says why the values may be wrong."""

    faults: dict[Place, str] = attrs.field(factory=dict)
    merged: list[tuple[Place, Place]] = attrs.field(factory=list)
    doubt: str = ""
    notes: list[str] = attrs.field(factory=list)


def marks_of(path: Path, sheet: str) -> Marks:
    if not zipfile.is_zipfile(path):
        return _of_xls(path, sheet)
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return _of_xlsx(archive, sheet)
        if "content.xml" in archive.namelist():
            return _of_ods(archive, sheet)
    return Marks(doubt="its errors and merged cells cannot be seen. Save it as xlsx")


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Any) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _place(reference: str) -> Place:
    letters = reference.upper().replace("$", "").rstrip("0123456789")
    column = functools.reduce(lambda sum, letter: 26 * sum + ord(letter) - 64, letters, 0)
    return int(re.sub(r"\D", "", reference)) - 1, column - 1


def _of_xlsx(archive: zipfile.ZipFile, sheet: str) -> Marks:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entry = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
    id = _attributes(entry)["id"]
    target = next(link.attrib["Target"] for link in links if link.get("Id") == id)
    part = target[1:] if target.startswith("/") else f"xl/{target}"
    content = archive.read(part)
    marks = Marks(notes=list(notes_of_xlsx(archive, part, content)))
    if not re.search(rb"""[<:](?:f[\s>/]|mergeCell)|=\s*["']e["']""", content):
        return marks
    settings = next((each.attrib for each in book.iterfind("{*}calcPr")), {})
    # Programs that cannot calculate ask for this, and store 0 or nothing.
    is_pending = settings.get("fullCalcOnLoad") in ("1", "true")
    is_manual = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in (
        "0",
        "false",
    )
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if _local(element.tag) == "mergeCell":
            corners = element.attrib["ref"].split(":")
            marks.merged.append((_place(corners[0]), _place(corners[-1])))
        elif _local(element.tag) == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element.iterfind("{*}c"):
                column = _place(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                if fault := _xlsx_fault(cell, is_pending):
                    marks.faults[row, column] = fault
                if is_manual and cell.find("{*}f") is not None:
                    marks.doubt = "its formulas are calculated only on request. Calculate and save"
            element.clear()
    return marks


def _xlsx_fault(cell: Any, is_pending: bool) -> str:
    value = (cell.findtext("{*}v") or "").strip()
    if cell.get("t") == "e":
        return value or "#VALUE!"
    if cell.find("{*}f") is None or cell.find("{*}is") is not None:
        return ""
    if is_pending:
        return NO_VALUE if value in ("", "0") else ""
    return "" if value or cell.get("t") == "str" else NO_VALUE


def _of_xls(path: Path, sheet: str) -> Marks:
    import xlrd

    book = xlrd.open_workbook(path, formatting_info=True, on_demand=True, logfile=io.StringIO())
    with book:
        cells = book.sheet_by_name(sheet)
        merged = [
            ((top, left), (end - 1, right - 1)) for top, end, left, right in cells.merged_cells
        ]
        marks = Marks(merged=merged, notes=list(notes_of_xls(book, cells)))
        for row in range(cells.nrows):
            for column, cell in enumerate(cells.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    marks.faults[row, column] = NO_VALUE
    return marks


def _of_ods(archive: zipfile.ZipFile, sheet: str) -> Marks:
    content = ElementTree.fromstring(archive.read("content.xml"))
    tables = content.iterfind(".//{*}table")
    table = next(each for each in tables if _attributes(each).get("name") == sheet)
    marks, row = Marks(notes=list(notes_of_ods(archive, content, table))), 0
    for element in table.iterfind(".//{*}table-row"):
        column, rows = 0, int(_attributes(element).get("number-rows-repeated", 1))
        for cell in element:
            given = _attributes(cell)
            height, width, columns = (
                int(given.get(f"number-{name}", 1))
                for name in ("rows-spanned", "columns-spanned", "columns-repeated")
            )
            if height * width > 1:
                marks.merged.append(((row, column), (row + height - 1, column + width - 1)))
            if fault := _ods_fault(cell, given):
                places = ((row + i, column + j) for i in range(rows) for j in range(columns))
                marks.faults |= dict.fromkeys(places, fault)
            column += columns
        row += rows
    return marks


def _ods_fault(cell: Any, given: dict[str, str]) -> str:
    text = "".join(cell.itertext()).strip()
    if "formula" not in given:
        return ""
    if "error" in cell.attrib.values() or text.startswith(("#", "Err:")):
        return text if text.startswith("#") else "#VALUE!"
    has_value = len(cell) or any(name.endswith("value") for name in given)
    return "" if has_value else NO_VALUE
