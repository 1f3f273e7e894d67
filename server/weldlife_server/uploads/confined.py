"""Puts a file into a folder of its own, and bounds what reading it may write.

This changes the whole process, so it runs only in a runner's, which does one thing at a time.
"""

import contextlib
import re
import signal
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import weldlife as wl
from weldlife_api.v1 import files_pb2 as pb
from weldlife_server.evaluator import Evaluator

_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")


def read_confined(
    evaluator: Evaluator,
    request: pb.ReadFileRequest,
    folder: Path,
    limits: pb.GetFileLimitsResponse,
) -> pb.ReadFileResponse:
    from weldlife_server.uploads.answer import answer_for  # it loads all the readers

    # From within the folder, so that messages name the file as its sender does, and no place here.
    with contextlib.chdir(folder), _temporary_files_in(folder):
        path = Path(_file_name(request.name))
        path.write_bytes(request.content)
        with _unpacking_at_most(limits.max_unpacked_bytes, path):
            return answer_for(path, request.options, evaluator.registry, limits.max_file_samples)


def _file_name(label: str) -> str:
    """Return a name that is no path on any system."""
    last = re.split(r"[/\\]", label)[-1][-60:]
    name = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in last).strip(". ")
    return "_" * bool(_DEVICES.match(name)) + name or "file"


@contextlib.contextmanager
def _temporary_files_in(folder: Path) -> Iterator[None]:
    """The server removes that folder even if this process is killed."""
    usual, tempfile.tempdir = tempfile.tempdir, str(folder)
    try:
        yield
    finally:
        tempfile.tempdir = usual


@contextlib.contextmanager
def _unpacking_at_most(most_bytes: int, path: Path) -> Iterator[None]:
    """Archives' members and all samples go to temporary files, whose size the system bounds."""
    too_large = wl.LimitError(
        "content", f"unpacks to more than the limit max_unpacked_bytes = {most_bytes}"
    )
    if _declared_bytes(path) > most_bytes:
        raise too_large
    if sys.platform == "win32":
        yield
        return
    import resource

    overruns: list[int] = []
    usual, ceiling = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, lambda number, _: overruns.append(number))
    is_lower = usual == resource.RLIM_INFINITY or most_bytes < usual
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes if is_lower else usual, ceiling))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (usual, ceiling))
        signal.signal(signal.SIGXFSZ, handler)
        if overruns:  # whatever a reader has made of the failed write
            raise too_large


def _declared_bytes(path: Path) -> int:
    """A workbook is a zip file too, and is unpacked in memory. Faults are left to the readers."""
    with contextlib.suppress(Exception), zipfile.ZipFile(path) as archive:
        return sum(member.file_size for member in archive.infolist())
    return 0
