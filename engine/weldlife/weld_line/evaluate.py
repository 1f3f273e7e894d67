"""Evaluates a weld line case."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from weldlife.columnar.rows import quotient
from weldlife.core.errors import InputError
from weldlife.core.notices import MoreCycles, OtherRanges, Raised, Restated, WithoutSuspects
from weldlife.core.readings import MORE_LOAD, notice_threshold
from weldlife.core.results import LARGEST_PASSING, Source, verdict_of
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase
from weldlife.damage.curve import steepest_slope
from weldlife.damage.evaluate import evaluate as evaluate_damage
from weldlife.damage.result import DamageResult
from weldlife.loading.hot_spot import describe_extrapolation
from weldlife.weld_line.case import WeldLineCase, factors_of
from weldlife.weld_line.combined import Criteria, pairs_of
from weldlife.weld_line.doubts import notice_doubts
from weldlife.weld_line.result import WeldLineResult, WeldPoint
from weldlife.weld_line.survey import Survey

_USER = Source("The user's weld line", "", "", "user")
_PLANES_COUNTED = 12
_OF_THE_LINE = ("near-threshold",)
"""The codes that the line raises for itself, and so takes from none of its parts."""
_SIGNS_OF_A_GAUGE = ("dead-gauge", "missing-value-mark", "clipped")
"""These are sought in the loads, not in a sum of them."""


def evaluate(case: WeldLineCase, calculation: Worksheet) -> WeldLineResult:
    calculation.take(case.notices)
    criteria = Criteria.of(case, calculation.aside())
    _check_size(case, criteria, calculation)
    survey = Survey(case, criteria, calculation)
    point, angle_deg = survey.worst()
    _explain_point(survey, point, angle_deg, calculation)
    record = calculation.aside()
    worst_plane = _damage_case(survey, point, angle_deg, record)
    _take_over(survey, record, calculation)
    _explain_shear(survey, point, calculation)
    utilisation, load_factor = float(survey.utilisations.max()), survey.load_factor
    calculation.step(_USER, "Highest utilisation along the toe", utilisation)
    calculation.step(_USER, "Load factor of the whole toe", load_factor)
    slope = criteria.normal.basic_curve.slope
    moment = worst_plane.total_cycles * worst_plane.equivalent_range_mpa**slope
    calculation.judge = _Rejudge(survey, record, slope, moment)
    notice_doubts(survey, calculation)
    if load_factor < MORE_LOAD:
        notice_threshold(calculation, utilisation, steepest_slope(worst_plane.curve), "")
    years = None if criteria.normal.resistance.required_cycles else survey.line.years
    return WeldLineResult(
        utilisation=utilisation,
        points=_points(survey, years),
        worst_point=point,
        failing_points=int((survey.utilisations > LARGEST_PASSING).sum()),
        load_factor=load_factor,
        worst_plane=worst_plane,
        permissible_life_years=years and years * survey.permissible_repeats(),
    )


def _check_size(case: WeldLineCase, criteria: Criteria, calculation: Worksheet) -> None:
    samples = len(case.points) * _PLANES_COUNTED * factors_of(case).shape[1]
    calculation.limits.enforce("max_node_samples", samples, "points")
    for field in ("repeats", "required_life_years"):
        if criteria.normal.resistance.required_cycles and getattr(case, field):
            raise InputError(field, "is given, but the code's options set the cycles; give one")


def _explain_point(survey: Survey, index: int, angle_deg: float, calculation: Worksheet) -> None:
    case, point = survey.line.case, survey.line.case.points[index]
    if case.method is not None:
        describe_extrapolation(case.method, calculation)
    place = f"({point.x_mm:.6g}, {point.y_mm:.6g}, {point.z_mm:.6g}) mm"
    calculation.step(_USER, f"Worst of {len(case.points)} points, from 0", index, numbers=place)
    if case.stress_concentration_factor != 1:
        calculation.step(_USER, "Factor on all stresses", case.stress_concentration_factor)
    calculation.step(
        survey.criteria.rule.planes_source if case.planes_within_deg is None else _USER,
        f"Worst fixed plane within ±{survey.within_deg:g}° of the toe's normal",
        round(angle_deg, 2) + 0.0,
        "°",
        formula="σ(θ) = σ⊥ cos²θ + σ∥ sin²θ + τ sin 2θ",
        is_default=case.planes_within_deg is None,
    )


def _damage_case(survey: Survey, point: int, angle_deg: float, record: Worksheet) -> DamageResult:
    line = survey.line
    (unit_mpa,) = line.on_planes(np.array([point]), np.array([angle_deg]))
    case = DamageCase(
        detail=line.case.detail,
        loading=line.loading(unit_mpa),
        required_life_years=line.case.required_life_years,
    )
    record.take(each for each in line.case.notices if each.code == "equivalent-range")
    result = evaluate_damage(case, record)
    return attrs.evolve(result, verdict=verdict_of(result.utilisation))


def _take_over(survey: Survey, record: Worksheet, calculation: Worksheet) -> None:
    """Keep the record of the worst plane, with what the other rows and the loads add to it."""
    calculation.steps += record.steps
    calculation.sources |= record.sources
    calculation.edition = record.edition
    loads = "load_ranges" if survey.line.case.loads is None else "loads"
    calculation.facts = record.facts
    taken = []
    for each in record.raised:
        if each.notice.code not in (*_OF_THE_LINE, *_SIGNS_OF_A_GAUGE):
            is_of_loads = (each.path or each.notice.field).startswith("loading")
            field = "repeats" if each.notice.field.endswith("repeats") else loads
            notice = attrs.evolve(each.notice, field=field)
            taken.append(each._replace(notice=notice, path="") if is_of_loads else each)
    codes = {*_OF_THE_LINE, "no-life-asked", *(each.notice.code for each in taken)}
    for each in survey.record.raised:
        stricter = each.notice.stricter
        if each.path == "details[0]":
            # A doubt that depends on the loading may hold at another point than the worst.
            if stricter and callable(stricter.values) and each.notice.code not in _OF_THE_LINE:
                taken.append(each._replace(path="detail"))
        elif each.notice.field.startswith("loads[") or not (
            each.label or each.notice.code in codes
        ):
            taken.append(each)
    calculation.raised += taken


def _explain_shear(survey: Survey, point: int, calculation: Worksheet) -> None:
    rule = survey.criteria.rule
    if not math.isnan(survey.combined[point]):
        (pair,) = pairs_of(survey.line, [point], calculation)
        survey.criteria.explain(pair, calculation)
        calculation.notice(
            "normal-stress-only",
            "A point's damage and life are those of the normal stress on its worst plane. The "
            "utilisations, the load factor and the permissible life include the shear stress.",
            severity="note",
        )
    elif shear_mpa := float(survey.shear_range_mpa[point]):
        across_mpa = survey.planes.across_range_mpa[point]
        calculation.step(
            rule.shear_source,
            "Shear stress too small for the interaction",
            shear_mpa,
            "MPa",
            numbers=f"≤ {rule.negligible_shear:g} × {across_mpa:.6g}",
        )


@attrs.frozen
class _Rejudge:
    """Only the worst plane's damage case knows the readings that bring ranges of their own."""

    survey: Survey
    record: Worksheet
    slope: float
    moment: float
    """Σ n Δσ^slope of the worst plane."""

    def __call__(self, readings: Sequence[Raised]) -> float:
        assert self.record.judge is not None
        kinds = [each.notice.stricter for each in readings]
        if any(isinstance(each, WithoutSuspects) for each in kinds):
            return self.record.judge(readings)
        if not any(isinstance(each, MoreCycles | OtherRanges | Restated) for each in kinds):
            return self.survey.utilisation_under(readings)
        shared = [
            e for e in readings if not {"in_phase", "planes_within_deg"} & {*(e.values or ())}
        ]
        of_plane = self.record.judge(shared)
        # The whole line gets as many more cycles as that reading gives its worst plane.
        more = max((self._more_cycles(each) for each in kinds), default=1.0)
        return max(of_plane, self.survey.utilisation_under(readings, more))

    def _more_cycles(self, stricter: object) -> float:
        if not (self.moment and isinstance(stricter, MoreCycles | OtherRanges)):
            return 1.0
        ratio = float(stricter.ranges.moment(self.slope)) / self.moment
        return max(ratio + isinstance(stricter, MoreCycles), 1.0)


def _points(survey: Survey, years: float | None) -> list[WeldPoint]:
    planes, given = survey.planes, survey.line.case.points
    places_mm = np.array([(point.x_mm, point.y_mm, point.z_mm) for point in given])
    along_mm = np.append(0, np.linalg.norm(np.diff(places_mm, axis=0), axis=1).cumsum())
    lives = quotient(np.full(len(given), years or 0.0), planes.damage, np.inf)
    zeros = np.zeros(given[0].normal_mpa.size)
    return [
        WeldPoint(
            x_mm=point.x_mm,
            y_mm=point.y_mm,
            z_mm=point.z_mm,
            along_mm=float(along_mm[i]),
            normal_mpa=point.normal_mpa,
            shear_mpa=zeros if point.shear_mpa is None else point.shear_mpa,
            parallel_mpa=zeros if point.parallel_mpa is None else point.parallel_mpa,
            damage=float(planes.damage[i]),
            utilisation=float(survey.utilisations[i]),
            max_range_mpa=float(planes.max_range_mpa[i]),
            plane_deg=float(planes.angle_deg[i]),
            max_shear_range_mpa=float(survey.shear_range_mpa[i]),
            combined_utilisation=None if np.isnan(both := survey.combined[i]) else float(both),
            life_years=float(lives[i]) if years else None,
        )
        for i, point in enumerate(given)
    ]
