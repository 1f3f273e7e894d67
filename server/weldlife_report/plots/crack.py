"""Plots of crack growth: size against cycles, the scatter of life, and the stress at the toe."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from weldlife_report.entry import Entry
from weldlife_report.plots.canvas import BLUE, GREY, ORANGE, PALE, RED, Sketch, log_scale
from weldlife_report.plots.damage import falling_limit_sketches
from weldlife_report.wording import number

_LEVELS = 12


def sketches(entry: Entry) -> Iterator[Sketch]:
    result = entry.result
    if len(result.growth.cycles) > 1:
        caption = f"The crack's size against {'time' if _years_per_cycle(result) else 'cycles'}."
        yield Sketch(caption, partial(_growth, result), True, 2.6)
        caption = "ΔK under the largest range, against the crack's depth."
        yield Sketch(caption, partial(_intensity, result), True, 2.6)
    if result.diagram.line_lr:
        caption = "The crack's path on the failure assessment diagram."
        yield Sketch(caption, partial(_diagram, result.diagram), True, 2.6)
    yield from falling_limit_sketches(result)
    if result.toe.triangles:
        caption = "The largest principal stress near the toe, over the nominal stress."
        yield Sketch(caption, partial(_field, result.toe), True, 2.6)
        caption = "The stress across the crack plane, over the nominal stress, and the factor Fg."
        yield Sketch(caption, partial(_profile, result.toe), True, 2.6)
    quantiles = [each for each in result.life_quantiles if 0 < each.life_cycles < math.inf]
    if len(quantiles) > 1:
        caption = "The distribution of life, by Monte Carlo."
        yield Sketch(caption, partial(_lives, quantiles, result.total_cycles), height_inches=2.2)


def _years_per_cycle(result: Any) -> float:
    """Return 0 if the loading has no duration, or the life no end."""
    return float(result.life_years / result.life_cycles) if 0 < result.life_cycles < math.inf else 0


def _growth(result: Any, axes: Any) -> None:
    from matplotlib.ticker import FuncFormatter

    growth, years = result.growth, _years_per_cycle(result)
    across = np.array(growth.cycles) * (years or 1)
    axes.plot(across, growth.depth_mm, color=BLUE, label="Depth a")
    if growth.half_length_mm:
        axes.plot(across, growth.half_length_mm, color=ORANGE, label="Half-length c")
    if result.total_cycles <= 2 * growth.cycles[-1]:
        end = result.total_cycles * (years or 1)
        axes.axvline(end, color=RED, lw=0.8, ls="--", label="End of the loading")
    axes.locator_params(axis="x", nbins=4)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axes.set_xlabel("Time (years)" if years else "Cycles")
    axes.set(ylabel="Size (mm)", xlim=(0, None), ylim=(0, None))
    axes.legend(loc="upper left")


def _intensity(result: Any, axes: Any) -> None:
    growth = result.growth
    axes.plot(growth.depth_mm, growth.k_deep_mpa_sqrt_m, color=BLUE, label="Deepest point")
    if growth.k_surface_mpa_sqrt_m:
        axes.plot(growth.depth_mm, growth.k_surface_mpa_sqrt_m, color=ORANGE, label="Surface")
    if result.threshold_mpa_sqrt_m:
        axes.axhline(result.threshold_mpa_sqrt_m, color=GREY, lw=0.8, ls="--", label="Threshold")
    log_scale(axes, "x", min(growth.depth_mm) / 1.2, max(growth.depth_mm) * 1.2)
    axes.set(xlabel="Depth (mm)", ylabel="ΔK (MPa√m)", ylim=(0, None))
    axes.legend(loc="upper left")


def _diagram(diagram: Any, axes: Any) -> None:
    lr, kr = diagram.path_lr, diagram.path_kr
    axes.fill_between(diagram.line_lr, diagram.line_kr, color=PALE, alpha=0.4, lw=0)
    axes.plot(diagram.line_lr, diagram.line_kr, color=RED, label="Failure line")
    axes.plot(lr, kr, color=BLUE, label="Path")
    axes.plot(lr[0], kr[0], "o", color=BLUE, ms=4, label="Initial crack")
    axes.plot(lr[-1], kr[-1], "x", color=BLUE, ms=6, label="End of life")
    axes.set(xlabel="Lr, towards collapse", ylabel="Kr, towards fracture")
    axes.set(xlim=(0, 1.1 * max(*lr, diagram.line_lr[-1])), ylim=(0, 1.35 * max(*kr, 1)))
    axes.legend(loc="upper right", ncols=2)


def _field(toe: Any, axes: Any) -> None:
    from matplotlib.ticker import MaxNLocator

    x_mm, y_mm, stress = map(np.array, (toe.x_mm, toe.y_mm, toe.principal_stress))
    triangles = np.array(toe.triangles).reshape(-1, 3)
    levels = MaxNLocator(_LEVELS, steps=[1, 2, 2.5, 5, 10]).tick_values(stress.min(), stress.max())
    filled = axes.tricontourf(x_mm, y_mm, triangles, stress, levels=levels, cmap="YlGnBu")
    axes.plot([0, 0], [0, y_mm.min()], color=RED, lw=0.8, ls="--", label="Crack plane")
    axes.set(xlabel="Along the load (mm)", ylabel="Height (mm)", aspect="equal")
    # The outermost triangles leave a ragged edge.
    reach_mm = 0.7 * min(-x_mm.min(), x_mm.max(), -y_mm.min())
    axes.set(xlim=(-reach_mm, reach_mm), ylim=(-reach_mm, reach_mm))
    axes.grid(False)
    axes.legend(title=f"Kt = {number(toe.stress_concentration_factor, 3)}", loc="upper right")
    axes.figure.colorbar(filled, ax=axes).outline.set_visible(False)


def _profile(toe: Any, axes: Any) -> None:
    depths_mm = np.array(toe.depth_mm)
    axes.plot(depths_mm, toe.profile, color=BLUE, label="Stress")
    axes.plot(depths_mm, toe.gradient_factor, color=ORANGE, label="Fg of a crack this deep")
    log_scale(
        axes, "x", max(depths_mm[depths_mm > 0].min(), depths_mm.max() / 3e3), depths_mm.max()
    )
    axes.set(xlabel="Depth (mm)", ylabel="Factor")
    axes.legend(loc="upper right")


def _lives(quantiles: list[Any], total_cycles: float, axes: Any) -> None:
    lives = [each.life_cycles for each in quantiles]
    axes.plot(lives, [100 * each.probability for each in quantiles], "o-", color=BLUE, ms=3.5)
    if total_cycles > lives[0] / 100:
        lives.append(total_cycles)
        axes.axvline(total_cycles, color=RED, lw=0.8, ls="--", label="End of the loading")
        axes.legend(loc="lower right")
    log_scale(axes, "x", min(lives) / 1.3, max(lives) * 1.3)
    axes.set(xlabel="Life (cycles)", ylabel="Cracks that have failed (%)", ylim=(0, 100))
