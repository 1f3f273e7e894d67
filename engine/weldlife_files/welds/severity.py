"""Weighs one set of hot-spot stresses against another, as the case itself would be judged."""

import functools
import math

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.meshes.interfaces import Indices

_MOST_FACTOR = 1e6
_ALL_POINTS_UP_TO = 300_000
"""Points times samples or bands. Of more, only the points that may govern are counted."""
_MOST_SAMPLES = 1000
_POINTS_TOGETHER = 256
_SLOPES = (3, 5, 9)
_PLANES = np.radians([0, -45, 45])


def more_stress(reading: str, factor: float) -> wl.Stricter:
    """No factor makes another stress out of none, so the outcome is then unknown."""
    return wl.Stricter(reading, range_factor=factor if factor < _MOST_FACTOR else 1)


class Severity:
    """Stresses are σ⊥, τ and σ∥, by points by steps.

    They are compared by their load factors, so that the toe's own stresses times `share` fail
    just when the others do, whatever the curve, the cycles and the phases.
    """

    def __init__(
        self, case: wl.WeldLineCase, own_mpa: wl.Array, registry: wl.Registry | None
    ) -> None:
        self._case, self._own_mpa, self._registry = case, own_mpa, registry
        self._phases = [case.in_phase]
        if case.loads is None and case.in_phase is None and own_mpa.shape[2] > 1:
            self._phases = [True, False]

    def share(self, other_mpa: wl.Array) -> float:
        if not other_mpa.any():
            return 0.0
        others = self._load_factors(other_mpa) if self._own else []
        if others:
            pairs = zip(self._own, others, strict=True)
            shares = [own / max(other, 1e-300) for own, other in pairs if other < math.inf]
        else:
            own, other = (self._measures(each).max(axis=0) for each in (self._own_mpa, other_mpa))
            shares = (other / np.maximum(own, 1e-12)).tolist()
        return float(min(max(shares, default=0.0), _MOST_FACTOR))

    def rivals(self, stresses_mpa: wl.Array) -> Indices:
        """Return the points that lead by some measure of the loads, or in some step."""
        by_step = np.hypot(stresses_mpa[0], stresses_mpa[1])
        return np.unique(np.hstack([self._measures(stresses_mpa), by_step]).argmax(axis=0))

    @functools.cached_property
    def _own(self) -> list[float]:
        return self._load_factors(self._own_mpa)

    def _load_factors(self, stresses_mpa: wl.Array) -> list[float]:
        """Return none if the case cannot be judged here, as when only a server has its code."""
        loads = self._case.load_ranges if self._case.loads is None else self._case.loads
        assert loads is not None
        if stresses_mpa.shape[1] * max(loads.shape[1], _MOST_SAMPLES) > _ALL_POINTS_UP_TO:
            stresses_mpa = stresses_mpa[:, self.rivals(stresses_mpa)]
        try:
            points = [
                wl.ToePoint(normal_mpa=normal, shear_mpa=shear, parallel_mpa=parallel)
                for normal, shear, parallel in zip(*stresses_mpa, strict=True)
            ]
            cases = [
                attrs.evolve(self._case, points=points, in_phase=phase, notices=())
                for phase in self._phases
            ]
            return [wl.assess(case, registry=self._registry).load_factor for case in cases]
        except wl.InputError:
            return []

    def _measures(self, stresses_mpa: wl.Array) -> wl.Array:
        """Return sizes that need no curve and no counting: points by measures."""
        normal, shear, parallel = stresses_mpa[:, :, None]
        angle = _PLANES[:, None]
        planes = normal * np.cos(angle) ** 2 + parallel * np.sin(angle) ** 2
        rows = np.concatenate([planes + shear * np.sin(2 * angle), shear], axis=1)
        sizes = self._of_bands if self._case.loads is None else self._of_histories
        parts = np.array_split(rows, len(rows) // _POINTS_TOGETHER + 1)
        return np.concatenate([sizes(part).max(axis=1) for part in parts])

    def _of_bands(self, rows_mpa: wl.Array) -> wl.Array:
        ranges, cycles = self._case.load_ranges, self._case.cycles
        assert ranges is not None
        assert cycles is not None
        sizes = []
        for phase in self._phases:
            moments, largest = np.zeros((len(_SLOPES), *rows_mpa.shape[:2])), 0.0
            for start in range(0, cycles.size, _MOST_SAMPLES):
                some = slice(start, start + _MOST_SAMPLES)
                bands = ranges[:, some] * (cycles[some] > 0)
                mpa = np.abs(rows_mpa) @ np.abs(bands) if phase is False else rows_mpa @ bands
                mpa = np.minimum(np.abs(mpa), 1e20)
                moments += [mpa**slope @ cycles[some] for slope in _SLOPES]
                largest = np.maximum(largest, mpa.max(axis=2))
            sizes += [largest, *(m ** (1 / s) for m, s in zip(moments, _SLOPES, strict=True))]
        return np.stack(sizes, axis=2)

    def _of_histories(self, rows_mpa: wl.Array) -> wl.Array:
        samples, spreads = self._swings
        squares = [((rows_mpa @ spread) * rows_mpa).sum(axis=2) for spread in spreads]
        return np.stack([np.ptp(rows_mpa @ samples, axis=2), *np.sqrt(np.abs(squares))], axis=2)

    @functools.cached_property
    def _swings(self) -> tuple[wl.Array, list[wl.Array]]:
        """Return some samples with the extremes, and how the loads move over spans of 1, 8, 64 and
        more samples, in which frequent small cycles weigh as rare large ones do not."""
        loads = self._case.loads
        assert loads is not None
        count = loads.shape[1]
        kept = [*range(0, count, count // _MOST_SAMPLES + 1), *loads.argmin(1), *loads.argmax(1)]
        spans = [8**power for power in range(7) if 8**power < count]
        moves = (loads[:, span:] - loads[:, :-span] for span in spans)
        return loads[:, kept], [each @ each.T for each in moves]
