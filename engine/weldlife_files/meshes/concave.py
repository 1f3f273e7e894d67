"""The concave edges round one patch, cut into short pieces that can be followed."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

import weldlife as wl
from weldlife_files.meshes.faces import dot, length
from weldlife_files.meshes.interfaces import Indices
from weldlife_files.meshes.surface import Surface

_MOST_HALVES = 100
_NEAREST_PIECES = 4
_LONGEST_DETOUR = 30
SPACING_SLACK = 1.13
"""A gap may exceed the spacing by this, an odd number so that round sizes never lie on it."""


class ConcaveEdges:
    """`pieces` are pairs of `vertices`. `beyond` is the patch on the other side of each."""

    def __init__(self, surface: Surface, patch: int, spacing_mm: float) -> None:
        patches = surface.patches[surface.concave.faces]
        own = (patches == patch).any(axis=1)
        nodes, (start, middle, end) = (
            surface.concave.nodes[own],
            surface.concave.places[own].swapaxes(0, 1),
        )
        halves = np.ceil(length(end - start) / (2 * SPACING_SLACK * spacing_mm))
        counts = 2 * np.clip(halves, 1, _MOST_HALVES).astype(np.intp)
        edge = np.repeat(np.arange(len(nodes)), counts + 1)
        step = np.arange(edge.size) - np.repeat(np.cumsum(counts + 1) - counts - 1, counts + 1)
        share = (step / counts[edge])[:, None]
        bulge = (4 * middle - 2 * (start + end))[edge] * share * (1 - share)
        places = start[edge] + share * (end - start)[edge] + bulge
        is_last = step == counts[edge]
        keys = np.where(step == 0, nodes[edge, 0], -1 - np.arange(edge.size))
        keys[is_last] = nodes[:, 1]
        _, first, vertex = np.unique(keys, return_index=True, return_inverse=True)
        self.vertices: wl.Array = places[first]
        starts = np.flatnonzero(~is_last)
        self.pieces: Indices = np.stack([vertex[starts], vertex[starts + 1]], axis=1)
        self.beyond: Indices = (patches[own].sum(axis=1) - patch)[edge[starts]]
        ends = self.vertices[self.pieces]
        self._tree = KDTree(ends.mean(axis=1))
        lengths = np.maximum(length(ends[:, 1] - ends[:, 0]), 1e-12)
        graph = coo_array((lengths, tuple(self.pieces.T)), shape=(len(first), len(first)))
        self._graph = (graph + graph.T).tocsr()

    def nearest(self, points: wl.Array) -> tuple[wl.Array, wl.Array, Indices]:
        """Return the nearest place on an edge for each point, how far it is, and its piece."""
        if not self.pieces.size:
            return points, np.full(len(points), np.inf), np.zeros(len(points), np.intp)
        tried = list(range(1, min(_NEAREST_PIECES, len(self.pieces)) + 1))
        pieces = self._tree.query(points, tried)[1]
        start, end = (self.vertices[self.pieces[pieces, i]] for i in (0, 1))
        along = end - start
        share = dot(points[:, None] - start, along) / np.maximum(dot(along, along), 1e-200)
        places = start + np.clip(share, 0, 1)[..., None] * along
        gaps = length(places - points[:, None])
        best = np.arange(len(points)), gaps.argmin(axis=1)
        return places[best], gaps[best], pieces[best]

    def between(self, first: wl.Array, last: wl.Array) -> wl.Array | None:
        """Return the vertices on the shortest way from one place on the edges to another."""
        starts, ends = self.pieces[self.nearest(np.array([first, last]))[2]]
        if set(starts) == set(ends):
            return np.empty((0, 3))
        limit = _LONGEST_DETOUR * float(length(last - first))
        ways, before = dijkstra(self._graph, indices=starts, return_predecessors=True, limit=limit)
        totals = ways[:, ends] + length(self.vertices[starts] - first)[:, None]
        totals += length(self.vertices[ends] - last)
        if not np.isfinite(totals.min()):
            return None
        source, target = divmod(int(totals.argmin()), 2)
        way = [ends[target]]
        while way[-1] != starts[source]:
            way.append(before[source, way[-1]])
        return self.vertices[way[::-1]]

    def onward(self, end: wl.Array, behind: wl.Array, most: int) -> list[wl.Array]:
        """Follow the edges from a toe's end, in each direction that leads away from the toe."""
        first, second = self.pieces[self.nearest(end[None])[2][0]]
        lines = [
            self.vertices[self._chain(*pair, most)[1:]]
            for pair in ((first, second), (second, first))
        ]
        taken, found = KDTree(behind), []
        for line in lines:
            piece = float(length(self.vertices[first] - self.vertices[second]))
            line = line[length(line - end) > 0.3 * piece]
            is_old = taken.query(line)[0] < 0.75 * piece
            if len(line) > 1 and length(line[0] - end) < 0.75 * piece:
                is_old[0] = is_old[1]
            if len(line := line[: int(np.append(is_old, True).argmax())]):
                found.append(np.vstack([end, line]))
        return found

    def lines(self) -> list[tuple[wl.Array, bool]]:
        """Return each connected line's vertices in order, and whether it is closed."""
        count, labels = connected_components(self._graph, directed=False)
        degrees, found = np.diff(self._graph.indptr), []
        for label in range(count):
            members = np.flatnonzero(labels == label)
            ends = members[degrees[members] != 2] if (degrees[members] != 2).any() else members
            first = int(ends[np.lexsort(self.vertices[ends].round(3).T[::-1])[0]])
            chain = self._chain(first, self._neighbours(first)[0], members.size)
            is_closed = len(chain) > 2 and first in self._neighbours(chain[-1])
            found.append((self.vertices[chain], is_closed))
        return found

    def _neighbours(self, vertex: int) -> list[int]:
        graph = self._graph
        return list(graph.indices[graph.indptr[vertex] : graph.indptr[vertex + 1]])

    def _chain(self, first: int, second: int, most: int) -> list[int]:
        chain = [first, second]
        while len(chain) < most:
            ahead = [each for each in self._neighbours(chain[-1]) if each != chain[-2]]
            if len(ahead) != 1 or ahead[0] == first:
                break
            chain += ahead
        return chain
