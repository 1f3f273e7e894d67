"""Requests to cases and results to responses, and back for the client."""

from typing import Any

import weldlife as wl
from weldlife.core.errors import within
from weldlife_api.convert import Reader, Writer, refuse_unknown_fields
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import common_pb2

_CASES: Any = pb.AssessRequest.DESCRIPTOR.oneofs_by_name["case"].fields
_RESULTS: Any = pb.AssessResponse.DESCRIPTOR.fields_by_name
_KIND_OF_CASE = {field.message_type.name: field for field in _CASES}


def case_of(request: pb.AssessRequest, reader: Reader | None = None) -> tuple[str, wl.Case[Any]]:
    """Return the name of the request's kind of case, and the case."""
    refuse_unknown_fields(request)
    kind = request.WhichOneof("case")
    if kind is None:
        allowed = ", ".join(field.name for field in _CASES)
        raise wl.InputError("", f"the request holds no case; give one of {allowed}")
    message = getattr(request, kind)
    with within(kind):
        return kind, (reader or Reader()).read(message, getattr(wl, message.DESCRIPTOR.name))


def notices_of(request: pb.AssessRequest) -> list[wl.Notice]:
    """Return the notices that a request brings beside its case."""
    notices = []
    for index, message in enumerate(request.notices):
        with within(f"notices[{index}]"):
            notices.append(Reader().read(message, wl.Notice))
    return notices


def notice_message(notice: wl.Notice) -> common_pb2.Notice:
    return common_pb2.Notice(**Writer().write(notice, common_pb2.Notice.DESCRIPTOR))


def request_of(case: wl.Case[Any], writer: Writer | None = None, id: str = "") -> pb.AssessRequest:
    """Build the request for a case."""
    field = _KIND_OF_CASE.get(type(case).__name__)
    if field is None:
        raise wl.InputError("case", f"got a {type(case).__name__}; must be a case")
    writer = writer or Writer(packed=True)
    writer.for_the_case = []
    fields: Any = {field.name: writer.write(case, field.message_type)}
    if waiting := writer.for_the_case:
        fields["notices"] = [notice_message(n) for e in waiting for n in e.against(case, None)]
    return pb.AssessRequest(id=id, **fields)


def response_of(id: str, kind: str, result: wl.Result, packed: bool = False) -> pb.AssessResponse:
    """Build the response: what all results share, and the kind's own message."""
    writer = Writer(packed)
    shared = writer.write(result, pb.AssessResponse.DESCRIPTOR, wl.Result)
    shared[kind] = writer.write(result, _RESULTS[kind].message_type)
    return pb.AssessResponse(id=id, **shared)


def result_of(response: pb.AssessResponse) -> Any:
    """Return the engine's result from a response that holds no error."""
    reader, kind = Reader(trusted=True), response.WhichOneof("result")
    message = getattr(response, kind or "")
    shared = reader.values(response, wl.Result)
    return reader.read(message, getattr(wl, message.DESCRIPTOR.name), **shared)


def status_name(error: wl.InputError) -> str:
    """Name the gRPC status that refuses bad input."""
    if isinstance(error, wl.UnsettledError):
        return "FAILED_PRECONDITION"
    return "RESOURCE_EXHAUSTED" if isinstance(error, wl.LimitError) else "INVALID_ARGUMENT"
