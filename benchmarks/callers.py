"""What callers of a server do. It runs under the first release too, so it uses only public names.

A line of JSON, [work, arguments..., seed], prepares the work, and is answered with an empty line.
The next line starts it, and is answered with the seconds and a number to compare.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import grpc
import numpy as np
from google.protobuf.json_format import ParseDict

import weldlife as wl
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import assessment_pb2_grpc
from weldlife_server.client import Client, MonitorSpec

CYCLES = [2e4, 2e5, 9e5, 4e6, 3e7]
APPEND_SAMPLES = 1000
LOGGERS_AT_ONCE = 200
Timed = Callable[[], float]


def _ranges_mpa(count: int, seed: int) -> Iterable[list[float]]:
    """No two are alike, so that no cache of results could help. Nearly all pass."""
    peaks_mpa = np.random.default_rng(seed).uniform(90, 110, count)
    return np.outer(peaks_mpa, [1, 0.68, 0.5, 0.36, 0.18]).tolist()


def _cases(count: int, seed: int) -> list[wl.DamageCase]:
    return [
        wl.DamageCase(detail=wl.Detail("iiw", "FAT80"), loading=wl.Spectrum(range_mpa, CYCLES))
        for range_mpa in _ranges_mpa(count, seed)
    ]


def batch(client: Client, address: str, count: int, options: dict[str, Any], seed: int) -> Timed:
    cases = _cases(count, seed)
    return lambda: sum(each.damage for each in client.assess_batch(cases, **options))


def job(client: Client, address: str, count: int, options: dict[str, Any], seed: int) -> Timed:
    cases = _cases(count, seed)
    return lambda: sum(
        each.damage for each in client.job_results(client.submit_job(cases, **options).id)
    )


def plain_batch(
    client: Client, address: str, count: int, options: dict[str, Any], seed: int
) -> Timed:
    """One message a case, through the generated stub, as a program in any language would."""
    messages = []
    for range_mpa in _ranges_mpa(count, seed):
        loading = {"spectrum": {"range_mpa": range_mpa, "cycles": CYCLES}}
        case = {"detail": {"code": "iiw", "category": "FAT80"}, "loading": loading}
        messages.append(ParseDict({"request": {"damage": case} | options}, pb.AssessBatchRequest()))

    def work() -> float:
        with grpc.insecure_channel(address) as channel:
            answers = assessment_pb2_grpc.AssessmentServiceStub(channel).AssessBatch(iter(messages))
            return sum(each.response.damage.damage for each in answers)

    return work


def appends(client: Client, address: str, monitors: int, each: int, seed: int) -> Timed:
    """Each logger waits for one answer before it sends again. The first append is not timed."""
    names = [f"gauge-{seed}-{number}" for number in range(monitors)]
    samples = np.random.default_rng(seed).normal(0, 25, (each + 1, APPEND_SAMPLES))
    spec = MonitorSpec(detail=wl.Detail("iiw", "FAT80"), sample_rate_hz=100)

    def log(name: str, parts: Iterable[int] = range(1, each + 1)) -> None:
        for part in parts:
            client.append_samples(name, samples[part], offset=part * APPEND_SAMPLES)

    def work() -> float:
        with ThreadPoolExecutor(LOGGERS_AT_ONCE) as loggers:
            list(loggers.map(log, names))
        return client.read_monitor(names[-1]).damage

    for name in names:
        client.create_monitor(name, spec)
        log(name, [0])
    return work


def _main(address: str) -> None:
    with Client(address) as client:
        for name, *arguments in map(json.loads, sys.stdin):
            work = globals()[name](client, address, *arguments)
            print(flush=True)
            sys.stdin.readline()
            start = time.perf_counter()
            number = work()
            print(json.dumps([time.perf_counter() - start, number]), flush=True)


if __name__ == "__main__":
    _main(sys.argv[1])
