"""Tells from an exception's traceback whose fault it is."""

import traceback
from collections.abc import Sequence
from pathlib import Path
from types import FrameType
from typing import Any

import attrs

from weldlife.core.errors import InputError, shown

_CHECKPOINTS = ("checkpoint", "stop_if_asked", "stoppably")
_BUILDERS = ("__init__", "through", "scaled", "life_cycles", "range_mpa", "notice")
"""What plugins call to make their answers, as opposed to handing the caller's input on."""


def is_cancellation(error: BaseException) -> bool:
    """A caller's checkpoint may raise any exception."""
    return any(_is_engine(f) and f.f_code.co_name in _CHECKPOINTS for f in _frames(error))


def has_bad_answer(error: InputError, arguments: Sequence[Any], passes_input_on: bool) -> bool:
    """Tell whether the engine refused a value that the plugin worked out, and no caller gave."""
    frames = _frames(error)
    outside = [index for index, frame in enumerate(frames) if not _is_engine(frame)]
    if not outside or outside[-1] == len(frames) - 1:
        return False
    entry = frames[outside[-1] + 1]
    if entry.f_code.co_name not in _BUILDERS:
        return False
    if error.problem.startswith("got nan"):
        return True
    is_input = _module(entry).startswith("weldlife.loading.") or _module(entry).endswith(".case")
    if passes_input_on and is_input:
        return False
    given = (getattr(each, error.field, None) for each in arguments if attrs.has(type(each)))
    return not any(v is not None and error.problem.startswith(f"got {shown(v)};") for v in given)


def place_of(error: BaseException) -> str:
    """Name the last line of the plugin's own code, or else of what it called."""
    lines = [(f, n) for f, n in traceback.walk_tb(error.__traceback__) if not _is_engine(f)]
    if not lines:
        return ""
    package = _module(lines[0][0]).partition(".")[0]
    frame, number = [each for each in lines if _module(each[0]).partition(".")[0] == package][-1]
    return f"({Path(frame.f_code.co_filename).name}, line {number})"


def _frames(error: BaseException) -> list[FrameType]:
    return [frame for frame, _ in traceback.walk_tb(error.__traceback__)]


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", ""))


def _is_engine(frame: FrameType) -> bool:
    return _module(frame).partition(".")[0] in ("weldlife", "weldlife_files", "contextlib")
