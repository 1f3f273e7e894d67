"""The files of one detail in a table of details, where a cell may be a pattern."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

import weldlife as wl
from weldlife_cli.cases.file_series import FileSeries, is_pattern, matches
from weldlife_files.reading import Reading

FILE_DURATION = "file_duration_s"
JOIN = "join"
_YES_OR_NO = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_CHOOSE_SIGNAL = ("channel", "sheet")


@attrs.define
class DetailFiles:
    """`table` is the path of the table, from whose folder the names start."""

    table: Path
    _patterns: dict[str, list[Path]] = attrs.field(factory=dict)
    _readers: dict[object, str] = attrs.field(factory=dict)

    def loading(self, cells: dict[str, Any]) -> dict[str, Any]:
        """Return a row's loading: a history, or a pattern's files one after another."""
        cells, folder = dict(cells), self.table.parent
        name, each_s = cells["file"], cells.pop(FILE_DURATION, None)
        if each_s is not None and "duration_s" in cells:
            raise wl.InputError(FILE_DURATION, "is given together with duration_s; give one")
        if (join := str(cells.pop(JOIN, "false")).lower()) not in _YES_OR_NO:
            raise wl.InputError(JOIN, f"got {join!r}; must be true or false")
        timed = {} if each_s is None else {"duration_s": each_s}
        if not is_pattern(folder, name):
            if _YES_OR_NO[join]:
                problem = f"joins the files of one pattern, but {name} is none; give one, with a *"
                raise wl.InputError(JOIN, problem)
            self._take(name, cells, "")
            return {"history": cells | timed}
        if "duration_s" in cells:
            problem = f"may be that of each file of {name}, or of all; give {FILE_DURATION} instead"
            raise wl.InputError("duration_s", problem)
        names, repeats = matches(folder, name, self.table), cells.pop("repeats", None)
        self._patterns.setdefault(name, [folder / each for each in names])
        for each in names:
            self._take(each, cells, name)
        if _YES_OR_NO[join]:
            return {"history": cells | timed | {"file": tuple(names), "repeats": repeats}}
        parts = [{"history": cells | timed | {"file": each}} for each in names]
        return {"mix": {"parts": parts, "timing": "successive", "repeats": repeats}}

    def readings(self, series: FileSeries, *, fills_life: bool) -> Iterator[Reading]:
        for pattern, paths in self._patterns.items():
            ends = " to ".join(dict.fromkeys((paths[0].name, paths[-1].name)))
            doubts = series.doubts(paths, fills_life=fills_life, by_number=True)
            facts = f"matches {len(paths)} file{'s' * (len(paths) > 1)}, {ends}"
            yield Reading(pattern, facts, list(doubts))

    def _take(self, name: str, cells: dict[str, Any], pattern: str) -> None:
        """A file that is named twice in full is meant twice. With a pattern, nobody can tell."""
        signal = (str(cells.get(key, "")).casefold() for key in _CHOOSE_SIGNAL)
        key = (os.path.realpath(self.table.parent / name.replace("\0", "")), *signal)
        if key in self._readers and (either := pattern or self._readers[key]):
            problem = f"{name} would count twice, as {either} matches it too; let one row have it"
            raise wl.InputError("file", problem)
        self._readers[key] = pattern
