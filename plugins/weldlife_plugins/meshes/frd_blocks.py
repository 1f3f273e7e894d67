"""The blocks of a CalculiX .frd file: fixed columns of text, or packed records."""

import mmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import weldlife as wl

Integers = NDArray[np.integer]

TEXT = 1
_FLOATS = {2: "<f4", 3: "<f8"}
_NUMBER_ENDS = 13
_NODES_OF_TYPE = {1: 8, 2: 6, 3: 4, 4: 20, 5: 15, 6: 10, 7: 3, 8: 6, 9: 4, 10: 8, 11: 2, 12: 3}
_TEXT_BYTES_TOGETHER = 1 << 23


class Records(NamedTuple):
    """A node's number and some values in each row. They stay in the file until they are needed."""

    numbers: NDArray[Any]
    values: NDArray[Any]

    def node_numbers(self, rows: Integers | slice = slice(None)) -> Integers:
        found = self.numbers[rows]
        if found.ndim == 1:
            return found.astype(np.int64)
        numbers = np.zeros(len(found), np.int64)
        for digits in found.T:
            numbers = numbers * 10 + (digits & 15)  # which also makes a space 0
        return numbers

    def floats(self, rows: Integers | slice = slice(None)) -> wl.Array:
        return np.array(self.values[rows]).astype(np.float64)


class Cursor:
    """Goes through the file once, from block to block."""

    def __init__(self, content: mmap.mmap) -> None:
        self._content = content
        self.at = 0

    def line(self) -> bytes:
        end = self._content.find(b"\n", self.at, self.at + 4096)
        end = min(len(self._content), self.at + 4096) if end < 0 else end + 1
        line, self.at = self._content[self.at : end], end
        if not line:
            raise _cut_short()
        return line

    def records(self, form: int, count: int, columns: int) -> Records:
        if form != TEXT:
            kind = np.dtype([("number", "<i4"), ("values", _FLOATS[form], (columns,))])
            rows = self._array(kind, count)
            return Records(rows["number"], rows["values"])
        start, width = self.at, len(first := self.line())
        if first.startswith(b" -3"):
            return Records(np.empty(0, np.int64), np.empty((0, columns)))
        end = self._block_end(start, start + count * width)
        digits, rest = divmod(len(first.rstrip()) - _NUMBER_ENDS, columns)
        if rest or (end - start) % width:
            raise wl.InputError("", f"has lines of unequal length after byte {start}")
        count = (end - start) // width
        lines = np.ndarray((count, width), np.uint8, self._content, start)
        shape, strides = (count, columns), (width, digits)
        values = np.ndarray(shape, f"S{digits}", self._content, start + _NUMBER_ENDS, strides)
        return Records(lines[:, 3:_NUMBER_ENDS], values)

    def skip(self, form: int, count: int, columns: int) -> None:
        if form != TEXT:
            self.records(form, count, columns)
            return
        start, width = self.at, len(self.line())
        self._block_end(start, start + count * width)

    def elements(self, form: int, count: int) -> dict[int, Integers]:
        """Return the numbers of each element's nodes, by the type of element."""
        if form == TEXT:
            numbers, starts = self._text_elements()
        else:
            numbers, starts = self._packed_elements(count)
        types, sizes = numbers[starts + 1], np.diff(np.append(starts, numbers.size))
        found = {}
        for kind in np.unique(types).tolist():
            nodes = _nodes_of(kind)
            if (sizes[types == kind] != 4 + nodes + (form == TEXT)).any():
                raise wl.InputError("", f"has an element of type {kind} without {nodes} nodes")
            windows = np.lib.stride_tricks.sliding_window_view(numbers, nodes)
            found[kind] = windows[starts[types == kind] + 4]
        return found

    def _text_elements(self) -> tuple[Integers, Integers]:
        start, parts = self.at, [np.empty(0, np.int32)]
        end = self._block_end(start, start)
        while start < end:
            stop = self._content.find(b"\n", min(start + _TEXT_BYTES_TOGETHER, end - 1)) + 1
            numbers = np.fromstring(self._content[start:stop], np.int32, sep=" ")
            parts.append(numbers[numbers != -2])
            start = stop
        numbers = np.append(np.concatenate(parts), np.int32(-1))
        return numbers, np.flatnonzero(numbers[:-1] == -1) + 1

    def _packed_elements(self, count: int) -> tuple[Integers, Integers]:
        """Records differ in length, so they are taken in runs of one type."""
        numbers = np.frombuffer(self._content, "<i4", (len(self._content) - self.at) // 4, self.at)
        runs, at, window = [np.empty(0, np.int64)], 0, 16
        while count:
            if at + 1 >= numbers.size:
                raise _cut_short()
            size = 4 + _nodes_of(int(numbers[at + 1]))
            types = numbers[at + 1 : at + size * min(window, count) : size]
            run = int(np.append(types != types[0], True).argmax())
            runs.append(at + size * np.arange(run))
            at, count, window = at + size * run, count - run, 4 * run
        return self._array(np.dtype("<i4"), at), np.concatenate(runs)

    def _array(self, kind: np.dtype[Any], count: int) -> NDArray[Any]:
        start, self.at = self.at, self.at + count * kind.itemsize
        if not start <= self.at <= len(self._content):
            raise _cut_short()
        return np.frombuffer(self._content, kind, count, start)

    def _block_end(self, start: int, likely: int) -> int:
        """Move past the line that closes a block of text, and return where that line starts."""
        is_there = self._content[likely - 1 : likely + 3] == b"\n -3"
        end = likely if is_there else self._content.find(b"\n -3", start - 1) + 1
        if not end:
            raise _cut_short()
        self.at = end
        self.line()
        return end


def _nodes_of(kind: int) -> int:
    if kind not in _NODES_OF_TYPE:
        raise wl.InputError("", f"has an element of the unknown type {kind}")
    return _NODES_OF_TYPE[kind]


def _cut_short() -> wl.InputError:
    return wl.InputError("", "is cut short: the solver is still running, or has stopped early")
