"""Follows a gauge for sticking and clipping, in a few numbers. These are a stored format."""

import math
from collections.abc import Sequence
from typing import Annotated, TypeAlias

import attrs

from weldlife.core.fields import About, Array
from weldlife.loading.counting.counter import read_only
from weldlife.loading.counting.screening.clipping import is_clipped_at
from weldlife.loading.counting.screening.dropouts import (
    DROPOUT_SAMPLES,
    dropout_share,
    has_fine_noise,
)

_Count: TypeAlias = Annotated[int, About(at_least=0)]
LEAST_STUCK_SAMPLES = 50
_LEVELS = 12
_LEAST_DWELLS = 2
_LEAST_REACH = 0.25
"""Of the way from the first value to the outermost: a pile that is nearer is a rest."""
_LEAST_CHECKED_SAMPLES = 200


@attrs.frozen(kw_only=True)
class Rail:
    """The outermost values on one side, outermost first. Those of the low side are negated."""

    levels_mpa: Sequence[float] = ()
    counts: Sequence[_Count] = ()
    dwells: _Count = 0
    """How often the outermost value has followed itself."""
    passed_mpa: float | None = None
    """A level at which the signal was clipped, though it has been further before or since."""

    def clipped_mpa(self, rest_mpa: float, samples: int) -> float | None:
        """Return the level at which the signal piles up, far more than beside it."""
        if len(self.counts) == _LEVELS and self.dwells >= _LEAST_DWELLS:
            level_mpa, count = self.levels_mpa[0], self.counts[0]
            is_at_rest = level_mpa in (0, rest_mpa) or count > samples / 2
            if not is_at_rest and count >= max(5, 4 * max(self.counts[1:6])):
                return level_mpa
        return self.passed_mpa

    def checked(self, samples: Array, extreme_mpa: float, sign: float, rest_mpa: float) -> "Rail":
        """Look at samples that stay short of the outermost value, as after a change of gain."""
        if self.passed_mpa is not None or extreme_mpa * sign >= self.levels_mpa[0]:
            return self
        reach_mpa = self.levels_mpa[0] - sign * rest_mpa
        is_far = sign * (extreme_mpa - rest_mpa) > _LEAST_REACH * reach_mpa > 0
        if is_far and is_clipped_at(samples, extreme_mpa, reach_mpa):
            return attrs.evolve(self, passed_mpa=sign * extreme_mpa)
        return self

    def after(
        self, samples: Array, sign: float, before_mpa: float, rest_mpa: float, seen: int
    ) -> "Rail":
        """Follow the samples on the side with this sign. `before_mpa` precedes them."""
        from weldlife.monitor.compiled import kernels

        least_mpa = self.levels_mpa[-1] if len(self.levels_mpa) == _LEVELS else -math.inf
        levels_mpa, counts, dwells = kernels.outermost(
            samples, sign, before_mpa, float(least_mpa), _LEVELS
        )
        if not levels_mpa.size:
            return self
        merged = dict(zip(levels_mpa.tolist(), map(int, counts.tolist()), strict=True))
        for level_mpa, count in zip(self.levels_mpa, self.counts, strict=True):
            merged[level_mpa] = merged.get(level_mpa, 0) + count
        outermost = sorted(merged, reverse=True)[:_LEVELS]
        stays = outermost[0] in self.levels_mpa
        return Rail(
            levels_mpa=outermost,
            counts=[merged[level_mpa] for level_mpa in outermost],
            dwells=self.dwells * stays + dwells * bool(levels_mpa[0] == outermost[0]),
            passed_mpa=self.passed_mpa if stays else self.clipped_mpa(sign * rest_mpa, seen),
        )


@attrs.frozen(kw_only=True)
class Gauge:
    """A run is of equal samples. `stuck_samples` are those in ended long runs and dropouts."""

    samples: _Count = 0
    first_mpa: float = 0.0
    last_mpa: float = 0.0
    run_samples: _Count = 0
    longest_run_samples: _Count = 0
    stuck_samples: _Count = 0
    high: Rail = attrs.field(factory=Rail)
    low: Rail = attrs.field(factory=Rail)

    @property
    def extremes_mpa(self) -> tuple[float, ...]:
        if not (self.low.levels_mpa and self.high.levels_mpa):
            return ()
        return -self.low.levels_mpa[0], self.high.levels_mpa[0]

    @property
    def span_mpa(self) -> float:
        low_mpa, high_mpa = self.extremes_mpa or (0.0, 0.0)
        return high_mpa - low_mpa

    def clipped_mpa(self) -> list[float]:
        found = (
            (sign, rail.clipped_mpa(sign * self.first_mpa, self.samples))
            for sign, rail in ((-1, self.low), (1, self.high))
        )
        return [sign * level_mpa for sign, level_mpa in found if level_mpa is not None]

    def after(self, samples: Array, long_run_samples: float) -> "Gauge":
        """Follow one or more samples."""
        from weldlife.monitor.compiled.kernels import runs_in

        samples = read_only(samples)
        first_mpa = self.first_mpa if self.samples else float(samples[0])
        last_mpa = float(self.last_mpa) if self.samples else math.nan
        run, longest, stuck = runs_in(samples, last_mpa, self.run_samples, float(long_run_samples))
        if longest >= DROPOUT_SAMPLES and has_fine_noise(samples):
            dropout = float(min(DROPOUT_SAMPLES, long_run_samples))
            stuck = runs_in(samples, last_mpa, self.run_samples, dropout)[2]
        elif longest < DROPOUT_SAMPLES:  # a logger may also fill a dropout with a straight line
            stuck += round(dropout_share(samples) * samples.size)
        high = self.high.after(samples, 1.0, last_mpa, first_mpa, self.samples)
        low = self.low.after(samples, -1.0, last_mpa, first_mpa, self.samples)
        if samples.size >= _LEAST_CHECKED_SAMPLES:
            high = high.checked(samples, float(samples.max()), 1.0, first_mpa)
            low = low.checked(samples, float(samples.min()), -1.0, first_mpa)
        return Gauge(
            samples=self.samples + samples.size,
            first_mpa=first_mpa,
            last_mpa=float(samples[-1]),
            run_samples=run,
            longest_run_samples=max(self.longest_run_samples, longest),
            stuck_samples=self.stuck_samples + stuck,
            high=high,
            low=low,
        )


def long_run_samples(sample_rate_hz: float) -> float:
    """No live gauge holds one value for an hour."""
    return max(3600 * sample_rate_hz, LEAST_STUCK_SAMPLES)
