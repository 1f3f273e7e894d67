"""The result of a reliability case. reliability.proto describes each field."""

from collections.abc import Sequence

import attrs

from weldlife.core.fields import Array, Options
from weldlife.core.results import Result


@attrs.frozen(kw_only=True, eq=False)
class JointRisk:
    """One group's risk. The permissible values bring this group alone to the case's target."""

    failure_probability: float
    group_failure_probability: float
    risk_share: float
    name: str
    count: int
    range_mpa: float
    characteristic_range_mpa: float
    parameters: Options = attrs.field(factory=dict)
    permissible_range_mpa: float | None = None
    required_gamma_m: float | None = None
    table_permissible_range_mpa: float | None = None
    table_required_gamma_m: float | None = None
    permissible_life_cycles: float | None = None
    design_range_mpa: float | None = None
    curve_range_mpa: Array = attrs.field(repr=False)
    curve_failure_probability: Array = attrs.field(repr=False)
    table_range_mpa: Array = attrs.field(repr=False)
    table_failure_probability: Array = attrs.field(repr=False)


@attrs.frozen(kw_only=True, eq=False)
class ReliabilityResult(Result):
    """The probability that any joint fails. The utilisation is that over the target."""

    failure_probability: float
    poisson_failure_probability: float
    joints: Sequence[JointRisk]
    cycles: float
    target_probability: float | None = None
    load_factor: float | None = None
    permissible_life_cycles: float | None = None
    curve_load_factor: Array = attrs.field(repr=False)
    curve_failure_probability: Array = attrs.field(repr=False)

    def _main_fields(self) -> Sequence[str]:
        return ("failure_probability", "load_factor")
