"""Gathers the items of a stream that have come while the last ones were being dealt with."""

import collections
import contextvars
import threading
from collections.abc import Callable, Iterable
from typing import Generic, Self, TypeVar

T = TypeVar("T")
_ITEM_BYTES = 32
"""For its framing, and so that empty items count too."""


class ReadAhead(Generic[T]):
    """Yields lists of what is there, and never waits for more to fill one.

    A list has one item, or several of `most_bytes` at most. Reading pauses at twice that, the list
    in hand included, so a large item is never joined in memory by the next.
    """

    def __init__(self, items: Iterable[T], size_of: Callable[[T], int], most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self._items, self._size_of = items, size_of
        self._ready: collections.deque[tuple[T, int]] = collections.deque()
        self._held_bytes = self._lent_bytes = 0
        self._end: BaseException | None = None
        self._is_closed = False
        self._changed = threading.Condition(threading.Lock())

    def __enter__(self) -> Self:
        run = contextvars.copy_context().run
        threading.Thread(target=run, args=(self._read,), daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> list[T]:
        """An error of the stream is raised in its place, after the items before it."""
        with self._changed:
            self._held_bytes -= self._lent_bytes
            self._lent_bytes = 0
            self._changed.notify_all()
            while not self._ready:
                if self._end is not None or self._is_closed:
                    raise self._end or StopIteration
                self._changed.wait()
            group: list[T] = []
            while self._ready and (
                not group or self._lent_bytes + self._ready[0][1] <= self.most_bytes
            ):
                item, size = self._ready.popleft()
                group.append(item)
                self._lent_bytes += size
            return group

    def _read(self) -> None:
        end: BaseException = StopIteration()
        try:
            for item in self._items:
                size = self._size_of(item) + _ITEM_BYTES
                with self._changed:
                    self._ready.append((item, size))
                    self._held_bytes += size
                    self._changed.notify_all()
                    while self._held_bytes > 2 * self.most_bytes and not self._is_closed:
                        self._changed.wait()
                    if self._is_closed:
                        break
        except BaseException as failure:
            end = failure
        with self._changed:
            self._end = end
            self._changed.notify_all()
