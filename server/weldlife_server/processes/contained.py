"""A server's evaluator. Outside plugins never run in the server's own process."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import attrs
import grpc
from numpy.typing import ArrayLike

from weldlife.core.registry import offers_of
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_server.config.plugins import load_registry
from weldlife_server.config.settings import Settings
from weldlife_server.evaluator import Evaluator
from weldlife_server.processes.pool import Pool
from weldlife_server.processes.quick import (
    OutsidePlugin,
    has_a_long_step,
    refuser_of_outside_plugins,
)
from weldlife_server.processes.runner import CrashError, Feed, Tick
from weldlife_server.processes.sharing import Sharing
from weldlife_server.wire.faults import ServiceError, error_of
from weldlife_server.wire.matrices import streamed_matrix

T = TypeVar("T")


@attrs.frozen(kw_only=True)
class ContainedEvaluator(Evaluator):
    """Begins all work here, and begins it again in the pool once it looks up an outside plugin."""

    settings: Settings
    pool: Pool
    sharing: Sharing

    @classmethod
    def of(cls, settings: Settings) -> "ContainedEvaluator":
        registry = load_registry(settings.codes_dir)
        offers_of(registry).on_find = refuser_of_outside_plugins()
        return cls(
            registry=registry,
            limits=settings.engine_limits(),
            settings=settings,
            pool=Pool(settings),
            sharing=Sharing(settings),
        )

    def close(self) -> None:
        self.pool.close()
        self.sharing.close()

    def serialized_answers(
        self, requests: Sequence[pb.AssessRequest], checkpoint: Callable[[], None]
    ) -> Iterator[list[bytes]]:
        for answers, rest in self.sharing.share(requests, checkpoint):
            if answers:
                yield answers
            yield from super().serialized_answers(rest, checkpoint)

    def assess(
        self,
        request: pb.AssessRequest,
        chunks: Iterable[ArrayLike] | None = None,
        checkpoint: Callable[[], None] | None = None,
    ) -> pb.AssessResponse:
        if chunks is not None:
            matrix = streamed_matrix(request, chunks, self.settings)
            if matrix is not None:
                return self.run(Evaluator.assess_matrix, request, matrix, checkpoint=checkpoint)
        feed = None if chunks is None else Feed(chunks)
        if has_a_long_step(request):
            return self._run_elsewhere(Evaluator.assess, (request, feed), checkpoint)
        return self.run(Evaluator.assess, request, feed, checkpoint=checkpoint)

    def run(
        self, work: Callable[..., T], *arguments: Any, checkpoint: Callable[[], None] | None = None
    ) -> T:
        try:
            return work(self, *arguments, checkpoint=checkpoint)
        except OutsidePlugin as found:
            if any(isinstance(each, Feed) and each.is_begun for each in arguments):
                raise RuntimeError(f"{found} was looked up after samples were read") from None
        return self._run_elsewhere(work, arguments, checkpoint)

    def _run_elsewhere(
        self, work: Callable[..., T], arguments: tuple[Any, ...], checkpoint: Tick | None
    ) -> T:
        checkpoint = checkpoint or (lambda: None)
        with self.pool.runner(checkpoint) as runner:
            started = time.monotonic()

            def tick() -> None:
                checkpoint()
                seconds = round(time.monotonic() - started, 1)
                self.settings.enforce("max_job_case_s", seconds, "case", runner.blamed)

            try:
                return runner.run(work, arguments, tick)
            except CrashError as crash:
                problem = runner.blamed(f"the case killed its process ({crash})")
                logged = error_of(CrashError(problem)).message
                raise ServiceError(grpc.StatusCode.INTERNAL, f"{problem}; {logged}") from None
