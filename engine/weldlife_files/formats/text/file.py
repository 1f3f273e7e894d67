"""Reads text piece by piece: by a fast parser where all is regular, else cell by cell."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from weldlife.core.threads import ordered_map
from weldlife_files.formats.decoding import encoding_of
from weldlife_files.formats.offered import Offered
from weldlife_files.formats.text import dialect, header, pieces
from weldlife_files.formats.text.fast import fast_block
from weldlife_files.formats.text.pieces import Piece, lines_in
from weldlife_files.table.data_file import LABEL_ROWS, SAMPLE_ROWS, Block, Column, Origin
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row
from weldlife_files.table.options import ReadOptions

FAST_ABOVE_BYTES = 1 << 14
"""A shorter text is read cell by cell in less time than the fast parser takes to load."""
_HEAD_BYTES = 1 << 18
_MOST_TITLE_LINES = 2000
_MOST_CLOSING_LINES = 50
_LABEL_RUN = 8
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


class TextFile(Grid):
    def __init__(self, origin: Origin, options: ReadOptions, offered: Offered) -> None:
        super().__init__(origin, "text")
        with self.content_path.open("rb") as file:
            self._encoding = encoding_of(file.read(_HEAD_BYTES), options.encoding)
        lines, is_whole = self._head(options.header_row or 0)
        if not any(line.strip() for line in lines):
            raise self.error("has no samples: the file is empty")
        if sum(bool(_CONTROL.search(line)) for line in lines) > len(lines) / 4:
            raise self.error(f"is neither text nor of another format that is read. {offered}")
        self.separator = header.separator_of(self, lines, options)
        if self.separator in dialect.NAMES:
            self.facts["separator"] = dialect.NAMES[self.separator]
        self.facts["encoding"] = self._encoding.removesuffix("-sig")
        rows = list(dialect.rows_of(lines, 1, self.separator))
        known = (
            None if options.header_row is not None else header.loggers_layout(self, rows, offered)
        )
        if known is None:
            offered.refuse_unused(self)
        layout, self._end = known or (
            header.found_layout(self, rows, lines, self.separator, options),
            "",
        )
        if self._end:
            ends = (n for n, line in enumerate(lines, 1) if line.lstrip('"').startswith(self._end))
            last = next(ends, len(lines) + 1)
            rows = [row for row in rows if row.number < last]
        self._first_line = lines[0]
        if self.separator == dialect.SPACES:
            # A cell left out would move its neighbours into other columns.
            filled = (c.index for c in layout.columns if c.kind in ("number", "moment"))
            self._least_cells = 1 + max(filled, default=0)
        self.lay_out(layout, rows, options, continental=self.separator == ";")
        self.is_short = is_whole and len(lines) - layout.first_data_row < SAMPLE_ROWS

    def blocks(self, columns: Sequence[Column]) -> Iterator[Block]:
        last_row, faulty = None, set[Column]()
        threads = None if self.content_path.stat().st_size > 2 * pieces.PIECE_BYTES else 1
        for attempt in ordered_map(lambda p: self._attempt(p, columns), self._pieces(), threads):
            for piece, found in self._parsed(*attempt, columns):
                block = found
                if not block.faults:
                    block = block._replace(faults=self._faults(piece, block, faulty))
                faulty.update(block.faults)
                if len(self.columns) == 1 and len(block.places):
                    self._look_for_blanks(piece, block, last_row)
                    last_row = block.places[-1]
                yield block

    def _attempt(self, piece: Piece, columns: Sequence[Column]) -> tuple[Piece, Block | None]:
        is_long = len(piece.data) > FAST_ABOVE_BYTES
        return piece, fast_block(self, piece, columns) if is_long else None

    def _parsed(
        self, piece: Piece, block: Block | None, columns: Sequence[Column]
    ) -> Iterator[tuple[Piece, Block]]:
        """One odd cell must not send a whole piece the slow way."""
        if block is None and len(parts := piece.parts(2 * FAST_ABOVE_BYTES)) > 1:
            for part in parts:
                yield from self._parsed(*self._attempt(part, columns), columns)
        else:
            yield piece, block or self._block(self._rows_in(piece), columns, piece.done_share)

    def _rows(self) -> Iterator[Row]:
        for piece in self._pieces():
            yield from self._rows_in(piece)

    def _some_rows(self) -> Iterator[Row]:
        """Take runs of rows, so that labels which alternate show as well as those in blocks."""
        for piece in self._pieces():
            if piece.lines <= LABEL_ROWS:
                yield from self._rows_in(piece)
                continue
            data, size = piece.data, _LABEL_RUN * len(piece.data) // piece.lines
            for start in np.linspace(0, len(data) - size, LABEL_ROWS // _LABEL_RUN, dtype=int):
                first = data.rfind(b"\n", 0, start) + 1
                end = data.find(b"\n", start + size - 1) + 1
                yield from self._rows_in(Piece(data[first:end], 0))

    def _setting(self, row: Row) -> str:
        return (" " if self.separator == dialect.SPACES else "\t").join(row.cells)

    def _rows_in(self, piece: Piece) -> Iterator[Row]:
        return dialect.rows_of(_lines(piece.data), piece.first_row, self.separator)

    def _faults(self, piece: Piece, block: Block, known: set[Column]) -> dict[Column, str]:
        """Have the cell-by-cell reader say what is wrong with each column's first gap."""
        faults: dict[Column, str] = {}
        for column, values in block.values.items():
            if column.stamps or column in known or (sound := np.isfinite(values)).all():
                continue
            row = int(block.places[int(sound.argmin())])
            line = piece.data.split(b"\n", row - piece.first_row + 1)[row - piece.first_row]
            faults |= self._block(self._rows_in(Piece(line, row)), [column], 0.0).faults
        return faults

    def _look_for_blanks(self, piece: Piece, block: Block, last: int | None) -> None:
        start = block.places[0] if last is None else last + 1
        if block.places[-1] - start + 1 == len(block.places):
            return
        for number, line in enumerate(piece.data.split(b"\n"), piece.first_row):
            if start <= number < block.places[-1] and not line.strip():
                self._notice_blank(number)
                return

    def _whole_lines(self, piece_bytes: int) -> Iterator[tuple[bytes, float]]:
        try:
            yield from pieces.pieces_of(self.content_path, self._encoding, piece_bytes)
        except pieces.LongLineError:
            problem = "has a line of over a million characters; give one sample a row"
            raise self.error(f"{problem}, or a format that `weldlife codes` lists") from None

    def _head(self, header_row: int) -> tuple[list[str], bool]:
        """Read on through a long preamble, until enough rows start with a number."""
        lines: list[str] = []
        numeric = size = 0
        for data, _ in self._whole_lines(1 << 15):
            for line in _lines(data)[:-1]:
                is_enough = numeric >= SAMPLE_ROWS or (size > _HEAD_BYTES // 4 and numeric > 20)
                if is_enough or len(lines) >= header_row + _MOST_TITLE_LINES:
                    return lines, False
                lines.append(line)
                if len(lines) > header_row and re.match(r'[\s",;]*[-+]?\d', line):
                    numeric, size = numeric + 1, size + len(line)
        return lines, True

    def _pieces(self) -> Iterator[Piece]:
        """Yield the lines of data. Text that may close the file is held back."""
        row, above, held, has_ended = self.first_data_row, self.first_data_row - 1, b"", False
        for data, done_share in self._whole_lines(pieces.PIECE_BYTES):
            if above:
                *skipped, data = data.split(b"\n", above)
                above -= len(skipped)
            if has_ended or self._end:
                data, has_ended = self._before_the_end(data, has_ended)
            data = held + data if held else data
            end = self._end_of_data(data)
            data, held = (data, b"") if end == len(data) else (data[:end], data[end:])
            if data:
                lines = lines_in(data)
                yield Piece(data, row, lines, done_share)
                row += lines
        self._skip_closing(list(self._rows_in(Piece(held, row))))

    def _before_the_end(self, data: bytes, has_ended: bool) -> tuple[bytes, bool]:
        """Cut the data at the format's end mark. What follows it must be no further record."""
        end = 0
        if not has_ended:
            mark = self._end.encode()
            found = mark[:1] in data and re.search(rb'(?m)^"?' + re.escape(mark), data)
            if not found:
                return data, False
            end = found.start()
        if b"\n" + self._first_line.encode() in b"\n" + data[end:]:
            raise self.error("holds several records, each with a header; save one to a file")
        return data[:end], True

    def _end_of_data(self, data: bytes) -> int:
        """Return where the blank and closing lines start, if the piece ends in such."""
        end = len(data)
        for _ in range(_MOST_CLOSING_LINES):
            start = data.rfind(b"\n", 0, max(end - 1, 0)) + 1
            row = next(self._rows_in(Piece(data[start:end], 0)))
            is_remark = row.is_comment and not re.search(r"\d", "".join(row.cells[:1]))
            if not end or (
                row.cells and not is_remark and (row.is_comment or not self.is_closing(row))
            ):
                break
            end = start
        return end


def _lines(data: bytes) -> list[str]:
    return data.decode(errors="replace").replace("\r\n", "\n").removesuffix("\r").split("\n")
