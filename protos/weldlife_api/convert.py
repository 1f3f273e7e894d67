"""Converts between protobuf messages and the engine's classes, by field name.

A message field goes with the attrs field of the same name, whose annotation says what to build.
`x_packed` is the bytes form of the array `x`, and `x_json` the text form of the Struct `x`. A
message that is one oneof, such as Loading, goes with a union of classes named like its members'
messages.
"""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar, get_args

import attrs
import numpy as np
from google.protobuf import struct_pb2
from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message
from google.protobuf.unknown_fields import UnknownFieldSet
from numpy.typing import NDArray

import weldlife as wl
from weldlife.core.errors import within
from weldlife.core.fields import (
    build,
    cached,
    hints,
    is_array,
    is_sequence,
    json_like,
    table_maker,
    unwrap,
)
from weldlife.core.notices import ForTheCase
from weldlife.core.stopping import stoppably
from weldlife_api.options import JSON, from_json, from_struct
from weldlife_api.v1.columnar_pb2 import Matrix

T = TypeVar("T")
PACKED = "_packed"
_STRUCT = "google.protobuf.Struct"
_INTEGERS = (FieldDescriptor.CPPTYPE_INT64, FieldDescriptor.CPPTYPE_UINT64)
_RECURRING = (wl.Step, wl.Notice, wl.Source, wl.PluginUse, wl.SNCurve)
"""Parts of results that cannot be changed, and that many answers have in common."""
_FLAT = (wl.Step, wl.Band, wl.Source, wl.PluginUse, wl.Knee)
_MOST_REMEMBERED, _LARGEST_REMEMBERED_BYTES = 1024, 2048
_Read = Callable[[Any, "Reader"], Any]
_Write = Callable[[Any, "Writer"], Any]


class Reader:
    """Builds engine objects from messages. `streams` fill the empty histories, in order."""

    def __init__(self, streams: Sequence[wl.SampleStream] = (), *, trusted: bool = False) -> None:
        self.streamed_matrix: wl.Array | None = None
        self.unused_streams = list(streams)
        self.saw_packed = self._streaming = bool(streams)
        self.saw_empty_options = False
        # A response may come from a newer server, and omits its zeros.
        self._trusted = trusted

    def read(self, message: Message, cls: type[T], **given: Any) -> T:
        plan = _reading_plan(message.DESCRIPTOR, cls, self._trusted)
        values = self._values(message, plan)
        if given:
            values |= given
        if self._streaming:
            self._fill(cls, values)
        for name, read in plan.implicit:
            if name not in values:
                values[name] = read and read(getattr(message, name), self)
        return cls(**values) if self._trusted else build(cls, values)

    def values(self, message: Message, cls: type) -> dict[str, Any]:
        """Convert the fields that are set, and that the class has."""
        return self._values(message, _reading_plan(message.DESCRIPTOR, cls, self._trusted))

    def _values(self, message: Message, plan: "_ReadingPlan") -> dict[str, Any]:
        if not self._trusted:
            refuse_unknown_fields(message)
        values, plain, converted = {}, plan.plain, plan.converted
        for field, value in message.ListFields():
            if field in plain:
                values[plain[field]] = value
            elif field in converted:
                name, read = converted[field]
                if name in values:
                    raise wl.InputError(name, f"is given together with {field.name}; give one")
                try:
                    values[name] = read(value, self)
                except wl.InputError as error:
                    error.prefix(field.name)
                    raise
        return values

    def _fill(self, cls: type, values: dict[str, Any]) -> None:
        if cls is wl.History and "stress_mpa" not in values:
            if not self.unused_streams:
                raise wl.InputError("stress_mpa", "is empty; only one history can be streamed")
            values["stress_mpa"] = self.unused_streams.pop(0)
        if cls is wl.VehicleStream and not values.keys() & {"vehicles", "records"}:
            if not self.unused_streams:
                raise wl.InputError("records", "is empty; only one loading can be streamed")
            values["records"] = self.unused_streams.pop(0)


class _ReadingPlan(NamedTuple):
    """How to read one kind of message as one class. The keys are field descriptors."""

    plain: dict[Any, str]
    converted: dict[Any, tuple[str, _Read]]
    implicit: list[tuple[str, _Read | None]]
    """The fields whose absence means an empty list or, in a response, a zero or None."""


class _WritingPlan(NamedTuple):
    plain: Callable[[Any], dict[str, Any]]
    converted: list[tuple[str, _Write]]


@attrs.define
class Writer:
    """Turns engine objects into the keyword arguments of messages. Streams are set aside."""

    packed: bool = False
    streams: list[wl.SampleStream] = attrs.field(factory=list)
    stream_above_samples: int | None = None
    """The first history that is longer is set aside as a stream too. None refuses streams."""
    stream_above_values: int | None = None
    """So is the first matrix that is larger."""
    for_the_case: list[ForTheCase] | None = None
    """If a list, such notices are set aside in it, as no message can carry their functions."""

    def write(self, value: object, descriptor: Any, cls: type | None = None) -> dict[str, Any]:
        """A field that is None stays unset."""
        plain, converted = _writing_plan(descriptor, cls or type(value))
        fields = plain(value)
        for name, write in converted:
            item = getattr(value, name)
            if item is None:
                continue
            if name == "notices":
                item = self.travelling(item)
            if write is _write_array:
                fields.update(self.array(name, item, descriptor))
            elif write is not _write_options or item:  # empty ones would be taken for lost
                fields[name] = write(item, self)
        return fields

    def travelling(self, notices: Sequence[wl.Notice]) -> Sequence[wl.Notice]:
        if self.for_the_case is None:
            return notices
        self.for_the_case += [each for each in notices if isinstance(each, ForTheCase)]
        return [each for each in notices if not isinstance(each, ForTheCase)]

    def matrix(self, matrix: wl.Array) -> dict[str, Any]:
        rows, columns = matrix.shape
        if matrix.size > (self.stream_above_values or matrix.size) and not self.streams:
            self.streams.append(wl.SampleStream([matrix.ravel()]))
            return {"columns": columns, "streamed_rows": rows}
        return {"columns": columns} | self.array("values", matrix, Matrix.DESCRIPTOR)

    def array(self, name: str, array: Any, descriptor: Any) -> dict[str, Any]:
        longest = self.stream_above_samples
        if isinstance(array, wl.SampleStream):
            if longest is None:
                raise wl.InputError(name, "is a SampleStream; in a batch or a job, give an array")
            self.streams.append(array)
            return {}
        if (
            name in ("stress_mpa", "records")
            and longest
            and not self.streams
            and array.size > longest
        ):
            self.streams.append(wl.SampleStream([array]))
            return {}
        if self.packed and name + PACKED in descriptor.fields_by_name:
            dtype = _dtype(descriptor.fields_by_name[name])
            return {name + PACKED: np.asarray(array, dtype).tobytes()}
        return {name: np.ravel(array).tolist()}


def refuse_unknown_fields(message: Message) -> None:
    """A field from a newer client would otherwise be dropped, and the answer be silently wrong."""
    for unknown in UnknownFieldSet(message):  # type: ignore[attr-defined]
        known = ", ".join(field.name for field in message.DESCRIPTOR.fields)
        problem = f"unknown field number {unknown.field_number} in {message.DESCRIPTOR.name}"
        raise wl.InputError("", f"{problem}. Allowed: {known or 'none'}")


def unpacked(data: bytes, dtype: str = "<f8") -> NDArray[Any]:
    """View packed numbers as an array."""
    if len(data) % 8:
        raise wl.InputError("", f"has {len(data)} bytes; must have 8 for each number")
    return np.frombuffer(data, dtype)


def array_of(message: Message, name: str) -> NDArray[Any]:
    """Return an array of doubles from whichever of its two forms the message holds."""
    listed, packed = getattr(message, name), getattr(message, name + PACKED)
    if listed and packed:
        raise wl.InputError(name, f"is given together with {name}{PACKED}; give one")
    with within(name + PACKED):
        return unpacked(packed) if packed else np.array(listed, np.float64)


def _dtype(field: Any) -> str:
    return "<i8" if field.cpp_type in _INTEGERS else "<f8"


@cached
def _reading_plan(descriptor: Any, cls: Any, trusted: bool) -> _ReadingPlan:
    plan = _ReadingPlan({}, {}, [])
    for field in descriptor.fields:
        name = field.name.removesuffix(PACKED).removesuffix(JSON)
        if name not in hints(cls):
            continue
        read: _Read
        if name == field.name:
            read = _reader(field, unwrap(hints(cls)[name])[0], trusted)
            is_required = attrs.fields_dict(cls)[name].default is attrs.NOTHING
            if is_required and (trusted or field.is_repeated):
                plan.implicit.append((name, None if field.has_presence else read))
        elif field.name.endswith(JSON):
            read = _read_json
        else:
            read = functools.partial(_read_packed, dtype=_dtype(descriptor.fields_by_name[name]))
        if read is _read_plain:
            plan.plain[field] = name
        else:
            plan.converted[field] = name, read
    return plan


def _read_plain(value: Any, reader: Reader) -> Any:
    return value


def _read_json(text: str, reader: Reader) -> dict[str, Any]:
    return from_json(text)


def _read_packed(data: bytes, reader: Reader, dtype: str) -> NDArray[Any]:
    reader.saw_packed = True
    return unpacked(data, dtype)


def _read_matrix(message: Matrix, reader: Reader) -> NDArray[Any]:
    refuse_unknown_fields(message)
    if message.streamed_rows:
        return _streamed_matrix(message, reader)
    values = array_of(message, "values")
    reader.saw_packed |= not message.values
    if not message.columns or values.size % message.columns:
        problem = f"got {message.columns}; must divide the number of values, {values.size}"
        raise wl.InputError("columns", problem)
    return values.reshape(-1, message.columns)


def _streamed_matrix(message: Matrix, reader: Reader) -> NDArray[Any]:
    matrix, reader.streamed_matrix, reader.saw_packed = reader.streamed_matrix, None, True
    if matrix is None or message.values or message.values_packed:
        problem = "must stand in place of the values, in one matrix of a call to AssessStream"
        raise wl.InputError("streamed_rows", f"got {message.streamed_rows}; {problem}")
    return matrix


def _reader(field: Any, kinds: list[Any], trusted: bool) -> _Read:
    if field.message_type is Matrix.DESCRIPTOR:
        return _read_matrix
    if is_array(kinds[0]):
        dtype = _dtype(field)
        return lambda values, reader: np.array(values[:], dtype)
    is_list = is_sequence(kinds[0])
    kinds = unwrap(get_args(kinds[0])[0])[0] if is_list else kinds
    read = _item_reader(field, kinds)
    if trusted and kinds[0] in _RECURRING:
        read = _remembering(read)
    if not is_list:
        return read
    if read is _read_plain:
        return lambda values, reader: tuple(values[:])
    if trusted:
        return lambda values, reader: tuple([read(value, reader) for value in values[:]])

    def read_all(values: Any, reader: Reader) -> tuple[Any, ...]:
        items = []
        for index, value in enumerate(stoppably(values)):
            with within(f"[{index}]"):
                items.append(read(value, reader))
        return tuple(items)

    return read_all


def _remembering(read: _Read) -> _Read:
    known: dict[bytes, Any] = {}

    def read_once(message: Message, reader: Reader) -> Any:
        content = message.SerializeToString()
        if (value := known.get(content)) is None:
            value = read(message, reader)
            if len(known) >= _MOST_REMEMBERED:
                known.clear()
            if len(content) <= _LARGEST_REMEMBERED_BYTES:
                known[content] = value
        return value

    return read_once


def _item_reader(field: Any, kinds: list[Any]) -> _Read:
    if field.enum_type is not None:
        members = {value.number: _member(kinds[0], value.name) for value in field.enum_type.values}
        return functools.partial(_read_enum, members)
    if field.message_type is None:
        return _read_plain
    if field.message_type.full_name == _STRUCT:
        return _read_struct
    if len(kinds) == 1:
        return lambda message, reader: reader.read(message, kinds[0])
    classes = {kind.__name__: kind for kind in kinds}

    def read_member(message: Any, reader: Reader) -> Any:
        refuse_unknown_fields(message)
        for member, value in message.ListFields():
            with within(member.name):
                return reader.read(value, classes[member.message_type.name])
        allowed = ", ".join(member.name for member in field.message_type.fields)
        raise wl.InputError("", f"is empty; give one of {allowed}")

    return read_member


def _read_enum(members: Mapping[int, Any], number: int, reader: Reader) -> Any:
    if number not in members:
        raise wl.InputError("", f"got {number}; must be one of {', '.join(map(str, members))}")
    return members[number]


def _member(enum: Any, proto_name: str) -> Any:
    return next(member for member in enum if proto_name.endswith("_" + member.name))


def _read_struct(struct: struct_pb2.Struct, reader: Reader) -> dict[str, Any]:
    reader.saw_empty_options |= not struct.fields
    return from_struct(struct)


@cached
def _writing_plan(descriptor: Any, cls: Any) -> _WritingPlan:
    writers = [
        (field.name, _writer(field, unwrap(hints(cls)[field.name])[0]))
        for field in descriptor.fields
        if field.name in hints(cls)
    ]
    plain = table_maker({name: name for name, write in writers if write is None})
    return _WritingPlan(plain, [(n, write) for n, write in writers if write])


def _write_array(array: Any, writer: Writer) -> Any:
    raise AssertionError("a marker: Writer handles arrays, as their field's name varies")


def _writer(field: Any, kinds: list[Any]) -> _Write | None:
    """Return None for a value that protobuf takes as it is."""
    if field.message_type is Matrix.DESCRIPTOR:
        return lambda array, writer: writer.matrix(array)
    if is_array(kinds[0]):
        return _write_array
    if not is_sequence(kinds[0]):
        return _item_writer(field, kinds)
    kinds = unwrap(get_args(kinds[0])[0])[0]
    if kinds[0] in _FLAT:
        plain, converted = _writing_plan(field.message_type, kinds[0])
        if not converted:
            return lambda items, writer: list(map(plain, items))
    write = _item_writer(field, kinds)
    return write and (lambda items, writer: [write(item, writer) for item in stoppably(items)])


def _item_writer(field: Any, kinds: list[Any]) -> _Write | None:
    if field.enum_type is not None:
        numbers = {_member(kinds[0], value.name): value.number for value in field.enum_type.values}
        return lambda member, writer: numbers[member]
    if field.message_type is None:
        return None
    if field.message_type.full_name == _STRUCT:
        has_twin = field.name + JSON in field.containing_type.fields_by_name
        return _write_options if has_twin else lambda table, writer: _struct(table)
    if len(kinds) == 1:
        return lambda value, writer: writer.write(value, field.message_type)
    members = {member.message_type.name: member for member in field.message_type.fields}

    def write_member(value: Any, writer: Writer) -> dict[str, Any]:
        member = members[type(value).__name__]
        return {member.name: writer.write(value, member.message_type)}

    return write_member


def _write_options(table: Mapping[str, Any], writer: Writer) -> struct_pb2.Struct:
    """A check's input may hold a line that was read from a file."""
    read = {
        name: attrs.evolve(each, notices=writer.travelling(each.notices))
        for name, each in table.items()
        if isinstance(each, wl.InfluenceLine | wl.Spectrum | wl.History | wl.Psd) and each.notices
    }
    return _struct({**table, **read})


def _struct(table: Mapping[str, Any]) -> struct_pb2.Struct:
    struct = struct_pb2.Struct()
    try:
        struct.update(json_like(table))
    except OverflowError:
        raise wl.InputError("options", "hold a number beyond 1e308") from None
    return struct
