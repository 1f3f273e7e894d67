"""An S-N law of any shape, summed over any loading."""

import functools
import math
from collections.abc import Callable
from typing import Annotated, Any

import attrs
import numpy as np

from weldlife.core.errors import InputError, PluginError, shown
from weldlife.core.fields import Array, Checked, CheckedBy, NonNegative
from weldlife.core.stopping import stoppably
from weldlife.damage.curve import SNCurve, Strength
from weldlife.damage.laws.lines import lines_through
from weldlife.damage.laws.panels import smooth_panels_mpa
from weldlife.loading.ranges import Ranges, points_of

_LEAST_MPA = 1e-3
_PROBES = 400
_PIECE = 1 << 15


def _function(value: Any) -> Any:
    if not callable(value):
        raise InputError("", f"got {shown(value)}; must be a function of the range in MPa")
    return value


@attrs.frozen(eq=False)
class SNLaw(Checked):
    """Miner's sum on any N(S). It may be a damage rule's model, or a design code's curve."""

    life: Annotated[Callable[[Any], Any], CheckedBy(_function)]
    """Gives the cycles to failure at a range in MPa, or infinity, and never rises. It is asked only
    above the cut-off and up to `up_to_mpa`. It is faster if it also takes an array."""
    fatigue_limit_mpa: NonNegative | None = None
    """Life is unlimited if no range exceeds it."""
    cutoff_mpa: NonNegative | None = attrs.field(default=None, kw_only=True)
    """Ranges up to it never do damage. If None, the fatigue limit."""
    up_to_mpa: Strength = attrs.field(default=2500.0, kw_only=True)
    """The largest range for which the law holds. Beyond, it goes on as a straight line on log
    scales, and a pass with such a range has a critical notice."""

    def _check(self) -> None:
        limit_mpa, cutoff_mpa = self.fatigue_limit_mpa, self._cutoff_mpa
        if limit_mpa is not None and cutoff_mpa > limit_mpa:
            problem = f"got {cutoff_mpa:g}; must be at most fatigue_limit_mpa, {limit_mpa:g}"
            raise InputError("cutoff_mpa", problem)
        if self.up_to_mpa < 1.05 * self._lowest_mpa:
            problem = f"got {self.up_to_mpa:g}; must be well above the cut-off, {cutoff_mpa:g}"
            raise InputError("up_to_mpa", problem)
        range_mpa, lives = self._probes
        if (bad := np.flatnonzero(~(lives > 0))).size:
            is_low = bad[0] == 0
            at = bad[-1] if is_low else bad[0]
            advice = (
                "cutoff_mpa if the law starts above" if is_low else "up_to_mpa if it ends below"
            )
            problem = f"gives {lives[at]:.6g} cycles at {range_mpa[at]:.6g} MPa; must be above 0"
            raise InputError("life", f"{problem}. Give {advice} that")
        if (rises := np.flatnonzero(lives[1:] > lives[:-1] * (1 + 1e-9))).size:
            low, high = range_mpa[rises[0]], range_mpa[rises[-1] + 1]
            problem = f"rises between {low:.6g} and {high:.6g} MPa; must never rise with the range"
            raise InputError("life", f"{problem}. Give cutoff_mpa or up_to_mpa where the law ends")
        drawn(self)

    def life_cycles(self, range_mpa: float) -> float:
        """Return the life at a range within a damaging loading; infinity up to the cut-off."""
        if not range_mpa >= 0:
            raise InputError("range_mpa", f"got {shown(range_mpa)}; must be a number, at least 0")
        return float(self._lives(np.array([range_mpa], float))[0])

    def range_mpa(self, cycles: float) -> float:
        """Return the range that gives this life; the cut-off for any longer life."""
        if not cycles > 0:
            raise InputError("cycles", f"got {shown(cycles)}; must be a number above 0")
        low_mpa, high_mpa = self._lowest_mpa, self.up_to_mpa
        if self.life_cycles(low_mpa) < cycles:
            return self._cutoff_mpa
        if (shortest := self.life_cycles(high_mpa)) >= cycles:
            return float(high_mpa * (shortest / cycles) ** (1 / self._top_slope))
        while high_mpa > low_mpa * (1 + 1e-13):
            trials_mpa = np.linspace(low_mpa, high_mpa, 17)
            last = int((self._lives(trials_mpa[1:-1]) >= cycles).sum())
            low_mpa, high_mpa = trials_mpa[last : last + 2].tolist()
        return low_mpa

    def scaled(self, factor: float) -> "SNLaw":
        """Return the law with every range multiplied: its limits too."""
        if factor == 1:
            return self
        return SNLaw(
            lambda range_mpa: self.life(range_mpa / factor),
            self.fatigue_limit_mpa and self.fatigue_limit_mpa * factor,
            cutoff_mpa=self.cutoff_mpa and self.cutoff_mpa * factor,
            up_to_mpa=self.up_to_mpa * factor,
        )

    def damage(self, ranges: Ranges) -> float:
        """Return Miner's sum."""
        return float(self._terms(ranges, np.empty(0))[1].sum())

    def damage_by_band(self, ranges: Ranges, edges_mpa: Array) -> Array:
        """Return Miner's sum between each two neighbouring edges."""
        range_mpa, terms = self._terms(ranges, edges_mpa)
        sums = np.bincount(edges_mpa.searchsorted(range_mpa), terms, edges_mpa.size + 1)
        return sums[1:-1].astype(np.float64)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SNLaw) and self._values == other._values

    def __hash__(self) -> int:
        return hash(self._values)

    @property
    def _values(self) -> tuple[Any, ...]:
        """Two functions are never equal, but what they give can be."""
        return self.fatigue_limit_mpa, *(each.tobytes() for each in self._probes)

    @property
    def _cutoff_mpa(self) -> float:
        return (self.fatigue_limit_mpa if self.cutoff_mpa is None else self.cutoff_mpa) or 0.0

    @property
    def _lowest_mpa(self) -> float:
        """Clear of the cut-off even after rounding, as a law may have its pole there."""
        return max(self._cutoff_mpa * (1 + 1e-12), _LEAST_MPA)

    @functools.cached_property
    def _probes(self) -> tuple[Array, Array]:
        """Ranges that crowd towards the cut-off, where laws bend, and their lives."""
        span_mpa = self.up_to_mpa - self._cutoff_mpa
        above_mpa = np.geomspace(max(2e-3 * self._cutoff_mpa, _LEAST_MPA), span_mpa, _PROBES)
        range_mpa = np.minimum(self._cutoff_mpa + above_mpa, self.up_to_mpa)
        return range_mpa, self._asked(range_mpa)

    @functools.cached_property
    def _takes_arrays(self) -> bool:
        """Only if it gives the same as for each range by itself."""
        range_mpa = np.geomspace(self._lowest_mpa, self.up_to_mpa, 12)
        singly = self._singly(range_mpa)
        try:
            together = np.asarray(self.life(range_mpa), float)
        except (Exception, SystemExit):  # it has just worked for single numbers
            return False
        return together.shape == singly.shape and np.allclose(together, singly, 1e-9, 0, True)

    @functools.cached_property
    def _top_slope(self) -> float:
        below, top = self._asked(np.array([0.99, 1.0]) * self.up_to_mpa)
        return float(np.clip(math.log(below / top) / -math.log(0.99), 1, 45))

    @functools.cached_property
    def _edges_mpa(self) -> Array:
        edges_mpa = smooth_panels_mpa(self._lives, self._lowest_mpa, self.up_to_mpa)
        return np.append(edges_mpa, self._cutoff_mpa)

    @functools.cached_property
    def _drawn(self) -> SNCurve:
        range_mpa, lives = self._probes
        cutoff_mpa = self.range_mpa(math.inf) if lives[0] == math.inf else self._cutoff_mpa
        return lines_through(range_mpa, lives, self.fatigue_limit_mpa, cutoff_mpa)

    def _singly(self, range_mpa: Array) -> Array:
        lives = np.empty(range_mpa.size)
        for index, each_mpa in enumerate(range_mpa):
            try:
                lives[index] = self.life(each_mpa)
            except OverflowError:
                lives[index] = math.inf if each_mpa < self.up_to_mpa / 2 else math.nan
        return lives

    def _asked(self, range_mpa: Array) -> Array:
        lives = np.empty(range_mpa.size)
        with np.errstate(all="ignore"):
            ask = self.life if self._takes_arrays else self._singly
            for start in stoppably(range(0, range_mpa.size, _PIECE)):
                lives[start : start + _PIECE] = ask(range_mpa[start : start + _PIECE].copy())
        return lives

    def _lives(self, range_mpa: Array) -> Array:
        lives, harms = np.full(range_mpa.size, np.inf), range_mpa > self._cutoff_mpa
        asked_mpa = np.clip(range_mpa[harms], self._lowest_mpa, self.up_to_mpa)
        lives[harms] = given = self._asked(asked_mpa)
        if (bad := np.flatnonzero(~(given > 0))).size:
            at = f"{given[bad[0]]:.6g} cycles at {asked_mpa[bad[0]]:.6g} MPa"
            raise PluginError(f"an SNLaw gave a life of {at}; must be above 0")
        if (beyond := range_mpa > self.up_to_mpa).any():
            lives[beyond] *= (self.up_to_mpa / range_mpa[beyond]) ** self._top_slope
        return lives

    def _terms(self, ranges: Ranges, edges_mpa: Array) -> tuple[Array, Array]:
        if not ranges.exceeds(self.fatigue_limit_mpa or 0.0):
            return np.empty(0), np.empty(0)
        if not ranges.is_bounded:
            edges_mpa = np.append(edges_mpa, self._edges_mpa)
        range_mpa, cycles = points_of(ranges, edges_mpa)
        range_mpa, cycles = range_mpa[cycles > 0], cycles[cycles > 0]
        with np.errstate(divide="ignore", over="ignore"):
            return range_mpa, cycles / self._lives(range_mpa)


def drawn(curve: SNCurve | SNLaw) -> SNCurve:
    """Return straight lines that follow a law, for results to show. No damage is summed on them."""
    return curve._drawn if isinstance(curve, SNLaw) else curve  # noqa: SLF001
