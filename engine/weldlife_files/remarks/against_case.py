"""Holds a case against what the remarks of its files state of it."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

import weldlife as wl
from weldlife.core.errors import shown
from weldlife.core.notices import ForTheCase
from weldlife_files.reading import Reading
from weldlife_files.remarks.case_settings import CaseSettings, settings_of
from weldlife_files.remarks.settings import LORRIES_OF_CATEGORY, Name, Stated, settings_in
from weldlife_files.remarks.strength import Strength
from weldlife_files.table.factors import STATED_ROUNDING

_SIZE_EXPONENT = 0.3
"""No code's size effect has a larger one."""
_IN_CORROSION = 0.7
_FIELDS: dict[Name, str] = {
    "lambda": "stress_concentration_factor",
    "gamma_f": "detail.options.gamma_f",
    "gamma_m": "detail.options.gamma_m",
    "dff": "detail.options.dff",
    "life": "required_life_years",
    "thickness": "detail.thickness_mm",
    "category": "detail.category",
    "corrosion": "detail",
    "lorries": "loading.traffic.model.options",
}
"""λ comes first, as γF may have only what it leaves of the case's factor on the stresses."""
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
    against = _AwaitingCase(reading)
    return [*reading.notices, ForTheCase(caution.code, caution.message, against=against)]


def doubts_of_settings(
    case: CaseSettings, reading: Reading, registry: wl.Registry | None = None
) -> Iterator[wl.Notice]:
    """Where remarks state several values, one that agrees with the case is taken as its own."""
    strength = Strength(case.detail, registry) if case.detail else None
    if strength and (factor := _size_factor(strength, reading.thickness_mm)) > 1:
        yield wl.Notice(
            "thickness-contradicted",
            f"{reading.source} has a thickness of {reading.thickness_mm:g} mm, but the detail's is "
            f"{strength.detail.thickness_mm:g}.",
            field="detail.thickness_mm",
            stricter=wl.Stricter("the thicker plate", range_factor=factor),
        )
    if not _may_be_shear(reading):
        case = attrs.evolve(case, shear_category="")
    by_name: dict[Name, list[Stated]] = {}
    for each in settings_in(reading.remarks):
        by_name.setdefault(each.name, []).append(each)
    for stated in (_whole(by_name[name]) for name in _FIELDS if name in by_name):
        factor, mildest = min((_factor(case, strength, each), each) for each in stated)
        if math.isinf(factor):
            yield _unchecked(reading.source, mildest.line)
        elif factor > STATED_ROUNDING:
            notice = _contradicted(strength, reading.source, mildest, min(factor, 1e30))
            yield attrs.evolve(notice, field="input") if case.is_check else notice
        if mildest.name == "lambda" and not case.models:  # it has used that much of the factor
            case = attrs.evolve(case, scf=max(case.scf / max(mildest.value, 1), 1.0))


def _may_be_shear(reading: Reading) -> bool:
    is_named = any(each.code == "shear-stress" for each in reading.notices)
    return is_named or any(re.search("(?i)shear|τ|schub", line) for line in reading.remarks)


def _unchecked(source: str, line: str) -> wl.Notice:
    message = f"{source}: it says {shown(line)}, which is not applied. See that the case agrees."
    return wl.Notice("remark-unchecked", message)


def _contradicted(
    strength: Strength | None, source: str, stated: Stated, factor: float
) -> wl.Notice:
    field, is_on_cycles = _FIELDS[stated.name], stated.name in ("life", "lorries", "dff")
    if strength is None:
        field = field if is_on_cycles else ""
    elif stated.name.startswith("gamma") and strength.factor("γ[FM]f", "gamma_mf"):
        field += "f"
    elif is_on_cycles and strength.set_years:  # more cycles would be replaced as well
        field, is_on_cycles, factor = "detail.options", False, factor ** (1 / 3)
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


def _size_factor(strength: Strength, thickness_mm: float) -> float:
    """A thickness that the case leaves out has a doubt of its own."""
    if not thickness_mm > (own_mm := strength.detail.thickness_mm or math.inf):
        return 1.0
    at_most = float(min(thickness_mm / own_mm, 1e30) ** _SIZE_EXPONENT)
    return strength.over_that_with(thickness_mm=thickness_mm) or at_most


def _whole(stated: Sequence[Stated]) -> Sequence[Stated]:
    """λ itself wins over the product of its parts."""
    if whole := [each for each in stated if not each.part]:
        return whole
    parts = {each.part: each.value for each in stated}
    most = parts.pop("max", math.inf)
    return [stated[0]._replace(value=min(math.prod(parts.values()), most))]


def _factor(case: CaseSettings, strength: Strength | None, stated: Stated) -> float:
    """Return how much stricter the remark is; infinity if there is nothing to hold it against."""
    value = stated.value
    match stated.name:
        case "gamma_f":
            return value / ((strength and strength.factor("γF", "gamma_f")) or case.scf)
        case "gamma_m" | "dff" if strength:
            own = strength.factor("DFF" if stated.name == "dff" else "γM", stated.name)
            return 1.0 if strength.doubts(stated.name) else _ratio(value, own)
        case "lambda":
            return 1.0 if case.models else value / case.scf
        case "life":
            return _ratio(value, (strength and strength.set_years) or case.life_years)
        case "thickness" if strength:
            return _size_factor(strength, value)
        case "lorries":
            return _ratio(value, max(map(_lorries_per_year, case.models), default=None))
        case "category":
            return _category_factor(case, strength, stated)
        case "corrosion" if strength or case.law_options is not None:
            options = strength.detail.options if strength else case.law_options or {}
            own = options.get("environment")
            is_allowed_for = own not in (None, "air") and stated.word in str(own)
            return 1.0 if is_allowed_for else 1 / _IN_CORROSION
    return math.inf


def _ratio(stated: float, own: float | None) -> float:
    return stated / own if own else math.inf


def _category_factor(case: CaseSettings, strength: Strength | None, stated: Stated) -> float:
    if strength and stated.word:
        return strength.over_that_with(category=stated.word) or math.inf
    names = f"{strength.category} {case.shear_category}" if strength else ""
    own_mpa = [float(each) for each in re.findall(r"\d{2,3}", names)]
    own_mpa += [case.curve.range_mpa(2e6)] if case.curve else []
    return min(own_mpa) / stated.value if own_mpa and not stated.word else math.inf


def _lorries_per_year(options: Mapping[str, Any]) -> float:
    """What is no number is refused later, with its field."""
    given, category = options.get("lorries_per_year"), options.get("traffic_category")
    if isinstance(given, float | int) and 0 < given < 1e30:
        return given
    return LORRIES_OF_CATEGORY.get(category, 0.0) if isinstance(category, float | int) else 0.0
