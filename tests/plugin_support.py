"""Small outside plugins, made from one function each."""

from types import SimpleNamespace

import weldlife as wl
from weldlife.core.hooks import HOOK_OF_KIND

SOURCE = wl.Source("Test", status="derived")
_METHODS = {
    wl.DamageRule: "model",
    wl.DesignCode: "resistance",
    wl.MeanStressCorrection: "correction",
    wl.CodeEdition: "resistance",
    wl.Check: "run",
    wl.CrackGeometry: "crack",
    wl.GrowthLaw: "curve",
    wl.ReliabilityModel: "strength",
    wl.DefectModel: "fatigue_limit",
    wl.TrafficModel: "fleet",
}


def offering(base, function, **attributes):
    """Return the installed plugins and "acme", whose one object "mine" answers by the function."""

    def method(self, *arguments):
        arguments[-1].step(SOURCE, "Mine")
        return function(*arguments)

    members = {"name": "mine", "title": "Mine", "sources": (SOURCE,), _METHODS[base]: method}
    members |= {"editions": ("1",), "categories": lambda self, edition: ["A"]}
    extension = type("Mine", (base,), members | attributes | {"__module__": __name__})()
    hook = {HOOK_OF_KIND[base.kind]: wl.hookimpl(lambda: [extension])}
    registry = wl.Registry.installed()
    registry.add("acme", SimpleNamespace(WELDLIFE_API=1, **hook))
    assert registry.plugins[-1].error == ""
    return registry


def code_with(curve, **fields):
    def resistance(detail, options, calculation):
        return wl.Resistance(category="A", curve=curve, source=SOURCE, **fields)

    return offering(wl.DesignCode, resistance)
