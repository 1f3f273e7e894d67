"""Damage from a long history, against pyLife's counting alone."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from measure import agree, compared, interleaved, one_core, row, time_and_memory
from peers import FAT80, damage_of, pylife_count, spectrum_of
from scipy.signal import butter, sosfilt

import weldlife as wl

OWN_CURVE = wl.SNCurve(80, 2e6, 3, 46.8, cutoff_mpa=0)
USES: dict[str, dict[str, Any]] = {
    "rule `mori`": {"rule": "mori"},
    "rule `reppermund`": {"rule": "reppermund"},
    "`compare_rules`": {"compare_rules": True},
    "Goodman's correction": {"mean_stress": wl.MeanStress("goodman", tensile_strength_mpa=500)},
    "Walker's correction": {"mean_stress": wl.MeanStress("walker", walker_exponent=0.6)},
}


def noise(size: int, low_pass: bool) -> wl.Array:
    samples = np.random.default_rng(1).normal(size=size)
    if low_pass:
        samples = sosfilt(butter(4, 0.2, output="sos"), samples)
    return samples * (25 / samples.std())


def all_residue(size: int) -> wl.Array:
    """An oscillation that widens and then narrows closes no cycle."""
    index = np.arange(size)
    return (-1.0) ** index * np.minimum(index, size - 0.5 - index) * (200 / size)


def assess(samples: wl.Array, threads: int = 2, **fields: Any) -> float:
    return _damage(wl.History(samples), threads, **fields)


def _damage(loading: wl.History | wl.Spectrum, threads: int = 2, **fields: Any) -> float:
    resistance = {"curve": OWN_CURVE} if "mean_stress" in fields else {"detail": FAT80}
    case = wl.DamageCase(loading=loading, **resistance, **fields)
    return wl.assess(case, threads=threads, limits=wl.Limits(max_residue_points=1e9)).damage


def count(samples: wl.Array) -> wl.CountResult:
    return wl.assess(wl.CountCase(wl.History(samples)))


def _peers(samples: wl.Array) -> list[Callable[[], object]]:
    return [partial(pylife_count, samples, 2**power) for power in (15, 16, 17)]


def _miner() -> None:
    for name, low_pass, targets in (("white", False, (5, 8)), ("low-pass", True, (3, 5))):
        samples = noise(10**7, low_pass)
        agree(assess(samples), damage_of(pylife_count(samples, 2**16)))
        with one_core():
            ours_s, *theirs_s = interleaved(partial(assess, samples, 1), *_peers(samples))
        compared(f"1e7 samples, {name} noise, one core; pyLife", ours_s, min(theirs_s), targets[0])
        ours_s, *theirs_s = interleaved(partial(assess, samples, 2), *_peers(samples))
        compared(f"1e7 samples, {name} noise, two cores; pyLife", ours_s, min(theirs_s), targets[1])


def _other_uses() -> None:
    """Each must agree with the same case on pyLife's cycles, listed one by one."""
    samples = noise(10**7, False)
    listed = spectrum_of(pylife_count(samples, 2**16))
    for name, fields in USES.items():
        agree(assess(samples, **fields), _damage(listed, **fields), 1e-6)
        ours_s, *theirs_s = interleaved(partial(assess, samples, **fields), *_peers(samples))
        compared(f"White noise, {name}, two cores; pyLife", ours_s, min(theirs_s), 2)
    counted = count(samples)
    agree(*((each.cycles * each.range_mpa**3).sum() for each in (counted, listed)))
    ours_s, *theirs_s = interleaved(partial(count, samples), *_peers(samples))
    compared("White noise, every cycle listed, one core; pyLife", ours_s, min(theirs_s), 1.2)


def run() -> None:
    _miner()
    _other_uses()


def run_scaling() -> None:
    for power in (7, 8):
        samples, size = noise(10**power, False), f"1e{power} samples"
        row(f"{size}, white noise", time_and_memory(partial(assess, samples)))
        for name in ("rule `mori`", "`compare_rules`", "Goodman's correction"):
            row(f"{size}, {name}", time_and_memory(partial(assess, samples, **USES[name])))
        row(f"{size}, every cycle listed", time_and_memory(partial(count, samples)))
        samples = all_residue(10**power)
        row(f"{size}, all residue", time_and_memory(partial(assess, samples)))
