"""Kills a `weldlife worker` that has frozen while its SQLite store is locked.

Only the death of its holder frees that lock. A server sees to the workers that it starts; any other
starts this small process, and sends it a pulse.
"""

import contextlib
import os
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import IO

_TICK_S = 0.25
_HELD_S = 2.0
"""A live writer on a busy host may hold the lock for a while too."""


def start(store_file: Path, timeout_s: float) -> IO[bytes]:
    """Return the pipe for the pulses."""
    arguments = [str(store_file), str(timeout_s), str(os.getpid())]
    command = [sys.executable, "-P", "-m", __name__, *arguments]
    # In a session of its own, so that it does not freeze with the worker's group.
    guard = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
    )
    assert guard.stdin is not None
    return guard.stdin


def _is_locked(store_file: Path) -> bool:
    address = f"{store_file.as_uri()}?mode=rw"
    try:
        with contextlib.closing(sqlite3.connect(address, _HELD_S, uri=True)) as database:
            database.execute("BEGIN IMMEDIATE")
    except sqlite3.Error as error:
        return error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_PROTOCOL"))
    return False


def _main(store_file: Path, timeout_s: float, worker_pid: int) -> None:
    heard = threading.Event()

    def listen() -> None:
        while os.read(0, 4096):
            heard.set()
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    silent_s = 0.0
    while not (silent_s >= timeout_s and _is_locked(store_file) and not heard.is_set()):
        silent_s = 0.0 if heard.is_set() else silent_s + _TICK_S
        heard.clear()
        time.sleep(_TICK_S)
    os.kill(worker_pid, getattr(signal, "SIGKILL", signal.SIGTERM))


if __name__ == "__main__":
    _main(Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]))
