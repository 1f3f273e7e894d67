"""The tutorial prints what it shows, and its notebook runs. Run this file to record the output."""

import csv
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
import rainflow

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/tutorial.md"
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*\n)((?:(?!\$ |```).*\n)*)", re.MULTILINE)


def copied(folder):
    ignored = shutil.ignore_patterns("bridge.*", "notebook.html")
    return shutil.copytree(ROOT / "examples/tutorial", Path(folder, "tutorial"), ignore=ignored)


def printed(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", command],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        cwd=folder,
        env=os.environ | {"PATH": path},
    )
    return done.stdout.rstrip() + "\n"


def worst_damage():
    """G3 on category 56, γMf = 1.15, for 50 years: by another counter and EN's formulas."""
    category_mpa = 56 / 1.15
    limit_mpa = category_mpa * (2 / 5) ** (1 / 3)
    damage = 0
    for path in (ROOT / "examples/tutorial/logs").glob("*.csv"):
        stress_mpa = 0.21 * np.loadtxt(path, delimiter=",", skiprows=1, usecols=3)
        peak = stress_mpa.argmax()  # a record that repeats is counted from its peak to its peak
        for range_mpa, cycles in rainflow.count_cycles(
            [*stress_mpa[peak:], *stress_mpa[: peak + 1]]
        ):
            if range_mpa > limit_mpa:
                damage += cycles / 2e6 * (range_mpa / category_mpa) ** 3
            elif range_mpa > limit_mpa * (5 / 100) ** (1 / 5):
                damage += cycles / 5e6 * (range_mpa / limit_mpa) ** 5
    return damage * 50 * 365.25 * 86400 / 1800


def test_the_tutorial_prints_what_it_shows(tmp_path):
    folder, shown = copied(tmp_path), COMMAND.findall(PAGE.read_text("utf-8"))
    assert len(shown) == 6
    for command, output in shown:
        assert printed(command, folder) == output
        assert output.count("\n") <= 50
    with (folder / "bridge.csv").open(encoding="utf-8-sig") as file:
        damages = {row["id"]: float(row["damage"]) for row in csv.DictReader(file)}
    assert damages["north cover plate A"] == pytest.approx(worst_damage(), rel=1e-5)
    html = (folder / "bridge.html").read_text("utf-8")
    assert (html.count('class="later brief"'), html.count("<svg"), "Your name" in html) == (
        12,
        24,
        True,
    )


def test_the_tutorial_installs_as_the_readme_does():
    assert "`pip install .`" in (ROOT / "README.md").read_text("utf-8")
    assert re.findall(r"(?m)^\w+ install.*", PAGE.read_text("utf-8")) == ["pip install ."]


def test_the_notebook_runs(tmp_path):
    folder = copied(tmp_path)
    notebook = nbformat.read(folder / "gauges.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(folder), timeout=300, startup_timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert {output.output_type for output in outputs} == {"execute_result"}
    doubted, worst = (each.data for each in outputs if "Result" in each.data["text/plain"])
    assert "partial-factor-unset" in doubted["text/html"]
    assert f"FAIL, utilisation={worst_damage():.4g}," in worst["text/plain"]
    assert sum("image/png" in output.data for output in outputs) == 2
    assert "south cover plate A" in (folder / "notebook.html").read_text("utf-8")
    assert not list(folder.glob("bridge.*")), "those are the tutorial's"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        here = copied(scratch)
        text = COMMAND.sub(lambda f: f"$ {f[1]}{printed(f[1], here)}", PAGE.read_text("utf-8"))
    PAGE.write_text(text, encoding="utf-8")
