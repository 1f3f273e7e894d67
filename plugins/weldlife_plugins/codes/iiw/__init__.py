"""IIW Recommendations for Fatigue Design of Welded Joints and Components (2008 and 1996)."""

import math
from typing import TYPE_CHECKING, Annotated, Literal

import attrs

import weldlife as wl
from weldlife import About
from weldlife_plugins.codes import factors, joints
from weldlife_plugins.codes.iiw import clauses, tables
from weldlife_plugins.codes.iiw.descriptions import DESCRIBED

WELDLIFE_API = 1

if TYPE_CHECKING:
    JointName = str
else:
    JointName = Literal[tuple(tables.JOINTS)]


@attrs.frozen(kw_only=True)
class Options:
    joint: Annotated[JointName | None, About("Gives the FAT class and the thickness rule")] = None
    length_mm: Annotated[float | None, About("Of a pad or gusset", above=0)] = None
    stress: Literal["normal", "shear"] = "normal"
    thickness_exponent: Annotated[
        float | None, About("For a joint that is not listed", at_least=0.1, at_most=0.3)
    ] = None
    residual_stress: Annotated[
        Literal["complex", "small-thin-part", "stress-relieved"], About("Chooses f(R)")
    ] = "complex"
    stress_ratio: Annotated[float | None, About("R, for a tensile largest stress", below=1)] = None
    min_stress_mpa: Annotated[float | None, About("With max_stress_mpa, in place of R")] = None
    max_stress_mpa: Annotated[float | None, About("With min_stress_mpa, in place of R")] = None
    amplitude: Annotated[
        Literal["constant", "variable"] | None,
        About("Of the real loading; if unset, constant for one distinct range"),
    ] = None
    fluctuating_mean: Annotated[bool, About("Lowers the 2008 damage limit to 0.2")] = False
    improvement: Literal["none", "toe-grinding", "tig-dressing"] = "none"
    gamma_m: Annotated[float | None, About("Divides the curve", at_least=1, at_most=3)] = None
    strategy: Annotated[
        Literal["fail-safe", "safe-life"] | None, About("With consequence, gives gamma_m")
    ] = None
    consequence: Literal["secondary-part", "whole-structure", "human-life"] | None = None
    gamma_f: Annotated[float | None, About("Factor on the load", at_least=1, at_most=3)] = None
    yield_strength_mpa: Annotated[float | None, About("Limits the range", above=0)] = None


class Iiw(wl.DesignCode):
    name = "iiw"
    title = "IIW Recommendations for Fatigue Design of Welded Joints and Components"
    editions = ("2008", "1996")
    needs_category = False
    options = Options
    sources = tables.SOURCES
    example_options = (
        {},
        {"gamma_m": 1.3, "residual_stress": "stress-relieved", "stress_ratio": 0},
        {"yield_strength_mpa": 355},
    )

    def categories(self, edition: str) -> list[str]:
        return list(tables.FAT_MPA)

    def listed_joints(self, edition: str) -> list[wl.ListedJoint]:
        return joints.listed(tables.JOINTS, DESCRIBED)

    def resistance(
        self, detail: wl.Detail, options: Options, calculation: wl.Calculation
    ) -> wl.Resistance:
        category, joint = joints.classify(detail, options, tables.JOINTS, calculation)
        shear, notch = options.stress == "shear", category == f"FAT{tables.NOTCH_FAT}"
        _check_validity(detail, category, options, calculation)
        _notice_thick_part(detail, options, calculation)
        source = tables.SHEAR if shear else tables.CURVE[detail.edition]
        fat_mpa = tables.FAT_MPA[category]
        calculation.step(source, f"{category}: strength at 2e6 cycles", fat_mpa, "MPa")
        fat_mpa = _improved_mpa(fat_mpa, options, calculation)
        thickness = 1.0 if notch else _thickness(detail, joint, options, calculation)
        bonus, gamma = _mean_stress(options, calculation), _partial_factors(options, calculation)
        common = bonus / gamma
        basic = clauses.basic_curve(fat_mpa * thickness * common, detail.edition, shear)
        variable, constant = clauses.curves(basic, detail.edition)
        calculation.step(
            source,
            "Design strength FATd at 2e6 cycles",
            basic.reference_range_mpa,
            "MPa",
            formula="FAT f(t) f(R) / (γM γF)",
            numbers=f"{fat_mpa:g} × {thickness:.5g} × {bonus:.5g} / {gamma:.5g}",
        )
        if detail.edition == "2008":
            calculation.step(
                tables.NO_CUTOFF,
                "Knee point, with no cut-off below it",
                basic.fatigue_limit_mpa,
                "MPa",
            )
        warnings, ceiling = {}, None
        if not notch:
            ceiling = factors.range_limit(
                options.yield_strength_mpa, shear, tables.RANGE_LIMIT, calculation
            )
        if not (shear or notch):
            thickness_mm = max(detail.thickness_mm or 0, 25)
            parent_mpa = 160 * common * (25 / thickness_mm) ** tables.PLAIN
            variable, constant = (clauses.bounded(c, parent_mpa) for c in (variable, constant))
            warnings[_BOUND_WARNING] = variable.knees[0].range_mpa or 0.0
        resistance = wl.Resistance(
            category=category,
            source=source,
            curve=variable,
            constant_amplitude_curve=constant,
            basic_curve=basic,
            damage_limit=_damage_limit(detail.edition, options),
            constant_amplitude_damage_limit=(
                None if options.fluctuating_mean else wl.Requirement(1.0, source)
            ),
            fails_above_mpa=ceiling,
            warns_above_mpa=warnings,
            stress=options.stress,
            range_symbols=("FATd", "ΔτL,d" if shear else "ΔσL,d"),
        )
        _notice_fluctuating_mean(detail, options, calculation)
        return _for_amplitude(resistance, options, calculation)

    def toe_rule(self, detail: wl.Detail) -> wl.ToeRule:
        factors = ("gamma_m", "gamma_f", "strategy", "consequence", "yield_strength_mpa")
        loading = ("amplitude", "fluctuating_mean", "thickness_exponent")
        return wl.ToeRule(
            hot_spot_category="FAT100",
            planes_source=tables.PRINCIPAL,
            shear_detail=joints.in_shear(detail, "FAT80", *factors, *loading),
            negligible_shear=0.15,
            shear_source=tables.SMALL_SHEAR,
        )

    def combined_utilisation(
        self, normal: wl.Usage, shear: wl.Usage, proportional: bool, calculation: wl.Calculation
    ) -> float:
        utilisation = clauses.combined_utilisation(normal.stress, shear.stress, proportional)
        calculation.step(
            tables.PROPORTIONAL if proportional else tables.NON_PROPORTIONAL,
            "Normal and shear stress combined",
            utilisation,
            formula="((Δσ/ΔσR)² + (Δτ/ΔτR)²) / CV",
            numbers=f"({normal.stress:.4g}² + {shear.stress:.4g}²) / {1 if proportional else 0.5}",
            is_default=not proportional,
        )
        return utilisation


_BOUND_WARNING = (
    "The largest ranges reach the parent metal's curve (FAT 160, m = 5), which caps the detail's "
    "under the code's own procedure, but not under a named rule. This upper bound has not been "
    "compared with the standard's text."
)


def _for_amplitude(
    resistance: wl.Resistance, options: Options, calculation: wl.Calculation
) -> wl.Resistance:
    """Keep the curve and the damage limit of the stated amplitude, or both if none is stated."""
    field = "options.amplitude"
    is_stated = options.amplitude is not None

    def if_in_doubt(loading: wl.LoadingFacts) -> dict[str, str] | None:
        return (
            {field: "variable"}
            if (loading.is_varied if is_stated else loading.has_one_range)
            else None
        )

    if options.amplitude != "variable":
        calculation.notice(
            "amplitude-contradicted" if is_stated else "amplitude-unset",
            "The option amplitude is constant, but the loading has many ranges."
            if is_stated
            else "The option amplitude is not given, so the one range is taken as constant "
            "amplitude, which an equivalent range is not.",
            field=field,
            stricter=wl.Stricter("variable amplitude", values=if_in_doubt),
        )
    if not is_stated:
        return resistance
    calculation.step(resistance.source, f"Amplitude: {options.amplitude}")
    curve, limit = resistance.curve, resistance.damage_limit
    if options.amplitude == "constant":
        curve = resistance.constant_amplitude_curve or curve
        limit = resistance.constant_amplitude_damage_limit or limit
    return attrs.evolve(
        resistance,
        curve=curve,
        damage_limit=limit,
        constant_amplitude_curve=None,
        constant_amplitude_damage_limit=None,
    )


def _notice_fluctuating_mean(
    detail: wl.Detail, options: Options, calculation: wl.Calculation
) -> None:
    """The lower limit is unchecked, so it is critical only where the loading shows such a mean."""
    if (
        detail.edition != "2008"
        or "fluctuating_mean" in detail.options
        or options.amplitude == "constant"
    ):
        return
    lower = {"options.fluctuating_mean": True}
    calculation.notice(
        "fluctuating-mean-unset",
        "The loading's mean stress moves far, but the option fluctuating_mean is not given.",
        field="options.fluctuating_mean",
        stricter=wl.Stricter(
            "the damage limit of 0.2",
            values=lambda loading: lower if loading.has_moving_mean else None,
        ),
    )
    calculation.notice(
        "fluctuating-mean-unset",
        "The option fluctuating_mean is not given, so the mean stress is taken as steady.",
        severity="caution",
        field="options.fluctuating_mean",
        stricter=wl.Stricter(
            "the damage limit of 0.2",
            values=lambda loading: (
                lower if loading.is_varied and not loading.has_moving_mean else None
            ),
        ),
    )


def _check_validity(
    detail: wl.Detail, category: str, options: Options, calculation: wl.Calculation
) -> None:
    if options.stress == "shear":
        if category not in tables.SHEAR_CATEGORIES or options.joint:
            raise wl.InputError(
                "category",
                f"got {options.joint or category!r}; in shear, give FAT100 (parent metal, full "
                "penetration) or FAT80 (fillet weld), and no joint",
            )
        if options.improvement != "none" or options.residual_stress != "complex":
            problem = "is 'shear', for which no improvement and no f(R) is offered"
            raise wl.InputError("options.stress", problem)
    if category == f"FAT{tables.NOTCH_FAT}":
        if (detail.thickness_mm or 5) < 5:
            problem = f"got {detail.thickness_mm:g}; the effective notch class needs at least 5"
            raise wl.InputError("thickness_mm", problem)
        if options.thickness_exponent is not None:
            problem = f"got {options.thickness_exponent:g}; leave it out, as {category} has none"
            raise wl.InputError("options.thickness_exponent", problem)
        calculation.step(tables.LOCAL_STRESS, "Effective notch: no thickness correction")
        calculation.notice(
            "check-separately",
            "FAT225 holds for the principal stress at a notch of radius 1 mm, in plates of 5 mm "
            "or more. Check the parent metal and the limit on the nominal range separately.",
        )
    if (options.yield_strength_mpa or 0) > 900:
        calculation.notice(
            "outside-validity",
            "The IIW curves are confirmed only for steels of up to 900 MPa.",
            field="options.yield_strength_mpa",
        )


def _improved_mpa(fat_mpa: float, options: Options, calculation: wl.Calculation) -> float:
    if options.improvement == "none":
        return fat_mpa
    if fat_mpa > 90 or options.joint not in (None, *tables.IMPROVABLE_JOINTS):
        raise wl.InputError(
            "options.improvement",
            f"got {options.improvement!r} for {options.joint or f'FAT{fat_mpa:g}'}; it is allowed "
            "only for an as-welded toe of FAT90 or lower",
        )
    improved_mpa = clauses.improved_fat_mpa(fat_mpa)
    calculation.step(tables.IMPROVEMENT, f"Benefit of {options.improvement}", 1.3)
    calculation.step(
        tables.IMPROVEMENT_LIMITS,
        "Improved strength",
        improved_mpa,
        "MPa",
        formula="min(1.3 FAT, 112)",
        numbers=f"min(1.3 × {fat_mpa:g}, 112)",
    )
    calculation.notice(
        "check-separately",
        "An improvement helps against toe cracks only: check the root separately.",
        field="options.improvement",
    )
    return improved_mpa


def _thickness(
    detail: wl.Detail, joint: joints.Joint | None, options: Options, calculation: wl.Calculation
) -> float:
    exponent = options.thickness_exponent
    if joint is not None:
        if exponent is not None:
            problem = f"got {exponent:g}; leave it out, as the joint sets it"
            raise wl.InputError("options.thickness_exponent", problem)
        exponent = joint.thickness_exponent
    toe_ground = joint is not None and options.improvement == "toe-grinding"
    if toe_ground:
        exponent = tables.GROUND
    mild = toe_ground or exponent == tables.PLAIN or "ground" in (options.joint or "")
    source = tables.MILD_THICKNESS if mild else tables.THICKNESS
    return joints.thickness_factor(
        detail.thickness_mm,
        exponent,
        tables.AS_WELDED,
        source,
        calculation,
        "Thickness factor f(t)",
    )


def _notice_thick_part(detail: wl.Detail, options: Options, calculation: wl.Calculation) -> None:
    if (
        options.residual_stress == "small-thin-part"
        and (detail.thickness_mm or 0) > joints.REFERENCE_THICKNESS_MM
    ):
        given = ("stress_ratio", "min_stress_mpa", "max_stress_mpa")
        values = {"options.residual_stress": "complex"} | {
            f"options.{name}": None for name in given
        }
        calculation.notice(
            "thickness-contradicted",
            f"A plate of {detail.thickness_mm:g} mm is no thin part, but gets the bonus of one.",
            field="options.residual_stress",
            stricter=wl.Stricter("no such bonus", values=values),
        )


def _mean_stress(options: Options, calculation: wl.Calculation) -> float:
    ratio = factors.stress_ratio(options)
    factors.notice_half_span(options, calculation)
    if options.residual_stress == "complex":
        name = "Mean-stress factor f(R), for a complex or thick structure whatever R"
        calculation.step(tables.STRESS_RELIEVED, name, 1.0, is_default=True)
        return 1.0
    if ratio is None:
        problem = f"is required by residual_stress {options.residual_stress!r}, but is not given"
        raise wl.InputError("options.stress_ratio", problem)
    if options.residual_stress == "stress-relieved":
        source, formula = tables.STRESS_RELIEVED, "1.2 - 0.4 R, within 1 to 1.6"
        factor_at = clauses.stress_relieved_factor
    else:
        source, formula = tables.SMALL_PARTS, "0.9 - 0.4 R, within 1 to 1.3"
        factor_at = clauses.small_part_factor
    factor = factor_at(ratio)
    factors.notice_ratio_credit(options, ratio, factor_at, calculation)
    numbers = "no tension" if ratio == -math.inf else f"R = {ratio:.4g}"
    calculation.step(source, "Mean-stress factor f(R)", factor, formula=formula, numbers=numbers)
    return factor


def _partial_factors(options: Options, calculation: wl.Calculation) -> float:
    gamma_m = factors.material_factor(
        "gamma_m",
        options,
        tables.GAMMA_M_BY_STRATEGY,
        tables.GAMMA_M,
        tables.GAMMA_M_TABLE,
        calculation,
    )
    return gamma_m * factors.partial_factor(
        "gamma_f", options.gamma_f, 1.0, tables.GAMMA_M, calculation
    )


def _damage_limit(edition: str, options: Options) -> wl.Requirement:
    if edition == "2008":
        if options.fluctuating_mean:
            return wl.Requirement(0.2, tables.FLUCTUATING_MEAN)
        return wl.Requirement(0.5, tables.DAMAGE_LIMIT)
    if options.fluctuating_mean:
        raise wl.InputError("options.fluctuating_mean", "got true; applies only to edition 2008")
    return wl.Requirement(1.0, tables.CURVE[edition])


@wl.hookimpl
def weldlife_design_codes() -> list[wl.DesignCode]:
    return [Iiw()]
