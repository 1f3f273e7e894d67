"""Describes the unary methods in OpenAPI 3.1, from the protos' descriptors and comments."""

import functools
import re
from collections.abc import Iterable
from importlib import resources
from typing import Any

from google.protobuf.descriptor_pb2 import FileDescriptorSet

import weldlife as wl
from weldlife_server.http.json_messages import STRUCT

Schema = dict[str, Any]
_DECLARATION = re.compile(
    r"(?P<comment>(?:^ *//.*\n)*)^ *"
    r"(?:(?:message|enum|service) (?P<outer>\w+)|rpc (?P<rpc>\w+)|[\w. ]*?(?P<field>\w+) = \d+)",
    re.MULTILINE,
)
_SHARED: dict[str, Schema] = {
    "Double": {
        "description": "A number. An unlimited life is Infinity, and a gap in a history NaN.",
        "anyOf": [
            {"type": "number", "format": "double"},
            {"type": "string", "enum": ["Infinity", "-Infinity", "NaN"]},
        ],
    },
    "ConnectError": {
        "type": "object",
        "required": ["code", "message"],
        "properties": {
            "code": {"type": "string", "description": "Such as invalid_argument."},
            "message": {"type": "string", "description": "The field, its value, what is allowed."},
            "details": {
                "type": "array",
                "description": "A google.rpc.BadRequest in base64, with the field's path.",
                "items": {
                    "type": "object",
                    "properties": {"type": {"type": "string"}, "value": {"type": "string"}},
                },
            },
        },
    },
}


def openapi(methods: Iterable[Any], *, needs_token: bool) -> Schema:
    schemas = dict(_SHARED)
    paths = {
        f"/{method.containing_service.full_name}/{method.name}": {"post": _post(method, schemas)}
        for method in methods
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "Weldlife", "version": wl.__version__},
        "paths": paths,
        "components": {
            "schemas": dict(sorted(schemas.items())),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
        "security": [{"token": []}] * needs_token,
    }


def descriptor_set(methods: Iterable[Any]) -> bytes:
    """Return the methods' files, each after those that it imports."""
    files: dict[str, bytes] = {}

    def add(file: Any) -> None:
        for imported in file.dependencies:
            add(imported)
        files.setdefault(file.name, file.serialized_pb)

    for method in methods:
        add(method.containing_service.file)
    described = FileDescriptorSet()
    for content in files.values():
        described.file.add().MergeFromString(content)
    return described.SerializeToString()


def _post(method: Any, schemas: dict[str, Schema]) -> Schema:
    def content(schema: Schema) -> Schema:
        return {"content": {"application/json": {"schema": schema}}}

    service = method.containing_service
    return {
        "operationId": method.name,
        "tags": [service.name],
        "description": _comment(service, method.name),
        "requestBody": {"required": True} | content(_message(method.input_type, schemas)),
        "responses": {
            "200": {"description": "The answer."} | content(_message(method.output_type, schemas)),
            "default": {"description": "A refusal."} | content(_reference("ConnectError")),
        },
    }


def _reference(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _message(message: Any, schemas: dict[str, Schema]) -> Schema:
    if message.full_name == STRUCT:
        return {"type": "object", "additionalProperties": True}
    if message.name not in schemas:
        schema = schemas[message.name] = {"type": "object", "description": _comment(message)}
        schema["properties"] = {field.name: _field(field, schemas) for field in message.fields}
        schema["additionalProperties"] = False
    return _reference(message.name)


def _field(field: Any, schemas: dict[str, Schema]) -> Schema:
    schema = _item(field, schemas)
    words = _comment(field.containing_type, field.name)
    if field.containing_oneof and len(rivals := field.containing_oneof.fields) > 1:
        words += f" Only one of {', '.join(each.name for each in rivals)} is given."
    schema = {"type": "array", "items": schema} if field.is_repeated else schema
    return schema | {"description": words}


def _item(field: Any, schemas: dict[str, Schema]) -> Schema:
    if field.message_type is not None:
        return _message(field.message_type, schemas)
    if (enum := field.enum_type) is not None:
        names = [value.name for value in enum.values]
        words = [_comment(enum), *(f"{name}: {_comment(enum, name)}" for name in names)]
        schemas[enum.name] = {"type": "string", "enum": names, "description": " ".join(words)}
        return _reference(enum.name)
    if field.type == field.TYPE_BYTES:
        return {"type": "string", "format": "byte", "contentEncoding": "base64"}
    if field.cpp_type in (field.CPPTYPE_INT64, field.CPPTYPE_UINT64):
        return {"type": ["string", "integer"], "format": "int64", "pattern": "^-?[0-9]+$"}
    if field.cpp_type in (field.CPPTYPE_INT32, field.CPPTYPE_UINT32):
        return {"type": "integer"} | ({"minimum": 0} if field.type == field.TYPE_UINT32 else {})
    if field.cpp_type in (field.CPPTYPE_DOUBLE, field.CPPTYPE_FLOAT):
        return _reference("Double")
    return {"type": "boolean" if field.type == field.TYPE_BOOL else "string"}


def _comment(outer: Any, member: str = "") -> str:
    return _comments(outer.file.name).get((outer.name, member), "")


@functools.cache
def _comments(path: str) -> dict[tuple[str, str], str]:
    """The stubs hold no comments, but the .proto files are shipped beside them."""
    package, _, inner = path.partition("/")
    comments, outer = {}, ""
    for found in _DECLARATION.finditer((resources.files(package) / inner).read_text("utf-8")):
        outer = found["outer"] or outer
        words = re.sub(r"(?m)^ *//", "", found["comment"]).split()
        comments[outer, found["rpc"] or found["field"] or ""] = " ".join(words)
    return comments
