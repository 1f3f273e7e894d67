"""Doubts cycles that are fewer than the trains or lorries that a remark says cause them."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.remarks.periods import PER_PERIOD, period_s
from weldlife_files.table.cells import readings
from weldlife_files.table.data_file import spaced

_HOW_MANY = re.compile(
    r"(?<![\w.,])(?P<number>\d[\d.,]*) ?(?:(?:\w+ )?(?:(?P<lorries>trucks|lorries|hgvs|lkw)"
    r"|trains|züge|lifts|crossings|passages) |times |[x×] ?)?$"
)
_LORRIES_TO_A_CYCLE = 50
"""A count may leave out the small cycles of most lorries, but hardly those of a train."""


class EventRate(NamedTuple):
    events: float
    period_s: float
    least_cycles: float
    """The fewest that so many events may plausibly cause."""
    line: str

    @property
    def per_s(self) -> float:
        return self.events / self.period_s


def event_rates(remarks: Iterable[str]) -> list[EventRate]:
    """A rate that a line gives twice, as for a day and for a year, counts once."""
    found = []
    for line in remarks:
        own: list[EventRate] = []
        for rate in _rates_in(line):
            is_said = any(
                math.isclose(rate.per_s, each.per_s, rel_tol=0.05)
                for each in own
                if each.period_s != rate.period_s
            )
            own += [rate] * (not is_said)
        found += own
    return found


def _rates_in(line: str) -> Iterator[EventRate]:
    for per in PER_PERIOD.finditer(text := spaced(line)):
        if per[1] and (said := _HOW_MANY.search(text[: per.start()])):
            events = min(readings(said["number"]).values(), default=0.0)
            least = events / (_LORRIES_TO_A_CYCLE if said["lorries"] else 1)
            if 1 < events < 1e12:
                yield EventRate(events, period_s(per), least, line)


def doubts_of_events(
    source: str, rates: Sequence[EventRate], cycles: float, duration_s: float | None
) -> Iterator[wl.Notice]:
    """With no duration, one number of repeats may be right for one rate, but not for several."""
    per_s = [each.per_s for each in rates]
    if not rates or (duration_s is None and max(per_s) < 1.05 * min(per_s)):
        return
    times = [(duration_s or each.period_s) / each.period_s for each in rates]
    least = [each.least_cycles * n for each, n in zip(rates, times, strict=True)]
    has_a_total = any(re.search(r"total|of which|includ", spaced(each.line)) for each in rates)
    if cycles < (max(least) if has_a_total else sum(least)):
        events, line = max((e.events * n, e.line) for e, n in zip(rates, times, strict=True))
        yield wl.Notice(
            "cycles-per-event",
            f"{source}: it says {shown(line)}, but its cycles add up to only {cycles:.6g}. "
            "If they are those of one passage, multiply them by the passages.",
            stricter=wl.Stricter(
                "the cycles for each passage",
                cycle_factor=min(max(events, 1), 1e30),
            ),
        )
