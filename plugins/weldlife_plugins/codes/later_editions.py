"""The curves of DNV-RP-C203 (2024) and EN 1993-1-9 (2025), built on the earlier editions."""

from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

import attrs

import weldlife as wl
from weldlife import About
from weldlife_plugins.codes import dnv

WELDLIFE_API = 1

DNV_CURVES = wl.Source("DNV-RP-C203", "2024", "S-N curves", "unchecked")
EN_CURVES = wl.Source("EN 1993-1-9", "2025", "fatigue strength curves", "unchecked")

Base = Callable[[wl.Detail], wl.Resistance]


class DnvRow(NamedTuple):
    m1: float
    log_a1_air: float
    log_a1_seawater_cp: float
    log_a2: float


DNV_2024 = {
    "B1": DnvRow(4, 15.117, 14.977, 17.222),
    "B2": DnvRow(4, 14.885, 14.745, 16.931),
    "C": DnvRow(3.5, 13.640, 13.431, 16.615),
    "C1": DnvRow(3.5, 13.473, 13.264, 16.377),
    "C2": DnvRow(3.5, 13.301, 13.091, 16.130),
}


class Dnv2024(wl.CodeEdition):
    name, code, edition = "dnv-rp-c203:2024", "dnv-rp-c203", "2024"
    title = "DNV-RP-C203 (2024): new curves B1 to C2"
    sources = (DNV_CURVES,)

    def resistance(
        self, detail: wl.Detail, options: object, base: Base, calculation: wl.Calculation
    ) -> wl.Resistance:
        earlier, category = base(detail), detail.category
        if category not in DNV_2024:
            calculation.step(DNV_CURVES, f"Curve {category} is that of 2016")
            return earlier
        environment = detail.options.get("environment", "air")
        if environment == "free-corrosion":
            problem = f"got {environment!r}, for which the 2024 curve {category} is not known"
            raise wl.InputError("options.environment", f"{problem}; use the edition 2016")
        column = "log_a1_air" if environment == "air" else "log_a1_seawater_cp"
        old, new = dnv.TABLE[category], DNV_2024[category]
        row = old._replace(**new._asdict(), range_1e7_mpa=10 ** ((new.log_a2 - 7) / dnv.M2))
        # The thickness effect and the DFF are as in 2016: take them from what they did there.
        plain = dnv.two_slopes(old, getattr(old, column))
        assert isinstance(earlier.curve, wl.SNCurve)
        thickness = earlier.curve.reference_range_mpa / plain.reference_range_mpa
        limit_mpa = (earlier.curve.fatigue_limit_mpa or 0) * row.range_1e7_mpa / old.range_1e7_mpa
        calculation.step(
            DNV_CURVES,
            f"Curve {category} of 2024 takes its place; life is unlimited up to",
            limit_mpa,
            "MPa",
            formula="log N = log ā - m log Δσ",
            numbers=f"{getattr(row, column)} - {row.m1} log Δσ, then {row.log_a2} - 5 log Δσ",
        )
        curve = dnv.two_slopes(row, getattr(row, column)).scaled(thickness)
        curve = attrs.evolve(curve, fatigue_limit_mpa=limit_mpa)
        return attrs.evolve(earlier, curve=curve, source=DNV_CURVES)


class EnShape(NamedTuple):
    m1: float
    knee_cycles: float
    m2: float


EN_2025 = {
    "mild notch": EnShape(5, 2e6, 9),
    "sharp notch": EnShape(3, 2e6, 5),
    "welded, category 71 or higher": EnShape(3, 5e6, 5),
    "welded, below category 71": EnShape(3, 1e7, 5),
}


@attrs.frozen(kw_only=True)
class EnOptions:
    notch: Annotated[Literal["mild", "sharp"] | None, About("Of an unwelded detail")] = None


class En2025(wl.CodeEdition):
    name, code, edition = "en1993-1-9:2025", "en1993-1-9", "2025"
    title = "EN 1993-1-9 (2025): its curves, with the categories and factors of 2005"
    options = EnOptions
    sources = (EN_CURVES,)

    def resistance(
        self, detail: wl.Detail, options: EnOptions, base: Base, calculation: wl.Calculation
    ) -> wl.Resistance:
        earlier = base(detail)
        is_unwelded = detail.options.get("condition") == "unwelded" and earlier.stress == "normal"
        if is_unwelded != (options.notch is not None):
            problem = "goes with the condition unwelded, under normal stress; give both or neither"
            raise wl.InputError("options.notch", problem)
        calculation.notice(
            "other-edition",
            "Only the curves are those of 2025. The categories, size effect and partial factors "
            "are those of 2005: check them against the new edition.",
            field="edition",
        )
        if earlier.stress == "shear":
            calculation.step(EN_CURVES, "The curve for shear is that of 2005")
            return earlier
        side = "category 71 or higher" if float(earlier.category) >= 71 else "below category 71"
        kind = f"{options.notch} notch" if options.notch else f"welded, {side}"
        m1, knee_cycles, m2 = EN_2025[kind]
        assert isinstance(earlier.curve, wl.SNCurve)
        strength_mpa = earlier.curve.reference_range_mpa
        limit_mpa = strength_mpa * (2e6 / knee_cycles) ** (1 / m1)
        calculation.step(
            EN_CURVES,
            f"Constant-amplitude limit: {kind}",
            limit_mpa,
            "MPa",
            numbers=f"slope {m1:g} to {knee_cycles:g} cycles, then {m2:g} to 1e8",
        )
        curve = wl.SNCurve(
            strength_mpa,
            2e6,
            m1,
            limit_mpa,
            knees=[wl.Knee(cycles=knee_cycles, slope=m2)],
            cutoff_mpa=limit_mpa * (knee_cycles / 1e8) ** (1 / m2),
        )
        return attrs.evolve(earlier, curve=curve, source=EN_CURVES)


@wl.hookimpl
def weldlife_code_editions() -> list[wl.CodeEdition]:
    return [Dnv2024(), En2025()]
