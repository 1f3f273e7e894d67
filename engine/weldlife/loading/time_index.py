"""The duration of a pandas Series that is indexed by time. It does not import pandas."""

from typing import Any

import numpy as np

from weldlife.core.notices import Notice, Stricter

_JUMP_STEPS, _UNEVEN_JUMP_STEPS = 2.5, 50
_LONG_STEPS, _UNEVEN_LONG_STEPS = 1.75, 10
_MOST_BACKWARDS = 0.05
_COARSE_SHARE = 0.1


def indexed_duration(samples: Any, *, sets_repeats: bool) -> tuple[float | None, list[Notice]]:
    """Return the time in which samples were taken, if they have a time index, and its doubts.

    Time with no samples must not dilute the damage per year, so jumps are left out.
    """
    index: Any = getattr(samples, "index", None)
    if getattr(getattr(index, "dtype", None), "kind", "") not in ("M", "m") or len(index) < 2:
        return None, []
    steps = ((index[1:] - index[:-1]) / np.timedelta64(1, "s")).to_numpy(float, na_value=np.nan)
    steps = -steps if (steps <= 0).all() else steps
    forwards = steps[steps > 0]
    if np.count_nonzero(steps < 0) > max(1, _MOST_BACKWARDS * steps.size):
        said = "The time index is out of order, and the samples are counted as they stand. Sort it."
        return None, [Notice("clock-unreadable", said, stricter=Stricter("the samples in order"))]
    if np.isnan(steps).any() or not forwards.size:
        said = "The time index has a NaT, or stands still, so it gives no duration."
        return None, [Notice("clock-unreadable", said, field="duration_s")]
    usual_s = float(np.quantile(forwards, 0.5, method="lower"))
    is_steady = np.mean(np.abs(forwards - usual_s) <= 0.25 * usual_s) >= 0.8
    kept = forwards[forwards <= usual_s * (_JUMP_STEPS if is_steady else _UNEVEN_JUMP_STEPS)]
    duration_s, notices = float(kept.sum()), []
    if jumps := np.count_nonzero(steps) - kept.size:
        said = (
            f"The time index jumps in {jumps} of its steps. The duration leaves those out, and the "
            "samples on their two sides are joined."
        )
        notices.append(Notice("gaps", said, field="duration_s"))
    long = kept[kept > usual_s * (_LONG_STEPS if is_steady else _UNEVEN_LONG_STEPS)]
    doubts = [
        (
            "clock-pauses",
            "The time index has long steps, which count as measured time.",
            float((long - usual_s).sum()),
        ),
        (
            "clock-coarse",
            "The time index is coarser than the sampling, so its duration is not exact.",
            (1 + jumps) * usual_s * (np.mean(steps == 0) > _COARSE_SHARE),
        ),
    ]
    for code, said, less_s in doubts:
        if less_s:
            factor = duration_s / (duration_s - less_s) if duration_s > less_s else 1.0
            stricter = Stricter(
                "the shortest duration that the time index allows", cycle_factor=factor
            )
            notices.append(
                Notice(code, said, field="duration_s", stricter=stricter if sets_repeats else None)
            )
    return duration_s, notices
