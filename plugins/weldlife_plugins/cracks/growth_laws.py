"""Crack-growth laws. C is in m/cycle, for ΔK in MPa√m."""

import itertools
import math
from collections.abc import Sequence
from typing import Annotated, TypeAlias

import attrs
import numpy as np

import weldlife as wl
from weldlife_plugins.cracks.bs7910_law import TwoStage
from weldlife_plugins.cracks.geometries.options import Confirmed

WELDLIFE_API = 1

_MORI = wl.Source("Mori, IABSE Reports 76", "1997", "Eq. 4", "paper")
_CHENG = wl.Source("Cheng and Yamada, fatigue life of cruciform joints", "", "Section 2", "paper")
_JSSC = wl.Source("JSSC Fatigue Design Recommendations", "1995", "crack growth", "unchecked")
_IIW = wl.Source("IIW Recommendations", "2008", "crack growth", "secondary")
_STAGES = wl.Source("The Paris law in stages", "", "", "derived")
_WALKER = wl.Source("Walker's equation", "1970", "", "secondary")

Coefficient: TypeAlias = Annotated[
    float, wl.About("C in m/cycle, for ΔK in MPa√m", at_least=1e-60, at_most=1)
]
Exponent: TypeAlias = Annotated[float, wl.About("The exponent of ΔK", at_least=1, at_most=20)]
Threshold: TypeAlias = Annotated[
    float | None, wl.About("No growth at or below this ΔK; 0 if unset", at_least=0, at_most=1e4)
]

_TYPICAL_K = 20.0
_STEEL_RATES_M_PER_CYCLE = (3e-8, 1e-6)
"""At that ΔK the presets give 4e-8 to 1.3e-7; the unit systems differ by 30 times or more."""
_OTHER_UNITS = {
    # The unit of da/dN in m, and that of ΔK in MPa√m.
    "mm/cycle with N/mm^1.5": (1e-3, math.sqrt(1e-3)),
    "mm/cycle with MPa√m": (1e-3, 1.0),
    "m/cycle with N/mm^1.5": (1.0, math.sqrt(1e-3)),
    "in/cycle with ksi√in": (0.0254, 6.894757 * math.sqrt(0.0254)),
}


def _guard_unit(
    c: float, m: float, calculation: wl.Calculation, stages: Sequence["Line"] = ()
) -> None:
    low, high = _STEEL_RATES_M_PER_CYCLE
    rate = c * _TYPICAL_K**m
    if low <= rate <= high:
        return
    factors = {name: length / k**m for name, (length, k) in _OTHER_UNITS.items()}
    hints = [
        f" If it is in {name}, give {c * factor:.4g}."
        for name, factor in factors.items()
        if low <= rate * factor <= high
    ]
    stricter = None  # a rate that is too high errs on the safe side
    if units := [
        name for name, factor in factors.items() if rate < low and 1 < factor <= 10 * high / rate
    ]:
        unit = max(units, key=factors.__getitem__)
        length, k = _OTHER_UNITS[unit]
        converted = [
            {"c": line.c * length / k**line.m, "m": line.m} for line in stages or [Line(c=c, m=m)]
        ]
        stricter = wl.Stricter(
            f"C in {unit}", values={"stages": converted} if stages else converted[0]
        )
    elif rate < low:
        stricter = wl.Stricter("the slowest rate of steel", cycle_factor=min(low / rate, 1e30))
    calculation.notice(
        "unit-doubt",
        f"Check the unit of C, which must be m/cycle with ΔK in MPa√m: {c:g} gives {rate:.2g} "
        f"m/cycle at {_TYPICAL_K:g} MPa√m, where steels show {low:g} to {high:g}." + "".join(hints),
        field="stages" if stages else "c",
        stricter=stricter,
    )


def _threshold(given: float | None, source: wl.Source, calculation: wl.Calculation) -> float:
    threshold = given or 0.0
    calculation.step(source, "Threshold ΔKth", threshold, "MPa√m", is_default=given is None)
    return threshold


@attrs.frozen(kw_only=True)
class ParisOptions:
    c: Coefficient
    m: Exponent
    threshold_mpa_sqrt_m: Threshold = None
    confirmed: Confirmed = False


def _paris(options: ParisOptions, source: wl.Source, calculation: wl.Calculation) -> wl.GrowthCurve:
    c, m = options.c, options.m
    if not options.confirmed:
        _guard_unit(c, m, calculation)
    calculation.step(
        source, "Growth above the threshold", formula="da/dN = C ΔK^m", numbers=f"{c:g} ΔK^{m:g}"
    )
    threshold = _threshold(options.threshold_mpa_sqrt_m, source, calculation)
    return wl.GrowthCurve([wl.GrowthStage(c, m, threshold)])


def _klesnil_lukas(
    options: ParisOptions, source: wl.Source, calculation: wl.Calculation
) -> wl.GrowthCurve:
    c, m = options.c, options.m
    if not options.confirmed:
        _guard_unit(c, m, calculation)
    threshold = _threshold(options.threshold_mpa_sqrt_m, source, calculation)
    calculation.step(
        source,
        "Growth above the threshold",
        formula="da/dN = C (ΔK^m - ΔKth^m)",
        numbers=f"{c:g} (ΔK^{m:g} - {threshold:g}^{m:g})",
    )
    return wl.GrowthCurve([wl.GrowthStage(c, m, threshold, offset_m_per_cycle=c * threshold**m)])


class Paris(wl.GrowthLaw):
    name = "paris"
    title = "Paris: C ΔK^m above the threshold"
    sources = (_MORI,)
    options = ParisOptions
    example_options = ({"c": 5.4e-12, "m": 3, "threshold_mpa_sqrt_m": 2}, {"c": 1.65e-11, "m": 3})

    def curve(self, options: ParisOptions, calculation: wl.Calculation) -> wl.GrowthCurve:
        return _paris(options, _MORI, calculation)


class KlesnilLukas(wl.GrowthLaw):
    name = "klesnil-lukas"
    title = "Klesnil and Lukáš: C (ΔK^m - ΔKth^m)"
    sources = (_CHENG,)
    options = ParisOptions
    example_options = ({"c": 1.5e-11, "m": 2.75, "threshold_mpa_sqrt_m": 2.9},)

    def curve(self, options: ParisOptions, calculation: wl.Calculation) -> wl.GrowthCurve:
        return _klesnil_lukas(options, _CHENG, calculation)


@attrs.frozen(kw_only=True)
class Line:
    c: Coefficient
    m: Exponent


@attrs.frozen(kw_only=True)
class MultiStageOptions:
    stages: Annotated[
        Sequence[Line],
        wl.About("2 to 8 Paris lines by rising ΔK; each holds until the next cuts it"),
    ]
    threshold_mpa_sqrt_m: Threshold = None
    confirmed: Confirmed = False


class MultiStage(wl.GrowthLaw):
    name = "multi-stage"
    title = "Paris lines in stages, joined where they cross"
    sources = (_STAGES,)
    options = MultiStageOptions
    example_options = (
        {
            "stages": [{"c": 1e-12, "m": 5}, {"c": 2e-11, "m": 2.9}],
            "threshold_mpa_sqrt_m": 2,
        },
    )

    def curve(self, options: MultiStageOptions, calculation: wl.Calculation) -> wl.GrowthCurve:
        lines = options.stages
        if not 2 <= len(lines) <= 8:
            raise wl.InputError("stages", f"got {len(lines)}; give 2 to 8, or use paris for one")
        flattest = min(lines, key=lambda line: line.m)
        if not options.confirmed:
            _guard_unit(flattest.c, flattest.m, calculation, lines)
        starts = [_threshold(options.threshold_mpa_sqrt_m, _STAGES, calculation)]
        for index, (lower, upper) in enumerate(itertools.pairwise(lines), 1):
            starts.append(_crossing(lower, upper, starts[-1], f"stages[{index}]"))
        for line, start in zip(lines, starts, strict=True):
            numbers = f"{line.c:g} ΔK^{line.m:g}"
            calculation.step(
                _STAGES, "Stage above", start, "MPa√m", formula="da/dN = C ΔK^m", numbers=numbers
            )
        if (starts[1] < 1 or starts[-1] > 150) and not options.confirmed:
            calculation.notice(
                "unit-doubt",
                f"Check the unit of each C: the stages cross at {starts[1]:.3g} to "
                f"{starts[-1]:.3g} MPa√m, partly outside the span of fatigue growth.",
                field="stages",
                stricter=wl.Stricter("another unit"),
            )
        pairs = zip(lines, starts, strict=True)
        return wl.GrowthCurve([wl.GrowthStage(line.c, line.m, start) for line, start in pairs])


def _crossing(lower: Line, upper: Line, lower_start: float, field: str) -> float:
    if abs(lower.m - upper.m) < 1e-3:
        raise wl.InputError(f"{field}.m", f"got {upper.m:g}; must differ from the stage before")
    log_k = math.log(upper.c / lower.c) / (lower.m - upper.m)
    k = math.exp(min(log_k, 700))
    if not lower_start < k < 1e4:
        raise wl.InputError(
            field,
            f"crosses the stage before at {k:.4g} MPa√m; must cross between {lower_start:.4g}, "
            "where that one starts, and 1e4. Check the order, and that C is in m/cycle for MPa√m",
        )
    return k


@attrs.frozen(kw_only=True)
class WalkerOptions(ParisOptions):
    gamma: Annotated[
        float, wl.About("1 for no effect of R; 0 for Kmax alone", at_least=0, at_most=1)
    ]
    stress_ratio: Annotated[
        float | None,
        wl.About("R of all cycles; if unset, each cycle's own", at_least=-100, at_most=0.99),
    ] = None
    residual_stress_mpa: Annotated[
        float | None,
        wl.About("Added to each cycle's mean, as is any dead load", at_least=-1e4, at_most=1e4),
    ] = None


class Walker(wl.GrowthLaw):
    name = "walker"
    title = "Walker: Paris on ΔK / (1 - R)^(1 - γ), with C and the threshold for R = 0"
    sources = (_WALKER,)
    options = WalkerOptions
    example_options = (
        {"c": 5.4e-12, "m": 3, "threshold_mpa_sqrt_m": 2, "gamma": 0.7, "stress_ratio": 0.5},
    )

    def curve(self, options: WalkerOptions, calculation: wl.Calculation) -> wl.GrowthCurve:
        at_zero = _paris(options, _WALKER, calculation)
        ratio, gamma = options.stress_ratio, options.gamma
        if ratio is None:
            return _cycle_by_cycle(at_zero, options, calculation)
        if options.residual_stress_mpa is not None:
            problem = "is given with stress_ratio, which must already include it; give one"
            raise wl.InputError("residual_stress_mpa", problem)
        _notice_ratio(ratio, calculation)
        factor = (1 - ratio) ** (gamma - 1)
        calculation.step(
            _WALKER,
            "Factor on ΔK, in the rate and against the threshold",
            factor,
            formula="(1 - R)^(γ - 1)",
            numbers=f"(1 - {ratio:g})^({gamma:g} - 1)",
        )
        threshold = at_zero.threshold_mpa_sqrt_m / factor
        return wl.GrowthCurve([wl.GrowthStage(options.c * factor**options.m, options.m, threshold)])


def _notice_ratio(given: float, calculation: wl.Calculation) -> None:
    def own_ratio(loading: wl.LoadingFacts) -> dict[str, float] | None:
        own = loading.stress_ratio
        return None if own is None or own <= given + 1e-9 else {"stress_ratio": min(own, 0.99)}

    calculation.notice(
        "stress-ratio-contradicted",
        f"stress_ratio is {given:g}, but the case has a higher one.",
        field="stress_ratio",
        stricter=wl.Stricter("the case's own ratio", values=own_ratio),
    )


def _cycle_by_cycle(
    at_zero: wl.GrowthCurve, options: WalkerOptions, calculation: wl.Calculation
) -> wl.GrowthCurve:
    gamma, residual_mpa = options.gamma, options.residual_stress_mpa or 0.0
    is_default = options.residual_stress_mpa is None
    calculation.step(_WALKER, "Residual stress", residual_mpa, "MPa", is_default=is_default)
    calculation.step(
        _WALKER,
        "Each range becomes its equivalent at R = 0; the result's ranges, ΔK and curve are such",
        formula="σmax^(1 - γ) Δσ^γ, or 0 if σmax ≤ 0",
        numbers=f"γ = {gamma:g}",
    )
    if is_default:
        calculation.notice(
            "residual-stress-unset",
            "Each cycle's R comes from the loading alone. At a weld, give residual_stress_mpa: "
            "tension there makes compressive cycles grow the crack too.",
            field="residual_stress_mpa",
            stricter=wl.Stricter("residual tension") if gamma < 1 else None,
        )
    elif 0 < residual_mpa <= 1:
        calculation.notice(
            "unit-doubt",
            f"residual_stress_mpa is {residual_mpa:g}: is it in GPa, or a share of the yield "
            "strength?",
            field="residual_stress_mpa",
            stricter=wl.Stricter(
                f"{1e3 * residual_mpa:g} MPa", values={"residual_stress_mpa": 1e3 * residual_mpa}
            ),
        )
    elif residual_mpa < 0:
        calculation.notice(
            "compressive-credit",
            "The law takes credit for a compressive residual stress, which must last throughout "
            "the life, and to the crack's whole depth.",
            field="residual_stress_mpa",
        )

    def effective_range(range_mpa: wl.Array, mean_mpa: wl.Array) -> wl.Array:
        peak_mpa = np.maximum(mean_mpa + residual_mpa + range_mpa / 2, 0.0)
        is_open = (peak_mpa > 0) & (range_mpa > 0)
        return np.where(is_open, peak_mpa ** (1 - gamma) * range_mpa**gamma, 0.0)

    return attrs.evolve(at_zero, effective_range=effective_range)


class Preset(wl.GrowthLaw):
    """A law with published constants, for steel in air."""

    def __init__(
        self, name: str, label: str, source: wl.Source, constants: ParisOptions, is_paris: bool
    ) -> None:
        self.name = name
        self.title = (
            f"{label}: {'paris' if is_paris else 'klesnil-lukas'} with C = {constants.c:g}, "
            f"m = {constants.m:g}, ΔKth = {constants.threshold_mpa_sqrt_m:g}"
        )
        self.sources = (source,)
        self._constants = constants
        self._law = _paris if is_paris else _klesnil_lukas

    def curve(self, options: object, calculation: wl.Calculation) -> wl.GrowthCurve:
        return self._law(self._constants, self.sources[0], calculation)


_PRESETS = (
    # Name, label, source, C, m, ΔKth, and whether the law is Paris or Klesnil-Lukáš.
    ("jssc-mean", "JSSC mean curve", _JSSC, 1.5e-11, 2.75, 2.9, False),
    ("jssc-conservative", "JSSC conservative curve", _JSSC, 2.7e-11, 2.75, 2.0, False),
    ("iiw", "IIW design curve", _IIW, 1.65e-11, 3.0, 2.0, True),
    ("mori", "Mori's curve for welded steel", _MORI, 5.4e-12, 3.0, 2.0, True),
)


@wl.hookimpl
def weldlife_growth_laws() -> list[wl.GrowthLaw]:
    presets = [
        Preset(name, label, source, ParisOptions(c=c, m=m, threshold_mpa_sqrt_m=k), is_paris)
        for name, label, source, c, m, k, is_paris in _PRESETS
    ]
    return [Paris(), KlesnilLukas(), MultiStage(), Walker(), TwoStage(), *presets]
