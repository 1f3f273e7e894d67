"""Reads a matrix of cycles: range or amplitude by mean, or from one level to another."""

import re
from collections.abc import Iterator

import numpy as np

import weldlife as wl
from weldlife_files.records.band_remarks import with_remarks
from weldlife_files.records.bin_doubts import equal_damage_factor, numbers_in, totals_under
from weldlife_files.records.columns import Table, at_least_zero, rows_of, table_of
from weldlife_files.remarks.gathered import remarks_in
from weldlife_files.table import units
from weldlife_files.table.cells import TOTAL, is_number
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, DataFile, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import measure_named
from weldlife_files.table.options import ReadOptions

_SIZES = ("range", "amplitude")


def is_matrix(file: DataFile, options: ReadOptions) -> bool:
    """Its header is a row of levels. The corner must say so: gauges have numbers for names too."""
    if not isinstance(file, Grid) or len(bins := _bins(file)) < 2:
        return False
    if not all(column.is_named and is_number(column.header) for column in bins):
        return False
    return bool(options.stress_is or {*_SIZES, "mean", "from"} & set(_axes(file.columns[0])))


def read_matrix(file: Grid, options: ReadOptions) -> Table:
    assert file.header is not None
    corner, bins, rows = file.columns[0], _bins(file), rows_of(file)
    down = np.array([file.number(row, corner) for row in rows])
    across = np.array([file.number(file.header, column) for column in bins])
    counts = np.array(
        [
            [at_least_zero(file, r, c) if r.cell(c.index).strip("-") else 0 for c in bins]
            for r in rows
        ]
    )
    first, second = (grid.ravel() for grid in np.meshgrid(down, across, indexing="ij"))
    counts, axes, doubts = counts.ravel(), _axes(corner), list[wl.Notice]()
    may_be_halves = False
    if "from" in axes:
        sizes, means, how = np.abs(first - second), (first + second) / 2, "from and to levels"
    else:
        measure, is_down = _orientation(file, axes, down, across, options)
        sizes, means = (first, second) if is_down else (second, first)
        how = f"{measure}s {'down the rows' if is_down else 'across the columns'}"
        doubts += _if_transposed(file, how, sizes, means, counts)
        may_be_halves = measure == "range" and options.stress_is is None
        sizes = sizes * (1 + (measure == "amplitude"))
    conversion = Conversion(file.path.name, _unit(corner), options)
    filled = (counts > 0) | (not counts.any())
    ranges = (abs(conversion.factor) * sizes)[filled].tolist()
    fields = {"range_mpa": ranges, "cycles": counts[filled].tolist()}
    fields["mean_mpa"] = (conversion.factor * means)[filled].tolist()
    doubts += conversion.notices(max(ranges))
    facts = f"a matrix of {counts.sum():.6g} cycles, with {how}; {conversion.facts}"
    used = {corner: "levels", **dict.fromkeys(bins, "cycles")}
    sums = [column for column in file.columns[1:] if re.match(TOTAL, column.header)]
    return with_remarks(
        table_of(file, fields, facts, used, doubts),
        file,
        corner,
        conversion,
        remarks_in(file),
        totals=[*totals_under(file, bins), *(np.nansum(numbers_in(file, rows, c)) for c in sums)],
        may_be_halves=may_be_halves,
        has_bins="from" not in axes,
    )


def _bins(file: Grid) -> list[Column]:
    named = [column for column in file.columns[1:] if column.is_named or column.kind != "empty"]
    return [column for column in named if not re.match(TOTAL, column.header)]


def _axes(corner: Column) -> list[str]:
    """Return what the corner names, in its order: that of the rows comes first."""
    text = re.sub(r"\[.*?\]|\(.*?\)", " ", corner.header * corner.is_named)
    parts = [" ".join(words(part)) for part in re.split(r"[/\\|,]|[ _](?:vs|by|x|×)\.?[ _]", text)]
    if {"from", "to"} <= set(words(text)):
        return ["from"]
    if len(parts) == 1 and re.search(
        r"range mean|mean range|amplitude mean|mean amplitude", parts[0]
    ):
        parts = parts[0].split()
    return [measure for part in parts if (measure := measure_named(part)) in (*_SIZES, "mean")]


def _unit(corner: Column) -> str:
    if units.MULTIPLIER.search(corner.header):  # which makes it another unit
        return units.name_and_unit(corner.header)[1]
    found = re.findall(r"[(\[]([^()\[\]]*)[)\]]", corner.header)
    known = {units.key(unit): unit for unit in found if units.is_stress_or_strain(unit)}
    return " and ".join(known.values()) or corner.unit


def _orientation(
    file: Grid, axes: list[str], down: wl.Array, across: wl.Array, options: ReadOptions
) -> tuple[str, bool]:
    """Return the measure of size, and whether it goes down the rows. A size is never negative."""
    measure = next((axis for axis in axes if axis in _SIZES), options.stress_is)
    if measure is None:
        doubt = "does not say whether its matrix has ranges or amplitudes"
        raise file.error(f"{doubt}; name its corner range/mean, or give --stress-is")
    if options.stress_is not in (None, measure):
        raise wl.InputError(
            "stress_is", f"got {options.stress_is!r}, but the matrix has {measure}s"
        )
    if down.min() < 0 and across.min() < 0:
        raise file.error(f"has negative levels on both sides, so neither holds {measure}s")
    if min(down.min(), across.min()) < 0:
        return measure, bool(across.min() < 0)
    return measure, axes[:1] != ["mean"]


def _if_transposed(
    file: Grid, how: str, sizes: wl.Array, means: wl.Array, counts: wl.Array
) -> Iterator[wl.Notice]:
    if means.min() >= 0 and (counts @ sizes) > 0:
        factor = equal_damage_factor(means, sizes, counts)
        yield wl.Notice(
            "matrix-orientation",
            f"{file.path.name} is read with {how}, as its corner names the rows first. "
            "A list with a column each of range, mean and cycles leaves no doubt.",
            severity=wl.Severity.UNSPECIFIED if factor > 1 else wl.Severity.NOTE,
            stricter=wl.Stricter("rows and columns swapped", range_factor=factor)
            if factor > 1
            else None,
        )
