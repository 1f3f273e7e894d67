"""Finds what a file's remarks state of the case itself: its factors, life, plate and category."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from weldlife_files.table.data_file import spaced
from weldlife_files.table.titles import is_said_included

Name = Literal[
    "gamma_f", "gamma_m", "lambda", "life", "thickness", "category", "corrosion", "lorries", "dff"
]

_IS = r"(?: ?[(\[][^)\]]{1,8}[)\]])?(?:[\s:=,;]+|\s(?:of|is)\s)"
_FACTOR = r"(?P<value>\d(?:[.,]\d+)?)(?![\w%]|[.,]\d)"
_SIZE = r"(?P<value>\d{1,3}(?:[.,]\d+)?)"
_GAMMA = r"(?:γ|\bgamma)[ ,]?"
LIFE = r"(?:(?:design|required|target|service) (?:working |fatigue |service )?life|nutzungsdauer)"
_CATEGORY = (
    r"(?:\b(?:fat|cat(?:egory)?|dc(?!\W*\d+ ?(?:mpa|ksi|kn|kip))|detail class)|kerbfall|[δ∆] ?σ ?c)"
)
_LETTERED = r"\b(?:(?:detail|weld|fatigue|joint) (?:category|class)|s[ -]?n curve)"
_MANY = r"(?P<value>\d(?:\.\d+)?e\+?\d|\d{1,3}(?:[ ,]\d{3})+|\d{4,8})"
_PATTERNS: list[tuple[Name, str]] = [
    ("gamma_f", rf"{_GAMMA}f[ ,]?(?:f|fat)?{_IS}{_FACTOR}"),
    ("gamma_m", rf"{_GAMMA}m[ ,]?(?:f|fat)?{_IS}{_FACTOR}"),
    (
        "lambda",
        rf"(?:(?:λ|\blambda) ?(?P<part>[1-4]|max)?|damage.equivalen\w+ factor){_IS}{_FACTOR}",
    ),
    ("life", rf"{LIFE}{_IS}{_SIZE}[ -]?(?:years?|yrs?|y|a|jahren?)\b"),
    ("life", rf"{LIFE} ?[(\[]years[)\]][\s:=,;]+{_SIZE}\b"),
    ("life", rf"\b{_SIZE}[ -]?(?:years?|yr) {LIFE}"),
    ("thickness", rf"(?:\b(?:thickness|(?:blech)?dicke)|(?<![\w/])t(?= ?=)){_IS}{_SIZE} ?mm\b"),
    ("thickness", rf"\b{_SIZE} ?mm thick\b"),
    (
        "category",
        rf"{_CATEGORY}[\s:=,;.]*(?P<value>[2-9]\d|1[0-6]\d|225)\b",
    ),
    ("category", rf"{_LETTERED}[\s:=]+(?P<word>[a-hw][1-3]?['′]?)(?![\w-])"),
    ("dff", rf"\b(?:dff|design fatigue factor){_IS}(?P<value>10|\d(?:[.,]\d+)?)\b"),
    ("corrosion", r"\b(?P<word>free)(?:ly)? corr"),
    ("corrosion", r"\b(?:splash zone|(?:heav|sever|badl|deep)\w* (?:corro|pitt))"),
    ("corrosion", r"\b(?:in sea ?water|corrosion pit|pitting corrosion|corrosive environment)"),
    ("lorries", rf"\b(?:n ?obs|(?:lorries|trucks) (?:per|a) year){_IS}{_MANY}(?![\w.])"),
    ("lorries", rf"(?<![\w.,]){_MANY} (?:lorries|trucks|heavy vehicles) ?(?:per |a |/ ?)year"),
    ("lorries", r"\btraffic category[\s:=]+(?P<category>[1-4])\b"),
]
LORRIES_OF_CATEGORY: dict[float, float] = {1: 2e6, 2: 5e5, 3: 1.25e5, 4: 5e4}
"""In a year, as EN 1991-2 has them."""
_THICKEST_PLATE_MM = 199
_SETTINGS = [(name, re.compile(pattern)) for name, pattern in _PATTERNS]
_NOT_NOW = re.compile(
    r"\b(?:not?|never|without|was|were|former\w*|previous\w*|original\w*|from|remaining|residual"
    r"|calculated|predicted) (?:an? |the |any )?$"
)
_NO_PLATE = r"(?:asphalt|surfacing|pavement|slab|concrete|ballast|bearing plate|coating|throat)"
_STATIC = r"\b(?:uls|static|slenderness|buckling)\b"
_OF_A_FACTOR = rf"{_STATIC}[^.;,]*$", rf"[^.;,]*(?:{_STATIC}|not (?:required|needed))"
_SET_ASIDE: dict[Name, tuple[str, str]] = {
    "gamma_f": _OF_A_FACTOR,
    "gamma_m": _OF_A_FACTOR,
    "lambda": _OF_A_FACTOR,
    "thickness": (rf"{_NO_PLATE}\W*$", rf" {_NO_PLATE}"),
    "category": (r"\bbolts?\W*$", r" (?:before|if)\b"),
    "corrosion": (r"\b(?:non|above|outside)[ -](?:the )?$", r"\w*[ :]+(?:none|repaired)\b"),
}
"""The words just before and after a setting that show it to be of something else."""


class Stated(NamedTuple):
    name: Name
    value: float
    line: str
    part: str = ""
    """The number of one of the factors whose product is λ, or max."""
    word: str = ""
    """A category that is no number, or "free" for corrosion."""


def settings_in(remarks: Iterable[str]) -> Iterator[Stated]:
    for line in remarks:
        text = spaced(line)
        for name, pattern in _SETTINGS:
            for found in pattern.finditer(text):
                value = _value(name, groups := found.groupdict(""))
                is_no_plate = name == "thickness" and value > _THICKEST_PLATE_MM
                if value and not (is_no_plate or _is_set_aside(name, found)):
                    yield Stated(name, value, line, groups.get("part", ""), groups.get("word", ""))


def _is_set_aside(name: Name, found: re.Match[str]) -> bool:
    before, after = found.string[: found.start()], found.string[found.end() :]
    is_a_factor = name in ("gamma_f", "gamma_m", "lambda")
    if _NOT_NOW.search(before) or (is_a_factor and is_said_included(found.string, found)):
        return True
    words = _SET_ASIDE.get(name)
    return bool(words and (re.search(words[0], before) or re.match(words[1], after)))


def _value(name: Name, groups: Mapping[str, str]) -> float:
    if "category" in groups:
        return LORRIES_OF_CATEGORY[int(groups["category"])]
    if name == "lorries":
        return float(re.sub("[ ,]", "", groups["value"]))
    return float(groups.get("value", "1").replace(",", "."))
