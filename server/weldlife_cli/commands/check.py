"""weldlife check"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from weldlife_cli.cases.data_flags import measured, pick
from weldlife_cli.commands import flags

if TYPE_CHECKING:
    from weldlife_cli.cases.prepared import Case
    from weldlife_files.spool import Spool


@flags.shared(flags.READING, flags.SAMPLES, flags.COUNTING, flags.REPORT)
def check(
    datafiles: Annotated[
        list[Path],
        typer.Argument(metavar="DATAFILE...", help="Histories or spectra that make up one life."),
    ],
    code: Annotated[str, typer.Option(help="The design code; see `weldlife codes`.")],
    category: Annotated[str, typer.Option(help="The detail's category.")] = "",
    edition: Annotated[str, typer.Option(help="The code's edition.")] = "",
    thickness_mm: Annotated[float | None, typer.Option(help="The plate's thickness.")] = None,
    option: flags.CodeOptions = None,
    scf: Annotated[float | None, typer.Option(help="A stress concentration factor.")] = None,
    rule: Annotated[str, typer.Option(help="A damage rule, in place of the code's own.")] = "",
    rule_option: flags.RuleOptions = None,
    compare_rules: Annotated[
        bool, typer.Option("--compare-rules", help="Show every rule side by side.")
    ] = False,
    compare: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE:CATEGORY[,NAME=VALUE...]",
            help="Show another code beside it, with its own options. Repeat it for more.",
        ),
    ] = None,
    required_life_years: flags.RequiredLife = None,
    repeats: flags.Repeats = None,
    duration_s: flags.Durations = None,
    weight: flags.Weights = None,
    separately: Annotated[
        bool, typer.Option("--separately", help="Check each file by itself.")
    ] = False,
    join: Annotated[
        bool,
        typer.Option("--join", help="Count the files as one history: in order, and on one zero."),
    ] = False,
    channel: flags.Channels = None,
    stress_is: flags.StressIs = None,
    as_json: flags.AsJson = False,
    server: flags.Server = None,
    full: flags.Full = False,
    summary: flags.Summary = None,
    codes_dir: flags.CodesDir = None,
    strict: flags.Strict = False,
    accept: flags.Accept = None,
    brief: flags.Brief = False,
    **grouped: Any,
) -> None:
    """Check measured histories or spectra against a design code: one result for each channel."""
    given = locals() | grouped
    from weldlife_cli.cases.detail_flags import code_options, compared_detail, rule_options
    from weldlife_cli.cases.measured import Measurements
    from weldlife_cli.running.run import Run, report_output
    from weldlife_cli.views.summary import write_summary

    def read(spool: "Spool") -> Iterator["Case"]:
        detail = pick(given, "code", "category", "edition", "thickness_mm")
        case = pick(given, "rule", "compare_rules", "required_life_years") | {
            "detail": detail | {"options": code_options(option or ()) or None},
            "rule_options": rule_options(rule, rule_option),
            "stress_concentration_factor": scf,
            "compare_details": [compared_detail(each, thickness_mm) for each in compare or ()],
        }
        measurements = Measurements(**measured(given))
        return measurements.checks(spool, case, separately=separately, join=join)

    outputs = {"--report": report_output(given), "--summary": (summary, write_summary)}
    where = pick(given, "as_json", "server", "codes_dir", "strict", "accept", "brief", "full")
    raise typer.Exit(Run(inputs=datafiles, outputs=outputs, **where).status(read))
