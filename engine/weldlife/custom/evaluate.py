"""Runs a plugin's check."""

import functools
import json
import math
from collections.abc import Sequence

import attrs

from weldlife.core.errors import InputError, PluginError
from weldlife.core.notices import Raised
from weldlife.core.readings import changed, factors
from weldlife.core.worksheet import Worksheet
from weldlife.custom.case import CustomCase
from weldlife.custom.interfaces import Check
from weldlife.custom.plots import MOST_PLOTS, Plot
from weldlife.custom.result import CustomResult


def evaluate(case: CustomCase, calculation: Worksheet) -> CustomResult:
    check, options = calculation.use(Check, case.check, case.input, "check", "input")
    with calculation.inside("input"):
        result = check.run(options, calculation)
        if not isinstance(result, CustomResult):
            raise PluginError(f"check {case.check!r} gave no JSON output in a CustomResult")
        calculation.take(result.notices)
    calculation.judge = functools.partial(_utilisation_under, case, calculation)
    try:
        output = json.loads(json.dumps(dict(result.output), allow_nan=False))
    except (AttributeError, TypeError, ValueError) as error:
        raise PluginError(f"check {case.check!r} gave no JSON output: {error}") from error
    calculation.steps += result.steps
    for warning in result.warnings:
        if all(warning != notice.message for notice in result.notices):
            calculation.warn(warning)
    if result.verdict != "unspecified" and result.utilisation is None:
        raise PluginError(f"check {case.check!r} must give a utilisation, not a verdict")
    plots = result.plots
    is_list = isinstance(plots, list | tuple) and len(plots) <= MOST_PLOTS
    if not (is_list and all(isinstance(plot, Plot) for plot in plots)):
        raise PluginError(f"check {case.check!r} must give a list of up to {MOST_PLOTS} Plot")
    return attrs.evolve(result, output=output, plots=tuple(plots))


def _utilisation_under(
    case: CustomCase, calculation: Worksheet, readings: Sequence[Raised]
) -> float:
    if factors(readings) != (1, 1):
        raise InputError("", "a check has no ranges or cycles that the engine could scale")
    utilisation = evaluate(changed(case, readings), calculation.aside()).utilisation
    return math.nan if utilisation is None else utilisation
