"""Turns a joint's loading into the ranges that a reliability model takes."""

import attrs
import numpy as np

from weldlife.core.bisection import last_true
from weldlife.core.errors import InputError
from weldlife.core.notices import Stricter
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.loading.counting.sums import TallyPlan
from weldlife.loading.doubts.life import doubts_of_size
from weldlife.loading.kinds import MAX_RANGE_MPA, Loading
from weldlife.loading.ranges import Ranges, mixed
from weldlife.loading.reduce import Reduced, reduce_loading
from weldlife.reliability.interfaces import JointStrength
from weldlife.reliability.weldment import Block, Link

_EQUIVALENT = Source("Equivalent range by the Palmgren-Miner sum", status="derived")
_BLOCK_FLOORS = np.linspace(0.05, 0.999, 20)
_HARMLESS_SHARE = 0.01
"""The smallest ranges that together do this share of the damage may be noise."""


def reduced(loading: Loading, slope: float, own_slope: float, calculation: Worksheet) -> Reduced:
    whole = reduce_loading(loading, calculation, TallyPlan(tuple({slope, own_slope}), ()))
    range_mpa = whole.ranges.equivalent_range_mpa(slope)
    if range_mpa > MAX_RANGE_MPA:  # from the tail of a Weibull spectrum
        problem = f"has an equivalent range of {range_mpa:.6g} MPa on slope {slope:g}"
        raise InputError("", f"{problem}; at most {MAX_RANGE_MPA:g} is allowed")
    calculation.facts = whole.facts(whole.ranges.max_range_mpa)
    calculation.take(
        attrs.evolve(each, field="") for each in doubts_of_size(whole.ranges.max_range_mpa)
    )
    return whole


def filling(
    whole: Reduced, slope: float, cycles: float, repeat: bool, calculation: Worksheet
) -> tuple[Ranges, float]:
    """Return the ranges of the whole life, and how often the loading passes in it.

    With `repeat`, a shorter loading is repeated to fill the cycles. A longer one is not cut short.
    """
    ranges, total = whole.ranges, whole.ranges.total_cycles
    if total > cycles * (1 + 1e-9):
        calculation.notice(
            "cycles-adjusted",
            f"The loading holds {total:.6g} cycles, more than the case's {cycles:.6g}. Its whole "
            f"damage on slope {slope:g} is put into those, by a higher equivalent range, and "
            "permissible lives are counted in them too.",
        )
    if not (repeat and 0 < total < cycles * (1 - 1e-9)):
        return ranges, 1.0
    again = whole.once_more()
    again = again if again.total_cycles else ranges
    more = (cycles - total) / again.total_cycles
    calculation.notice(
        "cycles-adjusted",
        f"The loading holds {total:.6g} cycles. It is repeated {1 + more:.6g} times "
        f"to fill the case's {cycles:.6g}.",
    )
    _notice_noise(again, slope, calculation)
    return mixed([ranges, again.scaled(1, more)]), 1 + more


def _notice_noise(ranges: Ranges, slope: float, calculation: Worksheet) -> None:
    floors_mpa = ranges.max_range_mpa * np.append(-1, _BLOCK_FLOORS)
    counts, moments = (ranges.moments_above(power, floors_mpa) for power in (0, slope))
    harmful = float(counts[moments >= (1 - _HARMLESS_SHARE) * moments[0]].min())
    if 0 < harmful < 0.9 * counts[0]:
        calculation.notice(
            "cycles-diluted",
            f"{1 - harmful / counts[0]:.1%} of the loading's cycles do next to no damage, yet "
            "count towards the case's cycles. Give the loading of the whole life, and leave "
            "cycles out.",
            stricter=Stricter("only the others counted", cycle_factor=counts[0] / harmful),
        )


def link_of(strength: JointStrength, ranges: Ranges, slope: float, cycles: float) -> Link:
    """Take the equivalent range of all cycles, unless the largest alone are riskier.

    They are where the model's own curve is flatter than the slope, or has a threshold. Harmless
    cycles would otherwise lengthen the life, and lower the risk.
    """
    range_mpa = float((ranges.moment(slope) / cycles) ** (1 / slope))
    floors_mpa = ranges.max_range_mpa * _BLOCK_FLOORS
    counts, moments = (ranges.moments_above(power, floors_mpa).tolist() for power in (0, slope))
    blocks = [
        Block((moment / count) ** (1 / slope), count / cycles, slope)
        for count, moment in dict(zip(counts, moments, strict=True)).items()
        if 0 < count < cycles * (1 - 1e-9)
    ]
    link = Link(strength, range_mpa, 1, blocks)
    if (hazard := link.hazard(cycles)) <= Link(strength, range_mpa).hazard(cycles):
        return link
    same_mpa = last_true(
        lambda trial: strength.hazard(trial, cycles) < hazard, range_mpa, MAX_RANGE_MPA
    )
    return attrs.evolve(link, range_mpa=same_mpa)


def describe(
    link: Link,
    ranges: Ranges,
    slope: float,
    is_default: bool,
    cycles: float,
    calculation: Worksheet,
) -> None:
    moment = ranges.moment(slope)
    range_mpa = float((moment / cycles) ** (1 / slope))
    calculation.step(_EQUIVALENT, "Slope m of the equivalent range", slope, is_default=is_default)
    calculation.step(
        _EQUIVALENT,
        "Equivalent range; this goes beyond the model's paper, which has constant amplitude only",
        range_mpa,
        "MPa",
        formula="(Σ n Δσ^m / N)^(1/m)",
        numbers=f"({moment:.6g} / {cycles:.6g})^(1/{slope:g})",
    )
    if link.range_mpa > range_mpa:
        name = "The largest ranges alone are riskier: the range that has their probability"
        calculation.step(_EQUIVALENT, name, link.range_mpa, "MPa")
