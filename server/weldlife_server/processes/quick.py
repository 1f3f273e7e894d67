"""Answers many small cases in one round trip to a process.

It stops at a case that is slow, or needs an outside plugin. That one is then run by itself, where
it can be timed, stopped and blamed, so a hang or a crash there never costs its neighbours' answers.
"""

import contextlib
import functools
import time
from collections.abc import Callable, Sequence
from typing import Any

from google.protobuf.message import DecodeError

import weldlife as wl
from weldlife.core.registry import offers_of
from weldlife_api.convert import Reader
from weldlife_api.options import with_structs
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import common_pb2
from weldlife_api.v1.loading_pb2 import Loading
from weldlife_server.config.plugins import outside_plugins
from weldlife_server.evaluator import Asked, Evaluator
from weldlife_server.processes.runner import CrashError, Runner, Tick
from weldlife_server.wire.faults import error_of

SMALL_BYTES = 1 << 14
_PATIENCE_S, _STUCK_S = 0.25, 10.0
_ANSWER_BYTES = 1 << 20
_QUICK_RANGES = 2_000_000

_QUICK_REFINEMENT = 1.5


class OutsidePlugin(BaseException):
    """No Exception, so that nothing takes it for the case's fault."""


def has_a_long_step(request: pb.AssessRequest) -> bool:
    """No checkpoint can stop the sorting of a huge spectrum, or the solving of a fine mesh."""
    kind = request.WhichOneof("case")
    if kind == "crack_growth":
        with contextlib.suppress(wl.InputError):  # the assessment will name the fault
            options = with_structs(request.crack_growth.geometry).options.fields
            refinement = options.get("mesh_refinement")
            if refinement is not None and refinement.number_value > _QUICK_REFINEMENT:
                return True
    loading = getattr(getattr(request, kind), "loading", None) if kind else None
    return isinstance(loading, Loading) and _ranges_in(loading) > _QUICK_RANGES


def _ranges_in(loading: Loading) -> int:
    if loading.HasField("spectrum"):
        return len(loading.spectrum.range_mpa) + len(loading.spectrum.range_mpa_packed) // 8
    return sum(map(_ranges_in, loading.mix.parts))


class _TooSlow(BaseException):
    """No Exception either."""


@functools.cache
def refuser_of_outside_plugins() -> Callable[[wl.PluginUse], None]:
    """Return an `on_find` that lets none of them run."""
    outside = outside_plugins()

    def refuse(use: wl.PluginUse) -> None:
        if use.plugin in outside:
            raise OutsidePlugin(use.plugin)

    return refuse


def quick_answers(runner: Runner, requests: Sequence[bytes], tick: Tick) -> list[bytes]:
    """Return the answers to the first requests: perhaps all, perhaps none."""
    runner.start(tick)
    stuck_at = time.monotonic() + _STUCK_S

    def watching() -> None:
        tick()
        if time.monotonic() > stuck_at:
            raise _TooSlow

    with contextlib.suppress(CrashError, _TooSlow):
        return runner.run(_answer_some, (requests,), watching)
    return []


def _answer_some(evaluator: Evaluator, contents: Sequence[bytes]) -> list[bytes]:
    """Each stage is done for all before the next, which keeps its code in the CPU's caches."""
    ends_at, offers = time.monotonic() + _PATIENCE_S, offers_of(evaluator.registry)
    cpu_ends_at = time.process_time() + _PATIENCE_S

    def checkpoint() -> None:
        # A busy host makes no case slow. The first clock is the cheaper to read.
        if time.monotonic() > ends_at and time.process_time() > cpu_ends_at:
            raise _TooSlow

    def read(request: pb.AssessRequest) -> Asked:
        if has_a_long_step(request):
            raise _TooSlow
        return Asked.of(request, Reader())

    try:
        requests = list(map(pb.AssessRequest.FromString, contents))
    except DecodeError:
        return []
    announce, offers.on_find = offers.on_find, refuser_of_outside_plugins()
    try:
        asked = _stage(read, requests)
        results = _stage(lambda each: (each, evaluator.result(each, checkpoint)), asked)
    finally:
        offers.on_find = announce
    responses = _stage(lambda pair: pair[0].response(pair[1]), results)
    answers, room = [], _ANSWER_BYTES
    for request, each in zip(requests, responses, strict=False):
        is_error = isinstance(each, common_pb2.Error)
        answer = pb.AssessResponse(id=request.id, error=each) if is_error else each
        content = answer.SerializeToString()
        if (room := room - len(content)) < 0:
            break
        answers.append(content)
    return answers


def _stage(work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """An error takes its item's place, in this stage and in those after it."""
    done = []
    with contextlib.suppress(OutsidePlugin, _TooSlow):
        for item in items:
            try:
                done.append(item if isinstance(item, common_pb2.Error) else work(item))
            except Exception as exception:
                done.append(error_of(exception))
    return done
