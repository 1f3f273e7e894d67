"""VTK's unstructured grids. Each tensor at the points is a load step."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

import weldlife as wl
from weldlife_files import LoadStep, Model, ModelFormat

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

    from weldlife_plugins.meshes.vtu_arrays import VtkFile

_SOLIDS = {
    10: ("tetrahedron", 4),
    24: ("tetrahedron", 10),
    12: ("brick", 8),
    25: ("brick", 20),
    13: ("wedge", 6),
    26: ("wedge", 15),
    14: ("pyramid", 5),
    27: ("pyramid", 13),
}
_OTHERS = dict.fromkeys((1, 2), "point") | dict.fromkeys((3, 4, 21), "beam")
_OTHERS |= dict.fromkeys((5, 6, 7, 8, 9, 22, 23, 28, 34), "shell")
_NODE_NUMBERS = re.compile(r"(?i)(?:global|original|ansys)?[ _]?node[ _]?(?:id|num|number|label)s?")
_STRAIN = re.compile(r"(?i)strain|eps|epel|eppl|^(?:e|le|me|pe|ee|ne)(?![a-z])")
_STRESS = re.compile(r"(?i)stress|sig|sief|cauchy|^s(?![a-z])")
_COMPONENT = re.compile(r"(?i)[a-z_ ]*?([xyz]{2}|[123]{2})")
_USUAL_ORDER = "xx,yy,zz,xy,yz,zx"


class Vtu(ModelFormat):
    name = "vtu"
    title = "VTK .vtu"
    sources = (wl.Source("VTK file formats", "", "XML unstructured grid", "secondary"),)

    def recognises(self, start: bytes) -> bool:
        return bool(re.search(rb"<VTKFile[^>]*type=.UnstructuredGrid", start))

    def model(self, path: Path, progress: Callable[[float], None]) -> Model:
        from weldlife_plugins.meshes.vtu_arrays import VtkFile

        file = VtkFile(path)
        progress(0.5)
        pieces = file.root.findall("UnstructuredGrid/Piece")
        if len(pieces) != 1:
            raise wl.InputError("", f"has {len(pieces)} pieces; merge them and their points first")
        (piece,), count = pieces, int(pieces[0].get("NumberOfPoints", ""))
        (points,), arrays = piece.findall("Points/DataArray"), piece.findall("PointData/DataArray")
        elements, others = _cells(file, piece)
        tensors = [array for array in arrays if _is_tensor(array)]
        if not tensors and any(map(_is_tensor, piece.findall("CellData/DataArray"))):
            problem = "has tensors only for its cells, which do not give the stress at the surface"
            raise wl.InputError("", f"{problem}; have the solver write them at the nodes")
        numbers = [each for each in arrays if _NODE_NUMBERS.fullmatch(each.get("Name", ""))]
        return Model(
            coordinates=file.numbers(points, 3 * count).reshape(count, 3).astype(np.float64),
            elements=elements,
            steps=list(_steps(file, tensors, count)),
            node_numbers=file.numbers(numbers[0], count).astype(np.int64) if numbers else None,
            other_elements=others,
            digits=7 if points.get("type") == "Float32" else 15,
        )


def _is_tensor(array: "Element") -> bool:
    return array.get("NumberOfComponents") in ("6", "9")


def _cells(file: "VtkFile", piece: "Element") -> tuple[list[tuple[str, Any]], Counter[str]]:
    arrays = {array.get("Name"): array for array in piece.findall("Cells/DataArray")}
    count = int(piece.get("NumberOfCells", ""))
    types, ends = (file.numbers(arrays[n], count).astype(np.int64) for n in ("types", "offsets"))
    nodes, sizes = file.numbers(arrays["connectivity"]), np.diff(ends, prepend=0)
    elements, others = [], Counter[str]()
    for kind in np.unique(types).tolist():
        own = types == kind
        if kind in _OTHERS:
            others[_OTHERS[kind]] += int(own.sum())
            continue
        if kind not in _SOLIDS or (sizes[own] != _SOLIDS[kind][1]).any():
            wanted = "solids must be linear or quadratic tetrahedra, pyramids, wedges or bricks"
            raise wl.InputError(
                "", f"has cells of the VTK type {kind} that cannot be read; {wanted}"
            )
        name, size = _SOLIDS[kind]
        windows = np.lib.stride_tricks.sliding_window_view(nodes, size)
        elements.append((name, windows[ends[own] - size].astype(np.int64)))
    return elements, others


def _steps(file: "VtkFile", tensors: Sequence["Element"], count: int) -> Iterator[LoadStep]:
    names = [array.get("Name", "") for array in tensors]
    if len(set(names)) < len(names):
        raise wl.InputError("", "has two tensors of one name")
    stresses = [name for name in names if not _STRAIN.search(name)]
    stresses = [name for name in stresses if _STRESS.search(name)] or stresses
    for name in _in_order(names, stresses):
        array = tensors[names.index(name)]
        yield LoadStep(
            name,
            functools.partial(
                _stresses_at, functools.cache(functools.partial(_six, file, array, count))
            ),
            components=_USUAL_ORDER if array.get("NumberOfComponents") == "9" else _stated(array),
            is_stress=name in stresses,
        )


def _in_order(names: list[str], stresses: list[str]) -> list[str]:
    """Writers that sort by name put step 10 before step 2."""
    if len({re.sub(r"\d+", "#", name) for name in stresses}) == 1:
        stresses = sorted(stresses, key=lambda name: list(map(int, re.findall(r"\d{1,9}", name))))
    return [*stresses, *(name for name in names if name not in stresses)]


def _stated(array: "Element") -> str:
    found = [_COMPONENT.fullmatch(array.get(f"ComponentName{index}", "")) for index in range(6)]
    return ",".join(match[1].lower() for match in found if match) if all(found) else ""


def _six(file: "VtkFile", array: "Element", count: int) -> NDArray[Any]:
    width = int(array.get("NumberOfComponents", ""))
    values = file.numbers(array, width * count).reshape(count, width)
    if width == 6:
        return values
    skew = np.nan_to_num(values[:, [1, 5, 6]] - values[:, [3, 7, 2]])
    if np.abs(skew).max() > 1e-3 * np.abs(np.nan_to_num(values)).max():
        raise wl.InputError("", f"{array.get('Name')} is not symmetric, so it is no stress")
    return values[:, [0, 4, 8, 1, 5, 6]]


def _stresses_at(values: Callable[[], NDArray[Any]], nodes: NDArray[np.integer]) -> wl.Array:
    return np.asarray(values()[nodes], np.float64)
