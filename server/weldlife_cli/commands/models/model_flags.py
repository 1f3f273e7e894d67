"""The flags that say how to read a finite-element result."""

from pathlib import Path
from typing import Annotated

import typer

UNITS = {
    "length_unit": Annotated[
        str | None, typer.Option("--length-unit", help="Of a model: mm, cm, m, in or ft.")
    ],
    "stress_unit": Annotated[
        str | None, typer.Option("--stress-unit", help="Of a model: MPa, Pa, kPa, GPa, psi or ksi.")
    ],
}
INSPECTING = UNITS | {
    "toes": Annotated[
        Path | None,
        typer.Option("--toes", metavar="FOLDER", help="Write the toes that a model may have."),
    ]
}
