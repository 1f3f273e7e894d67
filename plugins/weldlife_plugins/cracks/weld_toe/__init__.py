"""A crack at a weld toe, under the stress that a finite-element model of the joint gives."""

from typing import Any

import weldlife as wl
from weldlife_plugins.cracks.geometries import newman_raju, profile, sections
from weldlife_plugins.cracks.geometries.later_shapes import BREAKTHROUGH, later_shapes
from weldlife_plugins.cracks.geometries.options import Plate, bending_share
from weldlife_plugins.cracks.geometries.straight import TADA, edge_crack
from weldlife_plugins.cracks.weld_toe import root
from weldlife_plugins.cracks.weld_toe.joints import MODEL, explain_joint, outline_of
from weldlife_plugins.cracks.weld_toe.mesh import Budget
from weldlife_plugins.cracks.weld_toe.misalignment import explain_misalignment, nominal_stress
from weldlife_plugins.cracks.weld_toe.options import JointOptions
from weldlife_plugins.cracks.weld_toe.toe_stress import Solution, solve_joint

WELDLIFE_API = 1

_PLATE = {"thickness_mm": 16, "width_mm": 200, "flank_angle_deg": 135, "toe_radius_mm": 0.5}
_LONG = {"leg_mm": 8, "attachment_length_mm": 200}


class WeldToe(wl.CrackGeometry):
    name = "weld-toe"
    is_at_weld = True
    title = "A crack at the toe of a joint that is meshed and solved from its dimensions"
    sources = (MODEL, profile.SOURCE, newman_raju.SOURCE, TADA, sections.SURFACE, BREAKTHROUGH)
    options = JointOptions
    example_options = (
        {"joint": "cruciform", **_PLATE, "leg_mm": 6, "attachment_thickness_mm": 16},
        {"joint": "transverse-butt", **_PLATE, "weld_width_mm": 20},
        {"joint": "cover-plate", **_PLATE, **_LONG, "attachment_thickness_mm": 12},
        {"joint": "in-plane-gusset", **_PLATE, **_LONG, "attachment_height_mm": 80},
        {
            "joint": "t-joint",
            **_PLATE,
            "leg_mm": 6,
            "attachment_thickness_mm": 12,
            "root": "unfused",
        },
    )

    def crack(
        self, options: JointOptions, calculation: wl.Calculation
    ) -> wl.StraightCrack | wl.EllipticalCrack:
        outline = outline_of(options)
        explain_joint(options, calculation)
        bending_share(options.bending_share, MODEL, calculation)
        explain_misalignment(options, options.joint, calculation)
        is_default = options.mesh_refinement is None
        refinement = options.mesh_refinement or 1.0
        calculation.step(MODEL, "Mesh refinement", refinement, is_default=is_default)
        solution = _solved(options, calculation)
        state = "stress" if outline.is_plane_stress else "strain"
        has_root = options.joint == "load-carrying-cruciform"
        calculation.step(
            MODEL,
            "Kt at the toe" + "; cracks from the root are not assessed" * (not has_root),
            solution.toe.stress_concentration_factor,
            formula="largest principal stress / nominal stress",
            numbers=f"plane {state}, quadratic triangles, {solution.nodes} nodes",
        )
        if (plate := _cracked_plate(options)) is None:
            return _edge_crack(solution, options.width_mm, calculation)
        return solution.profile.surface_crack(plate, calculation, solution.toe)

    def reference_stress(self, options: JointOptions, calculation: wl.Calculation) -> Any:
        stress = nominal_stress(options)
        if (plate := _cracked_plate(options)) is None:
            return sections.edge_reference(stress, options.width_mm, calculation)
        return sections.surface_reference(stress, plate.thickness_mm, plate.width_mm, calculation)

    def later_shapes(
        self, options: JointOptions, calculation: wl.Calculation
    ) -> dict[str, wl.FurtherCrack]:
        plate, gradients = _cracked_plate(options), _solved(options, calculation).profile.gradients
        assert plate is not None
        return later_shapes(plate, nominal_stress(options), gradients, calculation)

    def root_crack(
        self, options: JointOptions, calculation: wl.Calculation
    ) -> wl.FurtherCrack | None:
        if options.joint != "load-carrying-cruciform":
            return None
        crack = root.root_crack(options, calculation)
        return wl.FurtherCrack(crack, root.throat_reference(options, calculation))


def _solved(options: JointOptions, calculation: wl.Calculation) -> Solution:
    budget = Budget(calculation.limits, calculation.checkpoint)
    refinement = options.mesh_refinement or 1.0
    return solve_joint(outline_of(options), nominal_stress(options), refinement, budget)


def _cracked_plate(options: JointOptions) -> Plate | None:
    """Return the plate as a surface crack sees it. A gusset's grows in from the plate's edge."""
    if options.joint != "in-plane-gusset":
        return options
    if options.gusset_crack != "surface":
        return None
    share = options.max_length_share
    return Plate(
        thickness_mm=options.width_mm, width_mm=options.thickness_mm, max_length_share=share
    )


def _edge_crack(
    solution: Solution, width_mm: float, calculation: wl.Calculation
) -> wl.StraightCrack:
    stress = solution.profile
    stress.describe(calculation)
    calculation.step(
        TADA,
        "Edge crack through the thickness, growing across the width up to a/W = 0.8",
        formula="Y = Fg Y(a/W)",
        numbers=f"W = {width_mm:g} mm",
    )
    return edge_crack(width_mm, stress.gradients, solution.toe)


@wl.hookimpl
def weldlife_crack_geometries() -> list[wl.CrackGeometry]:
    return [WeldToe(), root.WeldRoot()]
