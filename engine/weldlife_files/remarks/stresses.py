"""Doubts the size of a column's numbers: the factors, units and signs that remarks speak of."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife.loading.stress_names import INVARIANT, is_named_unsigned
from weldlife_files.reading import about
from weldlife_files.remarks.instructions import doubts_of_instructions
from weldlife_files.table import units
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, DataFile, spaced
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.titles import factors_in, other_units, stated_factors

_NO_CRITERION = re.compile(r"yield|criteri|plastic|material|\bnot?\b")
_SAID_UNSIGNED = re.compile(
    r"\b(?:principal|equivalent|absolute|resultant) (?:\w+ )?(?:stress|strain|value)"
    r"|stress intensity(?! factor)|\bunsigned|\brectified"
)
_ONLY_A_FACTOR = re.compile(r"(?:scal|cal|conver|dynamic)\w* factor|multiplier|\b(?:scf|daf)\b")
_OF_SIGNS = re.compile(r"sign|sense|polar|state|tens|compr|vorzeichen|^t c$")
_POSITIVE = re.compile(r"\+|t|pos\w*|tens\w*|zug")
_NEGATIVE = re.compile(r"[-−]|c|neg\w*|comp\w*|druck")
_COMPRESSION_POSITIVE = re.compile(
    r"\b(?:compress\w+|druck\w*)(?: stress\w*| strains?| is| are| taken| as| ?[:=])*"
    r" ?(?:positiv|\+(?! ?\w))"
    r"|\bpositive(?: values| is| in| for| means| ?[:=])+ ?compress"
    r"|\btension(?: is| ?[:=])* ?negative(?! ?(?:is|in|for|[:=]))"
)
_MODULUS = re.compile(r"\b(?:e|modulus)[\s:=]+(\d{2,6}(?:\.\d+)?) ?([gm]pa|n/mm2)")
_SCALED_NAME = re.compile(r"\w(?: ?/ ?|[ _]x ?| ?[×*] ?)(10{1,6}|0[.,]0{0,5}1)(?![\d.,^e-])")
_LEAST_FOLDS = 8


def doubts_of_stress(
    file: DataFile,
    column: Column,
    conversion: Conversion,
    remarks: Sequence[str],
    beside: Sequence[Column] = (),
) -> Iterator[wl.Notice]:
    yield from doubts_of_factors(file, column, conversion.options, remarks)
    yield from other_units(file, column, conversion, beside, remarks)
    if modulus_mpa := conversion.options.modulus_mpa:
        yield from _stiffer(file.source_of(column), remarks, modulus_mpa)
    for line in (*remarks, column.header) if conversion.factor > 0 else ():
        if _COMPRESSION_POSITIVE.search(spaced(line)):
            message = f"{file.source_of(column)}: it says {shown(line)}, but no sign is changed."
            yield wl.Notice("compression-positive", message, severity=wl.Severity.NOTE)


def _stiffer(source: str, remarks: Sequence[str], modulus_mpa: float) -> Iterator[wl.Notice]:
    """Of several moduli, one that agrees is taken as the gauge's own."""
    stated = [
        (float(number) * units.STRESS_MPA[unit] / modulus_mpa, line)
        for line in remarks
        for number, unit in _MODULUS.findall(spaced(line))
    ]
    if stated and not any(math.isclose(ratio, 1, rel_tol=0.005) for ratio, _ in stated):
        ratio, line = max(stated)
        if 1 < ratio < 1e30:
            yield wl.Notice(
                "modulus-too-low",
                f"{source} is converted with E = {modulus_mpa:g} MPa, but the file says "
                f"{shown(line)}.",
                field="modulus_mpa",
                stricter=wl.Stricter("the stated modulus", range_factor=ratio),
            )


def doubts_of_factors(
    file: DataFile, column: Column, options: ReadOptions, remarks: Sequence[str]
) -> list[wl.Notice]:
    """The factors in the titles are among the column's own notices already."""
    lines = [line for line in remarks if line not in file.titles]
    # One scale must do for all the factors, wherever they stand.
    if any(max(sizes) > 1 for line in lines for _, sizes in factors_in(line)):
        lines = list(remarks)
    stated = stated_factors(lines, file.columns, options).get(column, ())
    source, said = file.source_of(column), [*remarks, column.header]
    awaited = doubts_of_instructions(source, said) if options.scale is None else ()
    in_name = _scaled_by_name(column) if options.scale is None else ()
    return [*about(source, [*stated, *in_name]), *awaited]


def _scaled_by_name(column: Column) -> Iterator[wl.Notice]:
    """Nothing tells whether the name says what was done to the numbers, or what is to be."""
    if found := _SCALED_NAME.search(column.name):
        factor = float(found[1].replace(",", "."))
        yield wl.Notice(
            "calibration-factor",
            "its name has a factor, which is not applied. Give --scale, even if it is 1.",
            field="scale",
            stricter=wl.Stricter("the name's factor", range_factor=max(factor, 1 / factor)),
        )


def factor_columns(columns: Sequence[Column], *, may_vary: bool = False) -> dict[Column, str]:
    """Put each column that is named as a factor as a remark. One that varies may be a signal."""
    found: dict[Column, str] = {}
    for column in columns:
        if column.kind != "number" or not column.is_named or units.is_unit(column.unit):
            continue
        values = np.abs(column.head[np.isfinite(column.head)])
        if values.size and (may_vary or not np.ptp(values) or _ONLY_A_FACTOR.search(column.said)):
            line = f"{column.said}: {values.max():.6f}"
            found |= (
                {column: line}
                if any(not n.startswith("stated") for n, _ in factors_in(line))
                else {}
            )
    return found


def doubts_of_sign(
    file: DataFile, column: Column, remarks: Sequence[str], *, are_samples: bool
) -> Iterator[wl.Notice]:
    """For numbers that are never negative. A principal or equivalent range is an ordinary one."""
    name = spaced(column.header)
    if re.search(r"\bsigned", name):
        return
    said = [
        f"it says {shown(line)}"
        for line in remarks
        if INVARIANT.search(text := spaced(line)) or (are_samples and _SAID_UNSIGNED.search(text))
        if not (re.search(r"\bsigned", text) or _NO_CRITERION.search(text))
    ]
    if is_named_unsigned(name) if are_samples else INVARIANT.search(name):
        said.append("its name is that of a stress with no sign")
    if are_samples:
        said += [f"column {c.header} holds its sign" for c in file.columns if _holds_signs(file, c)]
    if are_samples and _is_folded(column.head):
        said.append("its values rebound from zero")
    for reason in said[:1]:
        yield wl.Notice(
            "unsigned-stress",
            f"{file.source_of(column)}: {reason}. A von Mises, principal or absolute stress halves "
            "the range of a load that reverses. Give a signed component; if it is one, or the "
            "load never reverses, put the word signed in the column's name.",
            stricter=wl.Stricter("the load reversing", range_factor=2),
        )


def _holds_signs(file: DataFile, column: Column) -> bool:
    if column.kind not in ("text", "empty") or not column.is_named:
        return False
    if not _OF_SIGNS.search(column.said):
        return file.is_short and "compression" in map(str.lower, file.texts_of(column))
    return any(_NEGATIVE.fullmatch(cell.lower()) for cell in file.texts_of(column)) and any(
        _POSITIVE.fullmatch(cell.lower()) for cell in file.texts_of(column)
    )


def _is_folded(values: wl.Array) -> bool:
    """Tell whether the valleys are kinks that a change of sign would make straight."""
    if values.size < 5 * _LEAST_FOLDS or not np.all(values >= 0):
        return False
    around = np.lib.stride_tricks.sliding_window_view(values, 5)
    valleys = around[(around[:, 2] < around[:, 1]) & (around[:, 2] < around[:, 3])]
    first, before, low, after, last = valleys.T
    bend_unfolded = np.abs(np.abs(before - after) - 2 * low)
    folds = (first > before) & (last > after) & (bend_unfolded < 0.35 * (before + after - 2 * low))
    if folds.sum() < max(_LEAST_FOLDS, 0.7 * low.size):
        return False
    # A true crossing falls anywhere between two samples; a made-up load turns at one level.
    return bool(np.std((low / (before + after))[folds]) > 0.03)


def units_among(remarks: Sequence[str], known: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    """Yield each unit with its line. One after a number is that number's."""
    for line in remarks:
        text = spaced(line).replace(" / ", "/")
        is_labelled = re.search(r"\b(?:units?|einheit(?:en)?)\s*[:=\t]", text)
        if not is_labelled and re.search(r"[)\]][\s:=]+[-+]?\d", text):
            continue
        for found in re.finditer(r"(?<![\w/])(\d[\d.,]*\s?)?([^\W\d](?:[\w/^*]|\)[\^2/])*)", text):
            unit, before = units.key(found[2]), text[: found.start()]
            unit = units.SPELLED_OTHERWISE.get(unit, unit).lower()
            # Short ones, such as t, m and in, are words and symbols too.
            is_marked = before.endswith(("[", " in ")) or (is_labelled and unit != "in")
            if unit in known and not found[1] and (len(unit) > 2 or is_marked):
                yield unit, line


def larger_unit(
    source: str, remarks: Sequence[str], known: Mapping[str, float], used: float, power: int = 1
) -> Iterator[wl.Notice]:
    """`used` is the size of the unit in use. The stress goes with its root of this `power`."""
    stated = [(known[unit] / used, line) for unit, line in units_among(remarks, known)]
    if stated and not any(math.isclose(ratio, 1) for ratio, _ in stated):
        ratio, line = max(stated)
        if ratio > 1:
            stricter = wl.Stricter("the numbers in that unit", range_factor=ratio ** (1 / power))
            yield wl.Notice(
                "unit-overridden",
                f"{source} is read in a smaller unit than the file states in {shown(line)}. Put "
                "the right unit in the header, and confirm it with unit.",
                field="unit",
                stricter=stricter,
            )
