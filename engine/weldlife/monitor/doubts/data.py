"""What a monitor's count has left out, and what in it is suspect."""

from collections.abc import Iterable, Iterator

import numpy as np

from weldlife.core.notices import MoreCycles, Notice, Severity, Stricter, WithoutSuspects
from weldlife.damage.assessor import Assessor
from weldlife.damage.doubts.shear import notice_shear_on_normal_curve
from weldlife.damage.doubts.stress_kind import notice_nominal_stress, notice_reversed_sign
from weldlife.loading.counting.screening.findings import UNFADED, removed_by_gate
from weldlife.loading.counting.screening.screen import MARKS, suspect
from weldlife.loading.doubts.life import doubts_of_size
from weldlife.loading.duration import in_words
from weldlife.loading.ranges import DiscreteRanges, MixedRanges
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife.monitor.case import plausible_mpa
from weldlife.monitor.gauge import LEAST_STUCK_SAMPLES, long_run_samples
from weldlife.monitor.left_out import left_out_ranges
from weldlife.monitor.periods import fading_of, quiet_s
from weldlife.monitor.record import Record
from weldlife.monitor.result import Periods
from weldlife.monitor.state import MonitorState

_LEAST_STUCK_SHARE = 0.05
_MOST_SPLIT_OFF_SHARE = 0.01
_SPIKE_FACTOR, _MOST_SPIKES, _LEAST_OTHER_CYCLES = 1.75, 8, 16


def gaps_in_words(state: MonitorState) -> str:
    return (
        f"The record was split at its gaps ({state.missing_samples} of {state.next_offset} "
        "samples). Cycles within the gaps are not counted, and rates are over the measured time."
    )


def doubts_of_data(
    record: Record, periods: Periods, of_kind: Iterable[Notice] = ()
) -> Iterator[Notice]:
    for notice in (*record.case.notices, *of_kind, *_doubts(record, periods)):
        if notice.code in record.spec.accepted_notices:
            message = f"{notice.message} The owner has accepted this."
            yield Notice(notice.code, message, severity=Severity.CAUTION, field=notice.field)
        else:
            yield notice


def doubts_of_kind(record: Record, assessor: Assessor) -> list[Notice]:
    """Hold what the files' names have said of the stress against the detail."""
    if not record.case.notices:
        return []
    aside = assessor.calculation.aside()
    aside.take(record.case.notices)
    notice_shear_on_normal_curve(assessor.case, assessor.main, aside)
    notice_reversed_sign(assessor.case, aside)
    if record.spec.stress_concentration_factor == 1:
        notice_nominal_stress(assessor.case.detail, assessor.main, (), aside)
    return [each.notice for each in aside.raised[len(record.case.notices) :]]


def _doubts(record: Record, periods: Periods) -> Iterator[Notice]:
    if not record.is_exact and record.measured.total_cycles:
        yield Notice(
            "curve-changed",
            "The sums were made for other slopes or knees than the curve now has. What they "
            "cannot tell is taken at the upper edge of its band, at most "
            f"{1 / record.ended.bands_per_doubling:.2%} above its range.",
        )
    if record.measured_years:
        yield from _gate(record)
        yield from _gaps(record)
        yield from _split_off(record)
        yield from _standing_still(record, periods)
        yield from _extremes(record)
        yield from _spike(record, periods)


def _gate(record: Record) -> Iterator[Notice]:
    spec, state = record.spec, record.ended
    if not state.removed_cycles:
        return
    gate_mpa = spec.gate_mpa * spec.stress_concentration_factor / record.factor
    binned = left_out_ranges(state.gated_cycles, np.inf if spec.mean_stress else gate_mpa)
    # Those that were removed in format 1 are known by their number alone.
    unknown = np.array([max(state.removed_cycles - binned.total_cycles, 0)])
    removed = MixedRanges([binned, DiscreteRanges.of(np.array([gate_mpa]), unknown)])
    yield Notice(
        "gate",
        removed_by_gate(spec.gate_mpa, state.removed_cycles),
        field="gate_mpa",
        stricter=MoreCycles("the ranges below the gate counted", removed.scaled(1, record.repeats)),
    )


def _gaps(record: Record) -> Iterator[Notice]:
    if not (state := record.ended).missing_samples:
        return
    yield Notice("gaps", gaps_in_words(state), field="offset")
    cut = left_out_ranges(state.cut_cycles, record.measured.max_range_mpa)
    message, more = "Each gap may have cut a cycle in two.", [cut.scaled(1, record.repeats)]
    if not record.spec.design_life_years:
        gap_s = record.whole_s - record.measured_s
        more.append(record.over(gap_s / SECONDS_PER_YEAR))
        message = f"The gaps add no damage: the remaining lives are {in_words(gap_s)} too long."
    reading = "the gaps loaded as the rest, and cycles counted across them"
    yield Notice(
        "gaps-unfilled", message, field="offset", stricter=MoreCycles(reading, MixedRanges(more))
    )


def _split_off(record: Record) -> Iterator[Notice]:
    if not (state := record.ended).split_off_samples:
        return
    near = left_out_ranges(state.outside_cycles)
    message = f"Samples outside the plausible range, split off as gaps: {state.split_off_samples}."
    stricter: Stricter | None = None
    if near.total_cycles > _MOST_SPLIT_OFF_SHARE * max(record.measured.total_cycles, 1000):
        message += " The signal often runs just past it: is the range too narrow?"
        stricter = Stricter("a wider range")
    elif near.total_cycles:
        message += " Some were near enough to be overloads."
        stricter = MoreCycles(
            "the samples just past the plausible range counted", near.scaled(1, record.repeats)
        )
    yield Notice("implausible-samples", message, field="plausible_max_mpa", stricter=stricter)


def _standing_still(record: Record, periods: Periods) -> Iterator[Notice]:
    state, gauge, rate_hz = record.ended, record.ended.gauge, record.spec.sample_rate_hz
    if not (state.max_range_mpa or state.removed_cycles):
        yield suspect("dead-gauge", "The stress has never moved: is the gauge dead?")
        return
    gated_mpa = left_out_ranges(state.gated_cycles).max_range_mpa * record.factor
    if not state.removed_cycles or gated_mpa:
        yield from doubts_of_size(max(record.max_range_mpa, gated_mpa))
    stuck = gauge.stuck_samples + gauge.run_samples * (
        gauge.run_samples >= long_run_samples(rate_hz)
    )
    if gauge.longest_run_samples >= max(LEAST_STUCK_SAMPLES, _LEAST_STUCK_SHARE * state.samples):
        stuck = max(stuck, gauge.longest_run_samples)
    if share := max(stuck / state.samples, quiet_s(periods)[0] / record.measured_s):
        factor = 1 / max(1 - share, 1 / state.samples)
        yield Notice(
            "stuck-gauge",
            f"The stress all but stands still for {in_words(share * record.measured_s)}, "
            f"{share:.0%} of the measured time: was the gauge stuck or dead?",
            field="stress_mpa",
            stricter=Stricter("a stuck gauge's time loaded as the rest", cycle_factor=factor),
        )
    if (fading := fading_of(periods)) and fading.exceeds(share):
        yield Notice(
            "gauge-fades",
            f"The latest ranges reach only {fading.share:.0%} of the first ones: has the gauge "
            "lost sensitivity? If the load has really fallen, accept this notice.",
            field="stress_mpa",
            stricter=Stricter(UNFADED, cycle_factor=fading.cycle_factor),
        )


def _extremes(record: Record) -> Iterator[Notice]:
    state, (low_mpa, high_mpa) = record.case.state, plausible_mpa(record.spec)
    seen_mpa = np.concatenate([state.residue_mpa, state.gauge.extremes_mpa])
    for extreme_mpa in {seen_mpa.min(), seen_mpa.max()} if seen_mpa.size else ():
        if not low_mpa <= extreme_mpa <= high_mpa:
            yield suspect(
                "implausible-counted",
                f"{extreme_mpa:g} MPa was counted before the plausible range was set to exclude "
                "it. Restore a checkpoint from before it.",
            )
        elif abs(extreme_mpa) in MARKS and record.spec.plausible_min_mpa is None:
            yield suspect(
                "missing-value-mark",
                f"{extreme_mpa:g} is counted as a stress, but loggers write it for a missing "
                "sample. If it is one, restore a checkpoint from before it.",
            )
    for rail_mpa in state.gauge.clipped_mpa():
        yield suspect(
            "clipped",
            f"The stress piles up at {rail_mpa:.6g} MPa, as a clipped signal does. The true "
            "peaks, and the damage, may be far larger.",
        )


def _spike(record: Record, periods: Periods) -> Iterator[Notice]:
    """A few cycles far above all others, unless the plausible range says that they are real."""
    levels_mpa, cycles = record.measured.range_mpa, record.measured.cycles
    spec, (low_mpa, high_mpa) = record.spec, plausible_mpa(record.spec)
    allowed_mpa = (high_mpa - low_mpa) * spec.stress_concentration_factor
    if spec.plausible_min_mpa is not None and record.max_range_mpa <= allowed_mpa:
        return
    above = np.cumsum(cycles[::-1])[::-1][1:]
    is_apart = (levels_mpa[1:] > _SPIKE_FACTOR * levels_mpa[:-1]) & (above <= _MOST_SPIKES)
    is_apart &= cycles.sum() - above >= _LEAST_OTHER_CYCLES
    if not is_apart.any():
        return
    rest_mpa, where = float(levels_mpa[is_apart.argmax()]), ""
    if periods.offset.size and periods.max_range_mpa.max() >= 0.99 * record.max_range_mpa:
        first = (periods.max_range_mpa > _SPIKE_FACTOR * rest_mpa * record.factor).argmax()
        where = f", from offset {periods.offset[first]:.0f} or later,"
    yield Notice(
        "spike",
        f"Ranges of up to {levels_mpa[-1] * record.factor:.6g} MPa{where} stand far above all "
        f"others, which reach {rest_mpa * record.factor:.4g} MPa. If they are spikes, restore a "
        "checkpoint; if they are real, give a plausible range that holds them.",
        field="plausible_max_mpa",
        stricter=WithoutSuspects("no spike", record.judged_up_to(rest_mpa)),
    )
