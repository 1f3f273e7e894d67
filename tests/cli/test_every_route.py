"""A doubt that one command raises, the others raise too."""

import json
from pathlib import Path

import attrs
import pytest
from typer.testing import CliRunner

import weldlife as wl
from weldlife.core.registry import installed_registry, offers_of
from weldlife_cli.main import app

EN = "--code en1993-1-9 --category 80 --thickness-mm 20 --option gamma_mf=1"
DETAIL = {"code": "en1993-1-9", "category": "80", "thickness_mm": 20, "options": {"gamma_mf": 1}}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def weldlife(words):
    return CliRunner().invoke(app, words.split(), catch_exceptions=False).stdout


def doubts(words):
    """Return the critical codes of answers, all of which pass."""
    answers = [json.loads(line) for line in weldlife(f"{words} --json").splitlines()]
    answers = [answer.get("assessment", answer) for answer in answers]
    assert {answer["verdict"] for answer in answers} == {"VERDICT_PASS"}
    notices = [notice for answer in answers for notice in answer.get("notices", ())]
    return {notice["code"] for notice in notices if notice["severity"] == "SEVERITY_CRITICAL"}


def table(columns, *rows):
    lines = [f"code,category,thickness_mm,gamma_mf,{columns}"]
    Path("d.csv").write_text("\n".join(lines + [f"en1993-1-9,80,20,1,{row}" for row in rows]))
    return "assess d.csv"


def nested(*histories, years):
    parts = [{"mix": {"parts": [{"history": each}], "timing": "successive"}} for each in histories]
    loading = {"mix": {"parts": parts, "timing": "successive"}}
    case = {"detail": DETAIL, "loading": loading, "required_life_years": years}
    Path("c.json").write_text(json.dumps({"damage": case}))
    return "assess c.json"


def test_repeats_that_are_only_weights_settle_no_doubt_of_time():
    for name, mpa in (("a.csv", 80), ("b.csv", 79)):
        Path(name).write_text(f"time,G [MPa]\n00:00,0\n00:01,{mpa}\n00:02,0\n")
    files = f"check a.csv b.csv {EN} --repeats 5e5 --repeats 2e5"
    routes = (
        f"{files} --required-life-years 1",
        table("id,file,repeats,required_life_years", "a,a.csv,5,1", "a,b.csv,2,1"),
        nested({"file": "a.csv", "repeats": 5}, {"file": "b.csv", "repeats": 2}, years=1),
    )
    assert ["hours-or-minutes" in doubts(route) for route in routes] == [True] * 3
    assert doubts(files) == set()


def test_a_quiet_gauge_does_not_dilute_a_busy_one():
    for name, mpa in (("G1", 80), ("G2", 5)):
        Path(f"{name}.csv").write_text(f"time [s],{name} [MPa]\n0,0\n5,{mpa}\n10,0\n")
    # A year has 3.16e6 cycles of the first, and the curve allows 2e6.
    routes = (
        f"check G1.csv G2.csv {EN} --required-life-years 1",
        f"check G1.csv G2.csv {EN} --required-life-years 1 --weight 1 --weight 1",
        f"check G1.csv G2.csv {EN} --required-life-years 1 --join",
        nested({"file": "G1.csv"}, {"file": "G2.csv"}, years=1),
    )
    assert ["gauges-differ" in doubts(route) for route in routes] == [True] * 4
    named = ({"file": f"{name}.csv", "channel": name} for name in ("G1", "G2"))
    assert "gauges-differ" not in doubts(nested(*named, years=1))


@pytest.mark.parametrize(
    ("columns", "rows", "code"),
    [
        ("id,range_mpa,cycles per train", "a,80,20", "cycles-per-event"),
        ("id,range_mpa,cycles per train,repeats", "a,80,20,1e3", None),
        ("id,range_mpa,cycles", "a,0,1e7 a,80,1e6", "bins-from-zero"),
        (
            "id,range_mpa,cycles per day,duration_s,required_life_years",
            "a,80,200,31557600,50",
            "duration-stretched",
        ),
        ("id,environment,range_mpa,cycles", "a,seawater,80,1e6", "column-unused"),
        ("id,member,range_mpa,cycles", "a,girder,80,1e6 b,girder,80,1e6", None),
        ("id,range_mpa,cycles", "S1,80,1.5e6 s-01,80,1e6", "detail-split"),
        ("id,range_mpa,cycles", "1.1,80,1.5e6 11,80,1e6", None),
        ("Detail ID,range_mpa,cycles", "S1,80,1.5e6 S1,80,1e6", "detail-split"),
        ("location,range_mpa,cycles", "web,80,1.5e6 ,80,1e6", "detail-split"),
        ("weld,range_mpa,cycles", "S1,80,1.5e6 S2,80,1e6", None),
    ],
)
def test_a_table_of_details_doubts_its_bands_columns_and_ids(columns, rows, code):
    assert doubts(table(columns, *rows.split())) == {code} - {None}


def test_no_option_of_a_code_passes_for_a_label():
    codes = [e for e, _ in offers_of(installed_registry()).usable() if isinstance(e, wl.DesignCode)]
    names = {field.name for code in codes for field in attrs.fields(code.options)}
    assert "environment" in names
    for name in sorted(name for name in names if not name.startswith("gamma_")):
        said = weldlife(table(f"id,{name},range_mpa,cycles", "a,text,80,1e6") + " --json")
        assert "SEVERITY_CRITICAL" in said or '"error"' in said, name


def test_a_ditto_mark_is_no_id():
    assert "has no id" in weldlife(table("id,range_mpa,cycles", "a,80,1", "〃,60,1") + " --json")


def test_a_flag_of_a_report_is_refused_in_json():
    assert json.loads(weldlife("assess c.json --project x --json"))["error"]["field"] == "--project"


def day(gauge, date, mpa):
    """A cycle in every 12 minutes: at 80 MPa, a damage of 1.1 in 50 years."""
    rows = (f"2026-03-0{date} {i // 10:02}:{i % 10 * 6:02}:00,{i % 2 * mpa}" for i in range(240))
    Path(name := f"{gauge}-{date}-{mpa}.csv").write_text("\n".join([f"time,{gauge} [MPa]", *rows]))
    return name


@pytest.mark.parametrize(
    ("later", "codes"),
    [
        ([("G1", 2, 9)], set()),
        ([("G2", 1, 9)], {"gauges-differ", "time-repeated"}),
        ([("G1", 2, 9), ("G1", 2, 9)], {"file-repeated", "time-repeated"}),
    ],
)
def test_a_monitor_holds_a_file_against_the_first(address, later, codes):
    server = f"--server {address}"
    life = f"--design-life-years {40 * (1 + len(later))} --age-years 0"  # which gives 0.88
    weldlife(f"monitors create held {EN} --sample-rate-hz {1 / 360} {life} {server}")
    try:
        for index, file in enumerate([("G1", 1, 80), *later]):
            weldlife(f"monitors append held {day(*file)} --offset {240 * index} {server}")
        found = doubts(f"monitors read held {server}")
        Path("bare.csv").write_text(
            "Time,G1 [MPa]\n" + "".join(f"{2 * i},{i % 2}\n" for i in range(9))
        )
        with pytest.raises(wl.InputError, match="clock has no unit"):
            weldlife(f"monitors append held bare.csv --offset {240 * index + 240} {server}")
    finally:
        weldlife(f"monitors delete held {server}")
    assert found & {"gauges-differ", "time-repeated", "file-repeated"} == codes


@pytest.mark.parametrize(
    ("head", "clock", "codes"),
    [
        ("Frequency: 100 Hz\n", "", {"rate-disagrees"}),
        ("Filter: 100 Hz\n", "", set()),
        ("Time,", "{},", {"rate-without-unit"}),
        ("Time [s],", "{},", set()),
    ],
)
def test_a_monitor_doubts_its_rate_for_a_file_with_no_sure_one(address, head, clock, codes):
    """80 MPa in every 1000 s is a damage of 0.79 in 50 years."""
    server = f"--server {address}"
    rows = "".join(f"{clock.format(i)}{40 - abs(i % 1000 - 500) * 0.16:.2f}\n" for i in range(2001))
    Path("g.csv").write_text(f"{head}G1 [MPa]\n{rows}")
    life = "--design-life-years 50 --age-years 0"
    weldlife(f"monitors create paced {EN} --sample-rate-hz 1 {life} {server}")
    try:
        weldlife(f"monitors append paced g.csv --offset 0 {server}")
        found = doubts(f"monitors read paced {server}")
    finally:
        weldlife(f"monitors delete paced {server}")
    assert found & {"rate-disagrees", "rate-without-unit"} == codes


@pytest.mark.parametrize(
    ("title", "names", "code"),
    [
        ("# Detail category 36\n", "G1 [MPa],G2 [MPa]", "remark-contradicts"),
        ("", "G1 [MPa],G1 shear [MPa]", "shear-unset"),
        ("", "G1 [MPa],G1 sign", "unsigned-stress"),
        ("", "G1/10 [MPa],G2 [MPa]", "calibration-factor"),
    ],
)
def test_a_monitor_has_the_doubts_of_a_check(address, title, names, code):
    others = ("+", "-") if "sign" in names else (0, 60)
    rows = (f"{360 * i},{i % 2 * 80},{others[i // 2 % 2]}" for i in range(240))
    Path("g.csv").write_text("\n".join([f"{title}time [s],{names}", *rows]))
    server = f"--server {address}"
    life = "--design-life-years 40 --age-years 0"
    weldlife(f"monitors create alike {EN} --sample-rate-hz {1 / 360} {life} {server}")
    try:
        weldlife(f"monitors append alike g.csv --channel 2 --offset 0 {server}")
        assert code in doubts(f"monitors read alike {server}")
    finally:
        weldlife(f"monitors delete alike {server}")
    assert code in doubts(f"check g.csv --channel 2 {EN} --required-life-years 40")
