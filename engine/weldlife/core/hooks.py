"""The plugin hooks, and the base of the objects that they return."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

import attrs
import pluggy

from weldlife.core.fields import Options
from weldlife.core.results import Source

PLUGIN_API = 1
"""Version of the hook interface. A plugin states the one it was written for as `WELDLIFE_API`."""

hookimpl = pluggy.HookimplMarker("weldlife")
"""Marks a plugin's function as a hook, such as `weldlife_design_codes`."""
_hookspec = pluggy.HookspecMarker("weldlife")


@attrs.frozen
class NoOptions:
    """The options class of an object that has none."""


class Extension:
    """A named thing that a plugin offers. One instance serves all threads: keep no state in it."""

    kind: ClassVar[str]
    name: str
    """By which cases ask for it."""
    title: str
    """One line, for `weldlife codes`."""
    sources: Sequence[Source]
    """One at least. Its steps cite them."""
    options: type[Any] = NoOptions
    """An attrs class. The engine checks a case's options against its annotations."""
    example_options: Sequence[Options] = ({},)
    """Valid options, with which the conformance checks exercise the object."""
    gives_way: bool = False
    """True lets another plugin's object of the same name take its place, without a clash."""

    def _check(self) -> None:
        """Raise at load time if the object is incomplete for its kind."""


HOOK_OF_KIND = {
    "design code": "weldlife_design_codes",
    "damage rule": "weldlife_damage_rules",
    "reliability model": "weldlife_reliability_models",
    "defect model": "weldlife_defect_models",
    "crack geometry": "weldlife_crack_geometries",
    "growth law": "weldlife_growth_laws",
    "check": "weldlife_checks",
    "traffic model": "weldlife_traffic_models",
    "code edition": "weldlife_code_editions",
    "mean-stress correction": "weldlife_mean_stress_corrections",
    "file format": "weldlife_file_formats",
    "model format": "weldlife_model_formats",
}


class Hooks:
    """The hook specifications."""

    @_hookspec
    def weldlife_design_codes(self) -> Iterable[Extension] | None:
        """Return DesignCode objects."""

    @_hookspec
    def weldlife_damage_rules(self) -> Iterable[Extension] | None:
        """Return DamageRule objects."""

    @_hookspec
    def weldlife_mean_stress_corrections(self) -> Iterable[Extension] | None:
        """Return MeanStressCorrection objects."""

    @_hookspec
    def weldlife_reliability_models(self) -> Iterable[Extension] | None:
        """Return ReliabilityModel objects."""

    @_hookspec
    def weldlife_defect_models(self) -> Iterable[Extension] | None:
        """Return DefectModel objects."""

    @_hookspec
    def weldlife_crack_geometries(self) -> Iterable[Extension] | None:
        """Return CrackGeometry objects."""

    @_hookspec
    def weldlife_growth_laws(self) -> Iterable[Extension] | None:
        """Return GrowthLaw objects."""

    @_hookspec
    def weldlife_checks(self) -> Iterable[Extension] | None:
        """Return Check objects."""

    @_hookspec
    def weldlife_traffic_models(self) -> Iterable[Extension] | None:
        """Return TrafficModel objects."""

    @_hookspec
    def weldlife_code_editions(self) -> Iterable[Extension] | None:
        """Return CodeEdition objects."""

    @_hookspec
    def weldlife_file_formats(self) -> Iterable[Extension] | None:
        """Return ChannelFormat, TextFormat or ArchiveFormat objects of `weldlife_files`."""

    @_hookspec
    def weldlife_model_formats(self) -> Iterable[Extension] | None:
        """Return ModelFormat objects of `weldlife_files`."""
