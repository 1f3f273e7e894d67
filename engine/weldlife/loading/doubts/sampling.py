"""A random record is one sample of its load, and a longer one would hold other cycles."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from weldlife.core.notices import MoreCycles, Notice, Severity, Stricter
from weldlife.loading.kinds import Spectrum, Traffic
from weldlife.loading.parts import Part
from weldlife.loading.ranges import (
    SAME_RANGE,
    DiscreteRanges,
    Ranges,
    TruncatedRanges,
    WeibullRanges,
    mixed,
    typical_cycles,
)
from weldlife.loading.units import WEEK_S

_FAR_EXTRAPOLATED, _FEWEST_CYCLES = 100, 10
_LEAST_BINS, _MOST_IN_TOP_BIN = 6, 9
_RAYLEIGH = 2.0
_SCATTER = 5.0
"""Over the root of the cycles: about two standard errors of a narrow-band record's damage."""
_LEAST_SHARE, _MOST_SHARE = 0.02, 0.5
_LEAST_IN_A_MIX, _RARE_SHARE = 3, 0.005
HEAVIER = 1.5
"""The frequent lorries of EN 1991-2 have axles of up to about 1.5 times the equivalent ones."""


class _Sample(NamedTuple):
    """The records that stand for a far longer time, with the cycles that do their damage."""

    records: Sequence[Part]
    ranges: Ranges
    cycles: float
    measured: float

    @classmethod
    def of(cls, parts: Sequence[Part]) -> "_Sample | None":
        records = [p for p in parts if _stands_for_more(p) and p.ranges.max_range_mpa]
        if not any(part.is_service_load or _is_histogram(part) for part in records):
            return None
        ranges = mixed([part.ranges for part in records])
        once = mixed([part.ranges.scaled(1, 1 / part.plays.own) for part in records])
        measured = max(typical_cycles(once)[1], _FEWEST_CYCLES)
        return cls(records, ranges, typical_cycles(ranges)[1], measured)

    @property
    def growth(self) -> float:
        """The largest range grows with the length, as that of Rayleigh's law does."""
        logs = math.log(max(self.cycles, self.measured)) / math.log(self.measured)
        return min(math.sqrt(logs), HEAVIER)

    @property
    def scatter(self) -> float:
        """The share by which a longer record may do more damage."""
        return min(_SCATTER / math.sqrt(self.measured), _MOST_SHARE)

    @property
    def is_short(self) -> bool:
        return self.scatter >= _LEAST_SHARE and sum(map(_duration_s, self.records)) < WEEK_S

    def notice(self, stricter: Stricter, severity: Severity) -> Notice:
        return Notice(
            "rare-load",
            f"About {self.measured:.3g} measured cycles decide the life, and a longer record may "
            "hold more or larger ones. Measure for longer.",
            severity=severity,
            field=f"loading.{self.records[0].place.path}.duration_s",
            stricter=stricter,
        )


def doubts_of_sample(parts: Sequence[Part], *, is_harmless: bool) -> Iterator[Notice]:
    """`is_harmless` says that the ranges as they stand do no damage."""
    if (sample := _Sample.of(parts)) is None:
        return
    more, reading = sample.ranges.scaled(1, sample.scatter), f"{sample.scatter:.0%} more cycles"
    rare_mpa = sample.growth * sample.ranges.max_range_mpa
    if is_harmless and all(part.ranges.max_range_mpa < rare_mpa for part in parts):
        more = mixed([more, DiscreteRanges(np.array([rare_mpa]), np.ones(1))])
        reading += f", and one range {sample.growth - 1:.0%} above the largest,"
        yield sample.notice(MoreCycles(reading, more), Severity.CRITICAL)
    elif sample.is_short:
        yield sample.notice(MoreCycles(reading, more), Severity.CAUTION)


def doubts_of_tail(parts: Sequence[Part], *, is_harmless: bool) -> Iterator[Notice]:
    """For a crack, to which one larger range is nothing, and near whose threshold many are much."""
    if (sample := _Sample.of(parts)) is None:
        return
    factor = (1 + sample.scatter) ** (1 / 3)
    reading = f"{factor - 1:.0%} larger ranges"
    if is_harmless:
        largest_mpa = factor * sample.ranges.max_range_mpa
        scale_mpa = largest_mpa / math.sqrt(math.log(sample.measured))
        rare_mpa = sample.growth * largest_mpa
        tail = TruncatedRanges(WeibullRanges(rare_mpa, _RAYLEIGH, sample.cycles, scale_mpa))
        yield sample.notice(MoreCycles(f"{reading}, by Rayleigh's law,", tail), Severity.CRITICAL)
    elif sample.is_short:
        yield sample.notice(Stricter(reading, range_factor=factor), Severity.CAUTION)


def _stands_for_more(part: Part) -> bool:
    """A record alone, with its own repeats, is an event that has been counted."""
    is_event = part.loading.repeats and not part.place.mixes
    if part.plays.own < _FAR_EXTRAPOLATED or is_event or not _duration_s(part):
        return False
    return part.is_record or _is_histogram(part)


def _is_histogram(part: Part) -> bool:
    """A count of a record ends in a band of a few whole cycles. A design spectrum need not."""
    spectrum = part.loading
    if not (isinstance(spectrum, Spectrum) and spectrum.cycles.size >= _LEAST_BINS):
        return False
    top = spectrum.cycles[np.where(spectrum.cycles > 0, spectrum.range_mpa, 0).argmax()]
    return bool(0 < top <= _MOST_IN_TOP_BIN and not (spectrum.cycles % 0.5).any())


def _duration_s(part: Part) -> float:
    """Listed vehicles are no sample, whatever time they stand for."""
    loading = part.loading
    if isinstance(loading, Traffic):
        return (loading.stream and (loading.duration_s or loading.stream.duration_s)) or 0.0
    return loading.duration_s or 0.0


def doubts_of_typical_vehicles(parts: Sequence[Part]) -> Iterator[Notice]:
    """For ranges that do no damage. A mix of a few common lorries stands for heavier ones too."""
    part = max(parts, key=lambda each: each.ranges.max_range_mpa)
    traffic, largest_mpa = part.loading, part.ranges.max_range_mpa
    if not (isinstance(traffic, Traffic) and largest_mpa and part.once and part.once.crossings):
        return
    listed = max([len(traffic.vehicles), *(len(lane.vehicles) for lane in traffic.lanes)])
    heaviest = part.ranges.moment(0, largest_mpa * SAME_RANGE) / part.plays.own
    if listed >= _LEAST_IN_A_MIX and heaviest > _RARE_SHARE * part.once.crossings[2].sum():
        heavier = DiscreteRanges(np.array([HEAVIER * largest_mpa]), np.ones(1))
        yield Notice(
            "typical-loads",
            "No vehicle exceeds the fatigue limit, but the heaviest is a common one, as in a mix "
            "of equivalent lorries. List the heaviest that may come, with its few crossings.",
            field=f"loading.{part.place.path}.vehicles",
            stricter=MoreCycles(f"one vehicle of {HEAVIER:g} times that weight", heavier),
        )
