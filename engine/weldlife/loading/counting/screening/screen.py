"""Screens one signal for a dead or stuck gauge, marks, clipping and spikes.

It works from the extremes of blocks of samples, and reads the samples only where those look odd.
"""

import math
from collections.abc import Iterator

import numpy as np

from weldlife.core.fields import Array
from weldlife.core.notices import Notice, Severity, Stricter
from weldlife.loading.counting.screening import findings
from weldlife.loading.counting.screening.blocks import Blocks
from weldlife.loading.counting.screening.clipping import gaps_are_at_peaks, inner_rails, rails
from weldlife.loading.counting.screening.fading import Fading, fading_of
from weldlife.loading.counting.screening.spikes import SPIKE_SPANS, Spike, without_spikes
from weldlife.loading.counting.screening.stillness import Stillness

MARKS = frozenset(
    {
        999,
        999.9,
        999.25,
        999.99,
        6999,
        7999,
        9999,
        9999.9,
        9999.99,
        32767,
        32768,
        65535,
        99999,
        999999,
    }
)
"""What loggers write, with either sign, for a sample that is missing or out of range."""
_LEAST_SAMPLES = 50
"""Fewer are a list of peaks, in which any value may stand alone or repeat."""
_LEAST_DEAD_SAMPLES = 10


class Screen:
    """Takes a history's parts in order, and keeps what it has found in bounded memory."""

    def __init__(self) -> None:
        self.low_mpa, self.high_mpa = math.inf, -math.inf
        self.samples = 0
        """Those that are no gap."""
        self._position = 0
        self._rest_mpa = (math.inf, -math.inf)
        self._spikes: list[Spike] = []
        self._rails_mpa: dict[float, float] = {}
        self._inner_rails_mpa: list[float] = []
        self._has_gaps_at_peaks = False
        self._stillness = Stillness()

    def take(self, part: Array, extremes_mpa: Array | None = None) -> Array | None:
        """Return the part without its spikes, if it has any. Only a gap may be not finite."""
        samples = part if extremes_mpa is not None else part[~np.isnan(part)]
        first, self._position = self._position, self._position + part.size
        if not samples.size:
            return None
        self.samples += samples.size
        if samples.size < _LEAST_SAMPLES:
            self._widen(*[(float(samples.min()), float(samples.max()))] * 2)
            return None
        blocks = Blocks.of(samples, extremes_mpa)
        whole, rest = (blocks.lowest[0], blocks.highest[0]), without_spikes(samples, blocks)
        self._widen(whole, rest)
        self._stillness.take(samples, blocks)
        found_mpa = self._rails_mpa | dict(rails(samples, blocks))
        self._rails_mpa = {e: found_mpa[e] for e in (self.low_mpa, self.high_mpa) if e in found_mpa}
        self._inner_rails_mpa = self._inner_rails_mpa or list(inner_rails(samples, blocks))
        self._has_gaps_at_peaks |= samples.size < part.size and gaps_are_at_peaks(part)
        if rest == whole:
            return None
        is_spike = (part < rest[0]) | (part > rest[1])
        found = [Spike(first + i, float(part[i])) for i in np.flatnonzero(is_spike).tolist()]
        self._spikes = sorted([*self._spikes, *found], key=self._excess_mpa)[-100:]
        cleaned: Array = part[~is_spike]
        return cleaned

    def spikes(self) -> list[Spike]:
        """Return those that stand out from the whole history, the largest first."""
        least_mpa = SPIKE_SPANS * (self._rest_mpa[1] - self._rest_mpa[0])
        return [spike for spike in self._spikes[::-1] if self._excess_mpa(spike) > least_mpa]

    def still_share(self) -> float:
        """Return the share of the samples in which the gauge seems stuck."""
        return self._stillness.share(self._rest_mpa[1] - self._rest_mpa[0])

    def fading(self) -> Fading | None:
        """Return how far the signal fades, unless its standing still explains that."""
        found = fading_of(*self._stillness.cells()[:2])
        return found if found and found.exceeds(self.still_share()) else None

    def levels_mpa(self) -> tuple[Array, Array]:
        """Return the middle stress of each stretch, and its samples."""
        sizes, _, middles_mpa = self._stillness.cells()
        return middles_mpa, sizes

    def channel_notices(self) -> Iterator[Notice]:
        """Yield the faults of a signal that is not counted itself, but goes into others."""
        yield from self.notices()
        if share := self.still_share():
            stricter = Stricter(
                "a stuck gauge's time loaded as the rest", cycle_factor=1 / (1 - share)
            )
            yield Notice(
                "stuck-gauge", findings.stuck(share), field="stress_mpa", stricter=stricter
            )
        if fading := self.fading():
            stricter = Stricter(findings.UNFADED, cycle_factor=fading.cycle_factor)
            message = findings.faded(fading.share)
            yield Notice("gauge-fades", message, field="stress_mpa", stricter=stricter)

    def notices(self) -> Iterator[Notice]:
        """Yield the faults whose effect cannot be worked out."""
        rest_low_mpa, rest_high_mpa = self._rest_mpa
        if rest_low_mpa == rest_high_mpa and self.samples >= _LEAST_DEAD_SAMPLES:
            aside = " but for its spikes" * bool(self._spikes)
            yield suspect(
                "dead-gauge",
                f"The history stays at {rest_low_mpa:.6g} MPa{aside}: is the gauge dead?",
            )
        for extreme_mpa in sorted({self.low_mpa, self.high_mpa}):
            if abs(extreme_mpa) in MARKS:
                yield suspect(
                    "missing-value-mark",
                    f"{extreme_mpa:g} is counted as a stress, but loggers write it for a missing "
                    "sample. If it is one, make it a gap: the verdict may be wrong either way.",
                )
        for rail_mpa in self._rails_mpa.values() or self._inner_rails_mpa:
            yield suspect(
                "clipped",
                f"The history piles up at {rail_mpa:.6g} MPa, as a clipped signal does. "
                "The true peaks, and the damage, may be far larger.",
            )

        if self._has_gaps_at_peaks:
            yield suspect(
                "clipped",
                "The gaps come at the history's peaks, as where a logger writes NaN past its "
                "range. The true peaks, and the damage, may be far larger.",
            )

    def _excess_mpa(self, spike: Spike) -> float:
        return max(self._rest_mpa[0] - spike.stress_mpa, spike.stress_mpa - self._rest_mpa[1])

    def _widen(self, whole: tuple[float, float], rest: tuple[float, float]) -> None:
        self.low_mpa, self.high_mpa = min(self.low_mpa, whole[0]), max(self.high_mpa, whole[1])
        self._rest_mpa = min(self._rest_mpa[0], rest[0]), max(self._rest_mpa[1], rest[1])


def suspect(code: str, message: str) -> Notice:
    return Notice(code, message, severity=Severity.CRITICAL, field="stress_mpa")
