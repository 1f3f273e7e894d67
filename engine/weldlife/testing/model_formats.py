"""The conformance checks for formats of finite-element results."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from weldlife.testing.formats import require_examples
from weldlife.testing.trial import Check, Trial, require

_OTHER_FILES = {
    "an empty file": b"",
    "a plain table": b"x_mm,y_mm,z_mm\n0,0,0\n1,0,0\n",
    "some XML": b'<?xml version="1.0"?>\n<html></html>\n',
    "zeros": bytes(4096),
    "noise": np.random.default_rng(0).bytes(4096),
}
_START_BYTES = 4096
_EDGES = {
    "tetrahedron": (4, "01 12 20 03 13 23"),
    "pyramid": (5, "01 12 23 30 04 14 24 34"),
    "wedge": (6, "01 12 20 34 45 53 03 14 25"),
    "brick": (8, "01 12 23 30 45 56 67 74 04 15 26 37"),
}
"""Each shape's corners, and the edges of its mid-nodes in VTK's order."""


def _model(format: Any, path: Path) -> Any:
    return format.model(path, lambda share: None)


def _examples(trial: Trial) -> list[Path]:
    return list(map(Path, getattr(trial.extension, "example_files", ())))


def _leaves_others_alone(trial: Trial) -> None:
    format: Any = trial.extension
    for name, content in _OTHER_FILES.items():
        require(not format.recognises(content), f"it claims {name}")


def _orders_nodes(trial: Trial) -> None:
    format: Any = trial.extension
    require_examples(format)
    for path in _examples(trial):
        is_claimed = format.recognises(path.read_bytes()[:_START_BYTES])
        require(is_claimed, f"it does not recognise {path.name}")
        model = _model(format, path)
        for name, block in model.elements:
            require(name in _EDGES, f"{name!r} is not one of {', '.join(_EDGES)}")
            corners, edges = _EDGES[name][0], _EDGES[name][1].split()
            sizes = (corners, corners + len(edges))
            require(block.shape[1] in sizes, f"a {name} has {block.shape[1]} nodes")
            is_inside = 0 <= block.min() <= block.max() < len(model.coordinates)
            require(is_inside, f"a {name} must list the places of its nodes, from 0")
            places = model.coordinates[block]
            for middle, edge in zip(range(corners, block.shape[1]), edges, strict=False):
                first, last = places[:, int(edge[0])], places[:, int(edge[1])]
                gaps = np.linalg.norm(places[:, middle] - (first + last) / 2, axis=1)
                is_near = gaps <= 0.45 * np.linalg.norm(last - first, axis=1)
                require(is_near.all(), f"node {middle} of a {name} is not in VTK's order")


def _all_stresses(model: Any) -> list[Any]:
    return [np.asarray(step.stresses(np.arange(len(model.coordinates)))) for step in model.steps]


def _reads_any_nodes(trial: Trial) -> None:
    for path in _examples(trial):
        model = _model(trial.extension, path)
        some = np.arange(len(model.coordinates))[::-3]
        require(len({step.name for step in model.steps}) == len(model.steps), "steps share a name")
        for step, whole in zip(model.steps, _all_stresses(model), strict=True):
            is_six = whole.shape == (len(model.coordinates), 6)
            require(is_six, f"step {step.name} has not six components for each node")
            is_same = np.array_equal(step.stresses(some), whole[some], equal_nan=True)
            require(is_same, f"step {step.name} gives other stresses for some nodes than for all")


def _refuses_a_part(trial: Trial) -> None:
    """A file that is cut short would otherwise seem to have fewer steps."""
    for path in _examples(trial):
        content = path.read_bytes()
        for size in range(len(content) // 8, len(content) * 7 // 8, len(content) // 8 + 1):
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                Path(folder, path.name).write_bytes(content[:size])
                try:
                    _all_stresses(_model(trial.extension, Path(folder, path.name)))
                except Exception:  # any error reaches the user as a refusal
                    continue
            require(False, f"it reads the first {size} bytes of {path.name} as a whole model")


CHECKS: dict[str, dict[str, Check]] = {
    "model format": {
        "other files are left alone": _leaves_others_alone,
        "its elements have their nodes in VTK's order": _orders_nodes,
        "any nodes' stresses can be read": _reads_any_nodes,
        "a file cut short is refused": _refuses_a_part,
    }
}
