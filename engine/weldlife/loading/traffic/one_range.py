"""Traffic for a plugin's check, whose method takes one range."""

from typing import Any, cast

from weldlife.core.calculation import Calculation
from weldlife.core.notices import Restated, Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.loading.kinds import Traffic
from weldlife.loading.traffic.interfaces import fleet_of
from weldlife.loading.traffic.reduce import reduce_traffic
from weldlife.loading.vehicles import InfluenceLine


def largest_range_mpa(traffic: Traffic, calculation: Calculation) -> float:
    """Return the traffic's largest range, and record its steps and notices.

    The notices take the check's input to have the traffic's `influence_line`, under that name.
    """
    sheet = cast(Worksheet, calculation)
    fleet = fleet_of(traffic.model, sheet) if traffic.model else None
    once = reduce_traffic(traffic, fleet, None, None, sheet)
    range_mpa, line = once.ranges.max_range_mpa, traffic.influence_line
    for notice in once.doubts:
        stricter = notice.stricter
        if isinstance(stricter, Restated):
            values = None
            if range_mpa and line:
                values = _scaled(line, once.ranges_with(stricter.changes).max_range_mpa / range_mpa)
            stricter = Stricter(stricter.reading, values=values)
        calculation.notice(
            notice.code,
            notice.message,
            severity=notice.severity,
            field=notice.field,
            stricter=stricter,
        )
    return range_mpa


def _scaled(line: InfluenceLine, factor: float) -> dict[str, Any]:
    if line.beam is not None:
        return {"influence_line.beam.load_share": line.beam.load_share * factor}
    assert line.stress_mpa_per_kn is not None
    return {"influence_line.stress_mpa_per_kn": line.stress_mpa_per_kn * factor}
