"""The fatigue limit in each region of defect size, which both models use."""

import math

import weldlife as wl
from weldlife_plugins.models.defects import formulas
from weldlife_plugins.models.defects.options import Options

_PAPER = "ISIJ International, ductile cast iron joints"
REGION_I = wl.Source(_PAPER, "2020", "Eq. 7", "paper")
REGION_II = wl.Source(_PAPER, "2020", "Eqs. 8 and 9, Murakami's √area model", "paper")
REGION_III = wl.Source(_PAPER, "2020", "Eq. 10", "paper")
METHOD = wl.Source(_PAPER, "2020", "Section 5.2", "paper")
HARDNESS = wl.Source("Approximation HV = HB / 0.95", status="derived")
HIGH_RATIO = 0.5
_LEAST_ALPHA, _MOST_ALPHA = 0.2, 0.6


def location_of(options: Options) -> str:
    return options.location or "near-surface"


def applied_ratio(options: Options) -> float:
    return -1.0 if options.stress_ratio is None else options.stress_ratio


def vickers_hardness_of(options: Options) -> float:
    if (options.hardness_hv is None) == (options.hardness_hb is None):
        raise wl.InputError("hardness_hv", "give exactly one of hardness_hv, hardness_hb")
    return options.hardness_hv or (options.hardness_hb or 0.0) / formulas.BRINELL_PER_VICKERS


def region_limits_mpa(
    size_um: float, threshold: float | None, options: Options, calculation: wl.Calculation
) -> dict[str, float]:
    """Return the limit of each region for which the options hold the data."""
    limits_mpa, location = {}, location_of(options)
    calculation.step(REGION_II, f"Location: {location}", is_default=options.location is None)
    if (strength_mpa := options.tensile_strength_mpa) is not None:
        limits_mpa["I"] = formulas.matrix_limit_mpa(strength_mpa)
        numbers = f"2 × 0.48 × {strength_mpa:g}"
        calculation.step(
            REGION_I, "Region I", limits_mpa["I"], "MPa", formula="2 × 0.48 σB", numbers=numbers
        )
    limits_mpa["II"] = _small_defect_limit_mpa(size_um, options, calculation)
    if threshold is not None:
        limits_mpa["III"] = formulas.long_crack_limit_mpa(size_um, threshold, location)
        factor = formulas.GEOMETRY_FACTOR[location]
        calculation.step(
            REGION_III,
            "Region III",
            limits_mpa["III"],
            "MPa",
            formula=f"ΔKth / ({factor:g} √(π √area))",
            numbers=f"{threshold:g} / ({factor:g} √(π × {size_um:.6g} × 1e-6))",
        )
    return limits_mpa


def _small_defect_limit_mpa(size_um: float, options: Options, calculation: wl.Calculation) -> float:
    hardness_hv, location = vickers_hardness_of(options), location_of(options)
    ratio, residual_mpa = applied_ratio(options), options.residual_stress_mpa
    alpha = formulas.alpha_of(hardness_hv) if options.alpha is None else options.alpha
    _explain_inputs(options, hardness_hv, alpha, calculation)
    reversed_mpa = formulas.small_defect_limit_mpa(size_um, hardness_hv, location)
    limit_mpa = formulas.limit_with_residual_mpa(reversed_mpa, ratio, alpha, residual_mpa)
    if residual_mpa:
        peak_mpa = limit_mpa / (1 - ratio) + residual_mpa
        ratio = formulas.effective_ratio(limit_mpa, ratio, residual_mpa)
        calculation.step(
            METHOD,
            "R with the residual stress, solved with region II's limit",
            ratio if math.isfinite(ratio) else None,
            formula="(σmin + σr) / (σmax + σr)",
            numbers=f"{peak_mpa - limit_mpa:.6g} / {peak_mpa:.6g}",
        )
    calculation.step(
        REGION_II,
        "Region II",
        limit_mpa,
        "MPa",
        formula="2 C (HV + 120) / √area^(1/6) × ((1 - R)/2)^α",
        numbers=f"2 × {formulas.LOCATION_CONSTANT[location]:g} × ({hardness_hv:.6g} + 120) / "
        f"{size_um:.6g}^(1/6) × ({1 - ratio:.6g}/2)^{alpha:.6g}",
    )
    return limit_mpa


def _explain_inputs(
    options: Options, hardness_hv: float, alpha: float, calculation: wl.Calculation
) -> None:
    if options.hardness_hb is not None:
        numbers = f"{options.hardness_hb:g} / {formulas.BRINELL_PER_VICKERS:g}"
        name = "Vickers hardness, approximately; the paper takes 190 to 192 HB as 200 HV"
        calculation.step(HARDNESS, name, hardness_hv, "HV", formula="HB / 0.95", numbers=numbers)
    is_default = options.stress_ratio is None
    calculation.step(REGION_II, "Applied R", applied_ratio(options), is_default=is_default)
    if is_default:
        values = {"stress_ratio": HIGH_RATIO}
        if (threshold := options.threshold_mpa_sqrt_m) is not None:
            values["threshold_mpa_sqrt_m"] = threshold * formulas.fall_with_ratio(-1, HIGH_RATIO)
        calculation.notice(
            "stress-ratio-unset",
            "stress_ratio is not given, so it is taken as -1: no mean stress.",
            field="stress_ratio",
            stricter=wl.Stricter(f"R = {HIGH_RATIO:g}", values=values),
        )
    residual_mpa = options.residual_stress_mpa
    calculation.step(METHOD, "Residual stress σr", residual_mpa, "MPa", is_default=not residual_mpa)
    if options.alpha is None:
        numbers = f"0.226 + 1e-4 × {hardness_hv:.6g}"
        calculation.step(
            REGION_II, "α", alpha, formula="0.226 + 1e-4 HV", numbers=numbers, is_default=True
        )
    elif not (_LEAST_ALPHA <= alpha <= _MOST_ALPHA or options.confirmed):
        usual = formulas.alpha_of(hardness_hv) if alpha < _LEAST_ALPHA else _MOST_ALPHA
        calculation.notice(
            "outside-validity",
            f"alpha is {alpha:g}, but is usually {_LEAST_ALPHA:g} to {_MOST_ALPHA:g}.",
            field="alpha",
            stricter=wl.Stricter(f"α = {usual:.3g}", values={"alpha": usual}),
        )


def governing(
    region: str, smooth_mpa: float, options: Options, calculation: wl.Calculation
) -> wl.DefectLimit:
    """Apply the notch factor. The local stress at the limit is then still `smooth_mpa`."""
    _warn_of_mean_stress(region, smooth_mpa, options, calculation)
    factor = options.notch_factor or 1.0
    calculation.step(METHOD, "Notch factor", factor, is_default=options.notch_factor is None)
    calculation.step(
        METHOD,
        f"Fatigue limit, as a range: region {region} governs",
        smooth_mpa * factor,
        "MPa",
        formula=f"region {region} × notch factor",
        numbers=f"{smooth_mpa:.6g} × {factor:g}",
    )
    geometry_factor = formulas.GEOMETRY_FACTOR[location_of(options)]
    return wl.DefectLimit(smooth_mpa * factor, region, geometry_factor=geometry_factor)


def _warn_of_mean_stress(
    region: str, limit_mpa: float, options: Options, calculation: wl.Calculation
) -> None:
    applied, residual_mpa = applied_ratio(options), options.residual_stress_mpa
    ratio = formulas.effective_ratio(limit_mpa, applied, residual_mpa)
    if region == "II" and ratio < -1 - 1e-9:
        calculation.notice(
            "compressive-credit",
            f"At R = {ratio:.3g} the limit takes credit for a compressive mean stress, which "
            "must last throughout the life.",
            field="stress_ratio",
        )
    peak_mpa = limit_mpa / (1 - applied) + max(residual_mpa, 0.0)
    if peak_mpa > (strength_mpa := options.tensile_strength_mpa or math.inf):
        static_mpa = max((strength_mpa - max(residual_mpa, 0.0)) * (1 - applied), 1e-6)
        calculation.notice(
            "static-failure",
            f"At this limit the largest stress, {peak_mpa:.4g} MPa, exceeds the tensile strength: "
            "the part fails statically first.",
            stricter=wl.Stricter(
                "static failure as the limit", range_factor=max(limit_mpa / static_mpa, 1.0)
            ),
        )


def notice_mean_stress(
    limit_mpa: float, limits_mpa: dict[str, float], options: Options, calculation: wl.Calculation
) -> None:
    """The formulas of regions I and III have no R in them, but the limits fall with it."""
    ratio = formulas.effective_ratio(limit_mpa, applied_ratio(options), options.residual_stress_mpa)
    doubts = {
        "I": (-1.0, "matrix-stress-ratio", "", "Region I takes no account of the stress ratio"),
        "III": (
            threshold_ratio(options),
            "threshold-stress-ratio",
            "threshold_stress_ratio",
            "Region III takes threshold_mpa_sqrt_m as it is. Give the threshold, and "
            "threshold_stress_ratio, for the effective stress ratio",
        ),
    }
    if options.threshold_mpa_sqrt_m is None:
        del doubts["III"]
    for region, (known, code, field, message) in doubts.items():
        if region not in limits_mpa or not ratio > known + 0.01:
            continue
        lower_mpa = limits_mpa[region] * formulas.fall_with_ratio(known, ratio)
        if lower_mpa < limit_mpa:
            reading = f"its limit falling from R = {known:g} as √(1 - R)"
            stricter = wl.Stricter(reading, range_factor=limit_mpa / lower_mpa)
            calculation.notice(
                code, f"{message}, here R = {ratio:.3g}.", field=field, stricter=stricter
            )


def threshold_ratio(options: Options) -> float:
    return -1.0 if options.threshold_stress_ratio is None else options.threshold_stress_ratio
