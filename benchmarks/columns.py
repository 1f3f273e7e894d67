"""Many details in one call, against fatpack; many nodes, against NumPy and pyLife."""

from functools import partial

import numpy as np
from measure import agree, compared, interleaved, row, time_and_memory
from peers import FAT80, damage_of, fatpack_lives, pylife_count
from serving import weldlife_server

import weldlife as wl
from weldlife_server.client import Client


def spectra(details: int) -> tuple[wl.Array, wl.Array]:
    peaks_mpa = np.random.default_rng(1).uniform(40, 200, (details, 1))
    return peaks_mpa * np.linspace(1, 1 / 64, 64), np.geomspace(1, 1e7, 64)


def nodes(count: int) -> tuple[wl.Array, wl.Array]:
    random = np.random.default_rng(1)
    return random.uniform(-12, 12, (count, 6)), random.normal(size=(6, 10**5))


def of_spectra(range_mpa: wl.Array, cycles: wl.Array) -> wl.ColumnarCase:
    return wl.ColumnarCase(details=[FAT80], range_mpa=range_mpa, cycles=cycles)


def assess_spectra(range_mpa: wl.Array, cycles: wl.Array) -> wl.Array:
    return wl.assess(of_spectra(range_mpa, cycles)).damage


def fatpack_spectra(range_mpa: wl.Array, cycles: wl.Array) -> wl.Array:
    return (cycles / fatpack_lives(range_mpa.ravel()).reshape(range_mpa.shape)).sum(axis=1)


def assess_nodes(units_mpa: wl.Array, loads: wl.Array) -> wl.Array:
    case = wl.ColumnarCase(details=[FAT80], unit_stress_mpa=units_mpa, loads=loads)
    return wl.assess(case).damage


def pylife_nodes(units_mpa: wl.Array, loads: wl.Array) -> None:
    """Superposition and counting alone: the damage is left out, in the peer's favour."""
    for unit_mpa in units_mpa:
        pylife_count(unit_mpa @ loads, 2**17)


def run() -> None:
    inputs = spectra(10**5)
    ours, theirs = partial(assess_spectra, *inputs), partial(fatpack_spectra, *inputs)
    agree(ours(), theirs())
    compared("1e5 details × 64 bands; fatpack", *interleaved(ours, theirs), 10)
    with weldlife_server() as (_, address), Client(address) as client:
        remote = partial(client.assess, of_spectra(*inputs))
        agree(remote().damage, theirs())
        compared("The same over gRPC; fatpack in process", *interleaved(remote, theirs), 1.5)

    units_mpa, loads = nodes(10**4)
    sample = units_mpa[::50]
    agree(assess_nodes(sample, loads), [damage_of(pylife_count(u @ loads, 2**17)) for u in sample])
    works = (partial(work, units_mpa, loads) for work in (assess_nodes, pylife_nodes))
    compared(
        "1e4 nodes × 6 channels × 1e5 samples; NumPy and pyLife", *interleaved(*works, rounds=3), 4
    )


def run_scaling() -> None:
    for power in (5, 6):
        work = partial(assess_spectra, *spectra(10**power))
        row(f"1e{power} details × 64 bands", time_and_memory(work))
    with (
        weldlife_server("--max-message-bytes", "600000000") as (server, address),
        Client(address) as client,
    ):
        for power in (5, 6):
            work = partial(client.assess, of_spectra(*spectra(10**power)))
            words = f"1e{power} details × 64 bands over gRPC; the server's memory"
            row(words, time_and_memory(work, server))
    for power in (4, 5):
        work = partial(assess_nodes, *nodes(10**power))
        row(f"1e{power} nodes × 6 channels × 1e5 samples", time_and_memory(work))
