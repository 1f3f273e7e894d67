"""A flag settles only the factor that it answers, and no reader drops what a file states."""

import math

import pytest

import weldlife as wl
from weldlife_cli.cases.details import read_details
from weldlife_files import read_influence_line, read_loading
from weldlife_files.formats.opening import open_data
from weldlife_files.records.defects import read_defects
from weldlife_files.spool import Spool
from weldlife_files.table.options import ReadOptions

SPECTRUM = "Range [MPa],Cycles\n100,1e6\n50,8\n"
LINE = "x [m],G1 [MPa/kN]\n0,0\n10,0.2\n20,0\n"
FACTOR, UNUSED = "calibration-factor", "multiplier-unused"


def history(names="G1 [MPa]", cells=lambda i: f"{10 * (-1) ** i}"):
    return f"Time [s],{names}\n" + "".join(f"{i / 100},{cells(i)}\n" for i in range(40))


def readings(notices):
    """Give each code's factors on the ranges and on the cycles."""
    return {
        n.code: pytest.approx((n.stricter.range_factor or 1, n.stricter.cycle_factor or 1))
        for n in notices
        if n.stricter and n.stricter.reading and n.code != "coarse-times"
    }


@pytest.fixture
def detail(tmp_path):
    def detail(names, cells, title="", **files):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        (tmp_path / "d.csv").write_text(f"{title}id,code,category,{names}\na,iiw,FAT80,{cells}\n")
        with Spool() as spool:
            (case,) = read_details(tmp_path / "d.csv", spool)
        return readings(case.request.notices)

    return detail


@pytest.mark.parametrize(
    ("remarks", "unit", "scale", "left"),
    [
        ("SCF = 3", "um/m", 0.21, 3),
        ("SCF = 3", "um/m", 0.63, None),
        ("SCF = 3", "kN", 5, 3),
        ("SCF = 3", "MPa", 1, 3),
        ("SCF = 3", "MPa", 2, 1.5),
        ("SCF = 3\n# Scale factor: 4", "MPa", 4, 3),
        ("SCF = 3\n# Dynamic factor: 1.5", "MPa", None, 4.5),
        ("Scale factor: 4", "MPa", 1, None),
    ],
)
def test_a_scale_answers_only_with_what_it_has_to_spare(load, remarks, unit, scale, left):
    for text in (
        f"# {remarks}\n{history(f'G1 [{unit}]')}",
        f"{history(f'G1 [{unit}]')}# {remarks}\n",
    ):
        assert readings(load(text, scale=scale).notices) == ({FACTOR: (left, 1)} if left else {})


@pytest.mark.parametrize(
    ("remark", "names", "cells", "expected"),
    [
        ("SCF = 3", "scale", "1", {FACTOR: (3, 1)}),
        ("SCF = 3", "scf", "1.2", {FACTOR: (2.5, 1)}),
        ("SCF = 3", "scf", "3", {}),
        ("SCF = 3", "scale", "3", {}),
        ("Scale factor: 3", "scf", "3", {FACTOR: (3, 1)}),
        ("values in kgf/mm2", "scf", "1", {"unit-overridden": (9.80665, 1)}),
    ],
)
def test_a_tables_remarks_hold_for_its_files(detail, remark, names, cells, expected):
    assert detail(f"file,{names}", f"g.csv,{cells}", f"# {remark}\n", g=history()) == expected
    assert detail(f"file,{names},note", f"g.csv,{cells},{remark}") == expected


def test_a_tables_own_units_and_columns_are_not_its_files(detail):
    assert detail("file", "g.csv", "# Units: mm, MPa\n", g=history("G1 [kPa]")) == {}
    assert detail("scf,range_mpa,cycles", "1.2,50,9", "# SCF = 3\n") == {FACTOR: (2.5, 1)}


@pytest.mark.parametrize(
    ("title", "names", "cells", "expected"),
    [
        ("", "count", "10", {UNUSED: (1, 10)}),
        ("", "wf", "25", {UNUSED: (1, 25)}),
        ("", "dynamic_factor", "1.8", {FACTOR: (1.5, 1)}),
        ("", "DAF", "1.2", {}),
        ("Every 10th vehicle recorded", "class", "5", {UNUSED: (1, 10)}),
        ("5 % sample", "class", "5", {UNUSED: (1, 20)}),
        ("Wheel loads, one side only", "class", "5", {FACTOR: (2, 1)}),
        ("1 in 10 trucks is over the limit", "length_m,ESAL,temperature,Year", "7,1.3,12,2024", {}),
    ],
)
def test_vehicles_have_remarks_and_other_columns(detail, title, names, cells, expected):
    rows = "".join(f"{30.5 * i},80,1,100,120,4,{cells}\n" for i in range(5))
    text = f"# {title}\ntime_s,speed_kmh,lane,axle_1_kn,axle_2_kn,spacing_1_m,{names}\n{rows}"
    table = "influence_line_file,vehicles_file,dynamic_factor", "line.csv,wim.csv,1.2"
    assert detail(*table, "# Units: mm, MPa\n", line=LINE, wim=text) == expected


@pytest.mark.parametrize(
    ("name", "first", "rest", "expected"),
    [
        ("scale factor", "7", "7", {FACTOR: (7, 1)}),
        ("gauge factor", "2.1", "2.1", {}),
        ("Status", "OK", "INVALID", {"values-lost": (1, 4)}),
        ("Status", "0", "64", {"values-lost": (1, 4)}),
        ("Valid", "true", "false", {"values-lost": (1, 4)}),
        ("Status", "OK", "Overload", {"values-lost": (1, 1)}),
        ("Status", "running", "no error", {}),
    ],
)
def test_a_history_has_columns_of_factors_and_states(load, name, first, rest, expected):
    text = history(
        f"G1 [MPa],{name}", lambda i: f"{9 * (-1) ** i},{first}" if i < 10 else f"0,{rest}"
    )
    assert readings(load(text, channel="G1").notices) == expected


@pytest.mark.parametrize(
    ("remarks", "code", "factor"),
    [
        (
            "Duration: 7 d|Calendar year 2024|Measured overnight|Messdauer: 14 d|Cycles "
            "p.a.|Measured 1-31 March 2024",
            "cycles-per-event",
            1,
        ),
        (
            "Rainflow count for March 2024|Cycles in 2023|Measured March to May 2024",
            "cycles-per-event",
            1,
        ),
        (
            "Stress concentration: 2.0|SCF at weld toe 2.0|km = 2.0|Dynamic amplification: 2",
            FACTOR,
            2,
        ),
        ("Scale factor on test load: 2|Calibration factor for channel no 1: 2", FACTOR, 2),
        ("Ranges do not include SCF of 2.0|SCF 2.0 to be applied|SCF 2.0 not applied", FACTOR, 2),
        ("Calibration: 2 MPa/V|Calibration G1: 2|Calibration of load cell: 2", FACTOR, 2),
        ("Stresses in daN/mm2", "unit-overridden", 10),
        ("Stresses in kg/mm²", "unit-overridden", 9.80665),
        ("± values|Zero-to-peak", "range-or-amplitude", 2),
        ("Calibration speed: 80 km/h|Calibration truck weight: 40 t|Calibration run: 3", None, 1),
        (
            "Calibration resistor: 59.88 kOhm|Calibration: 3 axle truck|Weibull shape factor 2.0",
            None,
            1,
        ),
        ("Ranges include SCF of 2.0|Includes dynamic factor 2.0|SCF 2.0 applied", None, 1),
        ("Spectrum for 3D model|Detail 7d|Bridge at km 2.4|Values ± 5 %|Growth 2 % p.a.", None, 1),
        ("Design spectrum, March 2024|Spectrum for EN 1993|SCF to table 3.1|Truck DAF 95", None, 1),
    ],
)
def test_wordings(load, remarks, code, factor):
    for remark in remarks.split("|"):
        found = [n for n in load(f"# {remark}\n{SPECTRUM}").notices if n.stricter]
        assert {n.code for n in found} == {code} - {None}, remark
        assert all(math.isclose(n.stricter.range_factor, factor) for n in found), remark


@pytest.mark.parametrize(("name", "count"), [("spectrum_7d", 1), ("model_3d", 0), ("detail_7d", 0)])
def test_days_in_a_name(tmp_path, name, count):
    (path := tmp_path / f"{name}.csv").write_text(SPECTRUM)
    assert [n.code for n in read_loading(path).notices if n.stricter] == [
        "cycles-per-event"
    ] * count


@pytest.mark.parametrize(
    ("other", "count"), [("G2 [MPa]", 1), ("G2", 1), ("y [m]", 0), ("Node", 0)]
)
def test_a_line_is_not_chosen_by_its_unit_alone(tmp_path, other, count):
    (path := tmp_path / "line.csv").write_text(f"x [m],G1 [MPa/kN],{other}\n0,0,0\n9,1,7\n20,0,0\n")
    assert [n.code for n in read_influence_line(path).notices if n.stricter] == [
        "column-unused"
    ] * count
    assert not [n for n in read_influence_line(path, channel="G1").notices if n.stricter]


@pytest.mark.parametrize(
    ("remark", "factor"),
    [
        ("Stresses must be doubled", 2),
        ("Double all values for the second girder", 2),
        ("Readings are not yet calibrated", 1),
        ("Ordinates x 10", 1),
        ("Ranges are to be increased for impact", 1),
        ("Stresses must be doubled, no SCF included", 2),
        ("Plate 300 (mm) x 20 (mm)", None),
        ("Stresses must be multiplied by 0.8", None),
        ("Stresses have been doubled", None),
        ("Values need not be scaled", None),
        ("Double track, plate 300 x 20", None),
    ],
)
def test_a_factor_that_is_asked_for_in_words(load, remark, factor):
    for text in (f"# {remark}\n{history()}", f"# {remark}\n{SPECTRUM}"):
        assert readings(load(text).notices) == ({FACTOR: (factor, 1)} if factor else {})
        assert FACTOR not in readings(load(text, scale=1).notices)


@pytest.mark.parametrize(
    ("remark", "is_doubted"),
    [("Counts are for 100 trains", True), ("Bridge for 2 trains", False)],
)
def test_cycles_of_a_few_events(load, remark, is_doubted):
    assert ("cycles-per-event" in readings(load(f"# {remark}\n{SPECTRUM}").notices)) == is_doubted


@pytest.mark.parametrize(
    ("text", "code", "factors"),
    [
        ("range_mpa,cycles,period\n90,9,per day\n99,9,per week\n", UNUSED, (1, 7)),
        (
            "Max von Mises (MPa),Min von Mises (MPa),cycles\n90,40,2e6\n",
            "unsigned-stress",
            (2.6, 1),
        ),
        ("max_mpa,Min (compression) [MPa],cycles\n90,40,2e6\n", "unsigned-stress", (2.6, 1)),
        ("max_mpa,min_mpa,R,cycles\n90,45,-0.5,2e6\n", "column-unused", (3, 1)),
        ("range_mpa,max_mpa,mean_mpa,cycles\n50,50,0,2e6\n", "column-unused", (2, 1)),
        ("range_mpa,Bending (MPa),cycles\n70,35,2e6\n", "column-unused", (1.5, 1)),
        ("range_mpa,Shear (MPa),cycles\n70,35,2e6\n", "column-unused", (1, 1)),
        ("min_mpa,max_mpa,cycles\n0,20,0\n20,40,0\n80,100,9\n", "bins-from-zero", (5, 1)),
        ("RMS amplitude (MPa),cycles\n22,1e7\n", "unit-not-stress", (1, 1)),
        ("Range per kN (MPa),cycles\n5,1e7\n", "unit-not-stress", (1, 1)),
    ],
)
def test_what_a_spectrum_s_columns_say_of_each_other(load, text, code, factors):
    assert readings(load(text).notices[::-1])[code] == factors


@pytest.mark.parametrize(
    "text",
    [
        "max_mpa,min_mpa,R,mean_mpa,cycles\n90,45,0.5,67.5,2e6\n",
        "max_mpa,Min (compression) [MPa],cycles\n90,-40,2e6\n",
        "Max compression [MPa],Min compression [MPa],cycles\n110,40,2e6\n",
        "Total range [MPa],Bending [MPa],cycles\n110,40,2e6\n",
    ],
)
def test_columns_that_agree(load, text):
    assert readings(load(text).notices) == {}


@pytest.mark.parametrize(
    ("name", "means"),
    [("mean", [12]), ("Sm [MPa]", [12]), ("Mean wind speed [m/s]", None), ("mean wind", None)],
)
def test_only_a_mean_stress_is_a_mean(load, name, means):
    found = load(f"range_mpa,{name},cycles\n100,12,1e6\n").mean_mpa
    assert (found if found is None else found.tolist()) == means


def test_a_mean_that_cannot_be_read_does_not_take_the_others_with_it(load, refused):
    text = "Range [MPa],Mean [MPa],Cycles\n100,80,1e5\n50,n/a,1e6\n40,20,1e6\n"
    spectrum = load(text)
    assert spectrum.mean_mpa.tolist() == [80, 80, 20]
    assert "means-unread" in {each.code for each in spectrum.notices}
    assert "row 3" in refused(text, with_means=True)


def test_cycles_for_each_of_several_lanes(load):
    spectrum = load(f"# Cycles per lane\n# 4 lanes\n{SPECTRUM}", duration_s=1e9)
    assert readings(spectrum.notices) == {UNUSED: (1, 4)}
    assert not readings(load(f"# Cycles of all 4 lanes\n{SPECTRUM}", duration_s=1e9).notices)


@pytest.mark.parametrize(("load", "factor"), [("0.5 kN", 2), ("100 N", 10), ("1000 N", 0)])
def test_a_line_for_a_load_under_one_kilonewton(tmp_path, load, factor):
    (tmp_path / "l.csv").write_text(f"# Load: {load}\n{LINE}")
    found = readings(read_influence_line(tmp_path / "l.csv").notices)
    assert found == ({FACTOR: (factor, 1)} if factor else {})


@pytest.mark.parametrize(
    ("text", "given", "expected"),
    [
        ("FLM3 stress range [MPa],Cycles\n38,2e6\n", {}, {FACTOR: (2, 1)}),
        ("Range [MPa],Cycles,Coverage [%]\n80,3e4,50\n60,6e5,50\n", {}, {UNUSED: (1, 2)}),
        (
            "Train,Range [MPa],Cycles\nA (3 per day),80,1\nB (15 per day),60,2\n",
            {"repeats": 36500},
            {"cycles-per-event": (1, 15)},
        ),
        ("# 40 trains per day\nRange [MPa],Cycles\n80,1\n", {"repeats": 1.46e6}, {}),
        (
            "# 60 trains per day (21900 trains per year)\nRange [MPa],Cycles per day\n80,99\n",
            {},
            {},
        ),
        ("Range [MPa],Cycles,Basis\n80,3e4,annual\n", {}, {"cycles-per-event": (1, 1e6)}),
        (
            "Case,Range [MPa],Cycles\nAxial,30,2e6\nBending,40,2e6\nTotal,70,2e6\n",
            {},
            {"part-of-stress": (1.75, 1)},
        ),
        ("Case,Range [MPa],Cycles\nA,30,2e6\nB,40,2e6\nTotal,70,4e6\n", {}, {}),
        (
            "# 60 trains per day and 40 freight trains per day\nRange [MPa],Cycles per "
            "day\n80,60\n",
            {},
            {"cycles-per-event": (1, 60)},
        ),
        ("# 2000 lorries per day\nRange [MPa],Cycles per day\n80,300\n", {}, {}),
    ],
)
def test_cycles_against_what_is_said_of_them(load, text, given, expected):
    assert readings(load(text, **given).notices) == expected


def test_half_of_a_line(tmp_path):
    half = "x [m],G1 [MPa/kN]\n0,0\n10,0.2\n"
    for text, codes in (
        (f"# Symmetric I-girder\n{half}", []),
        (f"# Mirrored about midspan\n{half}", ["open-line"]),
    ):
        (path := tmp_path / "line.csv").write_text(text)
        assert [n.code for n in read_influence_line(path).notices if n.stricter] == codes


@pytest.mark.parametrize(
    ("name", "step_s"),
    [
        ("time_milli_seconds", 1e-3),
        ("Time (micro sec)", 1e-6),
        ("time_m_sec", 1e-3),
        ("Time (hundredths of a second)", None),
    ],
)
def test_a_clock_keeps_the_prefix_of_its_unit(load, name, step_s):
    history = load(f"{name},G1 [MPa]\n" + "".join(f"{i},{i % 2}\n" for i in range(40)))
    assert history.duration_s == (step_s and pytest.approx(40 * step_s, rel=0.03))


def test_a_gauge_that_says_off_at_first_is_a_channel(refused):
    rows = "".join(f"{i / 50},{i % 7},{'Off' if i < 400 else i % 90}\n" for i in range(3000))
    assert "choose from G1, G2" in refused(f"Time (s),G1,G2\n{rows}", unit="MPa")


@pytest.mark.parametrize(
    ("remark", "is_doubted"),
    [
        ("Block repeated 10 times", True),
        ("Repeat the block ten times", True),
        ("250 repetitions", True),
        ("Cycles include 250 repetitions", False),
        ("Block applied 1 times", False),
        ("Load applied in x direction", False),
        ("Measurement repeated three times", False),
    ],
)
def test_repeats_in_a_sentence(load, remark, is_doubted):
    assert ("cycles-per-event" in readings(load(f"# {remark}\n{SPECTRUM}").notices)) == is_doubted


def test_a_line_s_membrane_stress_beside_its_bending(tmp_path):
    names = "x [m],G1 membrane [MPa/kN],G1 bending [MPa/kN]"
    (tmp_path / "l.csv").write_text(f"{names}\n0,0,0\n10,0.1,0.1\n20,0,0\n")
    line = read_influence_line(tmp_path / "l.csv", channel="G1 membrane")
    assert list(readings(line.notices)) == ["part-of-stress"]


@pytest.mark.parametrize(
    ("names", "codes"),
    [
        ("Nodule size [µm],Largest defect [µm]", ["column-unused"]),
        ("Mean sqrt_area [µm],Max defect size [µm]", ["other-column", "column-unused"]),
        ("sqrt_area [µm],Feret diameter [µm]", []),
        ("Area [µm²],Feret diameter [µm]", []),
        ("Defect size [µm],Specimen diameter [mm]", []),
    ],
)
def test_defects_beside_larger_sizes(tmp_path, names, codes):
    (tmp_path / "d.csv").write_text(f"{names}\n41,310\n38,455\n46,290\n", encoding="utf-8")
    with open_data(tmp_path / "d.csv", ReadOptions()) as file:
        assert list(readings(read_defects(file, ReadOptions()).reading.notices)) == codes


@pytest.mark.parametrize("name", ["G1 x100 [MPa/kN]", "G1 [MPa/kN] x 10^3"])
def test_a_multiple_beside_a_line_s_unit(tmp_path, name):
    (tmp_path / "l.csv").write_text(LINE.replace("G1 [MPa/kN]", name))
    with pytest.raises(wl.InputError, match="give scale alone"):
        read_influence_line(tmp_path / "l.csv")


@pytest.mark.parametrize(
    ("start", "code"),
    [("# Shear stress\nRange [MPa]", "shear-stress"), ("Range [10 MPa]", "unit-not-stress")],
)
def test_a_matrix_has_the_doubts_of_a_list(load, start, code):
    matrix = load(f"{start} / mean [MPa],-20,20\n100,1e5,2\n70,3e5,4\n")
    assert code in {each.code for each in matrix.notices}


@pytest.mark.parametrize(
    ("text", "factors"),
    [
        ("Cycles north,Cycles LGV south\n100,10,30\n50,20,60", (1, 4)),
        ("Cycles north,Half cycles\n100,0,30\n50,20,60", (1, 1)),
        ("Cycles north,Cycles lane 1,Cycles lane 2\n100,40,10,30\n50,80,20,60", None),
        ("Cycles north,Cumulative cycles,Cycles to failure\n100,10,10,1e6\n50,20,30,8e6", None),
    ],
)
def test_cycles_beside_those_that_are_named(load, text, factors):
    found = readings(load(f"Range [MPa],{text}\n", cycles_column="Cycles north").notices)
    assert found.get("column-unused") == factors


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Range [MPa],Cycles,SCF,DAF\n80,1e5,1.25,1.2\n68,3e5,1.25,1.2\n", UNUSED),
        (f"# Kt = 1.25\n# km = 1.2\n{SPECTRUM}", FACTOR),
        (f"# SCF (geometry) = 1.25\n# SCF (misalignment) = 1.2\n{SPECTRUM}", FACTOR),
    ],
)
def test_factors_that_come_on_top_of_each_other(load, text, code):
    assert readings(load(text).notices) == {code: (1.5, 1)}


@pytest.mark.parametrize("row", ["150 MPa,100000 cycles", "150 and over,approx. 1000"])
def test_a_last_band_with_words_is_no_closing_remark(load, refused, row):
    assert "row 4" in refused(f"{SPECTRUM}{row}\n")
    assert load(f"{SPECTRUM}Checked on site,page 1 of 1\n").cycles.size == 2


def test_a_measure_between_the_name_and_the_unit(load):
    spectrum = load("Stress,Cycles\namplitude,\n[MPa],[-]\n80,100000\n68,300000\n")
    assert spectrum.range_mpa.tolist() == [160, 136]


def test_a_modulus_or_a_unit_below_the_file_s_own(load):
    strains = load(f"# E = 210 GPa\n{history('G1 [um/m]')}", modulus_mpa=70_000)
    assert readings(strains.notices) == {"modulus-too-low": (3, 1)}
    ranges = load(SPECTRUM.replace("MPa", "daN/mm2"), unit="MPa")
    assert readings(ranges.notices) == {"unit-overridden": (10, 1)}
