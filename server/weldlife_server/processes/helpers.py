"""The processes among which a server shares the small cases of its batches, one to a core."""

import collections
import contextlib
import contextvars
import logging
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_server.config.settings import Settings
from weldlife_server.processes.children import cores
from weldlife_server.processes.quick import SMALL_BYTES, quick_answers
from weldlife_server.processes.runner import Runner, Tick

Requests = Sequence[pb.AssessRequest]
_MOST_PROCESSES = 8
_FEWEST_CASES, _MOST_CASES = 8, 64
"""In one round trip."""
_CASES_TO_START = 200
_TICK_S = 0.1
_log = logging.getLogger("weldlife")


class Helpers:
    """They start once batches have brought enough cases. No caller ever waits for one."""

    def __init__(self, settings: Settings) -> None:
        size = min(cores(), _MOST_PROCESSES)
        self._runners = [Runner(settings, background=False) for _ in range(size * (size > 1))]
        self._idle: collections.deque[Runner] = collections.deque()
        self._threads = ThreadPoolExecutor(size)
        self._cases = 0
        self._lock = threading.Lock()
        self._is_closed = False

    def share(self, requests: Requests, tick: Tick) -> Iterator[tuple[list[bytes], Requests]]:
        """Go through the requests in order: yield some answers, then some left to the caller."""
        waiting = collections.deque(self._shares(requests))
        begun: collections.deque[tuple[Requests, Future[list[bytes]]]] = collections.deque()

        def begin_more() -> None:
            while waiting and len(begun) < 2 * len(self._runners):
                if (future := self._begin(waiting[0])) is None:
                    break
                begun.append((waiting.popleft(), future))

        while begun or waiting:
            begin_more()
            if not begun:
                yield [], waiting.popleft()
                continue
            some, future = begun[0]
            if not future.done():
                running = [each for _, each in begun if not each.done()]
                wait(running, _TICK_S, "FIRST_COMPLETED")
                tick()
                continue
            begun.popleft()
            begin_more()
            answers = future.result()
            yield answers, some[len(answers) :]

    def close(self) -> None:
        self._is_closed = True
        for runner in self._runners:
            runner.stop()

    def _shares(self, requests: Requests) -> Iterator[Requests]:
        with self._lock:
            is_time = self._cases < _CASES_TO_START <= self._cases + len(requests)
            self._cases += len(requests)
        for runner in self._runners if is_time else ():
            self._threads.submit(self._ready, runner)
        size = len(requests) // (2 * len(self._runners) or 1)
        size = min(max(size, _FEWEST_CASES), _MOST_CASES)
        return (requests[first : first + size] for first in range(0, len(requests), size))

    def _begin(self, requests: Requests) -> Future[list[bytes]] | None:
        if len(requests) < 2 or not self._idle:
            return None
        contents = [request.SerializeToString() for request in requests]
        if max(map(len, contents)) <= SMALL_BYTES:
            with contextlib.suppress(IndexError):  # another batch was quicker
                run = contextvars.copy_context().run
                return self._threads.submit(run, self._answers, self._idle.pop(), contents)
        return None

    def _answers(self, runner: Runner, contents: list[bytes]) -> list[bytes]:
        try:
            return quick_answers(runner, contents, self._tick)
        except Exception:  # the caller will meet the fault again, with the case that has it
            return []
        finally:
            if runner.is_alive:
                self._idle.append(runner)
            elif not self._is_closed:
                self._threads.submit(self._ready, runner)

    def _ready(self, runner: Runner) -> None:
        try:
            self._tick()
            runner.start(self._tick)
            self._idle.append(runner)
            _log.info("process for batches ready")
        except Exception as error:
            runner.stop()
            if not self._is_closed:
                _log.warning("a process for batches did not start", exc_info=error)

    def _tick(self) -> None:
        if self._is_closed:
            raise RuntimeError("the server is stopping")
