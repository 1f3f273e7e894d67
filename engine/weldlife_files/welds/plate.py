"""Finds the face of the plate: the smooth patch that holds both the plate point and the toe."""

from typing import NamedTuple

import numpy as np

import weldlife as wl
from weldlife_files.meshes.concave import ConcaveEdges
from weldlife_files.meshes.faces import length
from weldlife_files.meshes.locating import Locator
from weldlife_files.meshes.opening import LENGTH_MM, SHELLS, OpenModel
from weldlife_files.meshes.surface import Surface
from weldlife_files.welds.method import Method

_TOE_WITHIN = 0.05
_PLATE_POINT_WITHIN = 0.2
"""Of the method's size: how far a point may lie off the surface."""


class Plate(NamedTuple):
    locator: Locator
    edges: ConcaveEdges

    @classmethod
    def of(cls, surface: Surface, patch: int, method: Method) -> "Plate":
        locator = Locator(surface, np.flatnonzero(surface.patches == patch))
        return cls(locator, ConcaveEdges(surface, patch, method.spacing_mm))


def said(place_mm: wl.Array) -> str:
    return "({:.6g}, {:.6g}, {:.6g})".format(*place_mm.round(6) + 0.0)


def find_plate(
    model: OpenModel, whole: Locator, toe_mm: wl.Array, plate_point_mm: wl.Array, method: Method
) -> Plate:
    surface, size_mm = model.surface, method.size_mm
    within_mm = _TOE_WITHIN * size_mm + 2 * surface.resolution
    for index in np.flatnonzero(np.isinf(whole.locate(toe_mm, within_mm).gaps))[:1]:
        raise _off_the_surface(model, whole, "toe", toe_mm[index], within_mm)
    point, reach_mm = plate_point_mm[None], _PLATE_POINT_WITHIN * size_mm + 2 * surface.resolution
    if np.isinf(gap_mm := whole.locate(point, reach_mm).gaps).all():
        raise _off_the_surface(model, whole, "plate_point", plate_point_mm, reach_mm)
    # A point on an edge, as in a plane of symmetry, lies on both of its faces.
    touching = whole.near(point, gap_mm + within_mm)[1].faces
    plates = [Plate.of(surface, patch, method) for patch in np.unique(surface.patches[touching])]
    misses = [np.isinf(plate.locator.locate(toe_mm, within_mm).gaps) for plate in plates]
    holding = [plate for plate, missed in zip(plates, misses, strict=True) if not missed.any()]
    welded = [plate for plate in holding if (plate.edges.nearest(toe_mm)[1] <= within_mm).all()]
    holding = welded or holding
    if len(holding) > 1:
        raise wl.InputError(
            "plate_point",
            f"got {said(plate_point_mm)}, which lies on an edge between two faces that both reach "
            "the toe; give a point well within the plate's face",
        )
    if not holding:
        stray = toe_mm[min(misses, key=np.count_nonzero).argmax()]
        raise wl.InputError(
            "plate_point",
            f"got {said(plate_point_mm)}, on a face that does not reach the toe's point "
            f"{said(stray)}. It must lie on the plate's face that the weld stands on, with no "
            "sharp edge or seam in the mesh between them. Give a toe on two faces as two welds",
        )
    return holding[0]


def _off_the_surface(
    model: OpenModel, whole: Locator, field: str, place_mm: wl.Array, within_mm: float
) -> wl.InputError:
    nearest = whole.locate(place_mm[None])
    problem = (
        f"the point {said(place_mm)} is {nearest.gaps[0]:.3g} mm off the surface of {model.path}, "
        f"whose nearest point is {said(nearest.places[0])}; at most {within_mm:.3g} mm is allowed"
    )
    nodes = model.surface.node_places
    low, high = nodes.min(axis=(0, 1)), nodes.max(axis=(0, 1))
    if not model.length_unit and length(np.clip(place_mm, low, high) - place_mm) > within_mm:
        problem += (
            f". Read in mm, the model reaches from {said(low)} to {said(high)}. If it is in "
            f"{', '.join(list(LENGTH_MM)[1:])}, give --length-unit and --stress-unit"
        )
    if "shell" in model.model.other_elements:
        problem += f". The model's shells are left out. {SHELLS}"
    return wl.InputError(field, problem)
