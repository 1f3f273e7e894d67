"""Turns a monitor's history into the damage of each period, and reads trends from it."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from weldlife.core.fields import Array
from weldlife.damage.curve import SNCurve, segments_of
from weldlife.damage.interfaces import DamageModel
from weldlife.loading.counting.screening.fading import FADED_SHARE, Fading
from weldlife.loading.units import DAY_S, SECONDS_PER_YEAR
from weldlife.monitor.history import CYCLES, MAX_RANGE, MOMENTS, OFFSET, SAMPLES, row_of
from weldlife.monitor.record import Record
from weldlife.monitor.result import Outlook, Periods

_QUIET_MPA = 1.0
_LEAST_QUIET_S = 4 * DAY_S
"""Longer than a weekend's rest."""
_IDLE_SHARE, _LONGER_THAN_A_NIGHT_S = 0.01, 20 * 3600
_FADED_IN_DAYS = 0.25
"""Less than a weekend leaves of the largest range."""
_NOISE_SHARE, _LONG_SHARE, _BUSIEST_PERIODS = 0.1, 0.4, 5
"""A noisy gauge is dead if it stays far below its busiest periods for much of the record."""


def periods_of(record: Record, model: DamageModel, outlook: Outlook) -> Periods:
    rows = np.array([*record.case.history.rows, row_of(record.ended)])
    # The open period may have no length yet, and so may hours between very slow samples.
    rows = rows[np.diff(rows[:, OFFSET], prepend=-1) > 0]
    time_s, measured_s = rows[:, [OFFSET, SAMPLES]].T / record.spec.sample_rate_hz
    damage = _damage_so_far(rows[:, MOMENTS:], record, model, outlook.measured_damage)
    gap_years = (time_s - measured_s) / SECONDS_PER_YEAR * bool(record.gap_years)
    counted = damage + gap_years * (outlook.damage_per_year or 0.0)
    return Periods(
        offset=rows[:-1, OFFSET],
        start_s=time_s[:-1],
        end_s=time_s[1:],
        measured_s=np.diff(measured_s),
        damage=np.maximum(np.diff(damage), 0),
        cycles=np.maximum(np.diff(rows[:, CYCLES]), 0),
        max_range_mpa=rows[1:, MAX_RANGE],
        spent_damage=counted[1:] + max(outlook.spent_damage - counted[-1], 0.0),
    )


def _damage_so_far(moments: Array, record: Record, model: DamageModel, damage: float) -> Array:
    """Miner's sum at each mark; on a curve that the sums do not fit, its share by Σ n Δσ^m."""
    plan = record.ended.plan
    weights = np.zeros((len(plan.slopes), len(plan.breaks_mpa) + 1))
    if record.is_exact and isinstance(model, SNCurve):
        edges_mpa = [0.0, *plan.breaks_mpa, math.inf]
        for zone, (low_mpa, high_mpa) in enumerate(itertools.pairwise(edges_mpa)):
            local_mpa = min((low_mpa + high_mpa) / 2, 2 * low_mpa + 1) * record.factor
            for slope, range_mpa, cycles, above_mpa, up_to_mpa in segments_of(model):
                if above_mpa < local_mpa <= up_to_mpa:
                    weight = (record.factor / range_mpa) ** slope / cycles
                    weights[plan.slopes.index(slope), zone] = weight
    else:
        weights[0] = 1.0
    shares = moments @ weights.ravel()
    so_far: Array = shares * (damage / shares[-1] if shares[-1] else 0.0)
    return so_far


def last_periods(periods: Periods, window_s: float) -> NDArray[np.bool_]:
    """Say which periods reach into so many last seconds of the record."""
    return np.asarray(periods.end_s > periods.end_s.max(initial=0) - window_s)


def recent_rate(periods: Periods, window_s: float) -> tuple[float, float]:
    """Return the damage and the measured seconds of the last periods."""
    recent = last_periods(periods, window_s)
    return float(periods.damage[recent].sum()), float(periods.measured_s[recent].sum())


def quiet_s(periods: Periods) -> tuple[float, float]:
    """Return the time in long spells of nothing but noise, and that of one that still lasts."""
    busiest_mpa = np.sort(periods.max_range_mpa)[-_BUSIEST_PERIODS:]
    noise_mpa = _NOISE_SHARE * float(busiest_mpa[0]) if busiest_mpa.size else 0.0
    long_s = max(_LONG_SHARE * float(periods.measured_s.sum()), DAY_S)
    # A quiet period may still close a larger cycle that an earlier one left open.
    rates = periods.damage / np.maximum(periods.measured_s, 1e-30)
    is_idle = rates <= _IDLE_SHARE * rates.max(initial=0)
    is_idle &= periods.max_range_mpa < 3 * noise_mpa
    scattered_s = _spells_s(periods, is_idle, _LONGER_THAN_A_NIGHT_S)[0]
    return max(
        _spells_s(periods, periods.max_range_mpa < _QUIET_MPA, _LEAST_QUIET_S),
        _spells_s(periods, periods.max_range_mpa < noise_mpa, long_s),
        (scattered_s * (scattered_s > periods.measured_s.sum() / 2), 0.0),
    )


def fading_of(periods: Periods) -> Fading | None:
    """Compare the last quarter with the first."""
    whole_s = float(periods.measured_s.sum())
    if whole_s < _LEAST_QUIET_S:
        return None
    ends = periods.measured_s.cumsum() / whole_s
    is_early = (ends - periods.measured_s / whole_s < 0.25) & (periods.measured_s > 0)
    usual_mpa, is_late = np.median(periods.max_range_mpa[is_early]), ends > 0.75
    if np.median(periods.max_range_mpa[is_late]) >= _FADED_IN_DAYS * usual_mpa:
        is_late |= ends > 1 - _LEAST_QUIET_S / whole_s  # it may be only a weekend
    # A few late periods close the large cycles that earlier ones left open.
    reach_mpa = np.quantile(
        periods.max_range_mpa[is_late],
        0.95,
        method="inverted_cdf",
        weights=periods.measured_s[is_late],
    )
    early_damage = periods.damage[is_early].sum() * whole_s / periods.measured_s[is_early].sum()
    if reach_mpa < FADED_SHARE * usual_mpa and early_damage > periods.damage.sum():
        return Fading(float(reach_mpa / usual_mpa), float(early_damage / periods.damage.sum()))
    return None


def _spells_s(
    periods: Periods, are_quiet: NDArray[np.bool_], least_s: float
) -> tuple[float, float]:
    spells_s, last_s = 0.0, 0.0
    each = zip(are_quiet.tolist(), periods.measured_s, strict=True)
    for is_quiet, spell in itertools.groupby(each, key=lambda period: period[0]):
        spell_s = float(sum(measured_s for _, measured_s in spell))
        last_s = spell_s if is_quiet and spell_s >= least_s else 0.0
        spells_s += last_s
    return spells_s, last_s
