"""Factors and changes that a file states somewhere other than in a plain unit."""

import pytest

import weldlife as wl
from support import critical, damage

BANDS = "90,1\n60,4\n"


@pytest.mark.parametrize("unit", ["[1/100 s]", "[1/10 sec]", "(x0.01 s)", "[0.01 s]", "1/1000 s"])
def test_a_clock_in_fractions_is_not_read_in_whole_units(load, unit):
    assert load(f"Time {unit},S [MPa]\n0,0\n50,9\n100,0\n150,9\n").duration_s is None


def test_a_distance_in_a_name_is_no_factor(load):
    assert load("G 0.4t [ksi]\n0\n1\n0\n").stress_mpa[1] == pytest.approx(6.894757)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Range [MPa],Cycles per train\n90,5\n60,4\n", "cycles-per-event"),
        ("Range [MPa],Cycles,Trains\n90,1,2e6\n60,4,2e6\n", "multiplier-unused"),
        ("Cycles in thousands\nRange [MPa],Cycles\n90,4000\n60,4\n", "multiplier-unused"),
        ("Scale factor: 10\nRange [MPa],Cycles\n90,40000\n60,4\n", "calibration-factor"),
        ("Time [s],Sensor,S [MPa]\n0,A,0\n1,A,50\n2,B,0\n3,B,5\n", "gauges-in-rows"),
    ],
)
def test_what_is_not_applied_is_a_critical_notice(load, content, code):
    result = damage(load(content))
    assert (result.verdict, code in critical(result)) == (wl.Verdict.PASS, True)


def test_repeats_settle_cycles_per_event_and_a_year_is_a_duration(load):
    assert critical(damage(load("Range [MPa],Cycles per train\n" + BANDS, repeats=1e5))) == []
    assert load("Range [MPa],Cycles p.a.\n" + BANDS).duration_s == 365.25 * 86400


@pytest.mark.parametrize("name", ["Min range [MPa]", "Range >= [MPa]"])
def test_lower_edges_are_refused(refused, name):
    assert "range" in refused(f"{name},Cycles\n" + BANDS)


@pytest.mark.parametrize("second", ["B [MPa],A [MPa]", "A [ksi],B [ksi]"])
def test_joined_files_must_have_one_header(load, refused, parser, second):
    first, rows = "A [MPa],B [MPa]", "\n" + "0,0\n50,5\n" * 20
    assert "differs from the first" in refused(
        first + rows + second + rows, channel="A", gaps="split"
    )
    assert damage(load((first + rows) * 2, channel="A", gaps="split")).total_cycles == 39


@pytest.mark.parametrize(
    ("name", "duration_s"),
    [("cycles/hr", 3600), ("cycles/s", 1), ("weekly cycles", 604800), ("cycles a day", 86400)],
)
def test_a_rate_of_cycles_has_its_period(load, name, duration_s):
    assert load(f"range_mpa,{name}\n" + BANDS).duration_s == duration_s


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("range_mpa,cycles/km\n90,5\n60,4\n", "cycles-per-event"),
        ("# Annual cycles\nrange_mpa,cycles\n90,5\n60,4\n", "cycles-per-event"),
        ("# cycles per day\nrange_mpa,cycles\n90,5\n60,4\n", "cycles-per-event"),
        ("range_mpa,cycles,trains per day\n90,1,50\n60,4,50\n", "multiplier-unused"),
    ],
)
def test_a_rate_is_not_the_whole_life(load, content, code):
    assert code in critical(damage(load(content)))


@pytest.mark.parametrize("name", ["Δσ/2 [MPa]", "range/2 [MPa]", "range ± [MPa]"])
def test_half_ranges_are_doubled(load, name):
    assert list(load(f"{name},cycles\n" + BANDS).range_mpa) == [180, 120]


def test_the_edges_of_bins_are_no_extremes(refused):
    assert "histogram" in refused("min [MPa],max [MPa],count\n0,20,900\n20,40,30\n40,60,7\n")


@pytest.mark.parametrize(("name", "is_doubted"), [("von Mises", True), ("signed Mises", False)])
def test_a_stress_with_no_sign_may_hide_reversals(load, name, is_doubted):
    result = damage(load(f"{name} [MPa]\n0\n60\n0\n60\n0\n", repeats=2e6))
    assert ("unsigned-stress" in critical(result)) == is_doubted
