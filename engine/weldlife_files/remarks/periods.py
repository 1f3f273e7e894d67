"""Finds the period for which cycles are given, as in "cycles per day"."""

import re
from collections.abc import Iterable

from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife_files.table.data_file import spaced, words

SHORTEST_LIFE_S = 5 * SECONDS_PER_YEAR
"""Cycles that are given for less time are a sample of the life, and not all of it."""
_PERIODS_S = {"hour": 3600.0, "day": 86400.0, "week": 604800.0, "year": SECONDS_PER_YEAR}
_PERIODS_S |= {"month": SECONDS_PER_YEAR / 12, "annum": SECONDS_PER_YEAR, "yr": SECONDS_PER_YEAR}
_PERIODS_S |= {"h": 3600.0, "d": 86400.0, "a": SECONDS_PER_YEAR, "y": SECONDS_PER_YEAR}
_PERIODS_S |= {"hr": 3600.0, "wk": 604800.0, "minute": 60.0, "min": 60.0}
_PERIODS_S |= {"second": 1.0, "sec": 1.0, "s": 1.0}
_PERIODS_S |= dict.fromkeys(("stunde", "heure", "hora", "timme"), 3600.0)
_PERIODS_S |= dict.fromkeys(("tag", "jour", "día", "dia", "dag", "dygn"), 86400.0)
_PERIODS_S |= dict.fromkeys(("woche", "semaine", "semana", "vecka"), 604800.0)
_PERIODS_S |= dict.fromkeys(("monat", "mois", "mes", "månad"), SECONDS_PER_YEAR / 12)
_PERIODS_S |= dict.fromkeys(("jahr", "an", "année", "año", "år"), SECONDS_PER_YEAR)
_ADVERBS = {"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month"}
_ADVERBS |= {"yearly": "year", "annual": "year", "annually": "year"}
PER_PERIOD = re.compile(
    r"(?:\b(?:per|pro|je|par|por|(?:in |for |over )?(?:an?|one|each|every)) |/ ?)"
    rf"({'|'.join(_PERIODS_S)})\b|\b({'|'.join(_ADVERBS)})\b"
)


_NOUNS = "|".join(name for name in _PERIODS_S if len(name) > 2 and name != "min")
_SPAN = re.compile(
    rf"(?<![\w:.,/-])(\d+(?:[.,]\d+)?|one|two|three|four|six|seven|ten)[ -]?"
    rf"({_NOUNS}|h|hr|yr|s|min)(?:s|e|en|n)?\b"
)
_SPELLED = {"one": 1, "two": 2, "three": 3, "four": 4, "six": 6, "seven": 7, "ten": 10}
PERIOD_WORD = re.compile(
    rf"\b(?:{_NOUNS})(?:s|e|en)?\b"
    r"|täglich|jährlich|wöchentlich|monatlich|annuel|journali|quotidien|[年月週日]間|[/毎][年月週日]"
)
_EVENTS = (
    r"trains?|passages?|pass|crossing|lorry|truck|vehicle|axle|lap|flight|trip|voyage|block|event"
    r"|storm|lift|shift|run|revolution|km|mile|zug|überfahrt"
)

FOR_AN_EVENT = re.compile(
    rf"\b(?:per|pro|je|par|one|single|each|every|1) (?:\w+ )?(?:{_EVENTS})\b"
    r"(?! (?:weld|fillet|butt))"
    rf"|\b(?:counts?|cycles|spectrum|histogram|data)(?!.*\blife) (?:\w+ )?(?:for|from|over) "
    rf"(?:[1-9]\d{{0,3}}|{'|'.join(_SPELLED)}) (?:\w+ )?"
    rf"(?:(?!km|mile|axle|block|run)(?:{_EVENTS})(?:e?s)?|lorries)\b(?! ?(?:/|per\b|an?\b|each\b))"
)


_DAYS = re.compile(
    r"((?:dura|dauer|period|durée|zeitraum)\w*\W+\d+(?:[.,]\d+)?"
    r"|(?:^\W*|\b(?:length|time|over|for|in|of|measured|recorded|spectrum|cycles|counts?)\W+)"
    r"(?![123]-?d)\d+(?:[.,]\d+)?) ?d\b"
)
"""Elsewhere 3D is a model, and 7d a detail."""
_DAYS_IN_A_NAME = re.compile(r"(?<![^\W_])(?![23]d)(\d+)d(?![^\W_])")
_A_DURATION = re.compile(
    r"\W*(?:(?:total|record\w*|measur\w*|test|acquisition) )?(?:duration|(?:mess)?dauer)\b"
    r"|\W*(?:record\w*|measur\w*) (?:length|time)\b"
)
_A_PART = re.compile(r"(?i)(?:detail|girder|pier|span|weld|node|gauge|joint|rev|table)[\W_]*$")


def spelled_out(text: str) -> str:
    """Write the short forms of periods in `spaced` text in full."""
    text = re.sub(r"(?<=[(\[])d(?=[)\]][\s:=,]+\d)", "days", _DAYS.sub(r"\1 days", text))
    text = re.sub(r"\b(?:a |one )?fortnight\b", "14 days", text)
    return re.sub(r"(cycles|counts?|spectrum|spiele|zyklen)\W+p\. ?a\b\.?", r"\1 per annum", text)


def spans_s(text: str) -> list[float]:
    """Return the spans of time, such as 24 h, in `spaced` text."""
    return [
        (_SPELLED.get(number) or float(number.replace(",", "."))) * _PERIODS_S[unit]
        for number, unit in _SPAN.findall(text)
    ]


def stated_duration_s(remarks: Iterable[str]) -> float | None:
    """Return how long a record lasts by its remarks. That of a sample or an event is another."""
    texts = (spelled_out(spaced(line)) for line in remarks)
    return max((s for t in texts if _A_DURATION.match(t) for s in spans_s(t)), default=None)


def period_s(found: re.Match[str]) -> float:
    """Take a match of `PER_PERIOD`."""
    return _PERIODS_S[found[1] or _ADVERBS[found[2]]]


def periods_in_name(name: str) -> list[str]:
    """Return the words of a file's name that give a period or an event."""
    name = _DAYS_IN_A_NAME.sub(
        lambda days: days[0] if _A_PART.search(days.string[: days.start()]) else f"{days[1]} days",
        name,
    )
    text = re.sub(r"\bper(?=day|week|month|year|hour)", "per ", " ".join(words(name)))
    if max(spans_s(text), default=0) >= SHORTEST_LIFE_S:
        return []
    rates = [*PER_PERIOD.finditer(text), *FOR_AN_EVENT.finditer(text)]
    found = [rate[0] for rate in rates if not re.match(r"(?:\w+ )?an? |1 ", rate[0])]
    found += [span[0] for span in _SPAN.finditer(text) if span[2] not in ("s", "second")]
    return found or re.findall(r"\b(?:hour|day|week|month|year)\b(?! \d)", text)
