"""Holds a shear stress against the normal stress that it acts with, and against its curve."""

import math
from collections.abc import Sequence

import attrs
import numpy as np

from weldlife.core.notices import Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase
from weldlife.damage.criterion import Criterion
from weldlife.damage.interfaces import Detail
from weldlife.loading.duration import Schedule
from weldlife.loading.kinds import Loading, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import typical_cycles
from weldlife.loading.reduce import Reduced

_ALIKE, _OTHER_COUNT = 3.0, 1.5
_FEW_CYCLES = 1e3
_OF_THE_FACTOR = ("gamma_m", "strategy", "consequence")
_MISFIT_OF_SMALLER, _MISFIT_OF_LARGER = 0.25, 0.05
"""Of the two stresses' spans: what noise alone does not leave beside a straight line."""


def notice_shear_on_normal_curve(
    case: DamageCase, criterion: Criterion, calculation: Worksheet
) -> None:
    """Some categories have one name for both stresses."""
    if case.detail is None or criterion.code is None or criterion.resistance.stress == "shear":
        return
    if case.shear is None and calculation.has_raised("shear-beside"):
        calculation.notice(
            "shear-unset",
            "The data file has a shear stress beside the normal stress, but the case has none. "
            "Give it as shear in a case file; if it is checked elsewhere, accept this notice.",
            field="shear",
            stricter=Stricter("both stresses"),
        )
    is_shear = calculation.has_raised("shear-stress")
    if is_shear and "stress" not in case.detail.options:
        has_option = "stress" in attrs.fields_dict(criterion.code.options)
        calculation.notice(
            "stress-unset",
            "The loading is a shear stress, but it is judged on a curve for normal stress.",
            field="detail.options.stress" if has_option else "detail.category",
            stricter=Stricter("the curve for shear", values={"detail.options.stress": "shear"})
            if has_option
            else None,
        )


def notice_unequal_lives(
    case: DamageCase,
    years: float | None,
    parts: Sequence[Part],
    shear: Reduced,
    calculation: Worksheet,
) -> None:
    """The two stresses act over one life, but each loading has its own repeats and duration."""
    if case.required_life_years:
        return
    if years and shear.years:
        ratio = years / shear.years
    elif case.shear and timed(case.loading).repeats and timed(case.shear.loading).repeats:
        # Spectra may be counted over other periods; passes that are alike are of one event.
        normal, other = (_cycles_a_pass(each) for each in (parts, shear.parts))
        is_one_event = other / _ALIKE <= normal <= other * _ALIKE
        ratio = _most_plays(case.loading) / _most_plays(case.shear.loading) if is_one_event else 1.0
    else:
        ratio = _most_plays(case.loading) / max(part.plays.own for part in shear.parts)
    if math.isclose(ratio, 1, rel_tol=1e-6) and 0 < shear.ranges.total_cycles < _FEW_CYCLES:
        more = sum(part.ranges.total_cycles for part in parts) / shear.ranges.total_cycles
        ratio = more if more > _FEW_CYCLES else 1.0
    if math.isclose(ratio, 1, rel_tol=1e-6):
        return
    shorter, longer = ("shear", "normal") if ratio > 1 else ("normal", "shear")
    factor = min(max(ratio, 1 / ratio), 1e30)
    with calculation.inside("shear.loading" if ratio > 1 else "loading"):
        calculation.notice(
            "unequal-lives",
            f"The {shorter} stress has not the repeats or the duration of the {longer} stress, and "
            "is taken as it stands. Give both theirs.",
            stricter=Stricter(
                f"the {shorter} stress acting over the same life, {factor:.4g} times as long,",
                cycle_factor=factor,
            ),
        )


def _most_plays(loading: Loading) -> float:
    return max(plays.own for plays in Schedule(loading, None).plays())


def notice_other_options(
    main: Detail, normal: Criterion, shear: Detail, calculation: Worksheet
) -> None:
    """One load and one design cause both stresses, but each detail has its own options."""
    shared = normal.code.toe_rule(main).shear_detail if normal.code else None
    has_own_factor = any(name.startswith(_OF_THE_FACTOR) for name in shear.options)
    names = [
        name
        for name in main.options
        if (name.startswith("gamma_f") or (shared and name in shared.options))
        and name not in shear.options
        and not (has_own_factor and name.startswith(_OF_THE_FACTOR))
    ]
    if values := {f"detail.options.{name}": main.options[name] for name in names}:
        calculation.notice(
            "shear-differs",
            f"These options are given for the normal stress alone: {', '.join(names)}.",
            field=next(iter(values)),
            stricter=Stricter("the same options for both stresses", values=values),
        )


def _cycles_a_pass(parts: Sequence[Part]) -> float:
    return sum(part.ranges.total_cycles / part.plays.own for part in parts)


def notice_out_of_step(
    normal: Sequence[Part], shear: Sequence[Part], calculation: Worksheet
) -> None:
    """Stresses that are proportional have the same shape, and so the same cycles."""
    if any(map(_is_out_of_step, normal, shear)):
        calculation.notice(
            "proportional-contradicted",
            "The stresses are stated to be proportional, but they have other shapes.",
            field="shear.proportional",
            stricter=Stricter("proportional = false", values={"shear.proportional": False}),
        )


def _is_out_of_step(one: Part, other: Part) -> bool:
    counts = [typical_cycles(part.ranges)[1] for part in (one, other)]
    if (
        max(counts) > _OTHER_COUNT * min(counts)
        and one.ranges.max_range_mpa
        and other.ranges.max_range_mpa
    ):
        return True
    probes = [
        part.count.probe if part.count else part.once and part.once.probe for part in (one, other)
    ]
    if not (probes[0] and probes[1] and probes[0].extent == probes[1].extent):
        return False
    both = np.array([probes[0].values, probes[1].values])
    both = both[:, ~np.isnan(both).any(axis=0)]
    if not both.size or not (spans := np.ptp(both, axis=1)).all():
        return False
    smaller, larger = (both - both.mean(axis=1, keepdims=True))[np.argsort(spans)] / spans.max()
    misfit = np.ptp(smaller - larger * (smaller @ larger) / (larger @ larger))
    return bool(misfit > max(_MISFIT_OF_SMALLER * np.ptp(smaller), _MISFIT_OF_LARGER))
