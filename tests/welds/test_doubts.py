"""The ways in which a model, a toe or loads could give a quiet pass."""

import itertools

import attrs
import numpy as np
import pytest

import weldlife as wl
from support import critical
from weld_support import (
    DETAIL,
    ORDER,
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

TOE, PLATE = [[11, 0, 10], [11, 10, 10]], [30, 0, 10]
MESH = joint()
X, Y, Z = MESH.nodes.T


@pytest.fixture
def model(tmp_path):
    def write(mesh=MESH, steps=None, names_components=True, **components):
        steps = steps or {"S": tensor(mesh.nodes, **components or {"xx": 90})}
        return write_vtu(tmp_path / "m.vtu", mesh, steps, names_components=names_components)

    return write


def doubts_of_pass(case):
    result = wl.assess(case)
    assert result.verdict == "pass"
    return set(critical(result))


def test_a_sound_model_leaves_no_doubt(model):
    case = read(model(), TOE, PLATE)
    assert not codes(case)
    assert wl.assess(case, strict=True).utilisation == pytest.approx(0.9**3)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"toe": [[11, 0, 11], [11, 10, 11]]}, "toe", "off the surface"),
        (
            {"toe": [[35, 0, 10], [35, 10, 10]], "plate_point": [40, 5, 10]},
            "toe",
            "leave the plate",
        ),
        ({"toe": [[11, 5, 10], [-11, 5, 10]]}, "plate_point", "two welds"),
        ({"toe": [[20, 5, 10]]}, "toe", "one point"),
        ({"plate_point": [30, 5, 0]}, "plate_point", "does not reach"),
        ({"plate_point": [-30, 5, 10]}, "plate_point", "does not reach"),
        ({"plate_point": [5, 5, 30]}, "plate_point", "does not reach"),
        ({"plate_point": [8, 5, 13]}, "toe", "not on the weld"),
        ({"plate_point": [11, 5, 10]}, "plate_point", "between two faces"),
        ({"plate_point": [30, 5, 5]}, "plate_point", "off the surface"),
        ({"toe": [[20, 0, 10], [20, 5, 10]], "plate_point": [20, 8, 10]}, "plate_point", "in line"),
        ({"detail": attrs.evolve(DETAIL, thickness_mm=15)}, "thickness_mm", "10 mm thick"),
        ({"detail": attrs.evolve(DETAIL, thickness_mm=20)}, "thickness_mm", "--half-thickness"),
        ({"detail": attrs.evolve(DETAIL, thickness_mm=None)}, "detail.thickness_mm", "not given"),
        ({"load_ranges": [[1], [1]]}, "load_ranges", "1 load steps"),
        ({"components": "xx,yy,zz,xy,xz,yz"}, "components", "states"),
        ({"method": "linear"}, "method", "a-linear"),
        ({"length_unit": "yd"}, "length_unit", "mm"),
    ],
)
def test_refusals(model, changes, field, words):
    with pytest.raises(wl.InputError, match=words) as refusal:
        read(model(), **{"toe": TOE, "plate_point": PLATE} | changes)
    assert refusal.value.field == field


def test_units_and_the_order_of_components_are_asked_for(model):
    path = model(MESH._replace(nodes=MESH.nodes / 1e3), xx=90e6, names_components=False)
    for given, words in [
        ({}, "--length-unit"),
        ({"length_unit": "m"}, "components: is not given"),
        ({"length_unit": "m", "components": ORDER}, "stress_unit: is not given"),
    ]:
        with pytest.raises(wl.InputError, match=words):
            read(path, TOE, PLATE, stress_unit=None, **given)
    case = read(path, TOE, PLATE, length_unit="m", stress_unit="Pa", components=ORDER)
    assert column(case, "normal_mpa") == pytest.approx(90)
    in_gpa = read(model(xx=0.19), TOE, PLATE, stress_unit=None)
    assert (codes(in_gpa), doubts_of_pass(in_gpa)) == ({"model-units"}, {"tiny-ranges"})
    in_kgf = read(model(xx=190 / 9.81), TOE, PLATE, stress_unit=None)
    assert doubts_of_pass(in_kgf) == {"model-units"}
    assert wl.assess(read(model(xx=190), TOE, PLATE)).verdict == "fail"


def test_a_wrong_order_of_components_shows_on_the_free_surface(model):
    path = model(xx=60, xy=70, names_components=False)
    case = read(path, TOE, PLATE, components="xx,yy,zz,yz,zx,xy")
    assert doubts_of_pass(case) == {"component-order"}
    assert wl.assess(read(path, TOE, PLATE, components=ORDER)).verdict == "fail"


def test_a_peak_between_the_given_points_is_found(model):
    case = read(model(xx=110 - (Y - 5) ** 2), TOE, PLATE)
    assert {(11, 0, 10), (11, 10, 10)} <= set(map(tuple, places(case)))
    assert wl.assess(case).utilisation == pytest.approx(1.1**3)


@pytest.mark.parametrize(
    ("code", "stress", "toe"),
    [
        ("toe-misplaced", 103 - 4 * (X - 11), [[12, 0, 10], [12, 10, 10]]),
        ("toe-goes-on", 80 + 3 * Y, [[11, 0, 10], [11, 5, 10]]),
        ("toe-goes-on", 110 - 3 * Y, [[11, 10, 10]]),
        ("hot-spot-order", 90 + 4 * (X - 11), TOE),
    ],
)
def test_a_toe_that_reads_low(model, code, stress, toe):
    assert doubts_of_pass(read(model(xx=stress), toe, PLATE)) == {code}


def test_a_plate_point_on_the_wrong_member(model):
    mesh = joint(leg=0)
    z = mesh.nodes[:, 2]
    path = model(mesh, xx=np.where(z <= 10, 150, 0), zz=np.where(z > 10, 20, 0))
    case = read(path, [[5, 0, 10], [5, 10, 10]], [5, 5, 30], method="a-coarse")
    assert "other-side" in doubts_of_pass(case)


def test_half_a_thickness_needs_saying(model):
    detail = attrs.evolve(DETAIL, thickness_mm=20)
    case = read(model(), TOE, PLATE, detail=detail, half_thickness=True)
    assert [each.distance_mm for each in case.points[0].read_outs] == [8, 20]


def test_a_thickness_that_differs_a_little_or_in_part(model):
    case = read(model(), TOE, PLATE, detail=attrs.evolve(DETAIL, thickness_mm=9.2))
    assert doubts_of_pass(case) == {"thickness-contradicted"}
    cells = [c for c in itertools.product(range(6), range(4), range(2)) if c[1] < 2 or c[2]]
    stepped = grid(cells, lambda i, j, k: (4 * i, 5 * j, 5 * k))
    case = read(model(stepped), [[4, 0, 10], [4, 20, 10]], [20, 5, 10])
    assert doubts_of_pass(case) == {"thickness-contradicted"}


def test_a_plate_edge_takes_type_b(model):
    mesh = grid(
        list(itertools.product(range(6), range(4), [0])), lambda i, j, k: (4 * i, 10 * j, 10 * k)
    )
    path, edge = model(mesh), ([[4, 40, 0], [4, 40, 10]], [20, 40, 5])
    assert not codes(read(path, *edge, method="b-quadratic"))
    with pytest.raises(wl.InputError, match="type b"):
        read(path, *edge)
    assert codes(read(model(), TOE, PLATE, method="b-quadratic")) == {"hot-spot-type"}


def test_a_coarse_mesh(tmp_path):
    path = stored("trans_hex_h10.frd", tmp_path)
    fields = {"load_ranges": [[104], [0], [0]], "cycles": [2e6]}
    assert "coarse-mesh" in doubts_of_pass(read(path, TOE, PLATE, **fields))
    assert wl.assess(read(path, TOE, PLATE, method="a-coarse", **fields)).verdict == "fail"


def bent(tmp_path, layers, shape="brick", suffix=""):
    """60 MPa of tension and 50 of bending, which fail together, on linear elements."""
    cells = list(itertools.product(range(6), range(2), range(layers)))
    mesh = grid(cells, lambda i, j, k: (4 * i, 5 * j, 10 * k / layers), shape, False)
    x, y, z = mesh.nodes.T
    moves = np.column_stack([x * (60 + 10 * (z - 5)), 0 * y, -5 * x**2]) / 210e3
    path = solve(tmp_path, deck(mesh, moved_step(range(len(x)), moves), suffix=suffix))
    return read(path, [[4, 0, 10], [4, 10, 10]], [20, 5, 10])


def test_bricks_with_one_integration_point_hide_bending(tmp_path):
    assert doubts_of_pass(bent(tmp_path, 4, suffix="R")) == {"linear-elements"}


def test_one_linear_layer_is_refused_unless_it_shows_its_bending(tmp_path):
    for kind, reason in ({"suffix": "R"}, "same stress"), ({"shape": "wedge"}, "Triangles"):
        with pytest.raises(wl.InputError, match=f"lost their bending stress.*{reason}"):
            bent(tmp_path, 1, **kind)
    assert column(bent(tmp_path, 1, suffix="I"), "normal_mpa") == pytest.approx(110, rel=0.01)


def slab(length_mm, shape="brick", is_quadratic=False, place=lambda x, y, z: (x, y, z)):
    cells = list(itertools.product(range(8), range(2), range(2)))
    return grid(cells, lambda i, j, k: place(length_mm * i, 5 * j, 5 * k), shape, is_quadratic)


@pytest.mark.parametrize(
    ("mesh", "method", "stress", "doubts"),
    [
        (slab(10), "a-coarse", 40, {"linear-elements"}),
        (slab(5), "a-linear", 90, {"linear-elements"}),
        (slab(5), "a-linear", 70, set()),
        (slab(4), "a-linear", 95, set()),
        (slab(4, "wedge", place=lambda x, y, z: (x, z, y)), "a-linear", 40, {"linear-elements"}),
        (slab(4, "tetrahedron"), "a-linear", 40, {"linear-elements"}),
        (slab(10, is_quadratic=True), "a-coarse", 95, set()),
    ],
)
def test_linear_elements_that_share_the_toe_or_are_too_stiff(model, mesh, method, stress, doubts):
    case = read(model(mesh, xx=stress), [[0, 0, 10], [0, 10, 10]], [20, 5, 10], method=method)
    assert doubts_of_pass(case) == doubts


def test_one_linear_layer_that_bends_has_a_margin(model):
    mesh = joint(is_quadratic=False, layers=1)
    for stress, doubts in (95, {"linear-elements"}), (80, set()):
        path = model(mesh, xx=stress * mesh.nodes[:, 2] / 10)
        assert doubts_of_pass(read(path, TOE, PLATE)) == doubts


def test_a_coarse_method_on_a_fine_mesh(model):
    # From 5 and 15 mm this extrapolates to 96.25, and from 4 and 10 mm to 105.
    path = model(xx=115 - 6 * (X - 11) + (X - 11) ** 2 / 4)
    assert doubts_of_pass(read(path, TOE, PLATE, method="a-coarse")) == {"coarse-method"}


def test_stresses_on_local_axes(model):
    assert doubts_of_pass(read(model(zz=120, xx=15), TOE, PLATE)) == {"surface-loaded"}
    cos, sin = np.cos(0.25), np.sin(0.25)
    tilted = model(xx=103 * cos**2, zz=103 * sin**2, xz=103 * sin * cos)
    assert doubts_of_pass(read(tilted, TOE, PLATE)) == {"surface-loaded"}
    pressed = {"S_1": tensor(MESH.nodes, xx=80), "S_2": tensor(MESH.nodes, zz=-1)}
    assert not doubts_of_pass(read(model(steps=pressed), TOE, PLATE, 2, in_phase=True))


def _lorries(count):
    """One heavy load in the first step, among frequent ones in the second."""
    loads = np.zeros((2, count))
    loads[0, count // 2], loads[1, 1::2] = 200, 110
    return {"loads": loads, "repeats": 4e6 / count}


@pytest.mark.parametrize(
    ("loads", "fails"),
    [
        ({"load_ranges": [[200, 0], [0, 110]], "cycles": [1e4, 2e6]}, True),
        ({"load_ranges": [[200, 0, 38], [0, 110, 0]], "cycles": [1e4, 2e6, 1e9]}, True),
        ({"load_ranges": [[90, 0], [0, 200]], "cycles": [2e6, 1e3]}, False),
        (_lorries(400), True),
        (_lorries(120_000), True),
    ],
)
def test_the_rest_of_a_toe_is_weighed_by_its_damage(model, loads, fails):
    far = np.clip(Y / 5 - 1, 0, 1)
    path = model(steps={"S_1": tensor(MESH.nodes, xx=1 - far), "S_2": tensor(MESH.nodes, xx=far)})
    assert (wl.assess(read(path, TOE, PLATE, **loads)).verdict == "fail") == fails
    doubts = doubts_of_pass(read(path, [[11, 0, 10], [11, 5, 10]], PLATE, **loads))
    assert ("toe-goes-on" in doubts) == fails


@pytest.mark.parametrize("in_phase", [False, None])
def test_steps_that_cancel_do_not_hide_the_rest_of_a_toe(model, in_phase):
    far = np.clip(Y / 5 - 1, 0, 1)
    path = model(steps={"S_1": tensor(MESH.nodes, xx=80), "S_2": tensor(MESH.nodes, xx=-50 * far)})
    case = read(path, [[11, 0, 10], [11, 5, 10]], PLATE, 2, in_phase=in_phase)
    assert doubts_of_pass(case) == {"toe-goes-on"}


def test_a_code_that_only_a_server_has_still_weighs_the_rest_of_a_toe(model):
    detail = wl.Detail("elsewhere", "100", thickness_mm=10)
    case = read(model(xx=80 + 3 * Y), [[11, 0, 10], [11, 5, 10]], PLATE, detail=detail)
    (notice,) = case.notices
    assert notice.stricter.range_factor == pytest.approx(110 / 95)


def test_a_coarse_part_of_the_mesh_is_weighed_by_its_damage(model):
    mesh = slab(
        1, is_quadratic=True, place=lambda x, y, z: (x * np.interp(y, [5, 10], [4, 9]), y, z)
    )
    far = np.clip(mesh.nodes[:, 1] / 5 - 1, 0, 1)
    path = model(
        steps={"S_1": tensor(mesh.nodes, xx=1 - far), "S_2": tensor(mesh.nodes, xx=far)}, mesh=mesh
    )
    loads = {"load_ranges": [[400, 0], [0, 95]], "cycles": [10, 2e6]}
    assert "coarse-mesh" in doubts_of_pass(
        read(path, [[0, 0, 10], [0, 10, 10]], [20, 5, 10], **loads)
    )


def test_shells_on_their_middle_surface_are_refused(tmp_path):
    with pytest.raises(wl.InputError, match="lost their bending"):
        read(stored("shell_2d.frd", tmp_path), [[100, 0, 0], [100, 20, 0]], [130, 10, 0])


def test_increments_are_no_steps(tmp_path):
    ends = np.flatnonzero(np.abs(X) > 40.9)
    moves = MESH.nodes[ends] * [1, 0, 0] / 4200
    head = "*STEP,NLGEOM\n*STATIC,DIRECT\n0.25,1"
    steps = moved_step(ends, moves, head=head) + moved_step(ends, moves / 5, head=head)
    path = solve(tmp_path, deck(MESH, steps))
    both = read(path, TOE, PLATE, 2, in_phase=True)
    first, second = both.points[0].normal_mpa
    assert first / second == pytest.approx(5, rel=0.01)
    assert doubts_of_pass(both) == {"increments"}
    case = read(path, TOE, PLATE, steps=["1"])
    assert (codes(case), doubts_of_pass(case)) == ({"increments"}, set())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a\n0\n1\n", "1 columns of factors"),
        ("a,b,c\n0,0,0\n1,1,1\n", "3 columns of factors"),
        ("time [s],a\n0,0\n1,1\n2,0\n", "Not taken for factors: time"),
        ("step2,step1\n0,0\n1,1\n0,0\n", "another order"),
        ("LC20,LC10\n0,0\n1,1\n0,0\n", "another order"),
        ("a,b\n0,0\n1,\n0,0\n", "no gaps"),
        ("amplitude,mean,cycles\n1,1,1e6\n", "whole ranges"),
        *(
            (f"a,{name},cycles\n1,1,1e6\n", "whole ranges")
            for name in ("half range", "b ±", "b [+/-kN]", "peak factor", "b maximum", "Fmax")
        ),
    ],
)
def test_loads_that_do_not_fit_the_steps(model, tmp_path, text, words):
    path = model(steps={"S_1": tensor(MESH.nodes, xx=1), "S_2": tensor(MESH.nodes, xx=2)})
    (tmp_path / "loads.csv").write_text(text)
    with pytest.raises(wl.InputError, match=words):
        read(path, TOE, PLATE, loads=tmp_path / "loads.csv")


@pytest.mark.parametrize(
    ("steps", "names"),
    [
        (("Stress_axial", "Stress_wheel"), ("axial", "wheel")),
        (("S_axial", "S_bending"), ("Faxial [kN]", "bend")),
        (("S_Mx", "S_My"), ("load Mx", "load My")),
        (("S_lane", "S_lane_left"), ("lane", "left lane")),
        (("S_1_2", "S_2_1"), ("F1.2", "F2.1")),
    ],
)
def test_load_columns_are_held_against_the_words_of_the_steps(model, tmp_path, steps, names):
    path = model(steps={step: tensor(MESH.nodes, xx=1) for step in steps})
    loads = tmp_path / "loads.csv"
    loads.write_text(f"{names[0]},{names[1]},cycles\n30,25,2e6\n")
    assert read(path, TOE, PLATE, loads=loads, steps=steps).load_ranges.tolist() == [[30], [25]]
    with pytest.raises(wl.InputError, match="another order"):
        read(path, TOE, PLATE, loads=loads, steps=steps[::-1])


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("0.0,0.0\n30.0,25.0\n0.0,0.0\n", {"repeats": 2e6}),
        ("step 2;step 10\n0;0\n30,0;25,0\n0;0\n", {"repeats": 2e6}),
        ("F0,F1\n0,0\n30,25\n", {"repeats": 2e6}),
        ("time [s],a,b\n0,0,0\n788.94,30,25\n1577.88,0,0\n", {"required_life_years": 100}),
        ("a,b,cycles\n30,25,2e6\n", {}),
        ("lower deck,wheel peak-to-peak,cycles\n30,25,2e6\n", {}),
    ],
)
def test_files_of_loads(model, tmp_path, text, fields):
    steps = {
        "S_10": tensor(MESH.nodes, xx=2),
        "E": tensor(MESH.nodes),
        "S_2": tensor(MESH.nodes, xx=1),
    }
    (tmp_path / "loads.csv").write_text(text)
    result = wl.assess(read(model(steps=steps), TOE, PLATE, loads=tmp_path / "loads.csv", **fields))
    assert result.utilisation == pytest.approx(0.8**3, rel=1e-5)
    assert not critical(result)


def _rig(header, counter):
    swings = enumerate([0, 60, 0, -60] * 10 + [0])
    return header + "".join(f"{counter(row)},{load}\n" for row, load in swings)


def _under_file(model, tmp_path, text, **fields):
    (tmp_path / "loads.csv").write_text(text)
    return wl.assess(read(model(xx=1), TOE, PLATE, loads=tmp_path / "loads.csv", **fields))


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        (_rig("time [s],cycles,F\n", lambda row: f"{row},{row // 4}"), {"repeats": 2e5}),
        (_rig("time [s],cycles,F\n", lambda row: f"{row},{row / 4}"), {"repeats": 2e5}),
        (_rig("cycles,F\n", lambda row: 5000 + row // 4), {"repeats": 2e5}),
        (_rig("n,F\n", lambda row: row), {"repeats": 2e5}),
        ("F,cycles [1e6]\n0,1\n120,2\n0,3\n", {}),
        ("F,cycles (millions)\n120,2\n", {}),
        ("F,Cycles x1000\n120,2000\n", {}),
        ("F,cycles per year\n120,2e4\n", {"required_life_years": 100}),
        ("N,cycles\n120,2e6\n", {}),
        ("time [s],F,cycles\n0,120,1.5e6\n9,120,5e5\n", {"cycles_column": "cycles"}),
    ],
)
def test_cycles_and_counters_in_a_file_of_loads(model, tmp_path, text, fields):
    result = _under_file(model, tmp_path, text, **fields)
    assert result.utilisation == pytest.approx(1.2**3, rel=0.02)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *(
            (f"{name},cycles\n20,2e6\n", "load-unit")
            for name in ("F [ksi]", "F (x10)", "F x10", "F [10 kN]", "F (1/10)", "F [MN]", "F [t]")
        ),
        ("F [ksi]\n0\n20\n0\n", "load-unit"),
        ("F,unit,cycles\n20,ksi,2e6\n", "unit-overridden"),
        ("state,F,cycles\nmax,60,2e6\nmin,-60,2e6\n", "range-or-amplitude"),
        ("kind,F,cycles\namplitude,60,2e6\n", "range-or-amplitude"),
        ("F,cycles\n60,2e6\n-60,2e6\n", "range-or-amplitude"),
        ("ΔF\n90\n70\n60\n", "listed-ranges"),
        ("F,cycles,period\n120,200,per day\n", "cycles-per-event"),
        ("F,cycles per train\n120,200\n", "cycles-per-event"),
        ("time [s],cycles,F\n0,1,0\n1,1,60\n2,7,-60\n3,90,0\n", "load-columns"),
    ],
)
def test_what_a_file_of_loads_says_and_is_not_applied(model, tmp_path, text, code):
    fields = {} if "cycles" in text else {"repeats": 2e6}
    result = _under_file(model, tmp_path, text, **fields)
    assert (result.verdict, critical(result)) == ("pass", [code])


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{name},cycles\n80,2e6\n"
            for name in ("F [kN]", "F [N/mm2]", "Fx (lane 2)", "load (2)")
        ),
        "case,F,cycles\nlorry,80,1e6\nbus,60,1e6\n",
        "case,F range,cycles\npeak hour,80,2e6\n",
    ],
)
def test_an_ordinary_file_of_loads_is_not_doubted(model, tmp_path, text):
    result = _under_file(model, tmp_path, text)
    assert (result.verdict, critical(result)) == ("pass", [])


@pytest.mark.parametrize(
    "text",
    [
        "11,0,10\n11,10,10\n",
        "z_mm,y_mm,x_mm\n10,0,11\n10,10,11\n",
        "node,X [m],Y [m],Z [m]\n1,0.011,0,0.01\n2,0.011,0.01,0.01\n",
    ],
)
def test_files_of_toes(model, tmp_path, text):
    (tmp_path / "toe.csv").write_text(text)
    assert places(read(model(), tmp_path / "toe.csv", PLATE))[[0, -1]] == pytest.approx(
        np.array(TOE)
    )


def test_a_toe_out_from_an_attachment_that_shares_no_nodes(model):
    def block(counts, origin):
        cells = list(itertools.product(*map(range, counts)))
        return grid(cells, lambda i, j, k: (4 * i + origin[0], 5 * j, 5 * k + origin[1]))

    plate, web = block((10, 2, 2), (0, 0)), block((2, 2, 3), (3, 10))
    elements = np.vstack([plate.elements, web.elements + len(plate.nodes)])
    mesh = plate._replace(nodes=np.vstack([plate.nodes, web.nodes]), elements=elements)
    path = model(mesh, xx=103 - 2 * (mesh.nodes[:, 0] - 11))
    assert not codes(read(path, TOE, PLATE))
    assert doubts_of_pass(read(path, [[14, 0, 10], [14, 10, 10]], PLATE)) == {"toe-misplaced"}


def test_a_text_file_far_from_the_origin(tmp_path):
    ends = np.flatnonzero(np.abs(X) > 40.9)
    step = moved_step(ends, MESH.nodes[ends] * [1, 0, 0] / 2620)
    path = solve(tmp_path, deck(MESH._replace(nodes=MESH.nodes + 12_000), step))
    case = read(path, np.add(TOE, 12_000), np.add(PLATE, 12_000))
    assert doubts_of_pass(case) == {"rounded-coordinates"}


@pytest.mark.parametrize(
    ("footer", "code"),
    [
        ("# dynamic factor 1.4 not included", "calibration-factor"),
        ("Total,,9e6", "values-lost"),
        ("# Total cycles: 2e6", None),
    ],
)
def test_the_footer_of_a_file_of_loads(model, tmp_path, footer, code):
    path = model(steps={"S_1": tensor(MESH.nodes, xx=1), "S_2": tensor(MESH.nodes, xx=2)})
    (loads := tmp_path / "loads.csv").write_text(f"F1,F2,cycles\n30,25,2e6\n{footer}\n")
    assert doubts_of_pass(read(path, TOE, PLATE, loads=loads)) == {code} - {None}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("equivalent range,cycles\n50,1e8\n", "equivalent-range"),
        ("range,cycles\n0,1e7\n40,4e6\n80,8e5\n", "bins-from-zero"),
    ],
)
def test_ranges_of_loads_are_doubted_as_those_of_stresses(model, tmp_path, text, code):
    (tmp_path / "loads.csv").write_text(text)
    case = read(model(xx=1), TOE, PLATE, loads=tmp_path / "loads.csv")
    detail = wl.Detail("en1993-1-9", "100", thickness_mm=10, options={"gamma_mf": 1})
    assert code in doubts_of_pass(attrs.evolve(case, detail=detail))
