"""The notices that are a weld line's own."""

import attrs
import numpy as np

from weldlife.core.notices import Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion
from weldlife.weld_line.survey import Survey

_NOMINAL_BELOW = 0.85
"""A category this much weaker than the usual one is below any for hot-spot stress."""


def notice_doubts(survey: Survey, calculation: Worksheet) -> None:
    case = survey.line.case
    calculation.notice(
        "check-separately",
        "Hot-spot stress covers cracks from this toe. Check the root and the weld's other toe "
        "separately, and any misalignment that the model lacks.",
        severity="note",
    )
    if any(point.shear_mpa is None for point in case.points):
        message = "shear_mpa is not given at every point, and is taken as zero there."
        calculation.notice("normal-stress-only", message, field="points")
    _notice_category(survey, calculation)
    _notice_parallel(survey, calculation)
    ranges = case.load_ranges
    if ranges is not None and case.in_phase is None and (np.count_nonzero(ranges, 0) > 1).any():
        calculation.notice(
            "steps-in-phase",
            "in_phase is not given, so the load steps swing together with the signs of their "
            "ranges, and may relieve each other.",
            field="in_phase",
            stricter=Stricter(
                "each load step swinging in the worst way", values={"in_phase": False}
            ),
        )


def _notice_category(survey: Survey, calculation: Worksheet) -> None:
    detail, own = survey.line.case.detail, survey.criteria.normal
    if not (usual := survey.criteria.rule.hot_spot_category):
        return
    bare = attrs.evolve(detail, options={}, thickness_mm=None)
    own_mpa, usual_mpa = (
        Criterion.of_detail(
            attrs.evolve(bare, category=name), calculation.aside()
        ).basic_curve.range_mpa(2e6)
        for name in (own.resistance.category, usual)
    )
    category = own.resistance.category
    if own_mpa > usual_mpa:
        of_joint = own.joint.options if own.joint else ()
        values = {"detail.category": usual} | {f"detail.options.{name}": None for name in of_joint}
        calculation.notice(
            "hot-spot-category",
            f"The stress is a hot-spot stress at a weld toe, for which {category} is higher than "
            f"the code's usual category, {usual}.",
            field="detail.category",
            stricter=Stricter(f"category {usual}", values=values),
        )
    elif own_mpa < _NOMINAL_BELOW * usual_mpa:
        calculation.notice(
            "hot-spot-category",
            f"{category} looks like a category for nominal stress, which would count the joint's "
            f"stress concentration twice. For hot-spot stress, {usual} is usual.",
            field="detail.category",
        )


def _notice_parallel(survey: Survey, calculation: Worksheet) -> None:
    if survey.line.case.planes_within_deg is not None or survey.within_deg == 90:
        return
    range_mpa = survey.largest_parallel_range_mpa()
    if range_mpa > survey.planes.max_range_mpa.max():
        calculation.notice(
            "parallel-stress",
            f"The stress along the toe has the largest range, {range_mpa:.4g} MPa, and is not "
            "assessed. Check it as a longitudinal weld, and then give planes_within_deg = "
            f"{survey.within_deg:g}.",
            field="planes_within_deg",
            stricter=Stricter(
                "the stress along the toe on the toe's category", values={"planes_within_deg": 90}
            ),
        )
