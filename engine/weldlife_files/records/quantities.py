"""Units that are quotients, or that only these tables have, as a column's header spells them."""

import math
import re
from collections.abc import Iterator, Mapping

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.cells import normal
from weldlife_files.table.conversion import if_larger
from weldlife_files.table.data_file import Column, DataFile

LENGTH_M = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "ft": 0.3048, "in": 0.0254}
_KN_PER_KIP = 4.4482216152605
FORCE_KN = {
    "kn": 1.0,
    "n": 1e-3,
    "mn": 1e3,
    "kg": 9.80665e-3,
    **dict.fromkeys(("t", "tonne", "tonnes"), 9.80665),
    **dict.fromkeys(("kip", "kips"), _KN_PER_KIP),
    **dict.fromkeys(("lb", "lbs", "lbf"), _KN_PER_KIP / 1e3),
}


def spelled(unit: str) -> str:
    return units.key(re.sub(r"(?i)[_ ]per[_ ]", "/", normal(unit)).replace("_", "/"))


def name_and_unit(column: Column, known: Mapping[str, float]) -> tuple[str, str]:
    """Split the header. What is in brackets is the unit; without any, it is a known ending."""
    name, unit = _split(re.sub(r"(?i)[_ ]per[_ ]", "/", normal(column.header)), known)
    has_unit_row = column.unit and column.unit != units.name_and_unit(column.header)[1]
    return name, spelled(column.unit) if has_unit_row else unit


def _split(text: str, known: Mapping[str, float]) -> tuple[str, str]:
    if units.MULTIPLIER.search(text):  # wherever it stands, it makes the unit another
        name, unit = units.name_and_unit(text)
        return name, spelled(unit)
    if found := re.fullmatch(r"(.*?)[(\[{](.*)[)\]}]\s*", text):
        return found[1], spelled(units.bare(found[2]))
    for gap in re.finditer(r"^|[\s_,]+|\s/\s*|(?<=\d)(?=[a-z])", text):
        if (unit := spelled(text[gap.end() :])) in known:
            return text[: gap.start()], unit
    return text, ""


def factor_of(
    file: DataFile, column: Column, known: Mapping[str, float], usual: str, given: str | None = None
) -> float | None:
    """Return the factor to Weldlife's unit; None if no unit is stated."""
    unit = spelled(given) if given else name_and_unit(column, known)[1]
    if unit and unit not in known:
        problem = f"{file.source_of(column)} is in {given or unit}; must be in such as {usual}"
        raise wl.InputError("unit", problem)
    return known.get(unit)


def overridden(source: str, own: str, given: str, ratio: float | None) -> Iterator[wl.Notice]:
    """`ratio` is what the file's own unit would do to the stresses; None if that is unknown."""
    if ratio is None or not math.isclose(ratio, 1):
        reading = f"the numbers in {own}"
        yield wl.Notice(
            "unit-overridden",
            f"The file gives {source} in {own}; it is read as {given}.",
            field="unit",
            stricter=wl.Stricter(reading) if ratio is None else if_larger(reading, ratio),
        )


def scaled(
    source: str, unit: str, factor: float, scale: float | None, *, is_confirmed: bool
) -> Iterator[wl.Notice]:
    """Question a scale on numbers that their unit has turned into Weldlife's, by `factor`."""
    size = abs(scale or 1)
    if size == 1 or (factor == 1 and (is_confirmed or size > 1)):
        return
    if factor != 1 and math.isclose(size, factor, rel_tol=0.03):
        problem = f"{source} is converted from {unit} already, so {size:g} would convert it twice"
        raise wl.InputError("scale", f"{problem}; leave the scale out")
    yield wl.Notice(
        "scaled-after-conversion",
        f"{source} is read in {unit}, which needs no scale, and is scaled by {size:g} as well."
        + " If that is meant, give the unit too." * (factor == 1),
        field="scale",
        stricter=if_larger("no scale", 1 / size),
    )


def unit_not_given(source: str, taken: str, *, is_doubtful: bool) -> wl.Notice:
    return wl.Notice(
        "unit-not-given",
        f"{source} has no unit, and is taken as {taken}.",
        field="unit",
        stricter=wl.Stricter("another unit") if is_doubtful else None,
    )
