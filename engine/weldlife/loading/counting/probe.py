"""A few values of a signal, by which two can be told to be proportional or not."""

import math
from typing import NamedTuple

import numpy as np

from weldlife.core.fields import Array

SHARES = np.arange(256) * (math.sqrt(5) - 1) / 2 % 1
"""Of a length. They fall in step with no wave."""


class Probe(NamedTuple):
    """Probes with the same `extent` were taken at the same places."""

    extent: tuple[float, float]
    values: Array


def probe_of(samples: Array) -> Probe:
    """The length is rounded down, so that a few samples more or less move no place."""
    unit = 1 << max(samples.size.bit_length() - 3, 0)
    size = samples.size // unit * unit
    return Probe((0, size), samples[(SHARES * size).astype(np.intp)])
