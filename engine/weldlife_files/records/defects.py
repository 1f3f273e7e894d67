"""Reads defect sizes."""

import re

import numpy as np

import weldlife as wl
from weldlife_files.reading import Reading
from weldlife_files.records.columns import Table, notices_of
from weldlife_files.roles.accounting import Roles
from weldlife_files.roles.channels import choose_channel
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, DataFile, words
from weldlife_files.table.options import ReadOptions


def read_defects(file: DataFile, options: ReadOptions) -> Table:
    """Read √area in µm from a column of sizes, or of areas if its unit is squared."""
    options.refuse("defect sizes", "modulus_mpa", "stress_is", "cycles_column", "runout_cycles")
    options.refuse("defect sizes", "time_column", "time_format", "missing_value")
    column = _column(file, options)
    if fault := file.fault_of(column):
        raise file.error(fault, f"channel {column.header}")
    source, unit = file.source_of(column), options.unit or column.unit
    is_area = units.key(unit).endswith("2")
    factor = units.LENGTH_UM.get(units.key(unit).removesuffix("2") or "um")
    if factor is None:
        raise wl.InputError("unit", f"{source} is in {unit}; must be in µm, mm, µm² or mm²")
    if not is_area and words(column.name) == ["area"] and "√" not in column.header:
        raise file.error(f"column {column.header} must be named sqrt_area, or be in µm² or mm²")
    sizes: list[float] = []
    for block in file.blocks([column]):
        values = block.values[column]
        if (bad := np.flatnonzero(~((values > 0) & np.isfinite(values)))).size:
            fault = f"{file.place} {block.places[bad[0]]}: got {values[bad[0]]:g}; must be above 0"
            raise wl.InputError("", f"{file.path}, {block.faults.get(column, fault)}")
        sizes += ((np.sqrt(values) if is_area else values) * factor * (options.scale or 1)).tolist()
    if not sizes:
        raise file.error("has no defect sizes")
    unitless = wl.Notice(
        "unit-not-given",
        f"{source} has no unit, and is taken as √area in µm.",
        field="unit",
        # Sizes of a few µm are rarely measured, but those of a few mm are.
        stricter=wl.Stricter("the sizes in mm") if max(sizes) < 10 else None,
    )
    facts = f"{len(sizes)} {'areas' if is_area else 'sizes'} in {unit or 'no unit'}"
    facts += f"; √area from {min(sizes):.6g} to {max(sizes):.6g} µm; {file.described}"
    notices = [*notices_of(file, [column]), *file.notices, *[unitless] * (not unit)]
    return Table({"sqrt_area_um": sizes}, Reading(source, facts, notices))


def _column(file: DataFile, options: ReadOptions) -> Column:
    roles = Roles(file, options)
    sized = [column for column in roles.signals if re.search(r"area|size", column.header.lower())]
    rooted = [c for c in sized if re.search(r"sqrt|√|root", c.header.lower())] or sized
    if options.channel is None and len(rooted) == 1:
        return rooted[0]
    return choose_channel(file, roles, options.channel)
