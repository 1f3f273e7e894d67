"""The cycles of listed vehicles, or of a model's, in all the lanes."""

import functools
from collections.abc import Sequence

import attrs
import numpy as np

from weldlife.core.errors import LimitError
from weldlife.core.fields import Array
from weldlife.core.stopping import stoppably
from weldlife.loading.traffic.interfaces import Fleet
from weldlife.loading.traffic.line import Line
from weldlife.loading.traffic.passage import closed_cycles, extremes_of_two, offsets_m, passage_of
from weldlife.loading.traffic.swings import Swings, alternating, side_by_side
from weldlife.loading.vehicles import Vehicle

CONVOY_GAP_M = 30.0
"""From one vehicle's last axle to the next one's first: two lorries about 40 m apart."""
_MOST_WORK = 1e9
_LEAST_VEHICLE_WORK = 2e4


@attrs.frozen(eq=False)
class Crossing:
    """One vehicle's cycles, the largest first; and its largest with another vehicle on the line."""

    low_mpa: Array
    high_mpa: Array
    in_convoy_mpa: Array


@attrs.frozen(eq=False)
class LaneLoad:
    """A lane's line, as its vehicles meet it, with those vehicles and their crossings."""

    line: Line
    vehicles: Sequence[Vehicle]
    counts: Array
    fleet: Fleet | None

    @functools.cached_property
    def crossings(self) -> list[Crossing]:
        follower = self.fleet.follower if self.fleet else None
        return [self._crossing(vehicle, follower) for vehicle in stoppably(self.vehicles)]

    @functools.cached_property
    def turned(self) -> "LaneLoad":
        return attrs.evolve(self, line=self.line.mirrored())

    @functools.cached_property
    def turn_factor(self) -> float:
        """How much larger the ranges are with travel the other way; at least 1."""
        own, other = (swings_of([lane], 0, 0, False) for lane in (self, self.turned))
        if not (own.cubes and other.cubes):
            return 1.0
        largest = float(other.range_mpa.max() / own.range_mpa.max())
        return max(1.0, largest, float((other.cubes / own.cubes) ** (1 / 3)))

    @property
    def cycles_per_crossing(self) -> float:
        """The first vehicle's cycles, as those of its largest range on a slope of 3."""
        ranges_mpa = self.crossings[0].high_mpa - self.crossings[0].low_mpa
        return float(((ranges_mpa / (ranges_mpa[0] or 1.0)) ** 3).sum())

    def with_spacings_times(self, factor: float) -> "LaneLoad":
        vehicles = [
            each
            if each.spacing_m is None
            else attrs.evolve(each, spacing_m=each.spacing_m * factor)
            for each in self.vehicles
        ]
        return attrs.evolve(self, vehicles=vehicles)

    def largest(self, convoy_share: float = 0.0) -> Swings:
        alone = np.array([(each.low_mpa[0], each.high_mpa[0]) for each in self.crossings]).T
        joined = np.array([each.in_convoy_mpa for each in self.crossings]).T
        if self.fleet and self.fleet.follower:
            convoy_share = 1.0
        counts = self.counts * ((self.fleet and self.fleet.cycles_per_crossing) or 1.0)
        swings = [
            Swings(alone[0], alone[1], counts * (1 - convoy_share)),
            Swings(joined[0], joined[1], counts * convoy_share),
        ]
        return Swings.joined(swings).occurring()

    def lesser(self) -> Swings:
        if self.fleet and self.fleet.cycles_per_crossing:
            return Swings.joined([])
        swings = [
            Swings(each.low_mpa[1:], each.high_mpa[1:], np.full(each.low_mpa.size - 1, count))
            for each, count in zip(self.crossings, self.counts, strict=True)
        ]
        return Swings.joined(swings).occurring()

    def _crossing(self, vehicle: Vehicle, follower: Vehicle | None) -> Crossing:
        passage, length_m = passage_of(vehicle, self.line), float(offsets_m(vehicle)[-1])
        low_mpa, high_mpa = closed_cycles(passage)
        if not low_mpa.size:
            return Crossing(np.zeros(1), np.zeros(1), np.zeros(2))
        if self.fleet and follower:
            shift_m = (length_m - float(offsets_m(follower)[-1])) / 2
            distance_m = self.fleet.follower_distance_m
            nearest_m = distance_m + shift_m, distance_m - shift_m
            both = extremes_of_two(passage, passage_of(follower, self.line), nearest_m)
        else:
            both = extremes_of_two(passage, passage, (length_m + CONVOY_GAP_M,) * 2)
        return Crossing(low_mpa, high_mpa, both)


def check_work(lanes: Sequence[LaneLoad]) -> None:
    work = sum(
        max(vehicle.axle_kn.size**2 * lane.line.position_m.size, _LEAST_VEHICLE_WORK)
        for lane in lanes
        for vehicle in lane.vehicles
    )
    if work > _MOST_WORK:
        problem = f"need {work:.3g} steps, the line's points times the square of the axles"
        raise LimitError("vehicles", f"{problem}; the limit is {_MOST_WORK:g}. Use fewer of either")


def swings_of(
    lanes: Sequence[LaneLoad], side_by_side_share: float, convoy_share: float, takes_turns: bool
) -> Swings:
    """Return every cycle of the lanes. Vehicles that meet change only their largest."""
    largest = side_by_side([lane.largest(convoy_share) for lane in lanes], side_by_side_share)
    fleet = lanes[0].fleet
    if fleet and fleet.use != "damage":
        low_mpa, high_mpa = largest.low_mpa.min(keepdims=True), largest.high_mpa.max(keepdims=True)
        return Swings(low_mpa, high_mpa, np.ones(1))
    largest = alternating(largest) if takes_turns else largest
    swings = Swings.joined([largest, *(lane.lesser() for lane in lanes)])
    return attrs.evolve(swings, cycles=swings.cycles * (swings.range_mpa > 0)).occurring()
