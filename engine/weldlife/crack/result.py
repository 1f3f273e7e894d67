"""The result of a crack-growth case."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from weldlife.core.fields import Array
from weldlife.core.results import Result
from weldlife.damage.curve import SNCurve
from weldlife.damage.result import FallingLimit

EndReason: TypeAlias = Literal[
    "final-depth", "toughness", "fracture", "collapse", "geometry-limit", "arrest"
]


@attrs.frozen(kw_only=True, eq=False)
class CrackHistory:
    """The crack against cycles, with ΔK of the largest range.

    A straight front leaves the half-length and ΔK at the surface empty.
    """

    cycles: Array
    depth_mm: Array
    half_length_mm: Array
    k_deep_mpa_sqrt_m: Array
    k_surface_mpa_sqrt_m: Array


@attrs.frozen(kw_only=True)
class CrackStage:
    """The part of the life that a crack spends as "surface", "straight-front" or "through"."""

    shape: str
    life_cycles: float
    life_years: float | None
    end_depth_mm: float
    end_half_length_mm: float


@attrs.frozen(kw_only=True, eq=False)
class FailureDiagram:
    """The failure assessment line, down to Kr = 0 at its cut-off, and the crack's path."""

    line_lr: Array
    line_kr: Array
    path_lr: Array
    path_kr: Array


@attrs.frozen
class LifeQuantile:
    """The life that this share of the cracks does not exceed."""

    probability: float
    life_cycles: float


@attrs.frozen(kw_only=True, eq=False)
class ToeStress:
    """The stress in an uncracked joint, over the nominal stress.

    `profile` is the stress across the crack plane and `gradient_factor` is Fg, both by `depth_mm`.
    The field near the toe is the largest principal stress at points whose origin is the crack's
    mouth, with x away from the weld and y out of the plate. `triangles` is flat, three to each.
    """

    stress_concentration_factor: float
    depth_mm: Array
    profile: Array
    gradient_factor: Array
    x_mm: Array
    y_mm: Array
    principal_stress: Array
    triangles: NDArray[np.int64]


@attrs.frozen(kw_only=True, eq=False)
class CrackGrowthResult(Result):
    """The utilisation is `total_cycles / life_cycles`. An arrested crack's life is infinity.

    The sizes after the loading are None if the life ends first. `curve` is the joint's own: pass
    it to a damage case with rule `mori`, and `threshold_exponent` as that rule's `c`.
    """

    life_cycles: float
    life_years: float | None
    end_reason: EndReason
    end_depth_mm: float
    end_half_length_mm: float | None
    total_cycles: float
    max_range_mpa: float
    depth_after_loading_mm: float | None
    half_length_after_loading_mm: float | None
    initial_k_deep_mpa_sqrt_m: float
    initial_k_surface_mpa_sqrt_m: float | None
    threshold_mpa_sqrt_m: float
    strength_2e6_mpa: float | None
    fatigue_limit_mpa: float
    threshold_exponent: float | None
    curve: SNCurve | None
    growth: CrackHistory = attrs.field(repr=False)
    tolerable_depth_mm: float | None = None
    tolerable_half_length_mm: float | None = None
    inspection_interval_cycles: float | None = None
    inspection_interval_years: float | None = None
    failure_probability: float | None = None
    failure_probability_standard_error: float | None = None
    life_quantiles: Sequence[LifeQuantile] = attrs.field(default=(), repr=False)
    stress_concentration_factor: float | None = None
    toe: ToeStress | None = attrs.field(default=None, repr=False)
    toughness_mpa_sqrt_m: float | None = None
    critical_depth_mm: float | None = None
    critical_half_length_mm: float | None = None
    load_reserve: float | None = None
    load_reserve_after_loading: float | None = None
    diagram: FailureDiagram | None = attrs.field(default=None, repr=False)
    stages: Sequence[CrackStage] = ()
    governs: str = ""
    """With both cracks, "toe" or "root": the one whose life and growth these are."""
    toe_life_cycles: float | None = None
    root_life_cycles: float | None = None
    falling_limit: FallingLimit | None = attrs.field(default=None, repr=False)

    def _main_fields(self) -> Sequence[str]:
        return ("life_years", "life_cycles", "inspection_interval_years", "end_depth_mm")
