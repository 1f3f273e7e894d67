"""Distributions of stress ranges: what damage rules and growth laws see of a loading."""

import abc
import bisect
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, TypeAlias

import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import About, Array
from weldlife.core.stopping import stop_if_asked, stoppably

Slope: TypeAlias = Annotated[float, About(at_least=1, at_most=45)]
Correction: TypeAlias = Callable[[Array, Array], Array]
"""Turns cycles' ranges and means into the ranges that are assessed."""

SAME_RANGE = 1 - 1e-9
"""A range above this share of the largest differs from it by rounding alone."""
_LARGEST_LOG = 650
_PANELS = np.unique([*np.geomspace(1e-18, 1, 60), *range(1, 41), *np.geomspace(40, 700, 80)])
"""Of a Weibull part's reduced range, over each of which its density is smooth."""
_FEW = 64
"""Up to this many ranges, plain lists are faster than NumPy."""


class Ranges(abc.ABC):
    """The stress ranges of a whole loading, repeats included."""

    total_cycles: float
    max_range_mpa: float
    """The largest range; of a Weibull or PSD part, the one that is exceeded once."""
    is_bounded: bool = True
    """False with a Weibull part, whose ranges are not among `levels_mpa`. Unless it is truncated,
    its tail goes on past `max_range_mpa`: ask `exceeds`."""

    @abc.abstractmethod
    def moment(self, slope: float, above_mpa: float = 0.0, up_to_mpa: float = math.inf) -> float:
        """Sum cycles * range^slope over above_mpa < range <= up_to_mpa. Slope 0 counts cycles."""

    @abc.abstractmethod
    def moments_above(self, slope: float, above_mpa: Array) -> Array:
        """Return `moment(slope, above)` for many thresholds at once."""

    @abc.abstractmethod
    def levels_mpa(self) -> Array:
        """Return the distinct ranges, ascending, at which the moments jump.

        They leave out every Weibull or PSD part. To sum a function of the range, use an SNLaw.
        """

    def exceeds(self, range_mpa: float) -> bool:
        """Tell whether any range is larger than the given one."""
        return not self.is_bounded or self.max_range_mpa > range_mpa

    def equivalent_range_mpa(self, slope: float) -> float:
        """Return the slope-th root of the mean slope-th power of all ranges."""
        if not self.total_cycles:
            return 0.0
        return float((self.moment(slope) / self.total_cycles) ** (1 / slope))

    def scaled(self, range_factor: float = 1.0, cycle_factor: float = 1.0) -> "Ranges":
        """Return the distribution with its ranges and its counts multiplied."""
        if range_factor == 1 and cycle_factor == 1:
            return self
        return _Scaled(self, range_factor, cycle_factor)

    def _points(self, edges_mpa: Array) -> tuple[Array, Array]:
        if not self.is_bounded:
            raise NotImplementedError(f"{type(self).__name__} has no points to sum over")
        levels_mpa = self.levels_mpa()
        return levels_mpa, -np.diff(self.moments_above(0, np.append(-1.0, levels_mpa)))


def points_of(ranges: Ranges, edges_mpa: Array) -> tuple[Array, Array]:
    """Return ranges and cycles that sum any function which is smooth between the edges.

    They are the levels themselves, and Gauss points for a continuous part.
    """
    return ranges._points(edges_mpa)  # noqa: SLF001 - kept off the public class


class DiscreteRanges(Ranges):
    """Distinct ascending ranges, each with a count above zero.

    A tally of a long history passes narrow bands as levels, with the exact sum of each power.
    """

    def __init__(
        self,
        range_mpa: Array,
        cycles: Array,
        exact_terms: Mapping[float, Array] | None = None,
        max_range_mpa: float | None = None,
    ) -> None:
        self.range_mpa = range_mpa
        self.cycles = cycles
        self._terms: dict[float, Array] = {0: cycles, **(exact_terms or {})}
        self._tails: dict[float, Array] = {}
        self._few = range_mpa.tolist() if range_mpa.size <= _FEW else None
        self._few_terms: dict[float, list[float]] = {}
        self.total_cycles = self.moment(0, -1.0)
        top_mpa = float(range_mpa[-1]) if range_mpa.size else 0.0
        self.max_range_mpa = top_mpa if max_range_mpa is None else max_range_mpa

    @classmethod
    def of(cls, range_mpa: Array, cycles: Array) -> "DiscreteRanges":
        """Sort the ranges, merge equal ones and drop those with no cycles."""
        if range_mpa.size <= _FEW:
            merged: dict[float, float] = {}
            for level, count in sorted(zip(range_mpa.tolist(), cycles.tolist(), strict=True)):
                if count:
                    merged[level] = merged.get(level, 0.0) + count
            return cls(np.array(list(merged)), np.array(list(merged.values())))
        levels, where = np.unique(range_mpa, return_inverse=True)
        counts = np.bincount(where, cycles).astype(np.float64)
        return cls(levels[counts > 0], counts[counts > 0])

    def moment(self, slope: float, above_mpa: float = 0.0, up_to_mpa: float = math.inf) -> float:
        # Summed directly: a difference of running sums loses small terms beside large ones.
        if self._few is None:
            stop_if_asked()
            first, end = self.range_mpa.searchsorted((above_mpa, up_to_mpa), "right")
            return float(self._terms_of(slope)[first:end].sum())
        terms = self._few_terms.get(slope)
        if terms is None:
            terms = self._few_terms[slope] = self._terms_of(slope).tolist()
        return sum(
            terms[bisect.bisect(self._few, above_mpa) : bisect.bisect(self._few, up_to_mpa)], 0.0
        )

    def moments_above(self, slope: float, above_mpa: Array) -> Array:
        if slope not in self._tails:
            self._tails[slope] = np.append(np.cumsum(self._terms_of(slope)[::-1])[::-1], 0.0)
        return self._tails[slope][self.range_mpa.searchsorted(above_mpa, "right")]

    def levels_mpa(self) -> Array:
        return self.range_mpa

    def _points(self, edges_mpa: Array) -> tuple[Array, Array]:
        return self.range_mpa, self.cycles

    def _terms_of(self, slope: float) -> Array:
        if slope not in self._terms:
            self._terms[slope] = self.cycles * self.range_mpa**slope
        return self._terms[slope]


class TypicalRanges(DiscreteRanges):
    """Those of typical loads, which stand for heavier ones too and so prove no unlimited life."""

    def exceeds(self, range_mpa: float) -> bool:
        return bool(self.max_range_mpa)


class WeibullRanges(Ranges):
    """A two-parameter Weibull distribution, whose moments are incomplete gamma functions."""

    is_bounded = False

    def __init__(
        self, max_range_mpa: float, shape: float, cycles: float, scale_mpa: float | None = None
    ) -> None:
        """Without a scale, `max_range_mpa` is exceeded once in the cycles."""
        self.max_range_mpa = max_range_mpa
        self.total_cycles = cycles
        self._shape = shape
        if scale_mpa is None:
            self._log_scale = math.log(max_range_mpa) - math.log(math.log(cycles)) / shape
        else:
            self._log_scale = math.log(scale_mpa)

    def moment(self, slope: float, above_mpa: float = 0.0, up_to_mpa: float = math.inf) -> float:
        if above_mpa <= 0 and up_to_mpa == math.inf:
            return self._whole_moment(slope)
        from scipy.special import gammainc, gammaincc

        order = 1 + slope / self._shape
        low, high = self._reduced(np.array([max(above_mpa, 0.0), up_to_mpa]))
        if low > order:  # each form keeps its digits on its own side of the peak
            share = gammaincc(order, low) - gammaincc(order, high)
        else:
            share = gammainc(order, high) - gammainc(order, low)
        return self._whole_moment(slope) * max(float(share), 0.0)

    def moments_above(self, slope: float, above_mpa: Array) -> Array:
        from scipy.special import gammaincc

        share: Array = gammaincc(1 + slope / self._shape, self._reduced(np.maximum(above_mpa, 0)))
        return self._whole_moment(slope) * share

    def levels_mpa(self) -> Array:
        return np.empty(0)

    def _points(self, edges_mpa: Array) -> tuple[Array, Array]:
        """With x = (range / scale)^shape, the cycles in d(ln x) are x exp(-x) of all."""
        own = self._reduced(edges_mpa)
        edges = np.log(np.union1d(_PANELS, own[(own > _PANELS[0]) & (own < _PANELS[-1])]))
        points, weights = _gauss()
        half_widths = np.diff(edges)[:, None] / 2
        log_x = edges[:-1, None] + half_widths * (points + 1)
        shares = half_widths * weights * np.exp(log_x - np.exp(log_x))
        range_mpa = np.exp(log_x / self._shape + self._log_scale)
        return range_mpa.ravel(), self.total_cycles * shares.ravel()

    def _reduced(self, range_mpa: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return np.exp(self._shape * (np.log(range_mpa) - self._log_scale))

    def _whole_moment(self, slope: float) -> float:
        log_mean = slope * self._log_scale + math.lgamma(1 + slope / self._shape)
        if log_mean + math.log(self.total_cycles) > _LARGEST_LOG:
            problem = f"a Weibull shape of {self._shape:g} has too long a tail for slope {slope:g}"
            raise InputError("", problem + "; give a larger shape")
        return self.total_cycles * math.exp(log_mean)


class TruncatedRanges(Ranges):
    """A continuous distribution whose ranges above its nominal largest are cut down to that."""

    is_bounded = False

    def __init__(self, whole: Ranges) -> None:
        self._whole = whole
        self.total_cycles, self.max_range_mpa = whole.total_cycles, whole.max_range_mpa
        self._cut_cycles = whole.moment(0, whole.max_range_mpa)

    def moment(self, slope: float, above_mpa: float = 0.0, up_to_mpa: float = math.inf) -> float:
        top_mpa = self.max_range_mpa
        if above_mpa >= top_mpa:
            return 0.0
        cut = self._cut_cycles * top_mpa**slope if up_to_mpa >= top_mpa else 0.0
        return float(self._whole.moment(slope, above_mpa, min(up_to_mpa, top_mpa)) + cut)

    def moments_above(self, slope: float, above_mpa: Array) -> Array:
        top_mpa = self.max_range_mpa
        tail = self._whole.moment(slope, top_mpa)
        if tail > 1e3 * self.moment(slope):  # a difference from so long a tail has few digits
            return np.vectorize(self.moment, otypes=[float])(slope, above_mpa)  # type: ignore[no-any-return]
        below = np.maximum(self._whole.moments_above(slope, above_mpa) - tail, 0.0)
        return np.where(above_mpa < top_mpa, below + self._cut_cycles * top_mpa**slope, 0.0)

    def levels_mpa(self) -> Array:
        return np.array([self.max_range_mpa])

    def _points(self, edges_mpa: Array) -> tuple[Array, Array]:
        top_mpa = self.max_range_mpa
        range_mpa, cycles = points_of(self._whole, np.append(edges_mpa, top_mpa))
        return np.minimum(range_mpa, top_mpa), cycles

    def exceeds(self, range_mpa: float) -> bool:
        return self.max_range_mpa > range_mpa


class MixedRanges(Ranges):
    """The sum of several distributions."""

    def __init__(self, parts: Sequence[Ranges]) -> None:
        self._parts = parts
        self.total_cycles = sum(part.total_cycles for part in parts)
        self.max_range_mpa = max(part.max_range_mpa for part in parts)
        self.is_bounded = all(part.is_bounded for part in parts)

    def moment(self, slope: float, above_mpa: float = 0.0, up_to_mpa: float = math.inf) -> float:
        return sum(part.moment(slope, above_mpa, up_to_mpa) for part in stoppably(self._parts))

    def moments_above(self, slope: float, above_mpa: Array) -> Array:
        total = np.zeros(np.shape(above_mpa))
        for part in stoppably(self._parts):
            total += part.moments_above(slope, above_mpa)
        return total

    def levels_mpa(self) -> Array:
        return np.unique(np.concatenate([part.levels_mpa() for part in self._parts]))

    def _points(self, edges_mpa: Array) -> tuple[Array, Array]:
        each = [points_of(part, edges_mpa) for part in stoppably(self._parts)]
        range_mpa, cycles = map(np.concatenate, zip(*each, strict=True))
        return range_mpa, cycles

    def exceeds(self, range_mpa: float) -> bool:
        return any(part.exceeds(range_mpa) for part in self._parts)


class _Scaled(Ranges):
    def __init__(self, base: Ranges, range_factor: float, cycle_factor: float) -> None:
        self._base = base
        self._range_factor = range_factor
        self._cycle_factor = cycle_factor
        self.total_cycles = base.total_cycles * cycle_factor
        self.max_range_mpa = base.max_range_mpa * range_factor
        self.is_bounded = base.is_bounded

    def moment(self, slope: float, above_mpa: float = 0.0, up_to_mpa: float = math.inf) -> float:
        factor = self._range_factor
        base = self._base.moment(slope, above_mpa / factor, up_to_mpa / factor)
        return float(base * factor**slope * self._cycle_factor)

    def moments_above(self, slope: float, above_mpa: Array) -> Array:
        base = self._base.moments_above(slope, above_mpa / self._range_factor)
        return base * float(self._range_factor**slope * self._cycle_factor)

    def levels_mpa(self) -> Array:
        return self._base.levels_mpa() * self._range_factor

    def _points(self, edges_mpa: Array) -> tuple[Array, Array]:
        range_mpa, cycles = points_of(self._base, edges_mpa / self._range_factor)
        return range_mpa * self._range_factor, cycles * self._cycle_factor

    def exceeds(self, range_mpa: float) -> bool:
        return self._base.exceeds(range_mpa / self._range_factor)


class WatchedRanges(_Scaled):
    """What an outside model is given: it cannot change the ranges, and its asking is noted."""

    def __init__(self, base: Ranges) -> None:
        super().__init__(base, 1.0, 1.0)
        self.gave_levels = False

    def levels_mpa(self) -> Array:
        self.gave_levels = True
        return super().levels_mpa()


@functools.cache
def _gauss() -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(8)


def is_constant_amplitude(ranges: Ranges) -> bool:
    """Tell whether there is one distinct range above zero, rounding aside."""
    if not ranges.is_bounded or not ranges.max_range_mpa:
        return False
    return ranges.moment(0, 0.0, ranges.max_range_mpa * SAME_RANGE) == 0


def has_largest(ranges: Ranges) -> bool:
    """Tell whether `max_range_mpa` is known never to be exceeded."""
    return not ranges.exceeds(ranges.max_range_mpa / SAME_RANGE)


def has_tail(ranges: Ranges) -> bool:
    """Tell whether ranges go on past the nominal largest."""
    return not (ranges.is_bounded or has_largest(ranges))


def mixed(parts: Sequence[Ranges]) -> Ranges:
    return parts[0] if len(parts) == 1 else MixedRanges(parts)


def is_varied(ranges: Ranges) -> bool:
    """Tell whether ranges well below the largest matter, as a test rig's noise does not."""
    smaller = ranges.moment(3, 0.0, 0.9 * ranges.max_range_mpa)
    return not ranges.is_bounded or smaller > 0.05 * ranges.moment(3)


def has_other_levels(ranges: Ranges) -> bool:
    """Tell whether many ranges are too small for a rig's scatter, and too large for its noise."""
    low_mpa, high_mpa = 0.2 * ranges.max_range_mpa, 0.9 * ranges.max_range_mpa
    return ranges.moment(0, low_mpa, high_mpa) > 0.05 * ranges.moment(0, low_mpa)


def typical_cycles(ranges: Ranges) -> tuple[float, float]:
    """Return a range and a count with the same Σ n Δσ³ and Σ n Δσ⁴, which noise cannot dilute."""
    cubes = ranges.moment(3)
    range_mpa = ranges.moment(4) / cubes if cubes else 0.0
    return range_mpa, (cubes / range_mpa**3 if range_mpa**3 else 1.0)
