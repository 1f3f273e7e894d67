"""What the cases that are shown in brief have in common, and so is said once."""

import itertools
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

from weldlife_api.v1.common_pb2 import Provenance
from weldlife_report.section import Line, Section

T = TypeVar("T", bound=Hashable)


class Common:
    def __init__(self, sections: Sequence[Section]) -> None:
        self.cases = len(sections)
        self.inputs = _in_all(section.inputs for section in sections)
        self.steps = _in_all(_before_outcome(section.steps) for section in sections)
        every = [section.response.provenance for section in sections]
        self.provenance = Provenance(
            engine_version=every[0].engine_version if every else "",
            plugins=_each_once(use for each in every for use in each.plugins),
            sources=_each_once(source for each in every for source in each.sources),
        )


def _before_outcome(steps: Sequence[Line]) -> list[Line]:
    """A case's own page keeps its damage and its checks, even where they come out alike."""
    return list(itertools.takewhile(lambda step: step.name != "Largest range", steps))


def _in_all(lists: Iterable[Sequence[T]]) -> list[T]:
    first, *others = [*lists] or [()]
    shared = set(first).intersection(*others)
    return [item for item in first if item in shared]


def _each_once(messages: Iterable[Any]) -> list[Any]:
    return list({message.SerializeToString(): message for message in messages}.values())
