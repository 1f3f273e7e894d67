"""Runs a command's cases, and hands the answers to the terminal, the report and the summary."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import attrs
import typer

import weldlife as wl
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1.common_pb2 import SEVERITY_NOTE
from weldlife_cli.cases.prepared import Case, Prepared
from weldlife_cli.running.backend import Backend, open_backend
from weldlife_cli.running.warming import kernels_loading
from weldlife_cli.views.output import print_entries, print_readings, print_responses, refusal
from weldlife_files.spool import Spool
from weldlife_report.entry import Entry
from weldlife_report.fields import unpack
from weldlife_report.title_block import TitleBlock

Writer = Callable[[Path, Sequence[Entry]], None]
_MOST_LISTED_CYCLES = 2_000_000


@attrs.frozen(kw_only=True)
class Run:
    """`outputs` gives each flag that names a file to write, with the function that writes it."""

    inputs: Sequence[Path]
    as_json: bool
    server: str | None
    codes_dir: Path | None = None
    strict: bool = False
    accept: Sequence[str] | None = None
    brief: bool = False
    full: bool = False
    outputs: Mapping[str, tuple[Path | None, Writer]] = attrs.field(factory=dict)
    remark: Callable[[pb.AssessResponse], Iterable[tuple[str, str]]] = lambda response: ()
    """Gives the code and message of each note that the command adds to an answer."""

    def status(self, read: Callable[[Spool], Iterable[Case]]) -> int:
        """Do it all, and return the exit status."""
        writers = [(path, write) for path, write in self.outputs.values() if path is not None]
        with Spool() as spool:
            try:
                self._check_outputs(self.inputs)
                with kernels_loading(() if self.server else self.inputs):
                    cases = list(read(spool))
                self._check_outputs([f for c in cases if isinstance(c, Prepared) for f in c.files])
            except wl.InputError as error:
                id = self.inputs[0].name if self.as_json else ""
                return print_responses([refusal(id, error)], self.as_json)
            noted = [each for c in cases if isinstance(c, Prepared) for each in c.noted]
            print_readings(noted, full=self.full)
            entries: list[Entry] = []

            def answered() -> Iterator[Entry]:
                for case, response in zip(cases, self._answers(cases), strict=True):
                    entry = _entry(case, response)
                    entries.extend([entry] if writers else [])
                    yield entry

            status = print_entries(answered(), self.as_json, full=self.full)
            for path, write in writers:
                write(path, entries)
            return status

    def _answers(self, cases: list[Case]) -> Iterator[pb.AssessResponse]:
        backend = open_backend(self.server, self.codes_dir)
        has_report = self.outputs.get("--report", [None])[0] is not None
        for case in cases:
            if isinstance(case, Prepared):
                case.request.strict |= self.strict
                case.request.accepted_notices.extend(self.accept or ())
                case.request.brief = (case.request.brief or self.brief) and not has_report
        whole = [c.request for c in cases if isinstance(c, Prepared) and not c.recordings]
        # Answers that wait behind a streamed case would hold a server's call open.
        streamed = any(isinstance(case, Prepared) and case.recordings for case in cases)
        answers = backend.respond_to_all(whole) if whole else iter(())
        answers = iter(list(answers)) if streamed else answers
        for case in cases:
            if not isinstance(case, Prepared):
                yield case
                continue
            response = _streamed(backend, case) if case.recordings else next(answers)
            for code, message in () if response.HasField("error") else self.remark(response):
                response.notices.add(code=code, severity=SEVERITY_NOTE, message=message)
                response.warnings.append(message)
            yield response
        next(answers, None)  # lets a server's call end, rather than be cancelled

    def _check_outputs(self, inputs: Sequence[Path]) -> None:
        """Find out before the work whether its results can be kept, and lose no data to them."""
        named = {flag: path for flag, (path, _) in self.outputs.items() if path is not None}
        taken = {path.resolve() for path in inputs} if named else set()
        for flag, path in named.items():
            if path.is_dir() or not path.resolve().parent.is_dir():
                raise wl.InputError(
                    flag, f"got {str(path)!r}; must be a file in a folder that exists"
                )
            if path.resolve() in taken:
                raise wl.InputError(flag, f"would overwrite {path}, which this command also uses")
            if (
                flag == "--report"
                and path.exists()
                and path.suffix.lower() not in (".html", ".htm")
            ):
                raise wl.InputError(flag, f"would overwrite {path}, which is no .html file")
            taken.add(path.resolve())


def report_output(given: Mapping[str, Any]) -> tuple[Path | None, Writer]:
    """Turn the flags of a report into one of a Run's outputs."""
    texts = {name: given[name] for name in attrs.fields_dict(TitleBlock) if given.get(name)}
    if texts and given["report"] is None:
        error = wl.InputError(f"--{next(iter(texts))}", "goes on a report; give --report too")
        if given["as_json"]:
            raise typer.Exit(print_responses([refusal("", error)], True))
        raise error
    title = TitleBlock(**texts)
    return given["report"], partial(write_report, title=title, full=bool(given.get("full")))


def write_report(path: Path, entries: Sequence[Entry], **layout: Any) -> None:
    from weldlife_report.page import render

    path.write_bytes(render(entries, **layout).encode(errors="replace"))


def _streamed(backend: Backend, case: Prepared) -> pb.AssessResponse:
    from weldlife_cli.running.streaming import assess_streamed

    try:
        response = assess_streamed(backend, case)
    except wl.InputError as error:
        return refusal(case.request.id, error)
    if response.HasField("count") and len(response.count.cycles_packed) <= 8 * _MOST_LISTED_CYCLES:
        unpack(response.count)  # the user did not ask for the packed form in which streams answer
    return response


def _entry(case: Case, response: pb.AssessResponse) -> Entry:
    if not isinstance(case, Prepared):
        return Entry(pb.AssessRequest(id=response.id), response)
    readings = [(reading.source, reading.facts) for reading in case.readings]
    return Entry(case.request, response, case.recordings, readings)
