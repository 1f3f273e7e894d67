"""A few triangles that show the model round a toe."""

import numpy as np
from scipy.spatial import KDTree

import weldlife as wl
from weldlife_files.meshes.faces import dot, length
from weldlife_files.meshes.surface import Surface

_MOST_TRIANGLES = 5000
_AROUND_THICKNESSES = 12
_MOST_TOE_POINTS = 200


def triangles_near(surface: Surface, toe_mm: wl.Array, thickness_mm: float) -> wl.Array:
    """Return rows of nine coordinates, anticlockwise from outside. Fine meshes are coarsened."""
    reach_mm = max(_AROUND_THICKNESSES * thickness_mm, float(length(np.ptp(toe_mm, axis=0))) / 2)
    tree = KDTree(toe_mm[:: len(toe_mm) // _MOST_TOE_POINTS + 1])
    faces = np.flatnonzero(tree.query(surface.centres)[0] <= reach_mm + surface.radii)
    corners = surface.node_places[faces][:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
    is_inward = dot(_normals(corners), np.repeat(surface.centre_normals[faces], 2, axis=0)) < 0
    corners[is_inward] = corners[is_inward, ::-1]
    triangles = corners = corners[length(_normals(corners)) > 0]
    cell_mm = np.sqrt(length(_normals(corners)).sum() / _MOST_TRIANGLES) * 0.8
    while len(triangles) > _MOST_TRIANGLES:
        triangles, cell_mm = _merged(corners, cell_mm), cell_mm * 1.3
    return triangles.reshape(-1, 9)


def _normals(corners: wl.Array) -> wl.Array:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def _merged(corners: wl.Array, cell_mm: float) -> wl.Array:
    """Move the corners in each cell of a grid to their mean, and drop what collapses."""
    places = corners.reshape(-1, 3)
    cells = ((places - places.min(axis=0)) / cell_mm).astype(np.int64)
    keys = np.ravel_multi_index(tuple(cells.T), tuple(cells.max(axis=0) + 1))
    _, cell, counts = np.unique(keys, return_inverse=True, return_counts=True)
    means = np.stack([np.bincount(cell, axis) / counts for axis in places.T], axis=1)
    triples = cell.reshape(-1, 3)
    kept: wl.Array = means[triples[(triples != np.roll(triples, 1, axis=1)).all(axis=1)]]
    return kept
