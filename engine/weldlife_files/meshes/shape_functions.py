"""The shape functions of a face, which are those of its element on that face.

A face is a polynomial in (u, v), over the unit square or the unit triangle.
"""

import numpy as np

import weldlife as wl
from weldlife_files.meshes.faces import QUADRATIC, TRIANGLE, dot
from weldlife_files.meshes.interfaces import Indices

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_TRIANGLE = [(0, 0), (1, 0), (0, 1), (0, 1)]
CORNERS = np.array([_SQUARE, _TRIANGLE] * 2, float)
MIDDLES = (CORNERS + np.roll(CORNERS, -1, axis=1)) / 2
CENTRES = np.array([(1 / 2, 1 / 2), (1 / 3, 1 / 3)] * 2)
"""The (u, v) of each kind of face's corners, of the middles of its edges, and of its centre."""

_MOST_ITERATIONS = 20
_SETTLED = 1e-9


def terms(uv: wl.Array) -> wl.Array:
    u, v = uv[..., 0], uv[..., 1]
    return np.stack([np.ones_like(u), u, v, u * u, u * v, v * v, u * u * v, u * v * v], axis=-1)


def _to_polynomial(kind: int) -> wl.Array:
    nodes, used = {
        0: ([0, 1, 2, 3], [0, 1, 2, 4]),
        TRIANGLE: ([0, 1, 2], [0, 1, 2]),
        QUADRATIC: (list(range(8)), list(range(8))),
        TRIANGLE + QUADRATIC: ([0, 1, 2, 4, 5, 7], list(range(6))),
    }[kind]
    at_nodes = terms(np.vstack([CORNERS[kind], MIDDLES[kind]]))
    matrix = np.zeros((8, 8))
    matrix[np.ix_(used, nodes)] = np.linalg.inv(at_nodes[np.ix_(nodes, used)])
    return matrix


TO_POLYNOMIAL = np.array([_to_polynomial(kind) for kind in range(4)])
"""For each kind of face, turns the values at its nodes into the factors of `terms`."""


def weights(kind: Indices, uv: wl.Array) -> wl.Array:
    """Return the shape function of each of the eight nodes."""
    return _combined(terms(uv), TO_POLYNOMIAL[kind])


def place(polynomial: wl.Array, uv: wl.Array) -> wl.Array:
    return _combined(terms(uv), polynomial)


def slopes(polynomial: wl.Array, uv: wl.Array) -> tuple[wl.Array, wl.Array]:
    """Return the derivatives by u and by v."""
    u, v = uv[:, 0], uv[:, 1]
    zero, one = np.zeros_like(u), np.ones_like(u)
    by_u = np.stack([zero, one, zero, 2 * u, v, zero, 2 * u * v, v * v], axis=-1)
    by_v = np.stack([zero, zero, one, zero, u, 2 * v, u * u, 2 * u * v], axis=-1)
    return _combined(by_u, polynomial), _combined(by_v, polynomial)


def _combined(factors: wl.Array, rows: wl.Array) -> wl.Array:
    combined: wl.Array = (factors[:, None, :] @ rows)[:, 0]
    return combined


def nearest_to_origin(polynomial: wl.Array, kind: Indices) -> wl.Array:
    """Return the (u, v) at which each face comes nearest to the origin."""
    uv = _unbounded(polynomial, CENTRES[kind])
    is_outside = (uv < 0).any(axis=1) | (uv > 1).any(axis=1)
    is_outside |= (kind & TRIANGLE > 0) & (uv.sum(axis=1) > 1)
    if is_outside.any():
        uv[is_outside] = _on_the_rim(polynomial[is_outside], kind[is_outside])
    return uv


def _unbounded(polynomial: wl.Array, uv: wl.Array) -> wl.Array:
    """Gauss-Newton steps, which stop a little way outside the face."""
    moving = np.arange(len(uv))
    for _ in range(_MOST_ITERATIONS):
        own, before = polynomial[moving], uv[moving]
        by_u, by_v = slopes(own, before)
        gap = place(own, before)
        uu, vv, cross = dot(by_u, by_u), dot(by_v, by_v), dot(by_u, by_v)
        along_u, along_v = dot(gap, by_u), dot(gap, by_v)
        step = np.stack([cross * along_v - vv * along_u, cross * along_u - uu * along_v], axis=1)
        area = np.maximum(uu * vv - cross**2, 1e-18 * (uu + vv) ** 2 + 1e-200)
        uv[moving] = np.clip(before + step / area[:, None], -0.25, 1.25)
        moving = moving[np.abs(uv[moving] - before).max(axis=1) > _SETTLED]
        if not moving.size:
            break
    return uv


def _on_the_rim(polynomial: wl.Array, kind: Indices) -> wl.Array:
    start, middle = CORNERS[kind], MIDDLES[kind]
    first, second = terms(start) @ polynomial, terms(middle) @ polynomial
    third = np.roll(first, -1, axis=1)
    linear, square = 4 * second - 3 * first - third, 2 * (first + third) - 4 * second
    share = np.full((*first.shape[:2], 1), 0.5)
    for _ in range(_MOST_ITERATIONS):
        gap, slope = first + share * (linear + share * square), linear + 2 * share * square
        step = dot(gap, slope) / np.maximum(dot(slope, slope), 1e-200)
        before, share = share, np.clip(share - step[..., None], 0, 1)
        if np.abs(share - before).max() < 1e3 * _SETTLED:
            break
    gap = first + share * (linear + share * square)
    uv = start + 2 * share * (middle - start)
    nearest: wl.Array = uv[np.arange(len(uv)), dot(gap, gap).argmin(axis=1)]
    return nearest
