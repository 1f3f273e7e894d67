"""The built-in cycle-by-cycle corrections for mean stress."""

import math
from typing import Annotated

import attrs
import numpy as np

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError, unknown_name
from weldlife.core.fields import About, Array, Checked, Options, Positive
from weldlife.core.notices import Stricter
from weldlife.core.results import Source

FORMULAS = {
    "goodman": "Δσ / (1 - σm/σu)",
    "gerber": "Δσ / (1 - (σm/σu)²)",
    "smith-watson-topper": "2 √(σmax Δσ/2)",
    "walker": "2 σmax^(1-γ) (Δσ/2)^γ",
    "reduced-compression": "tensile part + share × compressive part",
}
_METHODS_OF_FIELD = {
    "tensile_strength_mpa": ("goodman", "gerber"),
    "walker_exponent": ("walker",),
    "compression_share": ("reduced-compression",),
    "compressive_credit": ("goodman",),
}
_SHARE = 0.6
_STRONGEST_MPA = 4000.0
_LEAST_RANGE_MPA = 1e-200


@attrs.frozen
class MeanStress(Checked):
    """Turns each cycle into an equivalent range.

    The built-in methods refer it to R = -1, but for `reduced-compression`. Goodman gives no credit
    for a compressive mean unless asked, and Gerber never does.
    """

    method: str
    """goodman, gerber, smith-watson-topper, walker, reduced-compression, or a plugin's."""
    tensile_strength_mpa: Positive | None = attrs.field(default=None, kw_only=True)
    walker_exponent: Annotated[float, About(above=0, at_most=1)] | None = attrs.field(
        default=None, kw_only=True
    )
    compression_share: Annotated[float, About(at_least=0, at_most=1)] | None = attrs.field(
        default=None, kw_only=True
    )
    compressive_credit: bool = attrs.field(default=False, kw_only=True)
    options: Options = attrs.field(factory=dict, kw_only=True)
    """Those of a plugin's method."""

    def _check(self) -> None:
        if self.options and self.method in FORMULAS:
            raise InputError(
                "options", f"are given, but {self.method} takes the fields beside them"
            )
        for name, methods in _METHODS_OF_FIELD.items():
            value = getattr(self, name)
            if value is not None and value is not False and self.method not in methods:
                hint = f". If {self.method!r} is a plugin's, give its options" * (
                    self.method not in FORMULAS
                )
                raise InputError(
                    name, f"got {value}; applies only to {' and '.join(methods)}{hint}"
                )
        for name in ("tensile_strength_mpa", "walker_exponent"):
            if self.method in _METHODS_OF_FIELD[name] and getattr(self, name) is None:
                raise InputError(name, f"is required by {self.method}, but is not given")


def compression_share(correction: MeanStress) -> float:
    return _SHARE if correction.compression_share is None else correction.compression_share


def corrected_mpa(correction: MeanStress, range_mpa: Array, mean_mpa: Array) -> Array:
    if correction.method not in FORMULAS:  # a plugin's, on a route that cannot look it up
        raise unknown_name("mean_stress.method", "method", correction.method, FORMULAS)
    if correction.tensile_strength_mpa is None:
        peak_mpa = np.maximum(mean_mpa + range_mpa / 2, 0)
        if correction.method == "reduced-compression":
            tensile_mpa = np.minimum(peak_mpa, range_mpa)
            return tensile_mpa + compression_share(correction) * (range_mpa - tensile_mpa)
        # With one power in place of two, as each costs more than the counting.
        ratio = 2 * peak_mpa / np.maximum(range_mpa, _LEAST_RANGE_MPA)
        return range_mpa * ratio ** (1 - (correction.walker_exponent or 0.5))
    if (largest_mpa := float(np.abs(mean_mpa).max())) >= correction.tensile_strength_mpa:
        raise InputError(
            "",
            f"has a mean stress of magnitude {largest_mpa:.6g} MPa; it must be below "
            f"mean_stress.tensile_strength_mpa, {correction.tensile_strength_mpa:g}",
        )
    counted_mpa = mean_mpa if correction.compressive_credit else np.maximum(mean_mpa, 0)
    ratio = counted_mpa / correction.tensile_strength_mpa
    return range_mpa / (1 - (ratio if correction.method == "goodman" else ratio**2))


def describe_correction(correction: MeanStress, calculation: Calculation) -> None:
    source = Source("Mean-stress correction", "", correction.method, "derived")
    numbers = ""
    if correction.method == "reduced-compression":
        default = correction.compression_share is None
        calculation.step(
            source,
            "Share of the compressive part",
            compression_share(correction),
            is_default=default,
        )
    else:
        calculation.notice(
            "mean-stress",
            f"The {correction.method} correction needs a curve for R = -1.",
            field="mean_stress",
        )
    if correction.tensile_strength_mpa is not None:
        credit = "credited" if correction.compressive_credit else "taken as 0"
        numbers = f"σu = {correction.tensile_strength_mpa:g} MPa; a compressive mean is {credit}"
        calculation.notice(
            "mean-stress",
            "The load factor scales the ranges only; the means stay as they are.",
            severity="note",
            field="mean_stress",
        )
    elif correction.walker_exponent is not None:
        numbers = f"γ = {correction.walker_exponent:g}"
    name = "Each range corrected for its mean; all ranges below are corrected ones"
    calculation.step(source, name, formula=FORMULAS[correction.method], numbers=numbers)


def notice_strength(correction: MeanStress, peak_mpa: float, calculation: Calculation) -> None:
    """Hold the tensile strength against what metals have, and against the loading's peak."""
    strength_mpa, field = (
        correction.tensile_strength_mpa or math.nan,
        "mean_stress.tensile_strength_mpa",
    )
    if strength_mpa > _STRONGEST_MPA:
        message = (
            f"A tensile strength of {strength_mpa:g} MPa is beyond any metal's: is it in psi or Pa?"
        )
        calculation.notice(
            "unit-doubt", message, field=field, stricter=Stricter("the true strength")
        )
    elif peak_mpa > strength_mpa:
        message = f"The stress reaches {peak_mpa:.6g} MPa, above the tensile strength."
        calculation.notice(
            "static-failure", message, field=field, stricter=Stricter("a static check")
        )
