"""Counts a monitor's next samples, exactly once."""

import itertools
from collections.abc import Callable, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife_api.convert import array_of
from weldlife_api.v1 import monitors_pb2 as pb
from weldlife_server.config.settings import Settings
from weldlife_server.monitors.changes import Change, commit
from weldlife_server.monitors.counting import Counted, Samples, count, count_many, load_kernels
from weldlife_server.monitors.kept_notices import read_notices
from weldlife_server.monitors.state_format import encode_history
from weldlife_server.monitors.stored import Stored, load, load_small, log_change
from weldlife_server.processes.spares import Spares
from weldlife_server.store.database import Store
from weldlife_server.store.faults import StoreError, Trouble
from weldlife_server.store.together import Together
from weldlife_server.wire.paging import checked_name

_MAX_OFFSET = 1 << 62
_SMALL_SAMPLES, _SMALL_STATE_BYTES = 1 << 15, 1 << 18
"""A larger append or state goes alone, so as to keep no other waiting."""
_CROWD = 8
"""So many together are counted in another process, while this one takes the next calls."""


@attrs.define
class _Append:
    name: str
    samples: Samples
    asks_checkpoint: bool
    checkpoint: Callable[[], None]
    outcome: pb.AppendSamplesResponse | Exception | None = None
    """Set only once it is final: an acknowledgement, only after the commit."""


Pairs = Sequence[tuple[_Append, Stored]]


class Appender:
    """An append reads and writes one row. Only one that keeps a checkpoint touches more.

    An owner's small appends that arrive together share one reading and one commit.
    """

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store = store
        self._settings = settings
        self._together = Together(self._try_together)
        self._spare = Spares(settings, "appends", 1, load_kernels)

    def append(
        self, owner: str, request: pb.AppendSamplesRequest, checkpoint: Callable[[], None]
    ) -> pb.AppendSamplesResponse:
        """Count outside any transaction, then store only if no other writer has come between."""
        stress_mpa, notices = _checked_samples(request), read_notices(request.notices)
        samples = Samples(request.offset, stress_mpa, request.after_gap, notices)
        append = _Append(
            checked_name(request.name, "name"), samples, request.checkpoint, checkpoint
        )
        if stress_mpa.size <= _SMALL_SAMPLES:
            self._together.do(owner, append)
        while append.outcome is None:
            checkpoint()
            stored = load(self._store, owner, append.name, with_history=False)
            self._try(owner, [(append, stored)], waits=True)
        if isinstance(append.outcome, Exception):
            raise append.outcome
        return append.outcome

    def _try_together(self, owner: str, appends: Sequence[_Append]) -> None:
        """Those that are left without an outcome go on alone."""
        names = [append.name for append in appends]
        try:
            found = load_small(self._store, owner, names, _SMALL_STATE_BYTES)
            pairs = zip(appends, map(found.get, names), strict=True)
            self._try(owner, [(each, stored) for each, stored in pairs if stored], waits=False)
        except StoreError as error:
            # Any other trouble may be due to one name or one row.
            if error.trouble in (Trouble.SILENT, Trouble.BUSY):
                raise

    def _try(self, owner: str, pairs: Pairs, waits: bool) -> None:
        changes: list[tuple[_Append, Change]] = []
        for (append, stored), found in zip(pairs, self._counted_elsewhere(pairs), strict=True):
            try:
                append.checkpoint()
                counted = found or count(stored, append.samples, self._settings, append.checkpoint)
                if counted.content is None:
                    append.outcome = _response(counted)
                elif (change := self._change(stored, counted, append.asks_checkpoint)) is not None:
                    changes.append((append, change))
            except StoreError:
                raise
            except Exception as error:
                append.outcome = error
        if not changes:
            return
        fits = commit(self._store, owner, [change for _, change in changes], waits=waits)
        for append, change in itertools.compress(changes, fits):
            if change.new.is_first_split:
                log_change("monitor's first implausible samples split off", owner, append.name)
            append.outcome = _response(change.new)

    def _counted_elsewhere(self, pairs: Pairs) -> Sequence[Counted | None]:
        future = None
        if len(pairs) >= _CROWD:
            work = [(stored, append.samples) for append, stored in pairs]
            arguments = work, self._settings.max_monitor_residue_points
            self._spare.start()
            future = self._spare.begin(lambda runner, tick: runner.run(count_many, arguments, tick))
        return (future and future.result()) or [None] * len(pairs)

    def _change(self, stored: Stored, new: Counted, asks_checkpoint: bool) -> Change | None:
        """Return None if another writer has come between."""
        if not (new.marks or new.is_suspect or asks_checkpoint):
            return Change(stored, new)
        whole = load(self._store, stored.owner, stored.name)
        if (whole.stamp, whole.next_offset) != (stored.stamp, stored.next_offset):
            return None
        history = whole.case().history
        extended = encode_history(history.extended(new.marks)) if new.marks else None
        return Change(whole, new, extended, keeps_checkpoint=True)


def _response(new: Counted) -> pb.AppendSamplesResponse:
    return pb.AppendSamplesResponse(
        next_offset=new.next_offset, repeated=new.content is None, split_off_samples=new.split_off
    )


def _checked_samples(request: pb.AppendSamplesRequest) -> wl.Array:
    if not request.HasField("offset"):
        raise wl.InputError("offset", "is required: the number of samples before these")
    if not 0 <= request.offset <= _MAX_OFFSET:
        raise wl.InputError("offset", f"got {request.offset}; must be from 0 to {_MAX_OFFSET}")
    samples = array_of(request, "stress_mpa")
    if not samples.size:
        raise wl.InputError("stress_mpa", "has no samples; give at least one")
    return np.require(samples, np.float64, ["C", "A"])
