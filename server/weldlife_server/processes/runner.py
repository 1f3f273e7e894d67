"""Has work done in a process of its own.

Work that crashes, hangs or holds the interpreter there harms nothing else, and can be stopped even
if its plugin never calls `checkpoint`. `runner_process.py` is the other end.
"""

import dataclasses
import pickle
import queue
import subprocess
import threading
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import grpc

from weldlife_server.config.logs import current_owner
from weldlife_server.config.settings import Settings
from weldlife_server.processes import children
from weldlife_server.wire.faults import ServiceError

T = TypeVar("T")
Tick = Callable[[], None]
_TICK_S = 0.1
_PIPE_BYTES = 4000
"""What every system's pipe takes without blocking."""


class CrashError(Exception):
    """The process died or froze with work in hand."""


class Feed:
    """An argument whose items stay here until the process asks for them, one at a time."""

    def __init__(self, items: Iterable[Any]) -> None:
        self.is_begun = False
        self._items = iter(items)

    def __iter__(self) -> "Feed":
        return self

    def __next__(self) -> Any:
        self.is_begun = True
        return next(self._items)

    def __reduce__(self) -> tuple[Any, ...]:
        return Feed, ((),)


class Runner:
    """Starts the process when it is first needed, and again after it has ended."""

    def __init__(self, settings: Settings, *, background: bool) -> None:
        self._settings = dataclasses.replace(settings, database_url=None)
        self._priority = "background" if background else "foreground"
        self._child: subprocess.Popen[bytes] | None = None
        self._is_ready = False
        self._frames: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._plugins: list[str] = []

    @property
    def is_alive(self) -> bool:
        return self._child is not None and self._child.poll() is None

    @property
    def resident_bytes(self) -> int:
        return children.resident_bytes(self._child) if self._child else 0

    def start(self, tick: Tick) -> None:
        """Make sure that the process is ready. If `tick` raises, it goes on starting."""
        if not self.is_alive:
            self.stop()
            module = "weldlife_server.processes.runner_process"
            self._child = children.start_child(module, self._settings, self._priority)
            self._frames = queue.SimpleQueue()
            arguments = (self._child.stdout, self._frames)
            threading.Thread(target=children.forward, args=arguments, daemon=True).start()
        if not self._is_ready:
            try:
                self._receive(tick)
            except CrashError as crash:  # no case's fault
                raise RuntimeError(f"the process for cases did not start: {crash}") from None
            self._is_ready = True

    def run(self, work: Callable[..., T], arguments: tuple[Any, ...], tick: Tick) -> T:
        """Return `work(evaluator, *arguments)`, or raise what it does.

        `tick` is called while waiting. If it raises, the work is killed.
        """
        self._plugins = []
        try:
            self._send((current_owner.get(), work, arguments))
            while (answer := self._receive(tick))[0] in ("plugin", "more"):
                if answer[0] == "more":
                    feed = next(each for each in arguments if isinstance(each, Feed))
                    self._send(next(feed, None))
                else:
                    self._plugins.append(answer[1])
        except BaseException:
            self.stop()
            raise
        kind, outcome = answer
        if kind == "value":
            value: T = outcome
            return value
        if isinstance(outcome, ServiceError) and outcome.code is grpc.StatusCode.INTERNAL:
            raise ServiceError(outcome.code, self.blamed(outcome.message))
        raise outcome

    def blamed(self, problem: str) -> str:
        """Name the outside plugins that the last work used."""
        names = " and ".join(map(repr, self._plugins))
        is_named = problem.startswith("plugin '")
        return f"with the plugin {names}: {problem}" if names and not is_named else problem

    def stop(self) -> None:
        child, self._child, self._is_ready = self._child, None, False
        if child is not None:
            children.end_child(child)

    def _send(self, message: object) -> None:
        assert self._child is not None
        arguments = self._child, pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        if len(arguments[1]) < _PIPE_BYTES:
            children.send_to(*arguments)
        else:  # a frozen process would never read it
            threading.Thread(target=children.send_to, args=arguments, daemon=True).start()

    def _receive(self, tick: Tick) -> tuple[str, Any]:
        child, frozen_s = self._child, 0.0
        assert child is not None
        while frozen_s < self._settings.worker_timeout_s:
            try:
                frame = self._frames.get(timeout=_TICK_S)
            except queue.Empty:
                tick()
                frozen_s = frozen_s + _TICK_S if children.is_frozen(child) else 0.0
                continue
            if frame is not None:
                answer: tuple[str, Any] = pickle.loads(frame)
                return answer
            self.stop()
            status = child.returncode
            raise CrashError(f"signal {-status}" if status < 0 else f"exit status {status}")
        self.stop()
        raise CrashError("it was frozen")
