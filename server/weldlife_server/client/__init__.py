"""A typed client that takes and returns the engine's own classes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self, TypeVar, cast

import weldlife as wl
from weldlife.accepted import codes_to_accept
from weldlife.core.samples import flow_of
from weldlife.monitor.case import MonitorSpec
from weldlife_api.convert import Reader, Writer
from weldlife_api.messages import request_of, result_of
from weldlife_api.v1 import assessment_pb2, report_pb2, report_pb2_grpc
from weldlife_server.client.channel import Credentials, open_channel
from weldlife_server.client.monitor_methods import MonitorMethods
from weldlife_server.client.monitor_records import (
    Checkpoint,
    Histogram,
    Monitor,
    MonitorHistory,
    MonitorReading,
    MonitorStatus,
)
from weldlife_server.client.records import Job, JobState
from weldlife_server.client.remote import CHUNK_SAMPLES, Remote, translated_errors
from weldlife_server.client.remote_jobs import RemoteJobs
from weldlife_server.wire.faults import ServiceError, exception_of

__all__ = [
    "Checkpoint",
    "Client",
    "Credentials",
    "Histogram",
    "Job",
    "JobState",
    "Monitor",
    "MonitorHistory",
    "MonitorReading",
    "MonitorSpec",
    "MonitorStatus",
    "ServiceError",
]

R = TypeVar("R", bound=wl.Result)
T = TypeVar("T")
_NO_STREAMED_MATRICES = "unknown field number 4 in Matrix"
"""What a server of the first release says."""


class Client(MonitorMethods):
    """Calls a Weldlife server. Bad input raises InputError; any other failure, ServiceError."""

    def __init__(
        self,
        address: str,
        *,
        timeout_s: float | None = None,
        credentials: Credentials | None = None,
    ) -> None:
        self._remote = Remote(open_channel(address, credentials), timeout_s)
        self._jobs = RemoteJobs(self._remote)
        super().__init__(self._remote)

    def assess(
        self,
        case: wl.Case[R],
        *,
        strict: bool = False,
        brief: bool = False,
        accepted_notices: Iterable[str] = (),
    ) -> R:
        """Assess a case as `weldlife.assess` does. A long history or a SampleStream is streamed."""
        asked = assessment_pb2.AssessRequest(
            strict=strict, brief=brief, accepted_notices=sorted(codes_to_accept(accepted_notices))
        )
        try:
            return self._assess(case, asked, CHUNK_SAMPLES)
        except wl.InputError as error:
            if not error.problem.startswith(_NO_STREAMED_MATRICES):
                raise
        return self._assess(case, asked, None)

    def _assess(
        self, case: wl.Case[R], asked: assessment_pb2.AssessRequest, most_values: int | None
    ) -> R:
        writer = Writer(True, stream_above_samples=CHUNK_SAMPLES, stream_above_values=most_values)
        request = request_of(case, writer)
        request.MergeFrom(asked)
        if len(writer.streams) > 1:
            raise wl.InputError("stress_mpa", "one call can stream one history; got several")
        chunks = flow_of(writer.streams[0]).take() if writer.streams else None
        return cast(R, result_of(self._remote.assess(request, chunks)))

    def assess_batch(
        self, cases: Iterable[wl.Case[Any]], *, brief: bool = False
    ) -> Iterator[wl.Result | wl.WeldlifeError]:
        """Yield each case's result in order, or in its place the error that it would raise."""
        yield from map(_outcome, self._remote.respond_to_all(_requests(cases, brief)))

    def catalogue(self) -> wl.Catalogue:
        """List what the server has installed."""
        return _read(self._remote.catalogue(), wl.Catalogue)

    def report(self, cases: Mapping[str, wl.Case[Any]]) -> str:
        """Return the HTML report of the cases, each under its id."""
        requests = [request_of(case, id=id) for id, case in cases.items()]
        stub = report_pb2_grpc.ReportServiceStub(self._remote.channel)
        call = report_pb2.RenderReportRequest(requests=requests)
        with translated_errors():
            return stub.RenderReport(call, timeout=self._remote.timeout_s).html

    def submit_job(
        self,
        cases: wl.Case[Any] | Iterable[wl.Case[Any]],
        *,
        request_id: str = "",
        retention_s: float | None = None,
        brief: bool = False,
    ) -> Job:
        """Store one case or a batch as a job. With a `request_id` the call is safe to repeat."""
        requests = _requests([cases] if isinstance(cases, wl.Case) else cases, brief)
        return _read(self._jobs.submit(requests, request_id, retention_s), Job)

    def get_job(self, id: str) -> Job:
        """Return a job's state and progress."""
        return _read(self._jobs.get(id), Job)

    def watch_job(self, id: str) -> Iterator[Job]:
        """Yield the job at each change until it has finished, across a restart of the server."""
        return (_read(job, Job) for job in self._jobs.watch(id))

    def job_results(self, id: str, *, wait: bool = True) -> Iterator[wl.Result | wl.WeldlifeError]:
        """Yield what `assess_batch` would. Without `wait`, an unfinished job is an error."""
        return map(_outcome, self._jobs.results(id, wait))

    def list_jobs(self, *, state: JobState | str | None = None) -> Iterator[Job]:
        """Yield the caller's jobs, newest first."""
        return (_read(job, Job) for job in self._jobs.all(state))

    def cancel_job(self, id: str) -> Job:
        """Stop a job, and keep the answers that it has."""
        return _read(self._jobs.cancel(id), Job)

    def delete_job(self, id: str) -> None:
        """Stop a job, and remove it with its answers."""
        self._jobs.delete(id)

    def close(self) -> None:
        """Close the connection."""
        self._remote.channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _requests(cases: Iterable[wl.Case[Any]], brief: bool) -> Iterator[assessment_pb2.AssessRequest]:
    for request in map(request_of, cases):
        request.brief = brief
        yield request


def _read(message: Any, cls: type[T]) -> T:
    return Reader(trusted=True).read(message, cls)


def _outcome(response: assessment_pb2.AssessResponse) -> Any:
    return exception_of(response.error) if response.HasField("error") else result_of(response)
