"""The process behind a Runner."""

import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Iterator
from typing import IO, Any

import weldlife as wl
from weldlife.core.registry import offers_of
from weldlife_server.config.logs import current_owner
from weldlife_server.config.plugins import load_registry, outside_plugins
from weldlife_server.config.settings import Settings
from weldlife_server.evaluator import Evaluator
from weldlife_server.processes import children
from weldlife_server.processes.runner import Feed
from weldlife_server.wire.faults import error_of, exception_of


class _Servant:
    def __init__(self, settings: Settings, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._outgoing = outgoing
        self._frames: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(incoming,), daemon=True).start()
        self._evaluator = Evaluator(load_registry(settings.codes_dir), settings.engine_limits())
        self._outside = outside_plugins()
        self._used: set[str] = set()
        self._offers = offers_of(self._evaluator.registry)
        self._offers.on_find = self._announce

    def serve(self) -> None:
        gc.freeze()  # full collections need not look through all the modules
        self._send("ready", None)
        while True:
            self._send(*self._outcome(*self._receive()))
            if self._used:  # what is remembered is not looked up again, and so not announced
                self._used.clear()
                self._offers.memory.clear()

    def _outcome(self, owner: str, work: Any, arguments: tuple[Any, ...]) -> tuple[str, Any]:
        current_owner.set(owner)
        given = [self._fed() if isinstance(each, Feed) else each for each in arguments]
        try:
            return "value", work(self._evaluator, *given)
        except BaseException as exception:
            return "error", exception_of(error_of(exception))

    def _fed(self) -> Iterator[Any]:
        self._send("more", None)
        while (item := self._receive()) is not None:
            yield item
            self._send("more", None)

    def _announce(self, use: wl.PluginUse) -> None:
        """Beforehand, as a crash leaves no time for it."""
        if use.plugin in self._outside and use.plugin not in self._used:
            self._used.add(use.plugin)
            self._send("plugin", use.plugin)

    def _listen(self, incoming: IO[bytes]) -> None:
        children.forward(incoming, self._frames)
        os._exit(0)

    def _receive(self) -> Any:
        if (frame := self._frames.get()) is None:
            os._exit(0)
        return pickle.loads(frame)

    def _send(self, kind: str, content: object) -> None:
        frame = pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL)
        try:
            children.write_frame(self._outgoing, frame)
        except OSError:
            os._exit(0)


def _main() -> None:
    # A terminal signals the whole process group; the parent decides when this process ends.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    settings, incoming, outgoing = children.join_parent()
    if sys.argv[1] == "background" and hasattr(os, "nice"):
        os.nice(10)  # callers who are waiting come first
    _Servant(settings, incoming, outgoing).serve()


if __name__ == "__main__":
    _main()
