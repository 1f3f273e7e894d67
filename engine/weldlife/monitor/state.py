"""What a monitor keeps of its samples. This is a stored format."""

import functools

import attrs
import numpy as np

from weldlife.core.fields import Array
from weldlife.loading.counting.sums import TallyPlan
from weldlife.monitor.gauge import Gauge

BANDS_PER_DOUBLING, FINE_BANDS_PER_DOUBLING = 128, 512
"""For new monitors, and for those under a falling limit. Each state records its own number."""

_LOWEST_POWER, _HIGHEST_POWER = -20, 20
"""Bands cover these powers of 2 MPa. Stored states rely on them, so they never change."""


@attrs.frozen(kw_only=True, eq=False)
class MonitorState:
    """All that is kept of the samples.

    Each doubling of the range is cut into equal bands, and again at the plan's breaks. Only bands
    with cycles are kept, by their upper edges, which they include. `sums` has a row for the cycles
    and one for the sum of cycles × range^slope for each of the plan's slopes.
    """

    plan: TallyPlan
    sums: Array
    bands_per_doubling: int = BANDS_PER_DOUBLING
    upper_mpa: Array = attrs.field(factory=lambda: np.empty(0))
    residue_mpa: Array = attrs.field(factory=lambda: np.empty(0))
    max_range_mpa: float = 0.0
    uncorrected_mpa: float = 0.0
    """The largest range before a mean-stress correction; 0 without one."""
    removed_cycles: float = 0.0
    samples: int = 0
    missing_samples: int = 0
    split_off_samples: int = 0
    """Those of the missing samples that came, but were outside the plausible range."""
    open_range_mpa: float | None = None
    """The largest range since the history's last mark; None before the history has begun."""
    gauge: Gauge = attrs.field(factory=Gauge)
    gated_cycles: Array = attrs.field(factory=lambda: np.empty(0))
    cut_cycles: Array = attrs.field(factory=lambda: np.empty(0))
    outside_cycles: Array = attrs.field(factory=lambda: np.empty(0))
    """What the gate, gaps and the plausible range may have kept out of `sums`: see left_out.py."""

    @property
    def next_offset(self) -> int:
        return self.samples + self.missing_samples


@functools.lru_cache(maxsize=64)
def edges_mpa(bands_per_doubling: int, breaks_mpa: tuple[float, ...]) -> Array:
    steps = 1 + np.arange(bands_per_doubling) / bands_per_doubling
    grid = np.ldexp(steps, np.arange(_LOWEST_POWER, _HIGHEST_POWER)[:, None])
    return np.unique([0.0, *grid.ravel().tolist(), 2.0**_HIGHEST_POWER, *breaks_mpa])


def band_bounds_mpa(state: MonitorState) -> tuple[Array, Array]:
    edges = edges_mpa(state.bands_per_doubling, state.plan.breaks_mpa)
    lower_mpa = edges[np.maximum(edges.searchsorted(state.upper_mpa) - 1, 0)]
    return lower_mpa, np.minimum(state.upper_mpa, state.max_range_mpa)
