"""A weld line's result for the terminal, and for ParaView."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from weldlife_cli.views.columns import table
from weldlife_report.fields import utilisation_text
from weldlife_report.weld_points import place_of, stretches

_MOST_ROWS = 16
_BAR_WIDTH = 24
_SCALARS = (
    "utilisation",
    "damage",
    "max_range_mpa",
    "max_shear_range_mpa",
    "plane_deg",
    "along_mm",
)
_BY_STEP = ("normal_mpa", "shear_mpa", "parallel_mpa")
_VTK_LINE, _VTK_VERTEX = 3, 1


def weld_lines(result: Any) -> Iterator[str]:
    worst = result.points[result.worst_point]
    figures = [
        ("worst_point", f"{result.worst_point}, at {place_of(worst)} mm"),
        ("failing_points", f"{result.failing_points} of {len(result.points)}"),
        ("damage", f"{worst.damage:.6g}"),
        ("max_range_mpa", f"{worst.max_range_mpa:.6g}, on the plane at {round(worst.plane_deg)}°"),
        ("max_shear_range_mpa", f"{worst.max_shear_range_mpa:.6g}"),
    ]
    if worst.HasField("combined_utilisation"):
        figures.append(("combined_utilisation", f"{worst.combined_utilisation:.6g}, with shear"))
    if result.HasField("permissible_life_years"):
        figures.insert(0, ("permissible_life_years", f"{result.permissible_life_years:.6g}"))
    yield table(figures)
    indices = stretches(result, _MOST_ROWS)
    shown = [result.points[index] for index in indices]
    # Where nothing does damage, the bars show the ranges.
    full = max(1.0, *(point.utilisation for point in shown))
    shares = [point.utilisation / full for point in shown]
    if not any(shares):
        shares = [
            point.max_range_mpa / (max(p.max_range_mpa for p in shown) or 1) for point in shown
        ]
    rows = [
        (
            f"{point.along_mm:.1f}",
            place_of(point),
            f"{point.max_range_mpa:.4g}",
            utilisation_text(point.utilisation, 3),
            "#" * round(_BAR_WIDTH * share) + " worst" * (index == result.worst_point),
        )
        for index, point, share in zip(indices, shown, shares, strict=True)
    ]
    yield ""
    yield table([("along_mm", "x, y, z", "max_range_mpa", "utilisation", ""), *rows], "    ")
    if len(shown) < len(result.points):
        yield "    the worst of each stretch; --json has every point"


def write_vtu(path: Path, result: Any, mm_per_unit: float) -> None:
    """Write the toe as one line, in the model's unit of length so that it lies on the model."""
    points, count = result.points, len(result.points)
    arrays = [_array(name, (getattr(point, name) for point in points)) for name in _SCALARS]
    arrays += [
        _array(f"{name}_{step + 1}", (getattr(point, name)[step] for point in points))
        for name in _BY_STEP
        for step in range(len(points[0].normal_mpa))
    ]
    places = (mm / mm_per_unit for point in points for mm in (point.x_mm, point.y_mm, point.z_mm))
    starts = range(max(count - 1, 1))
    cells = [(start, start + 1)[: min(count, 2)] for start in starts]
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">',
        f'<UnstructuredGrid><Piece NumberOfPoints="{count}" NumberOfCells="{len(cells)}">',
        f"<Points>{_array('Points', places, width=3)}</Points><Cells>",
        _array("connectivity", (index for cell in cells for index in cell), "Int64"),
        _array("offsets", (len(cells[0]) * (start + 1) for start in starts), "Int64"),
        _array("types", (_VTK_LINE if count > 1 else _VTK_VERTEX for _ in starts), "UInt8"),
        '</Cells><PointData Scalars="utilisation">',
        *arrays,
        "</PointData></Piece></UnstructuredGrid></VTKFile>\n",
    ]
    path.write_text("\n".join(lines), encoding="utf-8")


def _array(name: str, values: Iterable[float], kind: str = "Float64", width: int = 1) -> str:
    components = f' NumberOfComponents="{width}"' * (width > 1)
    head = f'<DataArray type="{kind}" Name="{name}"{components} format="ascii">'
    return f"{head}{' '.join(map(repr, values))}</DataArray>"
