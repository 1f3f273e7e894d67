"""Checking of cases and plugin options, driven by their type annotations."""

import functools
import math
import numbers
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Literal, TypeAlias, TypeVar, get_args, get_origin

import attrs
import numpy as np
from numpy.typing import NDArray

from weldlife.core.errors import InputError, LimitError, shown, unknown_name, within
from weldlife.core.stopping import stoppably

T = TypeVar("T")
Array: TypeAlias = NDArray[np.float64]
"""A NumPy array of floats. A field of this type also takes a list."""
Options: TypeAlias = Mapping[str, Any]
Checker: TypeAlias = Callable[[Any], Any]


def cached(function: Callable[..., T]) -> Callable[..., T]:
    """`functools.cache`, for arguments that are classes: mypy doubts that those are hashable."""
    return functools.cache(function)


@attrs.frozen(cache_hash=True)
class About:
    """Describes a field inside `Annotated`, and bounds its number or numbers."""

    description: str = ""
    above: float | None = attrs.field(default=None, kw_only=True)
    at_least: float | None = attrs.field(default=None, kw_only=True)
    below: float | None = attrs.field(default=None, kw_only=True)
    at_most: float | None = attrs.field(default=None, kw_only=True)


@attrs.frozen
class CheckedBy:
    """Replaces a field's usual check, inside `Annotated`."""

    checker: Checker


@attrs.frozen
class MostItems:
    """Bounds a list's length, inside `Annotated`, where MOST_ITEMS would be too much work."""

    count: int


_FEW = 16
"""On so few numbers, NumPy's call overhead exceeds the work."""
MOST_ITEMS = 1_000_000
"""The length of any list but an array of numbers."""

Positive: TypeAlias = Annotated[float, About(above=0)]
NonNegative: TypeAlias = Annotated[float, About(at_least=0)]
Confidence: TypeAlias = Annotated[float, About(at_least=0.5, at_most=0.9999)]

DEFAULT_CONFIDENCE = 0.95


class Checked:
    """Base of attrs classes whose fields are checked and converted when they are built."""

    __slots__ = ()

    def __attrs_post_init__(self) -> None:
        for name, (checker, default) in field_checks(type(self)).items():
            value = getattr(self, name)
            if value is default:
                continue
            try:
                object.__setattr__(self, name, checker(value))
            except InputError as error:
                error.prefix(name)
                raise
        self._check()

    def _check(self) -> None:
        """Check what spans several fields."""


def build(cls: type[T], values: Mapping[str, Any]) -> T:
    """Build an attrs class from named values, refusing unknown, missing and ill-typed ones."""
    plan = field_checks(cls)
    for name in values:
        if name not in plan:
            raise unknown_name(str(name)[:80], "name", name, plan)
    for name in _required(cls):
        if name not in values:
            raise InputError(name, "is required, but is not given")
    if issubclass(cls, Checked):
        return cls(**values)
    checked = {}
    for name, value in values.items():
        with within(name):
            checked[name] = plan[name][0](value)
    try:
        return cls(**checked)
    except InputError:
        raise
    except ValueError as error:  # from the class's own attrs validators
        raise InputError("", str(error.args[0] if error.args else error)) from error


def replaced(record: T, **changes: Any) -> T:
    """As `attrs.evolve`, in a fraction of the time."""
    return type(record)(**values_of(record) | changes)


def values_of(record: object) -> dict[str, Any]:
    """Return the arguments that would build the record again."""
    return _arguments(type(record))(record)


@cached
def _arguments(cls: Any) -> Callable[[Any], dict[str, Any]]:
    return table_maker({field.alias: field.name for field in attrs.fields(cls) if field.init})


def table_maker(attributes: Mapping[str, str]) -> Callable[[Any], dict[str, Any]]:
    """Return a function that puts an object's attributes, each under its key, in a new dict.

    It is written out as attrs writes `__init__`, since a loop takes five times as long.
    """
    assert all(name.isidentifier() for name in attributes.values())
    entries = ", ".join(f"{key!r}: record.{name}" for key, name in attributes.items())
    maker: Callable[[Any], dict[str, Any]] = eval(f"lambda record: {{{entries}}}", {})
    return maker


def exactly_one(record: object, *names: str) -> None:
    """Refuse a record that sets none, or several, of the named fields."""
    given = [name for name in names if getattr(record, name) is not None]
    if len(given) != 1:
        found = " and ".join(given) or "none"
        field = given[-1] if given else names[0]
        raise InputError(field, f"give exactly one of {', '.join(names)}; got {found}")


@cached
def hints(cls: Any) -> dict[str, Any]:
    """Return the annotation of each attrs field."""
    found = typing.get_type_hints(cls, include_extras=True)
    return {field.name: found.get(field.name, Any) for field in attrs.fields(cls) if field.init}


def unwrap(hint: Any) -> tuple[list[Any], list[Any], bool]:
    """Split an annotation into its alternatives, its `Annotated` extras, and if None is one."""
    origin = get_origin(hint)
    if origin is Annotated:
        kinds, extras, optional = unwrap(hint.__origin__)
        return kinds, [*extras, *hint.__metadata__], optional
    if origin in (typing.Union, types.UnionType):
        parts = [unwrap(arg) for arg in get_args(hint) if arg is not type(None)]
        kinds = [kind for part in parts for kind in part[0]]
        return kinds, [extra for part in parts for extra in part[1]], type(None) in get_args(hint)
    return [hint], [], False


def merged_about(extras: Sequence[Any]) -> About:
    """Merge nested descriptions, the outermost winning."""
    merged: dict[str, Any] = {}
    for extra in extras:
        if isinstance(extra, About):
            merged |= {k: v for k, v in attrs.asdict(extra).items() if v not in (None, "")}
    return About(**merged)


def is_array(kind: Any) -> bool:
    return kind is np.ndarray or get_origin(kind) is np.ndarray or kind == Array


def is_sequence(kind: Any) -> bool:
    return get_origin(kind) in (Sequence, tuple, list)


def is_mapping(kind: Any) -> bool:
    return kind is dict or get_origin(kind) in (Mapping, dict)


def numeric_array(value: Any, most_dimensions: int = 1) -> NDArray[Any]:
    """View a value as an array of real numbers without copying it; masked entries become NaN."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "fiu" or not 1 <= array.ndim <= most_dimensions:
        shape = "a flat list" if most_dimensions == 1 else "equally long rows"
        raise InputError("", f"got {shown(value)}; must be {shape} of real numbers")
    if hasattr(value, "mask") and hasattr(value, "filled"):
        return np.asarray(value.astype(np.float64).filled(np.nan))
    return array


def json_like(value: Any) -> Any:
    """Return options as they travel, where arrays are lists and records are tables."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if attrs.has(type(value)):
        value = attrs.asdict(value, recurse=False)
    if isinstance(value, Mapping):
        return {name: json_like(item) for name, item in value.items()}
    return [json_like(item) for item in value] if isinstance(value, list | tuple) else value


def check_bounds(array: Array, about: About) -> None:
    """Refuse the first entry that is not finite or lies outside the bounds."""
    low, high = _closed_bounds(about)
    if array.size <= _FEW:
        if all(low <= entry <= high for entry in array.ravel().tolist()):
            return
    elif low <= array.min() and array.max() <= high:
        return
    where = tuple(np.argwhere(~((array >= low) & (array <= high)))[0])
    field = "".join(f"[{index}]" for index in where)
    raise InputError(field, f"got {shown(float(array[where]))}; must be {_wanted(about)}")


@cached
def field_checks(cls: Any) -> dict[str, tuple[Checker, Any]]:
    """Return each field's checker and default; TypeError for a type that cannot be checked."""
    defaults = {field.name: field.default for field in attrs.fields(cls)}
    return {name: (_checker(hint), defaults[name]) for name, hint in hints(cls).items()}


@cached
def _required(cls: Any) -> tuple[str, ...]:
    return tuple(
        name for name, (_, default) in field_checks(cls).items() if default is attrs.NOTHING
    )


def _checker(hint: Any) -> Checker:
    kinds, extras, optional = unwrap(hint)
    own = [extra.checker for extra in extras if isinstance(extra, CheckedBy)]
    check = own[-1] if own else _checker_of_kinds(kinds, extras)
    return (lambda value: None if value is None else check(value)) if optional else check


def _checker_of_kinds(kinds: list[Any], extras: list[Any]) -> Checker:
    kind, about = kinds[0], merged_about(extras)
    if len(kinds) > 1:
        if not all(isinstance(each, type) and attrs.has(each) for each in kinds):
            raise TypeError(f"a field cannot be one of {kinds}: use one field for each")
        return _instance(tuple(kinds), "one of " + ", ".join(k.__name__ for k in kinds))
    if kind is Any:
        return lambda value: value
    if kind in (float, int):
        return _number(about, whole=kind is int)
    if kind is bool:
        is_flag = _instance((bool, np.bool_), "true or false")
        return lambda value: bool(is_flag(value))
    if kind is str:
        return _instance((str,), "text")
    if get_origin(kind) is Literal:
        return _choice(get_args(kind))
    if is_array(kind):
        return functools.partial(_array, about=about)
    if is_sequence(kind):
        most = next((each.count for each in extras if isinstance(each, MostItems)), MOST_ITEMS)
        return _sequence(_checker(Annotated[get_args(kind)[0], about]), most)
    if is_mapping(kind):
        return _mapping(_checker(get_args(kind)[1] if get_args(kind) else Any))
    if isinstance(kind, type):
        return _record(kind)
    raise TypeError(f"a field cannot have the type {kind}")


@cached
def _closed_bounds(about: About) -> tuple[float, float]:
    largest = float(np.finfo(np.float64).max)
    low = -largest if about.at_least is None else about.at_least
    high = largest if about.at_most is None else about.at_most
    if about.above is not None:
        low = max(low, math.nextafter(about.above, math.inf))
    if about.below is not None:
        high = min(high, math.nextafter(about.below, -math.inf))
    return low, high


def _wanted(about: About, noun: str = "a finite number") -> str:
    limits = [
        f"{word.replace('_', ' ')} {bound:g}"
        for word in ("above", "at_least", "below", "at_most")
        if (bound := getattr(about, word)) is not None
    ]
    return f"{noun} {' and '.join(limits)}".strip()


def _number(about: About, whole: bool) -> Checker:
    low, high = _closed_bounds(about)
    wanted = _wanted(about, "a whole number" if whole else "a finite number")

    def check(value: Any) -> float:
        real: Any = type(value) is float or (
            isinstance(value, numbers.Real) and not isinstance(value, bool)
        )
        if not (real and low <= value <= high) or (whole and value != int(value)):
            raise InputError("", f"got {shown(value)}; must be {wanted}")
        return int(value) if whole else float(value)

    return check


def _array(value: Any, about: About) -> Array:
    array = np.array(numeric_array(value), dtype=np.float64)
    check_bounds(array, about)
    array.flags.writeable = False
    return array


def _instance(kinds: tuple[type, ...], wanted: str) -> Checker:
    def check(value: Any) -> Any:
        if not isinstance(value, kinds):
            raise InputError("", f"got {shown(value)}; must be {wanted}")
        return value

    return check


def _choice(choices: tuple[Any, ...]) -> Checker:
    def check(value: Any) -> Any:
        if not isinstance(value, str | int | float) or value not in choices:
            raise unknown_name("", "value", value, map(str, choices))
        return value

    return check


def _sequence(check_item: Checker, most: int) -> Checker:
    is_list = _instance((list, tuple, np.ndarray), "a list")

    def check(value: Any) -> tuple[Any, ...]:
        if len(is_list(value)) > most:
            raise LimitError("", f"has {len(value)} items; the limit is {most}")
        items = []
        for index, item in enumerate(stoppably(value)):
            with within(f"[{index}]"):
                items.append(check_item(item))
        return tuple(items)

    return check


def _mapping(check_item: Checker) -> Checker:
    is_table = _instance((dict, Mapping), "a table of names and values")

    def check(value: Any) -> dict[str, Any]:
        items = {}
        for name, item in is_table(value).items():
            with within(str(name)):
                items[name] = check_item(item)
        return items

    return check


def _record(cls: type) -> Checker:
    is_record = _instance((cls,), f"a {cls.__name__}")

    def check(value: Any) -> Any:
        if not isinstance(value, cls) and attrs.has(cls) and isinstance(value, Mapping):
            return build(cls, value)
        return is_record(value)

    return check
