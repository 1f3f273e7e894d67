"""Shares the small cases of a server's batches among processes, one to a core."""

import collections
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait

from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_server.config.settings import Settings
from weldlife_server.processes.quick import SMALL_BYTES, quick_answers
from weldlife_server.processes.runner import Tick
from weldlife_server.processes.spares import Spares

Requests = Sequence[pb.AssessRequest]
Answers = Future[list[bytes] | None]
_MOST_PROCESSES = 8
_FEWEST_CASES, _MOST_CASES = 8, 64
"""In one round trip."""
_CASES_TO_START = 200
_TICK_S = 0.1


class Sharing:
    """Its processes start once batches have brought enough cases."""

    def __init__(self, settings: Settings) -> None:
        self._spares = Spares(settings, "batches", _MOST_PROCESSES)
        self._cases = 0

    def share(self, requests: Requests, tick: Tick) -> Iterator[tuple[list[bytes], Requests]]:
        """Go through the requests in order: yield some answers, then some left to the caller."""
        waiting = collections.deque(self._shares(requests))
        begun: collections.deque[tuple[Requests, Answers]] = collections.deque()

        def begin_more() -> None:
            while waiting and len(begun) < 2 * self._spares.size:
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
            answers = future.result() or []
            yield answers, some[len(answers) :]

    def close(self) -> None:
        self._spares.close()

    def _shares(self, requests: Requests) -> Iterator[Requests]:
        self._cases += len(requests)
        if self._cases >= _CASES_TO_START:
            self._spares.start()
        size = len(requests) // (2 * self._spares.size or 1)
        size = min(max(size, _FEWEST_CASES), _MOST_CASES)
        return (requests[first : first + size] for first in range(0, len(requests), size))

    def _begin(self, requests: Requests) -> Answers | None:
        if len(requests) < 2 or not self._spares.has_idle:
            return None
        if any(request.ByteSize() > SMALL_BYTES for request in requests):
            return None
        contents = [request.SerializeToString() for request in requests]
        return self._spares.begin(lambda runner, tick: quick_answers(runner, contents, tick))
