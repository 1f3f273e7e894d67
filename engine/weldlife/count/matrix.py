"""A range-mean matrix for display, built in one pass."""

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.loading.counting.bands import display_bin_mpa

_MAX_CELLS = 1_000_000
_ROUNDING = 1e-11
_MANY_CYCLES = 1 << 12


@attrs.frozen(eq=False)
class CycleMatrix:
    """The occupied cells. Each spans one bin below its upper edges, and includes those edges."""

    range_bin_mpa: float
    mean_bin_mpa: float
    range_upper_mpa: Array
    mean_upper_mpa: Array
    cycles: Array


class MatrixBuilder:
    """Bins that are not given are powers of two, so they can merge exactly as ranges grow."""

    def __init__(self, range_bin_mpa: float | None, mean_bin_mpa: float | None) -> None:
        self._given = (range_bin_mpa, mean_bin_mpa or range_bin_mpa)
        self._automatic_mpa = 0.0
        # Range index + 1j * mean index: complex numbers sort as pairs, and fast.
        self._cells = np.empty(0, np.complex128)
        self._cycles = np.empty(0)

    def add(self, range_mpa: Array, mean_mpa: Array, weight: float, max_range_mpa: float) -> None:
        """Take `weight` cycles of each range."""
        before = self._bins_mpa()
        self._automatic_mpa = max(self._automatic_mpa, display_bin_mpa(max_range_mpa))
        range_bin, mean_bin = self._bins_mpa()
        old = _cells(
            self._cells.real * (before[0] / range_bin), self._cells.imag * (before[1] / mean_bin)
        )
        new, counts = _occupied(range_mpa, mean_mpa, np.array([range_bin, mean_bin]), max_range_mpa)
        cycles = counts * weight
        self._cells, where = np.unique(np.concatenate([old, new]), return_inverse=True)
        self._cycles = np.bincount(where, np.concatenate([self._cycles, cycles])).astype(np.float64)
        if self._cells.size > _MAX_CELLS:
            raise InputError(
                "",
                f"bins of {range_bin:g} by {mean_bin:g} MPa fill over {_MAX_CELLS} cells; "
                "give a wider range_bin_mpa or mean_bin_mpa",
            )

    def matrix(self) -> CycleMatrix:
        range_bin, mean_bin = self._bins_mpa()
        ranges, means = self._cells.real * range_bin, self._cells.imag * mean_bin
        return CycleMatrix(range_bin, mean_bin, ranges, means + 0.0, self._cycles)

    def _bins_mpa(self) -> tuple[float, float]:
        return self._given[0] or self._automatic_mpa, self._given[1] or self._automatic_mpa


def _occupied(
    range_mpa: Array, mean_mpa: Array, bins_mpa: Array, max_range_mpa: float
) -> tuple[np.typing.NDArray[np.complex128], Array]:
    """Return cells with their counts. Many cycles in few cells are counted without sorting."""
    if range_mpa.size >= _MANY_CYCLES:
        corners_mpa = np.array([[0.0, mean_mpa.min()], [max_range_mpa, mean_mpa.max()]])
        lowest, highest = np.ceil(_in_bins(corners_mpa, bins_mpa))
        if np.prod(shape := highest - lowest + 1) <= 4 * range_mpa.size:
            from weldlife.count.kernels import count_cells

            counts = np.zeros(shape.astype(np.int64))
            count_cells(range_mpa, mean_mpa, bins_mpa, lowest, _ROUNDING, counts)
            rows, columns = np.nonzero(counts)
            return _cells(rows + lowest[0], columns + lowest[1]), counts[rows, columns]
    cells = _cells(_in_bins(range_mpa, bins_mpa[0]), _in_bins(mean_mpa, bins_mpa[1]))
    return cells, np.ones(cells.size)


def _in_bins(values_mpa: Array, bin_mpa: float | Array) -> Array:
    """2.1 / 0.3 is a little over 7, and must not land in the bin above its edge."""
    in_bins = values_mpa / bin_mpa
    return in_bins - _ROUNDING * np.abs(in_bins)


def _cells(range_in_bins: Array, mean_in_bins: Array) -> np.typing.NDArray[np.complex128]:
    return np.asarray(np.ceil(range_in_bins) + 1j * np.ceil(mean_in_bins), np.complex128)
