"""Counts that may be shares of a whole, which would shrink a life's cycles to one."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from weldlife.core.fields import Array
from weldlife.core.notices import MoreCycles, Notice
from weldlife.loading.duration import Schedule
from weldlife.loading.kinds import Loading, Spectrum, Traffic, Weibull, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import mixed

_FEW_A_YEAR, _USUAL_A_YEAR = 1e3, 5e5
_USUAL_IN_A_LIFE = 5e7
_FEW_WAVES_A_YEAR, _WAVES_A_YEAR = 1e5, 5e6
_REFERENCE_CYCLES = 1e4
"""Ships' spectra are stated by the range that one cycle in so many exceeds."""
_WHOLES = ((0.5, 1.02), (95.0, 102.0), (950.0, 1020.0))
"""Rare states are often left out of a list of shares."""


def looks_whole(totals: Array) -> NDArray[np.bool_]:
    """Tell which totals are about those of shares, per cent or per thousand."""
    return np.asarray(np.any([(low < totals) & (totals <= high) for low, high in _WHOLES], axis=0))


def are_shares(counts: Array | Sequence[float]) -> bool:
    total = float(counts.sum()) if isinstance(counts, np.ndarray) else sum(counts)
    return len(counts) > 1 and total <= _WHOLES[-1][1] and bool(looks_whole(np.array(total)))


def are_weighted(parts: Sequence[Loading]) -> bool:
    """Tell whether the parts' repeats add up as the probabilities of states do."""
    repeats = [timed(part).repeats or 0.0 for part in parts]
    return all(repeats) and are_shares(repeats)


def doubts_of_shares(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    found = [(part, each) for part in parts if not part.is_repeated and (each := _uncounted(part))]
    yield from _weighted_without_time(parts, schedule)
    if not found:
        return
    are_waves = any(isinstance(part.place.loading, Weibull) for part, _ in found)
    years, a_year = schedule.years, _WAVES_A_YEAR if are_waves else _USUAL_A_YEAR
    few, usual = (_FEW_A_YEAR * years, a_year * years) if years else (102, _USUAL_IN_A_LIFE)
    doubted = [
        (part, field, count * part.plays.own)
        for part, (field, count) in found
        # One pass of vehicles with no time is a doubt of its own.
        if count * part.plays.own <= few and (years or not part.is_record)
    ]
    if doubted:
        part, field, _ = doubted[0]
        yield Notice(
            "counts-may-be-shares",
            f"The {field} are not given, or look like shares or a level of reference, but are "
            "taken as all that occur. "
            "Give their true numbers; or repeats, even if they are 1.",
            field=f"{part.place.path}.repeats",
            stricter=MoreCycles(
                f"{a_year:g} a year" if years else f"{usual:g} in all",
                mixed([part.ranges.scaled(1, usual / count - 1) for part, _, count in doubted]),
            ),
        )


def _weighted_without_time(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    """States with probabilities need their own durations to fill a time."""
    for mix in {id(mix): mix for part in parts for mix in part.place.mixes}.values():
        if mix.duration_s and are_weighted(mix.parts) and not schedule.parts_s(mix):
            own = mixed([part.ranges for part in parts if any(e is mix for e in part.place.mixes)])
            if 0 < own.total_cycles < _FEW_WAVES_A_YEAR * (schedule.years or 0):
                factor = _WAVES_A_YEAR * (schedule.years or 0) / own.total_cycles
                yield Notice(
                    "counts-may-be-shares",
                    "The repeats of a mix's parts add up as probabilities do, but are taken as "
                    "all that occur in its duration_s. Give each part its duration_s instead.",
                    field="mix.duration_s",
                    stricter=MoreCycles(
                        f"{_WAVES_A_YEAR:g} cycles a year", own.scaled(1, factor - 1)
                    ),
                )


def _uncounted(part: Part) -> tuple[str, float] | None:
    """Return what is counted, and how many one pass holds, if that may be no true count."""
    loading = part.place.loading
    if isinstance(loading, Spectrum) and are_shares(loading.cycles):
        # A rainflow count has half cycles, and only by chance adds up to 100 exactly.
        total = float(loading.cycles.sum())
        return ("cycles", total) if total == 100 or (loading.cycles % 0.5).any() else None
    if isinstance(loading, Weibull) and loading.cycles == _REFERENCE_CYCLES and loading.duration_s:
        return "cycles", loading.cycles
    if isinstance(loading, Traffic):
        vehicles = loading.vehicles or next((e.vehicles for e in loading.lanes if e.vehicles), ())
        counts = [1.0 if each.crossings is None else each.crossings for each in vehicles]
        if vehicles and (vehicles[0].crossings is None or are_shares(counts)):
            return "crossings", sum(counts)
    return None
