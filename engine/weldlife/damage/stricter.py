"""Judges a damage case again under stricter readings, from the ranges already counted."""

from collections.abc import Sequence

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.notices import Raised, Stricter
from weldlife.core.readings import changed, changes_of
from weldlife.core.worksheet import Worksheet
from weldlife.damage.assessor import Assessor, main_criterion
from weldlife.damage.case import DamageCase, later_factor
from weldlife.damage.criterion import Criterion, is_plain
from weldlife.damage.curve import SNCurve, with_haibach_tail
from weldlife.damage.laws.law import drawn
from weldlife.damage.shear import Interaction, shear_criterion
from weldlife.loading.ranges import Ranges, has_largest
from weldlife.loading.readings import ranges_under
from weldlife.loading.reduce import Reduced


@attrs.frozen
class Rejudge:
    """`ranges` lack any later factor of the case."""

    assessor: Assessor
    ranges: Ranges
    shear: Reduced | None

    def __call__(self, readings: Sequence[Raised]) -> float:
        assessor = self.assessor
        case, criterion = assessor.case, self._criterion(readings)
        if case.mean_stress and criterion is not assessor.main:
            assessor.check_fit(
                criterion
            )  # the ranges hold a credit that this reading may not allow
        ranges = ranges_under(self.ranges, [each for each in readings if not _is_shear(each)])
        growth = ranges.max_range_mpa / (self.ranges.max_range_mpa or 1.0) or 1.0
        normal = assessor.held_to_use(criterion).judge(
            ranges.scaled(later_factor(case)),
            assessor.uncorrected_mpa * growth,
            is_variable=assessor.is_variable,
        )
        if case.shear is None or self.shear is None:
            return normal.utilisation
        aside = assessor.calculation.aside()
        stress = changed(case, readings).shear or case.shear
        # A doubt with no place in the case, such as a unit, may concern either stress.
        own = [each for each in readings if _is_shear(each) or not each.path]
        shear = shear_criterion(stress, criterion, aside).judge(
            ranges_under(self.shear.ranges, own), is_variable=not self.shear.has_one_range
        )
        combined = Interaction(normal, shear, stress.proportional, aside).utilisation(1.0)
        return max(normal.utilisation, shear.utilisation, combined)

    def with_cycles(self, factor: float) -> float:
        """Return the utilisation with the cycles of both stresses multiplied."""
        shear = self.shear and attrs.evolve(self.shear, ranges=self.shear.ranges.scaled(1, factor))
        return attrs.evolve(self, ranges=self.ranges.scaled(1, factor), shear=shear)([])

    def _criterion(self, readings: Sequence[Raised]) -> Criterion:
        case, calculation = self.assessor.case, self.assessor.calculation
        if not (changes := changes_of(readings)):
            calculation.checkpoint()
            return self.assessor.main

        def look_up(record: Worksheet) -> Criterion:
            return main_criterion(changed(case, readings), record)

        key = self.assessor.memory_key
        for path, value in changes.items():
            if not (key and path.startswith("detail.") and is_plain(value)):
                return look_up(calculation.aside())
        return calculation.remembered_aside((key, repr(changes)), look_up)


def notice_procedure(
    case: DamageCase, criterion: Criterion, ranges: Ranges, calculation: Calculation
) -> None:
    """Say where a named rule departs from the code or the curve, or a curve drops ranges."""
    if case.rule:
        notice_named_rule(criterion, calculation)
        is_typical = ranges.is_bounded and not has_largest(ranges)
        if is_typical and case.curve and ranges.max_range_mpa <= dropped_up_to_mpa(case.curve):
            calculation.notice(
                "typical-loads",
                "The lorries stand for heavier ones too, so a rule cannot spare those below the "
                "fatigue limit.",
                field="rule",
                stricter=Stricter(
                    "Haibach's slope below the limit",
                    values={"rule": "", "rule_options": {}, "curve": with_haibach_tail(case.curve)},
                ),
            )
    elif case.curve is not None and ranges.moment(0, 0.0, dropped_up_to_mpa(case.curve)):
        notice_dropped_ranges(case.curve, "curve", calculation)


def notice_named_rule(criterion: Criterion, calculation: Calculation) -> None:
    own_curve, rule = drawn(criterion.resistance.curve), criterion.rule
    if criterion.code is not None:
        own = f"{criterion.code.name}'s own procedure"
        message = (
            f"The verdict rests on rule {rule}, not on {own}. The code's factors and damage limit "
            "still apply."
        )
    elif own_curve.knees or own_curve.cutoff_mpa is not None:
        own = "the whole curve"
        message = (
            f"Rule {rule} takes the curve's upper slope and fatigue limit only; leave rule unset "
            "to use its knees and cut-off."
        )
    else:
        return
    stricter = Stricter(own, values={"rule": "", "rule_options": {}})
    calculation.notice("named-rule", message, field="rule", stricter=stricter)


def dropped_up_to_mpa(curve: SNCurve) -> float:
    """Return the range up to which a curve spares cycles only because it names no cut-off."""
    return (curve.fatigue_limit_mpa or 0.0) if curve.cutoff_mpa is None else 0.0


def notice_dropped_ranges(curve: SNCurve, field: str, calculation: Calculation) -> None:
    calculation.notice(
        "ranges-below-limit",
        "The curve names no cutoff_mpa, so ranges below its fatigue limit do no damage even when "
        "others exceed it. Give cutoff_mpa, or a rule.",
        field=f"{field}.cutoff_mpa",
        stricter=Stricter(
            "Haibach's slope below the limit", values={field: with_haibach_tail(curve)}
        ),
    )


def _is_shear(reading: Raised) -> bool:
    return reading.path.startswith("shear")
