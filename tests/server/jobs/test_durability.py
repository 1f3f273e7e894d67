"""Nothing acknowledged is lost or counted twice, whatever dies."""

import contextlib
import random
import resource
import signal
import sqlite3
import time

import numpy as np
import pytest
import sqlalchemy as sa

import weldlife as wl
from service_support import CURVE, Site, block, eventually, is_running, is_serving, probe, refused
from soak_support import SPEC, Soak, numbers, steady_use
from support import run
from weldlife_server.config.settings import Settings
from weldlife_server.jobs.part import MAX_LOST_WORKERS
from weldlife_server.store import tables
from weldlife_server.store.database import Store


def test_a_short_soak(tmp_path, database_url):
    """scripts/soak.py runs a long one."""
    with Site(tmp_path, database_url) as site:
        soak = Soak(site, random.Random(7))
        with steady_use(soak.client):
            for mishap in (soak.freeze_worker_in_a_write, soak.kill_server_and_children):
                soak.suffer(mishap)
        assert site.log("frozen worker is killed") or site.log("stalled database sessions ended")


def test_children_do_not_outlive_their_server_and_a_restart_resumes(site):
    server = site.serve()
    job = server.client.submit_job([probe(number=0), probe(number=1, until="go"), probe(number=2)])
    (runner,) = eventually(site.waiting)
    eventually(lambda: server.client.get_job(job.id).answered_cases)
    worker = site.log("worker started")[-1]["worker_pid"]
    server.kill()
    eventually(lambda: not (is_running(worker) or is_running(runner)))
    (site.folder / "go").touch()
    results = [result.output for result in site.serve().client.job_results(job.id)]
    assert [result["number"] for result in results] == [0, 1, 2]
    assert worker in [result["worker"] for result in results]
    assert results[1]["worker"] != worker


def test_a_case_that_takes_whole_workers_with_it_fails_alone(site):
    client = site.serve("--workers", 0).client
    cases = [probe(number=n) for n in range(9)]
    cases[4] = probe(fault="kill its worker")
    job = client.submit_job(cases)
    # Spares the test all but the last two of the deaths.
    with Store(Settings(data_dir=site.folder / "weldlife-data")).writing() as connection:
        update = tables.cases.update().where(tables.cases.c.position == 4)
        connection.execute(update.values(starts=MAX_LOST_WORKERS - 2))
    site.serve()
    results = list(client.job_results(job.id))
    assert f"{MAX_LOST_WORKERS} workers were lost" in str(results.pop(4))
    assert [result.output["number"] for result in results] == [0, 1, 2, 3, 5, 6, 7, 8]
    assert len(site.log("worker died")) == 2


def test_two_workers_share_a_batch_and_one_finishes_it_alone(postgres, tmp_path):
    with Site(tmp_path, postgres.new_database()) as site:
        starting = [site.start("serve", "--listen", "127.0.0.1:0", "--workers", 0) for _ in "ab"]
        one, other = (site.ready(server).client for server in starting)
        victim, survivor = site.worker(), site.worker()
        # Parts have ten cases; each worker sticks in the middle of its first.
        job = one.submit_job([probe(number=n, until="go" * (n % 10 == 5)) for n in range(100)])
        eventually(lambda: len(site.waiting()) == 2 and other.get_job(job.id).answered_cases == 10)
        victim.kill()
        eventually(lambda: len(site.waiting()) == 1)
        (site.folder / "go").touch()
        results = [result.output for result in other.job_results(job.id)]
        assert [result["number"] for result in results] == list(range(100))
        workers = [result["worker"] for result in results]
        assert (workers.count(victim.pid), workers.count(survivor.pid)) == (5, 95)
        assert one.get_job(job.id).answered_cases == 100
        assert not (site.folder / "weldlife-data").exists()


def test_a_worker_that_was_taken_for_dead_counts_nothing_twice(site):
    client, sleeper = site.serve("--workers", 0).client, site.worker()
    job = client.submit_job([probe(number=n, until="go") for n in range(2)])
    eventually(site.waiting)
    sleeper.send_signal(signal.SIGSTOP)
    (site.folder / "go").touch()
    # It may have been stopped in the middle of a heartbeat, with SQLite's one lock.
    with contextlib.closing(
        sqlite3.connect(site.folder / "weldlife-data/weldlife.sqlite", 1)
    ) as db:
        eventually(lambda: _can_write(db, sleeper))
    other = site.worker()
    assert [result.output["worker"] for result in client.job_results(job.id)] == [other.pid] * 2
    sleeper.send_signal(signal.SIGCONT)
    site.kill(other)
    assert numbers(client, client.submit_job(probe(number=7)).id) == [7]
    assert [result.output["worker"] for result in client.job_results(job.id)] == [other.pid] * 2
    assert client.get_job(job.id).answered_cases == 2


def test_a_part_that_was_claimed_but_never_begun_is_queued_again(site):
    client, worker = site.serve("--workers", 0).client, site.worker()
    store = Store(Settings(data_dir=site.folder / "weldlife-data"))
    claim = "UPDATE workflow_status SET status = 'PENDING', executor_id = ?"
    id = site.log("worker ready")[0]["worker"]
    jobs = [client.submit_job(probe(number=n, until="go")) for n in range(2)]
    eventually(site.waiting)
    with store.writing() as connection:
        assert connection.exec_driver_sql(f"{claim} WHERE status = 'ENQUEUED'", (id,)).rowcount == 1
    (site.folder / "go").touch()
    assert [numbers(client, job.id) for job in jobs] == [[0], [1]]
    assert worker.poll() is None
    with store.reading() as connection:
        eventually(lambda: not connection.exec_driver_sql("SELECT * FROM workflow_status").all())


def _can_write(database, stopped):
    try:
        database.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError:
        stopped.send_signal(signal.SIGCONT)
        time.sleep(0.02)
        stopped.send_signal(signal.SIGSTOP)
        return False
    database.rollback()
    return True


def test_a_lost_database_is_a_clear_error_and_service_resumes(postgres, tmp_path):
    with Site(tmp_path, postgres.new_database()) as site:
        server = site.serve("--log-level", "debug")
        client = server.client
        with steady_use(client):
            eventually(lambda: any(job.answered_cases for job in client.list_jobs()))
            postgres.stop()
            try:
                with refused("UNAVAILABLE", "nothing is acknowledged"):
                    client.submit_job(block(1))
                assert client.assess(block(1e6)).damage == 0.5
                eventually(lambda: not is_serving(server.address, "JobService"))
                assert is_serving(server.address, "AssessmentService")
                failed = run("worker", env=site.env, cwd=tmp_path)
            finally:
                postgres.start()
            eventually(lambda: is_serving(server.address, "MonitorService"))
        assert (failed.returncode, "cannot open the store" in failed.stderr) == (3, True)
        assert postgres.PASSWORD not in site.log_text() + failed.stderr


def test_a_long_case_rides_out_a_lost_database_and_a_dump_restores_it(postgres, tmp_path):
    original, restored, dump = postgres.new_database(), postgres.new_database(), "weldlife.dump"
    with Site(tmp_path, original) as site:
        client = site.serve().client
        job = client.submit_job(probe(number=3, until="go"))
        runner = eventually(site.waiting)
        postgres.run("pg_dump", "--format", "custom", "--file", dump, original)
        postgres.stop()
        time.sleep(1.5)
        postgres.start()
        assert site.waiting() == runner
        (tmp_path / "go").touch()
        assert numbers(client, job.id) == [3]
    postgres.run("pg_restore", "--dbname", restored, dump)
    with Site(tmp_path, restored) as site:
        client = site.serve().client
        assert numbers(client, job.id) == [3]
        assert numbers(client, client.submit_job(probe(number=4)).id) == [4]


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
def test_a_disk_that_takes_no_more_is_never_acknowledged(site):
    server = site.serve("--workers", 0)
    client, unlimited = server.client, resource.RLIM_INFINITY
    client.create_monitor("gauge", SPEC)
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (1 << 20, unlimited))
    chunks, offset = np.random.default_rng(1).normal(0, 30, (1500, 1000)), 0
    with refused("UNAVAILABLE", "disk is full"):
        for chunk in chunks:
            offset = client.append_samples("gauge", chunk, offset=offset)
    with refused("UNAVAILABLE", "disk is full"):
        client.submit_job(wl.CountCase(wl.History(chunks.ravel())))
    assert (client.read_monitor("gauge").monitor.samples, list(client.list_jobs())) == (offset, [])
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    client.append_samples("gauge", chunks.ravel()[offset:], offset=offset)
    whole = wl.assess(wl.DamageCase(curve=CURVE, loading=wl.History(chunks.ravel())))
    assert client.read_monitor("gauge").damage == pytest.approx(whole.damage, rel=1e-12)


def test_sqlite_s_own_full_is_resource_exhausted(tmp_path):
    store = Store(Settings(data_dir=tmp_path / "a ?b#c%41 é"))
    with refused("RESOURCE_EXHAUSTED", "disk is full"), store.writing() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count = 1")
        row = {"id": "x" * 10**6, "beat_unix_s": 0, "timeout_s": 0, "plugins_sha256": ""}
        connection.execute(tables.workers.insert(), row)
    assert [path.name for path in tmp_path.iterdir()] == ["a ?b#c%41 é"]
    assert sa.inspect(store.engine).has_table("workflow_status")


def test_a_backup_of_a_running_server_can_be_served(site):
    client = site.serve("--workers", 0).client
    job = client.submit_job(block(1e6))
    client.create_monitor("gauge", SPEC)
    client.append_samples("gauge", [0, 100, 0], offset=0)
    assert [run("backup", "copy", cwd=site.folder).returncode for _ in range(2)] == [0, 2]
    assert run("backup", "other", "--data-dir", "none", cwd=site.folder).returncode == 2
    restored = site.serve("--data-dir", "copy").client
    assert [result.damage for result in restored.job_results(job.id)] == [0.5]
    assert restored.read_monitor("gauge").damage == pytest.approx(5e-7)
    assert client.get_job(job.id).state == "queued"


def test_a_newer_store_is_refused_untouched(tmp_path):
    store = Store(Settings(data_dir=tmp_path))
    with store.writing() as connection:
        connection.execute(tables.store.update().values(format_version=tables.FORMAT_VERSION + 1))
    store.engine.dispose()
    before = (tmp_path / "weldlife.sqlite").read_bytes()
    for command in (["serve", "--listen", "127.0.0.1:0"], ["worker"]):
        done = run(*command, "--data-dir", tmp_path)
        assert (done.returncode, "install a newer Weldlife" in done.stderr) == (2, True)
    assert (tmp_path / "weldlife.sqlite").read_bytes() == before
