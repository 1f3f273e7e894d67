"""What one part of a mix, or one of two stresses, takes from another."""

import attrs
import numpy as np
import pytest

import weldlife as wl
from crack_support import grow
from support import critical, damage, hides, notice
from traffic_support import EN, EN80, FLM4, IIW, YEAR_S, triangle, with_options

DAY_S = 86400
SHEAR = with_options(EN, stress="shear")


def over(years, *parts, timing="successive", detail=EN, **fields):
    return damage(wl.Mix(parts, timing=timing, **fields), detail, required_life_years=years)


def test_probabilities_of_states_that_differ_in_duration():
    def seas(calm, storm):
        return over(
            25,
            wl.Spectrum([20, 10], [100, 1000], duration_s=10800, repeats=calm),
            wl.Spectrum([70, 45], [10, 80], duration_s=1200, repeats=storm),
        )

    hides("counts-may-be-shares", seas(0.9, 0.1), seas(0.9 * 2922, 0.1 * 26298))
    assert critical(seas(2900, 2900 / 9)) == []


def test_a_counted_event_does_not_vouch_for_a_day_beside_it():
    def year(days):
        day = wl.Spectrum([60, 40, 25], [100, 800, 3000], duration_s=DAY_S, repeats=days)
        event = wl.Spectrum([110], [1], duration_s=60, repeats=12)
        return over(100, day, event, duration_s=YEAR_S)

    hides("idle-time", year(None), year(365))
    assert critical(year(1)) == []


def test_a_life_that_ends_within_the_phases():
    heavy = wl.Spectrum([70], [3e6], duration_s=20 * YEAR_S)
    light = wl.Spectrum([30], [1e6], duration_s=80 * YEAR_S)
    hides("life-ends-in-mix", over(20, heavy, light), over(20, heavy))
    assert critical(over(20, light, heavy)) == []
    assert "life-ends-in-mix" in critical(over(20, wl.Mix([heavy, light], timing="successive")))
    assert critical(over(20, *[attrs.evolve(heavy, cycles=[1e6])] * 2)) == []


def test_many_yearly_load_cases_are_no_life():
    cases = [wl.Spectrum([50 + i], [1e4 + i], duration_s=YEAR_S) for i in range(6)]
    hides("no-life-asked", damage(wl.Mix(cases), EN), over(50, *cases, timing="concurrent"))


def test_a_day_s_histogram_with_no_duration():
    day = wl.Spectrum([60, 40, 25, 2], [100, 800, 3000, 2e5])
    life, once = (damage(attrs.evolve(day, repeats=days), EN) for days in (36525, 1))
    hides("no-life-asked", damage(day, EN), life)
    assert critical(once) == []


def at_toe(loading):
    return wl.HotSpot("a-linear", [loading, loading])


@pytest.mark.parametrize("form", [lambda loading: loading, at_toe])
def test_two_stresses_of_one_load(form):
    axial, bending, both = (form(wl.Spectrum([mpa], [2e6])) for mpa in (38, 30, 68))
    detail = with_options(EN, "90")
    hides("parts-in-phase", over(None, axial, bending, timing="concurrent", detail=detail),
          damage(both, detail))  # fmt: skip


def test_a_hot_spot_s_points_get_the_doubts_of_their_kind():
    shares, counts = (at_toe(wl.Spectrum([90, 60], n)) for n in ([30, 70], [1.5e7, 3.5e7]))
    hides("counts-may-be-shares", damage(shares, EN), damage(counts, EN))


def test_weibull_spectra_with_no_timing():
    first, second, both = (wl.Weibull(mpa, 1, 1e8) for mpa in (120, 100, 220))
    hides("parts-coincide", over(None, first, second, timing=None), damage(both, EN))


def test_global_and_local_effects_of_the_same_lorries():
    first, second, both = (
        wl.Traffic(influence_line=line, model=FLM4)
        for line in (
            triangle(20, 0.065),
            wl.InfluenceLine([5, 10, 15], [0, 0.1, 0]),
            wl.InfluenceLine([0, 5, 10, 15, 20], [0, 0.0325, 0.165, 0.0325, 0]),
        )
    )
    hides("lanes-coincide", over(100, first, second, timing="concurrent"), over(100, both))


def test_a_dead_load_that_is_a_part_of_its_own():
    def waves(mean_mpa, timing="concurrent"):
        parts = [
            wl.Spectrum([45], [5e7], mean_mpa=[mean_mpa]),
            wl.Spectrum([0], [1], mean_mpa=[150]),
        ]
        correction = wl.MeanStress("goodman", tensile_strength_mpa=450)
        curve = wl.SNCurve(100, 2e6, 5)
        return damage(wl.Mix(parts, timing=timing), curve=curve, mean_stress=correction)

    hides("means-add", waves(0), waves(150))
    expected = 5e7 / 2e6 * (45 / (1 - 150 / 450) / 100) ** 5
    assert f"{expected:.3g}" in notice(waves(0), "means-add").message
    assert critical(waves(0, "successive")) == []


def test_lorries_that_meet_for_the_normal_stress_alone():
    def lanes(peak, share):
        lane = wl.Lane(influence_line=triangle(20, peak))
        return wl.Traffic(lanes=[lane, lane], model=FLM4, side_by_side_share=share)

    def case(share):
        shear = wl.ShearStress(detail=SHEAR, loading=lanes(0.065, share))
        return damage(lanes(0.005, 0.6), EN, shear=shear, required_life_years=100)

    hides("shear-differs", case(None), case(0.6))


@pytest.mark.parametrize("normal_mpa", [41, 43.5])
def test_an_equivalent_range_below_the_limit_still_adds_to_shear(normal_mpa):
    shear = wl.ShearStress(detail=SHEAR, loading=wl.Spectrum([56], [2e6]))
    result = damage(wl.Spectrum([normal_mpa], [2e6]), EN, shear=shear)
    both = (np.array([normal_mpa, 56]) * 1.35 / 80) ** [3, 5]  # EN 1993-1-9, Eq. 8.3
    assert f"{both.sum():.3g}, and the case fails" in notice(result, "equivalent-range").message
    assert ("near-threshold" in critical(result)) == (normal_mpa == 43.5)


def test_hours_as_the_repeats_of_shorter_states():
    def year(times):
        states = [
            wl.Spectrum([mpa, 20], [1, 60], duration_s=600, repeats=times * hours)
            for mpa, hours in ((70, 5256), (90, 2628), (110, 882))
        ]
        return over(25, *states, duration_s=YEAR_S)

    hides("idle-time", year(1), year(6))


def test_a_dead_load_s_part_speaks_against_a_stress_ratio_and_a_peak():
    def on_dead_load(*stress_mpa):
        live = wl.History(stress_mpa, repeats=2e6)
        return wl.Mix([live, wl.Spectrum([0], [1], mean_mpa=[150])], timing="concurrent")

    doubted, meant = (
        damage(
            on_dead_load(-45, 45, -45),
            with_options(IIW, residual_stress="stress-relieved", stress_ratio=ratio),
        )
        for ratio in (-1, 105 / 195)
    )
    hides("stress-ratio-contradicted", doubted, meant)
    cracked = grow(on_dead_load(0, 30, 0), max_stress_mpa=150, toughness_mpa_sqrt_m=60)
    assert "180 MPa" in notice(cracked, "max-stress-contradicted").message


def test_the_swing_between_two_states_with_other_means():
    states = [wl.Spectrum([30], [100], mean_mpa=[mpa], duration_s=900) for mpa in (-60, 60)]
    whole = wl.History([*[-75, -45] * 100, *[45, 75] * 100], duration_s=1800)
    hides("cycles-across-parts", over(30, *states), over(30, whole))


def test_strokes_to_and_fro():
    strokes = [wl.History([0, mpa, 0], repeats=2e6) for mpa in (40, -40)]
    both = wl.History([0, 40, -40, 0], repeats=2e6)
    hides("cycles-across-parts", over(None, *strokes), damage(both, EN))


def test_concurrent_spectra_that_would_fail_if_all_their_cycles_met():
    parts = [wl.Spectrum([s], [n], duration_s=50 * YEAR_S) for s, n in ((70, 2.6e6), (30, 2.6e7))]
    result = damage(wl.Mix(parts, timing="concurrent"), EN80)
    found = {each.severity for each in result.notices if each.code == "parts-coincide"}
    assert (result.verdict, found) == ("pass", {"caution", "note"})
