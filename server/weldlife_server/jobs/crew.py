"""The workers that a server starts, and starts again when they die or freeze."""

import contextlib
import logging
import queue
import subprocess
import threading
import time
import uuid

from weldlife_server.config.settings import Settings
from weldlife_server.jobs import heartbeats
from weldlife_server.processes import children
from weldlife_server.store.database import Store, StoreError

_TICK_S = 0.25
_SHORTEST_LIFE_S = 2.0
_START_UP_S = 60.0
_log = logging.getLogger("weldlife")


class Crew:
    """Its workers drain and end once `stopping` is set."""

    def __init__(self, store: Store, settings: Settings, stopping: threading.Event) -> None:
        self._store = store
        self._settings = settings
        self._stopping = stopping
        size = settings.workers
        size = min(children.cores(), 4) if size is None else size
        self._keepers = [threading.Thread(target=self._keep, daemon=True) for _ in range(size)]
        for keeper in self._keepers:
            keeper.start()

    def join(self, deadline: float) -> None:
        for keeper in self._keepers:
            keeper.join(max(deadline - time.monotonic(), 0))

    def _keep(self) -> None:
        while not self._stopping.is_set():
            started = time.monotonic()
            try:
                self._run_one(uuid.uuid4().hex)
            except OSError as error:
                _log.error("a worker could not be started", exc_info=error)
            self._stopping.wait(started + _SHORTEST_LIFE_S - time.monotonic())

    def _run_one(self, id: str) -> None:
        child = children.start_child("weldlife_server.jobs.worker", self._settings, id)
        _log.info("worker started", extra={"worker": id, "worker_pid": child.pid})
        if self._watch(child, id):
            children.send_to(child, b"drain")  # Windows has no signal that asks
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(self._settings.drain_s + 5)
        children.end_child(child)
        if not self._stopping.is_set():
            _log.warning("worker died", extra={"worker": id, "status": child.returncode})
        with contextlib.suppress(StoreError):
            heartbeats.retire(self._store, id)

    def _watch(self, child: subprocess.Popen[bytes], id: str) -> bool:
        """Wait until the worker is to end, and tell whether it may have work to drain.

        Its pulse comes through a pipe: a frozen worker may keep every heartbeat from the store.
        """
        pulses: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=children.forward, args=(child.stdout, pulses), daemon=True).start()
        has_begun, silent_s = False, 0.0
        while child.poll() is None and not self._stopping.wait(_TICK_S):
            silent_s += _TICK_S  # not by the clock, as the whole machine may have been paused
            while not pulses.empty():
                pulses.get()
                has_begun, silent_s = True, 0.0
            is_loading = not has_begun and silent_s < _START_UP_S and not children.is_frozen(child)
            if silent_s > self._settings.worker_timeout_s and not is_loading:
                _log.warning("a frozen worker is killed", extra={"worker": id})
                return False
        return has_begun or not pulses.empty()
