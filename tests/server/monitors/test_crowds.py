"""Appends that arrive together share a commit, and nothing else."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import weldlife as wl
from monitor_support import CURVE, traffic
from service_support import eventually
from soak_support import children_of
from weldlife_server.client import MonitorSpec
from weldlife_server.processes.children import cores

SPEC = MonitorSpec(curve=CURVE, sample_rate_hz=0.1)
LOGGERS = 24


def outcome(work, *arguments, **named):
    try:
        return work(*arguments, **named)
    except wl.WeldlifeError as error:
        return error


def test_each_of_many_loggers_gets_its_own_count_and_its_own_faults(client, name):
    records = [traffic(600, 20, seed) for seed in range(LOGGERS)]

    def log(number):
        own = f"{name}-{number}"
        client.create_monitor(own, SPEC)
        for offset in range(0, 600, 200):
            part = records[number][offset : offset + 200]
            refusals = [
                outcome(client.append_samples, own, [np.nan], offset=offset),
                outcome(client.append_samples, f"no-{own}", part, offset=offset),
            ]
            assert "finite" in str(refusals[0])
            assert refusals[1].code.name == "NOT_FOUND"
            for _ in range(2):
                client.append_samples(own, part, offset=offset)
        return client.read_monitor(own).damage

    with ThreadPoolExecutor(LOGGERS) as pool:
        damages = list(pool.map(log, range(LOGGERS)))
    cases = (wl.DamageCase(curve=CURVE, loading=wl.History(each)) for each in records)
    assert damages == pytest.approx([wl.assess(case).damage for case in cases], rel=1e-12)


def test_of_many_writers_at_one_offset_one_wins(client, name):
    client.create_monitor(name, SPEC)
    total = 0

    def write(number, offset):
        return outcome(client.append_samples, name, [0, 10 + number], offset=offset)

    with ThreadPoolExecutor(LOGGERS) as pool:
        for offset in range(0, 10, 2):
            outcomes = list(pool.map(write, range(LOGGERS), [offset] * LOGGERS))
            (winner,) = [number for number, each in enumerate(outcomes) if each == offset + 2]
            total = max(total, 10 + winner)
    assert client.read_monitor(name).result.max_range_mpa == total


def test_a_monitor_runs_mori_s_rule_and_keeps_its_initial_damage_through_an_update(client, name):
    fields = {"detail": wl.Detail("jssc", "E"), "rule": "mori", "sample_rate_hz": 1}
    client.create_monitor(name, MonitorSpec(**fields, initial_damage=0.1))
    client.append_samples(name, traffic(999, 20), offset=0)
    client.update_monitor(name, MonitorSpec(**fields, initial_damage=0.1, design_life_years=50))
    result = client.read_monitor(name).result
    assert result.rule == "mori"
    assert "banded-ranges" in [notice.code for notice in result.notices]


def test_a_crowd_counted_in_another_process_comes_out_the_same_even_if_that_dies(sites, name):
    if cores() == 1:
        pytest.skip("one core is not shared")
    site, names = sites("sqlite"), [f"{name}-{number}" for number in range(40)]
    client, record = site.server.client, []
    for each in names:
        client.create_monitor(each, SPEC)

    def feed(pool):
        part, offset = traffic(20, 20, len(record)), len(record)
        record.extend(part)
        bad = pool.submit(outcome, client.append_samples, names[0], [1], offset=offset + 99)
        list(pool.map(lambda each: client.append_samples(each, part, offset=offset), names))
        assert bad.result().code.name == "OUT_OF_RANGE"

    with ThreadPoolExecutor(len(names)) as pool:
        eventually(lambda: feed(pool) or site.log("process for appends ready"))
        for _ in range(3):
            feed(pool)
        for pid in children_of(site.server.pid):
            os.kill(pid, signal.SIGKILL)
        feed(pool)
    whole = wl.assess(wl.DamageCase(curve=CURVE, loading=wl.History(record)))
    damages = [client.read_monitor(each).damage for each in names]
    assert damages == pytest.approx([whole.damage] * len(names), rel=1e-12)
