"""Evaluates a reliability case: the weldment from its joints, and its inverses for a target."""

import functools
import math
from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from weldlife.core.errors import InputError, within
from weldlife.core.fields import build
from weldlife.core.notices import Raised, Stricter
from weldlife.core.readings import changed, doubts_of_metres, factors
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.loading.doubts.life import doubts_of_life
from weldlife.loading.duration import LEAST_LIFE_YEARS, Schedule, in_words
from weldlife.loading.kinds import Mix, Traffic
from weldlife.loading.readings import ranges_under
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife.reliability.case import ReliabilityCase
from weldlife.reliability.groups import (
    INVERSE,
    WEAKEST_LINK,
    Group,
    apply_load,
    probability_of_each,
    risks_of,
)
from weldlife.reliability.interfaces import ReliabilityModel
from weldlife.reliability.joint_loading import link_of, reduced
from weldlife.reliability.result import JointRisk, ReliabilityResult
from weldlife.reliability.weldment import Link, Weldment, hazard_of, probability_of

_POISSON = Source("Makhnenko and Romanova", "", "Eq. 5", "paper")
_LEAST_DIMENSION_MM = 2.0
_LEAST_BRIDGE_YEARS = 50.0
_LARGEST_USUAL_TARGET = 0.1
"""That of a B10 life."""


def evaluate(case: ReliabilityCase, calculation: Worksheet) -> ReliabilityResult:
    groups = [_group(case, index, calculation) for index in range(len(case.joints))]
    cycles = case.cycles or max(each.loading.ranges.total_cycles for each in groups if each.loading)
    if cycles < 1:
        raise InputError("cycles", "is required, as no loading holds a whole cycle")
    for group in groups:
        apply_load(group, cycles, repeat=case.cycles is not None)
    target = case.target_probability
    joints = risks_of(groups, target)
    for group in groups:
        with calculation.inside(group.path):
            calculation.merge(group.calculation, group.name)
    _notice_unequal_lives(groups, calculation)
    _notice_fewer_cycles(groups, cycles, calculation)
    if case.cycles is not None:
        _notice_short_life(groups, calculation)
    else:
        _notice_no_life(groups, calculation)
        name = "Life: the cycles of the longest loading"
        calculation.step(WEAKEST_LINK, name, cycles, "cycles", is_default=True)
    _warn_beyond_data(groups[0].model, joints, calculation)
    weldment = Weldment([group.link for group in groups], cycles, calculation.checkpoint)
    result = _summed(weldment, joints, target, calculation)
    if target is None:
        return result
    _notice_target(target, calculation)
    calculation.judge = functools.partial(_utilisation_under, case, groups, target)
    return _against_target(result, weldment, target, groups[0].model, calculation)


def _group(case: ReliabilityCase, index: int, calculation: Worksheet) -> Group:
    given, field = case.joints[index], f"joints[{index}]"
    model, options = calculation.use(
        ReliabilityModel, case.model, given.options, "model", f"{field}.options"
    )
    aside = calculation.aside()
    aside.take(doubts_of_metres(given.options, _LEAST_DIMENSION_MM, "options"))
    slopes = given.slope or model.slope, model.slope
    with within(field), aside.inside("loading"):
        loading = reduced(given.loading, *slopes, aside) if given.loading else None
    if slopes[0] != model.slope:
        aside.notice(
            "named-rule",
            f"The equivalent range is taken on slope {slopes[0]:g}, not on the model's own.",
            field="slope",
            stricter=Stricter(f"slope {model.slope:g}", values={"slope": model.slope}),
        )
    return Group(given, given.name or field, aside, model, options, loading, field)


def _notice_no_life(groups: Sequence[Group], calculation: Worksheet) -> None:
    for group in groups:
        given, whole = group.given.loading, group.loading
        for doubt in doubts_of_life(given, whole.parts, whole.years) if given and whole else ():
            calculation.notice(
                doubt.code,
                f"The life is that of the loading of {group.name} as it stands. For a whole life, "
                "give cycles or repeats.",
                severity=doubt.severity,
                field="cycles",
                stricter=Stricter("a longer life"),
            )


def _notice_short_life(groups: Sequence[Group], calculation: Worksheet) -> None:
    """Cycles are a life, unless a loading's duration shows how soon they are reached."""
    for group in groups:
        given, whole = group.given.loading, group.loading
        if given is None or whole is None:
            continue
        years = whole.years
        if years is None and isinstance(given, Mix):
            years = Schedule(given, None).timed_s(given) / SECONDS_PER_YEAR
        if not (years and whole.ranges.total_cycles):
            continue
        years *= group.repeats
        is_bridge = isinstance(given, Traffic) and not given.repeats
        shortest = _LEAST_BRIDGE_YEARS if is_bridge else LEAST_LIFE_YEARS
        for doubt in doubts_of_life(given, whole.parts, years, shortest):
            message = (
                f"The case's cycles cover only {in_words(years * SECONDS_PER_YEAR)} of the loading "
                f"of {group.name}. For a whole life, give the loading its repeats."
            )
            with calculation.inside(group.path):
                calculation.take([attrs.evolve(doubt, message=message, field="loading")])


def _notice_target(target: float, calculation: Worksheet) -> None:
    if target > _LARGEST_USUAL_TARGET:
        kind, other = ("of survival", 1 - target) if target > 0.5 else ("in per cent", target / 100)
        calculation.notice(
            "unit-doubt",
            f"target_probability is {target:g}, and is that of failure: is it one {kind}? To "
            "compare with so high a one, leave it out and read failure_probability.",
            field="target_probability",
            stricter=Stricter(f"a target of {other:.4g}", values={"target_probability": other}),
        )


def _notice_unequal_lives(groups: Sequence[Group], calculation: Worksheet) -> None:
    years = [((group.loading and group.loading.years) or 0.0) * group.repeats for group in groups]
    longest = max(years)
    for group, own in zip(groups, years, strict=True):
        if 0 < own < 0.99 * longest:
            message = (
                f"The loading of {group.name} covers {in_words(own * SECONDS_PER_YEAR)}, and "
                f"another joint's {in_words(longest * SECONDS_PER_YEAR)}."
            )
            _notice_shorter(group, message, longest / own, calculation)


def _notice_fewer_cycles(groups: Sequence[Group], cycles: float, calculation: Worksheet) -> None:
    """A joint with one range has the case's cycles, though another's loading may hold more."""
    most = max((g.loading.ranges.total_cycles for g in groups if g.loading), default=0.0)
    for group in groups if most > 1.01 * cycles else ():
        if group.loading is None:
            message = (
                f"{group.name} has the case's {cycles:.6g} cycles, and another joint's loading "
                f"{most:.6g}. Give each joint a loading."
            )
            _notice_shorter(group, message, most / cycles, calculation)


def _notice_shorter(group: Group, message: str, times: float, calculation: Worksheet) -> None:
    with calculation.inside(group.path):
        calculation.notice(
            "unequal-lives",
            message,
            field="loading" if group.loading else "range_mpa",
            stricter=Stricter("the longer life", cycle_factor=min(times, 1e30)),
        )


def _utilisation_under(
    case: ReliabilityCase, groups: Sequence[Group], target: float, readings: Sequence[Raised]
) -> float:
    hazard, other = 0.0, changed(case, readings)
    for group, given in zip(groups, other.joints, strict=True):
        own = [each for each in readings if not each.path or each.path.startswith(group.path)]
        strength, slope = group.link.strength, given.slope or group.model.slope
        if given is not group.given and given.gamma_m is None:
            options = build(group.model.options, given.options)
            strength = group.model.strength(options, group.cycles, group.calculation.aside())
        if group.ranges is None:
            on_ranges, on_cycles = factors(own)
            link = Link(strength, group.link.range_mpa * on_ranges * on_cycles ** (1 / slope))
        else:
            once = ranges_under(group.ranges.scaled(1, 1 / group.repeats), own)
            link = link_of(strength, once.scaled(1, group.repeats), slope, group.cycles)
        hazard += given.count * link.hazard(group.cycles)
    return probability_of(hazard) / (other.target_probability or target)


def _summed(
    weldment: Weldment, joints: Sequence[JointRisk], target: float | None, calculation: Worksheet
) -> ReliabilityResult:
    hazard = sum(link.hazard(weldment.cycles) for link in weldment.links)
    expected = sum(joint.count * joint.failure_probability for joint in joints)
    calculation.step(
        WEAKEST_LINK,
        "Failure probability of the weldment",
        probability_of(hazard),
        formula="1 - Π (1 - Q)^n",
        numbers=f"1 - exp(-{hazard:.6g})",
    )
    calculation.step(
        _POISSON,
        "The same by the Poisson approximation",
        probability_of(expected),
        formula="1 - exp(-Σ n Q)",
        numbers=f"1 - exp(-{expected:.6g})",
    )
    factors, probabilities = weldment.curve(probability_of(hazard), target)
    return ReliabilityResult(
        failure_probability=probability_of(hazard),
        poisson_failure_probability=probability_of(expected),
        joints=joints,
        cycles=weldment.cycles,
        curve_load_factor=factors,
        curve_failure_probability=probabilities,
    )


def _against_target(
    result: ReliabilityResult,
    weldment: Weldment,
    target: float,
    model: ReliabilityModel,
    calculation: Worksheet,
) -> ReliabilityResult:
    utilisation = result.failure_probability / target
    factor, life = weldment.load_factor(target), weldment.life_cycles(target)
    numbers = f"{result.failure_probability:.6g} / {target:g}"
    calculation.step(INVERSE, "Utilisation", utilisation, formula="Q / target", numbers=numbers)
    calculation.step(INVERSE, "Factor on all ranges that reaches the target", factor)
    low, high = weldment.life_span
    if life is not None:
        calculation.step(INVERSE, "Life at which the weldment reaches the target", life, "cycles")
    elif low == high:
        calculation.step(INVERSE, f"No permissible life: the data hold at {low:g} cycles only")
    else:
        side = f"above {high:g}" if utilisation <= 1 else f"below {low:g}"
        calculation.notice(
            "extrapolated",
            f"The permissible life lies {side} cycles, outside the model's data.",
            severity="note",
        )
    by_table = probability_of(sum(map(_hazard_by_table, result.joints)))
    if len(result.joints) > 1 and utilisation <= 1 and by_table > target * (1 + 1e-9):
        calculation.notice(
            "table-stricter",
            "The weldment meets the target by the fitted law, but by the table that it was fitted "
            f"to its probability is {by_table:.3g}.",
            stricter=Stricter("the table"),
        )
    each = probability_of_each(target, sum(joint.count for joint in result.joints))
    if each < model.min_probability * (1 - 1e-9) or target > model.max_probability:
        calculation.notice(
            "extrapolated",
            f"The target asks of the joints a probability outside the model's data, "
            f"{model.min_probability:g} to {model.max_probability:g} for one joint: the "
            "permissible values are extrapolated.",
            field="target_probability",
        )
    return attrs.evolve(
        result,
        utilisation=utilisation,
        target_probability=target,
        load_factor=factor,
        permissible_life_cycles=life,
    )


def _hazard_by_table(risk: JointRisk) -> float:
    """Read a group's hazard from the model's data; beyond them, from the fit."""
    ranges_mpa, probability = risk.table_range_mpa, risk.failure_probability
    if ranges_mpa.size and risk.range_mpa >= ranges_mpa[0]:
        logs = np.log(risk.table_failure_probability)
        read = math.exp(np.interp(math.log(risk.range_mpa), np.log(ranges_mpa), logs))
        probability = read if risk.range_mpa <= ranges_mpa[-1] else max(read, probability)
    return risk.count * hazard_of(probability) if probability < 1 else math.inf


def _warn_beyond_data(
    model: ReliabilityModel, joints: Sequence[JointRisk], calculation: Worksheet
) -> None:
    # A range that was rounded from an end of the data is not beyond it.
    least, most = model.min_probability * 0.99, model.max_probability * 1.01
    if names := _listed(j for j in joints if j.range_mpa and j.failure_probability < least):
        calculation.notice(
            "extrapolated",
            f"The probability of {names} lies below {model.min_probability:g}, where the model's "
            "data end. It is extrapolated, and even 0 means only that it is small.",
        )
    if names := _listed(j for j in joints if j.failure_probability > most):
        calculation.notice(
            "extrapolated",
            f"The probability of {names} lies above {model.max_probability:g}, where the model's "
            "data end. It is extrapolated.",
        )
    if names := _listed(
        j for j in joints if max(j.range_mpa, j.permissible_range_mpa or 0) > model.max_range_mpa
    ):
        calculation.notice(
            "outside-validity",
            f"The range or the permissible range of {names} exceeds {model.max_range_mpa:g} MPa, "
            "where the model's data end. Check the unit, and the static strength.",
        )


def _listed(joints: Iterable[JointRisk]) -> str:
    names = [joint.name for joint in joints]
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
