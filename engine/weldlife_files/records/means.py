"""Reads the mean stresses of a spectrum's bands, from whatever columns give them."""

import contextlib
import math
from collections.abc import Sequence

import weldlife as wl
from weldlife_files.records.columns import only
from weldlife_files.records.stress_column import StressColumn, in_mpa, measured
from weldlife_files.table import units
from weldlife_files.table.data_file import Column
from weldlife_files.table.layout import Row
from weldlife_files.table.measures import unknown_words
from weldlife_files.table.options import ReadOptions


def mean_column(stress: StressColumn, columns: Sequence[Column]) -> Column | None:
    """A mean wind speed is none."""
    own_unit = stress.columns[0].unit

    def is_of_stress(column: Column) -> bool:
        if units.is_stress_or_strain(column.unit) or (own_unit and column.unit == own_unit):
            return True
        return not column.unit and unknown_words(column) in (
            "",
            "mittel",
            "mittelspannung",
            "平均応力",
        )

    return only(stress.file, list(filter(is_of_stress, measured(columns, "mean"))), "means")


def means_mpa(
    stress: StressColumn, rows: Sequence[Row], columns: Sequence[Column], options: ReadOptions
) -> list[float] | None:
    """Raises InputError for a cell that is needed, and is no number."""
    file = stress.file

    def of(column: Column) -> list[float]:
        factor = in_mpa(file, column, options, stress.columns[0].unit)[0].factor
        return [
            factor * file.number(row, column)
            if row.cell(column.index) or stress.range_mpa(row)
            else 0.0
            for row in rows
        ]

    if mean := mean_column(stress, columns):
        return of(mean)
    sign = math.copysign(1, options.scale or 1)
    if len(stress.columns) == 2:
        return [sign * sum(stress.extremes_mpa(row) or ()) / 2 for row in rows]
    highs, lows, ratios = (measured(columns, each) for each in ("max", "min", "ratio"))
    if len(highs) == len(lows) == 1:
        return [(high + low) / 2 for high, low in zip(of(*highs), of(*lows), strict=True)]
    if len(ratios) == 1 and 1 not in (each := [file.number(row, *ratios) for row in rows]):
        halves_mpa = (sign * stress.range_mpa(row) / 2 for row in rows)
        return [half * (1 + r) / (1 - r) for half, r in zip(halves_mpa, each, strict=True)]
    return None


def means_mended_mpa(
    stress: StressColumn, rows: Sequence[Row], columns: Sequence[Column], options: ReadOptions
) -> list[float] | None:
    """For means that may only serve to check a stress ratio: a bad cell takes the highest."""
    try:
        return means_mpa(stress, rows, columns, options)
    except wl.InputError as error:
        fault = str(error).removeprefix(str(stress.file.path)).lstrip(",: ")
    known = {}
    for row in rows:
        with contextlib.suppress(wl.InputError):
            known[row.number] = (means_mpa(stress, [row], columns, options) or [math.inf])[0]
    highest_mpa = max(filter(math.isfinite, known.values()), default=None)
    taken = "no means are used" if highest_mpa is None else f"{highest_mpa:.6g} MPa stands in"
    stress.file.notice("means-unread", f"where a mean cannot be read, {taken}: {fault}")
    if highest_mpa is None:
        return None
    return [min(known.get(row.number, highest_mpa), highest_mpa) for row in rows]
