"""Finds factors that the lines above a table state, and that its numbers may still lack."""

import re
from collections.abc import Iterable, Iterator

import weldlife as wl
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.periods import PER_PERIOD

_SCALE = re.compile(
    r"(?i)\b(?:scal(?:e|ing)|calibration|conversion)[ _]?factor[\s:=,;]+(\d+\.?\d*)\s*$"
)
_CYCLES = re.compile(r"(?i)\b(?:cycles|counts)\b.{0,12}\b(?:(thousands|1,?000s?)|millions)\b")
_RATE = re.compile(rf"(?i)\bcycles ?(?:{PER_PERIOD.pattern})|(?:{PER_PERIOD.pattern}) cycles\b")


def stated_factors(lines: Iterable[str], options: ReadOptions) -> Iterator[wl.Notice]:
    for line in lines:
        if options.scale is None and (found := _SCALE.search(line)) and 1 < float(found[1]) < 1e30:
            yield wl.Notice(
                "calibration-factor",
                f"the factor {found[1]} above the table is taken as applied. Give --scale, even if "
                "it is 1.",
                field="scale",
                stricter=wl.Stricter(
                    "the factor above the table applied now", range_factor=float(found[1])
                ),
            )
        if found := _RATE.search(line):
            yield wl.Notice(
                "cycles-per-event",
                f"a line above the table says {found[0]!r}, but they are counted once. Give "
                "--duration-s with a required life.",
                field="duration_s",
                stricter=wl.Stricter("the cycles repeated a million times", cycle_factor=1e6),
            )
        if found := _CYCLES.search(line):
            yield wl.Notice(
                "multiplier-unused",
                f"a line above the table says {found[0]!r}, but only a column's own name scales "
                "it.",
                stricter=wl.Stricter(
                    "the cycles scaled as the table's title says",
                    cycle_factor=1e3 if found[1] else 1e6,
                ),
            )
