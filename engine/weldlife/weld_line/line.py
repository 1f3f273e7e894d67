"""A weld line's numbers as arrays, and any of its stresses as rows for the columnar kernels."""

from collections.abc import Sequence

import attrs
import numpy as np

from weldlife.columnar.case import ColumnarCase
from weldlife.columnar.rows import Group, Rows, columns_of, sums_of, superposed
from weldlife.columnar.sums import CYCLES, LARGEST
from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion
from weldlife.loading.kinds import MAX_RANGE_MPA, History, Spectrum
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife.weld_line.case import WeldLineCase, factors_of


@attrs.frozen(eq=False)
class Line:
    """The stresses are points by steps, with the stress concentration factor in them."""

    case: WeldLineCase
    normal_mpa: Array
    shear_mpa: Array
    parallel_mpa: Array

    @classmethod
    def of(cls, case: WeldLineCase) -> "Line":
        zeros = np.zeros(len(factors_of(case)))

        def stacked(lists: Sequence[Array | None]) -> Array:
            rows = [zeros if each is None else each for each in lists]
            return np.array(rows) * case.stress_concentration_factor

        names = ("normal_mpa", "shear_mpa", "parallel_mpa")
        return cls(case, *(stacked([getattr(p, name) for p in case.points]) for name in names))

    @property
    def repeats(self) -> float:
        case = self.case
        if case.required_life_years and case.duration_s:
            return case.required_life_years * SECONDS_PER_YEAR / case.duration_s
        return case.repeats or 1.0

    @property
    def years(self) -> float | None:
        return self.case.duration_s and self.case.duration_s * self.repeats / SECONDS_PER_YEAR

    def on_planes(self, points: Rows, angles_deg: Array) -> Array:
        """σ(θ) = σ⊥ cos²θ + σ∥ sin²θ + τ sin 2θ, for pairs of a point and an angle."""
        angle = np.radians(angles_deg)[:, None]
        across, along = self.normal_mpa[points], self.parallel_mpa[points]
        stress_mpa: Array = across * np.cos(angle) ** 2 + along * np.sin(angle) ** 2
        stress_mpa += self.shear_mpa[points] * np.sin(2 * angle)
        return stress_mpa

    def band_ranges_mpa(self, unit_mpa: Array) -> Array:
        ranges = factors_of(self.case)
        if self.case.in_phase is False:
            return np.abs(unit_mpa) @ np.abs(ranges)
        return np.abs(unit_mpa @ ranges)

    def columnar(self, unit_mpa: Array) -> ColumnarCase:
        """Return the case whose rows are these stresses, each by step, under the line's loads."""
        case = self.case
        if case.loads is None:
            range_mpa = self.band_ranges_mpa(unit_mpa)
            refuse_huge(float(range_mpa.max()))
            return ColumnarCase(
                details=[case.detail], range_mpa=range_mpa, cycles=case.cycles, repeats=self.repeats
            )
        return ColumnarCase(
            details=[case.detail], unit_stress_mpa=unit_mpa, loads=case.loads, repeats=self.repeats
        )

    def loading(self, unit_mpa: Array) -> History | Spectrum:
        """Return one stress as the loading of a damage case."""
        case = self.case
        if case.cycles is not None:
            range_mpa = self.band_ranges_mpa(unit_mpa)
            return Spectrum(
                range_mpa, case.cycles, repeats=case.repeats, duration_s=case.duration_s
            )
        stress_mpa = superposed(unit_mpa, factors_of(case))
        return History(stress_mpa, repeats=case.repeats, duration_s=case.duration_s)

    def judged(
        self, unit_mpa: Array, criterion: Criterion, calculation: Worksheet
    ) -> tuple[Array, Array, Array]:
        """Return the columnar sums of these stresses, with their damages and utilisations."""
        rows, aside = self.columnar(unit_mpa), calculation.aside()
        groups = [Group(criterion, aside, np.arange(len(unit_mpa)))]
        sums = sums_of(rows, groups, aside)
        if np.isnan(sums[CYCLES]).any():
            refuse_huge(float(sums[LARGEST].max()))
        damage, utilisations, *_ = columns_of(rows, groups, sums, aside)
        return sums, damage, utilisations


def refuse_huge(range_mpa: float) -> None:
    if not range_mpa <= MAX_RANGE_MPA:
        raise InputError(
            "points",
            f"have a range of {range_mpa:.6g} MPa under the loads; at most {MAX_RANGE_MPA:g} is "
            "allowed. Are the stresses in Pa or kPa?",
        )
