"""One loading that is no mix, as it stands within the whole."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from weldlife.core.calculation import Limits
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, joined_path
from weldlife.loading.counting.history import Count
from weldlife.loading.counting.probe import Probe
from weldlife.loading.duration import Plays
from weldlife.loading.kinds import (
    History,
    Loading,
    Mix,
    Psd,
    Spectrum,
    Traffic,
    Weibull,
    field_of,
    timed,
)
from weldlife.loading.ranges import DiscreteRanges, Ranges, is_varied

MOST_CYCLES_OF_A_VEHICLE = 5
_LEAST_COUNTED = 4


@attrs.frozen
class Place:
    """`mixes` are those that hold the loading, the outermost first."""

    loading: Loading
    path: str
    mixes: Sequence[Mix]


def places_of(
    loading: Loading, limits: Limits, path: str = "", mixes: tuple[Mix, ...] = ()
) -> Iterator[Place]:
    """Yield the loadings that are no mix, in the order of the request."""
    path = joined_path(path, field_of(loading))
    limits.enforce("max_repeats", timed(loading).repeats or 1.0, f"{path}.repeats")
    if not isinstance(loading, Mix):
        yield Place(loading, path, mixes)
        return
    limits.enforce("max_nesting", len(mixes) + 1, f"{path}.parts")
    for index, part in enumerate(loading.parts):
        yield from places_of(part, limits, f"{path}.parts[{index}]", (*mixes, loading))


@attrs.frozen(eq=False)
class OnePass:
    """One pass of traffic or a PSD, whose cycles are all closed, and which can be restated."""

    ranges: Ranges
    extremes_mpa: tuple[float, float] | None
    ranges_with: Callable[[Mapping[str, Any]], Ranges]
    """Gives the ranges under the changes of the doubts' readings."""
    doubts: Sequence[Notice]
    is_record: bool = False
    """True if it is no whole life as it stands: a stream, or vehicles that cross once."""
    crossings: tuple[Array, Array, Array] | None = None
    """The lowest and the highest stress of the vehicles' cycles, and how often they occur."""
    weights_kn: DiscreteRanges | None = None
    """The whole weights of listed vehicles or of a model's, with their crossings."""
    is_service_load: bool = False
    cycles_per_crossing: float | None = None
    probe: Probe | None = None


@attrs.frozen(eq=False)
class Part:
    """A place with its ranges, for all its plays. Only a history has a `count`."""

    place: Place
    loading: History | Spectrum | Weibull | Traffic | Psd
    """The place's own, or that at the toe of a hot spot."""
    plays: Plays
    ranges: Ranges
    extremes_mpa: tuple[float, float] | None = None
    """The lowest and the highest stress, if the loading gives more than ranges."""
    weighted_ratio: float | None = None
    """The stress ratio of the cycles, weighted by their damage, where their means are at hand."""
    count: Count | None = None
    removed_cycles: float = 0.0
    left_out: Ranges | None = None
    without_spikes: Ranges | None = None
    bridged: Ranges | None = None
    once: OnePass | None = None

    @property
    def is_record(self) -> bool:
        if isinstance(loading := self.loading, Spectrum):
            # Half cycles among single ones come from counting a record.
            if loading.cycles.size < _LEAST_COUNTED:
                return False
            few = loading.cycles[loading.cycles <= 1]
            return bool(few.size >= _LEAST_COUNTED and (few == 0.5).any() and not (few % 0.5).any())
        return self.once.is_record if self.once else self.count is not None

    @property
    def is_repeated(self) -> bool:
        return any(timed(each).repeats for each in (self.loading, *self.place.mixes))

    @property
    def is_service_load(self) -> bool:
        """One design vehicle makes only a few large cycles."""
        loading = self.loading
        if self.once or isinstance(loading, Weibull):
            return not self.once or self.once.is_service_load
        if isinstance(loading, Spectrum):
            if loading.range_mpa.size <= MOST_CYCLES_OF_A_VEHICLE:
                return False
            is_large = (loading.range_mpa > loading.range_mpa.max() / 3) & (loading.cycles > 0)
            return len(set(loading.range_mpa[is_large][:100].tolist())) > MOST_CYCLES_OF_A_VEHICLE
        if not (self.count and self.count.samples > 2 * MOST_CYCLES_OF_A_VEHICLE):
            return False
        large_mpa = self.ranges.max_range_mpa / 3
        is_busy = self.ranges.moment(0, large_mpa) > MOST_CYCLES_OF_A_VEHICLE * self.plays.own
        return is_busy and is_varied(self.ranges)

    @property
    def measured_share(self) -> float:
        return self.count.screen.samples / self.count.samples if self.count else 1.0

    @property
    def stress_ratio(self) -> float | None:
        if self.extremes_mpa is None or self.extremes_mpa[0] == self.extremes_mpa[1]:
            return None
        low_mpa, high_mpa = self.extremes_mpa
        of_extremes = low_mpa / high_mpa if high_mpa > 0 else -math.inf
        return of_extremes if self.weighted_ratio is None else max(of_extremes, self.weighted_ratio)

    def played(self, plays: Plays) -> "Part":
        """Return the part with another number of plays."""
        factor = plays.own / self.plays.own
        return attrs.evolve(
            self,
            plays=plays,
            ranges=self.ranges.scaled(1, factor),
            removed_cycles=self.removed_cycles * factor,
            bridged=self.bridged and self.bridged.scaled(1, factor),
            left_out=self.left_out and self.left_out.scaled(1, factor),
            without_spikes=self.without_spikes and self.without_spikes.scaled(1, factor),
        )

    def once_more(self) -> Ranges:
        """Return what all its plays would add if they followed again, the residue closing."""
        one = self.count.next_pass() if self.count else None
        return self.ranges if one is None else one.scaled(1, self.plays.own)
