"""A server's evaluator. Outside plugins never run in the server's own process."""

import contextlib
import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import attrs
import grpc
from numpy.typing import ArrayLike

import weldlife as wl
from weldlife.core.registry import offers_of
from weldlife_api.options import with_structs
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1.loading_pb2 import Loading
from weldlife_server.config.plugins import load_registry, outside_plugins
from weldlife_server.config.settings import Settings
from weldlife_server.evaluator import Evaluator
from weldlife_server.processes.pool import Pool
from weldlife_server.processes.runner import CrashError, Feed, Tick
from weldlife_server.wire.faults import ServiceError, error_of

T = TypeVar("T")
_QUICK_RANGES = 2_000_000
_QUICK_REFINEMENT = 1.5


class _OutsidePlugin(BaseException):
    """No Exception, so that nothing takes it for the case's fault."""


@attrs.frozen(kw_only=True)
class ContainedEvaluator(Evaluator):
    """Begins all work here, and begins it again in the pool once it looks up an outside plugin."""

    settings: Settings
    pool: Pool

    @classmethod
    def of(cls, settings: Settings) -> "ContainedEvaluator":
        registry, outside = load_registry(settings.codes_dir), outside_plugins()

        def divert(use: wl.PluginUse) -> None:
            if use.plugin in outside:
                raise _OutsidePlugin(use.plugin)

        offers_of(registry).on_find = divert
        limits = settings.engine_limits()
        return cls(registry=registry, limits=limits, settings=settings, pool=Pool(settings))

    def assess(
        self,
        request: pb.AssessRequest,
        chunks: Iterable[ArrayLike] | None = None,
        checkpoint: Callable[[], None] | None = None,
    ) -> pb.AssessResponse:
        feed = None if chunks is None else Feed(chunks)
        if _has_a_long_step(request):
            return self._run_elsewhere(Evaluator.assess, (request, feed), checkpoint)
        return self.run(Evaluator.assess, request, feed, checkpoint=checkpoint)

    def run(
        self, work: Callable[..., T], *arguments: Any, checkpoint: Callable[[], None] | None = None
    ) -> T:
        try:
            return work(self, *arguments, checkpoint=checkpoint)
        except _OutsidePlugin as found:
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


def _has_a_long_step(request: pb.AssessRequest) -> bool:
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
