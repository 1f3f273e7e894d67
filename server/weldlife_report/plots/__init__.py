"""The plots of each kind of case."""

import logging
from collections.abc import Callable, Iterator
from typing import NamedTuple

from markupsafe import Markup

from weldlife_report.entry import Entry
from weldlife_report.joint_sketches import joint_sketch
from weldlife_report.plots import checks, crack, damage, history, loadings, statistics
from weldlife_report.plots.canvas import Sketch, svg_of

_SKETCHES: dict[str, Callable[[Entry], Iterator[Sketch]]] = {
    "damage": damage.sketches,
    "columnar": damage.columnar_sketches,
    "reliability": statistics.reliability_sketches,
    "defect": statistics.defect_sketches,
    "crack_growth": crack.sketches,
    "custom": checks.sketches,
    "sn_fit": statistics.fit_sketches,
}


class Plot(NamedTuple):
    svg: Markup
    caption: str
    is_half: bool


def plots_of(entry: Entry, anchor: str, checkpoint: Callable[[], None]) -> Iterator[Plot]:
    own = _SKETCHES[entry.kind](entry) if entry.kind in _SKETCHES else ()
    if entry.kind == "damage" and (drawing := joint_sketch(entry.result.joint.family)):
        caption = f"{entry.result.joint.description}: a sketch of its family, not to scale."
        yield Plot(Markup(drawing), caption, True)
    every = [*own, *loadings.sketches(entry), *history.sketches(entry, checkpoint)]
    for number, sketch in enumerate(every):
        checkpoint()
        try:
            svg, caption = Markup(svg_of(sketch, f"{anchor}-{number}")), sketch.caption
        except (ValueError, ArithmeticError):  # numbers at the ends of the floating-point range
            logging.getLogger("weldlife").debug("a plot failed", exc_info=True)
            svg, caption = Markup(), f"Not drawn, as its numbers are too extreme. {sketch.caption}"
        yield Plot(svg, caption, sketch.is_half)
