"""Murakami's √area model."""

import weldlife as wl
from weldlife_plugins.models.defects import formulas
from weldlife_plugins.models.defects.options import MurakamiOptions
from weldlife_plugins.models.defects.regions import (
    HARDNESS,
    HIGH_RATIO,
    METHOD,
    REGION_II,
    governing,
    location_of,
    notice_mean_stress,
    region_limits_mpa,
    threshold_ratio,
    vickers_hardness_of,
)

_MURAKAMI_MAX_UM = 1000.0


class Murakami(wl.DefectModel):
    name = "murakami"
    title = "Murakami's √area model, for defects up to 1000 µm"
    sources = (REGION_II, METHOD, HARDNESS)
    options = MurakamiOptions
    example_options = (
        {"hardness_hv": 200},
        {"hardness_hb": 190, "stress_ratio": 0, "location": "surface", "notch_factor": 0.67},
    )

    def fatigue_limit(
        self, sqrt_area_um: float, options: MurakamiOptions, calculation: wl.Calculation
    ) -> wl.DefectLimit:
        threshold = options.threshold_mpa_sqrt_m
        limits_mpa = region_limits_mpa(sqrt_area_um, threshold, options, calculation)
        if sqrt_area_um > _MURAKAMI_MAX_UM:
            calculation.notice(
                "outside-validity",
                f"Above {_MURAKAMI_MAX_UM:g} µm the √area model may overstate the fatigue limit. "
                "Use the model four-parameter.",
                stricter=wl.Stricter("a long crack's threshold")
                if options.threshold_mpa_sqrt_m is None
                else None,
            )
        for region, limit_mpa in limits_mpa.items():
            if limit_mpa < limits_mpa["II"]:
                calculation.notice(
                    "lower-region",
                    f"Region {region} gives a lower limit, which this model ignores. "
                    "Use the model four-parameter.",
                    stricter=wl.Stricter(
                        f"region {region}'s limit", range_factor=limits_mpa["II"] / limit_mpa
                    ),
                )
        notice_mean_stress(limits_mpa["II"], limits_mpa, options, calculation)
        if options.stress_ratio is None and threshold is not None:
            _notice_long_crack_at_high_ratio(limits_mpa, options, calculation)
        hardness_hv, location = vickers_hardness_of(options), location_of(options)
        reversed_mpa = formulas.small_defect_limit_mpa(sqrt_area_um, hardness_hv, location)
        if reversed_mpa > 2 * 1.6 * hardness_hv:
            calculation.notice(
                "outside-validity",
                "For so small a defect the √area model exceeds the limit of steel with no defect, "
                "an amplitude of about 1.6 HV. Use the model four-parameter.",
                stricter=wl.Stricter(
                    "the limit of steel with no defect",
                    range_factor=reversed_mpa / (2 * 1.6 * hardness_hv),
                ),
            )
        return governing("II", limits_mpa["II"], options, calculation)


def _notice_long_crack_at_high_ratio(
    limits_mpa: dict[str, float], options: MurakamiOptions, calculation: wl.Calculation
) -> None:
    """Judging this model again at a higher R would not show region III, which it ignores."""
    fall = formulas.fall_with_ratio(threshold_ratio(options), HIGH_RATIO)
    if fall < 1 and (factor := limits_mpa["II"] / (limits_mpa["III"] * fall)) > 1:
        calculation.notice(
            "stress-ratio-unset",
            "stress_ratio is not given, and the threshold falls as it rises.",
            field="stress_ratio",
            stricter=wl.Stricter(f"region III's limit at R = {HIGH_RATIO:g}", range_factor=factor),
        )
