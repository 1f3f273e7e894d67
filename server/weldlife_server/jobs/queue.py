"""The DBOS queue of parts. Its names are a stored format: a change would strand queued jobs.

Each owner has a partition, and workers draw the partitions evenly. Within one, the part that is
due first goes first. A job's parts fall due a minute apart, so a new job passes a long one's rest.
"""

import contextlib
import math
import uuid
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa
from dbos import DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions

from weldlife_server.store.database import Store, StoreError

APPLICATION = "weldlife"
APPLICATION_VERSION = "1"
QUEUE = "turns"
WORKFLOW = "run_part"
"""Takes the job's number and the positions of the part's first case and of the one past its end."""
PARTS_AT_ONCE = 50
"""In one transaction."""

_FORMAT_1_QUEUE = "parts"
_APART_S = 60
_FIRST_UNIX_S = 1_700_000_000
"""DBOS's priorities have 31 bits."""


class Span(NamedTuple):
    """A part's cases, and how many parts of its job are due before it."""

    first: int
    end: int
    turn: int


def spans_of(cases: int, are_quick: bool = False) -> list[Span]:
    """Enough parts for workers to share slow cases; few enough that quick ones don't wait."""
    size = max(math.isqrt(cases), min(cases // 8, 2000) if are_quick else min(cases // 32, 1000))
    return [Span(at, min(at + size, cases), at // size) for at in range(0, cases, size)]


class Queue:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._client = DBOSClient(
            system_database_engine=store.engine,
            dbos_system_schema=store.queue_schema,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            retry_connection_errors=False,
            lazy=True,
        )

    def add(self, connection: sa.Connection, job: sa.Row[Any], spans: Iterable[Span]) -> None:
        now_s = int(connection.execute(sa.select(self._store.now)).scalar_one()) - _FIRST_UNIX_S
        for first, end, turn in spans:
            options: EnqueueOptions = {
                "workflow_name": WORKFLOW,
                "queue_name": QUEUE,
                "queue_partition_key": f"owner {job.owner}",
                "priority": min(max(now_s, 1) + turn * _APART_S, 2**31 - 1),
                "workflow_id": f"{job.id}-{first:09}-{uuid.uuid4().hex[:8]}",
                "app_version": APPLICATION_VERSION,
            }
            self._client.enqueue_in_transaction(connection, options, job.number, first, end)

    def add_the_rest(self, job: sa.Row[Any], spans: Sequence[Span]) -> None:
        """Add those past the first PARTS_AT_ONCE. What fails here, a worker finds as lost."""
        with contextlib.suppress(StoreError):
            for start in range(PARTS_AT_ONCE, len(spans), PARTS_AT_ONCE):
                with self._store.writing_in_turn() as connection:
                    self.add(connection, job, spans[start : start + PARTS_AT_ONCE])

    def has_parts(self, job_id: str) -> bool:
        live = ["ENQUEUED", "PENDING"]
        return bool(self._parts(workflow_id_prefix=f"{job_id}-", status=live, limit=1))

    def holders(self) -> set[str]:
        """Return the workers that have taken a part."""
        return {part.executor_id for part in self._parts(status="PENDING")}

    def withdraw(self, job_id: str) -> None:
        """Spare the workers a stopped job's parts. Any that remain find nothing to do."""
        with contextlib.suppress(StoreError):
            self._delete(workflow_id_prefix=f"{job_id}-", status="ENQUEUED")

    def forget_ended(self) -> None:
        self._delete(status=["SUCCESS", "CANCELLED", "ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"])

    def forget_format_1(self) -> None:
        """Its parts name no owner. Their jobs are found without parts, and queued again."""
        self._delete(queue_name=_FORMAT_1_QUEUE)

    def _delete(self, **filters: Any) -> None:
        while parts := self._parts(limit=200, **filters):
            with self._store.clear_errors():
                self._client.delete_workflows([part.workflow_id for part in parts])

    def _parts(self, queue_name: str = QUEUE, **filters: Any) -> list[Any]:
        with self._store.clear_errors():
            return self._client.list_workflows(
                queue_name=queue_name, load_input=False, load_output=False, **filters
            )
