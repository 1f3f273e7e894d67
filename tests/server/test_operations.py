import json
import re
import signal
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import attrs
import pytest

import weldlife as wl
from service_support import block, eventually, is_running, is_serving, probe, refused
from support import ROOT, run
from weldlife_server.config.settings import FIELDS, load_settings
from weldlife_server.store.tables import FORMAT_VERSION


def test_flags_beat_variables_which_beat_the_file(tmp_path, monkeypatch):
    config = tmp_path / "weldlife.toml"
    config.write_text(
        'workers = 1\ndrain_s = 1\nmax_repeats = 1e3\ndata_dir = "d"\ninsecure = true'
    )
    monkeypatch.setenv("WELDLIFE_WORKERS", "2")
    monkeypatch.setenv("WELDLIFE_DRAIN_S", "2")
    monkeypatch.setenv("WELDLIFE_DATABASE_URL", "postgresql:///d")
    found = load_settings({"workers": "0", "drain_s": None}, config)
    assert (found.workers, found.drain_s, found.max_repeats, found.insecure) == (0, 2, 1000, True)
    assert (found.data_dir, found.database_url) == (tmp_path / "d", "postgresql:///d")
    own = load_settings({"data_dir": "e"})
    assert (own.data_dir, own.database_url) == (Path("e"), None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("worker = 1", "did you mean 'workers'"),
        ("workers = 1.5", "workers: got 1.5; must be a whole number, at least 0"),
        ("workers = true", "must be a whole number"),
        ("drain_s = nan", "drain_s: got nan"),
        ("max_repeats = inf", "max_repeats: got inf"),
        ('insecure = "perhaps"', "true or false"),
        ('log_level = "loud"', "one of debug, info"),
        ("listen = 50051", "must be text"),
        ("listen = ", "cannot be read"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, text, words):
    (tmp_path / "w.toml").write_text(text)
    with pytest.raises(wl.InputError, match=words):
        load_settings({}, tmp_path / "w.toml")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--listen", "127.0.0.1:70000"], "0 to 65535"),
        (["--codes-dir", "none"], "codes_dir"),
        (["--data-dir", "file/below"], "writable --data-dir"),
        (["--max-batch-cases", "0"], "--max-batch-cases: got '0'"),
    ],
)
def test_a_server_with_a_bad_setting_does_not_start(tmp_path, flags, words):
    (tmp_path / "file").touch()
    done = run("serve", "--listen", "127.0.0.1:0", *flags, cwd=tmp_path)
    assert (done.returncode, done.stdout, words in done.stderr) == (2, "", True)
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_servers_that_start_together_share_the_default_store(site):
    # Three workers that load at once on a busy machine outlast the tests' short timeout.
    del site.env["WELDLIFE_WORKER_TIMEOUT_S"]
    starting = [site.start("serve", "--listen", "127.0.0.1:0") for _ in range(3)]
    servers = [site.ready(server) for server in starting]
    job = servers[0].client.submit_job([block(n * 1e4) for n in range(50)])
    damages = [result.damage for result in servers[1].client.job_results(job.id)]
    assert damages == pytest.approx([n / 200 for n in range(50)])
    assert servers[2].client.get_job(job.id).answered_cases == 50
    assert not [record for record in site.log("") if record["level"] == "error"]


def test_sigterm_lets_calls_and_cases_end(site):
    server = site.serve("--drain-s", 60, "--health-listen", "127.0.0.1:0")
    client = server.client
    job = client.submit_job([probe(number=n, until="go") for n in range(3)])
    watcher = client.watch_job(job.id)
    next(watcher)
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(client.assess, probe(number=9, until="go"))
        try:
            eventually(lambda: len(site.waiting()) == 2)
            server.send_signal(signal.SIGTERM)
            eventually(lambda: not is_serving(site.log("serving")[0]["health"]))
            assert not is_serving(server.address, "AssessmentService")
            eventually(lambda: site.log("worker draining"))
            with refused("UNAVAILABLE"):
                site.client(server.address).catalogue()
        finally:
            (site.folder / "go").touch()
        assert call.result().output["number"] == 9
    assert server.wait(60) == 0
    again = site.serve("--workers", 0, listen=server.address)
    assert eventually(lambda: again.client.get_job(job.id)).answered_cases == 1
    site.worker()
    assert list(watcher)[-1].answered_cases == 3


def test_what_outlasts_the_drain_is_cut_off_and_the_job_kept(site):
    server = site.serve("--drain-s", 0.2)
    job = server.client.submit_job(probe(number=4, until="go"))
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(server.client.assess, probe(until="go"))
        stuck = eventually(lambda: len(site.waiting()) == 2 and site.waiting())
        server.terminate()
        assert server.wait(60) == 0
        assert call.exception().code.name == "UNAVAILABLE"
    assert not any(map(is_running, stuck))
    (site.folder / "go").touch()
    assert next(site.serve().client.job_results(job.id)).output["number"] == 4


def test_metrics_logs_and_the_server_s_retention(site):
    flags = ("--metrics-listen", "127.0.0.1:0", "--workers", 0, "--log-level", "debug")
    client = site.serve(*flags, "--retention-s", 0).client
    client.assess(block(1))
    with refused("NOT_FOUND"):
        client.get_job("none")
    waiting, cancelled = client.submit_job([block(1)] * 3), client.submit_job(block(1))
    client.cancel_job(cancelled.id)
    eventually(lambda: [job.id for job in client.list_jobs()] == [waiting.id])
    with urllib.request.urlopen(f"http://{site.log('serving')[0]['metrics']}/metrics") as page:
        metrics = page.read().decode().splitlines()
    count = 'weldlife_call_seconds_count{{method="/weldlife.v1.{}",status="{}"}} 1.0'
    assert {
        count.format("AssessmentService/Assess", "OK"),
        count.format("JobService/GetJob", "NOT_FOUND"),
        "weldlife_jobs_queued 1.0",
        "weldlife_cases_waiting 3.0",
        "weldlife_workers 0.0",
        "weldlife_store_up 1.0",
    } <= set(metrics)
    records = [json.loads(line) for line in site.log_text().splitlines()]
    assert all({"time", "level", "message"} <= record.keys() for record in records)
    assert [record["status"] for record in site.log("call")[:2]] == ["OK", "NOT_FOUND"]


def test_workers_load_the_codes_and_a_mismatch_is_logged(site):
    (site.folder / "own.toml").write_text(
        'weldlife_api = 1\nname = "own"\ntitle = "Own"\nedition = "1"\ndocument = "A test"\n'
        "[categories.A]\nreference_range_mpa = 50\nreference_cycles = 2e6\nslope = 3"
    )
    client = site.serve("--codes-dir", ".").client
    job = client.submit_job(wl.DamageCase(detail=wl.Detail("own", "A"), loading=block(1e6).loading))
    assert [result.damage for result in client.job_results(job.id)] == [4]
    assert not site.log("other codes")
    site.worker()
    eventually(lambda: site.log("other codes"))


def test_the_manual_has_every_setting_with_its_default(tmp_path):
    manual = "".join((ROOT / f"docs/{p}.md").read_text("utf-8") for p in ("settings", "security"))
    rows = dict(re.findall(r"^\| `(\w+)` \|([^|]*)\|", manual, re.MULTILINE))
    defaults = {name: field.default for name, field in FIELDS.items()} | attrs.asdict(wl.Limits())
    assert defaults.keys() <= rows.keys()
    for name, default in defaults.items():
        if type(default) in (int, float):
            assert float(rows[name]) == default, name
    formats = (ROOT / "docs/store-formats.md").read_text("utf-8")
    assert f"format version is **{FORMAT_VERSION}**" in formats
    for text in re.findall(r"```toml\n(.*?)```", manual, re.DOTALL):
        (tmp_path / "w.toml").write_text(text)
        load_settings({}, tmp_path / "w.toml")
