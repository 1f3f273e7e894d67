"""Answers the cases of one part of a job, from wherever an earlier try left off."""

import logging
import time
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

import sqlalchemy as sa

import weldlife as wl
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import common_pb2
from weldlife_server.config.logs import current_owner
from weldlife_server.config.settings import Settings
from weldlife_server.evaluator import Evaluator
from weldlife_server.jobs.queue import Queue, Span
from weldlife_server.jobs.states import UNFINISHED, finishing
from weldlife_server.processes.quick import SMALL_BYTES, quick_answers
from weldlife_server.processes.runner import CrashError, Runner
from weldlife_server.store.database import Store, StoreError
from weldlife_server.store.tables import cases, jobs
from weldlife_server.wire.faults import error_of

MAX_CRASHES = 3
MAX_LOST_WORKERS = 10
"""More, as the case is seldom to blame when a whole worker or its host is lost."""
_TURN_S = 2.0
_SAVE_EVERY_S = 0.25
_OUTAGE_PAUSE_S = 2.0
_HELD_BYTES = 8 << 20
_MOST_TOGETHER = 128
_log = logging.getLogger("weldlife")


class Shutdown:
    """When the worker must stop: it starts no case once `deadline` is set, and ends any by then."""

    deadline: float | None = None

    def begin(self, within_s: float) -> None:
        deadline = time.monotonic() + within_s
        self.deadline = deadline if self.deadline is None else min(self.deadline, deadline)


class _InterruptedError(Exception):
    """The job was cancelled or deleted, or the worker must stop."""


class Part:
    """`run` may be called again after it has raised."""

    def __init__(
        self,
        store: Store,
        queue: Queue,
        runner: Runner,
        settings: Settings,
        shutdown: Shutdown,
        *span: int,
    ) -> None:
        self._store = store
        self._queue = queue
        self._runner = runner
        self._settings = settings
        self._shutdown = shutdown
        self._job, self._first, self._end = span
        self._unsaved: dict[int, bytes] = {}
        self._unsaved_bytes = 0
        self._saved_at = 0.0
        self._marked: int | None = None
        self._in_hand: int | None = None
        self._alone_until = 0
        self._wanted = True
        self._turn_began = time.monotonic()

    def run(self) -> bool:
        """Return False if the worker had to stop before the part was finished or handed back.

        Each save marks the case in hand. A part that is found with a mark has lost a worker, and
        then saves before every case, to learn which one is to blame.
        """
        if self._unsaved or self._marked is not None:
            self._save(None)
        with self._store.reading() as connection:
            query = jobs.select().where(jobs.c.number == self._job, UNFINISHED)
            if (job := connection.execute(query).first()) is None:
                return True
        current_owner.set(job.owner)
        waiting = self._waiting()
        suspect = any(case.starts for case in waiting)
        ahead: dict[int, bytes] = {}
        try:
            for case, requests in self._with_requests(waiting):
                if (answer := ahead.pop(case.position, None)) is None:
                    if self._shutdown.deadline is not None:
                        raise _InterruptedError
                    if self._is_turn_over():
                        self._hand_back(job, case.position)
                        return True
                    self._in_hand = case.position
                    if suspect or self._marked is None:
                        self._save(case.position)
                    self._tick()
                    ahead = {} if suspect else self._answers_from(case.position, requests)
                    answer = ahead.pop(case.position, None)
                    answer = answer or self._answer(case, requests[case.position])
                self._unsaved[case.position] = answer
                self._unsaved_bytes += len(answer)
        except _InterruptedError:
            self._save(None)
            return not self._wanted
        self._save(None)
        return True

    def _is_turn_over(self) -> bool:
        """Slow cases must not keep a worker from other jobs."""
        if time.monotonic() < self._turn_began + _TURN_S or self._in_hand is None:
            return False
        self._turn_began = time.monotonic()
        others = sa.select(jobs.c.number).where(UNFINISHED, jobs.c.number != self._job)
        with self._store.reading() as connection:
            return connection.scalar(others.limit(1)) is not None

    def _hand_back(self, job: sa.Row[Any], position: int) -> None:
        self._save(None)
        with self._store.writing() as connection:
            self._queue.add(connection, job, [Span(position, self._end, turn=1)])

    def _waiting(self) -> list[sa.Row[Any]]:
        size = sa.func.length(cases.c.request).label("size")
        query = sa.select(cases.c.position, cases.c.starts, cases.c.label, size)
        query = query.where(self._open(self._first, self._end - 1)).order_by(cases.c.position)
        with self._store.reading() as connection:
            return list(connection.execute(query))

    def _with_requests(
        self, waiting: list[sa.Row[Any]]
    ) -> Iterator[tuple[sa.Row[Any], dict[int, bytes]]]:
        """Fetch small requests together, and large ones one at a time."""
        together = sum(case.size for case in waiting) <= _HELD_BYTES
        for group in filter(None, [waiting] if together else ([case] for case in waiting)):
            query = sa.select(cases.c.position, cases.c.request)
            query = query.where(self._open(group[0].position, group[-1].position))
            with self._store.reading() as connection:
                requests = {row.position: row.request for row in connection.execute(query)}
            yield from ((c, requests) for c in group if c.position in requests)

    def _open(self, first: int, last: int) -> sa.ColumnElement[bool]:
        inside = cases.c.position.between(first, last)
        return sa.and_(cases.c.job == self._job, inside, cases.c.request.is_not(None))

    def _answers_from(self, first: int, requests: dict[int, bytes]) -> dict[int, bytes]:
        """Answer quick cases together. Once one has not been, the rest of them go one by one."""
        some = []
        for position in range(first, first + _MOST_TOGETHER):
            if position not in requests or len(requests[position]) > SMALL_BYTES:
                break
            some.append(requests[position])
        if len(some) < 2 or first < self._alone_until:
            return {}
        answers = quick_answers(self._runner, some, self._tick)
        if len(answers) < len(some):
            self._alone_until = first + len(some)
        fitting = takewhile(lambda each: len(each) <= self._settings.max_message_bytes, answers)
        return dict(enumerate(fitting, first))

    def _answer(self, case: sa.Row[Any], request: bytes) -> bytes:
        if case.starts >= MAX_LOST_WORKERS:
            return self._given_up(case, f"{case.starts} workers were lost while they ran it")
        for _ in range(MAX_CRASHES):
            try:
                return self._try(request)
            except StoreError:
                raise
            except wl.WeldlifeError as error:
                return _refusal(case, error_of(error))
            except CrashError as crash:
                how = str(crash)
                _log.warning("a case crashed", extra={"position": case.position, "how": how})
        why = f"it killed its worker process {MAX_CRASHES} times ({how})"
        return self._given_up(case, self._runner.blamed(why))

    def _try(self, request: bytes) -> bytes:
        self._runner.start(self._tick)
        started = time.monotonic()

        def tick() -> None:
            self._tick()
            seconds = round(time.monotonic() - started, 1)
            self._settings.enforce("max_job_case_s", seconds, "case", self._runner.blamed)

        answer = self._runner.run(Evaluator.assess_serialized, (request,), tick)
        self._settings.enforce("max_message_bytes", len(answer), "response")
        return answer

    def _given_up(self, case: sa.Row[Any], why: str) -> bytes:
        error = error_of(CrashError(f"case {case.position} of job number {self._job}: {why}"))
        error.message = f"the case was given up: {why}; {error.message}"
        return _refusal(case, error)

    def _tick(self) -> None:
        now, deadline = time.monotonic(), self._shutdown.deadline
        if now > self._saved_at + _SAVE_EVERY_S or self._unsaved_bytes > _HELD_BYTES:
            try:
                self._save(self._in_hand) if self._unsaved else self._look()
            except StoreError:  # no reason to throw a long case's work away
                if self._unsaved_bytes > _HELD_BYTES:
                    raise
                self._saved_at = time.monotonic() + _OUTAGE_PAUSE_S
        if not self._wanted or (deadline is not None and now > deadline):
            raise _InterruptedError

    def _look(self) -> None:
        with self._store.reading() as connection:
            query = sa.select(jobs.c.id).where(jobs.c.number == self._job, UNFINISHED)
            self._wanted = connection.execute(query).first() is not None
        self._saved_at = time.monotonic()

    def _save(self, mark: int | None) -> None:
        """Store the answers with the job's counts, and move the mark, in one transaction."""
        this_job = jobs.update().where(jobs.c.number == self._job, UNFINISHED)
        job = None
        with self._store.writing() as connection:
            # This also locks the job's row, so that no two workers count one case.
            self._wanted = bool(connection.execute(this_job.values(state="running")).rowcount)
            if self._wanted:
                self._move_mark(connection, mark)
                if counts := self._store_answers(connection):
                    job = connection.execute(this_job.values(counts).returning(jobs)).one()
                if job is not None and job.answered_cases == job.cases:
                    connection.execute(this_job.values(finishing(self._store, "done")))
        if job is not None and job.answered_cases == job.cases:
            _log.info("job done", extra={"job": job.id, "error_cases": job.error_cases})
        self._unsaved, self._unsaved_bytes = {}, 0
        self._marked, self._saved_at = mark, time.monotonic()

    def _move_mark(self, connection: sa.Connection, mark: int | None) -> None:
        for position, step in ((self._marked, -1), (mark, 1)):
            if position is not None and mark != self._marked:
                update = cases.update().where(self._open(position, position))
                connection.execute(update.values(starts=cases.c.starts + step))

    def _store_answers(self, connection: sa.Connection) -> dict[str, Any]:
        if not self._unsaved:
            return {}
        span = self._open(min(self._unsaved), max(self._unsaved))
        still_open = connection.execute(sa.select(cases.c.position).where(span)).scalars()
        new = {at: self._unsaved[at] for at in still_open if at in self._unsaved}
        if not new:
            return {}
        one = sa.and_(cases.c.job == self._job, cases.c.position == sa.bindparam("at"))
        update = cases.update().where(one).values(request=None, response=sa.bindparam("answer"))
        connection.execute(update, [{"at": at, "answer": answer} for at, answer in new.items()])
        responses = [pb.AssessResponse.FromString(answer) for answer in new.values()]
        errors = sum(response.HasField("error") for response in responses)
        failing = sum(response.verdict == common_pb2.VERDICT_FAIL for response in responses)
        return {
            "answered_cases": jobs.c.answered_cases + len(new),
            "error_cases": jobs.c.error_cases + errors,
            "failing_cases": jobs.c.failing_cases + failing,
        }


def _refusal(case: sa.Row[Any], error: common_pb2.Error) -> bytes:
    return pb.AssessResponse(id=case.label.decode(), error=error).SerializeToString()
