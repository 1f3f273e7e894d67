"""Holds a damage case against what the remarks of its files state of it."""

import math
import re
from collections.abc import Iterator, Sequence

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_api.options import with_structs
from weldlife_api.v1.damage_pb2 import DamageCase, Detail
from weldlife_api.v1.loading_pb2 import Loading
from weldlife_api.v1.monitors_pb2 import MonitorSpec
from weldlife_api.v1.weld_line_pb2 import WeldLineCase
from weldlife_files.reading import Reading
from weldlife_files.remarks.settings import LORRIES_OF_CATEGORY, Name, Stated, settings_in

_SIZE_EXPONENT = 0.3
"""No code's size effect has a larger one."""
_IN_CORROSION = 0.7
_ROUNDING = 1.005
_FIELDS: dict[Name, str] = {
    "gamma_f": "detail.options.gamma_f",
    "gamma_m": "detail.options.gamma_m",
    "lambda": "stress_concentration_factor",
    "life": "required_life_years",
    "thickness": "detail.thickness_mm",
    "category": "detail.category",
    "corrosion": "detail",
    "lorries": "loading.traffic.model.options",
}
_IF_INCLUDED = " If the stresses hold it already, write included after it."
_ADVICE = {"gamma_f": _IF_INCLUDED, "lambda": _IF_INCLUDED}
_ADVICE |= {"corrosion": " If the category allows for it, accept this notice."}


def doubts_of_settings(case: DamageCase, readings: Sequence[Reading]) -> Iterator[wl.Notice]:
    """Where remarks state several values, one that agrees with the case is taken as its own."""
    case = with_structs(case)
    sources = {line: each.source for each in readings for line in each.remarks}
    is_eurocode = case.detail.code.lower().startswith("en1993")
    by_name: dict[Name, list[Stated]] = {}
    for each in settings_in(sources):
        by_name.setdefault(each.name, []).append(each)
    for name, stated in by_name.items():
        factor, mildest = min((_factor(case, each), each) for each in _whole(stated))
        if factor > _ROUNDING:
            on_ranges, on_cycles = (1.0, factor) if name in ("life", "lorries") else (factor, 1.0)
            yield wl.Notice(
                "remark-contradicts",
                f"{sources[mildest.line]}: it says {shown(mildest.line)}, but the case is milder. "
                "Correct the case, or take the remark out." + _ADVICE.get(name, ""),
                field=_FIELDS[name] + "f" * (is_eurocode and name.startswith("gamma")),
                stricter=wl.Stricter(
                    "the remark applied",
                    range_factor=min(on_ranges, 1e30),
                    cycle_factor=min(on_cycles, 1e30),
                ),
            )


def as_damage_case(
    other: MonitorSpec | WeldLineCase, life_years: float, shear_category: str = ""
) -> DamageCase:
    """Return as much of it as remarks can speak of."""
    case = DamageCase(
        detail=other.detail,
        stress_concentration_factor=other.stress_concentration_factor,
        required_life_years=life_years,
    )
    case.shear.detail.category = shear_category
    return case


def size_factor(detail: Detail, thickness_mm: float) -> float:
    """Return the most by which this plate may be weaker than the detail's own."""
    from_mm = 25 if detail.code.lower().startswith(("en1993", "jssc")) else 0
    own_mm = max(detail.thickness_mm, from_mm) if detail.thickness_mm > 0 else thickness_mm
    return float(min(thickness_mm / own_mm, 1e30) ** _SIZE_EXPONENT) if own_mm else 1.0


def _whole(stated: Sequence[Stated]) -> Sequence[Stated]:
    """λ itself wins over the product of its parts."""
    if whole := [each for each in stated if not each.part]:
        return whole
    parts = {each.part: each.value for each in stated}
    most = parts.pop("max", math.inf)
    return [stated[0]._replace(value=min(math.prod(parts.values()), most))]


def _factor(case: DamageCase, stated: Stated) -> float:
    """Return how much stricter the remark is. What the case leaves out has a doubt of its own."""
    detail, value, scf = case.detail, stated.value, case.stress_concentration_factor or 1.0
    match stated.name:
        case "gamma_f":
            has_option = detail.code.lower().startswith(("en1993", "iiw"))
            return value / (_option(detail, "gamma_f") or (1.0 if has_option else scf))
        case "gamma_m":
            return value / (_option(detail, "gamma_m") or value)
        case "lambda":
            return 1.0 if _has_traffic(case.loading) else value / scf
        case "life" if case.required_life_years:
            return value / (case.required_life_years + case.service.age_years)
        case "thickness":
            return size_factor(detail, value)
        case "lorries":
            options = case.loading.traffic.model.options.fields
            given = {name: options[name].number_value for name in options}
            of_category = LORRIES_OF_CATEGORY.get(given.get("traffic_category", 0), value)
            return value / (given.get("lorries_per_year") or of_category)
        case "category":
            own = (re.findall(r"\d{2,3}", each.category) for each in (detail, case.shear.detail))
            return min((float(each[0]) / value for each in own if each), default=1.0)
        case "corrosion" if detail.code and "environment" not in detail.options.fields:
            return 1 / _IN_CORROSION
    return 1.0


def _option(detail: Detail, start: str) -> float:
    options = detail.options.fields
    return max((options[n].number_value for n in options if n.startswith(start)), default=0.0)


def _has_traffic(loading: Loading) -> bool:
    """It works out its own λ, or needs none."""
    return loading.HasField("traffic") or any(map(_has_traffic, loading.mix.parts))
