"""A damage-equivalent range stands for larger ones too, so no fatigue limit spares it."""

import math

import numpy as np

from weldlife.core.notices import OtherRanges
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Judgement
from weldlife.damage.curve import SNCurve
from weldlife.loading.ranges import DiscreteRanges, is_constant_amplitude

_EQUIVALENT_CYCLES = 2e6


def notice_equivalent_range(
    judgement: Judgement, calculation: Worksheet, *, is_combined: bool
) -> None:
    """Its name may show it. So do 2e6 cycles, which matter only beside another stress."""
    ranges, curve = judgement.ranges, judgement.criterion.resistance.curve
    if judgement.damage or not isinstance(curve, SNCurve):
        return
    is_named = calculation.has_raised("equivalent-range")
    is_usual = is_combined and math.isclose(ranges.total_cycles, _EQUIVALENT_CYCLES)
    if ranges.max_range_mpa and (is_named or (is_usual and is_constant_amplitude(ranges))):
        cycles = ranges.moment(curve.slope) / curve.reference_range_mpa**curve.slope
        calculation.notice(
            "equivalent-range",
            "A range below the fatigue limit does no damage, but this looks like an equivalent "
            "one. Give the spectrum that it stands for; or, if it is the largest that occurs, its "
            "true cycles and a plain name.",
            stricter=OtherRanges(
                "an equivalent range, which has no limit,",
                DiscreteRanges(np.array([curve.reference_range_mpa]), np.array([cycles])),
            ),
        )
