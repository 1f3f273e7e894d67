"""Writes a judgement out as steps, warnings and bands."""

import itertools
import math

import numpy as np

from weldlife.core.calculation import Calculation
from weldlife.core.notices import Stricter
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import MINER, Criterion, Judgement
from weldlife.damage.curve import SNCurve
from weldlife.damage.curve_steps import Origin, Quoted, damaging, quoted
from weldlife.damage.interfaces import Requirement
from weldlife.damage.laws.law import SNLaw
from weldlife.damage.result import Band
from weldlife.loading.counting.bands import display_bin_mpa
from weldlife.loading.ranges import has_largest, has_tail

_TAIL = (
    "weibull-tail",
    "The distribution of ranges is not truncated: its tail passes the fatigue limit although "
    "max_range_mpa does not, so the life is finite.",
)
_TYPICAL_LOADS = (
    "typical-loads",
    "The model's vehicles stay below the fatigue limit, but stand for heavier ones too, so their "
    "damage is summed. Only a model of frequent loads can show unlimited life.",
)

LEAST_CYCLES = 1e4
_MOST_LEVELS = 32
_MOST_TERMS = 8
_STRESS = {"normal": "Δσ", "shear": "Δτ"}
_NO_WORDS = Quoted((), (), (), "", Origin(), Origin())


def explain(judgement: Judgement, calculation: Worksheet) -> None:
    """Record the curve, the damage and each check."""
    _explain_damage(judgement, calculation)
    _explain_checks(judgement, calculation)
    warn_of_procedure(judgement.criterion, judgement.actual_range_mpa, calculation)
    warn_past_laws(judgement.criterion, judgement.ranges.max_range_mpa, calculation)
    _warn_of_validity(judgement, calculation)


def bands_of(judgement: Judgement) -> tuple[Band, ...]:
    """Split the cycles and the damage by range: level by level if there are few."""
    ranges = judgement.ranges
    if not ranges.max_range_mpa:
        return ()
    levels_mpa = ranges.levels_mpa().tolist() if ranges.is_bounded else []
    if 0 < len(levels_mpa) <= _MOST_LEVELS:
        shown = list(zip(levels_mpa, levels_mpa, strict=True))
        halfway = [(low + high) / 2 for low, high in itertools.pairwise(levels_mpa)]
    else:
        width_mpa = display_bin_mpa(ranges.max_range_mpa)
        count = math.ceil(ranges.max_range_mpa / width_mpa)
        uppers = [width_mpa * (i + 1) for i in range(count)] + [math.inf] * has_tail(ranges)
        shown = list(itertools.pairwise([0.0, *uppers]))
        halfway = uppers[:-1]
    edges_mpa = [-1.0, *halfway, math.inf]
    damages = judgement.model.damage_by_band(ranges, np.maximum(edges_mpa, 0.0)).tolist()
    whole = judgement.damage or 1.0
    return tuple(
        Band(lower, upper, ranges.moment(0, *edges), abs(damage) / whole)
        for (lower, upper), edges, damage in zip(
            shown, itertools.pairwise(edges_mpa), damages, strict=True
        )
    )


def _explain_damage(judgement: Judgement, calculation: Worksheet) -> None:
    ranges, curve, source = judgement.ranges, judgement.curve, judgement.criterion.resistance.source
    calculation.step(
        source, "Largest range", ranges.max_range_mpa, "MPa",
        numbers=f"of {ranges.total_cycles:.10g} cycles",
    )  # fmt: skip
    law = judgement.model if isinstance(judgement.model, SNLaw) else None
    # A law's drawn curve has knees, but they are none of the law's.
    words = _NO_WORDS if law or calculation.is_brief else _quoted(judgement)
    exceeded = ranges.exceeds(curve.fatigue_limit_mpa or 0)
    for name, knee_mpa, (formula, numbers) in words.knees:
        if exceeded or knee_mpa > (curve.fatigue_limit_mpa or 0):
            calculation.step(source, name, knee_mpa, "MPa", formula=formula, numbers=numbers)
    if curve.fatigue_limit_mpa:
        outcome = "exceeded" if exceeded else "not exceeded"
        if exceeded and ranges.max_range_mpa <= curve.fatigue_limit_mpa:
            outcome = "taken as exceeded by rarer ranges"
        grant = None if exceeded else judgement.criterion.resistance.unlimited_life_source
        calculation.step(
            grant or source, f"Fatigue limit{words.limit_symbol}, {outcome}",
            curve.fatigue_limit_mpa, "MPa",
            formula=words.limit.formula, numbers=words.limit.numbers,
        )  # fmt: skip
    if curve.cutoff_mpa and exceeded:
        calculation.step(
            source, "Cut-off: ranges up to it do no damage", curve.cutoff_mpa, "MPa",
            formula=words.cutoff.formula, numbers=words.cutoff.numbers,
        )  # fmt: skip
    if judgement.damage and not calculation.is_brief:
        if law:
            _explain_law(judgement, law, calculation)
        elif isinstance(judgement.model, SNCurve):
            _explain_slopes(judgement, words, calculation)
    if law:
        calculation.step(
            MINER,
            "Damage on the curved law itself; the result's curve only follows it in straight lines",
            judgement.damage,
            formula="Σ n / N(Δσ)",
        )
    criterion = judgement.criterion
    by_rule = "" if criterion.model is None else f", by rule {criterion.rule}"
    calculation.step(MINER, f"Damage sum D{by_rule}", judgement.damage)
    formula, numbers = "", "no range does damage"
    if judgement.damage:
        formula, numbers = "Σ n / D", f"{ranges.total_cycles:.10g} / {judgement.damage:.6g}"
    calculation.step(
        MINER, "Life, to D = 1", judgement.life_cycles, "cycles", formula=formula, numbers=numbers
    )


def _quoted(judgement: Judgement) -> Quoted:
    resistance = judgement.criterion.resistance
    symbols, is_users = tuple(resistance.range_symbols), judgement.criterion.code is None
    return quoted(judgement.curve, symbols, _STRESS[resistance.stress], is_users)


def _explain_law(judgement: Judgement, law: SNLaw, calculation: Calculation) -> None:
    """Give the sum's terms: each range by itself if there are few, and else in bands."""
    stress = _STRESS[judgement.criterion.resistance.stress]
    for lower_mpa, upper_mpa, cycles, damage in damaging(
        bands_of(judgement), judgement.damage, _MOST_TERMS
    ):
        if not damage or (life := cycles / damage) == math.inf:
            continue
        name, formula = f"Damage of the range {upper_mpa:.6g} MPa", f"n / N({stress})"
        numbers = f"{cycles:.6g} / {life:.6g}"
        if lower_mpa < upper_mpa:
            span = f"to {upper_mpa:.5g} MPa" if upper_mpa < math.inf else "MPa up"
            name = f"Damage of the ranges from {lower_mpa:.5g} {span}, with their equivalent range"
            formula = f"Σn / N({stress}eq)"
            numbers += f", at {stress}eq = {law.range_mpa(life):.6g} MPa"
        calculation.step(MINER, name, damage, formula=formula, numbers=numbers)


def _explain_slopes(judgement: Judgement, words: Quoted, calculation: Calculation) -> None:
    """Give each slope's damage in the code's symbols, from the point by which the code gives it."""
    ranges, resistance = judgement.ranges, judgement.criterion.resistance
    stress, symbols = _STRESS[resistance.stress], words.symbols
    constants = resistance.constant_symbols if judgement.curve is resistance.curve else ()
    for index, (slope, range_mpa, cycles, above_mpa, up_to_mpa) in enumerate(words.lines):
        if not (moment := ranges.moment(slope, above_mpa, up_to_mpa)):
            continue
        count, symbol = ranges.moment(0, above_mpa, up_to_mpa), symbols[index]
        mean_mpa = (moment / count) ** (1 / slope) if count else 0.0
        if index < len(constants):
            formula = f"Σn {stress}eq^{slope:g} / {constants[index]}"
            log_constant = math.log10(cycles) + slope * math.log10(range_mpa)
            numbers = f"{count:.6g} × {mean_mpa:.6g}^{slope:g} / 10^{log_constant:.7g}"
        else:
            formula = f"(Σn / {cycles:.6g}) ({stress}eq / {symbol})^{slope:g}"
            numbers = f"({count:.6g} / {cycles:.6g}) × ({mean_mpa:.6g} / {range_mpa:.6g})^{slope:g}"
        bounds = [f"above {above_mpa:.5g}"] * (above_mpa > 0)
        if up_to_mpa < math.inf and ranges.exceeds(up_to_mpa):
            bounds.append(f"up to {up_to_mpa:.5g}")
        span = f"the ranges {' '.join(bounds)} MPa" if bounds else "all ranges"
        calculation.step(
            resistance.source,
            f"Damage of {span}, with their equivalent range for m = {slope:g}",
            moment / range_mpa**slope / cycles,
            formula=formula,
            numbers=numbers,
        )


def _explain_checks(judgement: Judgement, calculation: Calculation) -> None:
    limit, actual_mpa = judgement.limit, judgement.actual_range_mpa
    if simple := judgement.simple_check:
        outcomes = ("Simple check: met, which is enough", "Simple check: not met, so D decides")
        _explain_range(judgement.ranges.max_range_mpa, simple, outcomes, calculation)
    if ceiling := judgement.criterion.resistance.fails_above_mpa:
        outcomes = ("Limit on the range: met", "Limit on the range: not met, so the detail fails")
        _explain_range(actual_mpa, ceiling, outcomes, calculation)
        if actual_mpa > ceiling.value:
            calculation.notice(
                "range-limit",
                f"The range of {actual_mpa:.6g} MPa exceeds the code's limit of "
                f"{ceiling.value:.6g} MPa. The detail fails, and the curve does not hold for its "
                "damage and life.",
                field="loading",
            )
    if judgement.criterion.needs_unlimited_life:
        needed = Requirement(judgement.unlimited_up_to_mpa, judgement.criterion.resistance.source)
        outcomes = ("Unlimited life: met", "Unlimited life: not met, so the damage must be summed")
        _explain_range(judgement.ranges.max_range_mpa, needed, outcomes, calculation)
        return
    calculation.step(
        limit.source,
        "Damage check",
        judgement.damage / limit.value,
        formula="D / Dlimit",
        numbers=f"{judgement.damage:.6g} / {limit.value:.6g}",
    )


def _explain_range(
    range_mpa: float, limit: Requirement, outcomes: tuple[str, str], calculation: Calculation
) -> None:
    calculation.step(
        limit.source,
        outcomes[range_mpa > limit.value],
        range_mpa / limit.value,
        formula="Δσmax / Δσlimit",
        numbers=f"{range_mpa:.6g} / {limit.value:.6g}",
    )


def _warn_of_validity(judgement: Judgement, calculation: Calculation) -> None:
    ranges, max_mpa = judgement.ranges, judgement.ranges.max_range_mpa
    if (shortest := judgement.curve.life_cycles(max_mpa)) < LEAST_CYCLES:
        calculation.notice(
            "low-cycle",
            f"The largest range, {max_mpa:.6g} MPa, has a life of {shortest:.3g} cycles. "
            "Below 1e4 cycles an S-N curve for high-cycle fatigue may not hold.",
            field="loading",
        )
    if not has_largest(ranges) and max_mpa <= (judgement.curve.fatigue_limit_mpa or 0):
        code, message = _TAIL if has_tail(ranges) else _TYPICAL_LOADS
        calculation.notice(code, message, severity="note", field="loading")


def warn_of_procedure(criterion: Criterion, max_range_mpa: float, calculation: Calculation) -> None:
    """Give the code's own warnings."""
    for warning, above_mpa in criterion.resistance.warns_above_mpa.items():
        if max_range_mpa > above_mpa:
            calculation.notice("code-warning", warning)


def warn_past_laws(criterion: Criterion, max_range_mpa: float, calculation: Calculation) -> None:
    for law in criterion.laws:
        if max_range_mpa > law.up_to_mpa:
            calculation.notice(
                "outside-validity",
                f"The S-N law holds up to {law.up_to_mpa:.6g} MPa, and is extended in a straight "
                f"line to the largest range, {max_range_mpa:.6g} MPa.",
                stricter=Stricter("the true life at that range"),
            )
