"""What a traffic loading may have meant instead. Each doubt names the Reading that it changes."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Restated, Severity, Stricter
from weldlife.loading.duration import in_words
from weldlife.loading.kinds import Traffic, lines_of
from weldlife.loading.traffic import records
from weldlife.loading.traffic.line import Line
from weldlife.loading.traffic.listed import LaneLoad
from weldlife.loading.traffic.swings import Swings
from weldlife.loading.vehicles import InfluenceLine, Vehicle

USUAL_MEETING_SHARE = 0.1
_USUAL_DYNAMIC_FACTOR = 1.2
_COARSE = 0.01
_OPEN_END = 0.05
_LONGEST_LINE_M = 3000.0
_SHARES_OF_A_SPAN = ((0.0, 1.0), (-1.0, 1.0))
_USUAL_SPAN_M = 40.0
_LEAST_SECTION = {"section_modulus_mm3": 1e3, "shear_area_mm2": 10.0}
_KN_PER_TONNE = 9.81
_LONG_HEADWAY_S = 3600.0
_IDLE_SHARE = 0.05
_TELLING_LANE = 0.05
"""The least share of the damage, as a lane's vehicles times the cube of its line's height."""
_SHORT_SPAN_M = 5.0
_VEHICLES_TURNED = 8
USUAL_LORRY = Vehicle(np.array([70, 150, 90, 90, 90]), np.array([3.2, 5.2, 1.3, 1.3]))
"""For a long stream, whose first vehicles may all be light."""
MATTERS = 1.005


@attrs.frozen(kw_only=True)
class Reading:
    """How a traffic loading is taken. All the factors multiply."""

    dynamic_factor: float
    side_by_side_share: float = 0.0
    convoy_share: float = 0.0
    takes_turns: bool = False
    is_turned: bool = False
    turn_factor: float = 1.0
    spacing_factor: float = 1.0
    line_factor: float = 1.0
    unit_factor: float = 1.0
    cycle_factor: float = 1.0
    lane_factor: float = 1.0
    """On the cycles of a stream."""

    @property
    def range_factor(self) -> float:
        return self.dynamic_factor * self.turn_factor * self.line_factor * self.unit_factor


def _doubt(code: str, message: str, field: str, reading: str, **changes: Any) -> Notice:
    return Notice(code, message, field=field, stricter=Restated(reading, changes))


def doubts_of_line(
    given: InfluenceLine, line: Line, field: str, *, is_streamed: bool
) -> Iterator[Notice]:
    if given.beam is not None:
        if given.beam.shear_area_mm2 is not None:
            message = "The beam gives a shear stress."
            yield Notice("shear-stress", message, field=f"{field}.beam", severity=Severity.NOTE)
        elif 0 < given.beam.at_m < 1 and given.beam.spans_m[0] > _SHORT_SPAN_M:
            yield Notice(
                "unit-doubt",
                f"The bending stress is taken {given.beam.at_m:g} m from a pinned end: is at_m a "
                "share of the span? If not, give it from the beam's other end.",
                field=f"{field}.beam.at_m",
                stricter=Stricter("that share of the span"),
            )
        for name, least in _LEAST_SECTION.items():
            if (size := getattr(given.beam, name)) is not None and abs(size) < least:
                message = f"{name} is only {size:g}: is it in cm or m?"
                yield Notice("unit-doubt", message, field=f"{field}.beam.{name}")
        return
    values, length_m = line.stress_mpa_per_kn, float(np.ptp(line.position_m))
    if (missed := min(line.missed_share(), 0.5)) > _COARSE:
        yield _doubt(
            "coarse-line",
            f"The influence line has too few points for a curve, whose peaks may lie about "
            f"{missed:.0%} beyond them. Give 20 or more points to a span, or a beam.",
            f"{field}.position_m",
            f"ranges larger by {missed:.0%}",
            line_factor=1 + missed,
        )
    if abs(values[[0, -1]]).max() > _OPEN_END * abs(values).max():
        yield Notice(
            "open-line",
            "The influence line does not end at 0, so the stress jumps as each axle passes its "
            "end. That is right at the end of a deck; elsewhere, give the rest of the line.",
            field=f"{field}.stress_mpa_per_kn",
        )
    if (line.position_m[0], line.position_m[-1]) in _SHARES_OF_A_SPAN:
        yield Notice(
            "unit-doubt",
            "The influence line ends at 1: are its positions shares of the span? If they are "
            "metres, add a point of no stress beyond its end.",
            field=f"{field}.position_m",
            stricter=Stricter("positions in metres")
            if is_streamed
            else Restated(f"a span of {_USUAL_SPAN_M:g} m", {"spacing_factor": 1 / _USUAL_SPAN_M}),
        )
    if length_m > _LONGEST_LINE_M:
        yield Notice(
            "unit-doubt",
            f"The influence line is {length_m:.6g} m long: are its positions in mm?",
            field=f"{field}.position_m",
            stricter=Stricter("positions in mm"),
        )


def doubts_of_weights(loaded_share: float, heavy_share: float, field: str) -> Iterator[Notice]:
    """The shares are those of the axles above LOADED_KN and HEAVY_KN."""
    if loaded_share < 1e-3:
        message = f"The axles stay below {records.LOADED_KN:g} kN: are they in tonnes or kips?"
        yield _doubt("unit-doubt", message, field, "axles in tonnes", unit_factor=_KN_PER_TONNE)
    elif heavy_share:
        message = f"Axles weigh over {records.HEAVY_KN:g} kN: are they in kg or N, or misread?"
        yield Notice("unit-doubt", message, field=field)


def doubts_of_dynamics(traffic: Traffic) -> Iterator[Notice]:
    if traffic.dynamic_factor is None:
        yield _doubt(
            "dynamic-factor-unset",
            "dynamic_factor is not given, so the axle loads are taken to include it.",
            "dynamic_factor",
            f"a dynamic factor of {_USUAL_DYNAMIC_FACTOR:g}",
            dynamic_factor=_USUAL_DYNAMIC_FACTOR,
        )


def doubts_of_set_cycles(given: float, own: float) -> Iterator[Notice]:
    """A code's own number is rounded, so only a wide gap counts."""
    if own >= 1.5 * given:
        message = (
            f"The vehicle makes or counts for {own:.3g} cycles here, but {given:g} are counted."
        )
        yield _doubt(
            "cycles-replaced",
            message,
            "model",
            "the vehicle's own cycles",
            cycle_factor=own / given,
        )


def doubts_of_lane_shares(traffic: Traffic) -> Iterator[Notice]:
    if (most := max((lane.traffic_share or 1.0 for lane in traffic.lanes), default=1.0)) < 1:
        message = (
            "A model counts the lorries of one slow lane, but no lane has them all. Give the "
            "busiest a traffic_share of 1, and the model its number of lorries."
        )
        reading = "the model's lorries in the busiest lane"
        yield _doubt(
            "slow-lane-shared", message, "lanes", reading, cycle_factor=min(1 / most, 1e30)
        )


def may_be_turned(given: InfluenceLine, lane: LaneLoad) -> bool:
    return given.direction is None and not lane.line.is_symmetric and lane.turn_factor > 1


def _direction_doubt(traffic: Traffic, **changes: Any) -> Notice:
    lines = zip(lines_of(traffic), line_fields(traffic), strict=True)
    field = next(field for line, field in lines if line.direction is None)
    message = "The vehicles travel towards rising position, though the other way is worse."
    return _doubt(
        "direction-unset", message, f"{field}.direction", 'direction "falling"', **changes
    )


def doubts_of_crossings(
    traffic: Traffic, may_meet: bool, swings_with: Callable[..., Swings]
) -> Iterator[Notice]:
    """Raise each doubt only where its reading would raise the stress."""
    taken = swings_with()

    def matters(**changes: Any) -> bool:
        other = swings_with(**changes)
        is_larger = other.range_mpa.max(initial=0) > MATTERS * taken.range_mpa.max(initial=0)
        return bool(is_larger or other.cubes > 1.02 * taken.cubes)

    if matters(is_turned=True):
        yield _direction_doubt(traffic, is_turned=True)
    if not may_meet:
        return
    share, has_lanes = USUAL_MEETING_SHARE, len(traffic.lanes) > 1
    if traffic.convoy_share is None and matters(convoy_share=share):
        yield _doubt(
            "vehicles-coincide",
            "Each vehicle crosses alone, but the line is long enough for two. Give convoy_share.",
            "convoy_share",
            f"{share:.0%} of them in convoy",
            convoy_share=share,
        )
    if has_lanes and traffic.side_by_side_share is None and matters(side_by_side_share=share):
        yield _doubt(
            "lanes-coincide",
            "The lanes are counted apart, as if their vehicles never met. Give side_by_side_share.",
            "side_by_side_share",
            f"{share:.0%} of them side by side",
            side_by_side_share=share,
        )
    if traffic.lane_order is None and matters(takes_turns=True):
        yield _doubt(
            "cycles-across-lanes",
            "Each crossing is counted by itself, which misses the cycles from the peak of one to "
            "the valley of another, as where the stress changes sign. Give lane_order.",
            "lane_order",
            'lane_order "alternating"',
            takes_turns=True,
        )


def doubts_of_stream(traffic: Traffic, seen: Array) -> Iterator[Notice]:
    yield from doubts_of_weights(
        seen[records.LOADED] / seen[records.AXLES],
        seen[records.HEAVY] / seen[records.AXLES],
        "stream",
    )
    if seen[records.FAST] > seen[records.VEHICLES] / 2:
        message = f"Most speeds exceed {records.FAST_M_PER_S:g} m/s: are they in km/h or mph?"
        yield Notice("unit-doubt", message, field="stream", stricter=Stricter("the true speeds"))
    span_s = float(seen[records.LAST_S] - seen[records.FIRST_S])
    whole_s = traffic.duration_s or (traffic.stream and traffic.stream.duration_s) or span_s
    if span_s > 1.001 * whole_s:
        message = f"The stream spans {in_words(span_s)}, but is taken as {in_words(whole_s)}."
        yield Notice("stream-duration", message, field="duration_s")
    if traffic.duration_s is None and span_s > _LONG_HEADWAY_S * seen[records.VEHICLES]:
        message = (
            f"The vehicles come {in_words(span_s / seen[records.VEHICLES])} apart: are the times "
            "in "
            "ms? If not, give the loading its own duration_s."
        )
        yield _doubt("unit-doubt", message, "duration_s", "times in ms", cycle_factor=1e3)
    # Chance leaves a few headways free at either end.
    busy_s = (span_s - seen[records.IDLE]) * (1 + 5 / seen[records.VEHICLES])
    if 0 < busy_s < (1 - _IDLE_SHARE) * whole_s:
        yield _doubt(
            "stream-idle",
            f"No vehicle is recorded in {1 - busy_s / whole_s:.0%} of the stream's time: was the "
            "station down? If so, leave that time out of the records and of duration_s.",
            "duration_s",
            "that time loaded as the rest",
            cycle_factor=whole_s / busy_s,
        )


def doubts_of_lanes(
    traffic: Traffic, lines: Sequence[Line], seen: Array, sample: Sequence[float]
) -> Iterator[Notice]:
    """A stream is read once, so the heaviest of its first vehicles try the other direction."""
    vehicles, last_s, gaps_s = seen[records.IN_LANE :].reshape(-1, records.PER_LANE).T
    # The whole station's outages are a doubt of their own.
    busy_s = seen[records.LAST_S] - seen[records.FIRST_S] - seen[records.IDLE]
    gaps_s = np.maximum(gaps_s, seen[records.LAST_S] - last_s) - seen[records.IDLE]
    is_down = (gaps_s > records.IDLE_S) & (gaps_s * vehicles > records.IDLE_HEADWAYS * busy_s)
    heights = np.array([np.abs(line.stress_mpa_per_kn).max() for line in lines])
    damages = vehicles * heights**3
    for index in np.flatnonzero(is_down & (gaps_s < busy_s)):
        factor = float(busy_s / (busy_s - gaps_s[index]))
        if damages[index] * factor < _TELLING_LANE * damages.sum():
            continue
        yield _doubt(
            "stream-idle",
            f"Lane {index + 1} has no vehicle for {in_words(gaps_s[index])}, while others go on: "
            "was its sensor down? If so, leave that time out.",
            f"lanes[{index}]",
            "the lane's outage loaded as the rest",
            lane_factor=factor,
        )
    for index in np.flatnonzero(vehicles == 0):
        yield Notice(
            "empty-lane",
            f"No vehicle of the stream is in lane {index + 1}. Check the lanes of the records, or "
            "leave that lane out.",
            field=f"lanes[{index}]",
            stricter=Stricter("traffic in that lane"),
        )
    given_lines = zip(lines_of(traffic), lines, strict=True)
    unsaid = [line for given, line in given_lines if not (given.direction or line.is_symmetric)]
    if unsaid:
        heaviest = records.heaviest_in(np.array(sample), _VEHICLES_TURNED)
        tried = [Vehicle(each.axle_kn, each.spacing_m) for each in heaviest]
        fleets = [tried, *[[USUAL_LORRY]] * (len(sample) >= records.SAMPLE_SIZE)]
        factor = max(
            LaneLoad(line, fleet, np.ones(len(fleet)), None).turn_factor
            for line in unsaid
            for fleet in fleets
        )
        if factor > MATTERS:
            yield _direction_doubt(traffic, turn_factor=factor)


def line_fields(traffic: Traffic) -> list[str]:
    lanes = [f"lanes[{index}].influence_line" for index in range(len(traffic.lanes))]
    return lanes or ["influence_line"]
