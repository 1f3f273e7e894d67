"""Small welded joints as meshes, with stresses from a formula or from CalculiX."""

import gzip
import itertools
import os
import shutil
import subprocess
from typing import NamedTuple

import numpy as np
import pytest

import weldlife as wl
from support import ROOT
from weldlife_files import read_weld_line

DETAIL = wl.Detail("en1993-1-9", "100", thickness_mm=10, options={"gamma_mf": 1})
ORDER = "xx,yy,zz,xy,yz,zx"
_BOX = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)] * 2 + [(0.5, 0.5, 0.5)])
_BOX[4:8, 2] = 1
# For each shape: how a box is cut into it, its mid-nodes' edges, and its names in VTK.
SHAPES = {
    "pyramid": (
        ["01238", "76548", "04518", "15628", "26738", "37408"],
        "01 12 23 30 04 14 24 34",
        (14, 27),
    ),
    "brick": (["01234567"], "01 12 23 30 45 56 67 74 04 15 26 37", (12, 25)),
    "wedge": (["012456", "023467"], "01 12 20 34 45 53 03 14 25", (13, 26)),
    "tetrahedron": (
        ["0126", "0236", "0376", "0746", "0456", "0516"],
        "01 12 20 03 13 23",
        (10, 24),
    ),
}


class Mesh(NamedTuple):
    nodes: np.ndarray
    elements: np.ndarray
    shape: str

    def moved(self, turn, shift):
        """Turn, move and renumber it."""
        random = np.random.default_rng(4)
        order = random.permutation(len(self.nodes))
        elements = random.permutation(np.argsort(order)[self.elements])
        return Mesh(self.nodes[order] @ turn.T + shift, elements, self.shape)


def grid(cells, place, shape="brick", is_quadratic=True):
    """Mesh these cells of a grid. `place` maps grid coordinates, halves too, to mm."""
    cuts, edges, _ = SHAPES[shape]
    local = np.array([_BOX[list(map(int, cut))] for cut in cuts], float)
    if is_quadratic:
        pairs = np.array([list(map(int, edge)) for edge in edges.split()])
        local = np.hstack([local, local[:, pairs].mean(axis=2)])
    places = place(*(np.array(cells)[:, None, None] + local).reshape(-1, 3).T)
    places = np.stack(np.broadcast_arrays(*places), axis=1)
    nodes, where = np.unique(places.round(9) + 0.0, axis=0, return_inverse=True)
    return Mesh(nodes, where.reshape(-1, local.shape[1]), shape)


def joint(sweep="straight", shape="brick", is_quadratic=True, layers=2, leg=6, turn=1.0):
    """A plate of 10 mm with a welded attachment of 10 mm, whose toes are at s = ±(5 + leg).

    Straight, s is x and the toe runs along y from 0 to 10. As a "ring" on a flat plate, s + 60 is
    the radius. As a "collar" on a tube of outer radius 50, s is x. `turn` is the share of a circle.
    """
    toe, across = 5 + leg, 2 if sweep == "straight" else round(16 * turn)
    outward = toe + np.array([0, 4, 8, 12, 16, 22, 30])
    stations = np.concatenate([-outward[::-1], [0], outward])
    cells = [
        (i, j, k)
        for i, j, k in itertools.product(range(14), range(across), range(layers + 3))
        if k < layers or i in (6, 7)
    ]

    def place(i, j, k):
        z = np.interp(k, [0, layers, layers + 1, layers + 3], [0, 10, 16, 36])
        s = np.interp(i, range(15), stations) * np.interp(z, [10, 16], [1, 5 / toe])
        angle = 2 * np.pi * turn * j / across
        if sweep == "ring":
            return (s + 60) * np.cos(angle), (s + 60) * np.sin(angle), z
        if sweep == "collar":
            return s, (z + 40) * np.sin(angle), (z + 40) * np.cos(angle)
        return s, 5 * j, z

    return grid(cells, place, shape, is_quadratic)


def tensor(nodes, **components):
    """Return the 3 × 3 stress at each node."""
    tensors = np.zeros((len(nodes), 3, 3))
    for name, values in components.items():
        i, j = map("xyz".index, name)
        tensors[:, i, j] = tensors[:, j, i] = values
    return tensors


def six(tensors):
    return tensors[:, [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]


def write_vtu(path, mesh, steps, *, names_components=True):
    """Write text. `steps` are 3 × 3 stresses by their names."""

    def array(name, values, kind="Float64", more=""):
        numbers = " ".join(map(repr, np.ravel(values).tolist()))
        width = f'NumberOfComponents="{values.shape[1] if values.ndim > 1 else 1}"'
        return f'<DataArray type="{kind}" Name="{name}" {width} {more}>{numbers}</DataArray>'

    count, size = mesh.elements.shape
    cuts, _, types = SHAPES[mesh.shape]
    named = " ".join(f'ComponentName{i}="{c.upper()}"' for i, c in enumerate(ORDER.split(",")))
    stresses = (array(n, six(each), more=named * names_components) for n, each in steps.items())
    path.write_text(
        '<VTKFile type="UnstructuredGrid"><UnstructuredGrid>'
        f'<Piece NumberOfPoints="{len(mesh.nodes)}" NumberOfCells="{count}">'
        f"<Points>{array('Points', mesh.nodes)}</Points><Cells>"
        + array("connectivity", mesh.elements.ravel(), "Int64")
        + array("offsets", size * np.arange(1, count + 1), "Int64")
        + array("types", np.full(count, types[size > len(cuts[0])]), "UInt8")
        + f"</Cells><PointData>{''.join(stresses)}</PointData></Piece></UnstructuredGrid></VTKFile>"
    )
    return path


def deck(mesh, steps, *, modulus=210e3, suffix=""):
    """Return a CalculiX deck. `steps` are its text from the first *STEP on."""
    lines = ["*NODE,NSET=NALL"]
    lines += [f"{n},{x:.12g},{y:.12g},{z:.12g}" for n, (x, y, z) in enumerate(mesh.nodes, 1)]
    lines.append(f"*ELEMENT,TYPE=C3D{mesh.elements.shape[1]}{suffix},ELSET=EALL")
    for number, nodes in enumerate(mesh.elements + 1, 1):
        cells = list(map(str, [number, *nodes]))
        lines.append(",\n".join(",".join(cells[i : i + 16]) for i in range(0, len(cells), 16)))
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{modulus:g},0"]
    return "\n".join([*lines, "*SOLID SECTION,ELSET=EALL,MATERIAL=STEEL", steps])


def moved_step(nodes, moves, *, head="*STEP\n*STATIC", output="*EL FILE"):
    """Return a step that moves these nodes, by their places from 0, and frees all others."""
    lines = [
        f"{node + 1},{axis},{axis},{value:.12g}"
        for node, move in zip(nodes, moves, strict=True)
        for axis, value in enumerate(move, 1)
    ]
    return "\n".join([head, "*BOUNDARY,OP=NEW", *lines, output, "S", "*END STEP\n"])


def need_calculix():
    if not shutil.which("ccx"):
        assert not os.environ.get("REQUIRE_CALCULIX"), "run .ci/install-calculix"
        pytest.skip("CalculiX is not installed")


def solve(folder, text, name="model"):
    """Run Debian's calculix-ccx, and return its results."""
    need_calculix()
    (folder / f"{name}.inp").write_text(text)
    done = subprocess.run(["ccx", name], cwd=folder, capture_output=True, text=True, timeout=300)
    assert "Job finished" in done.stdout, done.stdout[-2000:]
    return folder / f"{name}.frd"


def stored(name, folder):
    """Unpack one of the results that are kept with the tests."""
    path = folder / name
    path.write_bytes(gzip.decompress((ROOT / "tests/welds/models" / f"{name}.gz").read_bytes()))
    return path


def read(path, toe, plate_point, count=1, **fields):
    loads = {} if "loads" in fields else {"load_ranges": np.ones((count, 1)), "cycles": [2e6]}
    fields = {"detail": DETAIL, "stress_unit": "MPa"} | loads | fields
    return read_weld_line(path, toe=toe, plate_point=plate_point, **fields)


def column(case, name):
    return np.array([getattr(point, name) for point in case.points])


def places(case):
    return np.array([(point.x_mm, point.y_mm, point.z_mm) for point in case.points])


def codes(case):
    return {notice.code for notice in case.notices}
