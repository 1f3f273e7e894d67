"""An existing structure: the damage that it has spent, and the years that it has left.

The loading is today's. Its cycles have grown, and go on growing, by one share a year, so that any
span of time is worth so many years of today's loading.
"""

import math
from collections.abc import Callable

import attrs

from weldlife.core.bisection import last_true
from weldlife.core.errors import InputError
from weldlife.core.notices import Stricter
from weldlife.core.results import LARGEST_PASSING, Source
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase, Service
from weldlife.damage.result import DamageResult
from weldlife.loading.doubts.life import USUAL_LIFE_YEARS
from weldlife.loading.duration import Schedule
from weldlife.loading.kinds import field_of, timed

_GROWTH = Source("Cycles that grow by one share a year", status="derived")
_USUAL_GROWTH = 0.02
_UNLIKELY_GROWTH = 0.1
_LEAST_FURTHER_YEARS = 10.0
_MOST_FURTHER_YEARS = 1000.0
_FAR = 1e30


def _worth_years(years: float, growth: float | None) -> float:
    """Return the years of today's loading that so many years from now on are worth."""
    rate = math.log1p(growth or 0.0)
    return math.expm1(rate * years) / rate if rate else years


def _past_years(service: Service) -> float:
    return -_worth_years(-service.age_years, service.annual_growth)


def over_the_service(case: DamageCase, service: Service, calculation: Worksheet) -> DamageCase:
    """Return the case whose required life is worth the years served and those still required."""
    if case.shear and Schedule(case.shear.loading, 1.0).pass_s(case.shear.loading) is None:
        raise InputError("shear.loading", "has no duration_s; service needs it")
    field, further = f"loading.{field_of(case.loading)}", case.required_life_years or 0.0
    if Schedule(case.loading, 1.0).pass_s(case.loading) is None:
        raise InputError(f"{field}.duration_s", "is not given; service needs it")
    if (repeats := timed(case.loading).repeats) is not None:
        raise InputError(f"{field}.repeats", f"got {repeats:g}; leave it out, as service sets it")
    if further > _MOST_FURTHER_YEARS:
        problem = f"got {further:g}; with service it must be at most {_MOST_FURTHER_YEARS:g}"
        raise InputError("required_life_years", problem)
    growth, past = service.annual_growth, _past_years(service)
    calculation.step(_GROWTH, "Annual growth g", growth or 0.0, is_default=growth is None)
    calculation.step(
        _GROWTH,
        f"The {service.age_years:g} years served, in years of today's loading",
        past,
        "years",
        formula="(1 - exp(-γ age))/γ, with γ = ln(1 + g)",
    )
    if further:
        calculation.step(
            _GROWTH,
            f"The {further:g} further years required, in years of today's loading",
            _worth_years(further, growth),
            "years",
            formula="(exp(γ years) - 1)/γ",
        )
    judged = past + _worth_years(further, growth) or 1.0
    _notice_defaults(service, further, judged, calculation)
    return attrs.evolve(case, required_life_years=judged)


def _notice_defaults(
    service: Service, further: float, judged: float, calculation: Worksheet
) -> None:
    def more_cycles(years: float, growth: float | None) -> float:
        return min(max((_past_years(service) + _worth_years(years, growth)) / judged, 1.0), _FAR)

    required = further
    if not further:
        further = max(USUAL_LIFE_YEARS - service.age_years, _LEAST_FURTHER_YEARS)
        span = "the years served" if service.age_years else "one year"
        calculation.notice(
            "no-life-asked",
            f"The verdict is for {span}. For those to come, give required_life_years.",
            field="required_life_years",
            stricter=Stricter(
                f"{further:g} more years", cycle_factor=more_cycles(further, service.annual_growth)
            ),
        )
    if abs(growth := service.annual_growth or 0.0) >= _UNLIKELY_GROWTH:
        slow = attrs.evolve(service, annual_growth=growth / 100)
        worth = _past_years(slow) + _worth_years(required, growth / 100)
        calculation.notice(
            "unit-doubt",
            f"annual_growth is {growth:g}, or {growth:.0%} a year: is it meant in per cent?",
            field="service.annual_growth",
            stricter=Stricter(f"a growth of {growth:g} %", cycle_factor=min(worth / judged, _FAR))
            if worth > judged
            else None,
        )
    if service.annual_growth is None:
        calculation.notice(
            "growth-unset",
            "annual_growth is not given, so the loading stays as it is today.",
            field="service.annual_growth",
            stricter=Stricter(
                f"{_USUAL_GROWTH:.0%} more cycles a year for {further:g} years",
                cycle_factor=more_cycles(further, _USUAL_GROWTH),
            ),
        )


def with_service(
    result: DamageResult,
    service: Service,
    judged_years: float,
    utilisation_at: Callable[[float], float],
    calculation: Worksheet,
) -> DamageResult:
    """`utilisation_at` judges the case with its cycles multiplied."""
    past = _past_years(service)
    spent = result.damage * past / judged_years
    calculation.step(
        _GROWTH,
        "Damage spent",
        spent,
        formula="r × years served",
        numbers=f"{result.damage / judged_years:.6g} a year × {past:.6g}",
    )
    left = max(_passing_factor(result, utilisation_at) * judged_years - past, 0.0)
    remaining, rate = left, math.log1p(service.annual_growth or 0.0)
    if rate:  # a loading that shrinks fast enough never does the rest
        remaining = math.log1p(left * rate) / rate if left * rate > -1 else math.inf
    calculation.step(
        _GROWTH,
        "Remaining life, to the damage limit",
        remaining,
        "years",
        formula="ln(1 + (Dlimit - Dspent) γ/r)/γ",
    )
    return attrs.evolve(result, spent_damage=spent, remaining_life_years=remaining)


def _passing_factor(result: DamageResult, utilisation_at: Callable[[float], float]) -> float:
    """A simple check, a limit on the range or a shear stress may decide in place of the damage."""

    def passes(factor: float) -> bool:
        return utilisation_at(factor) <= LARGEST_PASSING

    if passes(_FAR):
        return math.inf
    if not passes(1 / _FAR):
        return 0.0
    if result.shear is None:
        return result.damage_limit / result.damage
    return last_true(passes, 1 / _FAR, _FAR)
