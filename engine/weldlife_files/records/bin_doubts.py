"""Holds a spectrum's bands against its other stresses, its totals, and the edges of its bins."""

import contextlib
import re
from collections.abc import Iterator, Sequence

import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.remarks.bin_widths import ranges_by_width
from weldlife_files.table.cells import readings
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, DataFile, spaced
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row

USUAL_SLOPES = (3.0, 5.0)
ROUNDING = 1.02
_LOWER_EDGES = re.compile(
    r"\b(?:lower|left|bottom) (?:(?:bin|class) (?:edge|bound|limit|value)|edges\b"
    r"|(?:edge|bound|limit)\w* of (?:\w+ )?(?:bin|class))|untere klassengrenze|klassenuntergrenze"
    r"|\b(?:bin|class|range)\w*\W+(?:\w+ ){0,3}(?:lower|left) (?:edge|bound|limit)"
)
_NUMBER = r"\d(?:[\d.,']| (?=\d{3}\b))*(?:e\+?\d+)?"
_ABOVE = r"(?:out[ -]of[ -]range|over[ -]?(?:flow|range)\w*|überlauf|(?:above|exceeding|beyond|>))"
_OVERFLOW = re.compile(
    rf"(?P<label>.*{_ABOVE}[^:=\t]*)[:=\t]\s*(?P<count>{_NUMBER})\s*(?:cycles|counts?)?\W*$"
)
_OVERFLOW_IN_WORDS = re.compile(
    rf"(?P<count>{_NUMBER}) (?P<label>(?:cycles|counts) (?:\w+ )?{_ABOVE}.*)"
)
_TOTAL = re.compile(
    r"\W*(?:(?:total|sum)(?: (?:number|no\.?))?(?: of)?(?: (?:cycles|counts?))?|number of cycles"
    rf"|cycles (?:in )?total|summe)[\s:=]+(?P<count>{_NUMBER})\s*(?:cycles)?\W*"
)


def equal_damage_factor(other: wl.Array, own: wl.Array, counts: wl.Array) -> float:
    """Return the factor on `own` that does the damage of `other`, at the worse usual slope."""
    largest = max(other.max(), own.max())
    with np.errstate(all="ignore"):
        factors = [
            (counts @ (other / largest) ** m / (counts @ (own / largest) ** m)) ** (1 / m)
            for m in USUAL_SLOPES
        ]
    return float(min(np.nan_to_num(max(factors), nan=1.0), 1e30))


def lower_edge_notices(
    file: DataFile, ranges_mpa: Sequence[float], cycles: Sequence[float], remarks: Sequence[str]
) -> Iterator[wl.Notice]:
    """Cycles at a range of 0 show that the bins are named by their lower edges."""
    ranges, counts = np.array(ranges_mpa), np.array(cycles)
    levels = np.unique(ranges)
    said = [
        f"says {shown(line)}"
        for line in remarks
        if _LOWER_EDGES.search(text := spaced(line))
        if not re.search(r"upper|cent(?:re|er)|(?:limit|bound|edge|value)\W+\d", text)
    ]
    if levels.size > 1 and counts[ranges == 0].any() and counts[ranges > 0].any():
        said.append("has cycles at a range of 0")
    for reason in said[:1]:
        stricter = wl.Stricter("the upper edges")
        if levels.size > 1:
            upper = np.append(levels[1:], _next_level(levels))[np.searchsorted(levels, ranges)]
            # Empty bins may be left out, so from 0 the first step is the width.
            upper = upper if levels[0] else ranges + levels[1]
            factor = max(equal_damage_factor(upper, ranges, counts), 1.001)
            stricter = wl.Stricter("the upper edges", range_factor=factor)
        yield wl.Notice(
            "bins-from-zero",
            f"{file.path.name} {reason}, so its ranges may be the lower edges of bins. Give the "
            "upper edges or the centres.",
            stricter=stricter,
        )


def width_notices(
    file: DataFile,
    column: Column,
    conversion: Conversion,
    ranges_mpa: Sequence[float],
    cycles: Sequence[float],
    remarks: Sequence[str],
) -> Iterator[wl.Notice]:
    ranges = np.array(ranges_mpa)
    if found := ranges_by_width(column, conversion, ranges, remarks):
        what, upper = found
        factor = max(equal_damage_factor(upper, ranges, np.array(cycles)), 1.001)
        yield wl.Notice(
            "bins-from-zero",
            f"{file.path.name} states a width of bins, so its ranges may be {what}. Give the "
            "upper edges or the centres as stresses, with upper or centre in the column's name.",
            stricter=wl.Stricter("the upper edges", range_factor=factor),
        )


def missing_cycles(
    file: Grid,
    ranges_mpa: Sequence[float],
    cycles: Sequence[float],
    remarks: Sequence[str],
    totals: Sequence[float],
) -> Iterator[wl.Notice]:
    """`totals` are the numbers of cycles that rows or columns of totals give."""
    ranges, counts, stated = np.array(ranges_mpa), np.array(cycles), list(totals)
    for line in remarks:
        text = spaced(line)
        if found := _TOTAL.fullmatch(text):
            stated.append(_count(found["count"]))
        found = _OVERFLOW.match(text) or _OVERFLOW_IN_WORDS.search(text)
        if found and _count(found["count"]) > _listed_above(found, ranges, counts):
            yield wl.Notice(
                "values-lost",
                f"{file.path.name}: it says {shown(line)}, and no row has those cycles. Give "
                "them a row with their largest range, in place of the remark.",
                stricter=wl.Stricter("those cycles"),
            )
    total, counted = max(stated, default=0), counts.sum()
    # A total may be rounded to as few as two digits, and half cycles to whole ones.
    if total > counted + 1 and all(total != float(f"{counted:.{n}g}") for n in range(2, 9)):
        stricter = wl.Stricter("the missing cycles")
        if (levels := np.unique(ranges)).size > 1 and counts @ ranges > 0:
            shares = ranges / _next_level(levels)
            more = (total - counted) / max(counts @ shares ** max(USUAL_SLOPES), 1e-30)
            reading = "the missing cycles in a bin above the last"
            stricter = wl.Stricter(reading, cycle_factor=min(1 + more, 1e30))
        yield wl.Notice(
            "values-lost",
            f"{file.path.name}: its total is {total:.6g} cycles, but its rows have {counted:.6g}. "
            "Add the rows that are missing, or correct the total.",
            stricter=stricter,
        )


def totals_under(file: Grid, columns: Sequence[Column]) -> list[float]:
    """Return what each row of totals gives for these columns together."""
    rows = list(file.totals.values())
    return list(np.nansum([numbers_in(file, rows, column) for column in columns], axis=0))


def numbers_in(file: Grid, rows: Sequence[Row], column: Column) -> wl.Array:
    """A cell that holds no number is NaN."""
    mark = file.numbers.mark or "."
    values = np.array([readings(row.cell(column.index)).get(mark, np.nan) for row in rows])
    return np.where(np.abs(values) < 1e100, values, np.nan)


def _next_level(levels: wl.Array) -> float:
    return float(2 * levels[-1] - levels[-2])


def _count(text: str) -> float:
    """Where a mark may group digits, it does: cycles are whole, or halves."""
    return min(max(readings(text.rstrip(".,")).values(), default=0), 1e30)


def _listed_above(found: re.Match[str], ranges: wl.Array, counts: wl.Array) -> float:
    """Return how many of the cycles that a remark puts above some level the rows have."""
    label = found["label"]
    if re.search(r"out[ -]of|over|überlauf", label) and not re.search(r"limit|level|value", label):
        return 0.0
    if not re.search(r"cycl|count", found.string):
        return np.inf
    with contextlib.suppress(IndexError, ValueError):
        level = float(re.findall(r"\d+(?:\.\d+)?", label)[-1])
        return float(ROUNDING * counts[ranges >= level].sum())
    return 0.0 if re.search(r"\b(?:bin|class|matrix|range)", label) else float(counts.sum())
