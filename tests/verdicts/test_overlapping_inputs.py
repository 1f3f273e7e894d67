"""Inputs that act together, or that replace each other, must not pass quietly."""

import attrs
import numpy as np
import pytest

import weldlife as wl
from crack_support import crack_case
from support import critical, damage, notice
from traffic_support import EN80, assess, triangle
from weldlife_files import read_psd, read_vehicles

WAVE_MPA = 30 * np.sin(np.arange(2001) * np.pi / 10)


def lanes(second_mpa, wrap=lambda samples: samples, **fields):
    parts = [wl.History(wrap(each), duration_s=100) for each in (WAVE_MPA, second_mpa)]
    return wl.Mix(parts, repeats=2e4, **fields)


@pytest.mark.parametrize("fields", [{"timing": "concurrent"}, {}])
def test_histories_in_phase_are_judged_as_their_sum(fields):
    result = damage(lanes(WAVE_MPA, **fields))
    assert result.verdict == "pass"
    # 2e6 cycles of 120 MPa on N = 2e6 (100/range)^3
    assert "the utilisation is 1.73" in notice(result, "parts-in-phase").message
    assert "parts-in-phase" in critical(result)


def test_histories_that_never_meet_or_follow_each_other_raise_no_alarm():
    first, second = WAVE_MPA * (np.arange(2001) < 1000), WAVE_MPA * (np.arange(2001) > 1000)
    parts = [wl.History(each, duration_s=100) for each in (first, second)]
    assert not critical(damage(wl.Mix(parts, repeats=2e4, timing="concurrent")))
    assert not critical(damage(lanes(WAVE_MPA, timing="successive")))


def test_streamed_histories_are_added_as_held_ones_are():
    streamed = lanes(WAVE_MPA, lambda each: wl.SampleStream([each]), timing="concurrent")
    assert damage(streamed).notices == damage(lanes(WAVE_MPA, timing="concurrent")).notices


@pytest.mark.parametrize("fields", [{"timing": "concurrent"}, {}])
def test_histories_that_cannot_be_added_may_be_in_phase_too(fields):
    result = damage(lanes(np.repeat(WAVE_MPA, 2), **fields))
    assert result.verdict == "pass"
    assert "parts-coincide" in critical(result)


def test_fast_cycles_ride_on_slow_ones():
    slow, fast = wl.Spectrum([100], [1e6]), wl.Spectrum([20], [4e7])
    result = damage(wl.Mix([slow, fast], timing="concurrent"))
    assert result.damage == pytest.approx(0.5 + 0.16)
    assert critical(result) == ["parts-coincide"]  # 1e6 cycles of 120 MPa: 0.864 + 0.16
    assert not critical(damage(wl.Mix([slow, fast], timing="successive")))


def test_a_ripple_too_small_to_matter_raises_no_alarm():
    parts = [wl.Spectrum([100], [1.8e6]), wl.Spectrum([0.5], [1e9])]
    assert not critical(damage(wl.Mix(parts, timing="concurrent")))


def test_a_line_in_shares_of_the_span_is_doubted():
    def lorries(line):
        lorry = wl.Vehicle([120] * 4, [1.2, 6, 1.2], 1e6)
        return assess(
            wl.Traffic(influence_line=line, vehicles=[lorry], dynamic_factor=1, convoy_share=0)
        )

    assert lorries(triangle(40, 0.3)).verdict == "fail"
    assert critical(lorries(triangle(1, 0.3))) == ["unit-doubt"]
    assert not critical(lorries(wl.InfluenceLine([0, 0.5, 1, 1.1], [0, 0.3, 0, 0])))


def flm4(peak, **fields):
    model = wl.LoadModel("en1991-2-flm4", {"mix": "long-distance", "lorries_per_year": 1e6})
    return wl.Traffic(influence_line=triangle(20, peak), model=model, convoy_share=0, **fields)


def test_one_repeat_of_a_model_is_one_year_and_no_life():
    assert assess(flm4(0.2), detail=EN80, required_life_years=100).verdict == "fail"
    assert "no-life-asked" in critical(assess(flm4(0.2, repeats=1), detail=EN80))


def test_a_crack_that_arrests_under_typical_lorries_is_doubted():
    result = wl.assess(crack_case(flm4(0.18), required_life_years=100))
    assert (result.verdict, result.end_reason) == ("pass", "arrest")
    assert "typical-loads" in critical(result)


def test_growth_in_per_cent_is_doubted():
    def served(growth):
        loading = wl.Spectrum([100], [4e4], duration_s=365.25 * 86400)
        service = wl.Service(age_years=60, annual_growth=growth)
        return damage(loading, service=service, required_life_years=5)

    assert served(0.002).verdict == "fail"
    assert critical(served(0.2)) == ["unit-doubt"]


def test_a_spectrum_s_own_cycles_are_not_dropped_for_fewer():
    options = {"load": "design-truck", "adtt": 10, "cycles_per_truck": 1}
    detail = wl.Detail("aashto", "E", options=options)
    assert critical(damage(wl.Spectrum([60], [1e8]), detail)) == ["cycles-replaced"]
    assert not critical(damage(wl.Spectrum([60], [1]), detail))


def test_a_low_ratio_at_a_weld_toe_needs_its_residual_stress():
    toe = wl.Geometry(
        "surface-crack-mk", {"thickness_mm": 25, "width_mm": 320, "toe_to_toe_mm": 40}
    )
    law = wl.Law("bs7910", {"stress_ratio": 0})
    result = wl.assess(crack_case(wl.Spectrum([60], [1e3]), toe, law, 0.5, 0.5))
    longer = wl.Spectrum([60], [0.9 * result.life_cycles])
    assert "stress-ratio-contradicted" in critical(
        wl.assess(crack_case(longer, toe, law, 0.5, 0.5))
    )


def test_a_small_scale_on_a_density_with_no_unit_may_be_meant_for_the_density(tmp_path):
    path = tmp_path / "psd.csv"
    path.write_text("frequency_hz,psd\n0,0\n1,0\n2,400\n3,0\n4,0\n")

    def judged(scale):
        return damage(read_psd(path, scale=scale, method="narrow-band", duration_s=6e7))

    assert judged(0.25**0.5).verdict == "fail"
    assert "unit-not-given" in critical(judged(0.25))


def test_gross_weights_are_held_against_the_axles_in_every_row(tmp_path):
    rows = [f"{60 * i + 0.5},22,100,100,4,200" for i in range(5000)] + ["400000,22,100,100,4,500"]
    path = tmp_path / "wim.csv"
    header = "time_s,speed_m_per_s,axle_1_kn,axle_2_kn,spacing_1_m,gvw_kn"
    path.write_text("\n".join([header, *rows]))
    found = next(each for each in read_vehicles(path).notices if each.code == "axles-missing")
    assert found.stricter.range_factor == 2.5


def test_a_beam_s_shear_is_not_quietly_judged_as_normal_stress():
    line = wl.InfluenceLine(
        beam=wl.Beam(spans_m=[20], at_m=0, shear_area_mm2=2300), direction="rising"
    )
    vehicles = [wl.Vehicle([120, 120], [1.3], 8e5)]
    loading = wl.Traffic(influence_line=line, vehicles=vehicles, dynamic_factor=1, convoy_share=0)
    in_shear = attrs.evolve(EN80, options={**EN80.options, "stress": "shear"})
    for detail in (EN80, attrs.evolve(EN80, edition="2025")):
        assert critical(assess(loading, detail=detail)) == ["stress-unset"]
    assert assess(loading, detail=in_shear).verdict == "fail"


def test_axle_positions_given_as_spacings_are_doubted():
    def lorry(spacing_m):
        vehicles = [wl.Vehicle([70, 150, 90, 90, 90], spacing_m, 2e6)]
        fields = {"dynamic_factor": 1, "convoy_share": 0}
        return assess(wl.Traffic(influence_line=triangle(20, 0.3), vehicles=vehicles, **fields))

    assert lorry([3.2, 5.2, 1.3, 1.3]).verdict == "fail"
    assert critical(lorry([3.2, 8.4, 9.7, 11])) == ["unit-doubt"]


def test_a_critical_length_is_held_against_a_line_of_points():
    def girder(length_m):
        line = {"position_m": [0, 10, 20], "stress_mpa_per_kn": [0, 0.092, 0]}
        options = {"gamma_mf": 1.35, "gamma_ff": 1}
        detail = {"code": "en1993-1-9", "category": "80", "thickness_mm": 25, "options": options}
        given = {"region": "midspan", "traffic_category": 2, "mix": "long-distance", "lambda_4": 1}
        given |= {"design_life_years": 100, "influence_line": line, "detail": detail}
        return wl.assess(wl.CustomCase("en1993-2-lambda", given | {"critical_length_m": length_m}))

    assert girder(20).verdict == "fail"
    assert critical(girder(40)) == ["beam-contradicted"]


def test_many_histories_with_no_timing_are_added_if_they_move_together():
    def mix(seeds):
        noises = (np.random.default_rng(seed).normal(0, 10, 500) for seed in seeds)
        return damage(wl.Mix([wl.History(each, repeats=3e4) for each in noises]))

    assert "parts-in-phase" in critical(mix([1] * 6))
    assert "parts-in-phase" not in [each.code for each in mix(range(6)).notices]
