"""The plots of each kind of case."""

import itertools
import logging
from collections.abc import Callable, Iterator
from typing import NamedTuple

from markupsafe import Markup

from weldlife_report.entry import Entry
from weldlife_report.joint_sketches import joint_sketch
from weldlife_report.plots import checks, crack, damage, history, loadings, statistics, weld
from weldlife_report.plots.canvas import Sketch, svg_of

_SKETCHES: dict[str, Callable[[Entry], Iterator[Sketch]]] = {
    "damage": damage.sketches,
    "columnar": damage.columnar_sketches,
    "reliability": statistics.reliability_sketches,
    "defect": statistics.defect_sketches,
    "crack_growth": crack.sketches,
    "custom": checks.sketches,
    "weld_line": weld.sketches,
    "sn_fit": statistics.fit_sketches,
}


class Plot(NamedTuple):
    svg: Markup
    caption: str
    is_half: bool


def sketches_of(entry: Entry, checkpoint: Callable[[], None]) -> list[Sketch]:
    own = _SKETCHES[entry.kind](entry) if entry.kind in _SKETCHES else ()
    return [*own, *loadings.sketches(entry), *history.sketches(entry, checkpoint)]


def _main_sketches(entry: Entry, checkpoint: Callable[[], None]) -> list[Sketch]:
    """Return two, side by side: the spectrum on its curve, and the loading or its damage."""
    own = list(damage.sketches(entry, in_brief=True)) if entry.kind == "damage" else []
    every = itertools.chain(
        own[:1], history.sketches(entry, checkpoint), loadings.sketches(entry), own[1:]
    )
    return [each._replace(is_half=True, height_inches=2.2) for each in itertools.islice(every, 2)]


def plots_of(
    entry: Entry, anchor: str, checkpoint: Callable[[], None], *, in_brief: bool = False
) -> Iterator[Plot]:
    family = entry.result.joint.family if entry.kind == "damage" and not in_brief else ""
    if drawing := joint_sketch(family):
        caption = f"{entry.result.joint.description}: a sketch of its family, not to scale."
        yield Plot(Markup(drawing), caption, True)
    every = (_main_sketches if in_brief else sketches_of)(entry, checkpoint)
    for number, sketch in enumerate(every):
        checkpoint()
        try:
            svg, caption = Markup(svg_of(sketch, f"{anchor}-{number}")), sketch.caption
        except (ValueError, ArithmeticError):  # numbers at the ends of the floating-point range
            logging.getLogger("weldlife").debug("a plot failed", exc_info=True)
            svg, caption = Markup(), f"Not drawn, as its numbers are too extreme. {sketch.caption}"
        yield Plot(svg, caption, sketch.is_half)
