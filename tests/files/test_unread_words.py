"""What a file says, and the reader does not use, is doubted; ordinary words are not."""

import nptdms
import numpy as np
import pytest

import weldlife as wl
from support import critical, damage

# On N = 2e6 (100/range)^3 these bands do a damage of 0.5, and the history 0.5 in 1e6 passes.
BANDS = "100,1e6\n1,4\n"
SWINGS = "time [s],G1 [MPa]\n0,0\n1,100\n2,0\n"


def doubts(loading, **fields):
    result = damage(loading, **fields)
    assert result.verdict is wl.Verdict.PASS
    return set(critical(result))


@pytest.mark.parametrize(
    ("name", "cycles", "duration_s"),
    [
        ("CyclesPerDay", 1, 86400),
        ("DailyCycles", 1, 86400),
        ("cycles in one day", 1, 86400),
        ("Lastspiele je Tag", 1, 86400),
        ("MillionCycles", 1e6, None),
        ("Lastspiele in Millionen", 1e6, None),
    ],
)
def test_a_name_gives_the_multiple_and_the_period(load, name, cycles, duration_s):
    spectrum = load(f"range_mpa,{name}\n90,1\n60,4\n")
    assert (spectrum.cycles[0], spectrum.duration_s) == (cycles, duration_s)


@pytest.mark.parametrize(
    "name", ["half peak-to-peak", "demi-étendue", "0.5*range", "range (half)", "HalfRange"]
)
def test_half_ranges_are_doubled(load, name):
    assert load(f"{name} [MPa],cycles\n{BANDS}").range_mpa[0] == 200


@pytest.mark.parametrize(
    ("header", "code", "flag"),
    [
        ("range_mpa,cycles_day", "cycles-per-event", {"repeats": 1}),
        ("range_mpa,cycles_mill", "multiplier-unused", {"cycles_column": 2}),
        ("range one-sided [MPa],cycles", "range-or-amplitude", {"stress_is": "range"}),
    ],
)
def test_an_unknown_word_is_doubted_until_it_is_confirmed(load, header, code, flag):
    assert doubts(load(f"{header}\n{BANDS}")) == {code}
    assert doubts(load(None, **flag)) == set()


@pytest.mark.parametrize(
    ("remark", "code"),
    [
        ("Cycles x 10^6", "multiplier-unused"),
        ("All values in thousands", "multiplier-unused"),
        ("Counts per day", "cycles-per-event"),
        ("Duration: 24 h", "cycles-per-event"),
        ("Measuring time [days]: 7", "cycles-per-event"),
        ("Count for one train passage", "cycles-per-event"),
        ("Repeats: 1000", "cycles-per-event"),
        ("Stresses are amplitudes", "range-or-amplitude"),
        ("Unit: kN/cm2", "unit-overridden"),
        ("Scale: 5", "calibration-factor"),
        ("Scale factor: 5 MPa/unit", "calibration-factor"),
        ("1 count = 5 MPa", "calibration-factor"),
    ],
)
def test_a_remark_that_is_not_applied_is_doubted(load, remark, code):
    assert code in doubts(load(f"{remark}\nrange_mpa,cycles\n{BANDS}"))


@pytest.mark.parametrize(
    "title",
    [
        "Project: Thousand Islands Bridge 2024",
        "Date: 13 March 2024",
        "Girder A day 3",
        "Variable amplitude spectrum for 50 years",
        "Cycles per ASTM E1049",
        "FAT80 at 2 x 10^6 cycles",
        "Annual inspection",
        "Drawing scale 1:50",
        "E = 210 GPa",
        "Gauge factor: 2.1",
        "Calibrated 12 March 2024",
        "Speed 80 km/h",
    ],
)
def test_an_ordinary_title_is_not(load, title):
    assert doubts(load(f"{title}\nWeb SG12 stress range [MPa],Number of cycles\n{BANDS}")) == set()
    assert doubts(load(f"{title}\n{SWINGS}", repeats=1e6)) == set()


def test_closing_words_and_other_columns_are_heard(load):
    assert doubts(load(f"range_mpa,cycles\n{BANDS}All cycles are per day.\n")) == {
        "cycles-per-event"
    }
    assert doubts(load("range_mpa,cycles,Wdh\n100,1e6,3\n1,4,3\n")) == {"multiplier-unused"}
    rows = "time [s],S,unit\n0,0,kN/cm2\n1,100,kN/cm2\n2,0,kN/cm2\n"
    assert "unit-overridden" in doubts(load(rows, unit="MPa", repeats=1e6))


def test_repeats_that_are_only_weights_settle_no_doubt_of_time(load):
    history = load("time,G1 [MPa]\n00:00,0\n00:01,100\n00:02,0\n", repeats=1e6)
    assert doubts(history) == set()
    mix = wl.Mix([history], timing="successive")
    assert "hours-or-minutes" in doubts(mix, required_life_years=1)


def test_a_flag_against_the_header_is_doubted(load):
    assert doubts(load(SWINGS, scale=0.21, repeats=1e7)) == {"scaled-after-conversion"}
    assert doubts(load(SWINGS, scale=0.21, unit="MPa", repeats=1e7)) == set()
    in_ms = load(SWINGS.replace("[s]", "[ms]"), time_format="s")
    assert "rate-disagrees" in doubts(in_ms, required_life_years=0.01)


def test_a_faster_setting_is_used_or_doubted(load):
    rows = "\nInterval: 10 min\nG1 [MPa]\n0\n100\n0\n"
    assert load("Sample rate: 10/s" + rows).duration_s == pytest.approx(0.2)
    assert "rate-disagrees" in doubts(load("Frequency: 10 Hz" + rows), required_life_years=1)
    assert "rate-disagrees" not in doubts(load("Filter: 10 Hz" + rows), required_life_years=1)


@pytest.mark.parametrize(
    ("name", "second", "is_doubted"),
    [("location", "b", True), ("channel", "b", True), ("channel", "a", False), ("run", "b", False)],
)
def test_stacked_gauges_show_however_far_down_they_start(load, name, second, is_doubted):
    rows = [f"{i},{at},{i % 2 * mpa}" for at, mpa in (("a", 100), (second, 5)) for i in range(1500)]
    history = load("\n".join([f"time [s],{name},S [MPa]", *rows]), gaps="split", channel="S")
    # A cycle in every 4 s gives 0.8, and the first gauge alone 1.6.
    assert ("gauges-in-rows" in doubts(history, required_life_years=0.203)) == is_doubted


def test_a_fast_signal_named_amplitude_is_a_history(load):
    rows = "time [s],Amplitude [MPa]\n0,1\n0.01,101\n0.02,1\n"
    assert doubts(load(rows, repeats=1e6)) == set()


@pytest.mark.parametrize(
    ("root", "own"),
    [({"scale_factor": 5.0}, {}), ({}, {"calibration_factor": "5.0"}), ({}, {"multiplier": 5})],
)
def test_factors_among_attributes_and_properties_are_doubted(load, tmp_path, root, own):
    h5py, samples = pytest.importorskip("h5py"), np.array([0, 100.0, 0])
    with h5py.File(tmp_path / "data", "w") as file:
        file.attrs.update(root)
        file.create_dataset("G1", data=samples).attrs.update(own | {"units": "MPa"})
    assert doubts(load(None, repeats=1e6)) == {"calibration-factor"}
    with nptdms.TdmsWriter(tmp_path / "data") as file:
        channel = nptdms.ChannelObject("g", "G1", samples, own | {"unit_string": "MPa"})
        file.write_segment([nptdms.RootObject(root), channel])
    assert doubts(load(None, repeats=1e6)) == {"calibration-factor"}
    assert doubts(load(None, repeats=1e6, scale=1)) == set()


def test_a_scale_factor_may_be_text(load, refused, tmp_path):
    def save(text):
        with pytest.importorskip("h5py").File(tmp_path / "data", "w") as file:
            file.create_dataset("G1", data=[0, 20.0, 0]).attrs["scale_factor"] = text

    save("5.0")
    assert load(None).stress_mpa[1] == 100
    save("five")
    assert "scale_factor 'five'; must be a number" in refused(None)
