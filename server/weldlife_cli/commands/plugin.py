"""weldlife plugin"""

from pathlib import Path
from typing import Annotated

import typer

from weldlife_cli.commands.flags import CodesDir
from weldlife_cli.scaffold.kinds import KINDS

_KINDS = ", ".join(KINDS)


def register(app: typer.Typer) -> None:
    plugin = typer.Typer(help="Create and check plugins.", no_args_is_help=True)
    plugin.command()(new)
    plugin.command()(check)
    app.add_typer(plugin, name="plugin")


def new(
    name: Annotated[str, typer.Argument(help="The new plugin's name, such as acme-2027.")],
    kind: Annotated[str, typer.Option(help=f"What it offers: {_KINDS}.")] = "code",
) -> None:
    """Write an installable package that works, with passing tests, in the folder NAME."""
    from weldlife_cli.scaffold.writing import write_plugin

    write_plugin(name, Path(name), kind)
    print(f"Wrote {name}/. Its numbers are placeholders. Next:\n")
    print(f"  pip install --editable ./{name} pytest\n  pytest {name}")
    print(f"  weldlife plugin check {name}")


def check(
    name: Annotated[str, typer.Argument(help="A plugin, or one code, rule or model.")],
    codes_dir: CodesDir = None,
) -> None:
    """Run the conformance checks. Exit status 1 means that one failed."""
    from weldlife.testing import check_plugin
    from weldlife_cli.views.columns import table
    from weldlife_server.config.plugins import load_registry

    outcomes = check_plugin(name, registry=load_registry(codes_dir))
    rows = [("FAIL" if o.fault else "ok", o.subject, o.check, o.fault) for o in outcomes]
    print(table(rows, indent=""))
    raise typer.Exit(any(outcome.fault for outcome in outcomes))
