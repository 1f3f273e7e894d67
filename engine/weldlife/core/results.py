"""What every result holds, whatever the kind of case."""

import enum
import functools
import importlib.metadata
import math
from collections.abc import Sequence
from typing import Any, Literal

import attrs

from weldlife.core.errors import PluginError
from weldlife.core.fields import Checked
from weldlife.core.notices import Notice, Severity

LARGEST_PASSING = 1 + 1e-12
"""Rounding in the last digits must not fail a utilisation that is exactly 1."""
_MOST_IN_REPR = 3


class Verdict(enum.StrEnum):
    """Whether the case meets its requirement; UNSPECIFIED when it had none."""

    UNSPECIFIED = "unspecified"
    PASS = "pass"
    FAIL = "fail"


@attrs.frozen(cache_hash=True)
class Source(Checked):
    """Where a number or formula comes from, and how far it has been checked.

    `paper`: stated in a publication that is cited. `secondary`: agrees with public material
    that cites the standard. `unchecked`: not compared with any source; results warn of it.
    `derived`: mathematics, or Weldlife's own method. `user`: supplied by the user.
    """

    document: str
    edition: str = ""
    clause: str = ""
    status: Literal["paper", "secondary", "unchecked", "derived", "user"] = "unchecked"

    def __str__(self) -> str:
        document = f"{self.document} ({self.edition})" if self.edition else self.document
        return f"{document}, {self.clause}" if self.clause else document


@attrs.frozen
class Step:
    """One line of the calculation. `is_default` marks a value that the user did not give."""

    name: str
    clause: str = ""
    formula: str = ""
    numbers: str = ""
    value: float | None = None
    unit: str = ""
    is_default: bool = False


@attrs.frozen
class PluginUse:
    """A plugin object that took part in a result."""

    kind: str
    name: str
    plugin: str
    version: str


@attrs.frozen
class Provenance:
    """What is needed to trace and repeat a result."""

    engine_version: str = ""
    plugins: Sequence[PluginUse] = ()
    edition: str = ""
    input_sha256: str = ""
    sources: Sequence[Source] = ()


@attrs.frozen(kw_only=True, eq=False)
class Result:
    """Base of all results. A utilisation above 1 fails; None means that nothing was to be met."""

    verdict: Verdict = Verdict.UNSPECIFIED
    utilisation: float | None = None
    """Demand over resistance."""
    steps: Sequence[Step] = attrs.field(default=(), repr=False)
    """The calculation, line by line."""
    warnings: Sequence[str] = ()
    """The messages of `notices`."""
    notices: Sequence[Notice] = attrs.field(default=(), repr=False)
    """Worst first."""
    provenance: Provenance = attrs.field(default=Provenance(), repr=False)
    """The versions, plugins and sources that it rests on."""

    def _main_fields(self) -> Sequence[str]:
        """Name the fields of which the repr shows the first numbers."""
        return [field.name for field in attrs.fields(type(self)) if not field.inherited]

    def __init_subclass__(cls, **keywords: Any) -> None:
        # attrs would write a repr of every field, unless the class itself has one.
        if "__repr__" not in vars(cls):
            cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        values = {name: getattr(self, name) for name in self._main_fields()}
        numbers = [f"{k}={v:.4g}" for k, v in values.items() if isinstance(v, float | int)]
        parts = numbers[:_MOST_IN_REPR]
        if self.utilisation is not None:
            digits = 13 if abs(self.utilisation - 1) < 1e-3 else 4
            parts[:0] = [self.verdict.upper(), f"utilisation={self.utilisation:.{digits}g}"]
        for severity in (Severity.CRITICAL, Severity.CAUTION):
            codes = dict.fromkeys(n.code for n in self.notices if n.severity is severity)
            label = severity.upper() if severity is Severity.CRITICAL else severity
            parts += [f"{label}: {' '.join(codes)}"] * bool(codes)
        return f"<{type(self).__name__} {', '.join(parts)}>"

    def _repr_html_(self) -> str | None:
        html: str | None = _presenter().html(self)
        return html

    def figures(self, case: Any = None) -> dict[str, Any]:
        """Return the report's plots as matplotlib figures, by caption.

        With the `case` that gave this result, those of its loading are among them.
        """
        return dict(_presenter().figures(self, case))

    def dataframes(self) -> dict[str, Any]:
        """Return the result's tables by name, whole and unrounded. It needs pandas."""
        return dict(_presenter().dataframes(self))


@functools.cache
def _presenter() -> Any:
    """The report lies above the engine, and so is found as plugins are: by an entry point."""
    for entry_point in importlib.metadata.entry_points(group="weldlife.presenter"):
        return entry_point.load()
    raise PluginError("Weldlife's entry points are missing; install the package again")


def verdict_of(utilisation: float | None) -> Verdict:
    if utilisation is None:
        return Verdict.UNSPECIFIED
    if math.isnan(utilisation) or utilisation < 0:
        raise PluginError(f"the calculation gave the utilisation {utilisation}")
    return Verdict.PASS if utilisation <= LARGEST_PASSING else Verdict.FAIL
