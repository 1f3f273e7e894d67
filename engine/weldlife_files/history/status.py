"""Doubts the samples that a logger's own column of states calls bad."""

import collections
import re
from collections.abc import Iterator

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.table.cells import is_missing, is_number
from weldlife_files.table.data_file import Column, DataFile, words

_GOOD_IF_SET = r"valid(?:ity)?|ok|good|gültig"
_BAD_IF_SET = r"invalid|err(?:or)?|fault|fehler|overload|overrange"
_STATUS = re.compile(
    rf"\b(?:status|state|quality|qc|qa|flags?|health|zustand|état|{_GOOD_IF_SET}|{_BAD_IF_SET})\b"
)
_OVER_RANGE = re.compile(r"over ?(?:load|range|flow)|out of range|clip|saturat|übersteuer")
_BAD = re.compile(
    r"\b(?:invalid\w*|err|error|fault\w*|fail\w*|bad|nok|ng|offline|disconnected|broken|missing"
    r"|lost|dropout|timeout|suspect|no (?:data|signal)|not (?:ok|valid|connected)|open circuit"
    rf"|ungültig|fehler|störung|defekt|erreur)\b|異常|{_OVER_RANGE.pattern}"
)
_DENIED = re.compile(r"\b(?:no|kein\w*) (?:err|fault|fail|over|fehler|störung)")
_LEAST_STUCK = 10


def doubts_of_status(file: DataFile, signal: Column) -> Iterator[wl.Notice]:
    for column in file.columns:
        if column is signal or not _is_status_of(file, column, signal):
            continue
        states = file.texts_of(column)
        bad = {state for state in states if _is_bad(column, state)}
        has_codes = len(states) > 1 and all(map(is_number, states))
        if not (bad or has_codes):
            continue
        values = collections.defaultdict(list)
        for state, value in zip(*file.labels([column, signal]), strict=True):
            if not is_missing(value):
                values[state].append(value)
        # Nothing tells what a code means, but that the signal stands still under it.
        if has_codes and any(len(set(own)) > 1 for own in values.values()):
            bad |= {s for s, own in values.items() if len(own) >= _LEAST_STUCK and len({*own}) == 1}
        if found := sorted(bad & values.keys()):
            share = sum(len(values[state]) for state in found) / sum(map(len, values.values()))
            stricter = wl.Stricter("the true values of the bad rows")
            if share < 1 and not _OVER_RANGE.search(" ".join([column.said, *found]).lower()):
                stricter = wl.Stricter(
                    "the bad rows loaded as the rest", cycle_factor=1 / (1 - share)
                )
            yield wl.Notice(
                "values-lost",
                f"column {column.header} says {shown(found[0])} in about {100 * share:.3g} % of "
                "the rows, which are counted as measured. Empty their values, and give --gaps; "
                "or, if they are sound, name that column note.",
                field="gaps",
                stricter=stricter,
            )


def _is_status_of(file: DataFile, column: Column, signal: Column) -> bool:
    """A column that names another gauge is that gauge's."""
    if column.unit or column.size != signal.size or not _STATUS.search(column.said):
        return False
    said = set(words(column.name))
    named = [
        c for c in file.columns if c.is_named and c.kind == "number" and {*words(c.name)} < said
    ]
    return column.kind in ("text", "number", "empty") and (not named or signal in named)


def _is_bad(column: Column, state: str) -> bool:
    text = " ".join(words(state))
    if text in ("0", "0 0", "false", "no"):
        return bool(re.search(rf"\b(?:{_GOOD_IF_SET})$", column.said))
    if text in ("1", "1 0", "true", "yes"):
        return bool(re.search(rf"\b(?:{_BAD_IF_SET})(?: flag)?$", column.said))
    return bool(_BAD.search(text) and not _DENIED.search(text))
