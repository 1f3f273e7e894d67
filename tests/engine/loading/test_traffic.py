import attrs
import numpy as np
import pytest

import weldlife as wl
from crack_support import crack_case
from support import critical
from traffic_support import (
    CUBES_AT_FAILURE,
    EN80,
    YEAR_S,
    assess,
    failing_at,
    notice,
    stepped,
    triangle,
)

AXLE = wl.Vehicle([100], crossings=1000)
FLM4 = wl.LoadModel("en1991-2-flm4", {"mix": "local", "traffic_category": 2})
FLM2, FLM3 = wl.LoadModel("en1991-2-flm2"), wl.LoadModel("en1991-2-flm3")
TRUCK = wl.LoadModel("aashto-fatigue-truck")
TRUCKS = {"adtt": 2000, "cycles_per_truck": 1.5}


def traffic(*lines, **fields):
    if not {"model", "stream", "vehicles"} & fields.keys():
        fields = {"vehicles": [AXLE], "dynamic_factor": 1} | fields
    return wl.Traffic(lanes=[wl.Lane(line) for line in lines], **fields)


def cubes(loading):
    return assess(loading).damage * CUBES_AT_FAILURE


def just_passing(loading, **fields):
    return assess(loading, curve=failing_at(1.01 * assess(loading, **fields).damage), **fields)


def test_lanes_side_by_side_add_their_stresses():
    lanes = triangle(10), triangle(10, 0.05)
    assert cubes(traffic(*lanes)) == pytest.approx(1000 * (10**3 + 5**3))
    met = cubes(traffic(*lanes, side_by_side_share=0.2))
    assert met == pytest.approx(800 * (10**3 + 5**3) + 200 * 15**3)
    assert critical(just_passing(traffic(*lanes))) == ["lanes-coincide"]
    assert not critical(just_passing(traffic(*lanes, side_by_side_share=0)))


def test_lanes_of_opposite_sense_as_a_stream_counts_them():
    lanes = triangle(10), triangle(10, -0.05)
    turns = [
        wl.RecordedVehicle(time_s=t, speed_m_per_s=20, axle_kn=[100], lane=1 + t % 2)
        for t in range(2000)
    ]
    counted = cubes(traffic(*lanes, stream=wl.VehicleStream(turns)))
    assert cubes(traffic(*lanes, lane_order="alternating")) == pytest.approx(counted)
    assert counted == pytest.approx(1000 * 15**3)
    assert critical(just_passing(traffic(*lanes, side_by_side_share=0))) == ["cycles-across-lanes"]


def test_a_long_line_holds_two_vehicles():
    # One axle at the peak, and the other 30 m down a flank of 60 m.
    assert cubes(traffic(triangle(120), convoy_share=1)) == pytest.approx(1000 * 15**3)
    assert critical(just_passing(traffic(triangle(120)))) == ["vehicles-coincide"]
    assert notice(just_passing(traffic(triangle(20))), "vehicles-coincide") is None


def test_a_share_of_the_traffic_and_a_duration_scale_a_model():
    one = cubes(traffic(triangle(20), model=FLM4))
    lanes = [wl.Lane(triangle(20)), wl.Lane(triangle(20), traffic_share=0.1)]
    assert cubes(wl.Traffic(lanes=lanes, model=FLM4)) == pytest.approx(1.1 * one)
    assert cubes(traffic(triangle(20), model=FLM4, duration_s=YEAR_S / 4)) == pytest.approx(one / 4)
    added = assess(traffic(triangle(20), model=FLM4, dynamic_factor=1.2))
    assert added.damage * CUBES_AT_FAILURE == pytest.approx(1.2**3 * one)
    assert notice(added, "dynamic-factor-added").severity == "caution"
    assert critical(just_passing(traffic(triangle(20), model=FLM4))) == ["no-life-asked"]


@pytest.mark.parametrize(
    ("loading", "code"),
    [
        (traffic(triangle(10), vehicles=[AXLE]), "dynamic-factor-unset"),
        (
            traffic(triangle(10, 1), vehicles=[wl.Vehicle([11], crossings=9)], dynamic_factor=1),
            "unit-doubt",
        ),
        (traffic(triangle(1e4), convoy_share=0), "unit-doubt"),
        (traffic(triangle(10), vehicles=[wl.Vehicle([100])], dynamic_factor=1), "no-life-asked"),
        (traffic(wl.InfluenceLine([0, 5, 10, 15, 20], [0, -0.1, 0, -0.1, 0])), "coarse-line"),
        (
            traffic(
                wl.InfluenceLine([0, 10, 10, 11], [0, 0.2, 0, 0]),
                vehicles=[wl.Vehicle([50, 200], [3], 1)],
                dynamic_factor=1,
            ),
            "direction-unset",
        ),
    ],
)
def test_doubts(loading, code):
    assert critical(just_passing(loading)) == [code]


def test_weights_in_kg_are_noticed():
    result = assess(traffic(triangle(10), vehicles=[wl.Vehicle([11000], crossings=1e6)]))
    assert "kg" in notice(result, "unit-doubt").message


def test_the_truck_gets_each_factor_once():
    axles = wl.Vehicle(4.448222 * np.array([8, 32, 32]), [4.2672, 9.144])
    range_mpa = 1.15 * stepped(triangle(30, 0.2), np.arange(0, 45, 1e-4), axles).max()
    yearly = 365 * 2000 * 1.5 * (0.8 * range_mpa / 6.894757) ** 3 / 11e8

    def run(model, options, **fields):
        dynamic = {"dynamic_factor": fields.pop("dynamic_factor", None)}
        loading = traffic(triangle(30, 0.2), model=model, **dynamic)
        return assess(loading, detail=wl.Detail("aashto", "E", options=options), **fields)

    counting = attrs.evolve(TRUCK, options=TRUCKS)
    for result in (
        run(TRUCK, TRUCKS),
        run(TRUCK, TRUCKS | {"load": "design-truck"}, dynamic_factor=1.15),
        run(counting, {}, required_life_years=75),
    ):
        assert result.damage == pytest.approx(75 * yearly, rel=1e-4)
    for arguments, fields, message in (
        ((TRUCK, {}), {}, "Give adtt"),
        ((counting, TRUCKS), {}, "one place"),
        ((counting, {"load": "measured"}), {}, "needs 'design-truck'"),
        ((counting, {}), {"dynamic_factor": 1}, "replaces the model's own"),
    ):
        with pytest.raises(wl.InputError, match=message):
            run(*arguments, **fields)
    loading = traffic(triangle(30), model=counting)
    with pytest.raises(wl.InputError, match="goes with the code 'aashto'"):
        assess(loading, detail=EN80)
    assert critical(just_passing(loading, required_life_years=75)) == ["load-factor-missing"]


def test_other_traffic_does_not_quietly_get_the_trucks_factor():
    loading = traffic(triangle(20, 0.3), model=FLM4)
    detail = wl.Detail("aashto", "E", options={"load": "design-truck"})
    years = 0.9 * assess(loading, detail=detail).life_years
    result = assess(loading, detail=detail, required_life_years=years)
    assert critical(result) == ["design-truck-contradicted"]


@pytest.mark.parametrize(("peak", "verdict"), [(0.2, "pass"), (0.4, "fail")])
def test_flm2_checks_for_unlimited_life_alone(peak, verdict):
    # So short a line holds one axle at a time, and the heaviest is 190 kN.
    result = assess(traffic(triangle(1.1, peak), model=FLM2), detail=EN80, required_life_years=100)
    assert result.utilisation == pytest.approx(190 * peak / (80 * 0.4 ** (1 / 3)))
    assert (result.verdict, result.life_years, critical(result)) == (verdict, None, [])
    assert result.load_factor == pytest.approx(1 / result.utilisation)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (lambda t: wl.DamageCase(detail=EN80, loading=t(FLM3)), "en1993-2-lambda"),
        (lambda t: wl.DamageCase(detail=EN80, loading=wl.Mix([t(FLM2)])), "only for the check"),
        (lambda t: wl.DamageCase(detail=EN80, loading=t(FLM2), rule="mori"), "rule: is given"),
        (
            lambda t: wl.DamageCase(curve=wl.SNCurve(80, 2e6, 3), loading=t(FLM2)),
            "no fatigue limit",
        ),
        (lambda t: crack_case(t(FLM2)), "en1991-2-flm4"),
    ],
)
def test_a_model_is_held_to_its_use(case, message):
    with pytest.raises(wl.InputError, match=message):
        wl.assess(case(lambda model: traffic(triangle(20), model=model)))


def test_traffic_is_its_spectrum_for_cracks_means_and_ratios():
    loading = traffic(triangle(10, 0.8), permanent_stress_mpa=100)
    same = wl.Spectrum([80], [1000], mean_mpa=[140])
    lives = [wl.assess(crack_case(each)).life_cycles for each in (loading, same)]
    assert lives[0] == pytest.approx(lives[1])
    goodman = wl.MeanStress("goodman", tensile_strength_mpa=500)
    assert assess(loading, mean_stress=goodman).max_range_mpa == pytest.approx(80 / (1 - 140 / 500))
    with pytest.raises(wl.InputError, match="permanent_stress_mpa"):
        assess(traffic(triangle(10)), mean_stress=goodman)
    options = {"residual_stress": "stress-relieved", "stress_ratio": 0}
    result = assess(loading, detail=wl.Detail("iiw", "FAT80", options=options))
    assert notice(result, "stress-ratio-contradicted")


def records(vehicles, headway_s=10.0, speed=20.0):
    rows = np.tile([0, speed, 1, 2, 70, 130, 4.5], (vehicles, 1))
    rows[:, 0] = headway_s * np.arange(vehicles)
    return rows.ravel()


def streamed(values, **fields):
    return traffic(triangle(5), stream=wl.VehicleStream(records=values), dynamic_factor=1, **fields)


def test_a_long_stream_in_chunks_is_its_vehicles_one_by_one():
    values = records(200_000)
    listed = cubes(traffic(triangle(5), vehicles=[wl.Vehicle([70, 130], [4.5], 200_000)]))
    assert cubes(streamed(wl.SampleStream(np.array_split(values, 13)))) == pytest.approx(listed)


def test_an_axle_that_leaves_as_another_enters_makes_no_spike():
    level, pair = (
        wl.InfluenceLine([0.1, 1.4], [0.1, 0.1]),
        {"axle_kn": [100, 100], "spacing_m": [1.3]},
    )
    stream = wl.VehicleStream([wl.RecordedVehicle(time_s=1e9, speed_m_per_s=23, **pair)])
    for loading in (traffic(level, vehicles=[wl.Vehicle(**pair)]), traffic(level, stream=stream)):
        assert cubes(loading) == pytest.approx(10**3)


def test_doubts_of_a_stream():
    life = {"required_life_years": 100}
    whole = just_passing(streamed(records(100), duration_s=1000), **life)
    assert (critical(whole), notice(whole, "short-record").severity) == ([], "caution")
    assert critical(just_passing(streamed(records(100), duration_s=2000), **life)) == [
        "stream-idle"
    ]
    assert critical(just_passing(streamed(records(100, speed=80), repeats=1))) == ["unit-doubt"]
    assert critical(just_passing(streamed(records(100)))) == ["no-life-asked"]


def spoilt(index, value):
    values = records(3)
    values[7 + index] = value
    return lambda: assess(streamed(values))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wl.InfluenceLine([0, 5, 4], [0, 1, 0]), r"position_m\[2\]: got 4 after 5"),
        (lambda: wl.InfluenceLine([0, 5, 5, 5], [0, 1, 0, 1]), "a third time"),
        (lambda: wl.InfluenceLine([0, 5], [0, 1, 0]), "stress_mpa_per_kn: has length 3"),
        (lambda: wl.Vehicle([70, 130], [0, 4.5]), r"spacing_m\[0\]: got 0"),
        (lambda: wl.Vehicle([70, 130, 90], [4.5]), "3 axles need 2 spacings"),
        (lambda: wl.Vehicle([70, 130], [4500]), "at most 100"),
        (lambda: wl.Beam(spans_m=[10], at_m=11, shear_area_mm2=1e3), "at_m: got 11"),
        (lambda: wl.Traffic(influence_line=triangle(5)), "exactly one of vehicles, model"),
        (lambda: traffic(triangle(5), vehicles=[AXLE, wl.Vehicle([1])]), "only in part"),
        (lambda: traffic(triangle(5), side_by_side_share=0.1), "two or more lanes"),
        (spoilt(0, -5), r"stream.vehicles\[1\].time_s: got -5 after 0"),
        (spoilt(1, 0), r"vehicles\[1\].speed_m_per_s: got 0"),
        (spoilt(2, 2), r"vehicles\[1\].lane: got 2"),
        (spoilt(3, np.nan), "has nan axles"),
        (spoilt(5, -1), r"axle_kn\[1\]: got -1"),
        (lambda: assess(streamed(records(3)[:-1])), "end within the record of vehicle 2"),
        (lambda: assess(streamed(records(3000, headway_s=0))), "axles on the lines at once"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(wl.InputError, match=message):
        make()


def test_two_streams_in_a_mix_may_meet():
    lane = streamed(records(100), duration_s=1000)
    result = just_passing(wl.Mix([lane, lane], timing="concurrent"), required_life_years=100)
    assert "lanes-coincide" in critical(result)


def test_a_hot_spot_extrapolates_the_lines():
    near, far, toe = (traffic(triangle(20, peak), model=FLM4) for peak in (0.3, 0.2, 0.35))
    life = {"required_life_years": 10}
    result = assess(wl.HotSpot("a-coarse", [near, far]), **life)
    assert result.damage == pytest.approx(assess(toe, **life).damage)
    assert critical(just_passing(wl.HotSpot("a-coarse", [far, near]), **life)) == ["hot-spot-order"]
    with pytest.raises(wl.InputError, match="its stresses alone"):
        wl.HotSpot("a-coarse", [near, attrs.evolve(far, dynamic_factor=1.1)])
