"""The flat records of a stream of vehicles, and what is noted of them in passing."""

from collections.abc import Iterator

import numpy as np

from weldlife.core.errors import InputError, within
from weldlife.core.fields import Array
from weldlife.core.samples import parts_of
from weldlife.core.stopping import stoppably
from weldlife.loading.vehicles import MOST_AXLES, RecordedVehicle, VehicleStream

HEAD = 4
"""A record starts with the time, the speed, the lane and the number of axles."""
VEHICLES, AXLES, LOADED, HEAVY, FAST, FIRST_S, LAST_S, IDLE, IN_LANE = range(9)
"""What is noted: counts of vehicles and axles, times, and then these three for each lane."""
LANE_VEHICLES, LANE_LAST_S, LANE_GAP_S, PER_LANE = range(4)
SAMPLE_SIZE = 10_000
"""So many of a stream's first numbers are kept, as it may be one that can be read only once."""
LOADED_KN = 40.0
"""A lorry has axles above this in kN, and none in tonnes or kips."""
HEAVY_KN = 1000.0
FAST_M_PER_S = 50.0
IDLE_S = 12 * 3600.0
"""A longer time with no vehicle may be an outage."""
LEAST_IDLE_S, IDLE_HEADWAYS = 3600.0, 100.0
"""So may one beyond both of these: a time, and a number of the mean headways so far."""


def nothing_seen(lanes: int) -> Array:
    seen = np.zeros(IN_LANE + PER_LANE * lanes)
    seen[LAST_S] = -1e12
    return seen


def chunks_of(stream: VehicleStream) -> Iterator[Array]:
    if stream.records is not None:
        with within("records"):
            yield from parts_of(stream.records)
        return
    yield np.concatenate([_record(vehicle) for vehicle in stoppably(stream.vehicles)])


def _record(vehicle: RecordedVehicle) -> Array:
    head = vehicle.time_s, vehicle.speed_m_per_s, vehicle.lane, vehicle.axle_kn.size
    spacing_m = () if vehicle.spacing_m is None else vehicle.spacing_m
    return np.concatenate([head, vehicle.axle_kn, spacing_m])


def vehicle_at(records: Array) -> RecordedVehicle:
    """Build the vehicle whose record comes first, or refuse it."""
    time_s, speed, lane, axles = records[:HEAD].tolist()
    if axles not in range(1, MOST_AXLES + 1):
        raise InputError("axle_kn", f"has {axles:g} axles; give 1 to {MOST_AXLES}")
    loads_end = HEAD + int(axles)
    return RecordedVehicle(
        time_s=time_s,
        speed_m_per_s=speed,
        lane=lane,
        axle_kn=records[HEAD:loads_end],
        spacing_m=records[loads_end : loads_end + int(axles) - 1],
    )


def heaviest_in(sample: Array, most: int) -> list[RecordedVehicle]:
    weighed = [(-sample[at + HEAD : at + HEAD + axles].sum(), at) for at, axles in _places(sample)]
    return [vehicle_at(sample[at:]) for _, at in sorted(weighed)[:most]]


def spacings_in(sample: Array) -> Iterator[Array]:
    return (sample[at + HEAD + axles : at + HEAD + 2 * axles - 1] for at, axles in _places(sample))


def _places(sample: Array) -> Iterator[tuple[int, int]]:
    """Yield the start and the axles of sound records, the last of which may be cut short."""
    at = 0
    while at + HEAD <= sample.size:
        axles = int(sample[at + HEAD - 1])
        if (end := at + HEAD + 2 * axles - 1) <= sample.size:
            yield at, axles
        at = end


def refuse(records: Array, lanes: int, seen: Array) -> None:
    """Say what is wrong with the record that comes first."""
    with within(f"vehicles[{int(seen[VEHICLES])}]"):
        vehicle = vehicle_at(records)
        if vehicle.lane > lanes:
            problem = f"got {vehicle.lane}; must be at most {lanes}, the number of influence lines"
            raise InputError("lane", f"{problem}. Give each lane its line, in lanes")
        raise InputError(
            "time_s",
            f"got {vehicle.time_s:.15g} after {seen[LAST_S]:.15g}; the vehicles must be in order "
            "of time, below 1e12 s",
        )
