"""Finds the other gauges of a strain's rosette, which tell of the stresses that it misses."""

import functools
import re
from collections.abc import Iterator

import numpy as np

import weldlife as wl
from weldlife_files.roles.components import SLIGHT_SHEAR
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, DataFile
from weldlife_files.table.factors import STATED_ROUNDING

_POISSON = 0.3
_NAMES_OF_ANGLES = {
    45: ("0?45|135", r"diag\w*"),
    90: ("0?90", r"trans\w*|quer|hoop|(?:e|eps|ε)?yy?"),
    0: ("0+", r"long\w*|längs|axial|(?:e|eps|ε)?xx?"),
}
_ANGLES = {
    angle: re.compile(rf"(?<![\d.,])(?:{number})(?: ?(?:deg\w*|°|grad)|\b)|\b(?:{word})\b")
    for angle, (number, word) in _NAMES_OF_ANGLES.items()
}


def doubts_of_rosette(file: DataFile, own: Column) -> Iterator[wl.Notice]:
    """Under a stress along one axis, the gauge across reads -ν times as much, and adds nothing."""
    if not (mine := _is_strain(own) and _leg(own.said)):
        return
    point, angle = mine
    legs = {_leg(each.said): each for each in file.columns if _is_strain(each)}
    if angle == 45 or (across := legs.get((point, 90 - angle))) is None:
        return
    diagonal = legs.get((point, 45))
    strains = _first_strains(own, across, diagonal or own)
    if strains.shape[1] < 2 or not (variance := strains[0].var(ddof=1)):
        return
    factor = abs(1 + _POISSON * np.cov(strains[:2])[0, 1] / variance) / (1 - _POISSON**2)
    if factor > STATED_ROUNDING:
        yield wl.Notice(
            "part-of-stress",
            f"it is taken as a stress along one axis, but column {across.header} lies at right "
            "angles to it. Give E (ε1 + 0.3 ε2) / 0.91 in a column, and choose that.",
            stricter=wl.Stricter("both strains", range_factor=min(float(factor), 1e30)),
        )
    shear = (2 * strains[2] - strains[0] - strains[1]) / (2 + 2 * _POISSON)
    if diagonal and np.ptp(shear) > SLIGHT_SHEAR * np.ptp(strains[0]):
        message = f"column {diagonal.header} shows a shear stress at its point."
        yield wl.Notice("shear-beside", message, severity=wl.Severity.NOTE)


def _is_strain(column: Column) -> bool:
    return column.kind == "number" and units.key(column.unit) in units.STRAIN


@functools.lru_cache(maxsize=1 << 14)
def _leg(name: str) -> tuple[tuple[str, ...], int] | None:
    """Return the words that name the point, and the gauge's angle, which is the last one named."""
    found = [(each, angle) for angle, named in _ANGLES.items() for each in named.finditer(name)]
    if not found:
        return None
    last, angle = max(found, key=lambda pair: pair[0].start())
    return tuple(f"{name[: last.start()]} {name[last.end() :]}".split()), angle


def _first_strains(*columns: Column) -> wl.Array:
    """Return a row for each, in the unit of the first."""
    size = min(each.head.size for each in columns)
    rows = np.array([c.head[:size] * units.size_ratio(c.unit, columns[0].unit) for c in columns])
    return rows.compress((np.abs(rows) < 1e100).all(axis=0), axis=1)
