"""Reads stress ranges from ranges, amplitudes, or maxima with minima or with stress ratios."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.records.columns import missing, only
from weldlife_files.roles.naming import named
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row
from weldlife_files.table.measures import stress_measure
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.titles import other_units


@attrs.frozen
class StressColumn:
    """A range is a sum of columns, each with its factor; with a `ratio`, that is the maximum."""

    file: Grid
    terms: dict[Column, float]
    facts: str
    notices: list[wl.Notice]
    ratio: Column | None = None
    may_be_halves: bool = False
    """True for ranges that only their column's name says are whole."""
    conversion: Conversion | None = None

    @property
    def columns(self) -> list[Column]:
        return [*self.terms, *filter(None, [self.ratio])]

    @property
    def roles(self) -> dict[Column, str]:
        return {column: stress_measure(column) or "stress" for column in self.columns}

    def range_mpa(self, row: Row) -> float:
        extremes = self.extremes_mpa(row)
        value = extremes[0] - extremes[1] if extremes else self._sum(row)
        if value < 0:
            place = f"row {row.number}, column {next(iter(self.terms)).header}"
            raise self.file.error(f"gives the range {value:g} MPa; must be at least 0", place)
        return value

    def extremes_mpa(self, row: Row) -> tuple[float, float] | None:
        """Return the maximum and the minimum, if the table gives them."""
        if self.ratio is not None:
            peak, ratio = self._sum(row), self.file.number(row, self.ratio)
            # R > 1 is all compression, where a positive peak is the magnitude of the minimum.
            return (-peak / ratio, -peak) if ratio > 1 and peak > 0 else (peak, peak * ratio)
        if len(self.terms) == 1:
            return None
        high, low = (abs(f) * self.file.number(row, column) for column, f in self.terms.items())
        return high, low

    def _sum(self, row: Row) -> float:
        return sum(factor * self.file.number(row, column) for column, factor in self.terms.items())


def measured(columns: Sequence[Column], measure: str) -> list[Column]:
    return [column for column in columns if stress_measure(column) == measure]


def in_mpa(
    file: Grid, column: Column, options: ReadOptions, unit: str = ""
) -> tuple[Conversion, list[wl.Notice]]:
    """`unit` serves if the column has none."""
    conversion = Conversion(file.source_of(column), column.unit or unit, options)
    largest = float(np.abs(column.head[np.isfinite(column.head)]).max(initial=0))
    return conversion, conversion.notices(abs(conversion.factor) * largest)


def stress_column(
    file: Grid, columns: Sequence[Column], options: ReadOptions, *, of_tests: bool = False
) -> StressColumn:
    """Look among `columns`. Tests may leave the measure unnamed, which their reader doubts."""
    found = _stress_column(file, columns, options, of_tests)
    first = found.columns[0]
    unit = next((column.unit for column in found.terms if column.unit), "")
    conversion = Conversion(file.source_of(first), unit, options)
    doubts = other_units(file, first, conversion, columns)
    return attrs.evolve(found, notices=[*found.notices, *doubts], conversion=conversion)


def _stress_column(
    file: Grid, columns: Sequence[Column], options: ReadOptions, of_tests: bool
) -> StressColumn:
    column = _chosen(file, columns, options)
    own = stress_measure(column)
    if own == "max" and options.stress_is is None:
        if lower := only(file, measured(columns, "min"), "minima"):
            return _from_extremes(file, column, lower, options)
        if ratio := only(file, measured(columns, "ratio"), "stress ratios"):
            return _from_ratio(file, column, ratio, options, of_tests)
    conversion, notices = in_mpa(file, column, options)
    measure = own if own in ("range", "amplitude") else options.stress_is
    if own in ("mean", "max", "min", "bound", "ratio") and options.stress_is is None:
        allowed = "a range or amplitude, or a maximum with a minimum or R beside it"
        raise file.error(f"column {column.header} is a {own} value; must be {allowed}")
    if options.stress_is not in (None, measure):
        problem = f"got {options.stress_is!r}, but column {column.header} is named as {measure}s"
        raise wl.InputError("stress_is", problem)
    if own == "max":
        notices += _maximum_notices(file, column, columns)
    if measure is None:
        doubt = f"column {column.header} does not say whether it holds ranges or amplitudes"
        if not of_tests:
            raise file.error(f"{doubt}; rename it, or give --stress-is range or amplitude")
        said = (
            f"{file.path.name}: {doubt}. Its numbers are used as they are, and the result calls "
            "them ranges. For amplitudes, give --stress-is amplitude."
        )
        notices.append(wl.Notice("range-or-amplitude", said, field="stress_is"))
    doubled = measure == "amplitude"
    what = "amplitudes, doubled to ranges," if doubled else "ranges"
    if doubled:
        notices.append(_derived(file, f"{column.header} holds amplitudes, doubled to ranges"))
    facts = f"{what} from {column.header}; {conversion.facts}"
    may_be_halves = own == "range" and options.stress_is is None and not of_tests
    terms = {column: abs(conversion.factor) * (1 + doubled)}
    return StressColumn(file, terms, facts, notices, may_be_halves=may_be_halves)


def _chosen(file: Grid, columns: Sequence[Column], options: ReadOptions) -> Column:
    if options.channel is not None:
        column = only(file, named(columns, options.channel), options.channel)
        if column is None:
            raise missing(file, options.channel, "with --channel")
        return column
    has_extremes = measured(columns, "min") and measured(columns, "max")
    has_ratio = measured(columns, "ratio") and not measured(columns, "amplitude")
    order = ("range", "max") if has_extremes or has_ratio else ()
    for measure in (*order, "range", "amplitude", "stress", "max"):
        if len(found := measured(columns, measure)) > 1:
            problem = f"is not given, and {file.path} has several columns of stress"
            raise wl.InputError("--channel", f"{problem}: {', '.join(map(str, found))}")
        if found:
            return found[0]
    numbers = [column for column in columns if column.kind == "number"]
    if len(numbers) == 1 and (options.stress_is or not numbers[0].is_named):
        return numbers[0]
    raise missing(file, "stress", "range_mpa or amplitude_mpa, or give --channel")


def _from_extremes(file: Grid, upper: Column, lower: Column, options: ReadOptions) -> StressColumn:
    for first, second in ((upper.head, lower.head), (lower.head, upper.head)):
        if first.size > 2 and np.array_equal(first[:-1], second[1:]):
            raise file.error(
                f"each row's {lower.header} to {upper.header} starts where another ends, as the "
                "bins of a histogram do. If they are, name them range min and range max; if they "
                "are each cycle's extremes, add a column of ranges"
            )
    high, notices = in_mpa(file, upper, options, lower.unit)
    low, more = in_mpa(file, lower, options, upper.unit)
    facts = f"{upper.header} less {lower.header}"
    notices += [*more, _derived(file, f"each range is {facts}")]
    terms = {upper: abs(high.factor), lower: -abs(low.factor)}
    return StressColumn(file, terms, f"{facts}; {high.facts}", notices)


def _from_ratio(
    file: Grid, upper: Column, ratio: Column, options: ReadOptions, of_tests: bool
) -> StressColumn:
    conversion, notices = in_mpa(file, upper, options)
    facts = f"{upper.header} × (1 − {ratio.header})"
    notices.append(_derived(file, f"each range is {facts}"))
    rows = [row for row in file.records() if row.cell(ratio.index)]
    ratios = [file.number(row, ratio) for row in rows]
    if any(r > 1 and file.number(row, upper) > 0 for r, row in zip(ratios, rows, strict=True)):
        stricter = wl.Stricter(
            "the stress where R > 1 taken as the smaller magnitude",
            range_factor=min(max(ratios), 1e30),
        )
        said = (
            f"{file.path.name}: R > 1 is compression, so a positive {upper.header} is there taken "
            "as the magnitude of the minimum. Give maxima and minima to settle this."
        )
        notices.append(
            wl.Notice("compressive-ratio", said, stricter=None if of_tests else stricter)
        )
    if of_tests and len(set(ratios)) > 1:
        said = f"the tests have {len(set(ratios))} stress ratios, and are fitted as one series"
        notices.append(wl.Notice("mixed-ratios", f"{file.path.name}: {said}."))
    facts += f"; {conversion.facts}"
    return StressColumn(file, {upper: abs(conversion.factor)}, facts, notices, ratio)


def _maximum_notices(file: Grid, column: Column, columns: Sequence[Column]) -> Iterator[wl.Notice]:
    for other in (*measured(columns, "ratio"), *measured(columns, "min")):
        if np.any(other.head < 0):
            yield wl.Notice(
                "maximum-as-range",
                f"{file.path.name}: {column.header} is taken as --stress-is says, though "
                f"{other.header} shows reversals. Leave --stress-is out to use both.",
                field="stress_is",
                stricter=wl.Stricter("the whole ranges"),
            )


def _derived(file: Grid, said: str) -> wl.Notice:
    return wl.Notice("range-derived", f"{file.path.name}: {said}.", severity=wl.Severity.NOTE)
