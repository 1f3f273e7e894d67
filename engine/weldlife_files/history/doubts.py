"""Says where a column that is read as a history may be something else."""

from collections.abc import Iterator, Sequence

import numpy as np

import weldlife as wl
from weldlife_files.history.scan import Scan
from weldlife_files.history.timeline import ColumnTimeline
from weldlife_files.remarks.statistics import statistic_of
from weldlife_files.roles import behaviour
from weldlife_files.roles.accounting import Roles
from weldlife_files.table.data_file import Column, DataFile
from weldlife_files.table.measures import count_measure, stress_measure
from weldlife_files.table.options import NONE, ReadOptions
from weldlife_files.table.rates import faster_settings, stated_step

_MARKS = {-999, -999.9, -999.25, -99.99, -9999.9, -32768, -32767, 32767, 65535, 2147483647}
_MARKS |= {sign * mark for mark in (6999, 7999, 9999, 99999, 999999) for sign in (1, -1)}
_FAST_STEP_S = 0.0999
"""An average over less than 0.1 s still follows the passage of a vehicle or a wave."""
_SLOW_STEP_S = 60.0


def doubts_about(
    file: DataFile,
    roles: Roles,
    scan: Scan,
    options: ReadOptions,
    step_s: float | None,
    remarks: Sequence[str],
) -> Iterator[wl.Notice]:
    yield from _if_listed(file, scan, options, step_s)
    yield from _if_spectrum(file, roles, scan, options)
    yield from _if_statistic(scan.column, remarks, step_s)
    yield from _if_faster(file, remarks, step_s)
    if scan.lost:
        yield wl.Notice(
            "values-lost",
            f"{scan.lost} of its gaps are values that are over range, or cannot be read.",
            field="gaps",
            stricter=wl.Stricter("the peaks that are missing"),
        )


def marks_among(scan: Scan) -> Iterator[wl.Notice]:
    """For samples that are scaled, where the engine could not tell a mark any more."""
    for extreme in sorted({scan.lowest, scan.highest}):
        if round(extreme, 2) in _MARKS and abs(extreme - round(extreme, 2)) < 1e-3:
            yield wl.Notice(
                "missing-value-mark",
                f"{extreme:.10g} is counted as a sample, but loggers write it for a missing one. "
                f"If it is that, give --missing-value {extreme:.7g}.",
                field="missing_value",
                severity=wl.Severity.CRITICAL,
            )


def _if_listed(
    file: DataFile, scan: Scan, options: ReadOptions, step_s: float | None
) -> Iterator[wl.Notice]:
    """Loggers call a signal "amplitude" or "delta" too; but a list of ranges is no history."""
    column = scan.column
    measure = stress_measure(column)
    if measure not in ("range", "amplitude"):
        return
    if (step_s or np.inf) < _FAST_STEP_S or (options.cycles_column or "").lower() == NONE:
        return
    if options.channel is None and not (scan.timeline or column.runs):
        raise file.error(
            f"column {column.header} seems to list {measure}s, not stress against time. Add a "
            "column of cycles, or name it with --cycles-column; for a history, give --channel"
        )
    yield wl.Notice(
        "listed-ranges",
        f"it is counted as stress against time, not as a list of {measure}s. Give "
        f"--cycles-column with the column of cycles, or {NONE}.",
        field="cycles_column",
        stricter=wl.Stricter("a cycle for each row") if scan.lowest >= 0 else None,
    )


def _if_spectrum(
    file: DataFile, roles: Roles, scan: Scan, options: ReadOptions
) -> Iterator[wl.Notice]:
    if (options.cycles_column or "").lower() != NONE and (
        other := _cycles_beside(file, roles, scan)
    ):
        yield wl.Notice(
            "may-be-spectrum",
            f"it is counted as a history, but with column {other.header} it looks like a "
            f"spectrum. Give --cycles-column with the column of cycles, or {NONE}.",
            field="cycles_column",
            stricter=wl.Stricter("the table read as a spectrum"),
        )


def _cycles_beside(file: DataFile, roles: Roles, scan: Scan) -> Column | None:
    """Levels in order, or large whole numbers beside them, are how spectra look."""
    own = scan.column
    rising = [c for c in roles.in_doubt if count_measure(c) or np.any(c.head[:1] > 1)]
    doubtful = [*roles.signals, *rising]
    others = [c for c in doubtful if c is not own and c.head.size and np.all(c.head >= 0)]
    if not others or scan.lowest < 0:
        return None
    for column in others:
        if "cycle" in column.said and not behaviour.only_rises(column.head):
            return column
    is_timed = isinstance(scan.timeline, ColumnTimeline) and scan.timeline.timing.is_sure
    if is_timed or not file.is_short or (own.runs and file.place != "row"):
        return None
    counts = [c for c in (own, *others) if behaviour.are_whole(c.head) and c.head.max() >= 1e4]
    moves = behaviour.moves_of(own.head)
    is_sorted = moves.size > 0 and bool((moves > 0).all() or (moves < 0).all())
    is_guessed = others[0] in roles.in_doubt and not others[0].is_named
    return others[0] if counts or is_sorted or is_guessed else None


def _if_statistic(
    column: Column, remarks: Sequence[str], step_s: float | None
) -> Iterator[wl.Notice]:
    what = next(statistic_of(column, remarks, is_timed=bool(step_s)), None)
    every = f" every {step_s:.6g} s" if step_s else ""
    if what and (step_s or np.inf) >= _FAST_STEP_S:
        yield wl.Notice(
            "statistics-not-samples",
            f"it is {what}{every}, so the cycles within each interval are missing. "
            "Count the samples themselves; if these are they, take that word out.",
            field="channel",
            stricter=wl.Stricter("those cycles"),
        )
    elif (step_s or 0) >= _SLOW_STEP_S:
        yield wl.Notice("slow-sampling", f"it has a sample{every}, and so no faster cycles.")


def _if_faster(file: DataFile, remarks: Sequence[str], step_s: float | None) -> Iterator[wl.Notice]:
    """A rate is taken only from the titles, but one that stands elsewhere may be the true one."""
    lines = [line for line in remarks if line not in file.titles and stated_step([line])]
    if step_s and file.place == "row":
        yield from faster_settings(lines, step_s)
