"""The plots of a weld line."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import weldlife as wl
from weldlife_report.entry import Entry
from weldlife_report.fields import numbers_of
from weldlife_report.plots.canvas import BLUE, GREY, ORANGE, RED, SERIES, Sketch
from weldlife_report.plots.damage import spectrum_sketch
from weldlife_report.plots.weld_picture import rendered, view_of
from weldlife_report.weld_points import place_of, stretches

_MOST_DRAWN = 600
_HIDDEN_PIXELS = 12


def sketches(entry: Entry) -> Iterator[Sketch]:
    result, case = entry.result, entry.case
    points = [result.points[index] for index in stretches(result, _MOST_DRAWN)]
    worst = result.points[result.worst_point]
    # Where nothing does damage, the ranges show which part of the toe is nearest to it.
    name = "utilisation" if any(point.utilisation for point in points) else "max_range_mpa"
    label = "Utilisation" if name == "utilisation" else "Largest range (MPa)"
    if case.HasField("surface_mm"):
        triangles = numbers_of(case.surface_mm, "values").reshape(-1, 3, 3)
        caption = f"The model round the toe, with the worst point at ({place_of(worst)}) mm ringed."
        draw = partial(_picture, triangles, points, points.index(worst), name, label)
        yield Sketch(caption, draw, height_inches=3.1)
    if len(points) > 1:
        draw = partial(_along, points, worst, name, label)
        yield Sketch(f"{label.removesuffix(' (MPa)')} along the toe.", draw, True, 2.4)
    if case.points and (given := case.points[result.worst_point]).read_outs:
        caption = "The stress across the toe at the worst point, from its read-out points"
        yield Sketch(
            f"{caption}{', by ' * bool(case.method)}{case.method}.",
            partial(_extrapolation, given),
            True,
            2.4,
        )
    yield spectrum_sketch(result.worst_plane, "The spectrum on the worst point's worst plane.")


def _picture(
    triangles: wl.Array, points: list[Any], worst: int, name: str, label: str, axes: Any
) -> None:
    from matplotlib.collections import LineCollection

    toe_mm = np.array([(point.x_mm, point.y_mm, point.z_mm) for point in points])
    values = np.array([getattr(point, name) for point in points])
    image, (x, y), is_hidden = min(
        (_seen(triangles, toe_mm, worst, side) for side in (1, -1)), key=lambda seen: seen[2].sum()
    )
    axes.imshow((255 * image.clip(0, 1)).astype(np.uint8), origin="lower", interpolation="none")
    places = np.column_stack([x, y])
    middles = np.vstack([places[:1], (places[1:] + places[:-1]) / 2, places[-1:]])
    top = max(values.max(), 1.0) if name == "utilisation" else values.max() or 1.0
    lines = LineCollection(
        list(np.stack([middles[:-1], places, middles[1:]], axis=1)),
        array=values,
        cmap="turbo",
        clim=(0, top),
        linewidths=np.where(is_hidden, 0.7, 3.5),
        capstyle="round",
    )
    axes.add_collection(lines)
    axes.plot(x[worst], y[worst], "o", ms=12, mfc="none", mec="black", mew=1.2)
    axes.set_axis_off()
    bar = axes.figure.colorbar(lines, ax=axes, label=label, shrink=0.75, aspect=25)
    if name == "utilisation":
        bar.ax.axhline(1, color="black", lw=1)


def _seen(
    triangles: wl.Array, toe_mm: wl.Array, worst: int, side: int
) -> tuple[wl.Array, wl.Array, Any]:
    """Return the image, the toe's pixels in it, and which of them the model hides."""
    view = view_of(triangles, toe_mm, worst, side)
    image, nearness = rendered(triangles, view)
    x, y, near = view.pixels(toe_mm).T
    return image, np.array([x, y]), nearness[y.astype(int), x.astype(int)] > near + _HIDDEN_PIXELS


def _along(points: list[Any], worst: Any, name: str, label: str, axes: Any) -> None:
    along = [point.along_mm for point in points]
    values = [getattr(point, name) for point in points]
    axes.plot(along, values, color=BLUE, marker="." * (len(points) < 40) or None, label=label)
    if name == "utilisation":
        if any(point.combined_utilisation for point in points):
            combined = [point.combined_utilisation or np.nan for point in points]
            axes.plot(
                along, combined, color=ORANGE, lw=0.9, ls="--", label="With shear, by the code"
            )
            axes.legend()
        if max(values) > 0.2:
            axes.axhline(1, color=RED, lw=0.9)
    axes.plot(worst.along_mm, getattr(worst, name), "o", ms=8, mfc="none", mec="black")
    axes.set(xlabel="Along the toe (mm)", ylabel=label)
    axes.set_ylim(0, 1.08 * axes.get_ylim()[1])


def _extrapolation(point: Any, axes: Any) -> None:
    distances = [0.0, *(each.distance_mm for each in point.read_outs)]
    stresses = np.array([point.normal_mpa, *(each.normal_mpa for each in point.read_outs)])
    largest = np.sort(np.argsort(-np.abs(stresses[0]), kind="stable")[: len(SERIES)])
    between = np.linspace(0, max(distances), 30)
    for step, colour in zip(largest, SERIES, strict=False):
        own = stresses[:, step]
        if len(set(distances)) == len(distances) > 2:
            curve = np.polynomial.Polynomial.fit(distances, own, len(distances) - 2)
            axes.plot(between, curve(between), color=colour, lw=0.9, ls="--")
        axes.plot(distances[1:], own[1:], "o", color=colour, label=f"Step {step + 1}")
        axes.plot(0, own[0], "D", color=colour, mfc="white", clip_on=False, zorder=4)
    axes.axvline(0, color=GREY, lw=0.6)
    axes.set(xlabel="From the toe (mm)", ylabel="Stress for a factor of 1 (MPa)", xlim=(0, None))
    axes.legend()
