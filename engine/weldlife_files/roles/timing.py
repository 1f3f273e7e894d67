"""One way to tell the time: the columns that add up to it."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.loading.units import DAY_S
from weldlife_files.roles.behaviour import moves_of
from weldlife_files.table.data_file import Column
from weldlife_files.table.stamps import ORIGIN_S, days_since_1970

COARSE_SHARE = 0.1
"""A clock that stands still in more of its steps is coarser than the sampling."""


@attrs.frozen(eq=False)
class Timing:
    """`terms` give the seconds in each column's unit."""

    terms: Mapping[Column, float]
    has_unit: bool = True
    is_sure: bool = True
    """False if only its values say that it is a clock, so that it may be a gauge."""
    period_s: float | None = None
    """A time of day starts again after this."""
    year: Column | None = None
    month: Column | None = None
    notices: Sequence[wl.Notice] = ()

    @property
    def columns(self) -> list[Column]:
        return sorted([*self.terms, *filter(None, (self.year, self.month))], key=lambda c: c.index)

    @property
    def label(self) -> str:
        return " with ".join(dict.fromkeys(column.header for column in self.columns))

    @property
    def orders(self) -> Sequence[str]:
        """The readings of its dates."""
        return max((c.stamps.orders for c in self.terms if c.stamps), key=len, default=("",))

    @property
    def is_stamped(self) -> bool:
        return len(self.columns) > 1 or any(column.stamps for column in self.terms)

    @property
    def is_date_only(self) -> bool:
        return all(column.stamps and not column.stamps.has_time for column in self.terms)

    @property
    def head(self) -> wl.Array:
        """The first times, under the reading that suits most of them and spans least."""
        readings = self.seconds({column: column.head for column in self.columns})
        best: wl.Array = min(readings, key=lambda t: (np.isnan(t).sum(), np.abs(moves_of(t)).sum()))
        return best

    @property
    def is_coarse(self) -> bool:
        head = self.head
        return bool(moves_of(head).size < (1 - COARSE_SHARE) * (np.isfinite(head).sum() - 1))

    def seconds(self, values: Mapping[Column, wl.Array]) -> wl.Array:
        """Return a row of times for each reading."""
        with np.errstate(all="ignore"):
            parts = [values[c] if unit == 1 else values[c] * unit for c, unit in self.terms.items()]
            if self.year is not None:
                ones = np.ones_like(values[self.year])
                month = values[self.month] if self.month else ones
                parts.append(days_since_1970(values[self.year], month, ones) * DAY_S - ORIGIN_S)
            return np.atleast_2d(sum(parts[1:], parts[0]))
