"""Each kind of loading, beside a spectrum of the same cycles that is worked out by formula."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from weldlife.core.errors import WeldlifeError
from weldlife.core.fields import Array
from weldlife.loading.kinds import History, HotSpot, Loading, Mix, Psd, Spectrum, Traffic, Weibull
from weldlife.loading.vehicles import InfluenceLine, Vehicle
from weldlife.testing.trial import NonconformityError, require

_BANDS = 1500
_EXACT, _BANDED = 1e-6, 1e-2


class Pair(NamedTuple):
    name: str
    loading: Loading
    spectrum: Spectrum
    tolerance: float


def require_same_damage(damage_of: Callable[[Loading], float], top_mpa: float) -> None:
    """`top_mpa` is the largest range of each loading."""
    for name, loading, spectrum, tolerance in _pairs(top_mpa):
        try:
            damage, expected = damage_of(loading), damage_of(spectrum)
        except WeldlifeError as error:
            raise NonconformityError(f"under {name}: {error}") from None
        require(
            math.isclose(damage, expected, rel_tol=tolerance),
            f"{name} gives the damage {damage:.6g}, but a spectrum of its cycles {expected:.6g}",
        )


def _pairs(top_mpa: float) -> Iterator[Pair]:
    levels_mpa, counts = top_mpa * np.array([1, 0.61, 0.37, 0.13]), np.array([1, 4, 15, 80])
    block = Spectrum(levels_mpa, 1e4 * counts)
    # From zero to each peak and back: one cycle of that range.
    stress_mpa = np.append(np.outer(np.repeat(levels_mpa, counts), [0, 1]), 0)
    history = History(stress_mpa, repeats=1e4)
    yield Pair("a history", history, block, _EXACT)
    long = History(np.append(np.tile(stress_mpa[:-1], 400), 0), repeats=25)
    yield Pair("a long history", long, block, _EXACT)
    yield Pair("a hot spot", HotSpot("a-linear", [history, history]), block, _EXACT)
    line = InfluenceLine(np.array([0.0, 10, 20]), np.array([0, top_mpa / 100, 0]))
    axles = [
        Vehicle(np.array([100 * level_mpa / top_mpa]), None, cycles)
        for level_mpa, cycles in zip(levels_mpa, block.cycles, strict=True)
    ]
    traffic = Traffic(influence_line=line, vehicles=axles, dynamic_factor=1, convoy_share=0)
    yield Pair("traffic", traffic, block, _EXACT)

    def weibull(range_mpa: Array) -> Array:
        return np.asarray(1e7 ** (1 - range_mpa / top_mpa))

    whole = _banded(weibull, 3 * top_mpa)
    yield Pair("a Weibull spectrum", Weibull(top_mpa, 1, 1e7), whole, _BANDED)
    cut = Weibull(top_mpa, 1, 1e7, truncated=True)
    yield Pair("a truncated Weibull spectrum", cut, _banded(weibull, top_mpa), _BANDED)
    both = Spectrum(np.append(whole.range_mpa, levels_mpa), np.append(whole.cycles, block.cycles))
    yield Pair("a mix", Mix([Weibull(top_mpa, 1, 1e7), history]), both, _BANDED)
    # Level from 9 to 11 Hz. A narrow band's ranges follow Rayleigh's distribution.
    cycles = 1e6 * math.sqrt((11**3 - 9**3) / 6)
    variance = top_mpa**2 / (8 * math.log(cycles))
    psd = Psd(np.array([9.0, 11]), np.full(2, variance / 2), method="narrow-band", duration_s=1e6)
    rayleigh = _banded(
        lambda range_mpa: cycles * np.exp(-(range_mpa**2) / (8 * variance)), 2 * top_mpa
    )
    yield Pair("a PSD", psd, rayleigh, _BANDED)


def _banded(cycles_above: Callable[[Array], Array], last_mpa: float) -> Spectrum:
    """Each band stands at its middle, and what lies beyond them at their end."""
    edges_mpa = np.append(0.0, np.geomspace(last_mpa / 60, last_mpa, _BANDS))
    middles_mpa = np.append((edges_mpa[:-1] + edges_mpa[1:]) / 2, last_mpa)
    return Spectrum(middles_mpa, -np.diff(cycles_above(edges_mpa), append=0.0))
