"""Gathers sorted ranges into cells, for the rules whose fatigue limit falls.

Their life is ∫ dD / M(limit at D), where M(t) is Σ n Δσ^m over the ranges above t. A cell keeps
that sum exactly, and holds at most `_SHARE` of the sum above it, so M errs by less than that share
at any t. The cell stands at the centroid of its sum, so the error has no mean over the cell, and
what reaches the life is of second order: the share times itself, or times the cell's width.
"""

import numpy as np

from weldlife.core.compiling import kernel, summing_kernel
from weldlife.core.fields import Array
from weldlife.loading.counting.kernels import Indices
from weldlife.loading.counting.sum_kernels import raise_to

_SHARE = 5e-4
_SHARE_TIMES_WIDTH = 1e-7
_LEVEL, _CYCLES, _FIRST_SUM = range(3)


@kernel
def _bounds(levels: Array, sums: Array, edges: Array) -> Indices:
    """Return where each cell starts among the rising levels, and then their number."""
    bounds, first = np.empty(levels.size + 1, np.int64), levels.size
    end, edge, above = levels.size, edges.size - 1, 0.0
    bounds[first] = end
    while end > 0:
        top, start, held = levels[end - 1], end - 1, sums[end - 1]
        while edge > 0 and edges[edge] >= top:
            edge -= 1
        floor, most, most_spread = edges[edge], _SHARE * above, _SHARE_TIMES_WIDTH * above * top
        while start > 0:
            level, more = levels[start - 1], held + sums[start - 1]
            if level < top and (
                level <= floor or more > most or more * (top - level) > most_spread
            ):
                break
            start, held = start - 1, more
        first, end, above = first - 1, start, above + held
        bounds[first] = start
    return bounds[first:]


@summing_kernel
def _add_up(values: Array, bounds: Indices, totals: Array) -> None:
    for cell in range(totals.size):
        own, total = values[bounds[cell] : bounds[cell + 1]], 0.0
        for i in range(own.size):
            total += own[i]
        totals[cell] = total


@kernel
def _place(levels: Array, sums: Array, bounds: Indices, cells: Array) -> None:
    """Put each cell at its centroid, which rounding must not carry past its own ranges."""
    for i in range(levels.size):
        sums[i] *= levels[i]
    _add_up(sums, bounds, cells[_LEVEL])
    for cell in range(cells.shape[1]):
        low, high = levels[bounds[cell]], levels[bounds[cell + 1] - 1]
        centroid = cells[_LEVEL, cell] / cells[_FIRST_SUM, cell]
        cells[_LEVEL, cell] = max(centroid, low) if centroid < high else high


@kernel
def cells_of_ranges(ranges: Array, slopes: Array, edges: Array) -> Array:
    """The ranges rise. No cell straddles an edge, and the first edge lies below all."""
    powers = np.empty(ranges.size)
    raise_to(ranges, slopes[0], powers)
    bounds = _bounds(ranges, powers, edges)
    cells = np.empty((_FIRST_SUM + slopes.size, bounds.size - 1))
    for cell in range(cells.shape[1]):
        cells[_CYCLES, cell] = bounds[cell + 1] - bounds[cell]
    _add_up(powers, bounds, cells[_FIRST_SUM])
    _place(ranges, powers, bounds, cells)
    for row in range(1, slopes.size):
        raise_to(ranges, slopes[row], powers)
        _add_up(powers, bounds, cells[_FIRST_SUM + row])
    return cells


@kernel
def merged_cells(table: Array, order: Indices, edges: Array) -> Array:
    """`order` sorts the table's cells by level."""
    rows = np.empty(table.shape)
    for row in range(len(table)):
        for i in range(order.size):
            rows[row, i] = table[row, order[i]]
    bounds = _bounds(rows[_LEVEL], rows[_FIRST_SUM], edges)
    cells = np.empty((len(table), bounds.size - 1))
    for row in range(_CYCLES, len(table)):
        _add_up(rows[row], bounds, cells[row])
    _place(rows[_LEVEL], rows[_FIRST_SUM], bounds, cells)
    return cells
