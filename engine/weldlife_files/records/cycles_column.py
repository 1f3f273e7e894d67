"""Finds the column of cycles, and what its numbers count."""

import re
from collections.abc import Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import unknown_name
from weldlife_files.records.columns import missing, only
from weldlife_files.remarks.periods import (
    PER_PERIOD,
    PERIOD_WORD,
    SHORTEST_LIFE_S,
    period_s,
    spans_s,
)
from weldlife_files.roles import behaviour
from weldlife_files.roles.naming import named
from weldlife_files.table.data_file import Column, DataFile, spaced, words
from weldlife_files.table.measures import count_measure
from weldlife_files.table.multiples import multiple_in

_NOT_PLAIN = re.compile(
    r"cum|exceed|\blog|\blg\b|\bln\b|revers|half|\b[km]n?\b|\d|累積|percent|%|\brel|allow|permiss"
)
_PLAIN_UNIT = re.compile(r"|[-1#n]|no|nos|ea|cyc\w*|counts?|zyklen|回|.*(?:/|per).*")
_HARMLESS = re.compile(
    r"n?cyc(?:les?)?|cykler|zyklen(?:zahl)?|(?:last|schwing)(?:spiele?|wechsel)(?:zahl)?|counts?"
    r"|counted|occurrences?|anzahl|antal|number|numbers|num|no|nos|nr|nb|nombre|quantity|qty|amount"
    r"|repetitions|reps|times|frequency|freq|häufigkeit|total|applied|design|expected|measured|full"
    r"|whole|rainflow|stress|strain|load|loading|range|fatigue|life|lifetime|service|endurance|to"
    r"|failure|bin|band|class|level|of|in|the|at|over|for|per|each|ea|de|der|[ne][ief]?|i"
    r"|(?:繰り?返し)?(?:回数|数)?|頻度|回|寿命"
)
_EVENT = re.compile(r"(?:\b(?:per|pro|je|par|por|each|every) |/ ?)([^\W\d]+)")

_DERIVED = re.compile(
    r"\bcum|exceed|%|percent|\blo?g(?:10|n)?\b|allow|permiss|fail|endur|resist"
    r"|fatigue life|^life|^n ?[fr]\b|累積|寿命"
)


@attrs.frozen
class CyclesColumn:
    """A cell times `factor` is the cycles, in `duration_s` if the name says so."""

    column: Column
    factor: float = 1.0
    duration_s: float | None = None
    event: str = ""
    """What the cycles are counted for, such as a train, if it is no span of time."""
    unknown: str = ""
    """The words of its name that are not understood, and that the user has not vouched for."""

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
        return attrs.evolve(_understood(found[0]) or _as_named(file, found[0]), unknown="")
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


def more_cycles(columns: Sequence[Column], own: CyclesColumn) -> list[CyclesColumn]:
    """Return the other columns that may hold cycles of the same time, as of another lane."""
    named_so = [
        c for c in columns if count_measure(c) in ("cycles", "count") and c.kind == "number"
    ]
    found = [
        CyclesColumn(column, *_stated(column)[:2])
        for column in named_so
        if not (_DERIVED.search(spaced(column.header)) or numbers_rows(column))
        if column.name.lower() != own.column.name.lower()  # as the life N beside the cycles n
    ]
    return [each for each in found if each.duration_s == own.duration_s]


def _understood(column: Column) -> CyclesColumn | None:
    if not column.is_named:
        return CyclesColumn(column)
    factor, duration_s, text = _stated(column)
    text = re.sub(r"[(\[] ?1 ?[)\]]| 1$", "", text)
    has_plain_unit = factor != 1 or _PLAIN_UNIT.fullmatch(column.unit.strip().lower())
    if _NOT_PLAIN.search(text) or not has_plain_unit or count_measure(column) == "share":
        return None
    event = _event_in(text)
    rest = words(_EVENT.sub(" ", PERIOD_WORD.sub(" ", text)))
    unknown = " ".join(word for word in rest if not _HARMLESS.fullmatch(word))
    return CyclesColumn(column, factor, duration_s, event, unknown)


def _stated(column: Column) -> tuple[float, float | None, str]:
    """Return the multiple and the period that the name states, and the rest of it."""
    factor, text = multiple_in(spaced(str(column)))
    text = re.sub(r"\bp\. ?a\b\.?", "per year", text)
    if per := PER_PERIOD.search(text):
        return factor, period_s(per), text.replace(per[0], " ")
    return factor, None, text


def _event_in(text: str) -> str:
    """A period that is merely named, as in cycles_day, may be the day's own or the daytime's."""
    wholes = ("bin", "band", "class", "level", "life", "lifetime")
    events = [event for event in _EVENT.findall(text) if event not in wholes]
    return next(iter(events + PERIOD_WORD.findall(text)), "")


def _as_named(file: DataFile, column: Column) -> CyclesColumn:
    """The user has said which column it is, but not that its numbers are whole cycles."""
    if re.search(r"%|percent|\blo?g|\bln\b|10 ?[\^*⁻]|\b[km]n?\b", spaced(str(column))):
        problem = f"column {column} of {file.path} may be scaled or relative"
        raise wl.InputError("cycles_column", f"{problem}; give plain numbers of cycles")
    factor, duration_s, text = _stated(column)
    spans = [f"{span_s:.6g} s" for span_s in spans_s(text) if span_s < SHORTEST_LIFE_S]
    event = "" if spans_s(text) else _event_in(text)
    return CyclesColumn(column, factor, duration_s, next(iter(spans), event))
