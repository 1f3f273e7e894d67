"""Holds a detail's category against the kind of stress that its loading gives."""

from collections.abc import Sequence

import attrs

from weldlife.core.notices import Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion
from weldlife.damage.interfaces import Detail
from weldlife.loading.kinds import Traffic, lines_of
from weldlife.loading.parts import Part

_LOCAL_FAMILY = "hot-spot"


def notice_hot_spot_category(detail: Detail, own: Criterion, calculation: Worksheet) -> float:
    """For a hot-spot stress. Return the category's strength over that of the code's usual one."""
    usual = own.code.toe_rule(detail).hot_spot_category if own.code else ""
    if not usual or own.resistance.stress != "normal":
        return 1.0
    bare, category = attrs.evolve(detail, options={}, thickness_mm=None), own.resistance.category
    own_mpa, usual_mpa = (
        Criterion.of_detail(
            attrs.evolve(bare, category=name), calculation.aside()
        ).basic_curve.range_mpa(2e6)
        for name in (category, usual)
    )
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
    return own_mpa / usual_mpa


def notice_nominal_stress(own: Criterion, parts: Sequence[Part], calculation: Worksheet) -> None:
    """For a case with no stress concentration factor. A beam gives nominal stress."""
    traffic = (part.place.loading for part in parts if isinstance(part.place.loading, Traffic))
    if own.code is None or not any(line.beam for each in traffic for line in lines_of(each)):
        return
    category = own.resistance.category
    listed = (each for each in own.code.listed_joints(own.edition) if each.category == category)
    if {joint.family for joint in ([own.joint] if own.joint else listed)} == {_LOCAL_FAMILY}:
        calculation.notice(
            "hot-spot-category",
            "A beam gives nominal stress, but the detail is one for local stress. Give "
            "stress_concentration_factor, or the joint's nominal category.",
            field="stress_concentration_factor",
            stricter=Stricter("the joint's stress concentration"),
        )
