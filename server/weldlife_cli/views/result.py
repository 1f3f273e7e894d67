"""Lays a result out for a terminal, in a few lines. `--json` has everything."""

from collections.abc import Iterator, Sequence
from typing import Any

from weldlife.core.errors import printable
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_cli.views.columns import table
from weldlife_cli.views.weld import weld_lines
from weldlife_report.entry import Entry
from weldlife_report.fields import (
    Table,
    load_factor_text,
    own_tables,
    plain,
    scalars,
    utilisation_text,
    verdict_word,
)
from weldlife_report.headline import life_caveat
from weldlife_report.many.folding import Folded
from weldlife_report.many.overview import factor_steps, own_notices
from weldlife_report.notices import Notices, by_severity, counted

_MOST_ROWS = 20
_FIRST = {
    "damage": (
        *("remaining_life_years", "spent_damage"),
        *("permissible_life_years", "life_years", "permissible_life_cycles", "life_cycles"),
        *("damage", "damage_limit", "equivalent_range_2e6_mpa", "max_range_mpa"),
    )
}
# What is only there to be plotted, or is rarely wanted at a glance.
_LEFT_OUT = {
    "damage": {"bands", "curve", "load_factor", "joint"},
    "count": {"matrix"},
    "reliability": {"parameters", "table_permissible_range_mpa", "table_required_gamma_m"}
    | {"design_range_mpa", "characteristic_range_mpa", "group_failure_probability"},
    "defect": {"regions", "gumbel"},
    "crack_growth": {"curve", "toe"},
    "sn_fit": {"mean_curve", "characteristic_curve"},
}


def result_view(entry: Entry, *, full: bool = False) -> str:
    response = entry.response
    kind = response.WhichOneof("result") or ""
    result = getattr(response, kind)
    notices = by_severity(response)
    lines = [
        _heading(response, notices),
        *_said("CRITICAL", own_notices(entry, "critical", full=full)),
    ]
    lines += weld_lines(result) if kind == "weld_line" else _figure_lines(kind, result)
    if kind == "damage" and (caveat := life_caveat(entry)):
        lines.append(f"  The lives are those of the damage sum, {caveat}.")
    lines += factor_lines(response)
    lines += _said("caution", own_notices(entry, "cautions", full=full))
    if notices.notes:
        codes = printable(", ".join(dict.fromkeys(note.code for note in notices.notes)))
        lines.append(f"  {counted(notices.notes, 'note')}, in full in --json or --report: {codes}")
    return "\n".join(lines) + "\n"


def _figure_lines(kind: str, result: Any) -> list[str]:
    lines, left_out = [], _LEFT_OUT.get(kind, set())
    values = dict(scalars(result, left_out))
    first = {name: values[name] for name in _FIRST.get(kind, ()) if name in values}
    if rows := [(name, _cell(value)) for name, value in (first | values).items()]:
        lines.append(table(rows))
    for each in own_tables(kind, result, left_out):
        lines += _table_lines(each)
    return lines


def factor_lines(response: pb.AssessResponse) -> Iterator[str]:
    """Give the factors of each code that is compared, without which the comparison misleads."""
    for each, step in zip(response.damage.codes, factor_steps(response), strict=False):
        strength = f"{step.value:.4g} MPa at 2e6 cycles, damage limit {each.damage_limit:.4g}"
        yield printable(f"  {each.code} {each.category}: {strength}; {step.numbers}")


def _heading(response: pb.AssessResponse, notices: Notices) -> str:
    kind, figures = response.WhichOneof("result") or "", []
    if response.HasField("utilisation"):
        figures = [verdict_word(response), f"utilisation {utilisation_text(response.utilisation)}"]
        if kind in ("damage", "reliability", "weld_line"):
            figures.append(f"load factor {load_factor_text(getattr(response, kind).load_factor)}")
    if notices.critical:
        figures.append(f"with {counted(notices.critical, 'CRITICAL notice')}")
    if notices.accepted:
        figures.append(f"with {counted(notices.accepted, 'accepted notice')}")
    return ": ".join(filter(None, (printable(response.id or kind), ", ".join(figures))))


def _said(severity: str, notices: Sequence[Folded]) -> Iterator[str]:
    return (notice_line(severity, notice) for notice in notices)


def notice_line(severity: str, notice: Folded) -> str:
    text = f"  {', '.join(filter(None, (severity, notice.whose)))}: {notice.message}"
    return printable(f"{text} [{notice.reference}]" if notice.code else text)


def _table_lines(each: Table) -> Iterator[str]:
    if not each.rows:
        return
    body = [list(map(_cell, row)) for row in each.rows[:_MOST_ROWS]]
    yield ""
    yield f"  {printable(each.name or 'values')}"
    yield table([each.columns, *body], "    ")
    if more := each.total_rows - len(body):
        yield f"    and {more} more; --json has them all"


def _cell(value: object) -> str:
    # A count of cycles is whole or a half, and is not to be rounded.
    if isinstance(value, float) and abs(value) < 1e9 and (2 * value).is_integer():
        return f"{value:.10g}"
    return f"{value:.6g}" if isinstance(value, float) else plain(value)
