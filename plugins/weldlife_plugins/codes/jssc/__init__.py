"""JSSC, Fatigue Design Recommendations for Steel Structures (1995)."""

import math
from typing import TYPE_CHECKING, Annotated, Literal

import attrs

import weldlife as wl
from weldlife import About
from weldlife_plugins.codes import factors, joints
from weldlife_plugins.codes.jssc import tables
from weldlife_plugins.codes.jssc.descriptions import DESCRIBED

WELDLIFE_API = 1

if TYPE_CHECKING:
    JointName = str
else:
    JointName = Literal[tuple(tables.JOINTS)]


@attrs.frozen(kw_only=True)
class Options:
    joint: Annotated[JointName | None, About("Gives the class and the thickness rule")] = None
    length_mm: Annotated[float | None, About("Of a gusset or cover plate", above=0)] = None
    radius_to_width: Annotated[float | None, About("r/d of an in-plane gusset", at_least=0)] = None
    attachment_thickness_mm: Annotated[
        float | None, About("12 mm or less waives the thickness factor", above=0)
    ] = None
    stress_ratio: Annotated[
        float | None, About("R, for a tensile largest stress; dead load included", below=1)
    ] = None
    min_stress_mpa: Annotated[float | None, About("With max_stress_mpa, in place of R")] = None
    max_stress_mpa: Annotated[float | None, About("With min_stress_mpa, in place of R")] = None
    gamma_b: Annotated[float | None, About("Redundancy", at_least=0.8, at_most=1.1)] = None
    gamma_w: Annotated[float | None, About("Importance", at_least=0.8, at_most=1.1)] = None
    gamma_i: Annotated[float | None, About("Inspection", at_least=0.9, at_most=1.1)] = None
    tensile_strength_mpa: Annotated[
        float | None, About("Only to check the limits of validity", above=0)
    ] = None


def mean_stress_factor(stress_ratio: float) -> float:
    """Raise the strength where compression dominates (factor CR)."""
    if stress_ratio == -math.inf:
        return 1.3
    return 1.3 * (1 - stress_ratio) / (1.6 - stress_ratio) if stress_ratio <= -1 else 1.0


def safety_factor(redundancy: float, importance: float, inspection: float) -> float:
    """Multiply the three partial factors, and hold the product within 0.80 to 1.25."""
    return min(max(redundancy * importance * inspection, 0.80), 1.25)


class Jssc(wl.DesignCode):
    name = "jssc"
    title = "JSSC Fatigue Design Recommendations for Steel Structures"
    editions = ("1995",)
    needs_category = False
    options = Options
    sources = (
        tables.CLASS_E,
        tables.CRUCIFORM,
        tables.CURVES,
        tables.JOINT_CLASSES,
        tables.THICKNESS,
        tables.MEAN_STRESS,
        tables.SAFETY,
    )
    example_options = ({}, {"gamma_b": 1.1, "gamma_w": 1.1, "gamma_i": 1.1}, {"gamma_b": 0.8})

    def categories(self, edition: str) -> list[str]:
        return list(tables.CLASSES)

    def listed_joints(self, edition: str) -> list[wl.ListedJoint]:
        return joints.listed(tables.JOINTS, DESCRIBED)

    def toe_rule(self, detail: wl.Detail) -> wl.ToeRule:
        return wl.ToeRule(hot_spot_category="D")

    def resistance(
        self, detail: wl.Detail, options: Options, calculation: wl.Calculation
    ) -> wl.Resistance:
        category, joint = joints.classify(detail, options, tables.JOINTS, calculation)
        slope, strength_mpa, limit_mpa, cutoff_mpa = tables.CLASSES[category]
        source = tables.CLASS_E if category == "E" else tables.CURVES
        calculation.step(
            source,
            f"Class {category}: strength at 2e6 cycles",
            strength_mpa,
            "MPa",
            numbers=f"m = {slope}, limit {limit_mpa} MPa, cut-off {cutoff_mpa} MPa",
        )
        if (options.tensile_strength_mpa or 0) >= 570:
            calculation.notice(
                "outside-validity",
                "Class E is confirmed only for tensile strengths below 570 MPa.",
                field="options.tensile_strength_mpa",
            )
        if (ratio := options.radius_to_width or 0) > 2:
            calculation.notice(
                "unit-doubt",
                f"radius_to_width is {ratio:g}: is it d/r, or the radius itself? Any value from "
                "1/3 gives the same class.",
                field="options.radius_to_width",
                stricter=wl.Stricter("no radius", values={"options.radius_to_width": 0.0}),
            )
        factors.notice_half_span(options, calculation)
        symbol = "ΔτR" if category == "S" else "ΔσR"
        factor = _thickness(detail, joint, options, calculation)
        factor *= _mean_stress(category, options, calculation)
        calculation.step(
            source,
            f"Allowable range {symbol} at 2e6 cycles",
            strength_mpa * factor,
            "MPa",
            formula="strength × Ct CR",
            numbers=f"{strength_mpa} × {factor:.5g}",
        )
        gamma = _gamma(options, calculation)
        basic = wl.SNCurve(strength_mpa * factor, 2e6, slope, limit_mpa * factor)
        return wl.Resistance(
            category=category,
            source=source,
            # A detail that fails the simple check must not pass the full one for want of damage.
            curve=attrs.evolve(
                basic,
                fatigue_limit_mpa=limit_mpa * factor / max(gamma, 1),
                cutoff_mpa=cutoff_mpa * factor,
            ),
            basic_curve=basic,
            passes_up_to_mpa=wl.Requirement(limit_mpa * factor / gamma, tables.SAFETY),
            damage_limit=wl.Requirement(1 / gamma**slope, tables.SAFETY),
            stress="shear" if category == "S" else "normal",
            range_symbols=[symbol],
        )


def _thickness(
    detail: wl.Detail,
    joint: joints.Joint | None,
    options: Options,
    calculation: wl.Calculation,
) -> float:
    exponent = joint.thickness_exponent if joint else None
    if (options.attachment_thickness_mm or math.inf) <= 12:
        calculation.step(tables.THICKNESS, "Thickness factor Ct, waived for a thin attachment", 1.0)
        return 1.0
    return joints.thickness_factor(
        detail.thickness_mm,
        exponent,
        tables.CT,
        tables.THICKNESS,
        calculation,
        "Thickness factor Ct",
    )


def _mean_stress(category: str, options: Options, calculation: wl.Calculation) -> float:
    ratio = factors.stress_ratio(options)
    if ratio is None:
        calculation.step(tables.MEAN_STRESS, "Mean-stress factor CR", 1.0, is_default=True)
        return 1.0
    if category in ("S", "K1", "K2"):
        raise wl.InputError(
            "options.stress_ratio",
            f"the mean-stress factor is offered for classes A to H, not for {category}",
        )
    factor = mean_stress_factor(ratio)
    factors.notice_ratio_credit(options, ratio, mean_stress_factor, calculation)
    calculation.step(
        tables.MEAN_STRESS,
        "Mean-stress factor CR",
        factor,
        formula="1 for R > -1; else 1.3 (1 - R)/(1.6 - R); 1.3 with no tension",
        numbers="no tension" if ratio == -math.inf else f"R = {ratio:.4g}",
    )
    return factor


def _gamma(options: Options, calculation: wl.Calculation) -> float:
    given = {"gamma_b": options.gamma_b, "gamma_w": options.gamma_w, "gamma_i": options.gamma_i}
    if missing := [name for name, value in given.items() if value is None]:
        largest = {f"options.{name}": 1.1 for name in missing}
        calculation.notice(
            "partial-factor-unset",
            f"Partial factors that are not given are taken as 1: {', '.join(missing)}.",
            field=next(iter(largest)),
            stricter=wl.Stricter("each missing factor at 1.1", values=largest),
        )
    values = [value or 1.0 for value in given.values()]
    gamma = safety_factor(*values)
    calculation.step(
        tables.SAFETY,
        "Safety factor γ; the damage limit is 1/γ^m",
        gamma,
        formula="γb γw γi, held within 0.80 to 1.25",
        numbers=" × ".join(f"{value:g}" for value in values),
        is_default=bool(missing),
    )
    return gamma


@wl.hookimpl
def weldlife_design_codes() -> list[wl.DesignCode]:
    return [Jssc()]
