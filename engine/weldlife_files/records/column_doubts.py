"""Holds the columns of a spectrum's stresses against each other."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

import weldlife as wl
from weldlife.loading.stress_names import is_named_unsigned
from weldlife_files.records.bin_doubts import (
    ROUNDING,
    USUAL_SLOPES,
    equal_damage_factor,
    numbers_in,
)
from weldlife_files.records.cycles_column import CyclesColumn
from weldlife_files.records.stress_column import StressColumn, measured
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, spaced
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row

_A_COMPONENT = re.compile(r"\b(?:(shear|tau|torsion)|bending|membrane|axial)\b")
_A_SUM = re.compile(r"total|sum|combined|princip|equival|hot ?spot|structural")
_OF_A_MAGNITUDE = re.compile(r"compressi|druck|\( ?[-−] ?\)")

_OF_A_RESISTANCE = re.compile(
    r"allow|permiss|limit|resist|strength|categ|class|\bfat\b|yield|cut|thresh|caf[lt]|width|size"
    r"|dead|static|perman"
)


def other_stresses(
    file: Grid,
    rows: Sequence[Row],
    stress: StressColumn,
    unused: Sequence[Column],
    cycles: Sequence[float],
) -> Iterator[wl.Notice]:
    """Doubt the ranges where the columns beside them give larger ones."""
    conversion, counts = stress.conversion, np.array(cycles)
    assert conversion is not None
    own, unit = np.array([stress.range_mpa(row) for row in rows]), conversion.unit or "MPa"
    extremes = measured(stress.columns, "max") if len(stress.columns) > 1 else []
    in_mpa = {
        c: numbers_in(file, rows, c) * units.size_ratio(c.unit, unit) * abs(conversion.factor)
        for c in (*unused, *extremes)
        if c.kind == "number" and not _OF_A_RESISTANCE.search(c.said.removeprefix("upper"))
        if not c.unit or units.is_stress_or_strain(c.unit) or c.unit == conversion.own_unit
    }
    for column in measured(list(in_mpa), "bound"):
        upper = np.fmax(own, in_mpa[column] * (1 + ("amplitude" in stress.roles.values())))
        levels, first = np.unique(own, return_index=True)
        # A centre lies halfway to the next one's edge, and a lower edge reaches it.
        are_edges = np.all(upper[first][:-1] >= levels[1:] / ROUNDING)
        if are_edges and (factor := equal_damage_factor(upper, own, counts)) > ROUNDING:
            yield wl.Notice(
                "bins-from-zero",
                f"{file.path.name}: its stresses seem to be the lower edges of bins that end at "
                f"column {column.header}. Choose that with --channel and --stress-is.",
                field="channel",
                stricter=wl.Stricter("the upper edges", range_factor=factor),
            )
    if conversion.options.channel is None and not _A_SUM.search(stress.columns[0].said):
        yield from _acting_with(file, own, counts, {c: in_mpa[c] for c in unused if c in in_mpa})
    for name, other in _rivals(file, rows, own, in_mpa, unused):
        factor = equal_damage_factor(np.fmax(own, other), own, counts)
        if conversion.options.channel is None and factor > ROUNDING:
            yield wl.Notice(
                "column-unused",
                f"{file.path.name}: {name} gives larger ranges than {stress.columns[0].header}, "
                "which is used. Name the right column with --channel.",
                field="channel",
                stricter=wl.Stricter("the larger ranges", range_factor=factor),
            )


def doubts_of_summed_rows(
    file: Grid, rows: Sequence[Row], stress: Column, cycles: Column
) -> Iterator[wl.Notice]:
    """A total that adds the stresses, and not the cycles, shows rows that act together."""
    if not file.totals:
        return
    sizes, counts = (numbers_in(file, rows, column) for column in (stress, cycles))
    for total in file.totals.values():
        size, count = (float(numbers_in(file, [total], c)[0]) for c in (stress, cycles))
        if size > ROUNDING * sizes.max() > 0 and not count >= counts.sum() / ROUNDING:
            yield wl.Notice(
                "part-of-stress",
                f"{file.path.name}: the total in row {total.number} is skipped, but has a larger "
                "stress than the other rows. If they act together, give their sum alone.",
                stricter=wl.Stricter(
                    "the total's stress", range_factor=min(size / sizes.max(), 1e30)
                ),
            )


def doubts_of_extremes(
    file: Grid, rows: Sequence[Row], stress: StressColumn, cycles: Sequence[float]
) -> Iterator[wl.Notice]:
    if len(stress.columns) == 2:
        high, low = np.transpose([stress.extremes_mpa(row) or (0, 0) for row in rows])
        if low.min() >= 0:
            yield from _lost_sign(file, stress, high, low, np.array(cycles))
            yield from _edges_of_bins(file, high, low, np.array(cycles))


def _edges_of_bins(
    file: Grid, high: wl.Array, low: wl.Array, cycles: wl.Array
) -> Iterator[wl.Notice]:
    """Bins have one width and never overlap, though empty ones may be left out."""
    order, widths = np.argsort(low), high - low
    are_apart = np.all(high[order][:-1] <= low[order][1:])
    if high.size > 2 and are_apart and np.ptp(widths) <= 0.1 * widths.max():
        yield wl.Notice(
            "bins-from-zero",
            f"{file.path.name}: its minima and maxima look like the edges of bins. If they are, "
            "name them range min and range max; if not, add a column of ranges.",
            stricter=wl.Stricter(
                "the upper edges as ranges",
                range_factor=max(equal_damage_factor(high, widths, cycles), 1.0),
            ),
        )


def _lost_sign(
    file: Grid, stress: StressColumn, high: wl.Array, low: wl.Array, cycles: wl.Array
) -> Iterator[wl.Notice]:
    """Extremes that have no sign may lie on the two sides of zero."""
    upper, lower = (spaced(column.header) for column in stress.columns)
    is_magnitude = _OF_A_MAGNITUDE.search(lower) and not _OF_A_MAGNITUDE.search(upper)
    if "signed" in lower.split() or not (is_magnitude or is_named_unsigned(f"{upper} {lower}")):
        return
    if (factor := equal_damage_factor(high + low, high - low, cycles)) > 1:
        yield wl.Notice(
            "unsigned-stress",
            f"{file.path.name}: its minima are taken as tension, but their name is that of a "
            "stress with no sign. Give compression as negative; if there is none, put the word "
            "signed in the name.",
            stricter=wl.Stricter("the minima as compression", range_factor=factor),
        )


def doubts_of_more_cycles(
    file: Grid,
    rows: Sequence[Row],
    more: Sequence[CyclesColumn],
    ranges: wl.Array,
    counts: wl.Array,
) -> Iterator[wl.Notice]:
    """To name one column of cycles does not say that the others' never occur."""
    added = np.nansum(
        [each.factor * np.abs(numbers_in(file, rows, each.column)) for each in more], axis=0
    )
    is_total = np.allclose(added, counts, rtol=0.005, atol=0.5)
    if not added @ ranges or (is_total and len(more) > 1):
        return
    largest_mpa, stricter = ranges[counts > 0].max(initial=0), wl.Stricter("all the cycles")
    if ranges[added > 0].max() <= largest_mpa:
        weights = [(ranges / largest_mpa) ** slope for slope in USUAL_SLOPES]
        factor = max(1 + (added @ each) / (counts @ each) for each in weights)
        stricter = wl.Stricter("all the cycles", cycle_factor=min(float(factor), 1e30))
    yield wl.Notice(
        "column-unused",
        f"{file.path.name}: the cycles of {', '.join(each.column.header for each in more[:8])} are "
        "not counted. Add up all that occur in one column, and take the others out.",
        field="cycles_column",
        stricter=stricter,
    )


def _acting_with(
    file: Grid, own: wl.Array, counts: wl.Array, in_mpa: dict[Column, wl.Array]
) -> Iterator[wl.Notice]:
    """Another component is no other reading of the stress, but comes on top of it."""
    for column, values in in_mpa.items():
        if (found := _A_COMPONENT.search(column.said)) and np.nansum(np.abs(values)):
            factor = equal_damage_factor(own + np.abs(np.nan_to_num(values)), own, counts)
            yield wl.Notice(
                "column-unused",
                f"{file.path.name}: column {column.header} is not used, but may act with the "
                "stress that is. Add it, or give it as shear in a case file; if it is included, "
                "name the column to use with --channel.",
                field="channel",
                stricter=wl.Stricter(
                    "both stresses", range_factor=1 if found[1] else max(factor, 1)
                ),
            )


def _rivals(
    file: Grid,
    rows: Sequence[Row],
    own: wl.Array,
    in_mpa: dict[Column, wl.Array],
    unused: Sequence[Column],
) -> Iterator[tuple[str, wl.Array]]:
    columns = list(in_mpa)
    for measure, factor in (("range", 1), ("amplitude", 2)):
        yield from ((c.header, factor * in_mpa[c]) for c in measured(columns, measure))
    for high in measured(columns, "max"):
        for low in measured(columns, "min")[:1]:
            yield f"{high.header} less {low.header}", in_mpa[high] - in_mpa[low]
        for mean in measured(columns, "mean")[:1]:
            yield f"{high.header} with {mean.header}", 2 * (in_mpa[high] - in_mpa[mean])
        for ratio in measured(unused, "ratio")[:1]:
            spans = in_mpa[high] * (1 - numbers_in(file, rows, ratio))
            yield f"{high.header} with {ratio.header}", spans
    for column in measured(columns, "stress"):
        # One that stands still while the ranges vary is a strength or a mean.
        if np.ptp(in_mpa[column]) != 0 or not np.ptp(own):
            yield column.header, in_mpa[column]
