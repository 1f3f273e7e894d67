"""As much of a case as a file's remarks can speak of."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

import weldlife as wl
from weldlife.core.registry import installed_registry
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife_files.remarks.periods import SHORTEST_LIFE_S

_CATEGORY_CYCLES = 2e6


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


@attrs.frozen
class Strength:
    """What the case's code makes of its detail."""

    categories_mpa: Sequence[float]
    gamma_f: float | None
    """None if the code has no such factor."""
    gamma_m: float | None
    doubts_gamma_m: bool = False


def settings_of(case: Any) -> CaseSettings:
    """Take any kind of case; most have only some of these fields."""
    loading, service = getattr(case, "loading", None), getattr(case, "service", None)
    shear, law = getattr(case, "shear", None), getattr(case, "law", None)
    timed = loading or case
    return CaseSettings(
        detail=getattr(case, "detail", None),
        curve=getattr(case, "curve", None),
        shear_category=shear.detail.category if shear else getattr(case, "shear_category", ""),
        law_options=law and law.options,
        scf=getattr(case, "stress_concentration_factor", 1.0),
        life_years=life_years(
            getattr(case, "required_life_years", None),
            service.age_years if service else 0.0,
            getattr(timed, "duration_s", None),
            getattr(timed, "repeats", None),
        ),
        models=_models_in(loading),
    )


def life_years(
    required_years: float | None, age_years: float, duration_s: float | None, repeats: float | None
) -> float:
    if required_years:
        return required_years + age_years
    covered_s = (duration_s or 0.0) * (repeats or 1.0)
    return covered_s / SECONDS_PER_YEAR if covered_s >= SHORTEST_LIFE_S and not age_years else 0.0


def strength_of(case: CaseSettings, registry: wl.Registry | None) -> Strength:
    if (detail := case.detail) is None:
        return Strength([case.curve.range_mpa(_CATEGORY_CYCLES)] if case.curve else [], None, None)
    sheet = Worksheet(registry or installed_registry(), wl.Limits())
    try:
        criterion = Criterion.of_detail(detail, sheet)
    except wl.InputError:  # only the server may have the code; a fault is refused there
        category = detail.category
        factors = {name: each for name, each in detail.options.items() if isinstance(each, float)}
    else:
        category = criterion.resistance.category
        factors = {step.name: step.value or 1.0 for step in criterion.factors}
    numbers = (re.search(r"\d{2,3}", each or "") for each in (category, case.shear_category))
    return Strength(
        [float(each[0]) for each in numbers if each],
        _named(factors, "γF|^gamma_f"),
        _named(factors, "γM|^gamma_m"),
        any(e.notice.stricter and "gamma_m" in e.notice.field for e in sheet.raised),
    )


def _named(factors: Mapping[str, float], pattern: str) -> float | None:
    return max((each for name, each in factors.items() if re.search(pattern, name)), default=None)


def _models_in(loading: Any) -> list[Mapping[str, Any]]:
    if isinstance(loading, wl.Traffic):
        return [loading.model.options if loading.model else {}]
    return [each for part in getattr(loading, "parts", ()) for each in _models_in(part)]
