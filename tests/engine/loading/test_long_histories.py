"""Long histories take the fast kernel. It must give what the plain count and a spectrum give."""

import collections
import tracemalloc

import numpy as np
import pytest
import rainflow

import weldlife as wl
from support import damage
from weldlife.core.samples import PART_SAMPLES
from weldlife.loading.counting import sums

SIZE = PART_SAMPLES + 100_003
IIW = wl.Detail("iiw", "FAT80")


def signal_of(kind, size=SIZE):
    random, index = np.random.default_rng(7), np.arange(size)
    noise = random.normal(0, 25, size)
    return {
        "white": lambda: noise,
        "smooth": lambda: np.convolve(noise, np.ones(20) / 5, "same"),
        "quantised": lambda: np.round(noise / 29) * 29,
        "stepped": lambda: np.repeat(np.round(noise), 3)[:size],
        "drifting": lambda: np.cumsum(noise) / 200,
        "constant": lambda: 40.0 * (index % 2),
        "all residue": lambda: (-1.0) ** index * np.minimum(index, size - 0.5 - index) * 1e-4,
        "collapsing": lambda: np.append((-1.0) ** index * (size - index) * 1e-4, 300),
        "uniform": lambda: random.uniform(-30, 30, size),
        "rig": lambda: np.where(index % 1000 < 10, 30, 22.9) * (index % 2) * (1 + noise * 1e-6),
        "flat": lambda: np.full(size, 3.0),
    }[kind]()


def as_spectrum(history):
    counted = wl.assess(wl.CountCase(history, positions=True))  # which takes the plain stack
    columns = (np.append(each, 0) for each in (counted.range_mpa, counted.cycles, counted.mean_mpa))
    range_mpa, cycles, mean_mpa = columns
    return wl.Spectrum(range_mpa, cycles, mean_mpa=mean_mpa)


def assert_same(result, expected):
    assert result.total_cycles == expected.total_cycles
    assert result.max_range_mpa == expected.max_range_mpa
    assert result.damage_limit == expected.damage_limit
    assert result.damage == pytest.approx(expected.damage, rel=1e-10, abs=0)
    assert result.equivalent_range_mpa == pytest.approx(expected.equivalent_range_mpa, rel=1e-10)
    assert result.load_factor == pytest.approx(expected.load_factor, rel=1e-3)


@pytest.mark.parametrize(
    "kind",
    [
        "white",
        "smooth",
        "quantised",
        "stepped",
        "drifting",
        "constant",
        "all residue",
        "collapsing",
        "flat",
    ],
)
def test_equals_the_plain_count(kind):
    history = wl.History(signal_of(kind))
    spectrum = as_spectrum(history)
    # JSSC E's cut-off of 29 MPa is one of the quantised ranges.
    for detail in (IIW, wl.Detail("jssc", "E")):
        assert_same(damage(history, detail), damage(spectrum, detail))


@pytest.mark.parametrize("slope", [3, 3.5, 4, 5])
def test_equals_the_rainflow_package(slope):
    signal = signal_of("white", 80_000)
    expected = sum(n * (r / 100) ** slope / 2e6 for r, n in rainflow.count_cycles(signal))
    result = damage(wl.History(signal), curve=wl.SNCurve(100, 2e6, slope))
    assert result.damage == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize("extra", [0, 1, 2, 3, 2048, 2049, 2050, 2051])
def test_the_ends_of_parts_and_blocks(extra):
    history = wl.History(signal_of("stepped", PART_SAMPLES + extra))
    assert_same(damage(history, IIW), damage(as_spectrum(history), IIW))


@pytest.mark.parametrize(
    "options",
    [
        {"gate_mpa": 29},
        {"repeats": 3},
        {"residue": "closed"},
        {"residue": "discarded", "repeats": 2.5},
    ],
)
def test_counting_options(options):
    history = wl.History(signal_of("quantised"), **options)
    assert_same(damage(history, IIW), damage(as_spectrum(history), IIW))


@pytest.mark.parametrize("position", [0, 2048, 2049, PART_SAMPLES - 1, PART_SAMPLES, SIZE - 1])
def test_a_gap_anywhere_is_found(position):
    signal = signal_of("white")
    signal[position] = np.nan
    with pytest.raises(wl.InputError, match=rf"stress_mpa\[{position}\]"):
        damage(wl.History(signal), IIW)
    history = wl.History(signal, gaps="split")
    assert damage(history).total_cycles == wl.assess(wl.CountCase(history)).total_cycles


def test_a_residue_longer_than_a_part_loses_no_range():
    signal = signal_of("all residue")
    result = damage(wl.History(signal))
    assert result.total_cycles == (SIZE - 1) / 2
    assert result.damage == pytest.approx((np.abs(np.diff(signal) / 100) ** 3).sum() / 4e6)


@pytest.mark.parametrize("rule", ["", "mori"])
def test_chunks_and_threads_change_no_digit(rule):
    signal = signal_of("white")

    def outcome(samples, threads):
        case = wl.DamageCase(detail=IIW, loading=wl.History(samples), rule=rule)
        result = wl.assess(case, threads=threads, hash_input=True)
        return result.damage, result.load_factor, result.provenance.input_sha256

    chunks = np.split(signal, [1, 1, 77, 600_000, 600_001])
    assert outcome(signal, 1) == outcome(signal, 3) == outcome(wl.SampleStream(chunks), 2)


@pytest.mark.parametrize("rule", ["", "mori"])
def test_memory_does_not_grow_with_the_history(rule):
    chunk = signal_of("white", 1 << 18)

    def peak_bytes(chunks):
        tracemalloc.start()
        history = wl.History(wl.SampleStream(chunk for _ in range(chunks)))
        wl.assess(wl.DamageCase(detail=IIW, loading=history, rule=rule), threads=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    peak_bytes(8)
    # 400 MB of samples. How many parts wait to be hashed at the peak varies from run to run.
    assert peak_bytes(200) < (16 if rule else 10) * PART_SAMPLES * 8


def test_limits_on_residue_and_kept_cycles():
    limits = wl.Limits(max_residue_points=1000, max_kept_cycles=1000)
    for case, limit in (
        (
            wl.DamageCase(detail=IIW, loading=wl.History(signal_of("all residue"))),
            "max_residue_points",
        ),
        (wl.CountCase(wl.History(signal_of("white"))), "max_kept_cycles"),
    ):
        with pytest.raises(wl.LimitError, match=limit):
            wl.assess(case, limits=limits)


@pytest.mark.parametrize("kind", ["white", "quantised", "stepped", "collapsing", "flat"])
@pytest.mark.parametrize("options", [{}, {"gate_mpa": 29, "repeats": 3}])
def test_a_list_without_positions_is_the_same_list(kind, options):
    history = wl.History(signal_of(kind, 600_001), **options)
    fast, plain = (wl.assess(wl.CountCase(history, positions=each)) for each in (False, True))
    for name in ("range_mpa", "mean_mpa", "cycles"):
        np.testing.assert_array_equal(getattr(fast, name), getattr(plain, name))
    moment = (plain.cycles * plain.range_mpa**3).sum()
    assert fast.equivalent_range_mpa**3 * fast.equivalent_cycles == pytest.approx(moment)


@pytest.mark.parametrize("bin_mpa", [None, 0.3])
def test_the_matrix_of_many_cycles(bin_mpa):
    signal = np.round(signal_of("white", 300_000) / 0.6) * 0.6
    result = wl.assess(wl.CountCase(wl.History(signal), range_bin_mpa=bin_mpa))
    matrix, expected = result.matrix, collections.Counter()
    columns = result.range_mpa / matrix.range_bin_mpa, result.mean_mpa / matrix.mean_bin_mpa
    for *cell, cycles in zip(*np.ceil(np.round(columns, 6)).tolist(), result.cycles, strict=True):
        expected[tuple(cell)] += cycles
    cells = np.round(
        [matrix.range_upper_mpa, matrix.mean_upper_mpa] / np.float64(matrix.range_bin_mpa)
    )
    assert dict(zip(zip(*cells.tolist(), strict=True), matrix.cycles, strict=True)) == expected


@pytest.mark.parametrize("kind", ["white", "stepped", "drifting", "collapsing"])
@pytest.mark.parametrize("sign", [1, -1])
def test_each_cycle_is_corrected_for_its_own_mean(kind, sign):
    history = wl.History(sign * signal_of(kind, 200_000) + 5, gate_mpa=0.1 * (sign < 0))
    fields = {"mean_stress": wl.MeanStress("smith-watson-topper")}
    result, expected = damage(history, **fields), damage(as_spectrum(history), **fields)
    assert result.total_cycles == expected.total_cycles
    assert result.damage == pytest.approx(expected.damage, rel=1e-10)


def falling_damage(spectrum, curve, damage_at):
    """Life by its definition: the steps in D between the ranges' joining, over the rate in each."""
    order = np.argsort(-spectrum.range_mpa)
    range_mpa, cycles = spectrum.range_mpa[order], spectrum.cycles[order]
    rates = np.cumsum(cycles * (range_mpa / curve.reference_range_mpa) ** 3) / 2e6
    joins_at = damage_at(np.minimum(range_mpa / curve.fatigue_limit_mpa, 1))
    return 1 / (np.diff(joins_at, append=1.0) / rates).sum()


@pytest.mark.parametrize("kind", ["white", "smooth", "quantised", "all residue", "uniform", "rig"])
def test_falling_limits_are_met_within_a_millionth(kind):
    history = wl.History(signal_of(kind))
    spectrum = as_spectrum(history)
    for share, c in ((0.2, 0.3), (0.6, 1.06), (0.97, 4), (0.5, 100), (0.8, None)):
        limit_mpa = share * spectrum.range_mpa.max()
        curve = wl.SNCurve(1.5 * limit_mpa, 2e6, 3, limit_mpa)
        rule = {"rule": "mori", "rule_options": {"c": c}} if c else {"rule": "reppermund"}
        damage_at = (lambda t, c=c: (1 - t) ** (1 / c)) if c else (lambda t: 1 - t**2)
        expected = falling_damage(spectrum, curve, damage_at)
        assert damage(history, curve=curve, **rule).damage == pytest.approx(expected, 1e-6, 0)


def test_cells_stay_true_through_tiers_of_merging(monkeypatch):
    monkeypatch.setattr(sums, "_CELLS_MERGED_TOGETHER", 30_000)
    signal = signal_of("white", 400_000)
    signal[10_000::20_000] = np.nan
    history, curve = wl.History(signal, gaps="split"), wl.SNCurve(150, 2e6, 3, 110)
    fields = {"curve": curve, "compare_rules": True}
    result, expected = damage(history, **fields), damage(as_spectrum(history), **fields)
    for own, other in zip(result.rules, expected.rules, strict=True):
        is_falling = own.rule in ("mori", "reppermund")
        assert own.damage == pytest.approx(other.damage, 1e-6 if is_falling else 1e-10, 0)
