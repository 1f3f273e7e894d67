"""Judges all the rows at once. Each must come out as a damage case of its own would."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from weldlife.columnar import kernels
from weldlife.columnar.case import ColumnarCase, row_count
from weldlife.columnar.psds import sum_psds, weighted_sums
from weldlife.columnar.sums import (
    CYCLES,
    DAMAGE,
    LARGEST,
    MOMENT,
    QUANTITIES,
    SMALLEST,
    segment_table,
)
from weldlife.core.errors import InputError, within
from weldlife.core.fields import About, Array, check_bounds
from weldlife.core.threads import ordered_map
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion, Judgement, tally_plan
from weldlife.damage.curve import SNCurve, segments_of
from weldlife.damage.explain import LEAST_CYCLES, warn_of_procedure, warn_past_laws
from weldlife.loading.counting.counter import read_only
from weldlife.loading.kinds import MAX_DENSITY_MPA2_PER_HZ, History, Psd, Spectrum
from weldlife.loading.psd.methods import DEFAULT_METHOD, moment_weights
from weldlife.loading.ranges import SAME_RANGE
from weldlife.loading.reduce import Reduced, reduce_loading

Rows = NDArray[np.int64]

_VALUES_PER_TASK = {"spectra": 1 << 19, "histories": 1 << 23}
_PSDS_TOGETHER = 1 << 15


@attrs.frozen
class Group:
    """The rows that share a detail or a curve, and the record of looking it up."""

    criterion: Criterion
    record: Worksheet
    rows: Rows

    @property
    def curves(self) -> tuple[SNCurve, SNCurve] | None:
        """Those for variable and for constant amplitude; None unless they are straight lines."""
        model, resistance = self.criterion.model, self.criterion.resistance
        own = resistance.curve, resistance.constant_amplitude_curve or resistance.curve
        variable, constant = own if model is None else (model, model)
        if isinstance(variable, SNCurve) and isinstance(constant, SNCurve):
            return variable, constant
        return None


def groups_of(case: ColumnarCase, calculation: Worksheet) -> Iterator[Group]:
    choices = len(case.details or case.curves)
    members = [np.arange(row_count(case))]
    if case.resistance_index is not None:
        index = case.resistance_index.astype(
            np.min_scalar_type(choices)
        )  # small types sort by radix
        ends = np.bincount(index, minlength=choices).cumsum()
        members = np.split(np.argsort(index, kind="stable"), ends[:-1])
    for choice, rows in enumerate(members):
        calculation.checkpoint()
        record = calculation.aside()
        if case.details:
            with record.inside(f"details[{choice}]"):
                criterion = Criterion.of_detail(case.details[choice], record)
        else:
            criterion = Criterion.of_curve(case.curves[choice], None)
        if case.rule:
            criterion = criterion.with_rule(case.rule, case.rule_options, record)
        if criterion.resistance.required_cycles and case.repeats != 1:
            problem = "are given or follow from a life, but the code's options set the cycles"
            raise InputError("repeats", f"{problem}; give one")
        if rows.size:
            yield Group(criterion, record, rows)


def sums_of(case: ColumnarCase, groups: list[Group], calculation: Worksheet) -> Array:
    if case.frequency_hz is not None:
        return sums_of_psds(case, groups, _moments(case), calculation)
    sums = np.empty((QUANTITIES, row_count(case)))
    repeats, weights = case.repeats, weights_of(case.repeats, case.residue)
    left, right = (read_only(matrix) for matrix in _matrices(case))
    kind = "spectra" if case.loads is None else "histories"
    step = max(_VALUES_PER_TASK[kind] // right.shape[1], 1)

    def tasks() -> Iterator[tuple[Rows, float, Array]]:
        for group in groups:
            basic = group.criterion.basic_curve
            table = segment_table(*(group.curves or (basic, basic)))
            for start in range(0, group.rows.size, step):
                calculation.checkpoint()
                yield group.rows[start : start + step], basic.slope, table

    def run(task: tuple[Rows, float, Array]) -> None:
        rows, slope, table = task
        if case.loads is None:
            kernels.sum_spectra(rows, left, right, slope, table, sums)
        else:
            kernels.sum_histories(rows, left, right, weights, slope, table, sums)

    for _ in ordered_map(run, tasks(), calculation.threads if row_count(case) > step else 1):
        pass
    if case.loads is None and repeats != 1:
        sums[[CYCLES, MOMENT, DAMAGE]] *= repeats
    return sums


def weights_of(repeats: float, residue: str) -> Array:
    """Return the counts of a cycle that closes within a pass, across passes, or never."""
    first_pass = min(repeats, 1.0)
    across_passes = max(repeats - 1, 0) + first_pass * (residue == "closed")
    return np.array([repeats, across_passes, first_pass / 2 * (residue == "half")])


def _moments(case: ColumnarCase) -> Array:
    assert case.frequency_hz is not None
    assert case.density_mpa2_per_hz is not None
    weights = np.ascontiguousarray(moment_weights(case.frequency_hz).T)
    moments = weighted_sums(read_only(case.density_mpa2_per_hz), weights)
    if np.isnan(moments).any():
        with within("density_mpa2_per_hz"):
            check_bounds(
                case.density_mpa2_per_hz, About(at_least=0, at_most=MAX_DENSITY_MPA2_PER_HZ)
            )
    return moments


def sums_of_psds(
    case: ColumnarCase, groups: Sequence[Group], moments: Array, calculation: Worksheet
) -> Array:
    """The moments stay below the usual sums, for another reading to start from."""
    sums = np.vstack([np.empty((QUANTITIES, len(moments))), moments.T])
    method, duration_s = case.method or DEFAULT_METHOD, (case.duration_s or 0.0) * case.repeats
    for group in groups:
        basic = group.criterion.basic_curve
        curve = group.curves[0] if group.curves else basic
        for start in range(0, group.rows.size, _PSDS_TOGETHER):
            calculation.checkpoint()
            rows = group.rows[start : start + _PSDS_TOGETHER]
            sums[:QUANTITIES, rows] = sum_psds(
                moments[rows], method, duration_s, basic.slope, curve
            )
    return sums


def _matrices(case: ColumnarCase) -> list[Array]:
    return [
        m for m in (case.range_mpa, case.cycles, case.unit_stress_mpa, case.loads) if m is not None
    ]


def columns_of(
    case: ColumnarCase, groups: list[Group], sums: Array, calculation: Worksheet
) -> list[Array]:
    if len(groups) == 1:
        return _judged(case, groups[0], sums, calculation)
    columns = np.empty((5, row_count(case)))
    for group in groups:
        columns[:, group.rows] = _judged(case, group, sums[:, group.rows], calculation)
    return list(columns)


def _judged(case: ColumnarCase, group: Group, sums: Array, calculation: Worksheet) -> list[Array]:
    """Return the columns damage, utilisation, cycles, equivalent range, and doubt of validity."""
    criterion, resistance = group.criterion, group.criterion.resistance
    cycles, max_mpa = sums[CYCLES], sums[LARGEST]
    equivalent_mpa = quotient(sums[MOMENT], cycles, 0.0) ** (1 / criterion.basic_curve.slope)
    if resistance.required_cycles:
        cycles = np.where(max_mpa > 0, resistance.required_cycles, cycles)
        equivalent_mpa = max_mpa
    if group.curves is None:
        judgements = (judge_row(case, group, row, calculation.aside()) for row in group.rows)
        damage, utilisations = np.array([(j.damage, j.utilisation) for j in judgements]).T
    else:
        damage, utilisations = _judged_sums(
            criterion, group.curves, sums, case.frequency_hz is not None
        )
    warn_of_procedure(criterion, float(max_mpa.max()), group.record)
    warn_past_laws(criterion, float(max_mpa.max()), group.record)
    valid_mpa = (group.curves or criterion.laws or (criterion.basic_curve,))[0].range_mpa(
        LEAST_CYCLES
    )
    if resistance.fails_above_mpa:
        valid_mpa = min(valid_mpa, resistance.fails_above_mpa.value)
    return [damage, utilisations, cycles, equivalent_mpa, (max_mpa > valid_mpa) * 1.0]


def _judged_sums(
    criterion: Criterion, curves: tuple[SNCurve, SNCurve], sums: Array, has_tail: bool
) -> tuple[Array, Array]:
    """`Criterion.judge` and `Judgement.utilisation`, on columns."""
    resistance, max_mpa = criterion.resistance, sums[LARGEST]
    constant = sums[SMALLEST] > max_mpa * SAME_RANGE
    damage = sums[DAMAGE]
    if resistance.required_cycles:
        constant = np.full(max_mpa.size, True)
        damage = resistance.required_cycles * damage_of_one_cycle(curves[1], max_mpa)
    limit_mpa = np.where(
        constant, curves[1].fatigue_limit_mpa or 0, curves[0].fatigue_limit_mpa or 0
    )
    has_tail &= not resistance.required_cycles
    damage = damage * (has_tail | (max_mpa > limit_mpa))
    limits = [criterion.damage_limit(flag).value for flag in (True, False)]
    utilisations = damage / np.where(constant, *limits)
    if criterion.model is None and not has_tail and (simple := resistance.passes_up_to_mpa):
        spared = (utilisations > 1) & (max_mpa <= simple.value)
        utilisations = np.where(spared, max_mpa / simple.value, utilisations)
    if ceiling := resistance.fails_above_mpa:
        utilisations = np.maximum(utilisations, max_mpa / ceiling.value * (max_mpa > ceiling.value))
    return damage, utilisations


def damage_of_one_cycle(curve: SNCurve, range_mpa: Array) -> Array:
    damage = np.zeros(range_mpa.size)
    for slope, through_mpa, cycles, above_mpa, up_to_mpa in segments_of(curve):
        inside = (range_mpa > above_mpa) & (range_mpa <= up_to_mpa)
        damage[inside] = (range_mpa[inside] / through_mpa) ** slope / cycles
    return damage


def judge_row(case: ColumnarCase, group: Group, row: int, calculation: Worksheet) -> Judgement:
    return group.criterion.judge(reduce_row(case, group, row, calculation).ranges)


def reduce_row(case: ColumnarCase, group: Group, row: int, calculation: Worksheet) -> Reduced:
    calculation.checkpoint()
    plan = None if case.frequency_hz is not None else tally_plan([group.criterion], 1.0)
    return reduce_loading(loading_of_row(case, row), calculation, plan)


def loading_of_row(case: ColumnarCase, row: int) -> Psd | Spectrum | History:
    if case.frequency_hz is not None and case.density_mpa2_per_hz is not None:
        return Psd(
            case.frequency_hz,
            case.density_mpa2_per_hz[row],
            method=case.method,
            repeats=case.repeats,
            duration_s=case.duration_s,
        )
    left, right = _matrices(case)
    if case.loads is None:
        return Spectrum(left[row], right[row if len(right) > 1 else 0], repeats=case.repeats)
    return History(superposed(left[row], right), repeats=case.repeats, residue=case.residue)


def superposed(unit_mpa: Array, loads: Array) -> Array:
    """Not a matrix product, whose rounding may differ between equal samples."""
    terms = (unit * load for unit, load in zip(unit_mpa, loads, strict=True))
    stress_mpa: Array = sum(terms, loads[0] * 0)
    return stress_mpa


def quotient(top: Array, bottom: Array, over_zero: float) -> Array:
    quotient = np.full(top.size, over_zero)
    with np.errstate(over="ignore"):
        np.divide(top, bottom, out=quotient, where=bottom > 0)
    return quotient
