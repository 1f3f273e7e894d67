"""Queues again the cases of any unfinished job that has no part left."""

import logging
from typing import Any

import sqlalchemy as sa

from weldlife_server.jobs.queue import PARTS_AT_ONCE, Queue, Span, spans_of
from weldlife_server.jobs.states import UNFINISHED
from weldlife_server.store.database import Store
from weldlife_server.store.tables import cases, jobs

_log = logging.getLogger("weldlife")


class LostParts:
    """Goes round the unfinished jobs, a few at each call."""

    def __init__(self, store: Store, queue: Queue) -> None:
        self._store = store
        self._queue = queue
        self._after = 0

    def look(self, most_jobs: int) -> None:
        query = jobs.select().where(UNFINISHED, jobs.c.number > self._after)
        with self._store.reading() as connection:
            found = connection.execute(query.order_by(jobs.c.number).limit(most_jobs)).all()
        self._after = found[-1].number if len(found) == most_jobs else 0
        for job in found:
            if not self._queue.has_parts(job.id) and (spans := self._open_spans(job)):
                self._queue_again(job, spans)

    def _open_spans(self, job: sa.Row[Any]) -> list[Span]:
        spans: list[Span] = []
        for first, end, _ in spans_of(job.cases):
            inside = cases.c.job == job.number, cases.c.position.between(first, end - 1)
            query = sa.select(cases.c.position).where(*inside, cases.c.request.is_not(None))
            with self._store.reading() as connection:
                if connection.execute(query.limit(1)).first() is not None:
                    spans.append(Span(first, end, len(spans)))
        return spans

    def _queue_again(self, job: sa.Row[Any], spans: list[Span]) -> None:
        unfinished = sa.select(jobs.c.number).where(jobs.c.number == job.number, UNFINISHED)
        with self._store.writing("lost parts") as connection:
            # Another worker may have been quicker, or the job's owner may have stopped it.
            if self._queue.has_parts(job.id) or connection.scalar(unfinished) is None:
                return
            self._queue.add(connection, job, spans[:PARTS_AT_ONCE])
        self._queue.add_the_rest(job, spans)
        fields = {"job": job.id, "owner": job.owner, "parts": len(spans)}
        _log.warning("a job had no parts, and is queued again", extra=fields)
