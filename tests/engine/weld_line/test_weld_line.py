"""A weld line's numbers, against closed forms and damage cases of their own."""

import attrs
import numpy as np
import pytest

import weldlife as wl
from support import critical, damage, notice
from weldlife_server.client import Client

EN = wl.Detail("en1993-1-9", "100", thickness_mm=10, options={"gamma_mf": 1})
IIW_OPTIONS = {"gamma_m": 1, "amplitude": "constant"}
IIW = wl.Detail("iiw", "FAT100", thickness_mm=10, options=IIW_OPTIONS)
DNV = wl.Detail("dnv-rp-c203", "D", thickness_mm=10, options={"dff": 1, "environment": "air"})
TURN = np.linspace(0, 2 * np.pi, 361)
SINE, COSINE = np.sin(TURN) / 2, np.cos(TURN) / 2


def point(normal, shear=None, parallel=None):
    zeros = [0] * len(normal)
    return wl.ToePoint(normal_mpa=normal, shear_mpa=shear or zeros, parallel_mpa=parallel or zeros)


def line(detail, *points, **fields):
    return wl.assess(wl.WeldLineCase(detail=detail, points=points, **fields))


def test_each_point_is_a_damage_case_of_the_superposed_history():
    random = np.random.default_rng(1)
    units, loads = random.uniform(-20, 20, (5, 3)), random.normal(size=(3, 2000))
    result = line(EN, *(point(list(each)) for each in units), loads=loads, repeats=1e4)
    alone = [damage(wl.History(each @ loads, repeats=1e4), EN) for each in units]
    assert [p.damage for p in result.points] == pytest.approx([each.damage for each in alone])
    assert result.load_factor == pytest.approx(min(each.load_factor for each in alone), rel=1e-4)


def test_planes_give_the_principal_range_in_phase_and_the_interaction_out_of_phase():
    both = point([100, 0], [0, 50])
    (together,) = line(IIW, both, loads=[SINE, SINE], repeats=2e6).points
    assert together.max_range_mpa == pytest.approx(120.711, abs=1e-3)
    assert together.plane_deg == pytest.approx(22.5)
    assert together.combined_utilisation == pytest.approx(1 + (50 / 80) ** 2, rel=1e-5)
    (apart,) = line(IIW, both, loads=[SINE, COSINE], repeats=2e6).points
    assert apart.max_range_mpa == pytest.approx(100)
    assert apart.utilisation == pytest.approx((1 + (50 / 80) ** 2) / 0.5, rel=1e-5)
    (en,) = line(EN, both, loads=[SINE, COSINE], repeats=2e6).points
    assert en.utilisation == pytest.approx(1 + (50 / 80) ** 5, rel=1e-5)
    (dnv,) = line(DNV, both, loads=[SINE, COSINE], repeats=2e6).points
    assert dnv.utilisation == pytest.approx(2e6 * 109.659**3 / 10**12.164, rel=1e-4)


def test_a_principal_stress_that_changes_its_sign_invents_no_range():
    result = line(EN, point([100, 10], None, [-100, 0]), loads=[np.ones(361), SINE], repeats=1e8)
    assert result.points[0].max_range_mpa == pytest.approx(10)


def test_the_search_matches_a_fine_fan_of_planes():
    random = np.random.default_rng(2)
    units, loads = random.uniform(-15, 15, (30, 3, 3)), random.normal(size=(3, 400))
    result = line(EN, *(point(*each.tolist()) for each in units), loads=loads, repeats=1e5)
    angle = np.radians(np.arange(-60, 60.1, 0.5))
    weights = np.array([np.cos(angle) ** 2, np.sin(2 * angle), np.sin(angle) ** 2]).T
    fan = (weights @ units).reshape(-1, 3)
    rows = wl.assess(wl.ColumnarCase(details=[EN], unit_stress_mpa=fan, loads=loads, repeats=1e5))
    finest = rows.damage.reshape(30, -1).max(axis=1)
    assert [p.damage for p in result.points] == pytest.approx(finest, rel=0.01)


@pytest.mark.parametrize("detail", [EN, attrs.evolve(IIW, options={"gamma_m": 1})])
def test_the_interaction_is_that_of_a_damage_case_with_shear(detail):
    loads = np.random.default_rng(3).normal(size=(2, 20_000))
    timing = {"duration_s": 86400 * 30}
    result = line(detail, point([25, 0], [0, 18]), loads=loads, required_life_years=50, **timing)
    in_shear = attrs.evolve(
        detail,
        category=detail.category.replace("100", "80"),
        options=detail.options | {"stress": "shear"},
    )
    shear = wl.ShearStress(detail=in_shear, loading=wl.History(18 * loads[1], **timing))

    def alone(years):
        history = wl.History(25 * loads[0], **timing)
        return damage(history, detail, shear=shear, required_life_years=years)

    assert result.points[0].combined_utilisation == pytest.approx(alone(50).utilisation, rel=1e-3)
    assert result.load_factor <= alone(50).load_factor * 1.001
    assert alone(result.permissible_life_years).utilisation <= 1.001


def test_where_nothing_does_damage_the_worst_point_is_the_first_to_fail():
    points = point([5]), point([60]), point([30]), point([1], [35])
    result = line(EN, *points[:3], load_ranges=[[1]], cycles=[1e9])
    assert (result.utilisation, result.worst_point) == (0, 1)
    assert result.load_factor == pytest.approx(73.68 / 60, rel=1e-3)
    result = line(EN, *points, load_ranges=[[1]], cycles=[1e9])
    assert (result.utilisation, result.worst_point) == (0, 3)
    assert result.load_factor == pytest.approx(80 * 0.02**0.2 / 35, rel=1e-6)
    assert critical(result) == ["near-threshold"]


RANGE = {"load_ranges": [[1]], "cycles": [2e6]}
DOUBTS = {
    "partial-factor-unset": (attrs.evolve(EN, options={}), point([90]), RANGE),
    "thickness-unset": (attrs.evolve(EN, thickness_mm=None), point([90]), RANGE),
    "hot-spot-category": (attrs.evolve(DNV, category="C"), point([100]), RANGE),
    "parallel-stress": (EN, point([0], None, [110]), RANGE),
    "no-life-asked": (EN, point([90]), {"loads": [[0, 1, 0]]}),
    "tiny-ranges": (EN, point([0.09]), RANGE),
    "missing-value-mark": (EN, point([0.01]), {"loads": [[0, 9, -999, 0]], "repeats": 10}),
    "steps-in-phase": (EN, point([90, -40]), {"load_ranges": [[1], [1]], "cycles": [2e6]}),
    "amplitude-unset": (
        attrs.evolve(IIW, options={"gamma_m": 1}),
        point([50]),
        {"load_ranges": [[1]], "cycles": [1e8]},
    ),
}


@pytest.mark.parametrize("code", DOUBTS)
def test_no_quiet_pass(code):
    detail, only, fields = DOUBTS[code]
    result = line(detail, only, **fields)
    assert (result.verdict, critical(result)) == ("pass", [code])


def test_the_permissible_life_follows_whatever_fails():
    life = {"load_ranges": [[1]], "cycles": [1e9], "duration_s": 100 * 365.25 * 86400}
    in_shear = line(EN, point([0], [70]), **life)
    assert in_shear.points[0].damage == 0
    assert in_shear.permissible_life_years == pytest.approx(100 * 2e6 / 1e9 * (80 / 70) ** 5)
    mild = attrs.evolve(EN, options={"gamma_mf": 1, "yield_strength_mpa": 235})
    assert line(mild, point([400]), **life | {"cycles": [10]}).permissible_life_years == 0


def test_a_partial_factor_is_also_tried_on_the_shear_stress():
    result = line(attrs.evolve(EN, options={}), point([40]), point([0], [70]), **RANGE)
    found = notice(result, "partial-factor-unset")
    assert (found.severity, found.field) == ("critical", "detail.options.gamma_mf")
    assert f"{(1.35 * 70 / 80) ** 5:.3g}" in found.message


@pytest.mark.parametrize(("code", "category"), [("jssc", "D"), ("aashto", "C"), ("bs7608", "D")])
def test_every_code_sees_shear_out_of_phase(code, category):
    fields = {"loads": [SINE, COSINE], "repeats": 2e6}
    detail = wl.Detail(code, category, thickness_mm=10)
    plain, both = line(detail, point([150, 0]), point([150, 0], [0, 70]), **fields).points
    assert both.utilisation > 1.2 * plain.utilisation > 0


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"loads": [[0, 1], [0, 1]]}, "loads"),
        ({"loads": [[1]]}, "loads"),
        ({"loads": [[0, np.nan]]}, "loads[0][1]"),
        ({"loads": [[0, 1e9]]}, "points"),
        ({"load_ranges": [[1]]}, "cycles"),
        (RANGE | {"required_life_years": 50}, "duration_s"),
        (RANGE | {"shear_category": "71"}, "shear_category"),
    ],
)
def test_bad_input_names_its_field(fields, field):
    with pytest.raises(wl.InputError) as refusal:
        line(EN, point([50]), **fields)
    assert refusal.value.field == field


def test_it_runs_over_grpc_and_as_a_job(address):
    case = wl.WeldLineCase(detail=EN, points=[point([80]), point([100], [50])], **RANGE)
    with Client(address) as client:
        result = client.assess(case)
        (of_job,) = client.job_results(client.submit_job(case).id)
    assert of_job.utilisation == result.utilisation
    assert result.utilisation == pytest.approx(1.20711**3, rel=1e-4)
    assert (result.worst_point, list(result.points[1].shear_mpa)) == (1, [50])
