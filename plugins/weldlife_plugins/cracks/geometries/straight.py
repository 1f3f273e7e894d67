"""Cracks with one size: a given Y, and centre and edge cracks through a strip."""

from collections.abc import Callable
from typing import Annotated, Any, TypeAlias

import attrs
import numpy as np

import weldlife as wl
from weldlife_plugins.cracks.geometries import sections
from weldlife_plugins.cracks.geometries.options import (
    BendingShare,
    Confirmed,
    Length,
    Width,
    bending_share,
    check_table,
)

_USER = wl.Source("The user's geometry factor", "", "", "user")
_FEDDERSEN = wl.Source("Feddersen's secant formula", "", "", "secondary")
TADA = wl.Source("Tada, Paris and Irwin", "", "single edge crack", "secondary")
MOST_OF_THE_WIDTH = 0.8

Section: TypeAlias = Annotated[
    Length | None,
    wl.About("The depth at which no section would be left; without it, collapse is not checked"),
]


def _section_reference(
    section_mm: float | None, calculation: wl.Calculation
) -> Callable[[Any], Any] | None:
    if section_mm is None:
        return None
    return sections.edge_reference(sections.Stress(1.0, 0.0), section_mm, calculation)


def _deepest_mm(section_mm: float | None) -> float:
    return 1e5 if section_mm is None else 0.99 * section_mm


@attrs.frozen(kw_only=True)
class ConstantOptions:
    y: Annotated[float, wl.About("Y in K = Y σ √(πa)", at_least=1e-3, at_most=1e3)]
    section_mm: Section = None
    confirmed: Confirmed = False


class ConstantY(wl.CrackGeometry):
    name = "constant-y"
    title = "A geometry factor that does not change with depth"
    sources = (_USER,)
    options = ConstantOptions
    example_options = ({"y": 1.12},)

    def crack(self, options: ConstantOptions, calculation: wl.Calculation) -> wl.StraightCrack:
        calculation.step(_USER, "Geometry factor Y", options.y, formula="K = Y σ √(πa)")
        return wl.StraightCrack(
            lambda depth_mm: options.y, max_depth_mm=_deepest_mm(options.section_mm)
        )

    def reference_stress(self, options: ConstantOptions, calculation: wl.Calculation) -> Any:
        return _section_reference(options.section_mm, calculation)


@attrs.frozen(kw_only=True, eq=False)
class TableOptions:
    depth_mm: Annotated[wl.Array, wl.About("Ascending depths", at_least=0, at_most=1e5)]
    y: Annotated[wl.Array, wl.About("Y in K = Y σ √(πa) at each", at_least=0, at_most=1e3)]
    section_mm: Section = None
    confirmed: Confirmed = False


class YTable(wl.CrackGeometry):
    name = "y-table"
    title = "The user's table of Y against depth, joined by straight lines"
    sources = (_USER,)
    options = TableOptions
    example_options = ({"depth_mm": [0, 1, 5, 20], "y": [2.5, 1.4, 1.2, 1.5]},)

    def crack(self, options: TableOptions, calculation: wl.Calculation) -> wl.StraightCrack:
        check_table(options.depth_mm, options.y, "y")
        if not options.confirmed:
            _doubt_depths(options, calculation)
        depths_mm, y = options.depth_mm.copy(), options.y.copy()  # np.interp copies read-only ones
        calculation.step(
            _USER,
            "Y is interpolated linearly, and never extrapolated",
            formula="K = Y(a) σ √(πa)",
            numbers=f"{y.size} rows, from {depths_mm[0]:g} to {depths_mm[-1]:g} mm",
        )
        return wl.StraightCrack(
            lambda depth_mm: np.interp(depth_mm, depths_mm, y),
            min_depth_mm=float(depths_mm[0]),
            max_depth_mm=min(float(depths_mm[-1]), _deepest_mm(options.section_mm)),
            kinks_mm=depths_mm.tolist(),
        )

    def reference_stress(self, options: TableOptions, calculation: wl.Calculation) -> Any:
        return _section_reference(options.section_mm, calculation)


def _doubt_depths(options: TableOptions, calculation: wl.Calculation) -> None:
    """Handbooks list Y against a/t, and a model may be in metres or µm."""
    last_mm, section_mm = float(options.depth_mm[-1]), options.section_mm
    if last_mm <= 1 and (section_mm is None or section_mm > 5):
        is_share = section_mm is not None and 1e3 * last_mm > section_mm
        unit, factor = ("shares of the section", section_mm) if is_share else ("metres", 1e3)
    elif section_mm is not None and last_mm > 100 * section_mm:
        unit, factor = "µm", 1e-3
    else:
        return
    calculation.notice(
        "unit-doubt",
        f"depth_mm ends at {last_mm:g}: is it in {unit}?",
        field="depth_mm",
        stricter=wl.Stricter(
            f"the depths in {unit}", values={"depth_mm": options.depth_mm * (factor or 1.0)}
        ),
    )


def centre_crack_y(half_length_mm: Any, width_mm: float) -> Any:
    return np.cos(np.pi * half_length_mm / width_mm) ** -0.5


@attrs.frozen(kw_only=True)
class CentreOptions:
    width_mm: Width
    confirmed: Confirmed = False


class CentreCrack(wl.CrackGeometry):
    name = "centre-crack"
    title = "A through crack in the middle of a strip in tension; the depth is half its length"
    sources = (_FEDDERSEN, sections.CENTRE)
    options = CentreOptions
    example_options = ({"width_mm": 200},)

    def crack(self, options: CentreOptions, calculation: wl.Calculation) -> wl.StraightCrack:
        width_mm = options.width_mm
        calculation.step(
            _FEDDERSEN,
            "Centre crack of length 2a, on the gross stress, up to 2a/W = 0.8",
            formula="Y = √sec(πa/W)",
            numbers=f"W = {width_mm:g} mm",
        )
        return wl.StraightCrack(
            lambda depth_mm: centre_crack_y(depth_mm, width_mm),
            max_depth_mm=MOST_OF_THE_WIDTH * width_mm / 2,
        )

    def reference_stress(self, options: CentreOptions, calculation: wl.Calculation) -> Any:
        calculation.step(sections.CENTRE, "Reference stress", formula="σref = σ / (1 - 2a/W)")
        return sections.through_reference(sections.Stress(1.0, 0.0), options.width_mm)


def edge_crack_y(depth_ratio: Any) -> tuple[Any, Any]:
    """Y of an edge crack in tension and in bending, for a strip that is free to rotate (Tada)."""
    angle = np.pi * depth_ratio / 2
    rest = 1 - np.sin(angle)
    common = (np.tan(angle) / angle) ** 0.5 / np.cos(angle)
    return common * (0.752 + 2.02 * depth_ratio + 0.37 * rest**3), common * (
        0.923 + 0.199 * rest**4
    )


def edge_crack(
    section_mm: float, gradients: Callable[[Any], tuple[Any, Any]], toe: wl.ToeStress | None = None
) -> wl.StraightCrack:
    """`gradients(depth_mm)` gives the factors on Y in tension and on Y in bending."""

    def y(depth_mm: Any) -> Any:
        (tension, bending), factors = edge_crack_y(depth_mm / section_mm), gradients(depth_mm)
        return factors[0] * tension + factors[1] * bending

    return wl.StraightCrack(
        y,
        max_depth_mm=MOST_OF_THE_WIDTH * section_mm,
        toe=toe,
        uniform_y=lambda depth_mm: edge_crack_y(depth_mm / section_mm)[0],
    )


@attrs.frozen(kw_only=True)
class EdgeOptions:
    width_mm: Annotated[Width, wl.About("The strip's size in the direction of growth")]
    bending_share: BendingShare = None
    confirmed: Confirmed = False


class EdgeCrack(wl.CrackGeometry):
    name = "edge-crack"
    title = "A through crack from one edge of a strip, in tension and bending"
    sources = (TADA,)
    options = EdgeOptions
    example_options = ({"width_mm": 100}, {"width_mm": 50, "bending_share": 1})

    def crack(self, options: EdgeOptions, calculation: wl.Calculation) -> wl.StraightCrack:
        width_mm, share = options.width_mm, bending_share(options.bending_share, TADA, calculation)
        calculation.step(
            TADA,
            "Edge crack in a strip that is free to rotate, up to a/W = 0.8",
            formula="Y = √(tan β / β) / cos β × (0.752 + 2.02 a/W + 0.37 (1 - sin β)³ in tension, "
            "0.923 + 0.199 (1 - sin β)⁴ in bending), β = πa/2W",
            numbers=f"W = {width_mm:g} mm",
        )
        return edge_crack(width_mm, lambda depth_mm: (1 - share, share))

    def reference_stress(self, options: EdgeOptions, calculation: wl.Calculation) -> Any:
        stress = sections.Stress.of_share(options.bending_share)
        return sections.edge_reference(stress, options.width_mm, calculation)
