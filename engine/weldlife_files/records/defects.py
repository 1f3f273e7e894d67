"""Reads defect sizes."""

import re
from collections.abc import Iterator

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.reading import Reading, about
from weldlife_files.records.columns import Table, notices_of
from weldlife_files.roles.accounting import Roles
from weldlife_files.roles.channels import choose_channel
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, DataFile, words
from weldlife_files.table.options import ReadOptions

_ROUNDING = 1.05
_ROOTED = re.compile(r"sqrt|√|root")
_SMALLER = re.compile(r"radius|\b(?:mean|average|avg|median|half|depth)\b")
_PLACE_OR_LENGTH = re.compile(r"length|width|depth|diam|feret|dist|thick|^[a-z]$|^2[ac]$")
"""These go with a √area, and are no other choice."""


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
    notices = [*map(_on_sizes, notices_of(file, [column])), *file.notices, *[unitless] * (not unit)]
    notices += about(source, _doubts_of_choice(file, column, is_chosen=options.channel is not None))
    return Table({"sqrt_area_um": sizes}, Reading(source, facts, notices))


def _on_sizes(notice: wl.Notice) -> wl.Notice:
    """A limit falls at most with the root of a defect's size."""
    if notice.stricter is None or notice.stricter.range_factor == 1:
        return notice
    reading, factor = f"{notice.stricter.reading}, at its worst,", notice.stricter.range_factor
    return attrs.evolve(notice, stricter=wl.Stricter(reading, range_factor=factor**0.5))


def _doubts_of_choice(file: DataFile, own: Column, *, is_chosen: bool) -> Iterator[wl.Notice]:
    if found := _SMALLER.search(own.said):
        yield wl.Notice(
            "other-column",
            f"it is read as the √area of the largest defects, but its name says {found[0]}. Give "
            "that √area, and name it sqrt_area.",
            stricter=wl.Stricter("the √area of the largest defects"),
        )
    is_named = "area" in own.said or _ROOTED.search(own.header.lower())
    for other in () if is_chosen else file.columns:
        is_rival = not (is_named and _PLACE_OR_LENGTH.search(other.said))
        if is_rival and _largest_um(other) > _ROUNDING * (_largest_um(own) or np.inf):
            yield wl.Notice(
                "column-unused",
                f"column {other.header} has larger sizes, and is not used. Name the one that is "
                "meant with channel.",
                field="channel",
                stricter=wl.Stricter("that column in use"),
            )


def _largest_um(column: Column) -> float:
    """That of the first values; 0 for what is no size, or is the specimen's own."""
    unit = units.key(column.unit)
    if column.kind != "number" or re.search(r"specimen|inspect|field|control|posit", column.said):
        return 0.0
    largest = float(np.nanmax(column.head, initial=0)) ** (0.5 if unit.endswith("2") else 1)
    return float(largest * units.LENGTH_UM.get(unit.removesuffix("2"), 0))


def _column(file: DataFile, options: ReadOptions) -> Column:
    roles = Roles(file, options)
    sized = [column for column in roles.signals if re.search(r"area|size", column.header.lower())]
    rooted = [c for c in sized if _ROOTED.search(c.header.lower())] or sized
    if options.channel is None and len(rooted) == 1:
        return rooted[0]
    return choose_channel(file, roles, options.channel)
