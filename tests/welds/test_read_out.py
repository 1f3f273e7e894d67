"""Hot-spot stresses read off models, against closed forms and a separate reader's values."""

import csv
import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from support import ROOT
from weld_support import (
    SHAPES,
    Mesh,
    codes,
    column,
    deck,
    grid,
    joint,
    moved_step,
    places,
    read,
    solve,
    stored,
    tensor,
    write_vtu,
)

TURN = Rotation.from_rotvec([0.3, -1.1, 0.7]).as_matrix()
SHIFT = np.array([300.0, -200, 150])
TOE, PLATE = np.array([[11.0, 0, 10], [11, 10, 10]]), np.array([30.0, 0, 10])
with (ROOT / "tests/welds/models/hot_spot_mpa.csv").open() as file:
    KNOWN = list(csv.DictReader(file))


def assert_known(path, model):
    is_gusset = model.startswith("long")
    toe = [[56, y, 10] for y in (0, 5.5, 11)] if is_gusset else TOE
    for method in ("a-linear", "a-quadratic", "a-coarse"):
        case = read(path, toe, [toe[0][0] + 20, 0, 10], 2 if is_gusset else 3, method=method)
        found = {point.y_mm: point.normal_mpa for point in case.points}
        rows = [row for row in KNOWN if row["model"] == model]
        ours = [found[float(row["y_mm"])][int(row["step"]) - 1] for row in rows]
        assert ours == pytest.approx([float(row[method]) for row in rows], abs=2e-4)


@pytest.mark.parametrize("model", ["long_hex_h10", "trans_hex_h10", "trans_tet_h4"])
def test_stored_results_give_the_known_stresses(model, tmp_path):
    assert_known(stored(f"{model}.frd", tmp_path), model)


def test_the_gusset_is_solved_and_gives_the_known_stresses(tmp_path):
    text = (ROOT / "examples/gusset/gusset.inp").read_text()
    assert_known(solve(tmp_path, text), "long_hex_h4")


@pytest.mark.parametrize("count", [4, 7])
def test_a_tube_in_bending_and_torsion(count, tmp_path):
    angle = np.arange(count) * 2 * np.pi / count
    toe = np.column_stack([np.full(count, 60), 50 * np.cos(angle), 50 * np.sin(angle)])
    case = read(stored("tube.frd", tmp_path), toe, [80, 0, 50], 2, method="a-coarse")
    assert np.linalg.norm(places(case) - np.roll(places(case), 1, axis=0), axis=1).max() < 3
    assert column(case, "normal_mpa")[:, 0] == pytest.approx(places(case)[:, 2] / 50, abs=0.006)
    assert column(case, "shear_mpa")[:, 1] == pytest.approx(1, abs=0.006)
    assert not codes(case)


def test_a_tensor_on_a_tilted_plate(tmp_path):
    axes = np.array([[2, 1, 2], [1, 2, -2], [-2, 2, 1]]).T / 3
    mesh = joint().moved(axes, SHIFT)
    stress = tensor(mesh.nodes, xx=11, yy=22, zz=33, xy=12, yz=23, zx=31)
    path = write_vtu(tmp_path / "m.vtu", mesh, {"S": stress})
    (point, *_) = read(path, TOE @ axes.T + SHIFT, axes @ PLATE + SHIFT).points
    found = [point.normal_mpa[0], point.parallel_mpa[0], abs(point.shear_mpa[0])]
    assert found == pytest.approx([65.1111, -3.2222, 2.4444], abs=1e-4)


AT_MM = {
    "a-linear": {4: 1.67, 10: -0.67},
    "a-quadratic": {4: 2.52, 9: -2.24, 14: 0.72},
    "a-coarse": {5: 1.5, 15: -0.5},
    "b-quadratic": {4: 3, 8: -3, 12: 1},
    "b-coarse": {5: 1.5, 15: -0.5},
}


@pytest.mark.parametrize(("shape", "method"), [*zip(itertools.cycle(SHAPES), AT_MM)])
def test_quadratic_elements_give_a_quadratic_field_exactly(shape, method, tmp_path):
    def field(x, y):
        return 200 - 3 * x + 0.04 * x**2 + 0.1 * x * y - 0.2 * y**2

    mesh = joint(shape=shape)
    stress = tensor(mesh.nodes, xx=field(*mesh.nodes.T[:2]))
    case = read(write_vtu(tmp_path / "m.vtu", mesh, {"S": stress}), TOE, PLATE, method=method)
    y = places(case)[:, 1]
    expected = sum(weight * field(11 + mm, y) for mm, weight in AT_MM[method].items())
    assert column(case, "normal_mpa")[:, 0] == pytest.approx(expected, rel=1e-6)


def test_distances_are_measured_along_a_curved_plate(tmp_path):
    def place(i, j, k):
        return 5 * i, (20 + 10 * k) * np.sin(j / 16), (20 + 10 * k) * np.cos(j / 16)

    mesh = grid(list(itertools.product(range(2), range(-2, 12), [0])), place)
    angle = np.arctan2(*mesh.nodes.T[1:])
    hoop, cos, sin = 100 - 2 * 30 * angle, np.cos(angle), np.sin(angle)
    stress = tensor(mesh.nodes, yy=hoop * cos**2, zz=hoop * sin**2, yz=-hoop * sin * cos)
    path = write_vtu(tmp_path / "m.vtu", mesh, {"S": stress})
    case = read(path, [[0, 0, 30], [10, 0, 30]], place(1, 10, 1))
    outer = [point.read_outs[1].normal_mpa[0] for point in case.points]
    assert outer == pytest.approx([80] * len(outer), abs=0.06)


def stretched(sweep, shape, is_quadratic):
    mesh = joint(sweep, shape, is_quadratic, turn=0.25)
    x, y, _ = mesh.nodes.T
    across = np.hypot(x, y) - 60 if sweep == "ring" else x
    ends = np.flatnonzero(np.abs(across) > 40.9)
    return mesh, ends, mesh.nodes[ends] * [1, sweep == "ring", 0] / 2100


@pytest.mark.parametrize(
    ("sweep", "shape", "is_quadratic", "toe", "plate"),
    [
        ("straight", "brick", False, TOE, PLATE),
        ("straight", "tetrahedron", True, TOE, PLATE),
        ("ring", "wedge", True, [[71, 0, 10], [0, 71, 10]], [90, 0, 10]),
        ("collar", "brick", True, [[11, 0, 50], [11, 50, 0]], [30, 0, 50]),
    ],
)
def test_nothing_changes_when_a_model_is_turned_moved_renumbered_and_in_metres(
    sweep, shape, is_quadratic, toe, plate, tmp_path
):
    mesh, ends, moves = stretched(sweep, shape, is_quadratic)
    first = read(solve(tmp_path, deck(mesh, moved_step(ends, moves))), toe, plate)
    other = mesh.moved(TURN, SHIFT)
    same = np.abs(other.nodes[:, None] - (mesh.nodes[ends] @ TURN.T + SHIFT)).sum(2).argmin(0)
    step = moved_step(same, moves @ TURN.T / 1e3, output="*ELEMENT OUTPUT")
    path = solve(tmp_path, deck(other._replace(nodes=other.nodes / 1e3), step, modulus=210e9), "m")
    toe, plate = (np.array(toe) @ TURN.T + SHIFT)[::-1], TURN @ plate + SHIFT
    second = read(path, toe, plate, length_unit="m", stress_unit="Pa")
    assert codes(second) == codes(first)
    for name in ("normal_mpa", "shear_mpa", "parallel_mpa"):
        assert column(second, name)[::-1] == pytest.approx(column(first, name), abs=0.02)


@pytest.mark.parametrize("shape", ["brick", "wedge", "tetrahedron"])
@pytest.mark.parametrize("is_quadratic", [True, False])
def test_every_element_of_calculix_passes_the_patch_test(shape, is_quadratic, tmp_path):
    cells = list(itertools.product(range(5), range(2), range(2)))
    mesh = grid(cells, lambda i, j, k: (4 * i, 5 * j, 5 * k), shape, is_quadratic)
    strain = np.array([[4, 1, 0], [1, -2, 0], [0, 0, 0]]) * 25 / 210e3
    output = "*ELEMENT OUTPUT" if shape == "wedge" else "*EL FILE"
    step = moved_step(range(len(mesh.nodes)), mesh.nodes @ strain, output=output)
    case = read(solve(tmp_path, deck(mesh, step)), [[4, 0, 10], [4, 10, 10]], [18, 5, 10])
    assert column(case, "normal_mpa") == pytest.approx(100, rel=1e-3)
    assert np.abs(column(case, "shear_mpa")) == pytest.approx(25, rel=1e-3)


def test_a_closed_toe_is_followed_between_few_points_and_unordered_nodes(tmp_path):
    mesh = joint("ring")
    angle = np.arctan2(mesh.nodes[:, 1], mesh.nodes[:, 0])
    radial, cos, sin = 100 + 50 * np.cos(angle - 0.8), np.cos(angle), np.sin(angle)
    stress = tensor(mesh.nodes, xx=radial * cos**2, yy=radial * sin**2, xy=radial * sin * cos)
    path = write_vtu(tmp_path / "m.vtu", mesh, {"S": stress})
    on_toe = np.isclose(np.hypot(*mesh.nodes.T[:2]), 71) & (mesh.nodes[:, 2] == 10)
    for toe in ([[71, 0, 10], [0, 71, 10], [-71, 0, 10], [0, -71, 10]], mesh.nodes[on_toe]):
        case = read(path, toe, [90, 0, 10])
        x, y, _ = places(case).T
        assert np.hypot(x, y) == pytest.approx(71, abs=0.02)
        assert np.linalg.norm(places(case) - np.roll(places(case), 1, axis=0), axis=1).max() < 3.3
        expected = 100 + 50 * np.cos(np.arctan2(y, x) - 0.8)
        assert column(case, "normal_mpa")[:, 0] == pytest.approx(expected, rel=0.01)


def test_a_corner_is_read_in_each_direction(tmp_path):
    path = stored("long_hex_h10.frd", tmp_path)
    case = read(path, [[56, 0, 10], [0, 11, 10]], [80, 20, 10], 2, method="a-coarse")
    corner = column(case, "normal_mpa")[(places(case) == [56, 11, 10]).all(axis=1), 0]
    assert len(corner) == 3
    assert corner[0] == pytest.approx(1.1221, abs=2e-4)
    assert corner[0] > corner[1] > corner[2]


def test_collapsed_bricks_are_wedges(tmp_path):
    wedges = joint(shape="wedge", is_quadratic=False)
    mesh = Mesh(wedges.nodes, wedges.elements[:, [0, 1, 2, 2, 3, 4, 5, 5]], "brick")
    stress = tensor(mesh.nodes, xx=150 - 2 * mesh.nodes[:, 0])
    case = read(write_vtu(tmp_path / "m.vtu", mesh, {"S": stress}), TOE, PLATE)
    assert column(case, "normal_mpa") == pytest.approx(128, abs=0.05)


def test_expanded_shells_keep_their_bending(tmp_path):
    path = stored("shell_3d.frd", tmp_path)
    found = []
    for z in (-5, 5):
        case = read(path, [[100, 0, z], [100, 20, z]], [130, 10, z], method="a-coarse")
        found.append(case.points[len(case.points) // 2].normal_mpa[0])
    assert sorted(found) == pytest.approx([0, 2], abs=0.02)
