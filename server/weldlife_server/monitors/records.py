"""Creates, changes, moves and removes monitors."""

import contextlib
import re
from collections.abc import Callable, Iterator

import attrs
import grpc
import sqlalchemy as sa

import weldlife as wl
from weldlife.core.errors import shown, within
from weldlife.monitor.accumulator import Accumulator
from weldlife.monitor.case import COUNTING_FIELDS, MonitorSpec
from weldlife.monitor.state import MonitorState
from weldlife_api.convert import Reader
from weldlife_api.options import with_structs
from weldlife_api.v1 import monitors_pb2 as pb
from weldlife_server.config.settings import Settings
from weldlife_server.evaluator import Evaluator
from weldlife_server.monitors import checkpoints
from weldlife_server.monitors.counting import KEPT_RECEIPTS
from weldlife_server.monitors.kept_notices import MOST_CODES
from weldlife_server.monitors.readings import first_state_of, same_curve
from weldlife_server.monitors.snapshot import Snapshot
from weldlife_server.monitors.state_format import Ledger, decode, encode
from weldlife_server.monitors.stored import (
    MISREADINGS,
    Stored,
    load,
    log_change,
    named,
    new_stamp,
    not_found,
    spec_of,
)
from weldlife_server.store import tables
from weldlife_server.store.database import Store
from weldlife_server.store.seal import DamagedError, sealed, unsealed
from weldlife_server.store.tables import monitors
from weldlife_server.wire.faults import ServiceError
from weldlife_server.wire.paging import checked_name

_LATEST_UNIX_S = 1e11
_RECEIPTS = re.compile(rf"(\[\d{{1,19}},\d{{1,19}},[0-9a-f]{{16}}\]){{0,{KEPT_RECEIPTS}}}")


class Monitors:
    def __init__(self, store: Store, settings: Settings, evaluator: Evaluator) -> None:
        self._store = store
        self._settings = settings
        self._evaluator = evaluator

    def create(
        self, owner: str, name: str, message: pb.MonitorSpec, checkpoint: Callable[[], None]
    ) -> Stored:
        """A logger may repeat the call that made its monitor, even after the owner's update."""
        spec, state = self._checked(message, checkpoint)
        content = sealed(with_structs(message).SerializeToString())
        snapshot = Snapshot(name, 0.0, 0.0, content, encode(state, Ledger()), None)
        if self._insert(Stored(owner, new_stamp(), 0, 0, 0.0, snapshot), is_new=True):
            log_change("monitor created", owner, name)
        stored = load(self._store, owner, name, with_history=False)
        if stored.spec() != spec and _first_spec(stored) != spec:
            raise _exists(name, "another spec")
        return stored

    def update(
        self, owner: str, name: str, message: pb.MonitorSpec, checkpoint: Callable[[], None]
    ) -> None:
        spec, first = self._checked(message, checkpoint)
        while True:
            checkpoint()
            stored = load(self._store, owner, name, with_history=False)
            state, ledger = stored.state()
            if stored.next_offset:
                _require_same_counting(stored.spec(), spec)
            self._require_initial_damage_anew(stored.spec(), spec, checkpoint)
            first_spec = ledger.first_spec or unsealed(stored.snapshot.spec).hex()
            ledger = attrs.evolve(ledger, first_spec=first_spec)
            update = monitors.update().where(stored.unchanged())
            update = update.values(
                stamp=new_stamp(),
                updated_unix_s=self._store.now,
                spec=sealed(with_structs(message).SerializeToString()),
                state=encode(state if stored.next_offset else first, ledger),
            )
            with self._store.writing() as connection:
                if connection.execute(update).rowcount:
                    break
        log_change("monitor updated", owner, name)

    def export(self, owner: str, name: str) -> bytes:
        stored = load(self._store, owner, name)
        stored.case()  # damaged bytes must not get a new checksum
        return stored.snapshot.packed()

    def import_(self, owner: str, name: str, content: bytes, checkpoint: Callable[[], None]) -> str:
        """Return the monitor's name."""
        stored = self._imported(owner, name, content, checkpoint)
        if self._insert(stored, is_new=False):
            log_change("monitor imported", owner, stored.name, next_offset=stored.next_offset)
        elif load(self._store, owner, stored.name).snapshot != stored.snapshot:
            raise _exists(stored.name, "other content; delete it first, or give another name")
        return stored.name

    def delete(self, owner: str, name: str) -> None:
        parts = (tables.monitor_checkpoints, tables.monitor_histories, tables.monitor_statuses)
        with self._store.writing(frees=True) as connection:
            # Locked first, as by every other writer, so that none adds a checkpoint meanwhile.
            lock = sa.select(monitors.c.stamp).where(named(monitors, owner, name))
            if connection.execute(lock.with_for_update()).first() is None:
                raise not_found(name)
            for table in (*parts, monitors):
                connection.execute(table.delete().where(named(table, owner, name)))
        log_change("monitor deleted", owner, name)

    def _checked(
        self, message: pb.MonitorSpec, checkpoint: Callable[[], None]
    ) -> tuple[MonitorSpec, MonitorState]:
        with within("spec"):
            spec = Reader().read(message, MonitorSpec)
            return spec, self._evaluator.run(first_state_of, spec, checkpoint=checkpoint)

    def _require_initial_damage_anew(
        self, old: MonitorSpec, new: MonitorSpec, checkpoint: Callable[[], None]
    ) -> None:
        is_carried_over = new.initial_damage and new.initial_damage == old.initial_damage
        if is_carried_over and not self._evaluator.run(same_curve, old, new, checkpoint=checkpoint):
            raise wl.InputError(
                "spec.initial_damage",
                f"got {new.initial_damage:g}, which was given for another design curve; give it "
                "for the new curve, or leave it out",
            )

    def _insert(self, stored: Stored, is_new: bool) -> bool:
        """Return False if the name is taken."""
        owner, name, snapshot = stored.owner, stored.name, stored.snapshot
        key, now = {"owner": owner, "name": name}, self._store.now
        insertion = monitors.insert().values(
            **key,
            stamp=stored.stamp,
            next_offset=stored.next_offset,
            samples=stored.samples,
            created_unix_s=now if is_new else snapshot.created_unix_s,
            updated_unix_s=now if is_new else snapshot.updated_unix_s,
            spec=snapshot.spec,
            state=snapshot.state,
        )
        count = sa.select(sa.func.count()).select_from(monitors)
        with self._store.writing(f"monitors of {owner}") as connection:
            if connection.scalar(count.where(named(monitors, owner, name))):
                return False
            amount = connection.execute(count.where(monitors.c.owner == owner)).scalar_one() + 1
            self._settings.enforce("max_monitors", amount, "name")
            connection.execute(insertion)
            connection.execute(
                tables.monitor_histories.insert(), key | {"history": snapshot.history}
            )
            connection.execute(tables.monitor_statuses.insert(), key)
            if not is_new:
                now_unix_s = connection.execute(sa.select(now)).scalar_one()
                checkpoints.keep(connection, attrs.evolve(stored, now_unix_s=now_unix_s), False)
        return True

    def _imported(
        self, owner: str, name: str, content: bytes, checkpoint: Callable[[], None]
    ) -> Stored:
        """Whoever sends an export may have made it up, checksum and all."""
        with _as_export():
            snapshot = Snapshot.unpacked(content)
            state, ledger = decode(snapshot.state)
            message = pb.MonitorSpec.FromString(unsealed(snapshot.spec))
            snapshot = snapshot._replace(name=name or snapshot.name)
            stored = Stored(owner, new_stamp(), state.next_offset, state.samples, 0.0, snapshot)
        checked_name(stored.name, "name")
        with within("content"):
            spec, _ = self._checked(message, checkpoint)
        self._settings.enforce("max_monitor_residue_points", state.residue_mpa.size, "content")
        with _as_export():
            Accumulator(spec, stored.case().state).ended()
            _first_spec(stored)
            times_unix_s = snapshot.created_unix_s, snapshot.updated_unix_s, ledger.fed_unix_s or 0
            is_bounded = (
                _RECEIPTS.fullmatch(ledger.receipts) and len(ledger.notices) <= MOST_CODES + 1
            )
            if not (is_bounded and all(0 <= each < _LATEST_UNIX_S for each in times_unix_s)):
                raise DamagedError("its times or its lists are out of bounds")
            encode(state, ledger)
        return stored


@contextlib.contextmanager
def _as_export() -> Iterator[None]:
    try:
        yield
    except (*MISREADINGS, RecursionError, ServiceError) as error:
        why = str(error) if isinstance(error, DamagedError) else "its parts do not fit together"
        raise wl.InputError("content", f"must be a whole export of a monitor, but {why}") from None


def _first_spec(stored: Stored) -> MonitorSpec | None:
    first_spec = stored.state()[1].first_spec
    return None if first_spec is None else spec_of(bytes.fromhex(first_spec))


def _require_same_counting(old: MonitorSpec, new: MonitorSpec) -> None:
    for field in COUNTING_FIELDS:
        if (given := getattr(new, field)) != (held := getattr(old, field)):
            raise wl.InputError(
                f"spec.{field}",
                f"got {shown(given)}; must stay {shown(held)}, with which the samples so far were "
                "counted. For another, create another monitor",
            )


def _exists(name: str, difference: str) -> ServiceError:
    problem = f"name: the monitor {shown(name)} exists, with {difference}"
    return ServiceError(grpc.StatusCode.ALREADY_EXISTS, problem)
