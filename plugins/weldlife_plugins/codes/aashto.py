"""AASHTO LRFD Bridge Design Specifications, 10th edition: load-induced fatigue."""

from typing import Annotated, Literal, NamedTuple

import attrs

import weldlife as wl
from weldlife import About

WELDLIFE_API = 1

RESISTANCE = wl.Source("AASHTO LRFD", "10", "nominal fatigue resistance", "secondary")
LOAD_FACTORS = wl.Source("AASHTO LRFD", "10", "Fatigue I and II load factors", "secondary")
CYCLES = wl.Source("AASHTO LRFD", "10", "number of cycles", "secondary")

MPA_PER_KSI = 6.894757
FATIGUE_I, FATIGUE_II = 1.75, 0.80
_FEWEST_TRUCKS = 20
DESIGN_LIFE_YEARS = 75


class Row(NamedTuple):
    a_ksi3: float
    threshold_ksi: float


TABLE = {
    "A": Row(250e8, 24),
    "B": Row(120e8, 16),
    "B'": Row(61e8, 12),
    "C": Row(44e8, 10),
    "C'": Row(44e8, 12),
    "D": Row(22e8, 7),
    "E": Row(11e8, 4.5),
    "E'": Row(3.9e8, 2.6),
}


@attrs.frozen(kw_only=True)
class Options:
    load: Annotated[
        Literal["measured", "design-truck"],
        About("The load factors apply to the design truck's unfactored range alone"),
    ] = "measured"
    adtt: Annotated[
        float | None,
        About("Trucks a day in one lane; sets the cycles for 75 years", above=0, at_most=1e6),
    ] = None
    cycles_per_truck: Annotated[float | None, About("n, with adtt", above=0, at_most=100)] = None


class Aashto(wl.DesignCode):
    name = "aashto"
    title = "AASHTO LRFD Bridge Design Specifications"
    editions = ("10",)
    options = Options
    sources = (RESISTANCE, LOAD_FACTORS, CYCLES)
    example_options = ({}, {"load": "design-truck", "adtt": 2000, "cycles_per_truck": 1})

    def categories(self, edition: str) -> list[str]:
        return list(TABLE)

    def toe_rule(self, detail: wl.Detail) -> wl.ToeRule:
        return wl.ToeRule(hot_spot_category="C")

    def resistance(
        self, detail: wl.Detail, options: Options, calculation: wl.Calculation
    ) -> wl.Resistance:
        category = detail.category
        a_ksi3, threshold_ksi = TABLE[category]
        strength_mpa = (a_ksi3 / 2e6) ** (1 / 3) * MPA_PER_KSI
        calculation.step(
            RESISTANCE,
            f"Category {category}: resistance (ΔF)n at 2e6 cycles",
            strength_mpa,
            "MPa",
            formula="(A/N)^(1/3) ksi",
            numbers=f"({a_ksi3:.3g}/2e6)^(1/3) × {MPA_PER_KSI}",
        )
        threshold_mpa = threshold_ksi * MPA_PER_KSI
        calculation.step(
            RESISTANCE, "Threshold (ΔF)TH", threshold_mpa, "MPa", numbers=f"{threshold_ksi:g} ksi"
        )
        if detail.thickness_mm is not None:
            calculation.step(RESISTANCE, "Thickness acts only through the category")
        if "load" not in detail.options:
            calculation.notice(
                "load-unset",
                "The option load is not given, so the ranges are taken as measured, with no load "
                "factor.",
                field="options.load",
                stricter=wl.Stricter(
                    "the design truck's factors", values={"options.load": "design-truck"}
                ),
            )
        infinite_life, finite_life = _load_factors(options, calculation)
        return wl.Resistance(
            category=category,
            source=RESISTANCE,
            curve=wl.SNCurve(
                strength_mpa / finite_life, 2e6, 3, threshold_mpa / infinite_life, cutoff_mpa=0
            ),
            damage_limit=wl.Requirement(1.0, RESISTANCE),
            required_cycles=_design_cycles(options, calculation),
            required_years=DESIGN_LIFE_YEARS,
            range_symbols=["((ΔF)n/γ)"],
        )


def _load_factors(options: Options, calculation: wl.Calculation) -> tuple[float, float]:
    if options.load == "measured":
        calculation.step(LOAD_FACTORS, "Load factor γ, on measured ranges", 1.0, is_default=True)
        return 1.0, 1.0
    calculation.step(LOAD_FACTORS, "Fatigue I load factor, which divides the threshold", FATIGUE_I)
    calculation.step(LOAD_FACTORS, "Fatigue II load factor γ, which divides the curve", FATIGUE_II)
    calculation.notice(
        "design-truck",
        "The load factors hold for the design truck's range alone, not for a measured history.",
        severity="note",
        field="options.load",
    )
    measured = {"options.load": "measured", "options.adtt": None, "options.cycles_per_truck": None}
    calculation.notice(
        "design-truck-contradicted",
        "The loading is not the design truck, yet it gets the truck's factor of 0.8.",
        field="options.load",
        stricter=wl.Stricter(
            "the ranges as they are",
            values=lambda loading: measured if loading.is_service_load else None,
        ),
    )
    return FATIGUE_I, FATIGUE_II


def _design_cycles(options: Options, calculation: wl.Calculation) -> float | None:
    if options.adtt is None and options.cycles_per_truck is None:
        return None
    if options.adtt is None or options.cycles_per_truck is None or options.load == "measured":
        problem = "goes with cycles_per_truck and load 'design-truck'; give all three"
        raise wl.InputError("options.adtt", problem)
    cycles = 365 * DESIGN_LIFE_YEARS * options.cycles_per_truck * options.adtt
    if options.adtt < _FEWEST_TRUCKS and options.adtt % 1:
        calculation.notice(
            "unit-doubt",
            f"adtt is {options.adtt:g}: is it in thousands? If not, round it up.",
            field="options.adtt",
            stricter=wl.Stricter(
                "thousands of trucks", values={"options.adtt": 1e3 * options.adtt}
            ),
        )
    least = 1.5 * options.cycles_per_truck  # the code's own number is rounded

    def own_cycles(loading: wl.LoadingFacts) -> dict[str, float] | None:
        own = loading.cycles_per_crossing or 0.0
        return {"options.cycles_per_truck": own} if own >= least else None

    calculation.notice(
        "cycles-replaced",
        "The truck makes more cycles on this line than cycles_per_truck says.",
        field="options.cycles_per_truck",
        stricter=wl.Stricter("the truck's own cycles", values=own_cycles),
    )
    calculation.step(
        CYCLES,
        "Cycles, in place of the loading's",
        cycles,
        "cycles",
        formula="365 × 75 × n × ADTT",
        numbers=f"365 × 75 × {options.cycles_per_truck:g} × {options.adtt:g}",
    )
    return cycles


@wl.hookimpl
def weldlife_design_codes() -> list[wl.DesignCode]:
    return [Aashto()]
