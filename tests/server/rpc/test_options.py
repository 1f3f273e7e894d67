"""Options reach the engine in either form, and their loss does not pass unseen."""

import pytest
from google.protobuf import json_format

import weldlife as wl
from http_support import answer
from support import ROOT
from weldlife_api.messages import request_of
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import monitors_pb2
from weldlife_server.evaluator import Evaluator

EVALUATOR = Evaluator(wl.Registry.installed())
FAT80 = {"code": "iiw", "category": "FAT80"}


def assess(detail, cycles=1e6, **fields):
    loading = {"spectrum": {"range_mpa": [80], "cycles": [cycles]}}
    content = {"damage": {"detail": FAT80 | detail, "loading": loading, **fields}}
    return EVALUATOR.assess(json_format.ParseDict(content, pb.AssessRequest()))


def empties(response):
    return [(n.severity, n.field) for n in response.notices if n.code == "options-empty"]


def test_both_forms_are_one_case():
    as_text = assess({"options_json": '{"gamma_m": 1.4}'})
    assert as_text.utilisation == pytest.approx(0.5 * 1.4**3)
    assert as_text == assess({"options": {"gamma_m": 1.4}})


@pytest.mark.parametrize(
    ("detail", "words"),
    [
        ({"options_json": "[object Object]"}, "options_json: is not valid JSON"),
        ({"options_json": ""}, "options_json: is not valid JSON"),
        ({"options_json": "1.4"}, "must be an object"),
        ({"options_json": '{"gamma_m": null}'}, "options_json.gamma_m: got null"),
        ({"options_json": '{"gamma_m": 1.4, "gamma_m": 1}'}, "given twice"),
        ({"options_json": '{"gama_m": 1.4}'}, "did you mean 'gamma_m'"),
        ({"options_json": "{}", "options": {"gamma_m": 1.4}}, "together with options_json"),
    ],
)
def test_bad_text_is_refused(detail, words):
    with pytest.raises(wl.InputError, match=words):
        assess(detail)


def test_a_value_that_lost_its_number_is_refused():
    request = request_of(wl.DamageCase(detail=wl.Detail(**FAT80), loading=wl.Spectrum([80], [1])))
    request.damage.detail.options.fields.get_or_create("gamma_m")
    with pytest.raises(wl.InputError, match=r"damage\.detail\.options\.gamma_m: is a Value of no"):
        EVALUATOR.assess(request)


def test_empty_options_put_a_pass_in_doubt():
    note, caution, critical = 1, 2, 3
    assert empties(assess({"options": {}})) == [(critical, "detail.options")]
    assert empties(assess({"options": {}}, cycles=1e7)) == [(note, "detail.options")]
    # As the first Python client sends every case.
    assert empties(assess({"options": {}}, rule_options={})) == [(caution, "detail.options")]
    assert empties(assess({})) == empties(assess({"options_json": "{}"})) == []
    case = wl.DamageCase(detail=wl.Detail(**FAT80), loading=wl.Spectrum([80], [1]))
    assert empties(EVALUATOR.assess(request_of(case))) == []


def test_a_monitor_takes_the_text_and_doubts_the_empty(web):
    def status(name, detail):
        spec = {"detail": FAT80 | detail, "sample_rate_hz": 1}
        answer(web.url, "MonitorService/CreateMonitor", {"name": name, "spec": spec})
        samples = {"name": name, "offset": 0, "stress_mpa": [0, 80, 0]}
        answer(web.url, "MonitorService/AppendSamples", samples)
        monitor = answer(web.url, "MonitorService/GetMonitor", {"name": name})["monitor"]
        answer(web.url, "MonitorService/DeleteMonitor", {"name": name})
        return monitor["status"]

    as_text = status("text", {"options_json": '{"gamma_m": 1.4}'})
    assert as_text["spent_damage"] == pytest.approx(1.4**3 / 2e6)
    assert "options-empty" not in as_text["critical_notices"]
    assert "options-empty" in status("empty", {"options": {}})["critical_notices"]


def test_every_struct_of_a_request_has_its_text_form():
    messages = [pb.AssessRequest.DESCRIPTOR, monitors_pb2.MonitorSpec.DESCRIPTOR]
    for message in messages:
        for field in message.fields:
            if field.message_type and field.message_type.name == "Struct":
                assert f"{field.name}_json" in message.fields_by_name, field.full_name
            elif field.message_type and field.message_type not in messages:
                messages.append(field.message_type)


def test_go_has_a_package_and_other_languages_keep_their_names():
    for path in ROOT.glob("protos/**/*.proto"):
        options = [
            line for line in path.read_text("utf-8").splitlines() if line.startswith("option ")
        ]
        assert options == ['option go_package = "weldlife/v1;weldlifev1";'], path
