"""What the name of a pandas Series says of its values, which are taken as they stand."""

import re
from collections.abc import Iterator
from typing import Any

from weldlife.core.notices import Notice, Severity, Stricter
from weldlife.loading.stress_names import INVARIANT, is_named_unsigned, notes_of_kind
from weldlife.loading.time_index import stretched
from weldlife.loading.units import DAY_S, MPA_PER_KSI, N_PER_KGF, SECONDS_PER_YEAR, WEEK_S

MOST_EQUIVALENT_RANGES = 3
"""More make a spectrum, whose stress may be an equivalent one in another sense."""
_LONGEST = 200
_LARGER_UNITS_MPA = {"ksi": MPA_PER_KSI, "kgf/mm": N_PER_KGF}
_LARGER_UNITS_MPA |= {"gpa": 1e3, "kn/mm": 1e3, "kn/cm": 10.0}
_OTHER_UNIT = re.compile(
    r"(?:[\s(\[_]|^)(ksi|gpa|k(?:n|gf)/[cm]m(?=\^?[2²])|mm/m|m/m|millistrain)(?![a-z/])"
    r"|[(\[](strain|%|m?v|mv/v)[)\]]|[\s(\[_](?:knm?|kips?)[)\]]?$|[(\[]knm?[)\]]"
)
_MULTIPLES = {
    r"kilo|thousand|\bk ?cycles|1e3|10\^3|1000\b": 1e3,
    r"mega|million|\bm ?cycles|1e6|10\^6": 1e6,
}
_PERIODS_S = {
    name: period_s
    for names, period_s in (
        ("h hour hourly", 3600.0),
        ("d day daily", DAY_S),
        ("week weekly", WEEK_S),
        ("month monthly", SECONDS_PER_YEAR / 12),
        ("a yr year annum yearly annual", SECONDS_PER_YEAR),
    )
    for name in names.split()
}
_PER_PERIOD = re.compile(
    rf"(?:\bper |/ ?)({'|'.join(_PERIODS_S)}|train|truck|lorry|crossing|pass\w*|lift|shift|block)\b"
    r"|\b(hourly|daily|weekly|monthly|yearly|annual)"
)
_ANY_UNIT = r"(?: ?[(\[][^)\]]*[)\]]| (?:m?s|sec|c|mpa))?"
_NO_SAMPLES = re.compile(
    rf"(?:t|time|timestamp|temp|temperature|(?:stress )?ranges?|cycles){_ANY_UNIT}"
)
_OF_CYCLES = re.compile(r"n|counts?|(?:number of |n )?cycles(?: per \w+)?")
_STATISTIC = re.compile(r"\w (?:avg|mean|rms|std|max|min)$")
_AMPLITUDE = re.compile(r"\bampl?(?:itudes?)?\b|^(?:s|σ|sig|sigma) ?a\b")


def _name_of(series: Any) -> str:
    """A header of several rows gives a tuple, and some readers keep the unit in `attrs`."""
    name, kept = getattr(series, "name", None), getattr(series, "attrs", None)
    words = [
        each for each in (name if isinstance(name, tuple) else [name]) if isinstance(each, str)
    ]
    units = [kept.get(key) for key in ("unit", "units")] if isinstance(kept, dict) else []
    return " ".join([*words, *(f"[{each}]" for each in units if isinstance(each, str))])[:_LONGEST]


def _doubt(code: str, name: str, taken: str, field: str, stricter: Stricter) -> Notice:
    message = (
        f"The Series is named {name!r}, but its values are taken as {taken}. Convert them, and "
        "rename it."
    )
    return Notice(code, message, field=field, stricter=stricter)


def _other_column(name: str, field: str, taken: str) -> Notice:
    message = (
        f"The Series {name!r} does not look like {taken}: is it the right column? If so, rename it."
    )
    return Notice("other-column", message, field=field, stricter=Stricter("the right column"))


def _doubts_of_unit(name: str, field: str) -> Iterator[Notice]:
    """A smaller unit errs on the safe side."""
    if found := _OTHER_UNIT.search(name.lower()):
        factor = _LARGER_UNITS_MPA.get(found[1], 1.0)
        yield _doubt(
            "unit-doubt", name, "MPa", field, Stricter("the unit of its name", range_factor=factor)
        )


def doubts_of_samples(samples: Any) -> Iterator[Notice]:
    yield from _doubts_of_unit(name := _name_of(samples), "stress_mpa")
    said = name.lower().replace("_", " ")
    yield from notes_of_kind(f"The Series {name!r}", said)
    if _NO_SAMPLES.fullmatch(said):
        yield _other_column(name, "stress_mpa", "a history of stress")
    if is_named_unsigned(said) and samples.min() >= 0:
        yield _unsigned(name, "stress_mpa")
    if _STATISTIC.search(said) and samples.index.dtype.kind in "Mm":
        raw = Stricter("the raw samples")
        yield _doubt("statistics-not-samples", name, "samples", "stress_mpa", raw)


def doubts_of_ordinates(values: Any) -> Iterator[Notice]:
    name = _name_of(values)
    if found := re.search(r"(ksi|gpa|kn/mm|kn/cm|kgf/mm)\^?[2²]?(?:/|[ _]per[ _])", name.lower()):
        larger = Stricter("the unit of its name", range_factor=_LARGER_UNITS_MPA[found[1]])
        yield _doubt("unit-doubt", name, "MPa per kN", "stress_mpa_per_kn", larger)


def _unsigned(name: str, field: str) -> Notice:
    reversing = Stricter("the load reversing", range_factor=2)
    return _doubt("unsigned-stress", name, "having a sign", field, reversing)


def _is_reordered(ranges: Any, cycles: Any) -> bool:
    """The index of the cycles may be that of the ranges, or, from `value_counts`, their values."""
    if not hasattr(cycles, "iloc"):
        return False
    labels = list(cycles.index)
    orders = [list(ranges), *([list(ranges.index)] if hasattr(ranges, "iloc") else [])]
    return labels not in orders and any(set(labels) == set(each) for each in orders)


def doubts_of_bands(
    ranges: Any, cycles: Any, repeats: float | None, duration_s: float | None
) -> Iterator[Notice]:
    yield from _doubts_of_unit(name := _name_of(ranges), "range_mpa")
    said = name.lower().replace("_", " ")
    yield from notes_of_kind(f"The Series {name!r}", said)
    if _OF_CYCLES.fullmatch(said):
        yield _other_column(name, "range_mpa", "stress ranges")
    if re.search(r"equival|\beq\b", said) and len(ranges) <= MOST_EQUIVALENT_RANGES:
        message = f"The Series is named {name!r}."
        yield Notice("equivalent-range", message, severity=Severity.NOTE)
    if INVARIANT.search(said) and is_named_unsigned(said):
        yield _unsigned(name, "range_mpa")
    if _AMPLITUDE.search(said) and not re.search("double|range|peak.to", said):
        halves = Stricter("the stresses as amplitudes", range_factor=2)
        yield _doubt("range-or-amplitude", name, "whole ranges", "range_mpa", halves)
    said = (name := _name_of(cycles)).lower().replace("_", " ")
    if re.match(r"(?:log|lg|ln)(?:10)?\b", said):
        yield _other_column(name, "cycles", "numbers of cycles")
    if _is_reordered(ranges, cycles):
        message = (
            "The cycles are paired with the ranges by position, but their index has another "
            "order. Sort them alike."
        )
        yield Notice(
            "other-column", message, field="cycles", stricter=Stricter("the index's order")
        )
    for pattern, multiple in _MULTIPLES.items():
        if re.search(pattern, said):
            more = Stricter("the multiple in its name", cycle_factor=multiple)
            yield _doubt("multiplier-unused", name, "single cycles", "cycles", more)
    if not (found := _PER_PERIOD.search(said)):
        return
    if duration_s:
        message = f"The Series is named {name!r}, but stands for the longer duration_s."
        own_s = _PERIODS_S.get(found[1] or found[2])
        yield from stretched(message, "the period of its name", own_s, duration_s)
    elif not repeats:
        often = Stricter("the cycles repeated over a life")
        yield _doubt("cycles-per-event", name, "all that occur", "repeats", often)
