"""Flattens any message into named values and tables, for the report, the terminal and CSV."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from google.protobuf import json_format
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message
from numpy.typing import NDArray

from weldlife_api.convert import PACKED, unpacked
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_report.weld_points import weld_tables

MOST_ROWS = 200
_FEW_ROWS = 20
_MOST_LISTED = 8
_STRUCT = "google.protobuf.Struct"
_PLOTTED = {
    *("curve_range_mpa", "curve_failure_probability", "curve_load_factor", "curve_sqrt_area_um"),
    *(
        "table_range_mpa",
        "table_failure_probability",
        "point_sqrt_area_um",
        "point_reduced_variate",
    ),
    *("line_reduced_variate", "line_sqrt_area_um", "line_lower_um", "line_upper_um", "tests"),
    *("line_range_mpa", "line_mean_cycles", "line_lower_cycles", "line_upper_cycles"),
    *("line_characteristic_cycles", "growth", "toe", "falling_limit", "diagram", "plots"),
}


class Table(NamedTuple):
    """`rows` are the first of `total_rows`."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    total_rows: int


def verdict_word(response: pb.AssessResponse) -> str:
    """Return PASS, FAIL, REFUSED, or nothing if nothing was to be met."""
    if response.HasField("error"):
        return "REFUSED"
    return _enum_word(response.DESCRIPTOR.fields_by_name["verdict"], response.verdict)


def utilisation_text(utilisation: float, digits: int = 4) -> str:
    """Show enough digits that a failure does not read as 1."""
    while utilisation > 1 + 1e-12 and float(f"{utilisation:.{digits}g}") <= 1:
        digits += 1
    return f"{utilisation:.{digits}g}"


def load_factor_text(factor: float, digits: int = 4) -> str:
    """Show enough digits that a factor beside 1 does not read as 1."""
    while abs(factor - 1) > 1e-9 and float(f"{factor:.{digits}g}") == 1:
        digits += 1
    return f"{factor:.{digits}g}"


def numbers_of(message: Message, name: str) -> NDArray[Any]:
    """Return an array from whichever of its two forms the message holds."""
    field: Any = message.DESCRIPTOR.fields_by_name[name]
    dtype = "<f8" if field.cpp_type == FieldDescriptor.CPPTYPE_DOUBLE else "<i8"
    packed = getattr(message, name + PACKED, b"")
    return unpacked(packed, dtype) if packed else np.array(getattr(message, name), dtype)


def unpack(message: Message) -> None:
    """Turn a message's packed arrays into lists."""
    for field, _ in message.ListFields():
        if field.name.endswith(PACKED):
            name = field.name.removesuffix(PACKED)
            getattr(message, name).extend(numbers_of(message, name).tolist())
            message.ClearField(field.name)


def scalars(
    message: Message, left_out: Collection[str] = (), *, given_only: bool = False
) -> Iterator[tuple[str, object]]:
    """Yield the single values, by dotted name, down through messages that are not repeated."""
    for field, value in _fields(message, left_out, given_only):
        if field.is_repeated:
            continue
        if field.message_type is None:
            yield field.name, _enum_word(field, value) if field.enum_type else value
        elif field.message_type.full_name == _STRUCT:
            yield from _flattened(field.name, json_format.MessageToDict(value))
        elif field.message_type.name != "Matrix":
            for name, item in scalars(value, left_out, given_only=given_only):
                yield f"{field.name}.{name}", item


def tables(
    message: Message, left_out: Collection[str] = (), path: str = "", *, given_only: bool = False
) -> Iterator[Table]:
    """Yield the repeated messages, and the arrays, with those of equal length side by side."""
    arrays: dict[int, dict[str, Any]] = {}
    for field, value in _fields(message, left_out, given_only):
        name = f"{path}.{field.name}".lstrip(".")
        if field.message_type is None:
            if field.is_repeated and len(value):
                arrays.setdefault(len(value), {})[field.name] = value
        elif field.is_repeated and value:
            yield _message_table(name, value, left_out, given_only)
            for index, item in enumerate(value[:MOST_ROWS]):
                yield from tables(item, left_out, f"{name}[{index}]", given_only=given_only)
        elif field.message_type.name == "Matrix":
            yield _matrix_table(name, value)
        elif not field.is_repeated and field.message_type.full_name != _STRUCT:
            yield from tables(value, left_out, name, given_only=given_only)
    for length, columns in arrays.items():
        yield _array_table(path, columns, length)


def own_tables(kind: str, result: Any, left_out: Collection[str] = ()) -> Iterator[Table]:
    """Yield a result's tables, without the points that are only there to be plotted."""
    if kind == "columnar":
        yield _worst_rows(result)
    elif kind == "weld_line":
        yield from (Table(*each, len(each[2])) for each in weld_tables(result))
    elif kind == "count":
        yield _ranges(result)
        yield _cycle_matrix(result.matrix)
    else:
        for table in tables(result, {*left_out, *_PLOTTED}):
            # The rules are compared on one and the same detail.
            same = ("code", "edition", "category") if table.name == "rules" else ()
            kept = [i for i, column in enumerate(table.columns) if column not in same]
            rows = [[row[i] for i in kept] for row in table.rows]
            yield table._replace(columns=[table.columns[i] for i in kept], rows=rows)


def wider_bins(upper_edges: Any, width: float, most: int) -> tuple[NDArray[Any], float]:
    """Merge bins until about `most` are left. Return each one's new upper edge, and the width."""
    bins = np.rint(upper_edges / (width or 1))
    merged = float(np.ceil((np.ptp(bins) + 1) / most)) if bins.size else 1.0
    return np.ceil(bins / merged) * merged * width, merged * width


def plain(value: object) -> str:
    """Write a value that is no single number. A long list is summarised."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, list):
        return f"{value:.10g}" if isinstance(value, float) else str(value)
    if len(value) > _MOST_LISTED and all(isinstance(item, float | int) for item in value):
        return f"{len(value):,} values from {min(value):.6g} to {max(value):.6g}"
    more = f", and {len(value) - _MOST_LISTED} more" if len(value) > _MOST_LISTED else ""
    return ", ".join(map(plain, value[:_MOST_LISTED])) + more


def _fields(message: Message, left_out: Collection[str], given_only: bool) -> Iterator[Any]:
    """A result's zeros are values; a request's were not given."""
    for field in list[Any](message.DESCRIPTOR.fields):
        if field.name in left_out or field.name.endswith(PACKED):
            continue
        value = getattr(message, field.name)
        if field.is_repeated:
            is_array = field.cpp_type == FieldDescriptor.CPPTYPE_DOUBLE or hasattr(
                message, field.name + PACKED
            )
            yield field, numbers_of(message, field.name) if is_array else value
        elif field.has_presence:
            if message.HasField(field.name):
                yield field, value
        elif value or not (given_only or value == ""):
            yield field, value


def _enum_word(field: Any, number: int) -> str:
    value = field.enum_type.values_by_number.get(number)
    return str(value.name.rpartition("_")[2]) if value and number else ""


def _flattened(path: str, value: Any) -> Iterator[tuple[str, object]]:
    if isinstance(value, dict):
        for key in sorted(value):
            yield from _flattened(f"{path}.{key}", value[key])
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for index, item in enumerate(value[:MOST_ROWS]):
            yield from _flattened(f"{path}[{index}]", item)
        if len(value) > MOST_ROWS:
            yield path, f"and {len(value) - MOST_ROWS} more"
    else:
        yield path, plain(value) if isinstance(value, list) or value is None else value


def _message_table(
    name: str, messages: Sequence[Any], left_out: Collection[str], given_only: bool
) -> Table:
    """Each row is led by its name or, among the inputs, by its number."""
    rows = []
    # A columnar case refers to its details and curves by their places, from 0.
    for number, message in enumerate(messages[:MOST_ROWS], name not in ("details", "curves")):
        row = dict(scalars(message, left_out, given_only=given_only))
        lead = {"name": row["name"]} if "name" in row else {"no": int(number)} if given_only else {}
        if message.DESCRIPTOR.name == "Loading":
            lead["kind"] = message.WhichOneof("kind")
        rows.append(lead | {key.removeprefix("options."): value for key, value in row.items()})
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return Table(name, columns, [[row.get(c) for c in columns] for row in rows], len(messages))


def _array_table(name: str, columns: dict[str, Any], length: int) -> Table:
    if length > MOST_ROWS and all(isinstance(values, np.ndarray) for values in columns.values()):
        rows = [(key, length, v.min().item(), v.max().item()) for key, v in columns.items()]
        return Table(name, ("array", "values", "least", "greatest"), rows, len(rows))
    lists = [v.tolist() if isinstance(v, np.ndarray) else v[:MOST_ROWS] for v in columns.values()]
    return Table(name, list(columns), [*zip(*lists, strict=True)][:MOST_ROWS], length)


def _matrix_table(name: str, matrix: Any) -> Table:
    values = numbers_of(matrix, "values")
    grid = values.reshape(-1, matrix.columns or 1)
    if grid.shape[0] > MOST_ROWS or grid.shape[1] > _MOST_LISTED:
        summary = (*grid.shape, values.min().item(), values.max().item())
        return Table(name, ("rows", "columns", "least", "greatest"), [summary], 1)
    columns = ["row", *(f"column_{index}" for index in range(grid.shape[1]))]
    return Table(name, columns, [(i, *row) for i, row in enumerate(grid.tolist())], len(grid))


def _ranges(result: Any) -> Table:
    """List a count's ranges, largest first: each by itself if they are few, else in bins."""
    ranges, cycles = numbers_of(result, "range_mpa"), numbers_of(result, "cycles")
    columns = ("range_mpa", "cycles")
    if not 0 < np.unique(ranges).size <= _FEW_ROWS:
        matrix, columns = result.matrix, ("range_up_to_mpa", "cycles")
        ranges = wider_bins(numbers_of(matrix, "range_upper_mpa"), matrix.range_bin_mpa, 20)[0]
        cycles = numbers_of(matrix, "cycles")
    levels, where = np.unique(ranges, return_inverse=True)
    rows = list(zip(levels.tolist(), np.bincount(where, cycles).tolist(), strict=True))[::-1]
    return Table("ranges", columns, rows, len(rows))


def _cycle_matrix(matrix: Any) -> Table:
    """Merge the matrix's bins until it fits a page or a terminal."""
    ranges, height = wider_bins(numbers_of(matrix, "range_upper_mpa"), matrix.range_bin_mpa, 8)
    means, width = wider_bins(numbers_of(matrix, "mean_upper_mpa"), matrix.mean_bin_mpa, 6)
    (ranges, rows), (means, columns) = (np.unique(v, return_inverse=True) for v in (ranges, means))
    cycles = np.zeros((ranges.size, means.size))
    np.add.at(cycles, (rows, columns), numbers_of(matrix, "cycles"))
    names = ["range_mpa", *(f"{mean - width + 0:g} to {mean + 0:g}" for mean in means.tolist())]
    cells = [
        (f"{top - height:g} to {top:g}", *(n or None for n in row))
        for top, row in zip(ranges.tolist(), cycles.tolist(), strict=True)
    ]
    return Table("cycles by range and mean", names, cells[::-1], len(cells))


def _worst_rows(result: Any) -> Table:
    names = ["utilisations", "damage", "life_cycles", "max_range_mpa", "equivalent_range_mpa"]
    arrays = [numbers_of(result, name) for name in names]
    worst = np.argsort(-arrays[0], kind="stable")[:_FEW_ROWS].tolist()
    rows = [(row, *(float(array[row]) for array in arrays)) for row in worst]
    return Table("worst_rows", ["row", "utilisation", *names[1:]], rows, arrays[0].size)
