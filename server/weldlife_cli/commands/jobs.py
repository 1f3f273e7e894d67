"""weldlife jobs"""

import itertools
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from weldlife_cli.commands.flags import LOCAL, Accept, Address, AsJson, Brief, Strict

if TYPE_CHECKING:
    from weldlife_api.v1.jobs_pb2 import Job
    from weldlife_server.client.remote_jobs import RemoteJobs

Id = Annotated[str, typer.Argument(help="The job's id, as `submit` printed it.")]


def register(app: typer.Typer) -> None:
    jobs = typer.Typer(no_args_is_help=True, help="Run cases in the background on a server.")
    for command in (submit, get, watch, result, cancel, delete):
        jobs.command()(command)
    jobs.command("list")(list_jobs)
    app.add_typer(jobs, name="jobs")


def submit(
    file: Annotated[Path, typer.Argument(help="Cases, as `weldlife assess` takes them.")],
    server: Address = LOCAL,
    request_id: Annotated[
        str, typer.Option(help="Your own id, with which a repeat returns the same job.")
    ] = "",
    retention_s: Annotated[
        float | None, typer.Option(help="Delete the job this long after it finishes.")
    ] = None,
    strict: Strict = False,
    accept: Accept = None,
    brief: Brief = False,
) -> None:
    """Store a file's cases as one job, and print its id."""
    from weldlife_cli.cases.case_files import read_requests

    requests = read_requests(file, strict, brief, accept or ())
    print(_jobs(server).submit(requests, request_id, retention_s).id)


def get(id: Id, server: Address = LOCAL, as_json: AsJson = False) -> None:
    """Show a job's state and progress."""
    _print([_jobs(server).get(id)], as_json)


def watch(id: Id, server: Address = LOCAL, as_json: AsJson = False) -> None:
    """Print a line at each change, until the job has finished."""
    from weldlife_cli.views import output

    for job in _jobs(server).watch(id):
        line = f"{_state(job)}: {job.answered_cases} of {job.cases} cases answered"
        print(output.as_json(job) if as_json else line, flush=True)


def result(
    id: Id,
    server: Address = LOCAL,
    wait: Annotated[bool, typer.Option("--wait", help="Wait until the job has finished.")] = False,
    as_json: AsJson = False,
) -> None:
    """Print a finished job's answers, and exit, as `weldlife assess` would."""
    from weldlife_cli.views.output import print_responses

    raise typer.Exit(print_responses(_jobs(server).results(id, wait), as_json))


def list_jobs(
    server: Address = LOCAL,
    state: Annotated[str | None, typer.Option(metavar="queued|running|done|cancelled")] = None,
    limit: Annotated[int | None, typer.Option(min=1, help="Show only the newest so many.")] = None,
    as_json: AsJson = False,
) -> None:
    """List your jobs, newest first."""
    _print(itertools.islice(_jobs(server).all(state), limit), as_json)


def cancel(id: Id, server: Address = LOCAL, as_json: AsJson = False) -> None:
    """Stop a job, and keep the answers that it has."""
    _print([_jobs(server).cancel(id)], as_json)


def delete(id: Id, server: Address = LOCAL) -> None:
    """Stop a job, and remove it with its answers."""
    _jobs(server).delete(id)


def _jobs(server: str) -> "RemoteJobs":
    from weldlife_cli.running.connection import connect
    from weldlife_server.client.remote_jobs import RemoteJobs

    return RemoteJobs(connect(server))


def _print(jobs: Iterable["Job"], as_json: bool) -> None:
    from weldlife_cli.views import output
    from weldlife_cli.views.columns import table, utc

    if as_json:
        for job in jobs:
            print(output.as_json(job))
        return
    rows = [["id", "state", "answered", "errors", "failing", "created", "request id"]]
    for job in jobs:
        counts = [f"{job.answered_cases}/{job.cases}", str(job.error_cases), str(job.failing_cases)]
        rows.append([job.id, _state(job), *counts, utc(job.created_unix_s), job.request_id])
    print(table(rows, indent=""))


def _state(job: "Job") -> str:
    from weldlife_api.v1.jobs_pb2 import JobState

    return JobState.Name(job.state).removeprefix("JOB_STATE_").lower()
