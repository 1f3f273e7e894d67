"""Apache Parquet."""

import contextlib
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import weldlife as wl
from weldlife_files import Channel, ChannelFormat

_BATCH_ROWS = 1 << 16


class Parquet(ChannelFormat):
    name, title = "parquet", "Parquet"
    sources = (wl.Source("Apache Parquet, as pyarrow reads it", status="secondary"),)

    def recognises(self, start: bytes) -> bool:
        # A table's first name may be PAR1 as well.
        return start.startswith(b"PAR1") and start[4:5] < b"\x20" and start[4:5] not in b"\t\n\r"

    @contextlib.contextmanager
    def channels(self, path: Path) -> Iterator[Sequence[Channel]]:
        from pyarrow import parquet

        with parquet.ParquetFile(path, buffer_size=1 << 20, pre_buffer=False) as file:
            names = file.schema_arrow.names
            if len(set(names)) < len(names):
                raise wl.InputError("", "has two columns of one name; rename one")
            channels = [
                Channel(_name(field.name), _Samples(file, field.name), unit=_unit(field))
                for field in file.schema_arrow
            ]
            yield channels + list(_settings(file.schema_arrow)) * (file.metadata.num_rows > 1)


def _settings(schema: Any) -> Iterator[Channel]:
    """Metadata may state the rate, a calibration or a unit. pandas keeps its own in JSON."""
    for group, metadata in [("", schema.metadata), *((f.name, f.metadata) for f in schema)]:
        for key, value in (metadata or {}).items():
            own = {key.decode(errors="replace"): value.decode(errors="replace")}
            own = json.loads(value) if key == b"PANDAS_ATTRS" else own
            for name, text in own.items():
                if name != "pandas" and not name.startswith(("ARROW:", "PARQUET:", "org.")):
                    yield Channel(name, np.array([str(text)]), group=group)


def _name(name: str) -> str:
    return "index" if name.startswith("__index_level_") else name


def _unit(field: Any) -> str:
    metadata = {key.lower(): value for key, value in (field.metadata or {}).items()}
    return str((metadata.get(b"unit") or metadata.get(b"units") or b"").decode(errors="replace"))


class _Samples:
    """Read in batches from the start. A slice that goes back starts them again."""

    def __init__(self, file: Any, name: str) -> None:
        self._file, self._name = file, name
        self._batches: Iterator[Any] | None = None
        self._start, self._held = 0, np.empty(0)

    def __len__(self) -> int:
        return int(self._file.metadata.num_rows)

    def __getitem__(self, span: slice) -> Any:
        start, end, _ = span.indices(len(self))
        if self._batches is None or start < self._start:
            self._batches = self._file.iter_batches(_BATCH_ROWS, columns=[self._name])
            self._start, self._held = 0, np.empty(0)
        parts = [self._held] * bool(self._held.size)
        while self._start + sum(map(len, parts)) < end:
            parts.append(_array(next(self._batches).column(0)))
        self._held, self._start = (
            np.concatenate(parts or [self._held])[start - self._start :],
            start,
        )
        return self._held[: end - start]


def _array(column: Any) -> Any:
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_decimal(column.type):
        column = column.cast(pa.float64())
    return column.to_numpy(zero_copy_only=False)
