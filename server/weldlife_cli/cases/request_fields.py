"""Builds a request from parsed JSON or TOML, with errors that name the field and the value.

Protobuf's own parser does the building. Its messages name neither clearly, so the content is
checked against the descriptors first.
"""

import math
from collections.abc import Callable
from typing import Any

from google.protobuf import json_format
from google.protobuf.descriptor import FieldDescriptor

import weldlife as wl
from weldlife.core.errors import shown, unknown_name, within
from weldlife_api.v1 import assessment_pb2 as pb

_SPELLED = {math.inf: "Infinity", -math.inf: "-Infinity"}
_MAX_DEPTH = 60
_CHOICES = ("residue", "gaps", "method", "fit")
"""Fields whose words are the engine's own, and all in lower case."""

Resolver = Callable[[str, dict[str, Any]], dict[str, Any]]
"""Given a message's name and its fields, among them `file`, returns the fields read from it."""


def request_from(content: Any, resolve: Resolver | None = None) -> pb.AssessRequest:
    """Files are resolved in the order of the fields' numbers, which is how a request is read."""
    checked = _message(content, pb.AssessRequest.DESCRIPTOR, 0, resolve)
    try:
        return json_format.ParseDict(checked, pb.AssessRequest())
    except (json_format.ParseError, ValueError, OverflowError, RecursionError) as error:
        raise wl.InputError("", str(error)[:500]) from error


def _message(content: Any, descriptor: Any, depth: int, resolve: Resolver | None) -> dict[str, Any]:
    if not isinstance(content, dict):
        names = [field.name for field in descriptor.fields if field.name != "fields"]
        among = f", among {', '.join(names)}" * bool(names)
        raise wl.InputError("", f"got {shown(content)}; must be a table of named fields{among}")
    if descriptor.full_name == "google.protobuf.Struct":
        line = content.get("influence_line")  # of a check, such as the λ method
        if resolve is not None and isinstance(line, dict) and "file" in line:
            with within("influence_line"):
                return content | {"influence_line": resolve("InfluenceLine", line)}
        return content
    if depth > _MAX_DEPTH:
        raise wl.InputError("", f"is nested more than {_MAX_DEPTH} deep")
    if resolve is not None and "file" in map(str.lower, content):
        content = resolve(descriptor.name, content)
    given = []
    chosen: dict[str, str] = {}
    for name, value in content.items():
        field = _field(descriptor, name)
        # An empty table of options would be taken for one that a gRPC library has lost.
        if value is None or (value == {} and f"{field.name}_json" in descriptor.fields_by_name):
            continue
        group = field.containing_oneof.name if field.containing_oneof else field.name
        if chosen.setdefault(group, name) != name:
            raise wl.InputError(name, f"is given together with {chosen[group]}; give one of them")
        given.append((field, value))
    checked: dict[str, Any] = {}
    for field, value in sorted(given, key=lambda pair: pair[0].number):
        with within(field.name):
            read = _list if field.is_repeated else _item
            checked[field.name] = read(value, field, depth, resolve)
    return checked


def _field(descriptor: Any, name: str) -> Any:
    fields = descriptor.fields_by_name
    field = fields.get(name.lower()) or descriptor.fields_by_camelcase_name.get(name)
    if field is None:
        raise unknown_name(name, "field", name, fields)
    return field


def _list(values: Any, field: Any, depth: int, resolve: Resolver | None) -> list[Any]:
    if not isinstance(values, list):
        raise wl.InputError("", f"got {shown(values)}; must be a list")
    items = []
    try:
        for value in values:
            items.append(_item(value, field, depth, resolve))
    except wl.InputError as error:
        error.prefix(f"[{len(items)}]")
        raise
    return items


def _item(value: Any, field: Any, depth: int, resolve: Resolver | None) -> Any:
    if field.message_type is not None:
        return _message(value, field.message_type, depth + 1, resolve)
    if field.cpp_type == FieldDescriptor.CPPTYPE_STRING:
        # Editions and some categories look like numbers, and get typed without quotes.
        if type(value) not in (str, int):
            raise wl.InputError("", f"got {shown(value)}; must be text")
        return str(value).strip().lower() if field.name in _CHOICES else str(value)
    if field.cpp_type == FieldDescriptor.CPPTYPE_BOOL:
        if not isinstance(value, bool):
            raise wl.InputError("", f"got {shown(value)}; must be true or false")
        return value
    try:
        number = float("" if isinstance(value, bool) else value)
    except (TypeError, ValueError, OverflowError):
        raise wl.InputError("", f"got {shown(value)}; must be a number") from None
    if field.cpp_type != FieldDescriptor.CPPTYPE_DOUBLE:
        if not number.is_integer():
            raise wl.InputError("", f"got {shown(value)}; must be a whole number")
        return value
    return "NaN" if math.isnan(number) else _SPELLED.get(number, number)
