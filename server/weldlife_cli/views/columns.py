"""Lays rows of text out in columns, and writes times for them."""

import datetime
from collections.abc import Sequence

from weldlife.core.errors import printable

_LAST_UNIX_S = 2.5e11


def table(rows: Sequence[Sequence[str]], indent: str = "  ") -> str:
    """Lay out rows of text in columns."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(indent + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def utc(unix_s: float) -> str:
    if not 0 <= unix_s <= _LAST_UNIX_S:
        return ""
    return f"{datetime.datetime.fromtimestamp(unix_s, datetime.UTC):%Y-%m-%dT%H:%M:%SZ}"
