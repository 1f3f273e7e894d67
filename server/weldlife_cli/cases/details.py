"""Reads a table of details: a damage case for each id, whose rows are the parts of its loading."""

import contextlib
import re
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Any

import attrs
import numpy as np

import weldlife as wl
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife_api.messages import notice_message
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1.loading_pb2 import Loading
from weldlife_cli.cases import detail_loads
from weldlife_cli.cases.blank_cells import LIFE, Blanks, Filled
from weldlife_cli.cases.detail_files import FILE_DURATION, JOIN, DetailFiles
from weldlife_cli.cases.doubts.detail_columns import (
    NAMES_A_DETAIL,
    for_a_table,
    is_harmless,
    is_unknown,
    only_describes,
)
from weldlife_cli.cases.doubts.ids import Twins, id_key, is_ditto
from weldlife_cli.cases.file_series import FileSeries
from weldlife_cli.cases.prepared import Prepared, Preparer
from weldlife_cli.cases.shelf import Shelf
from weldlife_cli.views.output import refusal
from weldlife_files.formats.opening import as_table, open_data
from weldlife_files.reading import Reading, encodable
from weldlife_files.records.bin_doubts import numbers_in, totals_under
from weldlife_files.records.columns import Table, missing, only
from weldlife_files.records.cycles_column import cycles_column
from weldlife_files.records.spectra import with_doubts
from weldlife_files.records.stress_column import stress_column
from weldlife_files.remarks.gathered import remarks_in
from weldlife_files.spool import Spool
from weldlife_files.table import units
from weldlife_files.table.cells import Faulty, is_number, normal
from weldlife_files.table.data_file import Column, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row
from weldlife_files.table.options import ReadOptions

_DETAIL = ("code", "edition", "category", "thickness_mm")
_CASE = ("rule", "required_life_years", "stress_concentration_factor")
_RULE_OPTION = "rule_options."
_SERVICE = ("age_years", "annual_growth")
_TIMING = ("repeats", "duration_s")
_HISTORY = (
    "file",
    "channel",
    "sheet",
    "unit",
    "scale",
    "modulus_mpa",
    "residue",
    "gate_mpa",
    "gaps",
    "header_row",
    "time_column",
    "time_format",
    "missing_value",
    FILE_DURATION,
    JOIN,
)
_KEYS = ("id", *_DETAIL, *_CASE, *_TIMING, "timing", *_HISTORY, *_SERVICE, *detail_loads.KEYS)
_NUMBERS = {"thickness_mm", *_CASE[1:], *_TIMING, "scale", "modulus_mpa", "gate_mpa"}
_NUMBERS |= {"header_row", "missing_value", FILE_DURATION, *_SERVICE, *detail_loads.NUMBERS}
_FILES = {"file", detail_loads.LINE, detail_loads.PSD}
_OWN_UNITS = re.compile(r"(?i)(?<![\w/])(?<!\d )(?:mpa|n/mm\^?[2²]|mm)(?![\w/])")
"""These are the units of a table's own cells and results, and say nothing of its files."""
_OTHER_NAMES = {
    "name": "id",
    "detail_category": "category",
    "class": "category",
    "scf": "stress_concentration_factor",
}


def read_details(path: Path, spool: Spool) -> Iterator[Prepared | pb.AssessResponse]:
    shelf, contents = Shelf(path.parent, spool), dict[str, dict[str, Any] | wl.InputError]()
    with open_data(path, ReadOptions()) as file:
        table = _Details(as_table(file, ReadOptions()))
        rows_by_id = table.rows_by_id()
    files = {id: DetailFiles(path) for id in rows_by_id}
    for id, rows in rows_by_id.items():
        try:
            contents[id] = table.content(id, rows, files[id])
            shelf.expect(contents[id])
        except wl.InputError as error:
            contents[id] = error
    blanks = Blanks([table.filled(id, row) for id, rows in rows_by_id.items() for row in rows])
    series = FileSeries()
    twins = Twins(table.marks(rows_by_id))
    for id, rows in rows_by_id.items():
        try:
            if isinstance(content := contents[id], wl.InputError):
                raise content
            fills_life = LIFE in content["damage"]
            patterns = files[id].readings(series, fills_life=fills_life)
            preparer = Preparer(shelf, notes=[_OWN_UNITS.sub("", n) for n in table.remarks(rows)])
            preparer.add_table(*table.bands(rows), is_shown=False)
            preparer.readings += patterns
            prepared = preparer.prepare(content)
            pass_s = _pass_s(prepared.request.damage.loading)
            place = encodable(f"{path.name}, {_place(rows)}")
            doubts = [*twins.notices(id), *blanks.notices(id, place, pass_s)]
            prepared.request.notices.extend(map(notice_message, doubts))
            yield prepared
        except wl.InputError as error:
            placed = str(error).startswith(f"{path}, row")
            yield refusal(id, error if placed else table.file.error(str(error), _place(rows)))


class _Details:
    def __init__(self, file: Grid) -> None:
        self.file = file
        self._keys: dict[str, Column] = {}
        others = []
        has_loads = any(
            _key(each) in (detail_loads.LINE, detail_loads.PSD) for each in file.columns
        )
        for column in file.columns:
            key = _key(column)
            # Without traffic or PSDs, a column such as method or model is the user's own.
            is_known = has_loads if detail_loads.is_key(key) else key in _KEYS
            if is_known or key.startswith(("options.", _RULE_OPTION)):
                only(file, list(dict.fromkeys([self._keys.setdefault(key, column), column])), key)
            else:
                others.append(column)
        if "code" not in self._keys:
            raise missing(file, "design codes", "code, or for a history use `weldlife check`")
        # The stress is looked for among the other columns: the concentration factor is none.
        self._cycles = cycles_column(file, others, None)
        others = [
            column for column in others if not (self._cycles and column is self._cycles.column)
        ]
        self._stress = stress_column(file, others, ReadOptions()) if self._cycles else None
        if self._stress is None and not _FILES & self._keys.keys():
            raise missing(file, "cycles", "cycles, beside range_mpa; or one file")
        used = self._stress.columns if self._stress else ()
        self._unused = [column for column in others if column not in used]
        known = [each for each in _KEYS if each in _FILES or each not in detail_loads.KEYS]
        self._unknown = [c for c in self._unused if is_unknown(file, c, _key(c), known)]
        self._surplus = self._surplus_cycles()

    def rows_by_id(self) -> dict[str, list[Row]]:
        groups: dict[str, list[Row]] = {}
        for row in self.file.records():
            id = row.cell(self._keys["id"].index) if "id" in self._keys else f"row {row.number}"
            if isinstance(id, Faulty) or is_ditto(id):
                raise self.file.error(
                    "has no id; repeat a detail's id on each of its rows", _place([row])
                )
            groups.setdefault(id, []).append(row)
        if not groups:
            raise self.file.error("has no rows below its header")
        return groups

    def marks(self, rows_by_id: dict[str, list[Row]]) -> dict[str, list[Hashable]]:
        """Return what tells each detail from the others: its id, unless that only counts rows."""
        marks: dict[str, list[Hashable]] = {id: [id_key(id)] for id in rows_by_id}
        has_ids = "id" in self._keys
        if has_ids and not all(id.isdigit() and len(rows) == 1 for id, rows in rows_by_id.items()):
            return marks
        texts = [column for column in self._unused if column.kind != "empty"]
        names = [column for column in texts if NAMES_A_DETAIL.fullmatch(_key(column))]
        names = names or [column for column in texts if not has_ids]
        own = [
            c for key, c in self._keys.items() if key in (*_DETAIL, "channel") or "options." in key
        ]
        above: dict[Column, str] = {}
        for id, (row, *_) in rows_by_id.items():
            above |= {
                c: id_key(row.cell(c.index)) for c in names if not is_ditto(row.cell(c.index))
            }
            detail = tuple(row.cell(column.index).lower() for column in own)
            marks[id] += [(detail, column.index, name) for column, name in above.items()]
            marks[id] += [detail] * (not (has_ids or names) and self._is_band(row))
        return marks

    def remarks(self, rows: list[Row]) -> list[str]:
        return remarks_in(self.file, self._unused, rows=rows)

    def bands(self, rows: list[Row]) -> tuple[Table, dict[str, Any]]:
        """Return the reading of a detail's own rows, and the timing that they give its bands."""
        file, stress, cycles = self.file, self._stress, self._cycles
        facts = [_place(rows), *([stress.facts] if stress else []), file.described]
        notices = [*file.notices, *self._unused_notices(rows)]
        reading = Reading(file.path.name, "; ".join(facts), notices, self.remarks(rows))
        if not (stress and cycles and (bands := list(filter(self._is_band, rows)))):
            return Table({}, reading), {}
        fields = {
            "range_mpa": [stress.range_mpa(row) for row in bands],
            "cycles": [cycles.factor * file.number(row, cycles.column) for row in bands],
        }
        given = {
            key: [self._value(row, key) for row in bands if row.cell(self._keys[key].index)]
            for key in _TIMING
            if key in self._keys
        }
        timing = {"duration_s": max(given.get("duration_s", ()), default=None)}
        # Repeats hold for their own row alone.
        timing |= {"repeats": 1} if len(given.get("repeats", ())) == len(bands) else {}
        # The cycles that a total has beyond the rows may be any detail's.
        totals = [sum(fields["cycles"]) + self._surplus]
        table = with_doubts(Table(fields, reading), file, stress, cycles, reading.remarks, totals)
        notices = list(for_a_table(table.reading.notices))
        return attrs.evolve(table, reading=attrs.evolve(table.reading, notices=notices)), timing

    def _surplus_cycles(self) -> float:
        if (cycles := self._cycles) is None:
            return 0.0
        counted = np.nansum(numbers_in(self.file, list(self.file.records()), cycles.column))
        total = max(totals_under(self.file, [cycles.column]), default=0.0)
        return float(cycles.factor * (total - counted)) if total > 1.005 * counted else 0.0

    def content(self, id: str, rows: list[Row], files: DetailFiles) -> dict[str, Any]:
        shared: dict[str, Any] = {}
        parts = []
        for row in rows:
            values = {k: self._value(row, k) for k, c in self._keys.items() if row.cell(c.index)}
            own = {key: values.pop(key) for key in (*_TIMING, *_HISTORY) if key in values}
            own |= {key: values.pop(key) for key in list(values) if detail_loads.is_key(key)}
            parts.append(self._loading(row, own, files))
            for key, value in values.items():
                if str(shared.setdefault(key, value)).lower() != str(value).lower():
                    problem = f"got both {shared[key]!r} and {value!r}; rows of one id must agree"
                    raise wl.InputError(key, problem)
        detail = {key: shared[key] for key in _DETAIL if key in shared}
        detail["options"] = {k[8:]: v for k, v in shared.items() if k.startswith("options.")}
        case = {key: shared[key] for key in _CASE if key in shared}
        if of_rule := [key for key in shared if key.startswith(_RULE_OPTION)]:
            case["rule_options"] = {key.removeprefix(_RULE_OPTION): shared[key] for key in of_rule}
        if service := {key: shared[key] for key in _SERVICE if key in shared}:
            case["service"] = service
        loading = _joined(parts, shared.get("timing"))
        return {"id": id, "damage": case | {"detail": detail, "loading": loading}}

    def filled(self, id: str, row: Row) -> Filled:
        """A bad cell refuses its own detail, and counts as blank for the others."""
        cells: dict[str, Any] = {}
        for key, column in self._keys.items():
            with contextlib.suppress(wl.InputError):
                cells |= {key: self._value(row, key)} if row.cell(column.index) else {}
        return Filled(id, next((key for key in sorted(_FILES) if key in cells), "spectrum"), cells)

    def _loading(self, row: Row, own: dict[str, Any], files: DetailFiles) -> dict[str, Any]:
        if any(map(detail_loads.is_key, own)):
            terms = (
                (self._cycles.column, *self._stress.terms) if self._cycles and self._stress else ()
            )
            if any(row.cell(column.index) for column in terms):
                raise self.file.error("has a range beside other loads; give one", _place([row]))
            return detail_loads.loading_of(own)
        duration = self._keys.get("duration_s")
        if "file" in own and duration and (row.number, duration.index) in self.file.merged:
            problem = "has a duration_s merged with another file's; give each file its own"
            raise self.file.error(problem, _place([row]))
        if self._stress is None or self._cycles is None:
            if "file" not in own:
                raise self.file.error("has no file", _place([row]))
            return files.loading(own)
        if "file" in own:
            if any(row.cell(column.index) for column in (self._cycles.column, *self._stress.terms)):
                raise self.file.error("has a file as well as a range; give one", _place([row]))
            return files.loading(own)
        if stray := [key for key in own if key in _HISTORY]:
            raise self.file.error(f"has a {stray[0]}, which goes only with a file", _place([row]))
        cycles = self._cycles.factor * self.file.number(row, self._cycles.column)
        own = {"duration_s": self._cycles.duration_s} | own if self._cycles.duration_s else own
        if extremes_mpa := self._stress.extremes_mpa(row):
            own = own | {"mean_mpa": [sum(extremes_mpa) / 2]}
        return {"spectrum": {"range_mpa": [self._stress.range_mpa(row)], "cycles": [cycles], **own}}

    def _value(self, row: Row, key: str) -> Any:
        column = self._keys[key]
        cell, is_option = (
            row.cell(column.index),
            key.startswith(("options.", _RULE_OPTION, detail_loads.MODEL_OPTION)),
        )
        if key in _NUMBERS or isinstance(cell, Faulty) or (is_option and is_number(cell)):
            value = self.file.number(row, column)
            return int(value) if key == "header_row" and value.is_integer() else value
        if key.endswith("file") or key in ("id", "channel", "sheet", "time_column", "time_format"):
            return cell
        flag = {"true": True, "false": False}.get(cell.lower()) if is_option else None
        return re.sub(r"^(\d+)\.0$", r"\1", normal(cell)) if flag is None else flag

    def _is_band(self, row: Row) -> bool:
        return bool(self._cycles and row.cell(self._cycles.column.index))

    def _unused_notices(self, rows: list[Row]) -> Iterator[wl.Notice]:
        for column in self._unknown:
            key = _key(column)
            cells = {row.cell(column.index) for row in rows}
            if column.kind != "empty" or any(cells):
                yield wl.Notice(
                    "column-unused",
                    f"{self.file.path.name}: column {column.header} is not used. If it is an "
                    f"option of the code, name it options.{key}; if it is a remark, note_{key}.",
                    stricter=None
                    if is_harmless(column, key) or only_describes(column, key, cells)
                    else wl.Stricter("that column in use"),
                )


def _key(column: Column) -> str:
    """`Thickness [mm]`, or `thickness` over `mm` in a row of units, is thickness_mm."""
    key = "_".join(words(column.header))
    if column.unit and not key.endswith("_".join(words(column.unit))):
        key += f"_{units.key(column.unit)}"
    if key.startswith("gamma_"):
        return f"options.{key}"
    return re.sub(r"^(rule_)?options?_", r"\1options.", _OTHER_NAMES.get(key, key))


def _joined(parts: list[dict[str, Any]], timing: str | None) -> dict[str, Any]:
    """Bands make one spectrum with one duration: to add theirs up would stretch the life."""
    if len(parts) == 1:
        return parts[0]
    bands = [part["spectrum"] for part in parts if "spectrum" in part]
    repeats = {band.get("repeats") for band in bands}
    durations_s = {band["duration_s"] for band in bands if "duration_s" in band}
    if len(bands) == len(parts) and len(repeats) == 1 and len(durations_s) <= 1:
        keys = [key for key in ("range_mpa", "cycles", "mean_mpa") if key in bands[0]]
        columns = {key: [band[key][0] for band in bands] for key in keys}
        played = {"repeats": repeats.pop(), "duration_s": max(durations_s, default=None)}
        return {"spectrum": columns | played}
    if len(bands) > 1 and durations_s:
        problem = "is that of the whole spectrum, so an id's bands must agree in it and in repeats"
        raise wl.InputError("duration_s", f"{problem}, and have no file beside them")
    return {"mix": {"parts": parts, "timing": timing and timing.lower()}}


def _pass_s(loading: Loading) -> float | None:
    """Return the time of one pass, or less: parts with no duration count as none."""
    kind = loading.WhichOneof("kind") or ""
    if kind == "mix":
        parts_s = [
            (_pass_s(part) or 0) * (getattr(part, part.WhichOneof("kind") or "").repeats or 1)
            for part in loading.mix.parts
        ]
        return (max(parts_s) if loading.mix.timing == "concurrent" else sum(parts_s)) or None
    implied_s = SECONDS_PER_YEAR if loading.traffic.HasField("model") else None
    return getattr(loading, kind).duration_s or loading.traffic.stream.duration_s or implied_s


def _place(rows: list[Row]) -> str:
    numbers = ", ".join(str(row.number) for row in rows[:8]) + ", ..." * (len(rows) > 8)
    return f"row{'s' * (len(rows) > 1)} {numbers}"
