"""The result of a columnar case."""

import attrs

from weldlife.core.fields import Array
from weldlife.core.results import Result


@attrs.frozen(kw_only=True, eq=False)
class ColumnarResult(Result):
    """One entry a row, each as in DamageResult. The utilisation is the highest.

    The steps are those of the worst row: that of the highest utilisation if any fails, and else
    that with the least load factor.
    """

    rows: int
    failing_rows: int
    worst_row: int
    damage: Array
    life_cycles: Array
    utilisations: Array
    total_cycles: Array
    max_range_mpa: Array
    equivalent_range_mpa: Array
    life_years: Array | None = None
    """To a damage of 1, if the case has a duration."""
