"""The stricter readings of a case that does not check fracture, or cannot check collapse."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs

from weldlife.core.notices import Notice, Raised, Severity, Stricter
from weldlife.core.readings import changed, stricter_of
from weldlife.core.results import LARGEST_PASSING
from weldlife.crack.bodies import ends_of
from weldlife.crack.case import CrackGrowthCase, Fracture
from weldlife.crack.integration.body import Body
from weldlife.crack.integration.course import Course
from weldlife.crack.interfaces import LARGEST_MM, CrackGeometry
from weldlife.crack.problem import Problem

_LOW_TOUGHNESS_MPA_SQRT_M = 60.0
_MILD_YIELD_MPA, _MILD_TENSILE_MPA = 235.0, 360.0
_WORKING_STRESS_MPA = 160.0
"""What a member of mild steel is sized to carry: about two thirds of its yield strength."""
_LIMIT_OVER_SECTION = 0.8
"""Where handbook formulas end."""
MATTERS = 0.9
"""An interval or a tolerable size hangs on a reading that leaves less than this share of it."""


@attrs.frozen
class NarrowSection(Stricter):
    """A reading that gives a geometry with no reference stress a section of this size."""

    section_mm: float


class Doubt(NamedTuple):
    """What was not checked, and the body as the stricter reading has it."""

    notice: Notice
    body: Body

    def hangs(self, what: str) -> str:
        """Begin a message on something that rests on this doubt."""
        assert self.notice.stricter is not None
        is_both = self.notice.code == "fracture-unchecked"
        unchecked = "fracture and collapse, which are" if is_both else "collapse, which is"
        return f"{what} hangs on {unchecked} not checked. With {self.notice.stricter.reading}"


def ended_as(body: Body, case: CrackGrowthCase, readings: Sequence[Raised]) -> Body:
    """Return the body with the ends of a case that these readings have changed."""
    sections_mm = [s.section_mm for s in stricter_of(readings) if isinstance(s, NarrowSection)]
    ends = ends_of(case)._replace(assumed_section_mm=min(sections_mm, default=None))
    return Body(body.shape, ends)


def notice_unchecked(case: CrackGrowthCase, problem: Problem) -> list[Doubt]:
    """Raise the notices, and return the doubts for whatever else hangs on them."""
    calculation, notices = problem.calculation, []
    steel = None if case.fracture else _mild_steel(case, problem)
    if steel is not None:
        toughness_only = case.toughness_mpa_sqrt_m is not None
        message = (
            "Only K is checked against the toughness: yielding and collapse are not. Give fracture."
            if toughness_only
            else "Fracture is not checked, nor is collapse: give fracture, max_stress_mpa and a "
            "toughness."
        )
        notices.append(Notice("fracture-unchecked", message, field="fracture", stricter=steel))
        calculation.take(notices)
    shape = problem.body.shape
    further = [each.reference_stress for each in shape.further.values()]
    if None in (shape.reference_stress, *further):
        notices += _notice_no_reference(case, problem, steel)
    return [Doubt(notice, _body_under(notice, case, problem)) for notice in notices]


def _body_under(notice: Notice, case: CrackGrowthCase, problem: Problem) -> Body:
    assert notice.stricter is not None
    assert isinstance(notice.stricter.values, Mapping)
    readings = [Raised(notice, values=notice.stricter.values)]
    return ended_as(problem.body, changed(case, readings), readings)


def _mild_steel(case: CrackGrowthCase, problem: Problem) -> Stricter:
    """Residual stress brings the sum to yield. Away from a weld, a stated stress holds it."""
    toughness = case.toughness_mpa_sqrt_m
    values: dict[str, object] = {}
    if toughness is None or case.max_stress_mpa is None:
        # A measured history lacks the dead load.
        stress_mpa = max(problem.peak_mpa, problem.ranges.max_range_mpa, _WORKING_STRESS_MPA)
        residual_mpa = max(_MILD_YIELD_MPA - stress_mpa, 0.0)
        values["toughness_mpa_sqrt_m"] = toughness = _LOW_TOUGHNESS_MPA_SQRT_M
    else:
        stress_mpa, residual_mpa = max(case.max_stress_mpa, problem.peak_mpa), 0.0
        if problem.calculation.offers.find(CrackGeometry, case.geometry.name)[0].is_at_weld:
            residual_mpa = max(_MILD_YIELD_MPA - stress_mpa, 0.0)
    values["max_stress_mpa"] = min(stress_mpa, 1e6)
    values["fracture"] = Fracture(
        yield_strength_mpa=_MILD_YIELD_MPA,
        tensile_strength_mpa=_MILD_TENSILE_MPA,
        residual_stress_mpa=residual_mpa,
    )
    residual = f" and {residual_mpa:.3g} MPa of residual stress" if residual_mpa else ""
    return Stricter(
        f"mild steel (yield strength {_MILD_YIELD_MPA:g} MPa, toughness {toughness:g} MPa√m) "
        f"under {stress_mpa:.4g} MPa{residual},",
        values=values,
    )


def _notice_no_reference(
    case: CrackGrowthCase, problem: Problem, steel: Stricter | None
) -> list[Notice]:
    """Never less than a caution: a section that is only guessed cannot clear the case."""
    body, calculation = problem.body, problem.calculation
    notice = Notice(
        "collapse-unchecked",
        f"Collapse of the cracked section was not checked: {case.geometry.name} gives no "
        "reference stress.",
        field="geometry",
    )
    limit_mm = body.max_depth_mm if body.max_depth_mm < LARGEST_MM else case.final_depth_mm
    if limit_mm is None:
        calculation.take([notice])
        return []
    section_mm = limit_mm / _LIMIT_OVER_SECTION
    reading = f"a section of {section_mm:.4g} mm" + (f" of {steel.reading}" if steel else "")
    narrow = NarrowSection(reading, section_mm, values=steel.values if steel else {})
    judged = attrs.evolve(notice, stricter=narrow, severity=Severity.CRITICAL)
    life_cycles = problem.course.life_cycles
    shorter = problem.course.life_in(_body_under(judged, case, problem))
    needed = problem.ranges.total_cycles / LARGEST_PASSING
    calculation.take([judged if shorter < needed <= life_cycles else notice])
    return [judged]


def notice_interval(
    problem: Problem, doubts: list[Doubt], missed: Course, interval_cycles: float
) -> None:
    """Critical if the crack that an inspection misses may break before the next."""
    for doubt in doubts:
        notice, body = doubt
        life_cycles = missed.life_in(body)
        if problem.root and body.root:
            life_cycles = min(life_cycles, problem.root.course.life_in(body.root))
        if life_cycles < MATTERS * min(missed.life_cycles, problem.root_life_cycles):
            breaks = life_cycles < interval_cycles
            outcome = ", and breaks before the next inspection" if breaks else ""
            problem.calculation.notice(
                notice.code,
                f"{doubt.hangs('The inspection interval')} the detectable crack lasts "
                f"{life_cycles:.3g} cycles{outcome}.",
                severity="critical" if breaks else "caution",
                field=notice.field,
            )
