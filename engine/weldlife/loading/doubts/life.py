"""Whether a loading, as it is given, can be what a structure must survive."""

from collections.abc import Iterator, Sequence

from weldlife.core.notices import MoreCycles, Notice, Severity, Stricter
from weldlife.loading.duration import SECONDS_PER_YEAR, Schedule, in_words
from weldlife.loading.kinds import Loading, Mix, Traffic, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import mixed

USUAL_LIFE_YEARS = 100.0
LEAST_LIFE_YEARS = 5.0
MANY_PASSES = 1e8
_LEAST_RANGE_MPA = 1.0


def doubts_of_life(
    loading: Loading, parts: Sequence[Part], years: float | None
) -> Iterator[Notice]:
    """For a case with no required life, whose verdict is for the loading as it stands."""
    if years is None:
        yield from _untimed([part for part in parts if part.is_record and not part.is_repeated])
        yield from _partly_timed(loading, parts) if isinstance(loading, Mix) else ()
    elif years < LEAST_LIFE_YEARS:
        own = timed(loading)
        is_asked = own.repeats or (
            isinstance(own, Mix) and own.duration_s is None and all(p.is_repeated for p in parts)
        )
        # A model's year is no time that the user has stated.
        is_asked = is_asked and not (isinstance(own, Traffic) and own.model and not own.duration_s)
        yield _short_life(parts, years, is_asked=bool(is_asked))


def doubts_of_size(max_range_mpa: float) -> Iterator[Notice]:
    if max_range_mpa < _LEAST_RANGE_MPA:
        yield Notice(
            "tiny-ranges",
            f"The largest range is {max_range_mpa:.3g} MPa. Is it a strain, in GPa, or a dead "
            "gauge?",
            field="loading",
            stricter=Stricter("the true stresses"),
        )


def _partly_timed(mix: Mix, parts: Sequence[Part]) -> Iterator[Notice]:
    """A part with no duration leaves the whole without one, but the others' time still shows."""
    schedule = Schedule(mix, None)
    if 0 < (years := schedule.timed_s(mix) / SECONDS_PER_YEAR) < LEAST_LIFE_YEARS:
        dated = [
            part
            for part in parts
            if schedule.pass_s(part.place.loading) or any(m.duration_s for m in part.place.mixes)
        ]
        yield _short_life(dated, years, is_asked=all(part.is_repeated for part in dated))


def _short_life(parts: Sequence[Part], years: float, *, is_asked: bool) -> Notice:
    again = mixed([part.once_more() for part in parts]).scaled(1, USUAL_LIFE_YEARS / years - 1)
    return Notice(
        "no-life-asked",
        f"The verdict is for {'the repeats given' if is_asked else 'one pass of the loading'}, "
        f"{in_words(years * SECONDS_PER_YEAR)}. For a whole life, give required_life_years.",
        severity=Severity.CAUTION if is_asked else Severity.CRITICAL,
        field="required_life_years",
        stricter=MoreCycles(f"a life of {USUAL_LIFE_YEARS:g} years", again),
    )


def _untimed(once: Sequence[Part]) -> Iterator[Notice]:
    if once:
        again = mixed([part.once_more() for part in once]).scaled(1, MANY_PASSES - 1)
        yield Notice(
            "no-life-asked",
            f"The verdict is for one pass of the {'history' if once[0].count else 'vehicles'}. "
            "For a whole life give repeats, even if they are 1, or duration_s and "
            "required_life_years.",
            field=f"loading.{once[0].place.path}.repeats",
            stricter=MoreCycles("1e8 passes", again),
        )
