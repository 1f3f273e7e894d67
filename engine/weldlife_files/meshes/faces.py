"""Finds the faces that belong to one element only, which make up the model's surface."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import weldlife as wl
from weldlife_files.meshes.interfaces import Indices, Model

TRIANGLE, QUADRATIC = 1, 2
"""The bits of a face's kind."""


class Shape(NamedTuple):
    """`edges` are in the order of their mid-nodes, which follow the corners."""

    corners: int
    faces: tuple[str, ...]
    edges: tuple[str, ...]


def _shape(corners: int, faces: str, edges: str) -> Shape:
    return Shape(corners, tuple(faces.split()), tuple(edges.split()))


SHAPES = {
    "tetrahedron": _shape(4, "012 013 123 023", "01 12 20 03 13 23"),
    "pyramid": _shape(5, "0123 014 124 234 304", "01 12 23 30 04 14 24 34"),
    "wedge": _shape(6, "012 345 0143 1254 2035", "01 12 20 34 45 53 03 14 25"),
    "brick": _shape(8, "0123 4567 0154 1265 2376 3047", "01 12 23 30 45 56 67 74 04 15 26 37"),
}


class Faces(NamedTuple):
    """`nodes` are four corners and the four mid-nodes that follow them.

    A triangle repeats its last corner, and a linear face has its corners again for mid-nodes.
    """

    nodes: Indices
    kind: Indices
    inward: wl.Array
    """From the middle of the face's corners to that of its element's."""
    height: wl.Array
    """Of the element over the face."""
    corners: Indices
    """How many the element has, of which a collapsed one repeats some."""


def outer_faces(model: Model, coordinates: wl.Array) -> Faces:
    """Faces are matched by a sum of their corners' random keys, which one sort can do."""
    keys = np.random.default_rng(0).integers(1 << 62, size=len(coordinates), dtype=np.uint64)
    groups = [
        (SHAPES[name], block, [int(corner) for corner in face])
        for name, block in model.elements
        for face in SHAPES[name].faces
    ]
    sums = np.concatenate([_key_sums(keys, block[:, face]) for _, block, face in groups])
    order = np.argsort(sums)
    sums = sums[order]
    is_repeat = sums[1:] == sums[:-1]
    is_outer = np.zeros(sums.size, bool)
    is_outer[order[~np.append(is_repeat, False) & ~np.append(False, is_repeat) & (sums != 0)]] = 1
    chosen = np.split(is_outer, np.cumsum([len(block) for _, block, _ in groups])[:-1])
    parts = [
        _faces(shape, block[rows], face, coordinates)
        for (shape, block, face), rows in zip(groups, chosen, strict=True)
    ]
    return Faces(*map(np.concatenate, zip(*parts, strict=True)))


def _key_sums(keys: NDArray[np.uint64], corners: Indices) -> NDArray[np.uint64]:
    """A collapsed element repeats nodes. A face that it has squeezed to a line gets 0."""
    is_new = corners != np.roll(corners, 1, axis=1)
    sums: NDArray[np.uint64] = (keys[corners] * is_new).sum(axis=1, dtype=np.uint64)
    if not is_new.all():
        sums[is_new.sum(axis=1) < 3] = 0
    return sums


def _faces(shape: Shape, elements: Indices, face: list[int], coordinates: wl.Array) -> Faces:
    corners = [*face, face[-1]][:4]
    is_quadratic = elements.shape[1] > shape.corners
    slots = [*corners, *(_mid_nodes(shape, corners) if is_quadratic else corners)]
    solid = coordinates[elements[:, : shape.corners]]
    own = solid[:, corners]
    middle = solid[:, face].mean(axis=1)
    normal = unit(np.cross(own[:, 2] - own[:, 0], own[:, 3] - own[:, 1]))
    return Faces(
        elements[:, slots].astype(np.int64),
        np.full(len(elements), TRIANGLE * (len(face) == 3) + QUADRATIC * is_quadratic),
        solid.mean(axis=1) - middle,
        np.abs(np.einsum("fnk,fk->fn", solid - middle[:, None], normal)).max(axis=1, initial=0),
        1 + np.count_nonzero(np.diff(np.sort(elements[:, : shape.corners]), axis=1), axis=1),
    )


def _mid_nodes(shape: Shape, corners: list[int]) -> Iterator[int]:
    places = {frozenset(map(int, edge)): i for i, edge in enumerate(shape.edges, shape.corners)}
    for first, second in itertools.pairwise([*corners, corners[0]]):
        yield places.get(frozenset((first, second)), first)


def unit(vectors: wl.Array) -> wl.Array:
    """Scale vectors to a length of 1. Those of no length stay so."""
    scaled: wl.Array = vectors / np.maximum(length(vectors), 1e-300)[..., None]
    return scaled


def length(vectors: wl.Array) -> wl.Array:
    return np.sqrt(dot(vectors, vectors))


def dot(first: wl.Array, second: wl.Array) -> wl.Array:
    products: wl.Array = np.einsum("...k,...k->...", first, second)
    return products
