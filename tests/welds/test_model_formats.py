"""The readers of finite-element results."""

import meshio
import numpy as np
import pytest

import weldlife as wl
from weld_support import ORDER, column, deck, joint, moved_step, read, solve, stored
from weldlife.testing import assert_conforms
from weldlife_files.meshes.opening import ModelOptions, OpenModel
from weldlife_plugins.meshes.frd import Frd
from weldlife_plugins.meshes.vtu import Vtu

CUBE = np.array([[11, 12, 31], [12, 22, 23], [31, 23, 33]])
TOE, PLATE = [[11, 0, 10], [11, 10, 10]], [30, 0, 10]


def tensors(path, **options):
    model = OpenModel(path, ModelOptions(**options))
    nodes = np.arange(len(model.coordinates_mm))
    return np.array([model.tensors_mpa(step, step.stresses, nodes) for step in model.steps])


@pytest.mark.parametrize(
    "name",
    ["hex.frd", "hex_binary.frd", "tet.frd", "hex.vtu", "raw.vtu", "base64.vtu", "plain.vtu"],
)
def test_a_cube_under_a_known_stress(name, tmp_path, monkeypatch):
    path = stored(f"cube_{name}", tmp_path)
    first, second = tensors(path, components=ORDER)
    assert np.abs(first - CUBE).max() < 0.005
    assert np.abs(second + 2 * CUBE).max() < 0.01
    format = Frd if name.endswith("frd") else Vtu
    monkeypatch.setattr(format, "example_files", [path])
    assert_conforms(format.name)


def test_windows_line_ends_and_exponents(tmp_path):
    path = stored("cube_hex.frd", tmp_path)
    expected, content = tensors(path), path.read_bytes()
    path.write_bytes(
        content.replace(b"E+0", b"E+00").replace(b"E-", b"E-0").replace(b"\n", b"\r\n")
    )
    assert (tensors(path) == expected).all()


def test_a_file_that_ends_after_its_first_step_is_refused(tmp_path):
    path = stored("cube_hex.frd", tmp_path)
    content = path.read_bytes()
    path.write_bytes(content[: content.index(b"    1PSTEP                         3")])
    with pytest.raises(wl.InputError, match="cut short"):
        tensors(path)


@pytest.mark.parametrize(
    "options",
    [{"binary": False}, {"compression": None}, {"compression": "lzma", "header_type": "UInt64"}],
)
def test_what_meshio_writes(options, tmp_path):
    mesh, path = joint(), tmp_path / "m.vtu"
    nine = np.outer(100 - mesh.nodes[:, 0], [1, 0.5, 0, 0.5, 0, 0, 0, 0, 0])
    numbers = np.arange(len(nine)) + 1001
    cells = [("hexahedron20", mesh.elements), ("line", np.array([[0, 1]]))]
    data = {"sigma": nine, "node_id": numbers}
    meshio.vtu.write(path, meshio.Mesh(mesh.nodes, cells, point_data=data), **options)
    on_toe = (mesh.nodes[:, [0, 2]] == [11, 10]).all(axis=1)
    case = read(path, None, PLATE, toe_nodes=numbers[on_toe])
    assert column(case, "normal_mpa") == pytest.approx(89, abs=0.03)


def test_mid_nodes_in_another_order_and_stresses_of_cells_are_refused(tmp_path):
    mesh, path = joint(), tmp_path / "m.vtu"
    swapped = mesh.elements[:, [*range(12), *range(16, 20), *range(12, 16)]]
    data = {"S": np.ones((len(mesh.nodes), 6))}
    meshio.write(path, meshio.Mesh(mesh.nodes, [("hexahedron20", swapped)], point_data=data))
    with pytest.raises(wl.InputError, match="mid-side nodes"):
        read(path, TOE, PLATE, components=ORDER)
    data = {"S": [np.ones((len(swapped), 6))]}
    meshio.write(path, meshio.Mesh(mesh.nodes, [("hexahedron20", mesh.elements)], cell_data=data))
    with pytest.raises(wl.InputError, match="only for its cells"):
        read(path, TOE, PLATE, components=ORDER)


def test_stresses_of_some_nodes_and_modes(tmp_path):
    mesh = joint()
    x = mesh.nodes[:, 0]
    ends = np.flatnonzero(np.abs(x) > 40.9)
    moves = mesh.nodes[ends] * [1, 0, 0] / 2100
    sets = "*NSET,NSET=RIGHT\n" + "".join(f"{node + 1}\n" for node in np.flatnonzero(x > 0))
    steps = moved_step(ends, moves) + moved_step(ends, moves, output="*EL FILE,NSET=RIGHT")
    steps += moved_step(ends, 0 * moves, head="*STEP\n*FREQUENCY\n2")
    text = deck(mesh, sets + steps).replace("*SOLID", "*DENSITY\n7.85e-9\n*SOLID")
    path = solve(tmp_path, text)
    whole, some = column(read(path, TOE, PLATE, 2), "normal_mpa").T
    assert some == pytest.approx(whole)
    assert len(read(path, TOE, PLATE, 2, steps=["3.1", "3.2"]).points[0].normal_mpa) == 2
    with pytest.raises(wl.InputError, match=r"no stress at the nodes .* in step 2"):
        read(path, [[-11, 0, 10], [-11, 10, 10]], [-30, 0, 10], 2)
