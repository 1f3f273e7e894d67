"""Reduces any loading to its distribution of ranges."""

import functools
import itertools
import math
from collections.abc import Sequence

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError
from weldlife.core.results import Source
from weldlife.core.stopping import stoppably
from weldlife.core.worksheet import Worksheet
from weldlife.loading.counting.history import count_history
from weldlife.loading.counting.ratio import ratio_of_sums, ratio_sums
from weldlife.loading.counting.sums import TallyPlan
from weldlife.loading.counting.tally import Tally
from weldlife.loading.doubts.levels import raised_extremes_mpa
from weldlife.loading.doubts.mix import doubts_of_mix
from weldlife.loading.doubts.overlap import doubts_of_overlap, may_be_in_phase
from weldlife.loading.doubts.records import doubts_of_records
from weldlife.loading.doubts.restated import doubts_of_passes
from weldlife.loading.doubts.shares import doubts_of_shares
from weldlife.loading.doubts.turns import doubts_of_turns
from weldlife.loading.duration import Plays, Schedule
from weldlife.loading.hot_spot import at_the_toe
from weldlife.loading.kinds import (
    MAX_RANGE_MPA,
    History,
    HotSpot,
    Loading,
    Mix,
    Psd,
    Spectrum,
    Traffic,
    Weibull,
    field_of,
)
from weldlife.loading.means import has_moving_mean
from weldlife.loading.parts import OnePass, Part, Place, places_of
from weldlife.loading.psd.reduce import reduce_psd
from weldlife.loading.ranges import (
    Correction,
    DiscreteRanges,
    Ranges,
    TruncatedRanges,
    WeibullRanges,
    has_other_levels,
    is_constant_amplitude,
    is_varied,
    mixed,
)
from weldlife.loading.readings import LoadingFacts
from weldlife.loading.time_index import with_repeats_given
from weldlife.loading.traffic.interfaces import fleet_of
from weldlife.loading.traffic.reduce import reduce_traffic
from weldlife.loading.traffic.uses import Allowed, check_use

_WEIBULL = Source("Mori, IABSE Reports 76", "1997", "Eq. 3", "paper")
IMPLAUSIBLE_RANGE_MPA = 2500.0
_DAMAGE_ALONE = Allowed()
_MOST_KEPT_HISTORIES = 16
_MOST_STATED_BANDS = 20


@attrs.frozen(eq=False)
class Reduced:
    """A whole loading: its ranges, for so many repeats and so many years."""

    ranges: Ranges
    repeats: float
    years: float | None
    parts: Sequence[Part]

    @functools.cached_property
    def _raised_extremes_mpa(self) -> list[tuple[float, float]]:
        return raised_extremes_mpa(self.parts)

    @property
    def peak_mpa(self) -> float:
        """The highest stress that the loading states; minus infinity if it states none."""
        own = [part.extremes_mpa for part in self.parts if part.extremes_mpa]
        return max((high for _, high in own + self._raised_extremes_mpa), default=-math.inf)

    @property
    def meanless_range_mpa(self) -> float:
        """The largest range of the parts that state no stress, and so have no say in the peak."""
        return max((p.ranges.max_range_mpa for p in self.parts if not p.extremes_mpa), default=0.0)

    @property
    def has_one_range(self) -> bool:
        left_out = [part.left_out for part in self.parts if part.left_out]
        return is_constant_amplitude(mixed([self.ranges, *left_out]))

    @property
    def _is_varied(self) -> bool:
        """Take it that there are several ranges. A few stated ones are no rig's scatter."""
        are_stated = all(
            isinstance(each.loading, Spectrum) and each.loading.cycles.size <= _MOST_STATED_BANDS
            for each in self.parts
        )
        return are_stated or is_varied(self.ranges) or has_other_levels(self.ranges)

    def facts(self, actual_range_mpa: float) -> LoadingFacts:
        ratios = [ratio for part in self.parts if (ratio := part.stress_ratio) is not None]
        ratios += [low / high for low, high in self._raised_extremes_mpa if high > 0]
        has_one_range = self.has_one_range
        return LoadingFacts(
            max_range_mpa=actual_range_mpa,
            has_one_range=has_one_range,
            is_varied=not has_one_range and self._is_varied,
            is_hot_spot=any(isinstance(part.place.loading, HotSpot) for part in self.parts),
            stress_ratio=max(ratios, default=None),
            cycles_per_crossing=once.cycles_per_crossing if (once := self.parts[0].once) else None,
            has_moving_mean=has_moving_mean(self.parts, self.ranges),
            is_service_load=any(part.is_service_load for part in self.parts)
            or len(set(map(_is_model, self.parts))) > 1,
        )

    def once_more(self) -> Ranges:
        """Return what the whole loading would add if it followed itself."""
        return mixed([part.once_more() for part in self.parts])


def _is_model(part: Part) -> bool:
    return isinstance(part.loading, Traffic) and part.loading.model is not None


@attrs.frozen
class _Reducer:
    calculation: Worksheet
    plan: TallyPlan | None
    correction: Correction | None
    schedule: Schedule
    allowed: Allowed
    keeps_samples: bool

    def reduce(self, place: Place, plays: Plays) -> Part:
        loading = place.loading
        self.calculation.checkpoint()
        with self.calculation.inside(place.path):
            if isinstance(loading, HotSpot):
                loading = at_the_toe(loading, self.calculation)
            if isinstance(loading, Weibull):
                return Part(place, loading, plays, self._weibull(loading).scaled(1, plays.own))
            if isinstance(loading, Traffic | Psd):
                once = (
                    self._psd(loading, plays)
                    if isinstance(loading, Psd)
                    else self._traffic(loading)
                )
                ranges = once.ranges.scaled(1, plays.own)
                return Part(place, loading, plays, ranges, once.extremes_mpa, once=once)
            assert isinstance(loading, History | Spectrum)
            is_fixed = loading.repeats and not (self.schedule.life_years or place.mixes)
            self.calculation.take(
                with_repeats_given(loading.notices) if is_fixed else loading.notices
            )
            if isinstance(loading, History):
                return self._history(loading, place, plays)
            return Part(
                place,
                loading,
                plays,
                self._spectrum(loading).scaled(1, plays.own),
                _extremes_mpa(loading),
                _weighted_ratio(loading),
            )

    def counted_aside(self, history: History, plays: Plays) -> Ranges:
        """Count a history that the case might have had, and leave no record."""
        tally = Tally(self.plan, history.gate_mpa, self.calculation.limits)
        count_history(history, plays.own, tally, self.calculation.aside())
        return tally.ranges()

    def _history(self, history: History, place: Place, plays: Plays) -> Part:
        tally = Tally(self.plan, history.gate_mpa, self.calculation.limits, self.correction)
        keep = self.keeps_samples and may_be_in_phase(place)
        count = count_history(history, plays.own, tally, self.calculation, keep=keep)
        return Part(
            place,
            history,
            plays,
            tally.ranges(),
            (count.screen.low_mpa, count.screen.high_mpa),
            tally.weighted_ratio,
            count,
            tally.removed_cycles,
            tally.left_out(),
            count.without_spikes,
            count.bridged,
        )

    def _traffic(self, traffic: Traffic) -> OnePass:
        fleet, doubts = None, []
        if traffic.model is not None:
            fleet = fleet_of(traffic.model, self.calculation)
            doubts = list(check_use(traffic.model.name, fleet, self.allowed))
        once = reduce_traffic(traffic, fleet, self.plan, self.correction, self.calculation)
        return attrs.evolve(
            once,
            doubts=[*once.doubts, *doubts],
            is_service_load=not fleet.code if fleet else traffic.stream is not None,
        )

    def _psd(self, psd: Psd, plays: Plays) -> OnePass:
        if (pass_s := self.schedule.pass_s(psd)) is None:
            raise InputError("duration_s", "is not given; a PSD needs the time for which it acts")
        once = reduce_psd(psd, pass_s, plays.own, self.correction, self.calculation)
        return attrs.evolve(once, is_service_load=True)

    def _spectrum(self, spectrum: Spectrum) -> Ranges:
        range_mpa = spectrum.range_mpa
        if self.correction is not None:
            if spectrum.mean_mpa is None:
                raise InputError("mean_mpa", "is not given; a mean-stress correction needs it")
            range_mpa = self.correction(range_mpa, spectrum.mean_mpa)
        elif spectrum.mean_mpa is not None and spectrum.mean_mpa.any():
            self.calculation.notice(
                "unused-input",
                "mean_mpa changes no range without a mean-stress correction.",
                severity="note",
                field="mean_mpa",
            )
        return DiscreteRanges.of(range_mpa, spectrum.cycles)

    def _weibull(self, weibull: Weibull) -> Ranges:
        if self.correction is not None:
            raise InputError("", "has no means; a mean-stress correction needs another loading")
        tail = "truncated" if weibull.truncated else "not truncated"
        self.calculation.step(
            _WEIBULL,
            f"Weibull spectrum, {tail} at its nominal maximum",
            weibull.max_range_mpa,
            "MPa",
            formula="Q = exp(-(Δσ/Δσmax)^h ln N0)",
            numbers=f"exp(-(Δσ/{weibull.max_range_mpa:g})^{weibull.shape:g} ln {weibull.cycles:g})",
        )
        whole = WeibullRanges(weibull.max_range_mpa, weibull.shape, weibull.cycles)
        return TruncatedRanges(whole) if weibull.truncated else whole


def _extremes_mpa(spectrum: Spectrum) -> tuple[float, float] | None:
    if spectrum.mean_mpa is None or not (occurs := spectrum.cycles > 0).any():
        return None
    mean_mpa, amplitude_mpa = spectrum.mean_mpa[occurs], spectrum.range_mpa[occurs] / 2
    return float((mean_mpa - amplitude_mpa).min()), float((mean_mpa + amplitude_mpa).max())


def _weighted_ratio(spectrum: Spectrum) -> float | None:
    if spectrum.mean_mpa is None:
        return None
    return ratio_of_sums(ratio_sums(spectrum.range_mpa, spectrum.mean_mpa, spectrum.cycles))


def reduce_loading(
    loading: Loading,
    calculation: Worksheet,
    plan: TallyPlan | None = None,
    correction: Correction | None = None,
    life_years: float | None = None,
    allowed: Allowed = _DAMAGE_ALONE,
) -> Reduced:
    """Reduce the loading, repeated to fill any required life, and raise the doubts about it.

    With a plan, histories are summed in memory of fixed size.
    """
    places = list(places_of(loading, calculation.limits))
    schedule = Schedule(loading, life_years)
    # A sum of histories would hold their dead load twice, which a correction would see.
    keeps_samples = correction is None and len(places) <= _MOST_KEPT_HISTORIES
    reducer = _Reducer(calculation, plan, correction, schedule, allowed, keeps_samples)
    schedule.check()
    calculation.limits.enforce("max_repeats", schedule.repeats, f"{field_of(loading)}.repeats")
    schedule.check_plays(plays := schedule.plays())
    parts = list(itertools.starmap(reducer.reduce, zip(places, plays, strict=True)))
    # How much of a history is gaps shows only once it has been read.
    if measured := {id(p.place.loading): p.measured_share for p in parts if p.measured_share < 1}:
        schedule = attrs.evolve(schedule, measured=measured)
        parts = list(map(Part.played, parts, schedule.plays()))
    schedule.describe(calculation)
    ranges = mixed([part.ranges for part in parts])
    check_plausible(ranges.max_range_mpa, field_of(loading), calculation)
    calculation.take(doubts_of_records(parts, schedule))
    calculation.take(doubts_of_shares(parts, schedule))
    if any(part.once for part in parts):
        calculation.take(doubts_of_passes(parts, schedule))
    if isinstance(loading, Mix):
        calculation.checkpoint()
        calculation.take(stoppably(doubts_of_mix(parts, schedule)))
        calculation.take(stoppably(doubts_of_turns(parts, schedule)))
        calculation.take(doubts_of_overlap(parts, schedule, reducer.counted_aside))
    return Reduced(ranges, schedule.repeats, schedule.years, parts)


def check_plausible(max_range_mpa: float, field: str, calculation: Calculation) -> None:
    """Warn of, or refuse, a range that points to a wrong unit."""
    if max_range_mpa > MAX_RANGE_MPA:
        raise InputError(
            field,
            f"has a range of {max_range_mpa:.6g} MPa; at most {MAX_RANGE_MPA:g} is allowed. "
            "Are the stresses in Pa or kPa?",
        )
    if max_range_mpa > IMPLAUSIBLE_RANGE_MPA:
        calculation.notice(
            "implausible-range",
            f"No metal survives a range of {max_range_mpa:.6g} MPa for long: "
            "check the unit and the scale.",
            field=field,
        )
