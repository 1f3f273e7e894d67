"""Reduces one pass of a traffic loading to its ranges."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from weldlife.core.errors import InputError, within
from weldlife.core.fields import Array
from weldlife.core.notices import Notice
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.loading.counting.counter import Stack
from weldlife.loading.counting.sums import TallyPlan
from weldlife.loading.counting.tally import Tally
from weldlife.loading.kinds import Traffic, lines_of, listed_vehicles
from weldlife.loading.parts import OnePass
from weldlife.loading.ranges import Correction, DiscreteRanges, Ranges, TypicalRanges
from weldlife.loading.traffic import doubts, records
from weldlife.loading.traffic.doubts import Reading, line_fields
from weldlife.loading.traffic.interfaces import Fleet
from weldlife.loading.traffic.line import FINE_SEGMENTS, Line, line_of
from weldlife.loading.traffic.listed import LaneLoad, check_work, swings_of
from weldlife.loading.traffic.spacings import doubts_of_recorded_spacings, doubts_of_spacings
from weldlife.loading.traffic.stream import POINTS_AT_ONCE, STREAM_SEGMENTS, turning_points
from weldlife.loading.traffic.supports import doubts_of_side, least_cycles_per_crossing
from weldlife.loading.traffic.swings import Swings
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife.loading.vehicles import VehicleStream

EXACT = Source("Axle loads on an influence line, with no time step", status="derived")
_MOST_VEHICLES_SHOWN = 12
_NUMBERS_FOR_SPACINGS = 3000


def reduce_traffic(
    traffic: Traffic,
    fleet: Fleet | None,
    plan: TallyPlan | None,
    correction: Correction | None,
    calculation: Worksheet,
) -> OnePass:
    if correction is not None and traffic.permanent_stress_mpa is None:
        problem = "is not given; a mean-stress correction needs it, even if it is 0"
        raise InputError("permanent_stress_mpa", problem)
    calculation.take(notice for line in lines_of(traffic) for notice in line.notices)
    calculation.take(traffic.stream.notices if traffic.stream else ())
    reading = Reading(
        dynamic_factor=_dynamic_factor(traffic, fleet, calculation),
        side_by_side_share=traffic.side_by_side_share or 0.0,
        convoy_share=traffic.convoy_share or 0.0,
        takes_turns=traffic.lane_order == "alternating",
    )
    lines, found = [], [] if fleet else list(doubts.doubts_of_dynamics(traffic))
    for given, field in zip(lines_of(traffic), line_fields(traffic), strict=True):
        with within(field):
            line = line_of(given, STREAM_SEGMENTS if traffic.stream else FINE_SEGMENTS)
        found += doubts.doubts_of_line(given, line, field, is_streamed=bool(traffic.stream))
        lines.append(line)
    found += doubts_of_side(traffic, fleet.vehicles if fleet else listed_vehicles(traffic))
    if traffic.stream is not None:
        tally = Tally(plan, 0.0, calculation.limits, _about(traffic, correction))
        return _recorded(traffic, traffic.stream, lines, reading, found, tally, calculation)
    lanes = lane_loads(traffic, fleet, lines)
    check_work(lanes)
    _describe(lanes, reading, calculation)
    return _listed(traffic, lanes, reading, found, _about(traffic, correction))


def _about(traffic: Traffic, correction: Correction | None) -> Correction | None:
    """Return the correction of cycles whose means lack the permanent stress."""
    if correction is None:
        return None
    permanent_mpa = traffic.permanent_stress_mpa or 0.0
    return lambda range_mpa, mean_mpa: correction(range_mpa, mean_mpa + permanent_mpa)


def _dynamic_factor(traffic: Traffic, fleet: Fleet | None, calculation: Worksheet) -> float:
    given, own = traffic.dynamic_factor, fleet and fleet.dynamic_factor
    numbers = ""
    if own and given is not None and given < own:
        problem = f"got {given:g}; it replaces the model's own {own:g}, so must be at least that"
        raise InputError("dynamic_factor", f"{problem}, or be left out")
    if own:
        numbers = "the model's own" if given is None else f"in place of the model's own {own:g}"
    elif fleet:
        numbers = "the model's axle loads include the usual dynamic effect"
        if given is not None and given > 1:
            calculation.notice(
                "dynamic-factor-added",
                f"The model's axle loads include the usual dynamic effect, and {given:g} is "
                "applied on top. That is for a detail near an expansion joint or a rough surface.",
                field="dynamic_factor",
            )
    factor = given or own or 1.0
    calculation.step(EXACT, "Dynamic factor", factor, numbers=numbers, is_default=given is None)
    return factor


def lane_loads(traffic: Traffic, fleet: Fleet | None, lines: Sequence[Line]) -> list[LaneLoad]:
    if fleet and (fleet.alone or fleet.use != "damage"):
        if len(lines) > 1:
            raise InputError("lanes", f"got {len(lines)}; this model is for one lane, the worst")
        if traffic.convoy_share and (fleet.alone or fleet.use == "range"):
            problem = f"got {traffic.convoy_share:g}; this model has its vehicle cross alone"
            raise InputError("convoy_share", problem)
    years = (traffic.duration_s or SECONDS_PER_YEAR) / SECONDS_PER_YEAR if fleet else 1.0
    loads = []
    for index, (given, line) in enumerate(zip(lines_of(traffic), lines, strict=True)):
        lane = traffic.lanes[index] if traffic.lanes else None
        vehicles = (lane and lane.vehicles) or (fleet.vehicles if fleet else traffic.vehicles)
        counts = np.array([1.0 if each.crossings is None else each.crossings for each in vehicles])
        counts *= years * ((lane and lane.traffic_share) or 1.0)
        met = line.mirrored() if given.direction == "falling" else line
        loads.append(LaneLoad(met, vehicles, counts, fleet))
    return loads


def _describe(lanes: Sequence[LaneLoad], reading: Reading, calculation: Worksheet) -> None:
    factor = reading.dynamic_factor
    for number, lane in enumerate(lanes, 1):
        for index, crossing in enumerate(lane.crossings[:_MOST_VEHICLES_SHOWN]):
            name = f"Lane {number}, vehicle" if len(lanes) > 1 else "Vehicle"
            ranges_mpa = (crossing.high_mpa - crossing.low_mpa) * factor
            lesser = ", ".join(f"{each:.4g}" for each in ranges_mpa[1:5])
            is_counted = not lane.fleet or lane.fleet.use == "damage"
            calculation.step(
                EXACT,
                f"{name} {index + 1}, {lane.vehicles[index].axle_kn.sum():.5g} kN: largest range",
                ranges_mpa[0],
                "MPa",
                formula="σ = φ Σ P η(x)",
                numbers=f"from {crossing.low_mpa[0] * factor + 0:.5g} to "
                f"{crossing.high_mpa[0] * factor + 0:.5g} MPa"
                + f"; lesser cycles of {lesser}" * bool(lesser)
                + f"; {lane.counts[index]:.10g} crossings" * is_counted,
            )
    if reading.convoy_share:
        calculation.step(EXACT, "Share of crossings in convoy", reading.convoy_share)
    if reading.side_by_side_share:
        calculation.step(EXACT, "Share of crossings side by side", reading.side_by_side_share)


def _listed(
    traffic: Traffic,
    lanes: Sequence[LaneLoad],
    taken: Reading,
    found: Iterable[Notice],
    correction: Correction | None,
) -> OnePass:
    def swings_with(**changes: Any) -> Swings:
        reading = attrs.evolve(taken, **changes)
        met = [
            lane.turned if reading.is_turned and doubts.may_be_turned(given, lane) else lane
            for given, lane in zip(lines_of(traffic), lanes, strict=True)
        ]
        if reading.spacing_factor != 1:
            met = [lane.with_spacings_times(reading.spacing_factor) for lane in met]
        swings = swings_of(
            met,
            reading.side_by_side_share,
            reading.convoy_share,
            reading.takes_turns,
        )
        factor = reading.range_factor
        return Swings(
            swings.low_mpa * factor, swings.high_mpa * factor, swings.cycles * reading.cycle_factor
        )

    def ranges_with(changes: Mapping[str, Any]) -> Ranges:
        swings = swings_with(**changes)
        range_mpa = swings.range_mpa
        if correction is not None and range_mpa.size:
            range_mpa = correction(range_mpa, (swings.low_mpa + swings.high_mpa) / 2)
        is_typical = fleet and fleet.use == "damage" and not fleet.code
        return (TypicalRanges if is_typical else DiscreteRanges).of(range_mpa, swings.cycles)

    fleet, swings = lanes[0].fleet, swings_with()
    may_meet = not fleet or (fleet.use != "range" and not fleet.alone)
    found = [*found, *doubts.doubts_of_crossings(traffic, may_meet, swings_with)]
    own_cycles = max(lanes[0].cycles_per_crossing, least_cycles_per_crossing(lines_of(traffic)[0]))
    if not fleet:
        axle_kn = np.concatenate([each.axle_kn for lane in lanes for each in lane.vehicles])
        loaded, heavy = ((axle_kn > kn).any() for kn in (records.LOADED_KN, records.HEAVY_KN))
        field = "vehicles" if traffic.vehicles else "lanes"
        found += doubts.doubts_of_weights(float(loaded), float(heavy), field)
        found += doubts_of_spacings(lanes, field)
    elif fleet.cycles_per_crossing:
        found += doubts.doubts_of_set_cycles(fleet.cycles_per_crossing, own_cycles)
    if fleet and fleet.use == "damage":
        found += doubts.doubts_of_lane_shares(traffic)
    largest, factor = Swings.joined([lane.largest() for lane in lanes]), taken.dynamic_factor
    return OnePass(
        ranges_with({}),
        _extremes_mpa(traffic, swings.low_mpa, swings.high_mpa),
        ranges_with,
        found,
        is_record=not fleet and lanes[0].vehicles[0].crossings is None,
        crossings=(largest.low_mpa * factor, largest.high_mpa * factor, largest.cycles),
        weights_kn=DiscreteRanges.of(
            np.array([each.axle_kn.sum() for lane in lanes for each in lane.vehicles]),
            np.concatenate([lane.counts for lane in lanes]),
        ),
        cycles_per_crossing=own_cycles if fleet else None,
        probe=lanes[0].line.probe(),
    )


def _extremes_mpa(traffic: Traffic, low_mpa: Array, high_mpa: Array) -> tuple[float, float]:
    permanent_mpa = traffic.permanent_stress_mpa or 0.0
    return permanent_mpa + float(low_mpa.min(initial=0)), permanent_mpa + float(
        high_mpa.max(initial=0)
    )


def _recorded(
    traffic: Traffic,
    stream: VehicleStream,
    lines: Sequence[Line],
    taken: Reading,
    found: Iterable[Notice],
    tally: Tally,
    calculation: Worksheet,
) -> OnePass:
    """The residue is closed, as the stream starts and ends on an empty structure."""
    start_m = min(line.position_m[0] for line in lines)
    end_m = max(line.position_m[-1] for line in lines)
    entered = []
    for given, line in zip(lines_of(traffic), lines, strict=True):
        met, entry_m = (
            (line.mirrored(), -end_m) if given.direction == "falling" else (line, start_m)
        )
        entered.append(Line(met.position_m - entry_m, met.stress_mpa_per_kn * taken.dynamic_factor))
    seen, stack = records.nothing_seen(len(lines)), Stack()
    sample: list[float] = []
    with within("stream"):
        for index, points in enumerate(turning_points(stream, entered, seen, sample, calculation)):
            if not index and points.size < POINTS_AT_ONCE // 4:
                tally.expect_few()
            if tally.takes_parts and (summed := tally.sum_part(points)):
                tally.add_part(summed, 1.0)
                points = summed.residue_mpa
            tally.add(stack.push(points, 0))
    tally.add(stack.followed_by(stack)[0])
    calculation.step(
        EXACT,
        "Recorded stream, counted whole by rainflow",
        seen[records.VEHICLES],
        "vehicles",
        formula="σ = φ Σ P η(x)",
        numbers=f"over {seen[records.LAST_S] - seen[records.FIRST_S]:.10g} s",
    )
    ranges = tally.ranges()
    assert isinstance(ranges, DiscreteRanges)
    # A tally keeps no means, so each cycle is taken to have the sense of the largest.
    ends_mpa = ranges.range_mpa * (1 if stack.points_mpa.max() > -stack.points_mpa.min() else -1)
    return OnePass(
        ranges,
        _extremes_mpa(traffic, stack.points_mpa, stack.points_mpa),
        functools.partial(_rescaled, ranges, taken),
        [
            *found,
            *doubts.doubts_of_stream(traffic, seen),
            *doubts_of_recorded_spacings(np.array(sample[:_NUMBERS_FOR_SPACINGS])),
            *doubts.doubts_of_lanes(traffic, lines, seen, sample),
        ],
        is_record=True,
        probe=lines[0].probe(),
        crossings=(np.minimum(ends_mpa, 0), np.maximum(ends_mpa, 0), ranges.cycles),
    )


def _rescaled(ranges: Ranges, taken: Reading, changes: Mapping[str, Any]) -> Ranges:
    reading = attrs.evolve(taken, **changes)
    return ranges.scaled(
        reading.range_factor / taken.range_factor, reading.cycle_factor * reading.lane_factor
    )
