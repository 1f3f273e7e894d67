"""MATLAB's .mat files. Those of version 7.3 are HDF5."""

import contextlib
import math
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import weldlife as wl
from weldlife_files import Channel, ChannelFormat
from weldlife_plugins.formats.arrays import channels_of

_DEEPEST = 8
_MOST_RECORDS = 100_000


class Matlab(ChannelFormat):
    name, title = "matlab", "MATLAB"
    sources = (wl.Source("MAT-file format, as SciPy reads it", "5", status="secondary"),)

    def recognises(self, start: bytes) -> bool:
        return start.startswith(b"MATLAB") and start[124:128] in (b"\0\1IM", b"\1\0MI")

    @contextlib.contextmanager
    def channels(self, path: Path) -> Iterator[Sequence[Channel]]:
        from scipy.io import loadmat, whosmat

        with path.open("rb") as file, warnings.catch_warnings(action="error"):
            # The library would first make room for whatever size a damaged header states.
            for name, shape, kind in whosmat(file):
                if kind in ("struct", "cell") and math.prod(shape) > _MOST_RECORDS:
                    problem = f"has {name!r} as a {kind} of shape {shape}; save it as vectors"
                    raise wl.InputError("", problem)
            variables = loadmat(file, simplify_cells=True)
        variables = {name: value for name, value in variables.items() if not name.startswith("__")}
        channels = list(_channels_in(variables, "", 0))
        if all(np.asarray(channel.samples[:1]).dtype.kind == "U" for channel in channels):
            raise wl.InputError("", "holds no array of numbers; save a table's columns as vectors")
        yield channels


def _channels_in(variables: dict[str, Any], group: str, depth: int) -> Iterator[Channel]:
    unit = _text(variables, "unit", "units", "Unit", "Units")
    for name, value in variables.items():
        is_cell = isinstance(value, list) or getattr(value, "dtype", None) == np.dtype(object)
        if is_cell:
            value = {f"{name}:{index}": item for index, item in enumerate(np.ravel(value), 1)}
        if isinstance(value, dict) and depth < _DEEPEST:
            inner = group if is_cell else f"{group}/{name}".lstrip("/")
            yield from _channels_in(value, inner, depth + 1)
        elif isinstance(value, str):
            yield Channel(name, np.array([value]), group=group)
        elif not isinstance(value, dict):
            is_signal = (
                np.size(value) > 1 and not name.lower().startswith(("time", "t_")) and name != "t"
            )
            own = _text(variables, f"{name}_unit", f"{name}_units")
            yield from channels_of(name, np.asarray(value), group, own or unit * is_signal)


def _text(variables: dict[str, Any], *names: str) -> str:
    return next((each for each in map(variables.get, names) if isinstance(each, str)), "")
