"""Cuts a text file into pieces of whole lines, in UTF-8 with line feeds."""

import codecs
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from weldlife_files.formats.decoding import STRAY_BYTES
from weldlife_files.formats.text.dialect import MOST_LINES_IN_A_CELL

PIECE_BYTES = 1 << 22
LONGEST_LINE = 1 << 20


class LongLineError(ValueError):
    """A line that no table has."""


class Piece(NamedTuple):
    data: bytes
    first_row: int
    lines: int = 0
    done_share: float = 0.0

    def parts(self, least_bytes: int) -> list["Piece"]:
        """Cut the piece into a few of whole rows, unless it is short."""
        size, row, parts = max(len(self.data) // 8, least_bytes, 64), self.first_row, []
        start = 0
        while start < len(self.data):
            length = _end_of_rows(b"", self.data[start : start + size])
            data = self.data[start : start + length if length else None]
            parts.append(Piece(data, row, lines_in(data), self.done_share))
            start, row = start + len(data), row + parts[-1].lines
        return parts


def lines_in(data: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == 10))


def pieces_of(path: Path, encoding: str, piece_bytes: int) -> Iterator[tuple[bytes, float]]:
    """Yield whole lines, and the share of the file that has been read. Lines may end in CR LF."""
    size = path.stat().st_size or 1
    decoder = codecs.getincrementaldecoder(encoding)(STRAY_BYTES)
    is_wide = "a\n".encode(encoding)[-2:] != b"a\n" or encoding.startswith("iso2022")
    rest = b""
    with path.open("rb") as file:
        while raw := file.read(piece_bytes):
            # Most loggers write ASCII below their header, which needs no decoding.
            if is_wide or not raw.isascii() or decoder.getstate()[0]:
                raw = decoder.decode(raw).encode(errors="replace")
            end = _end_of_rows(rest, raw)
            if end:
                yield _fed(b"".join((rest, memoryview(raw)[:end]))), file.tell() / size
            rest = raw[end:] if end else rest + raw
            if len(rest) > LONGEST_LINE:
                raise LongLineError
    if rest := rest + decoder.decode(b"", True).encode(errors="replace"):
        yield _fed(rest + b"\n" * (not rest.endswith((b"\n", b"\r")))), 1.0


def _end_of_rows(rest: bytes, raw: bytes) -> int:
    """Return where the last whole row ends. A quoted cell may run over a few lines."""

    def line_end(before: int) -> int:
        return max(raw.rfind(b"\n", 0, before), raw.rfind(b"\r", 0, min(before, len(raw) - 1))) + 1

    last = end = line_end(len(raw))
    if not end or not (b'"' in raw or b'"' in rest):
        return end
    quotes = rest.count(b'"') + raw.count(b'"', 0, end)
    for _ in range(MOST_LINES_IN_A_CELL):
        if quotes % 2 == 0:
            return end
        if not end:
            return 0 if rest.count(b"\n") < MOST_LINES_IN_A_CELL else last
        before = line_end(end - 1 - raw.endswith(b"\r\n", 0, end))
        quotes, end = quotes - raw.count(b'"', before, end), before
    return last


def _fed(data: bytes) -> bytes:
    """A lone CR ends a line too."""
    if b"\r" not in data:
        return data
    codes = np.frombuffer(data, np.uint8)
    if codes[-1] != 13 and not ((codes[:-1] == 13) & (codes[1:] != 10)).any():
        return data
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
