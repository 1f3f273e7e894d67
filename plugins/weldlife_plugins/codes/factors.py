"""What the built-in codes share: partial factors, the stress ratio and the limit on the range."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import weldlife as wl

_MILD_STEEL_YIELD_MPA = 235.0
_HIGHEST_YIELD_MPA = 2000.0
_SYMBOLS = {"gamma_m": "γM", "gamma_f": "γF", "gamma_mf": "γMf", "gamma_ff": "γFf", "dff": "DFF"}
AS_WELDED_RATIO = 0.5
"""From this stress ratio on, no code gives a bonus."""


def partial_factor(
    name: str,
    value: float | None,
    usual_largest: float,
    source: wl.Source,
    calculation: wl.Calculation,
) -> float:
    """Record a factor. One that is not given is 1, and its stricter reading the usual largest."""
    symbol = _SYMBOLS.get(name, name)
    calculation.step(source, f"Partial factor {symbol}", value or 1.0, is_default=value is None)
    if value is None:
        field = f"options.{name}"
        stricter = wl.Stricter(f"{name} = {usual_largest:g}", values={field: usual_largest})
        calculation.notice(
            "partial-factor-unset",
            f"The partial factor {name} is not given, so it is taken as 1.",
            severity="critical" if usual_largest > 1 else "note",
            field=field,
            stricter=stricter if usual_largest > 1 else None,
        )
    return value or 1.0


def material_factor(
    name: str,
    options: Any,
    table: Mapping[str, Mapping[str, float]],
    given_source: wl.Source,
    table_source: wl.Source,
    calculation: wl.Calculation,
) -> float:
    """Take the named option, or look the factor up by `strategy` and `consequence`."""
    given, largest = getattr(options, name), max(max(row.values()) for row in table.values())
    if not (options.strategy or options.consequence):
        return partial_factor(name, given, largest, given_source, calculation)
    if not (options.strategy and options.consequence) or given is not None:
        raise wl.InputError("options.strategy", f"give strategy with consequence, or {name} alone")
    value = table[options.strategy][options.consequence]
    return partial_factor(name, value, largest, table_source, calculation)


def stress_ratio(options: Any) -> float | None:
    """Return R from `stress_ratio`, or from `min_stress_mpa` and `max_stress_mpa`.

    When the largest stress is not tensile the quotient says nothing, and -infinity is returned.
    """
    low_mpa, high_mpa = options.min_stress_mpa, options.max_stress_mpa
    if low_mpa is None and high_mpa is None:
        return None if options.stress_ratio is None else float(options.stress_ratio)
    if low_mpa is None or high_mpa is None or options.stress_ratio is not None:
        problem = "give min_stress_mpa with max_stress_mpa, or stress_ratio alone"
        raise wl.InputError("options.max_stress_mpa", problem)
    if low_mpa >= high_mpa:
        problem = f"got {low_mpa:g}; must be below max_stress_mpa, {high_mpa:g}"
        raise wl.InputError("options.min_stress_mpa", problem)
    return float(low_mpa / high_mpa) if high_mpa > 0 else -math.inf


def _stated_span_mpa(options: Any) -> float | None:
    if options.max_stress_mpa is None or options.min_stress_mpa is None:
        return None
    return float(options.max_stress_mpa - options.min_stress_mpa)


def notice_ratio_credit(
    options: Any, ratio: float, factor_at: Callable[[float], float], calculation: wl.Calculation
) -> None:
    """Hold the stress ratio that earned a bonus against the loading."""
    if factor_at(ratio) <= 1:
        return
    stated_mpa = _stated_span_mpa(options) or math.inf

    def own_ratio(loading: wl.LoadingFacts) -> dict[str, float | None] | None:
        own = loading.stress_ratio
        if own is None or factor_at(own) >= factor_at(ratio) * (1 - 1e-9):
            if loading.max_range_mpa <= stated_mpa * (1 + 1e-9):
                return None
            own = AS_WELDED_RATIO
        return {
            "options.stress_ratio": own,
            "options.min_stress_mpa": None,
            "options.max_stress_mpa": None,
        }

    calculation.notice(
        "stress-ratio-contradicted",
        "The stress ratio earns a bonus, but the loading has a higher one, or a range larger than "
        "max_stress_mpa - min_stress_mpa. Check them; a history must include the dead load.",
        field="options.stress_ratio",
        stricter=wl.Stricter("the loading's own ratio", values=own_ratio),
    )


def notice_half_span(options: Any, calculation: wl.Calculation) -> None:
    if (span_mpa := _stated_span_mpa(options)) is None:
        return

    def if_half(loading: wl.LoadingFacts) -> dict[str, float] | None:
        return {} if math.isclose(2 * loading.max_range_mpa, span_mpa, rel_tol=0.01) else None

    calculation.notice(
        "range-or-amplitude",
        "The largest range is just half of max_stress_mpa - min_stress_mpa: is it an amplitude? "
        "If not, give stress_ratio in place of the two.",
        field="options.max_stress_mpa",
        stricter=wl.Stricter("the stresses as amplitudes", range_factor=2, values=if_half),
    )


def range_limit(
    yield_mpa: float | None, shear: bool, source: wl.Source, calculation: wl.Calculation
) -> wl.Requirement | None:
    """Return the limit 1.5 fy (over √3 in shear), or notice where its absence could matter."""
    factor = 1.5 / (math.sqrt(3) if shear else 1)
    mild = {"options.yield_strength_mpa": _MILD_STEEL_YIELD_MPA}
    if yield_mpa is not None:
        if yield_mpa > _HIGHEST_YIELD_MPA:
            calculation.notice(
                "unit-doubt",
                f"A yield strength of {yield_mpa:g} MPa is beyond any weldable steel's: is it in "
                "psi or Pa?",
                field="options.yield_strength_mpa",
                stricter=wl.Stricter("the yield strength of mild steel", values=mild),
            )
        return wl.Requirement(factor * yield_mpa, source)
    calculation.notice(
        "yield-strength-unset",
        "The largest range exceeds the code's limit for mild steel. Give yield_strength_mpa to "
        "have it checked.",
        field="options.yield_strength_mpa",
        stricter=wl.Stricter(
            f"a yield strength of {_MILD_STEEL_YIELD_MPA:g} MPa",
            values=lambda loading: (
                mild if loading.max_range_mpa > factor * _MILD_STEEL_YIELD_MPA else None
            ),
        ),
    )
    return None
