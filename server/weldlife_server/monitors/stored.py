"""One monitor as the store holds it: its rows, and their bytes read back and checked."""

import contextlib
import functools
import logging
import uuid
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import grpc
import sqlalchemy as sa
from google.protobuf.message import DecodeError

from weldlife.core.errors import shown
from weldlife.monitor.case import Clock, MonitoredCase, MonitorSpec
from weldlife.monitor.history import History
from weldlife.monitor.soundness import unsound_part
from weldlife.monitor.state import MonitorState
from weldlife_api.convert import Reader
from weldlife_api.options import notices_of_empty
from weldlife_api.v1 import monitors_pb2 as pb
from weldlife_server.monitors.kept_notices import notice_of
from weldlife_server.monitors.snapshot import Snapshot
from weldlife_server.monitors.state_format import Ledger, decode, decode_history
from weldlife_server.store.database import Store
from weldlife_server.store.seal import DamagedError, unsealed
from weldlife_server.store.tables import monitor_histories, monitors
from weldlife_server.wire.faults import ServiceError
from weldlife_server.wire.paging import checked_name

MISREADINGS = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, DecodeError)
"""What reading bytes that are not a monitor's can raise."""
_LARGEST_REMEMBERED_BYTES = 4096
_log = logging.getLogger("weldlife")


@attrs.frozen(eq=False)
class Stored:
    """`snapshot.history` is None too if it was not asked for."""

    owner: str
    stamp: str
    next_offset: int
    samples: int
    now_unix_s: float
    snapshot: Snapshot

    @property
    def name(self) -> str:
        return self.snapshot.name

    def spec(self) -> MonitorSpec:
        with self._intact("spec"):
            return spec_of(unsealed(self.snapshot.spec))

    def state(self) -> tuple[MonitorState, Ledger]:
        with self._intact("state"):
            state, ledger = decode(self.snapshot.state)
            if (state.next_offset, state.samples) != (self.next_offset, self.samples):
                raise DamagedError("its count of samples is wrong")
        if ledger.fed_unix_s is None:
            ledger = attrs.evolve(ledger, fed_unix_s=self.snapshot.updated_unix_s)
        return state, ledger

    def history(self) -> History:
        with self._intact("history"):
            return decode_history(self.snapshot.history)

    def case(self) -> MonitoredCase:
        (state, ledger), history = self.state(), self.history()
        with self._intact("state"):
            # Damage from before the upgrade to format 2, or from an import, has a good checksum.
            if (part := unsound_part(state, history)) is not None:
                raise DamagedError(f"no samples could give its {part}")
            notices = [notice_of(kept) for kept in ledger.notices]
            clock = self.clock(ledger)
        spec = self.spec()
        lost = notices_of_empty(pb.MonitorSpec.FromString(unsealed(self.snapshot.spec)))
        notices += [notice for notice in lost if notice.stricter]
        return MonitoredCase(spec, state, history, clock, notices)

    def clock(self, ledger: Ledger | None = None) -> Clock:
        return Clock(
            now_unix_s=self.now_unix_s,
            created_unix_s=self.snapshot.created_unix_s,
            fed_unix_s=float((ledger or self.state()[1]).fed_unix_s or 0),
        )

    def message(self, status: pb.MonitorStatus | None = None) -> pb.Monitor:
        snapshot = self.snapshot
        return message_of(
            snapshot.spec,
            name=self.name,
            next_offset=self.next_offset,
            samples=self.samples,
            created_unix_s=snapshot.created_unix_s,
            updated_unix_s=snapshot.updated_unix_s,
            status=status,
        )

    def unchanged(self) -> sa.ColumnElement[bool]:
        """Match the monitor's row if no other writer has come since it was read."""
        same = (monitors.c.stamp == self.stamp, monitors.c.next_offset == self.next_offset)
        return sa.and_(named(monitors, self.owner, self.name), *same)

    @contextlib.contextmanager
    def _intact(self, part: str) -> Iterator[None]:
        try:
            yield
        except MISREADINGS as error:
            why = str(error) if isinstance(error, DamagedError) else "it cannot be read"
            raise ServiceError(
                grpc.StatusCode.DATA_LOSS,
                f"the stored {part} of the monitor {shown(self.name)} is damaged: {why}. "
                "Restore it to a checkpoint, or from an export or a backup",
            ) from None


def load(store: Store, owner: str, name: str, *, with_history: bool = True) -> Stored:
    key = {"owner": owner, "name": checked_name(name, "name")}
    with store.reading() as connection:
        row = connection.execute(_query(store, with_history), key).first()
    if row is None:
        raise not_found(name)
    return _stored(row, row.history if with_history else None)


def load_small(store: Store, owner: str, names: list[str], most_bytes: int) -> dict[str, Stored]:
    """Return those that exist and are no larger, without their histories."""
    key = {"owner": owner, "names": names, "most_bytes": most_bytes}
    with store.reading() as connection:
        rows = connection.execute(_query_of_small(store), key).all()
    return {stored.name: stored for stored in map(_stored, rows)}


def _stored(row: Sequence[Any], history: bytes | None = None) -> Stored:
    owner, name, stamp, next_offset, samples, created_s, updated_s, spec, state, now_s = row[:10]
    snapshot = Snapshot(name, created_s, updated_s, spec, state, history)
    return Stored(owner, stamp, next_offset, samples, now_s, snapshot)


@functools.lru_cache(maxsize=8)
def _query_of_small(store: Store) -> sa.Select[Any]:
    size = sa.func.length(monitors.c.state) + sa.func.length(monitors.c.spec)
    return sa.select(monitors, store.now.label("now")).where(
        monitors.c.owner == sa.bindparam("owner"),
        monitors.c.name.in_(sa.bindparam("names", expanding=True)),
        size <= sa.bindparam("most_bytes", type_=sa.Integer),
    )


@functools.lru_cache(maxsize=8)
def _query(store: Store, with_history: bool) -> sa.Select[Any]:
    query = sa.select(monitors, store.now.label("now"))
    query = query.where(*(monitors.c[key] == sa.bindparam(key) for key in ("owner", "name")))
    if with_history:
        return query.add_columns(monitor_histories.c.history).outerjoin(monitor_histories)
    return query


def message_of(spec: bytes, **fields: Any) -> pb.Monitor:
    """A damaged spec is left out."""
    monitor = pb.Monitor(**fields)
    with contextlib.suppress(*MISREADINGS):
        monitor.spec.CopyFrom(pb.MonitorSpec.FromString(unsealed(spec)))
    return monitor


def spec_of(content: bytes) -> MonitorSpec:
    is_small = len(content) <= _LARGEST_REMEMBERED_BYTES
    return _remembered_spec(content) if is_small else _read_spec(content)


def _read_spec(content: bytes) -> MonitorSpec:
    return Reader().read(pb.MonitorSpec.FromString(content), MonitorSpec)


_remembered_spec = functools.lru_cache(maxsize=4096)(_read_spec)


def named(table: sa.Table, owner: str, name: str) -> sa.ColumnElement[bool]:
    return sa.and_(table.c.owner == owner, table.c.name == checked_name(name, "name"))


def new_stamp() -> str:
    return uuid.uuid4().hex


def not_found(name: str) -> ServiceError:
    return ServiceError(grpc.StatusCode.NOT_FOUND, f"name: you have no monitor {shown(name)}")


def log_change(message: str, owner: str, name: str, **more: Any) -> None:
    _log.info(message, extra={"owner": owner, "monitor": name, **more})
