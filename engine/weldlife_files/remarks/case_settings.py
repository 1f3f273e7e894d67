"""As much of a case as a file's remarks can speak of."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

import weldlife as wl
from weldlife.core.fields import build
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife_files.remarks.periods import SHORTEST_LIFE_S

Getter = Callable[[Any, str], Any]
"""Gives a field of a part of a case, as the engine's classes have it; None if there is none."""


@attrs.frozen(kw_only=True)
class CaseSettings:
    detail: wl.Detail | None = None
    curve: wl.SNCurve | None = None
    shear_category: str = ""
    law_options: Mapping[str, Any] | None = None
    """Those of a crack's growth law."""
    scf: float = 1.0
    life_years: float = 0.0
    """0 if the case covers no life."""
    models: Sequence[Mapping[str, Any]] = ()
    """The options of the model of each traffic loading; empty for listed or recorded vehicles."""
    is_check: bool = False


def _attribute(holder: Any, name: str) -> Any:
    return getattr(holder, name, None)


def settings_of(case: Any, get: Getter = _attribute) -> CaseSettings:
    """Take any kind of case, or a monitor's spec. Most have only some of these fields."""
    if get(case, "check"):
        return _of_check(get(case, "input") or {})
    loading, shear = get(case, "loading"), get(get(case, "shear"), "detail")
    age_years = get(get(case, "service"), "age_years") or 0.0
    asked_years = get(case, "required_life_years") or get(case, "design_life_years")
    covered_s = 0.0 if age_years else _covered_s(loading or case, get)
    covered_years = covered_s / SECONDS_PER_YEAR * (covered_s >= SHORTEST_LIFE_S)
    return CaseSettings(
        detail=get(case, "detail"),
        curve=get(case, "curve"),
        shear_category=shear.category if shear else get(case, "shear_category") or "",
        law_options=law.options if (law := get(case, "law")) else None,
        scf=max(get(case, "stress_concentration_factor") or 1.0, 1.0),
        life_years=asked_years + age_years if asked_years else covered_years,
        models=_models_in(loading, get),
    )


def _of_check(given: Mapping[str, Any]) -> CaseSettings:
    """A check that reads a line has traffic of its own, and names its fields as cases do."""
    detail, years = given.get("detail"), given.get("design_life_years")
    try:
        detail = build(wl.Detail, detail) if isinstance(detail, Mapping) else detail
    except wl.InputError:  # it is refused later, with its field
        detail = None
    return CaseSettings(
        detail=detail if isinstance(detail, wl.Detail) else None,
        life_years=years if isinstance(years, float | int) and 0 < years < 1e30 else 0.0,
        models=[given],
        is_check=True,
    )


def _covered_s(loading: Any, get: Getter) -> float:
    parts_s = [_covered_s(part, get) for part in get(loading, "parts") or ()]
    of_parts_s = max(parts_s, default=0) if get(loading, "timing") == "concurrent" else sum(parts_s)
    return float((get(loading, "duration_s") or of_parts_s) * (get(loading, "repeats") or 1))


def _models_in(loading: Any, get: Getter) -> list[Mapping[str, Any]]:
    if get(loading, "influence_line") or get(loading, "lanes"):
        return [model.options if (model := get(loading, "model")) else {}]
    return [each for part in get(loading, "parts") or () for each in _models_in(part, get)]
