"""What the user must know of a result, and the stricter readings of its input."""

import enum
import re
from collections.abc import Callable, Mapping
from typing import Annotated, Any, NamedTuple

import attrs

from weldlife.core.errors import InputError, shown, unknown_name
from weldlife.core.fields import About, Checked, CheckedBy

_CODE = re.compile(r"[a-z0-9]+([-.][a-z0-9]+)*")
_Factor = Annotated[float, About(at_least=1, at_most=1e30)]


class Severity(enum.StrEnum):
    """CRITICAL: the verdict may be wrong. CAUTION: outside a method's range, or unchecked.

    NOTE: a default that does not change the verdict.
    """

    UNSPECIFIED = "unspecified"
    NOTE = "note"
    CAUTION = "caution"
    CRITICAL = "critical"


def _severity(value: Any) -> Severity:
    try:
        return Severity(value)
    except ValueError:
        raise unknown_name("", "severity", value, list(Severity)[1:]) from None


def _values(value: Any) -> Any:
    if not (value is None or isinstance(value, Mapping) or callable(value)):
        raise InputError("", f"got {shown(value)}; must be a table of fields, or a function")
    return value


@attrs.frozen
class Stricter(Checked):
    """Another honest reading of the input, under which the engine judges the case again.

    `reading` completes "With ...". With nothing else its outcome is unknown, and a pass in doubt.
    """

    reading: str
    range_factor: _Factor = attrs.field(default=1.0, kw_only=True)
    cycle_factor: _Factor = attrs.field(default=1.0, kw_only=True)
    values: Annotated[
        Mapping[str, Any] | Callable[[Any], Mapping[str, Any] | None] | None, CheckedBy(_values)
    ] = attrs.field(default=None, kw_only=True)
    """Fields to set, by the paths that the plugin's errors use. A function gets the LoadingFacts,
    and returns such fields, or None if there is nothing to notice."""


@attrs.frozen
class Notice(Checked):
    """Something to know of a result. `code` is stable; `field` is the one that settles it.

    With `stricter`, the severity holds if that reading turns a pass into a fail, and is otherwise
    NOTE. Unspecified, it is CRITICAL with `stricter` and CAUTION without.
    """

    code: str
    message: str
    severity: Annotated[Severity, CheckedBy(_severity)] = attrs.field(
        default=Severity.UNSPECIFIED, kw_only=True
    )
    field: str = attrs.field(default="", kw_only=True)
    stricter: Stricter | None = attrs.field(default=None, kw_only=True)

    def _check(self) -> None:
        check_code(self.code, "code")


@attrs.frozen
class ForTheCase(Notice):
    """A caution by a reader that has not seen the case.

    `against` takes the case and the registry, and gives the notices that take its place.
    """

    against: Any = attrs.field(kw_only=True, eq=False, repr=False)


def check_code(code: object, field: str) -> None:
    if not (isinstance(code, str) and len(code) <= 64 and _CODE.fullmatch(code)):
        wanted = "must be up to 64 small letters and digits, in words joined by - or ."
        raise InputError(field, f"got {shown(code)}; {wanted}")


@attrs.frozen
class MoreCycles(Stricter):
    """A reading under which the loading also holds these Ranges."""

    ranges: Any


@attrs.frozen
class OtherRanges(Stricter):
    """A reading under which the loading has these Ranges in place of its own."""

    ranges: Any


@attrs.frozen
class WithoutSuspects(OtherRanges):
    """The Ranges that are left without suspect samples: a milder reading, which may lift a fail."""


@attrs.frozen
class Restated(Stricter):
    """A reading that changes the loading. `ranges_with` gives the Ranges for merged `changes`."""

    changes: Any
    ranges_with: Any = None


class Raised(NamedTuple):
    """A notice, with the path in the case where its fields start, and a label for its message."""

    notice: Notice
    path: str = ""
    label: str = ""
    facts: Any = None
    """The LoadingFacts of its own loading, if that is not the case's."""
    values: Mapping[str, Any] | None = None
    """The fields that its stricter reading sets, once they are known."""

    @property
    def message(self) -> str:
        return self.label + self.notice.message


def joined_path(parent: str, field: str) -> str:
    return f"{parent}.{field}" if parent and field and field[0] != "[" else parent + field
