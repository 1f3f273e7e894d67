"""Writes the reference from the public names and their docstrings.

A field with no docstring takes the comment of the protobuf field of the same name.
"""

import ast
import enum
import functools
import importlib
import inspect
import itertools
import re
import textwrap
import types
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from weldlife.core.fields import is_array, merged_about, unwrap

_PROTOS = Path(__file__).resolve().parents[2] / "protos"
_PACKAGES = (
    "weldlife",
    "weldlife.testing",
    "weldlife_files",
    "weldlife_report",
    "weldlife_server.client",
)
_TITLES = {
    "weldlife.loading": "Loadings",
    "weldlife.damage": "Damage",
    "weldlife.columnar": "Many details",
    "weldlife.count": "Counting",
    "weldlife.crack": "Crack growth",
    "weldlife.reliability": "Reliability",
    "weldlife.defect": "Defects",
    "weldlife.sn_fit": "S-N fits",
    "weldlife.weld_line": "Weld lines",
    "weldlife.custom": "Checks",
    "weldlife.testing": "Conformance",
    "weldlife_files": "Data files",
    "weldlife_report": "Reports",
    "weldlife_server": "The client",
}
_GENERAL = "Assessing, results and errors"
_PLUGINS = "Plugin interfaces"
_FOR_PLUGINS = re.compile(r"\.(interfaces|hooks|calculation|ranges|threshold|law)$")


class _Export(typing.NamedTuple):
    package: str
    name: str
    value: Any

    @property
    def module(self) -> str:
        return _home(self.package, self.name)

    @property
    def title(self) -> str:
        if _FOR_PLUGINS.search(self.module) and self.name not in ("Limits", "Detail"):
            return _PLUGINS
        owners = (t for start, t in _TITLES.items() if f"{self.module}.".startswith(f"{start}."))
        return next(owners, _GENERAL)


def pages() -> dict[str, str]:
    """Return each page's Markdown, by its file's name."""
    exports = [
        _Export(package, name, getattr(module, name))
        for package in _PACKAGES
        for module in [importlib.import_module(package)]
        for name in sorted(module.__all__, key=str.lower)
    ]
    places = {e.name: f"{_file_of(e.title)}#{e.name.lower()}" for e in reversed(exports)}
    made = {}
    for title in (_GENERAL, _PLUGINS, *_TITLES.values()):
        if own := [each for each in exports if each.title == title]:
            lines = [line for each in own for line in _entry(each, places)]
            made[_file_of(title)] = "\n\n".join([f"# {title}", *filter(None, lines)]) + "\n"
    return made


def _file_of(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()) + ".md"


def _home(package: str, name: str) -> str:
    """Name the module that a package takes a name from. An alias of a type does not know it."""
    tree = ast.parse(inspect.getsource(importlib.import_module(package)))
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and name in [each.name for each in node.names]:
            return node.module or package
    return package


def _entry(export: _Export, places: dict[str, str]) -> Iterator[str]:
    package, name, value = export
    yield f"## `{name}`"
    if inspect.isfunction(value):
        yield from _function(f"{package}.{name}", value)
    elif inspect.isclass(value) and value.__module__.startswith("weldlife"):
        yield from _class(f"{package}.{name}", value, places)
    else:
        is_alias = typing.get_origin(value) is not None and not is_array(value)
        yield f"`{package}.{name}`" + (f" is {_linked(value, places)}." if is_alias else "")
        yield _docstrings(importlib.import_module(export.module)).get(name, "")


def _function(name: str, function: Any) -> Iterator[str]:
    signature = inspect.signature(function)
    given = [p for p in signature.parameters.values() if p.name not in ("self", "cls")]
    words = []
    for each in given:
        if each.kind is each.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        hint = "" if each.annotation is each.empty else f": {_type(each.annotation)}"
        default = "" if each.default is each.empty else f" = {_value(each.default)}"
        words.append(f"{stars}{each.name}{hint}{default}")
    gives = signature.return_annotation
    yield _call(name, words, "" if gives in (None, signature.empty) else f" -> {_type(gives)}")
    yield inspect.getdoc(function) or "" if function.__name__ != "__init__" else ""


def _call(name: str, words: list[str], ending: str = "") -> str:
    line = f"{name}({', '.join(words)}){ending}"
    if len(line) > 84:
        line = f"{name}(\n" + "".join(f"    {word},\n" for word in words) + f"){ending}"
    return f"```python\n{line}\n```"


def _class(name: str, cls: type, places: dict[str, str]) -> Iterator[str]:
    own = [base for base in cls.__mro__ if base.__module__.startswith("weldlife")]
    public = [base for base in own[1:] if base.__name__ in places]
    own = [base for base in own if not public or base not in public[0].__mro__]
    is_read_only = any(base.__name__ == "Result" for base in cls.__mro__)
    if attrs.has(cls) and not is_read_only:
        fields = [field for field in attrs.fields(cls) if field.init]
        keywords = [field.alias for field in fields if field.kw_only]
        placed = [field.alias for field in fields if not field.kw_only]
        yield _call(name, placed + ["*", "..."] * bool(keywords))
    elif "__init__" in vars(cls) and not is_read_only and cls.__name__ != "Calculation":
        is_own = inspect.isfunction(cls.__init__) and cls.__init__.__name__ == "__init__"
        yield from _function(name, cls.__init__) if is_own else [f"`{name}`"]
    else:
        yield f"`{name}`"
    yield inspect.cleandoc(cls.__doc__ or "")
    if public:
        yield f"It has all that {_linked(public[0], places)} has."
    if issubclass(cls, enum.Enum):
        yield ", ".join(f"`{member.name}`" for member in cls)
        return
    if rows := list(_fields(cls, own, places)):
        yield "\n".join(["| Field | Type | Default | Meaning |", "|---|---|---|---|", *rows])
    members = {key: member for base in reversed(own) for key, member in vars(base).items()}
    for key, member in members.items():
        if key[0] == "_":
            continue
        if isinstance(member, property | functools.cached_property):
            yield from (f"### `{cls.__name__}.{key}`", inspect.getdoc(member) or "")
        elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            yield f"### `{cls.__name__}.{key}`"
            yield from _function(key, getattr(cls, key))
            if key in getattr(cls, "__abstractmethods__", ()):
                yield "A subclass must implement it."


def _fields(cls: type, own: list[type], places: dict[str, str]) -> Iterator[str]:
    hints = typing.get_type_hints(cls, include_extras=True)
    fields = attrs.fields_dict(cls) if attrs.has(cls) else {}
    for base in reversed(own):
        for name in inspect.get_annotations(base):
            if name[0] == "_" or typing.get_origin(hints[name]) is typing.ClassVar:
                continue
            default = fields[name].default if fields else getattr(cls, name, attrs.NOTHING)
            about = merged_about(unwrap(hints[name])[1])
            meaning = _docstrings(base).get(name) or about.description
            meaning = meaning or _comments().get((base.__name__, name), "")
            bounds = " and ".join(
                f"{word.replace('_', ' ')} {bound:g}"
                for word in ("above", "at_least", "below", "at_most")
                if (bound := getattr(about, word)) is not None
            )
            cells = (
                f"`{name}`",
                _linked(hints[name], places) + f", {bounds}" * bool(bounds),
                "" if default is attrs.NOTHING else f"`{_value(default)}`",
                " ".join(meaning.split()).replace("|", "\\|").replace("<", "&lt;"),
            )
            yield f"| {' | '.join(cells)} |"


def _type(hint: Any) -> str:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if isinstance(hint, str | typing.ForwardRef):
        return getattr(hint, "__forward_arg__", hint)
    if isinstance(hint, list):
        return f"[{', '.join(map(_type, hint))}]"
    if origin is typing.Annotated:
        return _type(arguments[0])
    if origin in (typing.Union, types.UnionType):
        kinds = " | ".join(dict.fromkeys(map(_type, arguments)))
        return "ArrayLike" + " | None" * ("None" in kinds) if "_SupportsArray" in kinds else kinds
    if origin is typing.Literal:
        return " | ".join(map(repr, arguments))
    if is_array(hint):
        return "Array"
    name = {type(None): "None", ...: "..."}.get(hint) or getattr(hint, "__name__", str(hint))
    return f"{name}[{', '.join(map(_type, arguments))}]" if arguments else name


def _linked(hint: Any, places: dict[str, str]) -> str:
    text = _type(hint).replace(" | ", " or ").replace("[", "\\[").replace("]", "\\]")
    return re.sub(r"\w+", lambda m: f"[{m[0]}]({places[m[0]]})" if m[0] in places else m[0], text)


def _value(default: Any) -> str:
    if isinstance(default, attrs.Factory):
        default = default.factory() if default.factory in (dict, list, tuple) else ...
    if isinstance(default, enum.Enum):
        return f"{type(default).__name__}.{default.name}"
    if inspect.isclass(default):
        return default.__name__
    if attrs.has(type(default)):
        return f"{type(default).__name__}()"
    is_plain = default is None or isinstance(default, str | int | float | tuple | list | dict)
    return repr(default) if is_plain else "..."


@functools.cache
def _docstrings(owner: Any) -> dict[str, str]:
    """Return the strings that follow the assignments of a class or a module."""
    tree: Any = ast.parse(textwrap.dedent(inspect.getsource(owner)))
    body = tree.body if inspect.ismodule(owner) else tree.body[0].body
    found = {}
    for node, after in itertools.pairwise(body):
        target = node.targets[0] if isinstance(node, ast.Assign) else getattr(node, "target", None)
        text = getattr(after.value, "value", None) if isinstance(after, ast.Expr) else None
        if isinstance(target, ast.Name) and isinstance(text, str):
            found[target.id] = inspect.cleandoc(text)
    return found


@functools.cache
def _comments() -> dict[tuple[str, str], str]:
    """Return the comment of each protobuf field, by its message's name and its own."""
    found = {}
    for path in _PROTOS.rglob("*.proto"):
        for message, body in re.findall(r"(?ms)^message (\w+) {(.*?)^}", path.read_text("utf-8")):
            for comment, field in re.findall(r"((?: *//.*\n)+).* (\w+) = \d+", body):
                found[message, field] = comment.replace("//", "")
    return found
