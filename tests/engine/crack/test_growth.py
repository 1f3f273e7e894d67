import math

import numpy as np
import pytest
from scipy import integrate, optimize

import weldlife as wl
from crack_support import (
    FLAT,
    NO_THRESHOLD,
    PARIS,
    PLATE,
    C,
    banded_life,
    crack_case,
    depth_of,
    grow,
    k_of,
    marched,
    paris_life,
)
from support import damage, warned

KLESNIL_LUKAS = wl.Law("klesnil-lukas", PARIS.options)
LIMIT_MPA = 2 / k_of(1, 0.2, 1.12)
BENT = wl.Geometry("surface-crack", {**PLATE.options, "bending_share": 1})


def table(depth_mm, y):
    return wl.Geometry("y-table", {"depth_mm": depth_mm, "y": y})


def test_size_after_the_loading_and_verdict():
    result = grow(wl.Spectrum([100], [1e3], repeats=1000, duration_s=86400))
    assert paris_life(100, to_mm=result.depth_after_loading_mm) == pytest.approx(1e6, rel=1e-5)
    assert result.utilisation == pytest.approx(1e6 / paris_life(100), rel=1e-5)
    assert result.life_years == pytest.approx(paris_life(100) / 1e3 / 365.25, rel=1e-5)
    codes = ["no-life-asked", "collapse-unchecked", "fracture-unchecked"]
    assert (result.verdict, [each.code for each in result.notices]) == ("pass", codes)
    failed = grow(wl.Spectrum([100], [1e3], duration_s=86400), required_life_years=10)
    assert (failed.verdict, failed.depth_after_loading_mm) == ("fail", None)


@pytest.mark.parametrize("law", [PARIS, KLESNIL_LUKAS])
def test_the_fatigue_limit_divides_arrest_from_failure(law):
    limit_mpa = grow(100, law=law).fatigue_limit_mpa
    assert limit_mpa == pytest.approx(LIMIT_MPA)
    at_limit = grow(limit_mpa, law=law)
    assert (at_limit.life_cycles, at_limit.end_reason) == (math.inf, "arrest")
    assert (at_limit.depth_after_loading_mm, at_limit.verdict) == (0.2, "pass")
    assert warned(at_limit, "just below a fatigue limit, cut-off or threshold")
    assert grow(limit_mpa * (1 + 1e-9), law=law).end_reason == "final-depth"


@pytest.mark.parametrize("excess", [1e-6, 1e-3, 1])
def test_a_rate_that_starts_near_zero(excess):
    """With m = 2, Klesnil and Lukáš's law integrates to a logarithm."""
    range_mpa = LIMIT_MPA * (1 + excess)
    law = wl.Law("klesnil-lukas", {"c": 1e-10, "m": 2, "threshold_mpa_sqrt_m": 2})
    first, last = k_of(range_mpa, np.array([0.2, 10]), 1.12) ** 2 - 4
    expected = math.log(last / first) / (1e-10 * k_of(range_mpa, 1e3, 1.12) ** 2)
    assert grow(range_mpa, law=law).life_cycles == pytest.approx(expected, rel=2e-5)


def test_a_rare_range_carries_the_crack_to_where_a_common_one_joins():
    ranges_mpa, cycles = [LIMIT_MPA * 1.0001, LIMIT_MPA * 0.9999], [1, 1e8]
    life_cycles = grow(wl.Spectrum(ranges_mpa, cycles)).life_cycles
    assert life_cycles == pytest.approx(banded_life(ranges_mpa, cycles), rel=1e-5)


def test_a_history_counts_every_range_unbinned():
    peaks_mpa = np.random.default_rng(1).rayleigh(25, 3000)
    history = wl.History(np.append(np.column_stack([0 * peaks_mpa, peaks_mpa]), 0))
    result = grow(history)
    assert result.life_cycles == pytest.approx(banded_life(peaks_mpa, np.ones(3000)), rel=1e-4)
    assert warned(result, "Load order and retardation are not modelled")


@pytest.mark.parametrize("max_range_mpa", [60, 300])
def test_weibull_alone_and_in_a_mix(max_range_mpa):
    scale = max_range_mpa / math.log(1e6)

    def pace(depth_mm, steady_cycles):
        k = k_of(1, depth_mm, 1.12)
        x = 2 / k / scale
        tail = scale**3 * math.exp(-x) * (x**3 + 3 * x**2 + 6 * x + 6)  # of an exponential
        moment = 1e6 * tail + steady_cycles * 40**3 * (40 * k > 2)
        return (1e6 + steady_cycles) / (1e3 * C * k**3 * moment)

    weibull = wl.Weibull(max_range_mpa, 1, 1e6)
    for loading, steady in ((weibull, 0), (wl.Mix([weibull, wl.Spectrum([40], [1e6])]), 1e6)):
        expected = integrate.quad(pace, 0.2, 10, (steady,), points=[0.25, depth_of(2, 40)])[0]
        result = grow(loading)
        assert result.life_cycles == pytest.approx(expected, rel=2e-5)
        assert warned(result, "Weibull tail") == (max_range_mpa < LIMIT_MPA)


def test_a_weibull_tail_too_thin_to_matter_is_an_arrest():
    assert grow(wl.Weibull(10, 5, 1e6)).life_cycles == math.inf


def test_a_life_too_short_for_the_rare_ranges_says_so():
    loading = wl.Spectrum([1000, 5], [1, 1e6], repeats=1e4)
    assert not warned(grow(loading), "order of the cycles")
    assert warned(grow(loading, depth_mm=9.99), "order of the cycles")


@pytest.mark.parametrize(
    ("bands", "a", "c", "bending", "offset"),
    [
        ([(200, 1)], 0.1, 0.2, 0, 0),
        ([(100, 1)], 0.12, 1.2, 0, 0),  # the surface starts below the threshold
        ([(100, 1)], 0.4, 0.2, 0, 0),  # the deepest point does
        ([(160, 1), (80, 30), (30, 1000)], 0.1, 0.2, 0, 0),
        ([(160, 1), (80, 30), (30, 1000)], 0.2, 0.4, 0.5, 1),
        ([(160, 1), (28, 1000)], 0.2, 0.4, 1, 0),  # the deepest point rides along a switch
    ],
)
def test_surface_cracks_against_small_blocks_of_cycles(bands, a, c, bending, offset):
    geometry = wl.Geometry("surface-crack", {**PLATE.options, "bending_share": bending})
    law = KLESNIL_LUKAS if offset else PARIS
    result = grow(wl.Spectrum(*zip(*bands, strict=True)), geometry, law, a, c)
    found = result.life_cycles, result.end_depth_mm, result.end_half_length_mm
    assert found == pytest.approx(marched(bands, a, c, bending, offset), rel=1e-3)


def test_one_point_below_the_threshold_is_no_arrest():
    result = grow(100, PLATE, PARIS, 0.12, 1.2)
    assert result.initial_k_surface_mpa_sqrt_m < 2 < result.initial_k_deep_mpa_sqrt_m
    assert result.growth.half_length_mm[3] == pytest.approx(1.2)
    assert result.life_cycles < math.inf


@pytest.mark.parametrize("law", [PARIS, KLESNIL_LUKAS])
def test_arrest_after_growth_in_a_narrow_dip(law):
    result = grow(100, table([0, 5, 5.001, 5.002, 20], [1, 1, 0.1, 1, 1]), law)
    at_threshold = optimize.brentq(lambda a: k_of(100, a, 1 - 900 * (a - 5)) - 2, 5, 5.001)
    assert (result.end_reason, result.life_cycles) == ("arrest", math.inf)
    assert result.end_depth_mm == pytest.approx(at_threshold, abs=1e-6)
    assert 0.2 < result.depth_after_loading_mm < 0.3
    assert warned(result, "grows, then arrests")


def test_toughness_goes_by_the_highest_stress_and_not_the_range():
    result = grow(100, toughness_mpa_sqrt_m=40, max_stress_mpa=300, final_depth_mm=None)
    assert result.end_reason == "toughness"
    assert result.end_depth_mm == pytest.approx(depth_of(40, 300))
    assert result.life_cycles == pytest.approx(paris_life(100, to_mm=depth_of(40, 300)), rel=1e-5)


def test_toughness_at_a_peak_that_k_only_grazes():
    """K = (2 - a/10) √a peaks at a = 20/3."""
    peak = k_of(300, 20 / 3, 4 / 3)
    fracture = {"geometry": table([0, 15], [2, 0.5]), "max_stress_mpa": 300}
    assert grow(100, toughness_mpa_sqrt_m=peak * 0.99999, **fracture).end_reason == "toughness"
    assert grow(100, toughness_mpa_sqrt_m=peak * 1.00001, **fracture).end_reason != "toughness"


def test_a_critical_crack_fails_even_if_it_would_not_grow():
    result = grow(5, depth_mm=8, toughness_mpa_sqrt_m=40, max_stress_mpa=300)
    assert (result.life_cycles, result.verdict, result.curve) == (0, "fail", None)


def test_doubtful_fracture_checks_warn():
    history = wl.History([200, 300, 200])
    assert warned(grow(history, toughness_mpa_sqrt_m=40, max_stress_mpa=100), "reaches 300 MPa")
    assert warned(grow(150, toughness_mpa_sqrt_m=40, max_stress_mpa=100), "below the largest range")
    assert warned(grow(100, toughness_mpa_sqrt_m=2000, max_stress_mpa=100), "N/mm^1.5")
    assert warned(grow(400), "Fracture is not checked")


def test_the_life_ends_where_the_formulas_do():
    deep = grow(200, PLATE, PARIS, 1, 2, final_depth_mm=24)
    long = grow(200, BENT, PARIS, 1, 2, final_depth_mm=20)
    assert (deep.end_reason, deep.end_depth_mm) == ("geometry-limit", 20)
    assert (long.end_reason, long.end_half_length_mm) == ("geometry-limit", 80)
    assert warned(deep, "depth 20 mm")
    assert warned(long, "half-length 80 mm")
    assert not warned(long, "extrapolated")
    assert grow(200, PLATE, PARIS, 1, 2, final_depth_mm=20).end_reason == "final-depth"
    further = wl.Geometry(BENT.name, {**BENT.options, "max_length_share": 0.8})
    past = grow(200, further, PARIS, 1, 2)
    (warning,) = (text for text in past.warnings if "past a half-length of 80 mm" in text)
    share = 1 - long.life_cycles / past.life_cycles
    assert float(warning.split("%")[0]) == pytest.approx(100 * share, abs=0.1)


def test_no_cycles():
    result = grow(wl.History([3, 3, 3]), find_tolerable_crack=True)
    assert (result.life_cycles, result.utilisation) == (math.inf, 0)
    assert result.tolerable_depth_mm == pytest.approx(10, rel=1e-5)


def test_a_long_life_takes_no_more_steps_than_a_short_one():
    short, long = (grow(range_mpa, law=NO_THRESHOLD) for range_mpa in (300, 10))
    assert short.life_cycles < 2e5 < 1e9 < long.life_cycles
    assert short.growth.cycles.size == long.growth.cycles.size < 100


def test_own_curve_feeds_a_damage_case():
    """With a constant Y and m = 3, the threshold falls as 1 - D exactly."""
    spectrum = wl.Spectrum([160, 80, 30], [1e3, 3e4, 1e6])
    result = grow(spectrum, depth_mm=0.1, final_depth_mm=1e5)
    assert result.threshold_exponent == pytest.approx(1, abs=0.005)
    rule = {"rule": "mori", "rule_options": {"c": result.threshold_exponent}}
    by_rule = damage(spectrum, curve=result.curve, **rule)
    assert by_rule.life_cycles == pytest.approx(result.life_cycles, rel=0.01)


def test_the_exponent_of_a_short_stretch_of_growth_warns():
    assert warned(grow(100, depth_mm=5), "rule mori may be several times off")


def test_the_tolerable_crack_lies_below_a_narrow_peak_of_k():
    peaked = table([0, 5, 5.01, 5.02, 20], [1, 1, 3, 1, 1])
    fracture = {"toughness_mpa_sqrt_m": 60, "max_stress_mpa": 200}
    result = grow(wl.Spectrum([100], [1]), peaked, find_tolerable_crack=True, **fracture)
    assert 5 < result.tolerable_depth_mm < 5.01


def test_tolerable_crack():
    loading = wl.Spectrum([100], [1e6])
    result = grow(loading, find_tolerable_crack=True)
    assert paris_life(100, result.tolerable_depth_mm) == pytest.approx(1e6, rel=1e-5)
    for_ever = grow(wl.Spectrum([100], [1e12]), find_tolerable_crack=True)
    assert for_ever.tolerable_depth_mm == pytest.approx(depth_of(2, 100), rel=1e-5)
    none = grow(wl.Spectrum([100], [1e12]), law=NO_THRESHOLD, find_tolerable_crack=True)
    assert none.tolerable_depth_mm == 0
    assert warned(none, "No crack is tolerable")


def test_tolerable_surface_crack_keeps_its_shape():
    result = grow(200, PLATE, PARIS, 1, 3, find_tolerable_crack=True)
    a, c = result.tolerable_depth_mm, result.tolerable_half_length_mm
    assert c == pytest.approx(3 * a)
    assert marched([(200, 1)], a, c)[0] == pytest.approx(1e5, rel=1e-3)


def test_inspection_interval():
    loading = wl.Spectrum([60], [1e3], duration_s=86400)
    result = grow(loading, inspection=wl.Inspection(detectable_depth_mm=2, safety_factor=3))
    assert result.end_reason == "arrest"  # which does not hold for a crack that was missed
    cycles = paris_life(60, 2) / 3
    assert result.inspection_interval_cycles == pytest.approx(cycles, rel=1e-5)
    assert result.inspection_interval_years == pytest.approx(cycles / 365250, rel=1e-5)
    assert warned(grow(100, inspection=wl.Inspection(detectable_depth_mm=0.1)), "repaired")


def test_the_missed_crack_is_as_flat_as_growth_makes_it():
    inspection = wl.Inspection(detectable_depth_mm=8)
    result = grow(200, BENT, PARIS, 0.5, 0.5, inspection=inspection)
    to_detection = grow(200, BENT, PARIS, 0.5, 0.5, final_depth_mm=8)
    expected = (result.life_cycles - to_detection.life_cycles) / 2
    assert result.inspection_interval_cycles == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"final_depth_mm": 0.1}, "final_depth_mm", "above initial_depth_mm"),
        ({"final_depth_mm": None}, "final_depth_mm", "no limit of its own"),
        ({"depth_mm": 0}, "initial_depth_mm", "got 0"),
        ({"half_length_mm": 1}, "initial_half_length_mm", "one size"),
        ({"geometry": PLATE}, "initial_half_length_mm", "is not given"),
        ({"geometry": PLATE, "half_length_mm": 0.09}, "initial_half_length_mm", "from 0.1 mm"),
        ({"geometry": PLATE, "half_length_mm": 80}, "initial_half_length_mm", "below 80"),
        ({"geometry": PLATE, "depth_mm": 21, "half_length_mm": 30}, "initial_depth_mm", "20"),
        ({"geometry": table([1, 5], [1, 1])}, "initial_depth_mm", "from 1"),
        ({"geometry": wl.Geometry("surface")}, "geometry.name", "'surface-crack'"),
        ({"law": wl.Law("paris", {"c": 1e-11})}, "law.options.m", "required"),
        ({"toughness_mpa_sqrt_m": 50}, "max_stress_mpa", "highest tension"),
        ({"max_stress_mpa": 50}, "toughness_mpa_sqrt_m", "not given"),
        ({"required_life_years": 5}, "loading.spectrum.duration_s", "not given"),
        ({"inspection": {"detectable_depth_mm": 12}}, "inspection.detectable_depth_mm", "10 mm"),
        ({"scatter": {"aspect_ratio_cov": 0.2}}, "scatter.aspect_ratio_cov", "no shape"),
        ({"scatter": {"samples": 1000}}, "scatter", "nothing varies"),
    ],
)
def test_bad_input(fields, field, words):
    with pytest.raises(wl.InputError, match=words) as caught:
        grow(100, **fields)
    assert caught.value.field == field


class Forman(wl.GrowthLaw):
    name = title = "forman"
    sources = (wl.Source("A test", status="user"),)

    @staticmethod
    def rate(k):
        return 5e-10 * k**3 / (60 - k)

    def curve(self, options, calculation):
        k = np.geomspace(2, 50, 100)
        return wl.GrowthCurve.through(k, self.rate(k))


class Hole(wl.CrackGeometry):
    name = title = "hole"
    sources = Forman.sources

    def __init__(self, y):
        self.y = y

    def crack(self, options, calculation):
        return wl.StraightCrack(self.y, max_depth_mm=30)


def assess_with(y, case):
    class Outsider:
        WELDLIFE_API = 1
        weldlife_growth_laws = staticmethod(wl.hookimpl(lambda: [Forman()]))
        weldlife_crack_geometries = staticmethod(wl.hookimpl(lambda: [Hole(y)]))

    registry = wl.Registry()
    registry.add("outsider", Outsider)
    return wl.assess(case, registry=registry)


def test_an_outside_law_and_geometry():
    def y(depth_mm):
        return 1 + 2 * np.exp(-depth_mm / 3)

    case = crack_case(100, wl.Geometry("hole"), wl.Law("forman"))
    expected = integrate.quad(lambda a: 1e-3 / Forman.rate(k_of(100, a, y(a))), 0.2, 30)[0]
    assert assess_with(y, case).life_cycles == pytest.approx(expected, rel=1e-4)
    with pytest.raises(wl.PluginError, match="its crack geometry 'hole' gave NaN from y"):
        assess_with(lambda depth_mm: 1 if depth_mm < 5 else math.nan, case)


def test_cancelling_stops_the_work():
    def cancel():
        raise TimeoutError

    with pytest.raises(TimeoutError):
        wl.assess(crack_case(100, FLAT), checkpoint=cancel)
