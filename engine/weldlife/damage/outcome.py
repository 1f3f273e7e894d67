"""Turns a judgement into the fields of a result."""

import math

import numpy as np

from weldlife.core.calculation import Calculation
from weldlife.core.results import verdict_of
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import MINER, Judgement
from weldlife.damage.explain import bands_of
from weldlife.damage.laws.law import SNLaw
from weldlife.damage.result import Alternative, DamageResult, FallingLimit
from weldlife.damage.threshold import FallingThreshold

_UNDILUTED = "Equivalent range at 2e6 cycles, for the same damage"


def result_of(
    judgement: Judgement, repeats: float, years: float | None, calculation: Worksheet
) -> DamageResult:
    ranges, criterion, limit = judgement.ranges, judgement.criterion, judgement.limit.value
    life_years = life_years_of(judgement, years)
    if judgement.damage and not calculation.is_brief:
        _explain_permissible_life(judgement, life_years, calculation)
    slope = criterion.basic_curve.slope
    if criterion.lacks_a_slope:
        calculation.step(MINER, "Slope m of the law's chord from 1e5 to 2e6 cycles", slope)
    equivalent_mpa = ranges.equivalent_range_mpa(slope)
    calculation.step(
        MINER,
        "Equivalent range over all cycles, harmless ones too",
        equivalent_mpa,
        "MPa",
        formula="(Σ n Δσ^m / Σ n)^(1/m)",
        numbers=f"({ranges.moment(slope):.6g} / {ranges.total_cycles:.10g})^(1/{slope:g})",
    )
    undiluted_mpa = _equivalent_range_2e6_mpa(judgement, calculation)
    factor = judgement.load_factor(calculation)
    return DamageResult(
        utilisation=judgement.utilisation,
        damage=judgement.damage,
        life_cycles=judgement.life_cycles,
        total_cycles=ranges.total_cycles,
        max_range_mpa=ranges.max_range_mpa,
        equivalent_range_mpa=equivalent_mpa,
        equivalent_range_2e6_mpa=undiluted_mpa,
        damage_limit=limit,
        life_repeats=repeats / judgement.damage if judgement.damage else math.inf,
        life_years=life_years,
        permissible_life_cycles=judgement.life_cycles * limit,
        permissible_life_years=life_years and life_years * limit,
        load_factor=factor,
        permissible_range_mpa=permissible_mpa(ranges.max_range_mpa, factor),
        permissible_equivalent_range_mpa=permissible_mpa(equivalent_mpa, factor),
        code=criterion.code.name if criterion.code else "",
        category=criterion.resistance.category,
        joint=criterion.joint,
        rule=criterion.rule,
        curve=judgement.curve,
        bands=() if calculation.is_brief else bands_of(judgement),
        falling_limit=_falling_limit(judgement),
    )


def _explain_permissible_life(
    judgement: Judgement, life_years: float | None, calculation: Calculation
) -> None:
    """In cycles and with a limit of 1, it is the life of the step before."""
    damage, limit = judgement.damage, judgement.limit.value
    if life_years is not None:
        life, unit, formula = life_years, "years", "years × Dlimit / D"
    elif limit != 1:
        life, unit, formula = judgement.life_cycles, "cycles", "Σ n Dlimit / D"
    else:
        return
    calculation.step(
        MINER, "Permissible life, by this damage sum", life * limit, unit,
        formula=formula, numbers=f"{life * damage:.6g} × {limit:.6g} / {damage:.6g}",
    )  # fmt: skip


def _falling_limit(judgement: Judgement) -> FallingLimit | None:
    model = judgement.model
    if not (isinstance(model, FallingThreshold) and model.curve.fatigue_limit_mpa):
        return None
    damage = np.linspace(0, 1, 51)
    return FallingLimit(damage, model.curve.fatigue_limit_mpa * model.threshold_at(damage))


def _equivalent_range_2e6_mpa(judgement: Judgement, calculation: Calculation) -> float:
    curve, damage = judgement.criterion.basic_curve, judgement.damage
    if isinstance(law := judgement.model, SNLaw) and judgement.criterion.lacks_a_slope:
        range_mpa = law.range_mpa(2e6 / damage) if damage else 0.0
        calculation.step(MINER, _UNDILUTED, range_mpa, "MPa", formula="N(Δσ) = 2e6 / D")
        return range_mpa
    strength_mpa = curve.reference_range_mpa * (curve.reference_cycles / 2e6) ** (1 / curve.slope)
    range_mpa = float(strength_mpa * damage ** (1 / curve.slope))
    calculation.step(
        MINER,
        _UNDILUTED,
        range_mpa,
        "MPa",
        formula="Δσ(2e6) D^(1/m)",
        numbers=f"{strength_mpa:.6g} × {damage:.6g}^(1/{curve.slope:g})",
    )
    return range_mpa


def alternative_of(judgement: Judgement, years: float | None) -> Alternative:
    criterion = judgement.criterion
    return Alternative(
        code=criterion.code.name if criterion.code else "",
        edition=criterion.edition,
        category=criterion.resistance.category,
        rule=criterion.rule,
        damage=judgement.damage,
        damage_limit=judgement.limit.value,
        life_cycles=judgement.life_cycles,
        life_years=life_years_of(judgement, years),
        utilisation=judgement.utilisation,
        verdict=verdict_of(judgement.utilisation),
    )


def life_years_of(judgement: Judgement, years: float | None) -> float | None:
    resistance = judgement.criterion.resistance
    years = resistance.required_years if resistance.required_cycles else years
    if years is None:
        return None
    return years / judgement.damage if judgement.damage else math.inf


def permissible_mpa(range_mpa: float, load_factor: float) -> float | None:
    return range_mpa * load_factor if range_mpa else None
