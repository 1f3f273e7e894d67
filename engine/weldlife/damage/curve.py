"""S-N curves of one or more slopes."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Annotated, NamedTuple, TypeAlias

import attrs
import numpy as np

from weldlife.core.errors import InputError, shown
from weldlife.core.fields import About, Array, Checked, MostItems, NonNegative, exactly_one
from weldlife.loading.kinds import MAX_RANGE_MPA
from weldlife.loading.ranges import Ranges, Slope

Strength: TypeAlias = Annotated[float, About(at_least=1e-3, at_most=MAX_RANGE_MPA)]
Life: TypeAlias = Annotated[float, About(at_least=1, at_most=1e30)]


@attrs.frozen(kw_only=True)
class Knee(Checked):
    """The point, by its life or by its range, past which a curve takes a new slope."""

    slope: Slope
    cycles: Life | None = None
    range_mpa: Strength | None = None

    def _check(self) -> None:
        exactly_one(self, "cycles", "range_mpa")


class Segment(NamedTuple):
    """N = cycles * (range_mpa / range)^slope, for above_mpa < range <= up_to_mpa."""

    slope: float
    range_mpa: float
    cycles: float
    above_mpa: float
    up_to_mpa: float


@attrs.frozen
class SNCurve(Checked):
    """N = reference_cycles * (reference_range_mpa / range)^slope, down to the first knee.

    Life is unlimited if no range exceeds `fatigue_limit_mpa`. Otherwise ranges above `cutoff_mpa`
    do damage; it defaults to the fatigue limit.
    """

    reference_range_mpa: Strength
    reference_cycles: Life
    slope: Slope
    fatigue_limit_mpa: NonNegative | None = None
    knees: Annotated[Sequence[Knee], MostItems(200)] = attrs.field(default=(), kw_only=True)
    cutoff_mpa: NonNegative | None = attrs.field(default=None, kw_only=True)

    def _check(self) -> None:
        limit_mpa, cutoff_mpa = self.fatigue_limit_mpa, self.cutoff_mpa
        if limit_mpa is not None and cutoff_mpa is not None and cutoff_mpa > limit_mpa:
            problem = f"got {cutoff_mpa:g}; must be at most fatigue_limit_mpa, {limit_mpa:g}"
            raise InputError("cutoff_mpa", problem)
        last = self._segments[-1]
        if last.up_to_mpa <= last.above_mpa * (1 + 1e-3):
            raise InputError(
                f"knees[{len(self.knees) - 1}]",
                f"lies at {last.up_to_mpa:.6g} MPa, but no range up to {last.above_mpa:g} MPa "
                "does damage, so its slope never applies; give a lower cutoff_mpa (0 for none)",
            )

    @functools.cached_property
    def _segments(self) -> tuple[Segment, ...]:
        line = Segment(self.slope, self.reference_range_mpa, self.reference_cycles, 0.0, math.inf)
        segments = []
        for index, knee in enumerate(self.knees):
            knee_mpa = knee.range_mpa or _range_on(line, knee.cycles or 0)
            if knee_mpa >= line.up_to_mpa:
                problem = f"lies at {knee_mpa:.6g} MPa; must lie below {line.up_to_mpa:.6g} MPa"
                raise InputError(f"knees[{index}]", problem + ", the knee before it")
            segments.append(line._replace(above_mpa=knee_mpa))
            cycles = knee.cycles or _life_on(line, knee_mpa)
            line = Segment(knee.slope, knee_mpa, cycles, 0.0, knee_mpa)
        cutoff_mpa = self.fatigue_limit_mpa if self.cutoff_mpa is None else self.cutoff_mpa
        return (*segments, line._replace(above_mpa=cutoff_mpa or 0.0))

    def life_cycles(self, range_mpa: float) -> float:
        """Return the life at a range within a damaging loading; infinity up to the cut-off."""
        if not range_mpa >= 0:
            raise InputError("range_mpa", f"got {shown(range_mpa)}; must be a number, at least 0")
        for segment in self._segments:
            if range_mpa > segment.above_mpa:
                return _life_on(segment, range_mpa)
        return math.inf

    def range_mpa(self, cycles: float) -> float:
        """Return the range that gives this life; the cut-off for any longer life."""
        if not cycles > 0:
            raise InputError("cycles", f"got {shown(cycles)}; must be a number above 0")
        for segment in self._segments:
            if (range_mpa := _range_on(segment, cycles)) > segment.above_mpa:
                return range_mpa
        return self._segments[-1].above_mpa

    def scaled(self, factor: float) -> "SNCurve":
        """Return the curve with every range multiplied: its knees and limits too."""
        if factor == 1:
            return self

        def times(range_mpa: float | None) -> float | None:
            return range_mpa and range_mpa * factor

        return attrs.evolve(
            self,
            reference_range_mpa=self.reference_range_mpa * factor,
            fatigue_limit_mpa=times(self.fatigue_limit_mpa),
            cutoff_mpa=times(self.cutoff_mpa),
            knees=[attrs.evolve(knee, range_mpa=times(knee.range_mpa)) for knee in self.knees],
        )

    def damage(self, ranges: Ranges) -> float:
        """Return Miner's sum."""
        if not ranges.exceeds(self.fatigue_limit_mpa or 0.0):
            return 0.0
        damage = 0.0
        for slope, range_mpa, cycles, above_mpa, up_to_mpa in self._segments:
            damage += ranges.moment(slope, above_mpa, up_to_mpa) / range_mpa**slope / cycles
        return damage

    def damage_by_band(self, ranges: Ranges, edges_mpa: Array) -> Array:
        """Return Miner's sum between each two neighbouring edges."""
        if not ranges.exceeds(self.fatigue_limit_mpa or 0.0):
            return np.zeros(edges_mpa.size - 1)
        bands = itertools.pairwise(edges_mpa.tolist())
        return np.array([self._damage_between(ranges, low, high) for low, high in bands])

    def _damage_between(self, ranges: Ranges, low_mpa: float, high_mpa: float) -> float:
        damage = 0.0
        for slope, range_mpa, cycles, above_mpa, up_to_mpa in self._segments:
            if above_mpa < high_mpa and up_to_mpa > low_mpa:
                moment = ranges.moment(slope, max(above_mpa, low_mpa), min(up_to_mpa, high_mpa))
                damage += moment / range_mpa**slope / cycles
        return damage


def segments_of(curve: SNCurve) -> tuple[Segment, ...]:
    """Return the straight parts, from the highest ranges down."""
    return curve._segments  # noqa: SLF001 - kept off the public class


def _life_on(line: Segment, range_mpa: float) -> float:
    try:
        return float(line.cycles * (line.range_mpa / range_mpa) ** line.slope)
    except OverflowError:
        return math.inf


def _range_on(line: Segment, cycles: float) -> float:
    return float(line.range_mpa * (line.cycles / cycles) ** (1 / line.slope))


def steepest_slope(curve: SNCurve) -> float:
    """Return the highest power of the load with which damage on the curve can rise."""
    return max(segment.slope for segment in segments_of(curve))


def with_haibach_tail(curve: SNCurve) -> SNCurve:
    """Let the ranges below the fatigue limit do damage on slope 2m - 1, once it is exceeded."""
    slope = min(max(2 * curve.slope - 1, segments_of(curve)[-1].slope), 45)
    knee = Knee(range_mpa=curve.fatigue_limit_mpa, slope=slope)
    return attrs.evolve(curve, knees=[*curve.knees, knee], cutoff_mpa=0)


def quoted_segments(curve: SNCurve) -> list[Segment]:
    """Return the straight parts as codes quote them: one that passes 2e6 cycles by that point."""
    quoted = []
    for segment in segments_of(curve):
        range_mpa = _range_on(segment, 2e6)
        passes = segment.above_mpa <= range_mpa <= segment.up_to_mpa
        quoted.append(segment._replace(range_mpa=range_mpa, cycles=2e6) if passes else segment)
    return quoted
