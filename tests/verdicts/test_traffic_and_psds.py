"""Traffic and PSDs that fail when written one way must not pass quietly when written another."""

import numpy as np
import pytest

import weldlife as wl
from support import critical, damage, hides
from traffic_support import EN, EN80, assess, notice, triangle
from weldlife_files import read_psd, read_vehicles

LORRY = ([70, 150, 90, 90, 90], [3.2, 5.2, 1.3, 1.3])
LORRIES = [wl.Vehicle(*LORRY, 100)]
FREQUENCY_HZ = np.linspace(0, 20, 101)


def over(lines, **fields):
    lanes = [wl.Lane(line) for line in lines]
    return wl.Traffic(lanes=lanes, dynamic_factor=1, **fields)


def stream_of(vehicles):
    return wl.VehicleStream(
        vehicles=[
            wl.RecordedVehicle(time_s=60 * i, speed_m_per_s=22, axle_kn=kn, spacing_m=spacing_m)
            for i, (kn, spacing_m) in enumerate(vehicles)
        ]
    )


def end_shear(**fields):
    return wl.InfluenceLine([0, 15, 15], [0, 0.25, 0], **fields)


def psd(peak):
    density = peak * np.exp(-((FREQUENCY_HZ - 8) ** 2))
    return wl.Psd(FREQUENCY_HZ, density, method="narrow-band", duration_s=3600)


def between(lenient, strict):
    """Judge the lenient loading against a limit that the strict one exceeds."""
    low, high = assess(lenient).damage, assess(strict).damage
    assert high > 1.1 * low
    result = assess(lenient, damage_limit=(low * high) ** 0.5)
    assert result.verdict == wl.Verdict.PASS
    return critical(result)


def test_equivalent_lorries_below_the_fatigue_limit_still_do_damage():
    # Only one axle is on the line at a time, so each gives a cycle of 0.36 MPa/kN.
    model = wl.LoadModel("en1991-2-flm4", {"mix": "local", "lorries_per_year": 1e6})
    loading = wl.Traffic(influence_line=triangle(1, 0.36), model=model)
    lorries = {80: [130], 5: [120, 120, 150, 90, 90, 90, 140, 90, 90, 130, 90]}
    limit_mpa = 80 * 0.4 ** (1 / 3)
    expected = sum(
        1e6 * percent / 100 / 5e6 * (0.36 * kn / limit_mpa) ** 5
        for percent, axles_kn in lorries.items()
        for kn in axles_kn  # those above the cut-off, at 89.9 kN
    )
    result = assess(loading, detail=EN80, required_life_years=1)
    assert result.max_range_mpa < limit_mpa
    assert result.damage == pytest.approx(expected)
    assert notice(result, "typical-loads")
    assert assess(wl.Mix([loading]), detail=EN80).damage == pytest.approx(expected)


def test_a_stream_s_direction_is_doubted():
    stream = stream_of([LORRY] * 20)
    falling = over([end_shear(direction="falling")], stream=stream)
    assert "direction-unset" in between(over([end_shear()], stream=stream), falling)


def test_one_lane_s_direction_does_not_settle_another_s():
    fields = {"vehicles": LORRIES, "side_by_side_share": 0, "lane_order": "separate"}
    first = triangle(10, 0.01, direction="rising")
    falling = over([first, end_shear(direction="falling")], **fields)
    assert "direction-unset" in between(over([first, end_shear()], **fields), falling)


def test_a_lane_that_a_stream_never_uses():
    loading = over([triangle(10), triangle(10)], stream=stream_of([LORRY] * 20))
    assert "empty-lane" in critical(assess(loading))


def test_cycles_from_one_vehicle_to_the_next_in_one_lane():
    line = wl.InfluenceLine([0, 1, 2, 3, 4], [0, 0.1, 0, -0.1, 0], direction="rising")
    lighter_first, heavier_first = ([50, 100, 100], [2, 2]), ([100, 100, 50], [2, 2])
    vehicles = [wl.Vehicle(*each, 10) for each in (lighter_first, heavier_first)]
    recorded = assess(over([line], stream=stream_of([lighter_first, heavier_first] * 10)))
    alternating = assess(over([line], vehicles=vehicles, lane_order="alternating"))
    assert alternating.max_range_mpa == pytest.approx(recorded.max_range_mpa)
    apart = assess(over([line], vehicles=vehicles))
    assert (apart.max_range_mpa, alternating.max_range_mpa) == pytest.approx((15, 20))
    assert notice(apart, "cycles-across-lanes")


def test_spacings_in_decimetres():
    wide = [wl.Vehicle(LORRY[0], [32, 52, 13, 13], 100)]
    in_metres = over([triangle(20)], vehicles=LORRIES)
    assert "unit-doubt" in between(over([triangle(20)], vehicles=wide), in_metres)


def test_a_sine_rides_on_a_concurrent_psd():
    # The variances add: that of a sine is its range squared over 8.
    sine = wl.Spectrum([15], [3600 * 8], duration_s=3600)
    summed = psd(8 + 15**2 / 8 / np.sqrt(np.pi))
    assert "parts-coincide" in between(wl.Mix([psd(8), sine], timing="concurrent"), summed)
    assert not notice(assess(wl.Mix([psd(8), sine], timing="successive")), "parts-coincide")


def test_one_object_in_two_places_is_two_loadings():
    states = wl.Mix([psd(10), psd(10)], timing="successive")
    summed = wl.Mix([psd(20), psd(20)], timing="successive")
    assert "psds-add" in between(wl.Mix([states, states], timing="concurrent"), summed)


def test_lanes_that_meet_raise_a_crack_s_peak_stress():
    def crack(max_stress_mpa, **fields):
        axle = [wl.Vehicle([400], crossings=1000)]
        case = wl.CrackGrowthCase(
            geometry=wl.Geometry("edge-crack", {"width_mm": 200}),
            law=wl.Law("bs7910"),
            initial_depth_mm=20,
            loading=over([triangle(20, 0.22)] * 2, vehicles=axle, permanent_stress_mpa=0, **fields),
            toughness_mpa_sqrt_m=45,
            max_stress_mpa=max_stress_mpa,
        )
        return wl.assess(case)

    assert crack(176, side_by_side_share=0.1).verdict == wl.Verdict.FAIL
    assert "lanes-coincide" in critical(crack(100))


def test_the_lambda_method_is_held_against_its_beam():
    def check(critical_length_m):
        given = {
            "detail": {"code": "en1993-1-9", "category": "80", "options": {"gamma_mf": 1}},
            "influence_line": {
                "beam": {"spans_m": [15], "at_m": 7.5, "section_modulus_mm3": 2.6e7}
            },
            "region": "midspan",
            "traffic_category": 2,
            "mix": "long-distance",
            "lambda_4": 1,
            "critical_length_m": critical_length_m,
        }
        return wl.assess(wl.CustomCase("en1993-2-lambda", given))

    assert check(15).verdict == wl.Verdict.FAIL
    assert "beam-contradicted" in critical(check(80))


def test_a_load_factor_on_the_normal_stress_alone():
    def check(**options):
        shear = wl.Detail("en1993-1-9", "80", options={"stress": "shear", "gamma_mf": 1, **options})
        return assess(
            wl.Spectrum([10], [2e6]),
            detail=wl.Detail("en1993-1-9", "80", options={"gamma_mf": 1, "gamma_ff": 1.2}),
            shear=wl.ShearStress(detail=shear, loading=wl.Spectrum([75], [2e6])),
        )

    assert check(gamma_ff=1.2).utilisation >= (1.2 * 75 / 80) ** 5 * (1 - 1e-9) > 1
    assert "shear-differs" in critical(check())


@pytest.mark.parametrize("name", ["two-sided PSD", "log10 PSD"])
def test_other_kinds_of_density_are_refused(tmp_path, name):
    (path := tmp_path / "psd.csv").write_text(f"f [Hz],{name} [MPa^2/Hz]\n0,0\n5,2\n9,0\n")
    with pytest.raises(wl.InputError, match="one-sided"):
        read_psd(path, duration_s=1)


@pytest.mark.parametrize(("gross_t", "is_doubted"), [(40, True), (18.4, False)])
def test_axles_are_held_against_the_gross_weight(tmp_path, gross_t, is_doubted):
    rows = "".join(f"{10.5 * i},80,{gross_t},70,110,4\n" for i in range(20))
    header = "time_s,speed_kmh,gvw_t,axle_1_kn,axle_2_kn,spacing_1_m\n"
    (path := tmp_path / "wim.csv").write_text(header + rows)
    loading = over([triangle(20)], stream=read_vehicles(path))
    result = assess(loading, damage_limit=2 * assess(loading).damage)
    assert ("axles-missing" in critical(result)) == is_doubted


def test_a_train_with_its_spacings_in_feet():
    def train(unit_m):
        spacings = unit_m * np.array([8, 5, 5, 5, 9, 5, 6, 5] * 2 + [8])
        vehicle = wl.Vehicle([200] * 18, spacings, 2e6)
        traffic = wl.Traffic(
            influence_line=triangle(20, 0.06), vehicles=[vehicle], dynamic_factor=1, convoy_share=0
        )
        return damage(traffic, EN)

    hides("unit-doubt", train(1), train(0.3048))


def test_a_stream_whose_spacings_count_from_the_first_axle():
    def over_a_span(spacing_m):
        stream = stream_of([(LORRY[0], spacing_m)] * 5)
        line = triangle(20, 0.2)
        return damage(
            wl.Traffic(influence_line=line, stream=stream, dynamic_factor=1, repeats=5e5), EN
        )

    meant = over_a_span(LORRY[1])
    hides("unit-doubt", over_a_span(np.cumsum(LORRY[1])), meant)
    assert notice(meant, "unit-doubt") is None


def test_frequent_lorries_on_a_line_that_holds_two():
    def over_a_pier(**share):
        line = wl.InfluenceLine(beam=wl.Beam(spans_m=[60, 60], at_m=60, section_modulus_mm3=9e7))
        return damage(
            wl.Traffic(influence_line=line, model=wl.LoadModel("en1991-2-flm2"), **share), EN
        )

    hides("vehicles-coincide", over_a_pier(), over_a_pier(convoy_share=0.01))
    assert not critical(over_a_pier(convoy_share=0))


def test_a_psd_that_is_cut_below_a_second_resonance():
    density = sum(
        height / (1 + ((FREQUENCY_HZ - at_hz) / 0.2) ** 2) for at_hz, height in ((0.6, 60), (5, 50))
    )
    cut, whole = (wl.Psd(FREQUENCY_HZ[:end], density[:end], duration_s=4e7) for end in (25, 101))
    hides("psd-cut-off", damage(cut, EN), damage(whole, EN))
