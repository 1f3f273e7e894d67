"""The one road from a request to its response. Commands, calls, jobs and reports all take it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import attrs
from numpy.typing import ArrayLike

import weldlife as wl
from weldlife.core.errors import within
from weldlife.core.stopping import stoppable
from weldlife_api.convert import Reader, Writer
from weldlife_api.messages import case_of, notices_of, response_of
from weldlife_api.options import notices_of_empty
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import catalogue_pb2
from weldlife_server.wire.faults import error_of

T = TypeVar("T")


class Asked(NamedTuple):
    """A request that has been read."""

    request: pb.AssessRequest
    kind: str
    case: wl.Case[Any]
    notices: list[wl.Notice]
    is_packed: bool

    @classmethod
    def of(cls, request: pb.AssessRequest, reader: Reader) -> "Asked":
        kind, case = case_of(request, reader)
        notices = notices_of(request)
        if reader.saw_empty_options:
            notices += notices_of_empty(getattr(request, kind))
        if reader.unused_streams:
            problem = "samples are streamed, so one history must have no stress_mpa of its own"
            raise wl.InputError(kind, problem)
        return cls(request, kind, case, notices, reader.saw_packed)

    def response(self, result: wl.Result) -> pb.AssessResponse:
        return response_of(self.request.id, self.kind, result, self.is_packed)


@attrs.frozen
class Evaluator:
    """The engine with its plugins and limits, speaking protobuf."""

    registry: wl.Registry
    limits: wl.Limits = attrs.field(factory=wl.Limits)

    def assess(
        self,
        request: pb.AssessRequest,
        chunks: Iterable[ArrayLike] | None = None,
        checkpoint: Callable[[], None] | None = None,
    ) -> pb.AssessResponse:
        """Answer a request, or raise. `chunks` are the samples of its one empty history."""
        return self.assess_streams(request, [] if chunks is None else [chunks], checkpoint)

    def assess_streams(
        self,
        request: pb.AssessRequest,
        streams: Iterable[Iterable[ArrayLike]],
        checkpoint: Callable[[], None] | None = None,
    ) -> pb.AssessResponse:
        """As `assess`, with chunks for each of the request's empty histories."""
        reader = Reader([wl.SampleStream(chunks) for chunks in streams])
        return self._answer(request, reader, checkpoint)

    def assess_matrix(
        self,
        request: pb.AssessRequest,
        matrix: wl.Array,
        checkpoint: Callable[[], None] | None = None,
    ) -> pb.AssessResponse:
        """As `assess`, with the values of the request's streamed matrix."""
        reader = Reader()
        reader.streamed_matrix = matrix
        return self._answer(request, reader, checkpoint)

    def _answer(
        self, request: pb.AssessRequest, reader: Reader, checkpoint: Callable[[], None] | None
    ) -> pb.AssessResponse:
        with stoppable(checkpoint):
            asked = Asked.of(request, reader)
            return asked.response(self.result(asked, checkpoint))

    def result(self, asked: Asked, checkpoint: Callable[[], None] | None) -> wl.Result:
        with within(asked.kind):
            result: wl.Result = wl.assess(
                asked.case,
                registry=self.registry,
                limits=self.limits,
                checkpoint=checkpoint,
                hash_input=True,
                strict=asked.request.strict,
                notices=asked.notices,
                brief=asked.request.brief,
                accepted_notices=asked.request.accepted_notices,
            )
        return result

    def assess_serialized(self, request: bytes) -> bytes:
        return self.assess(pb.AssessRequest.FromString(request)).SerializeToString()

    def run(
        self, work: Callable[..., T], *arguments: Any, checkpoint: Callable[[], None] | None = None
    ) -> T:
        """Return `work(evaluator, *arguments, checkpoint=)`, for any other work that uses plugins.

        A server may do it in another process, so all of it must pickle, and change nothing.
        """
        return work(self, *arguments, checkpoint=checkpoint)

    def respond(
        self, request: pb.AssessRequest, checkpoint: Callable[[], None] | None = None
    ) -> pb.AssessResponse:
        """Answer a request, with any fault as the response's error. A cancellation still raises."""
        try:
            return self.assess(request, checkpoint=checkpoint)
        except (Exception, SystemExit) as exception:
            if checkpoint is not None:
                checkpoint()
            return pb.AssessResponse(id=request.id, error=error_of(exception))

    def respond_to_all(self, requests: Iterable[pb.AssessRequest]) -> Iterator[pb.AssessResponse]:
        return map(self.respond, requests)

    def serialized_answers(
        self, requests: Sequence[pb.AssessRequest], checkpoint: Callable[[], None]
    ) -> Iterator[list[bytes]]:
        """Yield what `respond` gives for each, in order, as many at a time as are ready."""
        for request in requests:
            yield [self.respond(request, checkpoint=checkpoint).SerializeToString()]

    def catalogue(self) -> catalogue_pb2.Catalogue:
        described = wl.catalogue(self.registry)
        return catalogue_pb2.Catalogue(
            **Writer().write(described, catalogue_pb2.Catalogue.DESCRIPTOR)
        )
