"""What a process does with many cases at once, without the process."""

import pytest

import weldlife as wl
from service_support import block
from weldlife.core.registry import installed_registry
from weldlife_api.messages import request_of
from weldlife_server.evaluator import Evaluator
from weldlife_server.processes import quick


class Here:
    def start(self, tick):
        self.evaluator = Evaluator(installed_registry())

    def run(self, work, arguments, tick):
        return work(self.evaluator, *arguments)


@pytest.fixture
def requests():
    loading = wl.Spectrum([40], [1e8])
    details = [wl.Detail("iiw", category) for category in ("FAT80", "none", "FAT90")]
    cases = [block(1), *(wl.DamageCase(detail=each, loading=loading) for each in details)]
    requests = [request_of(case, id=str(number)) for number, case in enumerate(cases * 2)]
    requests[4].damage.loading.spectrum.repeats = -1
    requests[5].strict = requests[7].brief = True
    return requests


def answers_to(requests):
    return quick.quick_answers(Here(), [each.SerializeToString() for each in requests], None)


def test_answers_and_refusals_are_those_of_each_case_by_itself(requests, monkeypatch):
    monkeypatch.setattr(quick, "_PATIENCE_S", 1e9)
    alone = list(Evaluator(installed_registry()).respond_to_all(requests))
    assert [each.id for each in alone if each.HasField("error")] == ["2", "4", "5", "6"]
    assert answers_to(requests) == [each.SerializeToString() for each in alone]


def test_what_outlasts_its_time_is_left_unanswered_and_not_refused(requests, monkeypatch):
    monkeypatch.setattr(quick, "_PATIENCE_S", -1)
    assert answers_to(requests) == []
