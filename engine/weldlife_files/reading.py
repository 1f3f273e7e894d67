"""The record of what was read, for the terminal, the report and the result."""

from collections.abc import Iterable, Sequence

import attrs

import weldlife as wl


def encodable(text: str) -> str:
    """A file's name may hold bytes that are no text, which a response could not carry."""
    return text.encode(errors="replace").decode()


def _each_once(notices: Iterable[wl.Notice]) -> Sequence[wl.Notice]:
    unique = {notice.message: notice for notice in notices}
    return tuple(attrs.evolve(each, message=encodable(text)) for text, each in unique.items())


@attrs.frozen
class Reading:
    """`source` names the file and the channel."""

    source: str = attrs.field(converter=encodable)
    facts: str = attrs.field(converter=encodable)
    notices: Sequence[wl.Notice] = attrs.field(default=(), converter=_each_once)
    remarks: Sequence[str] = ()
    """The file's own words, to be held against the case."""
    thickness_mm: float = 0.0
    """The largest in a column of thicknesses, which is not used."""


def about(source: str, notices: Iterable[wl.Notice]) -> list[wl.Notice]:
    """Start each message with what it is about."""
    return [attrs.evolve(notice, message=f"{source}: {notice.message}") for notice in notices]
