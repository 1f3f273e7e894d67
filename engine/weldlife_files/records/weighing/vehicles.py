"""Reads a weigh-in-motion table into the records of a stream, in memory of fixed size."""

from collections.abc import Iterator, Mapping, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.loading.duration import in_words
from weldlife_files.reading import Reading
from weldlife_files.records.columns import table_of
from weldlife_files.records.weighing.vehicle_columns import VehicleColumns, vehicle_columns
from weldlife_files.records.weighing.vehicle_doubts import (
    doubts_of_vehicles,
    unknown_columns,
    with_largest,
)
from weldlife_files.remarks.gathered import remarks_in
from weldlife_files.spool import Spool
from weldlife_files.table.data_file import Block, Column
from weldlife_files.table.grid import Grid
from weldlife_files.table.options import ReadOptions

_LATE_S = 60.0
"""A station writes a vehicle once it has passed, so lanes may be this far out of order."""
_MOST_HELD = 1_000_000
_GROSS_AGREES = 1.1


@attrs.frozen(eq=False)
class SpooledVehicles:
    """A stream's records, which can be gone over more than once."""

    spool: Spool
    extents: Sequence[range]
    duration_s: float | None
    reading: Reading

    @property
    def label(self) -> str:
        return self.reading.source

    @property
    def size(self) -> int:
        return sum(map(len, self.extents))

    def chunks(self) -> Iterator[wl.Array]:
        return self.spool.chunks(self.extents)


def read_vehicles(file: Grid, options: ReadOptions, spool: Spool) -> SpooledVehicles:
    options.refuse("a stream of vehicles", "channel", "modulus_mpa", "stress_is", "missing_value")
    options.refuse("a stream of vehicles", "cycles_column", "runout_cycles")
    columns = vehicle_columns(file, options)
    clock, gross, extents = _Clock(file, columns.times), _GrossWeights(columns), []
    vehicles, first_s, last_s, heaviest_kn = 0, np.inf, -np.inf, 0.0
    unknown = {column: column for column in unknown_columns(file, columns)}
    for table in _in_order(file, columns, clock, gross, unknown):
        extents.append(spool.append(table[~np.isnan(table)]))
        vehicles, first_s, last_s = vehicles + len(table), min(first_s, table[0, 0]), table[-1, 0]
        loads_kn = np.nansum(table[:, 4 : 4 + len(columns.loads)], axis=1)
        heaviest_kn = max(heaviest_kn, loads_kn.max())
    if not vehicles:
        raise file.error("has no vehicles")
    # The last vehicle is followed by a headway too.
    duration_s = float(last_s - first_s) * vehicles / max(vehicles - 1, 1) or None
    facts = f"{vehicles:,} vehicles in {in_words(duration_s or 0)}, up to {heaviest_kn:.4g} kN"
    if clock.is_coarse and vehicles > 1:
        file.notice(
            "coarse-times",
            "the times are in whole seconds, in which a vehicle moves some 20 m, so those that "
            "meet are not placed rightly.",
        )
    texts = [each for each in file.columns if each.kind == "text"]
    remarks = remarks_in(file, texts, on=next(iter(columns.loads)))
    reading = table_of(
        file,
        {},
        facts,
        columns.used,
        [
            *columns.notices,
            *gross.notices(file),
            *doubts_of_vehicles(file, options, columns, list(unknown.values()), remarks),
        ],
    ).reading
    return SpooledVehicles(spool, extents, duration_s, attrs.evolve(reading, remarks=remarks))


@attrs.define
class _Clock:
    """Turns a block's dates and times into seconds."""

    file: Grid
    columns: Mapping[Column, float]
    is_coarse: bool = True
    _order: int | None = None
    _last_s: float | None = None

    def seconds(self, block: Block) -> wl.Array:
        parts = [np.atleast_2d(block.values[each]) * size for each, size in self.columns.items()]
        readings = sum(parts[1:], parts[0])
        if self._order is None:
            self._order = self._likeliest(readings)
        time_s: wl.Array = readings[self._order]
        periods = [column.stamps and column.stamps.period_s for column in self.columns]
        if len(periods) == 1 and isinstance(periods[0], float):
            start_s = time_s[0] if self._last_s is None else self._last_s
            time_s = np.unwrap(np.append(start_s, time_s), period=periods[0])[1:]
        self._last_s = float(time_s[-1])
        self.is_coarse &= bool((time_s == np.floor(time_s)).all())
        return time_s

    def _likeliest(self, readings: wl.Array) -> int:
        """Of the orders of day and month that fit, the shortest span is the strictest."""
        fits = (np.diff(readings, prepend=-np.inf) >= -_LATE_S).all(axis=1)
        spans_s = np.where(fits, readings[:, -1] - readings[:, 0], np.inf)
        return int(spans_s.argmin() if fits.any() else np.isnan(readings).sum(axis=1).argmin())


@attrs.define
class _GrossWeights:
    """An export that has lost axle columns still states each vehicle's whole weight."""

    columns: VehicleColumns
    _ratios: dict[Column, float] = attrs.field(factory=dict)

    def take(self, block: Block, table: wl.Array) -> None:
        for column, factor in self.columns.gross.items():
            axles_kn = np.nansum(table[:, 4 : 4 + len(self.columns.loads)], axis=1)
            ratios = block.values[column] * factor / axles_kn
            largest = ratios[np.isfinite(ratios)].max(initial=self._ratios.get(column, 0.0))
            self._ratios[column] = float(largest)

    def notices(self, file: Grid) -> Iterator[wl.Notice]:
        for column, ratio in self._ratios.items():
            if ratio > _GROSS_AGREES:
                yield wl.Notice(
                    "axles-missing",
                    f"{file.path.name}: {column.header} is up to {ratio:.3g} times the sum of the "
                    "axle loads. Are columns of axles missing?",
                    stricter=wl.Stricter("the gross weights", range_factor=min(ratio, 1e30)),
                )


def _in_order(
    file: Grid,
    columns: VehicleColumns,
    clock: _Clock,
    gross: _GrossWeights,
    unknown: dict[Column, Column],
) -> Iterator[wl.Array]:
    """Yield rows of records, padded with NaN. The latest wait for any that come late.

    Each of the `unknown` columns is given its largest value on the way.
    """
    held, latest_s = None, -np.inf
    for block in file.blocks([*columns.used, *columns.gross, *unknown]):
        if not len(block.places):
            continue
        table = _table(file, columns, block, clock.seconds(block))
        gross.take(block, table)
        unknown |= {c: with_largest(seen, block.values[c]) for c, seen in unknown.items()}
        so_far_s = np.maximum.accumulate(np.append(latest_s, table[:, 0]))
        for index in np.flatnonzero(table[:, 0] < so_far_s[:-1] - _LATE_S)[:1]:
            problem = "goes back in time; sort the rows by time, or give time_format for the dates"
            raise file.error(problem, f"row {block.places[index]}")
        table = table if held is None else np.concatenate([held, table])
        table, latest_s = table[np.argsort(table[:, 0], kind="stable")], so_far_s[-1]
        ready, held = np.split(table, [table[:, 0].searchsorted(latest_s - _LATE_S)])
        if len(held) > _MOST_HELD:
            raise file.error(f"has over {_MOST_HELD:,} vehicles in a minute; give time_format")
        if len(ready):
            yield ready
    if held is not None:
        yield held


def _table(file: Grid, columns: VehicleColumns, block: Block, time_s: wl.Array) -> wl.Array:
    def values(factors: Mapping[Column, float]) -> wl.Array:
        found = [block.values[column] * factor for column, factor in factors.items()]
        return np.array(found).reshape(len(found), time_s.size).T

    def refuse(is_bad: np.typing.ArrayLike, problem: str) -> None:
        for index in np.flatnonzero(is_bad)[:1]:
            raise file.error(problem, f"row {block.places[index]}")

    speed, loads, spacings = (
        values(columns.speed)[:, 0],
        values(columns.loads),
        values(columns.spacings),
    )
    lane = block.values[columns.lane] if columns.lane else np.ones(time_s.size)
    refuse(~np.isfinite(time_s), "has no time that can be read; see time_format")
    refuse(~((speed > 0) & (speed < np.inf)), "must have a speed above 0")
    refuse(~((lane >= 1) & (lane == np.floor(lane))), "must have a lane that is 1, 2, 3 or so on")
    for name, cells in (("an axle load", loads), ("a spacing", spacings)):
        refuse(((cells < 0) | np.isinf(cells)).any(axis=1), f"has {name} below 0 or over range")
        cells[cells == 0] = np.nan
        is_given = ~np.isnan(cells)
        refuse((is_given[:, 1:] > is_given[:, :-1]).any(axis=1), f"lacks {name} before its last")
    axles = (~np.isnan(loads)).sum(axis=1)
    refuse(axles == 0, "has no axle load")
    is_unfit = (~np.isnan(spacings)).sum(axis=1) != axles - 1
    refuse(is_unfit, "must have one spacing fewer than axle loads; leave the others blank or 0")
    if columns.axles:
        problem = f"has not the number of axle loads that its column {columns.axles.header} states"
        refuse(block.values[columns.axles] != axles, problem)
    return np.column_stack([time_s, speed, lane, axles, loads, spacings])
