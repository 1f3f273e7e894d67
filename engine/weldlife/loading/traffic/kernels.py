"""The hot loop of a recorded stream: from each axle's next point of its line to the one after."""

import numpy as np

from weldlife.core.compiling import kernel
from weldlife.core.fields import Array
from weldlife.loading.counting.kernels import UNSIGNED, Indices
from weldlife.loading.traffic.records import (
    AXLES,
    FAST,
    FAST_M_PER_S,
    FIRST_S,
    HEAD,
    HEAVY,
    HEAVY_KN,
    IDLE,
    IDLE_HEADWAYS,
    IDLE_S,
    IN_LANE,
    LANE_GAP_S,
    LANE_LAST_S,
    LANE_VEHICLES,
    LAST_S,
    LEAST_IDLE_S,
    LOADED,
    LOADED_KN,
    PER_LANE,
    VEHICLES,
)
from weldlife.loading.vehicles import (
    MAX_AXLE_KN,
    MAX_SPACING_M,
    MAX_SPEED_M_PER_S,
    MIN_SPEED_M_PER_S,
    MOST_AXLES,
)

NEEDS_RECORDS, PAUSED, BAD_RECORD, CROWDED = range(4)
ACTIVE, ORIGIN_S, NOW_S, STRESS, RATE, EXTREME, SENSE = range(7)
STATE_SIZE = 7
_NEXT_S, _START_S, _PACE, _LOAD, _FLOW = range(5)
AXLE_COLUMNS = 5
_PLACE, _JUMP, _KINK, _SLOPE = range(4)
_SAME_TIME_S = 1e-9
_WORK_AT_ONCE = 50_000_000


@kernel
def _is_sound(records: Array, at: int, lanes: int, last_s: float) -> bool:
    time_s, speed, lane, axles = records[at], records[at + 1], records[at + 2], int(records[at + 3])
    sound = last_s <= time_s <= 1e12 and MIN_SPEED_M_PER_S <= speed <= MAX_SPEED_M_PER_S
    sound = sound and 1 <= lane <= lanes and lane == int(lane)
    for i in range(at + HEAD, at + HEAD + axles):
        sound &= 0 <= records[i] <= MAX_AXLE_KN
    for i in range(at + HEAD + axles, at + HEAD + 2 * axles - 1):
        sound &= 0 < records[i] <= MAX_SPACING_M
    return bool(sound)


@kernel
def _note(records: Array, at: int, seen: Array) -> None:
    time_s, axles = records[at], int(records[at + 3])
    if not seen[VEHICLES]:
        seen[FIRST_S] = time_s
    elif time_s - seen[LAST_S] > LEAST_IDLE_S:
        gap_s = time_s - seen[LAST_S]
        busy_s = seen[LAST_S] - seen[FIRST_S] - seen[IDLE]
        is_sudden = seen[VEHICLES] > 3 and gap_s * seen[VEHICLES] > IDLE_HEADWAYS * busy_s
        seen[IDLE] += gap_s if is_sudden or gap_s > IDLE_S else 0.0
    seen[LAST_S] = time_s
    seen[VEHICLES] += 1
    lane = IN_LANE + PER_LANE * (int(records[at + 2]) - 1)
    before_s = seen[lane + LANE_LAST_S] if seen[lane + LANE_VEHICLES] else seen[FIRST_S]
    seen[lane + LANE_GAP_S] = max(seen[lane + LANE_GAP_S], time_s - before_s)
    seen[lane + LANE_LAST_S] = time_s
    seen[lane + LANE_VEHICLES] += 1
    seen[AXLES] += axles
    seen[FAST] += records[at + 1] > FAST_M_PER_S
    for i in range(at + HEAD, at + HEAD + axles):
        seen[LOADED] += records[i] > LOADED_KN
        seen[HEAVY] += records[i] > HEAVY_KN


@kernel
def sweep(
    records: Array,
    at: int,
    is_last: bool,
    knots: Array,
    first_knot: Indices,
    noise_mpa: float,
    axles: Array,
    next_knot: Indices,
    state: Array,
    seen: Array,
    points: Array,
) -> tuple[int, int, int]:
    """Write the stress's turning points. Return why it stopped, at which record, and their number.

    A row of `knots` has a place, the jump and the change of slope there, and the slope after it.
    Each lane's rows end with one at infinity. `axles` and `state` carry over between calls.
    """
    active, origin_s, now_s = int(state[ACTIVE]), state[ORIGIN_S], state[NOW_S]
    stress, rate, extreme, sense = state[STRESS], state[RATE], state[EXTREME], state[SENSE]
    found, work, status = 0, 0, PAUSED
    while found + 2 < points.size and work < _WORK_AT_ONCE:
        count, until_s = 0, np.inf
        if at + HEAD <= records.size:
            stated = records[at + 3]
            if not (1 <= stated <= MOST_AXLES and stated == int(stated)):
                status = BAD_RECORD
                break
            if at + HEAD + 2 * int(stated) - 1 <= records.size:
                count = int(stated)
        if count:
            if not _is_sound(records, at, first_knot.size, seen[LAST_S]):
                status = BAD_RECORD
                break
            until_s = records[at] - origin_s - 2 * _SAME_TIME_S
        elif not (is_last and active):
            status = NEEDS_RECORDS
            break
        has_arrived = True
        while active:
            soonest_s = axles[0, _NEXT_S]
            for i in range(UNSIGNED(1), UNSIGNED(active)):
                soonest_s = min(soonest_s, axles[i, _NEXT_S])
            if soonest_s >= until_s:
                break
            work += active
            if found + 2 >= points.size or work >= _WORK_AT_ONCE:
                has_arrived = False
                break
            before = stress + rate * (soonest_s - now_s)
            stress, now_s, has_left = before, soonest_s, False
            for i in range(UNSIGNED(active)):
                while axles[i, _NEXT_S] <= soonest_s + _SAME_TIME_S:
                    knot = UNSIGNED(next_knot[i])
                    stress += axles[i, _LOAD] * knots[knot, _JUMP]
                    rate += axles[i, _FLOW] * knots[knot, _KINK]
                    next_knot[i] += 1
                    place_m = knots[knot + UNSIGNED(1), _PLACE]
                    axles[i, _NEXT_S] = axles[i, _START_S] + place_m * axles[i, _PACE]
                    has_left |= place_m == np.inf
            if has_left:
                # The rate is summed afresh, so that its rounding cannot pile up.
                kept, rate = 0, 0.0
                for i in range(active):
                    if axles[i, _NEXT_S] < np.inf:
                        for column in range(AXLE_COLUMNS):
                            axles[kept, column] = axles[i, column]
                        next_knot[kept] = next_knot[i]
                        rate += axles[kept, _FLOW] * knots[next_knot[kept] - 1, _SLOPE]
                        kept += 1
                active, stress = kept, stress if kept else 0.0
            for value in (before, stress):
                step = (value - extreme) * sense
                if step > 0:
                    extreme = value
                elif step < -noise_mpa:
                    points[found], extreme, sense = extreme, value, -sense
                    found += 1
        if not (count and has_arrived):
            continue
        if active + count > len(axles):
            status = CROWDED
            break
        if not active:  # times near 0 keep their digits
            origin_s, now_s = records[at], 0.0
        speed, knot = records[at + 1], first_knot[int(records[at + 2]) - 1]
        start_s, pace = records[at] - origin_s, 1 / speed
        for axle in range(count):
            if axle:
                start_s += records[at + HEAD + count + axle - 1] * pace
            load_kn = records[at + HEAD + axle]
            axles[active, _NEXT_S] = start_s + knots[knot, _PLACE] * pace
            axles[active, _START_S], axles[active, _PACE] = start_s, pace
            axles[active, _LOAD], axles[active, _FLOW] = load_kn, load_kn * speed
            next_knot[active] = knot
            active += 1
        _note(records, at, seen)
        at += HEAD + 2 * count - 1
    state[ACTIVE], state[ORIGIN_S], state[NOW_S] = active, origin_s, now_s
    state[STRESS], state[RATE], state[EXTREME], state[SENSE] = stress, rate, extreme, sense
    return status, at, found
