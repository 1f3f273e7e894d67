"""Shows a result in Python: as HTML, figures and DataFrames. `weldlife.Result` calls it."""

from typing import Any

import weldlife as wl
from weldlife_api.messages import request_of, response_of
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_report.entry import Entry
from weldlife_report.in_python.frames import dataframes

__all__ = ["dataframes", "figures", "html"]

_RESULTS: Any = pb.AssessResponse.DESCRIPTOR.oneofs_by_name["result"].fields
_KIND_OF_RESULT = {field.message_type.name: field.name for field in _RESULTS}


def html(result: wl.Result) -> str | None:
    """Return None for a program's own kind of result, of which a notebook then shows the repr."""
    from weldlife_report.page import template
    from weldlife_report.section import Section

    if (entry := _entry(result)) is None:
        return None
    return template("notebook.html").render(section=Section(entry, ""))


def figures(result: wl.Result, case: wl.Case[Any] | None) -> dict[str, Any]:
    from weldlife_report.plots import sketches_of
    from weldlife_report.plots.figure import figure_of

    entry, found = _entry(result, case), dict[str, Any]()
    for place, sketch in enumerate(sketches_of(entry, lambda: None) if entry else (), 1):
        caption = sketch.caption
        found[f"{caption} ({place})" if caption in found else caption] = figure_of(sketch)
    return found


def _entry(result: wl.Result, case: wl.Case[Any] | None = None) -> Entry | None:
    names = [cls.__name__ for cls in type(result).__mro__ if cls.__name__ in _KIND_OF_RESULT]
    if not names:
        return None
    kind = _KIND_OF_RESULT[names[0]]
    empty: Any = {kind: {}}
    request = pb.AssessRequest(**empty) if case is None else request_of(case)
    if request.WhichOneof("case") != kind:
        problem = f"got a {type(case).__name__}; must be the case that gave this {names[0]}"
        raise wl.InputError("case", problem)
    return Entry(request, response_of("", kind, result, packed=True))
