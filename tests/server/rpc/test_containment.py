"""One caller, or one plugin, costs the others nothing."""

import contextlib
import os
import re
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import numpy as np
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import weldlife as wl
from service_support import CURVE, Site, block, eventually, is_running, is_serving, probe, refused
from soak_support import children_of
from weldlife_api.messages import request_of
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import assessment_pb2_grpc, jobs_pb2, jobs_pb2_grpc
from weldlife_server.client import Credentials, MonitorSpec, ServiceError
from weldlife_server.client.channel import open_channel
from weldlife_server.processes.children import cores

TOKENS = {"ann": "the-test-token-of-ann", "bob": "the-test-token-of-bob"}
ASSESSMENT = "/weldlife.v1.AssessmentService/"
OUTSIDE = wl.Detail("probe-code", "A")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")) as site:
        (site.folder / "tokens").write_text("\n".join(map(" ".join, TOKENS.items())))
        flags = ("--tokens-file", "tokens", "--max-concurrent-calls", 8, "--workers", 0)
        site.server = site.serve(*flags)
        site.ann, site.bob = (client_of(site, name) for name in TOKENS)
        yield site


def client_of(site, name, **options):
    return site.client(site.server.address, credentials=Credentials(token=TOKENS[name]), **options)


def channel_of(site, name=None):
    return open_channel(site.server.address, Credentials(token=TOKENS.get(name)))


@contextlib.contextmanager
def stalled(channel, method, count, first=()):
    """Open calls that send the `first` messages, and then neither send nor end."""
    release = threading.Event()

    def messages():
        yield from first
        release.wait()

    with channel:
        try:
            yield [channel.stream_stream(method)(messages()) for _ in range(count)]
        finally:
            release.set()


def answered(client):
    with contextlib.suppress(ServiceError):
        return client.assess(block(1e6)).damage == 0.5


@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("/grpc.health.v1.Health/Check", None),
        ("/grpc.health.v1.Health/Watch", None),
        (ASSESSMENT + "Assess", "ann"),
        (ASSESSMENT + "AssessBatch", "ann"),
    ],
)
def test_callers_that_send_no_message_hold_nothing(site, method, name):
    with stalled(channel_of(site, name), method, 300) as calls:
        eventually(lambda: sum(call.done() for call in calls) >= 300 - 128)
        assert is_serving(site.server.address)
        assert [client.assess(block(1e6)).damage for client in (site.ann, site.bob)] == [0.5] * 2


def test_a_caller_that_stalls_later_gives_way_to_a_new_call(site):
    first = pb.AssessBatchRequest(request=request_of(block(1))).SerializeToString()
    eventually(lambda: answered(site.ann))
    with stalled(channel_of(site, "ann"), ASSESSMENT + "AssessBatch", 4, [first]) as calls:
        assert all(map(next, calls))
        eventually(lambda: answered(site.ann))
        eventually(lambda: sum(call.done() for call in calls) == 1)
    assert eventually(lambda: [r for r in site.log("call") if r["status"] == "ABORTED"])


def test_one_owner_s_watches_and_calls_leave_room_for_another(site):
    jobs = {name: client_of(site, name).submit_job(block(1)) for name in TOKENS}
    with channel_of(site, "ann") as channel:
        watch, watches = jobs_pb2_grpc.JobServiceStub(channel).WatchJob, []
        for _ in range(4):
            next(call := watch(jobs_pb2.WatchJobRequest(id=jobs["ann"].id)))
            watches.append(call)
        with refused("RESOURCE_EXHAUSTED", "your share of the limit max_concurrent_calls = 8"):
            next(site.ann.watch_job(jobs["ann"].id))
        assert next(site.bob.watch_job(jobs["bob"].id)).state == "queued"
        assert site.ann.assess(block(1e6)).damage == 0.5
    with ThreadPoolExecutor(4) as pool:
        try:
            calls = [pool.submit(site.ann.assess, probe(until="free", number=n)) for n in range(4)]
            eventually(lambda: len(site.waiting()) == 4)
            with refused("RESOURCE_EXHAUSTED", "your share"):
                site.ann.catalogue()
            assert site.bob.assess(probe(number=5)).output["number"] == 5
        finally:
            (site.folder / "free").touch()
    assert [call.result().output["number"] for call in calls] == [0, 1, 2, 3]


def test_health_can_be_watched_and_names_no_unknown_service(site):
    with channel_of(site) as channel:
        stub, request = health_pb2_grpc.HealthStub(channel), health_pb2.HealthCheckRequest
        watch = stub.Watch(request(service="weldlife.v1.JobService"), timeout=90)
        site.ann.submit_job(block(1))  # and there is no worker
        statuses = (health_pb2.HealthCheckResponse.ServingStatus.Name(a.status) for a in watch)
        assert "NOT_SERVING" in statuses
        assert site.log("no worker is alive")
        assert is_serving(site.server.address)
        with pytest.raises(grpc.RpcError, match="NOT_FOUND"):
            stub.Check(request(service="none"))


def test_a_plugin_that_crashes_costs_its_own_case_alone(site):
    with refused("INTERNAL", "plugin 'probe': the case killed its process (exit status 1)"):
        site.ann.assess(probe(fault="exit"))
    cases = [block(1e6), probe(fault="crash"), probe(fault="sys.exit"), probe(number=3)]
    first, crashed, left, last = site.ann.assess_batch(cases)
    assert (first.damage, last.output["number"]) == (0.5, 3)
    assert "plugin 'probe'" in str(crashed)
    assert "plugin 'probe'" in str(left)
    assert site.log(re.search(r"id (\w+)$", str(left))[1])[0]["owner"] == "ann"


def test_a_plugin_that_hangs_is_killed_when_its_caller_goes(site):
    with channel_of(site, "ann") as channel:
        assess = channel.unary_unary(ASSESSMENT + "Assess")
        call = assess.future(request_of(probe(until="never")).SerializeToString())
        (pid,) = eventually(site.waiting)
        assert pid != site.server.pid
        call.cancel()
        eventually(lambda: not is_running(pid))


def test_work_that_no_checkpoint_can_stop_is_done_where_it_can_be_killed(site):
    for pid in children_of(site.server.pid):
        os.kill(pid, signal.SIGKILL)
    eventually(lambda: not any(map(is_running, children_of(site.server.pid))))
    rows = np.ones(2_000_001)
    case = wl.DamageCase(curve=CURVE, loading=wl.Mix([wl.Spectrum(100 * rows, rows)]))
    assert site.ann.assess(block(1e6)).damage == 0.5
    assert not any(map(is_running, children_of(site.server.pid)))
    assert site.ann.assess(case).damage == pytest.approx(2_000_001 / 2e6)
    assert any(map(is_running, children_of(site.server.pid)))


def test_streams_reports_and_monitors_are_contained_too(site):
    def streamed():
        chunks = (np.tile([0.0, 100.0], 200_000) for _ in range(3))
        return wl.DamageCase(detail=OUTSIDE, loading=wl.History(wl.SampleStream(chunks)))

    assert site.ann.assess(streamed()).damage == pytest.approx(599_999.5 / 2e6, rel=1e-12)
    with pytest.raises(wl.InputError, match=r"^damage\.detail\.category"):
        site.ann.assess(
            wl.DamageCase(detail=wl.Detail("probe-code", "Z"), loading=block(1).loading)
        )
    site.ann.create_monitor("gauge", MonitorSpec(detail=OUTSIDE, sample_rate_hz=1))
    site.ann.append_samples("gauge", [0, 100, 0], offset=0)
    (site.folder / "crash-the-code").touch()
    with refused("INTERNAL", "plugin 'probe'"):
        site.ann.assess(streamed())
    with refused("INTERNAL", "plugin 'probe'"):
        site.ann.read_monitor("gauge")
    with refused("INTERNAL", "plugin 'probe'"):
        site.ann.report({"a": wl.DamageCase(detail=OUTSIDE, loading=block(1).loading)})
    (site.folder / "crash-the-code").unlink()
    assert site.ann.read_monitor("gauge").damage == pytest.approx(5e-7)


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux")
def test_a_message_of_empty_cases_is_refused_before_it_is_built(site):
    def peak_bytes():
        status = Path(f"/proc/{site.server.pid}/status").read_text()
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    before = peak_bytes()
    with channel_of(site, "ann") as channel, pytest.raises(grpc.RpcError) as caught:
        channel.unary_unary("/weldlife.v1.JobService/SubmitJob")(b"\n\0" * 10**7)
    assert caught.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
    assert caught.value.details().startswith("requests: has more items than the limit max_batch")
    assert peak_bytes() - before < 200e6  # built, it takes over 600 MB


@pytest.fixture(scope="module")
def helpers(site):
    """The processes that a large batch starts, once each is ready."""
    if cores() == 1:
        pytest.skip("one core is not shared")
    before = set(children_of(site.server.pid))
    list(site.ann.assess_batch([block(1)] * 300))
    eventually(lambda: len(set(children_of(site.server.pid)) - before) == min(cores(), 8))
    assert eventually(lambda: len(site.log("process for batches ready")) >= min(cores(), 8))
    return set(children_of(site.server.pid)) - before


def test_a_shared_batch_keeps_its_order_and_each_fault_in_its_place(site, helpers):
    cases = [block(number + 1) for number in range(400)]
    cases[70], cases[71], cases[300] = probe(fault="exit"), probe(number=3), probe(fault="raise")
    cases[150] = wl.DamageCase(detail=wl.Detail("iiw", "none"), loading=cases[0].loading)
    outcomes = dict(enumerate(site.ann.assess_batch(cases)))
    assert all("plugin 'probe'" in str(outcomes.pop(number)) for number in (70, 300))
    assert outcomes.pop(71).output["number"] == 3
    assert outcomes.pop(150).field == "damage.detail.category"
    assert [each.total_cycles - 1 for each in outcomes.values()] == list(outcomes)
    assert all(map(is_running, helpers))


def test_one_case_to_a_message_is_answered_so_and_with_the_same_bytes(site, helpers):
    requests = [request_of(block(number + 1), id=str(number)) for number in range(100)]
    with channel_of(site, "ann") as channel:
        stub = assessment_pb2_grpc.AssessmentServiceStub(channel)
        answers = stub.AssessBatch(pb.AssessBatchRequest(request=each) for each in requests)
        assert [each.response for each in answers] == list(map(stub.Assess, requests))
        both = pb.AssessBatchRequest(request=requests[0], requests=requests)
        answers = stub.AssessBatch(iter([pb.AssessBatchRequest(requests=requests[:1]), both]))
        assert [each.id for each in next(answers).responses] == ["0"]
        with pytest.raises(grpc.RpcError, match="give one"):
            next(answers)


def test_a_batch_loses_nothing_when_its_processes_are_killed(site, helpers):
    answers = site.ann.assess_batch([block(number + 1) for number in range(1500)])
    first = next(answers)
    for pid in helpers:
        os.kill(pid, signal.SIGKILL)
    assert [each.total_cycles for each in (first, *answers)] == list(range(1, 1501))


@pytest.mark.parametrize("detail", [wl.Detail("iiw", "FAT80"), OUTSIDE])
def test_a_streamed_matrix_gives_what_one_message_would(site, detail):
    range_mpa = np.random.default_rng(1).uniform(1, 90, (5000, 64))
    case = wl.ColumnarCase(details=[detail], range_mpa=range_mpa, cycles=np.ones(64))
    streamed = site.ann.assess(case)
    (whole,) = site.ann.assess_batch([case])
    assert streamed.damage.tolist() == whole.damage.tolist()
    assert (streamed.provenance, streamed.notices) == (whole.provenance, whole.notices)
