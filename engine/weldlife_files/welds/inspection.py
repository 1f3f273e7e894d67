"""What a model holds, and where it may have weld toes."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.meshes.concave import ConcaveEdges
from weldlife_files.meshes.faces import length
from weldlife_files.meshes.locating import Locator, depth_along
from weldlife_files.meshes.opening import ModelOptions, OpenModel
from weldlife_files.meshes.surface import Surface
from weldlife_files.welds.read_out import walk
from weldlife_files.welds.toe_path import directions

_MOST_PATCHES = 100
_MOST_TOES = 200
_PROBES = 5
_PARALLEL_COSINE = 0.97


@attrs.frozen
class Proposal:
    """A concave edge beside a plate that has room for the read-out points."""

    length_mm: float
    is_closed: bool
    thickness_mm: float
    plate_point_mm: Sequence[float]
    points_mm: Sequence[Sequence[float]]


@attrs.frozen
class ModelInspection:
    file: str
    format: str
    nodes: int
    elements: Mapping[str, int]
    length_unit: str
    stress_unit: str
    lowest_mm: Sequence[float]
    highest_mm: Sequence[float]
    steps: Sequence[Mapping[str, object]]
    toes: Sequence[Proposal]
    refusals: Sequence[str]


def inspect_model(path: Path, options: ModelOptions) -> ModelInspection:
    model, toes, refusals = OpenModel(path, options), [], []
    try:
        toes = sorted(_proposals(model.surface), key=lambda toe: -round(toe.length_mm, 2))
        _ = model.steps
    except wl.InputError as error:
        refusals.append(str(error))
    elements = {f"{name} (left out)": n for name, n in model.model.other_elements.items()}
    for name, block in model.model.elements:
        kind = f"{name} of {block.shape[1]} nodes"
        elements[kind] = elements.get(kind, 0) + len(block)
    steps = [
        {
            "name": step.name,
            "description": step.description,
            "increments": len(step.earlier) + 1,
            "components": step.components,
            "is_read": step.name in options.steps if options.steps else step.is_stress,
        }
        for step in model.model.steps
    ]
    places = model.coordinates_mm if len(model.coordinates_mm) else np.zeros((1, 3))
    return ModelInspection(
        path.name,
        model.format.title,
        len(model.coordinates_mm),
        elements,
        model.length_unit,
        model.stress_unit,
        places.min(axis=0).tolist(),
        places.max(axis=0).tolist(),
        steps,
        toes[:_MOST_TOES],
        refusals,
    )


def _proposals(surface: Surface) -> Iterator[Proposal]:
    patches, counts = np.unique(surface.patches[surface.concave.faces], return_counts=True)
    for patch in patches[np.argsort(-counts, kind="stable")[:_MOST_PATCHES]]:
        locator = Locator(surface, np.flatnonzero(surface.patches == patch))
        for line, is_closed in ConcaveEdges(surface, patch, np.inf).lines()[:_MOST_TOES]:
            if (found := _plate_beside(locator, line, is_closed)) is not None:
                whole = np.vstack([line, line[:1]]) if is_closed else line
                length_mm = float(length(np.diff(whole, axis=0)).sum())
                thickness_mm, plate_point = float(f"{found[0]:.4g}"), found[1]
                yield Proposal(
                    length_mm, is_closed, thickness_mm, plate_point.tolist(), whole.tolist()
                )


def _plate_beside(plate: Locator, line: wl.Array, is_closed: bool) -> tuple[float, wl.Array] | None:
    """Return the thickness and a point of the plate. A weld's own face has no parallel back."""
    piece_mm = float(np.median(length(np.diff(line, axis=0))))
    index, tangents = directions(line, piece_mm, is_closed=is_closed)
    some = np.linspace(0, len(index) - 1, _PROBES + 2)[1:-1].round().astype(np.intp)
    places, step_mm = line[index[some]], piece_mm / 10
    for sideways in (tangents[some], -tangents[some]):
        (near,), has_arrived = walk(plate, places, sideways, [step_mm], step_mm)
        starts = zip(near.spots.places[has_arrived], near.spots.normals[has_arrived], strict=True)
        rays = [depth_along(plate.surface, start, -normal) for start, normal in starts]
        depths_mm = sorted(depth for depth, cosine in rays if cosine > _PARALLEL_COSINE)
        if 2 * len(depths_mm) > _PROBES:
            thickness_mm = depths_mm[len(depths_mm) // 2]
            (far,), has_arrived = walk(plate, places, sideways, [thickness_mm], thickness_mm / 4)
            if has_arrived.mean() > 0.5:
                return thickness_mm, far.spots.places[has_arrived][has_arrived.sum() // 2]
    return None
