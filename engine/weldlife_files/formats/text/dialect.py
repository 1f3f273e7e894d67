"""Finds what separates a text file's cells, and splits its lines."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from weldlife_files.table import units
from weldlife_files.table.cells import is_missing, is_moment, is_number, normal
from weldlife_files.table.data_file import words
from weldlife_files.table.layout import Row

SPACES = " "
SINGLE = ""
"""No separator: the file has one column."""
NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", SPACES: "spaces"}
COMMENT_MARKS = ("#", "%", "!", "//", "```")

_QUOTED = r'"(?:[^"]|"")*"'
_SPACED_CELL = re.compile(rf"{_QUOTED}(?!\S)|(?:\d{{4}}-\d\d-\d\d )?\d\d?:\S+(?: [AP]M\b)?|[^ \t]+")
SPACE_IN_A_STAMP = re.compile(rb" (?:(?<=\d{4}-\d\d-\d\d )(?=(\d\d?:))|(?<=\d )(?=[AP]M\b))")
_STARTS_WITH_NUMBER = re.compile(r"""[\s"',;|]*[-+−]?[.,]?\d""")
_TOO_NARROW = re.compile(r"#{3,}[,;\t|] *[-+−]?[.,]?\d")
"""A spreadsheet shows and exports this for a number that its column cannot hold."""
MOST_LINES_IN_A_CELL = 20
_AXIS = r".*(?:time|zeit|tid|sec).*|[tsinx]|no|nr|index|sample|record"


def is_comment(line: str) -> bool:
    """A spreadsheet's `#N/A` is a bad cell, and `#12` may be a detail's name."""
    text = line.lstrip()
    if not text.startswith(COMMENT_MARKS):
        return False
    if _TOO_NARROW.match(text):
        return False
    first = re.split(r"[,;\t| ]", text)[0]
    return first.strip("#") == "" or not (is_missing(first) or re.fullmatch(r"#\d+\w*", first))


def find_separator(lines: Sequence[str]) -> str:
    """Return the separator. Where a comma may be a decimal mark, see `commas_in_doubt`."""
    if lines and (stated := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.I)):
        return stated[1]
    body = _body(lines)
    bare = [re.sub(_QUOTED, "x", line) for line in body]
    for separator in "\t;|":
        if 2 * sum(separator in line.strip(" ") for line in bare) > len(body):
            is_in_a_note = separator != "\t" and _is_in_a_note(separator, lines, body)
            return "," if is_in_a_note else separator

    some = body[:: 1 + len(body) // 60]

    def share_of_numbers(separator: str) -> float:
        rows = [list(filter(None, split(line, separator))) or [""] for line in some]
        return sum(sum(map(_is_value, cells)) / len(cells) for cells in rows)

    in_most = [s for s in (",", SPACES) if 2 * sum(s in x.strip() for x in bare) >= len(body)]
    if in_most == [SPACES] and 2 * sum(is_number(x) and "," in x for x in body) > len(body):
        return SINGLE
    best = max([*in_most, SINGLE], key=share_of_numbers)
    return "," if best == SPACES and _names_by_commas(lines, body) else best


def commas_in_doubt(lines: Sequence[str]) -> list[str]:
    """Return the lines of data if each, like `12,5`, may be one number as well as two."""
    body = _body(lines)
    doubtful = [line for line in body if is_number(line) and "," in line]
    return body if doubtful and 10 * sum(map(is_number, body)) >= 7 * len(body) else []


def split(line: str, separator: str) -> list[str]:
    """Split a line into cells, without their quotes and padding."""
    if separator == SPACES:
        cells = _SPACED_CELL.findall(line)
    elif separator == SINGLE:
        cells = [line]
    elif '"' not in line:
        cells = line.split(separator)
    else:
        mark = re.escape(separator)
        cells = re.findall(rf"( *{_QUOTED} *|[^{mark}]*){mark}", line + separator)
    return [_unquoted(cell.strip()) for cell in cells]


def rows_of(lines: Iterable[str], first_number: int, separator: str) -> Iterator[Row]:
    """Yield a row for each line, or for the lines over which a quoted cell runs."""
    lines = list(lines)
    index = 0
    while index < len(lines):
        line, number = lines[index], first_number + index
        taken = _lines_of_row(lines, index, separator) if '"' in line else 1
        line = "\n".join(lines[index : index + taken])
        index += taken
        comment = is_comment(line)
        cells = split(line.lstrip("#%!/` ") if comment else line.rstrip("\x1a"), separator)
        # A lone "" is how a single column's missing value is written.
        while cells and not cells[-1] and line.strip() != '""':
            cells.pop()
        yield Row(number, cells, comment)


def respaced(row: Row, line: str, usual: Row) -> Row:
    """Split a header so that names with spaces in them, or their units, stay whole."""
    width = len(usual.cells)
    if any(map(is_number, row.cells[:1])) or is_moment(row.cell(0)):
        return row
    text = line.lstrip("#%!/` ").strip()
    if listed := re.match(r"(?i)variables *=(.*)", text):  # Tecplot
        return row._replace(
            cells=[a or b for a, b in re.findall(r'"([^"]*)"|([^\s,]+)', listed[1])]
        )
    if len(row.cells) == width:
        return row
    patterns = (r"\s{2,}|\t", r"\s+(?![\s(\[])(?![^(\[]*[)\]])", r"\s+")
    splits = [[_unquoted(cell) for cell in re.split(pattern, text)] for pattern in patterns]
    # A date and its time may be two cells under one name, or one cell under two names.
    if is_moment(usual.cell(0)) and is_moment(usual.cell(1)):
        splits += [[cells[0], *cells] for cells in splits]
    elif is_moment(usual.cell(0)) and " " in usual.cell(0):
        splits += [[" ".join(cells[:2]), *cells[2:]] for cells in splits]
    return next((row._replace(cells=cells) for cells in splits if len(cells) == width), row)


def usual_row(rows: Sequence[Row]) -> Row:
    """Return a row of data that has the usual number of cells."""
    data = [row for row in rows if not row.is_comment and any(map(is_number, row.cells))]
    widths = Counter(len(row.cells) for row in data)
    return max(reversed(data), key=lambda row: widths[len(row.cells)], default=Row(0, []))


def is_one_name(line: str) -> bool:
    """Tell whether a header, such as `Stress, MPa`, names one column."""
    cells = [cell for cell in split(line, ",") if cell]
    if len(cells) != 2:
        return len(cells) == 1
    is_axis = re.fullmatch(_AXIS, " ".join(words(units.name_and_unit(cells[0])[0])))
    return ", " in line and units.is_stress_or_strain(cells[1]) and not is_axis


def _body(lines: Sequence[str]) -> list[str]:
    lines = [line for line in lines if line.strip(" \t,;|") and not is_comment(line)]
    numeric = [line for line in lines if _STARTS_WITH_NUMBER.match(normal(line))]
    # A few lines that start with a digit may be titles, or some of the names in a table.
    at_the_end = numeric and set(numeric).intersection(lines[-3:])
    return numeric if at_the_end or len(numeric) > 10 else lines[len(lines) // 2 :]


def _names_by_commas(lines: Sequence[str], body: Sequence[str]) -> bool:
    """`Stiffener 12,FAT80,55` has as many numbers between its spaces as between its commas."""
    commas = Counter(len(split(line, ",")) for line in body).most_common(1)[0][0]
    headers = (split(line, ",") for line in lines if not re.search(r"(?<![^\W_])\d", line))
    return commas > 1 and any(len(cells) == commas for cells in headers)


def _is_in_a_note(separator: str, lines: Sequence[str], body: Sequence[str]) -> bool:
    """The rows of a short table may all have one, below a header that has commas alone."""
    above, widths = lines[: lines.index(body[0])], {len(split(line, ",")) for line in body}
    if len(widths) > 1 or min(widths) < 5 or any(separator in line for line in above):
        return False
    return any(len(split(line, ",")) in widths for line in above)


def _is_value(cell: str) -> bool:
    # In "0, 5" the comma separates, though "0," would pass for a number.
    return not cell.endswith(",") and (is_number(cell) or is_moment(cell) or is_missing(cell))


def _unquoted(cell: str) -> str:
    if cell.startswith('"') and re.fullmatch(_QUOTED, cell):
        return cell[1:-1].replace('""', '"').strip()
    return cell


def _lines_of_row(lines: Sequence[str], index: int, separator: str) -> int:
    """A stray quote must not swallow the rows below it, so a cell never runs over one."""
    if separator in (SPACES, SINGLE) or lines[index].count('"') % 2 == 0:
        return 1
    if not re.search(rf'(?:^|{re.escape(separator)}) *"(?:[^"]|"")*$', lines[index]):
        return 1
    for taken, line in enumerate(lines[index + 1 : index + MOST_LINES_IN_A_CELL], 2):
        inside = line.partition('"')[0]
        if separator in inside and any(map(is_number, inside.split(separator))):
            return 1
        if line.count('"') % 2:
            return taken
    return 1
