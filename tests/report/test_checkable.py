"""A checker can follow the steps and the tables with a calculator."""

import ast
import re

import numpy as np
import pytest

import weldlife as wl
import weldlife_report
from support import ROOT
from weldlife_report.wording import label_and_unit

EN = wl.Detail("en1993-1-9", "80", thickness_mm=20, options={"gamma_mf": 1, "gamma_ff": 1})
DAY = wl.Spectrum([100, 50, 20], [10, 100, 1000], duration_s=86400)


def steps_of(loading=DAY, registry=None, **fields):
    result = wl.assess(wl.DamageCase(loading=loading, **fields), registry=registry)
    return result, {step.name: step for step in result.steps}


def named(steps, start):
    (step,) = (step for name, step in steps.items() if name.startswith(start))
    return step


def worked_out(step):
    return eval(step.numbers.partition(",")[0].replace("×", "*").replace("^", "**"))


def test_each_point_of_the_curve_is_derived_before_its_use():
    _, steps = steps_of(detail=EN, required_life_years=50)
    limit, cutoff = named(steps, "Fatigue limit and knee ΔσD,d"), named(steps, "Cut-off")
    assert worked_out(limit) == pytest.approx(0.737 * 80, rel=1e-3)
    assert worked_out(cutoff) == pytest.approx(0.549 * 0.737 * 80, rel=1e-3)
    assert next(step for step in steps.values() if "ΔσD,d" in step.name + step.formula) is limit


def test_a_knee_below_a_limit_that_is_simply_given():
    curve = wl.SNCurve(80, 2e6, 3, 62, knees=[wl.Knee(cycles=1e7, slope=5)], cutoff_mpa=0)
    _, steps = steps_of(wl.Spectrum([100, 30], [10, 100]), curve=curve)
    assert worked_out(named(steps, "Knee")) == pytest.approx(80 * 0.2 ** (1 / 3))
    assert named(steps, "Fatigue limit").formula == ""


@pytest.mark.parametrize("loading", [DAY, wl.Spectrum([100], [1e5])])
def test_the_permissible_life_has_its_step(loading):
    result, steps = steps_of(loading, curve=wl.SNCurve(80, 2e6, 3), damage_limit=0.5)
    damage = np.dot(loading.cycles, (np.array(loading.range_mpa) / 80) ** 3) / 2e6
    life = 0.5 * (1 / 365.25 if loading.duration_s else 1e5) / damage
    step = named(steps, "Permissible life")
    assert (step.value, worked_out(step)) == pytest.approx((life, life), rel=1e-5)
    assert named(steps, "Equivalent range at 2e6").value == result.equivalent_range_2e6_mpa
    assert named(steps, "Equivalent range over all").value == result.equivalent_range_mpa


def test_an_unlimited_life_divides_by_nothing():
    _, steps = steps_of(wl.Spectrum([20], [1e9]), detail=EN)
    assert named(steps, "Life").numbers == "no range does damage"


@pytest.mark.parametrize("levels", [3, 200])
def test_a_curved_rule_shows_the_terms_of_its_sum(levels):
    def life(range_mpa):
        return 1e10 / (range_mpa - 10) ** 2

    class Curved(wl.DamageRule):
        name, title, sources = "curved", "Curved", (wl.Source("A test", status="user"),)

        def model(self, curve, options, calculation):
            return wl.SNLaw(life, 15)

    class Plugin:
        WELDLIFE_API = 1

        @wl.hookimpl
        def weldlife_damage_rules(self):
            return [Curved()]

    registry, range_mpa = wl.Registry.installed(), np.linspace(20, 100, levels)
    registry.add("curved", Plugin())
    loading = wl.Spectrum(range_mpa, [1e3] * levels)
    _, steps = steps_of(loading, registry, detail=EN, rule="curved")
    terms = [step for name, step in steps.items() if name.startswith("Damage of the range")]
    assert 3 <= len(terms) <= 8
    assert sum(map(worked_out, terms)) == pytest.approx(sum(1e3 / life(range_mpa)), rel=1e-5)


def test_a_gauge_s_page_has_the_terms_of_its_damage():
    range_mpa = np.linspace(60, 120, 500)
    loadings = [wl.Spectrum(range_mpa, [100] * 500), *[wl.Spectrum([20], [1e6])] * 2]
    html = weldlife_report.render(
        {f"G{i}": wl.DamageCase(detail=EN, loading=each) for i, each in enumerate(loadings)}
    )
    (table,) = re.findall(r"(?s)The ranges that do damage(.*?)</div>", html)
    cell = r'<td class="n">([^<]+)</td>'
    rows = re.findall(r'<tr><td class="n">(\d+) to (\d+)</td>' + cell * 3, table)
    assert 5 <= len(rows) <= 8
    damage = sum(100 * (range_mpa / 80) ** 3) / 2e6
    rebuilt = sum(float(n) * ((int(a) + int(b)) / 160) ** 3 / 2e6 for a, b, n, _, _ in rows)
    assert rebuilt == pytest.approx(damage, rel=0.01)  # by the middle of each band
    listed = (row[-1].replace("×10⁻⁴", "e-4").replace("×10⁻⁵", "e-5") for row in rows)
    assert sum(map(float, listed)) == pytest.approx(damage, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("stiffness_n_per_mm", ("Stiffness", "N/mm")),
        ("strength_n_per_mm2", ("Strength", "N/mm²")),
        ("speed_m_per_s", ("Speed", "m/s")),
        ("stress_mpa_per_kn", ("Stress", "MPa/kN")),
        ("pores_per_mm", ("Pores per mm", "")),
        ("moment_n_mm", ("Moment n mm", "")),
        ("moment_n_mm_per_mm", ("Moment n mm per mm", "")),
        ("depth_mm", ("Depth", "mm")),
    ],
)
def test_the_end_of_a_unit_is_not_shown_as_the_unit(name, shown):
    assert label_and_unit(name) == shown


def test_a_reading_that_may_be_quoted_alone_points_to_nothing_outside_it():
    readings = [
        ast.unparse(node.args[0])
        for top in ("engine", "plugins", "server")
        for path in (ROOT / top).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).endswith(("Stricter", "MoreCycles", "OtherRanges", "Restated"))
        and len(node.args) + len(node.keywords) > 1
        and node.args
    ]
    assert len(readings) > 50
    pointing = re.compile(r"""^f?['"](that|those|it|its|them|their)\b""")
    assert [each for each in readings if pointing.match(each)] == []
