"""The conformance checks for design codes and damage rules."""

import itertools
import math
from collections.abc import Iterator
from typing import cast

import attrs
import numpy as np

from weldlife.core.errors import InputError
from weldlife.core.registry import offers_of
from weldlife.damage.case import DamageCase
from weldlife.damage.criterion import Criterion, looked_up, tally_plan
from weldlife.damage.curve import SNCurve, segments_of
from weldlife.damage.editions.edited import in_edition
from weldlife.damage.editions.interfaces import CodeEdition
from weldlife.damage.explain import bands_of
from weldlife.damage.interfaces import DesignCode, Detail
from weldlife.loading.kinds import Loading, Spectrum
from weldlife.loading.ranges import DiscreteRanges
from weldlife.loading.reduce import reduce_loading
from weldlife.testing.loadings import require_same_damage
from weldlife.testing.trial import (
    Check,
    NonconformityError,
    Trial,
    require,
    require_no_rise,
    usual_checks,
)

_RANGES_MPA = np.geomspace(2, 1000, 48).tolist()
_THICKNESSES_MM = (6.0, 12.0, 16.0, 25.0, 26.0, 40.0, 100.0)
_SHARES, _CYCLES = np.array([1, 0.7, 0.4, 0.15]), np.array([1e3, 3e4, 5e5, 1e7])
_CURVE = SNCurve(80, 2e6, 3, 62)
_MOST_LAWS = 12
_ROUNDED_CONSTANTS = 0.01
"""How far, in life, lines drawn from a standard's rounded constants may miss each other."""
_CURVED_MISS = 0.15
"""How far, in range, a curved law may lie from a line that stands for it."""


def _criterion(trial: Trial, detail: Detail) -> Criterion:
    return Criterion.of_detail(detail, trial.calculation())


def _code(trial: Trial) -> DesignCode:
    added, offers = trial.extension, offers_of(trial.registry)
    if not isinstance(added, CodeEdition):
        return cast(DesignCode, added)
    code = in_edition(offers.find(DesignCode, added.code)[0], added.edition, offers, looked_up)
    require(code.editions == (added.edition,), f"{added.code} has this edition itself")
    return code


def _details(trial: Trial) -> Iterator[Detail]:
    """Every category with every example that it accepts, which must be one at least."""
    code, examples = _code(trial), trial.extension.example_options
    for edition in code.editions:
        for category in code.categories(edition):
            refusals = []
            for options in examples:
                detail = Detail(code.name, category, edition=edition, options=options)
                try:
                    _criterion(trial, detail)
                except InputError as error:
                    refusals.append(error)
                else:
                    yield detail
            if len(refusals) == len(examples):
                raise NonconformityError(f"{category} refuses all example_options: {refusals[0]}")


def _life_cycles(criterion: Criterion, max_range_mpa: float, bands: int) -> float:
    ranges = DiscreteRanges.of(max_range_mpa * _SHARES[:bands], _CYCLES[:bands])
    return criterion.judge(ranges).life_cycles


def _require_falling_life(criterion: Criterion, label: str) -> None:
    for bands in (1, _SHARES.size):
        lives = (_life_cycles(criterion, range_mpa, bands) for range_mpa in _RANGES_MPA)
        require_no_rise(_RANGES_MPA, lives, f"{label}: life rises as the range in MPa goes")


def _code_life_falls_with_range(trial: Trial) -> None:
    for detail in _details(trial):
        _require_falling_life(_criterion(trial, detail), detail.category)


def _code_life_falls_with_thickness(trial: Trial) -> None:
    for detail in _details(trial):
        lives = {}
        for thickness_mm in _THICKNESSES_MM:
            try:
                criterion = _criterion(trial, attrs.evolve(detail, thickness_mm=thickness_mm))
            except InputError:  # outside the code's range of validity
                continue
            lives[thickness_mm] = _life_cycles(criterion, 400, _SHARES.size)
        fault = f"{detail.category}: life rises as the thickness in mm goes"
        require_no_rise(list(lives), lives.values(), fault)


def _code_segments_meet(trial: Trial) -> None:
    """One curve's segments meet by construction; this compares the curves of one detail."""
    for detail in _details(trial):
        criterion = _criterion(trial, detail)
        resistance, basic = criterion.resistance, criterion.basic_curve
        for name in ("curve", "constant_amplitude_curve"):
            if (curve := getattr(resistance, name)) is None:
                continue
            if criterion.laws:
                miss = curve.range_mpa(5e5) / basic.range_mpa(5e5) - 1
                fault = f"{name} and its basic curve are {miss:.0%} apart at 5e5 cycles"
                require(abs(miss) < _CURVED_MISS, f"{detail.category}: {fault}")
                continue
            misses = (
                segment.cycles * (segment.range_mpa / basic.reference_range_mpa) ** basic.slope
                / basic.reference_cycles - 1
                for segment in segments_of(curve)
                if segment.slope == basic.slope
            )  # fmt: skip
            require(
                any(abs(miss) < _ROUNDED_CONSTANTS for miss in misses),
                f"{detail.category}: no segment of {name} lies on the line of its basic curve",
            )


def _code_joints_are_listed_well(trial: Trial) -> None:
    code = _code(trial)
    for edition in code.editions:
        joints, categories = code.listed_joints(edition), code.categories(edition)
        require(len({joint.name for joint in joints}) == len(joints), "two joints share a name")
        for joint in joints:
            require(joint.description.strip(), f"{joint.name} has no description")
            is_reached = joint.options or joint.category in categories
            require(is_reached, f"{joint.name} has neither options nor one of the categories")
            try:
                found = _criterion(
                    trial,
                    Detail(
                        code.name,
                        "" if joint.options else joint.category,
                        edition=edition,
                        options=joint.options,
                    ),
                )
            except InputError:  # it needs a dimension too
                continue
            listed, given = joint.category, found.resistance.category
            require(listed == given, f"{joint.name} is listed as {listed}, but gives {given}")


def _code_cases(trial: Trial) -> Iterator[DamageCase]:
    for detail in _details(trial):
        yield DamageCase(detail=detail, loading=Spectrum(300 * _SHARES, _CYCLES))


def _rule_cases(trial: Trial) -> Iterator[DamageCase]:
    for options, max_mpa in itertools.product(trial.extension.example_options, (70, 150)):
        loading = Spectrum(max_mpa * _SHARES, _CYCLES)
        yield DamageCase(
            curve=_CURVE, loading=loading, rule=trial.extension.name, rule_options=options
        )


def _rule_criteria(trial: Trial) -> Iterator[Criterion]:
    for options in trial.extension.example_options:
        calculation = trial.calculation()
        yield Criterion.of_curve(_CURVE, None).with_rule(trial.extension.name, options, calculation)


def _rule_life_falls_with_range(trial: Trial) -> None:
    for criterion in _rule_criteria(trial):
        _require_falling_life(criterion, criterion.rule)


def _rule_meets_the_curve(trial: Trial) -> None:
    for criterion, range_mpa in itertools.product(_rule_criteria(trial), (63.0, 160.0)):
        if criterion.laws:  # a curved law need not run along the line
            continue
        life, on_curve = _life_cycles(criterion, range_mpa, 1), _CURVE.life_cycles(range_mpa)
        require(
            math.isclose(life, on_curve, rel_tol=1e-6),
            f"a constant {range_mpa:g} MPa gives {life:.6g} cycles, but the curve {on_curve:.6g}",
        )


def _rule_damage_adds_up(trial: Trial) -> None:
    for case in _rule_cases(trial):
        assert isinstance(case.loading, Spectrum)
        once = trial.assess(case)
        twice = trial.assess(attrs.evolve(case, loading=attrs.evolve(case.loading, repeats=2)))
        require(
            math.isclose(twice.damage, 2 * once.damage), "twice the cycles is not twice the damage"
        )
        shares = sum(band.damage_share for band in once.bands)
        require(math.isclose(shares, 1, rel_tol=1e-6), f"the bands' shares add up to {shares:.6g}")


def _rule_follows_the_strength(trial: Trial) -> None:
    """A code's partial factors and thickness effect reach a rule only through the curve."""
    for case in _rule_cases(trial):
        weaker = attrs.evolve(case, curve=_CURVE.scaled(0.8))
        require(
            trial.assess(weaker).damage > 1.1 * trial.assess(case).damage,
            "a weaker curve does no more damage, so a code's factors would be lost. Build the "
            "model from the curve, or offer a law with its own constants as a design code",
        )


def _rule_takes_every_loading(trial: Trial) -> None:
    for criterion in _rule_criteria(trial):
        _require_same_damage(trial, criterion, 150)


def _code_takes_every_loading(trial: Trial) -> None:
    """Straight lines are the engine's own sums, so one detail stands for all of them."""
    criteria = [_criterion(trial, detail) for detail in _details(trial)]
    counted = [each for each in criteria if not each.resistance.required_cycles]
    for criterion in [each for each in counted if each.laws][:_MOST_LAWS] or counted[:1]:
        _require_same_damage(trial, criterion, criterion.basic_curve.range_mpa(3e5))


def _require_same_damage(trial: Trial, criterion: Criterion, top_mpa: float) -> None:
    def damage_of(loading: Loading) -> float:
        reduced = reduce_loading(loading, trial.calculation(), tally_plan([criterion], 1.0))
        judgement = criterion.judge(reduced.ranges)
        shares = sum(band.damage_share for band in bands_of(judgement))
        is_split = math.isclose(shares, 1, rel_tol=1e-3) or not judgement.damage
        kind = type(loading).__name__
        require(is_split, f"under a {kind}, the bands' shares add up to {shares:.6g}")
        return judgement.damage

    require_same_damage(damage_of, top_mpa)


_OF_A_CODE = {
    "every loading gives its damage": _code_takes_every_loading,
    "life never rises with range": _code_life_falls_with_range,
    "life never rises with thickness": _code_life_falls_with_thickness,
    "segments meet": _code_segments_meet,
    **usual_checks(_code_cases),
}
CHECKS: dict[str, dict[str, Check]] = {
    "design code": _OF_A_CODE | {"joints are listed well": _code_joints_are_listed_well},
    "code edition": _OF_A_CODE,
    "damage rule": {
        "life never rises with range": _rule_life_falls_with_range,
        "segments meet": _rule_meets_the_curve,
        "it follows the curve's strength": _rule_follows_the_strength,
        "damage adds up": _rule_damage_adds_up,
        "every loading gives its damage": _rule_takes_every_loading,
        **usual_checks(_rule_cases),
    },
}
