"""What in a user's own curve is unlike any metal's."""

from collections.abc import Iterator

from weldlife.core.notices import Notice, Stricter
from weldlife.damage.curve import SNCurve

_STRONGEST_MPA = 1500.0
_LEAST_KPA = 25_000.0
"""No welded detail is stronger in psi, and few are weaker in kPa."""
_NEAR, _SAME = 1.15, 1.005
_PSI_PER_MPA = 145.04
_LARGEST_SAFETY_FACTOR = 10.0


def doubts_of_curve(curve: SNCurve, field: str) -> Iterator[Notice]:
    if (range_mpa := max(curve.range_mpa(2e6), curve.fatigue_limit_mpa or 0.0)) > _STRONGEST_MPA:
        yield Notice(
            "unit-doubt",
            f"No metal bears {range_mpa:.6g} MPa for 2e6 cycles: is the curve in psi or kPa?",
            field=f"{field}.reference_range_mpa",
            stricter=Stricter("the curve in psi", range_factor=_PSI_PER_MPA)
            if range_mpa < _LEAST_KPA
            else Stricter("the curve in kPa", range_factor=1e3),
        )
    elif (
        curve.knees
        and (factor := curve.range_mpa(curve.reference_cycles) / curve.reference_range_mpa) > _SAME
        and curve.reference_range_mpa > (curve.fatigue_limit_mpa or 0.0) / _SAME
    ):
        yield Notice(
            "curve-contradicted",
            "The reference point lies past a knee, but is taken on the first slope, so the curve "
            f"gives {curve.range_mpa(curve.reference_cycles):.4g} MPa there. Give a point before "
            "the first knee.",
            field=f"{field}.reference_cycles",
            stricter=Stricter("the curve through that point", range_factor=min(factor, 1e30)),
        )
    elif (
        limit_mpa := curve.fatigue_limit_mpa or 0.0
    ) > _NEAR * curve.reference_range_mpa and 1e6 <= curve.reference_cycles <= 2e6:
        swapped = {"reference_range_mpa": limit_mpa, "fatigue_limit_mpa": curve.reference_range_mpa}
        yield Notice(
            "curve-contradicted",
            f"The fatigue limit lies far above the range at {curve.reference_cycles:g} cycles: are "
            "the two swapped? If not, give a point above the limit.",
            field=f"{field}.fatigue_limit_mpa",
            stricter=Stricter(
                "the two swapped", values={f"{field}.{name}": mpa for name, mpa in swapped.items()}
            ),
        )


def doubts_of_damage_limit(limit: float | None) -> Iterator[Notice]:
    if limit is not None and limit > 1:
        meant = 1 / limit if limit <= _LARGEST_SAFETY_FACTOR else min(limit / 100, 1.0)
        yield Notice(
            "unit-doubt",
            f"damage_limit is {limit:g}, and so above 1: is it a safety factor, or in per cent?",
            field="damage_limit",
            stricter=Stricter(f"a limit of {meant:.3g}", values={"damage_limit": meant}),
        )
