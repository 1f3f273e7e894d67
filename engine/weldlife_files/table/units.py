"""Finds the unit in a column's name."""

import re

from weldlife_files.table.cells import normal

_MPA_PER_PSI = 0.45359237 * 9.80665 / 25.4**2
STRESS_MPA = {
    **dict.fromkeys(("mpa", "n/mm2", "nmm-2", "nmm2", "mn/m2"), 1.0),
    **dict.fromkeys(("pa", "n/m2"), 1e-6),
    **dict.fromkeys(("kpa", "kn/m2"), 1e-3),
    **dict.fromkeys(("gpa", "kn/mm2"), 1e3),
    **dict.fromkeys(("psi", "lbf/in2"), _MPA_PER_PSI),
    **dict.fromkeys(("ksi", "kpsi", "kip/in2"), 1e3 * _MPA_PER_PSI),
    "kn/cm2": 10.0,
    "kgf/mm2": 9.80665,
    "kgf/cm2": 0.0980665,
}
SPELLED_OTHERWISE = {"dan/mm2": "kN/cm2", "kg/mm2": "kgf/mm2", "kp/mm2": "kgf/mm2"}
"""These are doubted, but converted only under their other names."""
STRAIN = {
    **dict.fromkeys(("strain", "ε", "m/m", "mm/mm", "in/in"), 1.0),
    **dict.fromkeys(("mm/m", "millistrain", "mε", "‰"), 1e-3),
    **dict.fromkeys(("microstrain", "microstrains", "ustrain", "uε", "ue", "ust", "ueps"), 1e-6),
    **dict.fromkeys(("um/m", "uin/in", "uひずみ", "ustr", "microdef"), 1e-6),
    **dict.fromkeys(("%strain", "strain%"), 1e-2),
}
TIME_S = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "秒"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "usec", "micros", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
    **dict.fromkeys(("day", "days"), 86400.0),
}
LENGTH_UM = {"um": 1.0, "micron": 1.0, "microns": 1.0, "mm": 1e3, "m": 1e6, "in": 25400.0}
_LOADS = {"kn", "mn", "knm", "kn-m", "nm", "n-m", "lbf", "kip", "kips"}
_OTHERS = {"n", "v", "mv", "mv/v", "g", "m/s", "m/s2", "rpm", "deg", "degc", "°c", "%", "um2"}
_OTHERS |= {"hz", "khz", "rad/s", "km/h", "kg", "mpa/kn", "mpa2/hz"}
_KNOWN = {*STRESS_MPA, *STRAIN, *TIME_S, *LENGTH_UM, *_LOADS, *_OTHERS, "mm2"}
_KNOWN |= {*SPELLED_OTHERWISE}
# Without brackets, a short word such as the n of "gauge_n" may be anything.
_SUFFIXES = {*STRESS_MPA, *STRAIN, *_LOADS, "mm", "um", "um2", "mm2"} - {"strain", "ε"}
_SUFFIXES |= {*SPELLED_OTHERWISE}
_CAPITALS = {unit.lower(): unit for unit in ("MPa", "Pa", "kPa", "GPa", "kN", "kNm")}
MULTIPLIER = re.compile(
    r"(?i)(?:(?<=[\s(\[])[x×*] ?10|\b10 ?(?:\^|\*\*)|\b1e[-+]?\d|(?<=[(\[])10+\b)"
)
_FRACTION = re.compile(
    r"[\s(\[]((?:[x×*] ?\d*[.,]?\d+|1 ?/ ?\d+|\d*[.,]\d+) ?([^\s()\[\]]+))[)\]]?$"
)
_OF_TIME = re.compile(r"(?i)(t|dt|.*time.*|zeit|tid|elapsed.*|duration|epoch|unix)[\s_/,]")
_PREFIXES = {"milli": "m", "micro": "u", "nano": "n", "m": "m", "u": "u", "μ": "u"}
_SPLIT_SECOND = re.compile(rf"(?i)(?<![^\W_])({'|'.join(_PREFIXES)})[ _-]?sec(?:ond)?s?(?![^\W_])")
_BRACKETS = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")


def key(unit: str) -> str:
    """Spell a unit one way: `N/mm²`, `N/mm^2` and `n/mm2` are the same."""
    return re.sub(r"[\s^*·()\[\]]", "", normal(unit).lower()).replace("μ", "u")


def size_ratio(unit: str, other: str) -> float:
    """Return the stress in steel of one unit over that of another; 1 if either is no such unit."""
    sizes = [STRESS_MPA.get(key(u)) or STRAIN.get(key(u), 0.0) * 210_000 for u in (unit, other)]
    return sizes[0] / sizes[1] if all(sizes) else 1.0


def is_unit(cell: str) -> bool:
    return key(cell) in _KNOWN or bool(_BRACKETS.fullmatch(normal(cell)))


def is_stress_or_strain(unit: str) -> bool:
    return key(unit) in STRESS_MPA or key(unit) in STRAIN


def is_load_or_voltage(unit: str) -> bool:
    return key(unit) in (*_LOADS, "v", "mv", "mv/v")


def bare(unit: str) -> str:
    """Take the brackets off a unit. A dash is no unit."""
    unit = unit.strip()
    unit = unit[1:-1].strip() if _BRACKETS.fullmatch(normal(unit)) else unit
    return "" if unit in ("-", "–") else unit


def name_and_unit(header: str) -> tuple[str, str]:
    """Split `Stress [MPa]`, `stress_mpa`, `stress / MPa` or `stress in MPa`."""
    text = normal(header)
    if _OF_TIME.match(text):
        text = _SPLIT_SECOND.sub(lambda found: f"{_PREFIXES[found[1].lower()]}s", text)
    # A unit with a multiplier is another unit, which the user must scale.
    if multiplied := MULTIPLIER.search(text):
        name = text[: multiplied.start()].strip(" _([/") or text
        return name, " ".join(re.sub(r"[()\[\]]", " ", text[multiplied.start() :]).split())
    if (scaled := _FRACTION.search(text)) and key(scaled[2]) in {*TIME_S, *STRESS_MPA, *STRAIN}:
        return text[: scaled.start()].strip(" _([") or text, scaled[1]
    brackets = list(_BRACKETS.finditer(text))
    for found in reversed(brackets):
        if key(found[1]) in _KNOWN or found[1] == "-":
            return (text[: found.start()] + text[found.end() :]).strip(" _"), bare(found[1])
    if percent := re.fullmatch(r"(?i)(.+?)[\s_/,]*(?:in )?[(\[]?(?:%|percent|pct)[)\]]?", text):
        return percent[1], "%"
    timed = _OF_TIME.match(text)
    for gap in re.finditer(r"^|\s+in\s+|[\s_/,:]+", text):
        rest = text[gap.end() :]
        # As in "time of day".
        is_within = re.search(r"(?i)(?:of(?: an?)?|per|ths)$", text[: gap.start()])
        spelled = key(rest.replace("_", "/"))
        if spelled in _SUFFIXES or (timed and spelled in TIME_S and not is_within):
            return text[: gap.start()] or text, _CAPITALS.get(rest, rest.replace("_", "/"))
    if brackets and brackets[-1].end() == len(text):
        return text[: brackets[-1].start()].strip(" _") or text, brackets[-1][1]
    return text, ""
