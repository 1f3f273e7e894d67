"""What tests in several folders share."""

import contextlib
import os
import re
import subprocess
import sys
import threading
from pathlib import Path

import weldlife as wl
from forks import run_forked

ROOT = Path(__file__).resolve().parent.parent
BIN = Path(sys.executable).parent
COMMAND = [sys.executable, "-m", "weldlife_cli"]


def run(*arguments, cwd=None, env=None):
    """Run the command in a process of its own: a new one if it is given an `env`, else a fork."""
    is_plain = env is None and "PYTHONPATH" not in os.environ and sys.platform == "linux"
    if is_plain and threading.current_thread() is threading.main_thread():
        return run_forked(list(map(str, arguments)), cwd)
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=os.environ | (env or {}),
        timeout=300,
    )


def shell(script, cwd):
    """Run commands as a reader of the docs would, and return what they print."""
    env = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(["bash", "-ec", script], capture_output=True, text=True, cwd=cwd, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def blocks(page, language):
    """Return a page's blocks of code in one language."""
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.S | re.M)


@contextlib.contextmanager
def running_server(folder, *arguments, env=None):
    """Run `weldlife serve` in a folder, on a free loopback port; yield its process and address."""
    command = [*COMMAND, "serve", "--listen", "127.0.0.1:0", *map(str, arguments)]
    env = {"WELDLIFE_WORKERS": "1"} | (env or {})
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=folder, env=os.environ | (env or {})
    ) as process:
        try:
            ready = process.stdout.readline()
            assert ready.startswith("listening on "), "the server did not start"
            yield process, ready.split()[-1]
        finally:
            process.terminate()


def damage(loading, detail=None, **fields):
    """Assess a loading: on N = 2e6 (100/range)^3, unless a detail or a curve is given."""
    if detail is None:
        fields.setdefault("curve", wl.SNCurve(100, 2e6, 3))
    return wl.assess(wl.DamageCase(detail=detail, loading=loading, **fields))


def life_at(range_mpa, code, category="", thickness_mm=None, edition="", **options):
    """Return a detail's life under one constant range."""
    detail = wl.Detail(code, category, edition=edition, thickness_mm=thickness_mm, options=options)
    return damage(wl.Spectrum([range_mpa], [1]), detail).life_cycles


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def critical(result):
    """Return the codes of a result's critical notices."""
    return [notice.code for notice in result.notices if notice.severity == "critical"]


def notice(result, code):
    """Return the worst notice of a code."""
    return next(each for each in result.notices if each.code == code)


def hides(code, doubted, meant):
    """Assert that a pass has this critical notice, where what was meant fails."""
    assert (doubted.verdict, meant.verdict) == ("pass", "fail")
    assert code in critical(doubted)
