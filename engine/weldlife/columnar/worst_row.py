"""Assesses the worst row as a damage case, so that no doubt of that route is missed on this one."""

from collections.abc import Iterator

import attrs
import numpy as np

from weldlife.columnar.case import ColumnarCase
from weldlife.columnar.rows import loading_of_row
from weldlife.columnar.sums import CYCLES, LARGEST
from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Severity
from weldlife.core.readings import resolved, settled
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase
from weldlife.damage.evaluate import evaluate
from weldlife.loading.doubts.shares import looks_whole
from weldlife.loading.psd.reduce import doubts_of_points

_SOUGHT_IN_ALL_ROWS = frozenset(
    {"near-threshold", "defaults-together", "dead-gauge", "missing-value-mark", "clipped"}
)


def notice_rows(case: ColumnarCase, worst: int, sums: Array, calculation: Worksheet) -> None:
    """Doubt the worst row, and any whose fault would make it look harmless.

    `case` is as it was given, with any required life. Call this after the case's own doubts.
    """
    if case.frequency_hz is not None and case.density_mpa2_per_hz is not None:
        calculation.take(_of_cut_psd(case.frequency_hz, case.density_mpa2_per_hz))
        return
    for row in dict.fromkeys([worst, *_rows_of_shares(case, sums)]):
        _notice_as_damage_case(case, row, calculation)


def _notice_as_damage_case(case: ColumnarCase, row: int, calculation: Worksheet) -> None:
    choice = 0 if case.resistance_index is None else int(case.resistance_index[row])
    repeats = None if case.repeats == 1 else case.repeats
    record = calculation.aside()
    try:
        alone = DamageCase(
            loading=attrs.evolve(
                loading_of_row(case, row), repeats=repeats, duration_s=case.duration_s
            ),
            detail=case.details[choice] if case.details else None,
            curve=case.curves[choice] if case.curves else None,
            rule=case.rule,
            rule_options=case.rule_options,
            required_life_years=case.required_life_years,
        )
        utilisation = evaluate(alone, record).utilisation
    except InputError:  # such as repeats beside a code's own cycles, which only rows may have
        return
    known = _SOUGHT_IN_ALL_ROWS | {
        each.notice.code for each in calculation.raised if resolved(each, None)
    }
    record.raised[:] = [each for each in record.raised if each.notice.code not in known]
    for notice in settled(record, utilisation):
        if notice.severity is Severity.CRITICAL and notice.code not in known:
            field = "repeats" if notice.field.endswith("repeats") else ""
            message = f"Row {row}: {notice.message}"
            calculation.take([attrs.evolve(notice, message=message, field=field)])


def _of_cut_psd(frequency_hz: Array, density: Array) -> Iterator[Notice]:
    """A PSD has no other doubt of its own, and a damage case of one takes as long as 1000 rows."""
    rising = np.flatnonzero(density[:, -1] > density[:, -2])
    is_cut = density[rising, -1] > density[rising].max(axis=1, initial=0) / 2
    for row in rising[is_cut][:1]:
        for notice in doubts_of_points(frequency_hz, density[row]):
            yield attrs.evolve(notice, message=f"Row {row}: {notice.message}")


def _rows_of_shares(case: ColumnarCase, sums: Array) -> list[int]:
    if case.cycles is None or len(case.cycles) == 1:
        return []
    few = np.flatnonzero(looks_whole(sums[CYCLES] / case.repeats))
    return list(map(int, few[np.argsort(-sums[LARGEST, few])][:1]))
