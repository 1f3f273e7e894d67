"""Runs the command in forks of one process that has the slow imports behind it.

Each line of standard input is a request, and each is answered with the exit status.
"""

import atexit
import importlib
import json
import os
import signal
import sys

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
    for number, path in enumerate([os.devnull, *request["outputs"]]):
        os.dup2(os.open(path, os.O_RDWR), number)
    signal.alarm(300)
    sys.argv = ["weldlife", *request["arguments"]]
    try:
        main()
    except SystemExit as end:
        atexit._run_exitfuncs()  # noqa: SLF001 - as the interpreter would
        sys.stderr.flush()
        os._exit(end.code)


if __name__ == "__main__":
    for name in _SLOW:
        importlib.import_module(name)
    wl.RainflowCounter().feed([0, 1])  # loads numba
    while line := sys.stdin.readline():
        if not (child := os.fork()):
            _be_the_command(json.loads(line))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
