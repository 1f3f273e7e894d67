"""A sketch as a matplotlib figure. Import it late: matplotlib is slow to load."""

import io

from matplotlib.figure import Figure

from weldlife_report.plots.canvas import Sketch, drawing, drawn


class ShownFigure(Figure):
    """A notebook shows a plain Figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        output = io.BytesIO()
        self.savefig(output, format="png", dpi=120)
        return output.getvalue()


def figure_of(sketch: Sketch) -> Figure:
    with drawing({}):
        figure: Figure = drawn(sketch, ShownFigure)
        figure.draw_without_rendering()  # ticks are made now, and so take the report's style
    return figure
