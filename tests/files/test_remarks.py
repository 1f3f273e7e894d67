"""Wherever a file carries words or other numbers, each reader holds its own against them."""

import numpy as np
import openpyxl
import pytest

import weldlife as wl
from support import critical, damage
from weldlife_cli.cases.details import read_details
from weldlife_files import read_influence_line, read_loading, read_psd
from weldlife_files.spool import Spool

# On N = 2e6 (100/range)^3 each does a damage of about 0.5.
SPECTRUM = "Range [MPa],Cycles\n100,1e6\n50,8\n"
MATRIX = "range/mean [MPa],-10,10\n100,5e5,5e5\n50,4,4\n"
DETAILS = "id,code,category,range_mpa,cycles,{}\na,iiw,FAT80,100,1e6,{}\nb,iiw,FAT80,50,8,\n"


def doubts(loading):
    result = damage(loading)
    assert result.verdict is wl.Verdict.PASS
    return set(critical(result))


def history(name, values=(0, 100, 0), step_s=1):
    rows = "".join(f"{i * step_s:g},{value:.4f}\n" for i, value in enumerate(values))
    return f"Time [s],{name} [MPa]\n{rows}"


@pytest.fixture
def details(tmp_path):
    """Give the codes that have a stricter reading, for each detail."""

    def details(text):
        (tmp_path / "details.csv").write_text(text)
        with Spool() as spool:
            cases = list(read_details(tmp_path / "details.csv", spool))
        return [{n.code for n in case.request.notices if n.HasField("stricter")} for case in cases]

    return details


@pytest.mark.parametrize(
    ("remark", "code"),
    [
        ("cycles per day", "cycles-per-event"),
        ("one train", "cycles-per-event"),
        ("from 2024-03-01 to 2024-03-08", "cycles-per-event"),
        ("amplitude (half range)", "range-or-amplitude"),
        ("SCF = 1.5", "calibration-factor"),
        ("in ksi", "unit-overridden"),
        ("von Mises", "unsigned-stress"),
        ("lower bin edges", "bins-from-zero"),
        ("cycles above 120 MPa: 800", "values-lost"),
        ("Total cycles: 9e6", "values-lost"),
        ("SCF = 1.5 (included)", None),
        ("Source: D:/data/2024/bridge.dat", None),
        ("Converted from microstrain with E = 210000 MPa", None),
        ("Calibration interval: 12 months", None),
        ("Number of bins: 64", None),
        ("120 years of 500000 lorries per year", None),
        ("single pass fillet weld", None),
        ("Overflow: 0", None),
        ("Stress range lower limit 5 MPa", None),
        ("cycles above 80 MPa: 1e6", None),
    ],
)
def test_a_remark_is_heard_alike_wherever_it_stands(load, details, remark, code):
    expected = {code} - {None}
    noted = f"Range [MPa],Cycles,Note\n100,1e6,{remark}\n50,8,\n"
    for text in (
        f"# {remark}\n{SPECTRUM}",
        f"{SPECTRUM}# {remark}\n",
        noted,
        f"# {remark}\n{MATRIX}",
    ):
        assert doubts(load(text)) == expected, text
    assert details(DETAILS.format("note", remark)) == [expected, set()]


def test_a_table_settles_a_factor_and_has_labels(details):
    assert details(DETAILS.format("note,scf", "SCF = 1.5,1.5"))[0] == set()
    assert details(DETAILS.format("note,scf", "Scale: 5,1.5"))[0] == {"calibration-factor"}
    assert details(DETAILS.format("Node,Rev,Span", "12,2,24.5"))[0] == set()
    assert details(DETAILS.format("Joint", "butt"))[0] == {"column-unused"}  # an option of codes
    with pytest.raises(wl.InputError, match="did you mean join"):
        details(DETAILS.format("Joint", "true"))


@pytest.mark.parametrize(
    "text",
    [
        f"# Start: 2024-03-01 00:00\n# End: 2024-03-03 00:00\n{SPECTRUM}",
        f"Measured 1 March 2024 - 2 March 2024\n{MATRIX}",
        "Date,Range [MPa],Cycles\n2024-03-01,100,1e6\n2024-03-02,50,8\n",
        "Date,Range [MPa],Cycles\n45352,100,1e6\n45353,50,8\n",
    ],
)
def test_dates_are_the_period(load, text):
    assert doubts(load(text)) == {"cycles-per-event"}
    assert not [n for n in load(text, duration_s=2 * 86400).notices if n.stricter]
    (longer,) = [n for n in load(text, duration_s=6 * 86400).notices if n.stricter]
    assert (longer.code, longer.stricter.cycle_factor) == ("duration-stretched", 3)


@pytest.mark.parametrize(
    ("names", "first", "second", "code"),
    [
        ("phi2", "1.3", "1.3", "multiplier-unused"),
        ("IM [%]", "33", "33", "multiplier-unused"),
        ("Hot spot [MPa]", "130", "65", "column-unused"),
        ("Amplitude [MPa]", "100", "50", "column-unused"),
        ("Max [MPa],Min [MPa]", "100,-100", "50,-50", "column-unused"),
        ("To [MPa]", "150", "100", "bins-from-zero"),
        ("From [MPa],To [MPa]", "75,125", "25,75", None),
        ("Max [MPa],Min [MPa],Amplitude [MPa]", "150,50,50", "50,0,25", None),
        ("Yield stress [MPa]", "355", "355", None),
        ("Node,Element,NR", "2210,1041,2e6", "2210,1041,1.6e7", None),
    ],
)
def test_other_columns_are_held_against_the_ranges(load, names, first, second, code):
    text = f"Range [MPa],Cycles,{names}\n100,1e6,{first}\n50,8,{second}\n"
    assert doubts(load(text)) == {code} - {None}
    if code == "column-unused":
        assert doubts(load(text, channel="Range")) == set()


def test_totals_are_held_against_the_rows(load):
    assert doubts(load(f"{SPECTRUM}Total,1000008\n")) == set()
    assert doubts(load(f"{SPECTRUM}Total,1.3e6\n")) == {"values-lost"}
    assert doubts(load(f"{MATRIX}Total,500004,500004\n")) == set()
    assert doubts(load(f"{MATRIX}Total,500004,8e5\n")) == {"values-lost"}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (history("G1_Max"), "statistics-not-samples"),
        (history("G1 peak"), "statistics-not-samples"),
        ("Time,G1\ns,MPa\n,Avg\n0,0.5\n1,100.5\n2,0.5\n", "statistics-not-samples"),
        ("Storage mode: Average\n" + history("G1"), "statistics-not-samples"),
        ("# 1 s averages\n" + history("G1"), "statistics-not-samples"),
        (history("sig_vm"), "unsigned-stress"),
        ("# von Mises\n" + history("G1"), "unsigned-stress"),
        (history("G1") + "# Scale factor: 5\n", "calibration-factor"),
        ("# von Mises\n" + history("G1 signed"), None),
        ("# Averaging: off\n# Data max: 100\n" + history("Main St Ave girder"), None),
        (history("G1_Max", step_s=0.01), None),
        (history("Delta pier G2", step_s=0.01), None),
    ],
)
def test_a_history_may_be_no_signed_samples(load, text, code):
    assert doubts(load(text, repeats=1e6)) == {code} - {None}


def test_a_lost_sign_shows_in_the_numbers(load):
    wave = 100 * np.sin(0.37 * np.arange(300))
    for values, is_folded in ((abs(wave), True), (wave + 100, False), (wave.clip(0), False)):
        codes = {notice.code for notice in load(history("S1", values)).notices}
        assert ("unsigned-stress" in codes) == is_folded


def test_a_flag_says_that_ranges_are_a_history(load):
    assert doubts(load(history("Delta"), repeats=1e6)) == {"listed-ranges"}
    assert doubts(load(None, repeats=1e6, cycles_column="none")) == set()


@pytest.mark.parametrize(
    ("read", "header", "title", "factors"),
    [
        (read_psd, "f [Hz],G [MPa^2/Hz]", "two-sided PSD", [2**0.5]),
        (read_psd, "f [Hz],G [MPa^2/Hz]", "Units: ksi^2/Hz", [6.894757]),
        (read_psd, "f,G [MPa^2/Hz]", "frequency in kHz", [1000**0.5]),
        (read_psd, "f [Hz],G [MPa^2/Hz]", "one-sided, sampled at 2 kHz, in MPa^2/Hz", []),
        (read_influence_line, "x [m],G [MPa/kN]", "Units: MPa/N", [1000]),
        (read_influence_line, "x [m],G [MPa/kN]", "Span length 66 ft", []),
    ],
)
def test_the_titles_of_curves_are_heard(tmp_path, read, header, title, factors):
    (tmp_path / "curve").write_text(f"# {title}\n{header}\n0,0\n5,1\n10,0\n")
    found = [n.stricter.range_factor for n in read(tmp_path / "curve").notices if n.stricter]
    assert found == pytest.approx(factors)


@pytest.mark.parametrize("place", ["comment", "format", "sheet", "another table"])
def test_a_workbook_has_more_places_for_words(tmp_path, place):
    book = openpyxl.Workbook()
    for row in (["Range [MPa]", "Cycles"], [100, 1e6], [50, 8]):
        book.active.append(row)
    if place == "comment":
        book.active["B1"].comment = openpyxl.comments.Comment("per day", "")
    elif place == "format":
        book.active["B2"].number_format = '0" per day"'
    else:
        book.create_sheet("Notes" if place == "sheet" else "Web").append(["Cycles per day", 1])
    book.save(tmp_path / "book.xlsx")
    found = doubts(read_loading(tmp_path / "book.xlsx", sheet="Sheet"))
    assert found == (set() if place == "another table" else {"cycles-per-event"})


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("spectrum_per_day", True),
        ("G1-24h", True),
        ("OneTrain", True),
        ("weekly", True),
        ("girder_a_2024-03-01", False),
        ("100_years", False),
        ("span_1_run_2", False),
    ],
)
def test_a_period_in_the_name_of_a_file(tmp_path, name, expected):
    for text in (SPECTRUM, MATRIX):
        (path := tmp_path / f"{name}.csv").write_text(text)
        assert doubts(read_loading(path)) == ({"cycles-per-event"} if expected else set())
        assert not doubts(read_loading(path, repeats=1))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("# Bin width: 10 MPa\nRange [MPa],Cycles\n2,1e6\n14,1e6\n", "bins-from-zero"),
        ("Range [MPa],Bin width [MPa],Cycles\n50,50,8\n100,50,1e6\n", "bins-from-zero"),
        ("Upper range [MPa],Bin width [MPa],Cycles\n50,50,8\n100,50,1e6\n", None),
        ("# Bin width: 40 MPa\nRange [MPa],Cycles\n60,8\n100,1e6\n", None),
        ("# Bin width: 5 MPa\n" + SPECTRUM, None),
        ("# Channel gain: 128\n" + SPECTRUM, None),
        ("# Channel gain: 2.5\n" + SPECTRUM, "calibration-factor"),
        ("# ADTT: 2500\n" + SPECTRUM, None),
        ("# ADTT: 2500\nRange [MPa],Cycles\n100,5\n50,2\n", "cycles-per-event"),
        ("Range [MPa],Cycles,Lorry\n100,1e6,1\n50,8,3\n40,8,5\n", None),
        ("Range [MPa],Cycles,Lorry\n100,1e6,40\n50,8,300\n", "multiplier-unused"),
        ("Stress amplitude 2σa (MPa),Cycles\n100,1e6\n", None),
    ],
)
def test_widths_gains_and_traffic(load, text, code):
    assert doubts(load(text)) == {code} - {None}


def test_only_a_plain_two_makes_an_amplitude_a_range(load):
    for name, range_mpa in (("2Sa", 10), ("2 x amplitude", 10), ("Lane 2 Sa", 20), ("G2 σa", 20)):
        assert (load(f"{name} [MPa],Cycles\n10,1e6\n0,0\n").range_mpa)[0] == range_mpa


@pytest.mark.parametrize(
    ("name", "harmless", "telling"),
    [
        ("Material", "S355J2+N", "aluminium"),
        ("Status", "ok", "corroded"),
        ("Section", "A-A", "40 mm"),
        ("Zone", "north", "splash"),
    ],
)
def test_text_that_only_describes_a_detail(details, name, harmless, telling):
    assert not details(DETAILS.format(name, harmless))[0]
    assert "column-unused" in details(DETAILS.format(name, telling))[0]
