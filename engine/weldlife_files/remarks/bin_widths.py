"""Holds the levels of a table of cycles against the width that it states for its bins."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

import weldlife as wl
from weldlife_files.remarks.gathered import BIN_WIDTH
from weldlife_files.roles import behaviour
from weldlife_files.table import units
from weldlife_files.table.cells import readings
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, spaced
from weldlife_files.table.measures import stress_measure

_STATED = re.compile(
    rf"(?<!mean ){BIN_WIDTH}(?: ?[(\[](?P<before>[^)\]]*)[)\]])?(?: of| is)?[\s:=,]+"
    r"(?P<width>\d+(?:[.,]\d+)?)\s*(?P<after>[^\s,;]*)"
    r"|(?P<size>\d+(?:[.,]\d+)?) ?(?P<unit>mpa|ksi|n/mm2) (?:wide )?(?:bins|classes)"
)
_NO_LOWER_EDGE = re.compile(r"upper|\bcent(?:re|er)|\bmid(?:dle|[ -]?points?)?\b|obere|mitte\b")


def ranges_by_width(
    column: Column, conversion: Conversion, ranges_mpa: wl.Array, remarks: Sequence[str]
) -> tuple[str, wl.Array] | None:
    """Return what else the levels may be, and the upper edges that they would then have."""
    widths = {width for line in remarks for width in _widths(line, conversion.unit or "MPa")}
    is_half = (conversion.options.stress_is or stress_measure(column)) == "amplitude"
    step_mpa = abs(conversion.factor) * (1 + is_half)
    if not (widths and step_mpa and ranges_mpa.any()):
        return None
    width, levels = max(widths), np.unique(np.round(ranges_mpa / step_mpa, 9))
    # Levels may have been rounded to whole numbers.
    steps, slack = np.diff(levels), min(1, width / 4)
    is_spaced = _are_multiples(steps, width, slack) and not np.any(steps < width - slack)
    is_spaced &= levels.size > 1 or _are_multiples(levels, width / 2, slack / 2)
    if len(widths) == 1 and width > 1 and behaviour.are_whole(levels) and not is_spaced:
        return "the numbers of bins", (ranges_mpa + step_mpa) * width
    is_named = any(_NO_LOWER_EDGE.search(spaced(line)) for line in remarks if _is_of_bins(line))
    is_named |= bool(_NO_LOWER_EDGE.search(column.said)) or "max" in column.said
    if is_named or (len(widths) == 1 and _are_multiples(levels - width / 2, width, slack / 2)):
        return None
    edges = np.append(levels, np.inf)[np.searchsorted(levels, ranges_mpa / step_mpa + 1e-6)]
    return "the lower edges of bins", np.fmin(ranges_mpa + width * step_mpa, edges * step_mpa)


def _widths(line: str, unit: str) -> Iterator[float]:
    for found in _STATED.finditer(spaced(line)):
        own = found["before"] or found["after"] or found["unit"] or ""
        ratio = units.size_ratio(own, unit) if units.is_stress_or_strain(own) else 1
        width = max(readings(found["width"] or found["size"]).values(), default=0) * (ratio or 1)
        if 0 < width < 1e30:
            yield width


def _is_of_bins(line: str) -> bool:
    return bool(re.search(r"\bbins?\b|class|klasse|edge|bound", spaced(line)))


def _are_multiples(values: wl.Array, step: float, slack: float) -> bool:
    return bool(np.all(np.abs(values - step * np.round(values / step)) <= slack))
