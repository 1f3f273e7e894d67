"""Takes Connect's unary calls through the gate, to the very handlers that answer gRPC.

The library speaks the protocol on the event loop. All that takes time, parsing included, is done
on the call's own thread, and a body is not read until the token has been accepted.
"""

import asyncio
import contextvars
import queue
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

from connectrpc.code import Code
from connectrpc.compression.gzip import GzipCompression
from connectrpc.errors import ConnectError
from connectrpc.method import IdempotencyLevel, MethodInfo, StreamType
from connectrpc.server import ConnectASGIApplication, Endpoint
from google.protobuf import message_factory

import weldlife as wl
from weldlife.core.stopping import stoppable
from weldlife_server.config.settings import Settings
from weldlife_server.http import json_messages
from weldlife_server.http.caller import HttpCaller, Scope, header, status_of
from weldlife_server.rpc.calls import checkpoint_of
from weldlife_server.rpc.gate import Gate
from weldlife_server.rpc.handlers import method_at
from weldlife_server.wire.faults import abort, error_of
from weldlife_server.wire.sizes import Decoder

JSON, PROTO = "application/json", "application/proto"
_exchange: contextvars.ContextVar["_Exchange"] = contextvars.ContextVar("exchange")


def media_type(scope: Scope) -> str:
    return header(scope, "content-type").partition(";")[0].strip().lower()


class Calls:
    """An ASGI application for the unary methods among the handlers, in `methods` by their paths."""

    def __init__(self, handlers: Mapping[str, Any], gate: Gate, settings: Settings) -> None:
        self._gate = gate
        self._threads = ThreadPoolExecutor(gate.most_threads)
        self.methods = {
            path: _Method(path, handler, settings)
            for path, handler in handlers.items()
            if handler.unary_unary
        }
        by_message = "max_message_bytes", settings.max_message_bytes
        by_json = min(("max_json_bytes", settings.max_json_bytes), by_message, key=lambda p: p[1])
        self._limits = {JSON: by_json, PROTO: by_message}
        self._applications = {
            media: _Application(self.methods, media, most_bytes)
            for media, (_, most_bytes) in self._limits.items()
        }

    async def __call__(self, scope: Scope, receive: Any, send: Any) -> None:
        media, method = media_type(scope), self.methods[scope["path"]]
        _exchange.set(
            _Exchange(
                self._gate, self._threads, method, scope, "{} = {}".format(*self._limits[media])
            )
        )
        application: Any = self._applications[media]
        await application(scope, receive, send)


class _Method:
    def __init__(self, path: str, handler: Any, settings: Settings) -> None:
        self.path = path
        self.descriptor = method_at(path)
        self._handler = handler
        self._decode = Decoder(self.descriptor.input_type, handler.request_deserializer, settings)
        self._request_class = message_factory.GetMessageClass(self.descriptor.input_type)
        self._response_class = message_factory.GetMessageClass(self.descriptor.output_type)

    def answer(self, body: bytes, context: Any, is_json: bool) -> bytes:
        """JSON becomes protobuf first, so that it meets every limit that a gRPC message does."""
        if is_json:
            with stoppable(checkpoint_of(context)):
                json_messages.fill(request := self._request_class(), body)
            body = request.SerializeToString()
        response = self._handler.unary_unary(self._decode(body), context)
        content: bytes = self._handler.response_serializer(response)
        if is_json:
            return json_messages.to_json(self._response_class.FromString(content))
        return content


class _Exchange:
    """One call, between the event loop and its thread."""

    def __init__(
        self, gate: Gate, threads: ThreadPoolExecutor, method: _Method, scope: Scope, limit: str
    ) -> None:
        self._gate, self._threads, self._method, self._limit = gate, threads, method, limit
        self._is_json = media_type(scope) == JSON
        self._caller = HttpCaller(scope)
        self._loop = asyncio.get_running_loop()
        self._is_wanted = asyncio.Event()
        self._bodies: queue.SimpleQueue[bytes | ConnectError] = queue.SimpleQueue()
        self._has_body = False
        self._outcome: bytes | ConnectError | None = None

    async def begin(self) -> None:
        """Return once the gate wants the body, or raise its refusal."""
        self._work = self._loop.run_in_executor(self._threads, self._serve)
        try:
            await self._is_wanted.wait()
        except asyncio.CancelledError:
            self.end(None)
            raise
        if isinstance(self._outcome, ConnectError):
            raise self._outcome

    async def answer(self, body: bytes) -> bytes:
        self._has_body = True
        self._bodies.put(body)
        await self._work
        if isinstance(self._outcome, ConnectError):
            raise self._outcome
        assert self._outcome is not None
        return self._outcome

    def end(self, error: Exception | None) -> None:
        """Stop any work, and raise the error in better words if there are some."""
        self._caller.has_left = True
        if self._has_body:
            return
        if not isinstance(error, ConnectError):
            error = ConnectError(Code.CANCELED, "the call was cancelled")
        if error.code is Code.RESOURCE_EXHAUSTED:
            error = self._refusal(wl.LimitError("request", f"exceeds the limit {self._limit}"))
            self._bodies.put(error)
            raise error
        self._bodies.put(error)

    def _serve(self) -> None:
        with self._gate.call(self._method.path, self._caller) as call:
            try:
                body = call.first(self._body()) or b""
                self._outcome = self._method.answer(body, self._caller, self._is_json)
            except BaseException as exception:
                self._outcome = self._refusal(exception)
                call.status = status_of(self._outcome) if call.status == "OK" else call.status
        if not self._is_wanted.is_set():
            self._loop.call_soon_threadsafe(self._is_wanted.set)

    def _body(self) -> Iterator[bytes]:
        self._loop.call_soon_threadsafe(self._is_wanted.set)
        if isinstance(body := self._bodies.get(), ConnectError):
            raise body
        yield body

    def _refusal(self, exception: BaseException) -> ConnectError:
        if isinstance(exception, ConnectError):
            return exception
        context: Any = self._caller
        try:
            abort(context, error_of(exception))
        except ConnectError as error:
            return error


class _Admission:
    """The library calls this before it reads a body, and at the end."""

    async def on_start(self, context: Any) -> None:
        await _exchange.get().begin()

    async def on_end(self, token: None, context: Any, error: Exception | None) -> None:
        _exchange.get().end(error)


class _Verbatim(NamedTuple):
    """A codec that leaves the bytes to the call's thread."""

    media: str

    def name(self) -> str:
        return self.media.removeprefix("application/")

    def encode(self, message: bytes) -> bytes:
        return message

    def decode(self, data: bytes | bytearray, message_class: Any) -> Any:
        return bytes(data)


class _Application(ConnectASGIApplication[None]):
    def __init__(self, methods: Mapping[str, _Method], media: str, most_bytes: int) -> None:
        endpoints: dict[str, Any] = {path: _endpoint(each) for path, each in methods.items()}
        super().__init__(
            service=None,
            endpoints=lambda _: endpoints,
            interceptors=[_Admission()],
            read_max_bytes=most_bytes,
            compressions=[GzipCompression(level=1)],
            codecs=[_Verbatim(media)],
        )

    @property
    def path(self) -> str:
        return ""


def _endpoint(method: _Method) -> Any:
    info = MethodInfo(
        name=method.descriptor.name,
        service_name=method.descriptor.containing_service.full_name,
        input=bytes,
        output=bytes,
        idempotency_level=IdempotencyLevel.UNKNOWN,
        stream_type=StreamType.UNARY,
    )
    return Endpoint.unary(info, lambda body, context: _exchange.get().answer(body))
