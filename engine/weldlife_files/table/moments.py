"""Finds the fields of one date or time of day, as people write them."""

import functools
import re

_MONTH_NAMES = (
    r"jan\w*|jän\w*|ene\w*|gen\w*",
    r"feb\w*|fév\w*|fev\w*",
    r"mar(?:s|ch|zo)?|mär\w*|mrz|mrt",
    r"apr\w*|avr\w*|abr\w*",
    r"ma[yij]o?|mag\w*|mei",
    r"jun[eio]*|juin|giu\w*",
    r"jul[yio]*|juil\w*|lug\w*",
    r"aug\w*|aoû\w*|ago\w*",
    r"sep\w*|set",
    r"o[ck]t\w*|ott\w*",
    r"nov\w*",
    r"de[cz]|de[cz]emb\w*|déc\w*|dic\w*",
)
_MONTH = "|".join(_MONTH_NAMES)
_WEEKDAY = r"(?:(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]{0,7}\.?,? +)?"
DATE = (
    rf"(?P<a>\d{{4}}|\d\d?|{_MONTH})(?:[-/年]|\. ?| )(?P<b>\d\d?|{_MONTH})(?:st|nd|rd|th)?"
    r"(?:[-/月]|[.,] ?| )(?P<c>\d{4}|\d\d?)[日.]?"
)
_COMPACT_DATE = r"(?P<a>(?:19|20)\d\d)(?P<b>[01]\d)(?P<c>[0-3]\d)"
_FRACTION = r"(?:[.,:](?P<fraction>\d+))?"
_HALF_DAY = r"(?: ?(?P<half>[ap])\.? ?m\.?)?"
_ZONE = r"(?: ?(?:z|utc|gmt|[a-z]{1,3}t)?(?:(?P<sign>[-+])(?P<zh>\d\d?)(?::?(?P<zm>\d\d))?)?)"


def _time(marks: str) -> str:
    return (
        rf"(?:(?P<noon>午前|午後|上午|下午|오전|오후) ?)?(?P<h>\d{{1,4}})[{marks}時](?P<m>\d\d?)"
        rf"(?:[{marks}分](?P<s>\d\d?))?{_FRACTION}[分秒]?{_HALF_DAY}"
    )


_SPELLINGS = (
    r"(?P<a>\d{4})-(?P<b>\d\d)-(?P<c>\d\d)[t ](?P<h>\d\d):(?P<m>\d\d):(?P<s>\d\d)" + _FRACTION,
    rf"{_WEEKDAY}{DATE}(?:(?:[t_:]|,? +|(?<=日)){_time('-:.')}{_ZONE})?",
    rf"{_time(':')}{_ZONE}",
    rf"{_time(':')},? +{DATE}",
    rf"(?P<days>\d{{1,5}})(?:日| days?,?| ?d) ?{_time(':')}",
    rf"{_WEEKDAY}(?P<a>{_MONTH}) +(?P<b>\d\d?) {_time(':')}{_ZONE} ?(?P<c>\d{{4}})",
    rf"{_COMPACT_DATE}[t_ ](?P<h>\d\d):?(?P<m>\d\d)(?::?(?P<s>\d\d))?{_FRACTION}{_ZONE}",
)
_MAY_BE_ONE = re.compile(r"\d[-/.年 ] ?\w+[-/., 月]|\d[:時]\d|\d{8}\D\d{4}|[^\W\d]{3}.+\d\D+\d\d")
DIGITS_ONLY = re.compile(
    rf"{_COMPACT_DATE}(?:(?P<h>[0-2]\d)(?P<m>[0-5]\d)(?:(?P<s>[0-5]\d)(?:\.(?P<fraction>\d+))?)?)?"
)
"""A number as well, so only for a column whose name says that it tells the time."""
DOTTED_TIME = re.compile(r"(?P<h>[0-2]?\d)\.(?P<m>[0-5]\d)\.(?P<s>[0-5]\d)" + _FRACTION)
"""A date as well."""
_LONGEST = 64


def moment_in(cell: str) -> re.Match[str] | None:
    """Match a whole cell. The groups a, b and c are the date's fields, in the order written."""
    if not (3 < len(cell) <= _LONGEST and _MAY_BE_ONE.search(cell)):
        return None
    for spelling in _SPELLINGS:
        if found := _compiled(spelling).fullmatch(cell):
            return found
    return DOTTED_TIME.fullmatch(cell)


@functools.cache
def _compiled(spelling: str) -> re.Pattern[str]:
    """Compiling them all would slow every start."""
    return re.compile(spelling, re.I)


def month_of(name: str) -> int:
    return next(i for i, month in enumerate(_MONTH_NAMES, 1) if re.fullmatch(month, name, re.I))
