"""Lays out what a finite-element result holds, and the toes that it may have."""

import json
from collections.abc import Sequence
from pathlib import Path

import attrs

import weldlife as wl
from weldlife.core.errors import printable
from weldlife_cli.views.columns import table
from weldlife_files.welds.inspection import ModelInspection

_MOST_ROWS = 40


def model_json(inspection: ModelInspection) -> str:
    return json.dumps({"holds": "model"} | attrs.asdict(inspection))


def model_view(inspection: ModelInspection, files: Sequence[Path]) -> str:
    facts = [
        ("holds", "a finite-element model"),
        ("format", inspection.format),
        ("nodes", str(inspection.nodes)),
        ("elements", ", ".join(f"{n} × {kind}" for kind, n in inspection.elements.items())),
        ("length", inspection.length_unit or "not stated: shown as if in mm; see --length-unit"),
        ("stress", inspection.stress_unit or "not stated; see --stress-unit"),
        ("reach", f"from {_place(inspection.lowest_mm)} to {_place(inspection.highest_mm)} mm"),
    ]
    steps = [
        [
            str(step["name"]),
            str(step["increments"]),
            str(step["components"] or "not stated; see --components"),
            str(step["description"]) + "; read only with --step" * (not step["is_read"]),
        ]
        for step in inspection.steps
    ]
    toes = [
        [
            str(files[index]) if files else str(index + 1),
            f"{toe.length_mm:.4g}",
            _place(toe.points_mm[0]),
            "closed" if toe.is_closed else _place(toe.points_mm[-1]),
            f"{toe.thickness_mm:g}",
            _place(toe.plate_point_mm),
        ]
        for index, toe in enumerate(inspection.toes)
    ]
    advice = "These are concave edges beside a plate: check that each is a weld toe."
    parts = [
        f"{printable(inspection.file)}\n{table(facts)}",
        _listed(["step", "increments", "components", ""], steps),
        _listed(["toe", "length_mm", "from", "to", "thickness_mm", "plate point"], toes),
        (advice + " --toes FOLDER writes them." * (not files))
        if toes
        else "No concave edge lies beside a plate: give the toe's points yourself."
        * (not inspection.refusals),
        *(printable(f"refused: {refusal}") for refusal in inspection.refusals),
    ]
    return "\n\n".join(filter(None, parts))


def write_toes(folder: Path, inspection: ModelInspection) -> list[Path]:
    """Write each toe to a new file."""
    paths = [folder / f"toe-{index + 1}.csv" for index in range(len(inspection.toes))]
    if not folder.is_dir():
        raise wl.InputError("--toes", f"got {str(folder)!r}; must be a folder that exists")
    texts = [
        "x_mm,y_mm,z_mm\n" + "".join(f"{_place(point, 10)}\n" for point in toe.points_mm)
        for toe in inspection.toes
    ]
    for path, text in zip(paths, texts, strict=True):
        if path.exists() and path.read_bytes() != text.encode():
            raise wl.InputError(
                "--toes", f"would overwrite {path}; move it, or name another folder"
            )
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text.encode())
    return paths


def _listed(heads: list[str], rows: list[list[str]]) -> str:
    more = len(rows) - _MOST_ROWS
    rest = f"\n  and {more} more; --json has them all" * (more > 0)
    return table([heads, *rows[:_MOST_ROWS]]) + rest if rows else ""


def _place(place: Sequence[float], digits: int = 6) -> str:
    return ",".join(f"{round(each, 6) + 0.0:.{digits}g}" for each in place)
