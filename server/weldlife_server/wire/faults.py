"""Turns exceptions into gRPC statuses and error messages, and those back into exceptions."""

import logging
import re
import uuid
from typing import NoReturn

import grpc

import weldlife as wl
from weldlife.core.errors import BlamedError
from weldlife_api.messages import status_name
from weldlife_api.v1 import common_pb2

_HINTS = (
    (
        re.compile("WRONG_VERSION_NUMBER"),
        ". The server does not use TLS on this port: leave out --ca-file and --tls",
    ),
    (
        re.compile("failed to connect.*(Socket closed|reset by peer|Broken pipe|SETTINGS)"),
        ". If the server uses TLS, give its authority as --ca-file (or --tls for a public one), "
        "and any client certificate that it requires as --cert-file and --key-file",
    ),
)
_log = logging.getLogger("weldlife")


class ServiceError(wl.WeldlifeError):
    """A call failed for a reason other than its input. `code` is the gRPC status."""

    def __init__(self, code: grpc.StatusCode, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


def error_of(exception: BaseException) -> common_pb2.Error:
    """Describe an exception to a caller. What was not foreseen goes to the log alone."""
    if isinstance(exception, wl.InputError):
        code = status_name(exception)
        return common_pb2.Error(code=code, field=exception.field, message=str(exception))
    if isinstance(exception, ServiceError):
        return common_pb2.Error(code=exception.code.name, message=exception.message)
    error_id = uuid.uuid4().hex[:12]
    _log.error("internal error %s", error_id, exc_info=exception, extra={"error_id": error_id})
    message = f"internal error; the log has the details under the id {error_id}"
    if isinstance(exception, BlamedError):
        message = f"{exception.summary}; the log has the details under the id {error_id}"
    return common_pb2.Error(code="INTERNAL", message=message)


def exception_of(error: common_pb2.Error) -> wl.WeldlifeError:
    """Return the exception that the error describes."""
    problem = error.message.removeprefix(f"{error.field}: ")
    if error.code == "INVALID_ARGUMENT":
        return wl.InputError(error.field, problem)
    if error.code == "RESOURCE_EXHAUSTED" and error.field:
        return wl.LimitError(error.field, problem)
    if error.code == "FAILED_PRECONDITION" and error.field:
        return wl.UnsettledError(error.field, problem)
    return ServiceError(grpc.StatusCode[error.code], error.message)


def abort(context: grpc.ServicerContext, error: common_pb2.Error) -> NoReturn:
    """End a call with the error, naming its field in a BadRequest."""
    from google.rpc import error_details_pb2, status_pb2
    from grpc_status import rpc_status

    # The text travels three times in the trailers, which clients cap at 8 kB.
    message = error.message.encode()[:1500].decode(errors="ignore")
    status = status_pb2.Status(code=grpc.StatusCode[error.code].value[0], message=message)
    if error.field or error.code == "INVALID_ARGUMENT":
        violation = {"field": error.field[:200], "description": message}
        status.details.add().Pack(error_details_pb2.BadRequest(field_violations=[violation]))
    context.abort_with_status(rpc_status.to_status(status))


def error_of_call(failure: grpc.RpcError) -> common_pb2.Error:
    """Read a failed call's status back."""
    from google.rpc import error_details_pb2
    from grpc_status import rpc_status

    error = common_pb2.Error(code=failure.code().name, message=failure.details() or "")
    if error.code == "RESOURCE_EXHAUSTED" and "message larger than max" in error.message:
        # gRPC refuses these by itself, and does not know the setting's name.
        error.field = "request"
        error.message = f"request: exceeds the server's limit max_message_bytes: {error.message}"
    if error.code == "UNAVAILABLE":
        error.message += next((hint for sign, hint in _HINTS if sign.search(error.message)), "")
    status = rpc_status.from_call(failure)
    bad_request = error_details_pb2.BadRequest()
    for detail in status.details if status else ():
        if detail.Unpack(bad_request) and bad_request.field_violations:
            error.field = bad_request.field_violations[0].field
    return error
