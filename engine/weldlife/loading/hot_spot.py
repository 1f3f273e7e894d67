"""Extrapolates the stresses at read-out points to the weld toe."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Stricter
from weldlife.core.results import Source
from weldlife.core.samples import SampleStream, parts_of
from weldlife.core.worksheet import Worksheet
from weldlife.loading.counting.screening.screen import Screen
from weldlife.loading.kinds import (
    HOT_SPOT_WEIGHTS,
    History,
    HotSpot,
    Spectrum,
    Traffic,
    first_point,
    lines_of,
    with_lines,
)

_SOURCE = Source("IIW", "", "hot-spot extrapolation", "secondary")
_TELLING_MEAN = 0.1
"""Of the range. The sign of a smaller mean says nothing of the load's."""


def at_the_toe(hot_spot: HotSpot, calculation: Worksheet) -> History | Spectrum | Traffic:
    """Histories are extrapolated sample by sample, before they are counted."""
    weights = np.array(list(HOT_SPOT_WEIGHTS[hot_spot.method].values()))
    describe_extrapolation(hot_spot.method, calculation)
    if isinstance(first := first_point(hot_spot), Traffic):
        points = [point for point in hot_spot.points if isinstance(point, Traffic)]
        return _of_traffic(points, weights, calculation)
    notices = [n for p in hot_spot.points if isinstance(p, History | Spectrum) for n in p.notices]
    first = attrs.evolve(first, notices=notices)
    _notice_places(hot_spot, [*notices, *(each.notice for each in calculation.raised)], calculation)
    if isinstance(first, History):
        histories = [point for point in hot_spot.points if isinstance(point, History)]
        return attrs.evolve(
            first, stress_mpa=SampleStream(_extrapolated(histories, weights, calculation))
        )
    spectra = [point for point in hot_spot.points if isinstance(point, Spectrum)]
    range_mpa = weights @ [spectrum.range_mpa for spectrum in spectra]
    if (range_mpa < 0).any():
        band = int(range_mpa.argmin())
        raise InputError(
            "points",
            f"give the range {range_mpa[band]:.6g} MPa in band {band}; it must not be negative. "
            "List the points from the toe outwards",
        )
    if (range_mpa < first.range_mpa * (1 - 1e-9)).any():
        backwards_mpa = weights[::-1] @ [spectrum.range_mpa for spectrum in spectra]
        _notice_order(np.maximum(backwards_mpa, first.range_mpa), range_mpa, calculation)
    calculation.notice(
        "hot-spot-phase",
        "Extrapolating ranges assumes that the points' stresses are in phase.",
        field="points",
    )
    means = [spectrum.mean_mpa for spectrum in spectra if spectrum.mean_mpa is not None]
    mean_mpa = weights @ means if len(means) == len(spectra) else None
    if mean_mpa is not None:
        _notice_opposite_signs(spectra, weights, range_mpa, calculation)
    if means and mean_mpa is None:
        known = next(spectrum for spectrum in spectra if spectrum.mean_mpa is not None)
        mean_mpa = means[0] * range_mpa / np.where(known.range_mpa, known.range_mpa, np.inf)
        calculation.step(_SOURCE, "Stress ratios: those of the nearest point that has means")
    return attrs.evolve(first, range_mpa=range_mpa, mean_mpa=mean_mpa)


def describe_extrapolation(method: str, calculation: Worksheet) -> None:
    terms = (f"{weight:+g} σ({place})" for place, weight in HOT_SPOT_WEIGHTS[method].items())
    calculation.step(_SOURCE, f"Hot-spot stress, {method}", formula=" ".join(terms).lstrip("+"))


def _of_traffic(points: Sequence[Traffic], weights: Array, calculation: Worksheet) -> Traffic:
    """Extrapolating the lines extrapolates the stress at every instant."""
    lines, heights = [], []
    for alike in zip(*map(lines_of, points), strict=True):
        values = np.array([line.stress_mpa_per_kn for line in alike])
        notices = [notice for line in alike for notice in line.notices]
        lines.append(attrs.evolve(alike[0], stress_mpa_per_kn=weights @ values, notices=notices))
        heights.append(np.ptp([weights @ values, values[0], weights[::-1] @ values], axis=1))
    toe, nearest, backwards = np.max(heights, axis=0, keepdims=True).T
    if toe < nearest * (1 - 1e-9):
        _notice_order(np.maximum(backwards, nearest), toe, calculation)
    given = [point.permanent_stress_mpa for point in points]
    if None in given and any(given):
        raise InputError("points", "have a permanent_stress_mpa only in part; give it for each")
    permanent_mpa = None if None in given else float(weights @ np.array(given))
    return attrs.evolve(with_lines(points[0], lines), permanent_stress_mpa=permanent_mpa)


def _extrapolated(
    histories: Sequence[History], weights: Array, calculation: Worksheet
) -> Iterator[Array]:
    spans = np.zeros(3)  # of the nearest point, the toe and the furthest point, over all parts
    screens = [Screen() for _ in histories]
    for parts in zip_longest(*(parts_of(h.stress_mpa) for h in histories), fillvalue=np.empty(0)):
        if len({part.size for part in parts}) > 1:
            raise InputError("", "the points' histories differ in length; they must not")
        # Infinities of opposite sign would cancel to a NaN, which may pass for a gap.
        if any(np.isinf(part).any() for part in parts):
            raise InputError("", "a point has a sample of infinity; each must be a finite number")
        for screen, part in zip(screens, parts, strict=True):
            screen.take(part)
        toe = sum((w * part for w, part in zip(weights, parts, strict=True)), parts[0] * 0)
        if (present := ~np.isnan(toe)).any():
            spans += np.ptp(parts[0][present]), np.ptp(toe[present]), np.ptp(parts[-1][present])
        yield toe
    for index, screen in enumerate(screens):  # a sound gauge would hide another's fault
        calculation.take(
            attrs.evolve(
                each, message=f"Read-out point {index}: {each.message}", field=f"points[{index}]"
            )
            for each in screen.channel_notices()
        )
    if spans[1] < spans[0] * (1 - 1e-9):
        nearest, furthest = spans[[0, 2]]
        backwards = furthest + (weights[0] - 1) * (furthest - nearest)
        _notice_order(np.array([max(backwards, nearest)]), spans[1:2], calculation)


def _notice_places(hot_spot: HotSpot, notices: Sequence[Notice], calculation: Worksheet) -> None:
    """The note that a name gives ends with its place. One in mm may be any share of t."""
    places = tuple(f" {place}." for place in HOT_SPOT_WEIGHTS[hot_spot.method])
    places += (" mm.",) * places[0].endswith("t.")
    if any(n.code == "read-out-point" and not n.message.endswith(places) for n in notices):
        calculation.notice(
            "hot-spot-order",
            f"The points are named for other distances than those of {hot_spot.method}.",
            field="method",
            stricter=Stricter("the method for their distances"),
        )


def _notice_opposite_signs(
    spectra: Sequence[Spectrum], weights: Array, range_mpa: Array, calculation: Worksheet
) -> None:
    """A load that pulls at one point and pushes at another makes their ranges add."""
    means_mpa, ranges_mpa = np.array(
        [(each.mean_mpa, each.range_mpa) for each in spectra]
    ).swapaxes(0, 1)
    signs = np.sign(means_mpa) * (np.abs(means_mpa) > _TELLING_MEAN * ranges_mpa)
    other_mpa = np.abs(weights @ (np.where(signs * signs[0] < 0, -1, 1) * ranges_mpa))
    own, other = (spectra[0].cycles @ each**3 for each in (range_mpa, other_mpa))
    if own and (factor := max((other / own) ** (1 / 3), other_mpa.max() / range_mpa.max())) > 1.001:
        calculation.notice(
            "hot-spot-phase",
            "The points' mean stresses differ in sign, so their ranges may be opposed. Give "
            "histories, or extrapolate the extremes.",
            field="points",
            stricter=Stricter("the ranges opposed", range_factor=min(factor, 1e6)),
        )


def _notice_order(backwards_mpa: Array, range_mpa: Array, calculation: Worksheet) -> None:
    factor = float((backwards_mpa / np.maximum(range_mpa, 1e-9)).max())
    calculation.notice(
        "hot-spot-order",
        "The stress at the toe comes out below that at the nearest point: are the points listed "
        "from the toe outwards, and at the method's distances?",
        field="points",
        stricter=Stricter(
            "the nearest point's stress, or the points reversed,",
            range_factor=min(max(factor, 1.0), 1e6),
        ),
    )
