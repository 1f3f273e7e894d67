"""The `weldlife` command.

Command modules import the engine, gRPC and readers inside their functions, so that help is quick.
"""

import atexit
import contextlib
import gc
import os
import sys
import traceback
from typing import Annotated, Any

import typer

from weldlife_cli.commands import (
    assess,
    backup,
    check,
    codes,
    count,
    fit,
    init,
    inspect,
    jobs,
    monitors,
    plugin,
    serve,
    worker,
)
from weldlife_cli.commands.models import weld
from weldlife_cli.commands.settings_flags import with_settings
from weldlife_cli.running.plugin_output import divert_plugin_output
from weldlife_cli.running.wildcards import expanded
from weldlife_cli.single_flags import GuardedGroup
from weldlife_server.config.settings import FIELDS, WORKER_SETTINGS

_INTERRUPTED = 130

app = typer.Typer(
    cls=GuardedGroup,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (
    assess.assess,
    check.check,
    count.count,
    weld.weld,
    fit.fit,
    inspect.inspect,
    init.init,
    codes.codes,
    codes.joints,
    serve.demo,
    with_settings(serve.serve, FIELDS),
    with_settings(worker.worker, WORKER_SETTINGS),
    with_settings(backup.backup, ["data_dir"]),
):
    app.command()(command)
for group in (plugin, jobs, monitors):
    group.register(app)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"weldlife {version('weldlife')}")
        raise typer.Exit


def _credential(name: str, help: str) -> Any:
    variable = f"WELDLIFE_{name.upper().replace('-', '_')}"
    return typer.Option(f"--{name}", envvar=variable, metavar="PATH", help=f"For --server: {help}")


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
    token_file: Annotated[str, _credential("token-file", "your bearer token.")] = "",
    ca_file: Annotated[str, _credential("ca-file", "use TLS, and trust this CA.")] = "",
    cert_file: Annotated[str, _credential("cert-file", "your certificate.")] = "",
    key_file: Annotated[str, _credential("key-file", "its private key.")] = "",
    tls: Annotated[
        bool, typer.Option("--tls", help="For --server: use TLS, and trust the public CAs.")
    ] = False,
) -> None:
    """Fatigue assessment of welded and cast steel and iron details.

    Exit status: 0 nothing failed, 1 a verdict is fail, 2 bad input, 3 any other error.
    """
    # Every command connects with what the variables say, so these flags need only set them.
    given = {"TOKEN_FILE": token_file, "CA_FILE": ca_file, "CERT_FILE": cert_file}
    given |= {"KEY_FILE": key_file, "TLS": "true" * tls}
    os.environ.update({f"WELDLIFE_{name}": value for name, value in given.items() if value})


def main() -> None:
    # gRPC's C core would write its own lines beside our error messages.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    divert_plugin_output("--json" in sys.argv)
    gc.set_threshold(50_000)  # else a tenth of the start goes on modules that will stay
    atexit.register(gc.freeze)  # a last collection would look through all the modules for nothing
    sys.exit(_status())


def _status() -> int:
    """Python, Click and plugins all exit with 1, which here must mean a failed verdict alone."""
    status = None
    try:
        try:
            app(args=_arguments(), windows_expand_args=False)
        except SystemExit as end:
            cause = end.__context__ or end
            # Click's own exceptions carry the status that a command, or its misuse, asked for.
            status = getattr(cause, "exit_code", None)
            if not isinstance(cause, typer.Exit) and status != 2:
                raise cause from None
        if sys.stdout is not None:
            sys.stdout.flush()
        return int(status or 0)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BaseException as error:
        return _report(error)


def _arguments() -> list[str]:
    """Click's own expansion on Windows would take --channel 'G*' for file names too."""
    given = sys.argv[1:]
    return expanded(given, typer.main.get_command(app)) if os.name == "nt" else given


def _report(error: BaseException) -> int:
    errors = sys.modules.get("weldlife.core.errors")  # if not loaded, it has raised nothing
    with contextlib.suppress(OSError):  # standard error may be closed too
        if not isinstance(error, (OSError, errors.WeldlifeError) if errors else OSError):
            traceback.print_exception(error)
        if not isinstance(error, BrokenPipeError):  # the reader has seen enough
            print(f"error: {error}", file=sys.stderr)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again as it exits, and change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return 2 if errors and isinstance(error, errors.InputError) else 3
