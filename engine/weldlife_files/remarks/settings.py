"""Finds what a file's remarks state of the case itself: its factors, life, plate and category."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.table.data_file import spaced
from weldlife_files.table.titles import is_said_included

Name = Literal["gamma_f", "gamma_m", "lambda", "life", "thickness", "category", "corrosion"]

_IS = r"(?: ?[(\[][^)\]]{1,8}[)\]])?(?:[\s:=,;]+|\s(?:of|is)\s)"
_FACTOR = r"(?P<value>\d(?:[.,]\d+)?)(?![\w%]|[.,]\d)"
_SIZE = r"(?P<value>\d{1,3}(?:[.,]\d+)?)"
_GAMMA = r"(?:γ|\bgamma)[ ,]?"
_LIFE = r"(?:(?:design|required|target|service) (?:working |fatigue |service )?life|nutzungsdauer)"
_PATTERNS: list[tuple[Name, str]] = [
    ("gamma_f", rf"{_GAMMA}f[ ,]?(?:f|fat)?{_IS}{_FACTOR}"),
    ("gamma_m", rf"{_GAMMA}m[ ,]?(?:f|fat)?{_IS}{_FACTOR}"),
    ("lambda", rf"(?:(?:λ|\blambda) ?(?P<part>[1-4])?|damage.equivalen\w+ factor){_IS}{_FACTOR}"),
    ("life", rf"{_LIFE}{_IS}{_SIZE}[ -]?(?:years?|yrs?|y|a|jahren?)\b"),
    ("life", rf"{_LIFE} ?[(\[]years[)\]][\s:=,;]+{_SIZE}\b"),
    ("life", rf"\b{_SIZE}[ -]?(?:years?|yr) {_LIFE}"),
    ("thickness", rf"(?:\b(?:thickness|(?:blech)?dicke)|(?<![\w/])t(?= ?=)){_IS}{_SIZE} ?mm\b"),
    ("thickness", rf"\b{_SIZE} ?mm thick\b"),
    (
        "category",
        r"(?:\bfat|detail cat(?:egory)?|kerbfall|[δ∆] ?σ ?c)[\s:=,;]*(?P<value>\d\d\d?)\b",
    ),
    ("corrosion", r"\b(?:free(?:ly)? corr|splash zone|(?:heav|sever|badl|deep)\w* (?:corro|pitt))"),
    ("corrosion", r"\b(?:in sea ?water|corrosion pit|pitting corrosion|corrosive environment)"),
]
_SETTINGS = [(name, re.compile(pattern)) for name, pattern in _PATTERNS]
_OF_ANOTHER = re.compile(
    r"\b(?:not?|never|without|was|were|former\w*|previous\w*|original\w*|from|remaining|residual"
    r"|calculated|predicted|asphalt|surfacing|pavement|slab|concrete|coating|throat)\b[^.;,]*$"
)


class Stated(NamedTuple):
    name: Name
    value: float
    line: str
    part: str = ""
    """The number of one of the factors whose product is λ."""


def settings_in(remarks: Iterable[str]) -> Iterator[Stated]:
    for line in remarks:
        text = spaced(line)
        for name, pattern in _SETTINGS:
            for found in pattern.finditer(text):
                if _OF_ANOTHER.search(text[: found.start()]) or is_said_included(text, found):
                    continue
                groups = found.groupdict("")
                if value := float(groups.get("value", "1").replace(",", ".")):
                    yield Stated(name, value, line, groups.get("part", ""))


def cautions_of_settings(source: str, remarks: Iterable[str]) -> Iterator[wl.Notice]:
    """For a reader that never sees the case."""
    for line in dict.fromkeys(each.line for each in settings_in(remarks)):
        message = (
            f"{source}: it says {shown(line)}, which is not applied. See that the case agrees."
        )
        yield wl.Notice("remark-unchecked", message)
