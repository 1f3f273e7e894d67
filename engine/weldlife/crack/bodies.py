"""Builds the cracked body from a case's geometry and its ends."""

from typing import Any

from weldlife.core.errors import InputError, PluginError, shown
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.crack.case import CrackGrowthCase
from weldlife.crack.integration.body import Body, Ends, Shape
from weldlife.crack.integration.failure_line import FailureLine
from weldlife.crack.interfaces import (
    LARGEST_MM,
    CrackGeometry,
    EllipticalCrack,
    FurtherCrack,
    StraightCrack,
)

METHOD = Source("Linear-elastic fracture mechanics", "", "", "derived")
_STEEL_MODULUS_MPA = 210_000.0


def body_of(case: CrackGrowthCase, calculation: Worksheet) -> Body:
    """Build the geometry, and refuse a crack that it does not cover."""
    name = case.geometry.name
    with calculation.inside("geometry"):
        geometry, options = calculation.use(
            CrackGeometry, name, case.geometry.options, "name", "options"
        )
        with calculation.inside("options"):
            body = Body(_shape_of(case, geometry, options, calculation), ends_of(case))
    if body.is_elliptical and case.initial_half_length_mm is None:
        raise InputError("initial_half_length_mm", f"is not given; {name} needs it")
    if case.fixed_aspect_ratio and not body.is_elliptical:
        raise InputError("fixed_aspect_ratio", "is set, but this geometry's crack has one size")
    if case.change_shape and not body.shape.further.keys() - {"root"}:
        message = f"change_shape has no effect: {name} has no other shape for this crack."
        calculation.notice("unused-input", message, field="change_shape")
    body.check_size("initial", case.initial_depth_mm, case.initial_half_length_mm)
    if case.final_depth_mm is not None:
        return body
    if body.max_depth_mm < LARGEST_MM:
        label = "Final depth: the geometry's limit"
        calculation.step(METHOD, label, body.max_depth_mm, "mm", is_default=True)
    elif case.max_stress_mpa is None:
        problem = f"is not given; {name} has no limit of its own, so give it or a toughness"
        raise InputError("final_depth_mm", problem)
    return body


def _shape_of(
    case: CrackGrowthCase, geometry: CrackGeometry, options: Any, calculation: Worksheet
) -> Shape:
    name, crack = geometry.name, geometry.crack(options, calculation)
    if not isinstance(crack, StraightCrack | EllipticalCrack):
        raise PluginError(f"{name} returned {shown(crack)}, not a StraightCrack or EllipticalCrack")
    # Without `fracture` it serves a stricter reading only, and the result does not rest on it.
    reference = geometry.reference_stress(
        options, calculation if case.fracture else calculation.aside()
    )
    if not (reference is None or callable(reference)):
        raise PluginError(f"{name} gave the reference stress {shown(reference)}, not a function")
    further = {}
    if case.change_shape and isinstance(crack, EllipticalCrack):
        further = dict(geometry.later_shapes(options, calculation))
        if unknown := further.keys() - {"straight-front", "through"}:
            raise PluginError(f"{name} gave the unknown later shapes {shown(unknown)}")
    if (root := geometry.root_crack(options, calculation)) is not None:
        further["root"] = root
    for key, each in further.items():
        if not (isinstance(each, FurtherCrack) and isinstance(each.crack, StraightCrack)):
            raise PluginError(f"{name} gave {shown(each)} as {key}, not a straight FurtherCrack")
        if not (each.crack.min_depth_mm if key == "root" else each.fixed_size_mm) > 0:
            raise PluginError(f"{name} gave its {key} crack no size")
    return Shape("surface", crack, reference, further=further)


def ends_of(case: CrackGrowthCase) -> Ends:
    ends = Ends(case.final_depth_mm, holds_shape=case.fixed_aspect_ratio)
    toughness, stress_mpa, steel = case.toughness_mpa_sqrt_m, case.max_stress_mpa, case.fracture
    if steel is None or stress_mpa is None:
        return ends._replace(critical_k=toughness and stress_mpa and toughness / stress_mpa)
    residual_mpa = steel.residual_stress_mpa
    line = FailureLine(
        stress_mpa=stress_mpa,
        residual_mpa=steel.yield_strength_mpa if residual_mpa is None else residual_mpa,
        toughness_mpa_sqrt_m=toughness
        or charpy_toughness(steel.charpy_energy_j or 0.0, steel.thickness_mm or 0.0),
        yield_mpa=steel.yield_strength_mpa,
        tensile_mpa=steel.tensile_strength_mpa,
        modulus_mpa=steel.modulus_mpa or _STEEL_MODULUS_MPA,
        has_plateau=bool(steel.yield_plateau),
    )
    return ends._replace(line=line)


def charpy_toughness(energy_j: float, thickness_mm: float) -> float:
    """BS 7910's lower bound, in MPa√m."""
    return float((12 * energy_j**0.5 - 20) * (25 / thickness_mm) ** 0.25 + 20)
