"""Judges every point of a line, and judges it again under more load or a stricter reading."""

import functools
import math
from collections.abc import Sequence

import attrs
import numpy as np

from weldlife.columnar.evaluate import evaluate as evaluate_rows
from weldlife.columnar.sums import LARGEST, MOMENT
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Raised, Stricter
from weldlife.core.readings import changed, factors
from weldlife.core.results import LARGEST_PASSING
from weldlife.core.worksheet import Worksheet
from weldlife.damage.load_factor import largest_passing_factor
from weldlife.weld_line.case import WeldLineCase
from weldlife.weld_line.combined import Criteria, Pair, pairs_of
from weldlife.weld_line.line import Line
from weldlife.weld_line.planes import worst_planes

_RIVALS = 3
"""The interaction is judged again at this many points by each measure of their stresses."""
_SAME_PLANE_DEG = 0.5


class Survey:
    """`record` holds the notices of the columnar case whose rows are the worst planes."""

    def __init__(self, case: WeldLineCase, criteria: Criteria, calculation: Worksheet) -> None:
        self.line = line = Line.of(case)
        self.criteria, self._calculation = criteria, calculation
        given_deg = case.planes_within_deg
        self.within_deg = criteria.rule.planes_within_deg if given_deg is None else given_deg
        self.planes = planes = worst_planes(line, self.within_deg, criteria.normal, calculation)
        every = np.arange(len(case.points))
        other = every[np.abs(planes.widest_deg - planes.angle_deg) > _SAME_PLANE_DEG]
        self._row_points = np.append(every, other)
        self._row_angles_deg = np.append(planes.angle_deg, planes.widest_deg[other])
        self.record = calculation.aside()
        self._worst_row = evaluate_rows(line.columnar(self._rows_mpa), self.record).worst_row
        sums = line.judged(line.shear_mpa, criteria.normal, calculation)[0]
        self.shear_range_mpa: Array = sums[LARGEST]
        share, slope = criteria.rule.negligible_shear, criteria.normal.basic_curve.slope
        matters = (sums[LARGEST] > share * planes.across_range_mpa) | (
            sums[MOMENT] > share**slope * planes.across_moment
        )
        self.combined = np.full(every.size, np.nan)
        self._rivals = self._combine(every[matters].tolist())
        self.utilisations = np.fmax(planes.utilisation, self.combined)

    @property
    def _rows_mpa(self) -> Array:
        return self.line.on_planes(self._row_points, self._row_angles_deg)

    def _combine(self, points: list[int]) -> dict[int, Pair]:
        """Fill in `combined`, and keep the counts of the points that may come to govern."""
        line, calculation = self.line, self._calculation
        outcomes = [
            self.criteria.outcome(pair, calculation) for pair in pairs_of(line, points, calculation)
        ]
        if not outcomes:
            return {}
        self.combined[points] = [each.utilisation for each in outcomes]
        across, along = np.array([each.usages for each in outcomes]).T
        measures = [self.combined[points], across, along, across * along, np.hypot(across, along)]
        measures += [self.shear_range_mpa[points]]
        rivals = sorted({points[i] for each in measures for i in np.argsort(each)[-_RIVALS:]})
        return dict(zip(rivals, pairs_of(line, rivals, calculation), strict=True))

    def worst(self) -> tuple[int, float]:
        """Return the worst point and the angle of its worst plane."""
        point = int(self._row_points[self._worst_row])
        if self.utilisations.max() > LARGEST_PASSING:
            point = int(self.utilisations.argmax())
        elif self._factors and min(self._factors.values()) < self._plane_factor:
            point = min(self._factors, key=self._factors.__getitem__)
        else:
            return point, float(self._row_angles_deg[self._worst_row])
        return point, float(self.planes.angle_deg[point])

    @property
    def load_factor(self) -> float:
        return min([self._plane_factor, *self._factors.values()])

    @functools.cached_property
    def _plane_factor(self) -> float:
        rows, line = self._rows_mpa, self.line
        rivals = {self._worst_row, int(self.planes.max_range_mpa.argmax())}
        normal, calculation = self.criteria.normal, self._calculation
        alone = attrs.evolve(line, normal_mpa=rows, shear_mpa=np.zeros_like(rows))
        return min(
            pair.normal.under(normal, 1, 1).load_factor(calculation)
            for pair in pairs_of(alone, sorted(rivals), calculation)
        )

    @functools.cached_property
    def _factors(self) -> dict[int, float]:
        def load_factor(pair: Pair) -> float:
            def utilisation(factor: float) -> float:
                return self.criteria.outcome(pair, self._calculation, factor).utilisation

            usage = max(self.criteria.outcome(pair, self._calculation).usages)
            return largest_passing_factor(utilisation, 1 / usage, 3) if usage else math.inf

        return {point: load_factor(pair) for point, pair in self._rivals.items()}

    def permissible_repeats(self) -> float:
        """Return the factor on the cycles with which the first point reaches its limit."""
        ceiling = self.criteria.normal.resistance.fails_above_mpa
        if ceiling and self.planes.max_range_mpa.max() > ceiling.value:
            return 0.0
        highest = float(self.planes.utilisation.max())
        least = 1 / highest if highest else math.inf
        for pair in self._rivals.values():

            def utilisation(factor: float, pair: Pair = pair) -> float:
                return self.criteria.outcome(pair, self._calculation, 1, factor).utilisation

            if utilisation(min(least, 1e12)) > 1:
                least = largest_passing_factor(utilisation, 1 / max(utilisation(1), 1e-6), 1)
        return least

    def utilisation_under(self, readings: Sequence[Raised], more_cycles: float = 1.0) -> float:
        """The readings may set fields of the case, and multiply the ranges and the cycles."""
        own, aside = self.line.case, self._calculation.aside()
        case = changed(own, readings)
        criteria = self.criteria if case is own else Criteria.of(case, aside)
        on_ranges, on_cycles = factors(readings)
        on_cycles *= more_cycles
        plain = Stricter("", range_factor=min(on_ranges, 1e30), cycle_factor=min(on_cycles, 1e30))
        scaled = Raised(Notice("defaults-together", "", stricter=plain))
        if case.in_phase != own.in_phase:
            return Survey(case, criteria, aside).utilisation_under([scaled])
        if case is not own:
            scaled = scaled._replace(values={"details": [case.detail]})
        records = [self.record]
        if case.planes_within_deg != own.planes_within_deg:
            records.append(self._along_the_toe)
        found = [record.judge([scaled]) for record in records if record.judge]
        found += [
            criteria.outcome(pair, aside, on_ranges, on_cycles).utilisation
            for pair in self._rivals.values()
        ]
        return max(found)

    @functools.cached_property
    def _along_the_toe(self) -> Worksheet:
        record = self._calculation.aside()
        evaluate_rows(self.line.columnar(self.line.parallel_mpa), record)
        return record

    def governing_parallel_range_mpa(self) -> float | None:
        """Return the largest range along the toe, if that stress would do more harm than any."""
        line = self.line
        sums, _, utilisations = line.judged(
            line.parallel_mpa, self.criteria.normal, self._calculation
        )
        range_mpa = float(sums[LARGEST].max())
        is_worse = utilisations.max() > self.planes.utilisation.max()
        return range_mpa if is_worse or range_mpa > self.planes.max_range_mpa.max() else None
