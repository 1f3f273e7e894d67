"""Assesses the worst row as a damage case, so that no doubt of that route is missed on this one."""

import attrs

from weldlife.columnar.case import ColumnarCase
from weldlife.columnar.rows import loading_of_row
from weldlife.core.errors import InputError
from weldlife.core.notices import Severity
from weldlife.core.readings import resolved, settled
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase
from weldlife.damage.evaluate import evaluate

_SOUGHT_IN_ALL_ROWS = frozenset(
    {"near-threshold", "defaults-together", "dead-gauge", "missing-value-mark", "clipped"}
)


def notice_as_damage_case(case: ColumnarCase, row: int, calculation: Worksheet) -> None:
    """`case` is as it was given, with any required life. Call this after the case's own doubts."""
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
