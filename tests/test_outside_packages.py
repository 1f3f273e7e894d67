"""Plugins and clients, used as an outsider would: really installed, and called over gRPC."""

import json
import os
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import weldlife as wl
from support import ROOT, blocks, run, running_server, shell
from weldlife_server.client import Client


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The environment of a process that also has the example packages."""
    target = tmp_path_factory.mktemp("packages")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", target, *(ROOT / "examples/plugins").iterdir()], check=True)
    return {"PYTHONPATH": str(target)}


@pytest.mark.parametrize("name", ["bs7608", "misalignment"])
def test_example_packages_conform(installed, name):
    done = run("plugin", "check", name, env=installed)
    assert (done.returncode, "results repeat" in done.stdout) == (0, True), done.stdout


def test_example_packages_over_grpc_in_jobs_and_in_reports(installed, tmp_path):
    with running_server(tmp_path, env=installed) as (_, address), Client(address) as client:
        detail = wl.Detail("bs7608", "C", thickness_mm=32)
        result = client.assess(wl.DamageCase(detail=detail, loading=wl.Spectrum([100], [1])))
        assert result.life_cycles == pytest.approx(4.23e13 / (100 * 2**0.25) ** 3.5)
        # The published ranges at 1e7 cycles, in whole MPa.
        for category, range_mpa in {
            "B": 100,
            "C": 78,
            "D": 53,
            "E": 47,
            "F": 40,
            "F2": 35,
            "G": 29,
            "W": 25,
        }.items():
            case = wl.DamageCase(
                detail=wl.Detail("bs7608", category), loading=wl.Spectrum([1], [1e7])
            )
            assert round(client.assess(case).permissible_range_mpa) == range_mpa

        joint = {"thickness_mm": 20, "offset_mm": 2, "allowed_factor": 1.25}
        result = client.assess(wl.CustomCase("misalignment", joint))
        assert (result.output["stress_concentration_factor"], result.verdict) == (
            1.3,
            wl.Verdict.FAIL,
        )

        file, report = tmp_path / "case.json", tmp_path / "report.html"
        file.write_text(json.dumps({"custom": {"check": "misalignment", "input": joint}}))
        job = run("jobs", "submit", file, "--server", address).stdout.strip()
        answer = run("jobs", "result", job, "--wait", "--json", "--server", address).stdout
        assert json.loads(answer)["utilisation"] == pytest.approx(1.04)
        run("assess", file, "--server", address, "--report", report)
        assert "Stress magnification" in report.read_text("utf-8")


def test_the_plugin_guide_works_word_for_word(tmp_path):
    # An environment of its own on top of this one, so that nothing is installed here.
    bin_dir, folder = tmp_path / "venv/bin", tmp_path / "empty"
    venv.create(bin_dir.parent, symlinks=True)
    (packages,) = bin_dir.parent.glob("lib/*/site-packages")
    (packages / "base.pth").write_text(
        f"import site; site.addsitedir({site.getsitepackages()[0]!r})"
    )
    for command, module in (("pip", "pip"), ("pytest", "pytest"), ("weldlife", "weldlife_cli")):
        (bin_dir / command).write_text(f'#!/bin/sh\nexec "{bin_dir}/python" -m {module} "$@"\n')
        (bin_dir / command).chmod(0o755)
    folder.mkdir()
    # pip reads this variable's value the wrong way round: 0 turns isolation off.
    setup = f'export PATH="{bin_dir}:$PATH" PIP_NO_BUILD_ISOLATION=0\n'
    printed = shell(setup + "".join(blocks("docs/plugins/codes.md", "sh")), folder)
    assert "2 passed" in printed
    assert "acme" in Path(folder, "acme.html").read_text("utf-8")


@pytest.mark.skipif(
    not (ROOT / "examples/node/node_modules").exists() and not os.environ.get("REQUIRE_NODE"),
    reason="run `npm install` in examples/node",
)
def test_node_client(address):
    printed = shell(f"node assess.js {address}", ROOT / "examples/node")
    # FAT80 over 1.25 is 64 MPa: (8 × 1e4 + 4.2e5) / 2e6, and 8 × 499 999.5 / 2e6.
    assert "spectrum: VERDICT_PASS, damage 0.2500" in printed
    assert "history: VERDICT_FAIL, damage 2.000" in printed
    assert "plain object: SEVERITY_CRITICAL options-empty" in printed
    assert "INVALID_ARGUMENT: damage.detail.code" in printed
