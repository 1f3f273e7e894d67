"""What crack geometries and growth laws implement.

A geometry gives Y in K = Y σ √(πa), for the nominal stress σ and the depth a. A law gives da/dN in
m/cycle against ΔK in MPa√m, as powers of ΔK.
"""

import abc
import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError
from weldlife.core.fields import About, Array, Checked, CheckedBy, NonNegative, Positive
from weldlife.core.hooks import Extension
from weldlife.crack.result import ToeStress

SMALLEST_MM = 1e-4
LARGEST_MM = 1e5

ReferenceStress: TypeAlias = Callable[..., Any]
"""Takes the sizes that the crack's `y` takes, and gives the reference stress over the nominal."""


@attrs.frozen(eq=False)
class StraightCrack:
    """A crack with one size. `y(depth_mm)` takes a float or an array, and answers in kind.

    It is called only between the two limits, and the life ends at the upper one. List in
    `kinks_mm` the depths where Y turns sharply, so that no dip or peak is stepped over.
    """

    y: Callable[[Any], Any]
    max_depth_mm: float = attrs.field(default=LARGEST_MM, kw_only=True)
    min_depth_mm: float = attrs.field(default=0.0, kw_only=True)
    kinks_mm: Sequence[float] = attrs.field(default=(), kw_only=True)
    toe: ToeStress | None = attrs.field(default=None, kw_only=True)
    uniform_y: Callable[[Any], Any] | None = attrs.field(default=None, kw_only=True)
    """Y under a uniform stress on the crack plane, for residual stress; `y` if None."""


@attrs.frozen(eq=False)
class EllipticalCrack:
    """A crack whose depth and half-length both grow.

    `y(depth_mm, half_length_mm)` takes floats or arrays, and returns Y at the deepest point and
    Y at the surface, both on √(π depth). It is called only within the limits, where the life ends.
    """

    y: Callable[[Any, Any], tuple[Any, Any]]
    max_depth_mm: float = attrs.field(kw_only=True)
    max_half_length_mm: float = attrs.field(default=LARGEST_MM, kw_only=True)
    proven_half_length_mm: float = attrs.field(default=LARGEST_MM, kw_only=True)
    """Past this the formulas are extrapolated, and the result warns of the life spent there."""
    max_aspect_ratio: float = attrs.field(default=2.0, kw_only=True)
    """The largest depth over half-length."""
    min_depth_mm: float = attrs.field(default=0.0, kw_only=True)
    toe: ToeStress | None = attrs.field(default=None, kw_only=True)
    uniform_y: Callable[[Any, Any], tuple[Any, Any]] | None = attrs.field(
        default=None, kw_only=True
    )
    """Y under a uniform stress on the crack plane, for residual stress; `y` if None."""


@attrs.frozen(eq=False)
class FurtherCrack:
    """A crack that the geometry's own one becomes, or that grows beside it."""

    crack: StraightCrack
    reference_stress: ReferenceStress | None = None
    fixed_size_mm: float = attrs.field(default=0.0, kw_only=True)
    """The size that does not grow: a straight front's half-length, a through crack's depth."""


class CrackGeometry(Extension, abc.ABC):
    """Turns its options into a crack's stress intensity factors."""

    kind = "crack geometry"
    is_at_weld: bool = False
    """True if the crack lies in a weld's residual stress, which puts a low R in doubt."""

    @abc.abstractmethod
    def crack(self, options: Any, calculation: Calculation) -> StraightCrack | EllipticalCrack:
        """Build the crack, or raise InputError naming the option at fault."""

    def reference_stress(self, options: Any, calculation: Calculation) -> ReferenceStress | None:
        """Say how near the cracked section is to yielding. With None, collapse is not checked."""
        return None

    def later_shapes(self, options: Any, calculation: Calculation) -> Mapping[str, FurtherCrack]:
        """Give what a surface crack goes on as, if the case asks for it.

        "straight-front" takes over its depth at the largest half-length. "through" takes over at
        the largest depth, with the half-length plus half the thickness as its size.
        """
        return {}

    def root_crack(self, options: Any, calculation: Calculation) -> FurtherCrack | None:
        """Give a crack that the joint has as built, of size `min_depth_mm`. It may govern."""
        return None


@attrs.frozen
class GrowthStage(Checked):
    """da/dN = c ΔK^m - offset, for ΔK above `above_mpa_sqrt_m` and up to the next stage."""

    c: Positive
    m: Annotated[float, About(above=0, at_most=40)]
    above_mpa_sqrt_m: NonNegative = 0.0
    offset_m_per_cycle: NonNegative = attrs.field(default=0.0, kw_only=True)

    def _check(self) -> None:
        start = self.c * self.above_mpa_sqrt_m**self.m
        if self.offset_m_per_cycle > start * (1 + 1e-12):
            problem = f"got {self.offset_m_per_cycle:g}; above {start:g} the crack would shrink"
            raise InputError("offset_m_per_cycle", problem)


@attrs.frozen(eq=False)
class GrowthCurve(Checked):
    """Stages by ascending ΔK. The first starts at the threshold; the last has no end.

    Powers of ΔK sum exactly over any loading. A law that depends on the mean stress also gives
    `effective_range(range_mpa, mean_mpa)`, on arrays, and the curve then takes those ranges.
    """

    stages: Sequence[GrowthStage]
    effective_range: Annotated[
        Callable[[Array, Array], Array] | None, CheckedBy(lambda function: function)
    ] = attrs.field(default=None, kw_only=True)

    def _check(self) -> None:
        starts = [stage.above_mpa_sqrt_m for stage in self.stages]
        if not starts or any(low >= high for low, high in itertools.pairwise(starts)):
            raise InputError("stages", f"start at {starts}; give at least one, by ascending ΔK")

    @classmethod
    def through(cls, k_mpa_sqrt_m: ArrayLike, rate_m_per_cycle: ArrayLike) -> "GrowthCurve":
        """Join points of any law by straight lines on log scales. The first is the threshold."""
        k, rate = np.asarray(k_mpa_sqrt_m, float), np.asarray(rate_m_per_cycle, float)
        for name, values in (("k_mpa_sqrt_m", k), ("rate_m_per_cycle", rate)):
            is_list = values.ndim == 1 and values.size == k.size > 1
            if not (is_list and (np.diff(values, prepend=0) > 0).all()):
                raise InputError(name, "must rise from above 0, through the same 2 or more points")
        m = np.diff(np.log(rate)) / np.diff(np.log(k))
        return cls(list(map(GrowthStage, rate[:-1] / k[:-1] ** m, m, k[:-1])))

    @property
    def threshold_mpa_sqrt_m(self) -> float:
        """No crack grows at or below this ΔK."""
        return self.stages[0].above_mpa_sqrt_m


class GrowthLaw(Extension, abc.ABC):
    """Turns its options into a growth curve."""

    kind = "growth law"

    @abc.abstractmethod
    def curve(self, options: Any, calculation: Calculation) -> GrowthCurve:
        """Build the curve, or raise InputError naming the option at fault."""
