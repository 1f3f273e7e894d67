"""Keeps the handlers that services add to the gRPC server, for HTTP to serve too."""

from collections.abc import Mapping
from typing import Any

import grpc
from google.protobuf import descriptor_pool


class Handlers:
    """Stands in for the server in the generated `add_..._to_server` functions."""

    def __init__(self, server: grpc.Server) -> None:
        self._server: Any = server
        self.add_generic_rpc_handlers = server.add_generic_rpc_handlers
        self.by_path: dict[str, Any] = {}

    def add_registered_method_handlers(self, service: str, handlers: Mapping[str, Any]) -> None:
        self._server.add_registered_method_handlers(service, handlers)
        self.by_path |= {f"/{service}/{name}": handler for name, handler in handlers.items()}


def method_at(path: str) -> Any:
    """Return the descriptor of the method with a path such as /package.Service/Method."""
    pool: Any = descriptor_pool.Default()  # type: ignore[no-untyped-call, unused-ignore]
    return pool.FindMethodByName(path[1:].replace("/", "."))
