"""Finds the spans over which a law is smooth, so that no author need list its kinks and steps."""

import math
from collections.abc import Callable

import numpy as np

from weldlife.core.fields import Array

_WIDEST = 0.2
_NARROWEST = 1e-10
_MOST_PANELS = 4000
_TOLERANCE = 1e-8
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90


def smooth_panels_mpa(lives: Callable[[Array], Array], low_mpa: float, high_mpa: float) -> Array:
    """Halve each panel on which Boole's rule for 1/N differs from the rule on its two halves.

    That rule takes the panel's ends, so no step can hide beside one.
    """
    span = math.log(high_mpa / low_mpa)
    first = np.linspace(math.log(low_mpa), math.log(high_mpa), math.ceil(span / _WIDEST) + 1)
    edges, starts, width = [first], first[:-1], float(first[1] - first[0])
    while starts.size and width > _NARROWEST and sum(map(len, edges)) < _MOST_PANELS:
        range_mpa = np.exp(starts[:, None] + width * np.linspace(0, 1, 9)).clip(low_mpa, high_mpa)
        damage = 1 / lives(range_mpa.ravel()).reshape(range_mpa.shape)
        halves = (damage[:, :5] + damage[:, 4:]) @ _BOOLE / 2
        error = np.abs(damage[:, ::2] @ _BOOLE - halves) * (width / _WIDEST)
        starts, width = starts[(error > _TOLERANCE * halves) & (halves > 1e-40)], width / 2
        edges.append(starts + width)
        starts = np.append(starts, starts + width)
    return np.exp(np.concatenate(edges))
