"""Works out what an append makes of a monitor. It changes nothing, so any process may do it."""

import contextlib
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import grpc
import numpy as np

import weldlife as wl
from weldlife.core.samples import array_sha256
from weldlife.monitor.accumulator import Accumulator
from weldlife.monitor.case import MonitorSpec
from weldlife.monitor.evaluate import first_state
from weldlife.monitor.history import Mark
from weldlife_server.config.settings import Settings
from weldlife_server.evaluator import Evaluator
from weldlife_server.monitors.kept_notices import with_notices
from weldlife_server.monitors.state_format import KeptNotice, Ledger, encode, receipt_of
from weldlife_server.monitors.stored import Stored
from weldlife_server.wire.faults import ServiceError

KEPT_RECEIPTS = 128
_SUSPECT_GROWTH = 1.5
_LEAST_COPIED = 200


class Samples(NamedTuple):
    offset: int
    stress_mpa: wl.Array
    after_gap: bool
    notices: list[KeptNotice]


class Counted(NamedTuple):
    """`content` is the new state; None if the samples repeat an earlier append."""

    next_offset: int
    samples: int
    content: bytes | None = None
    marks: Sequence[Mark] = ()
    is_suspect: bool = False
    split_off: int = 0
    is_first_split: bool = False


def count(
    stored: Stored, new: Samples, settings: Settings, checkpoint: Callable[[], None]
) -> Counted:
    before, ledger = stored.state()
    receipt = receipt_of(new.offset, new.stress_mpa.size, array_sha256(new.stress_mpa))
    if receipt in ledger.receipts:
        return Counted(stored.next_offset, stored.samples)
    _check_offset(new, stored.next_offset)

    def watch(residue_points: int) -> None:
        checkpoint()
        settings.enforce("max_monitor_residue_points", residue_points, "stress_mpa")

    accumulator = Accumulator(stored.spec(), before)
    if new.offset > stored.next_offset:
        accumulator.skip(new.offset - stored.next_offset)
    accumulator.feed(new.stress_mpa, watch)
    accumulator.check_residue()
    state = accumulator.state
    receipts = _newest(ledger.receipts + receipt)
    ledger = Ledger(
        receipts=receipts,
        notices=with_notices(ledger.notices, [*new.notices, *_if_copied(new, receipts)]),
        fed_unix_s=stored.now_unix_s if state.samples > before.samples else ledger.fed_unix_s,
        first_spec=ledger.first_spec,
    )
    split_off = state.split_off_samples - before.split_off_samples
    return Counted(
        state.next_offset,
        state.samples,
        encode(state, ledger),
        accumulator.marks,
        0 < _SUSPECT_GROWTH * before.gauge.span_mpa < state.gauge.span_mpa,
        split_off,
        bool(split_off) and not before.split_off_samples,
    )


def count_many(
    evaluator: Evaluator, pairs: Sequence[tuple[Stored, Samples]], most_residue_points: int
) -> list[Counted | None]:
    """For another process. One that is refused is None, and the server finds out why."""
    settings = Settings(max_monitor_residue_points=most_residue_points)
    counts: list[Counted | None] = [None] * len(pairs)
    for index, pair in enumerate(pairs):
        with contextlib.suppress(Exception):
            counts[index] = count(*pair, settings, lambda: None)
    return counts


def load_kernels(evaluator: Evaluator | None = None) -> None:
    spec = MonitorSpec(curve=wl.SNCurve(80, 2e6, 3), sample_rate_hz=1)
    Accumulator(spec, first_state(spec, wl.Registry(), wl.Limits())).feed(np.sin(np.arange(99.0)))


def _if_copied(new: Samples, receipts: str) -> list[KeptNotice]:
    """No gauge gives the same samples twice, and a quiet copy would dilute the rest."""
    content = receipts[receipts.rindex("[") :].partition(",")[2]
    if new.stress_mpa.size < _LEAST_COPIED or receipts.count(f",{content}") < 2:
        return []
    if not np.ptp(new.stress_mpa) > 0:  # a gauge that stands still has its own notice
        return []
    appends = re.findall(r",(\d+),(\w+)\]", receipts)
    every, once = (sum(int(size) for size, _ in each) for each in (appends, set(appends)))
    message = (
        f"The samples at offset {new.offset} are those of an earlier append, and count again. "
        "Restore a checkpoint, or accept this."
    )
    reading = "the copies' time left out"
    return [KeptNotice("file-repeated", "critical", message, "offset", reading, 1.0, every / once)]


def _newest(receipts: str) -> str:
    return receipts.partition("]")[2] if receipts.count("]") > KEPT_RECEIPTS else receipts


def _check_offset(new: Samples, next_offset: int) -> None:
    found = f"offset: got {new.offset}, but the next offset is {next_offset}"
    if new.offset < next_offset:
        raise ServiceError(
            grpc.StatusCode.ALREADY_EXISTS,
            f"{found}, and these samples repeat none of the last {KEPT_RECEIPTS} appends; "
            "nothing was counted",
        )
    if new.offset > next_offset and not new.after_gap:
        raise ServiceError(
            grpc.StatusCode.OUT_OF_RANGE,
            f"{found}; send the samples between first, or declare them lost with after_gap",
        )
