"""The commands on a model, from the example's deck to its report."""

import json
import shutil

import meshio
import numpy as np
import pytest
from typer.testing import CliRunner

import weldlife as wl
from support import ROOT, blocks, damage, shell
from weld_support import joint, need_calculix, stored, tensor, write_vtu
from weldlife_cli.main import app

DETAIL = "--thickness-mm 10 --code en1993-1-9 --category 100 --option gamma_mf=1"


def command(text):
    return CliRunner().invoke(app, text.split(), catch_exceptions=False)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored("trans_hex_h10.frd", tmp_path).rename("t.frd")
    (tmp_path / "toe.csv").write_text("x_mm,y_mm,z_mm\n11,0,10\n11,10,10\n")
    (tmp_path / "loads.csv").write_text("tension,bending,shear\n0,0,0\n50,20,10\n0,0,0\n")
    return tmp_path


def weld(more, model="t.frd"):
    return command(f"weld {model} --toe toe.csv --plate-point 30,5,10 {DETAIL} {more}")


def test_the_manual_takes_the_gusset_from_deck_to_report(tmp_path):
    need_calculix()
    shutil.copytree(ROOT / "examples/gusset", tmp_path, dirs_exist_ok=True)
    printed = shell(blocks("docs/weld-lines.md", "sh")[0], tmp_path)
    assert (printed.count("PASS"), "CRITICAL" in printed) == (3, False)
    page = (tmp_path / "gusset.html").read_text("utf-8")
    assert (page.count("<svg"), page.count("data:image/png") > 0) == (4, True)
    toe = meshio.read(tmp_path / "toe.vtu")
    worst = toe.point_data["utilisation"].argmax()
    assert toe.points[worst] == pytest.approx([56, 0, 10])
    loads = np.loadtxt(tmp_path / "loads.csv", delimiter=",", skiprows=1)[:, 1:]
    detail = wl.Detail("en1993-1-9", "100", options={"gamma_mf": 1.35})
    history = wl.History(loads @ [1.3566, 1.6358], duration_s=600)
    by_hand = damage(history, detail, required_life_years=50)
    assert toe.point_data["damage"][worst] == pytest.approx(by_hand.damage, rel=1e-3)
    assert by_hand.damage > 0.3
    (tmp_path / "case.toml").write_text(blocks("docs/weld-lines.md", "toml")[0])
    answer = json.loads(command(f"assess {tmp_path / 'case.toml'} --json --strict").stdout)
    assert answer["utilisation"] == pytest.approx(by_hand.damage, rel=1e-3)


def test_a_history_a_range_and_a_server_agree(folder, address):
    for loads in (
        "--loads loads.csv --repeats 2e6",
        f"--loads loads.csv --repeats 2e6 --server {address}",
        "--load-range 50,20,10 --cycles 2e6",
        "--load-range 50,-20,10 --cycles 2e6 --any-phase",
        "--step 3 --step 1 --load-range 30,50 --cycles 2e6",
    ):
        answer = json.loads(
            weld(f"--method a-coarse --stress-unit MPa --json --strict {loads}").stdout
        )
        assert answer["utilisation"] == pytest.approx(0.8**3, rel=2e-3)
        assert answer["weld_line"]["points"][0]["normal_mpa"][0] == pytest.approx(1, abs=1e-3)


def test_the_doubts_of_the_model_reach_the_verdict(folder):
    done = weld("--load-range 104,0,0 --cycles 2e6 --strict")
    assert (done.exit_code, "[coarse-mesh]" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("", "--loads: give it"),
        ("--load-range 1,2 --cycles 1", "--load-range: has 2 ranges"),
        ("--load-range 1,2,x --cycles 1", "--load-range: got '1,2,x'"),
        ("--load-range 1,2,3", "--cycles: is not given"),
        ("--loads loads.csv --step 4", "--step: unknown step"),
        ("--loads loads.csv --length-unit cm", "--toe: the point (11, 10, 10) is"),
        ("--loads loads.csv --vtu loads.csv", "would overwrite"),
    ],
)
def test_refusals_name_the_flag(folder, more, words):
    done = weld(more)
    assert (done.exit_code, words in done.stderr) == (2, True), done.stderr


def test_results_for_paraview_lie_on_a_model_in_metres(folder):
    mesh = joint()
    write_vtu(
        folder / "m.vtu", mesh._replace(nodes=mesh.nodes / 1e3), {"S": tensor(mesh.nodes, xx=1e6)}
    )
    done = weld(
        "--length-unit m --stress-unit Pa --load-range 110 --cycles 2e6 --vtu o.vtu", "m.vtu"
    )
    toe = meshio.read(folder / "o.vtu")
    assert (done.exit_code, toe.points[-1]) == (1, pytest.approx([0.011, 0.01, 0.01]))
    assert toe.point_data["utilisation"] == pytest.approx(1.1**3)


def test_inspect_proposes_the_toes_of_a_ring(folder):
    mesh = joint("ring")
    write_vtu(folder / "m.vtu", mesh, {"S": tensor(mesh.nodes, xx=1), "E": tensor(mesh.nodes)})
    found = json.loads(command("inspect m.vtu --json").stdout)
    assert [(step["name"], step["is_read"]) for step in found["steps"]] == [
        ("S", True),
        ("E", False),
    ]
    radii = [toe["length_mm"] / (2 * np.pi) for toe in found["toes"]]
    assert radii == pytest.approx([71, 65, 55, 49], rel=0.005)
    assert {(toe["is_closed"], toe["thickness_mm"]) for toe in found["toes"]} == {(True, 10)}


def test_inspect_refuses_shells_and_flags_of_the_other_kind(folder):
    stored("shell_2d.frd", folder)
    assert "lost their bending" in command("inspect shell_2d.frd").stdout
    for text in ("shell_2d.frd", "t.frd --unit Pa", "loads.csv --stress-unit Pa"):
        assert command(f"inspect {text}").exit_code == 2


def test_one_bad_weld_in_a_file_leaves_the_others(folder):
    detail = {"code": "en1993-1-9", "category": 100, "thickness_mm": 10}
    shared = {"file": "t.frd", "toe": "toe.csv", "plate_point": [30, 5, 10], "detail": detail}
    shared |= {"loads": "loads.csv", "repeats": 2e6, "method": "a-coarse"}
    own = {"load_range": [100, 0, 0], "cycles": 1, "detail": detail | {"category": 90}}
    welds = [{"id": "a"}, {"id": "b", "plate_piont": [0, 0, 0]}, own]
    (folder / "case.json").write_text(json.dumps({"weld_line": shared | {"welds": welds}}))
    first, second, third = map(json.loads, command("assess case.json --json").stdout.splitlines())
    assert (first["id"], first["utilisation"]) == ("a", pytest.approx(0.8**3, rel=2e-3))
    assert "did you mean 'plate_point'" in second["error"]["message"]
    assert (third["id"], third["utilisation"]) == ("weld 3", pytest.approx(0.9**-3, rel=2e-3))
