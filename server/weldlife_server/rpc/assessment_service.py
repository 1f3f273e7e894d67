"""AssessmentService: cases answered while the caller waits."""

import itertools
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import grpc
import numpy as np

import weldlife as wl
from weldlife_api.convert import array_of
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import assessment_pb2_grpc
from weldlife_report import joint_sketch
from weldlife_server.evaluator import Evaluator
from weldlife_server.rpc.calls import checkpoint_of, rpc
from weldlife_server.wire import batches
from weldlife_server.wire.sample_frames import parse_frame


class AssessmentService(assessment_pb2_grpc.AssessmentServiceServicer):
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator

    def add_to(self, server: Any) -> None:
        """Add the generated handlers, with some changed to take or give bytes without copying."""

        def register(service: str, handlers: dict[str, Any]) -> None:
            stream = handlers["AssessStream"]._replace(request_deserializer=parse_frame)
            batch = handlers["AssessBatch"]._replace(response_serializer=None)
            changed = {"AssessStream": stream, "AssessBatch": batch}
            server.add_registered_method_handlers(service, handlers | changed)

        relay: Any = SimpleNamespace(
            add_generic_rpc_handlers=server.add_generic_rpc_handlers,
            add_registered_method_handlers=register,
        )
        assessment_pb2_grpc.add_AssessmentServiceServicer_to_server(self, relay)

    @rpc
    def Assess(self, request: pb.AssessRequest, context: grpc.ServicerContext) -> pb.AssessResponse:
        return self._evaluator.assess(request, checkpoint=checkpoint_of(context))

    @rpc
    def AssessBatch(  # type: ignore[override]
        self, groups: Iterator[list[pb.AssessBatchRequest]], context: grpc.ServicerContext
    ) -> Iterator[bytes]:
        checkpoint = checkpoint_of(context)
        for group in groups:
            for is_several, messages in itertools.groupby(group, lambda each: bool(each.requests)):
                requests = [one for each in messages for one in each.requests or [each.request]]
                for answers in self._evaluator.serialized_answers(requests, checkpoint):
                    if is_several:
                        yield batches.message_of_several(answers)
                    else:
                        yield from map(batches.message_of_one, answers)

    @rpc
    def AssessStream(
        self, requests: Iterator[pb.AssessStreamRequest | wl.Array], context: grpc.ServicerContext
    ) -> pb.AssessStreamResponse:
        first = next(requests, pb.AssessStreamRequest())
        if isinstance(first, np.ndarray) or not first.HasField("request"):
            raise wl.InputError("request", "is not given; the first message must hold the case")
        checkpoint = checkpoint_of(context)
        chunks = _chunks(first, requests, checkpoint)
        return pb.AssessStreamResponse(
            response=self._evaluator.assess(first.request, chunks, checkpoint)
        )

    @rpc
    def AssessColumns(
        self, request: pb.AssessColumnsRequest, context: grpc.ServicerContext
    ) -> pb.AssessColumnsResponse:
        case = pb.AssessRequest(columnar=request.columnar)
        return pb.AssessColumnsResponse(
            response=self._evaluator.assess(case, checkpoint=checkpoint_of(context))
        )

    @rpc
    def CountCycles(
        self, request: pb.CountCyclesRequest, context: grpc.ServicerContext
    ) -> pb.CountCyclesResponse:
        case = pb.AssessRequest(count=request.count)
        return pb.CountCyclesResponse(
            response=self._evaluator.assess(case, checkpoint=checkpoint_of(context))
        )

    @rpc
    def GetCatalogue(
        self, request: pb.GetCatalogueRequest, context: grpc.ServicerContext
    ) -> pb.GetCatalogueResponse:
        response = pb.GetCatalogueResponse(catalogue=self._evaluator.catalogue())
        if request.with_sketches:
            editions = (each for entry in response.catalogue.entries for each in entry.editions)
            for family in sorted({joint.family for each in editions for joint in each.joints}):
                if svg := joint_sketch(family):
                    response.sketches.add(family=family, svg=svg)
        return response


def _chunks(
    first: pb.AssessStreamRequest,
    rest: Iterator[pb.AssessStreamRequest | wl.Array],
    checkpoint: Callable[[], None],
) -> Iterator[wl.Array]:
    yield array_of(first, "stress_mpa")
    for message in rest:
        if isinstance(message, np.ndarray):
            yield message
        elif message.HasField("request"):
            raise wl.InputError("", "a later message holds a request; only the first may")
        else:
            yield array_of(message, "stress_mpa")
    # A cancelled stream may look like one that has ended.
    checkpoint()
