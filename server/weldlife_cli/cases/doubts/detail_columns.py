"""The columns of a table of details that are not used: labels, remarks and misspellings."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator

import attrs

import weldlife as wl
from weldlife_files.table.data_file import Column
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import is_label

NAMES_A_DETAIL = re.compile(r"(detail|weld|gauge|point|item|label|tag)(_(id|name|no|nr|ref))?")
_REMARKS = re.compile(r"(remark|note|comment|description|location|drawing)s?(_\w+)?")
_DESCRIBES = re.compile(
    r"(project|client|structure|bridge|span|member|component|part|position|place|title|reference"
    r"|ref|source|revision|rev|date|author|engineer|inspector|owner|checked_by|photo|case|load_case"
    r"|band|bin|vehicle|designer|role)(_(id|name|no|nr))?"
)
"""Text under any other name may be something that the code should have been told."""
_FLAGS = re.compile(r" (?:Give|Rename their column, or) .*--.*")
_REMEDIES = {
    "calibration-factor": "Apply it, and write included after it.",
    "range-or-amplitude": "Make the column's name and the remarks agree.",
    "unit-overridden": "Make the column's unit and the remarks agree.",
    "cycles-per-event": "Give a column repeats, or duration_s with a required life.",
}


def is_unknown(file: Grid, column: Column, key: str, known: Collection[str]) -> bool:
    """A misspelt column, such as the thickness, would otherwise be dropped in silence."""
    near = difflib.get_close_matches(key, known, n=1, cutoff=0.75)
    is_a_word = key == "joint" or is_harmless(column, key)
    if near and (not is_a_word or _holds_a_setting(file, column, near[0])):
        raise file.error(f"has the column {column}; did you mean {near[0]}?")
    return column.is_named and not _REMARKS.fullmatch(key)


def is_harmless(column: Column, key: str) -> bool:
    is_text = column.kind != "number"
    is_named_so = NAMES_A_DETAIL.fullmatch(key) or _DESCRIBES.fullmatch(key)
    return is_label(column) or bool(is_text and is_named_so)


def for_a_table(notices: Iterable[wl.Notice]) -> Iterator[wl.Notice]:
    """A table has no flags, so its own cells must settle each doubt."""
    for notice in notices:
        remedy = _REMEDIES.get(notice.code)
        if notice.field == "stress_concentration_factor":
            remedy = "Give it in a column scf, even if it is 1."
        message = _FLAGS.sub(f" {remedy}", notice.message) if remedy else notice.message
        yield attrs.evolve(notice, message=message)


def _holds_a_setting(file: Grid, column: Column, key: str) -> bool:
    """Joint and Role are words of their own, unless their cells are those of join and rule."""
    cells = {cell.lower() for cell in file.texts_of(column)}
    if key == "rule":
        return any(re.search(r"miner|haibach|mori|\d{4}|iiw|dnv", cell) for cell in cells)
    return key == "join" and bool(cells & {"true", "false", "yes", "no"})
