"""Lays many results out as one table, worst first, with the notices that they share said once."""

from collections import Counter
from collections.abc import Iterator, Sequence

from weldlife.core.errors import printable
from weldlife_api.v1.common_pb2 import VERDICT_FAIL
from weldlife_cli.views.columns import table
from weldlife_cli.views.result import factor_lines, notice_line
from weldlife_report.entry import Entry
from weldlife_report.fields import load_factor_text, utilisation_text, verdict_word
from weldlife_report.headline import figures_of, life_caveat
from weldlife_report.many.overview import Named, Overview
from weldlife_report.notices import by_severity

_MOST_CAUTIONS = 10
_MOST_FACTOR_LINES = 8
_FIRST = ("case", "verdict", "utilisation", "load factor", "permissible life", "remaining life")
_LAST = ("result", "CRITICAL", "accepted")
_SAID_ONCE = ("detail", "slope")


def batch_view(entries: Sequence[Entry]) -> str:
    overview = Overview(entries)
    rows = [_row(case) for case in overview.cases]
    used = dict.fromkeys(name for row in rows for name in row)
    names = [
        name
        for name in (*_FIRST, *(n for n in used if n not in _FIRST + _LAST), *_LAST)
        if name in used
    ]
    alike = {
        name: f"{name} {values.pop()}"
        for name in _SAID_ONCE
        if len(values := {row[name] for row in rows if name in row}) == 1
        and sum(name in row for row in rows) == len(overview.assessed)
    }
    names = [name for name in names if name not in alike]
    lines = [
        printable("; ".join([_heading(overview), *alike.values()])),
        table([names, *([row.get(name, "") for name in names] for row in rows)]),
        *_factors(overview),
        *(notice_line("CRITICAL", each) for each in overview.critical),
        *(notice_line("caution", each) for each in overview.cautions[:_MOST_CAUTIONS]),
    ]
    for noun, rest in (
        ("more cautions", overview.cautions[_MOST_CAUTIONS:]),
        ("notes", overview.notes),
    ):
        if rest:
            lines.append(printable(f"  {noun}: {', '.join(dict.fromkeys(n.code for n in rest))}"))
    return "\n".join([*lines, "  --full, --json and --report have each case in detail."])


def _heading(overview: Overview) -> str:
    responses = [case.entry.response for case in overview.cases]
    verdicts = Counter(map(verdict_word, responses))
    counts = [f"{verdicts[word]} {word}" for word in ("REFUSED", "FAIL", "PASS") if verdicts[word]]
    if critical := sum(bool(by_severity(response).critical) for response in responses):
        counts.append(f"{critical} with a CRITICAL notice")
    if accepted := sum(bool(by_severity(response).accepted) for response in responses):
        counts.append(f"{accepted} with an accepted notice")
    cases = f"{len(responses)} cases" + f" of {overview.shared_name}" * bool(overview.shared_name)
    return ": ".join(filter(None, (cases, ", ".join(counts))))


def _row(case: Named) -> dict[str, str]:
    entry, response = case.entry, case.entry.response
    row = {"case": case.name, "verdict": verdict_word(response)}
    if response.HasField("utilisation"):
        row["utilisation"] = utilisation_text(response.utilisation, 3)
    if entry.kind == "damage":
        row |= _damage_cells(entry)
        if "permissible life" in row and (caveat := life_caveat(entry)):
            row["permissible life"] += f", {caveat}"
    elif entry.kind == "count":
        names = ("equivalent_range_mpa", "equivalent_cycles", "slope", "max_range_mpa")
        row |= {name: f"{getattr(entry.result, name):.6g}" for name in names}
        row["total_cycles"] = f"{entry.result.total_cycles:.10g}"
    else:
        figures = (f"{each.label} {each.value} {each.unit}".strip() for each in figures_of(entry))
        row["result"] = "; ".join(figures)
    row["CRITICAL"] = " ".join(dict.fromkeys(n.code for n in by_severity(response).critical))
    row["accepted"] = " ".join(dict.fromkeys(n.code for n in by_severity(response).accepted))
    return {name: cell for name, cell in row.items() if cell}


def _damage_cells(entry: Entry) -> dict[str, str]:
    result = entry.result
    cells = {"load factor": load_factor_text(result.load_factor, 3)}
    if result.HasField("remaining_life_years"):
        cells["remaining life"] = _life(result.remaining_life_years, "years")
    elif result.HasField("permissible_life_years"):
        cells["permissible life"] = _life(result.permissible_life_years, "years")
    else:
        cells["permissible life"] = _life(result.permissible_life_cycles, "cycles")
    if "permissible life" in cells and (caveat := life_caveat(entry)):
        cells["permissible life"] += f", {caveat}"
    cells["largest range"] = f"{result.max_range_mpa:.4g} MPa"
    cells["detail"] = f"{result.code} {result.category}".strip() or "own curve"
    others = [(f"{each.code} {each.category}", each) for each in result.codes[1:]]
    for name, each in [*others, *((each.rule, each) for each in result.rules)]:
        while name in cells:
            name += "'"
        cells[name] = utilisation_text(each.utilisation, 3) + " FAIL" * (
            each.verdict == VERDICT_FAIL
        )
    return cells


def _life(life: float, unit: str) -> str:
    if life == float("inf"):
        return "unlimited"
    return f"{life:.0f} {unit}" if 100 <= life < 1e5 else f"{life:.3g} {unit}"


def _factors(overview: Overview) -> Iterator[str]:
    lines = dict.fromkeys(line for _, e in overview.assessed for line in factor_lines(e.response))
    yield from list(lines)[:_MOST_FACTOR_LINES]
    if len(lines) > _MOST_FACTOR_LINES:
        yield f"  and the factors of {len(lines) - _MOST_FACTOR_LINES} more details"
