"""What a file of loads says of its factors, in names, titles or labels, that is not applied."""

import re
from collections.abc import Iterable, Iterator, Sequence

import attrs

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.records.spectrum_doubts import halved_by_remarks
from weldlife_files.table import units
from weldlife_files.table.data_file import Column, DataFile, spaced, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import is_no_whole_range, measure_named
from weldlife_files.table.multiples import multiple_in
from weldlife_files.table.titles import factors_in

_REMEDY = "Multiply it into the numbers, and take it out of the file."
_OF_OTHER_FLAGS = re.compile(r"Give --(?:unit|scale)\b.*")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_TIMES = re.compile(
    rf"[(\[] ?(?:[x/÷]|1 ?[/:]) ?{_NUMBER}|[×*] ?{_NUMBER}|[(\[] ?{_NUMBER} ?[x×]"
    r"| [x/] ?(10+)\b|[(\[] ?(10+)\b"
)
_LARGE_LOADS_KN = {"mn": 1e3, "mnm": 1e3, "kip": 4.448, "kips": 4.448}
_LARGE_LOADS_KN |= dict.fromkeys(("t", "tf", "tm", "ton", "tons", "tonne", "tonnes"), 9.807)
"""A step's load is usually 1 kN or 1 kNm. With 1 N, all ranges would be tiny."""
_MOST_LABELS = 200
_DIFFERENCE = re.compile(r"[Δ∆]|[Dd]elta|d[A-Z]")


def doubts_of_units(
    file: DataFile, columns: Sequence[Column], model_unit: str
) -> Iterator[wl.Notice]:
    """A step's load of 1 is most likely in the model's own unit of stress, or in kN."""
    factors = {column: _stated_factor(column, model_unit) for column in columns if column.is_named}
    if scaled := [str(column) for column, factor in factors.items() if factor > 1]:
        largest = min(max(factors.values()), 1e30)
        yield wl.Notice(
            "load-unit",
            f"{file.path.name}: {', '.join(scaled[:12])}: the numbers are taken as they stand, as "
            "multiples of each step's load. If that is right, take the unit or the factor out of "
            "the name; if not, multiply it in.",
            field="loads",
            stricter=wl.Stricter(f"the loads {largest:.4g} times as large", range_factor=largest),
        )
    if with_unit := [str(c) for c, factor in factors.items() if c.unit and factor <= 1]:
        yield wl.Notice(
            "load-unit",
            f"{file.path.name}: {', '.join(with_unit[:12])}: the numbers are taken as they stand, "
            "as multiples of each step's load. Check that the step has a load of 1 in that unit.",
            field="loads",
        )


def _stated_factor(column: Column, model_unit: str) -> float:
    text = spaced(str(column))
    factor, rest = multiple_in(text)
    if found := _TIMES.search(rest):
        number = float("".join(found.groups("")).replace(",", "."))
        factor *= max(number, 1 / number) if number else 1.0
    if not units.is_unit(column.unit):
        factor *= max((max(values) for _, values in factors_in(column.unit)), default=1.0)
    unit = (column.unit.split() or [""])[-1]
    in_name = (units.size_ratio(word, model_unit) for word in words(column.name) if len(word) == 3)
    of_unit = max(units.size_ratio(unit, model_unit), _LARGE_LOADS_KN.get(units.key(unit), 0.0))
    return factor * max(of_unit, *in_name, 1.0)


def doubts_of_halves(
    file: Grid, columns: Sequence[Column], others: Sequence[Column], ranges: wl.Array
) -> Iterator[wl.Notice]:
    """Rows may be extremes or amplitudes, by their labels, their signs or a title."""
    lowered = (ranges <= 0).all(axis=0) & (ranges < 0).any(axis=0)
    is_mirrored = ((ranges[:, lowered] < 0).any(axis=1) & (ranges > 0).any(axis=1)).any()
    rows = {tuple(row) for row in ranges.T[:_MOST_LABELS].tolist() if any(row)}
    is_mirrored |= any(tuple(-each for each in row) in rows for row in rows)
    said = "has a row of ranges below 0, which may be minima" if is_mirrored else ""
    if not all(measure_named(column.said) == "range" for column in columns):
        texts = [column for column in others if column.kind == "text"]
        labels = [
            cell for own in file.labels(texts) for cell in [*dict.fromkeys(own)][:_MOST_LABELS]
        ]
        halves = [cell for cell in labels if cell and is_no_whole_range(Column.of(0, cell))]
        said = f"has the label {shown(halves[0])}" if halves else said
    if not said and any(halved_by_remarks(file, file.remarks)):
        said = "speaks of amplitudes"
    if said:
        yield wl.Notice(
            "range-or-amplitude",
            f"{file.path.name} {said}, but each row is read as whole ranges. Give those, with the "
            "word range in the columns' names, no remark of amplitudes and no row all below 0.",
            field="loads",
            stricter=wl.Stricter("the rows as halves of the ranges", range_factor=2),
        )


def doubts_of_listing(
    file: DataFile, columns: Sequence[Column], loads: wl.Array
) -> Iterator[wl.Notice]:
    """For a history with no time."""
    named = [column for column in columns if _DIFFERENCE.match(column.name)]
    if named and (loads >= 0).all():
        yield wl.Notice(
            "listed-ranges",
            f"{file.path.name} is read as a history, but {named[0].header} is named as a range. "
            "Add a column of cycles, or rename it.",
            field="cycles_column",
            stricter=wl.Stricter("a cycle for each row"),
        )


def for_loads(notices: Iterable[wl.Notice]) -> Iterator[wl.Notice]:
    """The shared readers advise flags for stresses, which a file of factors does not take."""
    for notice in notices:
        if notice.field in ("unit", "scale"):
            message = _OF_OTHER_FLAGS.sub(_REMEDY, notice.message)
            notice = attrs.evolve(notice, message=message, field="loads")
        yield notice
