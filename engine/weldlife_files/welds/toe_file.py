"""Reads a toe's points, or the numbers of its nodes."""

import re
from pathlib import Path

import numpy as np

import weldlife as wl
from weldlife_files.formats.opening import as_table, open_data
from weldlife_files.meshes.opening import LENGTH_MM, OpenModel
from weldlife_files.records.columns import missing, only, rows_of
from weldlife_files.table.data_file import Column, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.options import ReadOptions

_NODE = re.compile(r"(?:nodes?|nid|grid)(?: ?(?:id|no|nr|num|number|label)s?)?")
_AXIS = re.compile(r"(?:coord(?:inate)? ?)?([xyz])(?: (?:coord(?:inate)?|location))?(?: (\w+))?")


def read_toe(path: Path, model: OpenModel, options: ReadOptions) -> wl.Array:
    """Return the points in mm. Those with no unit are in mm, which the surface must bear out."""
    with open_data(path, options) as data:
        file = as_table(data, options)
        rows, filled = rows_of(file), [c for c in file.columns if c.kind != "empty"]
        is_bare = not any(column.is_named for column in filled)
        axes = [(column, 1.0) for column in filled] if is_bare else _axes(file)
        if len(axes) == 3:
            return np.array([[file.number(row, c) * mm for c, mm in axes] for row in rows])
        named = [column for column in filled if _NODE.fullmatch(_said(column))]
        column = filled[0] if is_bare and len(filled) == 1 else only(file, named, "node numbers")
        if column is None:
            raise missing(file, "coordinates or node numbers", "node, or three x_mm, y_mm and z_mm")
        return places_of_nodes(np.array([file.number(row, column) for row in rows]), model)


def _said(column: Column) -> str:
    return " ".join(words(str(column)))


def _axes(file: Grid) -> list[tuple[Column, float]]:
    found = {column: _AXIS.fullmatch(_said(column)) for column in file.columns}
    axes = []
    for axis in "xyz":
        alike = [column for column, match in found.items() if match and match[1] == axis]
        if (column := only(file, alike, axis)) and (match := found[column]):
            if (unit := match[2] or "mm") not in LENGTH_MM:
                raise file.error(f"has {axis} in {unit}; must be in {', '.join(LENGTH_MM)}")
            axes.append((column, LENGTH_MM[unit]))
    return axes


def places_of_nodes(numbers: wl.Array, model: OpenModel) -> wl.Array:
    own = model.model.node_numbers
    if own is None:
        raise model.error("does not number its nodes; give the toe as x_mm, y_mm and z_mm", "toe")
    order = np.argsort(own)
    places = order[np.minimum(np.searchsorted(own[order], numbers), own.size - 1)]
    for number in numbers[own[places] != numbers][:1]:
        raise model.error(
            f"has no node {number:.12g}. If its shells were expanded, their nodes have new "
            "numbers: give coordinates",
            "toe",
        )
    return model.coordinates_mm[places]
