"""Tells a file of load ranges with their cycles from a history, which may count its cycles too."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import weldlife as wl
from weldlife_files.records.columns import only
from weldlife_files.records.cycles_column import CyclesColumn, cycles_column, numbers_rows
from weldlife_files.remarks.periods import PER_PERIOD
from weldlife_files.roles import behaviour
from weldlife_files.roles.accounting import Roles
from weldlife_files.table.data_file import Column, DataFile, spaced
from weldlife_files.table.measures import count_measure
from weldlife_files.table.multiples import multiple_in
from weldlife_files.table.options import NONE

_MOST_BANDS = 20
"""No spectrum has the cycles 1, 2, 3 and so on for longer than this."""


class Counts(NamedTuple):
    """`column` holds no factors. With no `cycles` it is a running counter, if it is anything."""

    column: Column | None = None
    cycles: CyclesColumn | None = None
    notices: Sequence[wl.Notice] = ()


def counts_of(file: DataFile, roles: Roles, wanted: str | None, steps: int) -> Counts:
    if wanted is not None and wanted.lower() != NONE:
        cycles = cycles_column(file, file.columns, wanted)
        return Counts(cycles.column if cycles else None, cycles)
    column = _named_column(file, roles, steps)
    if column is None or wanted is not None:
        return Counts(column)
    head, name = column.head, spaced(str(column))
    is_timed = any(
        (timing.is_sure or timing.columns[0].is_named) and not timing.is_date_only
        for timing in roles.timings
        if column not in timing.columns
    )
    is_steady = behaviour.only_rises(head) and behaviour.are_steady(behaviour.moves_of(head))
    # A counter has no multiple and no period.
    may_count = multiple_in(name)[0] == 1 and not PER_PERIOD.search(name) and is_steady
    is_long = np.isfinite(head).sum() > _MOST_BANDS
    if may_count and (is_timed or numbers_rows(column)):
        if is_long or (numbers_rows(column) and (is_timed or len(column.said) == 1)):
            return Counts(column)
        if count_measure(column) != "cycles":
            return Counts(column, None, [_may_be_other(file, column, is_history=True)])
    cycles = cycles_column(file, [column], None) if count_measure(column) != "number" else None
    is_doubted = is_timed or (may_count and (is_long or numbers_rows(column)))
    notices = [_may_be_other(file, column, is_history=False)] * is_doubted
    return Counts(column, cycles or CyclesColumn(column), notices)


def _named_column(file: DataFile, roles: Roles, steps: int) -> Column | None:
    """A load may have such a name too, as N has, if the steps would otherwise lack a column."""
    named = [
        column
        for column in file.columns
        if column.kind == "number" and (count_measure(column) or column.said == "repeats")
    ]
    signals = [column for column in named if column in roles.signals]
    if len(roles.signals) == steps:
        signals = [c for c in signals if c.said == "cycles" or count_measure(c) == "count"]
    if len(signals) > 1:
        signals = [column for column in signals if len(column.said) > 1] or signals
    counters = [
        column
        for column in named
        if column not in roles.signals
        and (count_measure(column) == "count" or "cycles" in spaced(str(column)))
    ]
    return only(file, signals or counters, "cycles", "--cycles-column")


def _may_be_other(file: DataFile, column: Column, *, is_history: bool) -> wl.Notice:
    kinds = ["ranges with their cycles", "a history with a running counter"]
    taken, other = kinds[::-1] if is_history else kinds
    return wl.Notice(
        "load-columns",
        f"{file.path.name} is read as {taken}, but may be {other}. Give --cycles-column "
        f"{column.header!r} for ranges, or --cycles-column none for a history.",
        field="cycles_column",
        stricter=wl.Stricter(f"the file read as {other}"),
    )
