"""Reads one weld of a model as the fields of a weld line case."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import shown, within
from weldlife.core.fields import (
    About,
    Checked,
    CheckedBy,
    build,
    check_bounds,
    exactly_one,
    numeric_array,
)
from weldlife.weld_line.case import MOST_POINTS
from weldlife_files.history.progress import progress_bar
from weldlife_files.meshes.opening import ModelOptions, OpenModel
from weldlife_files.meshes.picture import triangles_near
from weldlife_files.reading import Reading
from weldlife_files.remarks.against_case import notices_awaiting_case
from weldlife_files.table.options import ReadOptions
from weldlife_files.welds.doubts import doubts_of_model, doubts_of_toe
from weldlife_files.welds.elements import doubts_of_mesh
from weldlife_files.welds.load_file import read_loads
from weldlife_files.welds.method import Method
from weldlife_files.welds.survey import Survey
from weldlife_files.welds.thickness import doubts_of_thickness
from weldlife_files.welds.toe_file import places_of_nodes, read_toe

FilePath: TypeAlias = str | os.PathLike[str]
_TABLE_OPTIONS = ("decimal", "encoding")
_LOADS_OPTIONS = (
    *_TABLE_OPTIONS,
    "sheet",
    "header_row",
    "time_column",
    "time_format",
    "cycles_column",
)


def _points(value: Any) -> wl.Array:
    points = np.atleast_2d(numeric_array(value, most_dimensions=2)).astype(np.float64)
    if points.shape[1] != 3 or not 0 < len(points) <= MOST_POINTS:
        wanted = f"must be x, y and z in mm, for up to {MOST_POINTS} points"
        raise wl.InputError("", f"got {shown(value)}; {wanted}")
    check_bounds(points, About(at_least=-1e12, at_most=1e12))
    return points


def _file_or_points(value: Any) -> Any:
    return Path(value) if isinstance(value, str | os.PathLike) else _points(value)


@attrs.frozen(kw_only=True, eq=False)
class Place(Checked):
    """Where a weld is in its model."""

    plate_point: Annotated[wl.Array, CheckedBy(_points)]
    toe: Annotated[Any, CheckedBy(_file_or_points)] | None = None
    toe_nodes: wl.Array | None = None
    half_thickness: bool = False

    def _check(self) -> None:
        exactly_one(self, "toe", "toe_nodes")
        if len(self.plate_point) != 1:
            raise wl.InputError("plate_point", "has several points; must be one x, y and z in mm")
        if self.toe_nodes is not None and not 0 < self.toe_nodes.size <= MOST_POINTS:
            raise wl.InputError("toe_nodes", f"must have from 1 to {MOST_POINTS} numbers")


OWN_FIELDS = (
    *attrs.fields_dict(Place),
    *attrs.fields_dict(ModelOptions),
    *_LOADS_OPTIONS,
    "load_range",
)
"""What is said of a weld beside the fields of its case."""


@attrs.frozen(eq=False)
class Weld:
    case: wl.WeldLineCase
    readings: Sequence[Reading]
    """Their notices are not in the case."""
    mm_per_unit: float


@attrs.define
class WeldReader:
    """Keeps the last model open, for the next weld on it."""

    registry: wl.Registry | None = None
    _last: tuple[Path, ModelOptions, OpenModel] | None = None

    def read(self, path: Path, given: dict[str, Any]) -> Weld:
        fields = {name: value for name, value in given.items() if value is not None}
        for name in ("points", "surface_mm"):
            if name in fields:
                raise wl.InputError(name, "is given together with a model; give one of them")
        if isinstance(steps := fields.get("steps"), list | tuple):
            fields["steps"] = [str(step) if type(step) is int else step for step in steps]
        options = build(ModelOptions, _taken(fields, attrs.fields_dict(ModelOptions)))
        place = build(Place, _taken(fields, attrs.fields_dict(Place)))
        tables = _taken(fields, _LOADS_OPTIONS)
        method = _method(fields)
        if self._last is None or self._last[:2] != (path, options):
            self._last = path, options, OpenModel(path, options, self.registry)
        model = self._last[2]
        _ = model.surface  # a model that cannot be used says so before its loads do
        readings, names = [], [step.name for step in model.steps]
        if isinstance(fields.get("loads"), str | os.PathLike):
            with within("loads"):
                loads = read_loads(
                    Path(fields.pop("loads")),
                    names,
                    build(ReadOptions, tables),
                    fields,
                    model.stress_unit or "MPa",
                )
            for name in loads.fields.keys() & fields.keys() - {"duration_s"}:
                raise wl.InputError(name, "is given together with a file of loads; give one")
            fields, readings = loads.fields | fields, [loads.reading]
        if "load_range" in fields:
            fields |= _one_band(fields, names)
        fields["method"] = method.name
        blank = wl.ToePoint(normal_mpa=np.zeros(len(names)))
        case = build(wl.WeldLineCase, fields | {"points": [blank]})
        toe_mm = _toe_mm(place, model, {k: v for k, v in tables.items() if k in _TABLE_OPTIONS})
        with progress_bar(path, path) as progress:
            survey = Survey(model, toe_mm, place.plate_point[0], method, case, self.registry)
            progress(0.5)
            notices = [
                *doubts_of_thickness(survey, is_half=place.half_thickness),
                *doubts_of_mesh(survey, is_half=place.half_thickness),
                *doubts_of_toe(survey),
                *doubts_of_model(survey),
            ]
            progress(0.8)
            surface_mm = triangles_near(model.surface, survey.toe.places, method.thickness_mm)
        case = attrs.evolve(
            case, points=_toe_points(survey), surface_mm=surface_mm if surface_mm.size else None
        )
        reading = Reading(path.name, _facts(survey, len(toe_mm)), notices)
        return Weld(case, [reading, *readings], model.mm_per_unit)


def _taken(fields: dict[str, Any], names: Any) -> dict[str, Any]:
    return {name: fields.pop(name) for name in names if name in fields}


def _one_band(fields: dict[str, Any], steps: Sequence[str]) -> dict[str, Any]:
    """Turn `load_range`, with a range for each step, into the case's matrix."""
    for name in fields.keys() & {"loads", "load_ranges"}:
        raise wl.InputError("load_range", f"is given together with {name}; give one")
    with within("load_range"):
        ranges = numeric_array(np.atleast_1d(fields.pop("load_range")))
    if ranges.size != len(steps):
        wanted = f"must have one for each of the {len(steps)} load steps ({', '.join(steps[:20])})"
        raise wl.InputError("load_range", f"has {ranges.size} ranges; {wanted}")
    if "cycles" not in fields:
        raise wl.InputError("cycles", "is not given; load_range needs it")
    return {"load_ranges": ranges[:, None], "cycles": np.atleast_1d(fields["cycles"])}


def _method(fields: dict[str, Any]) -> Method:
    detail = fields.get("detail")
    if isinstance(detail, dict):
        with within("detail"):
            detail = build(wl.Detail, detail)
    if not isinstance(detail, wl.Detail) or detail.thickness_mm is None:
        raise wl.InputError("detail.thickness_mm", "is not given; the read-out points need it")
    return Method(str(fields.get("method") or "a-linear").strip().lower(), detail.thickness_mm)


def _toe_mm(place: Place, model: OpenModel, tables: dict[str, Any]) -> wl.Array:
    if place.toe_nodes is not None:
        return places_of_nodes(place.toe_nodes, model)
    if not isinstance(place.toe, Path):
        return np.asarray(place.toe)
    found = read_toe(place.toe, model, build(ReadOptions, tables))
    with within("toe"):
        return _points(found)


def _toe_points(survey: Survey) -> list[wl.ToePoint]:
    normal, shear, parallel = survey.hot_spot_mpa
    stations = list(zip(survey.method.distances_mm, survey.at_stations_mpa[:, 0], strict=True))
    return [
        wl.ToePoint(
            x_mm=x,
            y_mm=y,
            z_mm=z,
            normal_mpa=normal[index],
            shear_mpa=shear[index],
            parallel_mpa=parallel[index],
            read_outs=[wl.ReadOut(mm, stresses[index]) for mm, stresses in stations],
        )
        for index, (x, y, z) in enumerate(survey.toe.shown.tolist())
    ]


def _facts(survey: Survey, given: int) -> str:
    model, toe = survey.model, survey.toe
    along = "along a concave edge" if toe.is_on_edge.all() else "over the plate's face"
    return (
        f"{len(model.coordinates_mm)} nodes, in {model.length_unit or 'mm'} and "
        f"{model.stress_unit or 'MPa'}; steps {', '.join(step.name for step in model.steps[:12])}"
        f"{', and more' * (len(model.steps) > 12)}; {'a closed' if toe.is_closed else 'an open'} "
        f"toe of {len(toe.places)} points {along}, from {given} given; {model.format.title}"
    )


def read_weld_line(
    path: FilePath, *, registry: wl.Registry | None = None, **fields: Any
) -> wl.WeldLineCase:
    """Read a weld off a finite-element result, with notices that reach the result.

    `fields` are those of a `weld_line` in a case file: `toe` and `loads` are paths or arrays.
    """
    weld = WeldReader(registry).read(Path(path), fields)
    notices = [*weld.case.notices, *(n for e in weld.readings for n in notices_awaiting_case(e))]
    return attrs.evolve(weld.case, notices=notices)
