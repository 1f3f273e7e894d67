"""Messages as JSON, by protobuf's mapping, but stricter.

Protobuf's own parser takes null as unset, keeps the last of two spellings of a field, reads "1_0"
as ten, and skips whatever in a bytes field is not base64.
"""

import base64
import contextlib
import json
import re
from typing import Any

from google.protobuf import json_format
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

import weldlife as wl
from weldlife.core.errors import unknown_name, within
from weldlife.core.fields import cached
from weldlife.core.stopping import stoppably
from weldlife_api import json_text

STRUCT = "google.protobuf.Struct"
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_SPELLED = ("NaN", "Infinity", "-Infinity")
_EXACT_IN_A_DOUBLE = 2**53
_SPANS: dict[int, range] = {
    FieldDescriptor.CPPTYPE_INT32: range(-(2**31), 2**31),
    FieldDescriptor.CPPTYPE_UINT32: range(2**32),
    FieldDescriptor.CPPTYPE_INT64: range(-(2**63), 2**63),
    FieldDescriptor.CPPTYPE_UINT64: range(2**64),
}


def to_json(message: Message) -> bytes:
    """With the protos' own names and with zeros, as `--json` prints it."""
    content = json_format.MessageToDict(
        message, always_print_fields_with_no_presence=True, preserving_proto_field_name=True
    )
    return json.dumps(content, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def fill(message: Message, body: bytes) -> None:
    """Set the message's fields from JSON, or raise InputError."""
    try:
        text = body.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise wl.InputError("request", f"must be UTF-8, but byte {error.start} is not") from None
    try:
        content = json_text.members(json_text.parsed(text or "{}"))
    except wl.InputError as error:
        error.field = error.field or "request"
        raise
    _fill(message, content, 0)


@cached
def _fields_of(descriptor: Any) -> dict[str, Any]:
    return {name: field for field in descriptor.fields for name in (field.name, field.json_name)}


def _fill(message: Any, content: Any, depth: int) -> None:
    descriptor, members = message.DESCRIPTOR, json_text.members(content)
    if depth >= json_text.DEEPEST:
        raise json_text.too_deep()
    message.SetInParent()
    if descriptor.full_name == STRUCT:
        message.update(json_text.plain(members))
        return
    fields, chosen = _fields_of(descriptor), dict[Any, str]()
    for name, value in members.items():
        if (field := fields.get(name)) is None:
            raise unknown_name(json_text.as_path(name), "field", name, descriptor.fields_by_name)
        if (other := chosen.setdefault(field.containing_oneof or field, name)) != name:
            raise wl.InputError(name, f"is given together with {other}; give one of them")
        with within(field.name):
            if field.is_repeated:
                _extend(getattr(message, field.name), value, field, depth)
            elif field.message_type is not None:
                _fill(getattr(message, field.name), value, depth + 1)
            else:
                setattr(message, field.name, _scalar(value, field))


def _extend(target: Any, values: Any, field: Any, depth: int) -> None:
    if not isinstance(values, list):
        raise json_text.unwanted(values, "a list, even of one item")
    if field.cpp_type == field.CPPTYPE_DOUBLE and _are_finite_numbers(values):
        target.extend(values)
        return
    for index, value in enumerate(stoppably(values)):
        try:
            if field.message_type is None:
                target.append(_scalar(value, field))
            else:
                _fill(target.add(), value, depth + 1)
        except wl.InputError as error:
            error.prefix(f"[{index}]")
            raise


def _are_finite_numbers(values: list[Any]) -> bool:
    is_numeric = set(map(type, values)) <= {int, float}
    return is_numeric and max(map(abs, values), default=0) < 1e308


def _scalar(value: Any, field: Any) -> Any:
    if field.type == field.TYPE_STRING:
        return json_text.text(value, "text, in quotes")
    if field.type == field.TYPE_BYTES:
        return _bytes(json_text.text(value, "base64 text"))
    if field.type == field.TYPE_BOOL:
        if not isinstance(value, bool):
            raise json_text.unwanted(value, "true or false")
        return value
    if field.enum_type is not None:
        return _enum(value, field.enum_type)
    if type(value) is str and len(value) < 400 and _NUMBER.fullmatch(value):
        value = json.loads(value)
    if field.cpp_type in _SPANS:
        return _integer(value, _SPANS[field.cpp_type])
    return float(value) if type(value) is str and value in _SPELLED else json_text.number(value)


def _integer(value: Any, span: range) -> int:
    if type(value) is float and value.is_integer() and abs(value) < _EXACT_IN_A_DOUBLE:
        value = int(value)
    if type(value) is not int or value not in span:
        raise json_text.unwanted(value, f"a whole number from {span[0]} to {span[-1]}, in digits")
    return value


def _enum(value: Any, enum: Any) -> int:
    known = {str: enum.values_by_name, int: enum.values_by_number}.get(type(value))
    # A lone surrogate or a huge number is no key that protobuf can look up.
    if known is None or value not in list(known):
        raise json_text.unwanted(value, f"one of {', '.join(enum.values_by_name)}")
    return int(known[value].number)


def _bytes(text: str) -> bytes:
    """Either alphabet, padded or not."""
    with contextlib.suppress(ValueError):
        return base64.b64decode(text + "=" * (-len(text) % 4), altchars="-_", validate=True)
    raise json_text.unwanted(text[:60], "base64 text, with no line breaks")
