"""Lets calls that arrive at once share one thread's work, and so one write to the disk."""

import itertools
import threading
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

T = TypeVar("T")
_MOST_TOGETHER = 64


class _Waiter(Generic[T]):
    def __init__(self, item: T) -> None:
        self.item = item
        self.is_done = False
        self.failure: BaseException | None = None
        self.next: _Waiter[T] | None = None
        self.bell = threading.Lock()
        self.bell.acquire()


class Together(Generic[T]):
    """The first caller of a key works for all who wait behind it. None waits for company."""

    def __init__(self, work: Callable[[str, Sequence[T]], None]) -> None:
        self._work = work
        self._lock = threading.Lock()
        self._lines: dict[str, list[_Waiter[T]]] = {}

    def do(self, key: str, item: T) -> None:
        """Return once the work has had the item. If it raises, so does the whole line."""
        me = _Waiter(item)
        with self._lock:
            line = self._lines.setdefault(key, [])
            line.append(me)
            is_first = len(line) == 1
        if not is_first:
            me.bell.acquire()
        if not me.is_done:
            self._lead(key, line)
        if me.next is not None:  # one at a time, or all would fight for the interpreter
            me.next.bell.release()
        if me.failure is not None:
            raise me.failure

    def _lead(self, key: str, line: list[_Waiter[T]]) -> None:
        group, failure = line[:_MOST_TOGETHER], None
        try:
            self._work(key, [waiter.item for waiter in group])
        except BaseException as raised:
            failure = raised
        with self._lock:
            group = group if failure is None else line[:]
            del line[: len(group)]
            successor = line[:1]
            if not line:
                del self._lines[key]
        for waiter, following in itertools.zip_longest(group, group[1:]):
            waiter.is_done, waiter.failure, waiter.next = True, failure, following
        for waiter in successor:
            waiter.bell.release()
