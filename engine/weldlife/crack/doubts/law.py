"""Doubts the curve of any growth law: its units, and its threshold at the case's stress ratio."""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Annotated

import attrs

from weldlife.core.fields import CheckedBy
from weldlife.core.notices import Notice, Stricter
from weldlife.crack.case import Law
from weldlife.crack.interfaces import GrowthCurve, GrowthStage

_N_MM = math.sqrt(1e-3)
"""One N/mm^1.5, in MPa√m."""
_TYPICAL_K = 20.0
_SLOWEST_M_PER_CYCLE, _FASTEST_M_PER_CYCLE = 3e-8, 3e-6
"""At that ΔK: below the mean curves of steel in air, and above the design curves in seawater."""
_HIGH_THRESHOLD = 15.0
_WELDED_THRESHOLD, _HIGHEST_WELDED_THRESHOLD = 2.0, 3.0
_HIGHEST_PULSATING_THRESHOLD = 10.0
HIGH_RATIO = 0.5


@attrs.frozen
class OtherCurve(Stricter):
    """A reading that changes the law's curve, whatever options it was made from."""

    change: Annotated[Callable[[GrowthCurve], GrowthCurve], CheckedBy(lambda function: function)]


def doubts_of_law(
    law: Law, curve: GrowthCurve, stress_ratio: float | None, codes: Sequence[str]
) -> Iterator[Notice]:
    """`codes` are those of the law's own notices, which can name its options better."""
    if law.options.get("confirmed") is True:
        return
    threshold, name = curve.threshold_mpa_sqrt_m, "threshold_mpa_sqrt_m"
    field = f"law.options.{name}" if name in law.options else "law"
    if threshold > _HIGH_THRESHOLD:
        given = number_in(law, name) or threshold
        yield Notice(
            "unit-doubt",
            f"Check the unit of the threshold: {given:g} MPa√m is beyond any steel's. If it is in "
            f"N/mm^1.5, give {given * _N_MM:.3g}, and check that C is not for that unit too.",
            field=field,
            stricter=OtherCurve("the law in N/mm^1.5", _from_n_mm, values={}),
        )
        return
    if _typical_rate(curve) < _SLOWEST_M_PER_CYCLE and "unit-doubt" not in codes:
        yield Notice(
            "unit-doubt",
            f"The law gives {_typical_rate(curve):.2g} m/cycle at {_TYPICAL_K:g} MPa√m, which is "
            "slower than steel. It must be in m/cycle, with ΔK in MPa√m.",
            field="law",
            stricter=OtherCurve("C for ΔK in N/mm^1.5", _from_n_mm, values={}),
        )
    if stress_ratio is None or stress_ratio >= HIGH_RATIO:
        most, usual = _HIGHEST_WELDED_THRESHOLD, _WELDED_THRESHOLD
        cause = "a weld's residual stress or the mean stress may give a high one"
    else:
        most = _HIGHEST_PULSATING_THRESHOLD * (1 - max(stress_ratio, -1))
        usual, cause = most / 2, f"the case has R = {stress_ratio:.2g}"
    if threshold > most:
        lowered = functools.partial(_with_threshold, usual)
        yield Notice(
            "threshold-stress-ratio",
            f"A threshold of {threshold:.3g} MPa√m is one for a lower stress ratio: {cause}.",
            field=field,
            stricter=OtherCurve(f"a threshold of {usual:.3g} MPa√m", lowered, values={}),
        )


def number_in(law: Law, name: str) -> float | None:
    """A plugin's option of the same name may be of another kind."""
    given = law.options.get(name)
    return given if isinstance(given, float | int) else None


def _typical_rate(curve: GrowthCurve) -> float:
    flattest = min(curve.stages, key=lambda stage: stage.m)
    return float(flattest.c * _TYPICAL_K**flattest.m)


def _from_n_mm(curve: GrowthCurve) -> GrowthCurve:
    """Convert C, the threshold or both: whichever does not fit MPa√m."""
    rate, m = _typical_rate(curve), min(stage.m for stage in curve.stages)
    is_high = curve.threshold_mpa_sqrt_m > _HIGH_THRESHOLD
    converted = rate / _N_MM**m
    length_m = 1e-3 if 1e-3 * converted >= max(rate, _SLOWEST_M_PER_CYCLE) else 1.0
    if rate >= _SLOWEST_M_PER_CYCLE and length_m * converted > _FASTEST_M_PER_CYCLE:
        return _with_threshold(curve.threshold_mpa_sqrt_m * (_N_MM if is_high else 1), curve)
    k_unit = _N_MM if is_high else 1.0
    stages = [
        GrowthStage(
            stage.c * length_m / _N_MM**stage.m,
            stage.m,
            stage.above_mpa_sqrt_m * k_unit,
            offset_m_per_cycle=stage.offset_m_per_cycle * length_m * (k_unit / _N_MM) ** stage.m,
        )
        for stage in curve.stages
    ]
    return attrs.evolve(curve, stages=stages)


def _with_threshold(threshold: float, curve: GrowthCurve) -> GrowthCurve:
    first, *others = curve.stages
    if threshold >= first.above_mpa_sqrt_m:
        return curve
    offset = first.offset_m_per_cycle * (threshold / first.above_mpa_sqrt_m) ** first.m
    lowered = attrs.evolve(first, above_mpa_sqrt_m=threshold, offset_m_per_cycle=offset)
    return attrs.evolve(curve, stages=[lowered, *others])
