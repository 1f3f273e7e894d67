"""The time that a loading stands for, and how often each of its parts is played in it."""

import weakref
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError, within
from weldlife.core.results import Source
from weldlife.loading.kinds import Loading, Mix, Psd, Traffic, field_of, timed
from weldlife.loading.time_index import SAME_DURATION
from weldlife.loading.units import SECONDS_PER_YEAR

LEAST_LIFE_YEARS = 5.0
"""A shorter time is that of a record, and no structure's life."""
_LEAST = 1e-100
REQUIRED_LIFE = Source("The required life", status="user")


class Plays(NamedTuple):
    """How often in all a loading that is no mix is played, and how often the mix that holds it."""

    own: float
    of_mix: float


@attrs.frozen
class Schedule:
    """`measured` gives, by a history's id, the share of its duration that is no gap."""

    loading: Loading
    life_years: float | None
    measured: Mapping[int, float] = attrs.field(factory=dict)
    unsaid_timing: str = "successive"
    untimed_as_shortest: bool = False
    """Take a concurrent part with no duration as the shortest of the others, not as the span."""

    def check(self) -> None:
        """Refuse a loading that cannot be repeated to fill the required life."""
        if self.life_years is None:
            return
        with within(field_of(self.loading)):
            if self.pass_s(self.loading) is None:
                raise InputError("duration_s", "is not given; required_life_years needs it")
            if (given := timed(self.loading).repeats) is not None:
                problem = f"got {given:g}; leave it out, as required_life_years sets it"
                raise InputError("repeats", problem)

    def check_plays(self, plays: Sequence[Plays]) -> None:
        """Refuse products so small that they would round to nothing."""
        years = self.years
        least = min(*(each.own for each in plays), 1.0 if years is None else years)
        if least < _LEAST:
            problem = f"its repeats, durations and life multiply to {least:.3g}"
            raise InputError(field_of(self.loading), f"{problem}; must be at least {_LEAST:g}")

    def describe(self, calculation: Calculation) -> None:
        if self.life_years is not None:
            duration_s = self.pass_s(self.loading)
            time = "measured time" if self.measured else "duration"
            calculation.step(
                REQUIRED_LIFE,
                "Repeats in the required life",
                self.repeats,
                formula=f"years × 365.25 × 86400 s / {time}",
                numbers=f"{self.life_years:g} × {SECONDS_PER_YEAR:.0f} / {duration_s:.10g}",
            )

    @property
    def repeats(self) -> float:
        """The passes of the whole loading."""
        if self.life_years is None or (pass_s := self.pass_s(self.loading)) is None:
            return timed(self.loading).repeats or 1.0
        return self.life_years * SECONDS_PER_YEAR / pass_s

    @property
    def years(self) -> float | None:
        """The time that all the passes take, if it is known."""
        pass_s = self.pass_s(self.loading)
        return pass_s and pass_s * self.repeats / SECONDS_PER_YEAR

    def plays(self) -> list[Plays]:
        """One entry for each loading that is no mix, in the order of the request."""
        return list(self._plays(self.loading, self.repeats, 1.0))

    def pass_s(self, loading: Loading) -> float | None:
        own_s = timed(loading).duration_s or self._implied_s(timed(loading))
        if own_s is not None or not isinstance(loading, Mix):
            return own_s and own_s * self.measured.get(id(loading), 1.0)
        parts_s = [part_s for part in loading.parts if (part_s := self._whole_s(part))]
        if len(parts_s) < len(loading.parts):
            return None
        return max(parts_s) if self._is_concurrent(loading) else sum(parts_s)

    def timed_s(self, loading: Loading) -> float:
        """Return the time that all its repeats take at least: that of the parts which have one."""
        if (whole_s := self._whole_s(loading)) or not isinstance(loading, Mix):
            return whole_s or 0.0
        return self.parts_s(loading) * (loading.repeats or 1.0)

    def parts_s(self, mix: Mix) -> float:
        """Return the time that the parts take at least, in one pass of the mix."""
        return (max if mix.timing == "concurrent" else sum)(map(self.timed_s, mix.parts))

    def _implied_s(self, loading: Loading) -> float | None:
        """A model is a year's traffic. A PSD is a rate, which by itself fills a required life."""
        if isinstance(loading, Traffic) and loading.model:
            return SECONDS_PER_YEAR
        if isinstance(loading, Traffic) and loading.stream:
            return loading.stream.duration_s
        fills_life = isinstance(loading, Psd) and loading is self.loading and self.life_years
        return SECONDS_PER_YEAR if fills_life else None

    def _whole_s(self, loading: Loading) -> float | None:
        pass_s = self.pass_s(loading)
        return pass_s and pass_s * (timed(loading).repeats or 1.0)

    def _is_concurrent(self, mix: Mix) -> bool:
        if mix.timing or self.unsaid_timing != "concurrent":
            return mix.timing == "concurrent"
        return has_open_timing(mix)

    def _plays(self, loading: Loading, plays: float, of_mix: float) -> Iterator[Plays]:
        if not isinstance(loading, Mix):
            yield Plays(plays, of_mix)
            return
        parts_s = [self._is_concurrent(loading) and self._whole_s(part) for part in loading.parts]
        span_s = loading.duration_s or max(filter(None, parts_s), default=0.0)
        untimed_s = self.untimed_as_shortest and min(filter(None, parts_s), default=0.0)
        for part, part_s in zip(loading.parts, parts_s, strict=True):
            own_s = part_s or untimed_s
            filling = max(span_s / own_s, 1.0) if own_s else 1.0
            yield from self._plays(part, plays * filling * (timed(part).repeats or 1.0), plays)


_OVERFULL: "weakref.WeakKeyDictionary[Mix, bool]" = weakref.WeakKeyDictionary()
"""Each part of a mix asks, and a mix may have thousands."""


def has_open_timing(mix: Mix) -> bool:
    """Tell whether a mix has no timing, and no duration in which its parts can take turns."""
    if mix.timing is not None or mix.duration_s is None:
        return mix.timing is None
    if mix not in _OVERFULL:
        schedule = Schedule(mix, None)
        share = schedule.parts_s(mix) / mix.duration_s
        is_all_timed = all(map(schedule.timed_s, mix.parts))
        _OVERFULL[mix] = share > (SAME_DURATION if is_all_timed else 1 / SAME_DURATION)
    return _OVERFULL[mix]


def in_words(duration_s: float) -> str:
    for unit, unit_s in (("years", SECONDS_PER_YEAR), ("days", 86400), ("hours", 3600)):
        if duration_s >= 2 * unit_s:
            return f"{duration_s / unit_s:.3g} {unit}"
    return f"{duration_s:.4g} s"
