"""Prints responses, as JSON lines or as short tables, and works out the exit status."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import Message

import weldlife as wl
from weldlife.core.errors import printable
from weldlife_api.messages import status_name
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import common_pb2
from weldlife_report.entry import Entry
from weldlife_report.many.folding import folded_readings

_MOST_IN_A_TABLE = 10_000
_MOST_READINGS = 3
_BAD_INPUT = ("INVALID_ARGUMENT", "RESOURCE_EXHAUSTED", "FAILED_PRECONDITION")


def as_json(message: Message) -> str:
    """One line, with proto field names and zero values; sorted, as a Struct has no order."""
    if isinstance(message, pb.AssessResponse) and message.HasField("error"):
        return json.dumps({"id": message.id, "error": _as_dict(message.error)})
    return json.dumps(_as_dict(message), sort_keys=True)


def print_responses(responses: Iterable[pb.AssessResponse], json_lines: bool) -> int:
    """Print the responses, and return the exit status."""
    return print_entries((Entry(pb.AssessRequest(), each) for each in responses), json_lines)


def print_entries(entries: Iterable[Entry], json_lines: bool, *, full: bool = False) -> int:
    """JSON and errors are printed as they come. Results wait, as many of them make one table."""
    status, waiting = 0, list[Entry]()
    try:
        for entry in entries:
            response = entry.response
            status = max(status, exit_status(response))
            if json_lines:
                print(as_json(response), flush=True)
                continue
            if response.HasField("error"):
                says_id = response.error.message.startswith((f"{response.id}:", f"{response.id},"))
                label = f"{printable(response.id)}: " if response.id and not says_id else ""
                print(f"error: {label}{printable(response.error.message)}", file=sys.stderr)
            waiting.append(entry)
            if full or len(waiting) == _MOST_IN_A_TABLE:
                ready, waiting = waiting, []
                _print_results(ready, full)
    finally:  # what was answered before a server was lost still holds
        _print_results(waiting, full)
    return status


def print_readings(readings: Sequence[tuple[str, str]], *, full: bool = False) -> None:
    """Say what was read: once for the files and channels that were read alike."""
    if len(readings) > _MOST_READINGS and not full:
        readings = folded_readings(readings)
    for source, facts in readings:
        print(printable(f"read {source}: {facts}"), file=sys.stderr)


def _print_results(entries: Sequence[Entry], full: bool) -> None:
    if assessed := [entry for entry in entries if entry.kind != "error"]:
        from weldlife_cli.views.batch import batch_view
        from weldlife_cli.views.result import result_view
        from weldlife_report.many.overview import MANY

        is_table = len(entries) >= MANY
        views = [batch_view(entries)] if is_table else [result_view(e, full=full) for e in assessed]
        print(*views, sep="\n")


def refusal(id: str, error: wl.InputError) -> pb.AssessResponse:
    """Answer bad input. A file's name, or a JSON escape, may hold what UTF-8 cannot."""
    id, field, message = (
        t.encode(errors="replace").decode() for t in (id, error.field, str(error))
    )
    code = status_name(error)
    return pb.AssessResponse(id=id, error=common_pb2.Error(code=code, field=field, message=message))


def exit_status(response: pb.AssessResponse) -> int:
    if response.HasField("error"):
        return 2 if response.error.code in _BAD_INPUT else 3
    return int(response.verdict == common_pb2.VERDICT_FAIL)


def _as_dict(message: Message) -> dict[str, Any]:
    return json_format.MessageToDict(
        message, always_print_fields_with_no_presence=True, preserving_proto_field_name=True
    )
