"""What the built-in codes share: tables of joints, and the thickness correction."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import attrs

import weldlife as wl

REFERENCE_THICKNESS_MM = 25.0
LONGER = math.inf


class Described(NamedTuple):
    """What a joint is: see `weldlife.ListedJoint`."""

    family: str
    description: str
    conditions: str = ""
    table: str = ""


@attrs.frozen
class Rule:
    """Finds a category, with the numbers that decide it, where one option's bands cannot."""

    category_of: Callable[[wl.Detail, Any], tuple[str, str]]
    in_words: str
    dimension: str = ""


@attrs.frozen
class Joint:
    """A row of a code's table of joints.

    `category` is a name, or pairs of (bound, name) of which the first applies whose bound the
    option `dimension` does not exceed. With `strictly_below`, it must not reach it either.
    """

    category: str | Rule | Sequence[tuple[float, str]]
    thickness_exponent: float
    source: wl.Source
    dimension: str = "length_mm"
    strictly_below: bool = False


def listed(joints: Mapping[str, Joint], described: Mapping[str, Described]) -> list[wl.ListedJoint]:
    """Return a code's joints for the catalogue."""
    return [
        wl.ListedJoint(
            name,
            category=_in_words(joint),
            source=joint.source,
            options={"joint": name},
            **described[name]._asdict(),
        )
        for name, joint in joints.items()
    ]


def _in_words(joint: Joint) -> str:
    if isinstance(joint.category, str | Rule):
        return joint.category if isinstance(joint.category, str) else joint.category.in_words
    names = " / ".join(name for _, name in joint.category)
    bounds = " / ".join(
        "more" if bound == LONGER else f"{bound:.3g}" for bound, _ in joint.category
    )
    return f"{names} for {joint.dimension} {'below' if joint.strictly_below else 'up to'} {bounds}"


def needed(value: float | None, field: str, options: Any) -> float:
    if value is None:
        raise wl.InputError(field, f"is required by the joint {options.joint}, but is not given")
    return value


def classify(
    detail: wl.Detail, options: Any, joints: Mapping[str, Joint], calculation: wl.Calculation
) -> tuple[str, Joint | None]:
    """Return the detail's category, and its joint if the options name one."""
    joint = joints[options.joint] if options.joint else None
    used = "" if joint is None or isinstance(joint.category, str) else joint.dimension
    if joint and isinstance(joint.category, Rule):
        used = joint.category.dimension
    for dimension in {each.dimension for each in joints.values()} - {used}:
        if (value := getattr(options, dimension)) is not None:
            problem = f"got {value:g}; applies only to a joint whose category depends on it"
            raise wl.InputError(f"options.{dimension}", problem)
    if joint is None:
        if not detail.category:
            raise wl.InputError("category", "is not given; give it, or the option joint")
        return detail.category, None
    category, numbers = _category_of(joint, detail, options)
    if detail.category not in ("", category):
        raise wl.InputError(
            "category",
            f"got {detail.category!r}, but the joint {options.joint} is {category!r}; "
            "give that, or leave one of them out",
        )
    calculation.step(joint.source, f"Joint {options.joint} is category {category}", numbers=numbers)
    return category, joint


def thickness_factor(
    thickness_mm: float | None,
    exponent: float | None,
    most_severe: float,
    source: wl.Source,
    calculation: wl.Calculation,
    name: str = "Thickness factor",
    exponent_symbol: str = "n",
) -> float:
    """Return (25/t)^n above 25 mm. An exponent of None means that the joint is not known."""
    if thickness_mm is None:
        if exponent != 0:
            taken = f"{name}, no thickness given: taken as 25 mm or less"
            calculation.step(source, taken, 1.0, is_default=True)
        return 1.0
    if thickness_mm <= REFERENCE_THICKNESS_MM:
        calculation.step(source, name, 1.0, numbers=f"t = {thickness_mm:g} ≤ 25 mm")
        return 1.0
    used = most_severe if exponent is None else exponent
    if exponent is None:
        calculation.notice(
            "joint-unset",
            f"No joint is named, so the code's most severe thickness rule is applied (exponent "
            f"{used:g}). Name the joint in the options if a milder one holds.",
            severity="note",
            field="options.joint",
        )
    factor = float((REFERENCE_THICKNESS_MM / thickness_mm) ** used)
    calculation.step(
        source,
        name,
        factor,
        formula=f"(25/t)^{exponent_symbol}",
        numbers=f"(25/{thickness_mm:g})^{used:g}",
        is_default=exponent is None,
    )
    return factor


def _category_of(joint: Joint, detail: wl.Detail, options: Any) -> tuple[str, str]:
    if isinstance(joint.category, str):
        return joint.category, ""
    if isinstance(joint.category, Rule):
        return joint.category.category_of(detail, options)
    field = f"options.{joint.dimension}"
    value = needed(getattr(options, joint.dimension), field, options)
    for bound, category in joint.category:
        if value < bound or (value == bound and not joint.strictly_below):
            return category, f"{joint.dimension} = {value:g}"
    largest = joint.category[-1][0]
    raise wl.InputError(field, f"got {value:g}; the code lists {options.joint} up to {largest:g}")


def in_shear(detail: wl.Detail, category: str, *shared: str) -> wl.Detail:
    """Return the detail for the shear stress at a toe, with the named options of its own."""
    options = {name: value for name, value in detail.options.items() if name in shared}
    return attrs.evolve(detail, category=category, options=options | {"stress": "shear"})
