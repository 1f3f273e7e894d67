"""What a monitor's owner must act on."""

import datetime
import math
from collections.abc import Iterator

from weldlife.loading.duration import in_words
from weldlife.loading.units import DAY_S, SECONDS_PER_YEAR
from weldlife.monitor.case import MonitorSpec
from weldlife.monitor.gauge import long_run_samples
from weldlife.monitor.periods import last_periods, quiet_s, recent_rate
from weldlife.monitor.record import Record
from weldlife.monitor.result import Alarm, Outlook, Periods

SHORT_LIFE, RATE_JUMP, SILENT, UNREADABLE = CODES = (
    "short-life",
    "rate-jump",
    "silent",
    "unreadable",
)
USUAL_SILENCE_S = 2 * DAY_S
_USUAL_LIFE_YEARS = 10.0
_USUAL_RATE_FACTOR = 3.0
_LEAST_BASELINE_S = 3 * DAY_S
"""More than a weekend, whose traffic is light."""
_HARMLESS_YEARS = 1000.0


def alarms_of(
    record: Record, outlook: Outlook, periods: Periods, limit: float, fails: bool
) -> Iterator[Alarm]:
    yield from _short_life(record, outlook, fails)
    if jump := jumped_rate(record, outlook, periods, limit):
        yield Alarm(
            RATE_JUMP,
            f"The last day's damage is {jump[0]:.3g} a year, against {jump[1]:.3g} before. "
            "Look for heavier loads, a crack nearby or a faulty gauge.",
        )
    yield from _silence(record, periods)


def _short_life(record: Record, outlook: Outlook, fails: bool) -> Iterator[Alarm]:
    years, least_years = outlook.permissible_remaining_life_years, record.spec.alarm_life_years
    if least_years is None and not record.left_years:
        least_years = _USUAL_LIFE_YEARS
    if fails and not years:
        yield Alarm(SHORT_LIFE, "No permissible life is left.")
    elif years is not None and (fails or years < (least_years or 0)):
        wanted = (
            f"the design life needs {record.left_years:.3g}"
            if fails
            else f"the alarm is set at {least_years:g}"
        )
        yield Alarm(SHORT_LIFE, f"{years:.3g} years of permissible life are left; {wanted}.")


def jumped_rate(
    record: Record, outlook: Outlook, periods: Periods, limit: float
) -> tuple[float, float] | None:
    """Return the damage a year of the last day and of all before it, if it has jumped."""
    factor = record.spec.alarm_rate_factor
    damage, measured_s = recent_rate(periods, DAY_S)
    earlier_s = record.measured_s - measured_s
    if factor == 0 or not measured_s or earlier_s < _LEAST_BASELINE_S:
        return None
    # One busy hour after a gap is not a day's rate.
    recent = damage / max(measured_s, DAY_S) * SECONDS_PER_YEAR
    earlier = max(outlook.measured_damage - damage, 0) / earlier_s * SECONDS_PER_YEAR
    if recent <= limit / _HARMLESS_YEARS:
        return None
    # In ordinary traffic, one heavy vehicle can triple a day's damage.
    lasting = recent * (1 - periods.damage[last_periods(periods, DAY_S)].max() / damage)
    factor = factor or _USUAL_RATE_FACTOR
    has_jumped = lasting > factor * earlier or recent > factor * factor * earlier
    return (recent, earlier) if has_jumped else None


def silence_s(spec: MonitorSpec) -> float:
    if spec.alarm_silence_s is None:
        return max(USUAL_SILENCE_S, 2 / spec.sample_rate_hz)
    return spec.alarm_silence_s or math.inf


def _silence(record: Record, periods: Periods) -> Iterator[Alarm]:
    spec, clock, run = record.spec, record.case.clock, record.ended.gauge.run_samples
    flat_s = run / spec.sample_rate_hz * (run >= long_run_samples(spec.sample_rate_hz))
    if clock.now_unix_s >= clock.fed_unix_s + silence_s(spec):
        fed = datetime.datetime.fromtimestamp(clock.fed_unix_s, datetime.UTC)
        yield Alarm(SILENT, f"No sample has been counted since {fed:%Y-%m-%dT%H:%M:%SZ}.")
    elif (still_s := max(flat_s, quiet_s(periods)[1])) >= silence_s(spec):
        yield Alarm(SILENT, f"The gauge has all but stood still for {in_words(still_s)}.")
