"""A reader in Python never sees the case, yet its file's remarks are held against it."""

import attrs
import pytest

import weldlife as wl
from support import critical, damage, hides
from traffic_support import EN, EN80, FLM4
from weldlife_files import read_influence_line

BANDS = "Range [MPa],Cycles\n{},2e6\n"
AGAINST = "remark-contradicts"
TOLERANT = {"strategy": "damage-tolerant", "consequence": "low"}
SAFE = {"strategy": "safe-life", "consequence": "high"}


def with_options(options):
    return attrs.evolve(EN80, options=options)


@pytest.mark.parametrize(
    ("remark", "given", "meant"),
    [
        ("γFf = 1.35", EN80, with_options({"gamma_mf": 1, "gamma_ff": 1.35})),
        ("γMf = 1.35", with_options(TOLERANT), with_options(SAFE)),
        ("Detail category 56", EN80, attrs.evolve(EN80, category="56")),
    ],
)
def test_a_remark_that_is_stricter_than_the_case(load, client, remark, given, meant):
    spectrum = load(f"# {remark}\n{BANDS.format(70)}")
    hides(AGAINST, damage(spectrum, given), damage(spectrum, meant))
    case = wl.DamageCase(loading=spectrum, detail=given)
    assert client.assess(case).notices == wl.assess(case).notices
    agreeing = damage(load(f"# {remark}\n{BANDS.format(50)}"), meant)
    assert not {AGAINST, "remark-unchecked"} & {each.code for each in agreeing.notices}


def dnv(category="D", **options):
    options = {"dff": 1, "environment": "air"} | options
    return wl.Detail("dnv-rp-c203", category, thickness_mm=16, options=options)


def cover_plate(thickness_mm):
    options = {"joint": "cover-plate-thinner", "gamma_mf": 1}
    return wl.Detail("en1993-1-9", thickness_mm=thickness_mm, options=options)


@pytest.mark.parametrize(
    ("remark", "range_mpa", "given", "meant"),
    [
        ("DFF = 3", 80, dnv(), dnv(dff=3)),
        ("Detail category: F3", 80, dnv(), dnv("F3")),
        ("Free corrosion", 80, dnv(), dnv(environment="free-corrosion")),
        ("Flange thickness: 25 mm", 53, cover_plate(20), cover_plate(25)),
    ],
)
def test_the_code_says_what_a_remark_would_change(load, remark, range_mpa, given, meant):
    spectrum = load(f"# {remark}\n{BANDS.format(range_mpa)}")
    hides(AGAINST, damage(spectrum, given), damage(spectrum, meant))
    assert AGAINST not in {each.code for each in damage(spectrum, meant).notices}


def test_a_design_life_beyond_that_of_the_code_s_own_trucks(load):
    def under(adtt):
        options = {"load": "design-truck", "adtt": adtt, "cycles_per_truck": 1}
        return damage(truck, wl.Detail("aashto", "E", options=options))

    truck = load("# Design life: 100 years\nRange [MPa],Cycles\n28.5,1\n")
    hides(AGAINST, under(1000), under(1000 * 100 / 75))


def test_a_shear_category_does_not_answer_for_the_normal_stress(load):
    spectrum = load(f"# Detail category 80\n{BANDS.format(90)}")
    shear = wl.ShearStress(
        detail=with_options({"gamma_mf": 1, "stress": "shear"}), loading=wl.Spectrum([20], [2e6])
    )
    details = attrs.evolve(EN80, category="100"), EN80
    hides(AGAINST, *(damage(spectrum, each, shear=shear) for each in details))


def test_the_lambda_method_is_held_against_its_line(tmp_path, client):
    def check(remark, category):
        (tmp_path / "l.csv").write_text(f"# {remark}\nx [m],S [MPa/kN]\n0,0\n10,0.15\n20,0\n")
        given = {"influence_line": read_influence_line(tmp_path / "l.csv"), "detail": EN80}
        given |= {"critical_length_m": 20, "region": "midspan", "traffic_category": category}
        given |= {"mean_lorry_kn": 400, "lambda_4": 1, "design_life_years": 100}
        return client.assess(wl.CustomCase("en1993-2-lambda", given))

    hides(AGAINST, check("Nobs = 2e6", 3), check("Nobs = 2e6", 1))
    assert not critical(check("λ = 1.9; γFf = 1; design life 100 years", 3))


def test_compression_that_a_remark_calls_positive(load):
    text = "# Sign: compression positive\nStress [MPa]\n" + "0\n-100\n" * 5
    given = {"detail": with_options({"gamma_mf": 1, "condition": "stress-relieved"})}
    given |= {"mean_stress": wl.MeanStress("reduced-compression")}
    doubted, meant = (damage(load(text, scale=each, repeats=4e5), **given) for each in (1, -1))
    hides("stress-contradicted", doubted, meant)


def test_a_design_life_beyond_the_time_that_the_loading_covers(load):
    text = f"# Design life 100 years\n{BANDS.format(75)}"
    years_s = 50 * 365.25 * 86400
    half, whole = (
        damage(wl.Mix([load(text, duration_s=years_s)] * n, timing="successive"), EN80)
        for n in (1, 2)
    )
    hides(AGAINST, half, whole)


def test_a_column_of_design_lives(load):
    spectrum = load("Range [MPa],Cycles per year,Design life [years]\n75,4e4,100\n60,1e3,100\n")
    hides(AGAINST, *(damage(spectrum, EN80, required_life_years=each) for each in (50, 100)))


def test_the_remarks_of_a_line_in_a_mix(tmp_path):
    (tmp_path / "l.csv").write_text("# Nobs = 2e6\nx [m],S [MPa/kN]\n0,0\n10,0.09\n20,0\n")
    line = read_influence_line(tmp_path / "l.csv")
    busier = wl.LoadModel(FLM4.name, FLM4.options | {"traffic_category": 1})
    results = [
        damage(wl.Mix([wl.Traffic(influence_line=line, model=each)]), EN, required_life_years=100)
        for each in (FLM4, busier)
    ]
    hides(AGAINST, *results)


def test_a_crack_is_held_to_a_stated_life_but_has_no_category(load):
    spectrum = load("# Design life 100 years; FAT 56\nRange [MPa],Cycles per year\n60,1e5\n")
    fields = {"geometry": wl.Geometry("constant-y", {"y": 1.12}), "law": wl.Law("bs7910")}
    fields |= {"loading": spectrum, "initial_depth_mm": 1, "final_depth_mm": 5}
    short, long = (wl.assess(wl.CrackGrowthCase(**fields, required_life_years=n)) for n in (5, 100))
    hides(AGAINST, short, long)
    assert "remark-unchecked" in {each.code for each in short.notices} - set(critical(short))
