"""Whether a loading, as it is given, can be what a structure must survive."""

from collections.abc import Iterator, Sequence

import attrs

from weldlife.core.notices import MoreCycles, Notice, Severity, Stricter
from weldlife.loading.doubts.shares import are_weighted
from weldlife.loading.doubts.turns import dated_of
from weldlife.loading.duration import LEAST_LIFE_YEARS, Schedule, in_words
from weldlife.loading.kinds import Loading, Mix, Spectrum, Traffic, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import mixed, typical_cycles
from weldlife.loading.units import DAY_S, SECONDS_PER_YEAR

USUAL_LIFE_YEARS = 100.0
MANY_PASSES = 1e8
_FEW_CYCLES = 1e4
_LEAST_RANGE_MPA, _NOISE_SHARE = 1.0, 0.1
_MOST_IN_A_DAY, _LOW_CYCLE_MPA = 1e5, 150.0


def doubts_of_life(
    loading: Loading, parts: Sequence[Part], years: float | None, shortest: float = LEAST_LIFE_YEARS
) -> Iterator[Notice]:
    """For a case with no required life, whose verdict is for the loading as it stands.

    Fewer years than the `shortest` are no life.
    """
    is_weighted = isinstance(loading, Mix) and are_weighted(loading.parts)
    if years is None:
        is_weighted = is_weighted and not timed(loading).repeats
        once = [part for part in parts if _is_one_pass(part, is_weighted)]
        yield from _untimed(once) if once else _few_cycles(parts)
        if isinstance(loading, Mix):
            yield from _partly_timed(loading, parts, is_weighted)
    elif (least_years := _least_years(loading, years)) < shortest:
        # The repeats within a stated duration are those of one pass.
        is_one_pass = isinstance(loading, Mix) and loading.duration_s and not loading.repeats
        is_asked = all(map(_is_asked, parts)) and not (is_weighted or is_one_pass)
        notice = _short_life(parts, least_years, is_asked=is_asked)
        message = "The parts may be concurrent. " * (least_years < years) + notice.message
        yield attrs.evolve(notice, message=message)


def _least_years(loading: Loading, years: float) -> float:
    """Five load cases of a year each, with no timing, may all be of the same year."""
    if years < LEAST_LIFE_YEARS or not isinstance(loading, Mix):
        return years
    return min(years, Schedule(loading, None, unsaid_timing="concurrent").years or years)


def _is_one_pass(part: Part, is_weighted: bool) -> bool:
    if is_weighted:
        # Weighted spectra may each be that of a whole life, unless their cycles are few.
        return part.is_record or part.ranges.total_cycles < _FEW_CYCLES
    return part.is_record and not _is_asked(part)


def _is_asked(part: Part) -> bool:
    """A share of one pass is no life; nor is a model's year a time that the user has stated."""
    own = part.loading
    is_model_year = isinstance(own, Traffic) and own.model and not own.duration_s
    is_share = part.plays.own < 1 and not part.place.mixes
    return part.is_repeated and not (is_share or is_model_year)


def doubts_of_size(max_range_mpa: float) -> Iterator[Notice]:
    # A signal that is scaled to its peak goes up to 1, or from -1 to 1.
    if max_range_mpa <= _LEAST_RANGE_MPA or max_range_mpa == 2:
        yield Notice(
            "tiny-ranges",
            f"The largest range is {max_range_mpa:.3g} MPa. Is it a strain, in GPa, scaled to "
            "its peak, or a dead gauge?",
            field="loading",
            stricter=Stricter("the true stresses"),
        )


def _partly_timed(mix: Mix, parts: Sequence[Part], is_weighted: bool) -> Iterator[Notice]:
    """A part with no duration leaves the whole without one, but the others' time still shows."""
    schedule = Schedule(mix, None)
    if 0 < (years := schedule.timed_s(mix) / SECONDS_PER_YEAR) < LEAST_LIFE_YEARS:
        dated = dated_of(parts, schedule)
        yield _short_life(dated, years, is_asked=all(map(_is_asked, dated)) and not is_weighted)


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
    again = mixed([part.once_more() for part in once]).scaled(1, MANY_PASSES - 1)
    yield Notice(
        "no-life-asked",
        f"The verdict is for one pass of the {'vehicles' if once[0].once else 'record'}. "
        "For a whole life give repeats, even if they are 1, or duration_s and "
        "required_life_years.",
        field=f"loading.{once[0].place.path}.repeats",
        stricter=MoreCycles("1e8 passes", again),
    )


def _few_cycles(parts: Sequence[Part]) -> Iterator[Notice]:
    """Nobody checks a life of a few thousand moderate cycles, but a day's histogram has those."""
    spectra = [p.loading for p in parts if isinstance(p.loading, Spectrum) and not p.is_repeated]
    if len(spectra) < len(parts) or sum(each.cycles.size for each in spectra) < 3:
        return
    ranges = mixed([part.ranges for part in parts])
    telling = ranges.moment(0, _NOISE_SHARE * ranges.max_range_mpa)
    if not 0 < telling < _MOST_IN_A_DAY or any(each.duration_s for each in spectra):
        return
    range_mpa, cycles = typical_cycles(ranges)
    if cycles < _FEW_CYCLES and range_mpa < _LOW_CYCLE_MPA:
        yield Notice(
            "no-life-asked",
            f"The spectrum's {ranges.total_cycles:.6g} cycles are taken as a whole life. Give "
            "repeats, even if they are 1, or duration_s and required_life_years.",
            field=f"loading.{parts[0].place.path}.repeats",
            stricter=Stricter(
                f"these cycles on each day of {USUAL_LIFE_YEARS:g} years",
                cycle_factor=USUAL_LIFE_YEARS * SECONDS_PER_YEAR / DAY_S,
            ),
        )
