"""Slips of unit and contradictions in cracks, defects, probabilities and fits.

Each slip passes with a critical notice, where the case that was meant fails.
"""

import math

import numpy as np
import pytest

import weldlife as wl
from crack_support import PARIS, grow, paris_life, steel
from plugin_support import offering
from statistics_support import casting, sn_fit, weldment
from support import critical, hides, notice

TOE = {"thickness_mm": 25, "width_mm": 500, "toe_to_toe_mm": 150}
WHOLE = {"max_stress_mpa": 150, "toughness_mpa_sqrt_m": 120, "fracture": steel(residual_mpa=355)}
N_MM = math.sqrt(1e-3)


def at_toe(law, loading, geometry=None, depth_mm=1, **fields):
    geometry = geometry or wl.Geometry("surface-crack-mk", TOE)
    return grow(loading, geometry, law, depth_mm, 4 * depth_mm, **WHOLE | fields)


def flat(law, cycles, range_mpa=50, y=1.12, **options):
    geometry = wl.Geometry("constant-y", {"y": y, "section_mm": 100} | options)
    fields = WHOLE | {"fracture": steel()}
    return grow(wl.Spectrum([range_mpa], [cycles]), geometry, law, 1, final_depth_mm=10, **fields)


@pytest.mark.parametrize("name", ["paris", "klesnil-lukas"])
@pytest.mark.parametrize(("c", "threshold"), [(2.3e-12, 0), (2.3e-12, 63), (6e-12, 63)])
def test_a_law_in_newtons_and_millimetres(name, c, threshold):
    given = {"c": c, "m": 3, "threshold_mpa_sqrt_m": threshold}
    meant = {"c": c * 1e-3 / N_MM**3, "m": 3, "threshold_mpa_sqrt_m": threshold * N_MM}
    slip, meant = flat(wl.Law(name, given), 2e6), flat(wl.Law(name, meant), 2e6)
    hides("unit-doubt", slip, meant)
    assert f"is {meant.utilisation:.3g}, and" in notice(slip, "unit-doubt").message
    assert not critical(flat(wl.Law(name, given | {"confirmed": True}), 2e6))


def test_mori_s_law_is_not_doubted():
    result = flat(PARIS, 0.9 * paris_life(50, 1))
    assert (result.verdict, critical(result)) == ("pass", [])


@pytest.mark.parametrize(
    ("stage", "code"),
    [
        (wl.GrowthStage(5.21e-13, 3), "unit-doubt"),
        (wl.GrowthStage(1.65e-11, 3, 63), "unit-doubt"),
        (wl.GrowthStage(1.65e-11, 3, 6), "threshold-stress-ratio"),
    ],
)
def test_a_plugin_s_law_is_doubted_too(stage, code):
    registry = offering(wl.GrowthLaw, lambda options, calculation: wl.GrowthCurve([stage]))
    case = wl.CrackGrowthCase(
        geometry=wl.Geometry("constant-y", {"y": 1.12, "section_mm": 100}),
        law=wl.Law("mine"),
        loading=wl.Spectrum([50], [1e7]),
        initial_depth_mm=1,
        final_depth_mm=10,
        **WHOLE,
    )
    result = wl.assess(case, registry=registry)
    assert paris_life(50, 1, c=1.65e-11) < 1e7
    assert (result.verdict, critical(result)) == ("pass", [code])


def walker(residual_mpa):
    options = {"c": 1e-11, "m": 3, "gamma": 0.5, "threshold_mpa_sqrt_m": 2}
    return wl.Law("walker", options | {"residual_stress_mpa": residual_mpa})


def test_the_residual_stress_of_fracture_acts_on_growth():
    swings = wl.History([-30, 30, -30], repeats=1e6)
    slip, meant = (at_toe(walker(mpa), swings, max_stress_mpa=30) for mpa in (0, 355))
    hides("stress-ratio-contradicted", slip, meant)
    assert f"is {meant.utilisation:.3g}, and" in notice(slip, "stress-ratio-contradicted").message


def test_the_residual_stress_of_the_law_acts_on_fracture():
    def grown(residual_mpa, loading, law_mpa=355):
        fields = {"toughness_mpa_sqrt_m": 60, "fracture": steel(residual_mpa=residual_mpa)}
        return at_toe(walker(law_mpa), loading, depth_mm=7, **fields)

    swings = wl.History([130, 150, 130], repeats=1e3)
    hides("max-stress-contradicted", grown(0, swings), grown(355, swings))
    # Here the law's stress is the dead load, which max_stress_mpa holds.
    assert not critical(grown(0, wl.History([0, 20, 0], repeats=1e3), 130))


PROFILE = {"depth_mm": [0, 0.2, 1, 4, 20], "profile": [3, 1.9, 1.3, 1, 0.87]}


@pytest.mark.parametrize(
    ("code", "slip"),
    [
        ("hot-spot-order", {"depth_mm": [0, 16, 19, 19.8, 20], "profile": [0.87, 1, 1.3, 1.9, 3]}),
        ("unit-doubt", PROFILE | {"profile": [1, 0.63, 0.43, 0.33, 0.29]}),
    ],
)
def test_a_profile_from_the_back_or_over_its_peak(code, slip):
    def grown(options):
        plate = wl.Geometry(
            "surface-crack-profile", {"thickness_mm": 20, "width_mm": 300} | options
        )
        return at_toe(wl.Law("bs7910"), wl.Spectrum([60], [2e6]), plate)

    hides(code, grown(slip), grown(PROFILE))
    assert not critical(grown(slip | {"confirmed": True}))


def test_k_over_the_stress_in_place_of_y():
    y = 1.12 * math.sqrt(math.pi * 1e-3)
    hides("unit-doubt", flat(PARIS, 3e7, y=y), flat(PARIS, 3e7))
    assert not critical(flat(PARIS, 3e7, y=y, confirmed=True))


def test_an_attachment_s_length_in_metres():
    def grown(length_mm):
        toe = wl.Geometry("surface-crack-mk", TOE | {"toe_to_toe_mm": length_mm})
        return at_toe(wl.Law("iiw"), wl.Spectrum([60], [2e6]), toe)

    hides("unit-doubt", grown(0.15), grown(150))


def test_a_whole_crack_case_in_ksi():
    def grown(unit):
        fields = {"max_stress_mpa": 20 * unit, "fracture": steel(90 * unit, 110 * unit)}
        return at_toe(wl.Law("iiw"), wl.Spectrum([10 * unit], [2e6]), **fields)

    hides("unit-doubt", grown(1), grown(6.895))


def test_a_detectable_depth_in_metres():
    def inspected(depth_mm):
        inspection = wl.Inspection(detectable_depth_mm=depth_mm)
        return critical(at_toe(wl.Law("iiw"), wl.Spectrum([60], [1e5]), inspection=inspection))

    assert (inspected(0.002), inspected(2)) == (["unit-doubt"], [])


AT_ZERO = {"stress_ratio": 0, "threshold_stress_ratio": 0, "threshold_mpa_sqrt_m": 8, "alpha": None}
REVERSED = {"stress_ratio": -1, "threshold_mpa_sqrt_m": 13, "alpha": None}
HALF = {"stress_ratio": 0.5, "threshold_stress_ratio": 0.5, "threshold_mpa_sqrt_m": 6.5}


@pytest.mark.parametrize("model", ["four-parameter", "murakami"])
@pytest.mark.parametrize(
    ("code", "size_um", "range_mpa", "meant", "slip"),
    [
        ("threshold-stress-ratio", 4000, 120, HALF, REVERSED | {"stress_ratio": 0.5}),
        ("unit-doubt", 5000, 150, AT_ZERO, AT_ZERO | {"threshold_mpa_sqrt_m": 26}),
        ("unit-doubt", 5000, 150, AT_ZERO, AT_ZERO | {"threshold_mpa_sqrt_m": 60}),
        ("unit-doubt", 500, 400, REVERSED, REVERSED | {"hardness_hv": 560}),
        ("unit-doubt", 500, 400, REVERSED, REVERSED | {"hardness_hv": None, "hardness_hb": 440}),
        ("outside-validity", 100, 380, AT_ZERO, AT_ZERO | {"alpha": 0}),
        (
            "unit-doubt",
            100,
            330,
            AT_ZERO | {"residual_stress_mpa": 200},
            AT_ZERO | {"residual_stress_mpa": 0.2},
        ),
    ],
)
def test_both_defect_models_doubt_alike(model, code, size_um, range_mpa, meant, slip):
    doubted = casting(size_um, slip, model, range_mpa=range_mpa)
    hides(code, doubted, casting(size_um, meant, range_mpa=range_mpa))


@pytest.mark.parametrize(
    "sizes_um", [[1.2, 1.8, 2.2, 2.5, 3.1, 4, 6, 10.5], [300, 420, 510, 640, 700, 880, 4.5, 6]]
)
def test_some_or_all_defects_in_millimetres(sizes_um):
    def assessed(sizes, **options):
        extremes = wl.Extremes(sqrt_area_um=sizes, return_period=100)
        return casting(None, REVERSED | options, extremes=extremes, range_mpa=150)

    meant = [size * 1e3 if size < 20 else size for size in sizes_um]
    hides("unit-doubt", assessed(sizes_um), assessed(meant))
    assert not critical(assessed(sizes_um, confirmed=True))


def test_a_notch_factor_in_place_of_kt():
    def assessed(**factor):
        return casting(
            None, REVERSED, sites=[wl.DefectSite(sqrt_area_um=500, **factor)], range_mpa=250
        )

    hides("unit-doubt", assessed(stress_concentration_factor=0.67), assessed(notch_factor=0.67))


JOINT = {"fat": 80, "stress_ratio": 0.5, "thickness_mm": 20}


@pytest.mark.parametrize("cycles", [1.4e4, 3e6])
def test_cycles_that_a_loading_reaches_in_a_few_days(cycles):
    def assessed(repeats):
        day = wl.Spectrum([45], [cycles], duration_s=86400, repeats=repeats)
        return weldment(wl.JointGroup(options=JOINT, loading=day), target=0.01)

    hides("no-life-asked", assessed(None), assessed(18262))


def test_cycles_that_take_decades_are_a_life():
    year = wl.Spectrum([45], [1e5], duration_s=3.2e7)
    result = weldment(wl.JointGroup(options=JOINT, loading=year), target=0.01)
    assert (result.verdict, critical(result)) == ("pass", [])


def test_a_slope_that_spares_many_cycles():
    def assessed(slope):
        loading = wl.Spectrum([35], [5e7])
        return weldment(wl.JointGroup(options=JOINT, loading=loading, slope=slope), target=0.01)

    hides("named-rule", assessed(10), assessed(None))


def test_a_joint_s_thickness_in_metres():
    def assessed(thickness_mm):
        options = JOINT | {"thickness_mm": thickness_mm}
        return weldment(wl.JointGroup(options=options, range_mpa=62), target=0.01)

    hides("unit-doubt", assessed(0.06), assessed(60))


@pytest.mark.parametrize(("slip", "meant"), [(0.95, 0.05), (0.5, 0.005)])
def test_a_target_of_survival_or_in_per_cent(slip, meant):
    joint = wl.JointGroup(options=JOINT, range_mpa=100)
    hides("unit-doubt", weldment(joint, target=slip), weldment(joint, target=meant))


TESTS = [(200, 1.3e5), (200, 1.7e5), (200, 1.1e5), (160, 2.4e5), (160, 3.3e5), (160, 2.9e5)]
TESTS += [(130, 4.5e5), (130, 6e5), (130, 5.2e5), (130, 4.1e5)]


@pytest.mark.parametrize(
    "stopped", [[1e7] * 4, [5e6], [3e6, 3e6], [10_000_012, 10_000_345], [2e6, 2e6, 3.1e6]]
)
def test_tests_that_look_stopped(stopped):
    tests = [(85, cycles) for cycles in stopped]
    assert critical(sn_fit(TESTS + tests)) == ["no-runouts"]
    assert not critical(sn_fit(TESTS, tests))


def test_a_fixed_slope_against_the_failures_own():
    assert critical(sn_fit(TESTS, fixed_slope=5)) == ["slope-contradicted"]
    assert critical(sn_fit(TESTS, [(85, 1e7)] * 4, fixed_slope=5)) == ["slope-contradicted"]
    assert not critical(sn_fit(TESTS, fixed_slope=3))
    assert notice(sn_fit(TESTS, fixed_slope=2), "slope-contradicted").severity == "caution"


def test_tests_in_psi():
    assert critical(sn_fit([(145 * mpa, cycles) for mpa, cycles in TESTS])) == ["unit-doubt"]


@pytest.mark.parametrize("runout_mpa", [90, 89.9])
def test_runouts_at_the_lowest_failure_do_not_flatten_the_design_curve(runout_mpa):
    lives = {200: (2.2e5, 3.1e5, 2.6e5), 160: (4.4e5, 6.1e5, 5e5), 120: (1.05e6, 1.45e6, 1.2e6)}
    failures = [wl.FatigueTest(mpa, n) for mpa, own in (lives | {90: [2.9e6]}).items() for n in own]
    stopped = [wl.FatigueTest(runout_mpa, 1e7, runout=True)] * 3
    slope = -np.polyfit(*np.log([(each.range_mpa, each.cycles) for each in failures]).T, 1)[0]
    result = wl.assess(wl.SNFitCase(tests=failures + stopped))
    assert result.characteristic_curve.slope == pytest.approx(slope)


def test_confirmed_units_do_not_excuse_an_ignored_notch():
    site = wl.DefectSite(
        name="rib",
        sqrt_area_um=500,
        stress_concentration_factor=2.5,
        notch_factor=1,
    )
    options = {"hardness_hv": 180, "confirmed": True}
    result = wl.assess(
        wl.DefectCase(model="murakami", options=options, sites=[site], range_mpa=200)
    )
    assert "notch-ignored" in critical(result)
