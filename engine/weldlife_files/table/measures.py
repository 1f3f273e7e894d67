"""Tells from a column's name what measure of stress, or what count, it holds."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife.loading.stress_names import notes_of_kind
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, spaced, words

_SYMBOL = r"(?:s|σ|sig|sigma|τ|tau|e|ε)"
_LOWER_BOUND = (
    r"\b(?:lower|from)\b|\b(?:bin|class) (?:min|start|low)|\branges? min"
    r"|\bmin\w* (?:stress )?range"
)
_RANGE = (
    r"(?:\b|(?<=half)|(?<=semi))ranges?\b|double amp|doppelamp|schwingbreite|peak (?:to )?peak"
    rf"|\bpk? ?pk?\b|\bdelta|\b[δ∆d] ?{_SYMBOL}\b|vidd\b|étendue|範囲|全振幅"
)
# The first that matches wins: a double amplitude is a range, and a mean range is no mean.
_MEASURES = [
    ("ratio", r"^r$|\b(?:stress|load|r) ?(?:ratio|value)$|^ratio\b|\bratio r$|verhältnis|応力比"),
    ("other", r"ratio\b|\b(?:cluster|number|no|id|index|factor|concentration|residual|rate)\b"),
    (
        "amplitude",
        r"\b(?:half|semi|demi|halbe?|halv)(?: of)?(?: the)? ?(?:stress |strain |spannungs)?"
        rf"(?:{_RANGE})|(?:{_RANGE})(?: stress| sigma)? (?:half|halved|halbe?)$"
        r"|\b(?:0|zero) (?:to )?(?:peak|pk|p)\b",
    ),
    ("bound", _LOWER_BOUND),
    ("range", rf"{_RANGE}|\b{_SYMBOL} ?r\b"),
    ("amplitude", rf"amplitud|\bampl?\b|\balt(?:ernating)?\b|\b{_SYMBOL} ?a(?:mp|lt)?\b|振幅"),
    ("mean", rf"\bmean\b|mittel|\b{_SYMBOL} ?m(?:ean)?\b|平均"),
    ("max", rf"\b{_SYMBOL}?max(?:imum)?\b|\bpeak\b|oberspannung|最大"),
    ("min", rf"\b{_SYMBOL}?min(?:imum)?\b|\bvalley\b|unterspannung|最小"),
    ("bound", r"\b(?:upper|to)\b"),
    ("stress", rf"stress|strain|spannung|spänning|応力|^{_SYMBOL}$|\bload\b|\blevel\b"),
]
_HALVED = re.compile(
    r"[/⁄÷] ?2\b|±|\+ ?/? ?[-−]|½|[*×·] ?0?[.,]5\b|^0?[.,]50* ?(?:[*×·]|x |[δ∆Δ]|(?i:range|delta))"
)
_DOUBLED = re.compile(
    rf"(?<![\w.,/÷-])(?:2(?: ?[*×·] ?| x )?|twice (?:the )?){_SYMBOL} ?a\b"
    r"|(?:^|(?<=[(\[])|(?<=amplitude ))2 [στε] ?a\b"
    r"|(?:(?<![\w.,/÷-])2(?: ?[*×·] ?| x )|twice (?:the )?)(?:stress |strain )?amplitudes?\b"
)
"""2σa is a range. In "lane 2 Sa" the number is the lane's."""
_OF_A_RANGE = re.compile(
    r"(?:stress|strain|spannungs?|spännings?|dehnungs?)?(?:es|schwingbreiten?|vidd|bereich)?"
    rf"|ranges?|delta\w*|[δ∆d]? ?{_SYMBOL}\w?|double|doppel\w+|ampl?(?:itudes?)?|peak|pk|pp|to"
    r"|étendue|de|contraintes?|応力|応力範囲|範囲|全振幅|ひずみ範囲|full|whole|total|nominal|nom|hot"
    r"|spot|hotspot|hs|hss|structural|notch|local|effective|eff|equivalent|eq|design|applied"
    r"|measured|normal|direct|shear|principal|axial|bending|membrane|longitudinal|transverse|load"
    r"|fatigue|rainflow|cycle|bin|band|class|level|upper|max|maximum|mean|mid|centre|center|edge"
    r"|value|by|vs|of|in|at|the|gauge|gage|sensor|channel|ch|sg|weld|toe|root|web|flange|stiffener|deck"
    r"|plate|girder|beam|chord|brace|top|bottom|left|right|north|south|east|west|inner|outer"
    r"|[^\W\d]|[^\W\d]{1,7}\d+[^\W\d]?"
)
_PART_OF_A_FORCE = re.compile(r"\b[fmpq] ?(?:a|amp|m|mean|max|min)\b|\b(?:amps|means|peaks)\b")
_OF_SCATTER = re.compile(r"\b(?:rms|std|stdev|sd|standard dev\w*|variance|[123] ?(?:sigma|σ))\b")
_LIFE = re.compile(
    r"cycles?\b|^n ?[if]?$|\blife\b|\bendurance\b|zyklen|lastspiel|schwingspiel|\bcykler\b"
    r"|繰返し|繰り返し|寿命"
)
_COUNT = re.compile(r"\bcounts?\b|\boccurrences?\b|\banzahl\b|\bantal\b|回数|頻度")
_NUMBER = re.compile(r"(?:number|num|no|nr|nb|nombre|quantity|qty|amount|repetitions|reps|times)")
_SHARE = re.compile(r"^(?:rel\w* )?(?:freq(?:uency)?|häufigkeit|probability)$|^number of ")
_LABEL = re.compile(
    r"(?:node|element|elem|member|girder|pier|panel|rev|revision|page|knoten"
    r"|(?P<measured>span|chainage|station)(?: m)?)(?: (?:id|no|nr|number))?"
    r"|(?:weld|joint|detail|gauge|point|item|sheet|lane|case|load case) (?:id|no|nr|number)"
)
_SAID_NOMINAL = re.compile(r"(?<!not )\bnominal (?:\w+ )?(?:stress|range)|nennspannung")
_LOCAL = re.compile(r"(?:hot.?spot|structural|notch) (?:stress|range)|\bs?hss\b|\bscf|\bk ?t\b")
_SAID_SHEAR = re.compile(r"\bshear (?:stress|range)|[δ∆] ?τ|schubspannung")
_NO_SHEAR = re.compile(
    r"\b(?:normal|direct|bending|axial|principal|sigma|separate|negl|ignor|elsewhere)|σ"
    r"|\b(?:no|without|excl\w*) shear|shear [\w ]*\b(?:not|small|low|zero|checked in)\b"
    r"|\bmax\w* shear \w+[\s:=]+\d"
)


def measure_named(said: str) -> str | None:
    if re.fullmatch(r"(?:stress|load) value", said):
        return "stress"
    return next((measure for measure, pattern in _MEASURES if re.search(pattern, said)), None)


def stress_measure(column: Column) -> str | None:
    """Return "range", "amplitude", "mean", "max", "min", "ratio", a bin's "bound", or "stress"."""
    is_time = column.kind == "moment" or units.key(column.unit) in units.TIME_S
    if not column.is_named or is_time or count_measure(column):
        return None
    measure = measure_named(column.said)
    if measure in ("range", "amplitude") and re.search(r"≥|>=|> *$", column.header):
        return "bound"
    if measure in (None, "stress", "amplitude") and _is_doubled(column):
        return "range"
    if measure == "range" and _HALVED.search(column.header):
        return "amplitude"
    if measure in (None, "other", "ratio") and units.is_stress_or_strain(column.unit):
        return "stress" if measure != "other" or "residual" not in column.said else None
    return None if measure == "other" else measure


def _is_doubled(column: Column) -> bool:
    name = spaced(column.header)
    is_halved = _HALVED.search(name) or re.search("half|halb|semi|demi", name)
    return bool(_DOUBLED.search(name) and not is_halved)


def unknown_words(column: Column) -> str:
    """Return what a range's name has beside the words of stresses and places, and gauges' codes."""
    said = re.sub(r"(?<=[^\W\d])(\d+)(?:[-.]\d+)+", r"\1", spaced(column.name))
    said = said if units.is_unit(column.unit) else f"{said} ({spaced(column.unit)})"
    said = " ".join(words(_DOUBLED.sub(" ", said)))
    said = re.sub(r"\b(gauge|gage|sensor|channel|ch|weld|sg|[^\W\d]) (?=\d+\b)", r"\1", said)
    return " ".join(word for word in said.split() if not _OF_A_RANGE.fullmatch(word))


def is_no_whole_range(column: Column) -> bool:
    """Tell whether a column of any load is named as an amplitude or a statistic."""
    said = " ".join(words(str(column)))
    found = [measure for measure, pattern in _MEASURES if re.search(pattern, said)]
    if _OF_SCATTER.search(said) and "range" not in found:
        return True
    if _HALVED.search(str(column)) or (re.search(_LOWER_BOUND, said) and "range" in found):
        return True
    if "range" in found and re.search(r"half of|\bhalf$|(?<!double )\bamp", said):
        return True
    # Words such as "factor" and "lower" may be part of a load's own name.
    telling = [each for each in found if each in ("range", "amplitude", "mean", "max", "min")]
    return telling[0] != "range" if telling else bool(_PART_OF_A_FORCE.search(said))


def count_measure(column: Column) -> str | None:
    """Return "cycles" or "count"; a "number", which may number the rows; or a "share".

    A share tells a spectrum from a history, but may hold percentages or lorries.
    """
    is_time = units.key(column.unit) in units.TIME_S or "years" in words(column.header)
    if not column.is_named or units.is_stress_or_strain(column.unit) or column.kind == "moment":
        return None
    names = (column.said, " ".join(words(column.name)))
    if is_time and "cycles" not in names[1]:
        return None
    for measure, found in (
        ("cycles", _LIFE.search),
        ("count", _COUNT.search),
        ("number", _NUMBER.fullmatch),
    ):
        if any(map(found, names)):
            return measure
    return "share" if _SHARE.search(column.said) and "hz" not in column.unit.lower() else None


def is_label(column: Column) -> bool:
    """Tell whether a column says where or which, be it in numbers."""
    found = _LABEL.fullmatch(" ".join(words(column.header)))
    values = column.head[np.isfinite(column.head)]
    return bool(found and (found["measured"] or (values == np.floor(values)).all()))


def kind_notices(column: Column, remarks: Sequence[str]) -> Iterator[wl.Notice]:
    """A remark tells of shear only where nothing speaks of another stress."""
    yield from notes_of_kind(f"column {column.header}", spaced(column.header))
    texts = [spaced(line) for line in remarks]
    said = [line for line, text in zip(remarks, texts, strict=True) if _SAID_SHEAR.search(text)]
    if said and not any(map(_NO_SHEAR.search, [spaced(column.header), *texts])):
        message = f"by the remark {shown(said[0])}, it holds a shear stress."
        yield wl.Notice("shear-stress", message, severity=wl.Severity.NOTE)
    for line, text in zip(remarks, texts, strict=True):
        if _SAID_NOMINAL.search(text) and not _LOCAL.search(f"{spaced(column.header)} {text}"):
            message = f"by the remark {shown(line)}, it holds a nominal stress."
            yield wl.Notice("nominal-stress", message, severity=wl.Severity.NOTE)
            return
