"""Judges a detail that had spent some damage before its first sample."""

from collections.abc import Sequence
from typing import cast

import attrs
import numpy as np

from weldlife.core.notices import Raised
from weldlife.core.readings import changed
from weldlife.damage.assessor import Assessor, main_criterion
from weldlife.damage.case import later_factor
from weldlife.damage.criterion import Criterion, Judgement
from weldlife.damage.curve import SNCurve, segments_of
from weldlife.damage.result import DamageResult
from weldlife.damage.threshold import FallingThreshold
from weldlife.loading.ranges import Ranges
from weldlife.loading.readings import ranges_under

_NONE_LEFT = 1e-12
"""A limit must be above 0."""


def damaged(criterion: Criterion, initial_damage: float) -> Criterion:
    """Lower the limit by that damage. Ranges did exceed the fatigue limit, so it spares nothing."""
    limit, model = criterion.damage_limit(False), criterion.model
    resistance = attrs.evolve(
        criterion.resistance,
        curve=_exceeded(cast(SNCurve, criterion.resistance.curve)),  # monitors refuse a law
        damage_limit=attrs.evolve(limit, value=max(limit.value - initial_damage, _NONE_LEFT)),
        passes_up_to_mpa=None,
    )
    if isinstance(model, SNCurve):
        model = _exceeded(model)
    elif isinstance(model, FallingThreshold):
        model = _fallen(model, initial_damage)
    return attrs.evolve(criterion, resistance=resistance, model=model)


def _exceeded(curve: SNCurve) -> SNCurve:
    return attrs.evolve(curve, fatigue_limit_mpa=None, cutoff_mpa=segments_of(curve)[-1].above_mpa)


def _fallen(model: FallingThreshold, spent: float) -> FallingThreshold:
    """Go on from where that damage has left the limit, at the mean rate of the rest of the life."""
    start = float(model.threshold_at(np.array([min(spent, 1.0)]))[0])
    if spent >= 1 or not (limit_mpa := (model.curve.fatigue_limit_mpa or 0.0) * start) > 0:
        return attrs.evolve(model, curve=attrs.evolve(model.curve, fatigue_limit_mpa=None))
    return FallingThreshold(
        attrs.evolve(model.curve, fatigue_limit_mpa=limit_mpa),
        lambda damage: model.threshold_at(np.minimum(spent + (1 - spent) * damage, 1)) / start,
        lambda threshold: (model.damage_at(threshold * start) - spent) / (1 - spent),
    )


@attrs.frozen
class WithInitialDamage:
    """As a judge, it stands in for the damage case's own. `ranges` lack any later factor."""

    assessor: Assessor
    ranges: Ranges
    initial_damage: float
    limit: float

    def __call__(self, readings: Sequence[Raised]) -> float:
        assessor = self.assessor
        case = changed(assessor.case, readings)
        whole = main_criterion(case, assessor.calculation.aside())
        ranges = ranges_under(self.ranges, readings)
        growth = ranges.max_range_mpa / (self.ranges.max_range_mpa or 1.0) or 1.0
        # On a weaker curve, the same past did more damage.
        given, weaker = assessor.main.basic_curve, whole.basic_curve
        weakening = _life_on_slope(given, given) / _life_on_slope(weaker, given)
        initial_damage = self.initial_damage * max(weakening, 1.0)
        judgement = damaged(whole, initial_damage).judge(
            ranges.scaled(later_factor(case)), assessor.uncorrected_mpa * growth, is_variable=True
        )
        return _utilisation(judgement, initial_damage, whole.damage_limit(False).value)

    def result(self, own: DamageResult, age_years: float) -> DamageResult:
        """Turn the result for the monitored life alone into that for the whole life."""
        left = max(1 - self.initial_damage, 0.0)
        allowed = max(self.limit - self.initial_damage, 0.0)

        def share(life: float, of: float) -> float:
            return life * of if of else 0.0

        result = attrs.evolve(
            own,
            utilisation=self([]),
            damage=own.damage + self.initial_damage,
            damage_limit=self.limit,
            life_cycles=share(own.life_cycles, left),
            life_repeats=share(own.life_repeats, left),
            life_years=own.life_years and age_years + share(own.life_years, left),
            permissible_life_cycles=share(own.life_cycles, allowed),
            permissible_life_years=own.life_years and age_years + share(own.life_years, allowed),
        )
        if allowed:
            return result
        return attrs.evolve(
            result, load_factor=0.0, permissible_range_mpa=0.0, permissible_equivalent_range_mpa=0.0
        )


def _life_on_slope(curve: SNCurve, at: SNCurve) -> float:
    """Return the life on a curve's upper slope at another's reference range."""
    ratio = curve.reference_range_mpa / at.reference_range_mpa
    return float(curve.reference_cycles * ratio**curve.slope)


def _utilisation(judgement: Judgement, initial_damage: float, limit: float) -> float:
    utilisation = (initial_damage + judgement.damage) / limit
    ceiling = judgement.criterion.resistance.fails_above_mpa
    if ceiling and judgement.actual_range_mpa > ceiling.value:
        return max(utilisation, judgement.actual_range_mpa / ceiling.value)
    return utilisation
