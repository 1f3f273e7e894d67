"""EN 1991-2, Traffic loads on bridges: fatigue load models 2, 3 and 4."""

from typing import Annotated, Literal, NamedTuple, Protocol, TypeAlias

import attrs
import numpy as np

import weldlife as wl
from weldlife import About

FLM2 = wl.Source("EN 1991-2", "", "fatigue load model 2", "secondary")
FLM3 = wl.Source("EN 1991-2", "", "fatigue load model 3, axle loads", "secondary")
FLM3_LAYOUT = wl.Source("EN 1991-2", "", "fatigue load model 3, spacings and second vehicle")
FLM4 = wl.Source("EN 1991-2", "", "fatigue load model 4, axle loads and mixes", "unchecked")
LORRIES = wl.Source("EN 1991-2", "", "lorries a year in the slow lane", "secondary")

Mix: TypeAlias = Literal["long-distance", "medium-distance", "local"]
LorriesPerYear: TypeAlias = Annotated[
    float | None, About("In the slow lane; or give traffic_category", above=0, at_most=1e8)
]
TrafficCategory: TypeAlias = Annotated[
    int | None, About("1 to 4: 2e6, 0.5e6, 0.125e6 or 0.05e6 lorries", at_least=1, at_most=4)
]


Confirmed = Annotated[bool, About("So few or so light lorries are meant: settles that doubt")]


class Lorry(NamedTuple):
    spacing_m: tuple[float, ...]
    frequent_kn: tuple[float, ...]
    equivalent_kn: tuple[float, ...]


FIVE_LORRIES = (
    Lorry((4.5,), (90, 190), (70, 130)),
    Lorry((4.2, 1.3), (80, 140, 140), (70, 120, 120)),
    Lorry((3.2, 5.2, 1.3, 1.3), (90, 180, 120, 120, 120), (70, 150, 90, 90, 90)),
    Lorry((3.4, 6.0, 1.8), (90, 190, 140, 140), (70, 140, 90, 90)),
    Lorry((4.8, 3.6, 4.4, 1.3), (90, 180, 120, 110, 110), (70, 130, 90, 80, 80)),
)
PERCENT_OF_MIX = {
    "long-distance": (20, 5, 50, 15, 10),
    "medium-distance": (40, 10, 30, 15, 5),
    "local": (80, 5, 5, 5, 5),
}
LORRIES_OF_CATEGORY = {1: 2e6, 2: 0.5e6, 3: 0.125e6, 4: 0.05e6}
_FEWEST_A_YEAR, _MOST_MILLIONS = 10_000, 10
_DAYS = 365


class Counted(Protocol):
    """The options that say how many lorries come."""

    @property
    def lorries_per_year(self) -> float | None: ...
    @property
    def traffic_category(self) -> int | None: ...
    @property
    def confirmed(self) -> bool: ...


def lorries_per_year(options: Counted, prefix: str, calculation: wl.Calculation) -> float:
    given, category = options.lorries_per_year, options.traffic_category
    field = f"{prefix}lorries_per_year"
    if (given is None) == (category is None):
        raise wl.InputError(field, "give lorries_per_year or traffic_category, and not both")
    lorries = given or LORRIES_OF_CATEGORY[category or 0]
    calculation.step(LORRIES, "Lorries a year in the slow lane", lorries)
    if lorries < _FEWEST_A_YEAR and not options.confirmed:
        unit, factor = ("in millions", 1e6) if lorries < _MOST_MILLIONS else ("as a day's", _DAYS)
        reading = f"lorries_per_year taken {unit}"
        calculation.notice(
            "unit-doubt",
            f"{lorries:g} lorries a year is far below the lightest traffic category. If that is "
            "meant, set confirmed.",
            field=field,
            # A check has no cycles for the engine to multiply.
            stricter=wl.Stricter(reading, cycle_factor=factor)
            if prefix
            else wl.Stricter(reading, values={field: lorries * factor}),
        )
    return lorries


@attrs.frozen(kw_only=True)
class Flm4Options:
    mix: Annotated[Mix, About("The type of traffic")]
    lorries_per_year: LorriesPerYear = None
    traffic_category: TrafficCategory = None
    confirmed: Confirmed = False


class Flm4(wl.TrafficModel):
    name = "en1991-2-flm4"
    title = "EN 1991-2 fatigue load model 4: five lorries, for a sum of damage"
    options = Flm4Options
    sources = (FLM4, LORRIES)
    example_options = (
        {"mix": "long-distance", "lorries_per_year": 5e5},
        {"mix": "local", "traffic_category": 4},
    )

    def fleet(self, options: Flm4Options, calculation: wl.Calculation) -> wl.Fleet:
        lorries = lorries_per_year(options, "options.", calculation)
        percents = PERCENT_OF_MIX[options.mix]
        shares = ", ".join(map(str, percents))
        calculation.step(FLM4, f"Five lorries, {options.mix} mix", numbers=f"{shares} %")
        return wl.Fleet(
            [
                wl.Vehicle(
                    np.array(each.equivalent_kn), np.array(each.spacing_m), lorries * p / 100
                )
                for each, p in zip(FIVE_LORRIES, percents, strict=True)
            ]
        )


class Flm2(wl.TrafficModel):
    name = "en1991-2-flm2"
    title = "EN 1991-2 fatigue load model 2: five frequent lorries, for unlimited life"
    sources = (FLM2,)

    def fleet(self, options: object, calculation: wl.Calculation) -> wl.Fleet:
        calculation.step(
            FLM2, "Five frequent lorries: from the least stress of any to the greatest"
        )
        return wl.Fleet(
            [
                wl.Vehicle(np.array(each.frequent_kn), np.array(each.spacing_m))
                for each in FIVE_LORRIES
            ],
            use="unlimited-life",
            advice="For damage, a crack or a probability, use en1991-2-flm4.",
        )


@attrs.frozen(kw_only=True)
class Flm3Options:
    second_vehicle: Annotated[bool, About("Axles of 36 kN, at least 40 m away")] = True


class Flm3(wl.TrafficModel):
    name = "en1991-2-flm3"
    title = "EN 1991-2 fatigue load model 3: one vehicle, for the λ method"
    options = Flm3Options
    sources = (FLM3, FLM3_LAYOUT)

    def fleet(self, options: Flm3Options, calculation: wl.Calculation) -> wl.Fleet:
        spacing_m = np.array([1.2, 6.0, 1.2])
        calculation.step(FLM3, "Fatigue load model 3: four axles of", 120, "kN")
        second = "; a second vehicle with axles of 36 kN, 40 m or more away, where it is worst"
        calculation.step(
            FLM3_LAYOUT, "Axles 1.2, 6.0 and 1.2 m apart" + second * options.second_vehicle
        )
        return wl.Fleet(
            [wl.Vehicle(np.full(4, 120.0), spacing_m)],
            use="range",
            advice="Use the check en1993-2-lambda; for a sum of damage, use en1991-2-flm4.",
            follower=wl.Vehicle(np.full(4, 36.0), spacing_m) if options.second_vehicle else None,
            follower_distance_m=40,
        )
