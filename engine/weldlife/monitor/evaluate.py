"""Judges a monitor's record, over the design life if it has one."""

import math

import attrs
import numpy as np

from weldlife.core.calculation import Calculation, Limits
from weldlife.core.errors import InputError
from weldlife.core.readings import notice_threshold
from weldlife.core.registry import Registry
from weldlife.core.results import LARGEST_PASSING, Source
from weldlife.core.worksheet import Worksheet
from weldlife.damage.assessor import Assessor
from weldlife.damage.case import later_factor
from weldlife.damage.corrections.built_in import describe_correction
from weldlife.damage.criterion import MINER, tally_plan
from weldlife.damage.curve import steepest_slope
from weldlife.damage.evaluate import judge_ranges
from weldlife.damage.laws.law import SNLaw
from weldlife.damage.result import DamageResult
from weldlife.damage.threshold import FallingThreshold
from weldlife.loading.counting.history import RAINFLOW
from weldlife.loading.counting.sums import TallyPlan
from weldlife.loading.readings import LoadingFacts
from weldlife.loading.reduce import check_plausible
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife.monitor.alarms import alarms_of
from weldlife.monitor.case import MonitoredCase, MonitorSpec, damage_case
from weldlife.monitor.doubts.data import doubts_of_data, doubts_of_kind
from weldlife.monitor.doubts.life import doubts_of_life
from weldlife.monitor.earlier import WithInitialDamage, damaged
from weldlife.monitor.periods import periods_of
from weldlife.monitor.record import Record
from weldlife.monitor.result import MonitorResult, Outlook
from weldlife.monitor.state import BANDS_PER_DOUBLING, FINE_BANDS_PER_DOUBLING, MonitorState

_SERVICE = Source("The monitor's service life", status="user")
_CLOSE = 1.02


def first_state(spec: MonitorSpec, registry: Registry, limits: Limits) -> MonitorState:
    """Return the state before any sample, or refuse a spec that sums by band cannot serve."""
    assessor = _assessor(spec, Worksheet(registry, limits))
    if (plan := assessor.plan) is None:
        raise InputError(
            "rule",
            f"got {spec.rule!r}, which needs every range and so cannot be monitored exactly. "
            "Leave the rule out, and assess the monitor's histogram under it",
        )
    bands = BANDS_PER_DOUBLING
    if plan.falling_limits_mpa:  # the code's own procedure is its stricter reading
        criteria = assessor.main, attrs.evolve(assessor.main, model=None)
        both = tally_plan(criteria, later_factor(assessor.case)) or plan
        plan, bands = TallyPlan(both.slopes, both.breaks_mpa), FINE_BANDS_PER_DOUBLING
    sums = np.zeros((1 + len(plan.slopes), 0))
    return MonitorState(plan=plan, sums=sums, bands_per_doubling=bands)


def design_curve(spec: MonitorSpec, registry: Registry, limits: Limits) -> object:
    """Return something that is equal for two specs if they sum damage alike."""
    criterion = _assessor(spec, Worksheet(registry, limits)).main
    if isinstance(model := criterion.model, FallingThreshold):
        return model.curve, model.threshold_at(np.linspace(0, 1, 9)).tolist()
    return model or criterion.resistance.curve


def evaluate(case: MonitoredCase, calculation: Worksheet) -> MonitorResult:
    spec = case.spec
    assessor = _assessor(spec, calculation)
    record, limit = Record(case, assessor.plan), assessor.main.damage_limit(False).value
    assessor.uncorrected_mpa = record.ended.uncorrected_mpa
    _describe(record, calculation)
    result = _judged(record, assessor, limit)
    if record.has_falling_limit and record.measured.total_cycles:
        _notice_banding(record, assessor)
    outlook = _outlook(record, assessor, limit)
    periods = periods_of(record, assessor.main.model or result.curve, outlook)
    calculation.take(doubts_of_life(record, outlook, periods, result.curve, limit))
    calculation.take(doubts_of_data(record, periods, doubts_of_kind(record, assessor)))
    fails = (result.utilisation or 0) > LARGEST_PASSING
    return MonitorResult(
        **attrs.asdict(result, recurse=False),
        outlook=outlook,
        periods=periods,
        projection=_projection(record, outlook),
        alarms=tuple(alarms_of(record, outlook, periods, limit, fails)),
    )


def _assessor(spec: MonitorSpec, calculation: Worksheet) -> Assessor:
    assessor = Assessor(damage_case(spec), calculation)
    if assessor.main.resistance.required_cycles:
        problem = "set the number of cycles, but a monitor counts its own; leave that option out"
        raise InputError("detail.options", problem)
    own = assessor.main.resistance
    if isinstance(own.curve, SNLaw) or isinstance(own.constant_amplitude_curve, SNLaw):
        raise InputError(
            "detail",
            "has a curved S-N law, which needs every range and so cannot be monitored exactly. "
            "Monitor it on a curve of straight lines, and assess the monitor's histogram under it",
        )
    assessor.is_variable = True  # whatever has come so far, the next range may differ
    return assessor


def _describe(record: Record, calculation: Worksheet) -> None:
    spec, state = record.spec, record.ended
    words = "as half cycles" if spec.residue == "half" else "closed"
    name = f"Rainflow count, residue {words}"
    calculation.step(RAINFLOW, name, state.samples, "samples", is_default=words != "closed")
    check_plausible(state.max_range_mpa, "stress_mpa", calculation)
    if spec.mean_stress is not None:
        describe_correction(spec.mean_stress, calculation)
    if record.repeats > 1:
        calculation.step(
            _SERVICE,
            "Times that the record counts; its residue closes in all but one",
            record.repeats,
            formula="1 + (earlier years + years in gaps + years to come) / measured years",
            numbers=f"1 + ({record.earlier_years:.6g} + {record.gap_years:.6g} + "
            f"{record.left_years:.6g}) / {record.measured_years:.6g}",
        )
    ratio = None
    if extremes_mpa := state.gauge.extremes_mpa:
        ratio = extremes_mpa[0] / extremes_mpa[1] if extremes_mpa[1] > 0 else -math.inf
    calculation.facts = LoadingFacts(
        max_range_mpa=record.max_range_mpa, has_one_range=False, is_varied=True, stress_ratio=ratio
    )


def _judged(record: Record, assessor: Assessor, limit: float) -> DamageResult:
    calculation, initial = assessor.calculation, record.spec.initial_damage
    ranges = record.with_years(record.unmeasured_years)
    years = record.measured_years * record.repeats or None
    if not initial:
        return judge_ranges(assessor, ranges, record.repeats, years)
    assessor.main = damaged(assessor.main, initial)
    calculation.step(
        _SERVICE,
        "Damage limit from the first sample on; the fatigue limit has been exceeded",
        max(limit - initial, 0),
        formula="Dlimit - Dinitial",
        numbers=f"{limit:.6g} - {initial:.6g}",
    )
    own = judge_ranges(assessor, ranges, record.repeats, years)
    calculation.judge = whole_life = WithInitialDamage(assessor, ranges, initial, limit)
    result = whole_life.result(own, record.spec.age_years or 0.0)
    calculation.step(
        _SERVICE,
        "Damage check over the whole life",
        result.damage / limit,
        formula="(Dinitial + D) / Dlimit",
        numbers=f"({initial:.6g} + {own.damage:.6g}) / {limit:.6g}",
    )
    notice_threshold(calculation, result.utilisation or 0, steepest_slope(own.curve), "loading")
    return result


def _notice_banding(record: Record, assessor: Assessor) -> None:
    least, most = (
        assessor.judge(assessor.main, ranges.scaled(record.factor))
        for ranges in (record.judged_at_lower_edges(), record.with_years(record.unmeasured_years))
    )
    is_undecided = least.utilisation <= LARGEST_PASSING < most.utilisation
    is_wide = most.damage > _CLOSE * least.damage
    initial = record.spec.initial_damage or 0.0
    assessor.calculation.notice(
        "banded-ranges",
        f"A monitor keeps ranges in bands up to {1 / record.ended.bands_per_doubling:.2%} wide, so "
        f"under rule {assessor.main.rule} the damage lies between {initial + least.damage:.6g} "
        f"and {initial + most.damage:.6g}. The larger is used."
        + " With the smaller the detail would pass."
        * is_undecided,
        severity="caution" if is_undecided or is_wide else "note",
        field="rule",
    )


def _outlook(record: Record, assessor: Assessor, limit: float) -> Outlook:
    measured, repeated, so_far = (
        assessor.judge(assessor.main, ranges.scaled(record.factor))
        for ranges in (
            record.measured,
            record.repeated if record.unmeasured_years else record.measured,
            record.with_years(record.earlier_years + record.gap_years),
        )
    )
    spent = (record.spec.initial_damage or 0.0) + so_far.damage
    if not record.measured_years:
        return Outlook(measured_damage=0.0, spent_damage=spent)
    rate = repeated.damage / record.measured_years
    # A code may also fail a detail for one large range, whatever its damage.
    has_failed = so_far.utilisation > LARGEST_PASSING
    outlook = Outlook(
        measured_damage=measured.damage,
        spent_damage=spent,
        damage_per_year=rate,
        remaining_life_years=_years_until(1.0, spent, rate),
        permissible_remaining_life_years=0.0 if has_failed else _years_until(limit, spent, rate),
    )
    _explain_outlook(outlook, assessor.calculation)
    return outlook


def _years_until(limit: float, damage: float, damage_per_year: float) -> float:
    if damage >= limit:
        return 0.0
    return (limit - damage) / damage_per_year if damage_per_year else math.inf


def _explain_outlook(outlook: Outlook, calculation: Calculation) -> None:
    calculation.step(
        MINER,
        "Remaining life at the rate so far",
        outlook.remaining_life_years,
        "years",
        formula="(1 - D spent) / D a year",
        numbers=f"(1 - {outlook.spent_damage:.6g}) / {outlook.damage_per_year:.6g}",
    )


def _projection(record: Record, outlook: Outlook) -> list[tuple[float, float]]:
    """Return the record's end, and any end of the permissible life and of the design life."""
    if (rate := outlook.damage_per_year) is None:
        return []
    ahead = {0.0, record.left_years, outlook.permissible_remaining_life_years or 0.0}
    return [
        (record.whole_s + years * SECONDS_PER_YEAR, outlook.spent_damage + years * rate)
        for years in sorted(ahead - {math.inf})
    ]
