"""Finds in a request as much of its case as the remarks of files can speak of."""

from collections.abc import Mapping
from typing import Any, TypeVar

import weldlife as wl
from weldlife_api.convert import Reader
from weldlife_api.v1.loading_pb2 import Loading
from weldlife_files.remarks.case_settings import CaseSettings, life_years

T = TypeVar("T")


def settings_in_message(case: Any) -> CaseSettings:
    """Take the message of any kind of case, or a monitor's spec."""
    loading, law = getattr(case, "loading", Loading()), _read(case, "law", wl.Law)
    timed = next((kind for _, kind in loading.ListFields()), case)
    shear, service = getattr(case, "shear", None), getattr(case, "service", None)
    return CaseSettings(
        detail=_read(case, "detail", wl.Detail),
        curve=_read(case, "curve", wl.SNCurve),
        shear_category=shear.detail.category if shear else getattr(case, "shear_category", ""),
        law_options=law.options if law else None,
        scf=max(getattr(case, "stress_concentration_factor", 1.0), 1.0),
        life_years=life_years(
            getattr(case, "required_life_years", 0.0) or getattr(case, "design_life_years", 0.0),
            service.age_years if service else 0.0,
            getattr(timed, "duration_s", None),
            getattr(timed, "repeats", None),
        ),
        models=_models_in(loading),
    )


def _read(message: Any, name: str, cls: type[T]) -> T | None:
    """A faulty one is refused later, with its field."""
    if not (hasattr(message, name) and message.HasField(name)):
        return None
    try:
        return Reader().read(getattr(message, name), cls)
    except wl.InputError:
        return None


def _models_in(loading: Loading) -> list[Mapping[str, Any]]:
    if loading.HasField("traffic"):
        model = _read(loading.traffic, "model", wl.LoadModel)
        return [model.options if model else {}]
    return [each for part in loading.mix.parts for each in _models_in(part)]
