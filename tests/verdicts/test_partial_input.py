"""Input that is complete in one place and silent, or contradicted, in another."""

import attrs
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import weldlife as wl
from support import critical, damage, hides
from traffic_support import YEAR_S, triangle

EN = wl.Detail("en1993-1-9", "80", thickness_mm=20, options={"gamma_mf": 1.35})
IIW = wl.Detail("iiw", "FAT80", thickness_mm=20, options={"gamma_m": 1, "amplitude": "variable"})
LINE = wl.InfluenceLine([0, 10, 20], [0, 0.15, 0])
FLM4 = wl.LoadModel("en1991-2-flm4", {"traffic_category": 2, "mix": "long-distance"})
WAVE = np.sin(np.arange(400) * np.pi / 10)


def with_options(detail, category=None, **options):
    category = detail.category if category is None else category
    return attrs.evolve(detail, category=category, options={**detail.options, **options})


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


@pytest.mark.parametrize(
    ("code", "high", "usual", "options"),
    [
        ("dnv-rp-c203", "B1", "D", {"dff": 1, "environment": "air"}),
        ("aashto", "A", "C", {"load": "measured"}),
        ("en1993-1-9", "112", "100", {"gamma_mf": 1}),
    ],
)
def test_every_code_holds_a_hot_spot_stress_to_its_category(code, high, usual, options):
    loading = wl.HotSpot("a-linear", [wl.Spectrum([105], [2e6])] * 2)
    details = (wl.Detail(code, name, thickness_mm=20, options=options) for name in (high, usual))
    hides("hot-spot-category", *(damage(loading, each) for each in details))


def test_a_beam_s_nominal_stress_on_a_category_for_local_stress():
    beam = wl.InfluenceLine(beam=wl.Beam(spans_m=[20], at_m=10, section_modulus_mm3=6e7))
    loading = wl.Traffic(influence_line=beam, model=FLM4, convoy_share=0)
    for detail in (with_options(EN, "", joint="hot-spot-attachment"), with_options(IIW, "FAT225")):
        assert "hot-spot-category" in critical(damage(loading, detail, required_life_years=50))
        raised = damage(loading, detail, required_life_years=50, stress_concentration_factor=1.1)
        assert not critical(raised)
    assert not critical(damage(loading, with_options(IIW, "FAT100"), required_life_years=50))


def test_rows_with_no_damage_still_lack_a_life():
    detail = attrs.evolve(EN, options={})
    case = wl.ColumnarCase(details=[detail], unit_stress_mpa=[[27]], loads=[WAVE], duration_s=600)
    meant = attrs.evolve(case, details=[EN], required_life_years=100)
    hides("defaults-together", wl.assess(case), wl.assess(meant))


def sheared(normal, shear, detail=IIW, **fields):
    stress = wl.ShearStress(detail=with_options(detail, stress="shear"), loading=shear, **fields)
    return damage(normal, detail, shear=stress)


def test_stresses_out_of_phase_are_not_proportional():
    def pair(shift, proportional):
        histories = (wl.History(25 * np.roll(WAVE, by), repeats=5e4) for by in (0, shift))
        return sheared(*histories, proportional=proportional)

    hides("proportional-contradicted", pair(5, True), pair(5, False))
    assert not critical(pair(10, True))


def test_one_event_s_shear_needs_its_repeats_and_its_unit():
    def pair(amplitude_mpa, repeats):
        shear = wl.History(amplitude_mpa * WAVE, repeats=repeats)
        return sheared(wl.History(15 * WAVE, repeats=1e5), shear, EN)

    hides("unequal-lives", pair(40, 1), pair(40, 1e5))
    hides("tiny-ranges", pair(0.04, 1e5), pair(40, 1e5))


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
    rig = wl.History(19 * WAVE, duration_s=600)
    assert not critical(damage(rig, EN, required_life_years=100))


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


def test_rows_get_the_doubts_of_aashto_s_truck():
    truck = wl.Detail("aashto", "C", options={"load": "design-truck"})
    counted = with_options(truck, adtt=100, cycles_per_truck=1)
    own, replaced = (
        wl.assess(wl.ColumnarCase(details=[each], range_mpa=[[60, 50]], cycles=[1e6, 5e7]))
        for each in (truck, counted)
    )
    hides("cycles-replaced", replaced, own)


@pytest.mark.parametrize("duration_s", [None, 600])
def test_probabilities_are_no_life(duration_s):
    states = [
        wl.History(a * WAVE, repeats=p, duration_s=duration_s) for a, p in ((20, 0.6), (40, 0.3))
    ]
    assert "no-life-asked" in critical(damage(wl.Mix(states, timing="successive")))


def test_a_rainflow_count_is_no_life():
    counted = wl.assess(wl.CountCase(wl.History(sea(600, 20))))
    assert critical(damage(wl.Spectrum(counted.range_mpa, counted.cycles))) == ["no-life-asked"]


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


def on_beam(dynamic_factor=None, **section):
    line = wl.InfluenceLine(beam=wl.Beam(spans_m=[20], at_m=10, **section), direction="rising")
    given = {"convoy_share": 0, "lane_order": "separate", "dynamic_factor": dynamic_factor}
    return wl.Traffic(influence_line=line, model=FLM4, repeats=100, **given)


def test_a_beam_s_moment_and_shear_are_not_proportional():
    loadings = on_beam(section_modulus_mm3=6.5e7), on_beam(shear_area_mm2=12000)
    hides(
        "proportional-contradicted",
        *(sheared(*loadings, proportional=each) for each in (True, False)),
    )


def test_shear_shares_the_traffic_and_the_factors_of_the_normal_stress():
    bending = on_beam(1.3, section_modulus_mm3=9e7)
    hides(
        "shear-differs",
        *(sheared(bending, on_beam(each, shear_area_mm2=8000), EN) for each in (None, 1.3)),
    )
    main, plain = with_options(EN, gamma_mf=2), attrs.evolve(EN, options={"stress": "shear"})
    results = (
        damage(
            wl.Spectrum([30], [1e6]),
            main,
            shear=wl.ShearStress(detail=each, loading=wl.Spectrum([50], [1e6])),
        )
        for each in (plain, with_options(plain, gamma_mf=2))
    )
    hides("shear-differs", *results)


def test_an_own_curve_in_psi_and_a_safety_factor_for_its_limit():
    loading = wl.Spectrum([90], [4e6])
    meant = damage(loading, curve=wl.SNCurve(90, 2e6, 3))
    hides("unit-doubt", damage(loading, curve=wl.SNCurve(13050, 2e6, 3)), meant)
    hides("unit-doubt", damage(loading, curve=wl.SNCurve(9e4, 2e6, 3)), meant)
    hides("unit-doubt", damage(loading, damage_limit=3), damage(loading, damage_limit=1 / 3))


def test_the_kind_of_stress_contradicts_the_detail():
    bending = on_beam(section_modulus_mm3=4.9e7)
    hides(
        "stress-contradicted",
        damage(bending, with_options(EN, stress="shear")),
        damage(bending, EN),
    )
    toe = wl.HotSpot("a-linear", [wl.History([-42, 42, -42], repeats=2e6)] * 2)
    credit = wl.MeanStress("reduced-compression")
    unwelded = damage(toe, with_options(EN, "100", condition="unwelded"), mean_stress=credit)
    hides("stress-contradicted", unwelded, damage(toe, with_options(EN, "100")))


def test_a_psd_that_ends_below_its_resonance():
    frequency_hz = np.linspace(0, 2, 401)
    density = 2 / ((1 - (frequency_hz / 1.05) ** 2) ** 2 + (0.04 * frequency_hz / 1.05) ** 2)
    psds = (wl.Psd(frequency_hz[:end], density[:end], method="narrow-band") for end in (201, 401))
    hides("psd-cut-off", *(damage(each, EN, required_life_years=25) for each in psds))


def test_means_at_one_read_out_point_contradict_the_ratio():
    toe = wl.HotSpot(
        "a-linear", [wl.Spectrum([95], [2e6], mean_mpa=[200]), wl.Spectrum([90], [2e6])]
    )
    details = (
        with_options(IIW, "FAT100", residual_stress="stress-relieved", stress_ratio=r)
        for r in (-1, 0.6)
    )
    hides("stress-ratio-contradicted", *(damage(toe, each) for each in details))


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


def test_a_single_shear_cycle_beside_a_life_of_normal_ones():
    hides(
        "unequal-lives",
        *(sheared(wl.Spectrum([30], [2e6]), wl.Spectrum([65], [n]), EN) for n in (1, 2e6)),
    )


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
