"""Doubts the cells that a table of details fills for some rows and leaves blank for others.

A merged cell that is saved as text leaves its value in the first row alone.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import weldlife as wl
from weldlife.loading.units import SECONDS_PER_YEAR

SCF, LIFE = "stress_concentration_factor", "required_life_years"
_OF_A_DETAIL = (SCF, LIFE, "age_years", "annual_growth", "thickness_mm", "rule", "edition")
_OF_A_ROW = ("repeats", "scale", "duration_s", "file_duration_s", "dynamic_factor")
_OTHER_WAYS = {
    "repeats": (LIFE, "options.adtt"),
    LIFE: ("repeats", "options.adtt"),
    "options.gamma_m": ("options.strategy",),
    "options.gamma_mf": ("options.strategy",),
    "options.strategy": ("options.gamma_m", "options.gamma_mf"),
    "options.consequence": ("options.gamma_m", "options.gamma_mf"),
}
_LARGEST_FACTOR = 1e30


class Filled(NamedTuple):
    """A row's cells that are not blank. `kind` is that of its loading."""

    id: str
    kind: str
    cells: Mapping[str, Any]


class Blanks:
    def __init__(self, rows: Sequence[Filled]) -> None:
        self._rows_of: dict[str, list[Filled]] = {}
        self._given: dict[tuple[str, str], set[Any]] = {}
        for row in rows:
            self._rows_of.setdefault(row.id, []).append(row)
        for row in rows:
            for key, value in row.cells.items():
                self._given.setdefault((key, self._scope(key, row)), set()).add(value)
        self._repeats_are_weights = any(
            {LIFE, "repeats"} <= {key for row in own for key in row.cells}
            for own in self._rows_of.values()
        )
        self._keys = list(dict.fromkeys(key for key, _ in self._given if _is_watched(key)))
        self._largest = {
            name: max((abs(each) for each in values if type(each) is float), default=0.0)
            for name, values in self._given.items()
        }

    def notices(self, id: str, place: str, pass_s: float | None) -> Iterator[wl.Notice]:
        """`pass_s` is the duration of the detail's loading, if it has one."""
        rows = self._rows_of.get(id, [])
        cells = {key: value for row in rows for key, value in row.cells.items()}
        for key in self._keys:
            scopes = {(key, self._scope(key, row)) for row in rows if key not in row.cells}
            if not (scopes := scopes & self._given.keys()) or self._is_replaced(key, cells):
                continue
            is_of_bands = key == "duration_s" and all(row.kind == "spectrum" for row in rows)
            if key in cells and (key not in _OF_A_ROW or is_of_bands):
                said = f"{place}: {key} is given in only some of the rows, and holds for them all."
                # These two could be meant for their own rows, which a detail cannot have.
                severity = wl.Severity.CAUTION if key in (SCF, LIFE) else wl.Severity.NOTE
                yield wl.Notice("cell-left-blank", said, field=key, severity=severity)
                continue
            largest = max(self._largest[scope] for scope in scopes)
            stricter = self._stricter(key, largest, rows[0], cells, pass_s)
            taken = "1" if key in (SCF, "repeats", "scale") else "not given"
            yield wl.Notice(
                "cell-left-blank",
                f"{place}: {key} is blank, though other rows have it, and is taken as {taken}. "
                "Fill it in to settle this.",
                field=key,
                severity=wl.Severity.UNSPECIFIED if stricter else wl.Severity.NOTE,
                stricter=stricter,
            )

    def _is_replaced(self, key: str, cells: Mapping[str, Any]) -> bool:
        """Tell whether the detail says the same in another way."""
        others = {other for other in _OTHER_WAYS.get(key, ()) if other in cells}
        if key == LIFE and self._repeats_are_weights:
            others.discard("repeats")
        return key not in cells and bool(others)

    def _scope(self, key: str, row: Filled) -> str:
        """Name the rows for which a column means the same: those of one code, or one kind."""
        if key.startswith("rule_options."):
            rules = (each.cells["rule"] for each in self._rows_of[row.id] if "rule" in each.cells)
            return str(next(rules, "")).lower()
        if key.startswith("options.") or key == "edition":
            codes = (each.cells["code"] for each in self._rows_of[row.id] if "code" in each.cells)
            # A dimension belongs to a joint, whose code refuses a detail that lacks one it needs.
            joint = row.cells.get("options.joint", "") if key == "options.length_mm" else ""
            return f"{row.cells.get('code') or next(codes, '')} {joint}".lower()
        return row.kind if key in _OF_A_ROW and key != "repeats" else ""

    def _stricter(
        self, key: str, largest: float, row: Filled, cells: Mapping[str, Any], pass_s: float | None
    ) -> wl.Stricter | None:
        """Fill the blank with the table's worst value. None if the engine doubts it by itself."""
        reading = f"the table's largest, {largest:g},"
        if key in (SCF, "scale", "dynamic_factor"):
            return _times(reading, range_factor=largest)
        if key == "repeats":
            return _times(reading, cycle_factor=largest)
        if key == LIFE:
            others_s = self._given.get(("duration_s", row.kind), ())
            pass_s = pass_s or min((s for s in others_s if type(s) is float and s > 0), default=0)
            if pass_s:
                return _times(reading, cycle_factor=largest * SECONDS_PER_YEAR / pass_s)
            # With no duration, the cycles of a spectrum are those of the life.
            return None if row.kind == "spectrum" else wl.Stricter(reading)
        if key == "age_years":
            years = cells.get(LIFE) or (pass_s or 0) * cells.get("repeats", 1) / SECONDS_PER_YEAR
            return (
                _times(reading, cycle_factor=1 + largest / years) if years else wl.Stricter(reading)
            )
        if key == "options.fluctuating_mean" and True in self._given[key, self._scope(key, row)]:
            return wl.Stricter("a fluctuating mean", values={f"detail.{key}": True})
        name = key.removeprefix("options.")
        if (name.startswith("gamma_") or name == "dff") and largest > 1:
            return wl.Stricter(reading, values={f"detail.{key}": largest})
        return None


def _is_watched(key: str) -> bool:
    return key in (*_OF_A_DETAIL, *_OF_A_ROW) or key.startswith(("options.", "rule_options."))


def _times(reading: str, **factor: Any) -> wl.Stricter | None:
    ((name, value),) = factor.items()
    return wl.Stricter(reading, **{name: min(value, _LARGEST_FACTOR)}) if value > 1 else None
