"""CalculiX results, as text or binary. The file has no units."""

import functools
import mmap
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import weldlife as wl
from weldlife_files import LoadStep, Model, ModelFormat
from weldlife_plugins.meshes.frd_blocks import TEXT, Cursor, Integers, Records

_SOLIDS = {1: "brick", 2: "wedge", 3: "tetrahedron", 4: "brick", 5: "wedge", 6: "tetrahedron"}
# The file lists the upright mid-nodes before the top ones.
_VTK_ORDER = {
    4: [*range(12), *range(16, 20), *range(12, 16)],
    5: [*range(9), *range(12, 15), *range(9, 12)],
}
_DIGITS = {TEXT: 6, 2: 7, 3: 15}
_MODES = {2: "frequency", 4: "buckling factor"}
"""The kinds of analysis whose blocks are modes, with what their value is."""
_IN_TIME = 1


class _Block(NamedTuple):
    step: int
    analysis: int
    value: float
    components: str
    records: Records


class Frd(ModelFormat):
    name = "frd"
    title = "CalculiX .frd"
    sources = (wl.Source("CalculiX GraphiX manual", "", "result format", "secondary"),)

    def recognises(self, start: bytes) -> bool:
        return bool(re.match(rb"    1C.*\n    [12][UPC]", start))

    def model(self, path: Path, progress: Callable[[float], None]) -> Model:
        with path.open("rb") as file:
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        cursor, step, digits = Cursor(content), 0, 0
        nodes, elements, blocks = None, {}, []
        while (line := cursor.line()).strip() != b"9999":
            progress(cursor.at / len(content))
            if line.startswith(b"    1PSTEP"):
                step = int(line[48:60])
            elif line.startswith(b"    2C"):
                if nodes is not None:
                    raise wl.InputError("", "has several meshes; it must have one")
                nodes, digits = cursor.records(*_form_and_count(line), 3), _DIGITS[int(line[73:75])]
            elif line.startswith(b"    3C"):
                elements = cursor.elements(*_form_and_count(line))
            elif line.startswith(b"  100C"):
                blocks += _stresses(cursor, line, step or int(line[58:63]))
        if nodes is None or not len(nodes.numbers):
            raise wl.InputError("", "has no nodes")
        numbers = nodes.node_numbers()
        place_of = _finder(numbers)
        others: Counter[str] = Counter()
        for kind in elements.keys() - _SOLIDS.keys():
            others["beam" if kind > 10 else "shell"] += len(elements[kind])
        return Model(
            coordinates=nodes.floats(),
            elements=[
                (_SOLIDS[kind], place_of(block)[:, _VTK_ORDER.get(kind, slice(None))])
                for kind, block in elements.items()
                if kind in _SOLIDS
            ],
            steps=list(_steps(blocks, numbers)),
            node_numbers=numbers,
            other_elements=others,
            digits=digits,
            notices=list(_doubts(blocks)),
        )


def _form_and_count(line: bytes) -> tuple[int, int]:
    if (form := int(line[73:75].strip() or 0)) not in _DIGITS:
        raise wl.InputError("", "is in the short format; give the file as CalculiX wrote it")
    return form, int(line[24:36])


def _stresses(cursor: Cursor, header: bytes, step: int) -> list[_Block]:
    """Read one block of results, and keep it if it holds stresses."""
    title = cursor.line()
    lines = [cursor.line() for _ in range(int(title[13:18]))]
    # A component such as ALL is left for the reader to work out.
    names = [line[5:13].strip().decode() for line in lines if line[33:38].strip() != b"1"]
    if title[5:13].strip() != b"STRESS":
        cursor.skip(*_form_and_count(header), len(names))
        return []
    records = cursor.records(*_form_and_count(header), len(names))
    components = ",".join(name[1:].lower() for name in names)
    return [_Block(step, int(header[56:58]), float(header[12:24]), components, records)]


def _finder(numbers: Integers) -> Callable[[Integers], Integers]:
    """Return a function from nodes' numbers to their places, or to -1."""
    if 0 <= numbers.min(initial=0) <= (most := numbers.max(initial=0)) < 20 * numbers.size + 1000:
        places = np.full(most + 2, -1, np.int32)
        places[numbers] = np.arange(numbers.size)
        return lambda wanted: places.take(wanted, mode="clip")
    order = np.argsort(numbers)
    ascending = numbers[order]

    def search(wanted: Integers) -> Integers:
        at = np.minimum(np.searchsorted(ascending, wanted), numbers.size - 1)
        return np.where(ascending[at] == wanted, order[at], -1)

    return search


def _stresses_at(records: Records, numbers: Integers, nodes: Integers) -> wl.Array:
    wanted, rows = numbers[nodes], nodes
    if len(records.numbers) != numbers.size or (records.node_numbers(rows) != wanted).any():
        rows = _finder(records.node_numbers())(wanted)
    stresses = np.full((len(nodes), 6), np.nan)
    stresses[rows >= 0] = records.floats(rows[rows >= 0])
    return stresses


def _steps(blocks: list[_Block], numbers: Integers) -> Iterator[LoadStep]:
    of_step: dict[int, list[_Block]] = {}
    for block in blocks:
        of_step.setdefault(block.step, []).append(block)
    for step, own in of_step.items():
        readers = [functools.partial(_stresses_at, block.records, numbers) for block in own]
        last = own[-1]
        if last.analysis not in _MODES:
            yield LoadStep(
                str(step),
                readers[-1],
                components=last.components,
                description=f"at the time {last.value:g}",
                earlier=readers[:-1],
            )
            continue
        for mode, (block, read) in enumerate(zip(own, readers, strict=True), 1):
            yield LoadStep(
                f"{step}.{mode}",
                read,
                components=block.components,
                description=f"a mode, with the {_MODES[last.analysis]} {block.value:g}",
                is_stress=False,
            )


def _doubts(blocks: list[_Block]) -> Iterator[wl.Notice]:
    if timed := sorted({block.step for block in blocks if block.analysis == _IN_TIME}):
        yield wl.Notice(
            "increments",
            f"Step {timed[0]} runs in time, and its end is scaled by the loads as a static step.",
            field="steps",
        )
