"""Asks the formats that plugins offer whether a file is theirs."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

import weldlife as wl
from weldlife.core.blame.guard import guard_of
from weldlife.core.blame.tracebacks import place_of
from weldlife.core.errors import unknown_name
from weldlife.core.hooks import Extension
from weldlife.core.registry import installed_registry, offers_of
from weldlife_files.interfaces import ArchiveFormat, FileFormat
from weldlife_files.table.data_file import DataFile

F = TypeVar("F", bound=FileFormat)
BUILT_IN = ("text", "toa5", "workbook", "tdms", "rpc3", "npy")


def fault_of_format(format: Extension, problem: str) -> wl.PluginError:
    guard = guard_of(format)
    return wl.PluginError(guard.words(problem) if guard else f"format {format.name!r} {problem}")


def asked(format: Extension, ask: Callable[[Any], Any], about: Any, advice: str = "") -> Any:
    """Ask a format whether a file is its own. Any file may come, so an error is the format's."""
    guard = guard_of(format)
    try:
        with guard.marked() if guard else contextlib.nullcontext():
            return ask(about)
    except wl.WeldlifeError:
        raise
    except (Exception, SystemExit) as error:  # outside code may raise anything
        raised = f"raised {type(error).__name__}: {error} {place_of(error)}"
        raise fault_of_format(format, raised + advice) from error


class Offered:
    """`wanted` is the format that the user names. It may still be packed in an archive."""

    def __init__(self, registry: wl.Registry | None, wanted: str | None) -> None:
        self._registry = registry or installed_registry()
        usable = offers_of(self._registry).usable()
        self._formats = [each for each, _ in usable if isinstance(each, FileFormat)]
        self._names = [*BUILT_IN, *(format.name for format in self._formats)]
        self._wanted = wanted and wanted.lower()
        if wanted is not None and self._wanted not in [name.lower() for name in self._names]:
            raise unknown_name("format", "format", wanted, self._names)
        if any(isinstance(f, ArchiveFormat) and self.allows(f.name) for f in self._formats):
            self._wanted = None

    def __str__(self) -> str:
        broken = ", ".join(status.name for status in self._registry.plugins if status.error)
        failed = f". These plugins failed to load: {broken}" if broken else ""
        return f"Formats: {', '.join(self._names)}{failed}"

    def allows(self, name: str) -> bool:
        return self._wanted in (None, name.lower())

    def claim(self, base: type[F], ask: Callable[[F], Any]) -> tuple[F, Any] | None:
        """Return the one format of a kind that claims the file, with its answer."""
        claims = []
        for format in self._formats:
            if isinstance(format, base) and (base is ArchiveFormat or self.allows(format.name)):
                answer = asked(format, ask, format, advice=". Give --format to pass it over")
                claims += [(format, answer)] * bool(answer)
        if len(claims) > 1:
            names = " and as ".join(format.name for format, _ in claims)
            raise wl.InputError("--format", f"is not given, and the file may be read as {names}")
        return claims[0] if claims else None

    def refuse_unused(self, file: DataFile) -> None:
        """Call this when the file is about to be read as plain text."""
        if not self.allows("text"):
            raise wl.InputError("format", f"got {self._wanted!r}, but {file.path} is not of it")
