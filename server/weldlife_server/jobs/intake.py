"""Checks a submitted job, and stores it whole or not at all."""

import contextlib
import copy
import hashlib
import logging
import math
import uuid
from collections.abc import Callable, Iterator
from typing import Any

import grpc
import sqlalchemy as sa

import weldlife as wl
from weldlife.core.errors import shown, within
from weldlife_api.convert import refuse_unknown_fields
from weldlife_api.options import add_empty_structs
from weldlife_api.v1 import assessment_pb2
from weldlife_api.v1 import jobs_pb2 as pb
from weldlife_server.config.settings import Settings
from weldlife_server.jobs import removal
from weldlife_server.jobs.queue import PARTS_AT_ONCE, Queue, spans_of
from weldlife_server.jobs.states import BYTES_AT_ONCE, ROWS_AT_ONCE, UNFINISHED, finishing
from weldlife_server.processes.quick import SMALL_BYTES
from weldlife_server.store.database import Store, StoreError
from weldlife_server.store.tables import cases, jobs
from weldlife_server.wire.faults import ServiceError
from weldlife_server.wire.paging import checked_name

Rows = list[dict[str, Any]]
_ABANDONED_S = 60
_log = logging.getLogger("weldlife")


class Intake:
    """One submission."""

    def __init__(
        self,
        store: Store,
        settings: Settings,
        owner: str,
        request: pb.SubmitJobRequest,
        checkpoint: Callable[[], None],
    ) -> None:
        _check(request, settings)
        self._store = store
        self._settings = settings
        self._owner = owner
        self._request = request
        self._checkpoint = checkpoint
        self._digest, self._batch_count = _digest_and_count(self._batches(self._request))
        self._draft: int | None = None
        """The number of a job that is partly stored."""

    def job(self, queue: Queue) -> sa.Row[Any]:
        """Return the job: the new one, or the one that this request repeats."""
        try:
            return self._stored(queue)
        finally:
            if self._draft is not None:
                with contextlib.suppress(StoreError):
                    removal.remove(self._store, self._draft, jobs.c.state == "storing")

    def _stored(self, queue: Queue) -> sa.Row[Any]:
        batches, requests = self._batches(self._request), self._request.requests
        spans = spans_of(len(requests), all(map(_looks_quick, requests)))
        if self._batch_count > 1:
            with self._store.reading() as connection:
                if (earlier := self._admit(connection)) is not None:
                    return earlier
        for _ in range(self._batch_count - 1):
            rows = next(batches)
            with self._store.writing_in_turn() as connection:
                number = self._insert(connection, rows)
            self._draft = number
        rows = next(batches)
        with self._store.writing(f"jobs of {self._owner}") as connection:
            if (earlier := self._admit(connection)) is not None:
                return earlier
            this_job = jobs.update().where(jobs.c.number == self._insert(connection, rows))
            job = connection.execute(this_job.values(self._shown()).returning(jobs)).one()
            if job.state == "queued":
                queue.add(connection, job, spans[:PARTS_AT_ONCE])
        self._draft = None
        _log.info("job submitted", extra={"job": job.id, "cases": job.cases})
        if job.state == "queued":
            queue.add_the_rest(job, spans)
        return job

    def _admit(self, connection: sa.Connection) -> sa.Row[Any] | None:
        """Return the job that this one repeats, if any."""
        mine = jobs.c.owner == self._owner
        same_id = jobs.select().where(mine, jobs.c.request_id == self._request.request_id)
        if (earlier := connection.execute(same_id).first()) is None:
            waiting = connection.execute(sa.select(sa.func.count()).where(mine, UNFINISHED))
            self._settings.enforce("max_queued_jobs", waiting.scalar_one() + 1, "requests")
        elif earlier.input_sha256 not in self._digests():
            raise ServiceError(
                grpc.StatusCode.ALREADY_EXISTS,
                f"request_id: {shown(earlier.request_id)} belongs to the job {earlier.id}, "
                "which has other input; use a new request_id",
            )
        return earlier

    def _digests(self) -> Iterator[str]:
        """A job from the first release's client may be repeated by a later one."""
        yield self._digest
        as_first_sent = copy.deepcopy(self._request)
        for case in as_first_sent.requests:
            add_empty_structs(case)
        yield _digest_and_count(self._batches(as_first_sent))[0]

    def _insert(self, connection: sa.Connection, rows: Rows) -> int:
        """Add cases to the draft, and return its number."""
        lease = {"expires_unix_s": self._store.now + _ABANDONED_S}
        change: Any
        if self._draft is None:
            change = jobs.insert().values(self._hidden() | lease)
        else:
            still_ours = jobs.c.number == self._draft, jobs.c.state == "storing"
            change = jobs.update().where(*still_ours).values(lease)
        number: int | None = connection.scalar(change.returning(jobs.c.number))
        if number is None:
            problem = "storing the job stalled, so nothing is acknowledged; repeat the call"
            raise ServiceError(grpc.StatusCode.UNAVAILABLE, problem)
        connection.execute(cases.insert().values(job=number), rows)
        return number

    def _hidden(self) -> dict[str, Any]:
        request = self._request
        unread = len({case.position for case in request.unread_cases})
        return {
            "id": uuid.uuid4().hex,
            "owner": self._owner,
            "input_sha256": self._digest,
            "state": "storing",
            "cases": len(request.requests),
            "answered_cases": unread,
            "error_cases": unread,
            "failing_cases": 0,
            "retention_s": request.retention_s if request.HasField("retention_s") else None,
            "created_unix_s": self._store.now,
        }

    def _shown(self) -> dict[str, Any]:
        values: dict[str, Any] = {"request_id": self._request.request_id or None}
        if self._hidden()["answered_cases"] == len(self._request.requests):
            return values | finishing(self._store, "done")
        return values | {"state": "queued", "expires_unix_s": None}

    def _batches(self, request: pb.SubmitJobRequest) -> Iterator[Rows]:
        """Yield the cases' rows, as many as one transaction takes."""
        rows: Rows = []
        size = 0
        for row in _case_rows(request):
            row_size = len(row["label"]) + len(row["response"] or row["request"])
            if rows and (len(rows) == ROWS_AT_ONCE or size + row_size > BYTES_AT_ONCE):
                self._checkpoint()
                yield rows
                rows, size = [], 0
            rows.append(row)
            size += row_size
        yield rows


def _check(request: pb.SubmitJobRequest, settings: Settings) -> None:
    if not request.requests:
        raise wl.InputError("requests", "is empty; give at least one case")
    settings.enforce("max_batch_cases", len(request.requests), "requests")
    if request.request_id:
        checked_name(request.request_id, "request_id")
    if not 0 <= request.retention_s < math.inf:
        problem = f"got {shown(request.retention_s)}; must be a finite number, at least 0"
        raise wl.InputError("retention_s", problem)
    for index, unread in enumerate(request.unread_cases):
        with within(f"unread_cases[{index}]"):
            refuse_unknown_fields(unread)
            if not 0 <= unread.position < len(request.requests):
                problem = f"got {unread.position}; must be an index into requests"
                raise wl.InputError("position", problem)


def _looks_quick(case: assessment_pb2.AssessRequest) -> bool:
    """A wrong guess only leaves fewer parts for the workers to share."""
    is_summed = case.damage.loading.WhichOneof("kind") in ("spectrum", "weibull")
    return is_summed and case.ByteSize() <= SMALL_BYTES


def _case_rows(request: pb.SubmitJobRequest) -> Iterator[dict[str, Any]]:
    errors = {case.position: case.error for case in request.unread_cases}
    for position, case in enumerate(request.requests):
        row = {"position": position, "starts": 0, "label": case.id.encode()}
        if position in errors:
            refusal = assessment_pb2.AssessResponse(id=case.id, error=errors[position])
            refusal.error.code = "INVALID_ARGUMENT"
            yield row | {"request": None, "response": refusal.SerializeToString()}
        else:
            yield row | {"request": case.SerializeToString(deterministic=True), "response": None}


def _digest_and_count(batches: Iterator[Rows]) -> tuple[str, int]:
    sha256, count = hashlib.sha256(), 0
    for rows in batches:
        count += 1
        for row in rows:
            content = row["response"] or row["request"]
            sha256.update(b"%c%d:" % (row["request"] is None, len(content)))
            sha256.update(content)
    return sha256.hexdigest(), count
