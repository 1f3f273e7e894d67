"""A result's repr, HTML, figures and DataFrames; a Series as a history; the steps' symbols."""

import re
import sys
import tomllib

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import weldlife as wl
from support import ROOT, critical, damage
from weldlife_api.messages import case_of
from weldlife_cli.cases.request_fields import request_from
from weldlife_report import render
from weldlife_report.typesetting import typeset

YEAR_S = 365.25 * 86400
SECONDS = pd.date_range("2025-03-30", periods=7201, freq="s", tz="Europe/Berlin")
TEMPLATES = sorted(ROOT.glob("server/weldlife_cli/templates/*.toml"))


def swings(index):
    return pd.Series(100.0 * (np.arange(len(index)) % 2), index)


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.stem)
def test_every_kind_of_result_shows_itself(path):
    _, case = case_of(request_from(tomllib.loads(path.read_text("utf-8"))))
    result = wl.assess(case)
    assert re.fullmatch(rf"<{type(result).__name__} .{{10,200}}>", repr(result))
    assert f"{len(result.steps)} steps" in result._repr_html_()
    assert {isinstance(each, Figure) for each in result.figures(case).values()} == {True}
    frames = result.dataframes()
    assert list(frames["steps"]["name"]) == [step.name for step in result.steps]
    assert list(frames["summary"]["verdict"]) == [result.verdict.value]


def test_a_doubted_pass_says_so_in_every_view():
    result = damage(wl.Spectrum([80], [1.8e6]), wl.Detail("en1993-1-9", "80", thickness_mm=10))
    assert "PASS, utilisation=0.9, " in repr(result)
    assert "CRITICAL: partial-factor-unset" in repr(result)
    assert "in doubt" in result._repr_html_().partition("<details")[0]
    assert list(result.dataframes()["summary"]["critical"]) == ["partial-factor-unset"]


def test_a_life_that_another_check_overrules_is_no_headline():
    detail = wl.Detail("en1993-1-9", "80", options={"yield_strength_mpa": 235})
    shear = wl.ShearStress(
        detail=wl.Detail("en1993-1-9", "80", options={"stress": "shear"}),
        loading=wl.Spectrum([80], [4e6]),
    )
    for result in (
        damage(wl.Spectrum([400], [1]), detail),
        damage(wl.Spectrum([80], [1]), detail, shear=shear),
    ):
        headline = result._repr_html_().partition('"headline"')[2].partition("<details")[0]
        assert ("FAIL" in headline, "life<" in headline, "life" in repr(result)) == (
            True,
            False,
            False,
        )


def test_dataframes_hold_the_cycles_of_the_astm_example():
    result = wl.assess(wl.CountCase(wl.History([-2, 1, -3, 5, -1, 3, -4, 4, -2])))
    by_range = result.dataframes()["cycles"].groupby("range_mpa")["cycles"].sum()
    assert by_range.to_dict() == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}
    assert list(result.figures()) == ["The rainflow matrix."]
    with pytest.raises(wl.InputError, match="must be the case that gave"):
        result.figures(wl.DamageCase(curve=wl.SNCurve(100, 2e6, 3), loading=wl.History([0, 1])))


def test_dataframes_ask_for_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        damage(wl.Spectrum([80], [1])).dataframes()


def test_records_are_plotted_against_time_end_to_end():
    parts = [wl.History([0, 50, 0], duration_s=7200), wl.History([0, 90, 0], duration_s=3600)]
    case = wl.DamageCase(curve=wl.SNCurve(100, 2e6, 3), loading=wl.Mix(parts))
    (axes,) = wl.assess(case).figures(case)["The 2 records, end to end: the samples."].axes
    assert axes.get_xlabel() == "Time (h)"
    assert axes.lines[0].get_xydata().tolist() == [
        [0, 0],
        [1, 50],
        [2, 0],
        [2, 0],
        [2.5, 90],
        [3, 0],
    ]


@pytest.mark.parametrize(
    ("index", "duration_s", "codes"),
    [
        (SECONDS, 7200, []),  # across a change to summer time
        (SECONDS[::-1], 7200, []),
        ((SECONDS - SECONDS[0]).as_unit("ms"), 7200, []),
        (SECONDS.astype("timestamp[ns, UTC][pyarrow]"), 7200, []),
        (SECONDS.append(SECONDS + pd.Timedelta(days=30)), 14400, ["gaps"]),
        (SECONDS.append(SECONDS), 14400, ["gaps", "time-repeated"]),
        (SECONDS.delete(range(9, 7000, 10)), 7200, ["clock-pauses"]),
        (SECONDS.floor("min"), 7200, ["clock-coarse"]),
        (SECONDS.insert(5, pd.NaT), None, ["clock-unreadable"]),
        (SECONDS[np.random.default_rng(0).permutation(7201)], None, ["clock-unreadable"]),
        (np.arange(9.0), None, []),
        (SECONDS[:1], None, []),
    ],
)
def test_a_time_index_gives_the_measured_time(index, duration_s, codes):
    history = wl.History(swings(index))
    assert (history.duration_s, [notice.code for notice in history.notices]) == (duration_s, codes)
    assert wl.History(swings(index), duration_s=5).duration_s == 5


def test_idle_days_between_records_do_not_lengthen_the_life():
    series = pd.concat([swings(SECONDS), swings(SECONDS + pd.Timedelta(days=30))])
    # A cycle of 100 MPa every 2 s, on a curve that gives 2e6 of them.
    assert damage(wl.History(series)).life_years == pytest.approx(4e6 / YEAR_S)
    shuffled = swings(SECONDS).sample(frac=1, random_state=0)
    assert "clock-unreadable" in critical(damage(wl.History(shuffled, repeats=1)))


@pytest.mark.parametrize(
    ("code", "category", "symbols"),
    [
        ("iiw", "FAT80", ["FATd", "ΔσL,d"]),
        ("en1993-1-9", "71", ["ΔσC,d", "ΔσD,d"]),
        ("dnv-rp-c203", "D", ["ā1,t", "ā2,t"]),
        ("aashto", "C", ["(ΔF)n"]),
        ("bs7608", "F", ["Cd", "Δσ(1e+07)"]),
        ("jssc", "E", ["ΔσR"]),
    ],
)
def test_a_checker_can_work_the_damage_out_from_its_steps(code, category, symbols):
    detail = wl.Detail(code, category, thickness_mm=40)
    result = damage(wl.Spectrum([100, 80, 30], [1e4, 1e5, 1e7]), detail)
    steps = [step for step in result.steps if step.name.startswith("Damage of")]
    assert all(symbol in step.formula for symbol, step in zip(symbols, steps, strict=True))
    worked = [eval(step.numbers.replace("×", "*").replace("^", "**")) for step in steps]
    assert worked == pytest.approx([step.value for step in steps], rel=1e-4)
    assert sum(worked) == pytest.approx(result.damage, rel=1e-4)


def test_formulas_are_typeset_and_text_stays_text():
    assert typeset("(Σn / 2e+06) (Δσeq / ΔσC,d)^3 - D^(1/(m - 1)) <b>") == (
        "(Σn / 2×10⁶) (Δσ<sub>eq</sub> / Δσ<sub>C,d</sub>)<sup>3</sup> − D<sup>1/(m − 1)</sup> "
        "&lt;b&gt;"
    )
    assert typeset("1e7^3 2.5e-11") == "(10⁷)<sup>3</sup> 2.5×10⁻¹¹"


def test_the_title_block_is_text_in_the_page_and_in_its_foot():
    case = wl.DamageCase(curve=wl.SNCurve(100, 2e6, 3), loading=wl.Spectrum([80], [1]))
    html = render({"a": case}, project='"</style><b>', structure="S1", author="Me", revision="C")
    assert "</style><b>" not in html
    assert "<span>Project</span>&#34;&lt;/style&gt;&lt;b&gt;<" in html
    assert all(f"</span>{text}<" in html for text in ("S1", "Me", "C"))
    with pytest.raises(wl.InputError, match="author: has 201 characters"):
        render({"a": case}, author="x" * 201)
