"""The order of a loading's phases, and sections at a beam's supports."""

import re

import attrs
import pytest

import weldlife as wl
from crack_support import C, depth_of, grow, k_of
from support import critical, damage, hides, notice
from traffic_support import EN, FLM4, with_options

SHEAR = with_options(EN, stress="shear")


def other_utilisation(result, code):
    return float(re.search(r"utilisation is ([\d.]+),", notice(result, code).message)[1])


def phases(*bands, **fields):
    return wl.Mix([wl.Spectrum([mpa], [n]) for mpa, n in bands], timing="successive", **fields)


def test_an_early_phase_lifts_a_crack_over_its_threshold():
    def cycles(range_mpa, from_mm, to_mm):  # Paris' law with m = 3, in closed form
        return 2e-3 * (from_mm**-0.5 - to_mm**-0.5) / (C * k_of(range_mpa, 1, 1.12) ** 3)

    over_mm = 1.1 * depth_of(2, 20)
    heavy, light = (100, cycles(100, 0.5, over_mm)), (20, 1.2 * cycles(20, over_mm, 10))
    result = grow(phases(heavy, light), depth_mm=0.5)
    expected = (heavy[1] + light[1]) / (heavy[1] + light[1] / 1.2)
    assert result.verdict == "pass"
    assert other_utilisation(result, "load-order") == pytest.approx(expected, rel=5e-3)
    assert "load-order" not in critical(grow(phases(light, heavy), depth_mm=0.5))
    nested = wl.Mix([phases(heavy, light), wl.Spectrum([1], [1])], timing="successive")
    assert "load-order" in critical(grow(nested, depth_mm=0.5))
    often = phases(*((mpa, n / 1000) for mpa, n in (heavy, light)), repeats=1000)
    assert "load-order" not in critical(grow(often, depth_mm=0.5))


def test_an_early_phase_lowers_mori_s_limit():
    def mori(*bands):
        return damage(phases(*bands), curve=wl.SNCurve(80, 2e6, 3, 58), rule="mori")

    # After the first phase the limit is below 22 MPa, so both do Miner's damage.
    expected = 2e5 / 2e6 * (150 / 80) ** 3 + 4e7 / 2e6 * (22 / 80) ** 3
    result = mori((150, 2e5), (22, 4e7))
    assert other_utilisation(result, "load-order") == pytest.approx(expected, rel=5e-3)
    split = mori((150, 2e5), *[(22, 4e7 / 20)] * 20)
    assert other_utilisation(split, "load-order") == pytest.approx(expected, rel=5e-3)
    assert critical(mori((22, 4e7), (150, 2e5))) == []


def test_a_steel_s_law_beside_another_metal_s_modulus():
    alloy = wl.Fracture(yield_strength_mpa=250, tensile_strength_mpa=300, modulus_mpa=70000)
    fields = {"max_stress_mpa": 40, "toughness_mpa_sqrt_m": 50, "fracture": alloy}
    plate = wl.Geometry("edge-crack", {"width_mm": 100})
    result = grow(wl.Spectrum([40], [2e6]), plate, wl.Law("iiw"), 1, **fields)
    assert "law-contradicted" in critical(result)


def shear_line(at_m, area_mm2):
    return wl.InfluenceLine(
        beam=wl.Beam(spans_m=[40, 20], at_m=at_m, shear_area_mm2=area_mm2, load_share=0.6)
    )


def test_the_shear_on_the_other_side_of_a_pier():
    def at(at_m):
        traffic = wl.Traffic(influence_line=shear_line(at_m, 7500), model=FLM4, convoy_share=0)
        return damage(traffic, SHEAR, required_life_years=100)

    hides("support-side", at(40), at(39.999))
    assert "support-side" not in critical(at(40.001))


def by_lambda(detail, line):
    traffic = {"traffic_category": 2, "mix": "long-distance", "design_life_years": 100}
    place = {"critical_length_m": 40, "region": "midspan", "lambda_4": 1}
    given = {"detail": attrs.asdict(detail), "influence_line": {"beam": line}}
    return wl.assess(wl.CustomCase("en1993-2-lambda", given | traffic | place))


def test_the_lambda_method_tells_shear_from_bending():
    web = {"spans_m": [40], "at_m": 0, "shear_area_mm2": 6500, "load_share": 0.6}
    hides("stress-unset", by_lambda(with_options(EN, "125"), web), by_lambda(SHEAR, web))


@pytest.mark.parametrize("in_model", [True, False])
def test_a_truck_counts_for_more_at_a_pier(in_model):
    def life(cycles):
        counted = {"adtt": 1000, "cycles_per_truck": cycles}
        detail = wl.Detail("aashto", "E", options={} if in_model else counted)
        beam = wl.Beam(spans_m=[25, 25], at_m=25, section_modulus_mm3=-1.54e7, load_share=0.6)
        model = wl.LoadModel("aashto-fatigue-truck", counted if in_model else {})
        traffic = wl.Traffic(influence_line=wl.InfluenceLine(beam=beam), model=model)
        return damage(traffic, detail, required_life_years=75 if in_model else None)

    hides("cycles-replaced", life(1), life(1.5))


def test_lambda_at_the_support_of_spans_beyond_its_chart():
    def check(modulus_mm3):
        line = {"beam": {"spans_m": [120, 120], "at_m": 120, "section_modulus_mm3": modulus_mm3}}
        given = {"detail": EN, "influence_line": line, "region": "support", "lambda_4": 1}
        given |= {"critical_length_m": 80, "traffic_category": 1, "mix": "long-distance"}
        given |= {"design_life_years": 100}
        return wl.assess(wl.CustomCase("en1993-2-lambda", given))

    # From 80 to 120 m, λmax's line rises from 2.7 to 3.42.
    unit = check(1e8).utilisation * 1e8
    assert "outside-validity" in critical(check(unit * 3.42 / 2.7 * 0.99))
    assert not critical(check(unit * 3.42 / 2.7 * 1.01))


def test_trucks_a_day_in_thousands():
    def under(adtt):
        options = {"load": "design-truck", "adtt": adtt, "cycles_per_truck": 1}
        return damage(wl.Spectrum([28], [1]), wl.Detail("aashto", "E", options=options))

    hides("unit-doubt", under(2.5), under(2500))
