"""The phases of a loading, for the methods in which their order matters."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from weldlife.core.notices import Notice, Stricter
from weldlife.loading.doubts.shares import are_weighted
from weldlife.loading.doubts.turns import Turn, mixes_in_turn, passes_of
from weldlife.loading.duration import Schedule
from weldlife.loading.kinds import Mix, timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import Ranges, mixed, typical_cycles

IN_ORDER = "the parts in their order"
_MOST_ROUNDS, _MOST_PHASES = 8, 16


def out_of_order(stricter: Stricter) -> Notice:
    return Notice(
        "load-order",
        "The parts of the mix are taken as well mixed, though an early one may let the later do "
        "more harm. If they alternate, shorten them and repeat the mix.",
        field="loading.mix.parts",
        stricter=stricter,
    )


def phases_of(parts: Sequence[Part]) -> list[Ranges]:
    """Return the ranges of the parts that follow each other once or a few times, in order."""
    if not parts or not parts[0].place.mixes:
        return []
    schedule = Schedule(mix := parts[0].place.mixes[0], None)
    found = {path: (each, turns) for path, each, turns in mixes_in_turn(parts, schedule)}
    return _phases("mix", parts, passes_of(mix, parts[0], schedule), found)


def _phases(
    path: str, parts: Sequence[Part], passes: float, found: Mapping[str, tuple[Mix, list[Turn]]]
) -> list[Ranges]:
    if path not in found or passes > _MOST_ROUNDS or are_weighted(found[path][0].parts):
        whole = mixed([part.ranges for part in parts])
        return [whole] if whole.max_range_mpa else []
    once = [
        phase
        for index, turn in enumerate(found[path][1])
        for phase in _phases(
            f"{path}.parts[{index}].mix", turn.parts, timed(turn.loading).repeats or 1.0, found
        )
    ]
    rounds = max(round(passes), 1) if len(once) > 1 else 1
    return _fewer([phase.scaled(1, 1 / rounds) for phase in _fewer(once)] * rounds)


def _fewer(phases: list[Ranges]) -> list[Ranges]:
    """Join the neighbours whose typical ranges differ least."""
    if len(phases) <= _MOST_PHASES:
        return phases
    steps = np.abs(np.diff([typical_cycles(phase)[0] for phase in phases]))
    cuts = np.sort(np.argsort(-steps, kind="stable")[: _MOST_PHASES - 1]) + 1
    return [mixed(phases[start:end]) for start, end in itertools.pairwise([0, *cuts, len(phases)])]
