"""weldlife init"""

from pathlib import Path
from typing import Annotated

import typer

from weldlife_cli.commands.flags import AsJson


def init(
    kind: Annotated[
        str,
        typer.Argument(
            help="damage, traffic, psd, lambda, count, reliability, defect, sn_fit, crack_growth, "
            "columnar or weld_line."
        ),
    ],
    file: Annotated[
        Path | None, typer.Argument(help="KIND.toml if not given; - for standard output.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write a commented case file that runs as it is."""
    import json

    import weldlife as wl
    from weldlife.core.errors import printable
    from weldlife_cli.templates import write_template
    from weldlife_cli.views.output import print_responses, refusal

    try:
        path, text = write_template(kind, file)
    except wl.InputError as error:
        raise typer.Exit(print_responses([refusal("", error)], as_json)) from None
    if as_json:
        print(json.dumps({"path": path and str(path), "text": text}))
    elif path is None:
        print(text, end="")
    else:
        print(printable(f"wrote {path}; run it with: weldlife assess {path}"))
