"""Monitors under Mori's and Reppermund's rules, against a count by the `rainflow` package."""

import attrs
import numpy as np
import pytest
import rainflow
from hypothesis import given, settings
from hypothesis import strategies as st

import weldlife as wl
from monitor_support import NEW, case_after, monitored, notice, spec_of, traffic, waves
from weldlife.core.registry import installed_registry
from weldlife.monitor.evaluate import design_curve

LIMIT_MPA = 60.0
CURVE = wl.SNCurve(80, 2e6, 3, LIMIT_MPA)
RULES = {
    "mori": ({"c": 1.2}, lambda share: (1 - share) ** (1 / 1.2)),
    "reppermund": ({}, lambda share: 1 - share**2),
}
WIDEST_BAND = 1 + 1 / 512


def fields_of(rule):
    return {"curve": CURVE, "rule": rule, "rule_options": RULES[rule][0]}


def damage_by_steps(rule, samples, factor=1.0, spent=0.0):
    """Let each range join when the limit reaches it, and take the mean rate from `spent` to 1."""
    counted = np.array(rainflow.count_cycles(samples))[::-1]
    range_mpa, cycles = counted[:, 0] * factor, counted[:, 1]
    joins = np.maximum(RULES[rule][1](np.minimum(range_mpa / LIMIT_MPA, 1)), spent)
    if joins[0] > spent or (not spent and range_mpa[0] <= LIMIT_MPA):
        return 0.0
    rates = np.cumsum(cycles * (range_mpa / 80) ** 3 / 2e6)
    return (1 - spent) / (np.diff(joins, append=1) / rates).sum()


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    blocks=st.lists(st.tuples(st.floats(1, 90), st.integers(2, 400)), min_size=1, max_size=8),
    factor=st.sampled_from([1, 1.37]),
)
def test_the_damage_is_never_too_small_nor_above_that_of_ranges_one_band_larger(
    rule, blocks, factor
):
    chunks = [waves(*block) for block in blocks]
    samples = np.concatenate(chunks)
    damage = monitored(*chunks, stress_concentration_factor=factor, **fields_of(rule)).damage
    assert damage_by_steps(rule, samples, factor) * (1 - 1e-9) <= damage
    assert damage <= damage_by_steps(rule, samples, factor * WIDEST_BAND) * (1 + 1e-9)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("deviation_mpa", [8.5, 12, 25])
def test_on_random_traffic_the_stated_bounds_hold_the_damage_within_one_percent(
    rule, deviation_mpa
):
    samples = traffic(60_000, deviation_mpa)
    result = monitored(*np.split(samples, 6), **fields_of(rule))
    exact, said = damage_by_steps(rule, samples), notice(result, "banded-ranges")
    least, most = map(float, said.message.split("between ")[1].split(". ")[0].split(" and "))
    assert 0 < least <= exact <= result.damage == pytest.approx(most, rel=1e-5)
    assert most < 1.02 * least
    assert most < 1.01 * exact
    assert said.severity == "note"
    assert result.periods.damage.sum() == pytest.approx(result.damage)


def test_cycles_just_below_the_limit_widen_the_bounds_and_the_reading_says_so():
    chunks = [waves(61, 1), waves(59.9, 20_000)]
    result = monitored(*chunks, **fields_of("mori"))
    sooner = (0.1 / 0.0625) ** (1 / 1.2)  # they join as if they were 59.9375 MPa
    exact = damage_by_steps("mori", np.concatenate(chunks))
    assert result.damage == pytest.approx(sooner * exact, rel=0.01)
    assert notice(result, "banded-ranges").severity == "caution"


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("deviation_mpa", [6, 12])
def test_initial_damage_has_lowered_the_limit_already(rule, deviation_mpa):
    samples = traffic(20_000, deviation_mpa)
    own = monitored(samples, initial_damage=0.6, **fields_of(rule)).outlook.measured_damage
    assert 0 < damage_by_steps(rule, samples, spent=0.6) <= own
    assert own <= damage_by_steps(rule, samples, WIDEST_BAND, spent=0.6)


def test_a_detail_that_is_spent_fails():
    assert monitored(traffic(99), initial_damage=1.5, **fields_of("mori")).verdict == "fail"


def test_over_a_design_life_it_is_just_above_the_repeated_history():
    samples, fields = traffic(20_000, 12), {"detail": wl.Detail("jssc", "E"), "rule": "mori"}
    history = wl.History(samples, duration_s=samples.size)
    whole = wl.assess(wl.DamageCase(loading=history, required_life_years=100, **fields))
    result = monitored(samples, **fields, **NEW)
    assert whole.damage <= result.damage < 1.01 * whole.damage
    assert whole.load_factor / WIDEST_BAND <= result.load_factor <= whole.load_factor


def test_the_state_stays_exact_for_the_code_s_own_procedure():
    samples, detail = traffic(5000, 20), wl.Detail("iiw", "FAT80")
    case = case_after(spec_of(detail=detail, rule="mori"), [samples])
    result = wl.assess(attrs.evolve(case, spec=spec_of(detail=detail)))
    whole = wl.assess(wl.DamageCase(detail=detail, loading=wl.History(samples)))
    assert result.damage == pytest.approx(whole.damage, rel=1e-12)


def test_an_update_can_tell_one_falling_limit_from_another():
    mori, again, other = (
        design_curve(spec_of(**fields_of(rule)), installed_registry(), wl.Limits())
        for rule in ("mori", "mori", "reppermund")
    )
    assert mori == again != other
