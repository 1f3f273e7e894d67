"""Sorts a response's notices by severity, for the report, the terminal and CSV."""

from typing import NamedTuple

from weldlife.accepted import ACCEPTED
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1.common_pb2 import SEVERITY_CAUTION, SEVERITY_CRITICAL, SEVERITY_NOTE, Notice


class Notices(NamedTuple):
    critical: list[Notice]
    cautions: list[Notice]
    notes: list[Notice]

    @property
    def accepted(self) -> list[Notice]:
        """The cautions that would be critical."""
        return [each for each in self.cautions if each.message.startswith(ACCEPTED)]


def by_severity(response: pb.AssessResponse) -> Notices:
    """A warning with no notice, as from an older server or a stored job, counts as a caution."""
    known = {notice.message for notice in response.notices}
    bare = [
        Notice(message=w, severity=SEVERITY_CAUTION) for w in response.warnings if w not in known
    ]
    notices = [*response.notices, *bare]
    return Notices(
        [n for n in notices if n.severity == SEVERITY_CRITICAL],
        [n for n in notices if n.severity not in (SEVERITY_CRITICAL, SEVERITY_NOTE)],
        [n for n in notices if n.severity == SEVERITY_NOTE],
    )


def reference(notice: Notice) -> str:
    """Give the code to look up, and the field that settles it."""
    return ", ".join(filter(None, (notice.code, notice.field)))


def counted(notices: list[Notice], noun: str) -> str:
    return f"{len(notices)} {noun}{'s' * (len(notices) != 1)}"
