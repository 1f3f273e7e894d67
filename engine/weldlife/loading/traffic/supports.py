"""What else a section at or near a beam's inner support may stand for."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Restated, joined_path
from weldlife.loading.kinds import Traffic, lines_of
from weldlife.loading.traffic.doubts import MATTERS, USUAL_LORRY, line_fields
from weldlife.loading.traffic.line import SAME_PLACE_M, line_of
from weldlife.loading.traffic.listed import LaneLoad
from weldlife.loading.vehicles import Beam, InfluenceLine, Vehicle

_BESIDE_M = 1e-3
_NEAR_SHARE, _CYCLES_AT_A_SUPPORT = 0.1, 1.5
"""AASHTO's, within a tenth of the span. They are unchecked, and so serve a doubt only."""


def _gaps_m(beam: Beam) -> Array:
    return np.abs(beam.spans_m.cumsum()[:-1] - beam.at_m)


def least_cycles_per_crossing(given: InfluenceLine) -> float:
    """Return what a code that sets the cycles of a crossing counts here at least."""
    if (beam := given.beam) is None:
        return 0.0
    is_near = _gaps_m(beam) <= _NEAR_SHARE * np.maximum(beam.spans_m[:-1], beam.spans_m[1:])
    return _CYCLES_AT_A_SUPPORT * bool(is_near.any())


def doubts_of_side(traffic: Traffic, listed: Sequence[Vehicle]) -> Iterator[Notice]:
    """The shear jumps at a support, and is taken just after it."""
    for given, field in zip(lines_of(traffic), line_fields(traffic), strict=True):
        beam = given.beam
        if beam is None or beam.shear_area_mm2 is None or not (_gaps_m(beam) <= SAME_PLACE_M).any():
            continue
        before = attrs.evolve(given, beam=attrs.evolve(beam, at_m=beam.at_m - _BESIDE_M))
        heaviest = max(listed, key=lambda each: each.axle_kn.sum(), default=USUAL_LORRY)
        own_mpa, other_mpa = (_range_mpa(each, heaviest) for each in (given, before))
        if other_mpa > MATTERS * own_mpa > 0:
            yield Notice(
                "support-side",
                "The shear is taken just after the support, but is larger just before it. Move "
                "at_m a little to the side that you mean.",
                field=joined_path(field, "beam.at_m"),
                stricter=Restated("the other side", {"line_factor": other_mpa / own_mpa}),
            )


def _range_mpa(given: InfluenceLine, vehicle: Vehicle) -> float:
    lane = LaneLoad(line_of(given), [vehicle], np.ones(1), None)
    chosen = {"rising": [lane], "falling": [lane.turned], None: [lane, lane.turned]}[
        given.direction
    ]
    return max(float(each.largest().range_mpa.max(initial=0)) for each in chosen)
