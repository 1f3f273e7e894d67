"""Sets the outcomes under other rules and codes beside the case's own."""

import re
from collections.abc import Sequence

import attrs

from weldlife.core.errors import InputError, PluginError
from weldlife.damage.assessor import Assessor, Side
from weldlife.damage.criterion import Judgement
from weldlife.damage.explain import explain, warn_past_laws
from weldlife.damage.outcome import alternative_of
from weldlife.damage.result import DamageResult
from weldlife.loading.ranges import Ranges

FACTORS_STEP = "Factors of "
"""Starts the name of one step for each code that is compared, in the order of `codes`."""


def with_comparisons(
    result: DamageResult, assessor: Assessor, own: Judgement, ranges: Ranges, years: float | None
) -> DamageResult:
    calculation, rules, codes = assessor.calculation, [], []
    judged: list[Side] = []
    for criterion, aside in assessor.rules:
        try:
            judgement = assessor.judge(criterion, ranges)
        except (InputError, PluginError) as error:
            assessor.leave_out(f"Rule {criterion.rule}", error, "compare_rules")
            continue
        warn_past_laws(criterion, judgement.ranges.max_range_mpa, aside)
        rules.append(alternative_of(judgement, years))
        calculation.merge(aside, criterion.rule, decides=False)
    for criterion, aside in assessor.codes:
        try:
            judgement = assessor.judge(criterion, ranges)
            explain(judgement, aside)
        except PluginError as error:
            name = criterion.code.name if criterion.code else ""
            assessor.leave_out(f"Code {name}", error, "compare_details")
            continue
        judged.append((criterion, aside))
        codes.append(alternative_of(judgement, years))
        calculation.merge(aside, f"{codes[-1].code} {codes[-1].category}", decides=False)
    main = alternative_of(own, years)
    if codes:
        _explain_factors(judged, assessor)
    if differing := [other.code for other in codes if other.verdict != main.verdict]:
        calculation.notice(
            "comparison",
            f"The verdict is not the same under {', '.join(differing)}.",
            field="compare_details",
        )
    return attrs.evolve(result, rules=tuple(rules), codes=(main, *codes) if codes else ())


def _explain_factors(others: Sequence[Side], assessor: Assessor) -> None:
    """Codes differ in their margins as much as in their curves."""
    for criterion in (assessor.main, *(each for each, _ in others)):
        name = f"{criterion.code.name} {criterion.resistance.category}" if criterion.code else ""
        factors = [
            f"{re.split(r'[,;:] ', step.name)[0]} = "
            f"{step.value:.4g}{' (default)' * step.is_default}"
            for step in criterion.factors
        ]
        assessor.calculation.step(
            criterion.resistance.source,
            f"{FACTORS_STEP}{name or 'the curve'}, and its strength at 2e6 cycles with them",
            criterion.basic_curve.range_mpa(2e6),
            "MPa",
            numbers="; ".join(factors) or "none",
        )
    bare = [
        criterion.code.name
        for criterion, aside in others
        if criterion.code
        and any(e.notice.code == "partial-factor-unset" and e.notice.stricter for e in aside.raised)
    ]
    if bare:
        assessor.calculation.notice(
            "comparison",
            f"No partial factor is given for {', '.join(dict.fromkeys(bare))}, whose outcome "
            "therefore has no such margin.",
            field="compare_details",
        )
