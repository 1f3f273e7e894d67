"""Draws a model's triangles as a shaded image, seen from above a toe."""

from typing import NamedTuple

import numpy as np

import weldlife as wl

_WIDTH, _HEIGHT = 1100, 520
_TOE_SHARE, _MODEL_SHARE = 0.7, 1.7
"""Of the frame: the most that the toe may fill, and the model, whose far parts are cut off."""
_MOST_PIXELS = 60 * _WIDTH * _HEIGHT
"""Triangles that would cover the image more often than this are left out, the furthest first."""
_STEEL = np.array([0.74, 0.78, 0.83])
_LIGHT = np.array([-0.35, 0.55, 0.76])


class View(NamedTuple):
    """Turns places into pixels to the right and up, and towards the eye."""

    axes: wl.Array
    origin: wl.Array
    scale: float

    def pixels(self, places_mm: wl.Array) -> wl.Array:
        seen: wl.Array = (places_mm @ self.axes.T - self.origin) * self.scale
        seen[..., :2] += _WIDTH / 2, _HEIGHT / 2
        return seen


def _unit(vectors: wl.Array) -> wl.Array:
    scaled: wl.Array = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
    return scaled


def _normals(triangles: wl.Array) -> wl.Array:
    return _unit(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]))


def view_of(triangles: wl.Array, toe_mm: wl.Array, worst: int, side: int) -> View:
    """Look into the corner at the worst point, a little from one side, with the plate below."""
    gaps = np.linalg.norm(triangles - toe_mm[worst], axis=2).min(axis=1)
    others = toe_mm[np.argsort(np.linalg.norm(toe_mm - toe_mm[worst], axis=1), kind="stable")]
    others = others[(others != others[0]).any(axis=1)]
    along = _unit(others[0] - toe_mm[worst]) if len(others) else np.array([0.0, 1.0, 0.0])
    normals = _normals(triangles)
    # A plane of symmetry that cuts the toe is no face of the corner.
    beside = np.flatnonzero(np.abs(normals @ along) < 0.5)
    beside = beside if beside.size else np.arange(len(normals))
    nearest = normals[beside[np.argsort(gaps[beside], kind="stable")[:6]]]
    areas = np.linalg.norm(np.cross(*np.diff(triangles, axis=1).swapaxes(0, 1)), axis=1)
    up = nearest[((nearest @ normals.T > 0.97) @ areas).argmax()]
    out = _unit(np.cross(along, up))
    out *= 1 if (nearest @ out).sum() >= 0 else -1
    eye = _unit(0.62 * up + 0.6 * out - 0.5 * side * along)
    right = _unit(np.cross(up, eye))
    axes = np.array([right, np.cross(eye, right), eye])
    toe, model = toe_mm @ axes.T, triangles.reshape(-1, 3) @ axes.T
    scale = min(
        share * float(([_WIDTH, _HEIGHT] / np.maximum(np.ptp(each[:, :2], axis=0), 1e-9)).min())
        for share, each in ((_TOE_SHARE, toe), (_MODEL_SHARE, model))
    )
    return View(axes, (toe.min(axis=0) + toe.max(axis=0)) / 2, scale)


def rendered(triangles: wl.Array, view: View) -> tuple[wl.Array, wl.Array]:
    """Return the image from its bottom row up, and how near to the eye each pixel is."""
    corners = view.pixels(triangles)
    normals, nearness = _normals(corners), np.full((_HEIGHT, _WIDTH), -np.inf)
    facing, budget = np.zeros((_HEIGHT, _WIDTH, 3)), _MOST_PIXELS
    front = np.flatnonzero(normals[:, 2] > 1e-6)
    for index in front[np.argsort(-corners[front, :, 2].max(axis=1))]:
        own, normal = corners[index], normals[index]
        box = np.clip([own[:, :2].min(axis=0), own[:, :2].max(axis=0) + 1], 0, [_WIDTH, _HEIGHT])
        (left, low), (right, high) = box.astype(int)
        if (budget := budget - (right - left) * (high - low)) < 0:
            break
        y, x = np.arange(low, high)[:, None] + 0.5, np.arange(left, right) + 0.5
        depth = own[0, 2] - (normal[0] * (x - own[0, 0]) + normal[1] * (y - own[0, 1])) / normal[2]
        is_seen = depth > nearness[low:high, left:right]
        for (x0, y0, _), (x1, y1, _) in zip(own, own[[1, 2, 0]], strict=True):
            is_seen &= (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) >= -1e-6
        nearness[low:high, left:right][is_seen] = depth[is_seen]
        facing[low:high, left:right][is_seen] = normal
    shade = 0.6 + 0.5 * np.clip(facing @ _LIGHT, 0, 1)
    image = np.where(np.isfinite(nearness)[..., None], shade[..., None] * _STEEL, 1.0)
    is_edge = np.zeros((_HEIGHT, _WIDTH), bool)
    for axis, inner in ((0, np.s_[1:]), (1, np.s_[:, 1:])):
        is_edge[inner] |= np.linalg.norm(np.diff(facing, axis=axis), axis=2) > 0.3
        is_edge[inner] |= np.abs(np.diff(np.maximum(nearness, -1e9), axis=axis)) > 25
    is_edge[1:] |= is_edge[:-1].copy()
    is_edge[:, 1:] |= is_edge[:, :-1].copy()
    image[is_edge] = 0.42
    return image, nearness
