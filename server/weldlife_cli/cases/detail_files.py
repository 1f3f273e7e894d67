"""The files of one detail in a table of details, where a cell may be a pattern."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

import weldlife as wl
from weldlife_cli.cases.file_series import FileSeries, is_pattern, matches, shared_time
from weldlife_cli.cases.joined import Joined
from weldlife_cli.cases.prepared import Preparer
from weldlife_files.history.recording import Recording
from weldlife_files.reading import Reading, encodable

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
    _places: list[range] = attrs.field(factory=list)
    """For each pattern's row, which of the detail's histories are its files."""
    _histories: int = 0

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
        self._places.append(range(self._histories, self._histories + len(names)))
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

    def other_gauges(self, preparer: Preparer, *, fills_life: bool) -> Iterator[wl.Notice]:
        """Quiet gauges, taken for more days of a busy one, would dilute it."""
        files = (each.parts if isinstance(each, Joined) else [each] for each in preparer.recordings)
        recordings = [each for parts in files for each in parts if isinstance(each, Recording)]
        labels = [each.label for each in recordings]
        yield from shared_time(recordings if fills_life else ())
        for places in self._places:
            names = (labels[place].partition(", ")[2] for place in places)
            gauges = list({name.casefold(): name for name in names}.values())
            if len(gauges) > 1:
                yield wl.Notice(
                    "gauges-differ",
                    encodable(
                        f"A pattern's files are taken as one gauge, but their signals have other "
                        f"names, such as {gauges[0]!r} and {gauges[1]!r}. Name the channel, or "
                        "give each gauge its own id."
                    ),
                    field="channel",
                    stricter=wl.Stricter("each gauge by itself"),
                )

    def _take(self, name: str, cells: dict[str, Any], pattern: str) -> None:
        """A file that is named twice in full is meant twice. With a pattern, nobody can tell."""
        self._histories += 1
        signal = (str(cells.get(key, "")).casefold() for key in _CHOOSE_SIGNAL)
        key = (os.path.realpath(self.table.parent / name.replace("\0", "")), *signal)
        if key in self._readers and (either := pattern or self._readers[key]):
            problem = f"{name} would count twice, as {either} matches it too; let one row have it"
            raise wl.InputError("file", problem)
        self._readers[key] = pattern
