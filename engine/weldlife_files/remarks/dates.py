"""Finds the period between two dates among a file's remarks."""

import contextlib
import datetime
import re
from collections.abc import Iterator, Sequence

from weldlife.loading.units import DAY_S
from weldlife_files.table.data_file import spaced, words
from weldlife_files.table.moments import DATE, month_of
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


_MONTH = (
    r"(?:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|märz|apr(?:il)?|ma[iy]|jun[ei]?|jul[iy]?"
    r"|aug(?:ust)?|sep(?:t|tember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?)"
)
_YEAR = r"(?:19|20)\d\d\b"
_TO = r" ?(?:[-–—]|to|bis) ?"
_DAY_RANGE = re.compile(
    rf"(?<![\w./-])(\d\d?)(?:\.|st|nd|rd|th)?{_TO}(\d\d?)(?:(?:\.|st|nd|rd|th)? {_MONTH}\b"
    rf"|\.\d\d?\.{_YEAR})|\b{_MONTH} (\d\d?){_TO}(\d\d?)\b"
)
_MONTH_RANGE = re.compile(rf"\b({_MONTH})(?: {_YEAR})?{_TO}({_MONTH}) {_YEAR}")
_CALENDAR_DAYS = (
    (rf"\d\d?\.? {_MONTH} {_YEAR}", 0),
    (rf"{_MONTH}[ -]?{_YEAR}", 31),
    (rf"q[1-4][ /-]?{_YEAR}", 92),
    (r"(?:week|kw|cw) ?\d\d?\b", 7),
    (rf"(?:for|in|during|für) {_YEAR}(?![-./]\d| ?[-–]| to| [^\W\d])", 366),
)
_OF_MEASURING = re.compile(r"measur|record|monitor|rainflow|counted|logged|gemessen|messung|period")
_OF_CYCLES = re.compile(
    r"(?:cycles|counts?|spectrum|histogram|kollektiv|traffic|data) "
    r"(?:for|of|in|during|from|für|im) "
)
_OF_A_DOCUMENT = re.compile(
    r"issue|check|print|report|version|edition|prepar|drawn|approv|install|inspect|extrapol|scaled"
    r"|\blife|\bsince|\bstart"
)


def calendar_span_s(line: str) -> float | None:
    """Return the length of the days, month or year for which a line says that cycles are."""
    text = spaced(line[:LONGEST_REMARK])
    if _OF_NO_RECORD.search(text) or _OF_A_DOCUMENT.search(text):
        return None
    if re.fullmatch(
        rf"\W*(?:(?:calendar |reporting |data )?year|period|jahr)[\s:=]+{_YEAR}\W*", text
    ):
        return 366 * DAY_S
    is_measured = _OF_MEASURING.search(text) or _OF_CYCLES.search(text)
    if (days := _DAY_RANGE.search(text)) and (is_measured or not words(text[: days.start()])):
        first, last = map(int, filter(None, days.groups()))
        return ((last - first) % 31 + 1) * DAY_S
    if not is_measured or len(set(re.findall(_YEAR, text))) > 1:
        return None
    if months := _MONTH_RANGE.search(text):
        with contextlib.suppress(ValueError, StopIteration):
            return ((month_of(months[2]) - month_of(months[1])) % 12 + 1) * 31 * DAY_S
    found = (count for pattern, count in _CALENDAR_DAYS if re.search(rf"\b{pattern}", text))
    return next(found, 0) * DAY_S or None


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
