"""Removes jobs, a few rows at a time."""

import itertools
import logging
import time
from collections.abc import Iterator

import sqlalchemy as sa

from weldlife_server.jobs.states import BYTES_AT_ONCE, ROWS_AT_ONCE
from weldlife_server.store.database import Store
from weldlife_server.store.tables import cases, jobs

_IN_ONE_GO_S = 2.0
_log = logging.getLogger("weldlife")


def remove(store: Store, number: int, *conditions: sa.ColumnElement[bool]) -> bool:
    """Hide the job if the conditions hold, and begin on its rows. `remove_expired` goes on."""
    deadline, this_job = time.monotonic() + _IN_ONE_GO_S, jobs.c.number == number
    hidden = {"state": "deleted", "request_id": None, "expires_unix_s": 0}
    with store.writing(frees=True) as connection:
        hiding = jobs.update().where(this_job, *conditions).values(hidden)
        if not connection.execute(hiding).rowcount:
            return False
    for batch in _batches(store, number):
        with store.writing_in_turn(frees=True) as connection:
            connection.execute(cases.delete().where(batch))
        if time.monotonic() > deadline:
            return True
    with store.writing(frees=True) as connection:
        connection.execute(jobs.delete().where(this_job))
    return True


def remove_expired(store: Store, retention_s: float | None) -> None:
    with store.reading() as connection:
        now = connection.execute(sa.select(store.now)).scalar_one()
        expired = jobs.c.expires_unix_s <= now
        if retention_s is not None:
            expired |= jobs.c.finished_unix_s <= now - retention_s
        found = connection.execute(jobs.select().where(expired).limit(1000)).all()
    for job in found:
        if remove(store, job.number, expired) and job.state in ("done", "cancelled"):
            _log.info("job expired", extra={"job": job.id, "owner": job.owner})


def drop_requests(store: Store, number: int) -> None:
    """Free the space of a cancelled job's unanswered cases, as far as a moment allows."""
    deadline = time.monotonic() + _IN_ONE_GO_S
    for batch in _batches(store, number):
        with store.writing_in_turn(frees=True) as connection:
            unanswered = cases.update().where(batch, cases.c.request.is_not(None))
            connection.execute(unanswered.values(request=None))
        if time.monotonic() > deadline:
            return


def _batches(store: Store, number: int) -> Iterator[sa.ColumnElement[bool]]:
    """Yield the job's cases, as many as one transaction takes."""
    size = sa.func.coalesce(sa.func.length(cases.c.request), sa.func.length(cases.c.response), 0)
    of_job, first = cases.c.job == number, 0
    while True:
        query = sa.select(cases.c.position, size).where(of_job, cases.c.position >= first)
        with store.reading() as connection:
            rows = connection.execute(query.order_by(cases.c.position).limit(ROWS_AT_ONCE)).all()
        if not rows:
            return
        fitting = sum(total <= BYTES_AT_ONCE for total in itertools.accumulate(r[1] for r in rows))
        last = rows[max(fitting, 1) - 1].position
        yield sa.and_(of_job, cases.c.position.between(first, last))
        first = last + 1
