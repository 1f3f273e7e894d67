"""The signs that axle spacings are in another unit, or are distances from the first axle."""

from collections.abc import Iterator, Sequence

import numpy as np

from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Restated, Stricter
from weldlife.loading.traffic import records
from weldlife.loading.traffic.listed import LaneLoad

_WIDE_SPACING_M = 10.0
_TANDEM_FT, _LONGEST_TRUCK_M = 3.5, 30.0
_LONGEST_LORRY_M = 20.0
_ENOUGH_VEHICLES = 3
_IN_DM = f"A vehicle's axles are all over {_WIDE_SPACING_M:g} m apart: is that in ft or dm?"
_IN_FT = f"A vehicle is over {_LONGEST_TRUCK_M:g} m long, with no tandem: is that in ft?"
_RISING = "A vehicle's spacings keep rising: are they distances from its first axle?"


def doubts_of_spacings(lanes: Sequence[LaneLoad], field: str) -> Iterator[Notice]:
    def doubt(message: str, reading: str, factor: float) -> Notice:
        stricter = Restated(reading, {"spacing_factor": factor})
        return Notice("unit-doubt", message, field=field, stricter=stricter)

    spacings = [v.spacing_m for lane in lanes for v in lane.vehicles if v.spacing_m is not None]
    if any(map(_is_wide, spacings)):
        yield doubt(_IN_DM, "spacings in dm", 0.1)
    elif any(map(_is_in_feet, spacings)):
        yield doubt(_IN_FT, "spacings in ft", 0.3048)
    rising = [each for each in spacings if _is_rising(each)]
    if not _are_all_rising(spacings):
        rising = [each for each in rising if each.size > 2 and each.sum() > _LONGEST_LORRY_M]
    if rising:
        factor = float(min(each[-1] / each.sum() for each in rising))
        yield doubt(_RISING, "the vehicle as long as its last spacing", factor)


def doubts_of_recorded_spacings(sample: Array) -> Iterator[Notice]:
    """A station misreads a few vehicles, so it takes most of the first to show a sign."""
    spacings = list(records.spacings_in(sample))
    long = [each for each in spacings if each.size > 2]
    for message, is_so in (
        (_IN_DM, sum(map(_is_wide, spacings)) > len(spacings) / 2),
        (_RISING, _are_all_rising(spacings)),
        (_IN_FT, sum(map(_is_in_feet, long)) > len(long) / 2),
    ):
        if is_so:
            yield Notice("unit-doubt", message, field="stream", stricter=Stricter("true spacings"))
            return


def _is_wide(spacing_m: Array) -> bool:
    return bool(spacing_m.size and spacing_m.min() > _WIDE_SPACING_M)


def _is_in_feet(spacing_m: Array) -> bool:
    is_long = spacing_m.size > 2 and spacing_m.sum() > _LONGEST_TRUCK_M
    return bool(is_long and spacing_m.min() >= _TANDEM_FT)


def _is_rising(spacing_m: Array) -> bool:
    return spacing_m.size > 1 and bool((np.diff(spacing_m) > 0).all())


def _are_all_rising(spacings: Sequence[Array]) -> bool:
    """A tractor with a single-axle trailer does rise, so some must have four axles."""
    several = [each for each in spacings if each.size > 1]
    is_telling = len(several) >= _ENOUGH_VEHICLES and any(each.size > 2 for each in several)
    return is_telling and all(map(_is_rising, several))
