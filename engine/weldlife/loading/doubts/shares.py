"""Counts that may be shares of a whole, which would shrink a life's cycles to one."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from weldlife.core.fields import Array
from weldlife.core.notices import MoreCycles, Notice
from weldlife.loading.duration import LEAST_LIFE_YEARS, Schedule
from weldlife.loading.kinds import Loading, Spectrum, Traffic, Weibull, listed_vehicles, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import mixed
from weldlife.loading.units import SECONDS_PER_YEAR

_FEWEST_IN_A_LIFE, _USUAL_IN_A_LIFE = 1e3, 5e7
_FEW_WAVES_A_YEAR, _WAVES_A_YEAR = 1e5, 5e6
_KINDS = {
    Spectrum: ("cycles", 1020.0, 5e5),
    Traffic: ("crossings", 1020.0, 5e5),
    Weibull: ("cycles", 1e4, _WAVES_A_YEAR),
}
"""What each counts; how many are few, in a year or in a life of no stated time; how many usual."""
_REFERENCE_CYCLES = (1e2, 1e3, 1e4, 1e5)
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
    is_part_of_a_whole = len(repeats) > 2 and max(repeats) < 1
    return all(repeats) and (is_part_of_a_whole or are_shares(repeats))


def doubts_of_shares(parts: Sequence[Part], schedule: Schedule) -> Iterator[Notice]:
    yield from _weighted_without_time(parts, schedule)
    years, once = schedule.years, [part for part in parts if not part.is_repeated]
    for kind, (counted, few_a_year, a_year) in _KINDS.items():
        if not (alike := [part for part in once if isinstance(part.loading, kind)]):
            continue
        # Shares may add up within one part, or only over them all.
        groups = [alike] if _may_be_uncounted(alike, years) else []
        if not groups and len(alike) > 1:
            groups = [[part] for part in alike if _may_be_uncounted([part], years)]
        if not groups:
            continue
        doubted = []
        for group in groups:
            total = sum(_counts(part).sum() * part.plays.own for part in group)
            own_years = _years_of(group, schedule) if years else 0.0
            if total <= few_a_year * (own_years or 1.0):
                usual = a_year * own_years or _USUAL_IN_A_LIFE
                in_millions = 1e6 * (total < _FEWEST_IN_A_LIFE and not looks_whole(np.array(total)))
                doubted += [(part, max(usual / total, in_millions)) for part in group]
        if doubted:
            yield Notice(
                "counts-may-be-shares",
                f"The {counted} look like shares or a count of reference, but are taken as all "
                "that occur. Give their true numbers; if these are they, "
                + ("accept this notice." if schedule.life_years else "give repeats, even 1."),
                field=f"{doubted[0][0].place.path}.repeats",
                stricter=MoreCycles(
                    f"{doubted[0][1]:.3g} times as many",
                    mixed([part.ranges.scaled(1, factor - 1) for part, factor in doubted]),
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


def _years_of(group: Sequence[Part], schedule: Schedule) -> float:
    """A part with a duration of its own may take only a little of the life."""
    whole = schedule.years or 0.0
    own_s = [(schedule.pass_s(part.place.loading) or 0.0) * part.plays.own for part in group]
    return min(sum(own_s) / SECONDS_PER_YEAR, whole) if all(own_s) else whole


def _counts(part: Part) -> Array:
    """Return the cycles or the crossings that a part lists for one pass."""
    loading = part.loading
    if isinstance(loading, Traffic):
        vehicles = listed_vehicles(loading)
        return np.array([1.0 if each.crossings is None else each.crossings for each in vehicles])
    assert isinstance(loading, Spectrum | Weibull)
    return loading.cycles if isinstance(loading, Spectrum) else np.array([loading.cycles])


def _may_be_uncounted(alike: Sequence[Part], years: float | None) -> bool:
    first = alike[0].loading
    counts = np.concatenate([_counts(part) for part in alike]) if alike[1:] else _counts(alike[0])
    if isinstance(first, Weibull):
        return counts.size == 1 and (
            first.cycles in _REFERENCE_CYCLES or first.cycles < _FEWEST_IN_A_LIFE
        )
    if not 0 < (total := counts.sum()) <= _WHOLES[-1][1]:
        return False
    if all(part.is_record for part in alike):
        # One pass of these with no time is a doubt of its own.
        return bool(years and isinstance(first, Traffic))
    has_fractions = bool((counts % 0.5).any())
    if isinstance(first, Spectrum) and total < 2 and not has_fractions:  # half cycles
        return False
    # No life holds a fraction of a cycle, but counts in millions do.
    is_the_life = not years or (years >= LEAST_LIFE_YEARS and alike[0].plays.own < 2)
    return are_shares(counts) or (
        has_fractions and counts.size > 1 and is_the_life and total < _FEWEST_IN_A_LIFE
    )
