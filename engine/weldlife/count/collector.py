"""Takes a count's cycles: their list, their matrix and their sums."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from weldlife.core.calculation import Limits
from weldlife.core.fields import Array
from weldlife.count.case import CountCase
from weldlife.count.matrix import MatrixBuilder
from weldlife.loading.counting.counter import Cycles

_MANY_CYCLES = 1 << 12


class Collector:
    def __init__(self, case: CountCase, limits: Limits) -> None:
        self.slope = case.slope or 3.0
        self.total_cycles = self.removed_cycles = self.max_range_mpa = 0.0
        self.gate_mpa = 0.0
        self.wants_positions = case.positions
        self.matrix = MatrixBuilder(case.range_bin_mpa, case.mean_bin_mpa)
        self._is_listed = not case.summary_only
        self._limits = limits
        # Room that is never written takes no memory, and spares a copy of the whole list.
        held = [each.stress_mpa for each in (case.history, *case.more_histories)]
        room = sum(each.size for each in held if isinstance(each, np.ndarray)) // 2
        room = int(min(room, limits.max_kept_cycles)) * self._is_listed
        self._columns: list[NDArray[Any]] = [np.empty(room) for _ in range(3)]
        self._columns += [np.empty(room, np.int64) for _ in range(2 * case.positions)]
        self._listed = 0
        # In units of the largest range: a load in N or Pa would overflow at a steep slope.
        self._relative_moment = 0.0

    def add(self, counted: Cycles, weight: float = 1.0) -> None:
        """The cycles of one call are all whole, or all halves."""
        if not counted.cycles.size:
            return
        weight *= float(counted.cycles[0])
        if self.gate_mpa:
            kept = counted.range_mpa >= self.gate_mpa
            self.removed_cycles += (kept.size - np.count_nonzero(kept)) * weight
            if not kept.any():
                return
            counted = Cycles(*(column[kept] for column in attrs.astuple(counted, recurse=False)))
        largest_mpa = max(self.max_range_mpa, float(counted.range_mpa.max()))
        self._relative_moment *= (self.max_range_mpa / largest_mpa) ** self.slope
        self._relative_moment += weight * _moment(counted.range_mpa, largest_mpa, self.slope)
        self.max_range_mpa = largest_mpa
        self.total_cycles += weight * counted.cycles.size
        self.matrix.add(counted.range_mpa, counted.mean_mpa, weight, largest_mpa)
        if self._is_listed:
            self._list(counted, weight)

    def _list(self, counted: Cycles, weight: float) -> None:
        start, self._listed = self._listed, self._listed + counted.cycles.size
        self._limits.enforce("max_kept_cycles", self._listed, "stress_mpa")
        new = counted.range_mpa, counted.mean_mpa, weight, counted.start_sample, counted.end_sample
        for index, column in enumerate(self._columns):
            if column.size < self._listed:
                self._columns[index] = np.empty(2 * self._listed, column.dtype)
                self._columns[index][:start] = column[:start]
            self._columns[index][start : self._listed] = new[index]

    def listed(self) -> Cycles:
        """End the count. The positions are empty unless they were asked for."""
        for column in self._columns:
            column.resize(self._listed, refcheck=False)
        nowhere = [np.empty(0, np.int64)] * (5 - len(self._columns))
        return Cycles(*self._columns, *nowhere)

    def equivalent_range_mpa(self, cycles: float) -> float:
        if not self.total_cycles:
            return 0.0
        return float(self.max_range_mpa * (self._relative_moment / cycles) ** (1 / self.slope))


def _moment(range_mpa: Array, largest_mpa: float, slope: float) -> float:
    if range_mpa.size < _MANY_CYCLES:
        return float(((range_mpa / largest_mpa) ** slope).sum())
    from weldlife.count.kernels import relative_moment

    return relative_moment(range_mpa, largest_mpa, slope)
