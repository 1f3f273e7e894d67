"""A doubt of one part, joint or point must not be hidden by what is known of another."""

import numpy as np
import pandas as pd
import pytest

import weldlife as wl
from crack_support import NO_THRESHOLD, grow
from support import critical, damage, hides
from traffic_support import EN, IIW, with_options
from weldlife.core.notices import OtherRanges, Raised
from weldlife.loading.ranges import DiscreteRanges
from weldlife.loading.readings import ranges_under
from weldlife.monitor.gauge import Gauge

EDGE = wl.Geometry("edge-crack", {"width_mm": 300})


def steel(**fields):
    given = {"yield_strength_mpa": 355, "tensile_strength_mpa": 490, "residual_stress_mpa": 0}
    return wl.Fracture(yield_plateau=True, **given | fields)


def at_edge(loading, depth_mm, max_stress_mpa, law=NO_THRESHOLD):
    given = {"toughness_mpa_sqrt_m": 60, "fracture": steel()}
    return grow(loading, EDGE, law, depth_mm, max_stress_mpa=max_stress_mpa, **given)


def test_a_history_s_low_peak_does_not_vouch_for_a_spectrum_s():
    mix = wl.Mix([wl.History([0, 20, 0], repeats=1e3), wl.Spectrum([150], [10])])
    hides("max-stress-contradicted", at_edge(mix, 40, 60), at_edge(mix, 40, 150))


def test_walker_s_ratio_implies_a_peak():
    options = {"c": 6.9e-12, "m": 3, "gamma": 0.7, "stress_ratio": 0.7}
    law, loading = wl.Law("walker", options), wl.Spectrum([80], [1e4])
    hides("max-stress-contradicted", *(at_edge(loading, 15, e, law) for e in (90, 80 / 0.3)))


def test_a_toughness_alone_leaves_a_weld_s_residual_stress_open():
    toe = wl.Geometry(
        "surface-crack-mk", {"thickness_mm": 25, "width_mm": 500, "toe_to_toe_mm": 28}
    )
    given = {"max_stress_mpa": 100, "toughness_mpa_sqrt_m": 60}
    mild = steel(yield_strength_mpa=235, tensile_strength_mpa=360, residual_stress_mpa=None)
    results = (
        grow(wl.Spectrum([40], [9e4]), toe, NO_THRESHOLD, 12, 50, fracture=e, **given)
        for e in (None, mild)
    )
    hides("fracture-unchecked", *results)


def test_a_pass_on_the_upper_shelf_of_the_charpy_formula():
    def with_stress(stress_mpa):
        fracture = steel(charpy_energy_j=200, thickness_mm=12, residual_stress_mpa=355)
        return grow(
            wl.Spectrum([30], [1e4]),
            EDGE,
            NO_THRESHOLD,
            25,
            max_stress_mpa=stress_mpa,
            fracture=fracture,
        )

    assert (critical(with_stress(150)), critical(with_stress(60))) == (["extrapolated"], [])


def test_a_rare_load_at_one_point_does_not_hide_the_stress_along_another():
    zeros = np.zeros(2)
    points = [
        wl.ToePoint(normal_mpa=[1, 0], shear_mpa=zeros, parallel_mpa=zeros),
        wl.ToePoint(x_mm=50, normal_mpa=zeros, shear_mpa=zeros, parallel_mpa=[0, 1]),
    ]
    detail = wl.Detail("en1993-1-9", "100", thickness_mm=10, options={"gamma_mf": 1})
    given = {"load_ranges": [[125, 0], [0, 120]], "cycles": [1e3, 2e6], "in_phase": True}
    cases = (
        wl.WeldLineCase(detail=detail, points=points, planes_within_deg=e, **given)
        for e in (None, 90)
    )
    hides("parallel-stress", *map(wl.assess, cases))


def test_a_joint_with_one_range_lives_as_long_as_one_with_a_loading():
    options = {"fat": 80, "stress_ratio": 0.5, "thickness_mm": 20}
    joints = [
        wl.JointGroup(range_mpa=100, options=options),
        wl.JointGroup(loading=wl.Spectrum([40], [2e6]), options=options),
    ]
    cases = (
        wl.ReliabilityCase(model="svenskt-stal", joints=joints, cycles=e, target_probability=0.01)
        for e in (2e5, 2e6)
    )
    hides("unequal-lives", *map(wl.assess, cases))


def test_a_notch_factor_of_one_hides_kt():
    options = {
        "tensile_strength_mpa": 560,
        "hardness_hv": 200,
        "threshold_mpa_sqrt_m": 9,
        "threshold_stress_ratio": 0,
        "stress_ratio": 0,
    }
    sites = (
        [wl.DefectSite(sqrt_area_um=800, stress_concentration_factor=2.2, notch_factor=e)]
        for e in (1, None)
    )
    cases = (
        wl.DefectCase(model="four-parameter", options=options, sites=e, range_mpa=150)
        for e in sites
    )
    hides("notch-ignored", *map(wl.assess, cases))


def test_two_readings_that_each_replace_the_ranges_both_act():
    def raised(range_mpa, cycles):
        ranges = DiscreteRanges.of(np.array([range_mpa]), np.array([cycles]))
        return Raised(wl.Notice("doubt", "", stricter=OtherRanges("others", ranges)))

    own = raised(50.0, 1e6).notice.stricter.ranges
    both = ranges_under(own, [raised(60.0, 1e6), raised(50.0, 1.5e6), raised(40.0, 1e6)])
    assert (both.max_range_mpa, both.total_cycles) == pytest.approx((60, 1.5e6))


def test_stresses_of_one_load_in_mixes_of_their_own():
    def days(*ranges_mpa):
        bands = [wl.Spectrum(ranges_mpa, cycles) for cycles in ([2e5, 2e6], [1e5, 1e6])]
        return wl.Mix(bands, timing="successive")

    apart = wl.Mix([days(60, 30), days(55, 28)], timing="concurrent")
    hides("parts-in-phase", damage(apart, EN), damage(days(115, 58), EN))


def test_load_cases_that_turn_the_stresses_are_not_proportional():
    point = wl.ToePoint(normal_mpa=[1, 0], shear_mpa=[0, 1], parallel_mpa=[0, 0])
    given = {"detail": with_options(IIW, "FAT100"), "points": [point]}
    bands = wl.WeldLineCase(**given, load_ranges=[[80, 0], [0, 58]], cycles=[7e5, 7e5])
    history = wl.WeldLineCase(**given, loads=[[0, 80, 0, 0, 0], [0, 0, 0, 58, 0]], repeats=7e5)
    assert wl.assess(bands).utilisation == pytest.approx(wl.assess(history).utilisation, rel=1e-6)


def bursts(samples):
    """A lorry each minute over fine noise, and a logger that sleeps for 50 minutes in the hour."""
    stress_mpa = np.random.default_rng(2).normal(0, 0.3, samples)
    stress_mpa[30::60] += 50
    return pd.Series(stress_mpa).where(np.arange(samples) % 3600 < 600)


@pytest.mark.parametrize("fill", [lambda s: s.fillna(0), pd.Series.ffill, pd.Series.interpolate])
def test_a_logger_s_sleep_that_is_filled_in(fill):
    record = bursts(360_000)
    filled, meant = (
        damage(
            wl.History(each.to_numpy(), duration_s=36e4, gaps="split"), EN, required_life_years=20
        )
        for each in (fill(record), record)
    )
    hides("stuck-gauge", filled, meant)


def test_a_monitor_adds_up_the_dropouts_of_a_noisy_gauge():
    gauge = Gauge()
    for hours in np.split(bursts(36_000).fillna(0).to_numpy(), 5):
        gauge = gauge.after(hours, 3600)
    assert (gauge.stuck_samples, gauge.run_samples) == (9 * 3000, 3000)


def test_a_part_time_stress_does_not_thin_out_those_that_are_in_phase():
    def band(*ranges_mpa):
        return wl.Spectrum(ranges_mpa, [5e4, 5e5], duration_s=3e7)

    turns = wl.Mix([band(5, 3), wl.Spectrum([4], [9], duration_s=3e7)], timing="successive")
    apart = wl.Mix([band(60, 30), band(55, 28), turns], timing="concurrent")
    hides("parts-in-phase", *(damage(e, EN, required_life_years=3) for e in (apart, band(115, 58))))


def test_a_row_with_more_cycles_than_the_code_sets_behind_one_with_a_larger_range():
    trucks = 365 * 75 * 100
    rows = {"range_mpa": [[60], [52]], "cycles": [[trucks], [3 * trucks]]}
    doubted, meant = (
        wl.assess(wl.ColumnarCase(details=[wl.Detail("aashto", "E", options=options)], **rows))
        for options in (
            {"load": "design-truck", "adtt": 100, "cycles_per_truck": 1},
            {"load": "design-truck"},
        )
    )
    hides("cycles-replaced", doubted, meant)


@pytest.mark.parametrize(
    "loading",
    [
        wl.Spectrum([120, 60, 40, 20], [4.5e5, 1e5, 2e5, 5e5]),
        wl.Spectrum([46, 42], [1e7, 1e7]),
        wl.History([0, 120] * 9 + [0, 40] * 8 + [0], repeats=5e4),
    ],
)
def test_smaller_ranges_behind_one_that_does_the_damage(loading):
    details = (
        wl.Detail("iiw", "FAT80", thickness_mm=20, options={"gamma_m": 1, "amplitude": each})
        for each in ("constant", "variable")
    )
    hides("amplitude-contradicted", *(damage(loading, each) for each in details))
