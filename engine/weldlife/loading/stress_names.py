"""What kind of stress a name stands for, in a file or on a pandas Series."""

import re
from collections.abc import Iterator

from weldlife.core.notices import Notice, Severity

INVARIANT = re.compile(r"mises|tresca|\bhmh\b|\bs ?eqv\b|vergleichsspannung|相当応力|ミーゼス")
"""These have no sign, and so halve the range of a load that reverses."""
_READ_OUT = re.compile(r"(?<![\d.,])([01])[.,p]([0459]) ?t\b")
_FROM_THE_TOE = re.compile(
    r"(?<![\d.,])([1-9]\d?(?:[.,]\d+)?) ?mm (?:away )?from (?:the )?(?:weld|toe)"
    r"|\b(?:toe|read.?out)\W{0,3}([1-9]\d?(?:[.,]\d+)?) ?mm\b"
)
_SHEAR = re.compile(r"\bshear\b(?! (?:stud|conn|key|wall|plate|link))|\btau\b|τ|schubsp|せん断")

_NAMED_UNSIGNED = re.compile(
    r"principal|\babs(?:olute)?\b|\b(?:equiv\w*|eqv|vm|magnitude|intensity)\b|\|[^|]+\|"
    r"|(?:\b(?:s|sig|sigma|stress)|σ) ?(?:vm|eq|eqv|int)\b|(?:\b(?:sig|sigma)|σ) ?[ve]\b"
)


def is_named_unsigned(name: str) -> bool:
    """Take the name of samples or of extremes, in small letters and with spaces."""
    is_said = INVARIANT.search(name) or _NAMED_UNSIGNED.search(name)
    return bool(is_said and not re.search(r"\bsigned", name))


def notes_of_kind(subject: str, name: str) -> Iterator[Notice]:
    """The engine holds these notes against the detail's curve. `name` is as above."""
    if re.search(r"\bnominal|\bnennspannung", name):
        message = f"{subject} is named as a nominal stress."
        yield Notice("nominal-stress", message, severity=Severity.NOTE)
    if _SHEAR.search(name):
        message = f"{subject} is named as a shear stress."
        yield Notice("shear-stress", message, severity=Severity.NOTE)
    places = [f"{whole}.{tenths}t" for whole, tenths in _READ_OUT.findall(name)]
    places = places or [f"{''.join(each)} mm" for each in _FROM_THE_TOE.findall(name)]
    if len(places) == 1 and "extrapol" not in name:
        message = f"{subject} is named as the read-out point at {places[0]}."
        yield Notice("read-out-point", message, severity=Severity.NOTE)
