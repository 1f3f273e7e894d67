"""Sums the phases of a loading in their order, for a rule whose threshold falls with damage."""

from collections.abc import Iterator, Sequence

import numpy as np

from weldlife.core.notices import Notice, Stricter
from weldlife.damage.criterion import Judgement
from weldlife.damage.threshold import FallingThreshold
from weldlife.loading.doubts.phases import IN_ORDER, out_of_order, phases_of
from weldlife.loading.parts import Part
from weldlife.loading.ranges import Ranges

_DAMAGES = np.linspace(0, 1, 2001)


def doubts_of_order(judgement: Judgement, parts: Sequence[Part], factor: float) -> Iterator[Notice]:
    """`factor` is on all the parts' ranges."""
    if not (isinstance(model := judgement.model, FallingThreshold) and judgement.damage):
        return
    if len(phases := [each.scaled(factor) for each in phases_of(parts)]) > 1:
        more = _damage_in_order(model, phases) / judgement.damage
        if more > 1.01:
            yield out_of_order(Stricter(IN_ORDER, cycle_factor=min(more, 1e30)))


def _damage_in_order(model: FallingThreshold, phases: Sequence[Ranges]) -> float:
    """Return the rule's own D. Each small step takes the threshold at its end, the lower."""
    curve, damage = model.curve, 0.0
    constant = curve.reference_cycles * curve.reference_range_mpa**curve.slope
    thresholds_mpa = (curve.fatigue_limit_mpa or 0.0) * model.threshold_at(_DAMAGES)
    for ranges in phases:
        rates = ranges.moments_above(curve.slope, thresholds_mpa) / constant
        left, step = 1.0, int(_DAMAGES.searchsorted(damage, "right"))
        while step < _DAMAGES.size and rates[step] * left > _DAMAGES[step] - damage:
            left -= (_DAMAGES[step] - damage) / rates[step]
            damage, step = _DAMAGES[step], step + 1
        damage += rates[min(step, _DAMAGES.size - 1)] * left
    return float(damage)
