"""Processes that take work off the server's one interpreter. No caller ever waits for one."""

import collections
import contextvars
import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from weldlife_server.config.settings import Settings
from weldlife_server.evaluator import Evaluator
from weldlife_server.processes.children import cores
from weldlife_server.processes.runner import Runner, Tick

T = TypeVar("T")
_STUCK_S = 10.0
_log = logging.getLogger("weldlife")


class Spares:
    """For brief work that changes nothing, so that its caller can do it again if it fails."""

    def __init__(
        self,
        settings: Settings,
        purpose: str,
        most: int,
        warm_up: Callable[[Evaluator], None] | None = None,
    ) -> None:
        self.size = min(cores(), most) if cores() > 1 else 0
        self._purpose, self._warm_up = purpose, warm_up
        self._runners = [Runner(settings, background=False) for _ in range(self.size)]
        self._idle: collections.deque[Runner] = collections.deque()
        self._threads = ThreadPoolExecutor(self.size or 1)
        self._started = threading.Lock()
        self._is_closed = False

    @property
    def has_idle(self) -> bool:
        return bool(self._idle)

    def start(self) -> None:
        """Start them in the background, unless that has been done."""
        for runner in self._runners if self._started.acquire(blocking=False) else ():
            self._threads.submit(self._ready, runner)

    def begin(self, job: Callable[[Runner, Tick], T]) -> Future[T | None] | None:
        """Return None if none is idle. The future gives None if the job fails or hangs."""
        try:
            runner = self._idle.pop()
        except IndexError:
            return None
        return self._threads.submit(contextvars.copy_context().run, self._run, runner, job)

    def close(self) -> None:
        self._is_closed = True
        for runner in self._runners:
            runner.stop()

    def _run(self, runner: Runner, job: Callable[[Runner, Tick], T]) -> T | None:
        stuck_at = time.monotonic() + _STUCK_S

        def tick() -> None:
            self._tick()
            if time.monotonic() > stuck_at:
                raise TimeoutError

        try:
            return job(runner, tick) if runner.is_alive else None
        except Exception:
            return None
        finally:
            if runner.is_alive:
                self._idle.append(runner)
            elif not self._is_closed:
                self._threads.submit(self._ready, runner)

    def _ready(self, runner: Runner) -> None:
        try:
            self._tick()
            runner.start(self._tick)
            if self._warm_up is not None:
                runner.run(self._warm_up, (), self._tick)
            self._idle.append(runner)
            _log.info("process for %s ready", self._purpose)
        except Exception as error:
            runner.stop()
            if not self._is_closed:
                _log.warning("a process for %s did not start", self._purpose, exc_info=error)

    def _tick(self) -> None:
        if self._is_closed or not threading.main_thread().is_alive():
            raise RuntimeError("the server is stopping")
