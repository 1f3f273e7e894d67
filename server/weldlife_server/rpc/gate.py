"""What every call passes, whatever carries it: token, limits, log and metrics."""

import contextlib
import logging
import math
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

import grpc

from weldlife_server.config.logs import current_owner
from weldlife_server.config.settings import Settings
from weldlife_server.rpc.places import Lobby, Place, Places
from weldlife_server.rpc.security import Access, Caller
from weldlife_server.wire.faults import ServiceError

T = TypeVar("T")
Observer = Callable[[str, str, float], None]
"""Takes a call's method, status and seconds."""

_WATCH = "/weldlife.v1.JobService/WatchJob"
_USUAL = ("OK", "INVALID_ARGUMENT", "NOT_FOUND", "CANCELLED")
_log = logging.getLogger("weldlife")


class Gate:
    def __init__(
        self, access: Access, settings: Settings, observer: Observer | None = None
    ) -> None:
        size = settings.max_concurrent_calls
        self.access = access
        self.lobby = Lobby(max(size, 128), grace_s=0.25)
        self.is_draining = False
        self._observer = observer
        # A watch lasts as long as its job, and must not keep other calls out.
        self._calls, self._watches = Places(size), Places(size)

    @property
    def active_calls(self) -> int:
        return len(self._calls) + len(self._watches)

    @property
    def most_threads(self) -> int:
        """With this many, a call always finds one on which to be admitted or refused."""
        return self.lobby.size + self._calls.size + self._watches.size + 32

    @contextlib.contextmanager
    def call(self, method: str, caller: Caller) -> Iterator["Call"]:
        """The block takes the call's messages through it, and sets any `status` but OK."""
        started = time.perf_counter()
        call = Call(self, caller, self._watches if method == _WATCH else self._calls)
        try:
            yield call
        finally:
            call.end()
            self._record(method, call.status, time.perf_counter() - started, caller)
            current_owner.set("")

    def _record(self, method: str, status: str, seconds: float, caller: Caller) -> None:
        if self._observer is not None:
            self._observer(method, status, seconds)
        level = logging.DEBUG if status in _USUAL else logging.INFO
        if _log.isEnabledFor(level):
            fields = {"method": method, "status": status, "seconds": round(seconds, 6)}
            _log.log(level, "call", extra=fields | {"peer": caller.peer()})


class Call:
    """It takes a place only once its first message has come, so a silent caller holds none."""

    def __init__(self, gate: Gate, caller: Caller, places: Places) -> None:
        self.status = "OK"
        self._gate = gate
        self._caller = caller
        self._places = places
        self._place = Place("", self._give_way)
        self._tokens_version = -1

    def first(self, messages: Iterator[bytes]) -> bytes | None:
        """Admit the call, or raise ServiceError. Return its first message, if it has any."""
        gate, place = self._gate, self._place
        place.owner = self._owner()
        current_owner.set(place.owner)
        with gate.lobby.waiting(place.owner, self._give_way):
            message = next(messages, None)
        self._check_token()
        if not self._places.take(place, is_shared=gate.access.has_several_owners):
            limit = f"max_concurrent_calls = {self._places.size}"
            is_full = len(self._places) >= self._places.size
            who = "the server is at its limit" if is_full else "you are at your share of the limit"
            problem = f"{who} {limit}; try again shortly"
            raise ServiceError(grpc.StatusCode.RESOURCE_EXHAUSTED, problem)
        if gate.is_draining:  # only now, or a drain could miss this call
            problem = "the server is stopping; call another, or try again shortly"
            raise ServiceError(grpc.StatusCode.UNAVAILABLE, problem)
        return message

    def next(self, messages: Iterator[T]) -> T | None:
        """Return a later message, as long as the token holds."""
        with self.waiting():
            message = next(messages, None)
        self._check_token()
        return message

    @contextlib.contextmanager
    def waiting(self) -> Iterator[None]:
        """Mark a wait for the caller to send, or to read."""
        self._place.waiting_since = time.monotonic()
        try:
            yield
        finally:
            self._place.waiting_since = math.inf

    def end(self) -> None:
        self._places.leave(self._place)

    def _owner(self) -> str:
        self._tokens_version = self._gate.access.tokens_version
        return self._gate.access.owner(self._caller)

    def _check_token(self) -> None:
        if self._tokens_version != self._gate.access.tokens_version:
            self._owner()

    def _give_way(self) -> None:
        self.status = "ABORTED"
        self._caller.cancel()
