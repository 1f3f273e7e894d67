"""What the load channels of a columnar case show: their faults, and their mean stress."""

from collections.abc import Iterator

import attrs
import numpy as np

from weldlife.columnar.case import ColumnarCase
from weldlife.columnar.rows import Rows
from weldlife.columnar.sums import LARGEST
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Severity, Stricter
from weldlife.core.samples import parts_of
from weldlife.core.worksheet import Worksheet
from weldlife.loading.counting.screening.screen import Screen

_QUIET_MPA, _QUIET_SHARE = 1.0, 0.02
_LEAST_TELLING_SHARE = 0.5
"""No code's bonus for a low stress ratio lets a row with a smaller share of the range govern."""


def screen_loads(case: ColumnarCase, sums: Array, calculation: Worksheet) -> None:
    """A faulty channel makes its rows look harmless, so the worst row would not show it."""
    if case.loads is None or case.unit_stress_mpa is None:
        return
    spans = np.ptp(case.loads, axis=1)
    for channel, load in enumerate(case.loads):
        unit_mpa = np.abs(case.unit_stress_mpa[:, channel])
        if not unit_mpa.any():
            continue
        screen = Screen()
        for part in parts_of(load):
            screen.take(part)
        found = list(screen.channel_notices())
        if sums[LARGEST, unit_mpa != 0].all():
            # A constant channel beside live ones is more likely a dead load than a dead gauge.
            found = [
                attrs.evolve(each, severity=Severity.CAUTION) if each.code == "dead-gauge" else each
                for each in found
            ]
            if spans[channel] or abs(load[0]) != 1:
                found += _if_quiet(spans[channel], spans.max(), unit_mpa.max(), sums[LARGEST].max())
        for each in found:
            message = f"Channel {channel}, in its own unit: {each.message}"
            calculation.take([attrs.evolve(each, message=message, field=f"loads[{channel}]")])


def _if_quiet(span: float, busiest: float, unit_mpa: float, max_mpa: float) -> Iterator[Notice]:
    if span < _QUIET_SHARE * busiest and span * unit_mpa < _QUIET_MPA:
        factor = min(1 + float(busiest * unit_mpa / max_mpa), 1e30)
        yield Notice(
            "quiet-part",
            f"It moves no stress by {_QUIET_MPA:g} MPa: was its gauge off, or is its unit wrong? "
            "If it carries no load, make its unit stresses 0; if a dead load, make the load 1.",
            stricter=Stricter("the quiet channel as busy as the busiest", range_factor=factor),
        )


def telling_rows(case: ColumnarCase, rows: Rows, max_mpa: Array) -> set[int]:
    """Return the row with the largest range, and the large one with the highest mean for it."""
    assert case.loads is not None
    assert case.unit_stress_mpa is not None
    is_large = (max_mpa >= _LEAST_TELLING_SHARE * max_mpa.max()) & (max_mpa > 0)
    mean_mpa = case.unit_stress_mpa[rows[is_large]] @ case.loads.mean(axis=1)
    highest = rows[is_large][np.argsort(mean_mpa / max_mpa[is_large])[-1:]]
    return {int(rows[max_mpa.argmax()]), *highest.tolist()}
