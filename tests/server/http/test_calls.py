import base64
import gzip
import json
import signal
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import openapi_spec_validator
import pytest
from google.protobuf import descriptor_pb2, json_format
from google.rpc.error_details_pb2 import BadRequest

import weldlife as wl
from http_support import ASSESS, JSSC_E, answer, call, connect, send, url_of
from service_support import eventually, probe
from support import ROOT, blocks, run, shell
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_server.config.origins import Origins
from weldlife_server.config.settings import Settings
from weldlife_server.rpc.security import refuse_exposure

CASE = {"damage": JSSC_E}
PATH = f"/weldlife.v1.{ASSESS}"
DOCS_URL = "http://127.0.0.1:8080/"


def waiting(name):
    return {"custom": {"check": "probe", "input": {"until": name}}}


def test_the_answer_is_that_of_the_command(web, tmp_path):
    (tmp_path / "case.json").write_text(json.dumps({"id": "a", **CASE}))
    found = answer(web.url, ASSESS, {"id": "a", **CASE})
    assert (found["damage"]["damage"], found["verdict"]) == (pytest.approx(0.5), "VERDICT_PASS")
    assert found == json.loads(run("assess", tmp_path / "case.json", "--json").stdout)


def test_zero_and_infinity_are_written_out(web):
    small = JSSC_E | {"loading": {"spectrum": {"range_mpa": [5], "cycles": [10]}}}
    found = answer(web.url, ASSESS, {"damage": small})["damage"]
    assert (found["damage"], found["life_cycles"]) == (0, "Infinity")


def test_protobuf_and_gzip(web):
    content = json_format.ParseDict(CASE, pb.AssessRequest()).SerializeToString()
    headers = {"Content-Type": "application/proto", "Content-Encoding": "gzip"}
    found = call(web.url, ASSESS, gzip.compress(content), headers | {"Accept-Encoding": "gzip"})
    assert pb.AssessResponse.FromString(gzip.decompress(found.body)).damage.damage == pytest.approx(
        0.5
    )
    unknown = call(
        web.url, ASSESS, content + b"\xf8\x07\x01", {"Content-Type": "application/proto"}
    )
    assert "unknown field number 127" in unknown.json["message"]


def test_a_refusal_names_the_field(web):
    detail = {"code": "jssc", "category": "E", "thicknes_mm": 50}
    found = call(web.url, ASSESS, {"damage": JSSC_E | {"detail": detail}})
    assert (found.status, found.json["code"]) == (400, "invalid_argument")
    assert "did you mean 'thickness_mm'" in found.json["message"]
    (detail,) = found.json["details"]
    (violation,) = BadRequest.FromString(base64.b64decode(detail["value"] + "==")).field_violations
    assert violation.field == "damage.detail.thicknes_mm"


def test_the_statuses_of_the_services_come_through(web):
    missing = call(web.url, "JobService/GetJob", {"id": "none"})
    assert (missing.status, missing.json["code"]) == (404, "not_found")
    detail = {"code": "en1993-1-9", "category": "80"}
    doubtful = call(web.url, ASSESS, {"strict": True, "damage": JSSC_E | {"detail": detail}})
    assert doubtful.json["code"] == "failed_precondition"
    broken = call(web.url, ASSESS, {"custom": {"check": "probe", "input": {"fault": "raise"}}})
    assert (broken.status, "for the log alone" in broken.json["message"]) == (500, False)


@pytest.mark.parametrize("is_packed", [False, True])
def test_the_limit_on_size_holds_after_unpacking(web, is_packed):
    body = b" " * 9_000_000 + json.dumps(CASE).encode()
    headers = {"Content-Encoding": "gzip"} if is_packed else {}
    found = call(web.url, ASSESS, gzip.compress(body) if is_packed else body, headers)
    assert (found.status, found.json["message"]) == (
        429,
        "request: exceeds the limit max_json_bytes = 8000000",
    )


def test_json_meets_the_limits_on_lists(web):
    for count, words in ((1_000_001, "max_batch_cases"), (2_000_001, "objects and lists")):
        body = '{"requests":[' + ",".join(["{}"] * count) + "]}"
        found = call(web.url, "JobService/SubmitJob", body).json
        assert (found["code"], words in found["message"]) == ("resource_exhausted", True), found


def test_a_deadline_or_a_lost_caller_stops_the_work(web):
    found = call(web.url, ASSESS, waiting("never"), {"Connect-Timeout-Ms": "300"})
    assert (found.status, found.json["code"]) == (504, "deadline_exceeded")
    eventually(lambda: not web.waiting())
    connection = connect(web.url)
    connection.request(
        "POST", PATH, json.dumps(waiting("never")), {"Content-Type": "application/json"}
    )
    eventually(web.waiting)
    connection.close()
    eventually(lambda: not web.waiting())


def test_calls_are_counted_in_the_metrics(web):
    call(web.url, "JobService/DeleteJob", {"id": "none"})
    metrics = send(f"http://{web.log('serving')[0]['metrics']}", "GET", "/metrics").body.decode()
    assert 'method="/weldlife.v1.JobService/DeleteJob",status="NOT_FOUND"} 1.0' in metrics


def test_both_ports_share_the_places_and_the_drain(site):
    server = site.serve("--http-listen", "127.0.0.1:0", "--max-concurrent-calls", 1, "--workers", 0)
    url = url_of(server)
    silent = connect(url)  # a caller that sends no body holds no place, and delays no stop
    silent.request("POST", PATH, None, {"Content-Type": "application/json", "Content-Length": "9"})
    with ThreadPoolExecutor(1) as threads:
        running = threads.submit(call, url, ASSESS, waiting("go"))
        eventually(site.waiting)
        assert "max_concurrent_calls = 1" in call(url, ASSESS, CASE).json["message"]
        with pytest.raises(wl.WeldlifeError, match="max_concurrent_calls"):
            server.client.assess(probe())
        server.send_signal(signal.SIGTERM)
        eventually(lambda: site.log("draining"))
        (site.folder / "go").touch()
        assert running.result().status == 200
    assert server.wait(60) == 0
    silent.close()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "https://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "https://tools.example.org.elsewhere.example"}, 403),
        ({"Host": "rebound.example", "Origin": "http://rebound.example"}, 403),
        ({"Host": "localhost.rebound.example"}, 403),
        ({"Content-Type": "text/plain"}, 415),
        ({"Content-Type": "text/plain; application/json"}, 415),
        ({"Content-Type": "application/x-www-form-urlencoded"}, 415),
        ({"Content-Type": ""}, 415),
        ({"Content-Type": "Application/JSON; charset=utf-8", "Cookie": "a=\xe9"}, 200),
        ({"Host": "localhost:8080", "Origin": "http://localhost:8080"}, 200),
        ({"Host": "[::1]:8080"}, 200),
    ],
)
def test_other_pages_cannot_call(web, headers, status):
    found = call(web.url, ASSESS, CASE, headers)
    assert (found.status, found.headers["Access-Control-Allow-Origin"]) == (status, None)


def test_a_listed_origin_can(web):
    listed = {"Origin": "https://tools.example.org"}
    asked = send(web.url, "OPTIONS", PATH, headers=listed)
    assert "authorization" in asked.headers["Access-Control-Allow-Headers"]
    for found in (asked, call(web.url, ASSESS, CASE, listed), call(web.url, ASSESS, "{", listed)):
        assert found.headers["Access-Control-Allow-Origin"] == listed["Origin"]
    assert send(web.url, "OPTIONS", PATH, headers={"Origin": "https://a.example"}).status == 403


def test_settings_that_would_expose_the_port_are_refused():
    with pytest.raises(wl.InputError, match=r"http_listen: .* is beyond loopback"):
        refuse_exposure(Settings(http_listen="0.0.0.0:8080"))
    for origins in ("*", "null", "tools.example.org", "https://a.example/path"):
        with pytest.raises(wl.InputError, match="http_origins"):
            Origins(Settings(http_origins=origins))


def test_wrong_paths_say_what_is_right(web):
    assert "did you mean" in call(web.url, "AssessmentService/Asess", CASE).json["message"]
    assert "gRPC" in call(web.url, "JobService/WatchJob", {}).json["message"]
    assert send(web.url, "GET", PATH).status == 405
    assert send(web.url, "GET", "/console/../site.py").status == 404


def test_openapi_holds_every_unary_method_and_fits_real_messages(web):
    document = send(web.url, "GET", "/openapi.json").json
    openapi_spec_validator.validate(document)
    built = shell("buf build --output -#format=json", ROOT)
    files = json_format.Parse(built, descriptor_pb2.FileDescriptorSet(), ignore_unknown_fields=True)
    assert set(document["paths"]) == {
        f"/{file.package}.{service.name}/{method.name}"
        for file in files.file
        for service in file.service
        for method in service.method
        if not (method.client_streaming or method.server_streaming)
    }
    schemas = document["components"]["schemas"]
    assert (
        schemas["Detail"]["properties"]["thickness_mm"]["description"] == "The plate's thickness."
    )
    for name in schemas.keys() - {"ConnectError"}:
        assert all(each["description"] for each in schemas[name].get("properties", {}).values())
    for name, content in (
        ("AssessRequest", CASE),
        ("AssessResponse", answer(web.url, ASSESS, CASE)),
        ("GetCatalogueResponse", answer(web.url, "AssessmentService/GetCatalogue", {})),
        ("ConnectError", call(web.url, ASSESS, {"x": 1}).json),
    ):
        jsonschema.validate(content, document | {"$ref": f"#/components/schemas/{name}"})


@pytest.mark.parametrize(
    "block",
    [block for block in blocks("docs/http.md", "sh") if DOCS_URL in block and "curl" in block],
)
def test_the_manual_s_curl_and_buf_curl(web, block, tmp_path):
    found = json.loads(shell("export no_proxy='*'\n" + block.replace(DOCS_URL, web.url), tmp_path))
    assert (found["damage"]["damage"], found["verdict"]) == (pytest.approx(0.5), "VERDICT_PASS")
