"""The manual's annex and the scaffold's: their factors hold, and their strength can be followed."""

import re
import types

import pytest

import weldlife as wl
from support import ROOT

PAGE = (ROOT / "docs/plugins/annexes.md").read_text("utf-8")
TEMPLATE = (ROOT / "server/weldlife_cli/scaffold/templates/annex.py.in").read_text("utf-8")
SOURCES = {
    "manual": re.findall(r"(?s)```python\n(.*?)```", PAGE)[0],
    "scaffold": TEMPLATE.replace("$name", "owner"),
}


@pytest.fixture(params=SOURCES, scope="module")
def assess(request):
    module = types.ModuleType("owner")
    exec(SOURCES[request.param], module.__dict__)
    registry = wl.Registry.installed()
    registry.add("owner", module)

    def assessed(category, edition="owner", **options):
        detail = wl.Detail("en1993-1-9", category, edition=edition, options=options)
        case = wl.DamageCase(detail=detail, loading=wl.Spectrum([100], [1e5]))
        return wl.assess(case, registry=registry)

    return assessed


@pytest.mark.parametrize(
    ("options", "gamma_mf"),
    [
        ({"strategy": "damage-tolerant", "consequence": "low"}, 1.1),
        ({"strategy": "safe-life", "consequence": "low"}, 1.25),
        ({}, 1.5),
        ({"gamma_mf": 1.2}, 1.2),
    ],
)
def test_the_annex_s_table_replaces_the_code_s(assess, options, gamma_mf):
    assert assess("80", **options).damage == pytest.approx(0.05 * (100 * gamma_mf / 80) ** 3)


@pytest.mark.parametrize(
    "options",
    [
        {"strategy": "safe-life"},
        {"strategy": "safe", "consequence": "low"},
        {"strategy": "safe-life", "consequence": "low", "gamma_mf": 1},
    ],
)
def test_options_that_choose_no_factor_are_refused(assess, options):
    with pytest.raises(wl.InputError, match="strategy"):
        assess("80", **options)


def test_the_steps_lead_to_the_strength_of_an_added_category(assess):
    result = assess("67", gamma_mf=1.25)
    assert (result.category, result.damage) == ("67", pytest.approx(0.05 * (125 / 67) ** 3))
    assert result.steps[0].name.startswith("Category 67 is derived from category 71")
    of_base, used = (step for step in result.steps if step.name.startswith("Design strength"))
    assert (of_base.value, used.value) == pytest.approx((71 / 1.25, 67 / 1.25))
    assert used.numbers == f"56.8 × {67 / 71:.6g}"
    assert sum(step.name.startswith("Design strength") for step in assess("71").steps) == 1


def test_a_refusal_names_the_category_that_was_given(assess):
    with pytest.raises(wl.InputError, match=r"got '67', .* from category 71 .*; in shear, give 80"):
        assess("67", stress="shear")


def test_a_category_of_another_edition_points_to_it(assess):
    with pytest.raises(wl.InputError, match="did you mean the edition 'owner', which has it"):
        assess("67", edition="")
    with pytest.raises(wl.InputError, match="did you mean '160'"):
        assess("1600", edition="")
