"""Reads JSON, and refuses what a lenient parser would drop or change without a word."""

import json
import math
from typing import Any

import weldlife as wl
from weldlife.core.errors import shown, within

DEEPEST = 100
_MOST_CONTAINERS = 2_000_000
"""Two bytes of JSON make an object of a hundred."""


class _Repeated(str):
    """Stands for an object that has this key twice, until the object's path is known."""


class _Spelled(float):
    """A bare NaN or Infinity, as Python writes them; any other infinity is an overflow."""


def parsed(text: str) -> Any:
    """Pass each value of the outcome through `members`, `number`, `text` or `plain`."""
    if (count := text.count("{") + text.count("[")) > _MOST_CONTAINERS:
        problem = f"holds {count} objects and lists, above the limit of {_MOST_CONTAINERS}"
        raise wl.LimitError("", f"the JSON {problem}; send fewer at a time")
    try:
        return json.loads(text, object_pairs_hook=_object, parse_constant=_Spelled)
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        raise wl.InputError("", f"is not valid JSON ({error}): {shown(text[:100])}") from None


def members(value: Any) -> dict[str, Any]:
    """Return the value, which must be an object."""
    if isinstance(value, _Repeated):
        raise wl.InputError(as_path(value), "is given twice; give it once")
    if not isinstance(value, dict):
        raise unwanted(value, "an object of named fields")
    return value


def unwanted(value: Any, wanted: str) -> wl.InputError:
    if value is None:
        # JavaScript and MATLAB write a NaN, such as a number that failed to parse, as null.
        advice = 'Leave out a field that is not given, and write a gap in a history as "NaN"'
        return wl.InputError("", f"got null; must be {wanted}. {advice}")
    got = "an object" if isinstance(value, dict | _Repeated) else None
    got = "a list" if isinstance(value, list) else got
    got = json.dumps(value) if isinstance(value, bool) else got
    return wl.InputError("", f"got {got or shown(value)}; must be {wanted}")


def too_deep() -> wl.InputError:
    return wl.InputError("", f"is nested more than {DEEPEST} deep")


def as_path(key: str) -> str:
    """A caller's key may be empty, long, or no valid Unicode."""
    return key if key.isprintable() and 0 < len(key) <= 80 else shown(str(key))


def number(value: Any) -> float:
    """Return a JSON number as a double."""
    if type(value) not in (int, float, _Spelled):
        raise unwanted(value, "a number")
    if not (isinstance(value, _Spelled) or abs(value) <= 1.7976931348623157e308):
        raise wl.InputError("", "is too large for a double")
    return float(value)


def text(value: Any, wanted: str = "text") -> str:
    if type(value) is not str:
        raise unwanted(value, wanted)
    if not value.isascii():
        try:
            value.encode()
        except UnicodeEncodeError:
            raise unwanted(value, "valid Unicode") from None
    return value


def plain(value: Any, depth: int = 0) -> Any:
    """Return free-form JSON as a Struct holds it, where every number is a double."""
    if depth > DEEPEST // 4:  # a Struct takes three of protobuf's levels for each of its own
        raise wl.InputError("", f"is nested more than {DEEPEST // 4} deep")
    if isinstance(value, dict | _Repeated):
        table = {}
        for key, item in members(value).items():
            with within(as_path(key)):
                table[text(key)] = plain(item, depth + 1)
        return table
    if isinstance(value, list):
        items: list[Any] = []
        try:
            for item in value:
                items.append(plain(item, depth + 1))
        except wl.InputError as error:
            error.prefix(f"[{len(items)}]")
            raise
        return items
    if value is None:
        raise unwanted(value, "a value")
    if isinstance(value, str):
        return text(value)
    if isinstance(value, bool):
        return value
    if not math.isfinite(found := number(value)):
        raise unwanted(found, "a finite number")
    return found


def _object(pairs: list[tuple[str, Any]]) -> Any:
    table = dict(pairs)
    if len(table) == len(pairs):
        return table
    seen = set()
    for key, _ in pairs:
        if key in seen:
            break
        seen.add(key)
    return _Repeated(key)
