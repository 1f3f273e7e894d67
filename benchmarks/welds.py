"""A weld line on a model of a million nodes, against the time of reading its file."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import agree, compared, interleaved, row, time_and_memory

import weldlife as wl
from weldlife_files import read_weld_line
from weldlife_files.meshes.opening import ModelOptions, OpenModel

STEPS = 6
ALONG = 500
# A brick's nodes in the order of an .frd file, in half elements.
BRICK = "000 200 220 020 002 202 222 022 100 210 120 010 001 201 221 021 102 212 122 012"
DETAIL = wl.Detail("en1993-1-9", "100", thickness_mm=10, options={"gamma_mf": 1.35})


def text(values: np.ndarray, form: str) -> np.ndarray:
    """Format rows of numbers as rows of bytes, each distinct number once."""
    distinct, where = np.unique(values, return_inverse=True)
    cells = np.array([form % each for each in distinct.tolist()], "S")[where]
    return cells.view(np.uint8).reshape(len(values), -1)


def lines(*columns: bytes | np.ndarray) -> bytes:
    count = max(len(each) for each in columns if not isinstance(each, bytes))
    parts = [
        np.tile(np.frombuffer(each, np.uint8), (count, 1)) if isinstance(each, bytes) else each
        for each in columns
    ]
    return np.hstack(parts).tobytes() + b" -3\n"


def write_model(path: Path, across: int) -> None:
    """A plate of 10 mm with a stiffener 2 m long, whose toe is at x = 8, with made-up stresses."""
    cells = np.mgrid[-4 : across - 4, :ALONG, :9].reshape(3, -1).T
    cells = cells[(cells[:, 2] < 4) | np.isin(cells[:, 0], (0, 1))]
    halves = 2 * cells[:, None] + np.array([list(map(int, node)) for node in BRICK.split()])
    keys = (halves + 8) @ [1 << 40, 1 << 20, 1]
    _, first, bricks = np.unique(keys, return_index=True, return_inverse=True)
    nodes = halves.reshape(-1, 3)[first] * [2, 2, 1.25]
    numbers, bricks = text(np.arange(1, len(nodes) + 1), "%10d"), bricks.reshape(-1, 20)
    heads = text(np.arange(1, len(bricks) + 1), "%10d"), b"    4    0    1\n -2"
    halves = [numbers[each].reshape(len(bricks), -1) for each in np.hsplit(bricks, 2)]
    random = np.random.default_rng(1)
    with path.open("wb") as file:
        file.write(b"    1C\n    2C%30d%38d\n" % (len(nodes), 1))
        file.write(lines(b" -1", numbers, text(nodes, "%12.5E"), b"\n"))
        file.write(b"    3C%30d%38d\n" % (len(bricks), 1))
        file.write(lines(b" -1", *heads, halves[0], b"\n -2", halves[1], b"\n"))
        for step in range(1, STEPS + 1):
            file.write(b"    1PSTEP%26d%12d%12d\n" % (step, 1, step))
            file.write(b"  100CL  101 1.000000000%12d%22d%5d%12d\n" % (len(nodes), 0, step, 1))
            file.write(b" -4  STRESS      6    1\n")
            file.writelines(b" -5  S%s\n" % name for name in b"XX YY ZZ XY YZ ZX".split())
            waves = np.sin(nodes[:, 1:2] / 150 + random.uniform(0, 6, 6)) * [9, 3, 0, 4, 0, 0]
            file.write(lines(b" -1", numbers, text(waves.round(3), "%12.5E"), b"\n"))
        file.write(b" 9999\n")


def read_all(path: Path) -> None:
    model = OpenModel(path, ModelOptions()).model
    for step in model.steps:
        step.stresses(np.arange(len(model.coordinates)))


def assess(path: Path, loads: wl.Array) -> wl.WeldLineResult:
    toe = [[8, y, 10] for y in np.linspace(0, 4 * ALONG, 1000)]
    fields = {"detail": DETAIL, "loads": loads, "repeats": 1e3, "stress_unit": "MPa"}
    return wl.assess(read_weld_line(path, toe=toe, plate_point=[40, 9, 10], **fields))


def loads() -> wl.Array:
    return np.random.default_rng(2).normal(size=(STEPS, 10**5))


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_model(path := Path(folder, "model.frd"), 112)
        ours = partial(assess, path, factors := loads())
        result = ours()
        worst = result.points[result.worst_point]
        angle = np.radians(worst.plane_deg)
        unit_mpa = worst.normal_mpa * np.cos(angle) ** 2 + worst.parallel_mpa * np.sin(angle) ** 2
        history = wl.History(
            (unit_mpa + worst.shear_mpa * np.sin(2 * angle)) @ factors, repeats=1e3
        )
        agree(worst.damage, wl.assess(wl.DamageCase(detail=DETAIL, loading=history)).damage)
        work = "1e6 nodes × 6 steps, 1,000 toe points × 1e5 samples; reading all of the .frd"
        compared(work, *interleaved(ours, partial(read_all, path), rounds=3), 0.5)


def run_scaling() -> None:
    for across, nodes in ((22, "2e5"), (112, "1e6")):
        with tempfile.TemporaryDirectory() as folder:
            write_model(path := Path(folder, "model.frd"), across)
            row(f"A weld line on {nodes} nodes", time_and_memory(partial(assess, path, loads())))
