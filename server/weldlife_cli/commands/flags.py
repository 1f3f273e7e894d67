"""The flags that several commands share."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from weldlife_server.config.settings import Settings

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, one answer a line.")]
Brief = Annotated[bool, typer.Option("--brief", help="Leave out steps and bands, never a notice.")]
Strict = Annotated[
    bool, typer.Option("--strict", help="Refuse a pass that has a critical notice: exit status 2.")
]
Accept = Annotated[
    list[str] | None,
    typer.Option(
        metavar="CODE", help="Make this critical notice a caution, as you have checked it."
    ),
]
Server = Annotated[
    str | None,
    typer.Option("--server", metavar="HOST:PORT", help="Ask this server, not the local engine."),
]
Address = Annotated[
    str, typer.Option("--server", envvar="WELDLIFE_SERVER", metavar="HOST:PORT", help="The server.")
]
LOCAL = Settings.listen
CodesDir = Annotated[
    Path | None,
    typer.Option("--codes-dir", envvar="WELDLIFE_CODES_DIR", help="A folder of codes in TOML."),
]
Report = Annotated[
    Path | None, typer.Option("--report", metavar="OUT.html", help="Write a calculation report.")
]
Full = Annotated[
    bool, typer.Option("--full", help="Show each of many cases in full, here and in the report.")
]
Summary = Annotated[
    Path | None, typer.Option("--summary", metavar="OUT.csv", help="Write a row for each result.")
]

Channels = Annotated[
    list[str] | None,
    typer.Option(
        "--channel",
        metavar="NAME",
        help="A column's name or number, or a pattern such as 'G*'. Repeat it for more.",
    ),
]
Unit = Annotated[
    str | None,
    typer.Option("--unit", help="MPa, N/mm2, Pa, kPa, GPa, psi, ksi, strain, % or microstrain."),
]
Scale = Annotated[
    float | None,
    typer.Option("--scale", help="Multiplies the stresses; for a load, MPa per unit of it."),
]
Modulus = Annotated[
    float | None, typer.Option("--modulus-mpa", help="Young's modulus, to turn strain into stress.")
]
StressIs = Annotated[
    str | None,
    typer.Option(
        "--stress-is", metavar="range|amplitude", help="What a table holds, if it does not say."
    ),
]
Sheet = Annotated[str | None, typer.Option("--sheet", help="The sheet of a workbook.")]
Decimal = Annotated[
    str | None,
    typer.Option("--decimal", metavar="point|comma", help="The decimal mark, if it is in doubt."),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", help="The code page, if names come out garbled.")
]
Format = Annotated[
    str | None, typer.Option("--format", help="The file's format, if it is taken for another.")
]
Member = Annotated[str | None, typer.Option("--member", help="The file within a zip archive.")]
HeaderRow = Annotated[
    int | None, typer.Option("--header-row", help="The row that names the columns; 0 for none.")
]
TimeColumn = Annotated[
    str | None,
    typer.Option("--time-column", metavar="NAME|none", help="The column that tells the time."),
]
TimeFormat = Annotated[
    str | None,
    typer.Option(
        "--time-format",
        help="A unit (s, ms, us, ns, min, h, d); dmy, mdy, ymd, h:m or m:s; or a strptime pattern.",
    ),
]
CyclesColumn = Annotated[
    str | None,
    typer.Option("--cycles-column", metavar="NAME|none", help="The column of cycles in a table."),
]
MissingValues = Annotated[
    list[float] | None,
    typer.Option("--missing-value", help="A number that marks a gap. Repeat it for more."),
]
RunoutCycles = Annotated[
    float | None, typer.Option("--runout-cycles", help="Tests that reach this life are runouts.")
]
Weights = Annotated[
    list[float] | None, typer.Option("--weight", help="A file's share of the life: once for each.")
]
RequiredLife = Annotated[
    float | None, typer.Option("--required-life-years", help="Repeat the files to fill this life.")
]
Gaps = Annotated[
    str | None,
    typer.Option("--gaps", metavar="refuse|split|bridge", help="What to do at a gap or bad cell."),
]
Gate = Annotated[float | None, typer.Option("--gate-mpa", help="Leave out smaller ranges.")]
Residue = Annotated[
    str | None,
    typer.Option("--residue", metavar="half|closed|discarded", help="How unclosed ranges count."),
]
Repeats = Annotated[
    list[float] | None,
    typer.Option("--repeats", help="How often a file is played: once for all, or once for each."),
]
Durations = Annotated[
    list[float] | None,
    typer.Option("--duration-s", help="The time that a file covers, if its own is not to be used."),
]
CodeOptions = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="An option of the code. Repeat it for more."),
]
RuleOptions = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="An option of the rule. Repeat it for more."),
]


def _on_report(what: str) -> Any:
    return Annotated[str | None, typer.Option(metavar="TEXT", help=f"For the report: {what}.")]


# Flags that go together, by the names under which a command gets their values.
READING = {
    "unit": Unit,
    "scale": Scale,
    "modulus_mpa": Modulus,
    "sheet": Sheet,
    "decimal": Decimal,
    "encoding": Encoding,
    "format": Format,
    "member": Member,
    "header_row": HeaderRow,
    "cycles_column": CyclesColumn,
}
SAMPLES = {"time_column": TimeColumn, "time_format": TimeFormat, "missing_value": MissingValues}
COUNTING = {"gaps": Gaps, "gate_mpa": Gate, "residue": Residue}
REPORT = {
    "report": Report,
    "project": _on_report("the project"),
    "structure": _on_report("the structure"),
    "author": _on_report("who prepared it"),
    "revision": _on_report("its revision"),
}

_Command = Callable[..., None]


def shared(*groups: Mapping[str, Any]) -> Callable[[_Command], _Command]:
    """Give a command these groups of flags, whose values its last parameter, `**grouped`, takes."""

    def extend(command: _Command) -> _Command:
        *own, _ = inspect.signature(command).parameters.values()
        parameters = own + [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
            for group in groups
            for name, flag in group.items()
        ]
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        return command

    return extend
