"""Finds the factors and units that a file's titles or attributes state, and that are not used."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.cells import readings
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, DataFile, spaced, words
from weldlife_files.table.multiples import CYCLE_WORD, multiple_in
from weldlife_files.table.options import ReadOptions

LONGEST_REMARK = 400
_OF_SCALE = re.compile(
    r"\b(?:scal(?:e|ed|ing)|cal|calib\w*|conver\w+|multipl\w+|mult|gain|sensitivity|coeff?\w*)\b"
    r"|fa[ck]tor|facteur|skalier|kalibr|échelle|\b(?:scf|daf|dlf|k[tf])\b|係数|倍率"
    r"|\bslope\b|\bper (?:count|bit|unit)"
)
_OF_SOMETHING_ELSE = re.compile(
    r"\b(?:full|time|x|date|dated|due|on|no|nr|number|id|certificate|serial|version|offset|zero"
    r"|intercept|points?|temp\w*|thermal|ga[ug]{1,2}e ?fa[ck]tor|k ?fa[ck]tor|bridge ?factor|shunt"
    r"|amplifier|amp|pga|poisson|partial|safety|crest|quality|decimation|display|plot|model|test"
    r"|min|max|upper|lower|year|scales|expansion|cross slope)\b"
    r"|\b(?:interval|period|sheet|record|report)$"
)
_OF_AN_INPUT = re.compile(r"(?:channel|ch|input|adc|hardware|preamp\w*) ?\d* gain")
_AMPLIFIER_GAINS = {2.0**power for power in range(3, 13)}
"""The steps of a programmable amplifier. 2 and 4 may as well be factors on a stress."""
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?"
_FACTOR = re.compile(
    rf"(?P<label>[^:=;\t]*?[^\W\d][^:=;\t]*?)(?P<gap>[\s:=,;]+)[x×*]? ?"
    rf"(?P<values>{_NUMBER}(?:\t{_NUMBER})*)"
    r"(?![\w.]|[-:/,]\d| ?(?:%|mv/v|ppm|(?:day|week|month|year)s?\b"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)))"
)
_PATH = re.compile(r"(?:\b[a-z]:|[\w.~-]*)(?:[/\\][\w.~-]+){2,}|\S+[/\\]\S+\.[a-z]\w{1,3}\b")
_INCLUDED = re.compile(
    r"[\s(,]*(?:is )?(?:(?:already )?included|already applied)\b(?!\W+(?:no|false|0))"
)
_OF_A_NOTCH = re.compile(r"\b(?:scf|k[tfm]|concentration)\b")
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
    lines: Iterable[str], columns: Sequence[Column]
) -> dict[Column, list[wl.Notice]]:
    """A row with a number for each column gives each its own. One that names a column is its."""
    found: dict[Column, list[wl.Notice]] = {}
    for label, values in (each for line in lines for each in factors_in(line)):
        said = set(words(label))
        if _OF_A_CURVE.fullmatch(label):
            continue
        named = [c for c in columns if c.is_named and {*words(c.name)} <= said]
        for column in named or columns:
            from_end = len(columns) - column.index
            is_aligned = 0 <= len(columns) - len(values) <= 1 and from_end <= len(values)
            factor = values[-from_end] if is_aligned else max(values)
            found.setdefault(column, []).extend(unapplied_factor(label, factor))
    return found


def factors_in(line: str) -> Iterator[tuple[str, list[float]]]:
    """Yield the name and the sizes of each number that goes with a word of scale."""
    text = spaced(line[:LONGEST_REMARK])
    if "/" in text or "\\" in text:
        text = " ".join(word for word in text.split(" ") if not _is_path(word))
    if not _OF_SCALE.search(text) and not re.search(r"value|stress|range|data|[=/]|per", text):
        return
    for found in _FACTOR.finditer(text):
        if _INCLUDED.match(text, found.end()):
            continue
        label = " ".join(words(re.split(r"[,.] ", re.sub(r"\(.*?\)", "", found["label"]))[-1]))
        # In running text, the number must follow the very word: "pier 4" and "1:50" are none.
        is_setting = found["gap"].strip(" ,") and not re.match(r"\d:\d", text[found.end(1) - 1 :])
        near = label if is_setting else re.sub(r" (?:by|of|is)$", "", label).rpartition(" ")[2]
        # In "converted with E = 210000", the number is the symbol's.
        near = re.split(r" (?:with|using|from) ", near)[-1] if re.search(r" [egk]$", near) else near
        if _OF_SCALE.search(near) and not _OF_SOMETHING_ELSE.search(label):
            sizes = [abs(v) for c in found["values"].split() for v in [*readings(c).values()][:1]]
            is_year = len(sizes) == 1 and re.fullmatch(r"(?:19|20)\d\d", found["values"])
            is_date = is_year and label.split()[-1].startswith(("cal", "kal"))
            is_amplifier = _OF_AN_INPUT.fullmatch(label) and _AMPLIFIER_GAINS.issuperset(sizes)
            if sizes and not (is_date or is_amplifier):
                yield label, sizes
    for found in _SPELLED_FACTOR.finditer(text):
        yield "stated factor", [abs(v) for v in readings("".join(found.groups(""))).values()] or [1]
    if not CYCLE_WORD.search(text) and re.search(r"\b(?:values?|stress\w*|ranges?|data)\b", text):
        yield "stated multiple", [multiple_in(text, in_title=True)[0]]


def _is_path(word: str) -> bool:
    """A unit such as MPa/mV/V has no digits, dots or drive, but for a number before it."""
    return bool(_PATH.fullmatch(word.strip("\"'(),")) and re.match(r"\D.*[\d.:]", word))


def unapplied_factor(name: str, factor: float) -> Iterator[wl.Notice]:
    if 1 < abs(factor) < 1e30:
        is_notch = bool(_OF_A_NOTCH.search(name))
        flags = "--scf or --scale" if is_notch else "--scale"
        yield wl.Notice(
            "calibration-factor",
            f"its {name} of {factor:g} is taken as applied. Give {flags}, even if it is 1.",
            field="stress_concentration_factor" if is_notch else "scale",
            stricter=wl.Stricter("the file's own factor applied now", range_factor=abs(factor)),
        )


def is_settled_by_scale(notice: wl.Notice, options: ReadOptions) -> bool:
    return notice.code == "calibration-factor" and options.scale is not None


def other_units(
    file: DataFile,
    column: Column,
    conversion: Conversion,
    beside: Sequence[Column],
    remarks: Sequence[str] = (),
) -> Iterator[wl.Notice]:
    """Doubt the unit in use where a title, an attribute or a column `beside` states another."""
    options, used = conversion.options, conversion.unit
    if options.unit and units.key(options.unit) == units.key(conversion.own_unit):
        return
    if options.scale is not None and not units.is_stress_or_strain(used):
        return
    stated = [unit for line in remarks or file.remarks_on(column) for unit in _units_in(line)]
    stated *= units.key(used) not in map(units.key, stated)
    if texts := [c for c in beside if c.kind == "text" and _UNIT_WORD.search(c.said)]:
        stated += dict.fromkeys(filter(units.is_unit, itertools.chain(*file.labels(texts))))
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
    for number, unit in _UNIT_TOKEN.findall(text):
        is_plain = units.is_stress_or_strain(unit) and units.key(unit) not in _ALSO_WORDS
        is_last = is_labelled and text.rstrip(" .)]\t").endswith(unit)
        is_unit = units.is_stress_or_strain(unit) or units.is_load_or_voltage(unit)
        if not (number and not is_labelled) and (is_plain or (is_last and is_unit)):
            yield unit
