"""An influence line as points, made for a beam or taken as given."""

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.loading.counting.probe import SHARES, Probe
from weldlife.loading.vehicles import Beam, InfluenceLine

SAME_PLACE_M = 1e-8
FINE_SEGMENTS = 1000
"""To a span of a continuous beam: its cubic line is then right to six digits."""
_MOST_BEAM_POINTS = 10_000
_FEWEST_POINTS_OF_TWO_LOBES = 7


@attrs.frozen(eq=False)
class Line:
    """Points in order of position. The stress is 0 outside them."""

    position_m: Array
    stress_mpa_per_kn: Array

    def probe(self) -> Probe:
        first_m, last_m = self.position_m[[0, -1]].tolist()
        places_m = first_m + SHARES * (last_m - first_m)
        return Probe(
            (first_m, last_m), np.interp(places_m, self.position_m, self.stress_mpa_per_kn)
        )

    def mirrored(self) -> "Line":
        return Line(-self.position_m[::-1], self.stress_mpa_per_kn[::-1])

    @property
    def is_symmetric(self) -> bool:
        steps_m, values = np.diff(self.position_m), self.stress_mpa_per_kn
        return np.allclose(steps_m, steps_m[::-1]) and np.allclose(values, values[::-1], atol=0)

    def segments(self) -> tuple[Array, Array, Array]:
        """Return the start, the value there and the slope before each point, and after the last."""
        lengths_m, rises = np.diff(self.position_m), np.diff(self.stress_mpa_per_kn)
        slopes = np.divide(rises, lengths_m, out=np.zeros_like(rises), where=lengths_m > 0)
        columns = self.position_m[:-1], self.stress_mpa_per_kn[:-1], slopes
        starts_m, values, slopes = (np.pad(column, 1) for column in columns)
        return starts_m, values, slopes

    def before_and_after(self, at_m: Array) -> Array:
        """Return the values just before and just after each place, in two columns."""
        starts_m, values, slopes = self.segments()
        index = self.position_m.searchsorted(at_m[:, None] + [-SAME_PLACE_M, SAME_PLACE_M])
        found: Array = values[index] + slopes[index] * (at_m[:, None] - starts_m[index])
        return found

    def missed_share(self) -> float:
        """Estimate the share of its height by which a smooth line would bulge past these chords."""
        lengths_m, height = np.diff(self.position_m), np.ptp(np.append(self.stress_mpa_per_kn, 0))
        if lengths_m.size < 3 or not height:
            return 0.0
        is_chord = lengths_m > SAME_PLACE_M
        kinks = np.diff(self.segments()[2][1:-1]) * (is_chord[:-1] & is_chord[1:])
        curvatures = 2 * kinks / (lengths_m[:-1] + lengths_m[1:] + SAME_PLACE_M)
        # One kink is the corner of a straight-sided line. Two alike in a row sample a curve.
        shared = np.minimum(abs(curvatures[:-1]), abs(curvatures[1:]))
        shared *= curvatures[:-1] * curvatures[1:] > 0
        missed = float((shared * lengths_m[1:-1] ** 2 / 8).max() / height)
        has_lobes = (abs(kinks) * lengths_m.max() > 1e-6 * height).sum() > 1 and is_chord.all()
        if has_lobes and self.position_m.size < _FEWEST_POINTS_OF_TWO_LOBES:
            return max(missed, 0.1)  # too few points for any curve to show
        return missed


def line_of(given: InfluenceLine, segments: int = FINE_SEGMENTS) -> Line:
    if given.beam is not None:
        return _of_beam(given.beam, segments)
    assert given.position_m is not None
    assert given.stress_mpa_per_kn is not None
    return Line(given.position_m, given.stress_mpa_per_kn)


def _of_beam(beam: Beam, segments: int) -> Line:
    """Over a support, the shear is that just after it; at the far end, that just before."""
    spans_m, supports_m = beam.spans_m, np.append(0.0, beam.spans_m.cumsum())
    own = min(int(supports_m.searchsorted(beam.at_m + SAME_PLACE_M)), spans_m.size) - 1
    span_m = float(spans_m[own])
    at_m = min(max(beam.at_m - supports_m[own], 0.0), span_m)
    if beam.shear_area_mm2 is not None:
        weights, stress_mpa = (-1 / span_m, 1 / span_m), 1e3 / beam.shear_area_mm2
    else:
        assert beam.section_modulus_mm3 is not None
        weights, stress_mpa = (1 - at_m / span_m, at_m / span_m), 1e6 / beam.section_modulus_mm3
    of_support = _effects_of_support_rotations(spans_m, own, weights)
    segments = min(segments, _MOST_BEAM_POINTS // spans_m.size) if spans_m.size > 1 else 1
    positions, effects = [], []
    for index, length_m in enumerate(spans_m):
        a = np.linspace(0, length_m, segments + 1)
        simple = np.zeros(a.size)
        if index == own:
            a, simple = _of_simple_span(a, at_m, is_shear=beam.shear_area_mm2 is not None)
        b = length_m - a
        left, right = b * (length_m**2 - b**2) / length_m, a * (length_m**2 - a**2) / length_m
        positions.append(supports_m[index] + a)
        effects.append(simple - of_support[index] * left - of_support[index + 1] * right)
    position_m, effect = np.concatenate(positions), np.concatenate(effects)
    if abs(effect).max() < 1e-9:
        problem = f"got {beam.at_m:g}, an end support, where the moment is always 0"
        raise InputError("beam.at_m", f"{problem}; give a section within the beam")
    is_new = np.append(True, (np.diff(position_m) > SAME_PLACE_M) | (abs(np.diff(effect)) > 1e-9))
    position_m = np.maximum.accumulate(position_m[is_new])
    return Line(position_m, effect[is_new] * stress_mpa * beam.load_share)


def _of_simple_span(a: Array, at_m: float, *, is_shear: bool) -> tuple[Array, Array]:
    """Return the load's places, with the section's twice, and the effect on a simple span."""
    span_m = a[-1]
    before = np.append(a[a < at_m - SAME_PLACE_M], at_m)
    after = np.append(at_m, a[a > at_m + SAME_PLACE_M])
    arms_m = (-1.0, 1.0) if is_shear else (span_m - at_m, at_m)
    effects = before / span_m * arms_m[0], (1 - after / span_m) * arms_m[1]
    return np.concatenate([before, after]), np.concatenate(effects)


def _effects_of_support_rotations(spans_m: Array, own: int, weights: tuple[float, float]) -> Array:
    """Solve the three-moment equations once, for the two support moments that the section feels."""
    felt = np.zeros(spans_m.size + 1)
    felt[own : own + 2] = weights
    inner = spans_m[1:-1]
    matrix = np.diag(2 * (spans_m[:-1] + spans_m[1:]))
    if inner.size:
        matrix += np.diag(inner, 1) + np.diag(inner, -1)
    return np.pad(np.linalg.solve(matrix, felt[1:-1]), 1)
