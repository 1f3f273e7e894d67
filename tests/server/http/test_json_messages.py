import json
import math

import pytest
from google.protobuf import json_format
from hypothesis import given
from hypothesis import strategies as st

import weldlife as wl
from weldlife_api.v1 import assessment_pb2, jobs_pb2, monitors_pb2
from weldlife_server.http.json_messages import fill, to_json

ASSESS, APPEND = assessment_pb2.AssessRequest, monitors_pb2.AppendSamplesRequest


def read(kind, text):
    fill(message := kind(), text if isinstance(text, bytes) else text.encode())
    return message


def detail(fields):
    return '{"damage": {"detail": {' + fields + "}}}"


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        (ASSESS, detail('"thickness_mm": null'), "damage.detail.thickness_mm: got null"),
        (ASSESS, detail('"options": {"gamma_m": null}'), "options.gamma_m: got null"),
        (ASSESS, detail('"options": null'), "options: got null"),
        (ASSESS, detail('"options": {"a": 1.4, "a": 1}'), "options.a: is given twice"),
        (ASSESS, detail('"options": {"a": NaN}'), "must be a finite number"),
        (ASSESS, detail('"thickness_mm": 80, "thickness_mm": 8'), "thickness_mm: is given twice"),
        (ASSESS, detail('"thickness_mm": 80, "thicknessMm": 8'), "together with thickness_mm"),
        (ASSESS, detail('"thickness_mm": "1_0"'), "must be a number"),
        (ASSESS, detail('"thickness_mm": "1,5"'), "must be a number"),
        (ASSESS, detail('"thickness_mm": ""'), "must be a number"),
        (ASSESS, detail('"thickness_mm": true'), "got true"),
        (ASSESS, detail('"thickness_mm": 1e999'), "too large"),
        (ASSESS, detail('"category": 80'), "must be text"),
        (ASSESS, '{"damage": {"detail": {}, "curve": {}}}', "curve: is given together with detail"),
        (ASSESS, '{"strict": "false"}', "true or false"),
        (ASSESS, '{"id": "\\ud800"}', "valid Unicode"),
        (ASSESS, '{"\\ud800": 1}', "unknown field"),
        (ASSESS, '{"id": "a"} {"id": "b"}', "not valid JSON"),
        (ASSESS, "[]", "request: got a list"),
        (ASSESS, '{"id": "é"}'.encode("utf-16"), "must be UTF-8"),
        pytest.param(ASSESS, "[" * 100_000, "nested", id="deep"),
        (APPEND, '{"stress_mpa": [0, null, 5]}', "stress_mpa[1]: got null"),
        (APPEND, '{"stress_mpa": [0, true]}', "stress_mpa[1]: got true"),
        (APPEND, '{"stress_mpa": [[0], [5]]}', "stress_mpa[0]: got a list"),
        (APPEND, '{"stress_mpa": [0, -1e999]}', "stress_mpa[1]: is too large"),
        (APPEND, '{"stress_mpa": 80}', "must be a list"),
        (APPEND, '{"stress_mpa_packed": "AAAA*AAAA"}', "must be base64"),
        (APPEND, '{"stress_mpa_packed": "AAA=AAA="}', "must be base64"),
        (APPEND, '{"offset": 1.5}', "whole number"),
        (APPEND, '{"offset": 9007199254740993.0}', "in digits"),
        (APPEND, '{"offset": "9223372036854775808"}', "whole number"),
        (jobs_pb2.ListJobsRequest, '{"state": "DONE"}', "JOB_STATE_DONE"),
        (jobs_pb2.ListJobsRequest, '{"state": 9}', "JOB_STATE_DONE"),
    ],
)
def test_what_json_could_lose_is_refused(kind, text, words):
    with pytest.raises(wl.InputError) as caught:
        read(kind, text)
    assert words in str(caught.value).encode().decode()


def test_every_spelling_of_the_standard_is_read():
    text = '\ufeff{"offset": "9007199254740993", "stressMpa": [1, "2.5e1", "NaN", NaN]}'
    found = read(APPEND, text)
    assert (found.offset, found.stress_mpa[:2]) == (2**53 + 1, [1, 25])
    assert all(map(math.isnan, found.stress_mpa[2:]))
    assert read(APPEND, '{"offset": 0}').HasField("offset")
    assert (
        read(APPEND, '{"offset": 1e3, "stress_mpa_packed": "-_8"}').stress_mpa_packed == b"\xfb\xff"
    )
    assert read(ASSESS, '{"count": {"history": {}}}').count.HasField("history")


@given(
    st.builds(
        APPEND,
        name=st.text(),
        offset=st.none() | st.integers(-(2**63), 2**63 - 1),
        stress_mpa=st.lists(st.floats(allow_nan=False)),
        stress_mpa_packed=st.binary(),
        after_gap=st.booleans(),
    )
)
def test_it_agrees_with_protobuf_s_own_mapping(message):
    assert read(APPEND, json_format.MessageToJson(message)) == message
    assert read(APPEND, to_json(message)) == message
    assert json_format.ParseDict(json.loads(to_json(message)), APPEND()) == message
