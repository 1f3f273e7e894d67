"""The notices that are a weld line's own."""

import numpy as np

from weldlife.core.notices import Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.damage.doubts.stress_kind import notice_hot_spot_category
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
    own, usual = survey.criteria.normal, survey.criteria.rule.hot_spot_category
    if notice_hot_spot_category(survey.line.case.detail, own, calculation) < _NOMINAL_BELOW:
        calculation.notice(
            "hot-spot-category",
            f"{own.resistance.category} looks like a category for nominal stress, which would "
            f"count the joint's stress concentration twice. For hot-spot stress, {usual} is usual.",
            field="detail.category",
        )


def _notice_parallel(survey: Survey, calculation: Worksheet) -> None:
    if survey.line.case.planes_within_deg is not None or survey.within_deg == 90:
        return
    if range_mpa := survey.governing_parallel_range_mpa():
        calculation.notice(
            "parallel-stress",
            f"The stress along the toe is the worst, with {range_mpa:.4g} MPa, and is not "
            "assessed. Check it as a longitudinal weld, and then give planes_within_deg = "
            f"{survey.within_deg:g}.",
            field="planes_within_deg",
            stricter=Stricter(
                "the stress along the toe on the toe's category", values={"planes_within_deg": 90}
            ),
        )
