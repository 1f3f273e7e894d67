"""Works out how much of the factors that a file states is left open by those that are given."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import attrs

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.options import ReadOptions

OF_A_NOTCH = (
    r"\b(?:scfs?|k ?[tf]|stress concentrations?|concentration factor|kerb(?:faktor|formzahl)"
    r"|(?:misalignment|magnification|notch|hot ?spot) factor)\b|応力集中係数"
)
OF_DYNAMICS = (
    r"\b(?:d[al]f|dynamic (?:load )?(?:amplification|factor|magnification)|impact factor"
    r"|(?:phi|φ)[23]|schwingbeiwert|sto(?:ß|ss)faktor|coefficient dynamique)\b|衝撃係数"
)
_CODE = "calibration-factor"
_SCF = "stress_concentration_factor"
_WITH_NOTCH = "the file's own stress concentration applied in full"
_WITH_DYNAMICS = "the file's own dynamic factor, and any stress concentration, applied in full"
_MISALIGNMENT = "misalignment"
"""Its factor comes on top of that of the joint's shape."""
WITH_LAMBDA = "λ = 2"
STATED_ROUNDING = 1.005


def unanswered(
    stated: Sequence[tuple[str, float]], unit: str, options: ReadOptions
) -> Iterator[wl.Notice]:
    """Any scale answers a calibration. The detail's own factors need one that is as large."""
    largest: dict[str, tuple[float, str]] = {}
    calibration = 1.0
    for name, factor in stated:
        if not 1 < factor < 1e30:
            continue
        if kind := _kind_of(name):
            kind = _MISALIGNMENT if re.search(r"misalign|\bk ?m\b", name) else kind
            largest[kind] = max(largest.get(kind, (1, "")), (factor, name))
            continue
        calibration = max(calibration, factor)
        if options.scale is None:
            yield wl.Notice(
                _CODE,
                f"its {name} of {factor:g} is taken as applied. Give --scale, even if it is 1.",
                field="scale",
                stricter=wl.Stricter("the file's own factor applied now", range_factor=factor),
            )
    spare = max(_beyond_conversion(unit, options) / calibration, 1)
    if (left := math.prod(factor for factor, _ in largest.values()) / spare) > STATED_ROUNDING:
        said = " times ".join(f"its {name} of {factor:g}" for factor, name in largest.values())
        reading = _WITH_DYNAMICS if _WITH_DYNAMICS in largest else _WITH_NOTCH
        yield wl.Notice(
            _CODE,
            f"{said} is taken as applied. Give --scf, at least {left:.4g}; or, if the numbers "
            "hold it already, write included after it.",
            field=_SCF,
            stricter=wl.Stricter(reading, range_factor=min(left, 1e30)),
        )


def is_calibration(notice: wl.Notice) -> bool:
    return notice.code == _CODE and notice.field != _SCF


def is_settled_by_scale(notice: wl.Notice, options: ReadOptions) -> bool:
    return is_calibration(notice) and options.scale is not None


def with_factors_given(
    notices: Iterable[wl.Notice], scf: float, dynamic_factor: float
) -> Iterator[wl.Notice]:
    """Leave in doubt only the share of a stated factor that the case's own do not cover."""
    for notice in notices:
        if (notice.code, notice.field) != (_CODE, _SCF) or (stricter := notice.stricter) is None:
            yield notice
            continue
        if stricter.reading == WITH_LAMBDA and scf:  # any λ that is given will do
            continue
        given = max(scf, 1) * (max(dynamic_factor, 1) if stricter.reading == _WITH_DYNAMICS else 1)
        if (left := stricter.range_factor / given) > STATED_ROUNDING:
            yield attrs.evolve(notice, stricter=attrs.evolve(stricter, range_factor=left))


def largest_stated(notices: Iterable[wl.Notice]) -> float:
    """Return the largest stress concentration factor that the files ask for."""
    readings = (n.stricter for n in notices if (n.code, n.field) == (_CODE, _SCF) and n.stricter)
    return max((e.range_factor for e in readings if e.reading != WITH_LAMBDA), default=1.0)


def _kind_of(name: str) -> str | None:
    if re.search(OF_DYNAMICS, name):
        return _WITH_DYNAMICS
    return _WITH_NOTCH if re.search(rf"{OF_A_NOTCH}|\bk ?m\b", name) else None


def _beyond_conversion(unit: str, options: ReadOptions) -> float:
    """On a load, a voltage or bare numbers, all of a scale may be needed to make stresses."""
    unit, scale = units.key(options.unit or unit), abs(options.scale or 1)
    if unit in units.STRAIN and options.modulus_mpa is None:
        return scale * units.size_ratio("MPa", unit) if options.scale else 1
    return scale if units.is_stress_or_strain(unit) or unit in ("mpa/kn", "mpa2/hz") else 1
