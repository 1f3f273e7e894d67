"""Finds the multiple in which numbers are given, as in "kilocycles" or "cycles × 10^6"."""

import re

CYCLE_WORD = re.compile(
    r"cycl|cykl|zykl|ciclos|cicli|\bcounts?\b|occurrence|lastspiel|schwingspiel|lastwechsel|anzahl"
    r"|\bantal\b|\bn\b|回数|繰り?返し|頻度"
)
_MULTIPLES = (
    (
        r"kilo ?(?=cycle)|\bk ?(?=cycle|zyklen)|\bthousands?\b|\btsd\b|\btausend(?:en?)?\b|千"
        r"|[(\[]k[)\]]|\bmilliers\b|\btusen(?:tal)?\b"
        r"|\bin 1[,. ]?000'?s?\b|'000s?\b|\bin 000s\b",
        1e3,
    ),
    (r"mega ?(?=cycle)|\bm ?(?=cycle|zyklen)|\bmil[lj]ion(?:s|en|er)?\b|\bmio\b|百万", 1e6),
    (r"\bbillions?\b|\bmilliarden?\b", 1e9),
    (r"\bhundreds?\b", 1e2),
    (r"万", 1e4),
)
_POWER = re.compile(
    r"(?:[x×*] ?)?(?:10 ?(?:\^|\*\*) ?\+?|(?:\b|(?<=x))1e\+?)(\d\d?)\b"
    r"|[x×*(\[] ?1((?:[,. ]000){1,3}|0{2,9})\b"
)
_AMOUNT = re.compile(
    r"\d ?(?:[x×*] ?10|million|mio|thousand)|(?:=|\bat|\bof|\bto) ?(?:1e|10 ?\^)"
    r"|\b(?:total|above|overflow)\b[^:]*: ?1e"
)
"""In a title, 2 × 10^6 cycles is a number of its own."""


def multiple_in(text: str, *, in_title: bool = False) -> tuple[float, str]:
    """Take `spaced` text. Return the multiple, and the text without its words."""
    factor = 1.0
    if in_title and _AMOUNT.search(text):
        return factor, text
    if power := _POWER.search(text):
        text = text.replace(power[0], " ")
        factor = 10.0 ** (int(power[1] or 0) + (power[2] or "").count("0"))
    for pattern, multiple in _MULTIPLES:
        text, found = re.subn(pattern, " ", text)
        factor *= multiple ** min(found, 3)
    return factor, text
