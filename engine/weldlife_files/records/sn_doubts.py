"""Doubts the ranges of fatigue tests that may be too large, and so would raise the curve."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.records.cycles_column import CyclesColumn
from weldlife_files.records.stress_column import StressColumn, measured
from weldlife_files.remarks.gathered import remarks_in
from weldlife_files.table.data_file import Column, spaced, words
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import measure_named, stress_measure
from weldlife_files.table.options import ReadOptions

_MAXIMA = re.compile(
    r"\b(?:max(?:imum|imal|\.)?|peak(?<!to peak)(?<!to-peak)|upper) (?:\w+ )?(?:stress|load|value)"
    r"(?!\w* range)|\b(?:s|σ|sigma|stress) ?max\b|\bmaxima\b|oberspannung|最大応力"
    r"|\b(?:stress|value)\w*\W+(?:(?:is|are|the|as) )*(?:max(?:imum)?|peaks?)\b(?![ -]to)"
)
_ABOVE_ZERO = r"[\s:=]+\+?(?:0*[.,]0*)?[1-9]"
_TENSILE = re.compile(
    rf"\b(?:r|(?:stress|load|r)[ -]ratio|(?:s|σ|sigma) ?min|min(?:imum|\.)? stress){_ABOVE_ZERO}"
    r"(?![\d.,]* ?mm)|tension[ -](?:to[ -])?tension"
)
_TWICE = re.compile(r"(?<![\d.,/])2(?![\d.,])|twice|doubl|\b(?:total|full|whole)\b")
_OF_REVERSALS = re.compile(
    r"\b(?:li(?:fe|ves)|counts?|n)\W+(?:(?:is|are|given|as|in) )+(?:reversals|half[ -]cycles)"
    r"|\b(?<!not )(?:reversals|half[ -]cycles) to failure"
)


def doubts_of_lives(
    file: Grid, lives: CyclesColumn, others: Sequence[Column]
) -> Iterator[wl.Notice]:
    for line in remarks_in(file, others):
        if _OF_REVERSALS.search(spaced(line)):
            yield wl.Notice(
                "multiplier-unused",
                f"{file.path.name}: it says {shown(line)}, but column {lives.column.header} is "
                "taken as whole cycles. Halve them if they are not, and take the remark out.",
                severity=wl.Severity.CRITICAL,
            )


def doubts_of_tests(
    stress: StressColumn, others: Sequence[Column], options: ReadOptions
) -> Iterator[wl.Notice]:
    """A fit has no verdict on which to try another reading, so each of these is critical."""
    column, file = stress.columns[0], stress.file
    own, unused = stress_measure(column), [c for c in others if c not in stress.columns]
    is_settled = options.stress_is is not None and own != "max"
    if len(stress.columns) > 1 or own == "range" or is_settled:
        return
    remarks = remarks_in(file, unused)
    if own == "amplitude":
        code, reasons = "range-or-amplitude", _signs_of_ranges(column, remarks)
        advice = "may be whole ranges, yet is doubled. Name it range, or give --stress-is amplitude"
    else:
        code, reasons = "maximum-as-range", _signs_of_maxima(column, unused, remarks)
        advice = (
            "may hold maxima that exceed the ranges. Name it max, beside a column R or min and "
            "with no --stress-is; or name it range or amplitude"
        )
    if reason := next(reasons, None):
        message = f"{file.path.name} {reason}, so column {column.header} {advice}."
        yield wl.Notice(code, message, field="stress_is", severity=wl.Severity.CRITICAL)


def _signs_of_maxima(
    column: Column, unused: Sequence[Column], remarks: Sequence[str]
) -> Iterator[str]:
    """A maximum exceeds the range just where the minimum is tensile."""
    ratios, minima = measured(unused, "ratio"), measured(unused, "min")
    minima += [c for c in measured(unused, "bound") if "lower" in c.said]
    for other in (*ratios, *minima):
        if np.any(other.head > 0):
            yield f"has values above 0 in column {other.header}"
    for mean in measured(unused, "mean"):
        if np.any((mean.head < column.head) & (column.head < 2 * mean.head)):
            yield f"has the means {mean.header}"
    is_known = any(other.kind == "number" for other in (*ratios, *minima))
    for line in remarks:
        text = spaced(line)
        if _TENSILE.search(text) or (_MAXIMA.search(text) and not is_known):
            yield f"says {shown(line)}"


def _signs_of_ranges(column: Column, remarks: Sequence[str]) -> Iterator[str]:
    if _TWICE.search(re.sub(r"mm\W?2|/ ?2", "", spaced(column.header))):
        yield "has a name that may mean twice the amplitude"
    for line in remarks:
        said = re.sub(r"(?:constant|variable) amplitudes?", "", " ".join(words(line)))
        is_of_values = re.search(r"amplitud|\b(?:are|as|is|p p|2[sσ]a)\b|peak|ranges", said)
        is_whole = measure_named(said) == "range" or stress_measure(Column.of(0, line)) == "range"
        if is_whole and is_of_values and not re.search(r"half|/ ?2|=", line):
            yield f"says {shown(line)}"
