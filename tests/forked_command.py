"""Runs the command in forks of one process that has the slow imports behind it.

Each line of standard input is a request. One to run is answered with the exit status, one to start
with the process's id, and one to poll with the status or null.
"""

import atexit
import gc
import importlib
import json
import os
import signal
import sys
import tempfile
import traceback
import types
import warnings
from importlib.metadata import entry_points

import weldlife as wl
from weldlife_cli.main import main

_SLOW = (
    "matplotlib.figure",
    "pyarrow.csv",
    "scipy.optimize",
    "scipy.special",
    "weldlife_cli.cases.case_files",
    "weldlife_cli.cases.measured",
    "weldlife_server.client",
    "weldlife_server.evaluator",
)


def _be_the_command(request):
    os.chdir(request["cwd"])
    os.environ.clear()
    os.environ.update(request["env"])
    sys.path[:0] = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    tempfile.tempdir = None
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for number, path in enumerate(request["outputs"], 1):
        os.dup2(opened := os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT), number)
        os.close(opened)
    sys.argv = ["weldlife", *request["arguments"]]
    try:
        _run_script(sys.argv[2]) if sys.argv[1:2] == ["-c"] else main()
    except SystemExit as end:
        atexit._run_exitfuncs()  # noqa: SLF001 - as the interpreter would
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(end.code)


def _run_script(source):
    """As `python -W error -c` does."""
    warnings.simplefilter("error")
    script = sys.modules["__main__"] = types.ModuleType("__main__")
    try:
        exec(source, vars(script))
    except Exception:
        traceback.print_exc()
        sys.exit(1)
    sys.exit(0)


def _answer(request):
    if "poll" in request:
        ended, status = os.waitpid(request["poll"], os.WNOHANG)
        return os.waitstatus_to_exitcode(status) if ended else None
    if not (child := os.fork()):
        if request["is_background"]:
            os.setsid()
        else:
            signal.alarm(300)
        _be_the_command(request)
    return child if request["is_background"] else os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def _load(modules):
    for name in [*modules, *(each.module for each in entry_points(group="weldlife"))]:
        importlib.import_module(name)
    if serve := sys.modules.get("weldlife_server.serve"):
        serve.warm_up(serve.Settings())
    case = wl.DamageCase(loading=wl.History([0, 9, 0]), curve=wl.SNCurve(80, 2e6, 3))
    wl.assess(case, registry=wl.Registry())


if __name__ == "__main__":
    _load(sys.argv[1:] or _SLOW)
    gc.freeze()  # or each fork would look through all the modules, and so copy them
    while line := sys.stdin.readline():
        print(json.dumps(_answer(json.loads(line))), flush=True)
