"""Turns fields' names into labels with units, and numbers into text."""

import math
import re

from weldlife_report.fields import plain

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNITS = {
    "mpa_sqrt_m": "MPa√m",
    "mpa_sqrt_mm": "MPa√mm",
    "mpa": "MPa",
    "kn": "kN",
    "hz": "Hz",
    "mm2": "mm²",
    "mm3": "mm³",
    "mm": "mm",
    "um": "µm",
    "deg": "°",
    "s": "s",
    "years": "years",
    "hv": "HV",
    "hb": "HB",
    "j": "J",
}
_IN_RATIOS = _UNITS | {"n": "N", "m": "m", "m2": "m²", "m3": "m³", "kg": "kg", "mpa2": "MPa²"}
_RATIO = re.compile(r"(?<!_n)(?<!_kn)_({0})_per_({0})$".format("|".join(_IN_RATIOS)))
_STARTS_A_UNIT = re.compile(r"_(per|sqrt|n|kn|kg|mpa|mm|m)$")
_TERMS = {
    "sqrt area": "√area",
    "gamma m": "γM",
    "half length": "half-length",
    "after loading": "after the loading",
    "max range": "largest range",
    "log10 intercept": "log₁₀ C",
    "log10 sd": "standard deviation of log₁₀ N",
    "fat class": "FAT class",
    "fat": "FAT",
    "kx": "Kx",
    "charpy": "Charpy",
    "gumbel": "Gumbel",
    "weibull": "Weibull",
    "poisson": "Poisson",
    "2e6": "at 2×10⁶ cycles",
    "no$": "no.",
    "psd": "PSD",
    "cov": "CoV",
    "k deep": "ΔK at the deepest point",
    "k surface": "ΔK at the surface",
}


def label_and_unit(path: str) -> tuple[str, str]:
    """`loading.history.gate_mpa` is ("Loading, history, gate", "MPa")."""
    unit = ""
    if re.match(r"-?\d", path):  # a number, whose point joins no names
        return path.replace("-", "−"), unit
    if found := _RATIO.search(path):
        path, unit = path[: found.start()], f"{_IN_RATIOS[found[1]]}/{_IN_RATIOS[found[2]]}"
    elif found := re.search(rf"_({'|'.join(_UNITS)})$", path):
        # The end of a unit that is not known is no unit, and stays in the label.
        if not _STARTS_A_UNIT.search(path[: found.start()]):
            path, unit = path[: found.start()], _UNITS[found[1]]
    elif found := re.search(
        r"(?:(?<=position)|(?<=spacing)|(?<=spans)|(?<=at)|(?<=length))_(m)$", path
    ):
        path, unit = path[: found.start()], found[1]  # elsewhere it is a symbol, as in gamma_m
    elif found := re.search(r"(?<=life)_(cycles|repeats)$", path):
        path, unit = path[: found.start()], found[1]
    path = re.sub(r"\[(\d+)\]", lambda index: f" {int(index[1]) + 1}", path)
    label = path.replace("_", " ").replace(".", ", ")
    for words, term in _TERMS.items():
        label = re.sub(rf"\b{words}(?!\w)", term, label)
    # A symbol keeps its case.
    is_word = re.match(r"[a-z]{3}(?!₁)|(to|no|up|at)\b", label)
    return label[:1].upper() + label[1:] if is_word else label, unit


def number(value: float, digits: int = 4) -> str:
    """Round for reading. Counts stay whole, in groups of three digits."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "−∞" if value < 0 else "undefined"
    if abs(value) < 1e6 and float(2 * value).is_integer():
        digits = 10
    elif 1e3 <= abs(value) < 1e4:
        digits = max(digits, 4)
    rounded = float(f"{value:.{digits}g}")
    if rounded and not 1e-3 <= abs(rounded) < 1e6:
        mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
        text = f"{float(mantissa):.{digits}g}×{power_of_ten(int(exponent))}"
    elif abs(rounded) >= 1e4:
        text = f"{rounded:,.{max(digits, 6)}g}".replace(",", "\u202f")
    else:
        text = f"{rounded + 0:.{max(digits, 4)}g}"
    return text.replace("-", "−")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def text_of(name: str, value: object, digits: int = 4) -> str:
    """Write the value of a named field."""
    if isinstance(value, bool) or not isinstance(value, float | int):
        return plain(value)
    if value == math.inf and "life" in name.lower():
        return "unlimited"
    if name.endswith("_share"):
        return f"{100 * value:.1f} %"
    if "utilisation" in name.lower():
        return utilisation(value, digits)
    return number(value, 15 if isinstance(value, int) else digits)


def utilisation(value: float, digits: int = 3) -> str:
    """Show enough digits that a failure does not read as 1."""
    while value > 1 + 1e-12 and number(value, digits) == "1":
        digits += 1
    return number(value, digits)


def visible(text: str) -> str:
    """Spell out the characters that would vanish, or turn the text around them backwards."""
    hidden = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
    return re.sub(hidden, lambda found: ascii(found[0])[1:-1], text)
