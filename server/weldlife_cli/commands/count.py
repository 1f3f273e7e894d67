"""weldlife count"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from weldlife_cli.cases.data_flags import measured, pick
from weldlife_cli.commands import flags

if TYPE_CHECKING:
    from weldlife_api.v1.assessment_pb2 import AssessResponse
    from weldlife_cli.cases.prepared import Case
    from weldlife_files.spool import Spool


_MOST_SAMPLES_LISTED = 2_000_000


@flags.shared(flags.READING, flags.SAMPLES, flags.COUNTING, flags.REPORT)
def count(
    datafiles: Annotated[list[Path], typer.Argument(metavar="DATAFILE...", help="Histories.")],
    slope: Annotated[
        float | None, typer.Option(help="m of the damage-equivalent range; 3 if not given.")
    ] = None,
    equivalent_cycles: Annotated[
        float | None,
        typer.Option(help="Its cycles. If not given: one a second, or else those counted."),
    ] = None,
    range_bin_mpa: Annotated[float | None, typer.Option(help="The matrix's bin in range.")] = None,
    mean_bin_mpa: Annotated[float | None, typer.Option(help="The matrix's bin in mean.")] = None,
    repeats: flags.Repeats = None,
    duration_s: flags.Durations = None,
    weight: flags.Weights = None,
    required_life_years: flags.RequiredLife = None,
    together: Annotated[
        bool, typer.Option("--together", help="Give one result for all the files, as one life.")
    ] = False,
    channel: flags.Channels = None,
    as_json: flags.AsJson = False,
    server: flags.Server = None,
    full: flags.Full = False,
    summary: flags.Summary = None,
    cycles: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write every cycle, unbinned.")
    ] = None,
    matrix: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write the range-mean matrix.")
    ] = None,
    **grouped: Any,
) -> None:
    """Count cycles by rainflow: the cycles, their matrix and the damage-equivalent range."""
    given = locals() | grouped
    from weldlife_cli.cases.measured import Measurements
    from weldlife_cli.running.run import Run, report_output
    from weldlife_cli.views.summary import write_cycles, write_matrix, write_summary

    def read(spool: "Spool") -> Iterator["Case"]:
        case = pick(given, "slope", "equivalent_cycles", "range_bin_mpa", "mean_bin_mpa")
        listed_up_to = math.inf if cycles else _MOST_SAMPLES_LISTED
        return Measurements(**measured(given)).counts(
            spool, case, listed_up_to, years=required_life_years, together=together
        )

    def remark(response: "AssessResponse") -> Iterator[tuple[str, str]]:
        if as_json and not cycles and response.count.samples > _MOST_SAMPLES_LISTED:
            yield (
                "cycles-not-listed",
                "The cycles of so long a history are not listed; --cycles writes them all.",
            )

    outputs = {
        "--report": report_output(given),
        "--summary": (summary, write_summary),
        "--cycles": (cycles, write_cycles),
        "--matrix": (matrix, write_matrix),
    }
    where = pick(given, "as_json", "server", "full")
    run = Run(inputs=datafiles, outputs=outputs, remark=remark, **where)
    raise typer.Exit(run.status(read))
