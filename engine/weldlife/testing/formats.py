"""The conformance checks for file formats, whose classes are those of `weldlife_files`."""

import csv
import io
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from weldlife.core.blame.guard import guard_of
from weldlife.testing.trial import Check, Trial, require

_TABLE = "time [s],G1 [MPa]\n0,0\n1,100\n2,-50\n"
_OTHER_FILES = {
    "an empty file": b"",
    "a plain table": _TABLE.encode(),
    "a table in UTF-16": _TABLE.encode("utf-16-le"),
    "a column of numbers": b"1\n2\n3\n" * 100,
    "zeros": bytes(4096),
    "noise": np.random.default_rng(0).bytes(4096),
}
_START_BYTES = 4096
_PIECE = 7


def _claim(format: Any, content: bytes) -> Any:
    if not hasattr(format, "layout"):
        return format.recognises(content[:_START_BYTES])
    for encoding in ("utf-8-sig", "cp932", "latin-1"):
        try:
            text = content.decode(encoding)
            break
        except UnicodeError:
            continue
    separator = max(",;\t", key=text.count)
    lines = io.StringIO(text.replace("\0", ""), newline=None)
    rows = ([cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator))
    return format.layout(list(rows))


def _leaves_others_alone(trial: Trial) -> None:
    for name, content in _OTHER_FILES.items():
        require(not _claim(trial.extension, content), f"it claims {name}")


def _contents(format: Any, path: Path) -> list[Any]:
    """Return all the samples of each channel, or the bytes of each member."""
    if hasattr(format, "unpacked"):
        contents = []
        for member in format.members(path):
            with format.unpacked(path, member) as file:
                contents.append(np.frombuffer(file.read(), np.uint8))
        return contents
    with format.channels(path) as channels:
        contents = [np.array(each.samples[: len(each.samples)]) for each in channels]
        for channel, whole in zip(channels, contents, strict=True):
            require(len(whole) == len(channel.samples), f"{channel.name} has not its length")
            starts = range(0, min(len(whole), 10 * _PIECE), _PIECE)
            for start in (*starts, *starts[:1]):
                piece = np.asarray(channel.samples[start : min(start + _PIECE, len(whole))])
                is_same = _are_equal(piece, whole[start : start + _PIECE])
                require(is_same, f"{channel.name} gives other samples when it is read in pieces")
        return contents


def _are_equal(first: Any, second: Any) -> bool:
    return np.array_equal(first, second, equal_nan=first.dtype.kind in "fmM")


def require_examples(format: Any) -> None:
    has_examples = format.example_files or guard_of(format) is None  # ours have tests instead
    require(has_examples, "example_files is empty; list the path of a small file or two")


def _reads_examples(trial: Trial) -> None:
    format: Any = trial.extension
    require_examples(format)
    for path in map(Path, format.example_files):
        claim = _claim(format, path.read_bytes())
        require(claim, f"it does not recognise {path.name}")
        found = claim.names if hasattr(format, "layout") else _contents(format, path)
        require(found, f"it finds nothing in {path.name}")


def _invents_nothing(trial: Trial) -> None:
    """A file that is cut short must be refused, or give the first of its samples."""
    format: Any = trial.extension
    for path in map(Path, () if hasattr(format, "layout") else format.example_files):
        whole, content = _contents(format, path), path.read_bytes()
        for size in range(len(content) // 8, len(content), len(content) // 8 + 1):
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, path.name).write_bytes(content[:size])
                try:
                    parts = _contents(format, Path(folder, path.name))
                except Exception:  # any error reaches the user as a refusal
                    continue
            for part, own in zip(parts, whole, strict=False):
                # A last number in text may have lost digits, which nothing can tell.
                is_start = _are_equal(part[:-1], own[: max(len(part) - 1, 0)])
                require(is_start, f"the first {size} bytes of {path.name} give other samples")


CHECKS: dict[str, dict[str, Check]] = {
    "file format": {
        "other files are left alone": _leaves_others_alone,
        "its examples are read": _reads_examples,
        "a file cut short invents nothing": _invents_nothing,
    }
}
