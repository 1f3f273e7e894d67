"""Small cases, and appends to many monitors, against the first release. Each has its own client."""

import contextlib
import itertools
import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measure import agree, compared, duration, row, time_and_memory
from serving import COMMIT, released_python, weldlife_server

import weldlife as wl
from weldlife_server.client import Client, MonitorSpec

CASES, MONITORS, APPENDS_EACH = 10_000, 200, 10
BRIEF = {"brief": True}
_seeds = itertools.count()


class Side:
    """A server, and a process that runs `callers.py` against it."""

    def __init__(self, server: int, caller: subprocess.Popen[str]) -> None:
        self._server, self._caller = server, caller

    def run(self, *work: Any) -> tuple[float, float]:
        """Return the seconds, and the number that the work gave."""
        self._ask(json.dumps(work))
        return tuple(json.loads(self._ask("")))

    def time_and_memory(self, *work: Any) -> str:
        """The memory is that of the server and all its children."""
        self._ask(json.dumps(work))
        folders = list(_family(self._server))
        for folder in folders:
            (folder / "clear_refs").write_text("5")  # resets the peak
        before_mb = _megabytes(folders, "VmRSS")
        time_s, _ = json.loads(self._ask(""))
        return f"{duration(time_s)}, +{max(_megabytes(folders, 'VmHWM') - before_mb, 0):.0f} MB"

    def warm_up(self) -> None:
        """Start the processes that the server starts only when they are needed."""
        self.run("batch", 3000, {}, next(_seeds))
        self.run("job", 3000, {}, next(_seeds))
        self.run("appends", MONITORS, APPENDS_EACH, next(_seeds))

    def _ask(self, line: str) -> str:
        print(line, file=self._caller.stdin, flush=True)
        return self._caller.stdout.readline()


@contextlib.contextmanager
def _side(python: Path | str = sys.executable) -> Iterator[Side]:
    script, pipe = Path(__file__).with_name("callers.py"), subprocess.PIPE
    with (
        weldlife_server(python=python) as (server, address),
        subprocess.Popen(
            [python, "-P", script, address], stdin=pipe, stdout=pipe, text=True
        ) as caller,
    ):
        side = Side(server, caller)
        side.warm_up()
        yield side


def _family(process: int | str) -> Iterator[Path]:
    yield (folder := Path("/proc", str(process)))
    for listing in folder.glob("task/*/children"):
        with contextlib.suppress(OSError):  # the thread has ended
            for child in listing.read_text().split():
                yield from _family(child)


def _megabytes(folders: list[Path], name: str) -> float:
    texts = ((folder / "status").read_text() for folder in folders)
    return sum(int(text.split(f"{name}:")[1].split()[0]) for text in texts) / 1024


def _medians_s(*works: partial[tuple[float, float]]) -> list[float]:
    """They take turns, on the same input, and must agree."""
    rounds = [[work(seed) for work in works] for seed in itertools.islice(_seeds, 3)]
    for turns in rounds:
        agree([number for _, number in turns], turns[0][1])
    return [statistics.median(time_s for time_s, _ in each) for each in zip(*rounds, strict=True)]


def run() -> None:
    with _side() as new, _side(released_python()) as old:
        for work, words in (
            ("batch", "through `AssessBatch`"),
            ("plain_batch", "through `AssessBatch`, one to a message"),
            ("job", "as a job"),
        ):
            whole_s, brief_s, old_s = _medians_s(
                partial(new.run, work, CASES, {}),
                partial(new.run, work, CASES, BRIEF),
                partial(old.run, work, CASES, {}),
            )
            compared(f"1e4 small cases {words}; commit {COMMIT}", whole_s, old_s, 3)
            compared("The same with `brief`", brief_s, old_s, 8)
        appends = (partial(side.run, "appends", MONITORS, APPENDS_EACH) for side in (new, old))
        work = f"2,000 appends of 1,000 samples to 200 monitors at once; commit {COMMIT}"
        compared(work, *_medians_s(*appends), 5)


def _monitor_under_mori(client: Client, name: str, samples: int) -> None:
    spec = MonitorSpec(detail=wl.Detail("jssc", "E"), rule="mori", sample_rate_hz=100)
    client.create_monitor(name, spec)
    random = np.random.default_rng(1)
    for offset in range(0, samples, 10**6):
        client.append_samples(name, random.normal(0, 10, 10**6), offset=offset)
    client.read_monitor(name)


def run_scaling() -> None:
    with _side() as side:
        for work, words in (("batch", "through `AssessBatch`"), ("job", "as a job")):
            for power in (4, 5):
                figures = side.time_and_memory(work, 10**power, {}, next(_seeds))
                row(f"1e{power} small cases {words}; the server's memory", figures)
        for monitors in (MONITORS, 10 * MONITORS):
            figures = side.time_and_memory("appends", monitors, APPENDS_EACH, next(_seeds))
            row(f"10 appends to each of {monitors:,} monitors; the server's memory", figures)
    with weldlife_server() as (server, address), Client(address) as client:
        for power in (7, 8):
            work = partial(_monitor_under_mori, client, str(power), 10**power)
            words = f"1e{power} samples to a monitor under `mori`; the server's memory"
            row(words, time_and_memory(work, server))
