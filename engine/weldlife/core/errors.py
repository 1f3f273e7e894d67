"""The errors that Weldlife raises on purpose."""

import difflib
from collections.abc import Iterable
from types import TracebackType


class WeldlifeError(Exception):
    """Base of every error that Weldlife raises on purpose."""


class InputError(WeldlifeError, ValueError):
    """Bad input. `field` is the dotted path of the value at fault."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}" if self.field else self.problem

    def prefix(self, parent: str) -> None:
        """Place the field inside its parent."""
        dot = "." if parent and self.field and not self.field.startswith("[") else ""
        self.field = f"{parent}{dot}{self.field}"


class LimitError(InputError):
    """Input that is valid, but larger than a configured limit."""


class UnsettledError(InputError):
    """A pass that `strict` refuses, as it has a critical notice."""


class PluginError(WeldlifeError):
    """A plugin broke its contract. If it raised an exception, that is the `__cause__`."""


class BlamedError(PluginError):
    """It names the plugin. `detail` may quote the plugin's secrets, and so is for the log alone."""

    def __init__(self, summary: str, detail: str = "") -> None:
        super().__init__(summary, detail)
        self.summary, self.detail = summary, detail

    def __str__(self) -> str:
        return f"{self.summary}: {self.detail}" if self.detail else self.summary


class BadAnswerError(BlamedError):
    """It built something out of bounds, as it may for input beyond its range."""


class BlamedOverflowError(BlamedError, OverflowError):
    """A search that tries huge loads takes this for a fail, like any overflow."""


class within:  # noqa: N801 - reads as a statement
    """Place the field of any InputError raised in the block inside `parent`."""

    __slots__ = ("_parent",)

    def __init__(self, parent: str) -> None:
        self._parent = parent

    def __enter__(self) -> None:
        return None

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if isinstance(error, InputError):
            error.prefix(self._parent)


def shown(value: object) -> str:
    """Quote a value for a message, cut short if it is long."""
    text = f"{value:.12g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def printable(text: str) -> str:
    """Keep control characters in users' text from steering the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def unknown_name(field: str, what: str, name: object, allowed: Iterable[str]) -> InputError:
    """Build the error for a name that is not known, with the nearest one and all of them."""
    by_lower = {choice.lower(): choice for choice in allowed}
    near = difflib.get_close_matches(str(name)[:80].lower(), by_lower, n=1, cutoff=0.5)
    hint = f"; did you mean {by_lower[near[0]]!r}?" if near else "."
    choices = ", ".join(by_lower.values()) or "none"
    return InputError(field, f"unknown {what} {shown(name)}{hint} Allowed: {choices}")
