"""The result of a weld line case."""

from collections.abc import Sequence

import attrs

from weldlife.core.fields import Array
from weldlife.core.results import Result
from weldlife.damage.result import DamageResult


@attrs.frozen(kw_only=True, eq=False)
class WeldPoint:
    """The stresses go by load step, as they were given.

    Damage, life and range are those of the normal stress on the worst fixed plane, whose normal
    is `plane_deg` from that of the toe. The utilisation also includes the shear stress.
    """

    x_mm: float
    y_mm: float
    z_mm: float
    along_mm: float
    normal_mpa: Array
    shear_mpa: Array
    parallel_mpa: Array
    damage: float
    utilisation: float
    max_range_mpa: float
    plane_deg: float
    max_shear_range_mpa: float
    combined_utilisation: float | None = None
    """Of the stress across the toe with the shear stress; None where that is negligible."""
    life_years: float | None = None


@attrs.frozen(kw_only=True, eq=False)
class WeldLineResult(Result):
    """The utilisation is the highest of any point.

    The worst point, counted from 0, has the highest utilisation if any fails, and else the least
    load factor. The steps are its own, and `worst_plane` is its damage case.
    """

    points: Sequence[WeldPoint] = attrs.field(repr=False)
    worst_point: int
    failing_points: int
    load_factor: float
    worst_plane: DamageResult = attrs.field(repr=False)
    permissible_life_years: float | None = None
    """Until the first point reaches its limit, shear included; if the loads have a duration."""
