"""Many results in one table, codes compared, and tables of details with patterns and blanks."""

import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from weldlife_api.v1.common_pb2 import Notice
from weldlife_api.v1.monitors_pb2 import MonitorSpec
from weldlife_cli.cases.file_series import FileSeries
from weldlife_cli.cases.monitor_spec import set_from_flags
from weldlife_cli.main import app
from weldlife_report.many.folding import Said, folded

EN = "--code en1993-1-9 --category 80 --thickness-mm 20"
DAYS_IN_10_YEARS = 3652.5


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def weldlife(words):
    return CliRunner().invoke(app, words.split(), catch_exceptions=False)


def day(name, **ranges_mpa):
    """A day in which each gauge has one cycle."""
    header = ",".join(f"{gauge} [MPa]" for gauge in ranges_mpa)
    rows = [[0, *[0] * len(ranges_mpa)], [12, *ranges_mpa.values()], [24, *[0] * len(ranges_mpa)]]
    Path(name).write_text(f"time [h],{header}\n" + "".join(f"{str(r)[1:-1]}\n" for r in rows))


def table(columns, *rows):
    """Assess details of category 80 with no factors, and return the answers by id."""
    lines = [f"code,category,thickness_mm,gamma_mf,id,{columns}"]
    Path("d.csv").write_text("\n".join(lines + [f"en1993-1-9,80,20,1,{row}" for row in rows]))
    answers = map(json.loads, weldlife("assess d.csv --json").stdout.splitlines())
    return {answer["id"]: answer for answer in answers}


def severities(answer, code):
    return [n["severity"].removeprefix("SEVERITY_") for n in answer["notices"] if n["code"] == code]


def test_a_month_of_twelve_gauges_is_one_table_that_hides_no_critical_notice():
    for number in range(1, 31):
        day(f"2025-04-{number:02}.csv", **{f"G{n}": 62 + 3 * n + number / 1e3 for n in range(12)})
    files = " ".join(sorted(map(str, Path().glob("2025*"))))
    command = f"check {files} --channel G* {EN} --repeats 5e4 --compare iiw:FAT80,gamma_m=1.1"
    done, answers = weldlife(command), weldlife(command + " --json").stdout.splitlines()
    lines = done.stdout.splitlines()
    assert (done.exit_code, len(lines) + done.stderr.count("\n") <= 50) == (1, True)
    assert [line.split()[0] for line in lines[2:14]] == [f"G{n}" for n in range(11, -1, -1)]
    assert "Partial factor γM = 1.1" in done.stdout
    doubted = 0
    for row, answer in zip(reversed(lines[2:14]), map(json.loads, answers), strict=True):
        for notice in answer["notices"]:
            if notice["severity"] == "SEVERITY_CRITICAL":
                doubted += 1
                said = [line for line in lines[14:] if f"[{notice['code']}" in line]
                assert notice["code"] in row
                assert any(f" {row.split()[0]} " in line for line in said)
    assert doubted >= 7
    assert weldlife(command + " --full").stdout.count("load factor") == 12


def test_folding_keeps_each_cases_numbers_and_files():
    def said(case, text):
        return Said(case, Notice(code="spike", message=text))

    first, second = folded(
        [
            said("G1", "mon.csv, G1: a spike of 900 MPa. The case passes."),
            said("G2", "tue.csv, G2: a spike of -1e+03 MPa. The case passes."),
            said("G3", "tue.csv, G3: a spike of 5 MPa. The case fails."),
        ],
        3,
        itemised=True,
    )
    assert first[:2] == (
        "G1 [900 MPa in mon.csv], G2 [-1e+03 MPa in tue.csv]",
        "a spike of -1e+03 to 900 MPa. The case passes.",
    )
    assert second[:2] == ("G3 [tue.csv]", "a spike of 5 MPa. The case fails.")


def test_a_compared_code_has_its_own_factors():
    day("a.csv", G=80)
    command = f"check a.csv {EN} --option gamma_mf=1.25 --repeats 1e6 --json --compare "
    answer = json.loads(weldlife(command + "iiw:FAT80,edition=1996").stdout)
    damages = [each["damage"] for each in answer["damage"]["codes"]]
    assert damages == pytest.approx([0.5 * 1.25**3, 0.5])
    assert any("No partial factor is given for iiw" in each for each in answer["warnings"])
    assert "must be CODE:CATEGORY" in weldlife(command + "iiw").stdout


def test_a_pattern_is_its_files_one_after_another():
    for number, range_mpa in ((9, 80), (10, 160), (11, 80.0)):
        day(f"day{number}.csv", G1=range_mpa, G2=1)
    answers = table(
        "file,channel,required_life_years",
        *(
            "good,d*.csv,G1,10",
            "none,week*.csv,G1,10",
            "twice,day1*.csv,G1,10",
            "twice,day10.csv,g1,10",
        ),
    )
    assert answers["good"]["damage"]["damage"] == pytest.approx(DAYS_IN_10_YEARS / 3 * 10 / 2e6)
    assert not any(n["code"].startswith("file") for n in answers["good"]["notices"])
    assert "matches no file" in answers["none"]["error"]["message"]
    assert "day10.csv would count twice" in answers["twice"]["error"]["message"]
    day("day12.csv", G2=5)
    (absent,) = table("file,channel", "absent,day*.csv,G1").values()
    assert "day12.csv" in absent["error"]["message"]
    (timed,) = table("file,channel,duration_s", "timed,day*.csv,G2,86400").values()
    assert "give file_duration_s" in timed["error"]["message"]


def test_missing_days_copies_and_other_gauges_put_a_pass_in_doubt():
    day("a_20250228.csv", G=80)
    day("a_20250302.csv", G=80.0)
    # Two days give a damage of 0.8, and three would give 1.2.
    (short,) = table("file,repeats", "a,a_*.csv,8e5").values()
    assert (short["verdict"], severities(short, "files-missing")) == ("VERDICT_PASS", ["CRITICAL"])
    assert "2025-03-01" in "".join(short["warnings"])
    day("b1.csv", G=80)
    day("b2.csv", G=5)
    shutil.copy("b2.csv", "b2 copy.csv")
    # One day in three has the cycle: 0.8. One in two would give 1.2.
    (diluted,) = table("file,required_life_years", f"b,b*.csv,{4.8e6 / 365.25}").values()
    assert (diluted["verdict"], severities(diluted, "file-repeated")) == (
        "VERDICT_PASS",
        ["CRITICAL"],
    )
    day("c1.csv", north=80)
    day("c2.csv", south=5)
    # Both gauges together give 0.8, and north alone 1.6.
    (mixed,) = table("file,required_life_years", f"c,c?.csv,{3.2e6 / 365.25}").values()
    assert severities(mixed, "gauges-differ") == ["CRITICAL"]


@pytest.mark.parametrize(
    ("names", "lacking"),
    [
        ("2024-12-30 2024-12-31 2025-01-01", ""),
        ("2025-01-01 2025-02-01 2025-03-01 2025-04-01", ""),
        ("2025-01-06 2025-01-13 2025-01-27", "1 more: 2025-01-20"),
        ("30.01.2025 31.01.2025 04.02.2025", "3 more: 2025-02-01 to 2025-02-03"),
        ("03-01-2025 03-02-2025 03-04-2025", "1 more: 2025-03-03"),
        ("250330 250331 250401", ""),
        ("2025/03/01 2025/03/03", "1 more: 2025-03-02"),
        ("20250301_2200 20250301_2300 20250302_0100", "1 more: 2025-03-02 00:00"),
        ("b7_run8 b7_run9 b7_run11", "1 more: no. 10"),
        ("wind4 wind6 wind8", ""),
    ],
)
def test_what_the_names_lack(names, lacking):
    paths = [Path(f"{name}.csv") for name in names.split()]
    doubts = FileSeries().doubts(paths, fills_life=True, by_number=True)
    assert [n.message.partition(" lack ")[2].partition(". The")[0] for n in doubts] == [
        lacking
    ] * bool(lacking)


@pytest.mark.parametrize(
    ("columns", "filled", "blank", "severity"),
    [
        ("scf,range_mpa,cycles", "1.5,80,1e5", ",80,1e6", "CRITICAL"),
        ("scf,range_mpa,cycles", "1.5,80,1e5", ",80,1e5", "NOTE"),
        ("gamma_ff,range_mpa,cycles", "1.3,80,1e5", ",80,1e6", "CRITICAL"),
        ("repeats,range_mpa,cycles", "50,80,1", ",80,1e6", "CRITICAL"),
        (
            "required_life_years,duration_s,range_mpa,cycles",
            "50,86400,80,1",
            ",,80,200",
            "CRITICAL",
        ),
        ("required_life_years,file", "9000,a.csv", ",a.csv", "CRITICAL"),
        ("scale,repeats,file", "2,1,a.csv", ",1e6,a.csv", "CRITICAL"),
        (
            "age_years,required_life_years,duration_s,range_mpa,cycles",
            "60,9,86400,80,1",
            ",20,86400,80,200",
            "CRITICAL",
        ),
        ("rule,range_mpa,cycles", "haibach,80,1", ",80,1e6", "NOTE"),
        ("required_life_years,repeats,file", "9000,,a.csv", ",5,a.csv", None),
    ],
)
def test_a_cell_that_only_some_details_fill_is_noticed(columns, filled, blank, severity):
    day("a.csv", G=80)
    answers = table(columns, f"filled,{filled}", f"blank,{blank}")
    assert answers["blank"]["verdict"] == "VERDICT_PASS"
    assert severities(answers["blank"], "cell-left-blank")[:1] == [severity] * bool(severity)
    assert severities(answers["filled"], "cell-left-blank") == []


def test_a_factor_in_one_of_a_details_rows_holds_for_all_and_says_so():
    (answer,) = table("scf,range_mpa,cycles", "a,2,40,1e5", "a,,40,1e5").values()
    assert answer["damage"]["damage"] == pytest.approx(0.1)
    assert severities(answer, "cell-left-blank") == ["CAUTION"]


def levels(name, *stress_mpa):
    """Samples an hour apart."""
    rows = "".join(f"{hour},{stress}\n" for hour, stress in enumerate(stress_mpa))
    Path(name).write_text(f"time [h],G [MPa]\n{rows}")


def test_joined_files_have_the_cycle_from_one_to_the_other():
    levels("a1.csv", 0, 50, 0)
    levels("a2.csv", 0, -50, 0)
    command = f"check a1.csv a2.csv {EN} --option gamma_mf=1 --json --repeats 2e6"
    apart = json.loads(weldlife(command).stdout)
    assert severities(apart, "cycles-across-parts")
    assert any("--join" in each for each in apart["warnings"])
    by_table = table("file,channel,repeats,join", "G,a?.csv,G,2e6,TRUE")["G"]
    for joined in (json.loads(weldlife(f"{command} --join").stdout), by_table):
        assert joined["damage"]["damage"] == pytest.approx((100 / 80) ** 3)
        assert severities(joined, "cycles-across-parts") == []


def test_files_are_not_joined_out_of_order():
    for name in ("a1.csv", "a10.csv", "a2.csv"):
        levels(name, 0, 50, 0)
    for name, date in (("x.csv", "2025-03-02"), ("y.csv", "2025-03-01")):
        Path(name).write_text(f"time,G [MPa]\n{date} 10:00:00,0\n{date} 10:00:01,50\n")
    for names, status, words in [
        ("a1.csv a10.csv a2.csv", 2, "a10.csv"),
        ("a1.csv a2.csv a10.csv", 0, ""),
        ("x.csv y.csv", 2, "the clock of y.csv"),
        ("y.csv x.csv", 0, ""),
    ]:
        done = weldlife(f"check {names} {EN} --join")
        assert (done.exit_code, words in done.stderr) == (status, True)


def test_joined_files_take_the_time_that_was_measured_in_each():
    levels("a1.csv", 0, 50, 0)
    levels("a2.csv", 0, -50, 0, 0, 0)
    command = f"check a1.csv a2.csv {EN} --json --join --required-life-years 10 --residue closed"
    for flag, hours in (("", 2 + 4), (" --duration-s 3600", 2)):
        damage = json.loads(weldlife(command + flag).stdout)["damage"]["damage"]
        assert damage == pytest.approx(DAYS_IN_10_YEARS * 24 / hours / 2e6 * (100 / 80) ** 3)
    answer = table(
        "file,required_life_years,file_duration_s,join,residue", "G,a?.csv,10,3600,yes,closed"
    )["G"]
    assert answer["damage"]["damage"] == pytest.approx(damage)


def test_what_cannot_be_joined_is_refused():
    levels("a1.csv", 0, 50, 0)
    levels("a2.csv", 0, -50, 0)
    Path("s.csv").write_text("range_mpa,cycles\n80,1000\n")
    for rest in ("s.csv", "a2.csv --separately", "a2.csv --repeats 1 --repeats 2"):
        done = weldlife(f"check {EN} --json --join a1.csv {rest}")
        assert (done.exit_code, "--join" in done.stdout) == (2, True)
    answers = table("file,join", "one,a1.csv,true", "odd,a?.csv,maybe")
    assert ["join" in each["error"]["message"] for each in answers.values()] == [True, True]


def test_a_rule_takes_its_options():
    Path("s.csv").write_text("range_mpa,cycles\n100,1e5\n40,1e7\n")
    command = f"check s.csv {EN} --json --rule-option c=1.25"
    assert "give --rule" in weldlife(command).stdout
    by_table = table("range_mpa,cycles,rule,rule_options.c", "G,100,1e5,mori,1.25")["G"]
    for answer in (json.loads(weldlife(f"{command} --rule mori").stdout), by_table):
        assert any("(1 - D^1.25)" in step.get("numbers", "") for step in answer["steps"])
    spec = set_from_flags(MonitorSpec(), {"rule": "mori", "rule_option": ["c=1.25"]})
    assert dict(spec.rule_options) == {"c": 1.25}


def test_inspect_speaks_of_no_result():
    Path("e.csv").write_text("time [s],A [um/m],B [um/m]\n0,0,0\n1,90,80\n2,0,0\n")
    said = weldlife("inspect e.csv").stdout
    assert (said.count("give --modulus-mpa"), "result" in said) == (1, False)


def test_files_whose_clocks_overlap_are_not_more_days_of_one_gauge():
    for name, date, range_mpa in (("a1", 3, 80), ("a2", 3, 5), ("b1", 3, 80), ("b2", 4, 5)):
        hours = [f"2025-03-0{date} {hour:02}:00:00" for hour in (0, 10, 20)]
        rows = (f"{time},{stress}\n" for time, stress in zip(hours, (0, range_mpa, 0), strict=True))
        Path(f"{name}.csv").write_text("time,stress [MPa]\n" + "".join(rows))
    years = 3e6 * 20 / 24 / 365.25  # a damage of 1.5 from the first file alone
    found = table("file,required_life_years", f"a,a?.csv,{years}", f"b,b?.csv,{years}")
    assert [severities(found[id], "time-repeated") for id in "ab"] == [["CRITICAL"], []]
    command = f"check a1.csv a2.csv {EN} --option gamma_mf=1 --required-life-years {years} --json"
    assert severities(json.loads(weldlife(command).stdout), "time-repeated") == ["CRITICAL"]


def test_rates_in_a_header_are_neither_averaged_nor_stretched():
    def codes(words):
        life = f"{EN} --option gamma_mf=1 --required-life-years 100 --json"
        answer = json.loads(weldlife(f"check {words} {life}").stdout)
        assert answer["verdict"] == "VERDICT_PASS"
        return [n["code"] for n in answer["notices"] if n["severity"] == "SEVERITY_CRITICAL"]

    # Each alone does a damage of 0.6 in 100 years.
    Path("a.csv").write_text("range_mpa,cycles per year\n80,12000\n")
    Path("b.csv").write_text(f"range_mpa,cycles per day\n80,{12000 / 365.25}\n")
    assert "mix-timing" in codes("a.csv b.csv")
    assert codes("a.csv b.csv --weight 0.5 --weight 0.5") == []
    Path("c.csv").write_text("range_mpa,cycles per day\n80,100\n")
    assert codes("c.csv --duration-s 2419200") == ["duration-stretched"]
    Path("d.csv").write_text("shear stress range [MPa],cycles per year\n50,400000\n")
    assert codes("d.csv") == ["stress-unset"]
    assert codes("d.csv --option stress=normal") == []


def test_a_life_that_another_check_overrules_says_so():
    Path("a.csv").write_text("range_mpa,cycles\n400,10\n")
    words = f"check a.csv {EN} --option yield_strength_mpa=235 --summary s.csv"
    assert (
        "The lives are those of the damage sum, but another check fails." in weldlife(words).stdout
    )
    assert "but another check fails" in Path("s.csv").read_text("utf-8")
