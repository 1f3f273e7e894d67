"""Under a mean-stress correction, the mean of one part of a mix may be that of another too."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, OtherRanges, Stricter
from weldlife.loading.doubts.levels import Extremes, rises_mpa
from weldlife.loading.doubts.overlap import MUCH_FASTER
from weldlife.loading.parts import Part
from weldlife.loading.ranges import mixed, typical_cycles

_SHARES_OF_THE_SPAN = np.array([1, 0.5, 0.25])
_READING = "each part on the mean stress of the others"


def doubts_of_means(
    parts: Sequence[Part], corrected: Callable[[Array, Array], Array]
) -> Iterator[Notice]:
    """`corrected` takes ranges and their means."""
    if len(parts) < 2:
        return
    most_cycles = max(typical_cycles(part.ranges)[1] for part in parts)

    def level_mpa(part: Part, extremes: Extremes) -> float:
        """A far slower part, such as a daily temperature, lifts the others by its swing too."""
        is_slow = MUCH_FASTER * typical_cycles(part.ranges)[1] < most_cycles
        return extremes[0] + (extremes[1] - extremes[0]) * (0.75 if is_slow else 0.5)

    if not (raised := rises_mpa(parts, level_mpa)):
        return
    try:
        factors = {i: _factor(parts[i], rise_mpa, corrected) for i, rise_mpa in raised.items()}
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


def _factor(part: Part, rise_mpa: float, corrected: Callable[[Array, Array], Array]) -> float:
    assert part.extremes_mpa is not None
    low_mpa, high_mpa = part.extremes_mpa
    range_mpa = (high_mpa - low_mpa) * _SHARES_OF_THE_SPAN
    own, other = (
        corrected(range_mpa, np.full(range_mpa.size, (low_mpa + high_mpa) / 2 + each)).tolist()
        for each in (0.0, rise_mpa)
    )
    return max([1.0, *(float(b / a) for a, b in zip(own, other, strict=True) if b)])
