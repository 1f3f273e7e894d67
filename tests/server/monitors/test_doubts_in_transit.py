"""Doubts reach a monitor from a Series, and leave it with its histogram."""

import numpy as np
import pandas as pd
import pytest

from support import critical, damage
from traffic_support import EN
from weldlife_server.client import MonitorSpec

WAVE = np.sin(np.arange(4000) * np.pi / 10.3)


def fed(client, name, samples):
    life = {"design_life_years": 50, "age_years": 0}
    client.create_monitor(name, MonitorSpec(detail=EN, sample_rate_hz=1, **life))
    client.append_samples(name, samples, offset=0)
    try:
        return client.read_monitor(name).result, client.monitor_histogram(name).spectrum
    finally:
        client.delete_monitor(name)


@pytest.mark.parametrize(
    ("samples", "code"),
    [
        (pd.Series(5 * WAVE, name="G1 [ksi]"), "unit-doubt"),
        (np.clip(30 * WAVE, -14, 14), "clipped"),
    ],
)
def test_a_histogram_keeps_the_doubts_of_its_data(client, samples, code):
    result, spectrum = fed(client, f"transit-{code}", samples)
    again = damage(spectrum, EN, required_life_years=50)
    assert (code in critical(result), code in critical(again)) == (True, True)


def test_a_series_that_is_faster_than_its_monitor(client):
    slow = 25 * np.sin(np.arange(4000) * np.pi / 1000)
    series = pd.Series(slow, pd.to_timedelta(np.arange(4000) / 10, "s"))
    result, _ = fed(client, "transit-rate", series)
    assert (result.verdict, "rate-disagrees" in critical(result)) == ("pass", True)
