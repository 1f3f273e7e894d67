"""Doubts the sizes of defects, and the options that models share by name, a plugin's too."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.notices import Notice, Stricter
from weldlife.core.readings import doubts_of_metres
from weldlife.defect.case import DefectCase, DefectSite
from weldlife.defect.extremes import Extremes
from weldlife.defect.interfaces import DefectLimit
from weldlife.loading.units import N_PER_KGF

_LEAST_LIKELY_UM = 10.0
_MPA_PER_HARDNESS, _LEAST_MPA_PER_HARDNESS, _MOST_MPA_PER_HARDNESS = 3.2, 1.5, 4.5
"""The tensile strength to each HV or HB: that of steel, and the bounds of all but grey iron."""
_HARDEST_GREY_IRON, _HARDEST_STEEL = 300.0, 1000.0
_HIGHEST_PULSATING_THRESHOLD = 15.0
"""In MPa√m at R = 0, a fifth above that of ductile iron. It falls as √(1 - R)."""
_N_MM = math.sqrt(1e-3)


def doubts_of_defects(
    given: DefectCase | DefectSite,
    size_um: float,
    predict_um: Callable[[Extremes], float],
    limit_mpa: Callable[[float], float],
) -> Iterator[Notice]:
    """All of the sizes may be in mm, or a few that stand far below the others."""
    sizes_um = given.extremes.sqrt_area_um if given.extremes else np.array([size_um])
    least_um, median_um = float(sizes_um.min()), float(np.median(sizes_um))
    if least_um >= _LEAST_LIKELY_UM:
        return
    if median_um < _LEAST_LIKELY_UM or sizes_um.max() < 2 * _LEAST_LIKELY_UM:
        reading, other_um = "the defect's size in mm", 1e3 * size_um
    elif given.extremes and least_um < median_um / 20:
        mended_um = np.where(sizes_um < _LEAST_LIKELY_UM, 1e3 * sizes_um, sizes_um)
        reading = "the smallest sizes in mm"
        try:
            other_um = predict_um(attrs.evolve(given.extremes, sqrt_area_um=mended_um))
        except InputError:
            other_um = float(mended_um.max())
    else:
        return
    yield Notice(
        "unit-doubt",
        f"A defect of {least_um:.4g} µm is smaller than a grain: is its size in mm? If not, set "
        "the option confirmed.",
        field="extremes.sqrt_area_um" if given.extremes else "sqrt_area_um",
        stricter=_by_factor(reading, limit_mpa(size_um) / limit_mpa(other_um)),
    )


def doubts_of_site(site: DefectSite) -> Iterator[Notice]:
    if (factor := site.stress_concentration_factor or 1.0) < 1 and site.notch_factor is None:
        yield Notice(
            "unit-doubt",
            f"stress_concentration_factor is {factor:g}, which raises the limit: is it the "
            "notch_factor?",
            field="stress_concentration_factor",
            stricter=_by_factor(f"a notch factor of {factor:g}", factor**-2),
        )
    elif factor > 1 and site.notch_factor == 1:
        yield Notice(
            "notch-ignored",
            f"A notch_factor of 1 leaves no effect of the site's Kt of {factor:g}. Leave one of "
            "the two out.",
            field="notch_factor",
            stricter=_by_factor("a notch factor of 1/Kt", factor),
        )


def doubts_of_material(options: Any, size_um: float, limit: DefectLimit) -> Iterator[Notice]:
    """`limit` is the model's own, with no site's notch factor."""
    given = attrs.asdict(options, recurse=False)
    numbers = {name: each for name, each in given.items() if isinstance(each, float | int)}
    yield from doubts_of_metres(numbers, 0.1, "options")
    yield from _of_hardness(numbers)
    yield from _of_residual_stress(numbers)
    ratio = numbers.get("threshold_stress_ratio", -1.0)
    thresholds = [("threshold_mpa_sqrt_m", numbers.get("threshold_mpa_sqrt_m", 0.0), ratio)]
    thresholds += [
        ("threshold_points", point.threshold_mpa_sqrt_m, point.stress_ratio)
        for point in given.get("threshold_points") or ()
        if hasattr(point, "threshold_mpa_sqrt_m") and hasattr(point, "stress_ratio")
    ]
    local_mpa = limit.range_mpa / numbers.get("notch_factor", 1.0)
    k_at_limit = limit.geometry_factor * local_mpa * math.sqrt(math.pi * size_um * 1e-6)
    for name, threshold, ratio in thresholds:
        if threshold > (most := _HIGHEST_PULSATING_THRESHOLD * math.sqrt(max(1 - ratio, 0.1))):
            is_n_mm = threshold > 3 * most
            unit, factor = ("N/mm^1.5", _N_MM) if is_n_mm else ("kgf/mm^1.5", N_PER_KGF * _N_MM)
            stricter = _by_factor(f"the threshold in {unit}", k_at_limit / (threshold * factor))
            if name == "threshold_points":
                scaled = [
                    attrs.asdict(point)
                    | {"threshold_mpa_sqrt_m": point.threshold_mpa_sqrt_m * factor}
                    for point in given[name]
                ]
                stricter = Stricter(stricter.reading, values={f"options.{name}": scaled})
            yield Notice(
                "unit-doubt",
                f"A threshold of {threshold:g} MPa√m is beyond any iron's or steel's at "
                f"R = {ratio:g}. If it is in {unit}, give {threshold * factor:.3g}.",
                field=f"options.{name}",
                stricter=stricter,
            )
            return


def _of_hardness(numbers: dict[str, float]) -> Iterator[Notice]:
    name = "hardness_hv" if "hardness_hv" in numbers else "hardness_hb"
    if (hardness := numbers.get(name)) is None:
        return
    said, strength_mpa = f"{hardness:g} {name[-2:].upper()}", numbers.get("tensile_strength_mpa")
    message = f"A hardness of {said} does not fit a tensile strength of {strength_mpa or 0:g} MPa."
    if strength_mpa and hardness > max(_HARDEST_GREY_IRON, strength_mpa / _LEAST_MPA_PER_HARDNESS):
        usual = max(strength_mpa / _MPA_PER_HARDNESS, 80)
        yield _other_value(message, name, usual, f"a hardness of {usual:.3g}")
    elif hardness > _HARDEST_STEEL:
        message, usual = f"{said} is beyond any steel's: is it in MPa?", hardness / N_PER_KGF
        yield _other_value(message, name, usual, f"a hardness of {usual:.3g}")
    elif strength_mpa and strength_mpa > _MOST_MPA_PER_HARDNESS * hardness:
        usual = _MPA_PER_HARDNESS * hardness
        yield _other_value(message, "tensile_strength_mpa", usual, f"a strength of {usual:.4g} MPa")


def _of_residual_stress(numbers: dict[str, float]) -> Iterator[Notice]:
    name = "residual_stress_mpa"
    residual_mpa, strength_mpa = numbers.get(name, 0.0), numbers.get("tensile_strength_mpa")
    said = f"{name} is {residual_mpa:g}"
    if 0 < residual_mpa <= 1:
        other_mpa = min(1e3 * residual_mpa, strength_mpa or math.inf)
        message = f"{said}: is it in GPa, or a share of the strength?"
        yield _other_value(message, name, other_mpa, f"{other_mpa:g} MPa")
    elif strength_mpa and -residual_mpa > strength_mpa:
        message = f"{said}, which is beyond the tensile strength: is it a strain?"
        yield _other_value(message, name, 0.0, "no residual stress")


def _other_value(message: str, name: str, value: float, reading: str) -> Notice:
    field = f"options.{name}"
    stricter = Stricter(reading, values={field: value})
    return Notice("unit-doubt", message, field=field, stricter=stricter)


def _by_factor(reading: str, factor: float) -> Stricter:
    """A factor of exactly 1 would leave the reading's outcome unknown."""
    return Stricter(reading, range_factor=max(factor, 1 + 1e-12))
