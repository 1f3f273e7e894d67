"""Time that counts twice, or for more than it is, dilutes the damage of a year."""

import numpy as np
import pandas as pd
import pytest

import weldlife as wl
from support import critical, damage
from weldlife_files import read_loading

TIMES = pd.date_range("2025-03-03", periods=1001, freq="s", name="time")
GAUGE = pd.Series(10.0 * (np.arange(1001) % 2), TIMES, name="G1 [MPa]")
YEARS = 1.5 * 2e6 * 10**3 / 0.5 / (365.25 * 86400)
"""Half a cycle of 10 MPa a second does a damage of 1.5 in these."""


def judged(history):
    return damage(history, required_life_years=YEARS)


def test_a_series_is_held_to_its_name_and_its_index():
    assert judged(wl.History(GAUGE)).damage == pytest.approx(1.5)
    assert critical(judged(wl.History((GAUGE / 6.895).rename("G1 [ksi]")))) == ["unit-doubt"]
    assert critical(judged(wl.History(GAUGE, duration_s=86400))) == ["duration-stretched"]
    for name in ("G1 [MPa]", "ksi_bridge_v", "strain gauge 1", 7, None):
        doubted = [each.code for each in wl.History(GAUGE.rename(name)).notices]
        assert doubted == ["unit-doubt"] * (name == "ksi_bridge_v")


def test_gauges_that_are_stacked_share_their_time(tmp_path):
    stacked = pd.concat([GAUGE, 0.3 * GAUGE])
    stacked.to_csv(tmp_path / "a.csv")
    for history in (wl.History(stacked), read_loading(tmp_path / "a.csv", gaps="split")):
        result = judged(history)
        assert result.verdict == "pass"
        assert "time-repeated" in critical(result)


def test_stacked_records_of_an_hour_are_not_taken_for_the_end_of_summer_time(tmp_path):
    hour = pd.Series(
        10.0 * (np.arange(3600) % 2), pd.date_range(TIMES[0], periods=3600, freq="s", name="time")
    ).rename(GAUGE.name)
    stacked = pd.concat([hour, 0.3 * hour])
    stacked.to_csv(tmp_path / "a.csv")
    for history in (wl.History(stacked), read_loading(tmp_path / "a.csv", gaps="split")):
        assert "time-repeated" in critical(judged(history))


def test_the_end_of_summer_time_does_not_ring_in_a_day_s_record():
    times = pd.date_range("2025-10-26", periods=25 * 360, freq="10s", tz="Europe/Berlin")
    day = pd.Series(10.0 * (np.arange(times.size) % 2), times.tz_localize(None))
    assert critical(damage(wl.History(day), required_life_years=6 * YEARS)) == []
