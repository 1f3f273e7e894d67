"""Gathers all that a report shows of one case, as text."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs

import weldlife as wl
from weldlife.damage.comparison import FACTORS_STEP
from weldlife.damage.curve import quoted_segments
from weldlife.damage.curve_steps import damaging
from weldlife_api.convert import Reader
from weldlife_api.v1.common_pb2 import Verdict
from weldlife_report import fields, headline
from weldlife_report.entry import Entry
from weldlife_report.inputs import input_tables, input_values
from weldlife_report.labels import code_title, heading, labelled
from weldlife_report.many.folding import Folded, folded_readings
from weldlife_report.many.overview import factor_steps, own_notices
from weldlife_report.notices import Notices, by_severity
from weldlife_report.wording import number, text_of, utilisation

_INPUT_DIGITS = 10
_MOST_SIDE_BY_SIDE = 8
_MOST_BANDS = 8


class Value(NamedTuple):
    label: str
    text: str
    unit: str = ""


class Grid(NamedTuple):
    """A table as text. `numeric` tells which columns align to the right."""

    title: str
    columns: Sequence[str]
    numeric: Sequence[bool]
    rows: Sequence[Sequence[str]]
    rows_left_out: int

    @property
    def is_narrow(self) -> bool:
        return len(self.columns) <= 4 and self.numeric[0]


class Line(NamedTuple):
    """A step as text."""

    name: str
    clause: str
    formula: str
    numbers: str
    value: str
    unit: str
    is_default: bool


@attrs.frozen
class Section:
    """In brief, it is to fit one page."""

    entry: Entry
    anchor: str
    own_name: str = ""
    is_brief: bool = False

    @property
    def response(self) -> Any:
        return self.entry.response

    @property
    def name(self) -> str:
        return self.own_name or headline.title_of(self.entry)

    @property
    def title(self) -> str:
        return headline.title_of(self.entry)

    @property
    def basis(self) -> str:
        return headline.basis_of(self.entry)

    @property
    def verdict(self) -> str:
        return fields.verdict_word(self.response)

    @property
    def utilisation(self) -> str:
        given = self.response.HasField("utilisation")
        return utilisation(self.response.utilisation) if given else ""

    @property
    def notices(self) -> Notices:
        return by_severity(self.response)

    def said(self, severity: str) -> list[Folded]:
        return own_notices(self.entry, severity)

    @property
    def readings(self) -> Sequence[tuple[str, str]]:
        readings = self.entry.readings
        return folded_readings(readings) if self.is_brief else readings[: fields.MOST_ROWS]

    @property
    def is_in_doubt(self) -> bool:
        return self.verdict == "PASS" and bool(self.notices.critical)

    @property
    def load_factor(self) -> str:
        if not self.utilisation or self.entry.kind not in ("damage", "reliability", "weld_line"):
            return ""
        return fields.load_factor_text(self.entry.result.load_factor, 3).replace("inf", "∞")

    @property
    def figures(self) -> list[headline.Figure]:
        return headline.figures_of(self.entry)

    @property
    def inputs(self) -> list[Value]:
        return _values(input_values(self.entry), self.entry.kind, _INPUT_DIGITS)

    @property
    def input_grids(self) -> list[Grid]:
        tables = input_tables(self.entry)
        if self.is_brief:
            tables = (table for table in tables if not _is_told_otherwise(table, self.entry))
        return self._grids(tables, _INPUT_DIGITS)

    @property
    def results(self) -> list[Value]:
        kind, result = self.entry.kind, self.entry.result
        values = dict(fields.scalars(result, self._shown_otherwise))
        if kind == "damage" and result.rule == result.code:
            del values["rule"]
        shown = _values(values.items(), kind, 4)
        if kind == "damage" and (caveat := headline.life_caveat(self.entry)):
            return [
                each._replace(label=f"{each.label}, {caveat}")
                if "permissible_life" in name
                else each
                for name, each in zip(values, shown, strict=True)
            ]
        return shown

    @property
    def result_grids(self) -> list[Grid]:
        kind, result = self.entry.kind, self.entry.result
        if kind != "damage":
            return self._grids(fields.own_tables(kind, result, self._shown_otherwise), 4)
        tables = [_curve_table(result.curve), _bands_table(result.bands)] * (not self.is_brief)
        tables += fields.own_tables(kind, result, {*self._shown_otherwise, "bands", "codes"})
        own = [_damage_grid(result)] if self.is_brief and result.damage and result.bands else []
        return [*own, *self._grids(tables, 4), *self.code_grids]

    @property
    def code_grids(self) -> list[Grid]:
        """The codes that are compared, each with its factors."""
        if self.entry.kind != "damage" or not (codes := self.entry.result.codes):
            return []
        columns = ("Code and category", "Its factors", "Strength at 2×10⁶ cycles (MPa)")
        rows = [
            (
                f"{code_title(each.code)} {each.edition}, {each.category}"
                if each.code
                else "Curve",
                step.numbers if step else "",
                number(step.value) if step else "",
                *(number(each.damage), number(each.damage_limit), utilisation(each.utilisation)),
                Verdict.Name(each.verdict).removeprefix("VERDICT_"),
            )
            for each, step in itertools.zip_longest(
                codes, factor_steps(self.response)[: len(codes)]
            )
        ]
        title = "Under each code; the verdict is that of the first"
        named = (*columns, "Damage D", "Limit", "Utilisation", "Verdict")
        return [Grid(title, named, (False, False, True, True, True, True, False), rows, 0)]

    @property
    def steps(self) -> list[Line]:
        """In brief, a step that each file repeats stands once, and those of comparisons not."""
        steps = list(self.response.steps)
        if not self.is_brief:
            return [_line([step]) for step in steps]
        result = self.entry.result
        asides = [f"{each.rule}: " for each in getattr(result, "rules", ())]
        asides += [f"{each.code} {each.category}: " for each in getattr(result, "codes", ())]
        alike: dict[object, list[Any]] = {}
        for place, step in enumerate(steps):
            if not step.name.startswith((*asides, FACTORS_STEP)):
                key = (step.name, step.clause, step.formula) if self.entry.streamed else place
                alike.setdefault(key, []).append(step)
        return [
            line
            for group in alike.values()
            for line in ([_line(group)] if group[2:] else (_line([step]) for step in group))
        ]

    @property
    def _shown_otherwise(self) -> set[str]:
        if self.entry.kind == "damage":
            return {"curve", "source", "family", "options", "code"}
        return {"toe", "worst_plane", "mean_curve", "characteristic_curve"}

    def _grids(self, tables: Iterable[fields.Table], digits: int) -> list[Grid]:
        kind = self.entry.kind
        return [grid for table in tables if table.rows for grid in _grids(table, kind, digits)]


def _line(steps: Sequence[Any]) -> Line:
    """Several steps of one name give the span of their values."""
    first, values = steps[0], sorted(step.value for step in steps if step.HasField("value"))
    ends = dict.fromkeys(text_of(first.name, value, 5) for value in values[:1] + values[-1:])
    name = first.name + f" (each of {len(steps)} parts)" * (len(steps) > 1)
    numbers = first.numbers if all(step.numbers == first.numbers for step in steps) else ""
    value = " to ".join(ends)
    unit = "" if value in ("", "unlimited") else first.unit
    return Line(name, first.clause, first.formula, numbers, value, unit, first.is_default)


def _is_told_otherwise(table: fields.Table, entry: Entry) -> bool:
    """The table of codes has the details that are compared, and the readings the files."""
    is_of_files = bool(entry.streamed) and table.name.endswith(("parts", "more_histories"))
    says_more = any(not re.fullmatch(r"no|kind|.*(duration_s|timing)", c) for c in table.columns)
    return table.name == "compare_details" or (is_of_files and not says_more)


def _curve_table(message: Any) -> fields.Table:
    """List the curve line by line. The first may be that of a code's upper bound."""
    lines = quoted_segments(Reader(trusted=True).read(message, wl.SNCurve))
    rows = [(s.above_mpa, s.up_to_mpa, s.slope, s.range_mpa, s.cycles) for s in lines]
    columns = ("ranges_above_mpa", "up_to_mpa", "slope", "through_range_mpa", "at_cycles")
    return fields.Table("S-N curve, with all factors applied", columns, rows, len(rows))


def _bands_table(bands: Sequence[Any]) -> fields.Table:
    are_levels = all(band.lower_mpa == band.upper_mpa for band in bands)
    columns = ("range_mpa",) if are_levels else ("lower_mpa", "upper_mpa")
    rows = [
        (b.lower_mpa, b.upper_mpa, b.cycles, b.damage_share)[are_levels:] for b in bands if b.cycles
    ]
    return fields.Table("bands", (*columns, "cycles", "damage_share"), rows, len(rows))


def _damage_grid(result: Any) -> Grid:
    """The terms of the damage sum, few enough for a case's one page."""
    rows = [
        (
            " to ".join(dict.fromkeys((number(each.lower_mpa), number(each.upper_mpa)))),
            number(each.cycles),
            number(each.cycles / each.damage),
            number(each.damage),
        )
        for each in damaging(result.bands, result.damage, _MOST_BANDS)
        if each.damage
    ]
    stress = " of the normal stress" * result.HasField("shear")
    title = f"The ranges{stress} that do damage: D = Σ n / N = {number(result.damage)}"
    return Grid(title, ("Range (MPa)", "Cycles n", "Mean life N", "Damage"), [True] * 4, rows, 0)


def _values(pairs: Iterable[tuple[str, object]], kind: str, digits: int) -> list[Value]:
    values = []
    for name, value in pairs:
        label, unit = labelled(name, kind)
        text = _text(name, value, digits)
        values.append(Value(label, text, "" if text == "unlimited" else unit))
    return values


def _text(name: str, value: object, digits: int) -> str:
    if isinstance(value, str) and name.rpartition(".")[2] == "code":
        return code_title(value)
    return text_of(name, value, digits)


def _grids(table: fields.Table, kind: str, digits: int) -> Iterator[Grid]:
    """A table that is too wide for the page is turned on its side, or else cut into several."""
    title, left_out = heading(table.name, kind), table.total_rows - len(table.rows)
    columns = [heading(name, table.name or kind) for name in table.columns]
    rows = [
        [_text(name, cell, digits) for name, cell in zip(table.columns, row, strict=True)]
        for row in table.rows
    ]
    if len(columns) > _MOST_SIDE_BY_SIDE and len(rows) <= 5:
        named = table.columns[0] == "name"
        names = [row[0] if named else str(i) for i, row in enumerate(rows, 1)]
        turned = [*zip(columns, *rows, strict=True)][named:]
        yield Grid(title, ["", *names], [False] + [True] * len(rows), turned, left_out)
        return
    numeric = [any(type(row[i]) in (float, int) for row in table.rows) for i in range(len(columns))]
    step = _MOST_SIDE_BY_SIDE - 1
    for start in range(1, max(len(columns), 2) if columns else 0, step):
        kept = [0, *range(start, min(start + step, len(columns)))]
        yield Grid(
            title + ", continued" * (start > 1),
            [columns[i] for i in kept],
            [numeric[i] for i in kept],
            [[row[i] for i in kept] for row in rows],
            left_out,
        )
