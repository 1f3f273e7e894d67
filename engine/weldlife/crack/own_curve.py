"""The cracked joint's own S-N curve, and the exponent with which its threshold falls."""

import math
from typing import NamedTuple

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.notices import Stricter
from weldlife.core.results import Source
from weldlife.crack.bodies import METHOD
from weldlife.crack.integration.course import follow
from weldlife.crack.integration.rate import MeanRate
from weldlife.crack.interfaces import GrowthCurve, GrowthStage
from weldlife.crack.problem import Problem
from weldlife.damage.curve import SNCurve
from weldlife.damage.result import FallingLimit
from weldlife.loading.ranges import DiscreteRanges

_MORI = Source("Mori, IABSE Reports 76", "1997", "Eq. 7", "paper")
_DAMAGES = (np.arange(200) + 0.5) / 200
_LOG_EXPONENTS = np.linspace(math.log(0.05), math.log(100), 40)
"""The span that the rule `mori` accepts."""
_FALLS = 1 - _DAMAGES ** np.exp(_LOG_EXPONENTS)[:, None]
_UNLOADED_K = 1e-12
_POOR_FIT = 0.2
_LARGEST_OF_MORI = 2.06


class OwnCurve(NamedTuple):
    fatigue_limit_mpa: float
    strength_2e6_mpa: float | None = None
    threshold_exponent: float | None = None
    curve: SNCurve | None = None
    falling_limit: FallingLimit | None = None


def joint_curve(problem: Problem) -> OwnCurve:
    """With a root crack too, take the lower strength and the lower limit of the two."""
    own = _own_curve(problem)
    if problem.root is None:
        return own
    aside = problem.calculation.aside()
    root = _own_curve(attrs.evolve(problem.root, calculation=aside))
    problem.calculation.merge(aside, "Root", decides=False)
    limit_mpa = min(own.fatigue_limit_mpa, root.fatigue_limit_mpa)
    weaker = min(own, root, key=lambda each: each.strength_2e6_mpa or 0.0)
    falling, share = weaker.falling_limit, limit_mpa / (weaker.fatigue_limit_mpa or 1.0)
    return weaker._replace(
        fatigue_limit_mpa=limit_mpa,
        curve=weaker.curve and attrs.evolve(weaker.curve, fatigue_limit_mpa=limit_mpa or None),
        falling_limit=falling and FallingLimit(falling.damage, falling.limit_mpa * share),
    )


def _initial_k(problem: Problem) -> float:
    deep, surface = problem.body.k(problem.depth_mm, problem.half_length_mm)
    return deep if problem.body.holds_shape else max(deep, surface)


def rate_without_threshold(problem: Problem) -> MeanRate:
    """On one line the course is the same under any range. This one gives ΔK = 1 at the start."""
    ranges = DiscreteRanges(np.array([1 / max(_initial_k(problem), _UNLOADED_K)]), np.ones(1))
    return MeanRate(GrowthCurve([GrowthStage(1.0, problem.slope)]), ranges)


def _own_curve(problem: Problem) -> OwnCurve:
    """Grow the crack once more, on the law's Paris line with no threshold."""
    calculation, threshold = problem.calculation, problem.curve.threshold_mpa_sqrt_m
    k = _initial_k(problem)
    if k < _UNLOADED_K:
        calculation.notice(
            "unloaded-crack",
            "Y is zero at the initial crack, which no load can therefore grow.",
            field="geometry",
            stricter=Stricter("a slightly larger crack"),
        )
        return OwnCurve(math.inf)
    limit_mpa = threshold / k
    calculation.step(
        METHOD,
        "Fatigue limit: no point of the initial crack grows",
        limit_mpa,
        "MPa",
        formula="ΔKth / (Y √(π a0))",
        numbers=f"{threshold:g} / {k:.6g}",
    )
    line = problem.paris_line
    size_mm = problem.depth_mm, problem.half_length_mm
    free = follow(problem.body, rate_without_threshold(problem), *size_mm, calculation.checkpoint)
    if not 0 < free.life_cycles < math.inf:
        return OwnCurve(limit_mpa)
    if problem.course.end_reason == "arrest":  # else the life's own warning covers it
        problem.warn_of_extrapolation(free, "the life on the joint's own curve")
    strength_mpa = (free.life_cycles / line.c / 2e6) ** (1 / line.m) / k
    calculation.step(
        METHOD,
        "Strength at 2e6 cycles, the threshold aside",
        strength_mpa,
        "MPa",
        formula="(∫ da / (C (Y √(πa))^m) / 2e6)^(1/m)",
        numbers=f"C = {line.c:.6g}, m = {line.m:.6g}",
    )
    if len(problem.curve.stages) > 1:
        calculation.notice(
            "own-curve",
            f"The joint's own curve and strength follow the law's flattest stage alone "
            f"(m = {line.m:.4g}). The life follows all the stages.",
            severity="note",
        )
    try:
        curve = SNCurve(strength_mpa, 2e6, line.m, limit_mpa or None)
    except InputError as error:
        calculation.notice("own-curve", f"The joint has no usable S-N curve of its own ({error}).")
        curve = None
    cycles, _, _, k_deep, _ = free.rows()
    damage, shares = np.linspace(0, 1, 51), (cycles / cycles[-1], k_deep[0] / k_deep)
    falling = FallingLimit(damage, limit_mpa * np.interp(damage, *shares)) if limit_mpa else None
    exponent = _exponent(problem, np.interp(_DAMAGES, *shares))
    return OwnCurve(limit_mpa, strength_mpa, exponent, curve, falling)


def _exponent(problem: Problem, thresholds: Array) -> float:
    exponent, misfit = fit_exponent(thresholds)
    problem.calculation.step(
        _MORI,
        "Exponent c, by least squares at the deepest point",
        exponent,
        formula="Δσw / Δσw0 = 1 - D^c",
        numbers=f"root-mean-square misfit {misfit:.3f}",
    )
    is_poor = misfit > _POOR_FIT or exponent > _LARGEST_OF_MORI
    if is_poor and problem.curve.threshold_mpa_sqrt_m:
        problem.calculation.notice(
            "own-curve",
            f"This crack's threshold does not fall as in Mori's joints (c = {exponent:.3g}, "
            f"misfit {misfit:.2f}): on its own curve, rule mori may be several times off. "
            "The crack's life does not use c.",
        )
    return exponent


def fit_exponent(thresholds: Array) -> tuple[float, float]:
    """Fit 1 - D^c to thresholds at even steps of D; return c and the root-mean-square misfit."""
    best = int(((_FALLS - thresholds) ** 2).sum(axis=1).argmin())
    low, high = _LOG_EXPONENTS[np.clip([best - 1, best + 1], 0, _LOG_EXPONENTS.size - 1)]
    for _ in range(3):
        trials = np.linspace(low, high, 17)
        misfits = ((1 - _DAMAGES ** np.exp(trials)[:, None] - thresholds) ** 2).mean(axis=1)
        best = int(misfits.argmin())
        low, high = trials[max(best - 1, 0)], trials[min(best + 1, 16)]
    return min(max(math.exp(trials[best]), 0.05), 100.0), math.sqrt(misfits[best])
