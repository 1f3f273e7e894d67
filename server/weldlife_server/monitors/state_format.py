"""A monitor's state and history as bytes. These are stored formats: later releases must read them.

Each is sealed, and holds one line of JSON, then the arrays that it lists under "arrays", in that
order, as little-endian doubles, row after row. MonitorState and History say what they mean. What
a state of format 1 lacks takes its default.
"""

import json
import math
from collections.abc import Mapping, Sequence
from itertools import starmap
from typing import Any, NamedTuple

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.fields import values_of
from weldlife.loading.counting.sums import TallyPlan
from weldlife.monitor.gauge import Gauge, Rail
from weldlife.monitor.history import History
from weldlife.monitor.state import MonitorState
from weldlife_server.store.seal import sealed, unsealed

_NUMBERS = (
    "bands_per_doubling",
    "max_range_mpa",
    "uncorrected_mpa",
    "removed_cycles",
    "samples",
    "missing_samples",
    "split_off_samples",
    "open_range_mpa",
)
_ARRAYS = ("upper_mpa", "sums", "residue_mpa", "gated_cycles", "cut_cycles", "outside_cycles")
_JSON = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False)


class KeptNotice(NamedTuple):
    """A notice that came with samples. `reading` is None without a stricter one."""

    code: str
    severity: str
    message: str
    field: str
    reading: str | None
    range_factor: float
    cycle_factor: float


@attrs.frozen(kw_only=True)
class Ledger:
    """What the service keeps beside the engine's state."""

    receipts: str = ""
    """Those of the last appends, to know a repeat. One text is far quicker than many lists."""
    notices: Sequence[KeptNotice] = ()
    fed_unix_s: float | None = None
    first_spec: str | None = None
    """The MonitorSpec that created the monitor, in hex, once it has been changed."""


def receipt_of(offset: int, samples: int, sha256: str) -> str:
    return f"[{offset},{samples},{sha256[:16]}]"


def encode(state: MonitorState, ledger: Ledger) -> bytes:
    header = {
        "slopes": state.plan.slopes,
        "breaks_mpa": state.plan.breaks_mpa,
        **{name: getattr(state, name) for name in _NUMBERS},
        "gauge": values_of(state.gauge)
        | {"high": values_of(state.gauge.high), "low": values_of(state.gauge.low)},
        **values_of(ledger),
    }
    return _packed(header, {name: getattr(state, name) for name in _ARRAYS})


def decode(content: bytes) -> tuple[MonitorState, Ledger]:
    header, arrays = _unpacked(content)
    gauge, receipts = header.get("gauge", {}), header["receipts"]
    state = MonitorState(
        plan=TallyPlan(tuple(header["slopes"]), tuple(header["breaks_mpa"])),
        gauge=Gauge(**gauge | {side: Rail(**gauge.get(side, {})) for side in ("high", "low")}),
        **{name: header[name] for name in _NUMBERS if name in header},
        **arrays,
    )
    return state, Ledger(
        receipts=receipts if isinstance(receipts, str) else "".join(starmap(receipt_of, receipts)),
        notices=[KeptNotice(*each) for each in header.get("notices", ())],
        fed_unix_s=header.get("fed_unix_s"),
        first_spec=header.get("first_spec"),
    )


def encode_history(history: History) -> bytes | None:
    return _packed({"hours": history.hours}, {"rows": history.rows}) if history.hours else None


def decode_history(content: bytes | None) -> History:
    if content is None:
        return History()
    header, arrays = _unpacked(content)
    return History(header["hours"], arrays["rows"])


def _packed(header: dict[str, Any], arrays: Mapping[str, wl.Array]) -> bytes:
    header["arrays"] = [[name, array.shape] for name, array in arrays.items()]
    line = _JSON.encode(header).encode()
    numbers = (np.asarray(array, "<f8").tobytes() for array in arrays.values())
    return sealed(b"".join([line, b"\n", *numbers]))


def _unpacked(content: bytes) -> tuple[dict[str, Any], dict[str, Any]]:
    line, _, data = unsealed(content).partition(b"\n")
    header, numbers, arrays = json.loads(line), np.frombuffer(data, "<f8"), {}
    for name, shape in header["arrays"]:
        size = math.prod(shape)
        arrays[name], numbers = numbers[:size].reshape(shape), numbers[size:]
    return header, arrays
