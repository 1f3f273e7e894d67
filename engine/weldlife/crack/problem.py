"""Looks up a case's geometry and law, checks the crack against them, and reduces the loading."""

import functools
import math
from collections.abc import Sequence

import attrs
import numpy as np

from weldlife.core.errors import InputError, PluginError, shown
from weldlife.core.worksheet import Worksheet
from weldlife.crack.case import CrackGrowthCase
from weldlife.crack.doubts.law import doubts_of_law
from weldlife.crack.doubts.sizes import doubts_of_sizes
from weldlife.crack.doubts.stresses import doubts_of_stresses, with_implied_ratio
from weldlife.crack.integration.body import Body
from weldlife.crack.integration.course import Course, follow
from weldlife.crack.integration.rate import MeanRate
from weldlife.crack.integration.stepping import MOST_CYCLES
from weldlife.crack.interfaces import (
    CrackGeometry,
    EllipticalCrack,
    GrowthCurve,
    GrowthLaw,
    GrowthStage,
)
from weldlife.loading.doubts.life import doubts_of_life, doubts_of_size
from weldlife.loading.parts import Part
from weldlife.loading.ranges import Ranges
from weldlife.loading.reduce import reduce_loading


@attrs.frozen
class Problem:
    """A case made ready to integrate. `years` is the time that the whole loading takes."""

    body: Body
    curve: GrowthCurve
    ranges: Ranges
    rate: MeanRate
    years: float | None
    depth_mm: float
    half_length_mm: float
    calculation: Worksheet
    peak_mpa: float
    """The highest stress that the loading states; minus infinity if it states none."""
    meanless_range_mpa: float
    parts: Sequence[Part]

    @classmethod
    def of(cls, case: CrackGrowthCase, body: Body, calculation: Worksheet) -> "Problem":
        earlier = len(calculation.raised)
        curve = curve_of(case, calculation)
        law_codes = [each.notice.code for each in calculation.raised[earlier:]]
        with calculation.inside("loading"):
            reduced = reduce_loading(
                case.loading, calculation, None, curve.effective_range, case.required_life_years
            )
            ranges = reduced.ranges
            ranges.moment(max(stage.m for stage in curve.stages))  # refuses too long a tail
        if 0 < ranges.total_cycles < 1 / MOST_CYCLES:
            problem = f"has {ranges.total_cycles:g} cycles; must have 0 or at least 1e-30"
            raise InputError("loading", problem)
        facts = reduced.facts(ranges.max_range_mpa)
        geometry = calculation.offers.find(CrackGeometry, case.geometry.name)[0]
        calculation.facts = with_implied_ratio(facts, case, is_welded=geometry.is_at_weld)
        calculation.take(doubts_of_law(case.law, curve, calculation.facts.stress_ratio, law_codes))
        calculation.take(doubts_of_sizes(case, body, is_welded=geometry.is_at_weld))
        calculation.take(doubts_of_stresses(case, curve, reduced))
        calculation.take(doubts_of_size(ranges.max_range_mpa))
        years = reduced.years
        if not case.required_life_years:
            calculation.take(doubts_of_life(case.loading, reduced.parts, years))
        size = case.initial_depth_mm, case.initial_half_length_mm or case.initial_depth_mm
        return cls(
            body,
            curve,
            ranges,
            MeanRate(curve, ranges),
            years,
            *size,
            calculation,
            reduced.peak_mpa,
            reduced.meanless_range_mpa,
            reduced.parts,
        )

    @property
    def paris_line(self) -> GrowthStage:
        """The law away from the threshold: its stage with the least exponent."""
        return min(self.curve.stages, key=lambda stage: stage.m)

    @property
    def slope(self) -> float:
        return self.paris_line.m

    def under(self, ranges: Ranges) -> "Problem":
        return attrs.evolve(self, ranges=ranges, rate=MeanRate(self.curve, ranges))

    def grow(self, depth_mm: float, half_length_mm: float, enough: float = MOST_CYCLES) -> Course:
        checkpoint = self.calculation.checkpoint
        return follow(self.body, self.rate, depth_mm, half_length_mm, checkpoint, enough)

    @functools.cached_property
    def course(self) -> Course:
        """That of the initial crack."""
        return self.grow(self.depth_mm, self.half_length_mm)

    @functools.cached_property
    def root(self) -> "Problem | None":
        """The same joint's root crack, if it has one."""
        if (body := self.body.root) is None:
            return None
        size_mm = body.crack.min_depth_mm
        return attrs.evolve(self, body=body, depth_mm=size_mm, half_length_mm=size_mm)

    @property
    def root_life_cycles(self) -> float:
        return self.root.course.life_cycles if self.root else math.inf

    @property
    def cracks(self) -> list["Problem"]:
        return [self, self.root] if self.root else [self]

    def warn_of_extrapolation(self, course: Course, subject: str) -> None:
        """Say how much of a path lies past the half-length for which its formulas are proven."""
        crack, end = self.body.crack, course.first.points[-1]
        if not isinstance(crack, EllipticalCrack) or not end.cycles:
            return
        log_proven = math.log(crack.proven_half_length_mm)
        if end.log_length > log_proven + 1e-6:
            cycles, _, log_length, _, _ = course.stages[0].columns
            whole = end.cycles if course.life_cycles == math.inf else course.life_cycles
            share = (end.cycles - np.interp(log_proven, log_length, cycles)) / whole
            amount = f"{share:.1%}" if share >= 1e-3 else "Under 0.1%"
            self.calculation.notice(
                "extrapolated",
                f"{amount} of {subject} lies past a half-length of "
                f"{crack.proven_half_length_mm:.4g} mm, where the geometry's formulas are "
                "extrapolated.",
                field="geometry",
            )

    def in_years(self, cycles: float) -> float | None:
        if self.years is None or cycles in (0, math.inf):
            return None if self.years is None else cycles
        return cycles / self.ranges.total_cycles * self.years

    def if_elliptical(self, value: float) -> float | None:
        """Drop what a straight front does not have."""
        return value if self.body.is_elliptical else None


def curve_of(case: CrackGrowthCase, calculation: Worksheet) -> GrowthCurve:
    with calculation.inside("law"):
        law, options = calculation.use(
            GrowthLaw, case.law.name, case.law.options, "name", "options"
        )
        with calculation.inside("options"):
            curve = law.curve(options, calculation)
    if not isinstance(curve, GrowthCurve):
        raise PluginError(f"{case.law.name} returned {shown(curve)}, not a GrowthCurve")
    return curve
