"""A worker: takes parts from the queue, one at a time."""

import contextlib
import gc
import logging
import os
import signal
import sys
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import IO, NoReturn

from dbos import DBOS, DBOSPortableJSONSerializer

from weldlife_server.config.plugins import load_registry
from weldlife_server.config.settings import Settings
from weldlife_server.jobs import heartbeats, lock_guard
from weldlife_server.jobs.caretaker import Caretaker
from weldlife_server.jobs.part import Part, Shutdown
from weldlife_server.jobs.queue import APPLICATION, APPLICATION_VERSION, QUEUE, WORKFLOW, Queue
from weldlife_server.processes import children
from weldlife_server.processes.runner import Runner
from weldlife_server.processes.signals import stop_signals
from weldlife_server.store.database import Store, StoreError
from weldlife_server.store.sqlite_file import FILE_NAME

_QUICK_POLL_S, _IDLE_POLL_S = 0.05, 0.4
_IDLE_AFTER_S = 5.0
_ROUND_S = 1.0
_log = logging.getLogger("weldlife")


class Worker:
    """Each has an id of its own, or DBOS would let a new one steal the parts of the others."""

    def __init__(self, settings: Settings, id: str, shutdown: Shutdown) -> None:
        self.id = id
        self._settings = settings
        self._plugins = heartbeats.plugins_sha256(load_registry(settings.codes_dir))
        self._store = Store(settings, id)
        self._queue = Queue(self._store)
        self._runner = Runner(settings, background=True)
        self._shutdown = shutdown
        self._busy = threading.Lock()
        self._caretaker = Caretaker(self._store, self._queue, id, self._busy.locked)
        # DBOS lets no workflow's own thread add to the queue.
        self._hands = ThreadPoolExecutor(1)
        self._poll_s, self._saw_work_at = _QUICK_POLL_S, time.monotonic()

    def run(self, ready: Callable[[], None] = lambda: None) -> NoReturn:
        """Work until told to stop, then end the process."""
        for number in stop_signals():
            signal.signal(number, lambda *_: self._shutdown.begin(self._settings.drain_s))
        self._beat()
        _repeat(self._beat, self._settings.worker_timeout_s / 4)
        self._queue.forget_format_1()
        self._launch()
        _repeat(self._tidy, _ROUND_S)
        gc.freeze()  # full collections need not look through all the modules
        _log.info("worker ready", extra={"worker": self.id, "store": self._store.place})
        ready()
        while self._shutdown.deadline is None:
            time.sleep(0.2)
        self._leave()

    def _launch(self) -> None:
        DBOS(
            config={
                "name": APPLICATION,
                "application_version": APPLICATION_VERSION,
                "executor_id": self.id,
                "system_database_url": self._store.engine.url.render_as_string(),
                "system_database_engine": self._store.engine,
                "dbos_system_schema": self._store.queue_schema,
                "serializer": DBOSPortableJSONSerializer(),
                "run_migrations": False,
                "enable_otlp": False,
                "log_level": "WARNING",
                "notification_listener_polling_interval_sec": 60,  # parts send none
            }
        )

        # It has no steps: the store itself records what is done. Part gives up on a fatal case,
        # so DBOS must never give up on the whole part.
        @DBOS.workflow(name=WORKFLOW, max_recovery_attempts=None)
        def run_part(job: int, first: int, end: int) -> None:
            self._hands.submit(self._run_part, job, first, end).result()

        DBOS.listen_queues([QUEUE])
        DBOS.launch()
        self._polled = DBOS.register_queue(
            QUEUE,
            worker_concurrency=1,
            partition_worker_concurrency=1,
            polling_interval_sec=_QUICK_POLL_S,
        )

    def _run_part(self, *span: int) -> None:
        part = Part(self._store, self._queue, self._runner, self._settings, self._shutdown, *span)
        finished, self._saw_work_at = False, time.monotonic()
        with self._busy:
            while not finished and self._shutdown.deadline is None:
                try:
                    self._set_pace()
                    finished = part.run()
                except Exception as error:
                    _report(error)
                    time.sleep(_ROUND_S)
            self._caretaker.note_progress()
        if not finished:
            threading.Event().wait()  # to return would tell DBOS that the part is done

    def _beat(self) -> None:
        heartbeats.beat(self._store, self.id, self._settings.worker_timeout_s, self._plugins)

    def _tidy(self) -> None:
        if self._caretaker.tidy():
            self._saw_work_at = time.monotonic()
        self._set_pace()

    def _set_pace(self) -> None:
        """Quick polls keep the gaps between parts short, but cost an idle host 5 % of a core."""
        is_idle = time.monotonic() > self._saw_work_at + _IDLE_AFTER_S
        if (poll_s := _IDLE_POLL_S if is_idle else _QUICK_POLL_S) != self._poll_s:
            with self._store.clear_errors():
                self._polled.set_polling_interval_sec(poll_s)
            self._poll_s = poll_s

    def _leave(self) -> NoReturn:
        """DBOS.destroy would wait for the thread that holds an unfinished part."""
        _log.info("worker draining", extra={"worker": self.id})
        self._busy.acquire(timeout=self._settings.drain_s + 2)
        self._runner.stop()
        with contextlib.suppress(StoreError):
            heartbeats.retire(self._store, self.id)
        _log.info("worker stopped", extra={"worker": self.id})
        os._exit(0)


def work_alone(settings: Settings, ready: Callable[[], None]) -> NoReturn:
    """Be a worker that no server has started."""
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # a service manager's reload
    if settings.database_url is None:
        store_file = settings.data_dir.absolute() / FILE_NAME
        _pulse(lock_guard.start(store_file, settings.worker_timeout_s), settings)
    Worker(settings, uuid.uuid4().hex, Shutdown()).run(ready)


def _pulse(pipe: IO[bytes], settings: Settings) -> None:
    def pulse() -> None:
        with contextlib.suppress(OSError):
            children.write_frame(pipe, b"")

    _repeat(pulse, min(settings.worker_timeout_s / 8, 1))


def _repeat(task: Callable[[], None], every_s: float) -> None:
    def loop() -> None:
        while True:
            try:
                task()
            except Exception as error:
                _report(error)
            time.sleep(every_s)

    threading.Thread(target=loop, daemon=True).start()


def _report(error: Exception) -> None:
    if not isinstance(error, StoreError):  # those are in the log already
        _log.error("the worker failed, and will try again", exc_info=error)


def _obey(parent: IO[bytes], shutdown: Shutdown, drain_s: float) -> None:
    """Drain at the parent's word. Stop at once when its pipe closes, however the parent dies."""
    while children.read_frame(parent) is not None:
        shutdown.begin(drain_s)
    shutdown.begin(0)
    time.sleep(2)
    os._exit(3)


def _main() -> None:
    settings, incoming, outgoing = children.join_parent()
    shutdown = Shutdown()
    _pulse(outgoing, settings)
    threading.Thread(target=_obey, args=(incoming, shutdown, settings.drain_s), daemon=True).start()
    try:
        Worker(settings, sys.argv[1], shutdown).run()
    except Exception as error:
        _log.error("the worker could not start", exc_info=error)
        os._exit(3)


if __name__ == "__main__":
    _main()
