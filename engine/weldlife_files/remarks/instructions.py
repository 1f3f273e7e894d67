"""Doubts numbers that, by a remark, still await some factor which it does not give as one."""

import re
from collections.abc import Iterable, Iterator

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.table.data_file import spaced
from weldlife_files.table.titles import factors_in

_NUMBERS = r"\b(?:stress|strain|value|range|ordinate|reading|result|load|data|signal|number)\w*"
_CHANGED = (
    r"(?:doubled|tripled|multiplied|increased|amplified|magnified|(?:up ?|re)?scaled|factored"
    r"|calibrated)"
)
_AWAITED = re.compile(
    rf"{_NUMBERS} (?:\w+ ){{0,3}}?(?:must|should|shall|needs?|ha(?:s|ve)|are|is|still|yet)"
    rf"(?: still| yet)?(?: to)? be {_CHANGED}"
    rf"|^\W*(?:please )?(?:double|triple|multiply|increase) (?:all |the )+{_NUMBERS}"
    rf"|{_NUMBERS} (?:\w+ ){{0,2}}?(?:not(?: yet)? calibrated|not yet scaled|halved|uncalibrated)\b"
    rf"|\b(?:uncalibrated|unscaled) {_NUMBERS}"
    r"|(?:\b(?:stress\w*|ordinates?|readings?|strains?)|[(\[](?:mpa|ksi|n/mm2)[)\]]) ?[x×*] ?"
    r"(?!1$)[\d.,]+$"
)
_DENIED = re.compile(r"\b(?:no|need not|must not|should not|never|temp\w*|time)\b")


def doubts_of_instructions(source: str, remarks: Iterable[str]) -> Iterator[wl.Notice]:
    for line in remarks:
        text = spaced(line)
        found = _AWAITED.search(text)
        is_awaited = found and not _DENIED.search(text[: found.end()])
        # A factor that has a name and a number is doubted elsewhere.
        if is_awaited and all(
            name == "stated multiple" and s == [1] for name, s in factors_in(line)
        ):
            is_twice = re.search(r"doubl|halved", text)
            yield wl.Notice(
                "calibration-factor",
                f"{source}: it says {shown(line)}, but its numbers are taken as they stand. Give "
                "--scale, even if it is 1.",
                field="scale",
                stricter=wl.Stricter("twice the numbers", range_factor=2)
                if is_twice
                else wl.Stricter("that factor applied"),
            )
