"""Runs the gRPC server, its HTTP port and its workers."""

import gc
import logging
import os
import queue
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
from grpc_reflection.v1alpha import reflection

import weldlife as wl
from weldlife_api.v1 import files_pb2_grpc, jobs_pb2_grpc, monitors_pb2_grpc
from weldlife_server.config.addresses import cannot_listen
from weldlife_server.config.settings import Settings
from weldlife_server.jobs.crew import Crew
from weldlife_server.jobs.heartbeats import plugins_sha256
from weldlife_server.jobs.records import Jobs
from weldlife_server.processes.contained import ContainedEvaluator
from weldlife_server.processes.signals import stop_signals
from weldlife_server.rpc import health
from weldlife_server.rpc.file_service import FileService
from weldlife_server.rpc.gate import Gate
from weldlife_server.rpc.handlers import Handlers
from weldlife_server.rpc.interceptor import Interceptor
from weldlife_server.rpc.job_service import JobService
from weldlife_server.rpc.monitor_service import MonitorService
from weldlife_server.rpc.security import Access, refuse_exposure, server_credentials
from weldlife_server.rpc.services import add_stateless_services, warm_up
from weldlife_server.store.database import Store
from weldlife_server.upkeep import Upkeep
from weldlife_server.uploads.uploads import Uploads

_WHOLE_SERVER = ""
_JOBS, _MONITORS = "weldlife.v1.JobService", "weldlife.v1.MonitorService"
_FILES = "weldlife.v1.FileService"
_LAST_ANSWERS_S = 2.0
_OPTIONS = [
    ("grpc.so_reuseport", 0),  # else a second server would silently share the port
    # A caller whose host is lost would be served for two hours.
    ("grpc.keepalive_time_ms", 60_000),
    # By default, a client that pings more than once in five minutes is thrown out.
    ("grpc.http2.min_ping_interval_without_data_ms", 500),
    ("grpc.keepalive_permit_without_calls", 1),
]
_log = logging.getLogger("weldlife")


def serve(settings: Settings) -> None:
    """Serve until SIGTERM or SIGINT. Once ready, print the address on standard output."""
    signals: queue.SimpleQueue[int] = queue.SimpleQueue()
    stops = stop_signals(reloads=settings.tokens_file is not None)
    for number in (*stops, getattr(signal, "SIGHUP", signal.SIGTERM)):
        signal.signal(number, lambda number, _: signals.put(number))
    # An append hands Python's lock over dozens of times, and waits this long beside a busy call.
    sys.setswitchinterval(0.001)
    service = _Service(settings)
    service.start()
    gc.freeze()  # or each full collection would stop every call, to look through all the modules
    print(f"listening on {service.address}", flush=True)
    if service.http:
        print(f"console and HTTP/JSON at {service.http.url}", flush=True)
    while _next(signals) not in stops:
        service.reload_tokens()
    service.drain()


def _next(signals: queue.SimpleQueue[int]) -> int:
    """Wake now and then: a signal that lands on one of gRPC's threads interrupts no wait here."""
    while True:
        try:
            return signals.get(timeout=0.25)
        except queue.Empty:
            pass


class _Service:
    """Settings and ports are checked before the store is touched."""

    def __init__(self, settings: Settings) -> None:
        refuse_exposure(settings)
        self._settings = settings
        self._stopping = threading.Event()
        self._access = Access(settings)
        self._evaluator = ContainedEvaluator.of(settings)
        self._health = health.Health()
        self._servers: list[grpc.Server] = []
        self._ports: dict[str, str] = {}
        self._metrics = None
        if settings.metrics_listen:
            from weldlife_server.rpc.metrics import Metrics

            self._metrics = Metrics(settings.metrics_listen)
            self._ports["metrics"] = self._metrics.address
        observer = self._metrics.observe if self._metrics else None
        self._gate = Gate(self._access, settings, observer)
        self._server = grpc.server(
            ThreadPoolExecutor(self._gate.most_threads),
            interceptors=[Interceptor(self._gate, settings)],
            options=[*_OPTIONS, ("grpc.max_receive_message_length", settings.max_message_bytes)],
        )
        credentials = server_credentials(settings)
        self.address = self._bind(self._server, settings.listen, "listen", credentials)
        if settings.health_listen:
            options = [*_OPTIONS, ("grpc.max_receive_message_length", 1 << 16)]
            probe = grpc.server(ThreadPoolExecutor(1), options=options)
            self._ports["health"] = self._bind(probe, settings.health_listen, "health_listen")
        self._handlers = Handlers(self._server)
        self.http = None
        if settings.http_listen:
            from weldlife_server.http.listener import Listener

            self.http = Listener(settings.http_listen, settings)
            self._ports["http"] = self.http.url
        self._store = Store(settings)

    def start(self) -> None:
        settings, store, evaluator = self._settings, self._store, self._evaluator
        jobs = Jobs(store, settings)
        names = self._add_services(jobs)
        for plugin in evaluator.registry.plugins:
            if plugin.error:
                _log.warning("plugin %s: %s", plugin.name, plugin.error)
        self._crew = Crew(store, settings, self._stopping)
        warm_up(settings)
        self._health.set([_WHOLE_SERVER, *names], True)
        for server in self._servers:
            server.start()
        if self.http:
            self.http.start(self._handlers.by_path, self._gate)
        self._upkeep = Upkeep(store, settings, plugins_sha256(evaluator.registry), self._stopping)
        self._upkeep.start(self._set_health)
        if self._metrics:
            self._metrics.read_gauges = self._gauges
        _log.info("serving", extra={"listen": self.address, "store": store.place, **self._ports})

    def reload_tokens(self) -> None:
        try:
            _log.info("tokens read again", extra={"tokens": self._access.reload()})
        except wl.InputError as error:
            _log.error("the old tokens stay: %s", error)

    def drain(self) -> None:
        """Take no new calls, and give those in progress and the workers time to end."""
        _log.info("draining", extra={"calls": self._gate.active_calls})
        deadline = time.monotonic() + self._settings.drain_s
        self._health.shut_down()
        self._gate.is_draining = True
        self._stopping.set()
        # The ports stay open meanwhile, to say NOT_SERVING.
        while self._gate.active_calls and time.monotonic() < deadline:
            time.sleep(0.02)
        if self._gate.active_calls:
            self._server.stop(0)
        if self.http:
            self.http.stop()
        self._crew.join(deadline + 10)
        for stopped in [server.stop(_LAST_ANSWERS_S) for server in self._servers]:
            stopped.wait(_LAST_ANSWERS_S + 1)
        self._evaluator.close()
        self._store.engine.dispose()
        _log.info("stopped")
        if self._gate.active_calls:  # Python would wait for a call that hangs with the database
            os._exit(0)

    def _add_services(self, jobs: Jobs) -> list[str]:
        server: Any = self._handlers
        access, evaluator = self._access, self._evaluator
        names = [*add_stateless_services(server, evaluator), _FILES, _JOBS, _MONITORS]
        files = FileService(Uploads(evaluator.pool, self._settings))
        files_pb2_grpc.add_FileServiceServicer_to_server(files, server)
        jobs_pb2_grpc.add_JobServiceServicer_to_server(
            JobService(jobs, access, self._stopping), server
        )
        monitors = MonitorService(self._store, self._settings, access, evaluator)
        monitors_pb2_grpc.add_MonitorServiceServicer_to_server(monitors, server)
        monitors.watch_until(self._stopping)
        if self._metrics:
            self._metrics.read_alarms = monitors.alarm_metrics
        reflection.enable_server_reflection([*names, health.SERVICE_NAME], self._server)
        return names

    def _bind(
        self,
        server: grpc.Server,
        address: str,
        field: str,
        credentials: grpc.ServerCredentials | None = None,
    ) -> str:
        """Return the address with the port that was taken. Every port answers health."""
        self._health.add_to(server)
        try:
            if credentials is None:
                port = server.add_insecure_port(address)
            else:
                port = server.add_secure_port(address, credentials)
        except RuntimeError:
            raise cannot_listen(address, field) from None
        self._servers.append(server)
        return f"{address.rpartition(':')[0]}:{port}"

    def _set_health(self, store_works: bool, jobs_move: bool) -> None:
        self._health.set([_WHOLE_SERVER, _MONITORS], store_works)
        self._health.set([_JOBS], jobs_move)

    def _gauges(self) -> dict[str, float]:
        return self._upkeep.gauges() | {"calls_in_progress": self._gate.active_calls}
