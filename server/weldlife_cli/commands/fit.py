"""weldlife fit"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from weldlife_cli.cases.data_flags import read_options
from weldlife_cli.commands import flags

if TYPE_CHECKING:
    from weldlife_cli.cases.prepared import Case
    from weldlife_files.spool import Spool


@flags.shared(flags.READING, flags.REPORT)
def fit(
    datafile: Annotated[
        Path, typer.Argument(help="Tests: a range or amplitude, cycles, and which are runouts.")
    ],
    fixed_slope: Annotated[
        float | None, typer.Option(help="Fix the slope m, and fit the rest.")
    ] = None,
    channel: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of stress.")
    ] = None,
    stress_is: flags.StressIs = None,
    runout_cycles: flags.RunoutCycles = None,
    as_json: flags.AsJson = False,
    server: flags.Server = None,
    **grouped: Any,
) -> None:
    """Fit an S-N curve to fatigue tests, runouts included."""
    given = locals() | grouped
    from weldlife_cli.cases.measured import fit_case
    from weldlife_cli.running.run import Run, report_output

    def read(spool: "Spool") -> Iterator["Case"]:
        yield fit_case(spool, datafile, read_options(given, channel), fixed_slope)

    outputs = {"--report": report_output(given)}
    run = Run(inputs=[datafile], as_json=as_json, server=server, outputs=outputs)
    raise typer.Exit(run.status(read))
