"""Holds the stresses of a crack case against each other, and against likely slips of unit."""

import math
from collections.abc import Iterator

import attrs
import numpy as np

from weldlife.core.notices import Notice, Stricter
from weldlife.crack.bodies import charpy_toughness
from weldlife.crack.case import CrackGrowthCase, Fracture
from weldlife.crack.doubts.law import HIGH_RATIO, number_in
from weldlife.crack.interfaces import GrowthCurve
from weldlife.loading.readings import LoadingFacts
from weldlife.loading.reduce import Reduced
from weldlife.loading.units import MPA_PER_KSI, N_PER_KGF

_RESIDUAL = "residual_stress_mpa"
_ROUNDING_MPA = 1e-6
_LEAST_STRESS_MPA = 1.0
_LEAST_STEEL_YIELD_MPA = 150.0
_STEEL_MODULUS_MPA, _LEAST_IRON_MPA = 210_000.0, 150_000.0
_OWN_CONSTANTS = frozenset({"c", "stages"})
_LEAST_MODULUS_MPA = 4e4
"""Steel has 2.1e4 kgf/mm², or 3e4 ksi; magnesium, 4.5e4 MPa."""


def with_implied_ratio(
    facts: LoadingFacts, case: CrackGrowthCase, *, is_welded: bool
) -> LoadingFacts:
    """The stresses that are stated for fracture tell R at the crack, where ranges do not."""
    if is_welded and (case.fracture is None or case.fracture.residual_stress_mpa is None):
        facts = attrs.evolve(facts, stress_ratio=max(facts.stress_ratio or 0.0, HIGH_RATIO))
    if case.max_stress_mpa is None:
        return facts
    peak_mpa = case.max_stress_mpa
    if (fracture := case.fracture) is not None:
        given_mpa = fracture.residual_stress_mpa
        peak_mpa += fracture.yield_strength_mpa if given_mpa is None else given_mpa
    implied = min(1 - facts.max_range_mpa / peak_mpa, 0.99)
    own = facts.stress_ratio
    return attrs.evolve(facts, stress_ratio=implied if own is None else max(own, implied))


def doubts_of_stresses(
    case: CrackGrowthCase, curve: GrowthCurve, loading: Reduced
) -> Iterator[Notice]:
    if curve.effective_range is not None:
        yield from _of_mean_stress(case, curve, loading)
    yield from _of_stated_ratio(case, loading)
    if case.fracture is not None:
        yield from _of_steel(case, case.fracture)
        yield from _of_charpy(case.fracture)
    if (stress_mpa := case.max_stress_mpa or math.inf) < _LEAST_STRESS_MPA:
        yield Notice(
            "unit-doubt",
            f"max_stress_mpa is {stress_mpa:g}: is it in GPa?",
            field="max_stress_mpa",
            stricter=Stricter(
                f"{1e3 * stress_mpa:g} MPa", values={"max_stress_mpa": 1e3 * stress_mpa}
            ),
        )


def _of_mean_stress(
    case: CrackGrowthCase, curve: GrowthCurve, loading: Reduced
) -> Iterator[Notice]:
    """Growth and fracture must see the same highest stress, dead load and residual included."""
    if (stress_mpa := case.max_stress_mpa) is None:
        return
    in_law_mpa, steel = number_in(case.law, _RESIDUAL) or 0.0, case.fracture
    residual_mpa = 0.0
    if steel is not None:
        given_mpa = steel.residual_stress_mpa
        residual_mpa = steel.yield_strength_mpa if given_mpa is None else given_mpa
    if not residual_mpa:  # fracture takes no credit for compression, so it cannot confirm one
        in_law_mpa = max(in_law_mpa, 0.0)
    peak_mpa = loading.peak_mpa if loading.peak_mpa > -math.inf else stress_mpa
    missing_mpa = max(stress_mpa, peak_mpa) + residual_mpa - peak_mpa - in_law_mpa
    if missing_mpa > _ROUNDING_MPA:
        if stricter := _raised_by(missing_mpa, case, curve, loading):
            yield Notice(
                "stress-ratio-contradicted",
                f"max_stress_mpa and the residual stress of fracture lie {missing_mpa:.4g} MPa "
                "above the highest stress that the law sees. Add the dead load to the loading, "
                "and give the law the same residual stress: it takes each cycle's R from those.",
                field=f"law.options.{_RESIDUAL}" if residual_mpa > in_law_mpa else "loading",
                stricter=stricter,
            )
    elif missing_mpa < -_ROUNDING_MPA:
        field, other_mpa = "max_stress_mpa", peak_mpa + in_law_mpa
        if steel is not None:
            field, other_mpa = f"fracture.{_RESIDUAL}", in_law_mpa
        yield Notice(
            "max-stress-contradicted",
            f"The law has a residual stress of {in_law_mpa:g} MPa, but the check of fracture "
            f"lacks {-missing_mpa:.4g} MPa of it.",
            field=field,
            stricter=Stricter(f"{field} = {other_mpa:.4g}", values={field: other_mpa}),
        )


def _of_stated_ratio(case: CrackGrowthCase, loading: Reduced) -> Iterator[Notice]:
    """With no residual stress in either, the law's R and the largest range give the peak."""
    ratio, steel = number_in(case.law, "stress_ratio") or 0.0, case.fracture
    has_none = not number_in(case.law, _RESIDUAL) and not (steel and steel.residual_stress_mpa != 0)
    if has_none and case.max_stress_mpa is not None and 0 < ratio < 1:
        peak_mpa = min(loading.meanless_range_mpa / (1 - ratio), 1e6)
        if peak_mpa > case.max_stress_mpa + _ROUNDING_MPA:
            yield Notice(
                "max-stress-contradicted",
                f"At the law's R of {ratio:g}, the largest range reaches {peak_mpa:.4g} MPa.",
                field="max_stress_mpa",
                stricter=Stricter("the peak that R implies", values={"max_stress_mpa": peak_mpa}),
            )


def _of_charpy(steel: Fracture) -> Iterator[Notice]:
    """The formula is one for cleavage. The cap is recalled from BS 7910, and so only a reading."""
    if not (steel.charpy_energy_j and steel.thickness_mm):
        return
    cap = 0.54 * steel.charpy_energy_j + 55
    if charpy_toughness(steel.charpy_energy_j, steel.thickness_mm) > cap:
        unset = {"fracture.charpy_energy_j": None, "fracture.thickness_mm": None}
        yield Notice(
            "extrapolated",
            "So high a Charpy energy may lie on the upper shelf, where its formula overstates the "
            "toughness. Give toughness_mpa_sqrt_m.",
            field="fracture.charpy_energy_j",
            stricter=Stricter(f"{cap:.3g} MPa√m", values={"toughness_mpa_sqrt_m": cap, **unset}),
        )


def _raised_by(
    missing_mpa: float, case: CrackGrowthCase, curve: GrowthCurve, loading: Reduced
) -> Stricter | None:
    """Return None if the law does not mind. One with no residual stress gets a typical cycle."""
    assert curve.effective_range is not None
    lows_mpa = [part.extremes_mpa[0] for part in loading.parts if part.extremes_mpa]
    low_mpa, high_mpa = (min(lows_mpa), loading.peak_mpa) if lows_mpa else (0.0, 100.0)
    means_mpa = (low_mpa + high_mpa) / 2 + np.array([0, missing_mpa])
    typical_mpa = np.full(2, (high_mpa - low_mpa) / 2)
    given, raised = curve.effective_range(typical_mpa, means_mpa).tolist()
    if raised <= given:
        return None
    if (own_mpa := number_in(case.law, _RESIDUAL)) is not None:
        values = {f"law.options.{_RESIDUAL}": own_mpa + missing_mpa}
        return Stricter(f"every cycle raised by {missing_mpa:.4g} MPa", values=values)
    reading = f"a typical cycle raised by {missing_mpa:.4g} MPa"
    return Stricter(reading, range_factor=raised / given if given else 1.0)


def _of_steel(case: CrackGrowthCase, steel: Fracture) -> Iterator[Notice]:
    yield_mpa, modulus_mpa = steel.yield_strength_mpa, steel.modulus_mpa
    if yield_mpa < _LEAST_STEEL_YIELD_MPA and (modulus_mpa or 0) < _LEAST_MODULUS_MPA:
        unit, factor = ("kgf/mm²", N_PER_KGF) if yield_mpa < 80 else ("ksi", MPA_PER_KSI)
        names = ("yield_strength_mpa", "tensile_strength_mpa", "modulus_mpa", _RESIDUAL)
        values = {f"fracture.{n}": factor * own for n in names if (own := getattr(steel, n))}
        values["max_stress_mpa"] = factor * (case.max_stress_mpa or 0.0)
        yield Notice(
            "unit-doubt",
            f"A yield strength of {yield_mpa:g} MPa is below any steel's: are the stresses in ksi "
            "or kgf/mm²? For another metal, give modulus_mpa.",
            field="fracture.yield_strength_mpa",
            stricter=Stricter(f"all stresses in {unit}", range_factor=factor, values=values),
        )
    elif modulus_mpa is not None and modulus_mpa < _LEAST_MODULUS_MPA:
        yield Notice(
            "unit-doubt",
            f"modulus_mpa is {modulus_mpa:g}: is it in ksi or kgf/mm²?",
            field="fracture.modulus_mpa",
            stricter=Stricter("the modulus of steel", values={"fracture.modulus_mpa": None}),
        )
    elif (
        modulus_mpa is not None
        and modulus_mpa < _LEAST_IRON_MPA
        and _OWN_CONSTANTS.isdisjoint(case.law.options)
    ):
        yield Notice(
            "law-contradicted",
            f"modulus_mpa is {modulus_mpa:g}, but the law's constants are not your own, and so "
            "those of steel. Give the metal's own, by the law paris.",
            field="law",
            stricter=Stricter(
                "the growth going by ΔK/E", range_factor=_STEEL_MODULUS_MPA / modulus_mpa
            ),
        )
    if 0 < (residual_mpa := steel.residual_stress_mpa or 0.0) <= _LEAST_STRESS_MPA:
        field, other_mpa = f"fracture.{_RESIDUAL}", min(1e3 * residual_mpa, yield_mpa)
        yield Notice(
            "unit-doubt",
            f"{field} is {residual_mpa:g}: is it in GPa, or a share of the yield strength?",
            field=field,
            stricter=Stricter(f"{other_mpa:g} MPa", values={field: other_mpa}),
        )
