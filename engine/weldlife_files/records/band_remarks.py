"""The doubts that remarks cast on bands, be they of a spectrum, a matrix or a table of details."""

import math
import re
from collections.abc import Iterator, Sequence

import attrs

import weldlife as wl
from weldlife.loading.series_names import MOST_EQUIVALENT_RANGES
from weldlife_files.reading import about
from weldlife_files.records.bin_doubts import lower_edge_notices, missing_cycles, width_notices
from weldlife_files.records.columns import Table
from weldlife_files.records.cycles_column import CyclesColumn
from weldlife_files.records.spectrum_doubts import (
    doubts_of_remarks,
    halved_by_name,
    halved_by_remarks,
    stated_period_s,
    without_traffic,
)
from weldlife_files.remarks.events import event_rates
from weldlife_files.remarks.periods import PER_PERIOD, spans_s
from weldlife_files.remarks.stresses import doubts_of_sign, doubts_of_stress
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, spaced
from weldlife_files.table.factors import WITH_LAMBDA
from weldlife_files.table.grid import Grid
from weldlife_files.table.measures import kind_notices

_NO_WHOLE_STRESS = re.compile(r"\b(?:rms|std ?dev|stdev|per (?:knm?|kips?|tonne|ton|unit \w+))\b")
_NAMED_EQUIVALENT = re.compile(r"[eéä]quival|\beq(?:u|uiv)?\b|σ ?e(?:q|,? ?2)\b|等価")
_SAID_EQUIVALENT = re.compile(
    r"(?i:damage.equival|equivalent (?:\w+ )?(?:range|load)|schadens.?äquival)|\bDELs?\b"
)


def with_remarks(
    table: Table,
    file: Grid,
    column: Column,
    conversion: Conversion,
    remarks: Sequence[str],
    *,
    cycles: CyclesColumn | None = None,
    totals: Sequence[float] = (),
    may_be_halves: bool,
    has_bins: bool = True,
) -> Table:
    """`column` names the stresses. Levels from and to have no bins of ranges."""
    ranges, counts = table.fields["range_mpa"], table.fields["cycles"]
    notices = [
        *about(file.path.name, kind_notices(column, remarks)),
        *doubts_of_stress(file, column, conversion, remarks),
        *doubts_of_sign(file, column, remarks, are_samples=False),
        *missing_cycles(file, ranges, counts, remarks, totals),
    ]
    notices += equivalent_notices(file, [column], remarks, ranges)
    notices += _without_lambda(file, column, remarks, counts)
    notices += _no_stress(file, column) if conversion.options.scale is None else ()
    if may_be_halves:
        notices += [*halved_by_name(file, column), *halved_by_remarks(file, remarks)]
    if has_bins:
        of_edges = list(lower_edge_notices(file, ranges, counts, remarks))
        of_edges += width_notices(file, column, conversion, ranges, counts, remarks)
        # They are readings of the same bins, and must not be tried on top of each other.
        notices += sorted(of_edges, key=_severity_of)[-1:]
    # With no column of cycles, it is the corner that names their multiple or their period.
    of_cycles = without_traffic(remarks if cycles else [*remarks, column.header], sum(counts))
    if cycles and not cycles.duration_s and spans_s(spaced(cycles.column.header)):
        of_cycles.append(cycles.column.header)
    notices += doubts_of_remarks(file, of_cycles, cycles)
    reading = attrs.evolve(
        table.reading, notices=[*table.reading.notices, *notices], remarks=remarks
    )
    stated_s = (cycles.duration_s if cycles else None) or stated_period_s(of_cycles)
    has_rate = any(PER_PERIOD.search(spaced(line)) for line in of_cycles)
    return attrs.evolve(
        table,
        reading=reading,
        stated_s=stated_s,
        is_rate=bool(stated_s and (has_rate or "duration_s" in table.fields)),
        event_rates=event_rates(of_cycles),
        gauge=" ".join(re.findall(r"[^\W\d]+ ?\d+", column.said)),
    )


def _without_lambda(
    file: Grid, column: Column, remarks: Sequence[str], counts: Sequence[float]
) -> Iterator[wl.Notice]:
    """These two load models give a range that only λ turns into one for 2e6 cycles."""
    if list(counts) != [2e6]:
        return
    said = spaced(" ; ".join([column.header, *remarks]))
    model = re.search(r"\b(?:flm ?3|fatigue load model 3|lm ?71)\b", said)
    is_factored = _NAMED_EQUIVALENT.search(said) or re.search(r"λ|lambda|e,? ?2\b", said)
    if model and not is_factored:
        yield wl.Notice(
            "calibration-factor",
            f"{file.path.name}: the range under {model[0].upper()} is taken to hold the factor λ. "
            "Give λ with --scf; or, if it is applied, name the range equivalent.",
            field="stress_concentration_factor",
            stricter=wl.Stricter(WITH_LAMBDA, range_factor=2),
        )


def _no_stress(file: Grid, column: Column) -> Iterator[wl.Notice]:
    if found := _NO_WHOLE_STRESS.search(spaced(column.header)):
        yield wl.Notice(
            "unit-not-stress",
            f"{file.path.name}: column {column.header} is read as the cycles' own stresses, though "
            f"its name says {found[0]}. Give --scale.",
            stricter=wl.Stricter("the true stresses"),
        )


def _severity_of(notice: wl.Notice) -> float:
    """A reading with no factor is unknown, and so the strictest."""
    factor = notice.stricter.range_factor if notice.stricter else 1
    return factor if factor > 1 else math.inf


def equivalent_notices(
    file: Grid, columns: Sequence[Column], remarks: Sequence[str], ranges: Sequence[float]
) -> Iterator[wl.Notice]:
    """The engine, which knows the curve, takes this up."""
    is_named = any(_NAMED_EQUIVALENT.search(spaced(column.header)) for column in columns)
    is_said = any(map(_SAID_EQUIVALENT.search, (*remarks, *(each.header for each in columns))))
    # Above a spectrum, such a remark is a summary of it.
    if len(set(ranges)) <= (MOST_EQUIVALENT_RANGES if is_named else is_said):
        message = f"{file.path.name}: its ranges are called equivalent ones."
        yield wl.Notice("equivalent-range", message, severity=wl.Severity.NOTE)
