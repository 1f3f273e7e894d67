"""EN 1993-2, Steel bridges: the damage equivalence factors λ of road bridges."""

import itertools
import math
from typing import Annotated, Literal

import attrs
import numpy as np

import weldlife as wl
from weldlife import About
from weldlife_plugins.traffic import en1991

LAMBDA = wl.Source("EN 1993-2", "", "damage equivalence factors of road bridges", "secondary")
CODE = "en1993-1-9"

# Points of (critical length in m, value), joined by straight lines.
LAMBDA_1 = {
    "midspan": ((10, 2.55), (80, 1.85)),
    "support": ((10, 2.00), (30, 1.70), (80, 2.20)),
}
LAMBDA_MAX = {
    "midspan": ((10, 2.5), (25, 2.0), (80, 2.0)),
    "support": ((10, 1.8), (30, 1.8), (80, 2.7)),
}
_LIMIT_SHARE = (2 / 5) ** (1 / 3)
_LONG_LIFE_YEARS = 120
_LIGHTEST_LORRY_KN = 200.0
_SHEAR_SHARE = 0.4
"""Of the span, for shear within it. Not compared with the standard, so only a stricter reading."""
_VALLEY_SHARE, _LOBE_SHARE = 0.15, 0.2
"""Of a line's peak: below the first it passes a support; above the second a lobe counts."""
_SUPPORT_SHARE = 0.15
"""Of the span, on each side of an inner support. It serves a doubt only, and is unchecked."""


@attrs.frozen(kw_only=True, eq=False)
class Options:
    detail: Annotated[wl.Detail, About(f"A detail of {CODE}, with its partial factors")]
    range_mpa: Annotated[
        float | None, About("Δσp, from FLM3 with no factor; or give the line", above=0, at_most=1e4)
    ] = None
    influence_line: Annotated[wl.InfluenceLine | None, About("FLM3 crosses it")] = None
    critical_length_m: Annotated[float, About("L", at_least=10, at_most=80)]
    region: Literal["midspan", "support"]
    lorries_per_year: en1991.LorriesPerYear = None
    traffic_category: en1991.TrafficCategory = None
    confirmed: en1991.Confirmed = False
    mean_lorry_kn: Annotated[
        float | None, About("Qm1, the fifth-power mean; or give mix", at_least=100, at_most=2000)
    ] = None
    mix: Annotated[en1991.Mix | None, About("Gives Qm1 from the lorries of FLM4")] = None
    design_life_years: Annotated[float | None, About("100 if unset", above=0, at_most=1000)] = None
    lambda_4: Annotated[float, About("For the other lanes; 1 if none", at_least=1, at_most=5)]
    dynamic_factor: Annotated[
        float, About("Beyond that within FLM3, as near a joint", at_least=1, at_most=3)
    ] = 1.0


def _read_off(points: tuple[tuple[float, float], ...], length_m: float) -> float:
    lengths_m, values = np.array(points).T
    return float(np.interp(length_m, lengths_m, values))


def mean_lorry_kn(mix: str) -> float:
    """Qm1 of the five lorries of FLM4."""
    weights_kn = np.array([sum(lorry.equivalent_kn) for lorry in en1991.FIVE_LORRIES], float)
    return float(np.average(weights_kn**5, weights=en1991.PERCENT_OF_MIX[mix]) ** (1 / 5))


def lambda_2(lorry_kn: float, lorries_per_year: float) -> float:
    return float(lorry_kn / 480 * (lorries_per_year / 0.5e6) ** (1 / 5))


def lambda_3(years: float) -> float:
    return float((years / 100) ** (1 / 5))


_EXAMPLE = {
    "detail": {"code": CODE, "category": "80", "options": {"gamma_mf": 1.15}},
    "critical_length_m": 20,
    "region": "midspan",
    "traffic_category": 2,
    "mix": "long-distance",
    "lambda_4": 1,
}


class LambdaMethod(wl.Check):
    name = "en1993-2-lambda"
    title = "EN 1993-2: the λ method for road bridges"
    options = Options
    sources = (LAMBDA, en1991.LORRIES)
    example_options = ({**_EXAMPLE, "range_mpa": 30},)

    def run(self, options: Options, calculation: wl.Calculation) -> wl.CustomResult:
        if options.detail.code.strip().casefold() != CODE:
            raise wl.InputError("detail.code", f"got {options.detail.code!r}; must be {CODE!r}")
        resistance = wl.resistance_of(options.detail, calculation)
        if isinstance(resistance.curve, wl.SNLaw):
            problem = "has a curved S-N law, for which λ does not hold; sum the damage instead"
            raise wl.InputError("detail.edition", problem)
        range_mpa = _range_mpa(options, calculation)
        factors = _factors(options, calculation)
        _hold_against_beam(options, calculation)
        _hold_kind_of_stress(options, resistance.stress, calculation)
        _notice_cap(options, factors, resistance.stress, resistance.curve, calculation)
        equivalent_mpa = factors["lambda"] * options.dynamic_factor * range_mpa
        calculation.step(
            LAMBDA,
            "Equivalent range at 2e6 cycles",
            equivalent_mpa,
            "MPa",
            formula="ΔσE2 = λ Φ Δσp",
            numbers=f"{factors['lambda']:.4g} × {options.dynamic_factor:g} × {range_mpa:.5g}",
        )
        strength_mpa = resistance.curve.range_mpa(2e6)
        utilisation = equivalent_mpa / strength_mpa
        calculation.step(
            LAMBDA,
            "Check; the design strength holds both partial factors",
            utilisation,
            formula="γFf ΔσE2 / (ΔσC/γMf)",
            numbers=f"{equivalent_mpa:.5g} / {strength_mpa:.5g}",
        )
        if resistance.fails_above_mpa and range_mpa > resistance.fails_above_mpa.value:
            utilisation = max(utilisation, range_mpa / resistance.fails_above_mpa.value)
        output = {
            "category": resistance.category,
            "range_mpa": range_mpa,
            **factors,
            "equivalent_range_2e6_mpa": equivalent_mpa,
            "design_strength_mpa": strength_mpa,
        }
        return wl.CustomResult(utilisation=utilisation, output=output)


def _range_mpa(options: Options, calculation: wl.Calculation) -> float:
    if (options.range_mpa is None) == (options.influence_line is None):
        raise wl.InputError("range_mpa", "give range_mpa or influence_line, and not both")
    range_mpa = options.range_mpa or wl.largest_range_mpa(
        wl.Traffic(influence_line=options.influence_line, model=wl.LoadModel(en1991.Flm3.name)),
        calculation,
    )
    calculation.step(LAMBDA, "Range Δσp under fatigue load model 3", range_mpa, "MPa")
    if range_mpa < 1:
        message = f"The range is only {range_mpa:.3g} MPa. Check the units."
        field = "range_mpa" if options.range_mpa else "influence_line"
        stricter = wl.Stricter("the true stresses")
        calculation.notice("tiny-ranges", message, field=field, stricter=stricter)
    return range_mpa


def _factors(options: Options, calculation: wl.Calculation) -> dict[str, float]:
    length_m, region, years = options.critical_length_m, options.region, options.design_life_years
    lorries = en1991.lorries_per_year(options, "", calculation)
    lorry_kn, at = _lorry_kn(options, calculation), f"L = {length_m:g} m, {region}"
    first, most = (_read_off(table[region], length_m) for table in (LAMBDA_1, LAMBDA_MAX))
    second, third = lambda_2(lorry_kn, lorries), lambda_3(years or 100)
    calculation.step(LAMBDA, "λ1, for the length", first, numbers=at)
    calculation.step(
        LAMBDA,
        "λ2, for the traffic",
        second,
        formula="(Qm1/480) (Nobs/0.5e6)^(1/5)",
        numbers=f"({lorry_kn:.5g}/480) ({lorries:g}/0.5e6)^(1/5)",
    )
    calculation.step(
        LAMBDA,
        "λ3, for the design life",
        third,
        formula="(years/100)^(1/5)",
        numbers=f"({years or 100:g}/100)^(1/5)",
        is_default=years is None,
    )
    if years is None:
        calculation.notice(
            "no-life-asked",
            "design_life_years is not given, so it is taken as 100.",
            field="design_life_years",
            stricter=wl.Stricter("120 years", values={"design_life_years": _LONG_LIFE_YEARS}),
        )
    calculation.step(LAMBDA, "λ4, for the other lanes", options.lambda_4)
    calculation.step(LAMBDA, "λmax, for the fatigue limit", most, numbers=at)
    product = first * second * third * options.lambda_4
    calculation.step(
        LAMBDA,
        "λ",
        min(product, most),
        formula="min(λ1 λ2 λ3 λ4, λmax)",
        numbers=f"min({product:.4g}, {most:.4g})",
    )
    return {
        "lambda_1": first,
        "lambda_2": second,
        "lambda_3": third,
        "lambda_4": options.lambda_4,
        "lambda_max": most,
        "lambda": min(product, most),
    }


def _notice_cap(
    options: Options,
    factors: dict[str, float],
    stress: str,
    curve: wl.SNCurve,
    calculation: wl.Calculation,
) -> None:
    """λmax stands for a fatigue limit at 5e6 cycles, on a slope of 3."""
    most, is_shear = math.prod(factors[f"lambda_{n}"] for n in range(1, 5)), stress == "shear"
    if curve.fatigue_limit_mpa and not is_shear:
        lower = _LIMIT_SHARE * curve.range_mpa(2e6) / curve.fatigue_limit_mpa
        most = min(most, factors["lambda"] * lower)
    if most > factors["lambda"] * 1.001:
        calculation.notice(
            "outside-validity",
            "λmax stands for the fatigue limit of normal stress at 5e6 cycles, and may not hold "
            f"for {'shear' if is_shear else 'this curve'}. Sum the damage under FLM4.",
            field="detail.options.stress" if is_shear else "detail",
            stricter=wl.Stricter(
                "no λmax" if is_shear else "λmax for the curve's own limit",
                values={"dynamic_factor": options.dynamic_factor * most / factors["lambda"]},
            ),
        )


def _hold_against_beam(options: Options, calculation: wl.Calculation) -> None:
    """For a moment, the length is the section's span, or the mean of the two at its support."""
    beam = options.influence_line.beam if options.influence_line else None
    if beam is None:
        _hold_against_points(options, calculation)
    elif str(options.detail.options.get("joint")).startswith("hot-spot-"):
        calculation.notice(
            "hot-spot-category",
            "A beam gives nominal stress, but the joint is one for hot-spot stress. Give "
            "range_mpa, or the nominal joint.",
            field="detail.options.joint",
            stricter=wl.Stricter("the joint's stress concentration"),
        )
    if beam is None:
        return
    spans_m, supports_m = beam.spans_m, np.cumsum(beam.spans_m)[:-1]
    region, length_m = "midspan", spans_m[supports_m.searchsorted(beam.at_m)]
    for index in np.flatnonzero(abs(supports_m - beam.at_m) < _SUPPORT_SHARE * length_m):
        region, length_m = "support", spans_m[index : index + 2].mean()
    if beam.section_modulus_mm3 is None:
        ends_m = np.cumsum([0, *spans_m])
        is_within = abs(ends_m - beam.at_m).min() >= _SUPPORT_SHARE * length_m
        length_m *= _SHEAR_SHARE if is_within else 1.0
    _notice_suggestion(options, "beam", region, length_m, calculation)


def _hold_kind_of_stress(options: Options, of_curve: str, calculation: wl.Calculation) -> None:
    if (line := options.influence_line) is None:
        return
    is_bending = line.beam is not None and line.beam.shear_area_mm2 is None
    is_shear = not is_bending and bool(
        line.beam or "shear-stress" in (n.code for n in line.notices)
    )
    if is_bending and of_curve == "shear":
        code, meant = "stress-contradicted", "normal"
    elif is_shear and of_curve != "shear" and "stress" not in options.detail.options:
        code, meant = "stress-unset", "shear"
    else:
        return
    calculation.notice(
        code,
        f"The line gives a {meant} stress, but it is judged on a curve for {of_curve} stress.",
        field="detail.options.stress",
        stricter=wl.Stricter(
            f"the curve for {meant} stress", values={"detail.options.stress": meant}
        ),
    )


def _beyond_the_chart(options: Options, region: str, length_m: float) -> wl.Stricter | None:
    if length_m < 10:  # each axle makes a cycle of its own there, which λ does not know
        return wl.Stricter("the true length")
    if region != "support":  # where λ only falls with the length
        return None
    (start_m, start), (end_m, end) = LAMBDA_MAX[region][-2:]  # it rises faster than λ1
    growth = (end + (end - start) * (length_m - end_m) / (end_m - start_m)) / end
    values = {"region": region, "critical_length_m": end_m}
    values |= {"dynamic_factor": options.dynamic_factor * growth}
    return wl.Stricter("λ rising on past 80 m", values=values)


def _notice_suggestion(
    options: Options, source: str, region: str, length_m: float, calculation: wl.Calculation
) -> None:
    if not 10 <= length_m <= 80:
        calculation.notice(
            "outside-validity",
            f"The {source} suggests a critical length of {length_m:.4g} m, but λ is given for 10 "
            "to 80 m. Sum the damage under FLM4 as well.",
            field="critical_length_m",
            stricter=_beyond_the_chart(options, region, length_m),
        )
    length_m = float(np.clip(length_m, 10, 80))
    if region != options.region or abs(options.critical_length_m / length_m - 1) > 0.05:
        calculation.notice(
            "beam-contradicted",
            f"The {source} suggests the region {region}, and a critical length of {length_m:g} m.",
            field="critical_length_m" if region == options.region else "region",
            stricter=wl.Stricter(
                f"the {source}'s own region and length",
                values={"region": region, "critical_length_m": length_m},
            ),
        )


def _hold_against_points(options: Options, calculation: wl.Calculation) -> None:
    """The lobe with the line's peak is one span. At a support, its neighbour has the same sign."""
    line = options.influence_line
    if line is None or line.position_m is None or line.stress_mpa_per_kn is None:
        return
    position_m, values = line.position_m, line.stress_mpa_per_kn
    if not (peak_value := values[peak := int(np.abs(values).argmax())]):
        return
    shares = values / peak_value
    inner = shares[1:-1]
    # The points may miss the support itself.
    is_valley = (inner < _VALLEY_SHARE) & (inner <= shares[:-2]) & (inner <= shares[2:])
    is_end = np.concatenate([[True], (inner <= 0) | is_valley, [True]])
    ends = np.flatnonzero(is_end)
    lobes = [(a, b) for a, b in itertools.pairwise(ends) if shares[a : b + 1].max() > _LOBE_SHARE]
    first, last = next(lobe for lobe in lobes if lobe[0] <= peak <= lobe[1])
    spans_m = [position_m[b] - position_m[a] for a, b in lobes if a <= last + 1 and b >= first - 1]
    region = "support" if len(spans_m) > 1 else "midspan"
    _notice_suggestion(options, "influence line", region, float(np.mean(spans_m)), calculation)


def _lorry_kn(options: Options, calculation: wl.Calculation) -> float:
    if (options.mean_lorry_kn is None) == (options.mix is None):
        raise wl.InputError("mean_lorry_kn", "give mean_lorry_kn or mix, and not both")
    lorry_kn = options.mean_lorry_kn or mean_lorry_kn(options.mix or "")
    if lorry_kn < _LIGHTEST_LORRY_KN and not options.confirmed:
        calculation.notice(
            "unit-doubt",
            f"mean_lorry_kn is {lorry_kn:g}, below the lightest lorry of FLM4: is it an axle, or a "
            "plain mean with the cars in it? If it is meant, set confirmed.",
            field="mean_lorry_kn",
            stricter=wl.Stricter("local traffic", values={"mean_lorry_kn": None, "mix": "local"}),
        )
    calculation.step(LAMBDA, "Mean lorry Qm1", lorry_kn, "kN", formula="(Σ n Q⁵ / Σ n)^(1/5)")
    return lorry_kn
