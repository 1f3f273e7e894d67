"""The names of stresses that have no sign, and so halve the range of a load that reverses."""

import re

INVARIANT = re.compile(r"mises|tresca|\bs ?eqv\b|vergleichsspannung|相当応力|ミーゼス")

_NAMED_UNSIGNED = re.compile(
    r"principal|\babs(?:olute)?\b|\b(?:equiv\w*|eqv|vm|magnitude|intensity)\b|\|[^|]+\|"
    r"|(?:\b(?:s|sig|sigma|stress)|σ) ?(?:vm|eq|eqv|int)\b|(?:\b(?:sig|sigma)|σ) ?[ve]\b"
)


def is_named_unsigned(name: str) -> bool:
    """Take the name of samples or of extremes, in small letters and with spaces."""
    is_said = INVARIANT.search(name) or _NAMED_UNSIGNED.search(name)
    return bool(is_said and not re.search(r"\bsigned", name))
