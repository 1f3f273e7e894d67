"""A check's plots, as numbers: they travel with its result, and the report draws them."""

from collections.abc import Sequence
from typing import Annotated, Literal

import attrs

from weldlife.core.errors import InputError, LimitError
from weldlife.core.fields import Array, Checked, MostItems

MOST_PLOTS = 12
_MOST_POINTS = 10_000


@attrs.frozen(eq=False)
class Series(Checked):
    """One line or set of points, up to 10,000. A single point is always marked."""

    label: str
    x: Array
    y: Array
    style: Literal["line", "points", "limit"] = attrs.field(default="line", kw_only=True)

    def _check(self) -> None:
        if not self.x.size or self.y.size != self.x.size:
            problem = f"has {self.y.size} values for {self.x.size} of x; must have one for each"
            raise InputError("y", problem + ", and one at least")
        if self.x.size > _MOST_POINTS:
            raise LimitError("x", f"has {self.x.size} values; the limit is {_MOST_POINTS}")


@attrs.frozen(eq=False)
class Plot(Checked):
    """A diagram of up to 12 series, for a CustomResult's `plots`."""

    caption: str
    x_label: str
    y_label: str
    series: Annotated[Sequence[Series], MostItems(12)]
    log_x: bool = attrs.field(default=False, kw_only=True)
    log_y: bool = attrs.field(default=False, kw_only=True)

    def _check(self) -> None:
        if not self.series:
            raise InputError("series", "is empty; give at least one")
        for index, series in enumerate(self.series):
            for name, is_log in (("x", self.log_x), ("y", self.log_y)):
                if is_log and (least := getattr(series, name).min()) <= 0:
                    problem = f"has {least:g}; must be above 0 on a logarithmic axis"
                    raise InputError(f"series[{index}].{name}", problem)
