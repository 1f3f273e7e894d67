"""Picks the points of a weld line that a table shows."""

from typing import Any

import numpy as np

_MOST_ROWS = 24


def place_of(point: Any) -> str:
    return ", ".join(f"{round(mm, 2) + 0.0:.8g}" for mm in (point.x_mm, point.y_mm, point.z_mm))


def stretches(result: Any, most: int) -> list[int]:
    """Return the worst point of each of at most so many stretches of the toe."""

    def badness(index: int) -> tuple[bool, float, float]:
        point = result.points[index]
        return index == result.worst_point, point.utilisation, point.max_range_mpa

    parts = np.array_split(np.arange(len(result.points)), most)
    return [max(part.tolist(), key=badness) for part in parts if part.size]


def _cell(point: Any, name: str) -> float:
    value: float = getattr(point, name)
    return round(value, 3) if name.endswith("_mm") else value


def weld_tables(result: Any) -> list[tuple[str, list[str], list[list[object]]]]:
    """Return the name, the columns and the rows of each table."""
    names = ["along_mm", "x_mm", "y_mm", "z_mm", "max_range_mpa", "damage", "utilisation"]
    shown, worst = stretches(result, _MOST_ROWS), result.points[result.worst_point]
    rows: list[list[object]] = [
        [index, *(_cell(result.points[index], name) for name in names)] for index in shown
    ]
    is_all = len(shown) == len(result.points)
    steps = zip(worst.normal_mpa, worst.shear_mpa, worst.parallel_mpa, strict=True)
    return [
        (
            "along the toe" if is_all else "the worst of each stretch of the toe",
            ["point", *names],
            rows,
        ),
        (
            "hot-spot stresses of each load step at the worst point",
            ["step", "across_the_toe_mpa", "shear_mpa", "along_the_toe_mpa"],
            [[number, *stresses] for number, stresses in enumerate(steps, 1)],
        ),
    ]
