import json
import re
import tomllib
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from pathlib import Path

import attrs
import grpc
import numpy as np
import pytest

import weldlife as wl
import weldlife_report
from support import ROOT, run
from weldlife_api.v1 import report_pb2, report_pb2_grpc
from weldlife_cli.cases.request_fields import request_from
from weldlife_cli.templates import write_template
from weldlife_cli.views.result import result_view
from weldlife_report.entry import Entry
from weldlife_report.page import render
from weldlife_report.plots.history import envelope
from weldlife_report.typesetting import typeset
from weldlife_report.wording import number, utilisation
from weldlife_server.evaluator import Evaluator

HOSTILE = "</title></text><script>alert(1)</script> $x^$ {{ 7*7 }} &amp; 溶接"
TOE = {
    "joint": "cruciform",
    "thickness_mm": 25,
    "width_mm": 300,
    "attachment_thickness_mm": 16,
    "leg_mm": 8,
    "flank_angle_deg": 135,
    "toe_radius_mm": 1,
}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.ids, self.texts = [], [], [], []
        self.feed(html)
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]
        self.ids += [value for name, value in attributes if name == "id"]

    def handle_data(self, data):
        self.texts.append(data)


def entries(*contents, registry=None):
    evaluator = Evaluator(registry or wl.Registry.installed())
    return [Entry(request, evaluator.respond(request)) for request in map(request_from, contents)]


def report(*contents):
    return Page(render(entries(*contents)))


def template(kind):
    return tomllib.loads(write_template(kind, Path("-"))[1])


def damage(id, loading, **fields):
    detail = {"code": "iiw", "category": "FAT80"}
    return {"id": id, "damage": {"detail": detail, "loading": loading, **fields}}


def at_80(id, cycles):
    return damage(id, {"spectrum": {"range_mpa": [80], "cycles": [cycles]}})


def example(kind):
    if kind == "history":
        return damage("h", {"history": {"stress_mpa": [0, 90, 20, 70, 0]}}, compare_rules=True)
    if kind == "sites":
        return tomllib.loads((ROOT / "examples/casting_sites.toml").read_text("utf-8"))
    case = template("crack_growth" if kind == "toe" else kind)
    if kind == "toe":
        case["crack_growth"]["geometry"] = {"name": "weld-toe", "options": TOE}
        case["crack_growth"]["scatter"] = {"depth_cov": 0.3, "samples": 100}
    return case


@pytest.mark.parametrize(
    ("kind", "plots"),
    [
        ("history", ["S-N curve", "share of the damage", "each damage rule", "samples", "matrix"]),
        ("count", ["samples", "rainflow matrix"]),
        ("reliability", ["one joint fails", "any joint fails"]),
        ("defect", ["by the region", "Gumbel plot"]),
        ("sites", ["by the region", "Gumbel plot of the largest defects at fillet"]),
        ("sn_fit", ["tests with their fit"]),
        ("crack_growth", ["size against cycles", "ΔK", "assessment diagram", "as damage grows"]),
        (
            "toe",
            [
                "size against cycles",
                "ΔK",
                "assessment diagram",
                "as damage grows",
                "near the toe",
                "crack plane",
                "Monte Carlo",
            ],
        ),
        ("columnar", ["worst row"]),
    ],
)
def test_each_kind_has_its_plots_and_all_of_its_record(kind, plots):
    (entry,) = entries(example(kind))
    html = render([entry])
    page, response = Page(html), entry.response
    captions = re.findall(r"<figcaption>(.*?)</figcaption>", html)
    assert page.tags.count("svg") == len(plots)
    assert all(words in caption for words, caption in zip(plots, captions, strict=True))
    for step in response.steps:
        assert all(typeset(part) in html for part in (step.name, step.formula, step.numbers))
        assert step.clause in page.text
    assert all(warning in page.text for warning in response.warnings)
    assert response.provenance.input_sha256 in page.text
    assert ("script" in page.tags, "http:" in html, "https:" in html) == (False, False, False)
    assert {link[1:] for link in page.links} <= set(page.ids)


def test_it_opens_with_verdict_utilisation_and_life():
    opening = report(at_80("web", 3e6)).text.partition("1 Inputs")[0]
    assert "Verdict FAIL Utilisation 1.5 above 1 fails Load factor 0.874 below 1 fails" in opening
    assert "Permissible life 2×10⁶ cycles" in opening


def test_a_batch_is_listed_worst_first():
    page = report(at_80("mild", 1e5), at_80("bad", -1), at_80("worst", 4e6), at_80("none", 0))
    table = page.text.partition("Case, worst first")[2]
    assert sorted(["mild", "none", "worst", "bad"], key=table.index) == [
        "bad",
        "worst",
        "mild",
        "none",
    ]
    assert "cycles[0]: got -1" in table
    assert "Verdict INCOMPLETE" in report(at_80("mild", 1e5), at_80("bad", -1)).text


def test_users_text_stays_text():
    case = template("reliability") | {"id": HOSTILE}
    case["reliability"]["joints"][0]["name"] = "$x^$ <script>"
    case["reliability"]["joints"][1]["name"] = "_溶接\x00\u202e"
    for page in (report(case), report(case, {"id": HOSTILE, "custom": {"check": HOSTILE}})):
        assert "script" not in page.tags
        assert (HOSTILE in page.text, page.tags.count("svg"), "\u202e" in page.text) == (
            True,
            2,
            False,
        )
    assert re.search(r"<text [^>]*>\$x\^\$ &lt;script&gt;</text>", render(entries(case)))


@pytest.mark.parametrize(
    "loading",
    [
        {"history": {"stress_mpa": [3]}},
        {"history": {"stress_mpa": [0, 10, "NaN", 0, 90], "gaps": "split", "gate_mpa": 20}},
        {"spectrum": {"range_mpa": [0, 1e-9, 1e6], "cycles": [1, 1e20, 1e-9]}},
        {"spectrum": {"range_mpa": [0], "cycles": [0]}},
        {"spectrum": {"range_mpa": [1], "cycles": [0.001]}},
        {"weibull": {"max_range_mpa": 200, "shape": 0.8, "cycles": 1e8}},
    ],
)
def test_odd_loadings_are_drawn(loading):
    page = report(damage("odd", loading))
    assert ("svg" in page.tags, "Not drawn" in page.text, "nan" in page.text.split()) == (
        True,
        False,
        False,
    )


def test_a_custom_check_gets_a_plain_report_and_table():
    @attrs.frozen
    class Input:
        offset_mm: float

    class Offset(wl.Check):
        name, title, options = "offset", "An offset", Input
        sources = (wl.Source("Beam theory", status="derived"),)

        def run(self, options, calculation):
            calculation.step(self.sources[0], "Magnification", 1.15, formula="1 + 3 e/t")
            output = {"factor": 1.15, "curve": list(range(1000)), "parts": [{"name": "<b>"}]}
            return wl.CustomResult(output=output, utilisation=0.5)

    class Plugin:
        WELDLIFE_API = 1

        @wl.hookimpl
        def weldlife_checks(self):
            return [Offset()]

    registry = wl.Registry()
    registry.add("own", Plugin())
    (entry,) = entries(
        {"custom": {"check": "offset", "input": {"offset_mm": 1}}}, registry=registry
    )
    text = Page(render([entry])).text
    for words in ("Verdict PASS", "Offset 1 mm", "1 + 3 e/t", "Factor 1.15", "name <b>"):
        assert words in text
    assert "1,000 values from 0 to 999" in text
    assert "1,000 values from 0 to 999" in result_view(entry)


def test_the_rpc_returns_what_the_command_writes(address, tmp_path):
    cases = [example("history"), at_80("bad", -1)]
    (tmp_path / "cases.json").write_text(json.dumps(cases))
    run("assess", tmp_path / "cases.json", "--report", tmp_path / "r.html", "--project", "橋 1")
    requests = [request_from(case) for case in cases]
    with grpc.insecure_channel(address) as channel, ThreadPoolExecutor(4) as pool:
        call = report_pb2_grpc.ReportServiceStub(channel).RenderReport
        request = report_pb2.RenderReportRequest(requests=requests, project="橋 1")
        answers = list(pool.map(call, [request] * 4))
        for bad in ([], requests[1:]):
            with pytest.raises(grpc.RpcError) as caught:
                call(report_pb2.RenderReportRequest(requests=bad))
            assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert {answer.html for answer in answers} == {(tmp_path / "r.html").read_text("utf-8")}
    assert [response.id for response in answers[0].responses] == ["h", "bad"]


def test_the_envelope_keeps_every_peak_across_chunks():
    values = np.random.default_rng(0).normal(size=6000)

    class Chunked:
        size = values.size

        def chunks(self):
            return iter(np.split(values, [7, 8, 3333]))

    _, lows, highs = envelope(Chunked())
    assert np.array_equal(
        [lows, highs], [values.reshape(-1, 10).min(1), values.reshape(-1, 10).max(1)]
    )


def test_numbers():
    values = (2363.5, 0.00012346, -12.3456, 123456.7, 999999.9, 2e6)
    assert [number(value) for value in values] == [
        *("2363.5", "1.235×10⁻⁴", "−12.35", "123\u202f500", "1×10⁶", "2×10⁶")
    ]
    assert (utilisation(1.00004), utilisation(0.99996)) == ("1.00004", "1")


def test_python_renders_a_report_with_no_server():
    case = wl.DamageCase(curve=wl.SNCurve(100, 2e6, 3), loading=wl.Spectrum([200], [5e5]))
    page = weldlife_report.render({"Girder <1>": case})
    assert "Girder &lt;1&gt;" in page
    assert "FAIL" in page
    with pytest.raises(wl.InputError, match="at least one"):
        weldlife_report.render({})
