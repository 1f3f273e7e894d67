"""Keeps samples that cannot be stresses out of a monitor's count."""

import numpy as np
from numpy.typing import NDArray

from weldlife.core.errors import InputError, shown
from weldlife.core.fields import Array
from weldlife.loading.counting.screening.screen import MARKS
from weldlife.loading.kinds import MAX_RANGE_MPA
from weldlife.monitor.case import MonitorSpec, plausible_mpa
from weldlife.monitor.state import MonitorState

_BEARABLE_MPA = 500.0
_AS_GAP = "Leave lost samples out, and send those after them with their own offset and after_gap"


def implausible(
    spec: MonitorSpec, state: MonitorState, residue_mpa: Array, samples: Array
) -> NDArray[np.bool_] | None:
    """Say which samples to split off, or None if all are to be counted; or else refuse them."""
    low_mpa, high_mpa = plausible_mpa(spec)
    least_mpa, most_mpa = float(samples.min()), float(samples.max())
    if low_mpa <= least_mpa and most_mpa <= high_mpa:
        if spec.plausible_min_mpa is None and max(-least_mpa, most_mpa) >= min(MARKS):
            _refuse_marks(state, residue_mpa, samples)
        return None
    outside = ~((samples >= low_mpa) & (samples <= high_mpa))
    if spec.split_implausible:
        return outside
    index = int(outside.argmax())
    field, got = (
        f"stress_mpa[{index}]",
        f"got {shown(float(samples[index]))} at offset {state.next_offset + index}",
    )
    if not np.isfinite(samples[index]):
        raise InputError(field, f"{got}; must be a finite number. {_AS_GAP}")
    if spec.plausible_min_mpa is None:
        problem = f"at most {MAX_RANGE_MPA:g} MPa is allowed. Are the stresses in Pa or kPa?"
        raise InputError("stress_mpa", f"sample {index} is {samples[index]:.6g}; {problem}")
    raise InputError(
        field,
        f"{got}; must be in the monitor's plausible range, {low_mpa:g} to {high_mpa:g} MPa. "
        f"Nothing was counted. {_AS_GAP}, or set split_implausible",
    )


def _refuse_marks(state: MonitorState, residue_mpa: Array, samples: Array) -> None:
    """Refuse a logger's mark that is far from every other sample so far."""
    sizes_mpa = np.abs(np.concatenate([samples, residue_mpa, state.gauge.extremes_mpa]))
    is_mark = np.isin(sizes_mpa, list(MARKS))
    alone = (is_mark & (sizes_mpa > 2 * sizes_mpa[~is_mark].max(initial=0)))[: samples.size]
    if alone.any():
        index = int(alone.argmax())
        raise InputError(
            f"stress_mpa[{index}]",
            f"got {samples[index]:g} at offset {state.next_offset + index}, which loggers write "
            f"for a missing sample. Nothing was counted. {_AS_GAP}; "
            "or give the monitor a plausible range, with split_implausible",
        )


def overshoot_mpa(spec: MonitorSpec, outside: Array, residue_mpa: Array) -> float:
    """Return the range that a run of split-off samples would make, or 0 if it is no stress.

    An overload begins near the plausible range, or at a stress that steel can bear.
    """
    low_mpa, high_mpa = plausible_mpa(spec)
    margin_mpa = (high_mpa - low_mpa) / 2
    is_near = low_mpa - margin_mpa <= outside[0] <= high_mpa + margin_mpa
    if not (is_near or abs(outside[0]) <= _BEARABLE_MPA):
        return 0.0
    real = outside[(np.abs(outside) <= MAX_RANGE_MPA) & ~np.isin(np.abs(outside), list(MARKS))]
    inside = residue_mpa if residue_mpa.size else [(low_mpa + high_mpa) / 2]
    return float(np.ptp(np.concatenate([real, inside]))) if real.size else 0.0
