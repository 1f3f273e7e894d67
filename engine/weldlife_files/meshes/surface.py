"""A model's surface, cut at its sharp edges into smooth patches."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import weldlife as wl
from weldlife_files.meshes import shape_functions as shapes
from weldlife_files.meshes.faces import Faces, dot, length, unit
from weldlife_files.meshes.interfaces import Indices

_CONCAVE_DEG = 25.0
_CONVEX_DEG = 40.0
"""Flat elements round a tube meet at less than these, and a weld's flank meets a plate at more."""


class Edges(NamedTuple):
    """Each has two end nodes, two faces, and the places of its start, middle and end."""

    nodes: Indices
    faces: Indices
    places: wl.Array


class Surface:
    """Lengths are in mm. `resolution` is how far rounding in the file may have moved a node."""

    def __init__(self, faces: Faces, coordinates: wl.Array, digits: int) -> None:
        self.faces = faces
        self.node_places: wl.Array = coordinates[faces.nodes]
        self.polynomials: wl.Array = shapes.TO_POLYNOMIAL[faces.kind] @ self.node_places
        every, centres = np.arange(len(faces.kind)), shapes.CENTRES[faces.kind]
        self.centres = shapes.place(self.polynomials, centres)
        unsigned = np.cross(*shapes.slopes(self.polynomials, centres))
        self._outward = np.where(dot(unsigned, faces.inward) > 0, -1.0, 1.0)
        self.centre_normals = self.normals(every, centres)
        self.radii: wl.Array = 1.02 * length(self.node_places - self.centres[:, None]).max(axis=1)
        largest = float(np.abs(self.node_places).max()) or 1.0
        self.resolution = 10.0 ** (math.floor(math.log10(largest)) + 1 - digits)
        self.patches, self.concave = self._cut()

    def normals(self, faces: Indices, uv: wl.Array) -> wl.Array:
        # A collapsed edge has no normal, so it is taken just inside.
        inside = uv + 1e-6 * (shapes.CENTRES[self.faces.kind[faces]] - uv)
        normals = unit(np.cross(*shapes.slopes(self.polynomials[faces], inside)))
        return normals * self._outward[faces, None]

    def length_across(self, faces: Indices, along: wl.Array) -> wl.Array:
        """Return how long each face is square to a direction: its area over its width."""
        kind = self.faces.kind[faces]
        areas = length(np.cross(*shapes.slopes(self.polynomials[faces], shapes.CENTRES[kind])))
        widths = np.ptp(dot(self.node_places[faces], along[:, None]), axis=1)
        lengths: wl.Array = areas / np.maximum(widths, 1e-12)
        return lengths

    def _cut(self) -> tuple[Indices, Edges]:
        faces, sides = self._neighbours()
        kind = self.faces.kind[faces]
        middles = shapes.MIDDLES[kind, sides]
        first, second = (self.normals(faces[:, i], middles[:, i]) for i in (0, 1))
        polynomials = self.polynomials[faces[:, 1]]
        by_u, by_v = shapes.slopes(polynomials, middles[:, 1])
        towards = shapes.CENTRES[kind[:, 1]] - middles[:, 1]
        is_concave = dot(first, by_u * towards[:, :1] + by_v * towards[:, 1:]) > 0
        limits = np.cos(np.radians(np.where(is_concave, _CONCAVE_DEG, _CONVEX_DEG)))
        is_smooth = dot(first, second) > limits
        count, links = len(self.radii), faces[is_smooth].T
        graph = coo_array((np.ones(links.shape[1], bool), tuple(links)), shape=(count, count))
        kept = is_concave & ~is_smooth
        own, ends = faces[kept, 1:], (sides[kept, 1:] + [0, 1]) % 4
        start, end = np.moveaxis(self.node_places[own, ends], 1, 0)
        places = np.stack([start, shapes.place(polynomials[kept], middles[kept, 1]), end], axis=1)
        edges = Edges(self.faces.nodes[own, ends], faces[kept], places)
        return connected_components(graph, directed=False)[1], edges

    def _neighbours(self) -> tuple[Indices, Indices]:
        """Return the two faces at each edge that has just two, and which of their sides it is."""
        start = self.faces.nodes[:, :4]
        end = np.roll(start, -1, axis=1)
        keys = (np.minimum(start, end) * (start.max() + 1) + np.maximum(start, end)).ravel()
        real = np.flatnonzero(start != end)
        order = real[np.argsort(keys[real])]
        is_same = np.concatenate([[False], np.diff(keys[order]) == 0, [False]])
        first = np.flatnonzero(is_same[1:-1] & ~is_same[:-2] & ~is_same[2:])
        pairs = np.stack([order[first], order[first + 1]], axis=1)
        return pairs // 4, pairs % 4
