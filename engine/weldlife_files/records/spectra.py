"""Reads stresses with their cycles."""

import math
import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.records.columns import Table, at_least_zero, only, rows_of, table_of
from weldlife_files.records.cycles_column import counting_columns, numbers_rows, required_cycles
from weldlife_files.records.matrix import is_matrix, lower_edge_notices, read_matrix
from weldlife_files.records.stress_column import in_mpa, measured, stress_column
from weldlife_files.roles.accounting import Roles
from weldlife_files.roles.naming import is_pattern, named
from weldlife_files.table.data_file import Column, DataFile
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import count_measure, shear_notices, stress_measure
from weldlife_files.table.options import NONE, ReadOptions
from weldlife_files.table.periods import PER_PERIOD

_HOW_OFTEN = re.compile(
    r"repe[at]|weight|blocks|pass(?:es|ages)|crossings|events|trains|trucks|lorries"
    r"|vehicles|lifts|shifts|\badtt?\b|^(?:number|no) of (?!cycles)"
)
_HISTORY_OPTIONS = ("time_column", "time_format", "missing_value", "runout_cycles")


def is_spectrum(file: DataFile, roles: Roles, options: ReadOptions) -> bool:
    """Tell stresses with their cycles from a history, which may have a cycle counter too."""
    if options.cycles_column is not None:
        return options.cycles_column.lower() != NONE
    if is_matrix(file, options):
        return True
    if not file.columns:
        return False
    counts = counting_columns(file.columns)
    if not (counts or options.channel or roles.timings or file.columns[0].runs):
        # Its cycles go by a name that is not known, which the refusal will ask for.
        return len(roles.signals) > 1 and bool(measured(roles.signals, "range"))
    if not counts or len(counts) == len(file.columns):
        return False
    is_open = options.channel is None or is_pattern(options.channel)
    chosen = file.columns if is_open else named(file.columns, str(options.channel))
    measures = set(map(stress_measure, chosen))
    # S and Min may be a spectrum's levels, which rise as a clock does.
    clocks = [timing for timing in roles.timings if not stress_measure(timing.columns[0])]
    is_paced = file.columns[0].runs and not any("cycle" in column.said for column in counts)
    if is_paced or any(timing.is_sure or timing.columns[0].is_named for timing in clocks):
        return "range" in measures
    if measures & {"range", "amplitude"}:
        return True
    is_gauge = [column.name == "N" and bool(np.any(column.head < 0)) for column in counts]
    return not all(numbers_rows(c) or gauge for c, gauge in zip(counts, is_gauge, strict=True))


def read_spectrum(file: Grid, options: ReadOptions, *, with_means: bool = False) -> Table:
    options.refuse("a spectrum", *_HISTORY_OPTIONS)
    if options.cycles_column is None and is_matrix(file, options):
        return read_matrix(file, options, with_means=with_means)
    cycles = required_cycles(file, options.cycles_column)
    others = [column for column in file.columns if column is not cycles.column]
    stress, rows = stress_column(file, others, options), rows_of(file)
    ranges = [stress.range_mpa(row) for row in rows]
    counts = [cycles.factor * at_least_zero(file, row, cycles.column) for row in rows]
    fields: dict[str, object] = {"range_mpa": ranges, "cycles": counts}
    used = stress.roles | {cycles.column: "cycles"}
    if with_means and (mean := only(file, measured(others, "mean"), "means")):
        factor = in_mpa(file, mean, options, stress.columns[0].unit)[0].factor
        fields["mean_mpa"] = [factor * file.number(row, mean) for row in rows]
        used[mean] = "mean"
    elif with_means and len(stress.columns) == 2:
        half = math.copysign(0.5, options.scale or 1)
        fields["mean_mpa"] = [half * sum(stress.extremes_mpa(row) or ()) for row in rows]
    if cycles.duration_s:
        fields["duration_s"] = cycles.duration_s
    facts = f"{len(rows)} bands, {sum(counts):.6g} {cycles.facts}; {stress.facts}"
    notices = [
        *stress.notices,
        *shear_notices(stress.columns[0]),
        *lower_edge_notices(file, ranges, counts),
        *_multipliers(file, [column for column in others if column not in used]),
    ]
    if cycles.event:
        notices.append(
            wl.Notice(
                "cycles-per-event",
                f"{file.path.name}: the cycles are per {cycles.event}, and are counted once. Give "
                "--repeats, or --duration-s with a required life.",
                field="repeats",
                stricter=wl.Stricter("the cycles repeated a million times", cycle_factor=1e6),
            )
        )
    table = table_of(file, fields, facts, used, notices)
    return table if cycles.event else attrs.evolve(table, reading=table.reading_with(fields))


def _is_timing(column: Column) -> bool:
    is_rate = _HOW_OFTEN.search(column.said) and PER_PERIOD.search(
        column.header.lower().replace("_", " ")
    )
    return bool(is_rate or re.match(r"duration", column.said))


def _multipliers(file: Grid, unused: Sequence[Column]) -> Iterator[wl.Notice]:
    """A column that was meant to multiply the cycles or the stresses must not drop out quietly."""
    for column in unused:
        if _is_timing(column):
            yield wl.Notice(
                "multiplier-unused",
                f"{file.path.name}: column {column.header} is not used. Give each row's cycles "
                "over the life, or name them for their period, as in cycles per day.",
                stricter=wl.Stricter("it applied over the life"),
            )
            continue
        largest = float(column.head[np.isfinite(column.head)].max(initial=0))
        is_number = count_measure(column) == "number" and not numbers_rows(column)
        on_cycles = is_number or _HOW_OFTEN.search(column.said)
        if on_cycles or re.search(r"factor|scf|\bkt\b|gamma|scale", column.said):
            factors = {"cycle_factor" if on_cycles else "range_factor": min(largest, 1e30)}
            yield wl.Notice(
                "multiplier-unused",
                f"{file.path.name}: column {column.header} is not used; each row counts its own "
                "range and cycles once.",
                stricter=wl.Stricter(f"the unused column as a factor of {largest:g}", **factors)  # type: ignore[arg-type]
                if largest > 1
                else None,
            )
