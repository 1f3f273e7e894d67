"""Words for what a count has left out or found odd. A case adds what that does to its verdict."""

from collections.abc import Sequence

from weldlife.loading.counting.screening.spikes import Spike
from weldlife.loading.kinds import History

UNFADED = "the whole record as strong as its start"


def removed_by_gate(gate_mpa: float, cycles: float) -> str:
    return (
        f"Cycles removed by the gate of {gate_mpa:g} MPa: {cycles:.10g}. "
        "They count for nothing in the result."
    )


def discarded_residue(range_mpa: float) -> str:
    return (
        "The residue was discarded, which is on the unsafe side: it held a range of "
        f"{range_mpa:.6g} MPa."
    )


def gaps(history: History, missing: int, samples: int) -> str:
    done = "split at" if history.gaps == "split" else "bridged across"
    return (
        f"The history was {done} its gaps ({missing} of {samples} samples). Cycles within the "
        "gaps are not counted, and neither is their time."
    )


def spikes(found: Sequence[Spike]) -> str:
    first, more = found[0], f" (and {len(found) - 1} more)" * (len(found) > 1)
    return (
        f"Sample {first.sample}{more} stands alone at {first.stress_mpa:.6g} MPa, far from all "
        "others, as a spike does. If it is one, make it a gap."
    )


def stuck(share: float) -> str:
    return (
        f"The history stands still for about {share:.0%} of its samples: was the gauge stuck? If "
        "so, make them a gap; if the structure was idle, accept this notice."
    )


def faded(share: float) -> str:
    return (
        f"The stress ends at {share:.0%} or less of the size at which it began: has the gauge lost "
        "sensitivity? If the load has really fallen, as on a day of rest, accept this notice."
    )
