"""What the geometries' options share."""

from typing import Annotated, TypeAlias

import attrs
import numpy as np

import weldlife as wl

Length: TypeAlias = Annotated[float, wl.About(at_least=1e-3, at_most=1e5)]
Width: TypeAlias = Annotated[Length, wl.About("The plate's whole width")]
BendingShare: TypeAlias = Annotated[
    float | None,
    wl.About(
        "Bending over the whole nominal stress at the cracked face; 0 if unset",
        at_least=0,
        at_most=1,
    ),
]
Confirmed: TypeAlias = Annotated[
    bool, wl.About("The numbers are as meant: settles doubts of their unit, size or order")
]
_MOST_ROWS = 10_000
PROVEN_LENGTH_SHARE = 0.5
"""Newman and Raju's own limit of c/b."""
MOST_LENGTH_SHARE = 0.8
"""How far the width factor may be taken past its stated range, with a warning."""


@attrs.frozen(kw_only=True, eq=False)
class Plate:
    """The plate of a surface crack."""

    thickness_mm: Annotated[Length, wl.About("The plate's thickness")]
    width_mm: Width
    max_length_share: Annotated[
        float | None,
        wl.About(
            "The crack's length over the width that ends the life; 0.5 if unset, 0.8 for weld-toe",
            at_least=0.01,
            at_most=MOST_LENGTH_SHARE,
        ),
    ] = None
    confirmed: Confirmed = False


def bending_share(given: float | None, source: wl.Source, calculation: wl.Calculation) -> float:
    """Record the share, and return it."""
    label = "Share of bending in the nominal stress"
    calculation.step(source, label, given or 0.0, is_default=given is None)
    return given or 0.0


def check_table(depth_mm: wl.Array, values: wl.Array, name: str) -> None:
    """Refuse a table that is short, ragged or out of order."""
    if not 2 <= depth_mm.size <= _MOST_ROWS:
        raise wl.InputError("depth_mm", f"has length {depth_mm.size}; give 2 to {_MOST_ROWS} rows")
    if values.size != depth_mm.size:
        problem = f"has length {values.size}; must have the length of depth_mm, {depth_mm.size}"
        raise wl.InputError(name, problem)
    for index in np.flatnonzero(np.diff(depth_mm) <= 0)[:1] + 1:
        problem = f"got {depth_mm[index]:g}; must be above the one before, {depth_mm[index - 1]:g}"
        raise wl.InputError(f"depth_mm[{index}]", problem)
