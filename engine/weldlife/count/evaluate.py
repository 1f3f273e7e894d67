"""Counts a history."""

from collections.abc import Iterator

from weldlife.core.notices import Notice
from weldlife.core.results import Source
from weldlife.core.worksheet import Worksheet
from weldlife.count.case import CountCase
from weldlife.count.collector import Collector
from weldlife.count.result import CountResult
from weldlife.loading.counting.history import Count, count_history
from weldlife.loading.counting.screening import findings
from weldlife.loading.kinds import History
from weldlife.loading.reduce import IMPLAUSIBLE_RANGE_MPA

_EQUIVALENT = Source("Palmgren-Miner sum", "", "damage-equivalent range", "derived")


def evaluate(case: CountCase, calculation: Worksheet) -> CountResult:
    sink = Collector(case, calculation.limits)
    more = {f"more_histories[{index}]": each for index, each in enumerate(case.more_histories)}
    samples, times_s = 0, []
    for field, history in ({"history": case.history} | more).items():
        repeats, removed_before, sink.gate_mpa = (
            history.repeats or 1.0,
            sink.removed_cycles,
            history.gate_mpa,
        )
        with calculation.inside(field):
            calculation.take(history.notices)
            calculation.limits.enforce("max_repeats", repeats, "repeats")
            count = count_history(history, repeats, sink, calculation)
            calculation.take(_doubts(history, count, sink.removed_cycles - removed_before))
        samples += count.samples
        times_s.append((history.duration_s or 0) * (count.screen.samples / count.samples) * repeats)
    cycles = case.equivalent_cycles or (all(times_s) and sum(times_s)) or sink.total_cycles
    range_mpa = sink.equivalent_range_mpa(cycles)
    calculation.step(_EQUIVALENT, "Slope m", sink.slope, is_default=case.slope is None)
    calculation.step(
        _EQUIVALENT, "Equivalent cycles", cycles, is_default=case.equivalent_cycles is None
    )
    calculation.step(
        _EQUIVALENT,
        "Damage-equivalent range",
        range_mpa,
        "MPa",
        formula="(Σ n Δσ^m / Neq)^(1/m)",
        numbers=f"(Σ n Δσ^{sink.slope:g} / {cycles:.10g})^(1/{sink.slope:g})",
    )
    if sink.max_range_mpa > IMPLAUSIBLE_RANGE_MPA:
        calculation.notice(
            "implausible-range",
            f"No metal survives a range of {sink.max_range_mpa:.6g} MPa for long: "
            "if this is a stress, check the unit and the scale.",
            field="history",
        )
    listed = sink.listed()
    return CountResult(
        samples=samples,
        total_cycles=sink.total_cycles,
        removed_cycles=sink.removed_cycles,
        max_range_mpa=sink.max_range_mpa,
        slope=sink.slope,
        equivalent_cycles=cycles,
        equivalent_range_mpa=range_mpa,
        matrix=sink.matrix.matrix(),
        range_mpa=listed.range_mpa,
        mean_mpa=listed.mean_mpa,
        cycles=listed.cycles,
        start_sample=listed.start_sample,
        end_sample=listed.end_sample,
    )


def _doubts(history: History, count: Count, removed_cycles: float) -> Iterator[Notice]:
    if removed_cycles:
        message = findings.removed_by_gate(history.gate_mpa, removed_cycles)
        yield Notice("gate", message, field="gate_mpa")
    if count.discarded_mpa:
        yield Notice(
            "residue-discarded", findings.discarded_residue(count.discarded_mpa), field="residue"
        )
    if count.missing:
        yield Notice("gaps", findings.gaps(history, count.missing, count.samples), field="gaps")
    if spikes := count.screen.spikes():
        yield Notice("spike", findings.spikes(spikes), field="stress_mpa")
