"""DNV-RP-C203, Fatigue design of offshore steel structures (2016)."""

from typing import Annotated, Literal, NamedTuple

import attrs

import weldlife as wl
from weldlife import About
from weldlife_plugins.codes import factors, joints

WELDLIFE_API = 1

CURVES = wl.Source("DNV-RP-C203", "2016", "S-N curves", "secondary")
THICKNESS = wl.Source("DNV-RP-C203", "2016", "thickness effect", "secondary")
DFF = wl.Source("DNV-RP-C203", "2016", "design fatigue factor", "secondary")
UNLIMITED_LIFE = wl.Source("DNV-RP-C203", "2016", "unlimited life, lowered by the DFF", "unchecked")
EFFECTIVE_RANGE = wl.Source("DNV-RP-C203", "2016", "effective hot-spot range", "unchecked")


class Row(NamedTuple):
    m1: float
    log_a1_air: float
    log_a1_seawater_cp: float
    log_a2: float
    range_1e7_mpa: float
    log_a_free_corrosion: float
    k: float


TABLE = {
    "B1": Row(4, 15.117, 14.917, 17.146, 106.97, 12.436, 0),
    "B2": Row(4, 14.885, 14.685, 16.856, 93.59, 12.262, 0),
    "C": Row(3, 12.592, 12.192, 16.320, 73.10, 12.115, 0.05),
    "C1": Row(3, 12.449, 12.049, 16.081, 65.50, 11.972, 0.10),
    "C2": Row(3, 12.301, 11.901, 15.835, 58.48, 11.824, 0.15),
    "D": Row(3, 12.164, 11.764, 15.606, 52.63, 11.687, 0.20),
    "E": Row(3, 12.010, 11.610, 15.350, 46.78, 11.533, 0.20),
    "F": Row(3, 11.855, 11.455, 15.091, 41.52, 11.378, 0.25),
    "F1": Row(3, 11.699, 11.299, 14.832, 36.84, 11.222, 0.25),
    "F3": Row(3, 11.546, 11.146, 14.576, 32.75, 11.068, 0.25),
    "G": Row(3, 11.398, 10.998, 14.330, 29.24, 10.921, 0.25),
    "W1": Row(3, 11.261, 10.861, 14.101, 26.32, 10.784, 0.25),
    "W2": Row(3, 11.107, 10.707, 13.845, 23.39, 10.630, 0.25),
    "W3": Row(3, 10.970, 10.570, 13.617, 21.05, 10.493, 0.25),
}
M2 = 5
K_FREE_CORROSION = {"C": 0.15, "C1": 0.15}
CHANGED_IN_2024 = ("B1", "B2", "C", "C1", "C2")


@attrs.frozen(kw_only=True)
class Options:
    environment: Annotated[
        Literal["air", "seawater-cp", "free-corrosion"], About("cp: cathodic protection")
    ] = "air"
    dff: Annotated[float | None, About("Design fatigue factor", at_least=1, at_most=100)] = None


def line(log_a: float, slope: float) -> wl.SNCurve:
    """log N = log a - m log Δσ."""
    return wl.SNCurve((10**log_a / 2e6) ** (1 / slope), 2e6, slope)


def two_slopes(row: Row, log_a1: float) -> wl.SNCurve:
    """Both published lines, joined where they cross: their rounding moves the knee a little."""
    knee = wl.Knee(range_mpa=10 ** ((row.log_a2 - log_a1) / (M2 - row.m1)), slope=M2)
    return attrs.evolve(
        line(log_a1, row.m1), fatigue_limit_mpa=row.range_1e7_mpa, knees=[knee], cutoff_mpa=0
    )


class DnvRpC203(wl.DesignCode):
    name = "dnv-rp-c203"
    title = "DNV-RP-C203 Fatigue design of offshore steel structures"
    editions = ("2016",)
    options = Options
    sources = (CURVES, THICKNESS, DFF, UNLIMITED_LIFE, EFFECTIVE_RANGE)
    example_options = (
        {},
        {"environment": "seawater-cp", "dff": 3},
        {"environment": "free-corrosion"},
    )

    def categories(self, edition: str) -> list[str]:
        return list(TABLE)

    def toe_rule(self, detail: wl.Detail) -> wl.ToeRule:
        return wl.ToeRule(hot_spot_category="D", shear_weight=0.9, shear_source=EFFECTIVE_RANGE)

    def resistance(
        self, detail: wl.Detail, options: Options, calculation: wl.Calculation
    ) -> wl.Resistance:
        category = detail.category
        row, environment = TABLE[category], options.environment
        if environment == "free-corrosion":
            curve, k = line(row.log_a_free_corrosion, 3), K_FREE_CORROSION.get(category, row.k)
            numbers = f"{row.log_a_free_corrosion} - 3 log Δσ"
        else:
            log_a1 = row.log_a1_air if environment == "air" else row.log_a1_seawater_cp
            curve, k = two_slopes(row, log_a1), row.k
            numbers = f"{log_a1} - {row.m1} log Δσ, then {row.log_a2} - {M2} log Δσ"
        calculation.step(
            CURVES,
            f"Curve {category}, {environment}",
            formula="log N = log ā - m log Δσ",
            numbers=numbers,
            is_default=environment == "air",
        )
        if category in CHANGED_IN_2024:
            calculation.notice(
                "other-edition", f'The 2024 edition changed curve {category}: see edition "2024".'
            )
        thickness = joints.thickness_factor(
            detail.thickness_mm, k, k, THICKNESS, calculation, exponent_symbol="k"
        )
        curve, mark = curve.scaled(thickness), ",t" * (thickness != 1)
        if mark:
            calculation.step(
                THICKNESS,
                "Intercepts ā1,t and ā2,t with the thickness effect",
                formula="log ā + m log (25/t)^k",
                numbers=f"log ā + m log {thickness:.5g}",
            )
        dff = factors.partial_factor("dff", options.dff, 10, DFF, calculation)
        if curve.fatigue_limit_mpa and dff > 1:
            limit_mpa = curve.fatigue_limit_mpa * dff ** (-1 / 3)
            calculation.step(
                UNLIMITED_LIFE,
                "Range up to which the life is unlimited",
                limit_mpa,
                "MPa",
                formula="Δσ(1e7) DFF^(-1/3)",
                numbers=f"{curve.fatigue_limit_mpa:.6g} × {dff:g}^(-1/3)",
            )
            curve = attrs.evolve(curve, fatigue_limit_mpa=limit_mpa)
        if "environment" not in detail.options:
            calculation.notice(
                "environment-unset",
                "The option environment is not given, so the detail is taken to be in air.",
                field="options.environment",
                stricter=wl.Stricter(
                    "seawater and cathodic protection",
                    values={"options.environment": "seawater-cp"},
                ),
            )
        return wl.Resistance(
            category=category,
            source=CURVES,
            curve=curve,
            damage_limit=wl.Requirement(1 / dff, DFF),
            unlimited_life_source=UNLIMITED_LIFE,
            constant_symbols=(f"ā1{mark}", f"ā2{mark}"),
        )


@wl.hookimpl
def weldlife_design_codes() -> list[wl.DesignCode]:
    return [DnvRpC203()]
