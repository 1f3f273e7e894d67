"""weldlife inspect, for a finite-element result."""

from pathlib import Path
from typing import Any

import weldlife as wl
from weldlife_cli.commands.models.model_flags import INSPECTING
from weldlife_files.meshes.formats import format_of


def show_if_model(path: Path, given: dict[str, Any]) -> int | None:
    """Print what a model holds and return the exit status, or None for any other file."""
    is_model = format_of(path) is not None
    flags = {name for name, value in given.items() if value not in (None, [])}
    for name in sorted(flags - {"datafile", "as_json", "grouped"}):
        if is_model != (name in INSPECTING):
            problem = (
                f"{'does not apply' if is_model else 'applies only'} to a finite-element result"
            )
            raise wl.InputError(f"--{name.replace('_', '-')}", f"{problem}; leave it out")
    if not is_model:
        return None
    from weldlife_cli.views.model import model_json, model_view, write_toes
    from weldlife_files.meshes.opening import ModelOptions
    from weldlife_files.welds.inspection import inspect_model

    options = ModelOptions(length_unit=given["length_unit"], stress_unit=given["stress_unit"])
    inspection = inspect_model(path, options)
    files = write_toes(given["toes"], inspection) if given["toes"] else []
    print(model_json(inspection) if given["as_json"] else model_view(inspection, files))
    return 2 if inspection.refusals else 0
