"""Opens a data file by what it holds, whatever its name ends in."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import weldlife as wl
from weldlife.core.errors import unknown_name
from weldlife_files.formats.channel_file import ChannelFile, failures_of
from weldlife_files.formats.npy import Npy
from weldlife_files.formats.offered import Offered
from weldlife_files.formats.rpc3 import Rpc3
from weldlife_files.formats.sheets.workbook import is_workbook, open_workbook
from weldlife_files.formats.tdms import Tdms
from weldlife_files.formats.text.file import TextFile
from weldlife_files.interfaces import ArchiveFormat, ChannelFormat
from weldlife_files.table.data_file import DataFile, Origin
from weldlife_files.table.grid import Grid
from weldlife_files.table.options import ReadOptions

_START_BYTES = 4096
_MOST_ARCHIVES = 2
_SPARE_DISK_BYTES = 64 << 20


@contextlib.contextmanager
def open_data(
    path: Path, options: ReadOptions, registry: wl.Registry | None = None
) -> Iterator[DataFile]:
    offered, origin = Offered(registry, options.format), Origin(path, path)
    packings: list[tuple[str, str]] = []
    with contextlib.ExitStack() as stack:
        start = start_of(path)
        while not is_workbook(origin.content, start) and (archive := _archive(offered, start)):
            if len(packings) == _MOST_ARCHIVES:
                raise wl.InputError("", f"{path}: is packed more than {_MOST_ARCHIVES} times")
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            member = _unpack(archive, origin, options.member, folder / "content")
            origin, start = Origin(path, folder / "content"), start_of(folder / "content")
            packings.append((archive.name, member))
        if not any(member for _, member in packings):
            options.refuse("a file that is no archive of several", "member")
        file = _opened(origin, start, options, offered, stack)
        if packings:
            file.facts["packed in"] = ", ".join(" as ".join(filter(None, p)) for p in packings)
        yield file


def as_table(file: DataFile, options: ReadOptions) -> Grid:
    """Return a file whose rows are records with named columns."""
    if isinstance(file, ChannelFile):
        return file.as_grid(options)
    assert isinstance(file, Grid)
    return file


def _archive(offered: Offered, start: bytes) -> ArchiveFormat | None:
    found = offered.claim(ArchiveFormat, lambda format: format.recognises(start))
    return found[0] if found else None


def _opened(
    origin: Origin,
    start: bytes,
    options: ReadOptions,
    offered: Offered,
    stack: contextlib.ExitStack,
) -> DataFile:
    if is_workbook(origin.content, start) and offered.allows("workbook"):
        return open_workbook(origin, options)
    options.refuse("a file that is no workbook", "sheet")
    found = offered.claim(ChannelFormat, lambda format: format.recognises(start))
    formats = [found[0]] if found else []
    formats += [
        f for f in (Tdms(), Npy(), Rpc3()) if offered.allows(f.name) and f.recognises(start)
    ]
    if not formats:
        return TextFile(origin, options, offered)
    options.refuse(f"a file of the format {formats[0].title}", "header_row")
    closing = contextlib.ExitStack()
    stack.callback(_close, closing, formats[0], origin)
    with failures_of(formats[0], origin):
        channels = list(closing.enter_context(formats[0].channels(origin.content)))
    return ChannelFile(origin, formats[0], channels, options)


def _close(closing: contextlib.ExitStack, format: ChannelFormat, origin: Origin) -> None:
    with failures_of(format, origin):
        closing.close()


def _unpack(archive: ArchiveFormat, origin: Origin, wanted: str | None, target: Path) -> str:
    """Write one member out under a name of our own, and return the name that it had."""
    with failures_of(archive, origin):
        members = list(archive.members(origin.content))
    if wanted is not None and members != [""]:
        if wanted not in members:
            raise unknown_name("member", f"file in {origin.path},", wanted, members)
        members = [wanted]
    if len(members) != 1:
        problem = f"is not given, and {origin.path} holds {len(members)} files"
        raise wl.InputError("--member", f"{problem}: {', '.join(members[:50]) or 'none'}")
    room = shutil.disk_usage(target.parent).free - _SPARE_DISK_BYTES
    with (
        failures_of(archive, origin),
        archive.unpacked(origin.content, members[0]) as packed,
        target.open("wb") as unpacked,
    ):
        while content := packed.read(1 << 20):
            if (room := room - unpacked.write(content)) < 0:
                raise wl.InputError("", "does not fit into the temporary folder; set TMPDIR")
    return members[0]


def start_of(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise wl.InputError("", f"{path}: is a folder, a pipe or a device; must be a file")
        with path.open("rb") as file:
            return file.read(_START_BYTES)
    except wl.InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise wl.InputError("", f"{path}: cannot be read: {reason}") from None
