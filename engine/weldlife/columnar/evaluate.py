"""Evaluates a columnar case."""

import attrs
import numpy as np

from weldlife.columnar.case import ColumnarCase, row_count
from weldlife.columnar.channels import screen_loads, telling_rows
from weldlife.columnar.result import ColumnarResult
from weldlife.columnar.rows import (
    Group,
    columns_of,
    groups_of,
    judge_row,
    quotient,
    reduce_row,
    sums_of,
)
from weldlife.columnar.search import Search, group_of
from weldlife.columnar.sums import CYCLES, LARGEST, SMALLEST
from weldlife.columnar.worst_row import notice_rows, rows_with_cycles_replaced
from weldlife.core.errors import InputError, within
from weldlife.core.fields import About, Array, check_bounds
from weldlife.core.notices import Stricter
from weldlife.core.readings import MORE_LOAD, notice_threshold
from weldlife.core.results import LARGEST_PASSING
from weldlife.core.worksheet import Worksheet
from weldlife.damage.curve import steepest_slope
from weldlife.damage.doubts.own_curve import doubts_of_curve
from weldlife.damage.explain import explain
from weldlife.damage.stricter import dropped_up_to_mpa, notice_dropped_ranges, notice_named_rule
from weldlife.loading.doubts.life import MANY_PASSES, USUAL_LIFE_YEARS, doubts_of_size
from weldlife.loading.duration import LEAST_LIFE_YEARS, REQUIRED_LIFE, in_words
from weldlife.loading.kinds import MAX_CYCLES, MAX_RANGE_MPA
from weldlife.loading.parts import MOST_CYCLES_OF_A_VEHICLE
from weldlife.loading.psd.methods import DEFAULT_METHOD
from weldlife.loading.psd.reduce import doubts_of_method
from weldlife.loading.ranges import SAME_RANGE
from weldlife.loading.readings import LoadingFacts
from weldlife.loading.reduce import check_plausible
from weldlife.loading.units import SECONDS_PER_YEAR


def evaluate(case: ColumnarCase, calculation: Worksheet) -> ColumnarResult:
    given, case = case, _over_the_life(case, calculation)
    calculation.limits.enforce("max_repeats", case.repeats, "repeats")
    if case.loads is not None:
        calculation.limits.enforce(
            "max_node_samples", row_count(case) * case.loads.shape[1], "loads"
        )
    groups = list(groups_of(case, calculation))
    sums = sums_of(case, groups, calculation)
    _refuse_bad_rows(case, sums)
    check_plausible(
        float(sums[LARGEST].max()),
        "range_mpa" if case.frequency_hz is None else "density_mpa2_per_hz",
        calculation,
    )
    damage, utilisations, total_cycles, equivalent_mpa, low_cycle = columns_of(
        case, groups, sums, calculation
    )
    if low_cycle.any():
        calculation.notice(
            "low-cycle",
            f"In {int(low_cycle.sum())} rows the largest range has a life below 1e4 cycles, or "
            f"exceeds the code's limit; the first is row {low_cycle.argmax()}. "
            "The curve may not hold there.",
        )
    search, worst = Search(case, groups, sums, calculation), int(utilisations.argmax())
    utilisation, calculation.judge = float(utilisations[worst]), search.utilisation_under
    if utilisation <= LARGEST_PASSING:
        worst, load_factor = search.least_load_factor(worst)
        if load_factor < MORE_LOAD:
            curves = group_of(groups, worst).curves or (
                group_of(groups, worst).criterion.basic_curve,
            )
            notice_threshold(calculation, utilisation, steepest_slope(curves[0]), "")
    _record(case, groups, sums, worst, calculation)
    _notice_loading(case, groups, sums, calculation)
    years = case.duration_s and case.duration_s * case.repeats / SECONDS_PER_YEAR
    sets_cycles = any(group.criterion.resistance.required_cycles for group in groups)
    if given.required_life_years is None:
        _notice_life(case, groups, years, calculation)
    if utilisation <= LARGEST_PASSING:
        rows = [worst, *rows_with_cycles_replaced(groups, sums, damage)]
        notice_rows(given, rows, sums, case.repeats, calculation, has_spared_rows=not damage.all())
    return ColumnarResult(
        utilisation=utilisation,
        rows=row_count(case),
        failing_rows=int((utilisations > LARGEST_PASSING).sum()),
        worst_row=worst,
        damage=damage,
        life_cycles=quotient(total_cycles, damage, np.inf),
        utilisations=utilisations,
        total_cycles=total_cycles,
        max_range_mpa=sums[LARGEST],
        equivalent_range_mpa=equivalent_mpa,
        life_years=quotient(np.full(damage.size, years), damage, np.inf)
        if years and not sets_cycles
        else None,
    )


def _over_the_life(case: ColumnarCase, calculation: Worksheet) -> ColumnarCase:
    """Return the case with the repeats that fill its required life."""
    if case.required_life_years is None:
        return case
    duration_s = case.duration_s or SECONDS_PER_YEAR
    repeats = case.required_life_years * SECONDS_PER_YEAR / duration_s
    calculation.limits.enforce("max_repeats", repeats, "required_life_years")
    calculation.step(
        REQUIRED_LIFE,
        "Repeats in the required life",
        repeats,
        formula="years × 365.25 × 86400 s / duration",
        numbers=f"{case.required_life_years:g} × {SECONDS_PER_YEAR:.0f} / {duration_s:.10g}",
    )
    return attrs.evolve(case, repeats=repeats, duration_s=duration_s, required_life_years=None)


def _refuse_bad_rows(case: ColumnarCase, sums: Array) -> None:
    bad = np.isnan(sums[CYCLES])
    if not bad.any():
        return
    if case.range_mpa is not None and case.cycles is not None:
        with within("range_mpa"):
            check_bounds(case.range_mpa, About(at_least=0, at_most=MAX_RANGE_MPA))
        with within("cycles"):
            check_bounds(case.cycles, About(at_least=0, at_most=MAX_CYCLES))
    row = int(bad.argmax())
    raise InputError(
        f"unit_stress_mpa[{row}]",
        f"gives a range of {sums[LARGEST, row]:.6g} MPa with the loads; at most {MAX_RANGE_MPA:g} "
        "is allowed. Are the stresses in Pa or kPa?",
    )


def _record(
    case: ColumnarCase, groups: list[Group], sums: Array, worst: int, calculation: Worksheet
) -> None:
    """Keep every detail's notices and sources, and the steps of the worst row."""
    for group in groups:
        if case.rule:
            notice_named_rule(group.criterion, group.record)
        facts = _facts(case, group, sums[:, group.rows] if len(groups) > 1 else sums)
        calculation.raised += [each._replace(facts=facts) for each in group.record.raised]
        calculation.sources |= group.record.sources
    group, row_record = group_of(groups, worst), calculation.aside()
    row_record.steps += group.record.steps
    judgement = judge_row(case, group, worst, row_record)
    row_record.raised[:] = [each for each in row_record.raised if each.notice.stricter is None]
    explain(judgement, row_record)
    calculation.merge(row_record, f"Row {worst}")
    calculation.edition = group.criterion.edition


def _facts(case: ColumnarCase, group: Group, sums: Array) -> LoadingFacts:
    """What holds of any of the rows. The stress ratio is the highest of a few that may govern."""
    max_mpa, telling = sums[LARGEST], []
    if case.loads is not None:
        telling = [
            reduce_row(case, group, row, group.record.aside()).facts(float(max_mpa.max()))
            for row in telling_rows(case, group.rows, max_mpa)
        ]
    ratio = max((e.stress_ratio for e in telling if e.stress_ratio is not None), default=None)
    least_share = 0.9 if case.range_mpa is None else SAME_RANGE
    return LoadingFacts(
        max_range_mpa=float(max_mpa.max()),
        has_one_range=bool((sums[SMALLEST] > max_mpa * SAME_RANGE).any()),
        is_varied=bool((sums[SMALLEST] < least_share * max_mpa).any()),
        stress_ratio=ratio,
        has_moving_mean=any(each.has_moving_mean for each in telling),
        is_service_load=case.frequency_hz is not None
        or any(each.is_service_load for each in telling)
        or (case.range_mpa is not None and case.range_mpa.shape[1] > MOST_CYCLES_OF_A_VEHICLE),
    )


def _notice_loading(
    case: ColumnarCase, groups: list[Group], sums: Array, calculation: Worksheet
) -> None:
    calculation.take(
        attrs.evolve(each, field="") for each in doubts_of_size(float(sums[LARGEST].max()))
    )
    for index, curve in enumerate(case.curves):
        calculation.take(doubts_of_curve(curve, f"curves[{index}]"))
    for index, curve in enumerate(() if case.rule else case.curves):
        if (sums[SMALLEST] <= dropped_up_to_mpa(curve)).any() and dropped_up_to_mpa(curve):
            notice_dropped_ranges(curve, f"curves[{index}]", calculation)
    screen_loads(case, sums, calculation)
    if case.residue == "discarded":
        message = "The residue was discarded, which is on the unsafe side."
        calculation.notice(
            "residue-discarded", message, field="residue", stricter=Stricter("its cycles counted")
        )
    if case.frequency_hz is not None:
        narrow = Stricter("narrow band", values={"method": "narrow-band"})
        calculation.take(doubts_of_method(case.method or DEFAULT_METHOD, narrow))


def _notice_life(
    case: ColumnarCase, groups: list[Group], years: float | None, calculation: Worksheet
) -> None:
    if all(group.criterion.resistance.required_cycles for group in groups):
        return
    if years and years < LEAST_LIFE_YEARS:
        calculation.notice(
            "no-life-asked",
            f"The verdict is for {in_words(years * SECONDS_PER_YEAR)}. For a whole life, give "
            "required_life_years.",
            severity="critical" if case.repeats == 1 else "caution",
            field="required_life_years",
            stricter=Stricter(
                f"a life of {USUAL_LIFE_YEARS:g} years",
                cycle_factor=min(USUAL_LIFE_YEARS / years, 1e30),
            ),
        )
    elif case.loads is not None and case.repeats == 1 and not years:
        message = (
            "The verdict is for one pass of the loads. For a whole life, give repeats; if one "
            "pass is the life, give its duration_s."
        )
        calculation.notice(
            "no-life-asked",
            message,
            field="repeats",
            stricter=Stricter("1e8 passes", cycle_factor=MANY_PASSES),
        )
