"""Real servers, workers and databases, for tests of the background service."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import weldlife as wl
from forks import Forked
from support import COMMAND, ROOT
from weldlife_server.client import Client, ServiceError

PROBE = {"PYTHONPATH": str(ROOT / "tests/server/probe")}
CURVE = wl.SNCurve(100, 2e6, 3)


def probe(**options):
    return wl.CustomCase("probe", options)


def block(cycles):
    """A case whose damage is cycles / 2e6."""
    return wl.DamageCase(curve=CURVE, loading=wl.Spectrum([100], [cycles]))


def eventually(condition, timeout_s=90):
    """Return the condition's first true value."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.03)
    return value


@contextlib.contextmanager
def refused(code, words=""):
    with pytest.raises(ServiceError) as caught:
        yield
    assert (caught.value.code, words in str(caught.value)) == (grpc.StatusCode[code], True), caught


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_serving(address, service=""):
    with grpc.insecure_channel(address) as channel:
        request = health_pb2.HealthCheckRequest(service=service and f"weldlife.v1.{service}")
        answer = health_pb2_grpc.HealthStub(channel).Check(request, timeout=60)
    return answer.status == answer.SERVING


class Relay:
    """Forwards loopback connections to a port. While `is_silent` they live, but carry nothing."""

    def __init__(self, port):
        self.is_silent = False
        self._sockets = [listener := socket.create_server(("127.0.0.1", 0))]
        self.port = listener.getsockname()[1]
        self._spawn(self._accept, listener, port)

    def _accept(self, listener, port):
        while True:
            ends = listener.accept()[0], socket.create_connection(("127.0.0.1", port))
            self._sockets += ends
            self._spawn(self._carry, *ends)
            self._spawn(self._carry, *ends[::-1])

    def _carry(self, source, target):
        is_lost = False
        target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while data := source.recv(1 << 16):
            if not (is_lost := is_lost or self.is_silent):
                target.sendall(data)
        target.shutdown(socket.SHUT_RDWR)

    def _spawn(self, work, *arguments):
        def quietly():
            with contextlib.suppress(OSError):
                work(*arguments)

        threading.Thread(target=quietly, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for each in self._sockets:
            with contextlib.suppress(OSError), each:
                each.shutdown(socket.SHUT_RDWR)


class Site:
    """A folder with a store, and the processes on it. Each leads a process group of its own."""

    def __init__(self, folder, database_url=None):
        self.folder = folder
        self.env = {"WELDLIFE_WORKER_TIMEOUT_S": "2", "WELDLIFE_DRAIN_S": "5", **PROBE}
        self.env |= {"WELDLIFE_WORKERS": "1"}
        self.env |= {"WELDLIFE_DATABASE_URL": database_url} if database_url else {}
        self.launcher = []
        self._processes = []
        self._clients = []

    def start(self, *arguments):
        """Most start as forks. Those of `support.running_server` and a `launcher` start afresh."""
        arguments, env, log = list(map(str, arguments)), os.environ | self.env, self.folder / "log"
        if not self.launcher and sys.platform == "linux":
            process = Forked(arguments, self.folder, env, log)
        else:
            with log.open("ab") as errors:
                process = subprocess.Popen(
                    [*self.launcher, *COMMAND, *arguments],
                    stdout=subprocess.PIPE,
                    stderr=errors,
                    text=True,
                    cwd=self.folder,
                    env=env,
                    start_new_session=True,
                )
        self._processes.append(process)
        return process

    def serve(self, *flags, listen="127.0.0.1:0"):
        """Return the process, with its `address` and a `client` that has no credentials."""
        return self.ready(self.start("serve", "--listen", listen, *flags))

    def ready(self, server):
        line = server.stdout.readline()
        assert line.startswith("listening on "), self.log_text()
        server.address = line.split()[-1]
        server.client = self.client(server.address)
        return server

    def client(self, address, **options):
        self._clients.append(Client(address, **{"timeout_s": 120} | options))
        return self._clients[-1]

    def worker(self, *flags):
        worker = self.start("worker", *flags)
        assert worker.stdout.readline() == "worker ready\n", self.log_text()
        return worker

    def kill(self, process):
        """As a power cut does: the process and all its children at once."""
        if not process.stdout.closed:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            process.stdout.close()

    def waiting(self):
        """The processes in which a probe is waiting."""
        pids = [int(path.name.split("-")[1]) for path in self.folder.glob("waiting-*")]
        return list(filter(is_running, pids))

    def log_text(self):
        return (self.folder / "log").read_text()

    def log(self, message):
        lines = [line for line in self.log_text().split("\n")[:-1] if line.startswith("{")]
        return [record for record in map(json.loads, lines) if message in record["message"]]

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for client in self._clients:
            client.close()
        for process in self._processes:
            self.kill(process)


class Postgres:
    """A cluster in a temporary folder, on a free loopback port."""

    PASSWORD = "the-password-of-the-test-cluster"

    def __init__(self, programs):
        self._programs = programs
        self._folder = Path(tempfile.mkdtemp())
        self._port = free_port()
        self._databases = 0
        # PostgreSQL does not run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        (self._folder / "password").write_text(self.PASSWORD)
        for path in (self._folder, self._folder / "password") if self._user else ():
            shutil.chown(path, self._user)
        self.run("initdb", "-D", "data", "-U", "weldlife", "-N", "-E", "UTF8", "--locale=C",
                 "--auth=scram-sha-256", "--pwfile=password")  # fmt: skip
        self.start()

    @staticmethod
    def programs():
        found = [shutil.which("initdb"), *Path("/usr/lib/postgresql").glob("*/bin/initdb")]
        return next((Path(path).resolve().parent for path in found if path), None)

    def run(self, program, *arguments):
        command = [self._programs / program, *arguments]
        done = subprocess.run(
            command, cwd=self._folder, user=self._user, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr

    def start(self):
        options = f"-h 127.0.0.1 -p {self._port} -k ''"
        self.run("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", options)

    def stop(self):
        """As a crash does: with no checkpoint."""
        self.run("pg_ctl", "stop", "-w", "-D", "data", "-m", "immediate")

    def new_database(self, options=""):
        self._databases += 1
        cluster = f"postgresql://weldlife:{self.PASSWORD}@127.0.0.1:{self._port}"
        creation = f"CREATE DATABASE d{self._databases} {options}"
        self.run("psql", f"{cluster}/postgres", "-c", creation)
        return f"{cluster}/d{self._databases}"

    def remove(self):
        self.stop()
        shutil.rmtree(self._folder)
