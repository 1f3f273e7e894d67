"""Holds the fields of a crack case against each other, and against likely slips of unit."""

import math

import attrs
import numpy as np

from weldlife.core.calculation import Calculation
from weldlife.core.notices import Stricter
from weldlife.core.readings import doubts_of_metres
from weldlife.core.worksheet import Worksheet
from weldlife.crack.case import CrackGrowthCase
from weldlife.crack.interfaces import GrowthCurve
from weldlife.loading.readings import LoadingFacts
from weldlife.loading.reduce import Reduced

_LEAST_LIKELY_MM = 0.02
_LEAST_GEOMETRY_MM = 0.1
_AS_WELDED_RATIO = 0.5


def with_implied_ratio(
    facts: LoadingFacts, case: CrackGrowthCase, *, is_welded: bool
) -> LoadingFacts:
    """The stresses that are stated for fracture tell R at the crack, where ranges do not."""
    if is_welded and (case.fracture is None or case.fracture.residual_stress_mpa is None):
        facts = attrs.evolve(facts, stress_ratio=max(facts.stress_ratio or 0.0, _AS_WELDED_RATIO))
    if case.max_stress_mpa is None:
        return facts
    peak_mpa = case.max_stress_mpa
    if (fracture := case.fracture) is not None:
        given_mpa = fracture.residual_stress_mpa
        peak_mpa += fracture.yield_strength_mpa if given_mpa is None else given_mpa
    implied = min(1 - facts.max_range_mpa / peak_mpa, 0.99)
    own = facts.stress_ratio
    return attrs.evolve(facts, stress_ratio=implied if own is None else max(own, implied))


def notice_contradictions(
    case: CrackGrowthCase, curve: GrowthCurve, loading: Reduced, calculation: Worksheet
) -> None:
    _notice_metres(case, calculation)
    calculation.take(
        doubts_of_metres(case.geometry.options, _LEAST_GEOMETRY_MM, "geometry.options")
    )
    _notice_charpy_thickness(case, calculation)
    _notice_dead_load(case, curve, loading, calculation)


def _notice_metres(case: CrackGrowthCase, calculation: Calculation) -> None:
    if case.initial_depth_mm >= _LEAST_LIKELY_MM:
        return
    names = ["initial_depth_mm", "initial_half_length_mm"]
    if (case.final_depth_mm or math.inf) <= 1e3 * case.initial_depth_mm:
        names.append("final_depth_mm")
    values = {name: 1e3 * size for name in names if (size := getattr(case, name))}
    calculation.notice(
        "unit-doubt",
        f"initial_depth_mm is {case.initial_depth_mm:g}: is it in metres?",
        field="initial_depth_mm",
        stricter=Stricter(f"a depth of {values['initial_depth_mm']:g} mm", values=values),
    )


def _notice_charpy_thickness(case: CrackGrowthCase, calculation: Calculation) -> None:
    given_mm = case.fracture.thickness_mm if case.fracture else None
    plate_mm = case.geometry.options.get("thickness_mm")
    if given_mm is not None and isinstance(plate_mm, float | int) and given_mm < plate_mm:
        field = "fracture.thickness_mm"
        calculation.notice(
            "thickness-contradicted",
            f"{field} is {given_mm:g}, but the plate has {plate_mm:g} mm. The toughness from the "
            "Charpy energy needs the plate's, not the specimen's.",
            field=field,
            stricter=Stricter("the plate's thickness", values={field: plate_mm}),
        )


def _notice_dead_load(
    case: CrackGrowthCase, curve: GrowthCurve, loading: Reduced, calculation: Calculation
) -> None:
    """A law that follows each cycle's mean needs the dead load in the loading."""
    extremes = [part.extremes_mpa for part in loading.parts if part.extremes_mpa]
    if curve.effective_range is None or case.max_stress_mpa is None or not extremes:
        return
    low_mpa, high_mpa = min(low for low, _ in extremes), loading.peak_mpa
    if (missing_mpa := case.max_stress_mpa - high_mpa) <= 0:
        return
    typical_mpa, means_mpa = (
        np.full(2, (high_mpa - low_mpa) / 2),
        (low_mpa + high_mpa) / 2 + np.array([0, missing_mpa]),
    )
    given, raised = curve.effective_range(typical_mpa, means_mpa).tolist()
    if raised > given:
        calculation.notice(
            "stress-ratio-contradicted",
            f"max_stress_mpa lies {missing_mpa:.4g} MPa above the loading's peak. If that is dead "
            "load, add it to the loading: the law takes each cycle's R from there.",
            field="loading",
            stricter=Stricter(
                "a typical cycle raised by the dead load",
                range_factor=raised / given if given else 1.0,
            ),
        )
