"""Refuses pandas objects that are paired by position, though their labels have another order."""

from collections.abc import Iterator
from typing import Any

from weldlife.core.errors import InputError, shown

_Axis = tuple[str, Any]
"""A field's name, and the labels of one of its axes if it has any."""


def check_labels(case: Any) -> None:
    """Take the case before its fields become arrays."""
    for (name, labels), (other, others) in _paired_axes(case):
        if labels is None or others is None or labels.equals(others):
            continue
        if len(labels) == len(others) and set(labels) == set(others):
            raise InputError(
                name,
                f"has the labels {shown(list(labels[:8]))}, which {other} has in the order "
                f"{shown(list(others[:8]))}. They are paired by position: reindex it, or give an "
                "array",
            )


def _paired_axes(case: Any) -> Iterator[tuple[_Axis, _Axis]]:
    def axis(name: str, number: int) -> _Axis:
        axes = getattr(getattr(case, name), "axes", ())
        return name, axes[number] if len(axes) >= -number else None

    rows, columns = -2, -1
    yield axis("loads", rows), axis("unit_stress_mpa", columns)
    yield axis("cycles", columns), axis("range_mpa", columns)
    yield axis("cycles", rows), axis("range_mpa", rows)
    for name in ("range_mpa", "unit_stress_mpa", "density_mpa2_per_hz"):
        yield axis("resistance_index", columns), axis(name, rows)
