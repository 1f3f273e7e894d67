"""What the time index of a pandas Series says. It does not import pandas."""

from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np

from weldlife.core.notices import Notice, Stricter

JUMP_STEPS = 2.5
"""Rounded times can make a step look twice as long as it is."""
UNEVEN_JUMP_STEPS = 50
"""A list of peaks, or a logger that jitters, has steps of many lengths; but not of any length."""
LONG_STEPS, UNEVEN_LONG_STEPS = 1.75, 10
_MOST_BACKWARDS = 0.05
_COARSE_SHARE = 0.1
SAME_DURATION = 1.05
"""Two durations agree if neither is longer than the other by more than this factor."""
GOES_BACK = (
    "goes back, as where gauges are stacked or summer time ends, and that time counts twice."
)
_OF_TIME: tuple[str, ...] = ("duration-stretched", "time-repeated", "clock-pauses", "clock-coarse")
_OF_TIME += ("samples-dropped", "hours-or-minutes", "time-is-epoch", "time-is-days")
_OF_TIME += ("rate-without-unit", "rate-disagrees")


def doubts_of_duration(samples: Any, given_s: float) -> Iterator[Notice]:
    own_s, _ = indexed_duration(samples)
    message = (
        f"The time index covers {own_s or 0:.6g} s, but stands for the longer duration_s. If that "
        "is meant, give the values without the index."
    )
    return stretched(message, "the index's own duration", own_s, given_s)


def with_repeats_given(notices: Iterable[Notice]) -> Iterator[Notice]:
    """Where no time sets the repeats, a doubt about the time does not change the cycles."""
    for notice in notices:
        is_of_time = notice.code in _OF_TIME and notice.stricter is not None
        yield attrs.evolve(notice, stricter=None) if is_of_time else notice


def stretched(message: str, reading: str, own_s: float | None, given_s: float) -> Iterator[Notice]:
    """Doubt a given duration that is longer than the data's own."""
    if own_s and given_s > SAME_DURATION * own_s:
        stricter = Stricter(reading, cycle_factor=min(given_s / own_s, 1e30))
        yield Notice("duration-stretched", message, field="duration_s", stricter=stricter)


def indexed_duration(samples: Any) -> tuple[float | None, list[Notice]]:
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
    kept = forwards[forwards <= usual_s * (JUMP_STEPS if is_steady else UNEVEN_JUMP_STEPS)]
    duration_s, notices = float(kept.sum()), []
    if jumps := np.count_nonzero(steps) - kept.size:
        said = (
            f"The time index jumps in {jumps} of its steps. The duration leaves those out, and the "
            "samples on their two sides are joined."
        )
        notices.append(Notice("gaps", said, field="duration_s"))
    long = kept[kept > usual_s * (LONG_STEPS if is_steady else UNEVEN_LONG_STEPS)]
    doubts = [
        (
            "time-repeated",
            f"The time index {GOES_BACK}",
            min(-float(steps[steps < 0].sum()), 0.99 * duration_s) * (index.dtype.kind == "M"),
        ),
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
            notices.append(Notice(code, said, field="duration_s", stricter=stricter))
    return duration_s, notices
