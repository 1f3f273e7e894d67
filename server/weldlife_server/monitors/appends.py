"""Counts a monitor's next samples, exactly once."""

import itertools
from collections.abc import Callable, Sequence

import attrs
import grpc
import numpy as np

import weldlife as wl
from weldlife.core.samples import array_sha256
from weldlife.monitor.accumulator import Accumulator
from weldlife.monitor.state import MonitorState
from weldlife_api.convert import array_of
from weldlife_api.v1 import monitors_pb2 as pb
from weldlife_server.config.settings import Settings
from weldlife_server.monitors.changes import Change, commit
from weldlife_server.monitors.kept_notices import read_notices, with_notices
from weldlife_server.monitors.state_format import (
    KeptNotice,
    Ledger,
    encode,
    encode_history,
    receipt_of,
)
from weldlife_server.monitors.stored import Stored, load, load_small, log_change
from weldlife_server.store.database import Store
from weldlife_server.store.faults import StoreError, Trouble
from weldlife_server.store.together import Together
from weldlife_server.wire.faults import ServiceError
from weldlife_server.wire.paging import checked_name

KEPT_RECEIPTS = 128
_MAX_OFFSET = 1 << 62
_SUSPECT_GROWTH = 1.5
_SMALL_SAMPLES, _SMALL_STATE_BYTES = 1 << 15, 1 << 18
"""A larger append or state goes alone, so as to keep no other waiting."""


@attrs.define
class _Append:
    request: pb.AppendSamplesRequest
    samples: wl.Array
    notices: list[KeptNotice]
    checkpoint: Callable[[], None]
    outcome: pb.AppendSamplesResponse | Exception | None = None
    """Set only once it is final: an acknowledgement, only after the commit."""


class Appender:
    """An append reads and writes one row. Only one that keeps a checkpoint touches more.

    An owner's small appends that arrive together share one reading and one commit.
    """

    def __init__(self, store: Store, settings: Settings) -> None:
        self._store = store
        self._settings = settings
        self._together = Together(self._try_together)

    def append(
        self, owner: str, request: pb.AppendSamplesRequest, checkpoint: Callable[[], None]
    ) -> pb.AppendSamplesResponse:
        """Count outside any transaction, then store only if no other writer has come between."""
        append = _Append(
            request, _checked_samples(request), read_notices(request.notices), checkpoint
        )
        name = checked_name(request.name, "name")
        if append.samples.size <= _SMALL_SAMPLES:
            self._together.do(owner, append)
        while append.outcome is None:
            checkpoint()
            stored = load(self._store, owner, name, with_history=False)
            self._try(owner, [(append, stored)], waits=True)
        if isinstance(append.outcome, Exception):
            raise append.outcome
        return append.outcome

    def _try_together(self, owner: str, appends: Sequence[_Append]) -> None:
        """Those that are left without an outcome go on alone."""
        names = [append.request.name for append in appends]
        try:
            found = load_small(self._store, owner, names, _SMALL_STATE_BYTES)
            pairs = zip(appends, map(found.get, names), strict=True)
            self._try(owner, [(each, stored) for each, stored in pairs if stored], waits=False)
        except StoreError as error:
            # Any other trouble may be due to one name or one row.
            if error.trouble in (Trouble.SILENT, Trouble.BUSY):
                raise

    def _try(self, owner: str, pairs: Sequence[tuple[_Append, Stored]], waits: bool) -> None:
        counted = []
        for append, stored in pairs:
            try:
                if (found := self._counted(append, stored)) is not None:
                    counted.append((append, *found))
            except StoreError:
                raise
            except Exception as error:
                append.outcome = error
        if not counted:
            return
        fits = commit(self._store, owner, [change for _, change, _ in counted], waits=waits)
        for append, change, split_off in itertools.compress(counted, fits):
            state = change.state
            if split_off and split_off == state.split_off_samples:
                log_change("monitor's first implausible samples split off", owner, change.old.name)
            append.outcome = pb.AppendSamplesResponse(
                next_offset=state.next_offset, split_off_samples=split_off
            )

    def _counted(self, append: _Append, stored: Stored) -> tuple[Change, int] | None:
        """Return the change and the samples split off; None for a repeat, or a lost race."""
        append.checkpoint()
        request, samples = append.request, append.samples
        before, ledger = stored.state()
        receipt = receipt_of(request.offset, samples.size, array_sha256(samples))
        if receipt in ledger.receipts:
            append.outcome = pb.AppendSamplesResponse(next_offset=stored.next_offset, repeated=True)
            return None
        _check_offset(request, stored.next_offset)
        accumulator = Accumulator(stored.spec(), before)
        if request.offset > stored.next_offset:
            accumulator.skip(request.offset - stored.next_offset)
        state = self._fed(accumulator, samples, append.checkpoint)
        ledger = Ledger(
            receipts=_newest(ledger.receipts + receipt),
            notices=with_notices(ledger.notices, append.notices),
            fed_unix_s=stored.now_unix_s if state.samples > before.samples else ledger.fed_unix_s,
            first_spec=ledger.first_spec,
        )
        content, marks = encode(state, ledger), accumulator.marks
        split_off = state.split_off_samples - before.split_off_samples
        is_suspect = 0 < _SUSPECT_GROWTH * before.gauge.span_mpa < state.gauge.span_mpa
        if not (marks or is_suspect or request.checkpoint):
            return Change(stored, state, content), split_off
        whole = load(self._store, stored.owner, stored.name)
        if (whole.stamp, whole.next_offset) != (stored.stamp, stored.next_offset):
            return None
        history = whole.case().history
        extended = encode_history(history.extended(marks)) if marks else None
        return Change(whole, state, content, extended, True, is_suspect), split_off

    def _fed(
        self, accumulator: Accumulator, samples: wl.Array, checkpoint: Callable[[], None]
    ) -> MonitorState:
        def watch(residue_points: int) -> None:
            checkpoint()
            self._settings.enforce("max_monitor_residue_points", residue_points, "stress_mpa")

        accumulator.feed(samples, watch)
        accumulator.check_residue()
        return accumulator.state


def _newest(receipts: str) -> str:
    return receipts.partition("]")[2] if receipts.count("]") > KEPT_RECEIPTS else receipts


def _checked_samples(request: pb.AppendSamplesRequest) -> wl.Array:
    if not request.HasField("offset"):
        raise wl.InputError("offset", "is required: the number of samples before these")
    if not 0 <= request.offset <= _MAX_OFFSET:
        raise wl.InputError("offset", f"got {request.offset}; must be from 0 to {_MAX_OFFSET}")
    samples = array_of(request, "stress_mpa")
    if not samples.size:
        raise wl.InputError("stress_mpa", "has no samples; give at least one")
    return np.require(samples, np.float64, ["C", "A"])


def _check_offset(request: pb.AppendSamplesRequest, next_offset: int) -> None:
    found = f"offset: got {request.offset}, but the next offset is {next_offset}"
    if request.offset < next_offset:
        raise ServiceError(
            grpc.StatusCode.ALREADY_EXISTS,
            f"{found}, and these samples repeat none of the last {KEPT_RECEIPTS} appends; "
            "nothing was counted",
        )
    if request.offset > next_offset and not request.after_gap:
        raise ServiceError(
            grpc.StatusCode.OUT_OF_RANGE,
            f"{found}; send the samples between first, or declare them lost with after_gap",
        )
