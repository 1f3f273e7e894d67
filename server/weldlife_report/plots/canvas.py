"""Draws a sketch as SVG that can stand in a page."""

import contextlib
import io
import math
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from weldlife_report.wording import number, power_of_ten, visible

BLUE, ORANGE, RED, GREEN, GREY = "#1f4e79", "#d17a22", "#b02a20", "#1d6b3c", "#59636e"
PALE = "#b9cde0"
SERIES = (BLUE, ORANGE, GREEN, "#7b4f9d", "#2a9db5", "#8c564b")

_WIDTH_INCHES = 7.0
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,  # a name such as $x^$ is no formula
    "font.size": 7.5,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e8ec",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "xtick.color": GREY,
    "ytick.color": GREY,
}
# Matplotlib's settings and fonts are global, and a server draws for many callers.
_DRAWING = threading.Lock()


class Sketch(NamedTuple):
    """`draw` is given the axes."""

    caption: str
    draw: Callable[[Any], None]
    is_half: bool = False
    height_inches: float = 2.7


@contextlib.contextmanager
def drawing(settings: dict[str, Any]) -> Iterator[None]:
    with _DRAWING, np.errstate(all="ignore"):
        import matplotlib.style

        # The browser sets the text, so a glyph that Matplotlib's font lacks does not matter.
        warnings.filterwarnings(
            "ignore", r"Glyph \d+ .*missing from font|Matplotlib currently does"
        )
        with matplotlib.style.context(["default", _STYLE | settings]):
            yield


def drawn(sketch: Sketch, figure_class: Any) -> Any:
    """Return the sketch as a figure. Call it inside `drawing`."""
    width = _WIDTH_INCHES * (0.485 if sketch.is_half else 1)
    figure = figure_class((width, sketch.height_inches), layout="constrained")
    sketch.draw(figure.add_subplot())
    return figure


def svg_of(sketch: Sketch, salt: str) -> str:
    """`salt` keeps one plot's ids apart from another's."""
    with drawing({"svg.hashsalt": salt}):
        from matplotlib.figure import Figure

        output = io.StringIO()
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        drawn(sketch, Figure).savefig(output, format="svg", metadata=metadata)
    svg = re.sub(
        r'(?s).*?<svg [^>]*(viewBox="[^"]*")[^>]*>',
        r'<svg \1 role="img">',
        output.getvalue(),
        count=1,
    )
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    return re.sub(r"(<text [^>]*?)'DejaVu Sans'[^;\"]*", r"\1Helvetica, Arial, sans-serif", svg)


def log_scale(axes: Any, which: str, low: float, high: float) -> None:
    """Make the x or y axis logarithmic, with plain labels."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis, decades = getattr(axes, f"{which}axis"), math.log10(high / low)
    subs = (1,) if decades > 3 else (1, 2, 5) if decades > 1 else (1, 1.5, 2, 3, 4, 5, 6, 8)
    axis.set_major_locator(LogLocator(subs=subs, numticks=12))
    axis.set_minor_formatter(NullFormatter())
    as_powers = decades > 3 and (low < 1e-3 or high > 1e5)

    def label(value: float, _: object) -> str:
        if as_powers:
            return power_of_ten(round(math.log10(value)))
        return number(value, 3).removeprefix("1×")

    axis.set_major_formatter(FuncFormatter(label))


def short(text: str, length: int = 26) -> str:
    """Fit a user's name into a plot. The tables have it whole."""
    text = visible(" ".join(text.split()))
    # Matplotlib leaves a label that starts with an underscore out of the legend.
    return " " * text.startswith("_") + (text if len(text) <= length else text[: length - 1] + "…")
