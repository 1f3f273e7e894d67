"""The server's side of reading a file: it waits, watches the process, and clears up after it."""

import contextlib
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import weldlife as wl
from weldlife_api.convert import refuse_unknown_fields
from weldlife_api.v1 import files_pb2 as pb
from weldlife_server.config.settings import Settings
from weldlife_server.processes.children import cores
from weldlife_server.processes.pool import Pool
from weldlife_server.processes.runner import CrashError, Runner, Tick
from weldlife_server.uploads.confined import read_confined

_MEMORY_PER_UNPACKED_BYTE = 4
_LIBRARIES_BYTES = 384 << 20


class Uploads:
    def __init__(self, pool: Pool, settings: Settings) -> None:
        self._pool = pool
        self._settings = settings
        # The pool would start a process for each long reading, with all the memory that it takes.
        self._turns = threading.Semaphore(max(cores(), 2))
        self.limits = pb.GetFileLimitsResponse(
            max_file_bytes=settings.max_file_bytes,
            max_unpacked_bytes=settings.max_unpacked_bytes,
            max_file_samples=settings.max_file_samples,
        )

    def read(self, request: pb.ReadFileRequest, checkpoint: Tick) -> pb.ReadFileResponse:
        refuse_unknown_fields(request.options)
        if not request.content:
            raise wl.InputError("content", "is empty; give the file's bytes")
        self._settings.enforce("max_file_bytes", len(request.content), "content")
        with (
            self._turn(checkpoint),
            tempfile.TemporaryDirectory(prefix="weldlife-upload-") as folder,
            self._pool.runner(checkpoint) as runner,
        ):
            arguments = request, Path(folder), self.limits
            try:
                return runner.run(read_confined, arguments, self._watch(runner, checkpoint))
            except CrashError as crash:
                problem = runner.blamed(f"killed the process that read it ({crash})")
                raise wl.InputError("content", f"{problem}; it may be damaged") from None

    @contextlib.contextmanager
    def _turn(self, checkpoint: Tick) -> Iterator[None]:
        while not self._turns.acquire(timeout=0.1):
            checkpoint()
        try:
            yield
        finally:
            self._turns.release()

    def _watch(self, runner: Runner, checkpoint: Tick) -> Tick:
        """Some libraries unpack in memory, where only the process's size shows it."""
        settings, started = self._settings, time.monotonic()
        allowed = _LIBRARIES_BYTES + _MEMORY_PER_UNPACKED_BYTE * settings.max_unpacked_bytes
        most_bytes = runner.resident_bytes + allowed

        def tick() -> None:
            checkpoint()
            settings.enforce("max_file_s", round(time.monotonic() - started, 1), "content")
            if runner.resident_bytes > most_bytes:
                limit = f"the limit max_unpacked_bytes = {settings.max_unpacked_bytes}"
                problem = f"takes over {allowed} bytes of memory to read, which is all that {limit}"
                raise wl.LimitError("content", f"{problem} allows")

        return tick
