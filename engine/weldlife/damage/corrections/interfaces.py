"""What a correction for mean stress implements."""

import abc
from collections.abc import Callable
from typing import Any

from weldlife.core.calculation import Calculation
from weldlife.core.errors import PluginError
from weldlife.core.fields import Array
from weldlife.core.hooks import Extension
from weldlife.damage.corrections.built_in import FORMULAS


class MeanStressCorrection(Extension, abc.ABC):
    """Turns each cycle into the range that is assessed. A case names it as `mean_stress.method`."""

    kind = "mean-stress correction"
    curve_stress_ratio: float | None = -1.0
    """The R to which it refers the cycles, and for which the curve must hold. None: any curve."""

    @abc.abstractmethod
    def correction(self, options: Any, calculation: Calculation) -> Callable[[Array, Array], Array]:
        """Return a function of the arrays `range_mpa` and `mean_mpa` that gives the new ranges.

        It gets the cycles in pieces, and raises InputError for one beyond the method's reach.
        """

    def _check(self) -> None:
        if self.name.casefold() in FORMULAS:
            raise PluginError(f"{self.name} is a built-in method; choose another name")
