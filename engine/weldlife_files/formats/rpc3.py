"""RPC III time histories, as MTS and nCode write them.

The header is 128-byte records, each a 32-byte key and its value, in blocks of 512 bytes. The data
are groups, in each of which every channel in turn has PTS_PER_GROUP points.
"""

import contextlib
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.formats.decoding import decoded
from weldlife_files.interfaces import Channel, ChannelFormat
from weldlife_files.table.cells import readings
from weldlife_files.table.factors import unanswered
from weldlife_files.table.options import ReadOptions

_RECORD_BYTES, _KEY_BYTES, _BLOCK_BYTES = 128, 32, 512
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}
_LEAST_FILLING = 3
"""Fewer equal points at the end may well be samples, and to count them is on the safe side."""
_RESTING_SHARE = 0.3


class Rpc3(ChannelFormat):
    name, title = "rpc3", "RPC III"

    def recognises(self, start: bytes) -> bool:
        return start.startswith(b"FORMAT") and start[128:].startswith(b"NUM_HEADER_BLOCKS")

    @contextlib.contextmanager
    def channels(self, path: Path) -> Iterator[Sequence[Channel]]:
        with path.open("rb") as file:
            header = _Header(file, path.stat().st_size)
            points = [
                _Points(file, header, index, header.samples) for index in range(header.channels)
            ]
            filling = 0 if "SAMPLES" in header.records else _filling(points, header.frame_points)
            yield [
                Channel(
                    header.text(f"DESC.CHAN_{each.index + 1}"),
                    unfilled := _unfilled(each, filling),
                    unit=header.records.get(f"UNITS.CHAN_{each.index + 1}", ""),
                    step_s=abs(header.number("DELTA_T")),
                    notices=[*_filling_notices(len(each) - len(unfilled)), *_scale_notices(each)],
                )
                for each in points
            ]


class _Header:
    def __init__(self, file: IO[bytes], size: int) -> None:
        self.records = _records(file.read(_BLOCK_BYTES))
        self.data_start = self._count("NUM_HEADER_BLOCKS") * _BLOCK_BYTES
        if self.data_start > size:
            raise wl.InputError("", "is cut short within its header")
        self.records |= _records(file.read(self.data_start - _BLOCK_BYTES))
        self._choice("FILE_TYPE", {"TIME_HISTORY": ""}, "TIME_HISTORY")
        self._choice("HALF_FRAMES", {"0": ""}, "0")
        order = self._choice("FORMAT", _BYTE_ORDERS, "")
        self.dtype = np.dtype(order + self._choice("DATA_TYPE", _TYPES, "SHORT_INTEGER"))
        self.group_points, self.frame_points = map(self._count, ("PTS_PER_GROUP", "PTS_PER_FRAME"))
        self.samples = self._count("FRAMES") * self.frame_points
        self.channels = self._count("CHANNELS")
        points = -(-self.samples // self.group_points) * self.channels * self.group_points
        expected = self.data_start + points * self.dtype.itemsize
        # Some writers fill the last block; more than that means that the header is wrong.
        if not expected <= size < expected + _BLOCK_BYTES:
            problem = "is cut short" if size < expected else "is longer than its header says"
            raise wl.InputError("", f"{problem}: it has {size} bytes, and must have {expected}")
        if "SAMPLES" in self.records:
            self.samples = min(self.samples, self._count("SAMPLES"))

    def text(self, key: str) -> str:
        if key not in self.records:
            raise wl.InputError("", f"has no {key} in its header")
        return self.records[key]

    def number(self, key: str) -> float:
        value = readings(self.text(key)).get(".", math.nan)
        if not math.isfinite(value) or value == 0:
            problem = f"has {key} {shown(self.text(key))}; must be a number other than 0"
            raise wl.InputError("", problem)
        return value

    def _count(self, key: str) -> int:
        value = self.number(key)
        if value < 1 or not value.is_integer():
            raise wl.InputError("", f"has {key} {value:g}; must be a whole number, at least 1")
        return int(value)

    def _choice(self, key: str, meanings: dict[str, str], default: str) -> str:
        value = self.records.get(key, default).upper()
        if value not in meanings:
            raise wl.InputError("", f"has {key} {shown(value)}; must be {' or '.join(meanings)}")
        return meanings[value]


@attrs.frozen
class _Points:
    file: IO[bytes]
    header: _Header
    index: int
    size: int

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, span: slice) -> wl.Array:
        header, (start, end, _) = self.header, span.indices(self.size)
        points, parts = header.group_points, [b""]
        while start < end:
            group, within = divmod(start, points)
            before = (group * header.channels + self.index) * points + within
            self.file.seek(header.data_start + before * header.dtype.itemsize)
            count = min(points - within, end - start)
            parts.append(self.file.read(count * header.dtype.itemsize))
            start += count
        scale = header.number(f"SCALE.CHAN_{self.index + 1}") if header.dtype.kind == "i" else 1.0
        with np.errstate(all="ignore"):  # what is not finite is refused with its place
            return np.frombuffer(b"".join(parts), header.dtype).astype(np.float64) * scale


def _scale_notices(points: _Points) -> Iterator[wl.Notice]:
    """Writers differ on whether floating-point samples hold their scale already."""
    name, header = f"SCALE.CHAN_{points.index + 1}", points.header
    if header.dtype.kind == "f":
        yield from unanswered(
            [(name, abs(readings(header.records.get(name, "")).get(".", 1.0)))], "", ReadOptions()
        )


def _filling(channels: Sequence[_Points], frame_points: int) -> int:
    """Count the points at the end of the last frame over which no channel moves."""
    still = []
    for points in channels:
        frame = points[-frame_points:]
        moves = np.flatnonzero(frame != frame[-1])
        still.append(frame.size - 1 - int(moves[-1]) if moves.size else frame.size)
    return min(still) if _LEAST_FILLING <= min(still) < len(channels[0]) else 0


def _unfilled(points: _Points, filling: int) -> _Points:
    """Writers fill with zeros, or repeat the last sample, which is then the filling's first."""
    if not filling:
        return points
    end = len(points) - filling
    before = points[max(end - points.header.frame_points, 0) : end]
    # A signal that rests at zero has come back to it.
    keeps_first = points[-1:][0] != 0 or np.mean(before == 0) >= _RESTING_SHARE
    return attrs.evolve(points, size=end + bool(keeps_first))


def _filling_notices(left_out: int) -> Iterator[wl.Notice]:
    if left_out:
        said = f"its last {left_out} points do not move, and are left out as the frame's filling."
        yield wl.Notice("frame-filling", said)


def _records(content: bytes) -> dict[str, str]:
    def text(field: bytes) -> str:
        return decoded(field.partition(b"\0")[0]).strip()

    records = (content[i : i + _RECORD_BYTES] for i in range(0, len(content), _RECORD_BYTES))
    return {text(record[:_KEY_BYTES]).upper(): text(record[_KEY_BYTES:]) for record in records}
