"""Reads an influence line or a PSD: a column of values against a column that rises."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.reading import about
from weldlife_files.records.columns import Table, missing, only, table_of
from weldlife_files.records.cycles_column import numbers_rows
from weldlife_files.records.quantities import (
    FORCE_KN,
    LENGTH_M,
    factor_of,
    name_and_unit,
    overridden,
    scaled,
    spelled,
    unit_not_given,
)
from weldlife_files.remarks.gathered import remarks_in
from weldlife_files.remarks.stresses import (
    doubts_of_factors,
    doubts_of_sign,
    larger_unit,
    units_among,
)
from weldlife_files.roles.components import doubts_of_components
from weldlife_files.roles.naming import named
from weldlife_files.table.data_file import Column, spaced, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import is_label, kind_notices
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.units import STRAIN, STRESS_MPA

_OTHER_DENSITY = re.compile(r"(?i)\b(?:(?:two|2|double)[- ]?sided|log ?\d*|lg|ln)\b")
_TWO_SIDED = re.compile(r"\b(?:two|2|double)[- ]?sided|zweiseitig|bilateral|両側")
_UNIT_LOAD = re.compile(r"\b(?:load|force|p)(?: of| is)?[\s:=]+(\d+(?:[.,]\d+)?) ?(k?n)\b(?![/·])")
_ONE_SIDED = re.compile(r"\b(?:one|1|single)[- ]?sided|einseitig")
_SAID_NO_DENSITY = re.compile(
    r"amplitude spectr|(?:sqrt|√)\W?hz|\blog ?10\b|power (?:per|in each) bin"
)
_MOST_ROWS = 1_000_000
_RADIANS = dict.fromkeys(("rad/s", "rad/sec"), 1 / math.tau)
_FREQUENCY_HZ = {"hz": 1.0, "khz": 1e3, **_RADIANS}
_PER_HZ = {
    **dict.fromkeys(("/hz", "hz-1"), 1.0),
    **dict.fromkeys(("/rad/s", "/rad/sec", "s/rad"), math.tau),
}
_SPECTRAL_UNITS = {
    quantity + ending: 1.0
    for quantity in (*STRESS_MPA, *STRAIN)
    for ending in ("", "2", "/hz", *(f"2{per}" for per in _PER_HZ))
}
"""Those that are known in a header without brackets, be they densities or not."""
_NO_DENSITY_UNIT = re.compile(r"sqrt|√|hz|rad/s|rms|^db|bin$|[a-zε]2$")
_NO_DENSITY_NAME = re.compile(
    r"sqrt|√|r(oo)?t ?hz|\b(asd|lsd|ampl?|amplitude|magnitude|rms|db|bin)\b"
)
_SHARE = re.compile(
    r"(?i)[(\[{]\s*[-–−]\s*[)\]}]|%|/\s*(l|span)\b|ξ"
    r"|(?<![a-z])(xi|pct|percent|rel|relative|norm|normali[sz]ed|fraction)(?![a-z])"
)
_NO_GAUGE = {
    "x",
    "y",
    "z",
    "id",
    "no",
    "index",
    "point",
    "step",
    "note",
    "phase",
    "coherence",
    "period",
}
_OF_A_HALF = re.compile(
    r"\bsymmetr(?!\w+ (?:\w+[ -])?(?:section|girder|beam|profile|weld))|\bmirror|\bhalf\b"
)
_LONGEST_SHARE = 2.0
"""Shares of a span run from 0 to 1, or from -1 to 1."""


@attrs.frozen(kw_only=True)
class _Kind:
    what: str
    fields: tuple[str, str]
    usual_units: tuple[str, str]
    axis_words: set[str]
    axis_units: Mapping[str, float]
    value_units: Mapping[str, float]


_LINE = _Kind(
    what="an influence line",
    fields=("position_m", "stress_mpa_per_kn"),
    usual_units=("m", "MPa/kN"),
    axis_words={"position", "pos", "x", "distance", "station", "chainage", "location"},
    axis_units=LENGTH_M,
    value_units={
        f"{stress}/{force}": mpa / kn
        for stress, mpa in STRESS_MPA.items()
        for force, kn in FORCE_KN.items()
    },
)
_PSD = _Kind(
    what="a PSD",
    fields=("frequency_hz", "density_mpa2_per_hz"),
    usual_units=("Hz", "MPa²/Hz"),
    axis_words={"frequency", "freq", "f", "omega", "ω", "frequenz"},
    axis_units=_FREQUENCY_HZ,
    value_units={
        f"{stress}2{per}": mpa**2 * factor
        for stress, mpa in STRESS_MPA.items()
        for per, factor in _PER_HZ.items()
    },
)


def read_influence_line(file: Grid, options: ReadOptions) -> Table:
    """`scale` multiplies the values, and so turns a line of moments into one of stresses."""
    return _read(file, options, _LINE)


def read_psd(file: Grid, options: ReadOptions) -> Table:
    """`scale` multiplies the stress, and so the density by its square."""
    return _read(file, options, _PSD)


def _read(file: Grid, options: ReadOptions, kind: _Kind) -> Table:
    options.refuse(kind.what, "modulus_mpa", "stress_is", "cycles_column", "runout_cycles")
    options.refuse(kind.what, "time_column", "time_format", "missing_value")
    axis, column = _columns(file, options, kind)
    on_axis = factor_of(file, axis, kind.axis_units, kind.usual_units[0])
    on_values, notices = _on_values(file, options, kind, column, on_axis or 1.0)
    places, values = _numbers(file, axis, column, kind)
    if on_axis is None:
        if _SHARE.search(axis.header) or (kind is _LINE and np.ptp(places) <= _LONGEST_SHARE):
            raise _no_measure(file, axis, kind)
        source = file.source_of(axis)
        notices.append(unit_not_given(source, kind.usual_units[0], is_doubtful=kind is _LINE))
    remarks = remarks_in(file, [each for each in file.columns if each.kind == "text"])
    notices += _doubts_of_values(file, options, kind, column, remarks)
    notices += _doubts_of_axis(file, kind, axis, on_axis or 1.0, remarks)
    notices += _passed_over(file, kind, axis, column) if options.channel is None else ()
    of_kind = [*kind_notices(column, remarks), *doubts_of_components(file, column)]
    notices += about(file.path.name, of_kind)
    notices += _half_of_a_line(file, values, remarks) if kind is _LINE else ()
    if kind is _LINE and values.min() >= 0:
        notices += doubts_of_sign(file, column, remarks, are_samples=False)
    places, values = places * (on_axis or 1.0), values * on_values
    facts = (
        f"{kind.what} of {places.size} points, {places[0]:.6g} to {places[-1]:.6g} "
        f"{kind.usual_units[0]}; {column.header} from {values.min():.6g} to {values.max():.6g} "
        f"{kind.usual_units[1]}"
    )
    fields = dict(zip(kind.fields, (places.tolist(), values.tolist()), strict=True))
    table = table_of(file, fields, facts, {axis: kind.fields[0], column: kind.fields[1]}, notices)
    return attrs.evolve(table, reading=attrs.evolve(table.reading, remarks=remarks))


def _half_of_a_line(file: Grid, values: wl.Array, remarks: Sequence[str]) -> Iterator[wl.Notice]:
    """Without a remark, a line that ends at its peak may be that of a shear at a support."""
    if abs(values[[0, -1]]).max() > 0.5 * abs(values).max():
        for line in [line for line in remarks if _OF_A_HALF.search(spaced(line))][:1]:
            yield wl.Notice(
                "open-line",
                f"{file.path.name}: it says {shown(line)}, and the line ends far from 0, but it is "
                "not mirrored. Give the whole line.",
                stricter=wl.Stricter("the whole line"),
            )


def _small_load(source: str, remarks: Sequence[str], unit_kn: float) -> Iterator[wl.Notice]:
    """A line that was worked out for a larger load errs on the safe side."""
    for line in remarks:
        if found := _UNIT_LOAD.search(spaced(line)):
            share = float(found[1].replace(",", ".")) * FORCE_KN[found[2]] / unit_kn
            if 1e-30 < share < 0.995:
                yield wl.Notice(
                    "calibration-factor",
                    f"{source} is read as the stress under a unit load, but the file says "
                    f"{shown(line)}. Give scale, even if it is 1.",
                    field="scale",
                    stricter=wl.Stricter("the line for the stated load", range_factor=1 / share),
                )


def _passed_over(file: Grid, kind: _Kind, axis: Column, used: Column) -> Iterator[wl.Notice]:
    """That only one gauge has the right unit does not make it the one that is meant."""
    for column in file.columns:
        if column.kind != "number" or column in (axis, used):
            continue
        name, unit = name_and_unit(column, {**_SPECTRAL_UNITS, **LENGTH_M})
        is_bare = not (unit or is_label(column) or numbers_rows(column) or _SHARE.search(name))
        is_bare = is_bare and not _NO_GAUGE.intersection(words(name))
        if is_bare or unit.startswith((*STRESS_MPA, *STRAIN)):
            yield wl.Notice(
                "column-unused",
                f"{file.path.name}: {used.header} is read as {kind.what}, and {column.header} is "
                "not. Name the one that is meant with channel.",
                field="channel",
                stricter=wl.Stricter("that column in use"),
            )


def _doubts_of_values(
    file: Grid, options: ReadOptions, kind: _Kind, column: Column, remarks: Sequence[str]
) -> Iterator[wl.Notice]:
    yield from doubts_of_factors(file, column, options, remarks)
    source, power = file.source_of(column), 2 if kind is _PSD else 1
    own, given = name_and_unit(column, kind.value_units)[1], spelled(options.unit or "")
    # With a scale, a column of another quantity has no unit of ours to be held against.
    if not (given and given == own) and (used := kind.value_units.get(given or own, not own)):
        plain = {unit: mpa**power for unit, mpa in STRESS_MPA.items()}
        stress = next((unit for unit in plain if (given or own).startswith(unit)), "mpa")
        yield from larger_unit(source, remarks, kind.value_units, used, power)
        yield from larger_unit(source, remarks, plain, plain[stress], power)
    if kind is _LINE and not options.scale:
        yield from _small_load(source, remarks, FORCE_KN.get((given or own).rpartition("/")[2], 1))
    is_settled = kind is _LINE or options.scale or _ONE_SIDED.search(spaced(column.header))
    for line in () if is_settled else remarks:
        text = spaced(line)
        if _TWO_SIDED.search(text) and not _ONE_SIDED.search(text):
            stricter = wl.Stricter("twice the density", range_factor=math.sqrt(2))
        elif _SAID_NO_DENSITY.search(text):
            stricter = wl.Stricter("the true density")
        else:
            continue
        yield wl.Notice(
            "calibration-factor",
            f"{source} is read as a one-sided power density, but the file says {shown(line)}. "
            "Give scale: 1.4143 for a two-sided density, or 1 if it is read rightly.",
            field="scale",
            stricter=stricter,
        )


def _doubts_of_axis(
    file: Grid, kind: _Kind, axis: Column, used: float, remarks: Sequence[str]
) -> Iterator[wl.Notice]:
    names = {*kind.axis_words, "unit", "units", "frequencies", "positions", "lengths", "length"}
    lines = [line for line in remarks if names & set(words(line)) or len(words(line)) < 3]
    stated = [(kind.axis_units[u] / used, line) for u, line in units_among(lines, kind.axis_units)]
    if not stated or any(math.isclose(ratio, 1) for ratio, _ in stated):
        return
    ratio, line = max(stated)
    if kind is _LINE:
        stricter = wl.Stricter("the positions in that unit")
    elif ratio > 1:  # the same density over a wider band has more variance too
        reading = "the frequencies in that unit"
        stricter = wl.Stricter(reading, range_factor=math.sqrt(ratio), cycle_factor=ratio)
    else:
        return
    yield wl.Notice(
        "unit-overridden",
        f"{file.source_of(axis)} is not read in the unit of {shown(line)}. Make the header and "
        "the remark agree.",
        field="unit",
        stricter=stricter,
    )


def _on_values(
    file: Grid, options: ReadOptions, kind: _Kind, column: Column, on_axis: float
) -> tuple[float, list[wl.Notice]]:
    """Return the factor to Weldlife's unit, with the scale in it, and the doubts about it."""
    source, known, usual = file.source_of(column), kind.value_units, kind.usual_units[1]
    power = 2 if kind is _PSD else 1
    scale = (options.scale or 1.0) ** power
    own = name_and_unit(column, _SPECTRAL_UNITS if kind is _PSD else known)[1]
    if kind is _PSD:
        _refuse_other_spectra(file, options, column, own)
    unit = spelled(options.unit or "") or own
    if unit in known:
        notices: list[wl.Notice] = []
        # A line in plain MPa is the stress under the unit load, which `unit` names.
        if options.unit and own and not (own in STRESS_MPA and unit.startswith(f"{own}/")):
            ratio = (known[own] / known[unit]) ** (1 / power) if own in known else None
            notices += overridden(source, own, options.unit, ratio)
        to_mpa = (known[unit] / (_per_hz(unit) or 1.0)) ** (1 / power)
        said = options.unit or unit
        notices += scaled(source, said, to_mpa, options.scale, is_confirmed=bool(options.unit))
        return known[unit] * scale, notices
    if options.unit or (unit and not options.scale):
        other = "the density of another quantity" if kind is _PSD else "another quantity"
        problem = f"{source} is in {options.unit or unit}; must be in such as {usual}"
        raise wl.InputError("unit", f"{problem}. For {other}, give scale alone")
    if unit:
        said = f"{source} is in {unit}, which the scale of {options.scale:g} turns into {usual}."
        note = wl.Notice("scale-is-conversion", said, severity=wl.Severity.NOTE)
        return (_per_hz(unit) or 1.0) * scale, [note]
    # A density with no unit of its own goes with the unit of the frequencies.
    factor, taken = (1 / on_axis, "MPa² s/rad") if kind is _PSD and on_axis < 1 else (1.0, usual)
    if options.scale and (kind is _LINE or abs(options.scale) >= 1):
        return factor * scale, []
    if options.scale:
        squared = wl.Notice(
            "unit-not-given",
            f"{source} has no unit, and the scale of {options.scale:g} is taken as one on the "
            "stress, and so squared. Put the unit in the header.",
            field="scale",
            stricter=wl.Stricter(
                "the scale on the density", range_factor=min(abs(options.scale) ** -0.5, 1e30)
            ),
        )
        return factor * scale, [squared]
    return factor, [unit_not_given(source, taken, is_doubtful=True)]


def _per_hz(unit: str) -> float | None:
    """Return the factor to a density per Hz; None unless this is a square per frequency."""
    for per, factor in _PER_HZ.items():
        square = unit.removesuffix(per)
        # N/mm² and m/s² end like squares, and are none.
        if square != unit and square.endswith(("2", "4")) and square not in {*STRESS_MPA, "m/s2"}:
            return factor
    return None


def _refuse_other_spectra(file: Grid, options: ReadOptions, column: Column, unit: str) -> None:
    """No scale makes a density of amplitudes, or of the power in each bin."""
    if _per_hz(unit):
        return
    is_other: object
    if options.unit:
        is_other = unit in _SPECTRAL_UNITS or _NO_DENSITY_UNIT.search(unit)
    else:
        is_other = unit or _NO_DENSITY_NAME.search(re.sub(r"[_\d]", " ", column.header.lower()))
    if is_other:
        found = f"is in {unit}, which is" if unit else "has no unit, and by its name is"
        raise wl.InputError(
            "unit",
            f"{file.source_of(column)} {found} no power density; must be a square per Hz, such as "
            "MPa²/Hz. Square an amplitude density, or divide the power in each bin by the bin's "
            "width, and put the unit in the header",
        )


def _no_measure(file: Grid, axis: Column, kind: _Kind) -> wl.InputError:
    usual = kind.usual_units[0]
    known = axis.head[np.isfinite(axis.head)]
    start = f" from {known[0]:g}" if known.size else ""
    whole = "the span" if kind is _LINE else "a frequency"
    return file.error(
        f"runs{start} with no unit, and may be a share of {whole}; give it in {usual}, "
        f"under a header such as {kind.fields[0]}",
        f"column {axis.header}",
    )


def _columns(file: Grid, options: ReadOptions, kind: _Kind) -> tuple[Column, Column]:
    numeric = [column for column in file.columns if column.kind == "number"]
    split = {column: name_and_unit(column, kind.axis_units) for column in numeric}
    axes = [c for c, (name, _) in split.items() if kind.axis_words & set(words(name)[-1:])]
    axes = axes or [c for c, (_, unit) in split.items() if unit in kind.axis_units][:1]
    axes = axes or [column for column in numeric[:1] if not column.is_named]
    if (axis := only(file, axes, kind.fields[0])) is None:
        if numeric and _SHARE.search(numeric[0].header):
            raise _no_measure(file, numeric[0], kind)
        raise missing(file, f"{kind.what}'s axis", kind.fields[0])
    others = [column for column in numeric if column is not axis]
    if options.channel is not None:
        wanted = words(options.channel)
        alike = [c for c in others if words(name_and_unit(c, kind.value_units)[0]) == wanted]
        others = alike or [c for c in named(file.columns, options.channel) if c in others]
    else:
        with_unit = [c for c in others if name_and_unit(c, kind.value_units)[1] in kind.value_units]
        others = with_unit or others
    if (column := only(file, others, "values", "channel")) is None:
        raise missing(file, options.channel or "values", kind.fields[1])
    return axis, column


def _numbers(file: Grid, axis: Column, column: Column, kind: _Kind) -> wl.Array:
    rows = list(itertools.islice(file.records(), _MOST_ROWS + 1))
    while rows and file.is_closing(rows[-1]):
        rows.pop()
    if not 2 <= len(rows) <= _MOST_ROWS:
        raise file.error(f"must have 2 to {_MOST_ROWS:,} rows to be {kind.what}")
    if kind is _PSD and (found := _OTHER_DENSITY.search(column.header.replace("_", " "))):
        problem = f"says {found[0]!r}; a density must be one-sided, and no logarithm"
        raise file.error(problem, f"column {column.header}")
    numbers = np.array([[file.number(row, each) for row in rows] for each in (axis, column)])
    for index in np.flatnonzero(np.diff(numbers[0]) < 0)[:1] + 1:
        problem = f"got {numbers[0, index]:g} after {numbers[0, index - 1]:g}; must not fall"
        raise file.error(problem, f"row {rows[index].number}, column {axis.header}")
    for index in np.flatnonzero((numbers[1] < 0) & (kind is _PSD))[:1]:
        problem = f"got {numbers[1, index]:g}; a density must be at least 0, and not in dB"
        raise file.error(problem, f"row {rows[index].number}, column {column.header}")
    return numbers
