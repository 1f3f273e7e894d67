"""EN 1993-1-9, Eurocode 3: Design of steel structures, Part 1-9: Fatigue (2005)."""

from typing import TYPE_CHECKING, Annotated, Literal

import attrs

import weldlife as wl
from weldlife import About
from weldlife_plugins.codes import factors, joints
from weldlife_plugins.codes.en1993.details import (
    BUTT,
    DESCRIBED,
    DETAILS,
    IN_SHEAR,
    JOINTS,
    STEPPED,
    step_factor,
)
from weldlife_plugins.codes.joints import Joint

WELDLIFE_API = 1


def _clause(name: str) -> wl.Source:
    return wl.Source("EN 1993-1-9", "2005", name, "secondary")


CURVES = _clause("fatigue strength curves")
SIZE = _clause("size effect")
FACTORS = _clause("partial factors")
RANGE_LIMIT = _clause("limit on the range")
COMBINED = _clause("combined stress")

CATEGORIES = [str(c) for c in (36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160)]
SHEAR_CATEGORIES = ("80", "100")
GAMMA_MF = {
    "damage-tolerant": {"low": 1.00, "high": 1.15},
    "safe-life": {"low": 1.15, "high": 1.35},
}
COMPRESSION_SHARE = 0.6

if TYPE_CHECKING:
    JointName = str
else:
    JointName = Literal[tuple(JOINTS)]


@attrs.frozen(kw_only=True)
class Options:
    joint: Annotated[JointName | None, About("Gives the category and the size effect")] = None
    length_mm: Annotated[float | None, About("Of an attachment, along the stress", above=0)] = None
    thicker_plate_mm: Annotated[
        float | None, About("At a step in thickness", above=0, at_most=1e4)
    ] = None
    eccentricity_mm: Annotated[
        float | None, About("Of the plates' middles at a step", at_least=0, at_most=1e4)
    ] = None
    stress: Literal["normal", "shear"] = "normal"
    size_effect: Annotated[bool | None, About("For a joint that is not listed")] = None
    condition: Annotated[
        Literal["as-welded", "stress-relieved", "unwelded"],
        About("The last two allow the mean-stress method reduced-compression"),
    ] = "as-welded"
    gamma_mf: Annotated[float | None, About("Divides the curve", at_least=1, at_most=3)] = None
    strategy: Annotated[
        Literal["damage-tolerant", "safe-life"] | None, About("With consequence, gives gamma_mf")
    ] = None
    consequence: Literal["low", "high"] | None = None
    gamma_ff: Annotated[float | None, About("Multiplies the ranges", at_least=1, at_most=3)] = None
    yield_strength_mpa: Annotated[float | None, About("Limits the range", above=0)] = None


def normal_curve(category_mpa: float) -> wl.SNCurve:
    """Slope 3 to the constant-amplitude limit at 5e6 cycles, then slope 5 to the cut-off at 1e8."""
    limit_mpa = category_mpa * (2 / 5) ** (1 / 3)
    knee = wl.Knee(cycles=5e6, slope=5)
    cutoff_mpa = limit_mpa * (5 / 100) ** (1 / 5)
    return wl.SNCurve(category_mpa, 2e6, 3, limit_mpa, knees=[knee], cutoff_mpa=cutoff_mpa)


def shear_curve(category_mpa: float) -> wl.SNCurve:
    """Slope 5 to the cut-off at 1e8 cycles."""
    return wl.SNCurve(category_mpa, 2e6, 5, category_mpa * (2 / 100) ** (1 / 5))


class En1993(wl.DesignCode):
    name = "en1993-1-9"
    title = "Eurocode 3, Part 1-9: Fatigue"
    editions = ("2005",)
    needs_category = False
    options = Options
    sources = (CURVES, DETAILS, SIZE, FACTORS, RANGE_LIMIT, COMBINED)
    example_options = ({}, {"gamma_mf": 1.35, "gamma_ff": 1.1, "yield_strength_mpa": 355})

    def categories(self, edition: str) -> list[str]:
        return CATEGORIES

    def listed_joints(self, edition: str) -> list[wl.ListedJoint]:
        return joints.listed(JOINTS, DESCRIBED)

    def resistance(
        self, detail: wl.Detail, options: Options, calculation: wl.Calculation
    ) -> wl.Resistance:
        category, joint = joints.classify(detail, options, JOINTS, calculation)
        shear = options.stress == "shear"
        if options.joint == IN_SHEAR and not shear:
            raise wl.InputError("options.stress", f"got 'normal'; {IN_SHEAR} needs 'shear'")
        if shear and (category not in SHEAR_CATEGORIES or options.joint not in (None, IN_SHEAR)):
            problem = f"got {options.joint or category!r}; in shear, give 80 or 100, or {IN_SHEAR}"
            raise wl.InputError("category", problem)
        if joint and options.condition == "unwelded":
            problem = (
                f"got 'unwelded', but {options.joint} is welded; give as-welded or stress-relieved"
            )
            raise wl.InputError("options.condition", problem)
        symbol = "ΔτC" if shear else "ΔσC"
        calculation.step(CURVES, f"Detail category {symbol}, at 2e6 cycles", float(category), "MPa")
        size = joints.thickness_factor(
            detail.thickness_mm,
            _size_exponent(joint, options),
            BUTT,
            SIZE,
            calculation,
            "Size factor ks",
        )
        size *= _step_factor(detail, options, calculation)
        gamma_mf = factors.material_factor(
            "gamma_mf", options, GAMMA_MF, FACTORS, FACTORS, calculation
        )
        gamma_ff = factors.partial_factor("gamma_ff", options.gamma_ff, 1.0, FACTORS, calculation)
        strength_mpa = float(category) * size / gamma_mf / gamma_ff
        calculation.step(
            CURVES,
            f"Design strength {symbol},d at 2e6 cycles",
            strength_mpa,
            "MPa",
            formula=f"ks {symbol} / (γMf γFf)",
            numbers=f"{size:.4g} × {category} / ({gamma_mf:g} × {gamma_ff:g})",
        )
        ceiling = factors.range_limit(options.yield_strength_mpa, shear, RANGE_LIMIT, calculation)
        if options.condition == "unwelded":
            welded = {"options.condition": "as-welded"}
            calculation.notice(
                "stress-contradicted",
                "The loading is a hot-spot stress at a weld, but the condition is unwelded.",
                field="options.condition",
                stricter=wl.Stricter(
                    "an as-welded detail",
                    values=lambda loading: welded if loading.is_hot_spot else None,
                ),
            )
        relieved = options.condition != "as-welded" and not shear
        return wl.Resistance(
            category=category,
            source=CURVES,
            curve=shear_curve(strength_mpa) if shear else normal_curve(strength_mpa),
            damage_limit=wl.Requirement(1.0, CURVES),
            fails_above_mpa=ceiling,
            stress=options.stress,
            mean_stress_methods=["reduced-compression"] if relieved else [],
            least_compression_share=COMPRESSION_SHARE,
            range_symbols=(f"{symbol},d", "ΔσD,d"),
        )

    def toe_rule(self, detail: wl.Detail) -> wl.ToeRule:
        shared = ("gamma_mf", "gamma_ff", "strategy", "consequence", "yield_strength_mpa")
        is_flush = detail.options.get("joint") == "hot-spot-flush-butt"
        shear = joints.in_shear(detail, "80", *shared)
        return wl.ToeRule(
            hot_spot_category="112" if is_flush else "100",
            shear_detail=attrs.evolve(shear, options={**shear.options, "size_effect": False}),
            shear_source=COMBINED,
        )

    def combined_utilisation(
        self, normal: wl.Usage, shear: wl.Usage, proportional: bool, calculation: wl.Calculation
    ) -> float:
        utilisation = normal.damage + shear.damage
        calculation.step(
            COMBINED,
            "Normal and shear stress combined",
            utilisation,
            formula="Uσ³ + Uτ⁵, which is Dσ + Dτ",
            numbers=f"{normal.damage:.4g} + {shear.damage:.4g}",
        )
        return utilisation


def _step_factor(detail: wl.Detail, options: Options, calculation: wl.Calculation) -> float:
    if options.joint != STEPPED:
        for name in ("thicker_plate_mm", "eccentricity_mm"):
            if (value := getattr(options, name)) is not None:
                raise wl.InputError(f"options.{name}", f"got {value:g}; applies only to {STEPPED}")
        return 1.0
    thinner_mm = joints.needed(detail.thickness_mm, "thickness_mm", options)
    thicker_mm = joints.needed(options.thicker_plate_mm, "options.thicker_plate_mm", options)
    eccentricity_mm = joints.needed(options.eccentricity_mm, "options.eccentricity_mm", options)
    if thicker_mm < thinner_mm:
        problem = f"got {thicker_mm:g}; must be at least thickness_mm, {thinner_mm:g}"
        raise wl.InputError("options.thicker_plate_mm", problem)
    factor = step_factor(thinner_mm, thicker_mm, eccentricity_mm)
    calculation.step(
        DETAILS,
        "Factor for the step, which joins ks",
        factor,
        formula="1/(1 + (6e/t1) t1^1.5/(t1^1.5 + t2^1.5))",
        numbers=f"e = {eccentricity_mm:g}, t1 = {thinner_mm:g}, t2 = {thicker_mm:g} mm",
    )
    return factor


def _size_exponent(joint: Joint | None, options: Options) -> float | None:
    if options.size_effect is None:
        return joint.thickness_exponent if joint else None
    if joint:
        problem = f"got {options.size_effect}; leave it out, as the joint sets it"
        raise wl.InputError("options.size_effect", problem)
    return BUTT if options.size_effect else 0


@wl.hookimpl
def weldlife_design_codes() -> list[wl.DesignCode]:
    return [En1993()]
