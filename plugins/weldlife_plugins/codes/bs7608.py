"""BS 7608:1993: design curves, two standard deviations below the mean."""

from typing import Annotated, NamedTuple

import attrs

import weldlife as wl
from weldlife_plugins.codes import factors

WELDLIFE_API = 1

CURVES = wl.Source("BS 7608", "1993", "design S-N curves", "secondary")
THICKNESS = wl.Source("BS 7608", "1993", "thickness", "secondary")
FACTOR = wl.Source("The user's partial factor", status="user")


class Row(NamedTuple):
    m: float
    c: float


CLASSES = {
    "B": Row(4, 1.01e15),
    "C": Row(3.5, 4.23e13),
    "D": Row(3, 1.52e12),
    "E": Row(3, 1.04e12),
    "F": Row(3, 6.3e11),
    "F2": Row(3, 4.3e11),
    "G": Row(3, 2.5e11),
    "W": Row(3, 1.6e11),
}


def thickness_factor(thickness_mm: float) -> float:
    """Reduce the strength of plates over 16 mm."""
    return float(min(1.0, (16 / thickness_mm) ** 0.25))


@attrs.frozen(kw_only=True)
class Options:
    gamma_m: Annotated[float | None, wl.About("Divides the curve", at_least=1, at_most=3)] = None


class Bs7608(wl.DesignCode):
    name = "bs7608"
    title = "BS 7608 Fatigue design and assessment of steel structures"
    editions = ("1993",)
    options = Options
    sources = (CURVES, THICKNESS)
    example_options = ({}, {"gamma_m": 1.25})
    gives_way = True  # to the example package, which offered this name first

    def categories(self, edition: str) -> list[str]:
        return list(CLASSES)

    def toe_rule(self, detail: wl.Detail) -> wl.ToeRule:
        return wl.ToeRule(hot_spot_category="D")

    def resistance(
        self, detail: wl.Detail, options: Options, calculation: wl.Calculation
    ) -> wl.Resistance:
        m, c = CLASSES[detail.category]
        knee_mpa = (c / 1e7) ** (1 / m)
        calculation.step(
            CURVES,
            f"Class {detail.category}: range at 1e7 cycles, past which the slope is m + 2",
            knee_mpa,
            "MPa",
            formula="(C/N)^(1/m)",
            numbers=f"({c:g}/1e7)^(1/{m:g})",
        )
        thickness_mm = detail.thickness_mm or 16.0
        factor = thickness_factor(thickness_mm)
        calculation.step(
            THICKNESS,
            "Thickness factor",
            factor,
            formula="min(1, (16/t)^0.25)",
            numbers=f"min(1, (16/{thickness_mm:g})^0.25)",
            is_default=detail.thickness_mm is None,
        )
        factor /= factors.partial_factor("gamma_m", options.gamma_m, 1.0, FACTOR, calculation)
        basic = wl.SNCurve(knee_mpa, 1e7, m, fatigue_limit_mpa=knee_mpa).scaled(factor)
        calculation.step(
            CURVES,
            "Design constant Cd, with the factors",
            c * factor**m,
            f"MPa^{m:g}",
            formula="C (thickness factor / γM)^m",
            numbers=f"{c:g} × {factor:.5g}^{m:g}",
        )
        curve = attrs.evolve(
            basic, fatigue_limit_mpa=None, knees=[wl.Knee(cycles=1e7, slope=m + 2)]
        )
        return wl.Resistance(
            category=detail.category,
            source=CURVES,
            curve=curve,
            basic_curve=basic,
            constant_symbols=["Cd"],
        )


@wl.hookimpl
def weldlife_design_codes() -> list[wl.DesignCode]:
    return [Bs7608()]
