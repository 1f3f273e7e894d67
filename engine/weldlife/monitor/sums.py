"""Adds counted cycles to a monitor's sums."""

import contextlib

import numpy as np

from weldlife.core.calculation import Calculation, Limits
from weldlife.core.errors import InputError
from weldlife.core.fields import Array, replaced
from weldlife.core.registry import Registry
from weldlife.damage.case import DamageCase, later_factor, local_ranges_mpa
from weldlife.loading.counting.counter import Cycles
from weldlife.loading.kinds import MAX_RANGE_MPA
from weldlife.loading.reduce import check_plausible
from weldlife.monitor.left_out import with_left_out
from weldlife.monitor.state import MonitorState, edges_mpa


def with_cycles(
    state: MonitorState, counted: Cycles, case: DamageCase, gate_mpa: float
) -> MonitorState:
    range_mpa, mean_mpa, cycles = counted.range_mpa, counted.mean_mpa, counted.cycles
    if gate_mpa and (gated := range_mpa < gate_mpa).any():
        gated_mpa = _as_summed_mpa(case, range_mpa[gated], mean_mpa[gated])
        state = replaced(
            state,
            removed_cycles=state.removed_cycles + float(cycles[gated].sum()),
            gated_cycles=with_left_out(state.gated_cycles, gated_mpa, cycles[gated]),
        )
        range_mpa, mean_mpa, cycles = range_mpa[~gated], mean_mpa[~gated], cycles[~gated]
    if not range_mpa.size:
        return state
    uncorrected_mpa = 0.0
    if case.mean_stress is not None:
        range_mpa, uncorrected_mpa = local_ranges_mpa(case, range_mpa, mean_mpa)
    max_range_mpa = max(state.max_range_mpa, float(range_mpa.max()))
    if (local_mpa := max_range_mpa * later_factor(case)) > MAX_RANGE_MPA:
        check_plausible(local_mpa, "stress_mpa", Calculation(Registry(), Limits()))
    upper_mpa, sums = _merged(state, range_mpa, cycles, max_range_mpa)
    return replaced(
        state,
        upper_mpa=upper_mpa,
        sums=sums,
        max_range_mpa=max_range_mpa,
        uncorrected_mpa=max(state.uncorrected_mpa, uncorrected_mpa),
    )


def _merged(
    state: MonitorState, range_mpa: Array, cycles: Array, max_range_mpa: float
) -> tuple[Array, Array]:
    from weldlife.monitor.compiled.kernels import merged_bands

    edges = edges_mpa(state.bands_per_doubling, state.plan.breaks_mpa)
    # The kernel checks no index.
    if state.sums.shape != (1 + len(state.plan.slopes), state.upper_mpa.size):
        raise ValueError("the sums do not fit the bands")
    if not max_range_mpa <= edges[-1]:
        check_plausible(max_range_mpa, "stress_mpa", Calculation(Registry(), Limits()))
    terms = np.array([cycles, *(cycles * range_mpa**slope for slope in state.plan.slopes)])
    return merged_bands(edges, state.upper_mpa.copy(), state.sums.copy(), range_mpa, terms)


def _as_summed_mpa(case: DamageCase, range_mpa: Array, mean_mpa: Array) -> Array:
    """A cycle that is not counted must not make the correction refuse an append."""
    if case.mean_stress is not None:
        with contextlib.suppress(InputError):
            return local_ranges_mpa(case, range_mpa, mean_mpa)[0]
    return range_mpa * (case.stress_concentration_factor / later_factor(case))
