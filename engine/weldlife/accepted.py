"""Lets a user stand by a reading that no field can confirm. The notice stays, and says so."""

from collections.abc import Iterable, Sequence

import attrs

from weldlife.core.errors import InputError, shown
from weldlife.core.notices import Notice, Severity, check_code

ACCEPTED = "Accepted: "
_MOST_ACCEPTED = 64


def codes_to_accept(given: Iterable[str]) -> frozenset[str]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(
            "accepted_notices", f"got {shown(given)}; must be a list of the codes of notices"
        )
    if len(codes := list(given)) > _MOST_ACCEPTED:
        raise InputError(
            "accepted_notices", f"has {len(codes)} codes; at most {_MOST_ACCEPTED} are allowed"
        )
    for index, code in enumerate(codes):
        check_code(code, f"accepted_notices[{index}]")
    return frozenset(codes)


def with_accepted(notices: Sequence[Notice], codes: frozenset[str]) -> tuple[Notice, ...]:
    """Take settled notices, worst first. The accepted ones come first among the cautions."""
    critical = [each for each in notices if each.severity is Severity.CRITICAL]
    accepted = [
        attrs.evolve(each, message=ACCEPTED + each.message, severity=Severity.CAUTION)
        for each in critical
        if each.code in codes
    ]
    return *(e for e in critical if e.code not in codes), *accepted, *notices[len(critical) :]
