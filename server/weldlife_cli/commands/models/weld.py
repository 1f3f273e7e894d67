"""weldlife weld"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from weldlife_cli.cases.data_flags import pick
from weldlife_cli.commands import flags
from weldlife_cli.commands.models import model_flags

if TYPE_CHECKING:
    from weldlife_cli.cases.prepared import Case
    from weldlife_files.spool import Spool
    from weldlife_report.entry import Entry

_TABLES = {
    name: flag
    for name, flag in (flags.READING | flags.SAMPLES).items()
    if name
    in ("decimal", "encoding", "sheet", "header_row", "time_column", "time_format", "cycles_column")
}
_AS_THEY_ARE = (
    *("method", "cycles", "repeats", "duration_s", "required_life_years", "half_thickness"),
    *("shear_category", "planes_within_deg", "components", *model_flags.UNITS, *_TABLES),
)
_FLAG_OF_FIELD = {
    "steps": "step",
    "stress_concentration_factor": "scf",
    "load_ranges": "load_range",
}


@flags.shared(model_flags.UNITS, _TABLES, flags.REPORT)
def weld(
    model: Annotated[Path, typer.Argument(help="A finite-element result: .frd or .vtu.")],
    toe: Annotated[
        Path, typer.Option(metavar="TOE.csv", help="The toe's x_mm,y_mm,z_mm, or its node numbers.")
    ],
    plate_point: Annotated[
        str,
        typer.Option(metavar="X,Y,Z", help="In mm, on the plate's face where stresses are read."),
    ],
    thickness_mm: Annotated[float, typer.Option(help="The plate's thickness.")],
    code: Annotated[str, typer.Option(help="The design code; see `weldlife codes`.")],
    category: Annotated[str, typer.Option(help="A category for hot-spot stress.")] = "",
    edition: Annotated[str, typer.Option(help="The code's edition.")] = "",
    option: flags.CodeOptions = None,
    loads: Annotated[
        Path | None, typer.Option(metavar="LOADS.csv", help="A column of factors for each step.")
    ] = None,
    load_range: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="Or the range of each step's factor.")
    ] = None,
    cycles: Annotated[float | None, typer.Option(help="The count of --load-range.")] = None,
    in_phase: Annotated[
        bool, typer.Option("--in-phase", help="The steps' ranges swing together, with their signs.")
    ] = False,
    any_phase: Annotated[
        bool, typer.Option("--any-phase", help="Each step's range swings in the worst way.")
    ] = False,
    repeats: Annotated[float | None, typer.Option(help="How often the loads are played.")] = None,
    duration_s: Annotated[float | None, typer.Option(help="The time that the loads cover.")] = None,
    required_life_years: Annotated[
        float | None, typer.Option(help="Repeat the loads to fill this life.")
    ] = None,
    method: Annotated[
        str,
        typer.Option(
            help="a-linear, a-quadratic or a-coarse; on an edge, b-quadratic or b-coarse."
        ),
    ] = "a-linear",
    step: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A step to read. Repeat it for more.")
    ] = None,
    components: Annotated[
        str | None, typer.Option(help="Their order in a .vtu, such as xx,yy,zz,xy,yz,zx.")
    ] = None,
    half_thickness: Annotated[
        bool, typer.Option("--half-thickness", help="The mesh ends at the plate's middle plane.")
    ] = False,
    scf: Annotated[float | None, typer.Option(help="A factor on all stresses.")] = None,
    shear_category: Annotated[
        str | None, typer.Option(help="In place of the code's lowest for shear.")
    ] = None,
    planes_within_deg: Annotated[
        float | None, typer.Option(help="How far from the toe's normal to search.")
    ] = None,
    vtu: Annotated[
        Path | None, typer.Option(metavar="OUT.vtu", help="Write the toe's results for ParaView.")
    ] = None,
    as_json: flags.AsJson = False,
    server: flags.Server = None,
    summary: flags.Summary = None,
    codes_dir: flags.CodesDir = None,
    strict: flags.Strict = False,
    accept: flags.Accept = None,
    **grouped: Any,
) -> None:
    """Read the hot-spot stress along a weld toe off a model, and give each point's damage."""
    given = locals() | grouped
    from weldlife import InputError
    from weldlife_cli.cases.prepared import Preparer
    from weldlife_cli.cases.shelf import Shelf
    from weldlife_cli.cases.welds import Welds
    from weldlife_cli.running.run import Run, report_output
    from weldlife_cli.views.summary import write_summary
    from weldlife_cli.views.weld import write_vtu

    welds = Welds()

    def read(spool: "Spool") -> list["Case"]:
        try:
            content = {"id": model.name, "weld_line": _fields(given)}
            return [Preparer(Shelf(Path(), spool, welds=welds)).prepare(content)]
        except InputError as error:
            field = error.field.removeprefix("weld_line").lstrip(".").removeprefix("detail.")
            field = _FLAG_OF_FIELD.get(field, field)
            error.field = f"--{field.replace('_', '-')}" if field in given else field
            raise

    def write_toe(path: Path, entries: Sequence["Entry"]) -> None:
        if welds.last is not None and entries[0].kind == "weld_line":
            write_vtu(path, entries[0].result, welds.last.mm_per_unit)

    outputs = {
        "--report": report_output(given),
        "--summary": (summary, write_summary),
        "--vtu": (vtu, write_toe),
    }
    where = pick(given, "as_json", "server", "codes_dir", "strict", "accept")
    inputs = [model, toe, *filter(None, [loads])]
    raise typer.Exit(Run(inputs=inputs, outputs=outputs, **where).status(read))


def _fields(given: dict[str, Any]) -> dict[str, Any]:
    from weldlife import InputError
    from weldlife_cli.cases.detail_flags import code_options

    if (given["loads"] is None) == (given["load_range"] is None):
        raise InputError("loads", "give it, or --load-range with --cycles, and not both")
    if given["in_phase"] and given["any_phase"]:
        raise InputError("in_phase", "is given together with --any-phase; give one")
    detail = pick(given, "code", "category", "edition", "thickness_mm")
    return pick(given, *_AS_THEY_ARE) | {
        "file": str(given["model"]),
        "toe": str(given["toe"]),
        "loads": given["loads"] and str(given["loads"]),
        "plate_point": _numbers(given, "plate_point"),
        "load_range": _numbers(given, "load_range"),
        "in_phase": given["in_phase"] or (False if given["any_phase"] else None),
        "steps": given["step"] or None,
        "stress_concentration_factor": given["scf"],
        "detail": detail | {"options": code_options(given["option"] or ()) or None},
    }


def _numbers(given: dict[str, Any], name: str) -> list[float] | None:
    from weldlife import InputError

    try:
        return None if given[name] is None else [float(each) for each in given[name].split(",")]
    except ValueError:
        problem = f"got {given[name]!r}; must be numbers with commas between them"
        raise InputError(name, problem) from None
