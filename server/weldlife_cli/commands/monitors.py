"""weldlife monitors"""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from weldlife_cli.commands import flags
from weldlife_cli.commands.flags import LOCAL, Address, AsJson

if TYPE_CHECKING:
    from weldlife_api.v1.monitors_pb2 import Monitor
    from weldlife_server.client.remote_monitors import RemoteMonitors

Name = Annotated[str, typer.Argument(help="The monitor's name.")]

DesignLife = Annotated[float | None, typer.Option(help="The whole life, from entry into service.")]
Age = Annotated[float | None, typer.Option(help="Years in service before the first sample.")]
InitialDamage = Annotated[float | None, typer.Option(help="Miner's sum before the first sample.")]
Start = Annotated[
    str | None, typer.Option(metavar="TIME", help="Of the first sample: ISO 8601, by default UTC.")
]
PlausibleMin = Annotated[float | None, typer.Option(help="The least sample that can be real.")]
PlausibleMax = Annotated[float | None, typer.Option(help="The largest sample that can be real.")]
SplitImplausible = Annotated[
    bool | None, typer.Option("--split-implausible", help="Take other samples as gaps.")
]
AlarmLife = Annotated[float | None, typer.Option(help="Alarm below this permissible life.")]
AlarmRate = Annotated[float | None, typer.Option(help="Alarm at this jump in the damage rate.")]
AlarmSilence = Annotated[float | None, typer.Option(help="Alarm after so long with no sample.")]


def register(app: typer.Typer) -> None:
    monitors = typer.Typer(no_args_is_help=True, help="Accumulate damage as samples arrive.")
    for command in (create, update, append, read, history, histogram):
        monitors.command()(command)
    monitors.command("list")(list_monitors)
    for keeping in (checkpoints, restore, export, delete):
        monitors.command()(keeping)
    monitors.command("import")(import_monitor)
    app.add_typer(monitors, name="monitors")


def create(
    name: Name,
    code: Annotated[str, typer.Option(help="The design code.")],
    sample_rate_hz: Annotated[float, typer.Option(help="Samples each second.")],
    category: Annotated[str, typer.Option(help="The detail's category.")] = "",
    edition: Annotated[str, typer.Option(help="The code's edition.")] = "",
    thickness_mm: Annotated[float | None, typer.Option(help="The plate's thickness.")] = None,
    option: flags.CodeOptions = None,
    rule: Annotated[str, typer.Option(help="A damage rule, in place of the code's own.")] = "",
    rule_option: flags.RuleOptions = None,
    gate_mpa: Annotated[float | None, typer.Option(help="Leave out smaller ranges.")] = None,
    design_life_years: DesignLife = None,
    age_years: Age = None,
    initial_damage: InitialDamage = None,
    start: Start = None,
    plausible_min_mpa: PlausibleMin = None,
    plausible_max_mpa: PlausibleMax = None,
    split_implausible: SplitImplausible = None,
    alarm_life_years: AlarmLife = None,
    alarm_rate_factor: AlarmRate = None,
    alarm_silence_s: AlarmSilence = None,
    server: Address = LOCAL,
    as_json: AsJson = False,
) -> None:
    """Create a monitor for a detail."""
    given = dict(locals())
    from weldlife_api.v1.monitors_pb2 import MonitorSpec
    from weldlife_cli.cases.monitor_spec import set_from_flags

    monitors = _monitors(server)
    monitors.create(name, set_from_flags(MonitorSpec(), given))
    _print([monitors.get(name).monitor], as_json)


def update(
    name: Name,
    category: Annotated[str | None, typer.Option(help="The detail's category.")] = None,
    thickness_mm: Annotated[float | None, typer.Option(help="The plate's thickness.")] = None,
    option: flags.CodeOptions = None,
    design_life_years: DesignLife = None,
    age_years: Age = None,
    initial_damage: InitialDamage = None,
    start: Start = None,
    plausible_min_mpa: PlausibleMin = None,
    plausible_max_mpa: PlausibleMax = None,
    split_implausible: SplitImplausible = None,
    alarm_life_years: AlarmLife = None,
    alarm_rate_factor: AlarmRate = None,
    alarm_silence_s: AlarmSilence = None,
    accept: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE", help="A notice on the data that you have looked into."),
    ] = None,
    unset: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD", help="A field of the spec to clear, or option.NAME."),
    ] = None,
    server: Address = LOCAL,
    as_json: AsJson = False,
) -> None:
    """Change how a monitor is judged. What it has counted, and what is not named, stays."""
    given = dict(locals())
    from weldlife_cli.cases.monitor_spec import set_from_flags

    monitors = _monitors(server)
    spec = set_from_flags(monitors.get(name).monitor.spec, given)
    _print([monitors.update(name, spec)], as_json)


@flags.shared(flags.READING, flags.SAMPLES)
def append(
    name: Name,
    datafile: Annotated[Path, typer.Argument(help="The next part of the record, with no gaps.")],
    offset: Annotated[int, typer.Option(min=0, help="The number of samples before this file.")],
    after_gap: Annotated[
        bool, typer.Option("--after-gap", help="Declare the samples up to --offset lost.")
    ] = False,
    channel: Annotated[str | None, typer.Option(help="A column's name or number.")] = None,
    server: Address = LOCAL,
    **grouped: Any,
) -> None:
    """Count a file's samples, and print the offset after them. It is safe to repeat."""
    given = locals() | grouped
    from weldlife.core.errors import printable
    from weldlife_cli.cases.data_flags import read_options
    from weldlife_cli.cases.doubts.monitor_files import is_shown, notices_for
    from weldlife_files.loadings import LoadingReader
    from weldlife_files.spool import Spool

    options, monitors = read_options(given, channel), _monitors(server)
    with Spool() as spool:
        recording = LoadingReader(spool).history(datafile, options)
        notices = notices_for(monitors, name, recording, offset)
        for notice in filter(is_shown, notices):
            print(f"warning: {printable(notice.message)}", file=sys.stderr)
        for index, chunk in enumerate(recording.chunks()):
            own = () if index else notices
            offset = monitors.append(name, chunk, offset, after_gap, own, checkpoint=not index)
    print(offset)


def read(
    name: Name, strict: flags.Strict = False, server: Address = LOCAL, as_json: AsJson = False
) -> None:
    """Show the verdict, the damage, the remaining life and any alarm. Exit with 1 if it fails."""
    from weldlife_cli.views import output
    from weldlife_cli.views.monitors import outlook_view

    reading = _monitors(server).read(name, strict)
    if as_json:
        print(output.as_json(reading))
    else:
        output.print_responses([reading.assessment], False)
        print(outlook_view(reading))
    raise typer.Exit(output.exit_status(reading.assessment))


def history(name: Name, server: Address = LOCAL, as_json: AsJson = False) -> None:
    """Print the damage, the cycles and the largest range through time, in CSV."""
    from weldlife_cli.views import output
    from weldlife_cli.views.monitors import history_csv

    found = _monitors(server).history(name)
    print(output.as_json(found) if as_json else "\n".join(history_csv(found)))


def histogram(name: Name, server: Address = LOCAL, as_json: AsJson = False) -> None:
    """Print the cycles so far as a spectrum in CSV, to assess under another code or rule."""
    from weldlife.core.errors import printable
    from weldlife_cli.views import output

    found = _monitors(server).histogram(name)
    if as_json:
        print(output.as_json(found))
        return
    print("range_mpa,cycles")
    for range_mpa, cycles in zip(found.spectrum.range_mpa, found.spectrum.cycles, strict=True):
        print(f"{range_mpa!r},{cycles!r}")
    for warning in [*found.warnings, f"The measured time is {found.spectrum.duration_s:.12g} s."]:
        print(f"warning: {printable(warning)}", file=sys.stderr)


def list_monitors(
    by_life: Annotated[
        bool, typer.Option("--by-life", help="Unknown lives first, then the shortest.")
    ] = False,
    server: Address = LOCAL,
    as_json: AsJson = False,
) -> None:
    """List your monitors, with their verdicts, remaining lives and alarms."""
    from weldlife_cli.views.monitors import years_left

    monitors = _monitors(server).all()
    _print(sorted(monitors, key=years_left) if by_life else monitors, as_json)


def checkpoints(name: Name, server: Address = LOCAL, as_json: AsJson = False) -> None:
    """List the states that a monitor can go back to."""
    from weldlife_cli.views import output
    from weldlife_cli.views.monitors import checkpoints_table

    found = _monitors(server).get(name).checkpoints
    for line in map(output.as_json, found) if as_json else [checkpoints_table(found)]:
        print(line)


def restore(
    name: Name,
    next_offset: Annotated[int, typer.Option(min=0, help="The checkpoint to go back to.")],
    server: Address = LOCAL,
    as_json: AsJson = False,
) -> None:
    """Go back to a checkpoint, and forget every sample from its offset on."""
    _print([_monitors(server).restore(name, next_offset)], as_json)


def export(
    name: Name,
    file: Annotated[Path, typer.Argument(help="A new file to write.")],
    server: Address = LOCAL,
) -> None:
    """Write a monitor to a file, to keep or to import on another server."""
    from weldlife import InputError

    content = _monitors(server).export(name)
    try:
        with file.open("xb") as output:
            output.write(content)
    except FileExistsError:
        raise InputError(str(file), "exists; give a new file") from None


def import_monitor(
    file: Annotated[Path, typer.Argument(help="From `export`.", exists=True, dir_okay=False)],
    name: Annotated[str, typer.Option(help="A name in place of the one in the file.")] = "",
    server: Address = LOCAL,
    as_json: AsJson = False,
) -> None:
    """Create a monitor from an exported one. It is safe to repeat."""
    _print([_monitors(server).import_(file.read_bytes(), name)], as_json)


def delete(name: Name, server: Address = LOCAL) -> None:
    """Remove a monitor and all that it has counted."""
    _monitors(server).delete(name)


def _monitors(server: str) -> "RemoteMonitors":
    from weldlife_cli.running.connection import connect
    from weldlife_server.client.remote_monitors import RemoteMonitors

    return RemoteMonitors(connect(server))


def _print(monitors: Iterable["Monitor"], as_json: bool) -> None:
    from weldlife_cli.views import output
    from weldlife_cli.views.monitors import monitors_table

    for line in map(output.as_json, monitors) if as_json else [monitors_table(monitors)]:
        print(line)
