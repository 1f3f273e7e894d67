"""Reads stresses with their cycles."""

from collections.abc import Sequence

import attrs
import numpy as np

from weldlife_files.reading import about
from weldlife_files.records.band_remarks import with_remarks
from weldlife_files.records.bin_doubts import totals_under
from weldlife_files.records.column_doubts import (
    doubts_of_extremes,
    doubts_of_more_cycles,
    doubts_of_summed_rows,
    other_stresses,
)
from weldlife_files.records.columns import Table, at_least_zero, notices_of, rows_of, table_of
from weldlife_files.records.cycles_column import (
    CyclesColumn,
    counting_columns,
    more_cycles,
    numbers_rows,
    required_cycles,
)
from weldlife_files.records.matrix import is_matrix, read_matrix
from weldlife_files.records.means import mean_column, means_mended_mpa, means_mpa
from weldlife_files.records.spectrum_doubts import (
    doubts_of_name,
    unused_multipliers,
)
from weldlife_files.records.stress_column import StressColumn, measured, stress_column
from weldlife_files.remarks.gathered import remarks_in
from weldlife_files.roles.accounting import Roles
from weldlife_files.roles.components import doubts_of_components
from weldlife_files.roles.naming import is_pattern, named
from weldlife_files.table.data_file import DataFile
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import stress_measure
from weldlife_files.table.options import NONE, ReadOptions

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
        return read_matrix(file, options)
    cycles = required_cycles(file, options.cycles_column)
    others = [column for column in file.columns if column is not cycles.column]
    stress, rows = stress_column(file, others, options), rows_of(file)
    ranges = [stress.range_mpa(row) for row in rows]
    counts = [cycles.factor * at_least_zero(file, row, cycles.column) for row in rows]
    fields: dict[str, object] = {"range_mpa": ranges, "cycles": counts}
    used = stress.roles | {cycles.column: "cycles"}
    read_means = means_mpa if with_means else means_mended_mpa
    if means := read_means(stress, rows, others, options):
        fields["mean_mpa"] = means
        used |= {mean: "mean"} if (mean := mean_column(stress, others)) else {}
    if cycles.duration_s:
        fields["duration_s"] = cycles.duration_s
    facts = f"{len(rows)} bands, {sum(counts):.6g} {cycles.facts}; {stress.facts}"
    unused = [column for column in others if column not in used]
    beside = unused + [column for column, role in used.items() if role == "mean"]
    doubts = [
        *unused_multipliers(file, unused, are_cycles_named=options.cycles_column is not None),
        *other_stresses(file, rows, stress, beside, counts),
        *doubts_of_extremes(file, rows, stress, counts),
        *doubts_of_summed_rows(file, rows, stress.columns[0], cycles.column),
    ]
    if more := more_cycles(unused, cycles):
        doubts += doubts_of_more_cycles(file, rows, more, np.array(ranges), np.array(counts))
    if options.channel is not None:
        doubts += about(file.path.name, doubts_of_components(file, stress.columns[0]))
    table = table_of(file, fields, facts, used, doubts)
    thick = [c.head for c in unused if c.said.endswith("thickness") and c.unit == "mm"]
    reading = attrs.evolve(table.reading, thickness_mm=float(np.nanmax([0, *np.ravel(thick)])))
    table = attrs.evolve(table, reading=reading)
    totals = [cycles.factor * total for total in totals_under(file, [cycles.column])]
    return with_doubts(table, file, stress, cycles, remarks_in(file, unused), totals)


def with_doubts(
    table: Table,
    file: Grid,
    stress: StressColumn,
    cycles: CyclesColumn,
    remarks: Sequence[str],
    totals: Sequence[float],
) -> Table:
    """Add what is doubted of any bands, be they a file's own or those of a table of details."""
    assert stress.conversion is not None
    notices = [
        *stress.notices,
        *doubts_of_name(file, cycles),
        *notices_of(file, [*stress.columns, cycles.column]),
        *table.reading.notices,
    ]
    return with_remarks(
        attrs.evolve(table, reading=attrs.evolve(table.reading, notices=notices)),
        file,
        stress.columns[0],
        stress.conversion,
        remarks,
        cycles=cycles,
        totals=totals,
        may_be_halves=stress.may_be_halves,
    )
