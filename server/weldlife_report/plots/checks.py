"""The plots that a plugin's check gives as numbers."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

from weldlife_report.entry import Entry
from weldlife_report.plots.canvas import RED, SERIES, Sketch, log_scale, short


def sketches(entry: Entry) -> Iterator[Sketch]:
    for plot in entry.result.plots:
        yield Sketch(plot.caption, partial(_draw, plot))


def _draw(plot: Any, axes: Any) -> None:
    colours = itertools.cycle(SERIES)
    for series in plot.series:
        is_limit = series.style == "limit"
        is_marked = series.style == "points" or len(series.x) == 1
        axes.plot(
            series.x,
            series.y,
            "o" if is_marked else "--" if is_limit else "-",
            color=RED if is_limit else next(colours),
            label=short(series.label, 40),
        )
    for which, is_log in (("x", plot.log_x), ("y", plot.log_y)):
        if is_log:
            values = [value for series in plot.series for value in getattr(series, which)]
            log_scale(axes, which, min(values) / 1.2, max(values) * 1.2)
    axes.set(xlabel=short(plot.x_label, 80), ylabel=short(plot.y_label, 45))
    if any(series.label.strip() for series in plot.series):
        axes.legend()
