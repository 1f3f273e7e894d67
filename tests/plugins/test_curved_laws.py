"""An SNLaw gives the damage of its own formula, on every route that does not refuse it."""

import math

import attrs
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import weldlife as wl
import weldlife_report
from plugin_support import SOURCE, code_with, offering
from support import critical, notice
from weldlife.monitor.case import MonitorSpec
from weldlife.monitor.evaluate import first_state
from weldlife.testing import assert_conforms, check_plugin
from weldlife_plugins.traffic.lambda_method import LambdaMethod

MINE = wl.Detail("mine", "A")
CURVE = wl.SNCurve(80, 2e6, 3, 59)


def stromeyer(range_mpa):
    return 2e10 / (range_mpa - 40) ** 2.5


def stepped(range_mpa):
    """For single numbers only, with a step and a threshold that it does not declare."""
    if range_mpa < 31.7:
        return math.inf
    return math.pow(10, 12) / range_mpa**3 * (4 if range_mpa < 66.6 else 1)


LAW = wl.SNLaw(stromeyer, 40)


@pytest.fixture(scope="module")
def registry():
    return code_with(LAW)


def assess(registry, loading, **fields):
    return wl.assess(wl.DamageCase(detail=MINE, loading=loading, **fields), registry=registry)


def by_hand(range_mpa, cycles):
    return sum(n / stromeyer(s) for s, n in zip(range_mpa, cycles, strict=True) if s > 40)


@pytest.mark.parametrize("shape", [0.5, 1, 2.5])
@pytest.mark.parametrize("top_mpa", [38, 150])
@pytest.mark.parametrize(("life", "cutoff_mpa"), [(stromeyer, 40), (stepped, 0)])
def test_a_weibull_spectrum_against_quadrature(shape, top_mpa, life, cutoff_mpa):
    scale_mpa = top_mpa / math.log(1e8) ** (1 / shape)

    def damage_density(s):
        x = (s / scale_mpa) ** shape
        return 1e8 * shape * x / s * math.exp(-x) / life(s) if s > cutoff_mpa else 0

    ends = [31.7, 40, 45, 66.6, 150, 400, 1000, 2500]
    expected = sum(quad(damage_density, *ends[i : i + 2], epsabs=0)[0] for i in range(7))
    law = wl.SNLaw(life, cutoff_mpa=cutoff_mpa)
    result = assess(code_with(law), wl.Weibull(top_mpa, shape, 1e8))
    assert result.damage == pytest.approx(expected, rel=1e-6, abs=0)
    assert sum(band.damage_share for band in result.bands) == pytest.approx(1)


def test_a_straight_law_is_the_curve_in_every_result():
    curve = wl.SNCurve(80, 2e6, 3, 59, knees=[wl.Knee(range_mpa=59, slope=5)], cutoff_mpa=32)
    law = wl.SNLaw(curve.life_cycles, 59, cutoff_mpa=32)
    straight, curved = code_with(curve), code_with(law)
    history = wl.History(np.random.default_rng(1).normal(0, 12, 3000), duration_s=86400)
    line = wl.InfluenceLine([0, 10, 20], [0, 0.4, 0])
    for loading, fields in [
        (history, {"required_life_years": 50, "service": wl.Service(20, 0.01)}),
        (history, {"stress_concentration_factor": 1.3}),
        (wl.Spectrum([58, 40], [1e9, 1e9]), {}),
        (wl.Weibull(120, 0.8, 1e8, truncated=True), {}),
        (wl.Psd([1, 2, 9, 10], [20, 1, 1, 8], duration_s=1e7), {}),
        (wl.Traffic(influence_line=line, vehicles=[wl.Vehicle([120, 90], [3], 1e6)]), {}),
        (wl.Mix([history, wl.Weibull(70, 1, 1e6, duration_s=1e5)]), {}),
    ]:
        expected, result = (assess(each, loading, **fields) for each in (straight, curved))
        for name in ("damage", "utilisation", "load_factor", "remaining_life_years"):
            assert (getattr(result, name) or 0) == pytest.approx(getattr(expected, name) or 0), name
        assert critical(result) == critical(expected)


def test_the_load_factor_and_what_is_shown(registry):
    range_mpa, cycles = np.array([120, 60, 41, 20]), [1e5, 1e6, 1e8, 1e9]
    result = assess(registry, wl.Spectrum(range_mpa, cycles))
    factor = brentq(lambda f: by_hand(f * range_mpa, cycles) - 1, 0.5, 2)
    assert (result.damage, result.load_factor) == pytest.approx(
        (by_hand(range_mpa, cycles), factor)
    )
    assert 2e6 / stromeyer(result.equivalent_range_2e6_mpa) == pytest.approx(result.damage)
    for life in np.geomspace(1e4, 1e9, 30):
        true_mpa = 40 + (2e10 / life) ** 0.4
        assert LAW.range_mpa(life) == pytest.approx(true_mpa)
        assert result.curve.range_mpa(life) == pytest.approx(true_mpa, rel=0.005)
    assert len(result.curve.knees) < 25
    assert "thickness-unset" not in [each.code for each in result.notices]


def test_a_long_history_is_not_put_into_bands(registry):
    stress_mpa = np.random.default_rng(2).normal(0, 15, 200_000)
    counted = wl.assess(wl.CountCase(history=wl.History(stress_mpa)))
    expected = by_hand(counted.range_mpa, counted.cycles)
    assert assess(registry, wl.History(stress_mpa)).damage == pytest.approx(expected, rel=1e-12)


def test_rows_of_each_kind(registry):
    def damages(**fields):
        return wl.assess(wl.ColumnarCase(details=[MINE], **fields), registry=registry).damage

    rows = [[90, 45], [39, 10], [70, 41]]
    expected = [by_hand(row, [1e4, 1e6]) for row in rows]
    assert damages(range_mpa=rows, cycles=[1e4, 1e6]) == pytest.approx(expected)
    stresses = {"unit_stress_mpa": [[90], [70]], "loads": [[0, 1, 0, 0.5, 0]], "repeats": 1e4}
    assert damages(**stresses) == pytest.approx([by_hand([s, s / 2], [1e4] * 2) for s in (90, 70)])
    one = assess(registry, wl.Psd([9, 11], [50, 50], duration_s=1e5)).damage
    psds = {"frequency_hz": [9, 11], "density_mpa2_per_hz": [[50, 50]], "duration_s": 1e5}
    assert damages(**psds) == pytest.approx([one])


def test_a_weld_line_with_shear_on_a_straight_law():
    curve, random = wl.SNCurve(80, 2e6, 3, 59, cutoff_mpa=30), np.random.default_rng(3)
    points = [
        wl.ToePoint(normal_mpa=normal, shear_mpa=shear, parallel_mpa=[0, 0])
        for normal, shear in random.uniform(-15, 15, (3, 2, 2))
    ]
    case = wl.WeldLineCase(
        detail=MINE, points=points, loads=random.normal(size=(2, 300)), repeats=1e4
    )
    expected, result = (
        wl.assess(case, registry=code_with(each))
        for each in (curve, wl.SNLaw(curve.life_cycles, 59, cutoff_mpa=30))
    )
    assert expected.utilisation > 0
    assert [p.damage for p in result.points] == pytest.approx([p.damage for p in expected.points])
    assert (result.utilisation, result.load_factor) == pytest.approx(
        (expected.utilisation, expected.load_factor)
    )


def test_shear_on_a_law():
    def resistance(detail, options, calculation):
        stress = "shear" if detail.thickness_mm == 11 else "normal"
        return wl.Resistance(category="A", curve=LAW, source=SOURCE, stress=stress)

    def combined(self, normal, shear, proportional, calculation):
        return normal.damage + shear.damage

    registry = offering(wl.DesignCode, resistance, combined_utilisation=combined)
    detail = attrs.evolve(MINE, thickness_mm=11)
    shear = wl.ShearStress(detail=detail, loading=wl.Spectrum([60], [1e6]))
    result = assess(registry, wl.Spectrum([80], [1e6]), shear=shear)
    assert result.utilisation == pytest.approx(by_hand([80, 60], [1e6] * 2))
    factor = result.load_factor
    assert by_hand([80 * factor, 60 * factor], [1e6] * 2) == pytest.approx(1)


def test_a_rule_s_law_on_a_crack_s_own_curve():
    crack = wl.CrackGrowthCase(
        geometry=wl.Geometry("constant-y", {"y": 1}),
        law=wl.Law("paris", {"c": 5e-12, "m": 3, "threshold_mpa_sqrt_m": 2}),
        loading=wl.Spectrum([100], [1e5]),
        initial_depth_mm=1,
        final_depth_mm=10,
    )
    registry = offering(wl.DamageRule, lambda curve, *_: wl.SNLaw(curve.life_cycles))
    grown = wl.assess(crack)
    case = wl.DamageCase(curve=grown.curve, loading=crack.loading, rule="mine")
    life_cycles = wl.assess(case, registry=registry).life_cycles
    assert life_cycles == pytest.approx(grown.life_cycles, rel=1e-4)


def test_what_cannot_be_exact_is_refused(registry):
    with pytest.raises(wl.InputError, match="rule: got 'miner'; a rule needs a curve of one slope"):
        assess(registry, wl.Spectrum([80], [1]), rule="miner")
    assert assess(registry, wl.Spectrum([80], [1]), compare_rules=True).rules == ()
    with pytest.raises(wl.InputError, match="detail: has a curved S-N law"):
        first_state(MonitorSpec(sample_rate_hz=1, detail=MINE), registry, wl.Limits())
    spec = MonitorSpec(sample_rate_hz=1, curve=CURVE, rule="mine")
    with pytest.raises(wl.InputError, match="cannot be monitored exactly"):
        first_state(spec, offering(wl.DamageRule, lambda *_: LAW), wl.Limits())


def test_an_annex_with_a_law_has_no_lambda_method():
    def resistance(detail, options, base, calculation):
        return attrs.evolve(base(detail), curve=LAW).scaled(0.5)

    names = {"name": "en1993-1-9:mine", "code": "en1993-1-9", "edition": "mine"}
    registry = offering(wl.CodeEdition, resistance, **names, categories=lambda self, base: base)
    detail = wl.Detail("en1993-1-9", "80", edition="mine")
    case = wl.DamageCase(detail=detail, loading=wl.Spectrum([40], [1e5]))
    assert wl.assess(case, registry=registry).life_cycles == pytest.approx(stromeyer(80))
    given = LambdaMethod.example_options[0] | {"detail": detail}
    with pytest.raises(wl.InputError, match="λ does not hold"):
        wl.assess(wl.CustomCase("en1993-2-lambda", given), registry=registry)


def test_a_pass_beyond_the_law_s_end_is_critical():
    registry = code_with(wl.SNLaw(lambda s: 1e12 / s**3 * (1 - s / 300), up_to_mpa=250))
    assert critical(assess(registry, wl.Spectrum([260], [1]))) == ["outside-validity"]
    assert critical(assess(registry, wl.Spectrum([240], [1]))) == []
    rows = wl.ColumnarCase(details=[MINE], range_mpa=[[260], [90]], cycles=[[1], [1e5]])
    assert notice(wl.assess(rows, registry=registry), "outside-validity").severity == "critical"


@pytest.mark.parametrize(
    ("life", "words"),
    [
        (stromeyer, "gives nan cycles at 3.*Give cutoff_mpa"),
        (lambda s: 1e10 / (s - 40) ** 2, "rises between"),
        (lambda s: 1e12 / s**3 * (1 - s / 300), "Give up_to_mpa"),
        (lambda s: s**3 / 1e12, "rises between"),
        (lambda s: 12 - np.log10(s), "Does it take MPa, and give cycles"),
    ],
)
def test_an_unsound_law_is_refused(life, words):
    with pytest.raises(wl.InputError, match=words):
        wl.SNLaw(life)


def test_a_function_that_mixes_up_an_array_is_asked_singly():
    law = wl.SNLaw(lambda s: 1e12 / s**3 if np.max(s) > 50 else 1e20 + 0 * s)
    result = assess(code_with(law), wl.Spectrum([100, 40], [1e5, 1e9]))
    assert result.damage == pytest.approx(0.1)


class OverLevels:
    def damage(self, ranges):
        return self.damage_by_band(ranges, np.array([0, np.inf]))[0]

    def damage_by_band(self, ranges, edges_mpa):
        levels_mpa = ranges.levels_mpa()
        cycles = -np.diff(ranges.moments_above(0, np.append(0, levels_mpa)))
        terms = cycles * levels_mpa**3 / (2e6 * 80**3)
        return np.bincount(edges_mpa.searchsorted(levels_mpa), terms, edges_mpa.size + 1)[1:-1]


@pytest.mark.parametrize(
    "loading",
    [
        wl.Weibull(150, 1, 1e8),
        wl.Weibull(150, 1, 1e8, truncated=True),
        wl.Psd([9, 11], [50, 50], duration_s=1e5),
        wl.Mix([wl.Spectrum([80], [1e6]), wl.Weibull(100, 1, 1e7)]),
    ],
)
def test_a_sum_over_levels_is_refused_where_they_leave_cycles_out(loading):
    registry = offering(wl.DamageRule, lambda *_: OverLevels())
    case = wl.DamageCase(curve=CURVE, loading=loading, rule="mine")
    with pytest.raises(wl.PluginError, match=r"plugin 'acme'.*sums over levels_mpa"):
        wl.assess(case, registry=registry)
    block = attrs.evolve(case, loading=wl.Spectrum([80], [1e6]))
    assert wl.assess(block, registry=registry).damage == pytest.approx(0.5)


def test_conformance_finds_a_sum_over_levels():
    outcomes = check_plugin("acme", registry=offering(wl.DamageRule, lambda *_: OverLevels()))
    (fault,) = [each.fault for each in outcomes if each.check == "every loading gives its damage"]
    assert fault.startswith("under a Weibull spectrum")


def test_a_model_that_uses_levels_rightly_is_left_alone():
    def own(curve, options, calculation):
        exact = wl.FallingThreshold(curve, lambda d: (1 - d) ** 0.5, lambda t: 1 - t**2)
        methods = {
            name: staticmethod(getattr(exact, name)) for name in ("damage", "damage_by_band")
        }
        return type("Own", (), methods)()

    registry = offering(wl.DamageRule, own)
    case = wl.DamageCase(curve=CURVE, loading=wl.Weibull(150, 1, 1e8), rule="reppermund")
    result = wl.assess(attrs.evolve(case, rule="mine"), registry=registry)
    assert result.damage == pytest.approx(wl.assess(case).damage, rel=1e-12)
    assert_conforms("acme", registry=registry)


def test_a_subclass_of_a_curve_is_not_passed_over():
    class Halved(wl.SNCurve):
        def damage(self, ranges):
            return 2 * super().damage(ranges)

    class Bent(wl.SNCurve):
        def life_cycles(self, range_mpa):
            return stromeyer(range_mpa)

    rows = wl.ColumnarCase(curves=[CURVE], range_mpa=[[80]], cycles=[1e6], rule="mine")
    registry = offering(wl.DamageRule, lambda *_: Halved(80, 2e6, 3))
    assert wl.assess(rows, registry=registry).damage == pytest.approx([1])
    with pytest.raises(wl.PluginError, match="overrides life_cycles"):
        wl.assess(rows, registry=offering(wl.DamageRule, lambda *_: Bent(80, 2e6, 3)))
    with pytest.raises(wl.PluginError, match="overrides life_cycles"):
        assess(code_with(Bent(80, 2e6, 3)), wl.Spectrum([80], [1]))


def test_the_report_draws_a_law(registry):
    case = wl.DamageCase(detail=MINE, loading=wl.Weibull(150, 1, 1e8))
    page = weldlife_report.render({"curved": case}, registry=registry)
    assert ("S-N curve A" in page, "curved law" in page, "Not drawn" in page) == (True, True, False)
