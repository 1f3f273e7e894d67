"""Finds the separator and the layout in the first lines of a text file."""

import itertools
import re
from collections.abc import Sequence

import attrs

import weldlife as wl
from weldlife_files.formats.offered import Offered, fault_of_format
from weldlife_files.formats.text import dialect
from weldlife_files.interfaces import TextFormat, TextLayout
from weldlife_files.table import units
from weldlife_files.table.cells import is_number
from weldlife_files.table.data_file import DataFile
from weldlife_files.table.layout import Layout, Row, find_layout, layout_at, layout_under
from weldlife_files.table.options import ReadOptions


def separator_of(file: DataFile, lines: Sequence[str], options: ReadOptions) -> str:
    if options.header_row and not lines[0].lower().startswith("sep="):
        lines = lines[options.header_row - 1 :] or [""]
    separator = dialect.find_separator(lines)
    body = dialect.commas_in_doubt(lines) if separator == "," else []
    if not body or lines[0].lower().startswith("sep="):
        return separator
    above = [line for line in lines[: lines.index(body[0])] if line.strip(" ,")]
    above = [line for line in above if not dialect.is_comment(line)] or above
    if above and not dialect.is_one_name(above[-1]):
        return separator
    numbers = [line.strip() for line in body if is_number(line)]
    proved = any("," not in line for line in numbers)
    if options.decimal == "comma" or proved:
        return dialect.SINGLE
    if options.decimal == "point" or (options.channel or "").isdigit():
        return separator
    return _one_column_or_two(file, above, numbers)


def _one_column_or_two(file: DataFile, above: list[str], numbers: list[str]) -> str:
    if above and units.is_unit(units.name_and_unit(above[-1])[1] or above[-1]):
        return dialect.SINGLE
    firsts = [float(re.sub(r"\D", "", line.partition(",")[0]) or 0) for line in numbers]
    if above and not all(a < b for a, b in itertools.pairwise(firsts)):
        file.notice(
            "comma-in-doubt",
            f"{numbers[0]} is read as one number, as the header names one column. "
            "Give --decimal comma to confirm this, or point for two columns.",
            field="decimal",
            stricter=wl.Stricter("two columns"),
        )
        return dialect.SINGLE
    raise file.error(
        f"{numbers[0]} is ambiguous: it is one number with --decimal comma, and two columns "
        "with --decimal point; give one of the two"
    )


def loggers_layout(
    file: DataFile, rows: Sequence[Row], offered: Offered
) -> tuple[Layout, str] | None:
    """Return the layout of a logger that is known, and the mark at which its data end."""
    if rows and rows[0].cell(0).upper() == "TOA5" and len(rows) >= 3 and offered.allows("toa5"):
        file.facts["format"] = "Campbell TOA5"
        layout = layout_under(rows[1], rows[2], rows[4:], 5)
        processing = rows[3] if len(rows) > 3 else Row(4, [])
        columns = [attrs.evolve(c, statistic=processing.cell(c.index)) for c in layout.columns]
        return attrs.evolve(layout, columns=columns), ""
    cells = [tuple(row.cells) for row in rows]
    found = offered.claim(TextFormat, lambda format: format.layout(cells))
    if found is None:
        return None
    own: TextLayout = found[1]
    if not (isinstance(own, TextLayout) and own.names and 0 <= own.first_row <= len(rows)):
        raise fault_of_format(found[0], "gave no layout within the rows")
    file.facts["format"] = found[0].title
    data = rows[own.first_row :]
    if end := own.end.lstrip("#%!/` "):
        data = list(itertools.takewhile(lambda row: not row.cell(0).startswith(end), data))
    first_row = data[0].number if data else rows[-1].number + 1
    header = next((r.number for r in rows if r.cells[-1:] == [own.names[-1]]), first_row - 1)
    layout = layout_under(Row(header, list(own.names)), Row(0, list(own.units)), data, first_row)
    columns = [attrs.evolve(c, notices=own.notices.get(c.index, ())) for c in layout.columns]
    return attrs.evolve(layout, columns=columns, unit_row=None), own.end


def found_layout(
    file: DataFile, rows: Sequence[Row], lines: Sequence[str], separator: str, options: ReadOptions
) -> Layout:
    """Find the layout of a table that no format describes."""
    if rows and re.match(r'(?i)"?sep=', lines[0]):
        rows = rows[1:]
    if separator in (dialect.SPACES, "\t"):
        usual = dialect.usual_row(rows)
        rows = [
            dialect.respaced(row, lines[row.number - 1], usual)
            if separator == dialect.SPACES or len(row.cells) == 1
            else row
            for row in rows
        ]
    if options.header_row is None:
        layout = find_layout(rows, exact_width=separator == dialect.SPACES)
    else:
        layout = layout_at(options.header_row, rows)
    if layout is None:
        raise file.error("has no samples: the file is empty")
    if any("FAST" in line for line in lines[: min(layout.first_data_row - 1, 3)]):
        file.facts["format"] = "OpenFAST text"
    title = layout.title
    if title and not title.is_comment and len(title.cells) > 1:
        _notice_title(file, title, len(layout.columns), separator)
    return layout


def _notice_title(file: DataFile, title: Row, width: int, separator: str) -> None:
    """The row may hold units, or show that the cells were split wrongly."""
    said = (
        f"row {title.number} has {len(title.cells)} cells and the data have {width}, "
        "so it is not taken as the header."
    )
    if separator == "," and len(title.cells) < width:
        file.notice(
            "comma-in-doubt",
            f"{said} Are the commas decimal marks as well as separators? If not, give "
            "--header-row 0.",
            field="header_row",
            stricter=wl.Stricter("decimal commas"),
        )
    else:
        file.notice("no-header", said, field="header_row", severity=wl.Severity.NOTE)
