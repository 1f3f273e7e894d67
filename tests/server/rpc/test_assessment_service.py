import signal

import grpc
import numpy as np
import pytest
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_status import rpc_status

import weldlife as wl
from support import run, running_server
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import assessment_pb2_grpc

CURVE = {"reference_range_mpa": 100, "reference_cycles": 2e6, "slope": 3}


@pytest.fixture
def stub(address):
    with grpc.insecure_channel(address) as channel:
        yield assessment_pb2_grpc.AssessmentServiceStub(channel)


def request(**loading):
    return pb.AssessRequest(id="a", damage={"curve": CURVE, "loading": loading})


def refusal(call, *arguments):
    with pytest.raises(grpc.RpcError) as caught:
        call(*arguments)
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    bad_request = error_details_pb2.BadRequest()
    rpc_status.from_call(caught.value).details[0].Unpack(bad_request)
    return bad_request.field_violations[0]


def test_listed_packed_and_streamed_samples_give_one_answer(stub):
    samples = np.array([0.0, 100, 0])
    listed = stub.Assess(request(history={"stress_mpa": samples}))
    packed = stub.Assess(request(history={"stress_mpa_packed": samples.tobytes()}))
    messages = [
        pb.AssessStreamRequest(request=request(history={}), stress_mpa=samples[:1]),
        pb.AssessStreamRequest(stress_mpa_packed=samples[1:].tobytes()),
    ]
    assert listed == packed == stub.AssessStream(iter(messages)).response
    assert (listed.id, listed.damage.damage) == ("a", pytest.approx(5e-7))
    assert len(listed.provenance.input_sha256) == 64


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        (request(spectrum={"range_mpa": [1], "cycles": [-1]}), "damage.loading.spectrum.cycles[0]"),
        (request(history={"stress_mpa": [0, np.nan]}), "damage.loading.history.stress_mpa[1]"),
        (
            request(history={"stress_mpa_packed": b"123"}),
            "damage.loading.history.stress_mpa_packed",
        ),
        (
            request(history={"stress_mpa": [1], "stress_mpa_packed": bytes(8)}),
            "damage.loading.history.stress_mpa",
        ),
        (request(history={"stress_mpa": [1], "repeats": 0}), "damage.loading.history.repeats"),
        (request(history={}), "damage.loading.history.stress_mpa"),
        (request(weibull={"shape": 1, "cycles": 9}), "damage.loading.weibull.max_range_mpa"),
        (request(mix={"parts": [{}]}), "damage.loading.mix.parts[0]"),
        (pb.AssessRequest(damage={"curve": CURVE}), "damage.loading"),
        (pb.AssessRequest(custom={"check": "é" * 9000}), "custom.check"),
        (pb.AssessRequest(), ""),
    ],
)
def test_bad_input_names_its_field(stub, bad, field):
    assert refusal(stub.Assess, bad).field == field


def test_a_field_from_a_newer_client_is_refused(stub):
    newer = request(history={"stress_mpa": [0, 1]})
    newer.damage.curve.MergeFromString(b"\xf8\x06\x01")
    violation = refusal(stub.Assess, newer)
    assert (violation.field, "unknown field number 111" in violation.description) == (
        "damage.curve",
        True,
    )


@pytest.mark.parametrize(
    ("messages", "words"),
    [
        ([], "first message"),
        ([{"request": request(history={"stress_mpa": [1]})}], "no stress_mpa of its own"),
        ([{"request": request(mix={"parts": [{"history": {}}] * 2})}], "only one history"),
        ([{"request": request(history={})}] * 2, "only the first"),
    ],
)
def test_bad_streams(stub, messages, words):
    stream = (pb.AssessStreamRequest(**message) for message in messages)
    assert words in refusal(stub.AssessStream, stream).description


def test_count_cycles(stub):
    call = pb.CountCyclesRequest(count={"history": {"stress_mpa": [0, 4, 0]}, "positions": True})
    count = stub.CountCycles(call).response.count
    assert (count.range_mpa, count.end_sample, count.matrix.cycles) == ([4, 4], [1, 2], [1])


def test_assess_columns(stub):
    case = {
        "curves": [CURVE],
        "range_mpa": {"columns": 2, "values": [100, 200, 50, 0]},
        "cycles": {"columns": 2, "values": [1e6, 1e6]},
    }
    result = stub.AssessColumns(pb.AssessColumnsRequest(columnar=case)).response.columnar
    assert (list(result.damage), result.failing_rows) == (pytest.approx([4.5, 0.0625]), 1)
    case["range_mpa"]["columns"] = 3
    assert (
        refusal(stub.AssessColumns, pb.AssessColumnsRequest(columnar=case)).field
        == "columnar.range_mpa.columns"
    )


def test_client_report(client):
    case = wl.DamageCase(detail=wl.Detail("jssc", "E"), loading=wl.Spectrum([80], [4e6]))
    page = client.report({"<web>": case})
    assert ("&lt;web&gt;" in page, "FAIL" in page) == (True, True)


def test_client_returns_what_the_engine_does(client):
    samples = np.random.default_rng(2).normal(0, 20, 700_000)
    loading = wl.Mix([wl.History(samples, duration_s=9), wl.Weibull(90, 1, 1e5, duration_s=9)])
    detail = wl.Detail("iiw", "FAT80", options={"gamma_m": 1.15})
    case = wl.DamageCase(detail=detail, loading=loading, compare_rules=True)
    remote, local = client.assess(case), wl.assess(case, hash_input=True)
    for name in (
        "damage",
        "life_years",
        "verdict",
        "curve",
        "bands",
        "rules",
        "steps",
        "provenance",
    ):
        assert getattr(remote, name) == getattr(local, name)
    counted = client.assess(wl.CountCase(wl.History([0, 5, 0]), positions=True))
    assert counted.end_sample.tolist() == [1, 2]


def test_a_stream_that_breaks_gives_no_answer(client):
    def chunks():
        yield [0, 100, 0]
        raise OSError("the logger is gone")

    with pytest.raises(OSError, match="logger"):
        client.assess(wl.CountCase(wl.History(wl.SampleStream(chunks()))))


def test_one_bad_case_does_not_sink_the_batch(client):
    cases = [
        wl.DamageCase(detail=wl.Detail("jssc", c), loading=wl.Spectrum([80], [2e6])) for c in "EZE"
    ]
    first, error, last = client.assess_batch(cases)
    assert (first.damage, error.field, last.damage) == (1, "damage.detail.category", 1)


def test_catalogue(client):
    catalogue = client.catalogue()
    assert catalogue == wl.catalogue()
    iiw = next(entry for entry in catalogue.entries if entry.name == "iiw")
    assert [edition.name for edition in iiw.editions] == ["2008", "1996"]
    assert iiw.options_schema["properties"]["gamma_m"]["minimum"] == 1
    assert {"secondary", "unchecked"} <= {source.status for source in iiw.sources}


def test_a_taken_port_is_an_error(address, tmp_path):
    second = run("serve", "--listen", address, cwd=tmp_path)
    assert second.returncode == 2
    assert address in second.stderr


def test_healthy_then_a_clean_stop(tmp_path):
    with running_server(tmp_path) as (process, address), grpc.insecure_channel(address) as channel:
        answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest())
        assert answer.status == health_pb2.HealthCheckResponse.SERVING
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 0


def test_brief_answers_keep_their_notices(client):
    case = wl.DamageCase(detail=wl.Detail("iiw", "FAT80"), loading=wl.Spectrum([40], [1e8]))
    for result in (client.assess(case, brief=True), *client.assess_batch([case] * 3, brief=True)):
        assert (result.steps, result.bands) == ((), ())
        assert result.notices == wl.assess(case).notices != ()
