"""Many cases at a glance: their order, and their notices. For the report and the terminal."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from weldlife.damage.comparison import FACTORS_STEP
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1.common_pb2 import Step
from weldlife_report.entry import Entry
from weldlife_report.inputs import samples_of
from weldlife_report.many.folding import Folded, Said, folded, short_names
from weldlife_report.notices import by_severity, reference

MANY = 3
"""From this many cases on, each is shown in brief."""
_MOST_UNFOLDED = 6


class Named(NamedTuple):
    name: str
    entry: Entry


class Overview:
    """`cases` are worst first. `shared_name` is what their names leave out of their ids."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.shared_name, names = short_names([entry.response.id for entry in entries])
        self.cases = sorted(map(Named, names, entries), key=_badness, reverse=True)
        self.assessed = [case for case in self.cases if case.entry.kind != "error"]
        self.critical = self._folded("critical")
        self.cautions = self._folded("cautions")
        self.notes = self._folded("notes")

    def _folded(self, severity: str) -> list[Folded]:
        said = (each for case in self.assessed for each in said_of(case, severity))
        return folded(said, len(self.assessed), itemised=severity == "critical")


def said_of(case: Named, severity: str) -> Iterator[Said]:
    """Yield the notices of one severity, each with the file of the history that it points to."""
    notices = getattr(by_severity(case.entry.response), severity)
    several = notices and len(case.entry.streamed) > 1
    histories = samples_of(case.entry) if several else []
    files = {path: samples.label.removesuffix(f", {case.name}") for path, _, samples in histories}
    for notice in notices:
        path, history, field = notice.field.rpartition("history")
        is_of_samples = field in ("", ".stress_mpa", ".gaps")
        yield Said(case.name, notice, files.get(path + history, "") * is_of_samples)


def own_notices(entry: Entry, severity: str, *, full: bool = False) -> list[Folded]:
    """Return one case's notices of a severity. What many of its files share is said once."""
    said = list(said_of(Named("", entry), severity))
    if len(said) > _MOST_UNFOLDED and not full:
        return folded(said, 1, itemised=severity == "critical")
    return [Folded(file, each.message, each.code, reference(each)) for _, each, file in said]


def factor_steps(response: pb.AssessResponse) -> list[Step]:
    """Return the step that lists each compared code's factors, in the order of `codes`."""
    return [step for step in response.steps if step.name.startswith(FACTORS_STEP)]


def _badness(case: Named) -> tuple[float, float]:
    """A case that was refused may be the worst of all. Unlimited lives differ in their margins."""
    entry, response = case.entry, case.entry.response
    if entry.kind == "error":
        return math.inf, math.inf
    if not response.HasField("utilisation"):
        return -1.0, entry.result.equivalent_range_mpa if entry.kind == "count" else 0.0
    return response.utilisation, -getattr(entry.result, "load_factor", math.inf)
