"""The stricter readings of the time that a monitor has not measured: past, missed and to come."""

from collections.abc import Iterator

import numpy as np

from weldlife.core.notices import MoreCycles, Notice, Severity, Stricter
from weldlife.damage.curve import SNCurve
from weldlife.loading.doubts.life import USUAL_LIFE_YEARS
from weldlife.loading.duration import in_words
from weldlife.loading.ranges import DiscreteRanges
from weldlife.loading.units import DAY_S, SECONDS_PER_YEAR, WEEK_S
from weldlife.monitor.alarms import USUAL_SILENCE_S, jumped_rate
from weldlife.monitor.periods import recent_rate
from weldlife.monitor.record import Record
from weldlife.monitor.result import Outlook, Periods

_USUAL_AGE_YEARS = 50.0
_FAR_LESS = 0.1
"""Of the damage at the measured rate. Traffic that grows by 4 % a year for 60 leaves 0.38."""
_RARE_LOAD = 1.25
_RISEN = 1.25


def doubts_of_life(
    record: Record, outlook: Outlook, periods: Periods, curve: SNCurve, limit: float
) -> Iterator[Notice]:
    if not record.measured_years:
        yield Notice(
            "no-samples",
            "The monitor has counted no sample, so its verdict says nothing of the loading.",
            field="stress_mpa",
            stricter=Stricter("the true stresses"),
        )
        return
    yield from _design_life(record, outlook)
    yield from _earlier(record, outlook)
    yield from _clocks(record)
    yield from _short(record, curve)
    yield from _rising(record, outlook, periods, limit)


def _design_life(record: Record, outlook: Outlook) -> Iterator[Notice]:
    life_years = record.spec.design_life_years
    left = f"{outlook.permissible_remaining_life_years:.3g} years of permissible life are left."
    if life_years is None:
        more = record.over(max(USUAL_LIFE_YEARS - record.measured_years, 10))
        yield Notice(
            "no-design-life",
            f"The monitor has no design life, so the verdict is for the time so far alone. {left}",
            field="design_life_years",
            stricter=MoreCycles(f"{USUAL_LIFE_YEARS:g} years at the measured rate", more),
        )
    elif not record.left_years:
        yield Notice(
            "design-life-over",
            f"The design life of {life_years:g} years is over, so the verdict is for the time so "
            f"far alone. {left}",
            field="design_life_years",
            stricter=Stricter("more years in service"),
        )


def _earlier(record: Record, outlook: Outlook) -> Iterator[Notice]:
    spec = record.spec
    if spec.age_years is None and spec.initial_damage is None:
        yield Notice(
            "earlier-damage-unknown",
            "Damage from before the monitor's first sample is not included. Give age_years, "
            "even if it is 0, or initial_damage.",
            field="age_years",
            stricter=MoreCycles(
                f"{_USUAL_AGE_YEARS:g} earlier years at the measured rate",
                record.over(_USUAL_AGE_YEARS),
            ),
        )
    elif (
        spec.age_years
        and spec.initial_damage is not None
        and (spec.initial_damage <= _FAR_LESS * spec.age_years * (outlook.damage_per_year or 0.0))
    ):
        yield Notice(
            "earlier-damage-zero",
            f"initial_damage is only {spec.initial_damage:g} after {spec.age_years:g} years in "
            "service. If it is not known, leave it out; if the detail is new, give age_years as "
            "0.",
            field="initial_damage",
            stricter=MoreCycles(
                "the years in service at the measured rate", record.over(spec.age_years)
            ),
        )
    elif record.earlier_years:
        yield Notice(
            "earlier-damage-estimated",
            f"The {record.earlier_years:g} years before the first sample are taken at the "
            "measured rate. If loads were heavier then, give initial_damage.",
            severity=Severity.NOTE,
            field="initial_damage",
        )


def _clocks(record: Record) -> Iterator[Notice]:
    """Compare the time that the offsets stand for with the time that has passed."""
    spec, clock = record.spec, record.case.clock
    passed_s = clock.now_unix_s - (spec.start_unix_s or clock.created_unix_s)
    missed_s = max(passed_s - record.whole_s, clock.now_unix_s - clock.fed_unix_s)
    if missed_s > max(spec.alarm_silence_s or 0, USUAL_SILENCE_S):
        beyond_years = missed_s / SECONDS_PER_YEAR - record.left_years
        more = MoreCycles(
            "the unmeasured time at the measured rate", record.over(max(beyond_years, 0))
        )
        yield Notice(
            "silence",
            f"The record is {in_words(missed_s)} behind the clock, through silence or gaps that "
            "were not declared. The remaining lives are shorter by that much.",
            field="offset",
            stricter=more if beyond_years > 0 else None,
        )
    if spec.start_unix_s and clock.now_unix_s and record.whole_s > 1.01 * passed_s + DAY_S:
        factor = min(record.whole_s / max(passed_s, DAY_S), 1e30)
        yield Notice(
            "record-ahead",
            f"The offsets stand for {in_words(record.whole_s)}, more than has passed since "
            "start_unix_s. Is sample_rate_hz too low?",
            field="sample_rate_hz",
            stricter=Stricter("the samples fitted into the time passed", cycle_factor=factor),
        )


def _short(record: Record, curve: SNCurve) -> Iterator[Notice]:
    is_short = record.measured_s < WEEK_S
    yield Notice(
        "short-record" if is_short else "rate-assumed",
        f"Lives take the {in_words(record.measured_s)} measured so far as typical of all to come."
        + " A record shorter than a week misses rare loads, which may decide the life." * is_short,
        severity=Severity.CAUTION if is_short else Severity.NOTE,
    )
    largest_mpa = record.measured.max_range_mpa
    if record.measured_years < 1 and 0 < largest_mpa * record.factor <= (
        curve.fatigue_limit_mpa or 0
    ):
        rare = DiscreteRanges(np.array([_RARE_LOAD * largest_mpa]), np.ones(1))
        yield Notice(
            "rare-load",
            "No range has exceeded the fatigue limit yet, but less than a year is measured.",
            stricter=MoreCycles(f"one range {_RARE_LOAD - 1:.0%} above the largest so far", rare),
        )


def _rising(record: Record, outlook: Outlook, periods: Periods, limit: float) -> Iterator[Notice]:
    rates = {}
    if jump := jumped_rate(record, outlook, periods, limit):
        rates[jump[0]] = DAY_S
    damage, measured_s = recent_rate(periods, min(record.whole_s / 4, SECONDS_PER_YEAR))
    if measured_s >= WEEK_S:
        rates[damage / measured_s * SECONDS_PER_YEAR] = measured_s
    rate = outlook.damage_per_year
    if rate and (rise := max(rates, default=0) / rate) > _RISEN:
        years = record.left_years if record.spec.design_life_years else USUAL_LIFE_YEARS
        yield Notice(
            "rate-rising",
            f"The damage rate of the last {in_words(rates[max(rates)])} is {rise:.3g} times the "
            "whole record's, which the lives use.",
            stricter=MoreCycles(
                "the latest damage rate from now on", record.over(years * (rise - 1))
            ),
        )
