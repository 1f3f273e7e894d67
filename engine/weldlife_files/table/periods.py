"""Finds the period for which cycles are given, as in "cycles per day"."""

import re

from weldlife.loading.duration import SECONDS_PER_YEAR

_PERIODS_S = {"hour": 3600.0, "day": 86400.0, "week": 604800.0, "year": SECONDS_PER_YEAR}
_PERIODS_S |= {"month": SECONDS_PER_YEAR / 12, "annum": SECONDS_PER_YEAR, "yr": SECONDS_PER_YEAR}
_PERIODS_S |= {"h": 3600.0, "d": 86400.0, "a": SECONDS_PER_YEAR, "y": SECONDS_PER_YEAR}
_PERIODS_S |= {"hr": 3600.0, "wk": 604800.0, "minute": 60.0, "min": 60.0}
_PERIODS_S |= {"second": 1.0, "sec": 1.0, "s": 1.0}
_ADVERBS = {"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month"}
_ADVERBS |= {"yearly": "year", "annual": "year", "annually": "year"}
PER_PERIOD = re.compile(
    rf"(?:\b(?:per|an?|each|every) |/ ?)({'|'.join(_PERIODS_S)})\b|\b({'|'.join(_ADVERBS)})\b"
)


def period_s(found: re.Match[str]) -> float:
    """Take a match of `PER_PERIOD`."""
    return _PERIODS_S[found[1] or _ADVERBS[found[2]]]
