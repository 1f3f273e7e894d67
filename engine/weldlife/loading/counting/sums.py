"""The ways to hold a history's ranges: every one, or the exact sums of their powers by band."""

import copy
from collections.abc import Sequence
from typing import Self

import attrs
import numpy as np

from weldlife.core.calculation import Limits
from weldlife.core.fields import Array
from weldlife.loading.counting.bands import band_edges_mpa
from weldlife.loading.ranges import DiscreteRanges

_MANY_RANGES = 1 << 16
_CELLS_MERGED_TOGETHER = 1 << 18
_NEAR_LIMIT = np.append(1 - 0.5 ** np.arange(6, 32, 1 / 8), 1)
"""A limit may linger just below its start for much of the life, so cells narrow towards it."""


@attrs.frozen
class TallyPlan:
    """The slopes and the breaks between segments of the curves that a history will meet.

    Each cycle's own powers are summed, in bands that never straddle a break. Damage on those
    curves is therefore that of the unbinned cycles, in memory of fixed size.
    """

    slopes: tuple[float, ...]
    breaks_mpa: tuple[float, ...]
    falling_limits_mpa: tuple[float, ...] = ()
    """Where such limits start. They break at every range, so the bands are split into cells."""


@attrs.define
class EveryRange:
    _limits: Limits
    _kept: list[tuple[Array, Array]] = attrs.field(factory=list)
    _count: int = 0

    @property
    def is_cheap(self) -> bool:
        return self._count <= _MANY_RANGES

    def add(self, range_mpa: Array, cycles: Array) -> None:
        merged = DiscreteRanges.of(range_mpa, cycles)
        self._count += merged.range_mpa.size
        self._limits.enforce("max_kept_cycles", self._count, "stress_mpa")
        self._kept.append((merged.range_mpa, merged.cycles))

    def fork(self, *, empty: bool) -> Self:
        return type(self)(self._limits) if empty else attrs.evolve(self, kept=list(self._kept))

    def ranges(self, max_range_mpa: float) -> DiscreteRanges:
        columns = zip((np.empty(0), np.empty(0)), *self._kept, strict=True)
        return DiscreteRanges.of(*map(np.concatenate, columns))


class Bands:
    """`sums` has a row of cycles and one for each slope, and a column for each band."""

    is_cheap = True

    def __init__(self, plan: TallyPlan) -> None:
        self.plan = plan
        self.breaks_mpa = np.array(plan.breaks_mpa, dtype=np.float64)
        self.slopes = np.array(plan.slopes, dtype=np.float64)
        self.edges_mpa = np.sort(np.concatenate([band_edges_mpa(), self.breaks_mpa]))
        self.sums = np.zeros((1 + len(plan.slopes), self.edges_mpa.size + 1))

    def add(self, range_mpa: Array, cycles: Array) -> None:
        bands = self.edges_mpa.searchsorted(range_mpa)
        with np.errstate(over="ignore"):  # an absurd range is refused once the largest is known
            for row, slope in enumerate((0, *self.plan.slopes)):
                self.sums[row] += np.bincount(bands, cycles * range_mpa**slope, self.sums.shape[1])

    def summed(self, range_mpa: Array) -> Array:
        """Return the sums of one cycle of each range. Any thread may call this."""
        from weldlife.loading.counting.sum_kernels import tally_ranges

        sums = np.zeros_like(self.sums)
        tally_ranges(range_mpa, self.breaks_mpa, self.slopes, sums)
        sums[0, 0] += range_mpa.size - sums[0].sum()  # those that a correction has made zero
        return sums

    def add_summed(self, sums: Array, weight: float) -> None:
        self.sums += sums if weight == 1 else sums * weight

    def fork(self, *, empty: bool) -> Self:
        other = copy.copy(self)
        other.sums = self.sums * (not empty)
        return other

    def ranges(self, max_range_mpa: float) -> DiscreteRanges:
        used = np.flatnonzero(self.sums[0])
        lower_mpa = np.append(0.0, self.edges_mpa)[used]
        upper_mpa = np.minimum(np.append(self.edges_mpa, np.inf)[used], max_range_mpa)
        return banded_ranges(self.plan, self.sums[:, used], lower_mpa, upper_mpa, max_range_mpa)


def banded_ranges(
    plan: TallyPlan, sums: Array, lower_mpa: Array, upper_mpa: Array, max_range_mpa: float
) -> DiscreteRanges:
    """A band stands at its equivalent range, which rounding must not carry over an edge."""
    cycles, *terms = sums
    equivalent_mpa = (terms[0] / cycles) ** (1 / plan.slopes[0])
    levels_mpa = np.clip(equivalent_mpa, np.nextafter(lower_mpa, np.inf), upper_mpa)
    exact = dict(zip(plan.slopes, terms, strict=True))
    return DiscreteRanges(levels_mpa, cycles, exact, max_range_mpa)


class Cells:
    """Bands that split wherever Σ n Δσ^m above a range changes quickly; see cell_kernels.py.

    A table of cells has the rows level, cycles, and a sum for each slope. Tables are merged in
    tiers, so that a cycle goes through only a few merges however long the history is.
    """

    is_cheap = True

    def __init__(self, plan: TallyPlan, tiers: Sequence[Sequence[Array]] = ((),)) -> None:
        self._plan = plan
        self._slopes = np.array(plan.slopes, dtype=np.float64)
        near_limits_mpa = np.outer(plan.falling_limits_mpa, _NEAR_LIMIT)
        self._edges_mpa = np.unique(
            np.concatenate([[-1.0, 0.0], band_edges_mpa(), plan.breaks_mpa, *near_limits_mpa])
        )
        self._tiers = [list(tier) for tier in tiers]
        self._sizes = [sum(cells.shape[1] for cells in tier) for tier in tiers]

    def add(self, range_mpa: Array, cycles: Array) -> None:
        for each in np.unique(cycles).tolist():
            self.add_summed(self.summed(range_mpa[cycles == each]), each)

    def summed(self, range_mpa: Array) -> Array:
        """Return the cells of one cycle of each range, which it sorts. Any thread may call this."""
        from weldlife.loading.counting.cell_kernels import cells_of_ranges

        range_mpa.sort()
        return cells_of_ranges(range_mpa, self._slopes, self._edges_mpa)

    def add_summed(self, cells: Array, weight: float) -> None:
        self._keep(cells if weight == 1 else np.vstack([cells[0], cells[1:] * weight]), 0)

    def fork(self, *, empty: bool) -> Self:
        return type(self)(self._plan) if empty else type(self)(self._plan, self._tiers)

    def ranges(self, max_range_mpa: float) -> DiscreteRanges:
        levels_mpa, cycles, *terms = self._merged([t for tier in self._tiers for t in tier])
        exact = dict(zip(self._plan.slopes, terms, strict=True))
        return DiscreteRanges(levels_mpa, cycles, exact, max_range_mpa)

    def _keep(self, cells: Array, tier: int) -> None:
        if tier == len(self._tiers):
            self._tiers.append([])
            self._sizes.append(0)
        self._tiers[tier].append(cells)
        self._sizes[tier] += cells.shape[1]
        if self._sizes[tier] > _CELLS_MERGED_TOGETHER and len(self._tiers[tier]) > 1:
            merged, self._tiers[tier], self._sizes[tier] = self._merged(self._tiers[tier]), [], 0
            self._keep(merged, tier + 1)

    def _merged(self, tables: Sequence[Array]) -> Array:
        from weldlife.loading.counting.cell_kernels import merged_cells

        cells = np.concatenate([np.empty((2 + self._slopes.size, 0)), *tables], axis=1)
        return merged_cells(cells, np.argsort(cells[0], kind="stable"), self._edges_mpa)
