"""Takes gRPC's calls through the gate.

Every method is served as one that streams its requests. For a unary one, gRPC would wait for the
message on a thread of its own, before anything of ours could refuse or end the call.
"""

import contextlib
import itertools
from collections.abc import Iterator
from typing import Any

import grpc

import weldlife as wl
from weldlife_api.convert import refuse_unknown_fields
from weldlife_server.config.settings import Settings
from weldlife_server.rpc import health
from weldlife_server.rpc.gate import Call, Gate
from weldlife_server.rpc.handlers import method_at
from weldlife_server.wire import batches
from weldlife_server.wire.faults import ServiceError, abort, error_of
from weldlife_server.wire.read_ahead import ReadAhead
from weldlife_server.wire.sizes import Decoder

_HEALTH = f"/{health.SERVICE_NAME}/"
_BATCH = "/weldlife.v1.AssessmentService/AssessBatch"
_BATCH_BYTES = 1 << 16


class Interceptor(grpc.ServerInterceptor):
    """Runs on gRPC's one dispatching thread, so each method's handler is built only once."""

    def __init__(self, gate: Gate, settings: Settings) -> None:
        self._gate = gate
        self._settings = settings
        self._handlers: dict[str, Any] = {}

    def intercept_service(self, continuation: Any, handler_call_details: Any) -> Any:
        method = handler_call_details.method
        if (handler := self._handlers.get(method)) is None:
            if (handler := continuation(handler_call_details)) is None:
                return grpc.stream_unary_rpc_method_handler(self._unknown)
            if not method.startswith(_HEALTH):
                kind = _Batch if method == _BATCH else _Method
                handler = kind(self._gate, self._settings, method, handler).handler()
            self._handlers[method] = handler
        return handler

    def _unknown(self, messages: Iterator[bytes], context: grpc.ServicerContext) -> None:
        """Only a caller with a token learns which methods there are."""
        with self._gate.call("unknown", context) as call, _statused(call, context):
            self._gate.access.owner(context)
            raise ServiceError(grpc.StatusCode.UNIMPLEMENTED, "Method not found!")


class _Method:
    def __init__(self, gate: Gate, settings: Settings, name: str, own: Any) -> None:
        self._gate = gate
        self._settings = settings
        self._name = name
        self._own = own
        self._answer = own.unary_unary or own.unary_stream or own.stream_unary or own.stream_stream
        self._decode = Decoder(method_at(name).input_type, own.request_deserializer, settings)

    def handler(self) -> Any:
        serialize = self._own.response_serializer
        if self._own.response_streaming:
            return grpc.stream_stream_rpc_method_handler(self._many, None, serialize)
        return grpc.stream_unary_rpc_method_handler(self._one, None, serialize)

    def _one(self, messages: Iterator[bytes], context: grpc.ServicerContext) -> Any:
        with self._gate.call(self._name, context) as call, _statused(call, context):
            return self._answer(self._input(call, messages), context)

    def _many(self, messages: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[Any]:
        with self._gate.call(self._name, context) as call, _statused(call, context):
            for response in self._answer(self._input(call, messages), context):
                with call.waiting():
                    yield response

    def _input(self, call: Call, messages: Iterator[bytes]) -> Any:
        first = call.first(messages)
        if self._own.request_streaming:
            return self._requests(call, first, messages)
        if first is None:
            raise wl.InputError("", "the call has no message; send one")
        return self._decode(first)

    def _requests(self, call: Call, message: bytes | None, rest: Iterator[bytes]) -> Iterator[Any]:
        while message is not None:
            yield self._decode(message)
            message = call.next(rest)


class _Batch(_Method):
    """Its method gets lists of the messages that have come, so that cases can share the cores."""

    def _many(self, messages: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[Any]:
        with self._gate.call(self._name, context) as call, _statused(call, context):
            if (first := call.first(messages)) is None:
                return
            size = min(_BATCH_BYTES, self._settings.max_message_bytes)
            context.send_initial_metadata(((batches.HEADER, str(size)),))
            with ReadAhead(itertools.chain([first], messages), len, 4 * _BATCH_BYTES) as groups:
                for response in self._answer(self._checked(call, groups), context):
                    with call.waiting():
                        yield response

    def _checked(self, call: Call, groups: Iterator[list[bytes]]) -> Iterator[list[Any]]:
        count = 0
        while (group := call.next(groups)) is not None:
            sound = []
            try:
                for message in map(self._decode, group):
                    refuse_unknown_fields(message)
                    if message.requests and message.HasField("request"):
                        raise wl.InputError("request", "is given together with requests; give one")
                    count += len(message.requests) or 1
                    self._settings.enforce("max_batch_cases", count, "request")
                    sound.append(message)
            except wl.InputError:
                yield sound  # those before the fault are still answered
                raise
            yield sound


@contextlib.contextmanager
def _statused(call: Call, context: Any) -> Iterator[None]:
    """Note the call's status. If the method has set none, keep its exception from the caller."""
    try:
        yield
    except (GeneratorExit, grpc.RpcError):
        call.status = "CANCELLED" if call.status == "OK" else call.status
        raise
    except BaseException as exception:
        try:
            if context.code() is None:
                abort(context, error_of(exception))
            raise
        finally:
            call.status = context.code().name
