"""SHA-256 of a case, the same whichever way the case arrived."""

import contextvars
import hashlib
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from weldlife.core.fields import cached, json_like
from weldlife.core.samples import SampleStream, array_sha256, flow_of
from weldlife.core.stopping import stoppably


def case_sha256(case: object) -> str:
    """Hash the case. Fields at their defaults are left out, so new fields change no digest."""
    return hashlib.sha256(_canonical(case).encode()).hexdigest()


def hashing(case: object, begins_now: bool) -> Callable[[], str]:
    """Return a function that gives the hash. One that `begins_now` has a thread of its own."""
    if not begins_now:
        return lambda: case_sha256(case)
    thread = ThreadPoolExecutor(1)
    digest = thread.submit(contextvars.copy_context().run, case_sha256, case)
    thread.shutdown(wait=False)
    return digest.result


def _canonical(value: Any) -> str:
    if (fields := _fields(type(value))) is not None:
        given = []
        for name, default in fields:
            if (item := getattr(value, name)) is not default and not _is_default(item, default):
                given.append(f"{name}={_canonical(item)}")
        return f"{type(value).__name__}({','.join(given)})"
    if isinstance(value, str):
        return ascii(str(value))
    if isinstance(value, bool) or value is None:
        return repr(value)
    if isinstance(value, (float, int, np.number)):
        return float(value).hex()
    if isinstance(value, np.ndarray):
        shape = "" if value.ndim == 1 else str(value.shape)
        return f"<{array_sha256(value)}{shape}>"
    if isinstance(value, (tuple, list)):
        return f"[{','.join(map(_canonical, stoppably(value)))}]"
    if isinstance(value, SampleStream):
        return f"<{flow_of(value).sha256.hexdigest()}>"
    if isinstance(value, Mapping):
        pairs = (f"{key!a}:{_canonical(json_like(value[key]))}" for key in sorted(value))
        return f"{{{','.join(pairs)}}}"
    raise TypeError(f"cannot hash a {type(value).__name__}")


@cached
def _fields(cls: type) -> list[tuple[str, Any]] | None:
    """Notices tell how the input was read, and are no part of it."""
    if (fields := getattr(cls, "__attrs_attrs__", None)) is None:
        return None
    named = [(field.name, field.default) for field in fields if field.name != "notices"]
    return sorted(named, key=lambda each: each[0] + "=")


def _is_default(item: Any, default: Any) -> bool:
    if isinstance(item, (tuple, dict)):
        return not item
    return isinstance(item, (str, float, int)) and item == default
