"""Applies stricter readings to a case, and settles the severity of each notice."""

import functools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import attrs

from weldlife.core.errors import BadAnswerError, InputError
from weldlife.core.notices import (
    MoreCycles,
    Notice,
    OtherRanges,
    Raised,
    Restated,
    Severity,
    Stricter,
    WithoutSuspects,
    joined_path,
)
from weldlife.core.results import LARGEST_PASSING
from weldlife.core.worksheet import Worksheet

T = TypeVar("T")
_WORST_FIRST = (Severity.CRITICAL, Severity.CAUTION, Severity.NOTE)
_LONGEST_REMEMBERED = 1000
TOGETHER = "defaults-together"
MORE_LOAD = 1.05
JUMP = 1.5
"""A utilisation that rises this much faster than the curve's slope explains has met a threshold."""


def settled(calculation: Worksheet, utilisation: float | None) -> tuple[Notice, ...]:
    """Return the result's notices, each once and worst first."""
    notices = [*_Settler(calculation, utilisation).notices(), *_unchecked(calculation)]
    unique: dict[str, Notice] = {}
    for severity in _WORST_FIRST:
        for notice in notices:
            if notice.severity is severity:
                unique.setdefault(notice.message, notice)
    return tuple(unique.values())


def stricter_of(readings: Iterable[Raised]) -> list[Stricter]:
    return [each.notice.stricter for each in readings if each.notice.stricter]


def changes_of(readings: Iterable[Raised]) -> dict[str, Any]:
    """Return the values that the readings set, by their paths in the case."""
    changes = {}
    for each in readings:
        if each.values:
            for field, value in each.values.items():
                changes[joined_path(each.path, field)] = value
    return changes


def changed(case: T, readings: Iterable[Raised]) -> T:
    """Return the case with the readings' values in it."""
    changes = {tuple(re.findall(r"[^.\[\]]+", path)): v for path, v in changes_of(readings).items()}
    changed_case: T = _changed(case, changes) if changes else case
    return changed_case


def factors(readings: Iterable[Raised]) -> tuple[float, float]:
    """Return the factors on the ranges and on the cycles. One doubt in many files counts once."""
    of_doubt: dict[tuple[str, str], tuple[float, float]] = {}
    for each in readings:
        if stricter := each.notice.stricter:
            doubt = each.notice.code, each.notice.field.rpartition(".")[2]
            on_ranges, on_cycles = of_doubt.get(doubt, (1.0, 1.0))
            of_doubt[doubt] = (
                max(on_ranges, stricter.range_factor),
                max(on_cycles, stricter.cycle_factor),
            )
    pairs = of_doubt.values()
    return math.prod(pair[0] for pair in pairs), math.prod(pair[1] for pair in pairs)


def notice_threshold(calculation: Worksheet, utilisation: float, slope: float, field: str) -> None:
    """Say so if a pass hangs on a threshold, past which the utilisation jumps above 1."""
    if calculation.judge is None or utilisation > LARGEST_PASSING:
        return
    notice = Notice(
        "near-threshold",
        "The pass hangs on ranges that lie just below a fatigue limit, cut-off or threshold. Find "
        "more margin; or, if no larger load can occur, accept this notice.",
        field=field,
        stricter=Stricter("5 % more load", range_factor=MORE_LOAD),
    )
    explained = utilisation * MORE_LOAD**slope
    # An unlimited life that more load would end is worth a note, even if the case would pass.
    if calculation.judge([Raised(notice)]) > (explained and max(LARGEST_PASSING, JUMP * explained)):
        calculation.take([notice])


def doubts_of_metres(options: Mapping[str, Any], least_mm: float, path: str) -> Iterator[Notice]:
    """Doubt the options that are too small for mm. An offset may well be a fraction of one."""
    for name, size in options.items():
        if not (name.endswith("_mm") and isinstance(size, float | int)):
            continue
        is_offset = "eccentric" in name or "misalign" in name
        if 0 < size < (min(least_mm, 0.1) if is_offset else least_mm):
            field = f"{path}.{name}"
            stricter = Stricter(f"{name} = {1e3 * size:g}", values={field: 1e3 * size})
            message = f"{name} is {size:g}: is it in metres?"
            yield Notice("unit-doubt", message, field=field, stricter=stricter)


def resolved(raised: Raised, facts: Any) -> Raised | None:
    """Ask a reading that depends on the loading for its values; None if it has nothing to say."""
    stricter = raised.notice.stricter
    if stricter is None or stricter.values is None:
        return raised
    values: Any = stricter.values
    if callable(values):
        facts = raised.facts or facts
        values = None if facts is None else values(facts)
    return None if values is None else Raised(*raised[:-1], values)


class _Settler:
    def __init__(self, calculation: Worksheet, utilisation: float | None) -> None:
        self._calculation = calculation
        self._utilisation = utilisation
        self._harmless: list[Raised] = []
        self._has_turned = False

    def notices(self) -> Iterator[Notice]:
        for raised in self._calculation.raised:
            if (each := resolved(raised, self._calculation.facts)) is not None:
                self._calculation.checkpoint()
                yield self._settled(each)
        if len(self._harmless) > 1 and not self._has_turned:
            yield from self._together()

    def _settled(self, raised: Raised) -> Notice:
        stricter, severity = raised.notice.stricter, raised.notice.severity
        if stricter is None or self._utilisation is None:
            # With no verdict to test a reading on, the numbers may still rest on it.
            is_own = stricter is None and severity is not Severity.UNSPECIFIED
            return _final(raised, severity if is_own else Severity.CAUTION)
        if isinstance(stricter, WithoutSuspects):
            return self._suspects(raised, stricter, self._utilisation)
        if self._utilisation > LARGEST_PASSING:
            return _final(raised, Severity.NOTE)
        severity = Severity.CRITICAL if severity is Severity.UNSPECIFIED else severity
        other = self._under([raised]) if is_definite(stricter) else None
        if other is not None and other <= LARGEST_PASSING:
            self._harmless += [raised] * (severity is Severity.CRITICAL)
            return _final(raised, Severity.NOTE, f"With {stricter.reading} the case still passes.")
        is_accepted = raised.notice.code in self._calculation.accepted
        self._has_turned |= severity is Severity.CRITICAL and not is_accepted
        if other is None:
            return _final(raised, severity, f"With {stricter.reading} the case may fail.")
        return _final(raised, severity, _fails_with(stricter.reading, other))

    def _together(self) -> Iterator[Notice]:
        other = self._under(self._harmless)
        if other is not None and other > LARGEST_PASSING:
            readings = dict.fromkeys(
                each.reading.rstrip(",") for each in stricter_of(self._harmless)
            )
            fields = list(dict.fromkeys(filter(None, map(_field, self._harmless))))
            outcome = _fails_with(", and ".join(readings) + ", all at once,", other)
            advice = f" Settle {', '.join(fields[:8])}." * bool(fields)
            yield _notice(
                TOGETHER,
                f"The pass rests on several defaults or guesses. {outcome}{advice}",
                Severity.CRITICAL,
                "".join(fields[:1]),
            )

    def _suspects(self, raised: Raised, stricter: Stricter, utilisation: float) -> Notice:
        other = self._under([raised])
        if other is None:
            return _final(raised, Severity.CRITICAL)
        lifts_fail = other <= LARGEST_PASSING < utilisation
        verdict = "passes" if other <= LARGEST_PASSING else "still fails"
        return _final(
            raised,
            Severity.CRITICAL if lifts_fail or other < utilisation / 2 else Severity.CAUTION,
            f"With {stricter.reading} the utilisation is {_shown(other)}, and the case {verdict}.",
        )

    def _under(self, readings: Sequence[Raised]) -> float | None:
        """Return None where the reading cannot be worked out, which must not pass for harmless."""
        if self._calculation.judge is None:
            return None
        try:
            other = self._calculation.judge(readings)
        except OverflowError:
            return math.inf
        except (InputError, BadAnswerError):
            return None
        return None if math.isnan(other) else other


def is_definite(stricter: Stricter | None) -> bool:
    """Tell whether the case can be judged under the reading."""
    if stricter is None:
        return False
    return stricter.values is not None or changes_ranges(stricter)


def changes_ranges(stricter: Stricter) -> bool:
    has_factor = stricter.range_factor != 1 or stricter.cycle_factor != 1
    return has_factor or isinstance(stricter, (MoreCycles, OtherRanges, Restated))


def _field(raised: Raised) -> str:
    return joined_path(raised.path, raised.notice.field)


def _final(raised: Raised, severity: Severity, outcome: str = "") -> Notice:
    message = f"{raised.message} {outcome}".rstrip()
    return _notice(raised.notice.code, message, severity, _field(raised))


def _notice(code: str, message: str, severity: Severity, field: str) -> Notice:
    """Most recur from case to case, and need be checked only once."""
    is_short = len(message) + len(field) <= _LONGEST_REMEMBERED
    return (_remembered_notice if is_short else _new_notice)(code, message, severity, field)


def _new_notice(code: str, message: str, severity: Severity, field: str) -> Notice:
    return Notice(code, message, severity=severity, field=field)


_remembered_notice = functools.lru_cache(maxsize=1024)(_new_notice)


def _fails_with(reading: str, utilisation: float) -> str:
    return f"With {reading} the utilisation is {_shown(utilisation)}, and the case fails."


def _shown(utilisation: float) -> str:
    return f"{utilisation:.6g}" if 0.99 < utilisation < 1.01 else f"{utilisation:.3g}"


def _unchecked(calculation: Worksheet) -> Iterator[Notice]:
    if names := [str(source) for source in calculation.sources if source.status == "unchecked"]:
        advice = "Check these against the standard, as they have not been compared with its text"
        yield _notice("unchecked-source", f"{advice}: {'; '.join(names)}.", Severity.CAUTION, "")


def _changed(value: Any, changes: Mapping[tuple[str, ...], Any]) -> Any:
    """Set all of one record's fields at once, as it may check one against another."""
    if () in changes:
        return changes[()]
    below: dict[str, dict[tuple[str, ...], Any]] = {}
    for (name, *rest), new in changes.items():
        below.setdefault(name, {})[tuple(rest)] = new
    if isinstance(value, Mapping):
        merged = {
            **value,
            **{name: _changed(value.get(name, {}), own) for name, own in below.items()},
        }
        return {name: item for name, item in merged.items() if item is not None}
    if isinstance(value, tuple):
        return [_changed(v, below[str(i)]) if str(i) in below else v for i, v in enumerate(value)]
    if not (attrs.has(type(value)) and below.keys() <= attrs.fields_dict(type(value)).keys()):
        raise InputError("values", f"name no field of the case: {', '.join(below)}")
    fields = {name: _changed(getattr(value, name), own) for name, own in below.items()}
    return attrs.evolve(value, **fields)
