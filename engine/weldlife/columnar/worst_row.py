"""Assesses the worst row as a damage case, so that no doubt of that route is missed on this one."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from weldlife.columnar.case import ColumnarCase
from weldlife.columnar.rows import Group, loading_of_row
from weldlife.columnar.sums import CYCLES, LARGEST, MOMENT
from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Raised, Severity
from weldlife.core.readings import TOGETHER, resolved, settled
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase
from weldlife.damage.evaluate import evaluate
from weldlife.loading.doubts.shares import looks_whole
from weldlife.loading.psd.reduce import doubts_of_points, rows_cut_at_peak

_SOUGHT_IN_ALL_ROWS = frozenset(
    {"near-threshold", "dead-gauge", "missing-value-mark", "clipped", "tiny-ranges"}
)
_MOST_OTHER_ROWS = 4


def notice_rows(
    case: ColumnarCase,
    likeliest: Sequence[int],
    sums: Array,
    repeats: float,
    calculation: Worksheet,
    *,
    has_spared_rows: bool,
) -> None:
    """Doubt the likeliest rows, and any whose fault would make it look harmless.

    `case` is as it was given, with any required life, and `sums` are over `repeats` passes.
    Call this after the case's own doubts.
    """
    if case.frequency_hz is not None and case.density_mpa2_per_hz is not None:
        calculation.take(_of_cut_psd(case.frequency_hz, case.density_mpa2_per_hz))
        return
    known = {_doubt(each) for each in calculation.raised if resolved(each, None)}
    others = _rows_of_shares(case, sums, repeats)
    others += _rows_of_channels(case) if has_spared_rows else []
    for row in dict.fromkeys([*likeliest, *others]):
        for notice in _of_row(case, row, known, calculation.aside()):
            field = "repeats" if notice.field.endswith("repeats") else ""
            message = f"Row {row}: {notice.message}"
            calculation.take([attrs.evolve(notice, message=message, field=field)])


def _of_row(
    case: ColumnarCase, row: int, known: set[tuple[str, str]], record: Worksheet
) -> Iterator[Notice]:
    """Give the row's critical notices, but for doubts that the whole case has raised."""
    try:
        utilisation = evaluate(_alone(case, row), record).utilisation
    except InputError as error:
        message = f"It cannot be searched for doubts as a damage case: {error}."
        yield Notice("check-separately", message, severity=Severity.CRITICAL)
        return
    record.raised[:] = [e for e in record.raised if e.notice.code not in _SOUGHT_IN_ALL_ROWS]
    own = [each for each in record.raised if _doubt(each) not in known]
    # The case's doubts stay in the record, as the row's own may fail only together with them.
    if codes := {each.notice.code for each in own if _may_be_critical(each, record)}:
        for notice in settled(record, utilisation):
            if notice.severity is Severity.CRITICAL and notice.code in {*codes, TOGETHER}:
                yield notice


def _doubt(raised: Raised) -> tuple[str, str]:
    stricter = raised.notice.stricter
    return raised.notice.code, stricter.reading if stricter else ""


def _may_be_critical(raised: Raised, record: Worksheet) -> bool:
    has_reading = raised.notice.stricter and resolved(raised, record.facts)
    return bool(has_reading) or raised.notice.severity is Severity.CRITICAL


def _alone(case: ColumnarCase, row: int) -> DamageCase:
    choice = 0 if case.resistance_index is None else int(case.resistance_index[row])
    repeats = None if case.repeats == 1 else case.repeats
    return DamageCase(
        loading=attrs.evolve(
            loading_of_row(case, row), repeats=repeats, duration_s=case.duration_s
        ),
        detail=case.details[choice] if case.details else None,
        curve=case.curves[choice] if case.curves else None,
        rule=case.rule,
        rule_options=case.rule_options,
        required_life_years=case.required_life_years,
    )


def _of_cut_psd(frequency_hz: Array, density: Array) -> Iterator[Notice]:
    """A PSD has no other doubt of its own, and a damage case of one takes as long as 1000 rows."""
    for row in rows_cut_at_peak(frequency_hz, density)[:1]:
        for notice in doubts_of_points(frequency_hz, density[row]):
            yield attrs.evolve(notice, message=f"Row {row}: {notice.message}")


def rows_with_cycles_replaced(groups: Sequence[Group], sums: Array, damage: Array) -> list[int]:
    """Where a code sets the cycles, return each detail's row whose own would do the most."""
    return [
        int(each.rows[(sums[MOMENT, each.rows] * (damage[each.rows] > 0)).argmax()])
        for each in groups
        if each.criterion.resistance.required_cycles
    ]


def _rows_of_shares(case: ColumnarCase, sums: Array, repeats: float) -> list[int]:
    if case.cycles is None or len(case.cycles) == 1:
        return []
    few = np.flatnonzero(looks_whole(sums[CYCLES] / repeats))
    return list(map(int, few[np.argsort(-sums[LARGEST, few])][:_MOST_OTHER_ROWS]))


def _rows_of_channels(case: ColumnarCase) -> list[int]:
    """Return the row that each of the strongest channels moves most."""
    if case.loads is None or case.unit_stress_mpa is None or not case.duration_s:
        return []
    moved_mpa = np.abs(case.unit_stress_mpa) * np.ptp(case.loads, axis=1)
    most_mpa = moved_mpa.max(axis=0)
    strongest = np.argsort(-most_mpa)[: min(np.count_nonzero(most_mpa), _MOST_OTHER_ROWS)]
    return list(map(int, moved_mpa.argmax(axis=0)[strongest]))
