"""The crack at the root of load-carrying fillet welds: the unfused end of the plate."""

import functools
import math
from typing import Any

import numpy as np

import weldlife as wl
from weldlife_plugins.cracks.geometries.options import bending_share
from weldlife_plugins.cracks.geometries.sections import LIGAMENT, Stress
from weldlife_plugins.cracks.geometries.straight import centre_crack_y
from weldlife_plugins.cracks.weld_toe.elasticity import slit_intensity
from weldlife_plugins.cracks.weld_toe.joints import MODEL, slope_of, unfused_mm
from weldlife_plugins.cracks.weld_toe.mesh import Budget, build_mesh
from weldlife_plugins.cracks.weld_toe.misalignment import (
    STATICS,
    explain_misalignment,
    nominal_stress,
)
from weldlife_plugins.cracks.weld_toe.options import JointOptions, RootOptions
from weldlife_plugins.cracks.weld_toe.outline import Outline, load_carrying

_MOST_OF_THE_LEG = 0.8
_DEGREE = 6


class WeldRoot(wl.CrackGeometry):
    name = "weld-root"
    is_at_weld = True
    title = "The root of load-carrying fillet welds; the depth is half the unfused width"
    sources = (MODEL, LIGAMENT, STATICS)
    options = RootOptions
    example_options = (
        {"thickness_mm": 16, "attachment_thickness_mm": 16, "leg_mm": 10, "flank_angle_deg": 135},
    )

    def crack(self, options: RootOptions, calculation: wl.Calculation) -> wl.StraightCrack:
        bending_share(options.bending_share, MODEL, calculation)
        explain_misalignment(options, "load-carrying-cruciform", calculation)
        return root_crack(options, calculation)

    def reference_stress(self, options: RootOptions, calculation: wl.Calculation) -> Any:
        return throat_reference(options, calculation)


def slit_y(outline: Outline, stress: Stress, refinement: float, budget: Budget) -> float:
    """Return Y of a slit that is cut in half by the plate's middle."""
    assert outline.slit is not None
    mesh = build_mesh(outline, refinement, budget)
    k = slit_intensity(outline, mesh, stress, budget.checkpoint)
    return k / math.sqrt(math.pi * outline.slit.end.imag)


@functools.lru_cache(maxsize=64)
def _y_table(
    joint: tuple[float, float, float, float],
    span_mm: tuple[float, float],
    stress: Stress,
    refinement: float,
    budget: Budget,
) -> tuple[wl.Array, wl.Array]:
    """Solve a few cracks at Chebyshev's points, and interpolate ln Y."""

    def log_y(sizes_mm: wl.Array) -> wl.Array:
        outlines = (load_carrying(*joint, 0.0, size_mm) for size_mm in sizes_mm.tolist())
        return np.log([slit_y(outline, stress, refinement, budget) for outline in outlines])

    sizes_mm, logs = np.polynomial.Chebyshev.interpolate(log_y, _DEGREE, span_mm).linspace(1000)
    return sizes_mm.real, np.exp(logs)


def _reach_mm(options: JointOptions | RootOptions, share_of_leg: float = 1.0) -> float:
    """From the plate's middle, along the cross plate."""
    height_mm = (options.leg_mm or 0.0) * math.tan(slope_of(options))
    return options.thickness_mm / 2 + share_of_leg * height_mm


def root_crack(
    options: JointOptions | RootOptions, calculation: wl.Calculation
) -> wl.StraightCrack:
    sizes_mm = options.attachment_thickness_mm or 0.0, options.leg_mm or 0.0
    joint = options.thickness_mm, *sizes_mm, slope_of(options)
    span_mm = unfused_mm(options), _reach_mm(options, _MOST_OF_THE_LEG)
    budget = Budget(calculation.limits, calculation.checkpoint)
    table = _y_table(
        joint, span_mm, nominal_stress(options), options.mesh_refinement or 1.0, budget
    )
    calculation.step(
        MODEL,
        "Root crack: half the unfused width, as built",
        span_mm[0],
        "mm",
        formula="t/2 - penetration",
        is_default=options.penetration_mm is None,
    )
    calculation.step(
        MODEL,
        "Its Y, on the plate's nominal stress. It grows along the cross plate",
        table[1][0],
        formula="K = √(J E / (1 - ν²))",
        numbers=f"plane strain, {_DEGREE + 1} sizes up to {span_mm[1]:.4g} mm",
    )
    width_mm = 2 * _reach_mm(options)
    return wl.StraightCrack(
        lambda depth_mm: np.interp(depth_mm, *table),
        min_depth_mm=span_mm[0],
        max_depth_mm=span_mm[1],
        uniform_y=lambda depth_mm: centre_crack_y(depth_mm, width_mm),
    )


def throat_reference(options: JointOptions | RootOptions, calculation: wl.Calculation) -> Any:
    """Each weld takes half the force, and the moment as a couple over the plate's thickness."""
    stress, slope_rad, reach_mm = nominal_stress(options), slope_of(options), _reach_mm(options)
    force = (stress.membrane / 2 + stress.bending / 6) * options.thickness_mm
    von_mises = math.hypot(1, math.sqrt(3) * math.tan(slope_rad))
    calculation.step(
        LIGAMENT,
        "Reference stress of the throat that is left at the root, or of the plate if higher",
        formula="σref = √(σ⊥² + 3 τ⊥²)",
        numbers=str(stress),
    )
    in_plate = stress.on_ligament(0.0)
    return lambda depth_mm: np.maximum(force * von_mises / (reach_mm - depth_mm), in_plate)
