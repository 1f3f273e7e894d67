"""Starts servers on loopback. Run as a script, this is the bare grpcio server."""

import contextlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import grpc

COMMIT = "3419646"
_ROOT = Path(__file__).resolve().parents[1]
_run = partial(subprocess.run, check=True, stdout=sys.stderr)


def released_python() -> Path:
    """Build the first release from git, in an environment of its own."""
    folder = _ROOT / f".venv-{COMMIT}"
    python, done = folder / "bin/python", folder / "installed"
    if not done.exists():
        with tempfile.TemporaryDirectory() as source:
            _run(["git", "archive", "--output", f"{source}/tree.tar", COMMIT], cwd=_ROOT)
            _run(["tar", "-xf", "tree.tar"], cwd=source)
            _run([sys.executable, "-m", "venv", folder])
            install = ["-m", "pip", "install", "--quiet", "--constraint", "constraints.txt", "."]
            _run([python, *install], cwd=source)
        done.touch()
    return python


@contextlib.contextmanager
def _running(*arguments: str, python: Path | str = sys.executable) -> Iterator[tuple[int, str]]:
    with subprocess.Popen([python, *arguments], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.pid, server.stdout.readline().split()[-1]
        finally:
            server.terminate()


@contextlib.contextmanager
def weldlife_server(*flags: str, python: Path | str = sys.executable) -> Iterator[tuple[int, str]]:
    """Yield the process id and the address of a server with default settings, but for these."""
    serve = ("-m", "weldlife_cli", "serve", "--listen", "127.0.0.1:0", "--log-level", "error")
    with (
        tempfile.TemporaryDirectory() as folder,
        _running(*serve, "--data-dir", folder, *flags, python=python) as server,
    ):
        yield server


def bare_server() -> contextlib.AbstractContextManager[tuple[int, str]]:
    return _running(__file__)


def _serve_bare() -> None:
    """Echo bytes, or count them. Nothing is parsed."""
    methods = {
        "Echo": grpc.unary_unary_rpc_method_handler(lambda request, context: request),
        "Sink": grpc.stream_unary_rpc_method_handler(
            lambda chunks, context: b"%d" % sum(map(len, chunks))
        ),
    }
    server = grpc.server(
        ThreadPoolExecutor(8), [grpc.method_handlers_generic_handler("bare", methods)]
    )
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    print(f"127.0.0.1:{port}", flush=True)
    server.wait_for_termination()


if __name__ == "__main__":
    _serve_bare()
