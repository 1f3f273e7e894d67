"""Finds the column of cycles, and what its numbers count."""

import re
from collections.abc import Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import unknown_name
from weldlife_files.records.columns import missing, only
from weldlife_files.roles import behaviour
from weldlife_files.roles.naming import named
from weldlife_files.table.cells import normal
from weldlife_files.table.data_file import Column, DataFile
from weldlife_files.table.measures import count_measure
from weldlife_files.table.periods import PER_PERIOD, period_s

_MULTIPLES = (
    (
        r"kilo ?(?=cycle)|\bk ?(?=cycle|zyklen)|\bthousands?\b|\btsd\b|\btausend\b|千|[(\[]k[)\]]",
        1e3,
    ),
    (r"mega ?(?=cycle)|\bm ?(?=cycle|zyklen)|\bmillions?\b|\bmio\b|百万", 1e6),
    (r"万", 1e4),
)
_POWER = re.compile(r"(?:[x×*] ?)?(?:10 ?(?:\^|\*\*) ?\+?|\b1e\+?)(\d\d?)\b|[x×*(\[] ?1(0{2,9})\b")
_NOT_PLAIN = re.compile(
    r"cum|exceed|\blog|\blg\b|\bln\b|revers|half|\b[km]n?\b|\d|累積|percent|%|\brel|allow|permiss"
)
_PLAIN_UNIT = re.compile(r"|[-1#n]|no|nos|ea|cyc\w*|counts?|zyklen|回|.*(?:/|per).*")


@attrs.frozen
class CyclesColumn:
    """A cell times `factor` is the cycles, in `duration_s` if the name says so."""

    column: Column
    factor: float = 1.0
    duration_s: float | None = None
    event: str = ""
    """What the cycles are counted for, such as a train, if it is no span of time."""

    @property
    def facts(self) -> str:
        times = f" × {self.factor:g}" * (self.factor != 1)
        return f"cycles from {self.column.header}{times}"


def numbers_rows(column: Column) -> bool:
    """Tell whether the column goes 1, 2, 3, as rows or cycles are numbered."""
    moves = behaviour.moves_of(column.head)
    return bool(column.head.size > 2 and moves.size and (moves == 1).all())


def counting_columns(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that may hold each row's cycles. A mere number must behave so too."""
    return [
        column
        for column in columns
        if (measure := count_measure(column))
        and not (
            measure == "number"
            and (numbers_rows(column) or column.kind != "number" or np.any(column.head < 0))
        )
    ]


def cycles_column(
    file: DataFile, columns: Sequence[Column], wanted: str | None, *, of_tests: bool = False
) -> CyclesColumn | None:
    """One that may be relative or summed up is refused. In tests, a count is of specimens."""
    if wanted is not None:
        if not (found := named(columns, wanted)):
            allowed = (column.header for column in columns)
            raise unknown_name("cycles_column", f"column of {file.path},", wanted, allowed)
        only(file, found, "that name", "its number")
        return _understood(found[0]) or _as_named(file, found[0])
    found = counting_columns(columns)
    kinds = ("cycles",) if of_tests else ("cycles", "count")
    if not (sure := [column for column in found if count_measure(column) in kinds]):
        sure = [column for column in found if count_measure(column) in ("count", "number")]
    if len(sure) > 1:
        sure = [column for column in sure if not numbers_rows(column)] or sure
    plain = {column: cycles for column in sure if (cycles := _understood(column))}
    # A column that is not understood may be the true one, unless it is plainly derived.
    for column in [column for column in sure or found if column not in plain]:
        if not plain or not re.search(
            r"cum|exceed|%|percent|log|lg|allow|累積", column.header.lower()
        ):
            raise file.error(
                f"column {column} may be scaled, relative or summed up; give each row's own number "
                "of cycles in a column named cycles, or name the column with --cycles-column"
            )
    column_found = only(file, list(plain), "cycles", "--cycles-column")
    return plain[column_found] if column_found else None


def required_cycles(file: DataFile, wanted: str | None, *, of_tests: bool = False) -> CyclesColumn:
    if (found := cycles_column(file, file.columns, wanted, of_tests=of_tests)) is None:
        raise missing(file, "cycles", "cycles, or give --cycles-column")
    return found


def _understood(column: Column) -> CyclesColumn | None:
    if not column.is_named:
        return CyclesColumn(column)
    superscripts = re.sub(r"(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", str(column))
    text, factor, duration_s = normal(superscripts).lower().replace("_", " "), 1.0, None
    if power := _POWER.search(text):
        text, factor = (
            text.replace(power[0], " "),
            10.0 ** (int(power[1] or 0) + len(power[2] or "")),
        )
    for pattern, multiple in _MULTIPLES:
        text, found = re.subn(pattern, " ", text)
        factor *= multiple**found
    text = re.sub(r"\bp\. ?a\b\.?", "per year", text)
    if per := PER_PERIOD.search(text):
        duration_s = period_s(per)
        text = text.replace(per[0], " ")
    text = re.sub(r"[(\[] ?1 ?[)\]]| 1$", "", text)
    has_plain_unit = factor != 1 or _PLAIN_UNIT.fullmatch(column.unit.strip().lower())
    if _NOT_PLAIN.search(text) or not has_plain_unit or count_measure(column) == "share":
        return None
    event = re.search(r"(?:\bper |\bpro |\beach |\bevery |/ ?)([^\W\d]+)", text)
    is_whole = event and event[1] in ("bin", "band", "class", "level", "life", "lifetime")
    return CyclesColumn(column, factor, duration_s, "" if is_whole or not event else event[1])


def _as_named(file: DataFile, column: Column) -> CyclesColumn:
    """The user has said which column it is, but not that its numbers are whole cycles."""
    if re.search(r"%|percent|\blo?g|\bln\b|10 ?[\^*⁻]|\b[km]n?\b", str(column).lower()):
        problem = f"column {column} of {file.path} may be scaled or relative"
        raise wl.InputError("cycles_column", f"{problem}; give plain numbers of cycles")
    return CyclesColumn(column)
