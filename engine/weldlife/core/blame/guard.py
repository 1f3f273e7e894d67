"""Stands between the engine and one object of an outside plugin."""

import contextlib
import copy
import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any, TypeVar

import attrs
import numpy as np

from weldlife.core.blame.tracebacks import has_bad_answer, is_cancellation, place_of
from weldlife.core.errors import (
    BadAnswerError,
    BlamedError,
    BlamedOverflowError,
    InputError,
    PluginError,
    printable,
    shown,
)
from weldlife.core.hooks import Extension
from weldlife.core.notices import Stricter
from weldlife.core.results import PluginUse

T = TypeVar("T")
E = TypeVar("E", bound=Extension)

_GUARD = "_weldlife_guard"
running: ContextVar["Guard | None"] = ContextVar("running", default=None)
"""The plugin whose code runs now. The command sends what that prints to standard error."""


@attrs.frozen
class Guard:
    use: PluginUse

    def words(self, problem: str) -> str:
        return f"plugin {self.use.plugin!r}: its {self.use.kind} {self.use.name!r} {problem}"

    @contextlib.contextmanager
    def marked(self) -> Iterator[None]:
        """Say who runs, and leave the block's errors as they are."""
        token = running.set(self)
        try:
            yield
        finally:
            running.reset(token)

    def call(self, function: Callable[..., T], *arguments: Any, **named: Any) -> T:
        """Let a refusal of the input and a cancellation pass, and blame the plugin for the rest."""
        token = running.set(self)
        try:
            return function(*arguments, **named)
        except BlamedError:
            raise
        except InputError as error:
            if not has_bad_answer(error, arguments, passes_input_on=self.use.kind == "check"):
                raise
            raise BadAnswerError(self.words(f"gave a bad value: {error}")) from error
        except (Exception, SystemExit) as error:
            if is_cancellation(error):
                raise
            raise self.fault(error) from error
        finally:
            running.reset(token)

    def fault(self, error: BaseException) -> BlamedError:
        if isinstance(error, PluginError):
            return BlamedError(self.words(f"failed: {error}"))
        kind = BlamedOverflowError if isinstance(error, OverflowError) else BlamedError
        detail = f"{printable(str(error)[:300])} {place_of(error)}".strip()
        return kind(self.words(f"raised {type(error).__name__}"), detail)

    def numeric(self, function: Callable[..., T], name: str) -> Callable[..., T]:
        """Guard a function that must give numbers."""

        def guarded(*arguments: Any) -> T:
            value = self.call(function, *arguments)
            if isinstance(value, float) and value == value:  # it may be asked for every cycle
                return value
            for each in value if isinstance(value, tuple | list) else (value,):
                array = np.asarray(each)
                if array.dtype.kind not in "fiu" or np.isnan(array).any():
                    got = "NaN" if array.dtype.kind == "f" else shown(each)
                    raise BlamedError(self.words(f"gave {got} from {name}, which needs a number"))
            return value

        return guarded

    def method(self, method: Callable[..., Any], name: str) -> Callable[..., Any]:
        def guarded(*arguments: Any, **named: Any) -> Any:
            return self.answer(self.call(method, *arguments, **named), name)

        return guarded

    def answer(self, value: Any, name: str) -> Any:
        """Guard the functions within an answer, which the engine will call later."""
        if isinstance(value, Stricter) and callable(value.values):
            return attrs.evolve(value, values=functools.partial(self.call, value.values))
        if attrs.has(type(value)) and is_own(type(value)):
            fields = attrs.asdict(value, recurse=False)
            if changes := self._changes(fields):
                value = copy.copy(value)
                for field, new in changes.items():
                    object.__setattr__(value, field, new)
            return value
        if isinstance(value, Mapping):
            return {**value, **changes} if (changes := self._changes(value)) else value
        if isinstance(value, Iterator):  # a generator has yet to run
            return self.call(tuple, value)
        is_function = callable(value) and not hasattr(value, "damage")
        return self.numeric(value, name) if is_function else value

    def _changes(self, values: Mapping[Any, Any]) -> dict[Any, Any]:
        guarded = {name: self.answer(value, str(name)) for name, value in values.items()}
        return {name: new for name, new in guarded.items() if new is not values[name]}


def is_own(cls: type) -> bool:
    """Tell whether a class is Weldlife's, whose faults are Weldlife's too."""
    return cls.__module__.partition(".")[0] in ("weldlife", "weldlife_files", "weldlife_plugins")


def guarded(extension: E, use: PluginUse) -> E:
    """Return a stand-in whose methods call the object's own through a Guard.

    A format opens files and reads them lazily, so its readers apply `guard_of` it themselves.
    """
    if is_own(type(extension)):
        return extension
    stand_in, guard = copy.copy(extension), Guard(use)
    vars(stand_in)[_GUARD] = guard
    if extension.kind.endswith("format"):
        return stand_in
    for interface in filter(is_own, type(extension).__mro__):
        for name, member in vars(interface).items():
            if inspect.isfunction(member) and not name.startswith("_"):
                vars(stand_in)[name] = guard.method(getattr(extension, name), name)
    return stand_in


def guard_of(extension: Extension) -> Guard | None:
    """Return None for one of Weldlife's own."""
    return getattr(extension, _GUARD, None)
