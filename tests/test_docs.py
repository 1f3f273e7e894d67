"""What the docs and examples show must work as it stands."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from forks import run_forked
from support import ROOT, blocks, run, running_server, shell

PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
DEFAULT_ADDRESS = "127.0.0.1:50051"


def each_block(language, pattern=""):
    return [
        pytest.param(block, id=f"{page}-{index}")
        for page in PAGES
        for index, block in enumerate(blocks(page, language))
        if re.match(pattern, block)
    ]


def assert_assessed(file):
    done = run("assess", file, "--json", "--strict")
    assert done.returncode in (0, 1), done.stdout + done.stderr
    assert json.loads(done.stdout)["steps"]
    assert "SEVERITY_CRITICAL" not in done.stdout


@pytest.fixture
def folder(tmp_path):
    """A folder with the data files that the docs name."""
    wave = 20 * np.sin(np.arange(600.0))
    rows = "".join(f"{i / 10},{value:.3f},{value / 2:.3f}\n" for i, value in enumerate(wave))
    (tmp_path / "girder.dat").write_text("time [s],G1 [microstrain],G2 [microstrain]\n" + rows)
    (tmp_path / "girder.csv").write_text("time [s],G1 [MPa],G2 [MPa]\n" + rows)
    (tmp_path / "monday.csv").write_text("stress_mpa\n0\n50\n0\n")
    properties = {"unit_string": "MPa", "wf_increment": 0.1}
    for name in ("calm", "windy", "storm"):
        with TdmsWriter(tmp_path / f"{name}.tdms") as writer:
            writer.write_segment(
                [ChannelObject("tower", g, wave, properties) for g in ("G1", "G2")]
            )
    case = {
        "detail": {"code": "jssc", "category": "E"},
        "loading": {"history": {"stress_mpa": [0, 9]}},
    }
    (tmp_path / "cases.jsonl").write_text(json.dumps({"damage": case}))
    return tmp_path


@pytest.mark.parametrize("block", each_block("python"))
def test_python(block, address, tmp_path):
    script = ["-c", block.replace(DEFAULT_ADDRESS, address)]
    if sys.platform == "linux" and block not in blocks("README.md", "python"):
        done = run_forked(script, tmp_path)
    else:
        command = [sys.executable, "-W", "error", *script]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("block", each_block("toml", "id ="))
def test_case_files(block, tmp_path):
    (tmp_path / "case.toml").write_text(block, encoding="utf-8")
    assert_assessed(tmp_path / "case.toml")


@pytest.mark.parametrize(
    "file",
    sorted([*ROOT.glob("examples/*.toml"), *ROOT.glob("server/weldlife_cli/templates/*.toml")]),
    ids=lambda path: path.name,
)
def test_example_cases(file):
    assert_assessed(file)


@pytest.mark.parametrize("block", each_block("sh", "weldlife (init|assess|check)"))
def test_commands(block, folder):
    assert "PASS" in shell(block, folder)


def test_the_readme_s_first_result(tmp_path):
    (shown,) = blocks("README.md", "text")
    assert f"utilisation {5e5 / 2e6 * (100 * 1.15 / 80) ** 3:.4f}" in shown
    assert shell(blocks("README.md", "sh")[0], tmp_path).startswith(shown)


@pytest.mark.parametrize("block", each_block("csv"))
def test_tables_of_details(block, folder):
    (folder / "details.csv").write_text(block, encoding="utf-8")
    assert shell("weldlife assess details.csv", folder).count("PASS") >= 2


@pytest.mark.parametrize("block", each_block("sh", r"id=\$\(weldlife jobs|weldlife monitors"))
def test_jobs_and_monitors(block, folder):
    with running_server(folder) as (_, address):
        printed = shell(f"export WELDLIFE_SERVER={address}\n{block}", folder)
    assert "PASS" in printed
    assert "gamma_m is not given" not in printed


@pytest.mark.parametrize("block", each_block("sh", "buf curl --protocol grpc"))
def test_buf_curl_through_reflection(block, address, tmp_path):
    answer = json.loads(shell(block.replace(DEFAULT_ADDRESS, address), tmp_path))
    (response,) = answer.get("responses", [answer])
    assert (response["damage"]["damage"], response["verdict"]) == (
        pytest.approx(0.5),
        "VERDICT_PASS",
    )


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    text = (ROOT / page).read_text("utf-8")
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_page_is_in_the_sites_navigation():
    listed = re.findall(r"(?m)[ ]([\w/-]+\.md)$", (ROOT / "mkdocs.yml").read_text("utf-8"))
    left_out = {page.removeprefix("docs/") for page in PAGES[1:]} - set(listed)
    assert not left_out, "add these pages to `nav` in mkdocs.yml"


def test_the_manual_explains_every_code_of_a_notice():
    sources = (p for top in ("engine", "plugins", "server") for p in (ROOT / top).rglob("*.py"))
    given = re.compile(r'(?:[nN]otice|_suspect)\(\s*"([a-z-]+)"')
    codes = {code for path in sources for code in given.findall(path.read_text("utf-8"))}
    manual = "".join((ROOT / page).read_text("utf-8") for page in PAGES)
    assert len(codes) > 50
    assert sorted(code for code in codes if f"`{code}`" not in manual) == []
