"""Parts of a mix that act together stand on each other's mean stress, such as a dead load."""

from collections.abc import Sequence

import numpy as np

from weldlife.loading.doubts.overlap import are_successive, together
from weldlife.loading.parts import Part

_MOST_CARRIERS = 16


def rises_mpa(parts: Sequence[Part]) -> dict[int, float]:
    """Return by how much the others may raise a part's stresses, by its index."""
    extremes = {i: part.extremes_mpa for i, part in enumerate(parts) if part.extremes_mpa}
    means, rises = {index: sum(each) / 2 for index, each in extremes.items()}, {}
    for group in together(parts, list(means)):
        highest = sorted(group, key=lambda index: -means[index])[:_MOST_CARRIERS]
        for index in (each for each in group if np.ptp(extremes[each])):
            others = [
                e for e in highest if e != index and not are_successive(parts[e], parts[index])
            ]
            dead_mpa = sum(means[each] for each in others if not np.ptp(extremes[each]))
            other_mpa = max([dead_mpa, *(means[each] for each in others)])
            # A part that comes down to half the other's mean cannot hold that already.
            holds_it = extremes[index][0] >= other_mpa / 2
            if other_mpa > 0 and (rise_mpa := other_mpa - means[index] * holds_it) > 0:
                rises[index] = rise_mpa
    return rises


def raised_extremes_mpa(parts: Sequence[Part]) -> list[tuple[float, float]]:
    """Return those of the parts that others may raise."""
    return [
        (extremes[0] + rise_mpa, extremes[1] + rise_mpa)
        for index, rise_mpa in (rises_mpa(parts) if len(parts) > 1 else {}).items()
        if (extremes := parts[index].extremes_mpa)
    ]
