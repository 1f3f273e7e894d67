"""Traces the whole toe through the points that were given, closely enough to miss no peak."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import depth_first_order, minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

import weldlife as wl
from weldlife.weld_line.case import MOST_POINTS
from weldlife_files.meshes.concave import SPACING_SLACK
from weldlife_files.meshes.faces import dot, length, unit
from weldlife_files.meshes.interfaces import Indices
from weldlife_files.welds.method import Method
from weldlife_files.welds.plate import Plate, said

ON_AN_EDGE = 0.03
"""Of the method's size: a point this near to a concave edge is moved onto it."""
_CORNER_COSINE = np.cos(np.radians(35))
_REVERSAL_COSINE = np.cos(np.radians(125))
_CLOSING_COSINE = np.cos(np.radians(61))
_MOST_UNORDERED = 4000
_MOST_HALVINGS = 18


class Toe(NamedTuple):
    """A corner stands three times: for each of its sides, and for the direction between them."""

    places: wl.Array
    tangents: wl.Array
    shown: wl.Array
    """The places, with the user's own coordinates for the points that were given."""
    is_on_edge: NDArray[np.bool_]
    is_closed: bool


def trace(given_mm: wl.Array, plate: Plate, method: Method) -> Toe:
    given_mm, is_repeated = _in_order(given_mm, 1e-4 * method.size_mm)
    within_mm = ON_AN_EDGE * method.size_mm + 2 * plate.locator.surface.resolution
    on_edge, gaps, _ = plate.edges.nearest(given_mm)
    is_on_edge = gaps <= within_mm
    anchors = np.where(is_on_edge[:, None], on_edge, plate.locator.locate(given_mm).places)
    if len(anchors) == 1:
        return _of_one_point(given_mm, anchors, is_on_edge, plate)
    if length(np.diff(anchors, axis=0)).sum() > MOST_POINTS * method.spacing_mm / 2:
        problem = f"is too long for points {method.spacing_mm:g} mm apart; give it as several welds"
        raise wl.LimitError("toe", problem)

    def between(first: int, last: int) -> wl.Array:
        follows_edge = bool(is_on_edge[first] and is_on_edge[last])
        return _between(anchors[first], anchors[last], follows_edge, plate, method.spacing_mm)

    fillings = [between(index, index + 1) for index in range(len(anchors) - 1)]
    places = _joined(anchors, [*fillings, np.empty((0, 3))])
    chords = length(anchors - np.roll(anchors, 1, axis=0))
    closing = None
    if is_repeated:
        closing = between(-1, 0)
    elif len(anchors) > 2 and chords[0] <= 1.5 * chords[1:].max():
        try:
            closing = between(-1, 0)
        except wl.InputError:  # nothing leads back to the start
            closing = None
        else:
            follows_edge = bool(is_on_edge[0] and is_on_edge[-1])
            closing = closing if _closes(places, closing, follows_edge, plate, within_mm) else None
    fillings.append(np.empty((0, 3)) if closing is None else closing)
    places, shown = _joined(anchors, fillings), _joined(given_mm, fillings)
    index, tangents = directions(places, method.spacing_mm, is_closed=closing is not None)
    is_on_edge = plate.edges.nearest(places)[1] <= within_mm
    return Toe(places[index], tangents, shown[index], is_on_edge[index], closing is not None)


def _joined(points: wl.Array, fillings: list[wl.Array]) -> wl.Array:
    return np.vstack([part for pair in zip(points, fillings, strict=True) for part in pair])


def _of_one_point(
    given_mm: wl.Array, anchors: wl.Array, is_on_edge: NDArray[np.bool_], plate: Plate
) -> Toe:
    if not is_on_edge.all():
        raise wl.InputError("toe", "has one point, on no concave edge; its direction needs two")
    start, end = plate.edges.vertices[plate.edges.pieces[plate.edges.nearest(anchors)[2][0]]]
    return Toe(anchors, unit(end - start)[None], given_mm, is_on_edge, False)


def _in_order(points: wl.Array, same_mm: float) -> tuple[wl.Array, bool]:
    """Return the points along the toe, each once, and whether the last was the first again."""
    points = points[np.append(True, length(np.diff(points, axis=0)) > same_mm)]
    is_repeated = len(points) > 3 and bool(length(points[-1] - points[0]) <= same_mm)
    points = points[: len(points) - is_repeated]
    steps = unit(np.diff(points, axis=0))
    if (dot(steps[1:], steps[:-1]) > _REVERSAL_COSINE).all():
        return points, is_repeated
    # A set of nodes comes in the order of its numbers.
    if len(points) <= _MOST_UNORDERED:
        gaps = squareform(pdist(points))
        kept = ~np.triu(gaps <= same_mm, 1).any(axis=0)
        tree = minimum_spanning_tree(gaps[np.ix_(kept, kept)])
        degrees = np.bincount(np.concatenate(tree.nonzero()))
        if degrees.max() <= 2:
            order = depth_first_order(tree, degrees.argmin(), False, return_predecessors=False)
            return points[kept][order], False
    raise wl.InputError("toe", "turns back on itself or branches; list one line, point by point")


def _between(
    first: wl.Array, last: wl.Array, follows_edge: bool, plate: Plate, spacing_mm: float
) -> wl.Array:
    """Return the points to add: along a concave edge, or else straight over the plate."""
    if length(last - first) <= SPACING_SLACK * spacing_mm:
        return np.empty((0, 3))
    if follows_edge and (way := plate.edges.between(first, last)) is not None:
        return way[np.minimum(length(way - first), length(way - last)) > 0.3 * spacing_mm]
    line = np.array([first, last])
    for _ in range(_MOST_HALVINGS):
        gaps = length(np.diff(line, axis=0))
        if not (wide := np.flatnonzero(gaps > SPACING_SLACK * spacing_mm)).size:
            return line[1:-1]
        middles = (line[wide] + line[wide + 1]) / 2
        spots = plate.locator.locate(middles)
        sideways = length(np.cross(spots.places - middles, spots.normals))
        if (spots.gaps > 0.31 * gaps[wide]).any() or (sideways > 0.1 * gaps[wide]).any():
            break
        line = np.insert(line, wide + 1, spots.places, axis=0)
    problem = f"leaves the plate's face between {said(first)} and {said(last)}"
    raise wl.InputError("toe", f"{problem}; give more points there, in their order")


def _closes(
    places: wl.Array, closing: wl.Array, follows_edge: bool, plate: Plate, within_mm: float
) -> bool:
    """Tell whether the way from the last point to the first goes on with the toe."""
    way = np.vstack([places[-2:], closing, places[:2]])
    steps = unit(np.diff(way, axis=0))
    least = min(dot(steps[0], steps[1]), dot(steps[-2], steps[-1]))
    if not follows_edge:
        return bool(least > _CLOSING_COSINE)
    middles = (way[1:-2] + way[2:-1]) / 2
    is_along_edge = (plate.edges.nearest(middles)[1] <= 4 * within_mm).all()
    return bool(is_along_edge and least > _REVERSAL_COSINE)


def directions(places: wl.Array, spacing_mm: float, *, is_closed: bool) -> tuple[Indices, wl.Array]:
    """Return the places' indices, with each corner's three times, and a tangent for each."""
    count = len(places)
    ahead = unit(np.roll(places, -1, axis=0) - places)
    is_corner = dot(ahead, np.roll(ahead, 1, axis=0)) < _CORNER_COSINE
    if not is_closed:
        is_corner[[0, -1]] = False
    # A closed toe goes round three times, of which the middle one is kept.
    turns, first = (3, count) if is_closed else (1, 0)
    line = np.tile(places, (turns, 1))
    arriving, leaving = np.empty_like(line), np.empty_like(line)
    cuts = sorted({0, *np.flatnonzero(np.tile(is_corner, turns)).tolist(), len(line) - 1})
    for start, end in itertools.pairwise(cuts):
        tangents = _tangents(line[start : end + 1], spacing_mm)
        leaving[start : end + 1], arriving[start + 1 : end + 1] = tangents, tangents[1:]
    arriving[0] = leaving[0]
    arriving, leaving = arriving[first : first + count], leaving[first : first + count]
    three = np.stack([arriving, unit(arriving + leaving), leaving], axis=1)
    index, which = np.nonzero(is_corner[:, None] | [True, False, False])
    return index, three[index, which]


def _tangents(line: wl.Array, spacing_mm: float) -> wl.Array:
    """The slope of a parabola through three points, far enough apart to bear rounding."""
    if len(line) == 2:
        return unit(np.array([line[1] - line[0]] * 2))
    along = np.append(0, length(np.diff(line, axis=0)).cumsum())
    middle, last = np.clip(np.arange(len(line)), 1, len(line) - 2), len(line) - 1
    before = np.searchsorted(along, along[middle] - 0.45 * spacing_mm, "right") - 1
    after = np.searchsorted(along, along[middle] + 0.45 * spacing_mm)
    before, after = np.clip(before, 0, middle - 1), np.clip(after, middle + 1, last)
    at, (low, mid, high) = along[:, None], (along[each, None] for each in (before, middle, after))
    first = (line[middle] - line[before]) / np.maximum(mid - low, 1e-12)
    second = (line[after] - line[middle]) / np.maximum(high - mid, 1e-12)
    return unit(first + (second - first) * (2 * at - low - mid) / np.maximum(high - low, 1e-12))
