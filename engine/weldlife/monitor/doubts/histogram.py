"""The doubts of a monitor's data, in a form that can go with its histogram into any case."""

from collections.abc import Iterator

import attrs

from weldlife.core.notices import MoreCycles, Notice, Stricter, WithoutSuspects
from weldlife.damage.curve import SNCurve
from weldlife.monitor.case import MonitoredCase
from weldlife.monitor.doubts.data import doubts_of_data
from weldlife.monitor.periods import periods_of
from weldlife.monitor.record import Record
from weldlife.monitor.result import Outlook

_ANY_LINE = SNCurve(80, 2e6, 3)


def doubts_of_histogram(case: MonitoredCase) -> Iterator[Notice]:
    """They need no plugin: cycles that a reading adds are weighed by their cubes."""
    record = Record(case, None)
    damage = _ANY_LINE.damage(record.measured)
    periods = periods_of(record, _ANY_LINE, Outlook(measured_damage=damage, spent_damage=damage))
    cubes = record.with_years(record.unmeasured_years).moment(3)
    for notice in doubts_of_data(record, periods):
        if notice.code == "curve-changed":  # the bands need no curve
            continue
        if isinstance(stricter := notice.stricter, WithoutSuspects):
            stricter = None
        elif isinstance(stricter, MoreCycles):
            more = stricter.ranges.moment(3) / cubes if cubes else 0.0
            # Larger ranges may pass a limit, which no factor on the cycles would show.
            is_alike = cubes and stricter.ranges.max_range_mpa <= record.measured.max_range_mpa
            factor = min(1 + max(more, 1e-9), 1e30) if is_alike else 1.0
            stricter = Stricter(stricter.reading, cycle_factor=factor)
        yield attrs.evolve(notice, stricter=stricter, field="")
