"""Finds, by their names, the columns that hold other components of the stress that is read."""

import functools
import re
from collections.abc import Iterator

import numpy as np

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, DataFile

_COMPONENTS = {
    "membrane": r"membrane?|axial|pm",
    "bending": r"bending|biege?|pb",
    "shear": r"shear|schub|(?:tau|τ) ?(?:xy|yz|xz)?|(?:s|sig|sigma|σ) ?(?:xy|yz|xz|zx|12|13|23)",
    "normal": r"normal|direct|(?:s|sig|sigma|σ) ?(?:xx|yy|zz|x|y|z|11|22|33)",
}
_NAMED = re.compile("|".join(rf"\b(?P<{kind}>{name})\b" for kind, name in _COMPONENTS.items()))
_ANY_STRESS = re.compile(r"\b(?:stress|sigma|sig|σ|s|mpa|delta|δ)\b")
_SLIGHT_PART = 0.005
_SLIGHT_SHEAR = 0.15
"""Of the normal stress. Below it, IIW lets the shear stress be left out."""


def doubts_of_components(file: DataFile, own: Column) -> Iterator[wl.Notice]:
    """To choose a column does not say that the others of its point do not act with it."""
    kind, point = _component(own.said)
    if kind == "shear" or not own.is_named:
        return
    for other in file.columns:
        other_kind, other_point = _component(other.said)
        if other_point != point or other_kind in (None, kind) or not _may_be_stress(file, other):
            continue
        ratio = _span(other) * units.size_ratio(other.unit, own.unit) / (_span(own) or 1e-30)
        if {kind, other_kind} == {"membrane", "bending"} and ratio > _SLIGHT_PART:
            yield wl.Notice(
                "part-of-stress",
                f"column {other.header} is the other part of its stress, and is not added. Give "
                "their sum in a column, and choose that.",
                stricter=wl.Stricter("both parts"),
            )
        elif other_kind == "shear" and ratio > _SLIGHT_SHEAR:
            message = f"column {other.header} is a shear stress at its point."
            yield wl.Notice("shear-beside", message, severity=wl.Severity.NOTE)


@functools.lru_cache(maxsize=1 << 14)
def _component(name: str) -> tuple[str | None, tuple[str, ...]]:
    """Return the component, and the words that are left to name the point."""
    found = _NAMED.search(name)
    return found and found.lastgroup, tuple(_ANY_STRESS.sub("", _NAMED.sub("", name)).split())


def _may_be_stress(file: DataFile, column: Column) -> bool:
    """A force is none, and S12 beside S10 is only the next gauge."""
    if re.search(r"\bs ?\d\d\b", column.said) and any(
        re.search(r"\bs ?(?:10|14)\b", each.said) for each in file.columns
    ):
        return False
    has_other_unit = units.is_unit(column.unit) and not units.is_stress_or_strain(column.unit)
    return column.kind == "number" and not has_other_unit


def _span(column: Column) -> float:
    """That of the first values, and of a spectrum's ranges from zero."""
    values = column.head[np.isfinite(column.head)]
    return float(np.ptp(np.append(values, [0] * ("range" in column.said or not values.size))))
