"""The HTTP port's front door: who may come in, and what is at each path."""

import json
from collections.abc import Mapping
from typing import Any

from weldlife.core.errors import shown, unknown_name
from weldlife_server.config.origins import Origins
from weldlife_server.config.settings import Settings
from weldlife_server.http.caller import HttpCaller, Scope, header
from weldlife_server.http.calls import JSON, PROTO, Calls, media_type
from weldlife_server.http.pages import NOTHING_RUNS, Page, pages
from weldlife_server.rpc.gate import Gate
from weldlife_server.wire.faults import ServiceError

_ALWAYS = {
    "cache-control": "no-store",
    "content-security-policy": NOTHING_RUNS,
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}
_PREFLIGHT = {
    "access-control-allow-methods": "GET, POST",
    "access-control-allow-headers": "authorization, content-type, content-encoding, "
    "connect-protocol-version, connect-timeout-ms, x-user-agent",
    "access-control-max-age": "600",
}
_NEEDED_BY_CALLS = (b"authorization", b"content-encoding", b"accept-encoding", b"connect-")


class _RefusalError(Exception):
    def __init__(self, http_status: int, status: str, message: str, **headers: str) -> None:
        self.http_status, self.status, self.headers = http_status, status, headers
        self.page = Page(json.dumps({"code": status.lower(), "message": message}).encode(), JSON)


class Site:
    """An ASGI application."""

    def __init__(
        self, handlers: Mapping[str, Any], gate: Gate, origins: Origins, settings: Settings
    ) -> None:
        self._gate = gate
        self._origins = origins
        self._calls = Calls(handlers, gate, settings)
        self._streams = handlers.keys() - self._calls.methods.keys()
        described = [method.descriptor for method in self._calls.methods.values()]
        self._pages = pages(described, needs_token=gate.access.needs_token)

    async def __call__(self, scope: Scope, receive: Any, send: Any) -> None:
        origin, reply = header(scope, "origin"), _Reply(send)
        if self._origins.is_listed(origin):
            reply.headers["access-control-allow-origin"] = origin
        try:
            if objection := self._origins.objection(scope["scheme"], header(scope, "host"), origin):
                raise _RefusalError(403, "PERMISSION_DENIED", objection)
            if scope["method"] == "OPTIONS":
                await reply.page(200, Page(b"", "text/plain"), _PREFLIGHT)
            elif scope["method"] in ("GET", "HEAD") and scope["path"] in self._pages:
                await reply.page(200, self._pages[scope["path"]], {})
            else:
                self._require_a_call(scope)
                await self._calls(scope | {"headers": _for_library(scope)}, receive, reply)
        except _RefusalError as refusal:
            path = scope["path"] if scope["path"] in self._calls.methods else "unknown"
            with self._gate.call(path, HttpCaller(scope)) as call:
                call.status = refusal.status
            await reply.page(refusal.http_status, refusal.page, refusal.headers)

    def _require_a_call(self, scope: Scope) -> None:
        path, methods = scope["path"], self._calls.methods
        if scope["method"] != "POST":
            if path in methods:
                raise _RefusalError(405, "UNIMPLEMENTED", "a call is a POST", allow="POST")
            raise _RefusalError(404, "NOT_FOUND", f"there is no page {shown(path)}")
        if path in methods and media_type(scope) in (JSON, PROTO):
            return
        try:
            self._gate.access.owner(HttpCaller(scope))
        except ServiceError as error:
            raise _RefusalError(401, error.code.name, error.message) from None
        if path in methods:
            # A page can send any form or plain text without asking the server first, but not JSON.
            given = shown(header(scope, "content-type"))
            problem = f"Content-Type: got {given}; must be {JSON} or {PROTO}"
            raise _RefusalError(415, "INVALID_ARGUMENT", problem)
        if path in self._streams:
            raise _RefusalError(501, "UNIMPLEMENTED", f"{path} streams, so it needs the gRPC port")
        raise _RefusalError(404, "UNIMPLEMENTED", str(unknown_name("", "method", path, methods)))


class _Reply:
    """ASGI's `send`, which adds the headers that every answer has."""

    def __init__(self, send: Any) -> None:
        self._send = send
        self.headers = dict(_ALWAYS)

    async def __call__(self, message: dict[str, Any]) -> None:
        if message["type"] == "http.response.start":
            if message["status"] == 401:
                self.headers["www-authenticate"] = "Bearer"
            added = [(name.encode(), value.encode()) for name, value in self.headers.items()]
            own = [
                pair for pair in message["headers"] if pair != (b"content-encoding", b"identity")
            ]
            message = message | {"headers": own + added}
        await self._send(message)

    async def page(self, status: int, page: Page, headers: Mapping[str, str]) -> None:
        self.headers |= headers
        self.headers["content-type"] = page.media
        self.headers["content-length"] = str(len(page.content))
        self.headers["content-security-policy"] = page.policy
        await self({"type": "http.response.start", "status": status, "headers": []})
        await self({"type": "http.response.body", "body": page.content})


def _for_library(scope: Scope) -> list[tuple[bytes, bytes]]:
    """It takes every header for UTF-8, which another program's cookie need not be."""
    kept = [
        (name, value.decode("ascii", "replace").encode())
        for name, value in scope["headers"]
        if name.startswith(_NEEDED_BY_CALLS)
    ]
    return [*kept, (b"content-type", media_type(scope).encode())]
