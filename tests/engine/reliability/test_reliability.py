import math
import types
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import weldlife as wl
from statistics_support import defaults, joint, weldment
from support import warned

LAW = {"a_mpa": 40, "b_mpa": 80}
classes = st.floats(1.3, 5)
targets = st.floats(-12, -0.1).map(lambda power: 10**power)


def group(range_mpa=None, options=LAW, **fields):
    return wl.JointGroup(range_mpa=range_mpa, options=options, **fields)


@pytest.mark.parametrize("range_mpa", [40.008, 40.08, 41, 80, 200])
def test_tiny_probabilities_keep_their_digits(range_mpa):
    hazard = ((Decimal(range_mpa) - 40) / 80) ** 4
    result = weldment(group(range_mpa, count=7))
    one, seven = (pytest.approx(float(1 - (-n * hazard).exp()), rel=1e-11, abs=0) for n in (1, 7))
    assert result.joints[0].failure_probability == one
    assert result.joints[0].group_failure_probability == seven
    assert result.failure_probability == seven


def test_a_weldment_survives_only_if_every_joint_does():
    result = weldment(group(80, count=3), group(60), group(30))
    hazards = np.array([3 / 2**4, 1 / 4**4, 0])
    assert result.failure_probability == pytest.approx(1 - math.exp(-hazards.sum()))
    assert [risk.risk_share for risk in result.joints] == pytest.approx(hazards / hazards.sum())
    assert [risk.count for risk in result.joints] == [3, 1, 1]
    assert result.verdict == "unspecified"


def test_no_risk_and_certain_failure_are_plain_numbers():
    idle = weldment(group(0), target=1e-3)
    assert (idle.failure_probability, idle.joints[0].risk_share) == (0, 0)
    assert (idle.verdict, idle.load_factor) == ("pass", math.inf)
    broken = weldment(group(1e6), group(1e6), target=1e-3)
    assert (broken.failure_probability, broken.joints[0].risk_share) == (1, 0.5)
    assert broken.load_factor == pytest.approx((40 + 80 * (-math.log(0.999) / 2) ** 0.25) / 1e6)


@given(classes, targets, st.integers(1, 1000), st.floats(1e4, 2e6))
def test_the_permissible_range_gives_the_target_and_passes(kx, target, count, cycles):
    def at(range_mpa):
        return weldment(group(range_mpa, {"kx": kx}, count=count), cycles=cycles, target=target)

    back = at(at(100).joints[0].permissible_range_mpa)
    assert back.failure_probability == pytest.approx(target, rel=1e-9, abs=0)
    assert back.verdict == "pass"


@given(st.lists(st.tuples(classes, st.floats(1, 400)), min_size=1, max_size=3), targets)
def test_the_load_factor_brings_the_weldment_to_the_target(joints, target):
    def at(factor):
        groups = [group(range_mpa * factor, {"kx": kx}, count=2) for kx, range_mpa in joints]
        return weldment(*groups, target=target)

    first = at(1)
    assert at(first.load_factor).failure_probability == pytest.approx(target, rel=1e-9, abs=0)
    assert (first.verdict == "pass") == (first.load_factor >= 1)


@given(classes, targets, st.floats(1e4, 2e6))
def test_the_permissible_life_undoes_the_permissible_range(kx, target, cycles):
    range_mpa = joint(100, cycles, target, kx=kx).joints[0].permissible_range_mpa
    result = joint(range_mpa, 3e5, target, kx=kx)
    if result.permissible_life_cycles is None:  # by rounding, just past an end of the table
        assert cycles == pytest.approx(1e4) or cycles == pytest.approx(2e6)
    else:
        assert result.permissible_life_cycles == pytest.approx(cycles, rel=1e-9)
        assert result.joints[0].permissible_life_cycles == result.permissible_life_cycles


def test_the_weldments_life_is_shorter_than_any_groups():
    groups = [group(110, {"kx": 3}, count=4), group(80, {"fat": 50})]
    result = weldment(*groups, target=0.01)
    life = result.permissible_life_cycles
    assert life < min(risk.permissible_life_cycles for risk in result.joints)
    assert weldment(*groups, cycles=life).failure_probability == pytest.approx(0.01)


def test_a_life_outside_the_data_is_not_given():
    for range_mpa, words in [(50, "above 2e+06"), (800, "below 10000")]:
        result = joint(range_mpa, target=1e-3, kx=2)
        assert result.permissible_life_cycles is None
        assert warned(result, words)
    assert joint(60, target=1e-3, **LAW).permissible_life_cycles is None


@given(classes, targets)
def test_gamma_m_for_a_probability_and_back(kx, target):
    gamma_m = joint(100, target=target, kx=kx).joints[0].required_gamma_m
    back = weldment(group(options={"kx": kx}, gamma_m=gamma_m))
    assert back.failure_probability == pytest.approx(target, rel=1e-9, abs=0)


def test_gamma_m_of_1_is_five_percent():
    assert weldment(group(gamma_m=1)).failure_probability == pytest.approx(0.05)


def test_the_verdict_is_the_probability_over_the_target():
    result = joint(80, target=0.01, **LAW)
    assert result.utilisation == pytest.approx((1 - math.exp(-1 / 16)) / 0.01)
    assert result.verdict == "fail"


@pytest.mark.parametrize(
    ("loading", "range_mpa", "warning"),
    [
        (wl.Spectrum([100, 50], [1e6, 1e6]), 562500 ** (1 / 3), None),
        (wl.History([0, 80, 0], repeats=2e6), 80, None),
        (wl.History([0, 80, 0]), 80, "repeated 2e+06 times"),
        (wl.Spectrum([40], [16e6]), 80, "whole damage"),
        (wl.Mix([wl.Spectrum([160], [25e4]), wl.Spectrum([0], [175e4])]), 80, None),
        (wl.Weibull(600, 1, 2e6), 600 / math.log(2e6) * 6 ** (1 / 3), None),
    ],
)
def test_a_loading_acts_through_its_equivalent_range(loading, range_mpa, warning):
    result = weldment(
        group(options={"kx": 3, "stress_ratio": 0, "thickness_mm": 20}, loading=loading)
    )
    assert result.joints[0].range_mpa == pytest.approx(range_mpa)
    assert result.failure_probability == pytest.approx(joint(range_mpa, kx=3).failure_probability)
    assert any("beyond the model's paper" in step.name for step in result.steps)
    assert "Slope m" in defaults(result)
    assert warned(result, warning) if warning else not result.warnings


def test_without_cycles_the_longest_loading_sets_the_life():
    long, short = wl.Spectrum([80], [8e5]), wl.Spectrum([160], [5e4])
    result = weldment(group(loading=long), group(loading=short, slope=4), cycles=None)
    assert result.cycles == 8e5
    assert [risk.range_mpa for risk in result.joints] == pytest.approx([80, 80])
    with pytest.raises(wl.InputError, match=r"^cycles: is not given.*whole damage"):
        weldment(group(options={"kx": 3}, loading=wl.Spectrum([40], [1e8])), cycles=None)


def test_peaks_above_the_threshold_are_not_passed_in_silence():
    result = weldment(group(loading=wl.Spectrum([200, 10], [1e3, 1999e3])))
    assert result.failure_probability == 0
    assert warned(result, "understates the risk")


def test_the_curves_follow_the_law_and_span_the_working_point():
    result = weldment(*(group(41 + index) for index in range(14)), target=1e-9)
    assert [bool(risk.curve_range_mpa.size) for risk in result.joints] == [False] * 2 + [True] * 12
    risk = result.joints[-1]
    expected = -np.expm1(-(((risk.curve_range_mpa - 40) / 80) ** 4))
    assert risk.curve_failure_probability == pytest.approx(expected, rel=1e-9)
    assert risk.curve_range_mpa[0] < risk.range_mpa < risk.curve_range_mpa[-1]
    assert result.curve_load_factor[0] <= result.load_factor < 1 < result.curve_load_factor[-1]
    assert (np.diff(result.curve_failure_probability) > 0).all()


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (lambda: weldment(), "^joints: is empty"),
        (lambda: weldment(group(50), cycles=None), "^cycles: is required"),
        (lambda: weldment(group(50), target=0), "^target_probability: got 0"),
        (lambda: weldment(group(50), target=1), "^target_probability: got 1"),
        (lambda: group(), "exactly one of range_mpa, loading, gamma_m"),
        (lambda: group(-1), "^range_mpa: got -1"),
        (lambda: group(math.nan), "^range_mpa: got nan"),
        (lambda: group(50, count=0), "^count: got 0"),
        (lambda: group(50, count=1.5), "^count: got 1.5"),
        (lambda: group(50, slope=3), "only with a loading"),
        (lambda: weldment(group(loading=wl.History([5])), cycles=None), "^cycles: is required"),
        (
            lambda: weldment(group(loading=wl.Weibull(100, 0.1, 1e8), slope=45)),
            r"^joints\[0\].loading: a Weibull shape of 0.1 has too long a tail",
        ),
        (
            lambda: weldment(group(loading=wl.Weibull(100, 0.1, 1e3), slope=10)),
            r"^joints\[0\].loading: has an equivalent range of",
        ),
        (
            lambda: weldment(group(50), group(loading=wl.History([0, math.nan, 0]))),
            r"^joints\[1\].loading.history.stress_mpa",
        ),
    ],
)
def test_bad_input(run, message):
    with pytest.raises(wl.InputError, match=message):
        run()


def assess_outside_model(hazard):
    class Outside(wl.ReliabilityModel):
        name = title = "outside"
        sources = (wl.Source("Test", status="user"),)

        def strength(self, options, cycles, calculation):
            return wl.JointStrength(hazard=hazard, min_cycles=1, max_cycles=1e12)

    registry, hook = wl.Registry(), wl.hookimpl(lambda: [Outside()])
    registry.add("own", types.SimpleNamespace(WELDLIFE_API=1, weldlife_reliability_models=hook))
    joints = [wl.JointGroup(range_mpa=50, count=4)]
    case = wl.ReliabilityCase(model="outside", cycles=1e6, joints=joints, target_probability=0.1)
    return wl.assess(case, registry=registry)


def test_an_outside_model_gets_every_inverse():
    result = assess_outside_model(lambda range_mpa, cycles: (cycles * range_mpa**3 / 1e12) ** 2)
    allowed = math.sqrt(-math.log(0.9) / 4) * 1e12
    assert result.permissible_life_cycles == pytest.approx(allowed / 50**3)
    assert result.load_factor == pytest.approx((allowed / 1e6) ** (1 / 3) / 50)


def test_a_model_that_gives_no_number_is_a_plugin_error():
    with pytest.raises(wl.PluginError, match=r"plugin 'own': .* gave NaN from hazard"):
        assess_outside_model(lambda range_mpa, cycles: math.nan)


def test_harmless_cycles_do_not_dilute_the_risk():
    def assess(ranges, cycles):
        joint = wl.JointGroup(loading=wl.Spectrum(ranges, cycles), options={"kx": 1.3})
        return wl.assess(wl.ReliabilityCase(model="svenskt-stal", joints=[joint]))

    alone, diluted = assess([420], [1e5]), assess([420, 1], [1e5, 1.9e6])
    assert diluted.failure_probability == pytest.approx(alone.failure_probability)
