"""Finds, by their names, the columns that hold other components of the stress that is read."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, DataFile

_SYMBOL = r"(?:s|sig|sigma|σ|e|eps|epsilon|ε|strain)"
_COMPONENTS = {
    "membrane": r"membrane?|axial|pm|(?:membran|axial)spannung",
    "direct": r"normal(?! to)|direct|normalspannung",
    "bending": r"bending|flexur(?:e|al)|biege?|biegespannung|pb|ipb|opb",
    "shear": r"shear|schub(?:spannung)?|(?:tau|τ) ?(?:xy|yz|xz)?"
    rf"|(?:{_SYMBOL}|gamma|γ) ?(?:xy|yz|xz|zx)|(?:s|sig|sigma|σ|gamma|γ) ?(?:12|13|23)",
    "normal": rf"{_SYMBOL} ?(?:xx|yy|zz|x|y|z|11|22|33)",
}
_NAMED = re.compile("|".join(rf"\b(?P<{kind}>{name})\b" for kind, name in _COMPONENTS.items()))
_ANY_STRESS = re.compile(r"\b(?:stress|strain|sigma|sig|σ|s|mpa|delta|δ|about|axis)\b")
_PLANE = re.compile(
    r"\b(?:(?:in|out(?: of)?) ?plane|[io]pb|m?(?:xx?|yy?|zz?)|major|minor|strong|weak|vertical"
    r"|lateral)\b"
)
_A_SUM = re.compile(r"total|\bsum\b|combined")
_SLIGHT_PART = 0.005
SLIGHT_SHEAR = 0.15
"""Of the normal stress. Below it, IIW lets the shear stress be left out."""


class _Component(NamedTuple):
    kind: str | None
    """None for a sum of membrane and bending."""
    plane: tuple[str, ...]
    point: frozenset[str]
    """The words that are left to name the point."""

    def adds_to(self, other: "_Component") -> bool:
        """A name that says less of the point may still mean the same one."""
        kinds = {self.kind, other.kind}
        if kinds == {"bending"}:
            return self.point == other.point and self.plane != other.plane
        is_near = self.point <= other.point or other.point <= self.point
        return is_near and kinds in ({"membrane", "bending"}, {"direct", "bending"})


def doubts_of_components(file: DataFile, own: Column) -> Iterator[wl.Notice]:
    """To choose a column does not say that the others of its point do not act with it."""
    mine = _component(own.said)
    if mine.kind == "shear" or not own.is_named:
        return
    if mine.kind == "direct" and any(_component(c.said).kind == "membrane" for c in file.columns):
        mine = mine._replace(kind=None)
    for other in file.columns:
        theirs = _component(other.said)
        is_shear = theirs.kind == "shear" and theirs.point == mine.point
        if not ((is_shear or theirs.adds_to(mine)) and _may_be_stress(file, other, own)):
            continue
        ratio = _span(other) * units.size_ratio(other.unit, own.unit) / (_span(own) or 1e-30)
        if not is_shear and ratio > _SLIGHT_PART:
            yield wl.Notice(
                "part-of-stress",
                f"column {other.header} is another part of its stress, and is not added. Give "
                "their sum in a column, and choose that.",
                stricter=wl.Stricter("both parts"),
            )
        elif is_shear and ratio > SLIGHT_SHEAR:
            message = f"column {other.header} is a shear stress at its point."
            yield wl.Notice("shear-beside", message, severity=wl.Severity.NOTE)


@functools.lru_cache(maxsize=1 << 14)
def _component(name: str) -> _Component:
    kinds = {found.lastgroup for found in _NAMED.finditer(name)}
    kind = next(
        (each for each in ("shear", "bending", "membrane", "direct") if each in kinds), None
    )
    is_sum = {"membrane", "bending"} <= kinds or (kind == "direct" and _A_SUM.search(name))
    rest = _ANY_STRESS.sub("", _PLANE.sub("", _A_SUM.sub("", _NAMED.sub("", name))))
    return _Component(
        None if is_sum else kind, tuple(_PLANE.findall(name)), frozenset(rest.split())
    )


def _may_be_stress(file: DataFile, column: Column, own: Column) -> bool:
    """A force is none, and S12 beside S10 is only the next gauge."""
    if re.search(r"\bs ?\d\d\b", column.said) and any(
        re.search(r"\bs ?(?:10|14)\b", each.said) for each in file.columns
    ):
        return False
    has_other_unit = units.is_unit(column.unit) and not units.is_stress_or_strain(column.unit)
    return column.kind == "number" and (column.unit == own.unit or not has_other_unit)


def _span(column: Column) -> float:
    """That of the first values, and of a spectrum's ranges from zero."""
    values = column.head[np.isfinite(column.head)]
    return float(np.ptp(np.append(values, [0] * ("range" in column.said or not values.size))))
