"""Reduces one pass of a PSD to its ranges."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weldlife.core.errors import InputError
from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Restated, Stricter
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.loading.kinds import Psd
from weldlife.loading.parts import OnePass
from weldlife.loading.psd.methods import (
    DEFAULT_METHOD,
    SOURCES,
    Shape,
    moment_weights,
    nominal_largest_mpa,
    terms_of,
)
from weldlife.loading.ranges import Correction, DiscreteRanges, Ranges, WeibullRanges, mixed

_MOMENTS = Source("Spectral moments of a one-sided PSD", status="derived")
_BANDS = 4000
_PAST_THE_LARGEST = 1.5
"""A corrected PSD is summed in bands up to this times its nominal largest range."""
_LEAST_TOP_RMS = 14.0
_CUT_OFF = 0.1
_ABOVE_NOISE, _FLOOR_POINTS = 4, 64
_SMOOTH_RATIO = 4.0


def moments_of(psd: Psd) -> Array:
    moments: Array = psd.density_mpa2_per_hz[None] @ moment_weights(psd.frequency_hz)
    return moments


def reduce_psd(
    psd: Psd, pass_s: float, plays: float, correction: Correction | None, calculation: Worksheet
) -> OnePass:
    if correction is not None and psd.mean_mpa is None:
        raise InputError("mean_mpa", "is not given; a mean-stress correction needs it")
    calculation.take(psd.notices)
    own, method = Shape.of(moments_of(psd)), psd.method or DEFAULT_METHOD

    def ranges_with(changes: Mapping[str, Any]) -> Ranges:
        shape = Shape.of(changes["moments"]) if "moments" in changes else own
        ranges = ranges_of(shape, changes.get("method", method), pass_s * plays)
        if correction is not None and ranges.total_cycles:
            ranges = _corrected(ranges, shape, psd.mean_mpa or 0.0, correction)
        return ranges.scaled(1, changes.get("cycle_factor", 1.0) / plays)

    ranges = ranges_with({})
    _describe(psd, own, calculation)
    doubts = [*doubts_of_method(method, Restated("narrow band", {"method": "narrow-band"}))]
    doubts += doubts_of_points(psd.frequency_hz, psd.density_mpa2_per_hz)
    if psd.mean_mpa is None:
        return OnePass(ranges, None, ranges_with, doubts)
    amplitude_mpa = ranges_of(own, method, pass_s * plays).max_range_mpa / 2
    extremes_mpa = psd.mean_mpa - amplitude_mpa, psd.mean_mpa + amplitude_mpa
    return OnePass(ranges, extremes_mpa, ranges_with, doubts)


def doubts_of_method(method: str, stricter: Stricter) -> Iterator[Notice]:
    if method != "narrow-band":
        yield Notice(
            "psd-method",
            f"The method {method} can give up to a fifth less damage than rainflow counting. "
            "Narrow band is on the safe side.",
            field="method",
            stricter=stricter,
        )


def rows_cut_at_peak(frequency_hz: Array, density: Array) -> NDArray[np.intp]:
    """Return the PSDs that end while they rise: at half their height, or to a second resonance."""
    rising = np.flatnonzero(density[:, -1] > density[:, -2])
    is_cut = (last := density[rising, -1]) > density[rising].max(axis=1, initial=0) / 2
    # A faster peak has more cycles. A floor of noise is as high elsewhere as at its end.
    upper = density[rising, frequency_hz.size // 2 :: frequency_hz.size // _FLOOR_POINTS + 1]
    stands_out = np.flatnonzero(last > _ABOVE_NOISE * np.median(upper, axis=1))
    weighted = density[rising[stands_out]] * frequency_hz
    is_cut[stands_out] |= weighted[:, -1] > weighted.max(axis=1, initial=0) / 2
    return rising.compress(is_cut)


def doubts_of_points(frequency_hz: Array, density: Array) -> Iterator[Notice]:
    """A level top that ends abruptly is a specification; a slope that does so is cut short."""
    is_at_peak = density[-1] > density[-2] and rows_cut_at_peak(frequency_hz, density[None]).size
    is_high = density[-2] != density[-1] > _CUT_OFF * density.max()
    if density.size > 2 and (is_at_peak or is_high):
        yield Notice(
            "psd-cut-off",
            f"The PSD ends at {frequency_hz[-1]:g} Hz with {density[-1] / density.max():.0%} of "
            "its peak, and is taken as 0 beyond. Check that no resonance lies there, and end it "
            "with a 0.",
            field="frequency_hz",
            stricter=Stricter("the rest of the peak") if is_at_peak else None,
        )
    is_wide = frequency_hz[1:] > _SMOOTH_RATIO * frequency_hz[:-1]
    is_sloped = (density[1:] != density[:-1]) & (density[1:] * density[:-1] * frequency_hz[:-1] > 0)
    if density.size < 20 and (is_wide & is_sloped).any():
        yield Notice(
            "psd-breakpoints",
            "The density is taken as linear between its few points. If they are breakpoints of a "
            "log-log plot, give points in between.",
            field="frequency_hz",
        )


def ranges_of(shape: Shape, method: str, duration_s: float) -> Ranges:
    terms = terms_of(shape, method)
    nominal_mpa = float(nominal_largest_mpa(terms, duration_s)[0])
    parts = [
        WeibullRanges(nominal_mpa, power, float(rate_hz[0] * duration_s), float(scale_mpa[0]))
        for rate_hz, scale_mpa, power in terms
        if rate_hz[0] * duration_s > 0
    ]
    return mixed(parts) if parts else DiscreteRanges(np.empty(0), np.empty(0))


def _corrected(ranges: Ranges, shape: Shape, mean_mpa: float, correction: Correction) -> Ranges:
    """A correction need not be linear, so it is applied to narrow bands, each at its middle."""
    top_mpa = max(_PAST_THE_LARGEST * ranges.max_range_mpa, _LEAST_TOP_RMS * shape.rms_mpa[0])
    edges_mpa = np.linspace(0, top_mpa, _BANDS + 1)
    cycles = np.maximum(-np.diff(ranges.moments_above(0, edges_mpa)), 0)
    middles_mpa = (edges_mpa[:-1] + edges_mpa[1:]) / 2
    return DiscreteRanges.of(correction(middles_mpa, np.full(_BANDS, mean_mpa)), cycles)


def _describe(psd: Psd, shape: Shape, calculation: Worksheet) -> None:
    rms_mpa, upcrossings_hz, peaks_hz, alpha_1, alpha_2 = (float(each[0]) for each in shape)
    if not peaks_hz:
        calculation.step(_MOMENTS, "RMS stress", 0.0, "MPa")
        return
    calculation.step(_MOMENTS, "RMS stress", rms_mpa, "MPa", formula="√λ0, with λn = ∫ fⁿ G df")
    calculation.step(_MOMENTS, "Rate of upcrossings", upcrossings_hz, "Hz", formula="√(λ2/λ0)")
    calculation.step(_MOMENTS, "Rate of peaks", peaks_hz, "Hz", formula="√(λ4/λ2)")
    calculation.step(_MOMENTS, "Bandwidth α1", alpha_1, formula="λ1/√(λ0 λ2)")
    calculation.step(_MOMENTS, "Bandwidth α2", alpha_2, formula="λ2/√(λ0 λ4)")
    method = psd.method or DEFAULT_METHOD
    terms = [
        f"{rate_hz[0]:.5g} exp(-(Δσ/{scale_mpa[0]:.5g})^{power:g})"
        for rate_hz, scale_mpa, power in terms_of(shape, method)
        if rate_hz[0]
    ]
    calculation.step(
        SOURCES[method],
        f"Cycles a second above a range, by {method}, for a stationary Gaussian stress",
        formula="Σ ν exp(-(Δσ/q)^h)",
        numbers=" + ".join(terms),
        is_default=psd.method is None,
    )
