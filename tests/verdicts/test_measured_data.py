"""Faults of a gauge, in records that are short, long, and longer than one part."""

import numpy as np
import pytest
from scipy.signal import lfilter

import weldlife as wl
from support import critical, damage, notice

SIZES = [300, 100_000, 2_200_000]


def traffic(size, seed=1):
    samples = lfilter([1], [1, -0.8], np.random.default_rng(seed).normal(size=size))
    return 40 + samples * 10 / samples.std()


def at_utilisation(samples, utilisation=0.5, **fields):
    once = damage(wl.History(samples, repeats=100, **fields)).damage / 100
    return damage(wl.History(samples, repeats=utilisation / once, **fields))


def vehicles(size):
    """Calculated passages, with rests at the dead load between them."""
    random, line = np.random.default_rng(2), np.bartlett(21)
    loads = np.zeros(size)
    loads[20:-40:60] = random.uniform(20, 60, loads[20:-40:60].size)
    return 35 + np.convolve(loads, line)[:size]


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(
    "signal",
    [
        traffic,
        lambda size: np.round(traffic(size)),
        lambda size: np.round(30 * np.sin(np.arange(size) / 40), 1),
        lambda size: 30 * np.sin(np.arange(size) * np.pi / 10),
        lambda size: np.resize([0.0, 0, 0, 60, 60, 60], size),
        lambda size: np.resize(traffic(37), size),
        vehicles,
    ],
)
def test_sound_signals_raise_nothing(signal, size):
    assert at_utilisation(signal(size), 0.95).notices == ()


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("rule", ["", "haibach"])
def test_a_dead_gauge(size, rule):
    result = damage(wl.History(np.full(size, 12.5), repeats=1e4), rule=rule)
    assert "dead-gauge" in critical(result)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("mark", [-999, 9999, -32768])
def test_a_missing_value_mark(size, mark):
    samples = traffic(size)
    samples[size // 3 :: size // 40] = mark
    assert "missing-value-mark" in critical(at_utilisation(samples))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("rails_mpa", [(None, 55), (25, None), (20, 58)])
def test_clipping(size, rails_mpa):
    assert "clipped" in critical(at_utilisation(np.clip(traffic(size), *rails_mpa)))


def test_rare_clipping_in_a_long_record():
    assert "clipped" in critical(at_utilisation(np.minimum(traffic(SIZES[-1]), 80)))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("gaps", ["refuse", "split"])
def test_a_spike_is_named_with_the_verdict_without_it(size, gaps):
    sound, at = traffic(size), size // 2
    if gaps == "split":
        sound[size // 4] = np.nan
    spiky = np.insert(sound, at, 2400)
    repeats = 0.9 / damage(wl.History(sound, repeats=100, gaps=gaps)).damage * 100
    without, result = (damage(wl.History(s, repeats=repeats, gaps=gaps)) for s in (sound, spiky))
    found = notice(result, "spike")
    assert (result.verdict, found.severity) == ("fail", "critical")
    assert f"Sample {at} stands alone at 2400 MPa" in found.message
    assert f"utilisation is {without.utilisation:.3g}, and the case passes" in found.message


def test_a_spike_that_does_most_of_the_damage_of_a_pass():
    samples = traffic(2000)
    samples[[500, 1500]] = 400, -300
    assert critical(at_utilisation(samples)) == ["spike"]


@pytest.mark.parametrize("size", SIZES[1:])
def test_a_gauge_that_sticks(size):
    samples = traffic(size)
    samples[size // 2 :] = samples[size // 2]
    assert critical(at_utilisation(samples, 0.6)) == ["stuck-gauge"]
    assert critical(at_utilisation(samples, 0.4)) == []


def test_noise_or_strain_alone_and_a_day_on_which_the_gauge_was_off():
    assert critical(damage(wl.History(traffic(300) * 1e-5, repeats=1e6))) == ["tiny-ranges"]
    days = [wl.History(traffic(300) * factor, duration_s=86400) for factor in (1, 1e-3)]
    years = 0.7 * damage(wl.Mix(days, repeats=100, timing="successive")).life_years
    result = damage(wl.Mix(days, timing="successive"), required_life_years=years)
    assert "quiet-part" in critical(result)


def test_a_short_record_is_a_caution():
    def stretched(days):
        return damage(
            wl.History(traffic(300) / 9, duration_s=days * 86400), required_life_years=100
        )

    assert notice(stretched(0.125), "short-record").severity == "caution"
    assert stretched(7).notices == ()


def test_a_count_is_screened_too():
    result = wl.assess(wl.CountCase(wl.History(np.append(traffic(300), -999))))
    assert [each.code for each in result.notices] == ["missing-value-mark", "spike"]


def lorries():
    """A hundred passages of 24 to 80 MPa, with rests and noise."""
    passage = np.append(np.sin(np.linspace(0, np.pi, 30)), np.zeros(170))
    peaks_mpa = np.linspace(80, 24, 100)[np.arange(100) * 37 % 100]
    return np.outer(peaks_mpa, passage).ravel() + np.random.default_rng(0).normal(0, 0.3, 20_000)


def noise(deviation_mpa, size=20_000):
    return np.random.default_rng(1).normal(0, deviation_mpa, size)


FAULTY = {
    "dead-gauge": [0 * lorries()],
    "clipped": [
        np.where(np.arange(20_000) == 777, 52, np.minimum(lorries(), 50)),
        np.minimum(lorries(), 50) + noise(0.05),
    ],
    "stuck-gauge": [np.append(lorries()[:5000], noise(each, 15_000)) for each in (0, 0.3)]
    + [np.where(np.arange(20_000) % 1300 < 700, 0, lorries())],
}


@pytest.mark.parametrize(("code", "samples"), [(c, s) for c, some in FAULTY.items() for s in some])
def test_an_imperfect_fault_alone_in_a_hot_spot_and_in_a_channel(code, samples):
    curve, sound = wl.SNCurve(100, 2e6, 3), lorries()
    repeats = 0.6 / (damage(wl.History(samples)).damage or 1e-3)
    assert code in critical(damage(wl.History(samples, repeats=repeats)))
    points = [wl.History(each, repeats=repeats / 4) for each in (samples, 0.1 * sound)]
    found = notice(damage(wl.HotSpot("a-linear", points)), code)
    assert (found.severity, found.field) == ("critical", "loading.hot_spot.points[0]")
    rows = wl.ColumnarCase(
        curves=[curve], unit_stress_mpa=np.eye(2), loads=[0.1 * sound, samples], repeats=repeats
    )
    assert ("critical", "loads[1]") in [
        (n.severity, n.field) for n in wl.assess(rows).notices if n.code == code
    ]


def test_lorries_a_coarse_passage_and_a_dead_load_raise_nothing():
    night = np.append(lorries(), noise(0.3, 10_000))
    for samples in (lorries(), lorries() + 60, night, np.pad([20.0, 50, 70, 50, 20], 30)):
        assert at_utilisation(samples, 0.95).notices == ()
    loads = [lorries(), np.ones(20_000)]
    rows = wl.ColumnarCase(
        curves=[wl.SNCurve(100, 2e6, 3)], unit_stress_mpa=[[1, 40]], loads=loads, repeats=10
    )
    assert critical(wl.assess(rows)) == []


def test_gaps_that_hide_the_peaks_or_cut_every_cycle():
    over_range = np.where(lorries() > 50, np.nan, lorries())
    assert "clipped" in critical(at_utilisation(over_range, gaps="bridge"))
    dropouts = np.where(np.arange(20_000) % 5, lorries(), np.nan)
    split, bridged = (
        damage(wl.History(dropouts, repeats=1e6, gaps=g)) for g in ("split", "bridge")
    )
    assert (critical(split), bridged.verdict) == (["gaps-unfilled"], "fail")
    assert f"utilisation is {bridged.utilisation * 5 / 4:.3g}," in split.warnings[0]


@pytest.mark.parametrize("size", [5000, 1_300_000])
def test_a_gauge_that_loses_its_sensitivity(size):
    swings = traffic(size) - 40
    for gain in (np.repeat([1, 0.3], size // 2), np.linspace(1, 0.15, size)):
        result = at_utilisation(40 + gain * swings, 0.6, duration_s=3600)
        assert "gauge-fades" in critical(result)
        assert 0.6 * damage(wl.History(swings)).damage > damage(wl.History(gain * swings)).damage
    assert not critical(at_utilisation(40 + swings, 0.95, duration_s=3600))


def test_a_falling_programme_of_blocks_is_no_fading_gauge():
    blocks = np.repeat([60, 45, 30, 15], 1000) * np.sin(np.arange(4000) * np.pi / 10)
    assert not critical(at_utilisation(blocks, 0.95, duration_s=3600))
