"""Finds the nearest point on some of a surface's faces, and the way through the solid."""

import itertools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

import weldlife as wl
from weldlife_files.meshes import shape_functions as shapes
from weldlife_files.meshes.faces import dot, length, unit
from weldlife_files.meshes.interfaces import Indices
from weldlife_files.meshes.surface import Surface

_POINTS_TOGETHER = 2048
_TIE = 1e-3
"""Of a face's radius: faces that are this near to the nearest meet it there."""


class Spots(NamedTuple):
    """Points on the surface. With none in reach the gap is infinite, and the rest arbitrary."""

    faces: Indices
    uv: wl.Array
    places: wl.Array
    normals: wl.Array
    gaps: wl.Array
    """From the points that were asked for."""

    def at(self, rows: NDArray[Any]) -> "Spots":
        """Return a copy of some of them."""
        return Spots._make(each[rows] for each in self)


class Locator:
    """Faces are kept in a tree for each size, so that a large one is not lost among small ones."""

    def __init__(self, surface: Surface, faces: Indices) -> None:
        self.surface = surface
        sizes = np.ceil(np.log2(np.maximum(surface.radii[faces], 1e-12)))
        groups = [faces[sizes == size] for size in np.unique(sizes)]
        self._trees = [
            (group, KDTree(surface.centres[group]), float(surface.radii[group].max()))
            for group in groups
        ]

    def locate(
        self, points: wl.Array, reach: float = np.inf, facing: wl.Array | None = None
    ) -> Spots:
        """With `facing`, only the faces count whose outward normals point roughly that way."""
        parts = [
            self._locate(points[span], reach, None if facing is None else facing[span])
            for start in range(0, max(len(points), 1), _POINTS_TOGETHER)
            if (span := slice(start, start + _POINTS_TOGETHER))
        ]
        return Spots(*map(np.concatenate, zip(*parts, strict=True)))

    def near(self, points: wl.Array, reach: wl.Array) -> tuple[Indices, Spots]:
        """Return pairs of a point's index and the nearest spot of each face within its reach."""
        surface, found = self.surface, []
        for group, tree, radius in self._trees:
            lists = tree.query_ball_point(points, reach + radius)
            own = np.repeat(np.arange(len(points)), [len(each) for each in lists])
            found.append((own, group[np.fromiter(itertools.chain.from_iterable(lists), np.intp)]))
        index, faces = map(np.concatenate, zip(*found, strict=True))
        nodes = surface.node_places[faces] - points[index, None]
        outside = np.maximum(np.maximum(nodes.min(axis=1), -nodes.max(axis=1)), 0)
        # A curved face bulges a little beyond its nodes.
        kept = length(outside) <= reach[index] + 0.15 * surface.radii[faces]
        index, faces = index[kept], faces[kept]
        polynomials = surface.polynomials[faces]
        polynomials[:, 0] -= points[index]
        uv = shapes.nearest_to_origin(polynomials, surface.faces.kind[faces])
        offsets = shapes.place(polynomials, uv)
        spots = Spots(
            faces, uv, points[index] + offsets, surface.normals(faces, uv), length(offsets)
        )
        kept = spots.gaps <= reach[index]
        return index[kept], spots.at(kept)

    def _locate(self, points: wl.Array, reach: float, facing: wl.Array | None) -> Spots:
        count, reaches = len(points), np.full(len(points), reach)
        if facing is None:
            for _, tree, radius in self._trees:
                reaches = np.minimum(reaches, tree.query(points)[0] + 2 * _TIE * radius)
        index, spots = self.near(points, reaches)
        if facing is not None:
            kept = dot(spots.normals, facing[index]) > 0.9
            index, spots = index[kept], spots.at(kept)
        best = Spots(
            np.zeros(count, np.intp),
            np.zeros((count, 2)),
            points.copy(),
            np.zeros((count, 3)),
            np.full(count, np.inf),
        )
        order = np.lexsort((spots.gaps, index))
        found, first = np.unique(index[order], return_index=True)
        for ours, theirs in zip(best, spots, strict=True):
            ours[found] = theirs[order[first]]
        return best._replace(normals=self._shared_normals(best, index, spots))

    def _shared_normals(self, best: Spots, index: Indices, spots: Spots) -> wl.Array:
        """Where flat faces meet, take their mean normal, so that no numbering chooses one."""
        surface = self.surface
        tie = _TIE * surface.radii[spots.faces] + surface.resolution
        meets = length(spots.places - best.places[index]) <= tie
        meets &= surface.patches[spots.faces] == surface.patches[best.faces[index]]
        normals = np.zeros_like(best.normals)
        np.add.at(normals, index[meets], spots.normals[meets])
        return unit(normals)


def depth_along(surface: Surface, start: wl.Array, direction: wl.Array) -> tuple[float, float]:
    """Return how far a ray runs within the solid, and the cosine at which it leaves."""
    offsets = surface.centres - start
    ahead = offsets @ direction
    aside = length(offsets - ahead[:, None] * direction)
    faces = np.flatnonzero((aside <= surface.radii) & (ahead > -surface.radii))
    polynomials = surface.polynomials[faces]
    polynomials[:, 0] -= start
    seen = polynomials - (polynomials @ direction)[..., None] * direction
    uv = shapes.nearest_to_origin(seen, surface.faces.kind[faces])
    depths = shapes.place(polynomials, uv) @ direction
    cosines = surface.normals(faces, uv) @ direction
    # A ray may run in a plane of symmetry, and pass just beside the faces.
    is_hit = length(shapes.place(seen, uv)) <= 0.02 * depths + 2 * surface.resolution
    exits = np.flatnonzero(is_hit & (cosines > 0.2) & (depths > 0))
    if not exits.size:
        return np.inf, 0.0
    first = exits[depths[exits].argmin()]
    return float(depths[first]), float(cosines[first])
