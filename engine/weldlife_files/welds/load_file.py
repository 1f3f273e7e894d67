"""Reads the factors on the load steps: histories, or ranges with their cycles."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.formats.opening import as_table, open_data
from weldlife_files.history.recording import recording_of
from weldlife_files.history.scan import scan_columns
from weldlife_files.reading import Reading
from weldlife_files.records.band_remarks import equivalent_notices
from weldlife_files.records.bin_doubts import lower_edge_notices, missing_cycles, totals_under
from weldlife_files.records.columns import Table, at_least_zero, notices_of, rows_of
from weldlife_files.records.cycles_column import CyclesColumn
from weldlife_files.records.spectrum_doubts import (
    doubts_of_name,
    doubts_of_remarks,
    stated_period_s,
    unused_multipliers,
    without_traffic,
)
from weldlife_files.remarks.gathered import remarks_in
from weldlife_files.remarks.stresses import doubts_of_stress
from weldlife_files.roles.accounting import Roles
from weldlife_files.roles.clocks import is_named_time
from weldlife_files.spool import Spool
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, DataFile, words
from weldlife_files.table.measures import is_no_whole_range
from weldlife_files.table.options import NONE, ReadOptions
from weldlife_files.welds.load_cycles import counts_of
from weldlife_files.welds.load_doubts import (
    doubts_of_halves,
    doubts_of_listing,
    doubts_of_units,
    for_loads,
)

_MOST_VALUES = 200_000_000


@attrs.frozen(eq=False)
class Loads:
    """`fields` are those of a weld line case."""

    fields: dict[str, Any]
    reading: Reading


def read_loads(
    path: Path, steps: Sequence[str], options: ReadOptions, given: dict[str, Any], model_unit: str
) -> Loads:
    """`given` are the case's own fields, whose duration and repeats settle doubts of time."""
    with open_data(path, options) as file:
        roles = Roles(file, options)
        counts = counts_of(file, roles, options.cycles_column, len(steps))
        columns = _factor_columns(file, roles, counts.column, steps)
        is_confirmed = _check_order(file, columns, steps)
        if counts.cycles is None:
            fields, facts, notices = _histories(file, roles, columns, given)
        else:
            fields, facts, notices = _ranges(file, options, columns, counts.cycles, given)
        notices += [*counts.notices, *doubts_of_units(file, columns, model_unit)]
        pairs = [f"column {c.header} on step {s}" for c, s in zip(columns, steps, strict=True)]
        pairing = ", ".join(pairs[:12]) + ", and so on" * (len(pairs) > 12)
        notices += [*file.notices, *_doubts(file, columns, pairing, is_confirmed)]
        facts = f"{facts}; {pairing}; {file.described}"
        return Loads(fields, Reading(path.name, facts, list(for_loads(notices)), remarks_in(file)))


def _factor_columns(
    file: DataFile, roles: Roles, cycles: Column | None, steps: Sequence[str]
) -> list[Column]:
    columns = [column for column in roles.signals if column is not cycles]
    for column in columns:
        if is_named_time(column) and not roles.is_untimed:
            advice = "If it holds factors, give --time-column none"
            raise file.error(f"has the column {column.header}, which does not advance. {advice}")
    if len(columns) != len(steps):
        others = [c.header for c in file.columns if c not in columns and c.kind != "empty"]
        raise file.error(
            f"has {len(columns)} columns of factors ({', '.join(c.header for c in columns[:20])}), "
            f"but the model has {len(steps)} load steps ({', '.join(steps[:20])}). Give a column "
            "for each, in order, or choose steps with --step, or name one of cycles with "
            "--cycles-column"
            + f". Not taken for factors: {', '.join(others[:20])}; see --time-column"
            * bool(others)
        )
    return columns


def _check_order(file: DataFile, columns: Sequence[Column], steps: Sequence[str]) -> bool:
    """Columns go by their order. Tell if their names confirm it; raise if they contradict it."""
    names, own = [column.name.casefold() for column in columns], [s.casefold() for s in steps]
    numbers = [_number_in(column.name) if column.is_named else None for column in columns]
    step_numbers, known = (
        [_number_in(name) for name in steps],
        [n for n in numbers if n is not None],
    )
    if names == own:
        return True
    likeness = _likeness([column.name * column.is_named for column in columns], steps)
    is_misplaced = bool((likeness.max(axis=1) > likeness.diagonal()).any())
    is_alike = ((likeness >= likeness.diagonal()[:, None]).sum(axis=1) == 1).all()
    if not is_misplaced and numbers == step_numbers != [None] * len(steps):
        return True
    is_misplaced |= any(name in own and name != step for name, step in zip(names, own, strict=True))
    if len(set(known)) == len(known) > 0:
        # Names such as F0 and F1, or LC101 and LC102, may count in their own way.
        is_own_count = not set(known) <= set(step_numbers)
        pairs = zip(numbers, step_numbers, strict=True)
        is_misplaced |= (
            known != sorted(known) if is_own_count else any(n not in (None, s) for n, s in pairs)
        )
    if is_misplaced and any(column.is_named for column in columns):
        raise file.error(
            f"has the columns {', '.join(c.header for c in columns[:20])}, whose names suggest "
            f"another order than that of the steps, {', '.join(steps[:20])}. Columns go by their "
            "order: move or rename them, or name the steps in their order with --step"
        )
    return bool(is_alike)


def _likeness(names: Sequence[str], steps: Sequence[str]) -> wl.Array:
    """Return, names by steps, how many letters they share in words that tell the steps apart."""
    of_steps = [_parts_of(step) for step in steps]
    common = set.intersection(*of_steps)
    return np.array(
        [
            [
                sum(max((_shared(part, word) for word in own), default=0) for part in step - common)
                for step in of_steps
            ]
            for own in map(_parts_of, names)
        ],
        float,
    )


def _parts_of(name: str) -> set[str]:
    """A lone number is left to `_number_in`, as it may count in its own way."""
    numbers = [number.lstrip("0") for number in re.findall(r"\d+", name)]
    parts = set(re.findall(r"[^\d ]+", " ".join(words(name))))
    return parts | {f"#{'.'.join(numbers)}#"} if len(numbers) > 1 else parts


def _shared(one: str, other: str) -> float:
    """A word may be cut short, as in bend, or run into another, as in Faxial."""
    if one == other:
        return len(one) + 0.5
    short, long = sorted((one, other), key=len)
    is_part = short in long if len(short) > 2 else len(short) == 2 and long.startswith(short)
    return len(short) * is_part


def _number_in(name: str) -> int | None:
    found = re.findall(r"\d{1,9}", name)
    return int(found[0]) if len(found) == 1 else None


def _histories(
    file: DataFile, roles: Roles, columns: Sequence[Column], given: dict[str, Any]
) -> tuple[dict[str, Any], str, list[wl.Notice]]:
    with Spool() as spool:
        watched = () if file.is_short else roles.in_doubt
        scans = scan_columns(file, roles, columns, spool, watched=watched, stops_at_gaps=True)
        for scan in scans:
            if fault := file.fault_of(scan.column) or scan.first_gap:
                raise file.error(f"{fault}. Load factors can have no gaps")
        if len({scan.rows for scan in scans}) > 1:
            raise file.error("has columns of different lengths; they must be sampled together")
        if scans[0].rows * len(scans) > _MOST_VALUES:
            raise wl.LimitError("", f"{file.path}: has over {_MOST_VALUES} factors")
        recordings = [
            recording_of(file, roles, scan, _as_it_is(file, scan.column), spool, allow_gaps=False)
            for scan in scans
        ]
        loads = np.array([np.concatenate(list(each.chunks())) for each in recordings])
        timing = given.get("duration_s"), given.get("repeats")
        notices = [n for each in recordings for n in each.reading(*timing).notices]
    duration_s = recordings[0].duration_s
    notices += () if duration_s else doubts_of_listing(file, columns, loads)
    facts = f"{loads.shape[1]} samples" + (f" over {duration_s:.6g} s" if duration_s else "")
    return {"loads": loads, "duration_s": duration_s}, facts, notices


def _as_it_is(file: DataFile, column: Column) -> Conversion:
    return Conversion(file.source_of(column), "MPa", ReadOptions(cycles_column=NONE))


def _ranges(
    data: DataFile,
    options: ReadOptions,
    columns: Sequence[Column],
    cycles: CyclesColumn,
    given: dict[str, Any],
) -> tuple[dict[str, Any], str, list[wl.Notice]]:
    file = as_table(data, options)
    for column in columns:
        if is_no_whole_range(column):
            raise file.error(
                f"has the column {column}, whose name suggests an amplitude or a statistic. "
                "Beside cycles, give whole ranges, and put the word range in the name"
            )
    rows, own = rows_of(file), file.columns[cycles.column.index]
    columns = [file.columns[column.index] for column in columns]
    ranges = np.array([[file.number(row, column) for row in rows] for column in columns])
    counts = cycles.factor * np.array([at_least_zero(file, row, own) for row in rows])
    fields: dict[str, Any] = {"load_ranges": ranges, "cycles": counts}
    if cycles.duration_s:
        fields["duration_s"] = cycles.duration_s
    others = [column for column in file.columns if column not in (own, *columns)]
    remarks = remarks_in(file, others)
    totals = [cycles.factor * total for total in totals_under(file, [own])]
    # Several loads have no one level, above which the missing cycles could be put.
    levels = np.abs(ranges[0]) * (len(columns) == 1)
    # A remark on all the loads is one doubt, and is not tried once for each.
    of_sizes = [
        n for c in columns for n in doubts_of_stress(file, c, _as_it_is(file, c), remarks, others)
    ]
    sizes = np.abs(ranges).sum(axis=0).tolist()
    of_cycles = without_traffic(remarks, counts.sum())
    notices = [
        *notices_of(file, columns),
        *{(n.code, repr(n.stricter)): n for n in of_sizes}.values(),
        *missing_cycles(file, levels.tolist(), counts.tolist(), remarks, totals),
        *doubts_of_halves(file, columns, others, ranges),
        *lower_edge_notices(file, sizes, counts.tolist(), remarks),
        *equivalent_notices(file, columns, remarks, sizes),
        *doubts_of_name(file, cycles),
        *doubts_of_remarks(file, of_cycles, cycles),
        *unused_multipliers(file, others),
    ]
    stated_s = cycles.duration_s or stated_period_s(of_cycles)
    table = Table(fields, Reading(file.path.name, "", notices), stated_s=stated_s)
    facts = f"{len(rows)} ranges with {counts.sum():.6g} {cycles.facts}"
    return fields, facts, list(table.reading_with(given).notices)


def _doubts(
    file: DataFile, columns: Sequence[Column], pairing: str, is_confirmed: bool
) -> Iterator[wl.Notice]:
    if len(columns) > 1:
        message = f"{file.path.name}: the columns go by their order: {pairing}."
        message += " Each step must hold its load alone, without those of earlier steps."
        message += " Put each step's number in its column's name." * (not is_confirmed)
        severity = wl.Severity.NOTE if is_confirmed else wl.Severity.CAUTION
        yield wl.Notice("load-columns", message, field="loads", severity=severity)
