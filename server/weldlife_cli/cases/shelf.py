"""Reads a data file once, however many of a batch's cases point to its channels."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

import weldlife as wl
from weldlife_cli.cases.welds import Welds
from weldlife_files.history.recording import Recording
from weldlife_files.loadings import Found, LoadingReader, options_among
from weldlife_files.roles.naming import is_pattern
from weldlife_files.spool import Spool
from weldlife_files.table.options import ReadOptions

_DEEPEST = 60


@attrs.define
class Shelf:
    """The paths of cases start at `folder`."""

    folder: Path
    spool: Spool
    welds: Welds = attrs.field(factory=Welds)
    _expected: dict[object, dict[ReadOptions, None]] = attrs.field(factory=dict)
    _found: dict[object, dict[ReadOptions, Found]] = attrs.field(factory=dict)

    def path(self, name: str) -> Path:
        """A case written on Windows may have backslashes in its paths."""
        path = self.folder / name
        return self.folder / name.replace("\\", "/") if "\\" in name and not path.exists() else path

    def expect(self, content: Any) -> None:
        """Note the channels that a case will ask for. Its faults are left for then."""
        for history in _histories_in(content, 0):
            fields = {snake_case(name): value for name, value in history.items()}
            name = fields.get("file")
            names = name if isinstance(name, tuple) else (name,)
            try:
                options = options_among(fields)
                keys = [_key(self.path(str(each)), options) for each in names]
            except (wl.InputError, OSError, ValueError):
                continue
            if options.channel and not is_pattern(options.channel):
                for key in keys:
                    self._expected.setdefault(key, {})[options] = None

    def history(
        self, path: Path, options: ReadOptions, *, allow_gaps: bool, any_unit: bool
    ) -> Recording:
        reader, key = LoadingReader(self.spool, allow_gaps, any_unit), _key(path, options)
        if options in self._expected.get(key, ()):
            if (key, reader) not in self._found:
                self._found[key, reader] = reader.several(path, list(self._expected[key]))
            found = self._found[key, reader][options]
            if isinstance(found, Recording):
                return found
            if isinstance(found, wl.InputError):
                raise wl.InputError(found.field, found.problem)  # a copy, as its field is changed
        return reader.history(path, options)


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()


def _key(path: Path, options: ReadOptions) -> object:
    return path, attrs.evolve(options, channel=None, unit=None, scale=None, modulus_mpa=None)


def _histories_in(content: Any, depth: int) -> Iterator[dict[str, Any]]:
    if depth < _DEEPEST and isinstance(content, dict):
        if "file" in map(str.lower, content):
            yield content
        for value in content.values():
            yield from _histories_in(value, depth + 1)
    elif (
        depth < _DEEPEST and isinstance(content, list) and content and isinstance(content[0], dict)
    ):
        for item in content:
            yield from _histories_in(item, depth + 1)
