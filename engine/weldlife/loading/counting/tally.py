"""Collects a history's cycles into a distribution of ranges."""

import copy
import math

import attrs
import numpy as np

from weldlife.core.calculation import Limits
from weldlife.core.fields import Array
from weldlife.loading.counting.bands import BLOCK, band_edges_mpa
from weldlife.loading.counting.counter import Cycles, read_only
from weldlife.loading.counting.ratio import ratio_of_sums, ratio_sums
from weldlife.loading.counting.sums import Bands, Cells, EveryRange, TallyPlan
from weldlife.loading.ranges import Correction, DiscreteRanges, Ranges

_MEAN_RANGES = TallyPlan((1.0,), ())
_CORRECTED_TOGETHER = 1 << 15
"""So few that NumPy's temporaries stay in the processor's cache."""


@attrs.frozen(eq=False)
class PartSums:
    """What the cycles closed within one part of a history add up to, and what is left of it."""

    sums: Array
    max_range_mpa: float
    residue_mpa: Array
    extremes_mpa: Array
    """The lowest and the highest sample of each block, in two rows."""
    gated: Array | None = None
    """The cycles that the gate removed, and the sum of their ranges, by band."""
    ratio_sums: Array | None = None


class Tally:
    """Takes cycles, and keeps either their sums (with a plan) or every range."""

    wants_positions = False

    def __init__(
        self,
        plan: TallyPlan | None,
        gate_mpa: float,
        limits: Limits,
        correction: Correction | None = None,
    ) -> None:
        self.removed_cycles = 0.0
        self.max_range_mpa = 0.0
        self._gate_mpa = gate_mpa
        self._limits = limits
        self._correction = correction
        self._left_out: Array | None = None
        self._ratio_sums: Array | None = np.zeros(2)
        self._held: EveryRange | Bands | Cells
        if plan is None:
            self._held = EveryRange(limits)
        elif plan.falling_limits_mpa:
            self._held = Cells(plan)
        else:
            self._held = Bands(plan)

    @property
    def takes_parts(self) -> bool:
        """Whether `sum_part` may stand in for counting cycle by cycle."""
        return not isinstance(self._held, EveryRange)

    def expect_few(self) -> None:
        """Keep every range after all: for a short history, this makes the load factor exact."""
        self._held = EveryRange(self._limits)

    def add(self, counted: Cycles, weight: float = 1.0) -> None:
        """Take cycles, each `weight` times."""
        range_mpa, mean_mpa, cycles = counted.range_mpa, counted.mean_mpa, counted.cycles * weight
        if self._gate_mpa:
            kept = range_mpa >= self._gate_mpa
            self.removed_cycles += float(cycles[~kept].sum())
            self.leave_out(range_mpa[~kept], cycles[~kept])
            range_mpa, mean_mpa, cycles = range_mpa[kept], mean_mpa[kept], cycles[kept]
        if not range_mpa.size or not weight:
            return
        if self._ratio_sums is not None:
            self._ratio_sums = self._ratio_sums + ratio_sums(range_mpa, mean_mpa, cycles)
        if self._correction is not None:
            range_mpa = self._correction(range_mpa, mean_mpa)
        self.max_range_mpa = max(self.max_range_mpa, float(range_mpa.max()))
        self._held.add(range_mpa, cycles)

    def sum_part(self, samples: Array) -> PartSums | None:
        """Count one part by itself, on any thread; None if it holds a bad sample."""
        from weldlife.loading.counting.kernels import SLACK, close_cycles
        from weldlife.loading.counting.sum_kernels import drop_below, tally_ranges

        held, size = self._held, samples.size // 2 + SLACK
        assert not isinstance(held, EveryRange)
        range_mpa, mean_mpa = np.empty(size), np.empty(size if self._correction else 0)
        residue, extremes = np.empty(samples.size), np.empty((2, (samples.size - 2) // BLOCK + 1))
        depth, found = close_cycles(read_only(samples), range_mpa, mean_mpa, residue, extremes)
        if depth < 0:
            return None
        range_mpa, residue = range_mpa[:found], residue[:depth].copy()
        if isinstance(held, Bands) and self._correction is None and not self._gate_mpa:
            sums = np.zeros_like(held.sums)
            largest_mpa = tally_ranges(range_mpa, held.breaks_mpa, held.slopes, sums)
            return PartSums(sums, largest_mpa, residue, extremes)
        gated = None
        if self._gate_mpa:
            gated = Bands(_MEAN_RANGES).summed(
                range_mpa[(range_mpa < self._gate_mpa) & (range_mpa > 0)]
            )
        range_mpa = range_mpa[: drop_below(max(self._gate_mpa, math.ulp(0)), range_mpa, mean_mpa)]
        ratios = self._correct(range_mpa, mean_mpa)
        largest_mpa = float(range_mpa.max(initial=0))
        return PartSums(held.summed(range_mpa), largest_mpa, residue, extremes, gated, ratios)

    def _correct(self, range_mpa: Array, mean_mpa: Array) -> Array | None:
        """Correct the ranges in place, and return the sums for their stress ratio."""
        from weldlife.loading.counting.sum_kernels import sum_ratios

        if self._correction is None:
            return None
        ratios = np.array(sum_ratios(range_mpa, mean_mpa))
        for start in range(0, range_mpa.size, _CORRECTED_TOGETHER):
            some = slice(start, min(start + _CORRECTED_TOGETHER, range_mpa.size))
            range_mpa[some] = self._correction(range_mpa[some], mean_mpa[some])
        return ratios

    def add_part(self, part: PartSums, weight: float) -> None:
        """Take a part's closed cycles, each `weight` times."""
        assert not isinstance(self._held, EveryRange)
        self._held.add_summed(part.sums, weight)
        self.max_range_mpa = max(self.max_range_mpa, part.max_range_mpa)
        if part.gated is not None and part.gated[0].any():
            self.removed_cycles += float(part.gated[0].sum()) * weight
            self._leave_out_sums(part.gated * weight)
        if part.ratio_sums is None or self._ratio_sums is None:
            self._ratio_sums = None  # means are kept only for a correction
        else:
            self._ratio_sums = self._ratio_sums + part.ratio_sums * weight

    def leave_out(self, range_mpa: Array, cycles: Array) -> None:
        """Keep, by band, the cycles that do not count, to tell later if they would matter."""
        if cycles.any():
            edges_mpa = band_edges_mpa()
            bands, size = edges_mpa.searchsorted(range_mpa), edges_mpa.size + 1
            sums = np.array([np.bincount(bands, n, size) for n in (cycles, cycles * range_mpa)])
            self._leave_out_sums(sums)

    def _leave_out_sums(self, sums: Array) -> None:
        self._left_out = sums if self._left_out is None else sums + self._left_out

    def left_out(self) -> Ranges | None:
        if self._left_out is None:
            return None
        cycles, first_moment = self._left_out[:, self._left_out[0] > 0]
        return DiscreteRanges.of(first_moment / cycles, cycles)

    @property
    def weighted_ratio(self) -> float | None:
        return None if self._ratio_sums is None else ratio_of_sums(self._ratio_sums)

    @property
    def is_cheap(self) -> bool:
        """Whether `ranges` takes no time to speak of."""
        return self._held.is_cheap

    def fork(self, *, empty: bool = False) -> "Tally":
        """Return a tally that goes on by itself from here, or from nothing."""
        other: Tally = copy.copy(self)
        other._detach(empty)
        return other

    def _detach(self, empty: bool) -> None:
        self._held = self._held.fork(empty=empty)
        if empty:
            self.max_range_mpa = 0.0

    def ranges(self) -> Ranges:
        """Return what has been collected."""
        return self._held.ranges(self.max_range_mpa)
