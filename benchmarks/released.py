"""Builds the first release from git, in an environment of its own."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

COMMIT = "3419646"
_ROOT = Path(__file__).resolve().parents[1]
_run = partial(subprocess.run, check=True, stdout=sys.stderr)


def released_python() -> Path:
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
