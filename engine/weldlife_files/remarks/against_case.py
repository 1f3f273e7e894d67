"""Holds a case against what the remarks of its files state of it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

import weldlife as wl
from weldlife.core.errors import shown
from weldlife.core.notices import ForTheCase
from weldlife_files.reading import Reading
from weldlife_files.remarks.case_settings import CaseSettings, Strength, settings_of, strength_of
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
_ADVICE |= {"corrosion": " If the strength allows for it, accept this notice."}


@attrs.frozen
class _AwaitingCase:
    reading: Reading

    def __call__(self, case: object, registry: wl.Registry | None) -> Iterator[wl.Notice]:
        return doubts_of_settings(settings_of(case), self.reading, registry)


def notices_awaiting_case(reading: Reading) -> list[wl.Notice]:
    """Return a reading's notices, for a reader that never sees the case."""
    lines = list(dict.fromkeys(each.line for each in settings_in(reading.remarks)))
    if not (lines or reading.thickness_mm):
        return list(reading.notices)
    caution = _unchecked(reading.source, "; ".join(lines) or f"{reading.thickness_mm:g} mm")
    against = _AwaitingCase(attrs.evolve(reading, notices=(), remarks=lines))
    return [*reading.notices, ForTheCase(caution.code, caution.message, against=against)]


def doubts_of_settings(
    case: CaseSettings, reading: Reading, registry: wl.Registry | None = None
) -> Iterator[wl.Notice]:
    """Where remarks state several values, one that agrees with the case is taken as its own."""
    if case.detail and (factor := _size_factor(case.detail, reading.thickness_mm)) > 1:
        yield wl.Notice(
            "thickness-contradicted",
            f"{reading.source} has a thickness of {reading.thickness_mm:g} mm, but the detail's is "
            f"{case.detail.thickness_mm:g}.",
            field="detail.thickness_mm",
            stricter=wl.Stricter("the thicker plate", range_factor=factor),
        )
    by_name: dict[Name, list[Stated]] = {}
    for each in settings_in(reading.remarks):
        by_name.setdefault(each.name, []).append(each)
    if not by_name:
        return
    strength = strength_of(case, registry)
    for stated in map(_whole, by_name.values()):
        factor, mildest = min((_factor(case, strength, each), each) for each in stated)
        if math.isinf(factor):
            yield _unchecked(reading.source, mildest.line)
        elif factor > _ROUNDING:
            yield _contradicted(case, reading.source, mildest, min(factor, 1e30))


def _unchecked(source: str, line: str) -> wl.Notice:
    message = f"{source}: it says {shown(line)}, which is not applied. See that the case agrees."
    return wl.Notice("remark-unchecked", message)


def _contradicted(case: CaseSettings, source: str, stated: Stated, factor: float) -> wl.Notice:
    field, is_on_cycles = _FIELDS[stated.name], stated.name in ("life", "lorries")
    if case.detail is None:
        field = field if is_on_cycles else ""
    elif stated.name.startswith("gamma") and case.detail.code.lower().startswith("en1993"):
        field += "f"
    return wl.Notice(
        "remark-contradicts",
        f"{source}: it says {shown(stated.line)}, but the case is milder. Correct the case, or "
        "take the remark out." + _ADVICE.get(stated.name, ""),
        field=field,
        stricter=wl.Stricter(
            "the remark applied",
            range_factor=1.0 if is_on_cycles else factor,
            cycle_factor=factor if is_on_cycles else 1.0,
        ),
    )


def _size_factor(detail: wl.Detail, thickness_mm: float) -> float:
    """Return the most by which this plate may be weaker than the detail's own."""
    if detail.thickness_mm is None:
        return 1.0
    from_mm = 25 if detail.code.lower().startswith(("en1993", "jssc")) else 0
    return float(min(thickness_mm / max(detail.thickness_mm, from_mm), 1e30) ** _SIZE_EXPONENT)


def _whole(stated: Sequence[Stated]) -> Sequence[Stated]:
    """λ itself wins over the product of its parts."""
    if whole := [each for each in stated if not each.part]:
        return whole
    parts = {each.part: each.value for each in stated}
    most = parts.pop("max", math.inf)
    return [stated[0]._replace(value=min(math.prod(parts.values()), most))]


def _factor(case: CaseSettings, strength: Strength, stated: Stated) -> float:
    """Return how much stricter the remark is; infinity if the case has nothing to hold it against.

    A factor, a thickness or a life that the case leaves out has a doubt of its own.
    """
    value = stated.value
    match stated.name:
        case "gamma_f":
            return value / (strength.gamma_f or case.scf)
        case "gamma_m" if strength.gamma_m or value <= 1:
            return 1.0 if strength.doubts_gamma_m else value / (strength.gamma_m or 1.0)
        case "lambda":
            return 1.0 if case.models else value / case.scf
        case "life":
            return value / (case.life_years or value)
        case "thickness" if case.detail:
            return _size_factor(case.detail, value)
        case "lorries":
            return value / (max(map(_lorries_per_year, case.models), default=0) or value)
        case "category" if strength.categories_mpa:
            return min(strength.categories_mpa) / value
        case "corrosion" if case.detail or case.law_options is not None:
            options = case.detail.options if case.detail else case.law_options or {}
            return 1.0 if "environment" in options else 1 / _IN_CORROSION
    return math.inf


def _lorries_per_year(options: Mapping[str, Any]) -> float:
    """What is no number is refused later, with its field."""
    given, category = options.get("lorries_per_year"), options.get("traffic_category")
    if isinstance(given, float | int) and given > 0:
        return given
    return LORRIES_OF_CATEGORY.get(category, 0.0) if isinstance(category, float | int) else 0.0
