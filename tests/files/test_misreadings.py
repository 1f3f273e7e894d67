"""Files that would read too low, or stretch the life, if they were taken at face value."""

import json
import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from typer.testing import CliRunner

import weldlife as wl
from support import ROOT
from weldlife_cli.main import app
from weldlife_server.client import Client

CHECK = ("check", "--code", "iiw", "--category", "FAT80")
YEAR_S = 365.25 * 86400
JITTER_S = np.random.default_rng(1).uniform(0, 0.018, 2000)


@pytest.fixture
def answer(tmp_path):
    def answer(text, *arguments):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        command = [*map(str, arguments), str(tmp_path / "data.csv"), "--json"]
        return json.loads(CliRunner().invoke(app, command, catch_exceptions=False).stdout)

    return answer


def says(response, words):
    return any(words in warning for warning in response["warnings"])


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("timestamp", lambda i, s: (datetime(2024, 5, 1) + timedelta(seconds=int(s))).isoformat()),
        ("time_s", lambda i, s: f"{s:.1f}"),
        ("time_s", lambda i, s: f"{s + JITTER_S[i]:.4f}"),
    ],
    ids=["whole seconds", "rounded", "jittered"],
)
def test_an_outage_is_a_gap_however_coarse_the_times(answer, header, stamp):
    rows = (f"{stamp(i, i / 50 + 86400 * (i >= 1000))},{80 * (i % 2)}\n" for i in range(2000))
    text = f"{header},G1 [MPa]\n{''.join(rows)}"
    assert "row 1002" in answer(text, *CHECK)["error"]["message"]
    result = answer(text, *CHECK, "--gaps", "split")["damage"]
    # Two records of 20 s; whole seconds lose one second of each.
    assert result["life_years"] * result["damage"] * YEAR_S == pytest.approx(39, abs=1.01)


def test_pauses_in_a_list_of_peaks_are_warned_of(answer):
    text = "time_s,G1 [MPa]\n0,0\n1,80\n4,0\n6,80\n50,0\n51,80\n54,0\n"
    assert says(answer(text, *CHECK), "count as measured time")


@pytest.mark.parametrize("times", [("0", "n/a", "2"), ("10:00:00", "10:00:61", "10:00:02")])
def test_a_time_column_that_cannot_be_followed_is_warned_of(answer, times):
    text = "time [s],G1 [MPa]\n" + "".join(f"{t},{80 * (i % 2)}\n" for i, t in enumerate(times))
    assert says(answer(text, *CHECK), "gaps in it may go unnoticed")
    assert "--duration-s" in answer(text, *CHECK, "--required-life-years", 1)["error"]["message"]


@pytest.mark.parametrize("name", ["Half range", "Semi-range", "half stress range"])
def test_half_a_range_is_an_amplitude(answer, name):
    assert answer(f"{name} [MPa],cycles\n40,2e6\n", *CHECK)["damage"]["damage"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Range [MPa],Cycles [Mn]", "may be scaled"),
        ("Range [MPa],Cycles x 10^-3", "may be scaled"),
        ("Stress [MPa],Number", "ranges or amplitudes"),
        ("Range [MPa],Frequency", "column named cycles"),
        ("Range [MPa],Number of trucks", "column named cycles"),
        ("Stress range lower bound [MPa],cycles", "no column of stress"),
        ("Bin min [MPa],cycles,Bin max [MPa]", "must be a range"),
    ],
)
def test_refusals(answer, header, words):
    rows = [
        ",".join(row[: header.count(",") + 1]) for row in (("40", "900", "80"), ("80", "5", "120"))
    ]
    assert words in answer("\n".join([header, *rows]), *CHECK)["error"]["message"]


def test_what_is_left_out_or_looks_wrong_is_warned_of(answer):
    response = answer("Range (MPa),Cycles,Repeats\n80,1000,50\n", *CHECK, "--thickness-mm", 0.04)
    assert says(response, "Repeats is not used")
    assert says(response, "in metres")
    assert says(answer("Dehnung\n0\n0.0004\n0\n", *CHECK), "as strains")


@pytest.mark.parametrize(
    ("second", "life_years"), [("86400", 1e4 / 365.25), ("", 1e4 / 365.25), ("3600", None)]
)
def test_the_bands_of_a_detail_share_one_duration(answer, second, life_years):
    text = "id,code,category,range_mpa,cycles,duration_s\n"
    text += f"a,jssc,E,80,120,86400\na,jssc,E,160,10,{second}\n"
    response = answer(text, "assess")
    if life_years is None:
        assert "must agree" in response["error"]["message"]
    else:
        assert response["damage"]["life_years"] == pytest.approx(life_years)


def test_a_server_needs_its_port():
    with pytest.raises(wl.InputError, match="HOST:PORT"):
        Client("127.0.0.1")


def test_the_manual_lists_every_notice_of_the_readers():
    folders = (
        "engine/weldlife_files",
        "plugins/weldlife_plugins/formats",
        "server/weldlife_cli/cases",
    )
    source = "".join(p.read_text("utf-8") for f in folders for p in (ROOT / f).rglob("*.py"))
    source += (ROOT / "engine/weldlife/loading/time_index.py").read_text("utf-8")
    codes = set(re.findall(r'(?:[Nn]otice\(|^ {8}\(\n)\s*"([a-z]+(?:-[a-z]+)+)",', source, re.M))
    section = (ROOT / "docs/file-notices.md").read_text("utf-8")
    firsts = " ".join(re.findall(r"(?m)^\| (`.*?) \|", section))
    listed = set(re.findall(r"`([a-z-]+)`", firsts))
    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    assert (listed - codes, [code for code in codes if f"`{code}`" not in pages]) == (set(), [])
