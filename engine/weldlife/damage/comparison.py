"""Sets the outcomes under other rules and codes beside the case's own."""

import attrs

from weldlife.core.errors import InputError, PluginError
from weldlife.damage.assessor import Assessor
from weldlife.damage.criterion import Judgement
from weldlife.damage.explain import explain, warn_past_laws
from weldlife.damage.outcome import alternative_of
from weldlife.damage.result import DamageResult
from weldlife.loading.ranges import Ranges


def with_comparisons(
    result: DamageResult, assessor: Assessor, own: Judgement, ranges: Ranges, years: float | None
) -> DamageResult:
    calculation, rules, codes = assessor.calculation, [], []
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
        codes.append(alternative_of(judgement, years))
        calculation.merge(aside, f"{codes[-1].code} {codes[-1].category}", decides=False)
    main = alternative_of(own, years)
    if differing := [other.code for other in codes if other.verdict != main.verdict]:
        calculation.notice(
            "comparison",
            f"The verdict is not the same under {', '.join(differing)}.",
            field="compare_details",
        )
    return attrs.evolve(result, rules=tuple(rules), codes=(main, *codes) if codes else ())
