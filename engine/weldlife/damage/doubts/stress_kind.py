"""Holds a detail's category against the kind of stress that its loading gives."""

from collections.abc import Sequence

import attrs

from weldlife.core.notices import Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase
from weldlife.damage.criterion import Criterion
from weldlife.damage.interfaces import Detail
from weldlife.loading.kinds import HotSpot, Traffic, lines_of
from weldlife.loading.parts import Part
from weldlife.loading.vehicles import Beam

_LOCAL_FAMILY = "hot-spot"
_LOWEST_HOT_SPOT_SHARE = 0.89
"""Of the usual category, as 90 is of 100."""


def notice_hot_spot_category(detail: Detail, own: Criterion, calculation: Worksheet) -> float:
    """For a hot-spot stress. Return the category's strength over that of the code's usual one."""
    usual, ratio = _over_usual(detail, own, calculation)
    if ratio > 1:
        category = own.resistance.category
        of_joint = own.joint.options if own.joint else ()
        values = {"detail.category": usual} | {f"detail.options.{name}": None for name in of_joint}
        calculation.notice(
            "hot-spot-category",
            f"The stress is a hot-spot stress at a weld toe, for which {category} is higher than "
            f"the code's usual category, {usual}.",
            field="detail.category",
            stricter=Stricter(f"category {usual}", values=values),
        )
    return ratio


def _over_usual(detail: Detail, own: Criterion, calculation: Worksheet) -> tuple[str, float]:
    usual = own.code.toe_rule(detail).hot_spot_category if own.code else ""
    if not usual or own.resistance.stress != "normal":
        return "", 1.0
    bare = attrs.evolve(detail, options={}, thickness_mm=None)
    own_mpa, usual_mpa = (
        Criterion.of_detail(
            attrs.evolve(bare, category=name), calculation.aside()
        ).basic_curve.range_mpa(2e6)
        for name in (own.resistance.category, usual)
    )
    return usual, own_mpa / usual_mpa


def notice_nominal_stress(
    detail: Detail | None, own: Criterion, parts: Sequence[Part], calculation: Worksheet
) -> None:
    """For a case with no stress concentration factor. A beam gives nominal stress."""
    is_named = calculation.has_raised("nominal-stress")
    is_at_the_toe = any(isinstance(part.place.loading, HotSpot) for part in parts)
    is_read_out = calculation.has_raised("read-out-point") and not is_at_the_toe
    if detail is None or own.code is None or not (is_named or is_read_out or _beams(parts)):
        return
    category = own.resistance.category
    listed = (each for each in own.code.listed_joints(own.edition) if each.category == category)
    is_local = {e.family for e in ([own.joint] if own.joint else listed)} == {_LOCAL_FAMILY}
    if is_read_out and not (is_local or own.joint):
        usual, ratio = _over_usual(detail, own, calculation)
        is_local = bool(usual) and ratio >= _LOWEST_HOT_SPOT_SHARE
    if is_local:
        calculation.notice(
            "hot-spot-category",
            "The loading is that at a read-out point, but the detail is one for the stress at the "
            "toe. Give the points as a hot_spot, or give stress_concentration_factor."
            if is_read_out
            else "The loading is a nominal stress, but the detail is one for local stress. Give "
            "stress_concentration_factor, or the joint's nominal category.",
            field="stress_concentration_factor",
            stricter=Stricter("the joint's stress concentration"),
        )


def notice_bending_on_shear_curve(
    own: Criterion, parts: Sequence[Part], calculation: Worksheet
) -> None:
    is_shear = own.resistance.stress == "shear"
    if is_shear and any(beam.section_modulus_mm3 is not None for beam in _beams(parts)):
        calculation.notice(
            "stress-contradicted",
            "The beam gives a bending stress, but it is judged on a curve for shear. Give the "
            "beam's shear_area_mm2, or a detail for normal stress.",
            field="detail.options.stress",
            stricter=Stricter(
                "the curve for normal stress", values={"detail.options.stress": "normal"}
            ),
        )


def notice_reversed_sign(case: DamageCase, calculation: Worksheet) -> None:
    if case.mean_stress and calculation.has_raised("compression-positive"):
        calculation.notice(
            "stress-contradicted",
            "The mean-stress correction takes tension as positive, but a file says otherwise. Read "
            "it with a scale of -1.",
            field="mean_stress",
            stricter=Stricter("the other sign"),
        )


def _beams(parts: Sequence[Part]) -> list[Beam]:
    traffic = (part.loading for part in parts if isinstance(part.loading, Traffic))
    return [line.beam for each in traffic for line in lines_of(each) if line.beam]
