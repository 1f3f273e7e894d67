"""Doubts the sizes of a crack and of any geometry, and the Y that they give."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from weldlife.core.notices import Notice, Severity, Stricter
from weldlife.core.readings import doubts_of_metres
from weldlife.crack.case import CrackGrowthCase
from weldlife.crack.integration.body import Body

_LEAST_LIKELY_MM = 0.02
SHORT_CRACK_MM = 0.05
_LEAST_GEOMETRY_MM = 0.1
_SMALL_BY_NATURE = ("thickness", "radius", "penetration", "depth")
_LEAST_ANGLE_DEG = 0.1
_LEAST_Y, _MOST_Y = 0.4, 5.0
"""A buried circular crack has 2/π, and a sharp weld toe stays below 5."""
_OPTIONS = "geometry.options"


def doubts_of_sizes(case: CrackGrowthCase, body: Body, *, is_welded: bool) -> Iterator[Notice]:
    yield from _of_initial_depth(case, body)
    yield from _of_detectable_depth(case)
    yield from _of_charpy_thickness(case)
    if case.geometry.options.get("confirmed") is not True:
        yield from _of_dimensions(case.geometry.options)
        # The Y of a root lies on the plate's stress, which a large weld or bending may spare it.
        if body.is_elliptical or not is_welded:
            yield from _of_y(case, body)


def _of_initial_depth(case: CrackGrowthCase, body: Body) -> Iterator[Notice]:
    depth_mm = case.initial_depth_mm
    would_fit = depth_mm < SHORT_CRACK_MM and 1e3 * depth_mm < body.end_depth_mm
    if depth_mm >= _LEAST_LIKELY_MM and not would_fit:
        return
    names = ["initial_depth_mm", "initial_half_length_mm"]
    if (case.final_depth_mm or math.inf) <= 1e3 * depth_mm:
        names.append("final_depth_mm")
    values = {name: 1e3 * size for name in names if (size := getattr(case, name))}
    yield Notice(
        "unit-doubt",
        f"initial_depth_mm is {depth_mm:g}: is it in metres?",
        field="initial_depth_mm",
        stricter=Stricter(f"a depth of {values['initial_depth_mm']:g} mm", values=values),
    )


def _of_detectable_depth(case: CrackGrowthCase) -> Iterator[Notice]:
    """An interval has no verdict on which to test another reading."""
    if case.inspection and (depth_mm := case.inspection.detectable_depth_mm) < SHORT_CRACK_MM:
        yield Notice(
            "unit-doubt",
            f"detectable_depth_mm is {depth_mm:g}, which no inspection finds. If it is in metres, "
            "the inspection interval is far too long.",
            severity=Severity.CRITICAL,
            field="inspection.detectable_depth_mm",
        )


def _of_charpy_thickness(case: CrackGrowthCase) -> Iterator[Notice]:
    given_mm = case.fracture.thickness_mm if case.fracture else None
    plate_mm = case.geometry.options.get("thickness_mm")
    if given_mm is not None and isinstance(plate_mm, float | int) and given_mm < plate_mm:
        field = "fracture.thickness_mm"
        yield Notice(
            "thickness-contradicted",
            f"{field} is {given_mm:g}, but the plate has {plate_mm:g} mm. The toughness from the "
            "Charpy energy needs the plate's, not the specimen's.",
            field=field,
            stricter=Stricter("the plate's thickness", values={field: plate_mm}),
        )


def _of_dimensions(options: Mapping[str, Any]) -> Iterator[Notice]:
    """Spans and attachments are metres long, so they are held against the plate's thickness."""
    numbers = {name: each for name, each in options.items() if isinstance(each, float | int)}
    thickness_mm = numbers.get("thickness_mm", 0.0)
    for name, number in numbers.items():
        least_mm = _LEAST_GEOMETRY_MM
        if "span" in name:
            least_mm = max(least_mm, min(10 * thickness_mm, 30))
        elif "length" in name or "toe_to_toe" in name:
            least_mm = max(least_mm, min(thickness_mm / 2, 4))
        elif not any(word in name for word in _SMALL_BY_NATURE):
            least_mm = max(least_mm, min(thickness_mm / 4, 1))
        yield from doubts_of_metres({name: number}, least_mm, _OPTIONS)
        if name.endswith("_deg") and 0 < number < _LEAST_ANGLE_DEG:
            field, degrees = f"{_OPTIONS}.{name}", math.degrees(number)
            stricter = Stricter(f"{name} = {degrees:.3g}", values={field: degrees})
            message = f"{name} is {number:g}: is it in radians?"
            yield Notice("unit-doubt", message, field=field, stricter=stricter)


def _of_y(case: CrackGrowthCase, body: Body) -> Iterator[Notice]:
    depth_mm = case.initial_depth_mm
    root = math.sqrt(math.pi * depth_mm * 1e-3)
    y = max(body.k(depth_mm, case.initial_half_length_mm or depth_mm)) / root
    if 1e-6 < y < _LEAST_Y:  # no load at all has a notice of its own
        other = y / root if 1 < y / root < _MOST_Y and root < 1 else 1.12
        yield Notice(
            "unit-doubt",
            f"Y is only {y:.3g} at the initial crack. It must be K / (σ √(πa)), not K / σ.",
            field="geometry",
            stricter=Stricter(f"a Y of {other:.3g} there", range_factor=other / y),
        )
