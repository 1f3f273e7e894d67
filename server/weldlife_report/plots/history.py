"""Plots of a history: its envelope and its rainflow matrix."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

import weldlife as wl
from weldlife.core.fields import build
from weldlife_api.convert import Reader
from weldlife_api.v1.loading_pb2 import History, Loading
from weldlife_report.entry import Entry, Samples
from weldlife_report.fields import wider_bins
from weldlife_report.inputs import samples_of
from weldlife_report.labels import labelled
from weldlife_report.plots.canvas import BLUE, ORANGE, Sketch
from weldlife_report.wording import number

MOST_HISTORIES = 6
_COLUMNS = 600
_MOST_BINS = 64
_MOST_SEAMS = 40
_ONE_OF_A_SERIES = re.compile(r"loading(\.mix\.parts\[\d+\])+\.history|history|more_histories.*")
_TIME_UNITS = (("days", 86400.0), ("h", 3600.0), ("min", 60.0), ("s", 1.0))

_Record = tuple[str, History, Samples]


def sketches(entry: Entry, checkpoint: Callable[[], None]) -> Iterator[Sketch]:
    groups = _groups(entry)
    for group in groups[:MOST_HISTORIES]:
        path, _, first = group[0]
        name = first.label or labelled(path)[0].replace(": ", ", ")
        if len(group) > 1:
            name = f"The {len(group)} records, end to end"
        if len(groups) > MOST_HISTORIES:
            name += f" (one of the first {MOST_HISTORIES} of {len(groups)} histories)"
        size = sum(samples.size for _, _, samples in group)
        what = "the samples" if size <= 2 * _COLUMNS else "the envelope of the samples"
        yield Sketch(f"{name}: {what}.", partial(_history, *_course(group, checkpoint)), True, 2.3)
        if entry.kind == "count":
            yield from _matrix_sketch(_counted(entry), "")
        else:
            yield from _matrix_sketch(
                _one_pass(group, checkpoint), " of one pass, before any factor"
            )
    if entry.kind == "count" and not groups:
        yield from _matrix_sketch(_counted(entry), "")


def _counted(entry: Entry) -> wl.CycleMatrix:
    return Reader(trusted=True).read(entry.result.matrix, wl.CycleMatrix)


def _matrix_sketch(matrix: wl.CycleMatrix, scope: str) -> Iterator[Sketch]:
    if matrix.cycles.size:
        yield Sketch(f"The rainflow matrix{scope}.", partial(_matrix, matrix), True, 2.3)


def _groups(entry: Entry) -> list[list[_Record]]:
    """Records that follow each other share one plot, so that none of a month's is left out."""
    records = [each for each in samples_of(entry) if each[2].size]
    loading = getattr(entry.case, "loading", None)
    follow = not (isinstance(loading, Loading) and loading.mix.timing == "concurrent")
    series = [each for each in records if follow and _ONE_OF_A_SERIES.fullmatch(each[0])]
    paths = {path for path, _, _ in series}
    return [series] * bool(series) + [[each] for each in records if each[0] not in paths]


def _course(
    group: Sequence[_Record], checkpoint: Callable[[], None]
) -> tuple[list[tuple[wl.Array, wl.Array, wl.Array]], str]:
    """Return each record's envelope along one axis, and that axis's label."""
    size = sum(samples.size for _, _, samples in group)
    is_timed = all(history.duration_s for _, history, _ in group)
    total_s = sum(history.duration_s for _, history, _ in group)
    unit, unit_s = next((each for each in _TIME_UNITS if total_s >= 3 * each[1]), _TIME_UNITS[-1])
    envelopes, start = [], 0.0
    for _, history, samples in group:
        checkpoint()
        positions, lows, highs = envelope(samples, -(-_COLUMNS * samples.size // max(size, 1)))
        length = history.duration_s / unit_s if is_timed else samples.size
        step = length / max(samples.size - 1, 1) if is_timed else 1
        envelopes.append((start + step * positions, lows, highs))
        start += length
    return envelopes, f"Time ({unit})" if is_timed else "Sample (no duration is given)"


def envelope(samples: Samples, columns: int = _COLUMNS) -> tuple[wl.Array, wl.Array, wl.Array]:
    """Return the positions of equal stretches, with the least and the greatest sample of each."""
    stretch = 1 if samples.size <= 2 * columns else -(-samples.size // columns)
    lows, highs = np.full((2, -(-samples.size // stretch)), np.nan)
    seen = 0
    for chunk in samples.chunks():
        starts = np.unique(np.append(0, np.arange(-seen % stretch, chunk.size, stretch)))
        where = (seen + starts) // stretch
        lows[where] = np.fmin(lows[where], np.fmin.reduceat(chunk, starts))
        highs[where] = np.fmax(highs[where], np.fmax.reduceat(chunk, starts))
        seen += chunk.size
    return np.arange(0, samples.size, stretch, dtype=np.float64), lows, highs


def _one_pass(group: Sequence[_Record], checkpoint: Callable[[], None]) -> wl.CycleMatrix:
    first, *more = (
        build(
            wl.History,
            {name: v for name in ("residue", "gate_mpa", "gaps") if (v := getattr(history, name))}
            | {"stress_mpa": wl.SampleStream(samples.chunks())},
        )
        for _, history, samples in group
    )
    case = wl.CountCase(first, more_histories=more, summary_only=True)
    return wl.assess(case, registry=wl.Registry(), checkpoint=checkpoint).matrix


def _history(
    envelopes: Sequence[tuple[wl.Array, wl.Array, wl.Array]], across: str, axes: Any
) -> None:
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    positions, lows, highs = np.concatenate(envelopes, axis=1)
    if np.array_equal(lows, highs, equal_nan=True):
        axes.plot(positions, highs, color=BLUE, lw=0.8, marker="." * (positions.size < 40))
    else:
        axes.fill_between(positions, lows, highs, color=BLUE, lw=0.4)
    for own, _, _ in envelopes[1:] if len(envelopes) <= _MOST_SEAMS else ():
        axes.axvline(own[0], color=ORANGE, lw=0.5, ls=":")
    is_whole = across.startswith("Sample")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=is_whole, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axes.set(xlabel=across, ylabel="Stress (MPa)")
    axes.margins(x=0.01)


def _matrix(matrix: wl.CycleMatrix, axes: Any) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
    from matplotlib.ticker import FuncFormatter

    means, width = wider_bins(matrix.mean_upper_mpa, matrix.mean_bin_mpa, _MOST_BINS)
    ranges, height = wider_bins(matrix.range_upper_mpa, matrix.range_bin_mpa, _MOST_BINS)
    cells, where = np.unique(means + 1j * ranges, return_inverse=True)
    cycles = np.bincount(where, matrix.cycles)
    corners = cells[:, None] - np.array([0, width, width + 1j * height, 1j * height])
    tiles = PolyCollection(
        list(np.stack([corners.real, corners.imag], axis=-1)),
        array=cycles,
        cmap=LinearSegmentedColormap.from_list("cycles", ["#a9c6e0", BLUE, "#06121f"], 40),
        norm=LogNorm() if cycles.max() > 100 * cycles.min() else Normalize(0, cycles.max()),
        linewidths=0,
    )
    axes.add_collection(tiles)
    middle = (means.min() - width + means.max()) / 2
    reach = max(np.ptp(means) / 2 + 2 * width, 8 * width)
    axes.set(xlim=(middle - reach, middle + reach), ylim=(0, ranges.max() + height))
    axes.set(xlabel="Mean stress (MPa)", ylabel="Stress range (MPa)")
    axes.locator_params(axis="x", nbins=5)
    labels = FuncFormatter(lambda value, _: number(value).removeprefix("1×"))
    bar = axes.figure.colorbar(tiles, ax=axes, label="Cycles", format=labels)
    bar.minorticks_off()
    bar.solids.set_edgecolor("face")
    bar.outline.set_visible(False)
