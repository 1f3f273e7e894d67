"""Cases in which one field, or its size, speaks against another."""

import attrs
import numpy as np
import pytest
from scipy.signal import lfilter

import weldlife as wl
from crack_support import depth_of, grow
from support import critical, damage, hides
from traffic_support import EN, FLM4, IIW, LINE, WAVE, YEAR_S, triangle, with_options
from weldlife.table_code import table_plugin


def test_a_joint_s_length_in_metres():
    def with_length(length_mm):
        detail = with_options(EN, "", joint="longitudinal-attachment", length_mm=length_mm)
        return damage(wl.Spectrum([50], [2e6]), detail)

    hides("unit-doubt", with_length(0.3), with_length(300))


@pytest.mark.parametrize("points", [141, 60])
def test_lambda_holds_the_region_and_the_length_against_a_support_s_line(points):
    position_m = np.linspace(0, 140, points)
    along = np.minimum(position_m, 140 - position_m) / 70
    line = {"position_m": position_m, "stress_mpa_per_kn": 0.135 * along * (1 - along**2)}

    def check(length_m, region):
        given = {
            "detail": attrs.asdict(EN),
            "influence_line": {name: values.tolist() for name, values in line.items()},
            "traffic_category": 2,
            "mix": "long-distance",
            "lambda_4": 1,
            "design_life_years": 100,
            "critical_length_m": length_m,
            "region": region,
        }
        return wl.assess(wl.CustomCase(check="en1993-2-lambda", input=given))

    for wrong in ((30, "support"), (70, "midspan")):
        hides("beam-contradicted", check(*wrong), check(70, "support"))


@pytest.mark.parametrize("in_detail", [True, False])
def test_a_truck_s_axles_make_a_cycle_each_on_a_short_line(in_detail):
    def truck(cycles):
        options = {"adtt": 300, "cycles_per_truck": cycles}
        model = wl.LoadModel("aashto-fatigue-truck", {} if in_detail else options)
        loading = wl.Traffic(
            influence_line=wl.InfluenceLine([0, 1.5, 3], [0, 0.25, 0]), model=model
        )
        detail = wl.Detail("aashto", "E", options=options if in_detail else {})
        return damage(loading, detail, required_life_years=None if in_detail else 75)

    hides("cycles-replaced", truck(1), truck(2))


def test_the_design_truck_s_factor_is_not_for_many_ranges():
    noise = np.random.default_rng(1).normal(0, 12, 1000)
    for loading in (
        wl.Weibull(max_range_mpa=170, shape=1, cycles=1e8),
        wl.History(noise, repeats=5e4),
    ):
        details = (
            wl.Detail("aashto", "E", options={"load": e}) for e in ("design-truck", "measured")
        )
        hides("design-truck-contradicted", *(damage(loading, each) for each in details))


def test_a_threshold_for_a_low_stress_ratio_at_a_weld():
    def grown(threshold):
        plate = {"thickness_mm": 20, "width_mm": 400, "toe_to_toe_mm": 36}
        case = wl.CrackGrowthCase(
            geometry=wl.Geometry("surface-crack-mk", plate),
            law=wl.Law("paris", {"c": 1.65e-11, "m": 3, "threshold_mpa_sqrt_m": threshold}),
            loading=wl.Spectrum([50], [2e7]),
            initial_depth_mm=0.5,
            initial_half_length_mm=2,
        )
        return wl.assess(case)

    hides("threshold-stress-ratio", grown(5.4), grown(2))


def sea(seconds, rms_mpa, seed=5):
    noise = np.random.default_rng(seed).normal(size=2 * seconds)
    waves = lfilter([1], [1, -1.8, 0.95], noise)
    return waves * rms_mpa / waves.std()


def test_a_short_random_record_earns_no_unlimited_life():
    day = sea(86400, 7.5)
    calm = min(day[:24000].reshape(20, -1), key=np.ptp)
    short, long = (
        damage(wl.History(each, duration_s=each.size / 2), EN, required_life_years=100)
        for each in (calm, day)
    )
    hides("rare-load", short, long)
    rows = wl.ColumnarCase(
        details=[EN],
        unit_stress_mpa=[[1], [0.5]],
        loads=[calm],
        duration_s=600,
        required_life_years=100,
    )
    assert critical(wl.assess(rows)) == ["rare-load"]
    slow = 0.51 * np.ptp(calm) * np.sin(np.arange(calm.size) * np.pi / 100)
    rows = attrs.evolve(rows, unit_stress_mpa=np.eye(2), loads=[calm, slow])
    assert "rare-load" in critical(wl.assess(rows))
    erection = wl.Spectrum([1.02 * np.ptp(calm)], [1], duration_s=1)
    counted = wl.Spectrum([5, 10, 15, 20, 30, 38], [400, 300, 200, 90, 20, 2], duration_s=600)
    for loading in (
        wl.Mix([wl.History(calm, duration_s=600), erection], timing="successive"),
        counted,
    ):
        assert "rare-load" in critical(damage(loading, EN, required_life_years=100))
    rig = wl.History(19 * WAVE, duration_s=600)
    assert not critical(damage(rig, EN, required_life_years=100))


def test_rows_get_the_doubts_of_aashto_s_truck():
    truck = wl.Detail("aashto", "C", options={"load": "design-truck"})
    counted = with_options(truck, adtt=100, cycles_per_truck=1)
    own, replaced = (
        wl.assess(wl.ColumnarCase(details=[each], range_mpa=[[60, 50]], cycles=[1e6, 5e7]))
        for each in (truck, counted)
    )
    hides("cycles-replaced", replaced, own)


def test_slow_cycles_cannot_miss_waves():
    parts = [wl.Spectrum([45], [count], duration_s=960) for count in (10, 120)]
    time_s = np.arange(0, 960, 0.25)
    summed = wl.History(
        22.5 * np.sin(np.outer([1 / 96, 1 / 8], 2 * np.pi * time_s)).sum(0), duration_s=960
    )
    results = (
        damage(each, curve=wl.SNCurve(100, 2e6, 5), required_life_years=12)
        for each in (wl.Mix(parts, timing="concurrent"), summed)
    )
    hides("parts-coincide", *results)


def test_an_own_curve_in_psi_and_a_safety_factor_for_its_limit():
    loading = wl.Spectrum([90], [4e6])
    meant = damage(loading, curve=wl.SNCurve(90, 2e6, 3))
    hides("unit-doubt", damage(loading, curve=wl.SNCurve(13050, 2e6, 3)), meant)
    hides("unit-doubt", damage(loading, curve=wl.SNCurve(9e4, 2e6, 3)), meant)
    hides("unit-doubt", damage(loading, damage_limit=3), damage(loading, damage_limit=1 / 3))


def test_a_psd_that_ends_below_its_resonance():
    frequency_hz = np.linspace(0, 2, 401)
    density = 2 / ((1 - (frequency_hz / 1.05) ** 2) ** 2 + (0.04 * frequency_hz / 1.05) ** 2)
    psds = (wl.Psd(frequency_hz[:end], density[:end], method="narrow-band") for end in (201, 401))
    hides("psd-cut-off", *(damage(each, EN, required_life_years=25) for each in psds))


def lorries(*vehicles, line=LINE):
    given = {"dynamic_factor": 1, "convoy_share": 0, "duration_s": YEAR_S}
    return damage(
        wl.Traffic(influence_line=line, vehicles=vehicles, **given), EN, required_life_years=100
    )


def test_a_mix_of_common_lorries_proves_no_unlimited_life():
    common = [wl.Vehicle([kn], None, 3e5) for kn in (200, 240, 270)]
    hides("typical-loads", lorries(*common), lorries(*common, wl.Vehicle([400], None, 10)))
    assert not critical(lorries(*common[:2], wl.Vehicle([270], None, 10)))


def test_a_rule_cannot_spare_a_model_s_lorries():
    loading = wl.Traffic(influence_line=triangle(20, 0.14), model=FLM4, convoy_share=0)
    curve = wl.SNCurve(80, 2e6, 3, 59)
    hides(
        "typical-loads",
        *(
            damage(loading, curve=curve, rule=e, required_life_years=100)
            for e in ("miner", "haibach")
        ),
    )


def test_a_fault_that_makes_a_row_look_harmless():
    shares = wl.ColumnarCase(
        details=[EN], range_mpa=[[50, 48], [90, 70]], cycles=[[5e5, 5e5], [0.3, 0.7]]
    )
    assert critical(wl.assess(shares)) == ["counts-may-be-shares"]
    cut = wl.ColumnarCase(
        details=[EN],
        frequency_hz=[1, 2, 3],
        density_mpa2_per_hz=[[0, 9, 0], [0, 0.1, 2]],
        method="narrow-band",
        required_life_years=25,
    )
    assert "psd-cut-off" in critical(wl.assess(cut))


def test_spectra_with_the_same_cycles_may_be_stresses_of_one_load():
    parts = [wl.Spectrum(each, [2e6, 4e6]) for each in ([50, 30], [45, 27])]
    added = damage(wl.Spectrum([95, 57], [2e6, 4e6]))
    hides("parts-in-phase", damage(wl.Mix(parts, timing="concurrent")), added)


def test_lengths_of_traffic_in_other_units():
    def at(place_m):
        return wl.InfluenceLine(beam=wl.Beam(spans_m=[30], at_m=place_m, section_modulus_mm3=4e7))

    lorry = wl.Vehicle([400], None, 1e5)
    hides("unit-doubt", lorries(lorry, line=at(0.5)), lorries(lorry, line=at(15)))
    trucks = (
        wl.Vehicle([150] * 5, np.array([12, 4, 30, 4]) * unit_m, 3e6) for unit_m in (1, 0.3048)
    )
    hides("unit-doubt", *(lorries(each, line=triangle(20, 0.14)) for each in trucks))


def test_a_thick_plate_is_no_thin_part():
    thick = attrs.evolve(IIW, thickness_mm=60)
    thin = with_options(thick, residual_stress="small-thin-part", stress_ratio=-1)
    hides("thickness-contradicted", *(damage(wl.Spectrum([52], [2e6]), e) for e in (thin, thick)))


def test_a_curve_s_strength_and_limit_swapped():
    curves = (wl.SNCurve(a, 2e6, 3, b, cutoff_mpa=29) for a, b in ((52, 71), (71, 52)))
    hides("curve-contradicted", *(damage(wl.Spectrum([60], [1e7]), curve=each) for each in curves))


def test_a_short_record_does_not_prove_that_a_crack_arrests():
    day, law = sea(86400, 7.5), wl.Law("paris", {"c": 5e-11, "m": 3, "threshold_mpa_sqrt_m": 2})
    calm = min(day[:24000].reshape(20, -1), key=np.ptp)
    depth_mm = depth_of(1.85, np.ptp(calm))
    short, long = (
        grow(
            wl.History(e, duration_s=e.size / 2),
            law=law,
            depth_mm=depth_mm,
            required_life_years=100,
        )
        for e in (calm, day)
    )
    assert short.end_reason == "arrest"
    hides("rare-load", short, long)


def test_a_day_of_lorries_earns_no_unlimited_life():
    weights_kn = np.random.default_rng(1).lognormal(np.log(380), 0.13, 2000)
    peak = 41 / weights_kn.max()

    def life(heaviest_kn):
        lorries = [
            wl.RecordedVehicle(time_s=30 * i, speed_m_per_s=22, axle_kn=[kn])
            for i, kn in enumerate([*weights_kn, heaviest_kn])
        ]
        stream = wl.VehicleStream(lorries, duration_s=30 * len(lorries))
        traffic = wl.Traffic(influence_line=triangle(20, peak), stream=stream, dynamic_factor=1)
        return damage(traffic, EN, required_life_years=100)

    hides("rare-load", life(380), life(1.1 * weights_kn.max()))


def test_a_reference_point_past_the_knee():
    def under(range_mpa, cycles):
        curve = wl.SNCurve(range_mpa, cycles, 3, knees=[wl.Knee(cycles=1e6, slope=5)])
        return damage(wl.Weibull(330, 0.9, 1e8), curve=curve)

    meant = under(52.63 * 10**0.2, 1e6)
    hides("curve-contradicted", under(52.63, 1e7), meant)
    assert f"{meant.utilisation:.3g}," in under(52.63, 1e7).notices[0].message


@pytest.mark.parametrize(
    ("curve", "limit", "code"),
    [
        ({"fatigue_limit_mpa": 58.9}, 1, "ranges-below-limit"),
        ({"fatigue_limit_mpa": 58.9, "cutoff_mpa": 58.9}, 1, None),
        ({}, 4, "unit-doubt"),
        ({"reference_range_mpa": 58.9, "fatigue_limit_mpa": 110}, 1, "curve-contradicted"),
    ],
)
def test_a_table_of_curves_is_doubted_as_one_curve_is(curve, limit, code):
    curve = {"reference_range_mpa": 80, "reference_cycles": 2e6, "slope": 3} | curve
    names = {"name": "own", "title": "Own", "edition": "1", "document": "Own", "weldlife_api": 1}
    table = table_plugin(names | {"damage_limit": limit, "categories": {"A": curve}})
    registry = wl.Registry()
    registry.add("own", table)
    detail = wl.Detail("own", "A", options={"gamma_m": 1})
    case = wl.DamageCase(detail=detail, loading=wl.Spectrum([100, 55], [1e5, 2e7]))
    result = wl.assess(case, registry=registry)
    assert (result.verdict, critical(result)) == ("pass", [code] if code else [])


def test_a_radius_in_place_of_its_ratio():
    def gusset(ratio):
        options = {"joint": "in-plane-gusset-finished", "radius_to_width": ratio}
        return damage(wl.Spectrum([75], [2e6]), wl.Detail("jssc", options=options))

    hides("unit-doubt", gusset(20), gusset(20 / 400))


@pytest.mark.parametrize("low_mpa", [-70, 20])
def test_a_range_that_is_half_of_the_stated_extremes(low_mpa):
    extremes = {"min_stress_mpa": low_mpa, "max_stress_mpa": low_mpa + 140}
    detail = with_options(IIW, **extremes)
    doubted, meant = (damage(wl.Spectrum([mpa], [1e6]), detail) for mpa in (70, 140))
    hides("range-or-amplitude", doubted, meant)
