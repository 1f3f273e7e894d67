"""The calculation report: one HTML page for any cases. Only the names in `__all__` are public."""

from collections.abc import Mapping
from typing import Any

import weldlife as wl
from weldlife.core.errors import within
from weldlife_api.messages import request_of, response_of
from weldlife_report.entry import Entry
from weldlife_report.joint_sketches import joint_sketch
from weldlife_report.title_block import TitleBlock

__all__ = ["joint_sketch", "render"]


def render(
    cases: Mapping[str, wl.Case[Any]],
    *,
    registry: wl.Registry | None = None,
    project: str = "",
    structure: str = "",
    author: str = "",
    revision: str = "",
    full: bool = False,
) -> str:
    """Assess the cases, and return their report as HTML, each under its title.

    Of three or more, a damage case or a count has one page, unless `full` is true.
    """
    from weldlife_report import page  # it loads matplotlib

    if not isinstance(cases, Mapping) or not cases:
        raise wl.InputError("cases", "must be a table of at least one title with its case")
    block = TitleBlock(project=project, structure=structure, author=author, revision=revision)
    entries = []
    for title, case in cases.items():
        with within(str(title)):
            request = request_of(case, id=str(title))
            result = wl.assess(case, registry=registry, hash_input=True)
        kind = request.WhichOneof("case") or ""
        entries.append(Entry(request, response_of(request.id, kind, result)))
    return page.render(entries, title=block, full=full)
