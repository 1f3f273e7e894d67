"""What a weigh-in-motion table says, in its remarks or other columns, that is not applied."""

import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.records.cycles_column import numbers_rows
from weldlife_files.records.quantities import FORCE_KN, LENGTH_M, name_and_unit, spelled
from weldlife_files.records.spectrum_doubts import unused_multipliers
from weldlife_files.records.weighing.vehicle_columns import VehicleColumns
from weldlife_files.remarks.shares import doubts_of_coverage, doubts_of_sampling, doubts_of_wheels
from weldlife_files.remarks.stresses import doubts_of_factors, factor_columns, larger_unit
from weldlife_files.roles import behaviour
from weldlife_files.table.data_file import Column
from weldlife_files.table.grid import Grid
from weldlife_files.table.options import ReadOptions

_OF_A_STATION = re.compile(
    r"class|klasse|categ|type|typ\b|code|\bid\b|site|station|record|\brec\b|seq|serial|index|temp"
    r"|esal|equival|headway|gap|length|länge|width|height|wheel ?base|overhang|offset|pos|lateral"
    r"|speed|accel|dir|lane|ax(?:le|el)|achs|wheel|left|right|gross|\bg[vc][wm]|status|flag|valid"
    r"|error|warn|viol|qual|confid|overload|overweight|limit|date|time|\b(?:year|month|day|hour"
    r"|minute|min|second|sec|msec|ms|hh|mm|ss|weekday|week|dow|fhwa|lat|lon|plate|no|nr)\b"
    r"|(?:vehicle|veh|event|run) ?(?:num|number)?$"
)
_HOW_MANY = re.compile(
    r"(?:(?:vehicle|veh|truck|lorry) )?(?:counts?|n|anzahl|antal|qty|quantity|freq(?:uency)?)"
    r"|(?:(?:n|no|nr|num|number)(?: of)? )?(?:vehicles|trucks|lorries|passages|occurrences|cycles)"
    r"|repe[at]\w*|(?:sampl\w+|expansion) (?:weight|factor)|(?:vehicles|count) per \w+"
)


def unknown_columns(file: Grid, columns: VehicleColumns) -> list[Column]:
    """Return the columns of numbers that are neither used nor a station's usual ones."""
    used = {*columns.used, *columns.gross}
    others = [c for c in file.columns if c.kind == "number" and c.is_named and c not in used]
    factors = factor_columns([c for c in others if "equival" not in c.said], may_vary=True)
    return [
        column
        for column in others
        if not (numbers_rows(column) or _counts_on(column))
        if _HOW_MANY.fullmatch(column.said)
        or (column in factors and "esal" not in column.said)
        or not (_OF_A_STATION.search(column.said) or name_and_unit(column, FORCE_KN | LENGTH_M)[1])
    ]


def _counts_on(column: Column) -> bool:
    return (
        column.head.size > 3
        and behaviour.are_whole(column.head)
        and bool(np.all(np.diff(column.head) > 0))
    )


def with_largest(column: Column, values: wl.Array) -> Column:
    """Let a column's first values show a larger one that comes later."""
    largest = values[np.isfinite(values)].max(initial=-np.inf)
    is_larger = largest > column.head[np.isfinite(column.head)].max(initial=-np.inf)
    return attrs.evolve(column, head=np.append(column.head, largest)) if is_larger else column


def doubts_of_vehicles(
    file: Grid,
    options: ReadOptions,
    columns: VehicleColumns,
    unknown: Sequence[Column],
    remarks: Sequence[str],
) -> Iterator[wl.Notice]:
    """The first axle's loads stand for all."""
    column, name = next(iter(columns.loads)), file.path.name
    counts = [each for each in unknown if _HOW_MANY.fullmatch(each.said)]
    factors = factor_columns([each for each in unknown if each not in counts], may_vary=True)
    for each in counts:
        if (largest := min(float(np.nanmax(each.head, initial=0)), 1e30)) > 1:
            yield wl.Notice(
                "multiplier-unused",
                f"{name}: column {each.header} is not used; each row is one vehicle. Give each "
                "vehicle a row; or, if the column is a remark, name it note.",
                stricter=wl.Stricter(f"{largest:g} vehicles for each row", cycle_factor=largest),
            )
    yield from unused_multipliers(file, [c for c in unknown if c not in (*counts, *factors)])
    yield from doubts_of_factors(file, column, options, [*remarks, *factors.values()])
    yield from doubts_of_sampling(name, remarks)
    yield from doubts_of_coverage(name, remarks)
    yield from doubts_of_wheels(name, remarks, abs(options.scale or 1))
    own, given = name_and_unit(column, FORCE_KN)[1], spelled(options.unit or "")
    if not (given and given == own):
        used = FORCE_KN.get(given or own, 1.0)
        yield from larger_unit(file.source_of(column), remarks, FORCE_KN, used)
