"""The Evaluator's methods, answered by a server."""

import contextlib
import threading
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

import grpc
from numpy.typing import ArrayLike

from weldlife.core.fields import numeric_array
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1 import assessment_pb2_grpc, catalogue_pb2
from weldlife_server.wire import batches
from weldlife_server.wire.faults import error_of_call, exception_of
from weldlife_server.wire.read_ahead import ReadAhead
from weldlife_server.wire.sample_frames import frame_of

T = TypeVar("T")
CHUNK_SAMPLES = 1 << 17
_MOST_BATCH_BYTES = 1 << 20


@contextlib.contextmanager
def translated_errors() -> Iterator[None]:
    """Raise a failed call as InputError or ServiceError."""
    try:
        yield
    except grpc.RpcError as failure:
        raise exception_of(error_of_call(failure)) from None


class Remote:
    """Calls AssessmentService with protobuf messages."""

    def __init__(self, channel: grpc.Channel, timeout_s: float | None = None) -> None:
        self.channel = channel
        self.timeout_s = timeout_s
        self._stub = assessment_pb2_grpc.AssessmentServiceStub(channel)
        self._assess_frames: grpc.StreamUnaryMultiCallable[bytes, pb.AssessStreamResponse] = (
            channel.stream_unary(
                "/weldlife.v1.AssessmentService/AssessStream",
                response_deserializer=pb.AssessStreamResponse.FromString,
            )
        )
        self._assess_batch: grpc.StreamStreamMultiCallable[bytes, pb.AssessBatchResponse] = (
            channel.stream_stream(
                "/weldlife.v1.AssessmentService/AssessBatch",
                response_deserializer=pb.AssessBatchResponse.FromString,
            )
        )

    def assess(
        self, request: pb.AssessRequest, chunks: Iterable[ArrayLike] | None = None
    ) -> pb.AssessResponse:
        if chunks is None:
            with translated_errors():
                return self._stub.Assess(request, timeout=self.timeout_s)
        with translated_errors(), sending(_stream_messages(request, chunks)) as messages:
            return self._assess_frames(messages, timeout=self.timeout_s).response

    def respond_to_all(self, requests: Iterable[pb.AssessRequest]) -> Iterator[pb.AssessResponse]:
        """Cases that are ready together travel together, once the server has said that they may."""
        contents = (request.SerializeToString() for request in requests)
        heard = threading.Event()

        def messages(groups: ReadAhead[bytes]) -> Iterator[bytes]:
            for group in groups:
                is_one = len(group) == 1
                yield (
                    batches.message_of_one(*group) if is_one else batches.message_of_several(group)
                )
                heard.wait()

        with (
            ReadAhead(contents, len, 0) as groups,
            translated_errors(),
            sending(messages(groups)) as sent,
        ):
            try:
                call: Any = self._assess_batch(sent, timeout=self.timeout_s)
                offered = dict(call.initial_metadata() or ()).get(batches.HEADER, 0)
                groups.most_bytes = min(int(offered), _MOST_BATCH_BYTES)
            finally:
                heard.set()
            for answer in call:
                yield from answer.responses or [answer.response]

    def catalogue(self) -> catalogue_pb2.Catalogue:
        with translated_errors():
            return self._stub.GetCatalogue(
                pb.GetCatalogueRequest(), timeout=self.timeout_s
            ).catalogue


@contextlib.contextmanager
def sending(messages: Iterator[T]) -> Iterator[Iterator[T]]:
    """Send a stream. If making it fails, cancel the call and raise that failure, not gRPC's."""
    failures: list[Exception] = []

    def guarded() -> Iterator[T]:
        try:
            yield from messages
        except Exception as failure:
            failures.append(failure)
            raise

    try:
        yield guarded()
    except grpc.RpcError:
        if failures:
            raise failures[0] from None
        raise


def _stream_messages(request: pb.AssessRequest, chunks: Iterable[ArrayLike]) -> Iterator[bytes]:
    yield pb.AssessStreamRequest(request=request).SerializeToString()
    for chunk in chunks:
        samples = numeric_array(chunk)
        for start in range(0, samples.size, CHUNK_SAMPLES):
            yield frame_of(samples[start : start + CHUNK_SAMPLES])
