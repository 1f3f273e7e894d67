"""Under a mean-stress correction, the mean of one part of a mix may be that of another too."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, OtherRanges, Stricter
from weldlife.loading.doubts.overlap import are_successive, together
from weldlife.loading.parts import Part
from weldlife.loading.ranges import mixed

_MOST_CARRIERS = 16
_SHARES_OF_THE_SPAN = np.array([1, 0.5, 0.25])
_READING = "each part on the mean stress of the others"


def doubts_of_means(
    parts: Sequence[Part], corrected: Callable[[Array, Array], Array]
) -> Iterator[Notice]:
    """`corrected` takes ranges and their means."""
    if not (raised := dict(_raised_means_mpa(parts))):
        return
    try:
        factors = {i: _factor(parts[i], mean_mpa, corrected) for i, mean_mpa in raised.items()}
        ranges = [part.ranges.scaled(factors.get(i, 1.0)) for i, part in enumerate(parts)]
        stricter: Stricter = OtherRanges(_READING, mixed(ranges))
    except (InputError, ZeroDivisionError):  # past the strength, or from no damage to some
        stricter = Stricter(_READING)
    yield Notice(
        "means-add",
        "Each part of the mix is corrected for its own mean stress, though a part that may act "
        "with it has a higher one. Give each part the whole mean, with the dead load, or timing "
        '"successive".',
        field="mix.timing",
        stricter=stricter,
    )


def _raised_means_mpa(parts: Sequence[Part]) -> Iterator[tuple[int, float]]:
    extremes = {i: part.extremes_mpa for i, part in enumerate(parts) if part.extremes_mpa}
    means = {index: sum(each) / 2 for index, each in extremes.items()}
    for group in together(parts, list(means)):
        highest = sorted(group, key=lambda index: -means[index])[:_MOST_CARRIERS]
        for index in group:
            others = [
                e for e in highest if e != index and not are_successive(parts[e], parts[index])
            ]
            dead_mpa = sum(means[each] for each in others if not np.ptp(extremes[each]))
            other_mpa = max([dead_mpa, *(means[each] for each in others)])
            # A part that comes down to half the other's mean cannot hold that already.
            lacks_it = extremes[index][0] < other_mpa / 2
            mean_mpa = means[index] * lacks_it + other_mpa
            if other_mpa > 0 and mean_mpa > means[index] and np.ptp(extremes[index]):
                yield index, mean_mpa


def _factor(part: Part, mean_mpa: float, corrected: Callable[[Array, Array], Array]) -> float:
    assert part.extremes_mpa is not None
    low_mpa, high_mpa = part.extremes_mpa
    range_mpa = (high_mpa - low_mpa) * _SHARES_OF_THE_SPAN
    own, other = (
        corrected(range_mpa, np.full(range_mpa.size, each)).tolist()
        for each in ((low_mpa + high_mpa) / 2, mean_mpa)
    )
    return max([1.0, *(float(b / a) for a, b in zip(own, other, strict=True) if b)])
