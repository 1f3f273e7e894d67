"""Loads plugins and finds their objects by name."""

import functools
from collections.abc import Callable
from importlib import metadata
from typing import Any, TypeVar, cast

import attrs
import pluggy

from weldlife.core.blame.guard import Guard, guard_of, guarded
from weldlife.core.errors import InputError, PluginError, WeldlifeError, unknown_name
from weldlife.core.fields import field_checks
from weldlife.core.hooks import HOOK_OF_KIND, PLUGIN_API, Extension, Hooks
from weldlife.core.results import PluginUse, Source

E = TypeVar("E", bound=Extension)


@attrs.frozen
class PluginStatus:
    """A plugin that was found; `error` says why it, or one of its objects, cannot be used."""

    name: str
    version: str = ""
    error: str = ""


class Offers:
    """What a registry's plugins offer, and what has been worked out from it."""

    def __init__(self) -> None:
        self.memory: dict[object, Any] = {}
        self.on_find: Callable[[PluginUse], None] = lambda use: None
        """Told of each object before it is used. It may raise to prevent that."""
        self._statuses: list[PluginStatus] = []
        self._offers: dict[tuple[str, str], list[tuple[Extension, PluginUse]]] = {}

    def statuses(self) -> tuple[PluginStatus, ...]:
        """Every plugin that was found, with its error if it has one."""
        clashes = {
            use.plugin: _clash(offers)
            for offers in self._offers.values()
            if len(offers) > 1
            for _, use in offers
        }
        return tuple(
            attrs.evolve(status, error=status.error or clashes.get(status.name, ""))
            for status in self._statuses
        )

    def usable(self) -> list[tuple[Extension, PluginUse]]:
        return [offers[0] for offers in self._offers.values() if len(offers) == 1]

    def is_outside(self, use: PluginUse) -> bool:
        return any(guard_of(each) for each, _ in self._offers.get((use.kind, use.name), ()))

    def find(self, base: type[E], name: str) -> tuple[E, PluginUse]:
        offers = self._offers.get((base.kind, name))
        if offers is None:
            names = sorted(known for kind, known in self._offers if kind == base.kind)
            alike = [known for known in names if known.casefold() == name.strip().casefold()]
            if len(alike) == 1:
                return self.find(base, alike[0])
            error = unknown_name("", base.kind, name, names)
            if broken := [status.name for status in self._statuses if status.error]:
                error.problem += f". These plugins failed to load: {', '.join(broken)}"
            raise error
        if len(offers) > 1:
            raise InputError("", _clash(offers))
        self.on_find(offers[0][1])
        return cast(tuple[E, PluginUse], offers[0])

    def fail(self, name: str, version: str, error: BaseException) -> None:
        reason = (
            str(error) if isinstance(error, WeldlifeError) else f"{type(error).__name__}: {error}"
        )
        self._statuses.append(PluginStatus(name, version, reason))

    def load(self, name: str, version: str, load: Callable[[], object]) -> None:
        try:
            with Guard(PluginUse("", "", name, version)).marked():
                found = _extensions(name, load())
            extensions = [guarded(e, PluginUse(e.kind, e.name, name, version)) for e in found]
        except (Exception, SystemExit) as error:  # outside code must not take the others down
            self.fail(name, version, error)
            return
        self._statuses.append(PluginStatus(name, version))
        self.offer(extensions, name, version)

    def offer(self, extensions: list[Extension], plugin: str, version: str) -> None:
        self.memory.clear()
        for each in extensions:
            use = PluginUse(each.kind, each.name, plugin, version)
            offers = [*self._offers.get((each.kind, each.name), ()), (each, use)]
            firm = [offer for offer in offers if not offer[0].gives_way]
            self._offers[each.kind, each.name] = firm or offers


class Registry:
    """The plugins that an assessment may use. A new one is empty; see `installed`."""

    def __init__(self) -> None:
        self._offers = Offers()

    @classmethod
    def installed(cls) -> "Registry":
        """Load every plugin of the `weldlife` entry-point group."""
        registry = cls()
        for entry in sorted(metadata.entry_points(group="weldlife"), key=lambda e: e.name):
            version = _version(entry.dist) if entry.dist else ""
            offers_of(registry).load(entry.name, version, entry.load)
        return registry

    def add(self, name: str, plugin: object, version: str = "") -> None:
        """Add a module or object with hooks. A fault is listed in `plugins`, not raised."""
        self._offers.load(name, version, lambda: plugin)

    @property
    def plugins(self) -> tuple[PluginStatus, ...]:
        """Every plugin that was found, with its error if it has one."""
        return self._offers.statuses()


def offers_of(registry: Registry) -> Offers:
    return registry._offers  # noqa: SLF001 - kept off the public class


@functools.cache
def installed_registry() -> Registry:
    """Return the registry that `assess` uses when it is given none."""
    return Registry.installed()


@functools.lru_cache(maxsize=1)
def _version(distribution: metadata.Distribution) -> str:
    # Each look-up parses the distribution's whole metadata file.
    return distribution.version


def _clash(offers: list[tuple[Extension, PluginUse]]) -> str:
    first = offers[0][1]
    plugins = " and ".join(repr(use.plugin) for _, use in offers)
    return f"the {first.kind} {first.name!r} is offered by both {plugins}; remove or rename one"


def _extensions(name: str, plugin: object) -> list[Extension]:
    api = getattr(plugin, "WELDLIFE_API", None)
    if api != PLUGIN_API:
        raise PluginError(f"its WELDLIFE_API is {api!r}; this Weldlife offers {PLUGIN_API}")
    # A manager to itself keeps one plugin's faults, and its hook wrappers, from the others.
    manager = pluggy.PluginManager("weldlife")
    manager.add_hookspecs(Hooks)
    manager.register(plugin, name)
    manager.check_pending()
    extensions = []
    for kind, hook in HOOK_OF_KIND.items():
        for offered in getattr(manager.hook, hook)():
            for extension in offered:
                _check_extension(extension, kind, hook)
                extensions.append(extension)
    if not extensions:
        raise PluginError("it offers nothing; mark its hooks with @weldlife.hookimpl")
    return extensions


def _check_extension(extension: object, kind: str, hook: str) -> None:
    if not isinstance(extension, Extension) or extension.kind != kind:
        raise PluginError(f"{hook} returned {extension!r}, which is not an instance of a {kind}")
    label = type(extension).__name__
    for attribute in ("name", "title"):
        value = getattr(extension, attribute, None)
        if not (isinstance(value, str) and value):
            raise PluginError(f"{label} has no {attribute}")
    sources = getattr(extension, "sources", None)
    if not sources or not all(isinstance(source, Source) for source in sources):
        raise PluginError(f"{label}.sources must list at least one weldlife.Source")
    if not attrs.has(extension.options):
        raise PluginError(f"{label}.options must be an attrs class")
    field_checks(extension.options)
    extension._check()  # noqa: SLF001 - a hook that subclasses fill in
