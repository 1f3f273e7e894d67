"""Calls JobService with protobuf messages."""

import time
from collections.abc import Iterable, Iterator
from typing import Any

import grpc

from weldlife.core.errors import InputError, shown
from weldlife_api.v1 import assessment_pb2, jobs_pb2, jobs_pb2_grpc
from weldlife_server.client.calls import Calls
from weldlife_server.client.remote import Remote, translated_errors
from weldlife_server.wire.faults import ServiceError

_RECONNECT_S = 120
_PASSING = ("UNAVAILABLE", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED")


class RemoteJobs(Calls):
    def __init__(self, remote: Remote) -> None:
        super().__init__(remote)
        self._stub = jobs_pb2_grpc.JobServiceStub(remote.channel)

    def submit(
        self,
        entries: Iterable[assessment_pb2.AssessRequest | assessment_pb2.AssessResponse],
        request_id: str = "",
        retention_s: float | None = None,
    ) -> jobs_pb2.Job:
        """A response among the entries is the refusal of a case that could not be read."""
        request = jobs_pb2.SubmitJobRequest(request_id=request_id, retention_s=retention_s)
        for position, entry in enumerate(entries):
            if isinstance(entry, assessment_pb2.AssessResponse):
                request.unread_cases.add(position=position, error=entry.error)
                request.requests.add(id=entry.id)
            else:
                request.requests.append(entry)
        return self._job(self._stub.SubmitJob, request)

    def get(self, id: str) -> jobs_pb2.Job:
        return self._job(self._stub.GetJob, jobs_pb2.GetJobRequest(id=id))

    def watch(self, id: str) -> Iterator[jobs_pb2.Job]:
        """Yield each change until the job has finished, across a restart of the server."""
        request, last, heard_at = jobs_pb2.WatchJobRequest(id=id), None, time.monotonic()
        patience_s = self._timeout_s or _RECONNECT_S
        while last is None or not last.HasField("finished_unix_s"):
            answered = False
            try:
                with translated_errors():
                    for update in self._stub.WatchJob(request, timeout=self._timeout_s):
                        if update.job != last:
                            yield update.job
                        last, answered = update.job, True
            except ServiceError as error:
                # Each watch is answered at once, so the timeout bounds a silence and not the job.
                heard_at = time.monotonic() if answered else heard_at
                is_passing = last is not None and error.code.name in _PASSING
                if not is_passing or time.monotonic() > heard_at + patience_s:
                    raise
                time.sleep(0 if answered else 0.5)

    def results(self, id: str, wait: bool) -> Iterator[assessment_pb2.AssessResponse]:
        """Yield every answer in order; never only some."""
        *_, job = self.watch(id) if wait else [self.get(id)]
        if not job.HasField("finished_unix_s"):
            progress = f"{job.answered_cases} of {job.cases} cases are answered"
            problem = f"the job {id} has not finished: {progress}; ask to wait for it"
            raise ServiceError(grpc.StatusCode.FAILED_PRECONDITION, problem)
        pages = self._pages(self._stub.ListJobResults, jobs_pb2.ListJobResultsRequest(id=id))
        return (response for page in pages for response in page.responses)

    def all(self, state: str | None = None) -> Iterator[jobs_pb2.Job]:
        names = {
            name.removeprefix("JOB_STATE_").lower(): n for name, n in jobs_pb2.JobState.items()
        }
        if state is not None and not names.get(state):
            allowed = ", ".join(name for name, number in names.items() if number)
            raise InputError("state", f"got {shown(state)}; must be one of {allowed}")
        request = jobs_pb2.ListJobsRequest(state=names[state or "unspecified"])
        return (job for page in self._pages(self._stub.ListJobs, request) for job in page.jobs)

    def cancel(self, id: str) -> jobs_pb2.Job:
        return self._job(self._stub.CancelJob, jobs_pb2.CancelJobRequest(id=id))

    def delete(self, id: str) -> None:
        self._call(self._stub.DeleteJob, jobs_pb2.DeleteJobRequest(id=id))

    def _job(self, method: Any, request: Any) -> jobs_pb2.Job:
        job: jobs_pb2.Job = self._call(method, request).job
        return job
