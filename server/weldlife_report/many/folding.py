"""Says once what many cases, or many files, have in common. For the report and the terminal."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from weldlife_api.v1.common_pb2 import Notice
from weldlife_report.notices import reference

_NUMBER = re.compile(r"((?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?!\w))")
_SOURCE = re.compile(
    r"((?:(?!\. )[^:]){1,200}?\.[A-Za-z]\w{0,7})(?:, ([^:]{1,100}?))?(: | (?=is |has ))"
)
_UNIT = re.compile(r" ?%| (?:MPa√m|MPa|mm|µm|kN|Hz|HV|ms|m|s|years|cycles|samples|times)\b")
_NAME = re.compile(r"(\w+)(?: is| of| =|,)? $")
_MOST_NAMED = 24
_MOST_DETAILS = 2


class Said(NamedTuple):
    """A notice of the case with this name. `file` holds the history that it is about."""

    case: str
    notice: Notice
    file: str = ""


class Folded(NamedTuple):
    """Notices that differ only in their numbers and their files."""

    whose: str
    message: str
    code: str
    reference: str


def short_names(ids: Sequence[str]) -> tuple[str, list[str]]:
    """Return the files that all the ids start with, and a name of its own for each case."""
    shared = os.path.commonprefix(list(ids)).rpartition(", ")[0]  # noqa: RUF071
    names = [id[len(shared) + 2 :] if shared else id for id in ids]
    uses = Counter(names)
    return shared, [
        name if name and uses[name] == 1 else f"{name} [case {place}]".strip()
        for place, name in enumerate(names, 1)
    ]


def folded(said: Iterable[Said], cases: int, *, itemised: bool) -> list[Folded]:
    """Numbers that differ are given as a span. If `itemised`, each case's stand beside it too."""
    groups: dict[object, list[tuple[Said, list[str]]]] = {}
    for each in said:
        message = each.notice.message
        if source := _SOURCE.match(message):
            is_named = not source[2] or source[2] in each.case
            each = each._replace(file=source[1] if is_named else f"{source[1]}, {source[2]}")
            message = "it " * (source[3] == " ") + message[source.end() :]
        pieces = _NUMBER.split(message)
        groups.setdefault((each.notice.code, *pieces[::2]), []).append((each, pieces))
    return [_fold(group, cases, itemised) for group in groups.values()]


def folded_readings(readings: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Join the files and channels that were read alike. Numbers that differ become spans."""
    groups: dict[object, list[tuple[str, list[str]]]] = {}
    for source, facts in dict.fromkeys(readings):
        pieces = _NUMBER.split(facts)
        groups.setdefault(tuple(pieces[::2]), []).append((source, pieces))
    return [
        (
            _sources([source for source, _ in group]),
            _extremes(_merged([pieces for _, pieces in group])),
        )
        for group in groups.values()
    ]


def _fold(group: Sequence[tuple[Said, list[str]]], cases: int, itemised: bool) -> Folded:
    texts = [pieces for _, pieces in group]
    varying = [i for i, column in enumerate(zip(*texts, strict=True)) if len(set(column)) > 1]
    details: dict[str, dict[str, dict[str, None]]] = {}
    for each, pieces in group:
        values = ", ".join(_labelled(pieces, i) for i in varying) * itemised
        details.setdefault(each.case, {}).setdefault(values, {})[each.file] = None
    told = {
        case: _listed(" in ".join(filter(None, (v, _listed(files)))) for v, files in own.items())
        for case, own in details.items()
    }
    names = [f"{case} [{own}]" if own and case else case or own for case, own in told.items()]
    if len(told) == cases > 1 and (len(alike := set(told.values())) == 1 or not itemised):
        whose = f"all {cases}" + "".join(f" [{own}]" for own in alike if own and len(alike) == 1)
    else:
        more = len(names) - _MOST_NAMED
        whose = ", ".join(names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)
    first = group[0][0].notice
    fields = {each.notice.field for each, _ in group}
    field = first.field if len(fields) == 1 else re.sub(r"\[\d+\]", "[…]", first.field)
    message = _merged(texts, "{} to {}") if itemised else _merged(texts)
    where = reference(Notice(code=first.code, field=field))
    return Folded(whose, message, first.code, where)


def _labelled(pieces: Sequence[str], place: int) -> str:
    """Give a number with its unit, or else with the word that names it."""
    if unit := _UNIT.match(pieces[place + 1]):
        return pieces[place] + unit[0]
    name = _NAME.search(pieces[place - 1])
    return f"{name[1]} {pieces[place]}" if name else pieces[place]


def _merged(texts: Sequence[Sequence[str]], span: str = "({} to {})") -> str:
    def one(column: Sequence[str]) -> str:
        if len(set(column)) == 1:
            return column[0]
        return span.format(min(column, key=float), max(column, key=float))

    return "".join(map(one, zip(*texts, strict=True)))


def _extremes(facts: str) -> str:
    """Of "from (a to b) to (c to d)", only the least and the greatest are of interest."""
    either = r"(?:\((\S+) to (\S+)\)|([^\s;]+))"
    return re.sub(
        rf"\bfrom {either} to {either}", lambda f: f"from {f[1] or f[3]} to {f[5] or f[6]}", facts
    )


def _listed(given: Iterable[str]) -> str:
    items = list(filter(None, given))
    if len(items) <= _MOST_DETAILS:
        return "; ".join(items)
    return f"{items[0]} and {len(items) - 1} more"


def _sources(sources: Sequence[str]) -> str:
    if len(sources) == 1:
        return sources[0]
    parts = [source.partition(", ") for source in sources]
    files = list(dict.fromkeys(file for file, _, _ in parts))
    channels = list(dict.fromkeys(channel for _, _, channel in parts if channel))
    of_files = files[0] if len(files) == 1 else f"{len(files)} files, {files[0]} to {files[-1]}"
    if len(channels) > 1:
        return f"{len(channels)} channels of {of_files}"
    return ", ".join([of_files, *channels])
