"""Reads fatigue tests: a stress, a life, and whether the specimen broke."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.records.columns import Table, at_least_zero, only, rows_of, table_of
from weldlife_files.records.cycles_column import CyclesColumn, numbers_rows, required_cycles
from weldlife_files.records.sn_doubts import doubts_of_lives, doubts_of_tests
from weldlife_files.records.stress_column import stress_column
from weldlife_files.table.cells import normal
from weldlife_files.table.data_file import Column, DataFile, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row
from weldlife_files.table.measures import count_measure
from weldlife_files.table.options import ReadOptions

_RUNOUT = re.compile(
    r"run ?outs?|r ?o|(?:right )?censored|right|suspen(?:ded|sion)|surviv\w+|unbroken"
    r"|not? (?:fail|break|broke)\w*|durchläufer|genomlöpare|未破断|非破断"
)
_FAILURE = re.compile(r"fail(?:ed|ures?)?|f|fractured?|broken?|cracked|exact|bruch|brott|破断")
_YES, _NO = {"1", "1 0", "true", "yes", "y", "x", "ja", "wahr"}, {"0", "0 0", "false", "no", "n"}
_NO |= {"nein", "nej", "falsch"}
_STATUS = re.compile(r"status|outcome|result|state|event|censor(?:ing)?")
_MORE_THAN = re.compile(r"(?:>=?|≥) *(.+)|(.*\d) *\+")
_LEAST_LIFE, _LIFE_OVER_STRESS = 1e4, 20
_MOST_ALIKE = 10_000


def read_tests(file: Grid, options: ReadOptions) -> Table:
    options.refuse("S-N tests", "time_column", "time_format", "missing_value")
    rows = rows_of(file)
    lives, notices = _lives(file, options)
    status = _status_column(file, rows)
    others = [column for column in file.columns if column not in (lives.column, status)]
    alike = only(file, [column for column in others if count_measure(column) == "count"], "counts")
    stress = stress_column(file, others, options, of_tests=True)
    tests: list[dict[str, Any]] = []
    for row in rows:
        cycles, is_open = _life(file, row, lives)
        is_runout = is_open or cycles >= (options.runout_cycles or np.inf)
        is_runout |= status is not None and _is_runout(file, row, status)
        test = {"range_mpa": stress.range_mpa(row), "cycles": cycles, "runout": is_runout}
        tests += [test] * (1 if alike is None else _specimens(file, row, alike))
    notices += [*doubts_of_tests(stress, others, options), *doubts_of_lives(file, lives, others)]
    runouts = sum(test["runout"] for test in tests)
    if not (
        runouts or options.runout_cycles or (status and any(r.cell(status.index) for r in rows))
    ):
        notices += _unmarked(file, [test["cycles"] for test in tests])
    facts = f"{len(tests) - runouts} failures and {runouts} runouts; {lives.facts}; {stress.facts}"
    used = stress.roles | {lives.column: "cycles"}
    used |= {column: role for column, role in ((status, "outcome"), (alike, "specimens")) if column}
    notices = [*map(_firm_on_loads, stress.notices), *notices]
    return table_of(file, {"tests": tests}, facts, used, notices)


def _firm_on_loads(notice: wl.Notice) -> wl.Notice:
    """A fit has no verdict to try a reading on, yet it would name a class in MPa."""
    if notice.code != "unit-not-stress":
        return notice
    return attrs.evolve(notice, stricter=None, severity=wl.Severity.CRITICAL)


def holds_tests(file: DataFile, options: ReadOptions) -> bool:
    """Tests and spectra look alike, unless outcomes are given or the cycles are named as lives."""
    if options.runout_cycles is not None:
        return True
    names = [column.said for column in file.columns if count_measure(column) == "cycles"]
    if not (isinstance(file, Grid) and file.is_short and names):
        return False
    rows = list(file.records())
    is_open = any(cell.startswith((">", "≥")) for row in rows for cell in row.cells)
    is_life = any(re.search(r"fail|life|^n ?f$", name) for name in names)
    return is_open or is_life or bool(rows and _status_column(file, rows))


def _lives(file: Grid, options: ReadOptions) -> tuple[CyclesColumn, list[wl.Notice]]:
    """With no header, lives are told from stresses by their size."""
    numbers = [c for c in file.columns if c.kind == "number" and np.isfinite(c.head).any()]
    if file.header is None and options.cycles_column is None and len(numbers) == 2:
        stresses, lives = sorted(numbers, key=lambda column: np.nanmedian(column.head))
        is_larger = np.nanmedian(lives.head) > _LIFE_OVER_STRESS * np.nanmedian(stresses.head)
        # Stresses in Pa would be the larger numbers.
        if is_larger and np.nanmax(stresses.head) < _LEAST_LIFE <= np.nanmax(lives.head):
            said = f"{file.path.name} has no header: column {lives.header} is taken as the cycles."
            return CyclesColumn(lives), [wl.Notice("no-header", said, field="cycles_column")]
    found = required_cycles(file, options.cycles_column, of_tests=True)
    if options.cycles_column is None and count_measure(found.column) != "cycles":
        head = found.column.head
        if numbers_rows(found.column) or head[np.isfinite(head)].max(initial=0) < 100:
            problem = (
                f"is not given, and column {found.column} of {file.path} is too small for lives"
            )
            raise wl.InputError("--cycles-column", f"{problem}; name the column of cycles")
    return found, []


def _life(file: Grid, row: Row, lives: CyclesColumn) -> tuple[float, bool]:
    """Return the cycles, and whether they are written as `>2000000`."""
    index = lives.column.index
    if more := _MORE_THAN.fullmatch(normal(row.cell(index))):
        row = row._replace(cells=[*row.cells[:index], more[1] or more[2]])
    return lives.factor * at_least_zero(file, row, lives.column), bool(more)


def _specimens(file: Grid, row: Row, column: Column) -> int:
    count = at_least_zero(file, row, column)
    if not count.is_integer() or count > _MOST_ALIKE or numbers_rows(column):
        problem = f"got {count:g}; must be the number of specimens with this result"
        raise file.error(f"{problem}, or be renamed", f"row {row.number}, column {column.header}")
    return int(count)


def _unmarked(file: Grid, cycles: Sequence[float]) -> Iterator[wl.Notice]:
    longest = max(cycles, default=0)
    said = f"{file.path.name} marks no runouts, so every test is taken as a failure."
    if cycles.count(longest) > 1 or (longest >= 1e6 and longest % 1e6 == 0):
        # Taken as failures, they tilt the line, which may raise the strength at short lives.
        advice = f"If tests were stopped at {longest:g} cycles, give --runout-cycles {longest:g}."
        severity = wl.Severity.CRITICAL if cycles.count(longest) > 1 else wl.Severity.CAUTION
        yield wl.Notice("no-runouts", f"{said} {advice}", field="runout_cycles", severity=severity)
    else:
        yield wl.Notice("no-runouts", said, field="runout_cycles", severity=wl.Severity.NOTE)


def _status_column(file: Grid, rows: list[Row]) -> Column | None:
    """Find it by its name; or else by a cell that speaks of a runout."""

    def by_name(column: Column) -> bool:
        name = " ".join(words(column.name)).removeprefix("is ")
        is_flag = _RUNOUT.fullmatch(name) or _FAILURE.fullmatch(name)
        # F may be a force, and "right" a side.
        is_number = column.kind == "number" and bool(np.any(np.abs(column.head) > 1))
        return bool(_STATUS.fullmatch(name) or (is_flag and name != "right" and not is_number))

    def by_cells(column: Column) -> bool:
        cells = [" ".join(words(row.cell(column.index))) for row in rows]
        marked = [cell for cell in cells if re.search(rf"\b(?:{_RUNOUT.pattern})\b", cell)]
        is_sure = any("right" not in cell for cell in marked) or any(map(_FAILURE.fullmatch, cells))
        return bool(marked and is_sure) or all(map(_FAILURE.fullmatch, cells))

    named = only(file, list(filter(by_name, file.columns)), "outcomes")
    return named or only(file, list(filter(by_cells, file.columns)), "outcomes")


def _is_runout(file: Grid, row: Row, column: Column) -> bool:
    cell = " ".join(words(row.cell(column.index)))
    name = " ".join(words(column.name)).removeprefix("is ")
    if _RUNOUT.fullmatch(cell) or _FAILURE.fullmatch(cell):
        return bool(_RUNOUT.fullmatch(cell))
    if _RUNOUT.fullmatch(name) and cell in _YES | _NO:
        return cell in _YES
    if _FAILURE.fullmatch(name) and cell in _YES | _NO:
        return cell in _NO
    if not row.cell(column.index).strip("-") and not _FAILURE.fullmatch(name):
        return False
    raise file.error(
        f"got {shown(row.cell(column.index))}; must be failure or runout, or be yes or no in a "
        "column named runout",
        f"row {row.number}, column {column.header}",
    )
