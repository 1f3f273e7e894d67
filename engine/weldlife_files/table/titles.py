"""Finds the factors and units that a file's titles or attributes state, and that are not used."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.cells import readings
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, DataFile, spaced, words
from weldlife_files.table.factors import OF_A_NOTCH, OF_DYNAMICS, unanswered
from weldlife_files.table.multiples import CYCLE_WORD, multiple_in
from weldlife_files.table.options import ReadOptions

LONGEST_REMARK = 400
_OF_THE_DETAIL = re.compile(f"{OF_A_NOTCH}|{OF_DYNAMICS}")
_OF_SCALE = re.compile(
    r"\b(?:scal(?:e|ed|ing)|cal|calib\w*|conver\w+|multipl\w+|mult|gain|sensitivity|coeff?\w*)\b"
    r"|fa[ck]tor|facteur|skalier|kalibr|échelle|係数|倍率|\bslope\b|\bper (?:count|bit|unit)"
    rf"|{_OF_THE_DETAIL.pattern}"
)
_OF_SOMETHING_ELSE = re.compile(
    r"\b(?:full|time|x|date|dated|due|on|no|nr|number|id|certificate|serial|version|offset|zero"
    r"|intercept|points?|temp\w*|thermal|ga[ug]{1,2}e ?fa[ck]tor|k ?fa[ck]tor|bridge ?factor|shunt"
    r"|amplifier|amp|pga|poisson|partial|safety|crest|quality|decimation|display|plot|model|test"
    r"|min|max|upper|lower|year|scales|expansion|cross slope|weibull|shape)\b"
    r"|\b(?:interval|period|sheet|record|report)$"
)
_OF_AN_INPUT = re.compile(r"(?:channel|ch|input|adc|hardware|preamp\w*) ?\d* gain")
_AMPLIFIER_GAINS = {2.0**power for power in range(3, 13)}
"""The steps of a programmable amplifier. 2 and 4 may as well be factors on a stress."""
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?"
_FACTOR = re.compile(
    rf"(?P<label>[^:=;\t]*?[^\W\d][^:=;\t]*?)(?P<gap>[\s:=,;]+)[x×*]? ?"
    rf"(?P<values>{_NUMBER}(?:\t{_NUMBER})*)"
    r"(?![\w.]|[-:/,]\d| ?[:=] *[-+]?\d| ?(?:%|mv/v|ppm|(?:day|week|month|year)s?\b"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)))"
)
_PATH = re.compile(r"(?:\b[a-z]:|[\w.~-]*)(?:[/\\][\w.~-]+){2,}|\S+[/\\]\S+\.[a-z]\w{1,3}\b")
_INCLUDED = re.compile(
    r"[\s(,]*(?:is |was |has been )?(?:already )?(?:included|applied|enthalten)\b"
    r"(?!\W+(?:no|false|0)|.*\b(?:later|after\w*|separately|by (?:the )?user|check|assessment))"
)
_INCLUDES = re.compile(
    r"\b(?:includ(?:es?|ing)|in[ck]l\.?|inklusive) (?:an? |the )?(?:(?!and|but|needs?)\w+ )?"
    rf"(?:{_OF_THE_DETAIL.pattern}|factor)(?: factor)?(?: of)?$"
)
_NOT_YET = re.compile(
    r"\b(?:not?|never|without|nicht|to|must|should|shall|will|please)\b|n['’]t|^\W*include\b"
)
_PERCENT = r"(\d{1,3}(?:\.\d+)?) ?%"
_IN_PERCENT = re.compile(
    r"\b(impact|dynamic)(?: (?:load|allowance|amplification|increment|factor))*(?: of)?[\s:=]+"
    rf"{_PERCENT}"
)
_FOR_IMPACT = re.compile(
    rf"(?:\badd |\bplus |\+ ?){_PERCENT} (?:for )?(?:impact|dynamic)\w*(?: allowance)?"
    rf"|\b(?:im|dla) ?[:=] ?{_PERCENT}"
)
_AS_A_FRACTION = re.compile(
    r"(?<!\+)(?<!\+ )(?:\b(?:impact(?: (?:factor|fraction|allowance|coefficient))?(?: im?)?|im|dla"
    r"|dynamic (?:load )?(?:allowance|increment))|衝撃係数(?: ?i)?)[\s:=]+0?[.,](\d+)"
    r"(?![\d ]*(?:%|m\b|mm\b))"
)
_INCREASED = re.compile(
    r"(?:\bincrease (?:all |the )*(?:stress|range|value|strain|load)\w*(?: ranges)?"
    rf"|\b(?:stress|range|value|strain|load)\w* (?:\w+ ){{0,3}}be increased) by {_PERCENT}"
)
_DYNAMIC_SYMBOL = re.compile(
    r"(?<![\w.])(?:\(?1 ?\+ ?(?:φ|phi|im?)\)?|δ?(?:φ|phi)[ ,]?(?:fat|dyn)|k ?dyn"
    r"|(?<!creep )(?:φ|phi)(?= ?= ?1[.,]\d+(?! ?(?:mm|m|°|deg|rad)\b|\d)))(?= ?[:=])"
)
_IN_BRACKETS = re.compile(rf"((?:{_OF_THE_DETAIL.pattern})(?: factor)?) ?\((\d+[.,]\d+)\)")
_LARGEST_MISALIGNMENT = 5
_LARGEST_DYNAMIC = 20
_QUALIFIER = re.compile(r" (?:on|for|at|of|in|für|am) ")
_A_REFERENCE = re.compile(
    r"\b(?:table|clause|section|fig\w*|annex|eq\w*|page|sheet|rev\w*|version|date|no|nr|number|id"
    r"|model|method|type|detail|category|class|thickness|radius|angle|speed|length|mm|m|hz)$"
)
_A_FACTOR = re.compile(r"(?:fa[ck]tor|multiplier|coefficient)s?$")
_NO_LOAD = re.compile(r"\b(?:time|x|temp\w*|thermal|display|plot|drawing|resistance|strength)\b")
_CALIBRATION = re.compile(r"\bcal\b|\bcalib\w*|kalibr")
_OF_A_TRIAL = re.compile(
    r"\b(?:speed|truck|lorry|vehicle|train|axle|weight|mass|load|resist(?:or|ance)|run|pass"
    r"|passage|crossing|lane|trial|step|cycle|duration|frequency|voltage|lab)(?:e?s)?(?: \d+)?$"
    r"|fahrt|fahrzeug|widerstand|gewicht|geschwindigkeit"
)
_A_QUANTITY = re.compile(
    r"[ -]?(?:km/h|mph|m/s|t|ton(?:ne)?s?|kg|kn|kips?|[km]?(?:ohms?|ω)|hz|axles?|runs?|passes"
    r"|trucks?|lorr(?:y|ies)|points?)\b(?! ?/| per\b)"
)
_OF_A_CURVE = re.compile(r"slope(?: m\d?)?|.*\b(?:s n|sn|curve|inverse)\b.*")
_STEP = r"(?:count|unit|bit|digit|m?v)s?\b"
_SPELLED_FACTOR = re.compile(
    rf"\b(?:values?|stress(?:es)?|ranges?|data)(?: are)? ?(?:[x×*/]|divided by) ?({_NUMBER})"
    rf"|\b1 {_STEP} ?= ?({_NUMBER})|({_NUMBER}) ?(?:mpa|ksi|n/mm2) ?(?:/|per) ?{_STEP}"
)
_UNIT_WORD = re.compile(r"\b(?:units?|einheit(?:en)?|unités?|enhet|uom|eu)\b|単位")
_UNIT_TOKEN = re.compile(r"(?<![\w/])(\d[\d.,]*[ \t]?)?([^\W\d][\w/^]*)")
_ALSO_WORDS = {"strain", "ε", "pa", "ue", "ust"}


def stated_factors(
    lines: Iterable[str], columns: Sequence[Column], options: ReadOptions | None = None
) -> dict[Column, list[wl.Notice]]:
    """A row with a number for each column gives each its own. One that names a column is its."""
    found: dict[Column, list[tuple[str, float]]] = {}
    for label, values in (each for line in lines for each in factors_in(line)):
        said = set(words(label))
        if _OF_A_CURVE.fullmatch(label):
            continue
        named = [c for c in columns if c.is_named and {*words(c.name)} <= said and _may_be_load(c)]
        for column in named or columns:
            from_end = len(columns) - column.index
            is_aligned = 0 <= len(columns) - len(values) <= 1 and 0 < from_end <= len(values)
            factor = values[-from_end] if is_aligned else max(values)
            found.setdefault(column, []).append((label, factor))
    return {c: list(unanswered(own, c.unit, options or ReadOptions())) for c, own in found.items()}


def _may_be_load(column: Column) -> bool:
    return column.kind != "text" and not _OF_SCALE.search(column.said)


def factors_in(line: str) -> Iterator[tuple[str, list[float]]]:
    """Yield the name and the sizes of each number that goes with a word of scale."""
    text = spaced(line[:LONGEST_REMARK])
    if "/" in text or "\\" in text:
        text = " ".join(word for word in text.split(" ") if not _is_path(word))
    if not _OF_SCALE.search(text) and not re.search(
        r"value|stress|range|data|[=/%]|per|: ?0|imp|dyn", text
    ):
        return
    text = re.sub(r"\bscf ?\((?:misalign|eccentric)\w*\)", "misalignment factor", text)
    text = _IN_PERCENT.sub(lambda m: f"{m[1]} factor {1 + float(m[2]) / 100:.4f}", text)
    text = _FOR_IMPACT.sub(lambda m: f"impact factor {1 + float(m[1] or m[2]) / 100:.4f}", text)
    text = _AS_A_FRACTION.sub(r"impact factor 1.\1", text)
    text = _INCREASED.sub(lambda m: f"stress factor {1 + float(m[1]) / 100:.4f}", text)
    text = _DYNAMIC_SYMBOL.sub("dynamic factor", _IN_BRACKETS.sub(r"\1 \2", text))
    is_included = False
    for found in _FACTOR.finditer(text):
        label = " ".join(words(re.split(r"[,.] ", re.sub(r"\(.*?\)", "", found["label"]))[-1]))
        is_included = _is_included(found["label"]) or (is_included and label.startswith("and "))
        if is_included or _INCLUDED.match(text, found.end()):
            continue
        sizes = [abs(v) for c in found["values"].split() for v in [*readings(c).values()][:1]]
        if sizes and _is_factor(label, found, sizes):
            yield label, sizes
    for found in _SPELLED_FACTOR.finditer(text):
        yield "stated factor", [abs(v) for v in readings("".join(found.groups(""))).values()] or [1]
    if not CYCLE_WORD.search(text) and re.search(r"\b(?:values?|stress\w*|ranges?|data)\b", text):
        yield "stated multiple", [multiple_in(text, in_title=True)[0]]


def is_said_included(text: str, found: re.Match[str]) -> bool:
    """Tell whether the words around a factor say that the numbers hold it already."""
    before = text[: found.start()]
    is_before = re.search(r"\b(?:includ(?:es?|ing)|in[ck]l\b|inklusive)[^.;]*$", before)
    return bool((is_before and not _NOT_YET.search(before)) or _INCLUDED.match(text, found.end()))


def _is_included(label: str) -> bool:
    return bool(_INCLUDES.search(label) and not _NOT_YET.search(label))


def _is_factor(label: str, found: re.Match[str], sizes: Sequence[float]) -> bool:
    text = found.string
    # In running text, the number must follow the very word: "pier 4" and "1:50" are none.
    is_setting = found["gap"].strip(" ,") and not re.match(r"\d:\d", text[found.end(1) - 1 :])
    if label in ("km", "k m"):  # which may be a place along the road
        return "=" in found["gap"] and max(sizes) <= _LARGEST_MISALIGNMENT
    if site := _OF_THE_DETAIL.search(label):
        if re.search(OF_DYNAMICS, label) and max(sizes) > _LARGEST_DYNAMIC:  # a DAF 95 is a lorry
            return False
        rest = re.sub(r"^ (?:factor|value)s?|(?: (?:by|of|is))?$", "", label[site.end() :])
        is_placed = _QUALIFIER.match(rest) and re.search("[.,]", found["values"])
        return bool(is_setting or is_placed or not rest) and not _A_REFERENCE.search(rest)
    near = label if is_setting else re.sub(r" (?:by|of|is)$", "", label).rpartition(" ")[2]
    # In "converted with E = 210000", the number is the symbol's.
    near = re.split(r" (?:with|using|from) ", near)[-1] if re.search(r" [egk]$", near) else near
    # What a factor is on, or for, does not make it another thing.
    head = _QUALIFIER.split(label)[0]
    is_named = _A_FACTOR.search(head) and not _NO_LOAD.search(label)
    if not _OF_SCALE.search(near) or _OF_SOMETHING_ELSE.search(head if is_named else label):
        return False
    if not _OF_SCALE.search(_CALIBRATION.sub("", label)) and (
        _OF_A_TRIAL.search(head) or _A_QUANTITY.match(text, found.end())
    ):
        return False
    is_year = len(sizes) == 1 and re.fullmatch(r"(?:19|20)\d\d", found["values"])
    is_date = is_year and label.split()[-1].startswith(("cal", "kal"))
    is_amplifier = _OF_AN_INPUT.fullmatch(label) and _AMPLIFIER_GAINS.issuperset(sizes)
    return not (is_date or is_amplifier or label.endswith("scale 1"))


def _is_path(word: str) -> bool:
    """A unit such as MPa/mV/V has no digits, dots or drive, but for a number before it."""
    return bool(_PATH.fullmatch(word.strip("\"'(),")) and re.match(r"\D.*[\d.:]", word))


def other_units(
    file: DataFile,
    column: Column,
    conversion: Conversion,
    beside: Sequence[Column],
    remarks: Sequence[str] = (),
) -> Iterator[wl.Notice]:
    """Doubt the unit in use where a title, an attribute or a column `beside` states another."""
    texts = [c for c in beside if c.kind == "text" and _UNIT_WORD.search(c.said)]
    cells = itertools.chain(*file.labels(texts)) if texts else ()
    return units_stated(conversion, remarks or file.remarks_on(column), cells)


def units_stated(
    conversion: Conversion, remarks: Sequence[str], cells: Iterable[str] = ()
) -> Iterator[wl.Notice]:
    """`cells` are those of a column of units."""
    options, used = conversion.options, conversion.unit
    if options.unit and units.key(options.unit) == units.key(conversion.own_unit):
        return
    if options.scale is not None and not units.is_stress_or_strain(used):
        return
    stated = [unit for line in remarks for unit in _units_in(line)]
    stated *= units.key(used) not in map(units.key, stated)
    stated += filter(units.is_unit, dict.fromkeys(cells))
    ratio, unit = max(((units.size_ratio(u, used or "MPa"), u) for u in stated), default=(1, ""))
    if ratio > 1:
        stricter = wl.Stricter(f"the numbers in {unit}", range_factor=ratio)
    elif not conversion.own_unit and stated and all(map(units.is_load_or_voltage, stated)):
        stricter = wl.Stricter("the true stresses")
    else:
        return
    message = (
        f"{conversion.source} is read in {used or 'MPa'}, but the file also states {unit}. Give "
        "--unit with that; or put the unit in the header, and confirm it with --unit."
    )
    yield wl.Notice("unit-overridden", message, field="unit", stricter=stricter)


def _units_in(line: str) -> Iterator[str]:
    """A unit that follows a number is that number's, as in E = 210 GPa."""
    text = line[:LONGEST_REMARK].replace("_", " ")
    is_labelled = _UNIT_WORD.search(spaced(text))
    if re.match(r"(?i)\W*(?:\w+ )?modulus(?: units?)?\W+\w+\W*$", text):
        return
    if not is_labelled and re.search(r"[)\]][\s:=]+[-+]?\d", text):
        return
    for number, token in _UNIT_TOKEN.findall(text):
        unit = units.SPELLED_OTHERWISE.get(units.key(token), token)
        is_plain = units.is_stress_or_strain(unit) and units.key(unit) not in _ALSO_WORDS
        is_last = is_labelled and text.rstrip(" .)]\t").endswith(unit)
        is_unit = units.is_stress_or_strain(unit) or units.is_load_or_voltage(unit)
        if not (number and not is_labelled) and (is_plain or (is_last and is_unit)):
            yield unit
