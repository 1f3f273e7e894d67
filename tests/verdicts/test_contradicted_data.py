"""Data that the rest of the input puts in doubt: channels, clocks, units, lives and sizes."""

import h5py
import nptdms
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.signal import lfilter

import weldlife as wl
from crack_support import NO_THRESHOLD, crack_case
from support import critical, damage, hides
from traffic_support import EN, EN80, LINE, WAVE, YEAR_S
from weldlife_files import read_loading


def signal(size=20_000, seed=1):
    samples = lfilter([1], [1, -1.9, 0.92], np.random.default_rng(seed).normal(size=size))
    return samples / samples.std()


def columnar(loads, unit_stress_mpa, detail=EN80):
    case = wl.ColumnarCase(
        details=[detail],
        unit_stress_mpa=unit_stress_mpa,
        loads=loads,
        duration_s=86400,
        required_life_years=100,
    )
    return wl.assess(case)


@pytest.mark.parametrize("second", [np.full(20_000, 0.31), np.zeros(20_000), signal(seed=2) / 1000])
def test_a_silent_load_channel_is_doubted(second):
    assert columnar([signal(), signal(seed=2)], [[11, 11]]).verdict == "fail"
    assert critical(columnar([signal(), second], [[11, 11]])) == ["quiet-part"]
    assert not critical(columnar([signal(), np.ones(20_000)], [[11, 11]]))


def test_a_row_with_a_larger_range_does_not_hide_another_s_mean_stress():
    options = {"gamma_m": 1.15, "residual_stress": "stress-relieved", "stress_ratio": -1}
    detail = wl.Detail("iiw", "FAT80", thickness_mm=20, options=options | {"amplitude": "variable"})
    loads = [signal() - (signal().max() + signal().min()) / 2, np.ones(20_000)]
    assert critical(columnar(loads, [[12, 0], [11.9, 150]], detail)) == [
        "stress-ratio-contradicted"
    ]


@pytest.mark.parametrize(
    "clipped",
    [
        np.clip(9 * signal(200_000), -14, 14) + np.random.default_rng(0).normal(0, 0.1, 200_000),
        np.r_[9 * signal(5000), np.clip(9 * signal(200_000), -10, 10)],
    ],
    ids=["under-noise", "after-a-good-start"],
)
def test_clipping_is_found(clipped):
    assert "clipped" in critical(damage(wl.History(clipped, repeats=1)))


def test_a_coarse_or_resting_signal_is_not_taken_as_clipped():
    resting = np.maximum(9 * signal(200_000), 3)
    resting[100:110] = -5
    for samples in (np.round(3 * signal(200_000)), resting):
        assert "clipped" not in critical(damage(wl.History(samples, repeats=1)))


STRESS_MPA, TIME_S = 10 * signal(2000), np.arange(2000) / 200


def hdf5(path, **datasets):
    with h5py.File(path, "w") as file:
        for name, (values, attributes) in datasets.items():
            file.create_dataset(name, data=values).attrs.update(attributes)
    return path


def factors(history, code):
    found = next(each for each in history.notices if each.code == code).stricter
    return found.range_factor, found.cycle_factor


def test_a_clock_goes_with_the_channel_that_it_is_named_for(tmp_path):
    gauge = STRESS_MPA, {"units": "MPa"}
    slow, fast = (100 * TIME_S, {"units": "s"}), (TIME_S, {"units": "s"})
    path = hdf5(tmp_path / "a.h5", G1=gauge, G2=gauge, G1_time=slow, G2_time=fast)
    for channel, duration_s in (("G1", 1000), ("G2", 10)):
        history = read_loading(path, channel=channel)
        assert history.duration_s == pytest.approx(duration_s, rel=1e-3)
        assert "rate-disagrees" not in [each.code for each in history.notices]
    path = hdf5(tmp_path / "b.h5", a_time=slow, b=gauge, c=gauge, d_time=fast)
    assert factors(read_loading(path, channel="c"), "rate-disagrees") == pytest.approx((1, 100))


def test_attributes_give_the_rate_s_unit_and_a_calibration(tmp_path):
    attributes = {"units": "MPa", "sample_rate": 0.2, "sample_rate_units": "kHz", "scale": 2.5}
    path = hdf5(tmp_path / "a.h5", G1=(STRESS_MPA, attributes))
    assert read_loading(path).duration_s == pytest.approx(10, rel=1e-3)
    assert factors(read_loading(path), "calibration-factor") == (2.5, 1)
    assert "calibration-factor" not in [each.code for each in read_loading(path, scale=1).notices]


def test_variables_are_matched_to_their_own_rate_and_unit(tmp_path):
    variables = {"stress_ksi": STRESS_MPA, "fs_stress": 200.0, "fs": 1.0, "units": "MPa"}
    savemat(tmp_path / "a.mat", variables)
    history = read_loading(tmp_path / "a.mat")
    assert history.duration_s == pytest.approx(10, rel=1e-3)
    assert factors(history, "unit-overridden") == pytest.approx((6.8948, 1), rel=1e-4)


def test_a_tdms_property_is_held_against_the_increment(tmp_path):
    start = np.datetime64("2024-03-13T10:00:00")
    properties = {"unit_string": "MPa", "wf_increment": 1.0, "wf_start_time": start}
    with nptdms.TdmsWriter(tmp_path / "a.tdms") as writer:
        root = nptdms.RootObject({"Sample Rate (Hz)": 200.0})
        writer.write_segment([root, nptdms.ChannelObject("g", "G1", STRESS_MPA, properties)])
    assert factors(read_loading(tmp_path / "a.tdms"), "rate-disagrees") == pytest.approx((1, 200))


def test_the_joints_of_a_weldment_share_one_life():
    def weldment(**more):
        options = {"fat": 80, "stress_ratio": 0.5, "thickness_mm": 20}
        loadings = [
            wl.Spectrum([40], [2e6], duration_s=100 * YEAR_S),
            wl.Spectrum([110], [1.5e5], duration_s=10 * YEAR_S, **more),
        ]
        joints = [wl.JointGroup(loading=each, options=options) for each in loadings]
        case = wl.ReliabilityCase(model="svenskt-stal", target_probability=0.01, joints=joints)
        return wl.assess(case)

    assert weldment(repeats=10).verdict == "fail"
    assert critical(weldment()) == ["unequal-lives"]


def test_stricter_readings_reach_the_interval_and_the_scatter():
    def messages(cycles, **fields):
        doubt = wl.Notice("doubt", "Doubt.", stricter=wl.Stricter("more", cycle_factor=2.5))
        loading = wl.Spectrum([100], [cycles], notices=[doubt])
        result = wl.assess(crack_case(loading, law=NO_THRESHOLD, **fields))
        found = [n for n in result.notices if n.code == "doubt" and n.severity == "critical"]
        return " ".join(each.message for each in found), result

    said, _ = messages(1e3, inspection=wl.Inspection(detectable_depth_mm=2))
    assert "inspection interval: Doubt. With more the utilisation is 1.25," in said
    said, plain = messages(1e3, inspection=wl.Inspection(detectable_depth_mm=2, safety_factor=3))
    assert not said
    said, result = messages(plain.life_cycles / 3, scatter=wl.Scatter(c_cov=0.3, samples=2000))
    assert result.failure_probability < 0.05
    assert said.startswith("For the weakest 5 %")


IRON = {"tensile_strength_mpa": 560, "stress_ratio": -1, "location": "surface"}
IRON |= {"threshold_mpa_sqrt_m": 12.5, "threshold_stress_ratio": -1, "hardness_hv": 200}


def test_measured_defects_in_mm_are_doubted_however_far_they_are_extrapolated():
    extremes = wl.Extremes(sqrt_area_um=[1.2, 2.5, 3.1, 4.4, 5.2, 6.8], return_period=500)
    case = wl.DefectCase(model="four-parameter", range_mpa=280, options=IRON, extremes=extremes)
    assert "unit-doubt" in critical(wl.assess(case))


def test_a_strength_given_as_the_hardness_is_doubted():
    options = IRON | {"hardness_hv": 560}
    case = wl.DefectCase(model="four-parameter", range_mpa=400, sqrt_area_um=500, options=options)
    assert critical(wl.assess(case)) == ["unit-doubt"]


def test_a_mean_that_moves_far_calls_for_iiw_s_lower_damage_limit():
    options = {"gamma_m": 1, "gamma_f": 1, "amplitude": "variable"}
    detail = wl.Detail("iiw", "FAT80", thickness_mm=20, options=options)
    waves = np.resize([-40.0, 40], 2000)
    loadings = [
        lambda shift: wl.Spectrum([80, 80], [3e5, 3e5], mean_mpa=[0, shift]),
        lambda shift: wl.History(np.append(waves, waves + shift), repeats=300),
    ]
    for loading in loadings:
        assert critical(damage(loading(120), detail)) == ["fluctuating-mean-unset"]
        assert critical(damage(loading(20), detail)) == []


def test_a_dt_that_may_be_a_temperature_is_doubted(tmp_path):
    for name in ("dt", "dT"):
        savemat(tmp_path / f"{name}.mat", {"stress_MPa": signal(), name: 0.5})
    assert not read_loading(tmp_path / "dt.mat").notices
    assert factors(read_loading(tmp_path / "dT.mat"), "rate-without-unit") == (1, 1000)


@pytest.mark.parametrize(
    "text",
    [
        "range_mpa,mean_mpa,cycles\n60,150,2e6\n100,150,3e5\n",
        "max_mpa,min_mpa,cycles\n180,120,2e6\n200,100,3e5\n",
        "range_mpa,R,cycles\n60,0.667,2e6\n100,0.5,3e5\n",
        "range_mpa,max_mpa,min_mpa,cycles\n0,,,0\n60,180,120,2e6\n100,200,100,3e5\n",
        "from/to [MPa],180,200\n100,0,3e5\n120,2e6,0\n",
    ],
)
def test_a_file_s_means_contradict_a_stress_ratio(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    bonus = {"gamma_m": 1, "residual_stress": "stress-relieved"}
    doubted, meant = (
        damage(
            read_loading(tmp_path / "a.csv"),
            wl.Detail("iiw", "FAT80", thickness_mm=20, options=bonus | {"stress_ratio": ratio}),
        )
        for ratio in (-1, 0.5)
    )
    hides("stress-ratio-contradicted", doubted, meant)


@pytest.mark.parametrize(
    ("head", "is_doubted"),
    [
        ("Equivalent range [MPa]", True),
        ("# DEL, m=4\nrange_mpa", True),
        ("# Ponte del Mare, S355 or equivalent\nrange_mpa", False),
    ],
)
def test_a_range_that_is_called_equivalent_has_no_limit(tmp_path, head, is_doubted):
    (tmp_path / "a.csv").write_text(f"{head},cycles\n49,1e7\n")
    detail = wl.Detail("en1993-1-9", "71", thickness_mm=20, options={"gamma_mf": 1})
    result = damage(read_loading(tmp_path / "a.csv"), detail)
    said = f"{1e7 / 2e6 * (49 / 71) ** 3:.3g}, and the case fails"
    assert (result.damage, any(said in each for each in result.warnings)) == (0, is_doubted)


@pytest.mark.parametrize(
    ("names", "code"),
    [
        (("amplitude_mpa", "cycles"), "range-or-amplitude"),
        ((("range", "ksi"), "cycles"), "unit-doubt"),
        (("range_mpa", "kilocycles"), "multiplier-unused"),
        (("range_mpa", "cycles_per_year"), "cycles-per-event"),
        (("cycles", "range_mpa"), "other-column"),
        (("range_mpa", "cycles"), None),
    ],
)
def test_the_names_of_a_spectrum_s_series(names, code):
    columns = pd.Series([50, 30], name=names[0]), pd.Series([5e5, 3e6], name=names[1])
    assert critical(damage(wl.Spectrum(*columns), EN)) == ([code] if code else [])


@pytest.mark.parametrize(
    "loading", [wl.Spectrum([1, 0.8], [1e5, 1e6]), wl.History([-1, 1, -1], repeats=1e6)]
)
def test_a_loading_that_is_scaled_to_its_peak(loading):
    assert critical(damage(loading, EN, stress_concentration_factor=1.5)) == ["tiny-ranges"]


def test_a_clock_in_place_of_a_gauge():
    frame = pd.DataFrame({"time_s": np.arange(400) / 20, "G1": 50 * WAVE})
    doubted, meant = (damage(wl.History(frame[name], repeats=1e5), EN) for name in frame)
    hides("other-column", doubted, meant)


def test_the_half_cycles_of_one_pass_close_when_it_is_repeated():
    counted = wl.Spectrum([55, 110, 55], [0.5, 0.5, 0.5], repeats=4e5)
    whole = wl.History([0, 55, -55, 0], repeats=4e5)
    hides("residue-open", damage(counted, EN), damage(whole, EN))


def test_a_sensor_that_fails_in_one_lane():
    def life(last_s):
        lorries = [
            wl.RecordedVehicle(time_s=time_s, speed_m_per_s=22, axle_kn=[kn], lane=lane)
            for time_s in range(0, 4 * 86400, 600)
            for lane, kn in ((1, 330), (2, 50))
            if lane == 2 or time_s < last_s
        ]
        stream = wl.VehicleStream(lorries, duration_s=4 * 86400)
        lanes = [wl.Lane(influence_line=LINE)] * 2
        return damage(
            wl.Traffic(lanes=lanes, stream=stream, dynamic_factor=1), EN, required_life_years=60
        )

    hides("stream-idle", life(2 * 86400), life(4 * 86400))


def test_load_channels_in_another_order_than_their_unit_stresses():
    units = pd.DataFrame({"Fx": [1.0, 2.0], "My": [30.0, 40.0]})
    loads = pd.DataFrame([WAVE, 0.01 * WAVE], index=["My", "Fx"])
    with pytest.raises(wl.InputError, match=r"loads: has the labels \['My', 'Fx'\]"):
        wl.ColumnarCase(details=[EN], unit_stress_mpa=units, loads=loads)
    case = wl.ColumnarCase(details=[EN], unit_stress_mpa=units, loads=loads.reindex(units.columns))
    assert wl.assess(case).max_range_mpa == pytest.approx([60.02, 80.04])
