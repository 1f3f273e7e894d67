"""Conformance checks for plugins: what must hold of any code, rule or model."""

import contextlib

import attrs

from weldlife.core.blame.guard import guard_of
from weldlife.core.errors import PluginError, unknown_name
from weldlife.core.registry import Registry, installed_registry, offers_of
from weldlife.testing import (
    corrections,
    cracks,
    damage,
    formats,
    general,
    model_formats,
    models,
    traffic,
)
from weldlife.testing.trial import Check, NonconformityError, Trial

__all__ = ["Outcome", "assert_conforms", "check_plugin"]

_CHECKS_OF_KIND = (
    damage.CHECKS
    | models.CHECKS
    | cracks.CHECKS
    | formats.CHECKS
    | traffic.CHECKS
    | corrections.CHECKS
    | model_formats.CHECKS
)
_LENT_KINDS = ("design code", "code edition", "traffic model")


@attrs.frozen
class Outcome:
    """One check of one object. `fault` is empty if it holds."""

    subject: str
    check: str
    fault: str = ""


def check_plugin(name: str, *, registry: Registry | None = None) -> list[Outcome]:
    """Check all that the named plugin offers, or the one code, rule or model of that name."""
    registry = registry or installed_registry()
    outcomes = [Outcome(name, "loads", s.error) for s in registry.plugins if s.name == name]
    for extension, use in offers_of(registry).usable():
        if name in (use.plugin, use.name):
            trial = Trial(extension, Registry())
            offers_of(trial.registry).offer([extension, *cracks.PARTNERS], use.plugin, use.version)
            _lend_codes(trial, registry)
            checks = general.CHECKS | _CHECKS_OF_KIND[extension.kind]
            outcomes += [Outcome(use.name, title, _fault(c, trial)) for title, c in checks.items()]
    if not outcomes:
        known = [s.name for s in registry.plugins] + [
            use.name for _, use in offers_of(registry).usable()
        ]
        raise unknown_name("name", "plugin", name, known)
    return outcomes


def assert_conforms(name: str, *, registry: Registry | None = None) -> None:
    """Raise AssertionError with every fault that `check_plugin` finds."""
    outcomes = check_plugin(name, registry=registry)
    if faults := [f"{o.subject}: {o.check}: {o.fault}" for o in outcomes if o.fault]:
        raise AssertionError("\n".join(faults))


def _lend_codes(trial: Trial, registry: Registry) -> None:
    """An edition builds on a code, and a check may apply one or use a traffic model."""
    if trial.extension.kind in ("code edition", "check"):
        for other, use in offers_of(registry).usable():
            if other is not trial.extension and other.kind in _LENT_KINDS:
                offers_of(trial.registry).offer([other], use.plugin, use.version)


def _fault(check: Check, trial: Trial) -> str:
    try:
        guard = guard_of(trial.extension)
        with guard.marked() if guard else contextlib.nullcontext():
            check(trial)
    except (NonconformityError, PluginError) as fault:
        return str(fault)
    except Exception as error:  # outside code may raise anything
        return f"raised {type(error).__name__}: {error}"
    return ""
