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


def test_a_design_life_beyond_the_time_that_the_loading_covers(load):
    text = f"# Design life 100 years\n{BANDS.format(75)}"
    years_s = 50 * 365.25 * 86400
    half, whole = (damage(load(text, duration_s=years_s, repeats=n), EN80) for n in (1, 2))
    hides(AGAINST, half, whole)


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
