"""What a server does between calls: it judges the store's health, and keeps the store tidy."""

import logging
import math
import threading
import time
from collections.abc import Callable

import sqlalchemy as sa

from weldlife_server.config.settings import Settings
from weldlife_server.jobs import removal
from weldlife_server.jobs.heartbeats import live_workers
from weldlife_server.jobs.states import UNFINISHED
from weldlife_server.store import tables
from weldlife_server.store.database import Store, StoreError
from weldlife_server.store.faults import Trouble

_ROUND_S = 1.0
_PROBE_S = 2.0
_SILENCE_S = 10.0
_CHECK_S = 10.0
_MEMORY_S = {Trouble.FULL: 5.0, Trouble.FAILING: 5.0, Trouble.DAMAGED: 60.0}
"""A probe may succeed where real work fails, so what any call met counts for this long."""
_log = logging.getLogger("weldlife")


class Upkeep:
    """Each task has a thread, as any may hang with the database. The judge never touches that."""

    def __init__(
        self, store: Store, settings: Settings, plugins_sha256: str, stopping: threading.Event
    ) -> None:
        self._store = store
        self._settings = settings
        self._plugins = plugins_sha256
        self._stopping = stopping
        self._written_at = self._staffed_at = time.monotonic()
        self._failure = self._damage = ""
        self._check_at = 0.0
        self._warned: set[str] = set()
        self._problems = "", ""

    def start(self, set_health: Callable[[bool, bool], None]) -> None:
        """`set_health` is told whether the store works, and whether jobs move."""
        self._repeat(lambda: self._judge(set_health), _ROUND_S / 2)
        self._repeat(self._probe, _PROBE_S)
        self._repeat(self._watch_workers, _ROUND_S)
        self._repeat(self._tidy, _ROUND_S)
        self._repeat(self._check, _ROUND_S)

    def _repeat(self, task: Callable[[], None], every_s: float) -> None:
        def loop() -> None:
            while not self._stopping.wait(every_s):
                try:
                    task()
                except StoreError:  # it is in the log already
                    pass
                except Exception as error:
                    _log.error("upkeep failed", exc_info=error)

        threading.Thread(target=loop, daemon=True).start()

    def gauges(self) -> dict[str, float]:
        """Count what the store holds, for the metrics."""
        job = tables.jobs.c
        waiting = sa.func.sum(job.cases - job.answered_cases)
        queries = {
            "jobs_queued": sa.select(sa.func.count()).where(job.state == "queued"),
            "jobs_running": sa.select(sa.func.count()).where(job.state == "running"),
            "cases_waiting": sa.select(waiting).where(UNFINISHED),
            "monitors": sa.select(sa.func.count()).select_from(tables.monitors),
        }
        if self._store_problem():
            return {"store_up": 0}
        try:
            with self._store.reading() as connection:
                counts = {name: float(connection.scalar(q) or 0) for name, q in queries.items()}
            return counts | {"workers": len(live_workers(self._store)), "store_up": 1}
        except StoreError:
            return {"store_up": 0}

    def _judge(self, set_health: Callable[[bool, bool], None]) -> None:
        store_problem = self._store_problem()
        is_deserted = time.monotonic() > self._staffed_at + 3 * self._settings.worker_timeout_s
        job_problem = store_problem or "jobs are waiting, and no worker is alive" * is_deserted
        if (store_problem, job_problem) != self._problems:
            self._problems = store_problem, job_problem
            if job_problem:
                _log.error("not serving: %s", job_problem)
            else:
                _log.info("healthy again")
            set_health(not store_problem, not job_problem)

    def _store_problem(self) -> str:
        if self._damage or self._failure:
            return self._damage or self._failure
        if time.monotonic() > self._written_at + _SILENCE_S:
            return f"the store has taken no write for {_SILENCE_S:g} s"
        recent = (each for each, memory_s in _MEMORY_S.items() if self._met(each, memory_s))
        return next((trouble.value[1] for trouble in recent), "")

    def _met(self, trouble: Trouble, within_s: float) -> bool:
        return time.monotonic() < self._store.troubled_at.get(trouble, -math.inf) + within_s

    def _probe(self) -> None:
        was_full = self._met(Trouble.FULL, _SILENCE_S) or self._met(Trouble.FAILING, _SILENCE_S)
        try:
            self._store.try_a_write(padding_bytes=was_full << 18)
        except StoreError as error:
            self._failure = error.what
        else:
            self._failure, self._written_at = "", time.monotonic()

    def _check(self) -> None:
        """Read the whole store now and then, in about 1 % of the time."""
        if (started := time.monotonic()) < self._check_at:
            return
        try:
            self._store.check_integrity()
            self._damage = ""
        except StoreError as error:
            if error.trouble is Trouble.DAMAGED:
                self._damage = error.what
        self._check_at = started + max(100 * (time.monotonic() - started), _CHECK_S)

    def _watch_workers(self) -> None:
        workers = live_workers(self._store)
        self._store.end_stalled_sessions(workers)
        if workers or not self._has_unfinished_jobs():
            self._staffed_at = time.monotonic()
        differing = {id for id, plugins in workers.items() if plugins != self._plugins}
        for id in differing - self._warned:
            problem = "a worker has other codes, plugins or versions than this server"
            _log.warning(problem, extra={"worker": id})
        self._warned = differing

    def _has_unfinished_jobs(self) -> bool:
        with self._store.reading() as connection:
            query = sa.select(tables.jobs.c.number).where(UNFINISHED).limit(1)
            return connection.scalar(query) is not None

    def _tidy(self) -> None:
        removal.remove_expired(self._store, self._settings.retention_s)
        self._store.give_space_back(within_s=_ROUND_S)
