"""Keeps what plugins print out of the command's own output."""

import contextlib
import io
import os
import sys
from typing import Any, TextIO, cast


class _Output:
    """Standard output, but standard error while a plugin's code runs."""

    def __init__(self, own: TextIO) -> None:
        self._own = own

    def __getattr__(self, name: str) -> Any:
        guard = sys.modules.get("weldlife.core.blame.guard")  # if not loaded, no plugin is
        running = getattr(guard, "running", None)
        is_plugin = running is not None and running.get() is not None
        return getattr(sys.stderr if is_plugin and sys.stderr else self._own, name)


def divert_plugin_output(is_json: bool) -> None:
    """For JSON, also divert what compiled code and child processes write to descriptor 1."""
    own = sys.stdout
    if own is None:
        return
    if is_json and sys.stderr is not None:
        with contextlib.suppress(OSError):  # a stream with no descriptor has no such writers
            descriptor, errors = own.fileno(), sys.stderr.fileno()
            own = io.TextIOWrapper(
                os.fdopen(os.dup(descriptor), "wb"),
                own.encoding,
                own.errors,
                line_buffering=True,
            )
            os.dup2(errors, descriptor)
    sys.stdout = cast(TextIO, _Output(own))
