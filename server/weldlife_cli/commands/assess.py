"""weldlife assess"""

from pathlib import Path
from typing import Annotated, Any

import typer

from weldlife_cli.commands import flags
from weldlife_cli.commands.flags import (
    Accept,
    AsJson,
    Brief,
    CodesDir,
    Full,
    Server,
    Strict,
    Summary,
)


@flags.shared(flags.REPORT)
def assess(
    file: Annotated[
        Path,
        typer.Argument(help="A request in .json or .toml, many in .jsonl, or a table of details."),
    ],
    as_json: AsJson = False,
    server: Server = None,
    full: Full = False,
    summary: Summary = None,
    codes_dir: CodesDir = None,
    strict: Strict = False,
    accept: Accept = None,
    brief: Brief = False,
    **grouped: Any,
) -> None:
    """Assess the cases in a file."""
    from weldlife_cli.cases.case_files import read_cases
    from weldlife_cli.running.run import Run, report_output
    from weldlife_cli.views.summary import write_summary

    report = report_output(grouped | {"full": full, "as_json": as_json})
    run = Run(
        inputs=[file],
        as_json=as_json,
        server=server,
        codes_dir=codes_dir,
        strict=strict,
        accept=accept,
        brief=brief,
        full=full,
        outputs={"--report": report, "--summary": (summary, write_summary)},
    )
    raise typer.Exit(run.status(lambda spool: read_cases(file, spool)))
