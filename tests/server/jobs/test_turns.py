"""Owners and jobs take turns, large jobs move in small steps, and no part stays lost."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa

import weldlife as wl
from service_support import Site, block, eventually, is_running, probe, refused
from soak_support import SPEC, children_of, freeze_in_a_write, numbers
from weldlife_api.messages import request_of
from weldlife_api.v1 import jobs_pb2 as pb
from weldlife_server.client import Credentials
from weldlife_server.config.settings import Settings
from weldlife_server.jobs import removal
from weldlife_server.jobs.records import Jobs
from weldlife_server.store import tables
from weldlife_server.store.database import Store

TOKENS = {"ann": "the-test-token-of-ann", "bob": "the-test-token-of-bob"}


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def site(request, tmp_path_factory):
    is_postgres = request.param == "postgres"
    url = request.getfixturevalue("postgres").new_database() if is_postgres else None
    with Site(tmp_path_factory.mktemp("site"), url) as site:
        (site.folder / "tokens").write_text("\n".join(map(" ".join, TOKENS.items())))
        address = site.serve("--tokens-file", "tokens").address
        site.ann, site.bob = (
            site.client(address, credentials=Credentials(token=token)) for token in TOKENS.values()
        )
        site.settings = Settings(data_dir=site.folder / "weldlife-data", database_url=url)
        site.store = Store(site.settings)
        yield site
        site.store.engine.dispose()


@pytest.fixture(autouse=True)
def _no_jobs_left(site):
    yield
    for job in site.ann.list_jobs():
        site.ann.delete_job(job.id)
    eventually(lambda: not case_rows(site))


def case_rows(site):
    with site.store.reading() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(tables.cases))


def test_one_owner_s_many_jobs_do_not_keep_another_waiting(site):
    for _ in range(40):
        site.ann.submit_job(probe(until="start", sleep_s=0.1))
    job = site.bob.submit_job(block(1e6))
    (site.folder / "start").touch()
    finished_unix_s = list(site.bob.watch_job(job.id))[-1].finished_unix_s
    earlier = [j for j in site.ann.list_jobs(state="done") if j.finished_unix_s < finished_unix_s]
    assert len(earlier) < 30  # each draw is even, so by chance once in 2^29
    site.bob.delete_job(job.id)


def test_a_small_job_passes_even_a_part_of_slow_cases(site):
    slow = site.ann.submit_job([probe(sleep_s=0.5)] * 10_000)  # a part would take 156 s
    eventually(lambda: site.ann.get_job(slow.id).answered_cases)
    assert next(site.ann.job_results(site.ann.submit_job(block(1e6)).id)).damage == 0.5
    answered = site.ann.get_job(slow.id).answered_cases
    assert answered < 100
    eventually(lambda: site.ann.get_job(slow.id).answered_cases > answered)


def test_a_part_that_is_handed_back_loses_no_case(site):
    jobs = [site.ann.submit_job([probe(number=n, sleep_s=2.1 * (n == 0)) for n in range(9)])]
    jobs.append(site.ann.submit_job(probe(number=9)))
    assert [numbers(site.ann, job.id) for job in jobs] == [list(range(9)), [9]]
    assert not site.log("had no parts")


def test_appends_get_in_while_a_large_job_is_stored_and_nobody_sees_half_of_it(site):
    site.ann.create_monitor("gauge", SPEC)
    request = pb.SubmitJobRequest(requests=[request_of(block(1))] * 9000, request_id="large")
    jobs, seen = Jobs(site.store, site.settings), []

    def between_transactions():
        site.ann.append_samples("gauge", [0], offset=len(seen))
        seen.append((case_rows(site), list(site.ann.list_jobs())))

    job = jobs.submit("name:ann", request, between_transactions)
    assert seen[-3:] == [(2000, []), (4000, []), (6000, [])]
    assert jobs.submit("name:ann", request, lambda: None).id == job.id
    assert case_rows(site) == site.ann.get_job(job.id).cases == 9000
    site.ann.delete_job(job.id)
    eventually(lambda: not case_rows(site))


def test_simultaneous_repeats_of_a_large_job_make_one(site):
    cases = [probe(until="never")] * 4500
    with ThreadPoolExecutor(3) as pool:
        ids = set(pool.map(lambda _: site.ann.submit_job(cases, request_id="one").id, range(3)))
    assert len(ids) == 1
    eventually(lambda: case_rows(site) == 4500)


def test_what_a_dead_server_had_half_stored_is_removed(site, monkeypatch):
    def die():
        if case_rows(site):
            monkeypatch.setattr(removal, "remove", lambda *_: None)
            raise KeyboardInterrupt

    request = pb.SubmitJobRequest(requests=[request_of(block(1))] * 5000)
    with pytest.raises(KeyboardInterrupt):
        Jobs(site.store, site.settings).submit("name:ann", request, die)
    with site.store.writing() as connection:
        later = tables.jobs.update().values(expires_unix_s=tables.jobs.c.expires_unix_s - 60)
        (id,) = connection.scalars(later.returning(tables.jobs.c.id))
    with refused("NOT_FOUND"):
        site.ann.get_job(id)
    eventually(lambda: not case_rows(site))


def test_a_job_whose_parts_are_lost_is_queued_again(site):
    job = site.ann.submit_job([probe(number=n, until="found") for n in range(16)])
    eventually(site.waiting)
    table = "workflow_status" if site.store.is_sqlite else "dbos.workflow_status"
    with site.store.writing() as connection:
        lost = connection.exec_driver_sql(f"DELETE FROM {table} WHERE status = 'ENQUEUED'")
        assert lost.rowcount == 3
    (site.folder / "found").touch()
    assert numbers(site.ann, job.id) == list(range(16))
    (record,) = eventually(lambda: site.log("had no parts"))
    assert (record["job"], record["owner"]) == (job.id, "ann")


def test_a_case_whose_process_freezes_is_tried_again(site):
    job = site.ann.submit_job(probe(number=1, until="thaw"))
    (pid,) = eventually(site.waiting)
    os.kill(pid, signal.SIGSTOP)
    (site.folder / "thaw").touch()
    assert (numbers(site.ann, job.id), is_running(pid)) == ([1], False)


def test_a_lone_worker_outlives_sighup_but_keeps_no_lock_when_frozen(site):
    worker = site.worker()
    worker.send_signal(signal.SIGHUP)
    time.sleep(0.3)
    assert worker.poll() is None
    guards = children_of(worker.pid)
    (record,) = (each for each in site.log("worker ready") if each["pid"] == worker.pid)
    freeze_in_a_write(site, worker.pid, record["worker"])
    assert next(site.ann.job_results(site.ann.submit_job(block(1e6)).id)).damage == 0.5
    if site.store.is_sqlite:
        assert worker.wait(60) == -signal.SIGKILL
    else:
        eventually(lambda: site.log("stalled database sessions ended"))
    site.kill(worker)
    eventually(lambda: not any(map(is_running, guards)))


def test_quick_cases_that_run_together_keep_their_places_around_slow_and_bad_ones(site):
    cases = [block(number + 1) for number in range(600)]
    cases[3], cases[200] = probe(fault="exit"), probe(number=7, sleep_s=0.3)
    cases[400] = wl.DamageCase(detail=wl.Detail("iiw", "none"), loading=cases[0].loading)
    job = site.ann.submit_job(cases, brief=True)
    outcomes = dict(enumerate(site.ann.job_results(job.id)))
    assert "killed its worker process" in str(outcomes.pop(3))
    assert outcomes.pop(200).output["number"] == 7
    assert outcomes.pop(400).field == "damage.detail.category"
    assert [(each.total_cycles - 1, each.steps) for each in outcomes.values()] == [
        (number, ()) for number in outcomes
    ]
    assert site.ann.get_job(job.id).error_cases == 2
