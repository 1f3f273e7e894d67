"""Evaluates a damage case."""

import math

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError, PluginError
from weldlife.core.notices import Stricter
from weldlife.core.readings import MORE_LOAD, notice_threshold
from weldlife.core.results import LARGEST_PASSING, Source
from weldlife.core.worksheet import Worksheet
from weldlife.damage.assessor import Assessor
from weldlife.damage.bridges.models import fitted_to_models
from weldlife.damage.bridges.service import over_the_service, with_service
from weldlife.damage.case import DamageCase, later_factor
from weldlife.damage.comparison import with_comparisons
from weldlife.damage.criterion import MINER, Judgement
from weldlife.damage.doubts.equivalent import notice_equivalent_range
from weldlife.damage.doubts.order import doubts_of_order
from weldlife.damage.doubts.shear import (
    notice_out_of_step,
    notice_shear_on_normal_curve,
    notice_unequal_lives,
)
from weldlife.damage.doubts.shear_traffic import notice_other_meetings, notice_other_traffic
from weldlife.damage.doubts.stress_kind import (
    notice_bending_on_shear_curve,
    notice_hot_spot_category,
    notice_nominal_stress,
    notice_reversed_sign,
)
from weldlife.damage.explain import LEAST_CYCLES, explain
from weldlife.damage.outcome import result_of
from weldlife.damage.result import DamageResult
from weldlife.damage.shear import with_shear
from weldlife.damage.stricter import Rejudge, notice_procedure
from weldlife.loading.doubts.life import USUAL_LIFE_YEARS, doubts_of_life, doubts_of_size
from weldlife.loading.doubts.sampling import doubts_of_sample, doubts_of_typical_vehicles
from weldlife.loading.parts import MOST_CYCLES_OF_A_VEHICLE
from weldlife.loading.ranges import SAME_RANGE, Ranges, is_constant_amplitude, typical_cycles
from weldlife.loading.reduce import check_plausible

_LOCAL_STRESS = Source("The user's stress concentration factor", "", "", "user")


def evaluate(case: DamageCase, calculation: Worksheet) -> DamageResult:
    case, allowed = fitted_to_models(case, calculation)
    if case.service is not None:
        case = over_the_service(case, case.service, calculation)
    assessor = Assessor(case, calculation, allowed)
    reduced = assessor.reduce()
    notice_shear_on_normal_curve(case, assessor.main, calculation)
    is_timeless = allowed.use == "unlimited-life"
    actual_mpa = assessor.uncorrected_mpa or reduced.ranges.max_range_mpa * later_factor(case)
    calculation.facts = reduced.facts(actual_mpa)
    calculation.take(doubts_of_size(actual_mpa / case.stress_concentration_factor))
    if case.detail and calculation.facts.is_hot_spot:
        notice_hot_spot_category(case.detail, assessor.main, calculation)
    notice_reversed_sign(case, calculation)
    notice_bending_on_shear_curve(assessor.main, reduced.parts, calculation)
    if case.stress_concentration_factor == 1:
        notice_nominal_stress(case.detail, assessor.main, reduced.parts, calculation)
    if not (is_timeless or case.required_life_years or assessor.main.resistance.required_cycles):
        calculation.take(doubts_of_life(case.loading, reduced.parts, reduced.years))
    try:
        return judge_ranges(
            assessor, reduced.ranges, reduced.repeats, None if is_timeless else reduced.years
        )
    except PluginError:
        raise
    except (OverflowError, ZeroDivisionError) as error:
        problem = "lies so far from the curve that the damage cannot be computed; check the units"
        raise InputError("loading", problem) from error


def judge_ranges(
    assessor: Assessor, counted: Ranges, repeats: float, years: float | None
) -> DamageResult:
    """Judge ranges that stand for so many repeats of the loading, and so many years."""
    case, calculation, shear = assessor.case, assessor.calculation, None
    ranges = _local(case, counted, calculation)
    judgement = assessor.judge(assessor.main, ranges)
    explain(judgement, calculation)
    if judgement.ranges is not ranges:
        repeats *= _passes_of_design_load(ranges, judgement, years, calculation)
    result = result_of(judgement, repeats, years, calculation)
    if assessor.parts:
        calculation.take(doubts_of_sample(assessor.parts, is_harmless=not judgement.damage))
        calculation.take(doubts_of_order(judgement, assessor.parts, later_factor(case)))
        calculation.take(() if judgement.damage else doubts_of_typical_vehicles(assessor.parts))
    if not judgement.damage:
        with calculation.inside("loading"):
            notice_equivalent_range(judgement, calculation, is_combined=case.shear is not None)
    if case.shear is not None:
        with calculation.inside("shear"):
            result, shear = with_shear(result, case, judgement, years, calculation)
        notice_unequal_lives(case, years, assessor.parts, shear, calculation)
        notice_other_traffic(assessor.parts, shear.parts, calculation)
        notice_other_meetings(assessor.parts, shear.parts, calculation)
        if case.shear.proportional:
            notice_out_of_step(assessor.parts, shear.parts, calculation)
    _explain_load_factor(result, judgement, calculation)
    calculation.judge = rejudge = Rejudge(assessor, counted, shear)
    if case.service is not None and years:
        result = with_service(result, case.service, years, rejudge.with_cycles, calculation)
    notice_procedure(case, assessor.main, ranges, calculation)
    if result.load_factor < MORE_LOAD:
        # The other stress's share of the utilisation would hide the jump of this one's.
        is_spared = shear and not judgement.damage and judgement.damage_ratio(MORE_LOAD)
        utilisation = result.utilisation or 0.0
        utilisation = 0.0 if is_spared and utilisation <= LARGEST_PASSING else utilisation
        notice_threshold(calculation, utilisation, judgement.steepest_slope, "loading")
    if assessor.rules or assessor.codes:
        result = with_comparisons(result, assessor, judgement, ranges, years)
    return result


def _passes_of_design_load(
    given: Ranges, judgement: Judgement, years: float | None, calculation: Calculation
) -> float:
    """Return how often the loading must pass for its largest range to have the code's cycles."""
    if not is_constant_amplitude(given):
        calculation.notice(
            "largest-range-only",
            "The code's options set the cycles, and all are taken at the largest range, "
            f"{given.max_range_mpa:.6g} MPa. For a measured spectrum, leave those options out.",
            field="loading",
        )
    slope = judgement.curve.slope
    more = given.moment(slope) / judgement.ranges.moment(slope) if judgement.damage else 0.0
    if more and years:
        set_years = judgement.criterion.resistance.required_years or USUAL_LIFE_YEARS
        # The few cycles of one passage are no rate, however long that lasts.
        is_rate = typical_cycles(given)[1] > MOST_CYCLES_OF_A_VEHICLE
        more = max(more * max(is_rate * set_years / years, 1), years / set_years)
    if more > 1.001:
        calculation.notice(
            "cycles-replaced",
            f"The loading's own cycles would do {more:.3g} times the damage of those that the "
            "code's options set in their place. To count them, leave those options out.",
            field="loading",
            stricter=Stricter(
                "the loading's own cycles", range_factor=min(more ** (1 / slope), 1e6)
            ),
        )
    return judgement.ranges.total_cycles / given.moment(0, given.max_range_mpa * SAME_RANGE)


def _local(case: DamageCase, ranges: Ranges, calculation: Worksheet) -> Ranges:
    if case.stress_concentration_factor == 1:
        return ranges
    calculation.step(
        _LOCAL_STRESS, "Factor on all normal stresses", case.stress_concentration_factor
    )
    ranges = ranges.scaled(later_factor(case))
    check_plausible(ranges.max_range_mpa, "stress_concentration_factor", calculation)
    return ranges


def _explain_load_factor(
    result: DamageResult, judgement: Judgement, calculation: Worksheet
) -> None:
    calculation.step(
        MINER,
        "Load factor: the largest on all ranges that passes",
        result.load_factor,
        numbers=f"permissible largest range {result.permissible_range_mpa or math.inf:.6g} MPa",
    )
    if result.curve.life_cycles(result.permissible_range_mpa or 0) < LEAST_CYCLES:
        calculation.notice(
            "load-factor-extrapolated",
            "The load factor and the permissible ranges extrapolate the curve to lives below "
            "1e4 cycles, where yielding may govern.",
            severity="note",
        )
    elif any((result.permissible_range_mpa or 0) > e.up_to_mpa for e in judgement.criterion.laws):
        calculation.notice(
            "load-factor-extrapolated",
            "The load factor and the permissible ranges extrapolate the S-N law past its end.",
            severity="note",
        )
