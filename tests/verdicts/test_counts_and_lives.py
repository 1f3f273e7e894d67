"""Counts, shares and durations that stand for less than a life."""

import attrs
import numpy as np
import pandas as pd
import pytest

import weldlife as wl
from support import critical, damage, hides
from traffic_support import EN, FLM4, LINE, WAVE, YEAR_S, triangle


def test_an_untimed_part_does_not_hide_that_the_others_cover_one_year():
    def mix(years):
        traffic = wl.Traffic(influence_line=LINE, model=FLM4, convoy_share=0, repeats=years)
        return damage(wl.Mix([traffic, wl.Spectrum([90], [100])], timing="successive"), EN)

    hides("no-life-asked", mix(None), mix(100))


def test_an_untimed_part_does_not_hide_idle_time():
    def mix(timing):
        parts = [wl.Spectrum([50], [100], duration_s=3600), wl.Spectrum([60], [5])]
        return damage(wl.Mix(parts, duration_s=YEAR_S, timing=timing), required_life_years=50)

    hides("idle-time", mix(None), mix("concurrent"))


@pytest.mark.parametrize("repeats", [(0.7, 0.3), (70, 30)])
def test_probabilities_of_states_are_no_events(repeats):
    def mix(duration_s, repeats=repeats):
        parts = [wl.Spectrum([50], [100], duration_s=3600, repeats=each) for each in repeats]
        whole = wl.Mix(parts, duration_s=duration_s, timing="successive")
        return damage(whole, required_life_years=50)

    hides("idle-time", mix(YEAR_S), mix(None))
    assert not critical(mix(YEAR_S, (7, 30)))


def test_parts_that_cannot_take_turns_in_the_mix_s_duration_may_add_up():
    def mix(duration_s):
        parts = [wl.History(20 * WAVE, duration_s=600)] * 2
        return damage(wl.Mix(parts, duration_s=duration_s), required_life_years=8)

    summed = damage(wl.History(40 * WAVE, duration_s=600), required_life_years=8)
    hides("parts-in-phase", mix(600), summed)
    assert not critical(mix(1200))


@pytest.mark.parametrize("counts", [(None, None), (0.3, 0.7), (30, 70)])
def test_vehicles_with_shares_for_crossings(counts):
    def traffic(counts, **fields):
        vehicles = [wl.Vehicle([200, 200], [4], count) for count in counts]
        given = {"dynamic_factor": 1, "convoy_share": 0, "duration_s": YEAR_S, **fields}
        loading = wl.Traffic(influence_line=LINE, vehicles=vehicles, **given)
        return damage(loading, EN, required_life_years=100)

    hides("counts-may-be-shares", traffic(counts), traffic((1.5e5, 3.5e5)))
    assert not critical(traffic((3, 7)))


def test_a_spectrum_of_probabilities():
    assert critical(damage(wl.Spectrum([40, 80], [0.7, 0.3]))) == ["counts-may-be-shares"]
    assert not critical(damage(wl.Spectrum([40, 80], [0.7, 0.3], repeats=1e6)))
    assert not critical(damage(wl.Spectrum([40, 80], [0.5, 0.5])))


def test_rows_with_no_damage_still_lack_a_life():
    detail = attrs.evolve(EN, options={})
    case = wl.ColumnarCase(details=[detail], unit_stress_mpa=[[27]], loads=[WAVE], duration_s=600)
    meant = attrs.evolve(case, details=[EN], required_life_years=100)
    hides("defaults-together", wl.assess(case), wl.assess(meant))


def test_joints_that_are_filled_to_one_count_of_cycles_may_cover_other_times():
    def weldment(cycles, repeats):
        options = {"fat": 80, "stress_ratio": 0.5, "thickness_mm": 20}
        days = (
            wl.Spectrum([r], [n], duration_s=86400, repeats=repeats)
            for r, n in ((40, 1e3), (85, 5e3))
        )
        joints = [wl.JointGroup(loading=each, options=options) for each in days]
        return wl.assess(
            wl.ReliabilityCase(
                model="svenskt-stal", cycles=cycles, target_probability=0.01, joints=joints
            )
        )

    hides("unequal-lives", weldment(4e5, None), weldment(None, 400))


def test_a_series_repeats_within_a_mix_leave_its_time_in_doubt():
    series = pd.Series(25 * WAVE, pd.date_range("2025-03-03", periods=WAVE.size, freq="s"))
    history = wl.History(series, duration_s=86400, repeats=5)
    assert "duration-stretched" in critical(damage(wl.Mix([history]), required_life_years=50))
    assert not critical(damage(attrs.evolve(history, repeats=5e5)))


@pytest.mark.parametrize("shares", [[0.05, 0.25, 0.7], [4.7, 25.1, 70.2], [5, 25, 70]])
def test_rows_with_shares_for_cycles(shares):
    case = wl.ColumnarCase(
        details=[EN],
        range_mpa=[[100, 70, 40]],
        cycles=shares,
        duration_s=YEAR_S,
        required_life_years=100,
    )
    assert critical(wl.assess(case)) == ["counts-may-be-shares"]


@pytest.mark.parametrize("duration_s", [None, 600])
def test_probabilities_are_no_life(duration_s):
    states = [
        wl.History(a * WAVE, repeats=p, duration_s=duration_s) for a, p in ((20, 0.6), (40, 0.3))
    ]
    assert "no-life-asked" in critical(damage(wl.Mix(states, timing="successive")))


def test_a_rainflow_count_is_no_life():
    counted = wl.assess(wl.CountCase(wl.History(np.random.default_rng(5).normal(0, 20, 1200))))
    assert critical(damage(wl.Spectrum(counted.range_mpa, counted.cycles))) == ["no-life-asked"]


@pytest.mark.parametrize(
    ("code", "loading", "years"),
    [
        ("no-life-asked", lambda states: wl.Mix(states, timing="successive"), None),
        (
            "counts-may-be-shares",
            lambda states: wl.Mix(states, timing="successive", duration_s=YEAR_S),
            25,
        ),
        ("counts-may-be-shares", lambda _: wl.Weibull(150, 1, 1e4, duration_s=25 * YEAR_S), 25),
        ("counts-may-be-shares", lambda _: wl.Spectrum([100, 60, 40], [10, 30, 60]), None),
    ],
)
def test_reference_counts_are_no_life(code, loading, years):
    states = [wl.Weibull(top, 2, 1500, repeats=share) for top, share in ((60, 0.7), (120, 0.3))]
    assert code in critical(damage(loading(states), required_life_years=years))


def sea_states(shares, **fields):
    states = [wl.Spectrum([50], [1500], duration_s=10800, repeats=share) for share in shares]
    return wl.Mix(states, timing="successive", **fields)


def two_lanes():
    lanes = [wl.Lane(LINE, [wl.Vehicle([300], None, n) for n in e]) for e in ((60, 30), (6, 4))]
    given = {"dynamic_factor": 1, "convoy_share": 0, "side_by_side_share": 0}
    return wl.Traffic(lanes=lanes, lane_order="separate", duration_s=YEAR_S, **given)


def stream_in_ms():
    passing = [
        wl.RecordedVehicle(time_s=i * 3e4, speed_m_per_s=22, axle_kn=[300]) for i in range(50)
    ]
    return wl.Traffic(
        influence_line=LINE, stream=wl.VehicleStream(passing, duration_s=1.5e6), dynamic_factor=1
    )


@pytest.mark.parametrize(
    ("code", "loading", "years"),
    [
        (
            "counts-may-be-shares",
            wl.Mix(
                [wl.Spectrum([90], [n]) for n in (0.3, 0.3, 0.4)],
                duration_s=YEAR_S,
                timing="successive",
            ),
            50,
        ),
        ("counts-may-be-shares", two_lanes(), 100),
        ("counts-may-be-shares", wl.Spectrum([90, 60, 30], [10, 30, 59], duration_s=YEAR_S), 50),
        ("counts-may-be-shares", wl.Spectrum([90, 60, 30], [100, 300, 600], duration_s=YEAR_S), 50),
        ("counts-may-be-shares", wl.Spectrum([95, 70, 50], [0.2, 1.5, 8]), None),
        ("counts-may-be-shares", wl.Weibull(75, 1, 100, duration_s=20 * YEAR_S), 20),
        ("idle-time", sea_states((0.27, 0.135, 0.045), duration_s=YEAR_S), 25),
        ("no-life-asked", sea_states((0.6, 0.3, 0.1), repeats=25), None),
        ("unit-doubt", stream_in_ms(), 100),
        ("idle-time", sea_states((0.25, 0.05), duration_s=YEAR_S), 25),
        ("counts-may-be-shares", wl.Spectrum([80, 50], [1.25, 20], duration_s=25 * YEAR_S), 25),
        ("counts-may-be-shares", wl.Weibull(200, 1, 126, duration_s=25 * YEAR_S), 25),
    ],
)
def test_counts_that_shrink_a_life(code, loading, years):
    assert code in critical(damage(loading, required_life_years=years))


def test_a_short_tow_of_few_waves_is_no_count_of_reference():
    parts = [
        wl.Weibull(200, 1, 1e5, duration_s=864000),
        wl.Weibull(150, 1, 1e8, duration_s=20 * YEAR_S),
    ]
    assert not critical(damage(wl.Mix(parts, timing="successive")))


def under_flm4(shares=(1,), **options):
    model = wl.LoadModel("en1991-2-flm4", {"mix": "long-distance", **options})
    lanes = [wl.Lane(triangle(20, 0.12), traffic_share=share) for share in shares]
    given = {"convoy_share": 0} | (
        {"side_by_side_share": 0, "lane_order": "separate"} if shares[1:] else {}
    )
    return damage(wl.Traffic(lanes=lanes, model=model, **given), required_life_years=100)


def test_lorries_in_millions_or_spread_over_the_lanes():
    hides("unit-doubt", under_flm4(lorries_per_year=2), under_flm4(lorries_per_year=2e6))
    assert not critical(under_flm4(lorries_per_year=5000, confirmed=True))
    spread = 0.7 * 1e5 / under_flm4(lorries_per_year=1e5).damage
    hides(
        "slow-lane-shared", *(under_flm4(e, lorries_per_year=spread) for e in ((0.5, 0.5), (1, 1)))
    )


def test_an_outage_of_a_few_hours_in_a_short_stream():
    def stream(outage_s):
        times_s = np.arange(20) * 150 + np.repeat([0, outage_s], 10)
        passing = [
            wl.RecordedVehicle(time_s=each, speed_m_per_s=22, axle_kn=[400]) for each in times_s
        ]
        whole = wl.VehicleStream(passing, duration_s=3000 + outage_s)
        return damage(
            wl.Traffic(influence_line=LINE, stream=whole, dynamic_factor=1), required_life_years=100
        )

    hides("stream-idle", stream(4e4), stream(0))


def test_repeats_that_multiply_to_nothing_are_refused():
    part = wl.Spectrum([50], [1e6], repeats=1e-200)
    with pytest.raises(wl.InputError, match="multiply to 0; must be at least 1e-100"):
        damage(wl.Mix([part, part], repeats=1e-200))


def test_a_row_of_shares_behind_the_worst_row_under_a_required_life():
    detail = wl.Detail("en1993-1-9", "80", options={"gamma_mf": 1.35})
    life = {"duration_s": 365.25 * 86400, "required_life_years": 60}
    doubted, meant = (
        wl.assess(
            wl.ColumnarCase(
                details=[detail], range_mpa=[[50, 48], [49, 40]], cycles=[[5e3, 5e3], row], **life
            )
        )
        for row in ([0.3, 0.7], [1.5e5, 3.5e5])
    )
    hides("counts-may-be-shares", doubted, meant)
