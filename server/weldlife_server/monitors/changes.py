"""Stores what appends have counted, for each monitor whose row is still as it was read."""

from collections.abc import Sequence
from typing import NamedTuple

import sqlalchemy as sa

from weldlife_server.monitors import checkpoints
from weldlife_server.monitors.counting import Counted
from weldlife_server.monitors.stored import Stored
from weldlife_server.store.database import Store
from weldlife_server.store.tables import monitor_histories, monitors


class Change(NamedTuple):
    """If it `keeps_checkpoint`, `old` has been read with its history."""

    old: Stored
    new: Counted
    history: bytes | None = None
    keeps_checkpoint: bool = False


def _update_of(table: sa.Table) -> sa.Update:
    keys = ("owner", "name")
    return table.update().where(*(table.c[key] == sa.bindparam(f"old_{key}") for key in keys))


_UPDATE, _UPDATE_HISTORY = _update_of(monitors), _update_of(monitor_histories)
_VERSIONS = sa.select(monitors.c.name, monitors.c.stamp, monitors.c.next_offset).where(
    monitors.c.owner == sa.bindparam("owner"),
    monitors.c.name.in_(sa.bindparam("names", expanding=True)),
)
_LOCKING = {waits: _VERSIONS.with_for_update(skip_locked=not waits) for waits in (False, True)}


def commit(store: Store, owner: str, changes: Sequence[Change], *, waits: bool) -> list[bool]:
    """Tell which were stored. Unless it `waits`, a row that another holds is passed over."""
    key = {"owner": owner, "names": [change.old.name for change in changes]}
    with store.writing() as connection:
        found = {row[0]: row[1:] for row in connection.execute(_LOCKING[waits], key).all()}
        # Popped, so that only the first of two changes to one monitor is stored.
        fits = [found.pop(old.name, None) == (old.stamp, old.next_offset) for old, *_ in changes]
        if fitting := [change for change, fit in zip(changes, fits, strict=True) if fit]:
            _write(connection, fitting)
    return fits


def _write(connection: sa.Connection, changes: Sequence[Change]) -> None:
    rows, histories = [], []
    for old, new, history, _ in changes:
        key = {"old_owner": old.owner, "old_name": old.name}
        counts = {"next_offset": new.next_offset, "samples": new.samples}
        rows.append(key | counts | {"state": new.content, "updated_unix_s": old.now_unix_s})
        if history is not None:
            histories.append(key | {"history": history})
    connection.execute(_UPDATE, rows)
    if histories:
        connection.execute(_UPDATE_HISTORY, histories)
    for change in changes:
        if change.keeps_checkpoint:
            checkpoints.keep(connection, change.old, change.new.is_suspect)
