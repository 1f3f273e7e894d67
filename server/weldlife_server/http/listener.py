"""Runs uvicorn on a thread of the server."""

import asyncio
import socket
import ssl
import threading
import time
from collections.abc import Mapping
from typing import Any

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from weldlife_server.config.addresses import cannot_listen, split_address
from weldlife_server.config.origins import Origins
from weldlife_server.config.settings import Settings
from weldlife_server.http.site import Site
from weldlife_server.rpc.gate import Gate

_SILENCE_S = 20.0


class Listener:
    """Holds its port from the moment it is made, and answers once it is started."""

    def __init__(self, address: str, settings: Settings) -> None:
        self._settings = settings
        self._origins = Origins(settings)
        host, port = split_address(address, "http_listen")
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            self._socket = socket.create_server((host.strip("[]"), port), family=family)
        except (OSError, UnicodeError, TypeError):
            raise cannot_listen(address, "http_listen") from None
        # Connections inherit this. Without it, an answer's body waits 40 ms behind its headers.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.url = f"http{'s' * bool(settings.tls_cert)}://{host}:{self._socket.getsockname()[1]}/"

    def start(self, handlers: Mapping[str, Any], gate: Gate) -> None:
        settings = self._settings
        config = uvicorn.Config(
            Site(handlers, gate, self._origins, settings),
            http=_Connection,
            loop="asyncio",
            interface="asgi3",
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
            ssl_certfile=settings.tls_cert,
            ssl_keyfile=settings.tls_key,
            ssl_ca_certs=settings.tls_client_ca and str(settings.tls_client_ca),
            ssl_cert_reqs=ssl.CERT_REQUIRED if settings.tls_client_ca else ssl.CERT_NONE,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(
            target=self._server.run, args=([self._socket],), daemon=True
        )
        self._thread.start()
        while not self._server.started:
            if not self._thread.is_alive():
                raise RuntimeError("the HTTP server did not start")
            time.sleep(0.01)

    def stop(self) -> None:
        """Calls that are still in progress a second later are cancelled."""
        self._server.should_exit = True
        self._thread.join(5)


class _Connection(H11Protocol):
    """Lets a call see its connection, and drops one that sends no request or reads no answer."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self.app_state = {"transport": transport}
        self._watch(None)

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def _watch(self, earlier: object) -> None:
        is_idle = self.cycle is None or self.cycle.response_complete
        state = is_idle, self.cycle, self.transport.get_write_buffer_size()
        self._timer = self.loop.call_later(_SILENCE_S, self._watch, state)
        if is_idle and state == earlier:
            self.transport.abort()
