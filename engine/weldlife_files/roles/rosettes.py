"""Finds the gauge at right angles to a strain, which Hooke's law for a plate would take too."""

import functools
import re
from collections.abc import Iterator

import numpy as np

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, DataFile

_POISSON = 0.3
_DEGREES = r"(?: ?(?:deg\w*|°|grad))"
_ALONG = re.compile(rf"(?<![\d.,])0+(?:{_DEGREES}|\b)|\b(?:long\w*|längs|axial|(?:e|eps|ε)?xx?)\b")
_ACROSS = re.compile(
    rf"(?<![\d.,])0?90(?:{_DEGREES}|\b)|\b(?:trans\w*|quer|hoop|(?:e|eps|ε)?yy?)\b"
)
_ROUNDING = 1.005


def doubts_of_rosette(file: DataFile, own: Column) -> Iterator[wl.Notice]:
    """Under a stress along one axis, the other gauge reads -ν times as much, and adds nothing."""
    if units.key(own.unit) not in units.STRAIN or not (mine := _leg(own.said)):
        return
    for other in file.columns:
        is_strain = other.kind == "number" and units.key(other.unit) in units.STRAIN
        if is_strain and _leg(other.said) == (mine[0], not mine[1]):
            factor = (1 + _POISSON * _strain_ratio(other, own)) / (1 - _POISSON**2)
            if abs(factor) > _ROUNDING:
                yield wl.Notice(
                    "part-of-stress",
                    f"it is taken as a stress along one axis, but column {other.header} lies at "
                    "right angles to it. Give E (ε1 + 0.3 ε2) / 0.91 in a column, and choose that.",
                    stricter=wl.Stricter("both strains", range_factor=min(abs(factor), 1e30)),
                )


@functools.lru_cache(maxsize=1 << 14)
def _leg(name: str) -> tuple[tuple[str, ...], bool] | None:
    """Return the words that name the point, and whether the gauge lies across."""
    for pattern in (_ACROSS, _ALONG):
        for found in list(pattern.finditer(name))[-1:]:
            return tuple(
                f"{name[: found.start()]} {name[found.end() :]}".split()
            ), pattern is _ACROSS
    return None


def _strain_ratio(other: Column, own: Column) -> float:
    """Return the slope of the other's first values against the own."""
    size = min(own.head.size, other.head.size)
    pairs = np.array([own.head[:size], other.head[:size]])
    pairs = pairs[:, (np.abs(pairs) < 1e100).all(axis=0)]
    if pairs.shape[1] < 2 or not np.ptp(pairs[0]):
        return 0.0
    (variance, covariance), _ = np.cov(pairs)
    return float(covariance / (variance or np.inf)) * units.size_ratio(other.unit, own.unit)
