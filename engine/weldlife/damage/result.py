"""The result of a damage case."""

from collections.abc import Sequence

import attrs

from weldlife.core.fields import Array
from weldlife.core.results import Result, Verdict
from weldlife.damage.curve import SNCurve
from weldlife.damage.interfaces import ListedJoint


@attrs.frozen
class Band:
    """The ranges above `lower_mpa` up to `upper_mpa`; one exact range if the two are equal."""

    lower_mpa: float
    upper_mpa: float
    cycles: float
    damage_share: float


@attrs.frozen(eq=False)
class FallingLimit:
    """The range up to which cycles do no harm, against the damage D from 0 to 1."""

    damage: Array
    limit_mpa: Array


@attrs.frozen(kw_only=True)
class Alternative:
    """The outcome under another rule or code, or for the shear stress."""

    code: str
    edition: str
    category: str
    rule: str
    damage: float
    damage_limit: float
    life_cycles: float
    life_years: float | None
    utilisation: float
    verdict: Verdict


@attrs.frozen(kw_only=True, eq=False)
class DamageResult(Result):
    """Lives run to a damage of 1, and permissible lives to `damage_limit`.

    `load_factor` is the largest factor on the ranges with which the case passes, and the
    permissible ranges are the actual ones times it. `curve` is the one used, factors included.
    """

    damage: float
    life_cycles: float
    total_cycles: float
    max_range_mpa: float
    equivalent_range_mpa: float
    damage_limit: float
    life_repeats: float
    life_years: float | None
    permissible_life_cycles: float
    permissible_life_years: float | None
    load_factor: float
    permissible_range_mpa: float | None
    permissible_equivalent_range_mpa: float | None
    code: str
    category: str
    rule: str
    curve: SNCurve
    bands: Sequence[Band] = attrs.field(default=(), repr=False)
    rules: Sequence[Alternative] = ()
    codes: Sequence[Alternative] = ()
    shear: Alternative | None = None
    combined_utilisation: float | None = None
    equivalent_range_2e6_mpa: float | None = None
    """The constant range that does the same damage in 2e6 cycles on the upper slope."""
    falling_limit: FallingLimit | None = attrs.field(default=None, repr=False)
    spent_damage: float | None = None
    remaining_life_years: float | None = None
    """With `service`: the damage so far, and the years from now until it reaches its limit."""
    joint: ListedJoint | None = attrs.field(default=None, repr=False)

    def _main_fields(self) -> Sequence[str]:
        # The life is that of the damage sum alone, which shear or another check may overrule.
        is_overruled = self.verdict is Verdict.FAIL and self.damage <= self.damage_limit
        if self.shear is not None or is_overruled:
            return "load_factor", "damage", "max_range_mpa"
        lives = ("remaining_life_years", "permissible_life_years", "permissible_life_cycles")
        return "load_factor", "damage", *lives
