"""Starts the command as a fork of a process that is loaded already, which saves seconds."""

import functools
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

_SERVICE = ("weldlife_server.serve",)


@functools.cache
def _forker(modules):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    env = {name: value for name, value in os.environ.items() if not name.startswith("WELDLIFE_")}
    command = [sys.executable, "-P", Path(__file__).with_name("forked_command.py"), *modules]
    return subprocess.Popen(
        command, env=env | {"GRPC_VERBOSITY": "NONE"}, **pipes
    ), threading.Lock()


def _ask(modules, **request):
    forker, lock = _forker(modules)
    with lock:
        print(json.dumps(request, default=str), file=forker.stdin, flush=True)
        return json.loads(forker.stdout.readline())


def run_forked(arguments, cwd):
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("stdout", "stderr")]
        request = {"arguments": arguments, "cwd": cwd or Path.cwd(), "outputs": outputs}
        status = _ask((), env=dict(os.environ), is_background=False, **request)
        return subprocess.CompletedProcess(
            arguments, status, *(p.read_text("utf-8") for p in outputs)
        )


class Forked:
    """A server or a worker that leads its own session, with what the tests use of a Popen."""

    def __init__(self, arguments, cwd, env, log):
        self.returncode = None
        with tempfile.TemporaryDirectory() as folder:
            os.mkfifo(pipe := Path(folder, "stdout"))
            request = {"arguments": arguments, "cwd": cwd, "env": env, "outputs": [pipe, log]}
            self.pid = _ask(_SERVICE, is_background=True, **request)
            self.stdout = pipe.open(encoding="utf-8")

    def poll(self):
        if self.returncode is None:
            self.returncode = _ask(_SERVICE, poll=self.pid)
        return self.returncode

    def wait(self, timeout=300):
        deadline = time.monotonic() + timeout
        while self.poll() is None:
            if time.monotonic() > deadline:
                raise subprocess.TimeoutExpired(str(self.pid), timeout)
            time.sleep(0.01)
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)
