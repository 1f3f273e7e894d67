"""Statistics of extremes: the Gumbel line through measured defects, and the largest to expect."""

import math
from typing import Annotated, Literal

import attrs
import numpy as np

from weldlife.core.bisection import last_true
from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError
from weldlife.core.fields import (
    DEFAULT_CONFIDENCE,
    About,
    Array,
    Checked,
    Confidence,
    Positive,
    exactly_one,
)
from weldlife.core.notices import Stricter
from weldlife.core.results import Source
from weldlife.defect.bounds import quantile_bounds

MIN_SIZE_UM, MAX_SIZE_UM = 1e-3, 1e6
SIZE = About(at_least=MIN_SIZE_UM, at_most=MAX_SIZE_UM)

_PAPER = Source("ISIJ International, ductile cast iron joints", "2020", "Eqs. 4 to 6", "paper")
_GUMBEL = Source("Gumbel distribution", status="derived")
_MAX_RETURN_PERIOD = 1e15
_FEW = 10
# n Var / δ² as a polynomial in y. In large samples, least squares has the variance of the method
# of moments.
_VARIANCE = {"maximum-likelihood": (1.109, 0.514, 0.608), "least-squares": (1.168, 0.192, 1.1)}


@attrs.frozen(kw_only=True, eq=False)
class Extremes(Checked):
    """The largest defect of each specimen, and the parts or the volume to predict the largest in.

    `fit` unset means least squares; `confidence` unset means 0.95, two-sided.
    """

    sqrt_area_um: Annotated[Array, SIZE]
    return_period: Annotated[float, About(above=1, at_most=_MAX_RETURN_PERIOD)] | None = None
    fit: Literal["least-squares", "maximum-likelihood"] | None = None
    volume_mm3: Positive | None = None
    control_volume_mm3: Positive | None = None
    confidence: Confidence | None = None

    def _check(self) -> None:
        sizes_um = self.sqrt_area_um
        if sizes_um.size < 2 or np.ptp(sizes_um) <= 1e-9 * sizes_um[0]:
            found = "has sizes that are all equal" if sizes_um.size > 1 else "has too few sizes"
            raise InputError("sqrt_area_um", f"{found}; a fit needs at least two that differ")
        exactly_one(self, "return_period", "volume_mm3")
        if (self.volume_mm3 is None) != (self.control_volume_mm3 is None):
            problem = "give it with volume_mm3, or give return_period alone"
            raise InputError("control_volume_mm3", problem)
        if not 1 < _period(self) <= _MAX_RETURN_PERIOD:
            problem = f"is {_period(self):g} times control_volume_mm3; must be above 1"
            raise InputError("volume_mm3", f"{problem} and at most {_MAX_RETURN_PERIOD:g} times")


@attrs.frozen(kw_only=True, eq=False)
class GumbelFit:
    """The line √area = location_um + scale_um y, its prediction, and its probability plot."""

    fit: str
    location_um: float
    scale_um: float
    return_period: float
    reduced_variate: float
    sqrt_area_um: float
    standard_error_um: float
    confidence: float
    lower_um: float
    upper_um: float
    point_sqrt_area_um: Array = attrs.field(repr=False)
    point_reduced_variate: Array = attrs.field(repr=False)
    line_reduced_variate: Array = attrs.field(repr=False)
    line_sqrt_area_um: Array = attrs.field(repr=False)
    line_lower_um: Array = attrs.field(repr=False)
    line_upper_um: Array = attrs.field(repr=False)


def predict_largest(extremes: Extremes, calculation: Calculation) -> GumbelFit:
    """Fit the line and record it, or refuse a prediction that is no size."""
    fit = _fitted(extremes)
    if not MIN_SIZE_UM <= fit.sqrt_area_um <= MAX_SIZE_UM:
        raise InputError(
            "volume_mm3" if extremes.return_period is None else "return_period",
            f"a return period of {fit.return_period:g} predicts {fit.sqrt_area_um:.6g} µm; the "
            f"size must lie between {MIN_SIZE_UM:g} and {MAX_SIZE_UM:g}",
        )
    _explain(fit, extremes, calculation)
    count, largest_um = extremes.sqrt_area_um.size, fit.point_sqrt_area_um[-1]
    if count < _FEW:
        message = f"The prediction rests on only {count} defects, so its confidence band is wide."
        calculation.notice("few-defects", message, field="sqrt_area_um")
    if fit.sqrt_area_um < largest_um:
        calculation.notice(
            "defect-below-measured",
            f"The predicted defect, {fit.sqrt_area_um:.4g} µm, is smaller than one that was "
            f"measured, {largest_um:.4g} µm. Check the return period and the probability plot.",
            field="return_period",
            stricter=Stricter(
                "the largest measured defect", range_factor=math.sqrt(largest_um / fit.sqrt_area_um)
            ),
        )
    return fit


def _fitted(extremes: Extremes) -> GumbelFit:
    method, confidence = extremes.fit or "least-squares", extremes.confidence or DEFAULT_CONFIDENCE
    sizes_um = np.sort(extremes.sqrt_area_um)
    variates = -np.log(-np.log(np.arange(1, sizes_um.size + 1) / (sizes_um.size + 1)))
    if method == "least-squares":
        scale_um, location_um = np.polyfit(variates, sizes_um, 1).tolist()
    else:
        scale_um, location_um = _most_likely(sizes_um)
    variate = -math.log(-math.log1p(-1 / _period(extremes)))
    ends = min(variates[0], variate) - 0.25, max(variates[-1], variate) + 0.25
    at = np.append(np.linspace(*ends, 41), variate)  # the line, then the prediction
    line_um = location_um + scale_um * at
    error_um = scale_um * np.sqrt(np.polyval(_VARIANCE[method][::-1], at) / sizes_um.size)
    lower_um, upper_um = quantile_bounds(sizes_um, _most_likely(sizes_um)[0], at, confidence)
    lower_um, upper_um = np.maximum(np.minimum(lower_um, line_um), 0), np.maximum(upper_um, line_um)
    shown = line_um[:-1] >= 0
    return GumbelFit(
        fit=method,
        location_um=location_um,
        scale_um=scale_um,
        return_period=_period(extremes),
        reduced_variate=variate,
        sqrt_area_um=float(line_um[-1]),
        standard_error_um=float(error_um[-1]),
        confidence=confidence,
        lower_um=float(lower_um[-1]),
        upper_um=float(upper_um[-1]),
        point_sqrt_area_um=sizes_um,
        point_reduced_variate=variates,
        line_reduced_variate=at[:-1][shown],
        line_sqrt_area_um=line_um[:-1][shown],
        line_lower_um=lower_um[:-1][shown],
        line_upper_um=upper_um[:-1][shown],
    )


def _most_likely(sizes_um: Array) -> tuple[float, float]:
    """Solve δ = mean(x) - Σ x exp(-x/δ) / Σ exp(-x/δ), which has one root; return δ and λ."""
    excess_um = sizes_um - sizes_um[0]  # keeps every exponent at or below 0
    mean_um = float(excess_um.mean())

    def too_small(scale_um: float) -> bool:
        weights = np.exp(-excess_um / scale_um)
        return bool(scale_um < mean_um - excess_um @ weights / weights.sum())

    scale_um = last_true(too_small, mean_um * 1e-12, mean_um)
    return scale_um, float(sizes_um[0] - scale_um * np.log(np.exp(-excess_um / scale_um).mean()))


def _explain(fit: GumbelFit, extremes: Extremes, calculation: Calculation) -> None:
    step, count = calculation.step, extremes.sqrt_area_um.size
    source = _PAPER if fit.fit == "least-squares" else _GUMBEL
    step(source, f"Gumbel line through {count} defects, by {fit.fit}", is_default=not extremes.fit)
    step(source, "Location λ", fit.location_um, "µm")
    step(source, "Scale δ", fit.scale_um, "µm")
    if extremes.return_period is None:
        numbers = f"{extremes.volume_mm3:g} / {extremes.control_volume_mm3:g}"
        step(_PAPER, "Return period T", fit.return_period, formula="V / V0", numbers=numbers)
    step(
        _PAPER,
        "Reduced variate y",
        fit.reduced_variate,
        formula="-ln(-ln(1 - 1/T))",
        numbers=f"-ln(-ln(1 - 1/{fit.return_period:.6g}))",
    )
    step(
        _PAPER,
        "Predicted largest defect √area",
        fit.sqrt_area_um,
        "µm",
        formula="λ + δ y",
        numbers=f"{fit.location_um:.6g} + {fit.scale_um:.6g} × {fit.reduced_variate:.6g}",
    )
    formula = "δ √(({:g} + {:g} y + {:g} y²) / n)".format(*_VARIANCE[fit.fit])
    step(
        _GUMBEL, "Its standard error in large samples", fit.standard_error_um, "µm", formula=formula
    )
    name = f"Its exact upper bound, at {100 * fit.confidence:g} % two-sided confidence"
    step(_GUMBEL, name, fit.upper_um, "µm", is_default=extremes.confidence is None)


def _period(extremes: Extremes) -> float:
    return extremes.return_period or (extremes.volume_mm3 or 0) / (extremes.control_volume_mm3 or 1)
