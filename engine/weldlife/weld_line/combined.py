"""The stress across the toe together with the shear stress, which planes miss out of phase."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from weldlife.columnar import kernels
from weldlife.columnar.rows import weights_of
from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion, Judgement
from weldlife.damage.explain import explain
from weldlife.damage.interfaces import ToeRule
from weldlife.damage.shear import Interaction
from weldlife.loading.counting.counter import read_only
from weldlife.loading.counting.kernels import SLACK
from weldlife.loading.ranges import SAME_RANGE, DiscreteRanges, Ranges
from weldlife.weld_line.case import WeldLineCase
from weldlife.weld_line.line import Line

_PROPORTIONAL_WITHIN = 0.02
"""Of the larger range: what may be left of the smaller stress, less a multiple of the larger."""
_MOST_EXACT_RANGES = 512
_BAND_SHIFT = 42
_BANDS = 1 << 14
"""A double's first ten bits make bands of under 0.1 %, which reach down 16 octaves."""


class Counted(NamedTuple):
    ranges: Ranges
    is_variable: bool

    def under(self, criterion: Criterion, on_ranges: float, on_cycles: float) -> Judgement:
        ranges = self.ranges.scaled(on_ranges, on_cycles)
        return criterion.judge(ranges, is_variable=self.is_variable)


class Pair(NamedTuple):
    """The two stresses of one point."""

    normal: Counted
    shear: Counted
    is_proportional: bool


class Outcome(NamedTuple):
    """`usages` are each stress's ranges over those at which it would reach its damage limit."""

    utilisation: float
    usages: tuple[float, float]


@attrs.frozen
class Criteria:
    """`shear` is None if the code has no interaction of its own."""

    normal: Criterion
    shear: Criterion | None
    rule: ToeRule

    @classmethod
    def of(cls, case: WeldLineCase, calculation: Worksheet) -> "Criteria":
        with calculation.inside("detail"):
            normal = Criterion.of_detail(case.detail, calculation)
        if normal.resistance.stress != "normal":
            problem = "is one for shear stress; give that for the stress across the toe"
            raise InputError("detail", problem)
        assert normal.code is not None
        rule = normal.code.toe_rule(attrs.evolve(case.detail, edition=normal.edition))
        if (detail := rule.shear_detail) is None:
            if case.shear_category:
                problem = f"got {case.shear_category!r}; {normal.code.name} has none to go with it"
                raise InputError("shear_category", problem)
            return cls(normal, None, rule)
        detail = attrs.evolve(detail, category=case.shear_category or detail.category)
        try:
            return cls(normal, Criterion.of_detail(detail, calculation.aside()), rule)
        except InputError as error:
            raise InputError("shear_category", error.problem) from error

    def outcome(
        self, pair: Pair, calculation: Worksheet, on_ranges: float = 1.0, on_cycles: float = 1.0
    ) -> Outcome:
        normal = pair.normal.under(self.normal, on_ranges, on_cycles)
        shear = pair.shear.under(self.shear or self.normal, on_ranges, on_cycles)
        if self.shear is None:
            across, along = (1 / e.damage_load_factor(calculation) for e in (normal, shear))
            along *= self.rule.shear_weight
            larger, usage = (pair.normal, across) if across >= along else (pair.shear, along)
            factor = math.hypot(across, along) / usage if usage else 1.0
            factor *= on_ranges * (1.0 if across >= along else self.rule.shear_weight)
            return Outcome(
                larger.under(self.normal, factor, on_cycles).utilisation, (across, along)
            )
        both = Interaction(normal, shear, pair.is_proportional, calculation)
        utilisation = max(normal.utilisation, shear.utilisation, both.utilisation(1.0))
        return Outcome(utilisation, both.stress_usages)

    def explain(self, pair: Pair, calculation: Worksheet) -> None:
        outcome, rule = self.outcome(pair, calculation), self.rule
        normal = pair.normal.under(self.normal, 1, 1)
        step = "Across the toe: largest range"
        calculation.step(rule.shear_source, step, normal.ranges.max_range_mpa, "MPa")
        if self.shear is None:
            step = "Shear: largest range"
            calculation.step(rule.shear_source, step, pair.shear.ranges.max_range_mpa, "MPa")
            calculation.step(
                rule.shear_source,
                "Normal and shear stress combined",
                outcome.utilisation,
                formula=f"D / Dlimit under √(Δσ² + ({rule.shear_weight:g} Δτ)²)",
                numbers="{:.4g} and {:.4g} of the permissible range".format(*outcome.usages),
            )
            return
        shear, aside = pair.shear.under(self.shear, 1, 1), calculation.aside()
        resistance = self.shear.resistance
        strength_mpa = self.shear.basic_curve.reference_range_mpa
        name = f"Design strength of category {resistance.category}"
        aside.step(resistance.source, name, strength_mpa, "MPa")
        explain(shear, aside)
        calculation.merge(aside, "Shear")
        Interaction(normal, shear, pair.is_proportional, calculation).utilisation(1.0, calculation)


def pairs_of(line: Line, points: list[int], calculation: Worksheet) -> Iterator[Pair]:
    """Count the two stresses of each point."""
    case, weights = line.case, weights_of(line.repeats, "half")
    for point in points:
        calculation.checkpoint()
        unit_mpa = np.array([line.normal_mpa[point], line.shear_mpa[point]])
        if case.loads is not None:
            stresses = np.empty((2, case.loads.shape[1]))
            kernels.superpose(np.arange(2), read_only(unit_mpa), read_only(case.loads), stresses)
            normal, shear = (_counted(stress, weights) for stress in stresses)
            yield Pair(normal, shear, _are_proportional(stresses))
            continue
        assert case.cycles is not None
        cycles = case.cycles * line.repeats
        normal, shear = (_banded(ranges, cycles) for ranges in line.band_ranges_mpa(unit_mpa))
        assert case.load_ranges is not None
        if case.in_phase is False:
            swings = unit_mpa * np.abs(case.load_ranges).max(axis=1)
        else:  # each band is proportional in itself, but another may turn the stresses
            swings = (unit_mpa @ case.load_ranges).compress(cycles > 0, axis=1)
        yield Pair(normal, shear, _are_proportional(np.pad(swings, ((0, 0), (0, 1)))))


def _counted(stress: Array, weights: Array) -> Counted:
    ranges, cycles = np.empty(2 * stress.size + SLACK), np.empty(2 * stress.size)
    found = kernels.list_cycles(stress, weights, ranges, cycles, np.empty(stress.size))
    return _banded(ranges[:found], cycles[:found])


def _banded(range_mpa: Array, cycles: Array) -> Counted:
    """Many ranges go into narrow bands that keep Σ n Δσ³, as the interaction sums them often."""
    if not (cycles.all() and range_mpa.all()):
        occurs = (cycles > 0) & (range_mpa > 0)
        range_mpa, cycles = range_mpa[occurs], cycles[occurs]
    max_mpa = float(range_mpa.max(initial=0))
    is_variable = bool(range_mpa.min(initial=max_mpa) < max_mpa * SAME_RANGE)
    if range_mpa.size <= _MOST_EXACT_RANGES:
        return Counted(DiscreteRanges.of(range_mpa, cycles), is_variable)
    keys = range_mpa.view(np.int64) >> _BAND_SHIFT
    bands = np.maximum(keys - (keys.max() - _BANDS), 0)
    counts = np.bincount(bands, cycles).astype(np.float64)
    cubes = np.bincount(bands, cycles * range_mpa * range_mpa * range_mpa)
    used = counts > 0
    levels_mpa = np.minimum(np.cbrt(cubes[used] / counts[used]), max_mpa)
    return Counted(DiscreteRanges(levels_mpa, counts[used], max_range_mpa=max_mpa), is_variable)


def _are_proportional(stresses: Array) -> bool:
    spans = np.ptp(stresses, axis=1)
    smaller, larger = stresses[np.argsort(spans)]
    if not spans.min():
        return True
    ratio = (smaller[larger.argmax()] - smaller[larger.argmin()]) / spans.max()
    return bool(np.ptp(smaller - ratio * larger) <= _PROPORTIONAL_WITHIN * spans.max())
