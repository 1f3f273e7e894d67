"""The engine's side of a calculation: plugin look-ups and side calculations."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar, cast

import attrs

from weldlife.core.blame.guard import guard_of
from weldlife.core.calculation import Calculation, Limits
from weldlife.core.errors import BlamedError, PluginError, within
from weldlife.core.fields import Options, build
from weldlife.core.hooks import Extension
from weldlife.core.notices import Notice, Raised, Severity, joined_path
from weldlife.core.registry import Registry, offers_of
from weldlife.core.results import PluginUse

E = TypeVar("E", bound=Extension)
T = TypeVar("T")
_MOST_REMEMBERED = 4096

Judge = Callable[[Sequence[Raised]], float]
"""Gives the case's utilisation under all these stricter readings at once."""


class Worksheet(Calculation):
    """Plugins are promised a Calculation, and nothing of what this adds."""

    def __init__(
        self,
        registry: Registry,
        limits: Limits,
        threads: int | None = None,
        checkpoint: Callable[[], None] | None = None,
    ) -> None:
        super().__init__(registry, limits, threads, checkpoint)
        self.offers = offers_of(registry)
        self.threads = threads
        self.edition = ""
        self.is_brief = False
        """Steps will be dropped, but their sources kept: spare only those that add no source."""
        self.accepted: frozenset[str] = frozenset()
        """The codes of the doubts that the user has looked into."""
        self.steps, self.raised, self.sources = self._steps, self._raised, self._sources
        self.plugins: dict[PluginUse, None] = {}
        self.judge: Judge | None = None
        """Set by an evaluation that has a verdict."""
        self.facts: Any = None
        """The LoadingFacts of the loading, once it has been reduced."""

    def inside(self, parent: str) -> within:
        """Place the fields of the block's errors and notices inside `parent`."""
        return _Inside(parent, self.raised)

    def take(self, notices: Iterable[Notice]) -> None:
        """Add notices that came with the input."""
        for notice in notices:
            self.raised.append(Raised(notice))

    def has_raised(self, code: str) -> bool:
        return any(each.notice.code == code for each in self.raised)

    def use(
        self, base: type[E], name: str, options: Options, name_field: str, options_field: str
    ) -> tuple[E, Any]:
        """Look a plugin object up, note it in the provenance, and check its options."""
        with within(name_field):
            extension, use = self.offers.find(base, name)
        self.plugins[use] = None
        with within(options_field):
            if guard := guard_of(extension):  # its options class may have validators
                return extension, guard.call(build, extension.options, options)
            return extension, build(extension.options, options)

    def blamed(self, error: PluginError) -> PluginError:
        """Name the outside plugins in use, for a fault that the engine found in an answer."""
        uses = [use for use in self.plugins if self.offers.is_outside(use)]
        if isinstance(error, BlamedError) or not uses:
            return error
        named = [use for use in uses if use.kind in str(error) or use.name in str(error)]
        plugins = " or ".join(dict.fromkeys(repr(use.plugin) for use in named or uses))
        return BlamedError(f"plugin {plugins}: {error}")

    def aside(self) -> "Worksheet":
        """Start a side calculation whose steps and notices stay out of this one."""
        self.checkpoint()
        aside = self._blank()
        aside.plugins, aside.accepted = self.plugins, self.accepted
        return aside

    def remembered(self, key: Hashable, work: Callable[["Worksheet"], T]) -> T:
        """Do work that depends on the key alone, or repeat its record from an earlier time."""
        value, steps, raised, sources, _ = self._record(key, work)
        self.steps += steps
        self.raised += raised
        self.sources |= sources
        return cast(T, value)

    def remembered_aside(self, key: Hashable, work: Callable[["Worksheet"], T]) -> T:
        """As `remembered`, for a side calculation."""
        return cast(T, self._record(key, work)[0])

    def _record(self, key: Hashable, work: Callable[["Worksheet"], Any]) -> tuple[Any, ...]:
        self.checkpoint()
        memory = self.offers.memory
        found: tuple[Any, ...] | None = memory.get(key)
        if found is None:
            record = self._blank()
            try:
                found = work(record), record.steps, record.raised, record.sources, record.plugins
            except PluginError as error:
                raise record.blamed(error) from error.__cause__
            if len(memory) >= _MOST_REMEMBERED:
                memory.clear()
            memory[key] = found
        self.plugins |= found[-1]
        return found

    def merge(self, aside: "Worksheet", label: str, *, decides: bool = True) -> None:
        """Take over a side calculation's record, under a label.

        One that is only there for comparison `decides` nothing, and so has no critical notice.
        """
        self.steps += [attrs.evolve(s, name=f"{label}: {s.name}") for s in aside.steps]
        self.sources |= aside.sources
        said = {each.message for each in self.raised}
        for each in aside.raised:
            if decides and each.notice.stricter is not None:
                facts = each.facts or aside.facts
                self.raised.append(each._replace(label=f"{label}: {each.label}", facts=facts))
            elif each.message not in said and (
                notice := each.notice if decides else _beside(each.notice)
            ):
                self.raised.append(Raised(notice, each.path, f"{label}: {each.label}"))

    def _blank(self) -> "Worksheet":
        return Worksheet(self._registry, self.limits, self._threads, self._checkpoint)


class _Inside(within):
    __slots__ = ("_first", "_raised")

    def __init__(self, parent: str, raised: list[Raised]) -> None:
        self._parent, self._raised, self._first = parent, raised, len(raised)

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is not None:
            super().__exit__(kind, error, None)
            return
        for index in range(self._first, len(self._raised)):
            notice, path, *rest = self._raised[index]
            self._raised[index] = Raised(notice, joined_path(self._parent, path), *rest)


def _beside(notice: Notice) -> Notice | None:
    if notice.stricter is None:
        is_critical = notice.severity is Severity.CRITICAL
        return attrs.evolve(notice, severity=Severity.CAUTION) if is_critical else notice
    if callable(notice.stricter.values):
        return None
    return attrs.evolve(notice, severity=Severity.NOTE, stricter=None)
