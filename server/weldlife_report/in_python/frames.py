"""A result's tables as pandas DataFrames."""

import enum
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

import weldlife as wl

_PREFIXES = ("curve", "table", "line", "point", "path")
"""Arrays whose names start alike are the columns of one table."""
_OWN_ARRAYS = {wl.CountResult: "cycles", wl.ColumnarResult: "rows"}
_LEFT_OUT = ("warnings", "provenance", "stricter", "triangles")


def dataframes(result: wl.Result) -> dict[str, Any]:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("dataframes() needs pandas: pip install pandas") from error
    own = _OWN_ARRAYS.get(type(result), "values")
    tables = {"summary": [dict(_scalars(result))], **dict(_tables(result, ""))}
    return {name or own: pd.DataFrame(table) for name, table in tables.items()}


def _items(record: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(record, Mapping):
        yield from record.items()
    elif attrs.has(type(record)):
        names = attrs.fields_dict(type(record))
        yield from ((name, getattr(record, name)) for name in names if name not in _LEFT_OUT)


def _scalars(record: Any) -> Iterator[tuple[str, Any]]:
    for name, value in _items(record):
        if value is None or isinstance(value, str | float | int):
            yield name, value.value if isinstance(value, enum.Enum) else value
        else:
            yield from ((f"{name}.{own}", item) for own, item in _scalars(value))
    if isinstance(record, wl.Result):
        critical = [each.code for each in record.notices if each.severity == "critical"]
        yield "critical", " ".join(dict.fromkeys(critical))


def _tables(record: Any, path: str) -> Iterator[tuple[str, Any]]:
    arrays: dict[tuple[str, int], dict[str, Any]] = {}
    for name, value in _items(record):
        own = f"{path}.{name}".lstrip(".")
        if not isinstance(value, np.ndarray | list | tuple):
            yield from _tables(value, own)
        elif len(value) and next(_items(value[0]), None):
            yield own, [dict(_scalars(row)) for row in value]
            for index, row in enumerate(value):
                yield from _tables(row, f"{own}[{index}]")
        elif len(value) and np.ndim(value[0]):
            yield own, value
        elif len(value):
            prefix = name.partition("_")[0]
            arrays.setdefault((prefix * (prefix in _PREFIXES), len(value)), {})[name] = value
    taken = set()
    for (prefix, _), columns in arrays.items():
        name = next(iter(columns)) if prefix in taken else prefix
        taken.add(prefix)
        yield f"{path}.{name}".strip("."), columns
