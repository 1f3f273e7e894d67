"""Semi-elliptical surface cracks: in a plain plate, at a weld toe by Mk, or under a profile."""

from typing import Annotated, Any

import attrs
import numpy as np

import weldlife as wl
from weldlife_plugins.cracks.geometries import newman_raju, profile
from weldlife_plugins.cracks.geometries.later_shapes import later_shapes
from weldlife_plugins.cracks.geometries.options import (
    BendingShare,
    Length,
    Plate,
    bending_share,
    check_table,
)
from weldlife_plugins.cracks.geometries.sections import SURFACE, Stress, surface_reference

_MADDOX = wl.Source("Maddox's weld-toe factor Mk", "", "", "secondary")
_SURFACE_POINT_DEPTH_MM = 0.15


@attrs.frozen(kw_only=True)
class PlateOptions(Plate):
    bending_share: BendingShare = None


class SurfaceCrack(wl.CrackGeometry):
    name = "surface-crack"
    title = "A semi-elliptical surface crack in a plate, in tension and bending"
    sources = (newman_raju.SOURCE, SURFACE)
    options = PlateOptions
    example_options = (
        {"thickness_mm": 25, "width_mm": 320},
        {"thickness_mm": 25, "width_mm": 320, "bending_share": 0.5},
    )

    def crack(self, options: PlateOptions, calculation: wl.Calculation) -> wl.EllipticalCrack:
        thickness_mm, half_width_mm = options.thickness_mm, options.width_mm / 2
        share = bending_share(options.bending_share, newman_raju.SOURCE, calculation)

        def y(a: Any, c: Any) -> tuple[Any, Any]:
            deep, surface = newman_raju.tension_y(a, c, thickness_mm, half_width_mm)
            if not share:
                return deep, surface
            h_deep, h_surface = newman_raju.bending_h(a, c, thickness_mm)
            return deep * (1 - share + share * h_deep), surface * (1 - share + share * h_surface)

        return newman_raju.surface_crack(y, options, calculation)

    def reference_stress(self, options: PlateOptions, calculation: wl.Calculation) -> Any:
        stress = Stress.of_share(options.bending_share)
        return surface_reference(stress, options.thickness_mm, options.width_mm, calculation)

    def later_shapes(
        self, options: PlateOptions, calculation: wl.Calculation
    ) -> dict[str, wl.FurtherCrack]:
        stress = Stress.of_share(options.bending_share)
        return later_shapes(options, stress, lambda depth_mm: stress, calculation)


def membrane_mk(x: Any, span: float) -> Any:
    """Mk in tension, for x = a/t and span = L/t."""
    if span > 2:
        return _mk(x, 0.073, 0.615, 0.83, -0.20)
    return _mk(x, 0.05 * span**0.55, 0.51 * span**0.27, 0.83, -0.15 * span**0.46)


def bending_mk(x: Any, span: float) -> Any:
    """Mk in bending, for x = a/t and span = L/t."""
    span = min(span, 1.0)
    return _mk(x, 0.03 * span**0.55, 0.45 * span**0.21, 0.68, -0.19 * span**0.21)


def _mk(x: Any, switch: float, shallow: float, deep: float, deep_power: float) -> Any:
    if type(x) is float:
        return max(shallow * x**-0.31 if x <= switch else deep * x**deep_power, 1.0)
    return np.maximum(np.where(x <= switch, shallow * x**-0.31, deep * x**deep_power), 1.0)


@attrs.frozen(kw_only=True)
class MkOptions(PlateOptions):
    toe_to_toe_mm: Annotated[Length, wl.About("L, the attachment's length with its welds")]


class SurfaceCrackMk(wl.CrackGeometry):
    name = "surface-crack-mk"
    is_at_weld = True
    title = "A surface crack at a sharp 45° weld toe, by Maddox's Mk"
    sources = (newman_raju.SOURCE, _MADDOX, SURFACE)
    options = MkOptions
    example_options = (
        {"thickness_mm": 25, "width_mm": 320, "toe_to_toe_mm": 40},
        {"thickness_mm": 25, "width_mm": 320, "toe_to_toe_mm": 100, "bending_share": 0.3},
    )

    def crack(self, options: MkOptions, calculation: wl.Calculation) -> wl.EllipticalCrack:
        thickness_mm, half_width_mm = options.thickness_mm, options.width_mm / 2
        share = bending_share(options.bending_share, newman_raju.SOURCE, calculation)
        span, x_surface = (
            options.toe_to_toe_mm / thickness_mm,
            _SURFACE_POINT_DEPTH_MM / thickness_mm,
        )
        surface_tension = (1 - share) * membrane_mk(x_surface, span)
        surface_bending = share * bending_mk(x_surface, span)
        calculation.step(
            _MADDOX,
            "Mk at the surface, taken at a = 0.15 mm; at the deepest point it follows the depth",
            surface_tension + surface_bending,
            formula="Mk = v (a/t)^w ≥ 1, with v and w by L/t",
            numbers=f"L/t = {span:.4g}",
        )

        def y(a: Any, c: Any) -> tuple[Any, Any]:
            deep, surface = newman_raju.tension_y(a, c, thickness_mm, half_width_mm)
            deep_tension = (1 - share) * membrane_mk(a / thickness_mm, span)
            if not share:
                return deep * deep_tension, surface * surface_tension
            h_deep, h_surface = newman_raju.bending_h(a, c, thickness_mm)
            return (
                deep * (deep_tension + share * bending_mk(a / thickness_mm, span) * h_deep),
                surface * (surface_tension + surface_bending * h_surface),
            )

        return newman_raju.surface_crack(y, options, calculation)

    def reference_stress(self, options: MkOptions, calculation: wl.Calculation) -> Any:
        stress = Stress.of_share(options.bending_share)
        return surface_reference(stress, options.thickness_mm, options.width_mm, calculation)

    def later_shapes(
        self, options: MkOptions, calculation: wl.Calculation
    ) -> dict[str, wl.FurtherCrack]:
        stress = Stress.of_share(options.bending_share)
        span = options.toe_to_toe_mm / options.thickness_mm

        def gradients(depth_mm: Any) -> tuple[Any, Any]:
            x = depth_mm / options.thickness_mm
            return stress.membrane * membrane_mk(x, span), stress.bending * bending_mk(x, span)

        return later_shapes(options, stress, gradients, calculation)


@attrs.frozen(kw_only=True, eq=False)
class ProfileOptions(Plate):
    depth_mm: Annotated[wl.Array, wl.About("Ascending, from 0 to the thickness", at_least=0)]
    profile: Annotated[
        wl.Array,
        wl.About("The uncracked stress at each, over the nominal", at_least=-1e3, at_most=1e3),
    ]


class SurfaceCrackProfile(wl.CrackGeometry):
    name = "surface-crack-profile"
    title = "A surface crack under a through-thickness stress from the user's own model"
    sources = (newman_raju.SOURCE, profile.SOURCE, SURFACE)
    options = ProfileOptions
    example_options = (
        {
            "thickness_mm": 20,
            "width_mm": 300,
            "depth_mm": [0, 0.2, 1, 4, 20],
            "profile": [3, 1.9, 1.3, 1, 0.87],
        },
    )

    def crack(self, options: ProfileOptions, calculation: wl.Calculation) -> wl.EllipticalCrack:
        depth_mm, stress, thickness_mm = options.depth_mm, options.profile, options.thickness_mm
        check_table(depth_mm, stress, "profile")
        if depth_mm[0] != 0 or abs(depth_mm[-1] / thickness_mm - 1) > 1e-3:
            raise wl.InputError(
                "depth_mm",
                f"runs from {depth_mm[0]:g} to {depth_mm[-1]:g}; must run from 0 to the "
                f"thickness, {thickness_mm:g}",
            )
        _check_steps(depth_mm)
        through = profile.Profile(depth_mm, stress, float(stress[0]))
        if not options.confirmed:
            _doubt_profile(options, abs(through.membrane) + abs(through.bending), calculation)
        return through.surface_crack(options, calculation)

    def reference_stress(self, options: ProfileOptions, calculation: wl.Calculation) -> Any:
        stress = Stress(*profile.linear_parts(options.depth_mm, options.profile))
        return surface_reference(stress, options.thickness_mm, options.width_mm, calculation)

    def later_shapes(
        self, options: ProfileOptions, calculation: wl.Calculation
    ) -> dict[str, wl.FurtherCrack]:
        through = profile.Profile(options.depth_mm, options.profile, float(options.profile[0]))
        stress = Stress(through.membrane, through.bending)
        return later_shapes(options, stress, through.gradients, calculation)


def _doubt_profile(options: ProfileOptions, linear: float, calculation: wl.Calculation) -> None:
    """`linear` is 1 where the profile has the force and moment of the nominal stress."""
    depth_mm, stress = options.depth_mm, options.profile
    if not 0.8 <= linear <= 5:
        calculation.notice(
            "unit-doubt",
            f"The profile's membrane and bending parts add up to {linear:.3g}. It multiplies the "
            "loading's stress, so it must be a ratio to that: not a stress in MPa, nor a share of "
            "its own peak.",
            field="profile",
            stricter=wl.Stricter("a ratio of 1", range_factor=1 / max(linear, 1e-6))
            if linear < 1
            else None,
        )
    if abs(stress[-1]) > 1.02 * abs(stress[0]):
        turned = {"depth_mm": depth_mm[-1] - depth_mm[::-1], "profile": stress[::-1]}
        calculation.notice(
            "hot-spot-order",
            f"The profile has {stress[0]:.3g} at the cracked face, and {stress[-1]:.3g} at the "
            "back. List it from the cracked face, or set confirmed.",
            field="profile",
            stricter=wl.Stricter("the profile listed from the back face", values=turned),
        )


def _check_steps(depth_mm: wl.Array) -> None:
    """Rounding would swamp the integral over a nearly vertical step."""
    least_mm = 1e-8 * depth_mm[-1]
    for index in np.flatnonzero(np.diff(depth_mm) < least_mm)[:1] + 1:
        problem = f"got {depth_mm[index]:.12g}; must be {least_mm:g} or more past the one before"
        raise wl.InputError(f"depth_mm[{index}]", problem)
