"""Finds the columns of a weigh-in-motion table, with a row for each vehicle, and their units."""

import re
from collections.abc import Mapping

import attrs
import numpy as np

import weldlife as wl
from weldlife_files.records.columns import missing, only
from weldlife_files.records.quantities import (
    FORCE_KN,
    LENGTH_M,
    factor_of,
    name_and_unit,
    overridden,
    scaled,
    unit_not_given,
)
from weldlife_files.roles.clocks import numeric_timing
from weldlife_files.roles.naming import named
from weldlife_files.table.data_file import Column, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.options import TIME_UNITS_S, ReadOptions
from weldlife_files.table.units import TIME_S

_SPEED_M_PER_S = {
    **dict.fromkeys(("m/s", "mps"), 1.0),
    **dict.fromkeys(("km/h", "kmh", "kph", "kmph"), 1 / 3.6),
    "mph": 0.44704,
    "ft/s": 0.3048,
}
_UNITS = {**FORCE_KN, **LENGTH_M, **TIME_S, **_SPEED_M_PER_S}
_LOAD = re.compile(r"(?:axle|axl|ax|a)?(?:w|wt|wgt|weight|load|mass|p)?(\d+)(?:wt|weight|load)?")
_SPACING = re.compile(
    r"(?:axle|axl|ax|a)?(?:(?:s|sp|spc|space|spacing|d|dist|distance)(\d+)|(\d+)(?:spacing|space))"
)
_LANE = re.compile(r"(?<!\bp)(?<!\bairp)lane|spur|fahrstreifen|k[öo]rf[äa]lt|\bvoie|車線")
_OF_A_LANE = re.compile(
    r"offset|width|pos|lateral|chang|count|total|speed|dir|flag|factor|lanes|voies|spuren"
    r"|weite|breite|anzahl|wechsel|bredd|antal|largeur|幅|数"
)
"""Words of a column that tells something about lanes, and may not number them."""
_GROSS = re.compile(r"g[vc][wm]|(?:gross|total)(?:vehicle)?(?:weight|mass|load)?")
_WIDEST_TANDEM_M = 2.0
_LONGEST_SPACING_M = 15.0
_LONGEST_HEADWAY_S = 60.0
"""In a unit 1000 times smaller, such headways would be those of no road."""


@attrs.frozen(kw_only=True)
class VehicleColumns:
    """Each column is given with its factor to s, m/s, kN or m. A date and a time of day add."""

    times: Mapping[Column, float]
    speed: Mapping[Column, float]
    loads: Mapping[Column, float]
    spacings: Mapping[Column, float]
    gross: Mapping[Column, float]
    """Each vehicle's whole weight, which is only held against its axles."""
    lane: Column | None
    axles: Column | None
    notices: list[wl.Notice]

    @property
    def used(self) -> dict[Column, str]:
        groups = {"time": self.times, "speed": self.speed, "axle load": self.loads}
        roles = {column: role for role, columns in groups.items() for column in columns}
        roles |= dict.fromkeys(self.spacings, "spacing")
        return roles | {c: role for c, role in ((self.lane, "lane"), (self.axles, "axles")) if c}


def vehicle_columns(file: Grid, options: ReadOptions) -> VehicleColumns:
    names = {column: "".join(words(name_and_unit(column, _UNITS)[0])) for column in file.columns}
    notices: list[wl.Notice] = []

    def called(pattern: str, what: str) -> Column | None:
        return only(file, [c for c, name in names.items() if re.fullmatch(pattern, name)], what)

    loads, spacings = (_numbered(file, names, pattern) for pattern in (_LOAD, _SPACING))
    if not loads:
        raise missing(file, "axle loads", "axle_1_kn, the next axle_2_kn, and so on")
    if len(spacings) == len(loads) > 1 and not np.nansum(spacings[0].head):
        spacings = spacings[1:]  # each is the distance from the axle before
    if len(spacings) < len(loads) - 1:
        raise missing(file, f"spacing {len(spacings) + 1}", f"spacing_{len(spacings) + 1}_m")
    if (speed := called("(vehicle)?(speed|velocity)|v", "speeds")) is None:
        raise missing(file, "speeds", "speed_kmh")
    if (to_m_per_s := factor_of(file, speed, _SPEED_M_PER_S, "km/h")) is None:
        raise _no_unit(file, [speed], "km/h, mph or m/s", "name it such as speed_kmh or speed_mph")
    if called("dir(ection)?", "directions"):
        message = (
            f"{file.path.name}: the column of directions is not used. Number the lanes across the "
            "whole road, give each line its direction, and rename this column."
        )
        notices.append(wl.Notice("column-unused", message, stricter=wl.Stricter("the directions")))
    if (lane := _lane(file)) is None:
        message = f"{file.path.name}: it has no column named lane, so all vehicles are in lane 1."
        notices.append(wl.Notice("one-lane", message))
    load_factors = _loads(file, options, loads, notices)
    gross = {
        column: FORCE_KN.get(name_and_unit(column, FORCE_KN)[1], 0.0) * (options.scale or 1.0)
        or next(iter(load_factors.values()))
        for column, name in names.items()
        if _GROSS.fullmatch(name) and column.kind == "number"
    }
    return VehicleColumns(
        times=_times(file, options, names, notices),
        speed={speed: to_m_per_s},
        loads=load_factors,
        spacings=_spacings(file, spacings, notices),
        gross=gross,
        lane=lane,
        axles=called("(n|no|num|noof|numberof)?axles|axlecount", "numbers of axles"),
        notices=notices,
    )


def _lane(file: Grid) -> Column | None:
    said = {column: " ".join(words(column.header)) for column in file.columns}
    about = [column for column, name in said.items() if _LANE.search(name)]
    lanes = [
        column
        for column in about
        if not _OF_A_LANE.search(said[column])
        and name_and_unit(column, LENGTH_M)[1] not in LENGTH_M
    ]
    if about and not lanes:
        problem = "name it lane if it numbers the lanes, and else leave it out"
        raise file.error(
            f"may or may not give each vehicle's lane; {problem}", f"column {about[0]}"
        )
    return only(file, [column for column in lanes if column.kind == "number"] or lanes, "lanes")


def _factors(
    file: Grid, columns: list[Column], known: Mapping[str, float], usual: str, given: str | None
) -> dict[Column, float] | None:
    """Return None if no column has a unit."""
    factors = {column: factor_of(file, column, known, usual, given) for column in columns}
    found = {column: factor for column, factor in factors.items() if factor}
    if 0 < len(found) < len(columns):
        raise file.error(f"has a unit for some of {columns[0]} to {columns[-1]}; give each one")
    return found if len(found) == len(columns) else None


def _loads(
    file: Grid, options: ReadOptions, columns: list[Column], notices: list[wl.Notice]
) -> dict[Column, float]:
    if (factors := _factors(file, columns, FORCE_KN, "kN", options.unit)) is None:
        raise _no_unit(file, columns, "kN, t, kip or kg", "give unit, or name it such as axle_1_kn")
    first_with = {name_and_unit(column, FORCE_KN)[1]: column for column in reversed(columns)}
    for own, column in first_with.items():
        source, factor = file.source_of(column), factors[column]
        if own and options.unit:
            ratio = FORCE_KN[own] / factor if own in FORCE_KN else None
            notices += overridden(source, own, options.unit, ratio)
        unit = options.unit or own
        notices += scaled(source, unit, factor, options.scale, is_confirmed=bool(options.unit))
    return {column: factor * (options.scale or 1.0) for column, factor in factors.items()}


def _spacings(file: Grid, columns: list[Column], notices: list[wl.Notice]) -> dict[Column, float]:
    if (factors := _factors(file, columns, LENGTH_M, "m", None)) is not None:
        return factors
    # Only in metres is a tandem this short, and no spacing long.
    values = _given(columns)
    if not (
        values.size and values.min() <= _WIDEST_TANDEM_M and values.max() <= _LONGEST_SPACING_M
    ):
        raise _no_unit(file, columns, "m, ft or cm", "name it such as spacing_1_m")
    notices.append(unit_not_given(file.source_of(columns[0]), "m", is_doubtful=False))
    return dict.fromkeys(columns, 1.0)


def _given(columns: list[Column]) -> wl.Array:
    values = np.concatenate([column.head for column in columns])
    given: wl.Array = values[values > 0]
    return given


def _no_unit(file: Grid, columns: list[Column], units: str, remedy: str) -> wl.InputError:
    values = _given(columns[:1])
    example = f"{values[0]:g}" if values.size else "it"
    problem = f"has no unit, and {example} may be in {units}; {remedy}"
    return file.error(problem, f"column {columns[0].header}")


def _numbered(file: Grid, names: Mapping[Column, str], pattern: re.Pattern[str]) -> list[Column]:
    """A spacing may be numbered by its two axles, as in spacing_1_2."""
    found = sorted(
        (int(match[match.lastindex or 0]), column.index, column)
        for column, name in names.items()
        if column.is_named and not name.isdigit() and (match := pattern.fullmatch(name))
    )
    numbers = [number for number, _, _ in found]
    count = range(1, len(found) + 1)
    usual = [*count], [n - 1 for n in count], [int(f"{n}{n + 1}") for n in count]
    if numbers not in usual:
        listed = ", ".join(column.header for _, _, column in found)
        raise file.error(f"has the columns {listed}; they must be numbered 1, 2, 3 and so on")
    return [column for _, _, column in found]


def _times(
    file: Grid, options: ReadOptions, names: Mapping[Column, str], notices: list[wl.Notice]
) -> dict[Column, float]:
    if options.time_column is not None:
        columns = list(named(file.columns, options.time_column))
    else:
        columns = [column for column in file.columns if column.stamps]
        is_time = re.compile("|(arrival|elapsed|unix)?time(stamp)?|epoch|seconds|t").fullmatch
        if not any(column.stamps and column.stamps.has_time for column in columns):
            columns += [c for c, name in names.items() if is_time(name) and c.kind == "number"]
    dated = [column for column in columns if column.stamps and column.stamps.has_date]
    timed = [column for column in columns if not column.stamps or column.stamps.has_time]
    only(file, dated, "dates", "time_column")
    if only(file, timed, "times", "time_column") is None:
        raise missing(file, "times", "time_s, or give dates with their times")
    if dated and not timed[0].stamps:
        raise file.error(f"has dates beside {timed[0]}; give a time of day, or choose time_column")
    return {c: 1.0 if c.stamps else _time_unit_s(file, options, c, notices) for c in columns}


def _time_unit_s(
    file: Grid, options: ReadOptions, column: Column, notices: list[wl.Notice]
) -> float:
    if stated := TIME_UNITS_S.get(options.time_format or ""):
        own = name_and_unit(column, TIME_S)[1]
        if TIME_S.get(own, stated) != stated:
            problem = f"got {options.time_format}, but {file.source_of(column)} is in {own}"
            raise wl.InputError("time_format", f"{problem}; leave it out, or mend the header")
        return stated
    if own_s := factor_of(file, column, TIME_S, "s"):
        return own_s
    timing, times = numeric_timing(column, None, is_sure=True), _given([column])
    unit_s = timing.terms[column]
    # A station's count of ticks since it was started passes through the numbers of an epoch.
    is_dense = times.size > 1 and np.ptp(times) * unit_s <= _LONGEST_HEADWAY_S * (times.size - 1)
    if not (timing.has_unit and (is_dense or re.search("(?i)epoch|unix", column.header))):
        raise _no_unit(
            file, [column], "s, ms or days", "give time_format, or name it such as time_s"
        )
    notices += [attrs.evolve(n, severity=wl.Severity.NOTE, stricter=None) for n in timing.notices]
    return unit_s
