"""Counts that may be shares of a whole, which would shrink a life's cycles to one."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from weldlife.core.notices import MoreCycles, Notice
from weldlife.loading.duration import Schedule
from weldlife.loading.kinds import Loading, Spectrum, Traffic, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import mixed

_FEW_A_YEAR, _USUAL_A_YEAR = 1e3, 5e5
_USUAL_IN_A_LIFE = 5e7
_WHOLES = ((0.5, 1.02), (95.0, 102.0))
"""Rare states are often left out of a list of shares."""


def are_shares(counts: ArrayLike) -> bool:
    counts = np.asarray(counts)
    return counts.size > 1 and any(least < counts.sum() <= most for least, most in _WHOLES)


def are_weighted(parts: Sequence[Loading]) -> bool:
    """Tell whether the parts' repeats add up as the probabilities of states do."""
    repeats = [timed(part).repeats or 0.0 for part in parts]
    return all(repeats) and are_shares(repeats)


def doubts_of_shares(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    found = [(part, each) for part in parts if not part.is_repeated and (each := _uncounted(part))]
    if not found:
        return
    years = schedule.years
    few, usual = (_FEW_A_YEAR * years, _USUAL_A_YEAR * years) if years else (102, _USUAL_IN_A_LIFE)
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
            f"The {field} are not given, or add up as shares do, but are taken as all that occur. "
            "Give their true numbers; or repeats, even if they are 1.",
            field=f"{part.place.path}.repeats",
            stricter=MoreCycles(
                f"{_USUAL_A_YEAR:g} a year" if years else f"{usual:g} in all",
                mixed([part.ranges.scaled(1, usual / count - 1) for part, _, count in doubted]),
            ),
        )


def _uncounted(part: Part) -> tuple[str, float] | None:
    """Return what is counted, and how many one pass holds, if that may be no true count."""
    loading = part.place.loading
    if isinstance(loading, Spectrum) and are_shares(loading.cycles):
        # A rainflow count has half cycles, and only by chance adds up to 100 exactly.
        total = float(loading.cycles.sum())
        is_per_cent = loading.duration_s and total == 100
        return ("cycles", total) if is_per_cent or (loading.cycles % 0.5).any() else None
    if isinstance(loading, Traffic):
        vehicles = loading.vehicles or next((e.vehicles for e in loading.lanes if e.vehicles), ())
        counts = [1.0 if each.crossings is None else each.crossings for each in vehicles]
        if vehicles and (vehicles[0].crossings is None or are_shares(counts)):
            return "crossings", sum(counts)
    return None
