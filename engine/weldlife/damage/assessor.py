"""Looks up all that a damage case needs, before any sample is read."""

import logging
import threading
from collections.abc import Iterator, Sequence

import attrs

from weldlife.core.errors import InputError, PluginError
from weldlife.core.fields import Array
from weldlife.core.worksheet import Worksheet
from weldlife.damage.case import DamageCase, later_factor, local_ranges_mpa
from weldlife.damage.corrections.built_in import (
    FORMULAS,
    compression_share,
    describe_correction,
    notice_strength,
)
from weldlife.damage.corrections.offered import offered_correction
from weldlife.damage.criterion import Criterion, Judgement, memory_key, require_allowed, tally_plan
from weldlife.damage.doubts.means import doubts_of_means
from weldlife.damage.doubts.own_curve import doubts_of_curve, doubts_of_damage_limit
from weldlife.damage.interfaces import DamageRule
from weldlife.loading.counting.sums import TallyPlan
from weldlife.loading.kinds import timed
from weldlife.loading.parts import Part
from weldlife.loading.ranges import Correction, Ranges
from weldlife.loading.reduce import Reduced, reduce_loading
from weldlife.loading.traffic.uses import Allowed

_log = logging.getLogger("weldlife")
Side = tuple[Criterion, Worksheet]
"""A criterion to compare with, and the record of looking it up."""


class Assessor:
    """Holds the case's own criterion, `main`, and those of the rules and codes to compare."""

    def __init__(
        self, case: DamageCase, calculation: Worksheet, allowed: Allowed | None = None
    ) -> None:
        self.case = case
        self.allowed = allowed or Allowed()
        self.calculation = calculation
        self.uncorrected_mpa = 0.0
        """The largest range before a mean-stress correction; 0 without one."""
        self.is_variable = False
        """True if the loading has other ranges than one, even if a gate has removed them."""
        self.parts: Sequence[Part] = ()
        """Those of the loading, once it is reduced."""
        self._offered: Correction | None = None
        if case.mean_stress is not None and case.mean_stress.method not in FORMULAS:
            self._offered = offered_correction(case.mean_stress, calculation)
        self.memory_key = memory_key(case.detail) if case.detail and not case.rule else None
        """What `main` depends on, if that can be said in a few words."""
        own = _own_criterion(case, calculation)
        calculation.edition = own.edition
        self.main = _with_case_rule(case, own, calculation)
        self.rules = self._all_rules(own) if case.compare_rules else []
        self.codes = list(self._other_codes())
        for criterion in (own, *(criterion for criterion, _ in self.codes)):
            self.check_fit(criterion)

    @property
    def plan(self) -> TallyPlan | None:
        """What to sum of a history, before the stress concentration factor."""
        criteria = [self.main, *(criterion for criterion, _ in self.rules + self.codes)]
        return tally_plan(criteria, later_factor(self.case))

    def reduce(self) -> Reduced:
        """Reduce the case's loading over its required life."""
        case, lock = self.case, threading.Lock()

        def corrected(range_mpa: Array, mean_mpa: Array) -> Array:
            corrected_mpa, largest_mpa = local_ranges_mpa(case, range_mpa, mean_mpa, self._offered)
            with lock:  # parts of a long history are corrected on several threads
                self.uncorrected_mpa = max(self.uncorrected_mpa, largest_mpa)
            return corrected_mpa

        correction = corrected if case.mean_stress else None
        with self.calculation.inside("loading"):
            reduced = reduce_loading(
                case.loading,
                self.calculation,
                self.plan,
                correction,
                case.required_life_years,
                self.allowed,
            )
        if case.mean_stress is not None and self._offered is None:
            describe_correction(case.mean_stress, self.calculation)
            peak_mpa = reduced.peak_mpa * case.stress_concentration_factor
            notice_strength(case.mean_stress, peak_mpa, self.calculation)
        if case.mean_stress is not None:
            with self.calculation.inside("loading"):
                self.calculation.take(doubts_of_means(reduced.parts, self._corrected_aside))
        self.is_variable, self.parts = not reduced.has_one_range, reduced.parts
        return reduced

    def _corrected_aside(self, range_mpa: Array, mean_mpa: Array) -> Array:
        return local_ranges_mpa(self.case, range_mpa, mean_mpa, self._offered)[0]

    def judge(self, criterion: Criterion, ranges: Ranges) -> Judgement:
        return self.held_to_use(criterion).judge(
            ranges, self.uncorrected_mpa, is_variable=self.is_variable
        )

    def held_to_use(self, criterion: Criterion) -> Criterion:
        if self.allowed.use != "unlimited-life":
            return criterion
        return attrs.evolve(criterion, needs_unlimited_life=True)

    def leave_out(self, what: str, error: InputError | PluginError, field: str) -> None:
        """One rule's or code's trouble must not spoil the case's own result, or the others'."""
        if isinstance(error, InputError):
            reason, severity = str(error), "note"
        else:
            error = self.calculation.blamed(error)
            _log.warning("%s is left out: %s", what, error)
            reason, severity = getattr(error, "summary", str(error)), "caution"
        message = f"{what} is left out: {reason}"
        self.calculation.notice("comparison", message, severity=severity, field=field)

    def _other_codes(self) -> Iterator[Side]:
        for index, detail in enumerate(self.case.compare_details):
            aside, field = self.calculation.aside(), f"compare_details[{index}]"
            try:
                with aside.inside(field):
                    criterion = Criterion.of_detail(detail, aside)
                yield _with_case_rule(self.case, criterion, aside), aside
            except PluginError as error:
                self.leave_out(f"Code {detail.code}", error, field)

    def _all_rules(self, own: Criterion) -> list[Side]:
        rules = []
        if own.lacks_a_slope:
            problem = f"a rule needs a curve of one slope, and {own.rule} has none"
            self.leave_out("Every rule", InputError("", problem), "compare_rules")
            return []
        for rule, _ in self.calculation.offers.usable():
            if isinstance(rule, DamageRule):
                aside = self.calculation.aside()
                options = self.case.rule_options if rule.name == self.main.rule else {}
                try:
                    rules.append((own.with_rule(rule.name, options, aside), aside))
                except (InputError, PluginError) as error:
                    self.leave_out(f"Rule {rule.name}", error, "compare_rules")
        return rules

    def check_fit(self, criterion: Criterion) -> None:
        case = self.case
        if case.mean_stress is not None:
            require_allowed(criterion, case.mean_stress.method, compression_share(case.mean_stress))
        if criterion.resistance.required_cycles and case.service:
            raise InputError("service", "is given, but the code's options set the cycles; give one")
        if criterion.resistance.required_cycles and (
            case.required_life_years or timed(case.loading).repeats
        ):
            raise InputError(
                "required_life_years" if case.required_life_years else "loading",
                "sets the number of repeats, but the code's options set the cycles; give one",
            )


def main_criterion(case: DamageCase, calculation: Worksheet) -> Criterion:
    """Return the criterion that gives the verdict."""
    return _with_case_rule(case, _own_criterion(case, calculation), calculation)


def _own_criterion(case: DamageCase, calculation: Worksheet) -> Criterion:
    if case.curve is not None:
        calculation.take(doubts_of_curve(case.curve, "curve"))
        calculation.take(doubts_of_damage_limit(case.damage_limit))
        return Criterion.of_curve(case.curve, case.damage_limit)
    assert case.detail is not None
    with calculation.inside("detail"):
        return Criterion.of_detail(case.detail, calculation)


def _with_case_rule(case: DamageCase, criterion: Criterion, calculation: Worksheet) -> Criterion:
    if not case.rule:
        return criterion
    return criterion.with_rule(case.rule, case.rule_options, calculation)
