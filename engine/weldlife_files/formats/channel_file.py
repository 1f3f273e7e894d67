"""Reads the channels that a format has decoded."""

import contextlib
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.blame.guard import guard_of
from weldlife.core.errors import printable
from weldlife.core.hooks import Extension
from weldlife_files.formats.offered import fault_of_format
from weldlife_files.formats.settings import doubts_of, remarks_of, settings_of, step_of
from weldlife_files.interfaces import Channel, FileFormat, Samples
from weldlife_files.table.cell_grid import CellGrid
from weldlife_files.table.cells import Stored, is_moment
from weldlife_files.table.data_file import (
    BLOCK_SAMPLES,
    LABEL_ROWS,
    SAMPLE_ROWS,
    Block,
    Column,
    DataFile,
    Origin,
    Run,
    words,
)
from weldlife_files.table.factors import is_settled_by_scale
from weldlife_files.table.grid import Grid
from weldlife_files.table.layout import Row, layout_under
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.stamps import ORIGIN_S, Stamps

_MOST_RECORDS = 1_000_000
_MISTAKES = (AttributeError, ImportError, NameError, NotImplementedError, SystemExit, TypeError)
"""What a mistake in the code raises, rather than a damaged file."""


@attrs.frozen(eq=False)
class PacedChannel(Channel):
    """A channel whose rate changes, or whose recording stops and starts. `fault` refuses it."""

    runs: Sequence[Run] = attrs.field(default=(), kw_only=True)
    fault: str = attrs.field(default="", kw_only=True)
    remarks: Sequence[str] = attrs.field(default=(), kw_only=True)


@contextlib.contextmanager
def failures_of(format: Extension, origin: Origin) -> Iterator[None]:
    """Name the file in whatever a damaged one makes a format raise, and any outside plugin."""
    guard = guard_of(format)
    try:
        with guard.marked() if guard else contextlib.nullcontext():
            yield
    except wl.InputError as error:
        raise wl.InputError(error.field, f"{origin.path}: {error.problem}") from None
    except (Exception, SystemExit) as error:  # libraries raise whatever damage leads them to
        if guard and isinstance(error, _MISTAKES):
            raise guard.fault(error) from error
        reason = printable(str(error)[:200]) or type(error).__name__
        if guard:
            reason = f"{guard.fault(error)}. The file may be damaged, or the plugin at fault"
        raise wl.InputError(
            "", f"{origin.path}: cannot be read as {format.title}: {reason}"
        ) from error


class ChannelFile(DataFile):
    """A channel is named by itself, or as `group/channel` where groups share names."""

    has_order = False

    def __init__(
        self, origin: Origin, format: FileFormat, channels: Sequence[Channel], options: ReadOptions
    ) -> None:
        super().__init__(origin, format.title)
        if not all(isinstance(channel, Channel) for channel in channels):
            raise fault_of_format(format, "must give a list of Channel")
        self._format, self._origin = format, origin
        self._samples: dict[Column, Samples] = {}
        self._faults: dict[Column, str] = {}
        self._remarks: dict[Column, list[str]] = {}
        with failures_of(format, origin):
            long = [channel for channel in channels if len(channel.samples) > 1]
            self._settings = [c for c in channels if len(c.samples) == 1 and long]
            channels = [channel for channel in channels if channel not in self._settings]
            # A gauge's code, such as G2, tells whose a setting is.
            self._codes = {w for c in channels for w in words(c.name)[:1] if w[-1].isdigit()}
            uses = Counter(channel.name for channel in channels)
            for index, channel in enumerate(channels):
                is_shared = uses[channel.name] > 1 and channel.group and channel.name
                header = f"{channel.group}/{channel.name}" if is_shared else channel.name
                self.columns.append(self._column(index, header, channel, options))
        self.is_short = all((column.size or 0) <= SAMPLE_ROWS for column in self.columns)

    def blocks(self, columns: Sequence[Column]) -> Iterator[Block]:
        size, step = columns[0].size or 0, max(BLOCK_SAMPLES // len(columns), 1 << 14)
        for start in range(0, size, step):
            end = min(start + step, size)
            with failures_of(self._format, self._origin):
                values = {c: _values(c.stamps, self._cut(c, start, end)) for c in columns}
            yield Block(values, range(start, end), end / size)

    def labels(self, columns: Sequence[Column]) -> list[list[str]]:
        with failures_of(self._format, self._origin):
            return [[_cell(value) for value in self._some_of(column)] for column in columns]

    def remarks_on(self, column: Column) -> Sequence[str]:
        return self._remarks.get(column, ())

    def fault_of(self, column: Column) -> str:
        return self._faults.get(column, "")

    def as_grid(self, options: ReadOptions) -> Grid:
        sizes = {column.size or 0 for column in self.columns}
        if len(sizes) != 1 or max(sizes) > _MOST_RECORDS:
            raise self.error(f"is no table: it needs columns of one length, up to {_MOST_RECORDS}")
        for column, fault in self._faults.items():
            raise self.error(fault, f"channel {column.header}")
        with failures_of(self._format, self._origin):
            columns = [self._cut(column, 0, max(sizes)).tolist() for column in self.columns]
        rows = [
            Row(n, list(map(_cell, row))) for n, row in enumerate(zip(*columns, strict=True), 1)
        ]
        names = Row(0, [column.header * column.is_named for column in self.columns])
        layout = layout_under(names, Row(0, [c.unit for c in self.columns]), rows[:SAMPLE_ROWS], 1)
        grid = CellGrid(self._origin, self._format.title, rows, layout, options)
        grid.facts = self.facts
        grid.remarks = list(dict.fromkeys(itertools.chain(*self._remarks.values())))
        grid.titles = tuple(grid.remarks)
        for index, own in enumerate(self.columns):
            grid.columns[index] = attrs.evolve(grid.columns[index], notices=own.notices)
        return grid

    def _some_of(self, column: Column) -> Iterator[Any]:
        size = column.size or 0
        for start in range(0, size, BLOCK_SAMPLES):
            values = self._cut(column, start, min(start + BLOCK_SAMPLES, size))
            yield from values[:SAMPLE_ROWS].tolist()
            yield from values[SAMPLE_ROWS :: 1 + values.size // LABEL_ROWS].tolist()

    def _cut(self, column: Column, start: int, end: int) -> Any:
        values = _array(self._samples[column][start:end])
        if values.shape != (end - start,):
            raise wl.InputError("", f"is damaged: {column.header} lacks some of its samples")
        return values

    def _column(self, index: int, header: str, channel: Channel, options: ReadOptions) -> Column:
        size = len(channel.samples)
        head = _array(channel.samples[: min(size, SAMPLE_ROWS)] if size else np.empty(0))
        stamps = Stamps() if head.dtype.kind == "M" else None
        if head.dtype.kind in "OU" and size and is_moment(str(head[size // 2 % head.size])):
            stamps = Stamps.of(list(map(str, head)), options.time_format, named_time=False)
        is_number = head.dtype.kind in "iufm" and head.ndim == 1
        settings = settings_of(channel, self._settings)
        stated = step_of(channel, settings)
        remarks = remarks_of(channel, settings, self._codes)
        remarks += channel.remarks if isinstance(channel, PacedChannel) else ()
        runs = [Run(0, stated.step_s)] if stated else []
        column = Column.of(
            index,
            header,
            "s" if head.dtype.kind == "m" else str(channel.unit),
            kind="moment" if stamps else "number" if is_number and size else "text",
            head=_tame(_values(stamps, head)) if stamps or is_number else np.empty(0),
            stamps=stamps,
            group=channel.group,
            size=size,
            runs=channel.runs if isinstance(channel, PacedChannel) else runs,
            own_clock=self._own_clock(channel),
            notices=[
                notice
                for notice in (
                    *channel.notices,
                    *doubts_of(remarks, stated, str(channel.unit), options),
                )
                if not is_settled_by_scale(notice, options)
            ],
        )
        self._samples[column], self._remarks[column] = channel.samples, remarks
        if isinstance(channel, PacedChannel) and channel.fault:
            self._faults[column] = channel.fault
        return column

    def _own_clock(self, channel: Channel) -> Column | None:
        if (times := channel.times_s) is None or not len(channel.samples):
            return None
        for column, samples in self._samples.items():
            if samples is times and column.index < 0:
                return column
        head = _tame(_values(None, _array(times[: min(len(times), SAMPLE_ROWS)])))
        clock = Column(-1, "times", "times", "s", head=head, size=len(channel.samples))
        self._samples[clock] = times
        return clock


def _array(values: Any) -> Any:
    if np.ma.isMaskedArray(values):
        return np.ma.filled(values.astype(np.float64), np.nan)
    return np.asarray(values)


def _values(stamps: Stamps | None, array: Any) -> wl.Array:
    with np.errstate(all="ignore"):
        if array.dtype.kind == "M":
            since = array - np.datetime64(int(ORIGIN_S), "s")
            return np.atleast_2d(since / np.timedelta64(1, "s"))
        if stamps:
            return stamps.seconds_in(list(map(str, array)))
        seconds = array / np.timedelta64(1, "s") if array.dtype.kind == "m" else array
        return np.asarray(seconds, np.float64)


def _tame(head: wl.Array) -> wl.Array:
    return np.where(np.abs(head) < 1e100, head, np.nan)


def _cell(value: Any) -> str:
    if type(value) in (int, float) and math.isfinite(value):
        return Stored(repr(value).removesuffix(".0"))
    return "" if value is None else str(value)
