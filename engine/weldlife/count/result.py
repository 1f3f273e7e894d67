"""The result of a count."""

from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from weldlife.core.fields import Array
from weldlife.core.results import Result
from weldlife.count.matrix import CycleMatrix


@attrs.frozen(kw_only=True, eq=False)
class CountResult(Result):
    """A history's cycles. `equivalent_cycles` cycles of the equivalent range do the same damage."""

    samples: int
    total_cycles: float
    removed_cycles: float
    max_range_mpa: float
    slope: float
    equivalent_cycles: float
    equivalent_range_mpa: float
    matrix: CycleMatrix
    range_mpa: Array
    mean_mpa: Array
    cycles: Array
    start_sample: NDArray[np.int64]
    end_sample: NDArray[np.int64]

    def _main_fields(self) -> Sequence[str]:
        return ("total_cycles", "max_range_mpa", "equivalent_range_mpa")
