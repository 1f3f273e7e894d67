"""weldlife inspect"""

from pathlib import Path
from typing import Annotated, Any

import typer

from weldlife_cli.cases.data_flags import read_options
from weldlife_cli.commands import flags
from weldlife_cli.commands.models import model_flags


@flags.shared(flags.READING, flags.SAMPLES, model_flags.INSPECTING)
def inspect(
    datafile: Annotated[Path, typer.Argument(help="A history, a spectrum, S-N tests or a model.")],
    channel: Annotated[
        str | None, typer.Option(metavar="NAME", help="Look only at these: a name or a pattern.")
    ] = None,
    stress_is: flags.StressIs = None,
    runout_cycles: flags.RunoutCycles = None,
    as_json: flags.AsJson = False,
    **grouped: Any,
) -> None:
    """Show how a data file is read: its format, each column's role, its time and its faults."""
    given = locals() | grouped
    from weldlife import InputError
    from weldlife_cli.commands.models.inspect import show_if_model
    from weldlife_cli.views.inspection import inspection_json, inspection_view
    from weldlife_cli.views.output import print_responses, refusal
    from weldlife_files.inspection import inspect_file

    try:
        if (status := show_if_model(datafile, given)) is not None:
            raise typer.Exit(status)
        inspection = inspect_file(datafile, read_options(given, channel=channel))
    except InputError as error:
        raise typer.Exit(print_responses([refusal(datafile.name, error)], as_json)) from None
    print(inspection_json(inspection) if as_json else inspection_view(inspection))
    raise typer.Exit(2 if inspection.refusals else 0)
