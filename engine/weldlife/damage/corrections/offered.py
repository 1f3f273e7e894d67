"""Looks up a plugin's correction, and holds it to its contract."""

import numpy as np

from weldlife.core.errors import PluginError, unknown_name
from weldlife.core.fields import Array
from weldlife.core.worksheet import Worksheet
from weldlife.damage.corrections.built_in import FORMULAS, MeanStress
from weldlife.damage.corrections.interfaces import MeanStressCorrection
from weldlife.loading.ranges import Correction


def offered_correction(given: MeanStress, calculation: Worksheet) -> Correction:
    kind = MeanStressCorrection.kind
    known = [use.name for _, use in calculation.offers.usable() if use.kind == kind]
    is_any_broken = any(status.error for status in calculation.offers.statuses())
    with calculation.inside("mean_stress"):
        if given.method not in known and not is_any_broken:  # else the look-up names the broken
            raise unknown_name("method", "method", given.method, [*FORMULAS, *known])
        method, options = calculation.use(
            MeanStressCorrection, given.method, given.options, "method", "options"
        )
        with calculation.inside("options"):
            function = method.correction(options, calculation)
    if not callable(function):
        raise PluginError(f"{kind} {method.name!r} returned no function")
    _notice_conditions(method, calculation)

    def corrected(range_mpa: Array, mean_mpa: Array) -> Array:
        with np.errstate(all="ignore"):
            new_mpa = np.array(function(range_mpa.copy(), mean_mpa.copy()), np.float64)
        if new_mpa.shape != range_mpa.shape:
            raise PluginError(f"{kind} {method.name!r} must give one range for each cycle")
        # Past the strength, Goodman's and like formulas turn negative, and would do no damage.
        if (bad := np.flatnonzero(~((new_mpa >= 0) & (new_mpa < np.inf)))).size:
            raise PluginError(
                f"{kind} {method.name!r} gave {new_mpa[bad[0]]:.6g} MPa for a range of "
                f"{range_mpa[bad[0]]:.6g} MPa about a mean of {mean_mpa[bad[0]]:.6g} MPa; it must "
                "give a finite range from 0, or refuse the cycle"
            )
        return new_mpa

    return corrected


def _notice_conditions(method: MeanStressCorrection, calculation: Worksheet) -> None:
    if (ratio := method.curve_stress_ratio) is not None:
        message = f"The {method.name} correction needs a curve for R = {ratio:g}."
        calculation.notice("mean-stress", message, field="mean_stress")
    calculation.notice(
        "mean-stress",
        "All ranges shown are corrected ones. The load factor and the stricter readings scale "
        "those, and do not correct the cycles again.",
        severity="note",
        field="mean_stress",
    )
