"""Finds gauges that stand below each other in one column, where quiet ones dilute a busy one."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

import weldlife as wl
from weldlife_files.history.duration import Time
from weldlife_files.history.scan import Scan
from weldlife_files.history.timeline import ColumnTimeline
from weldlife_files.roles import behaviour
from weldlife_files.roles.accounting import Roles
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, DataFile

_NAMES_A_GAUGE = re.compile(
    r"(?:strain )?(?:sensor|gauge|gage|channel|variable|tag|messstelle|kanal)(?: id| name| no| nr)?"
)
_OF_ONE_GAUGE = re.compile(
    r"(?:remark|note|comment|event|marker|flag|status|state|alarm|quality|unit|run|record|segment"
    r"|block|burst|test|trip|lap|passage|train|file|date|day|month|year|hour|minute)s?\b.*"
)


def stacked_gauges(file: DataFile, roles: Roles, scan: Scan, time: Time) -> Iterator[wl.Notice]:
    """A column tells of them by its name, or by a value that changes only as the clock restarts."""
    has_clock = isinstance(scan.timeline, ColumnTimeline)
    suspects = [
        column
        for column in file.columns
        if column is not scan.column
        and column.size == scan.column.size
        and _may_label(column, roles)
        and (_NAMES_A_GAUGE.fullmatch(column.said) or time.restarts or not has_clock)
        and (time.restarts or column.kind == "text" or _NAMES_A_GAUGE.fullmatch(column.said))
    ]
    for column, cells in zip(suspects, file.labels(suspects) if suspects else (), strict=True):
        rows = Counter(_filled_down(cells))
        stretches = len(list(itertools.groupby(_filled_down(cells))))
        if len(rows) < 2:
            continue
        if _NAMES_A_GAUGE.fullmatch(column.said) and (
            column.kind == "text" or 2 * len(rows) <= rows.total()
        ):
            stricter = wl.Stricter("each gauge by itself")
        elif stretches <= (time.jumps.size + 1 if has_clock else min(len(rows), rows.total() / 2)):
            # No gauge can do more damage than all of them, in its own share of the time.
            factor = rows.total() / min(rows.values())
            stricter = wl.Stricter("all the cycles in one gauge's time", cycle_factor=factor)
        else:
            continue
        first, second = itertools.islice(rows, 2)
        yield wl.Notice(
            "gauges-in-rows",
            f"{file.path.name}: all rows are read as one gauge, though column {column.header} has "
            f"{first[:40]!r} and {second[:40]!r}. Give each gauge a column or a file; if they are "
            "one, name that column run or note.",
            field="channel",
            stricter=stricter,
        )


def gauge_named_in_rows(file: DataFile) -> str:
    """Return what a column such as Sensor says in the first rows."""
    for column in file.columns:
        if _NAMES_A_GAUGE.fullmatch(column.said):
            if column.kind == "text":
                return "".join(file.texts_of(column)[:1])
            if column.head.size and (column.head == column.head[0]).all():
                return f"{column.head[0]:g}"
    return ""


def _may_label(column: Column, roles: Roles) -> bool:
    if _OF_ONE_GAUGE.fullmatch(column.said) or roles.role_of[column] == "clock":
        return False
    is_code = column.kind == "number" and not units.is_unit(column.unit)
    if is_code and behaviour.are_whole(column.head):
        return len(set(column.head.tolist())) <= max(column.head.size / 2, 1)
    return column.kind == "text"


def _filled_down(cells: Sequence[str]) -> Iterator[str]:
    """A label may stand in its first row alone."""
    above = ""
    for cell in cells:
        if above := cell or above:
            yield above
