import json
import math
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np
import pytest
import rainflow

import weldlife as wl
from service_support import CURVE, refused
from support import run
from weldlife_server.client import MonitorSpec

YEAR_S = 365.25 * 86400
PLAIN = MonitorSpec(curve=CURVE, sample_rate_hz=1)
TRAFFIC = {"load": "design-truck", "adtt": 9, "cycles_per_truck": 1}


def at_once(fields, samples):
    counting = {key: fields[key] for key in ("residue", "gate_mpa") if key in fields}
    history = wl.History(samples, gaps="split", duration_s=len(samples), **counting)
    rest = {key: value for key, value in fields.items() if key not in counting}
    return wl.assess(wl.DamageCase(loading=history, **rest))


def assert_same(result, whole):
    for field in ("damage", "total_cycles", "max_range_mpa", "equivalent_range_mpa", "utilisation"):
        assert getattr(result, field) == pytest.approx(getattr(whole, field), rel=1e-12, abs=0)
    assert result.damage_limit == whole.damage_limit


def test_a_long_record_against_an_independent_count(client, name):
    samples = np.random.default_rng(3).normal(20, 25, 100_000)
    fields = {"detail": wl.Detail("iiw", "FAT80")}
    client.create_monitor(name, MonitorSpec(sample_rate_hz=1, **fields))
    offset = 0
    for chunk in np.split(samples, [1, 2, 999, 70_001]):
        offset = client.append_samples(name, chunk, offset=offset)
    reading = client.read_monitor(name)
    assert_same(reading.result, at_once(fields, samples))
    ranges, cycles = np.array(rainflow.count_cycles(samples)).T
    knee = 80 * 0.2 ** (1 / 3)
    lives = np.where(ranges > knee, 2e6 * (80 / ranges) ** 3, 1e7 * (knee / ranges) ** 5)
    assert reading.damage == pytest.approx((cycles / lives).sum(), rel=1e-9)

    histogram = client.monitor_histogram(name)
    spectrum, lower = (
        histogram.spectrum,
        wl.Spectrum(histogram.lower_mpa, histogram.spectrum.cycles),
    )
    assert (spectrum.cycles.sum(), spectrum.duration_s) == (cycles.sum(), 100_000)
    assert (spectrum.range_mpa <= histogram.lower_mpa * (1 + histogram.range_error)).all()
    assert "0.78%" in histogram.warnings[0]
    for other in ({"detail": wl.Detail("jssc", "E"), "rule": "mori"}, {"curve": CURVE}):
        low, high = (wl.assess(wl.DamageCase(loading=s, **other)).damage for s in (lower, spectrum))
        assert low < at_once(other, samples).damage < high < low * 1.04


def test_rate_and_remaining_life(client, name):
    spec = attrs.evolve(PLAIN, sample_rate_hz=5 / YEAR_S, damage_limit=0.5)
    assert client.create_monitor(name, spec).spec == spec
    empty = client.read_monitor(name)
    assert (empty.damage, empty.damage_per_year, empty.remaining_life_years) == (0, None, None)
    assert client.monitor_histogram(name).spectrum.cycles.tolist() == [0]
    client.append_samples(name, [0], offset=0)
    assert client.read_monitor(name).remaining_life_years == math.inf
    # Two cycles of 1000 MPa, whose life is 2000 cycles, in one year.
    client.append_samples(name, [1000, 0, 1000, 0], offset=1)
    reading = client.read_monitor(name)
    assert (reading.damage, reading.damage_per_year) == pytest.approx((1e-3, 1e-3))
    lives = (reading.remaining_life_years, reading.permissible_remaining_life_years)
    assert lives == pytest.approx((999, 499))
    client.append_samples(name, [20_000, 0], offset=5)
    spent = client.read_monitor(name)
    assert (spent.result.verdict, spent.remaining_life_years) == ("fail", 0)


def test_offsets(client, name):
    client.create_monitor(name, PLAIN)
    for offset in (0, 0, 3, 0, 3):
        assert client.append_samples(name, [0, 100, 0], offset=offset) == offset + 3
    for samples, offset in (([0, 99, 0], 3), ([0, 100, 0, 1], 3), ([0], 5)):
        with refused("ALREADY_EXISTS", "next offset is 6"):
            client.append_samples(name, samples, offset=offset)
    with refused("OUT_OF_RANGE", "next offset is 6"):
        client.append_samples(name, [900, 800], offset=10)
    for _ in range(2):
        client.append_samples(name, [900, 800], offset=10, after_gap=True)
    reading = client.read_monitor(name)
    assert (reading.monitor.next_offset, reading.monitor.samples) == (12, 8)
    assert reading.damage == pytest.approx(2.5 / 2e6)
    assert reading.damage_per_year == pytest.approx(2.5 / 2e6 / 8 * YEAR_S)
    assert any("4 of 12 samples" in warning for warning in reading.result.warnings)


@pytest.mark.parametrize(
    ("samples", "field"),
    [
        ([1, np.nan], "stress_mpa[1]"),
        ([], "stress_mpa"),
        ([2e8], "stress_mpa"),
        (["a"], "stress_mpa"),
    ],
)
def test_bad_samples_change_nothing(client, name, samples, field):
    client.create_monitor(name, PLAIN)
    client.append_samples(name, [0, 100, 0], offset=0)
    with pytest.raises(wl.InputError) as caught:
        client.append_samples(name, samples, offset=3)
    reading = client.read_monitor(name)
    assert (caught.value.field, reading.monitor.next_offset) == (field, 3)
    assert reading.damage == pytest.approx(5e-7)


def test_rival_writers_leave_the_record_of_the_acknowledged(client, name):
    client.create_monitor(name, PLAIN)

    def write(seed):
        won = {}
        for offset, chunk in enumerate(np.random.default_rng(seed).normal(0, 30, (25, 100))):
            try:
                client.append_samples(name, chunk, offset=offset * 100)
                won[offset] = chunk
            except wl.WeldlifeError as error:
                if error.code.name != "ALREADY_EXISTS":
                    raise
        return list(won.items())

    with ThreadPoolExecutor(4) as pool:
        won = sorted(
            (pair for each in pool.map(write, range(4)) for pair in each), key=lambda p: p[0]
        )
    assert [offset for offset, _ in won] == list(range(25))
    record = np.concatenate([chunk for _, chunk in won])
    assert_same(client.read_monitor(name).result, at_once({"curve": CURVE}, record))


def test_names(client):
    name = "../../girder 'é' %_"
    assert client.create_monitor(name, PLAIN) == client.create_monitor(name, PLAIN)
    with refused("ALREADY_EXISTS"):
        client.create_monitor(name, attrs.evolve(PLAIN, sample_rate_hz=2))
    assert name in [monitor.name for monitor in client.list_monitors()]
    client.delete_monitor(name)
    for call in (client.read_monitor, client.delete_monitor, client.monitor_histogram):
        with refused("NOT_FOUND"):
            call(name)
    for bad in ("", "a\0", "a" * 201):
        with pytest.raises(wl.InputError, match=r"^name"):
            client.create_monitor(bad, PLAIN)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"detail": wl.Detail("jssc", "Z")}, "spec.detail.category"),
        (
            {"detail": wl.Detail("aashto", "C", options=TRAFFIC)},
            "counts its own",
        ),
    ],
)
def test_what_cannot_be_monitored_is_refused(client, fields, words):
    with pytest.raises(wl.InputError, match=words):
        client.create_monitor("refused", MonitorSpec(sample_rate_hz=1, **fields))


def test_a_changed_code_is_noticed_and_a_lost_one_loses_nothing(site):
    def serve(fatigue_limit_mpa):
        (site.folder / "own.toml").write_text(
            'weldlife_api = 1\nname = "own"\ntitle = "Own"\nedition = "1"\ndocument = "A test"\n'
            "[categories.A]\nreference_range_mpa = 100\nreference_cycles = 2e6\nslope = 3\n"
            f"fatigue_limit_mpa = {fatigue_limit_mpa}"
        )
        return site.serve("--codes-dir", ".", "--workers", 0).client

    spec = MonitorSpec(detail=wl.Detail("own", "A"), sample_rate_hz=1)
    original = serve(50)
    original.create_monitor("m", spec)
    changed = serve(60)
    changed.append_samples("m", [0, 100, 0], offset=0)
    reading = changed.read_monitor("m")
    assert "curve-changed" in [notice.code for notice in reading.result.notices]
    assert reading.damage == pytest.approx(5e-7)
    changed = site.serve("--workers", 0).client
    with refused("FAILED_PRECONDITION", "Nothing is lost"):
        changed.read_monitor("m")
    assert changed.get_monitor("m").status.alarms[0].code == "unreadable"
    assert changed.monitor_histogram("m").spectrum.range_mpa.tolist() == [100]
    assert original.read_monitor("m").damage == pytest.approx(5e-7)


def test_the_commands(sites, tmp_path):
    def monitors(*arguments):
        return run("monitors", *arguments, "--server", sites("sqlite").server.address)

    monitors("create", "cli", "--code", "jssc", "--category", "E", "--sample-rate-hz", 50)
    good, slow = tmp_path / "good.csv", tmp_path / "slow.csv"
    good.write_text("time (s),stress (MPa)\n0,0\n0.02,80\n0.04,0\n")
    slow.write_text("time (s),stress (MPa)\n0,0\n1,80\n2,0\n")
    assert [monitors("append", "cli", good, "--offset", 0).stdout for _ in range(2)] == ["3\n"] * 2
    wrong = monitors("append", "cli", slow, "--offset", 3)
    assert (wrong.returncode, "rate is 50 Hz" in wrong.stderr) == (2, True)
    assert json.loads(monitors("read", "cli", "--json").stdout)["damage"] == pytest.approx(5e-7)
    assert "remaining_life_years" in monitors("read", "cli").stdout
    assert monitors("histogram", "cli").stdout == "range_mpa,cycles\n80.0,1.0\n"
    assert "jssc E" in monitors("list").stdout
    assert [monitors("delete", "cli").returncode for _ in range(2)] == [0, 3]
