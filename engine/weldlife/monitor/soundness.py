"""Checks that a state could have come from samples, for one that no checksum vouches for."""

import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import build
from weldlife.loading.kinds import MAX_RANGE_MPA
from weldlife.monitor.gauge import Gauge
from weldlife.monitor.history import MOMENTS, OFFSET, ORIGIN, SAMPLES, History
from weldlife.monitor.left_out import UPPER_MPA
from weldlife.monitor.state import (
    BANDS_PER_DOUBLING,
    FINE_BANDS_PER_DOUBLING,
    MonitorState,
    band_bounds_mpa,
    edges_mpa,
)

_ROUNDING = 1e-6
_MOST_SLOPES, _MOST_MARKS = 2048, 4096


def unsound_part(state: MonitorState, history: History) -> str | None:
    """Name the first part that is impossible, if any is."""
    checks = itertools.chain(_shapes(state), _sums(state), _history(history, state))
    return next((part for part, is_sound in checks if not is_sound), None)


def _shapes(state: MonitorState) -> Iterator[tuple[str, bool]]:
    slopes, breaks_mpa = state.plan.slopes, state.plan.breaks_mpa
    yield "slopes", 0 < len(slopes) <= _MOST_SLOPES and all(1 <= each <= 45 for each in slopes)
    yield "breaks", list(breaks_mpa) == sorted(each for each in breaks_mpa if 0 < each < 1e30)
    yield "bands", state.bands_per_doubling in (BANDS_PER_DOUBLING, FINE_BANDS_PER_DOUBLING)
    yield "bands", state.upper_mpa.ndim == 1
    yield "sums", state.sums.shape == (1 + len(slopes), state.upper_mpa.size)
    counts = (state.samples, state.missing_samples, state.split_off_samples)
    yield "counts", all(type(each) is int and each >= 0 for each in counts)
    yield "counts", state.next_offset < 1 << 63
    sizes = (state.max_range_mpa, state.uncorrected_mpa, state.open_range_mpa or 0)
    yield "ranges", all(0 <= each < 1e30 for each in (*sizes, state.removed_cycles))
    residue_mpa = state.residue_mpa
    yield "residue", residue_mpa.ndim == 1 and bool((np.abs(residue_mpa) <= 1e100).all())
    for bins in (state.gated_cycles, state.cut_cycles, state.outside_cycles):
        yield "left-out cycles", bins.shape in ((0,), UPPER_MPA.shape) and _are_amounts(bins)
    yield "gauge", _is_sound_gauge(state.gauge)


def _is_sound_gauge(gauge: Gauge) -> bool:
    try:
        build(Gauge, attrs.asdict(gauge))
    except InputError:
        return False
    return all(len(rail.counts) == len(rail.levels_mpa) for rail in (gauge.high, gauge.low))


def _sums(state: MonitorState) -> Iterator[tuple[str, bool]]:
    """Each band's sums must lie between those of its cycles at its two edges."""
    edges = edges_mpa(state.bands_per_doubling, state.plan.breaks_mpa)
    is_ascending = bool((np.diff(state.upper_mpa) > 0).all())
    yield "bands", is_ascending and bool(np.isin(state.upper_mpa, edges).all())
    cycles, (lower_mpa, upper_mpa) = state.sums[0], band_bounds_mpa(state)
    yield "cycles", _are_amounts(state.sums) and bool((cycles > 0).all())
    yield "cycles", cycles.sum() + state.removed_cycles <= state.samples
    yield "largest range", state.max_range_mpa <= min(state.upper_mpa.max(initial=0), MAX_RANGE_MPA)
    slopes = np.array(state.plan.slopes)[:, None]
    least, most = cycles * lower_mpa**slopes, cycles * upper_mpa**slopes
    terms = state.sums[1:]
    within = (least * (1 - _ROUNDING) - 1e-300 <= terms) & (
        terms <= most * (1 + _ROUNDING) + 1e-300
    )
    yield "sums", bool(within.all())


def _history(history: History, state: MonitorState) -> Iterator[tuple[str, bool]]:
    hours, rows, plan = list(history.hours), history.rows, state.plan
    yield "history", bool(hours) == (state.open_range_mpa is not None)
    if hours:
        columns = MOMENTS + len(plan.slopes) * (len(plan.breaks_mpa) + 1)
        yield "history", rows.shape == (len(hours), columns) and len(hours) <= _MOST_MARKS
        yield "history", all(type(hour) is int for hour in hours) and hours[0] == ORIGIN
        totals = np.vstack([rows[:, [OFFSET, SAMPLES]], [state.next_offset, state.samples]])
        is_in_order = hours == sorted(set(hours)) and _are_amounts(np.diff(totals, axis=0))
        yield "history", is_in_order and _are_amounts(rows)


def _are_amounts(array: np.ndarray) -> bool:
    return bool(((array >= 0) & (array < np.inf)).all())
