"""Writes results as CSV files that are safe to open in a spreadsheet."""

import csv
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from weldlife.core.errors import printable
from weldlife_report.entry import Entry
from weldlife_report.fields import numbers_of, scalars, verdict_word
from weldlife_report.headline import life_caveat
from weldlife_report.notices import by_severity

# A spreadsheet set to semicolons splits a cell there, whatever its quotes.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[-=+@＝＋－＠])""")


def write_summary(path: Path, entries: Sequence[Entry]) -> None:
    """One row for each case, in the order given."""
    rows = [_summary_row(entry) for entry in entries]
    last = ["read", "warnings", "error", "input_sha256"]
    names = [
        "id",
        "verdict",
        "utilisation",
        "critical",
        *(n for row in rows for n in row if n not in last),
    ]
    header = [*dict.fromkeys(names), *last]
    _write(path, header, ([row.get(name, "") for name in header] for row in rows))


def write_cycles(path: Path, entries: Sequence[Entry]) -> None:
    _write_columns(path, entries, ("range_mpa", "mean_mpa", "cycles"), "")


def write_matrix(path: Path, entries: Sequence[Entry]) -> None:
    _write_columns(path, entries, ("range_upper_mpa", "mean_upper_mpa", "cycles"), "matrix")


def as_text(text: str) -> str:
    """Keep users' text from being run as a formula."""
    return _FORMULA_START.sub(r"\1'", printable(text))


def _summary_row(entry: Entry) -> dict[str, object]:
    response = entry.response
    row: dict[str, object] = {
        "id": response.id,
        "verdict": verdict_word(response),
        "utilisation": response.utilisation if response.HasField("utilisation") else "",
        "critical": " | ".join(notice.code for notice in by_severity(response).critical),
        "read": " | ".join(f"{source}: {facts}" for source, facts in entry.readings),
        "warnings": " | ".join(response.warnings),
        "error": response.error.message,
        "input_sha256": response.provenance.input_sha256,
    }
    if accepted := by_severity(response).accepted:
        row["accepted"] = " | ".join(notice.code for notice in accepted)
    if entry.kind == "damage" and (caveat := life_caveat(entry)):
        row["life_caveat"] = caveat
    return row if entry.kind == "error" else dict(scalars(entry.result)) | row


def _write_columns(path: Path, entries: Sequence[Entry], names: Sequence[str], part: str) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for entry in entries:
            message = getattr(entry.response.count, part) if part else entry.response.count
            for values in zip(*(numbers_of(message, name) for name in names), strict=True):
                yield [entry.response.id] * (len(entries) > 1) + list(map(float, values))

    _write(path, ["id"] * (len(entries) > 1) + list(names), rows())
    notices = (by_severity(entry.response) for entry in entries)
    if codes := dict.fromkeys(n.code for each in notices for n in (*each.critical, *each.cautions)):
        said = f"{path} has none of the count's notices ({', '.join(codes)})"
        print(printable(f"{said}: for a verdict, check the history itself."), file=sys.stderr)


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    # Without the byte-order mark, Excel would not take the file for UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(as_text, header))
        writer.writerows([as_text(c) if isinstance(c, str) else c for c in row] for row in rows)
