"""Shear beside normal stress, and nominal against local stress."""

import attrs
import numpy as np
import pandas as pd
import pytest

import weldlife as wl
from support import critical, damage, hides
from traffic_support import EN, FLM4, IIW, WAVE, YEAR_S, triangle, with_options
from weldlife_files import read_loading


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


def test_means_at_one_read_out_point_contradict_the_ratio():
    toe = wl.HotSpot(
        "a-linear", [wl.Spectrum([95], [2e6], mean_mpa=[200]), wl.Spectrum([90], [2e6])]
    )
    details = (
        with_options(IIW, "FAT100", residual_stress="stress-relieved", stress_ratio=r)
        for r in (-1, 0.6)
    )
    hides("stress-ratio-contradicted", *(damage(toe, each) for each in details))


def test_a_single_shear_cycle_beside_a_life_of_normal_ones():
    hides(
        "unequal-lives",
        *(sheared(wl.Spectrum([30], [2e6]), wl.Spectrum([65], [n]), EN) for n in (1, 2e6)),
    )


@pytest.mark.parametrize("name", ["SEQV", "Equivalent Stress [MPa]", "sigma_vm"])
def test_a_series_with_no_sign(name):
    doubted, meant = (
        damage(wl.History(pd.Series(values, name=name), repeats=1e5), EN)
        for values in (abs(40 * WAVE), 40 * WAVE)
    )
    hides("unsigned-stress", doubted, meant)


@pytest.mark.parametrize("start", ["nominal ", "# Nominal stress ranges in the flange\n"])
def test_a_file_s_nominal_stress_on_a_joint_for_hot_spots(tmp_path, start):
    (tmp_path / "a.csv").write_text(f"{start}range [MPa],cycles\n70,2e6\n")
    doubted, meant = (
        damage(read_loading(tmp_path / "a.csv"), detail)
        for detail in (with_options(EN, "", joint="hot-spot-attachment"), EN)
    )
    hides("hot-spot-category", doubted, meant)


def test_a_series_that_is_named_as_shear():
    loading = wl.Spectrum(pd.Series([100], name="shear_range_mpa"), [3e5])
    hides("stress-unset", damage(loading, EN), damage(loading, with_options(EN, stress="shear")))


def test_read_out_points_whose_means_differ_in_sign():
    points = [wl.Spectrum([60], [1e6], mean_mpa=[30]), wl.Spectrum([40], [1e6], mean_mpa=[-20])]
    histories = [wl.History([0, peak, 0], repeats=1e6) for peak in (60, -40)]
    detail = with_options(EN, "100")
    hides(
        "hot-spot-phase", *(damage(wl.HotSpot("a-linear", e), detail) for e in (points, histories))
    )


def test_a_series_for_a_day_under_the_duration_of_a_week():
    cycles = pd.Series([3, 30, 150], name="cycles per day")
    week, day = (wl.Spectrum([90, 70, 45], cycles, duration_s=n * 86400) for n in (7, 1))
    hides("duration-stretched", *(damage(e, EN, required_life_years=100) for e in (week, day)))


@pytest.fixture
def channels(tmp_path):
    def channels(names, *peaks_mpa):
        frame = pd.DataFrame(
            {f"{n} [MPa]": p * WAVE for n, p in zip(names, peaks_mpa, strict=True)}
        )
        frame.to_csv(tmp_path / "h.csv", index=False)
        return [read_loading(tmp_path / "h.csv", channel=name, repeats=1e5) for name in names]

    return channels


@pytest.mark.parametrize(
    "names",
    [
        ["G1 membrane", "G1 bending"],
        ["Axial stress", "In-plane bending"],
        ["Bending y", "Bending z"],
        ["IPB", "Axial"],
        ["Total membrane", "Total bending"],
        ["Normal stress", "Bending top"],
        ["Normalspannung", "Biegespannung"],
    ],
)
def test_one_part_of_a_stress_beside_another(channels, names):
    part, _, total = channels([*names, "Total"], 25, 20, 45)
    hides("part-of-stress", damage(part, EN), damage(total, EN))


@pytest.mark.parametrize(
    "names",
    [
        ["G1 membrane", "G2 bending"],
        ["Axial + bending", "Bending"],
        ["Total normal stress", "Bending"],
        ["G1 bending y", "G2 bending z"],
        ["Normal stress", "Bending", "Membrane"],
        ["Hot-spot stress normal to weld", "Bending"],
    ],
)
def test_a_stress_that_is_whole_beside_a_part(channels, names):
    assert not critical(damage(channels(names, *[20] * len(names))[0], EN))


@pytest.mark.parametrize("names", [("R1_0deg", "R1_90deg"), ("G1 trans", "G1 long")])
def test_a_strain_beside_that_at_right_angles(tmp_path, names):
    def uniaxial(share):
        strains = {f"{n} [um/m]": e * 125 * WAVE for n, e in zip(names, (1, share), strict=True)}
        pd.DataFrame(strains).to_csv(tmp_path / "h.csv", index=False)
        given = {"channel": names[0], "modulus_mpa": 210_000, "repeats": 1e5}
        return damage(read_loading(tmp_path / "h.csv", **given), EN)

    plate = wl.History(0.21 * 125 * WAVE * (1 + 0.3 * 0.5) / (1 - 0.3**2), repeats=1e5)
    hides("part-of-stress", uniaxial(0.5), damage(plate, EN))
    assert "part-of-stress" not in {each.code for each in uniaxial(-0.3).notices}


def test_shear_that_a_rosette_shows(tmp_path):
    def along(shear_share):
        shares = {"0deg": 1, "45deg": 0.35 + 1.3 * shear_share, "90deg": -0.3}
        strains = {f"R1_{name} [um/m]": share * 125 * WAVE for name, share in shares.items()}
        pd.DataFrame(strains).to_csv(tmp_path / "h.csv", index=False)
        given = {"channel": "R1_0deg", "modulus_mpa": 210_000, "repeats": 1e5}
        return critical(damage(read_loading(tmp_path / "h.csv", **given), EN))

    assert ("shear-unset" in along(0.16), bool(along(0.14))) == (True, False)


@pytest.mark.parametrize("names", [["Sxx", "Sxy"], ["eps_xx", "gamma_xy"], ["exx", "exy"]])
def test_normal_stress_beside_its_shear(channels, names):
    def both(shear_mpa):
        normal, shear = channels(names, 27, shear_mpa)
        return damage(
            normal, EN, shear=wl.ShearStress(loading=shear, detail=with_options(EN, stress="shear"))
        )

    hides("shear-unset", damage(channels(names, 27, 28)[0], EN), both(28))
    assert not critical(both(10))


def test_read_out_points_by_their_names(channels):
    points, detail = (
        channels(["S_0.4t", "S_1.0t"], 32, 23),
        with_options(EN, "", joint="hot-spot-attachment"),
    )
    meant = damage(wl.HotSpot("a-linear", points), detail)
    hides("hot-spot-category", damage(points[0], detail), meant)
    hides("hot-spot-category", damage(points[0], with_options(EN, "100")), meant)
    hides("hot-spot-order", damage(wl.HotSpot("a-coarse", points), detail), meant)


def test_read_out_points_by_their_distances(channels):
    points = channels(["G1 8mm from toe", "G2 20mm from toe"], 32, 23)
    detail = with_options(EN, "", joint="hot-spot-attachment")
    meant = damage(wl.HotSpot("a-linear", points), detail)
    hides("hot-spot-category", damage(points[0], detail), meant)
    assert "hot-spot-order" not in {each.code for each in meant.notices}


def test_shear_under_other_vehicles():
    def both(*shear_vehicles):
        normal, shear = (
            wl.Traffic(
                influence_line=triangle(20, peak),
                vehicles=each,
                duration_s=YEAR_S,
                dynamic_factor=1,
            )
            for peak, each in ((0.09, vehicles), (0.128, shear_vehicles))
        )
        other = wl.ShearStress(loading=shear, detail=with_options(EN, stress="shear"))
        return damage(normal, EN, shear=other, required_life_years=100)

    vehicles = [wl.Vehicle([kn] * 4, [1.5, 4, 1.5], n) for kn, n in ((100, 1e5), (170, 5e3))]
    hides("shear-differs", both(vehicles[0]), both(*vehicles))


def test_a_day_s_cycles_beside_fewer_trucks():
    def category_e(**options):
        return wl.Detail("aashto", "E", options={"load": "design-truck", **options})

    day = wl.Spectrum([28], [2000], duration_s=86400)
    doubted = damage(day, category_e(adtt=1000, cycles_per_truck=1))
    hides("cycles-replaced", doubted, damage(day, category_e(), required_life_years=75))


def test_a_slow_swing_lifts_fast_cycles_out_of_compression():
    steps = np.arange(8001)
    traffic, heat = -60 * (steps % 2.0), 30 * np.sin(np.pi * steps / 4000)
    detail = with_options(EN, "125", condition="stress-relieved", yield_strength_mpa=355)
    given = {"mean_stress": wl.MeanStress("reduced-compression"), "required_life_years": 100}
    *apart, summed = (wl.History(e, duration_s=86400) for e in (traffic, heat, traffic + heat))
    doubted = damage(wl.Mix(apart, timing="concurrent"), detail, **given)
    hides("defaults-together", doubted, damage(summed, detail, **given))


def test_lambda_s_cap_under_a_lower_fatigue_limit():
    def check(edition):
        detail = {"code": "en1993-1-9", "category": "56", "edition": edition, "thickness_mm": 20}
        given = {"detail": detail | {"options": {"gamma_mf": 1.35}}, "range_mpa": 19.5}
        given |= {"critical_length_m": 30, "region": "midspan", "traffic_category": 1}
        given |= {"mix": "long-distance", "lambda_4": 1, "design_life_years": 100}
        return critical(wl.assess(wl.CustomCase(check="en1993-2-lambda", input=given)))

    assert (bool(check("2005")), "outside-validity" in check("2025")) == (False, True)


def test_counts_in_the_order_of_their_size():
    counts = pd.Series([1e6, 1e4, 1e2], index=[100, 50, 20])
    hides(
        "other-column", *(damage(wl.Spectrum(e, counts), EN) for e in ([20, 50, 100], counts.index))
    )


def test_series_in_ksi_on_a_weld_line_and_an_influence_line():
    def on_a_weld(load):
        point = wl.ToePoint(normal_mpa=[1], shear_mpa=[0])
        return wl.assess(wl.WeldLineCase(detail=EN, points=[point], loads=[load], repeats=1e5))

    def on_a_line(values):
        line = wl.InfluenceLine([0, 10, 20], values)
        return damage(wl.Traffic(influence_line=line, model=FLM4), EN, required_life_years=100)

    hides("unit-doubt", on_a_weld(pd.Series(6 * WAVE, name="G1 [ksi]")), on_a_weld(41.4 * WAVE))
    hides(
        "unit-doubt",
        on_a_line(pd.Series([0, 0.02, 0], name="G1 [ksi/kN]")),
        on_a_line([0, 0.138, 0]),
    )


@pytest.mark.parametrize("names", [["S11", "S12", "S10"], ["Hot spot 0.4t/1.0t", "G2", "G3"]])
def test_names_that_only_look_like_components(channels, names):
    detail = with_options(EN, "", joint="hot-spot-attachment")
    assert not critical(damage(channels(names, 20, 20, 20)[0], detail))
