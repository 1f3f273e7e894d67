"""Finds the period between two dates among a file's remarks."""

import contextlib
import datetime
import re
from collections.abc import Iterator, Sequence

from weldlife_files.table.data_file import spaced
from weldlife_files.table.moments import DATE, month_of
from weldlife_files.table.stamps import DAY_S
from weldlife_files.table.titles import LONGEST_REMARK

_MOMENT = (
    rf"(?<![\w.]){DATE}(?!\d)(?:[t,\s]+(?P<h>[0-2]?\d):(?P<m>\d\d)(?::(?P<s>\d\d))?"
    r"(?: ?(?P<half>[ap])m\b)?)?"
)
_START = re.compile(r"\b(?:start\w*|begin\w*|from|first|von|anfang|début)\b|開始")
_END = re.compile(r"\b(?:end(?:e|ed|time|date)?|stop\w*|finish\w*|to|until|last|bis|fin)\b|終了")
_BETWEEN = re.compile(
    rf"{_END.pattern}|\b(?:and|till|through|au)\b|\s-\s|^\s*(?:-+|—|~|/|\.\.+)\s*$"
)
_OF_NO_RECORD = re.compile(r"calib|valid|contract|construct|built|licen[cs]|warrant|revis|\brev\b")


def joined_periods(lines: Sequence[str]) -> Iterator[str]:
    """Yield a start and an end that stand on lines of their own as one line."""
    dated = [line for line in lines if len(_moments(line)) == 1]
    dated = [line for line in dated if not _OF_NO_RECORD.search(spaced(line))]
    start = next((line for line in dated if _START.search(spaced(line))), None)
    end = next((line for line in dated if line != start and _END.search(spaced(line))), None)
    if start and end:
        yield f"{start} - {end}"


def dated_spans_s(line: str) -> list[float]:
    """Return the span under each order of day and month. A last day with no time is whole."""
    found = _moments(line)
    if len(found) < 2 or _OF_NO_RECORD.search(text := found[0].string):
        return []
    first, last = found[:2]
    if not _BETWEEN.search(text[first.end() : last.start()]):
        return []
    spans_s = []
    for order in ("abc",) if len(first["a"]) == 4 and first["a"].isdigit() else ("cba", "cab"):
        with contextlib.suppress(ValueError, StopIteration):
            span = _moment(last, order) - _moment(first, order)
            spans_s.append(span.total_seconds() + DAY_S * (last["h"] is None))
    return [span_s for span_s in spans_s if span_s > 0]


def _moments(line: str) -> list[re.Match[str]]:
    has_year = re.search(r"(?:19|20)\d\d|\d[./]\d\d?[./]\d\d", line)
    return list(re.finditer(_MOMENT, spaced(line[:LONGEST_REMARK]))) if has_year else []


def _moment(found: re.Match[str], order: str) -> datetime.datetime:
    """`order` names the groups of the year, the month and the day."""
    year, month, day = (found[group] for group in order)
    date = datetime.datetime(
        int(year) + 2000 * (len(year) < 3),
        int(month) if month.isdigit() else month_of(month),
        int(day),
        tzinfo=datetime.UTC,
    )
    hours, minutes, seconds = (int(found[group] or 0) for group in "hms")
    hours = hours % 12 + 12 * (found["half"] == "p") if found["half"] else hours
    return date + datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
