"""Parts of a mix that act together stand on each other's mean stress, such as a dead load."""

from collections.abc import Callable, Sequence

from weldlife.core.stopping import stoppably
from weldlife.loading.doubts.overlap import are_successive, together
from weldlife.loading.parts import Part

Extremes = tuple[float, float]
_MOST_CARRIERS = 16


def rises_mpa(parts: Sequence[Part], level: Callable[[Part, Extremes], float]) -> dict[int, float]:
    """Return by how much the others' `level` may raise a part's stresses, by its index."""
    extremes = {i: part.extremes_mpa for i, part in enumerate(parts) if part.extremes_mpa}
    levels, rises = {index: level(parts[index], each) for index, each in extremes.items()}, {}
    are_still = {index: low == high for index, (low, high) in extremes.items()}
    for group in together(parts, list(levels)):
        highest = sorted(group, key=lambda index: -levels[index])[:_MOST_CARRIERS]
        for index in stoppably(each for each in group if not are_still[each]):
            others = [
                e for e in highest if e != index and not are_successive(parts[e], parts[index])
            ]
            dead_mpa = sum(levels[each] for each in others if are_still[each])
            other_mpa = max([dead_mpa, *(levels[each] for each in others)])
            # A part that comes down to half the other's level cannot hold that already.
            holds_it = extremes[index][0] >= other_mpa / 2
            if other_mpa > 0 and (rise_mpa := other_mpa - levels[index] * holds_it) > 0:
                rises[index] = rise_mpa
    return rises


def raised_extremes_mpa(parts: Sequence[Part]) -> list[Extremes]:
    """Return those of the parts that stand on a stress which another never falls below."""
    return [
        (extremes[0] + rise_mpa, extremes[1] + rise_mpa)
        for index, rise_mpa in (
            rises_mpa(parts, lambda _, own: own[0]) if len(parts) > 1 else {}
        ).items()
        if (extremes := parts[index].extremes_mpa)
    ]
