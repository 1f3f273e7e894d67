"""Holds a damage model that a plugin wrote itself to its contract."""

import math
from typing import Any

import attrs
import numpy as np

from weldlife.core.blame.guard import Guard
from weldlife.core.errors import BlamedError, BlamedOverflowError, shown
from weldlife.core.fields import Array
from weldlife.damage.curve import SNCurve
from weldlife.damage.laws.law import SNLaw
from weldlife.damage.threshold import FallingThreshold
from weldlife.loading.ranges import DiscreteRanges, Ranges, WatchedRanges

_SHARES = np.geomspace(1e-3, 100, 2400)
"""Of the nominal largest range, half a percent apart."""
_LESS, _MORE = 1e-3, 0.05
"""How far a sound model may lie outside its bounds: by its solver's error, and the bands' ends."""
_KINDS = (SNCurve, SNLaw, FallingThreshold)


def overridden(model: object) -> set[str]:
    """Name what a subclass of the engine's models changes, which fast sums would pass over."""
    base = next((each for each in _KINDS if isinstance(model, each)), None)
    names = [name for name in ("life_cycles", "range_mpa", "damage") if hasattr(base, name)]
    return {name for name in names if getattr(type(model), name) is not getattr(base, name)}


def held_to_contract(model: Any, guard: Guard) -> Any:
    """Return the engine's own kinds of model as they are."""
    changed = overridden(model)
    if changed and "damage" not in changed:
        problem = f"overrides {min(changed)} of a curve, which no sum asks; return an SNLaw"
        raise BlamedError(guard.words(problem))
    if isinstance(model, FallingThreshold) and not isinstance(model.curve, SNCurve):
        raise BlamedError(guard.words("gave its FallingThreshold a curve that is no SNCurve"))
    if isinstance(model, _KINDS) and not changed:
        return model
    if not all(callable(getattr(model, name, None)) for name in ("damage", "damage_by_band")):
        wanted = "an SNCurve, an SNLaw, a FallingThreshold or a DamageModel"
        raise BlamedError(guard.words(f"returned {type(model).__name__}; must return {wanted}"))
    return OwnModel(model, guard)


@attrs.frozen
class OwnModel:
    model: Any
    guard: Guard

    def damage(self, ranges: Ranges) -> float:
        watched = WatchedRanges(ranges)
        damage = self._damage(watched)
        if watched.gave_levels and not ranges.is_bounded:
            banded = _RoundedDown(ranges)
            least, most = self._damage(banded), self._damage(banded.scaled(1.005))
            if not least * (1 - _LESS) <= damage <= most * (1 + _MORE) + 1e-12:
                problem = (
                    f"gives a damage of {damage:.4g}, but {least:.4g} for the same loading in "
                    "bands. It sums over levels_mpa(), which leave out every Weibull or PSD "
                    "part; it should return an SNLaw"
                )
                raise BlamedError(self.guard.words(problem))
        return damage

    def damage_by_band(self, ranges: Ranges, edges_mpa: Array) -> Array:
        ask = self.guard.numeric(self.model.damage_by_band, "damage_by_band")
        damages = np.asarray(ask(WatchedRanges(ranges), edges_mpa.copy()), np.float64)
        if damages.shape != (edges_mpa.size - 1,):
            problem = f"gave {damages.size} damages for {edges_mpa.size - 1} bands"
            raise BlamedError(self.guard.words(problem))
        return damages

    def _damage(self, ranges: Ranges) -> float:
        damage = self.guard.numeric(self.model.damage, "damage")(ranges)
        if np.ndim(damage) or not 0 <= damage < math.inf:
            is_huge = not np.ndim(damage) and damage > 0
            kind = BlamedOverflowError if is_huge else BlamedError
            raise kind(self.guard.words(f"gave the damage {shown(damage)}"))
        return float(damage)


class _RoundedDown(DiscreteRanges):
    """A loading in narrow bands, each at its lower edge: no sound model finds more damage in it."""

    def __init__(self, whole: Ranges) -> None:
        just_below_mpa = whole.levels_mpa() * (1 - 1e-12)
        edges_mpa = np.union1d(whole.max_range_mpa * _SHARES, just_below_mpa)
        cycles = -np.diff(whole.moments_above(0, edges_mpa), append=0.0)
        super().__init__(edges_mpa[cycles > 0], cycles[cycles > 0], None, whole.max_range_mpa)
        self.total_cycles, self._whole = whole.total_cycles, whole

    def exceeds(self, range_mpa: float) -> bool:
        return self._whole.exceeds(range_mpa)
