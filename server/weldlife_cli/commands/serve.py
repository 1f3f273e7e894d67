"""weldlife serve, and weldlife demo"""

import os
import signal
import subprocess
import sys
import tempfile
from typing import Annotated

import typer

from weldlife_server.config.settings import Settings


def serve(settings: Settings) -> None:
    """Run the gRPC server, with workers for its jobs, and HTTP if that is asked for."""
    from weldlife_server import serve as server
    from weldlife_server.config import logs

    logs.start_logging(settings)
    server.serve(settings)


def demo(
    http_listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="On loopback. Port 0 takes a free one.")
    ] = "127.0.0.1:0",
) -> None:
    """Show the console on made-up monitors and a made-up job. Nothing is kept."""
    said = "Starting a server, and making up ten days of data. This may take half a minute."
    print(said, file=sys.stderr, flush=True)
    from weldlife_cli.running.made_up import fill
    from weldlife_server.processes.signals import stop_signals

    command = [sys.executable, "-P", "-m", "weldlife_cli", "serve", "--listen", "127.0.0.1:0"]
    command += ["--http-listen", http_listen, "--workers", "1", "--log-level", "error"]
    # A setting of the user's must not lead made-up data into a real store.
    env = {name: value for name, value in os.environ.items() if not name.startswith("WELDLIFE_")}
    for number in stop_signals():
        signal.signal(number, lambda *_: _end())
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder, env=env) as server,
    ):
        try:
            assert server.stdout is not None
            lines = server.stdout.readline(), server.stdout.readline()
            if not all(lines):  # it has said why
                raise typer.Exit(2 if server.wait() == 2 else 3)
            address, url = (line.split()[-1] for line in lines)
            fill(address)
            print("Its monitors and its job are made up: nothing here was measured.")
            print(f"The console is at {url} until you press Ctrl+C.", flush=True)
            raise typer.Exit(3 if server.wait() else 0)
        finally:
            server.terminate()


def _end() -> None:
    raise typer.Exit
