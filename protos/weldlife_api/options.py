"""A plugin's options travel as the Struct `x`, or as the text `x_json`.

Node's gRPC library turns a plain object into an empty Struct, and says nothing.
"""

from collections.abc import Iterator
from typing import Any

from google.protobuf import struct_pb2
from google.protobuf.message import Message

import weldlife as wl
from weldlife.core.errors import within
from weldlife.core.stopping import stoppably
from weldlife_api import json_text

JSON = "_json"
_MOST_NAMED = 8


def from_json(text: str) -> dict[str, Any]:
    options: dict[str, Any] = json_text.plain(json_text.members(json_text.parsed(text)))
    return options


def from_struct(struct: struct_pb2.Struct) -> dict[str, Any]:
    options = {}
    for name, value in stoppably(struct.fields.items()):
        with within(name):
            options[name] = _plain(value)
    return options


def with_structs(message: Any) -> Any:
    """Return a copy of a message that has been read, with its options in the one form."""
    copy = type(message)()
    copy.CopyFrom(message)
    for _, holder, name in list(_options_in(copy)):
        if name.endswith(JSON):
            if options := from_json(getattr(holder, name)):
                getattr(holder, name.removesuffix(JSON)).update(options)
            holder.ClearField(name)
    return copy


def add_empty_structs(message: Any) -> None:
    """Make the message what our first Python client sent for the same case."""
    for field in message.DESCRIPTOR.fields:
        if field.name.endswith(JSON):
            getattr(message, field.name.removesuffix(JSON)).SetInParent()
    for field, value in message.ListFields():
        if field.message_type is not None and not isinstance(value, struct_pb2.Struct):
            for item in value if field.is_repeated else [value]:
                add_empty_structs(item)


def notices_of_empty(message: Message) -> list[wl.Notice]:
    """Notice the Structs that are present but empty."""
    paths, is_habit = [], False
    for path, holder, name in _options_in(message):
        if name.endswith(JSON) or getattr(holder, name).fields:
            continue
        if name == "rule_options" and not holder.rule:
            is_habit = True  # our first Python client sends every Struct, even this useless one
        else:
            paths.append(path)
    if not paths:
        return []
    named = ", ".join(paths[:_MOST_NAMED]) + " and others" * (len(paths) > _MOST_NAMED)
    words = (
        f"{named} arrived present but empty. Some gRPC libraries, such as Node's, drop what a "
        f"plain object holds: send JSON text in {paths[0]}{JSON}, or leave the field out."
    )
    if is_habit:
        return [wl.Notice("options-empty", words, field=paths[0])]
    stricter = wl.Stricter("the options that were meant")
    return [wl.Notice("options-empty", words, field=paths[0], stricter=stricter)]


def _options_in(message: Any, path: str = "") -> Iterator[tuple[str, Any, str]]:
    """Yield each field of options that is set: its path, its message and its name."""
    names = message.DESCRIPTOR.fields_by_name
    for field, value in message.ListFields():
        if field.name.removesuffix(JSON) + JSON in names:
            yield path + field.name, message, field.name
        elif field.message_type is None:
            continue
        elif field.is_repeated:
            for index, item in enumerate(stoppably(value)):
                yield from _options_in(item, f"{path}{field.name}[{index}].")
        else:
            yield from _options_in(value, f"{path}{field.name}.")


def _plain(value: struct_pb2.Value) -> Any:
    kind = value.WhichOneof("kind")
    if kind is None:
        problem = "is a Value of no kind, as when a library drops a misspelt numberValue"
        raise wl.InputError("", f"{problem}; give it one, or send the options as JSON text")
    if kind == "struct_value":
        return from_struct(value.struct_value)
    if kind == "list_value":
        return [_plain(item) for item in stoppably(value.list_value.values)]
    return None if kind == "null_value" else getattr(value, kind)
