"""Plots of damage: the spectrum on its curve, damage by band, and outcomes side by side."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

import weldlife as wl
from weldlife_api.convert import Reader
from weldlife_api.v1.common_pb2 import VERDICT_FAIL
from weldlife_report.entry import Entry
from weldlife_report.fields import numbers_of
from weldlife_report.labels import code_title
from weldlife_report.plots.canvas import BLUE, GREY, ORANGE, PALE, RED, Sketch, log_scale, short
from weldlife_report.wording import number, utilisation

_MOST_BARS = 20


def sketches(entry: Entry, *, in_brief: bool = False) -> Iterator[Sketch]:
    result = entry.result
    caption = "The cycles at or above each range, on the S-N curve with all factors applied."
    if in_brief:
        caption = "The spectrum on the design S-N curve."
    elif any(band.lower_mpa != band.upper_mpa for band in result.bands):
        caption += " Each band is drawn at its upper edge; the damage is that of unbinned cycles."
    yield Sketch(caption, partial(_spectrum_on_curve, result, in_brief), height_inches=2.9)
    sides = [
        ("Utilisation under each damage rule.", result.rules, [each.rule for each in result.rules]),
        (
            "Utilisation under each code.",
            result.codes,
            [f"{code_title(c.code)} {c.category}" for c in result.codes],
        ),
    ]
    sides = [side for side in sides if side[1]]
    if result.damage:
        caption = "Each band's share of the damage."
        yield Sketch(caption, partial(_damage_by_band, result), len(sides) == 1, 2.2)
    for caption, outcomes, names in sides:
        draw = partial(_side_by_side, names[:_MOST_BARS], outcomes[:_MOST_BARS])
        yield Sketch(caption, draw, True, max(2.2, 0.2 * len(names[:_MOST_BARS])))
    yield from falling_limit_sketches(result)


def spectrum_sketch(result: Any, caption: str) -> Sketch:
    return Sketch(caption, partial(_spectrum_on_curve, result, False), height_inches=2.9)


def falling_limit_sketches(result: Any) -> Iterator[Sketch]:
    if result.falling_limit.damage:
        caption = "The range up to which cycles do no harm, as damage grows."
        yield Sketch(caption, partial(_falling_limit, result.falling_limit), True, 2.6)


def _falling_limit(limit: Any, axes: Any) -> None:
    axes.plot(limit.damage, limit.limit_mpa, color=BLUE)
    axes.set(xlabel="Damage D", ylabel="Limit (MPa)", xlim=(0, 1), ylim=(0, None))


def columnar_sketches(entry: Entry) -> Iterator[Sketch]:
    ranked = np.sort(numbers_of(entry.result, "utilisations"))[::-1]
    if (ranked := ranked[(ranked > 0) & np.isfinite(ranked)]).size > 1:
        caption = "The utilisations above zero, from the worst row down."
        yield Sketch(caption, partial(_ranked, ranked), height_inches=2.3)


def _spectrum_on_curve(result: Any, is_small: bool, axes: Any) -> None:
    curve = Reader(trusted=True).read(result.curve, wl.SNCurve)
    bands = [band for band in reversed(result.bands) if band.cycles and band.upper_mpa]
    exceeding = np.cumsum([band.cycles for band in bands])
    fewest = min(max(exceeding[0] / 3, 0.1), 1e4) if bands else 1e4
    first = 10.0 ** math.floor(math.log10(fewest))
    last = 10.0 ** math.ceil(math.log10(max(1e9, 3 * result.total_cycles)))
    # An S-N curve does not hold at a few cycles.
    lives = np.geomspace(1e4 if curve.range_mpa(1e4) >= result.max_range_mpa else 1e3, last, 600)
    strengths = [curve.range_mpa(life) for life in lives.tolist()]
    tops = [min(band.upper_mpa, result.max_range_mpa) for band in bands]
    lowest = min([*tops, result.equivalent_range_2e6_mpa or math.inf, strengths[-1]])
    highest = max([*tops, strengths[0], result.equivalent_range_2e6_mpa])
    floor = max(lowest, min(highest / 1e3, max(tops, default=math.inf))) / 1.6
    if bands:
        edges = [first, *exceeding]
        axes.stairs(
            tops, np.maximum(edges, first), baseline=floor, fill=True, color=ORANGE, alpha=0.16
        )
        axes.stairs(
            tops,
            np.maximum(edges, first),
            baseline=floor,
            color=ORANGE,
            lw=1.4,
            label="Spectrum",
        )
    if result.equivalent_range_2e6_mpa:
        label = f"Equivalent at 2×10⁶, {number(result.equivalent_range_2e6_mpa, 3)} MPa"
        axes.plot(
            2e6,
            result.equivalent_range_2e6_mpa,
            "D",
            color=ORANGE,
            mec="white",
            ms=6,
            label=label,
        )
    axes.plot(lives, strengths, color=BLUE, lw=1.8, label=short(f"S-N curve {result.category}"))
    for name, value, style in (
        ("Fatigue limit", curve.fatigue_limit_mpa, "--"),
        ("Cut-off", curve.cutoff_mpa, ":"),
    ):
        if value:
            axes.axhline(
                value, color=GREY, lw=0.8, ls=style, label=f"{name}, {number(value, 3)} MPa"
            )
    log_scale(axes, "x", first, last)
    log_scale(axes, "y", floor, highest * 1.4)
    axes.set(xlabel="Cycles", ylabel="Stress range (MPa)")
    layout = {"ncols": 2, "fontsize": 6, "labelspacing": 0.2} if is_small else {"ncols": 3}
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, columnspacing=1, **layout)


def _damage_by_band(result: Any, axes: Any) -> None:
    bands = result.bands
    damages = [100 * band.damage_share for band in bands]
    if all(band.lower_mpa == band.upper_mpa for band in bands):
        middles, width = np.arange(float(len(bands))), 0.6
        every = 1 + len(bands) // 9
        axes.set_xticks(middles[::every], [number(band.upper_mpa, 3) for band in bands[::every]])
        axes.set_xlim(-1, len(bands))
        axes.grid(False, axis="x")
    else:
        step = bands[0].upper_mpa - bands[0].lower_mpa
        middles, width = np.array([band.lower_mpa + step / 2 for band in bands]), 0.88 * step
    axes.bar(middles, damages, width, color=BLUE)
    axes.set(xlabel="Stress range (MPa)", ylabel="Share of the damage (%)")


def _side_by_side(names: Sequence[str], outcomes: Sequence[Any], axes: Any) -> None:
    values = [outcome.utilisation for outcome in outcomes]
    widest = max(1.0, *filter(math.isfinite, [0.0, *values]))
    colours = [RED if outcome.verdict == VERDICT_FAIL else PALE for outcome in outcomes]
    bars = axes.barh(range(len(values)), np.minimum(values, widest), 0.62, color=colours)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
    axes.bar_label(bars, list(map(utilisation, values)), padding=3, bbox=backing)
    axes.axvline(1, color=GREY, lw=0.8, ls="--")
    axes.set_yticks(range(len(values)), [short(name, 22) for name in names])
    axes.set(xlabel="Utilisation", xlim=(0, 1.25 * widest))
    axes.grid(False, axis="y")
    axes.invert_yaxis()


def _ranked(utilisations: wl.Array, axes: Any) -> None:
    ranks = np.unique(np.geomspace(1, utilisations.size, 500).round().astype(int))
    axes.plot(ranks, utilisations[ranks - 1], color=BLUE, marker="o" * (ranks.size < 60))
    axes.axhline(1, color=RED, lw=0.8, ls="--", label="Limit")
    highest = max(utilisations[0], 1)
    log_scale(axes, "x", 0.9, max(1.1 * utilisations.size, 11))
    log_scale(axes, "y", min(max(utilisations[-1], utilisations[0] / 1e6), 1) / 2, 2 * highest)
    axes.set(xlabel="Rank", ylabel="Utilisation")
    axes.legend()
