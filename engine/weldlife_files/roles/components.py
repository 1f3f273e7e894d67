"""Finds, by their names, the columns that hold other components of the stress that is read."""

import re
from collections.abc import Iterator

import numpy as np

import weldlife as wl
from weldlife_files.table.data_file import Column, DataFile

_COMPONENTS = {
    "membrane": r"membrane?|axial|pm",
    "bending": r"bending|biege?|pb",
    "shear": r"shear|schub|(?:tau|τ) ?(?:xy|yz|xz)?|(?:s|sig|sigma|σ) ?(?:xy|yz|xz|zx|12|13|23)",
    "normal": r"normal|direct|(?:s|sig|sigma|σ) ?(?:xx|yy|zz|x|y|z|11|22|33)",
}
_NAMED = re.compile("|".join(rf"\b(?P<{kind}>{name})\b" for kind, name in _COMPONENTS.items()))
_ANY_STRESS = re.compile(r"\b(?:stress|sigma|sig|σ|s|mpa|delta|δ)\b")
_SLIGHT_SHEAR = 0.15
"""Of the normal stress. Below it, IIW lets the shear stress be left out."""


def doubts_of_components(file: DataFile, own: Column) -> Iterator[wl.Notice]:
    """To choose a column does not say that the others of its point do not act with it."""
    kind, point = _component(own)
    if kind == "shear" or not own.is_named:
        return
    for other in file.columns:
        if other.kind != "number" or not _NAMED.search(other.said):
            continue
        other_kind, other_point = _component(other)
        if other_point != point or not _span(other):
            continue
        if {kind, other_kind} == {"membrane", "bending"}:
            yield wl.Notice(
                "part-of-stress",
                f"column {other.header} is the other part of its stress, and is not added. Give "
                "their sum in a column.",
                stricter=wl.Stricter("both parts"),
            )
        elif other_kind == "shear" and (
            other.unit != own.unit or _span(other) > _SLIGHT_SHEAR * _span(own)
        ):
            message = f"column {other.header} is a shear stress at its point."
            yield wl.Notice("shear-beside", message, severity=wl.Severity.NOTE)


def _component(column: Column) -> tuple[str | None, list[str]]:
    """Return the component, and the words that are left to name the point."""
    found = _NAMED.search(column.said)
    return found and found.lastgroup, _ANY_STRESS.sub("", _NAMED.sub("", column.said)).split()


def _span(column: Column) -> float:
    """That of the first values, and of a spectrum's ranges from zero."""
    values = column.head[np.isfinite(column.head)]
    return float(np.ptp(np.append(values, [0] * ("range" in column.said or not values.size))))
