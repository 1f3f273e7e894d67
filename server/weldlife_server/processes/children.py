"""Child processes that cannot outlive their parent: they end when their standard input closes."""

import contextlib
import json
import mmap
import os
import queue
import signal
import subprocess
import sys
from pathlib import Path
from typing import IO

from weldlife_server.config.logs import start_logging
from weldlife_server.config.settings import WORKER_SETTINGS, Settings


def start_child(module: str, settings: Settings, *arguments: str) -> subprocess.Popen[bytes]:
    """The settings go through the pipe, as a command line would show the database's password."""
    command = [sys.executable, "-P", "-m", "weldlife_server.processes.launch", module, *arguments]
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    send_to(child, json.dumps(settings.as_text(*WORKER_SETTINGS)).encode())
    return child


def send_to(child: subprocess.Popen[bytes], content: bytes) -> None:
    """If the child has died, whoever waits for it will notice."""
    assert child.stdin is not None
    with contextlib.suppress(OSError, ValueError):
        write_frame(child.stdin, content)


def end_child(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.wait()
    with contextlib.suppress(OSError):
        assert child.stdin is not None
        child.stdin.close()


def is_frozen(child: subprocess.Popen[bytes]) -> bool:
    """Tell whether a signal has stopped the child, where the system can say."""
    with contextlib.suppress(AttributeError, OSError):
        return os.waitid(os.P_PID, child.pid, os.WSTOPPED | os.WNOHANG | os.WNOWAIT) is not None
    return False


def resident_bytes(child: subprocess.Popen[bytes]) -> int:
    """Return the child's memory, or 0 where the system does not say."""
    with contextlib.suppress(OSError):
        return int(Path(f"/proc/{child.pid}/statm").read_text().split()[1]) * mmap.PAGESIZE
    return 0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def join_parent() -> tuple[Settings, IO[bytes], IO[bytes]]:
    """Return the settings and the pipes from and to the parent, out of a plugin's reach."""
    if hasattr(signal, "SIGHUP"):  # what it means is for the parent to say
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if (frame := read_frame(incoming)) is None:
        sys.exit(1)
    settings = Settings.from_text(json.loads(frame))
    start_logging(settings)
    return settings, incoming, outgoing


def write_frame(pipe: IO[bytes], content: bytes) -> None:
    pipe.write(len(content).to_bytes(8, "little"))
    pipe.write(content)
    pipe.flush()


def forward(pipe: IO[bytes], frames: queue.SimpleQueue[bytes | None]) -> None:
    """Put each frame in the queue, and None once the other end has gone."""
    with pipe:
        while (frame := read_frame(pipe)) is not None:
            frames.put(frame)
    frames.put(None)


def read_frame(pipe: IO[bytes]) -> bytes | None:
    """Return None once the other end has gone."""
    head = pipe.read(8)
    size = int.from_bytes(head, "little")
    content = pipe.read(size)
    return content if len(head) == 8 and len(content) == size else None
