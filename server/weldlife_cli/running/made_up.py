"""The demo's monitors and job. The stresses are generated, not measured."""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import weldlife as wl
from weldlife_api.messages import request_of
from weldlife_api.v1.assessment_pb2 import AssessRequest
from weldlife_server.client import Client, MonitorSpec
from weldlife_server.client.channel import open_channel
from weldlife_server.client.remote import Remote
from weldlife_server.client.remote_jobs import RemoteJobs

_DAYS, _DAY_S, _LORRIES_PER_DAY = 10, 86_400, 1500


class _Gauge(NamedTuple):
    name: str
    category: str
    lorry_mpa: float
    gamma_mf: float | None = 1.35
    last_day_factor: float = 1.0
    alarm_silence_s: float | None = None


_GAUGES = (
    _Gauge("girder 1, butt weld", "90", 15),
    _Gauge("girder 2, cover plate", "56", 16),
    _Gauge("cross beam 7, stiffener", "80", 14.5, last_day_factor=1.6),
    _Gauge("deck rib 12, splice", "71", 19, gamma_mf=None),
    _Gauge("hanger 4, gusset", "71", 12, alarm_silence_s=1),
)


def fill(address: str) -> None:
    random = np.random.default_rng(1993)
    with Client(address) as client:
        _add_monitors(client, random)
    with open_channel(address) as channel:
        RemoteJobs(Remote(channel)).submit(_welds(random), "Made-up welds of a viaduct", None)


def _add_monitors(client: Client, random: np.random.Generator) -> None:
    for gauge in _GAUGES:
        spec = MonitorSpec(
            detail=_detail(gauge.category, gauge.gamma_mf),
            sample_rate_hz=1,
            design_life_years=100,
            age_years=28,
            start_unix_s=time.time() - _DAYS * _DAY_S,
            plausible_min_mpa=-300,
            plausible_max_mpa=300,
            alarm_silence_s=gauge.alarm_silence_s,
        )
        name = f"Made-up {gauge.name}"
        client.create_monitor(name, spec)
        client.append_samples(name, np.concatenate(list(_days(gauge, random))), offset=0)


def _welds(random: np.random.Generator) -> Iterator[AssessRequest]:
    for number in range(1, 61):
        category = str(random.choice(["56", "71", "80", "90"]))
        lorries = wl.Weibull(round(random.uniform(0.7, 1.65) * int(category)), 1.6, 5e7)
        detail = _detail(category, None if number % 6 == 0 else 1.35)
        yield request_of(wl.DamageCase(detail=detail, loading=lorries), id=f"Made-up weld {number}")


def _detail(category: str, gamma_mf: float | None) -> wl.Detail:
    options = {} if gamma_mf is None else {"gamma_mf": gamma_mf}
    return wl.Detail("en1993-1-9", category, thickness_mm=20, options=options)


def _days(gauge: _Gauge, random: np.random.Generator) -> Iterator[wl.Array]:
    """Lorries of random weight cross in a few seconds, mostly by day and fewer at weekends."""
    for day in range(_DAYS):
        count = _LORRIES_PER_DAY // (3 if day % 7 in (3, 4) else 1)
        usual_mpa = gauge.lorry_mpa * (gauge.last_day_factor if day == _DAYS - 1 else 1)
        peaks_mpa = np.zeros(_DAY_S)
        peaks_mpa[(random.beta(2, 2, count) * (_DAY_S - 1)).astype(int)] = random.lognormal(
            np.log(usual_mpa), 0.33, count
        )
        traffic_mpa = np.convolve(peaks_mpa, [0.5, 1, 0.5, -0.1], "same")
        yield 40 + traffic_mpa + random.normal(0, 0.15, _DAY_S)
