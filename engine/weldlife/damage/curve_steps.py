"""What steps and reports say of a curve's points, and of the damage between its ranges."""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from weldlife.damage.curve import Segment, SNCurve, quoted_segments, segments_of


class Origin(NamedTuple):
    """How a range follows from the curve."""

    formula: str = ""
    numbers: str = ""


class KneeStep(NamedTuple):
    name: str
    range_mpa: float
    origin: Origin


class Quoted(NamedTuple):
    """A curve in its code's symbols. A knee at the fatigue limit is not among `knees`."""

    lines: Sequence[Segment]
    symbols: Sequence[str]
    knees: Sequence[KneeStep]
    limit_symbol: str
    limit: Origin
    cutoff: Origin


class Share(NamedTuple):
    """The cycles between two ranges, or of one range if they are equal, and their damage."""

    lower_mpa: float
    upper_mpa: float
    cycles: float
    damage: float


@functools.lru_cache(maxsize=1024)
def quoted(curve: SNCurve, own_symbols: tuple[str, ...], stress: str, is_users: bool) -> Quoted:
    """Many cases share a curve, so its words are made once."""
    lines = (segments_of if is_users else quoted_segments)(curve)
    symbols = _symbols(lines, curve.range_mpa(2e6), own_symbols, stress)
    knees, limit_symbol = [], ""
    for line, symbol in zip(lines[1:], symbols[1:], strict=True):
        if line.range_mpa != line.up_to_mpa or line.cycles <= 2e6:
            continue
        if math.isclose(line.range_mpa, curve.fatigue_limit_mpa or 0):
            limit_symbol = f" and knee {symbol}"
        else:
            name = f"Knee {symbol} at {line.cycles:.6g} cycles"
            knees.append(KneeStep(name, line.range_mpa, _origin(line.range_mpa, lines, symbols)))
    limit, cutoff = (
        _origin(r, lines, symbols) for r in (curve.fatigue_limit_mpa, curve.cutoff_mpa)
    )
    return Quoted(lines, symbols, knees, limit_symbol, limit, cutoff)


def _origin(range_mpa: float | None, lines: Sequence[Segment], symbols: Sequence[str]) -> Origin:
    """A range at a round life follows from that life. For another, a formula would be circular."""
    if not range_mpa:
        return Origin()
    reached = (i for i, line in enumerate(lines) if range_mpa >= line.above_mpa * (1 - 1e-9))
    index = next(reached, len(lines) - 1)
    line = lines[index]
    log_cycles = math.log10(line.cycles) + line.slope * math.log10(line.range_mpa / range_mpa)
    if abs(log_cycles) > 30:
        return Origin()
    cycles = 10**log_cycles
    if not math.isclose(cycles, float(f"{cycles:.2g}"), rel_tol=1e-7):
        return Origin("", f"set as a range; the curve has {cycles:.4g} cycles there")
    fall = f"({line.cycles:.6g}/{cycles:.6g})^(1/{line.slope:g})"
    return Origin(f"{symbols[index]} {fall}", f"{line.range_mpa:.6g} × {fall}")


def _symbols(
    lines: Sequence[Segment], strength_mpa: float, own: Sequence[str], stress: str
) -> list[str]:
    """Name each line's point: the strength at 2e6 cycles, a knee below it, or another."""
    of_knees, symbols = iter(own[1:]), []
    for line in lines:
        usual = f"{stress}({line.cycles:.3g})"
        if own and math.isclose(line.range_mpa, strength_mpa):
            symbols.append(own[0])
        else:
            symbols.append(next(of_knees, usual) if line.range_mpa < strength_mpa else usual)
    return symbols


def damaging(bands: Sequence[Any], damage: float, most: int) -> list[Share]:
    """Join the bands that do damage, or their messages, into at most so many, from the top down."""
    kept = [band for band in reversed(bands) if band.damage_share and band.cycles]
    size = math.ceil(len(kept) / most) or 1
    groups = (kept[start : start + size] for start in range(0, len(kept), size))
    return [
        Share(
            group[-1].lower_mpa,
            group[0].upper_mpa,
            math.fsum(band.cycles for band in group),
            damage * math.fsum(band.damage_share for band in group),
        )
        for group in groups
    ]
