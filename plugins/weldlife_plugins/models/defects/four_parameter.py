"""The four-parameter model for ductile cast iron."""

import weldlife as wl
from weldlife_plugins.models.defects import formulas
from weldlife_plugins.models.defects.options import FourParameterOptions
from weldlife_plugins.models.defects.regions import (
    HARDNESS,
    METHOD,
    REGION_I,
    REGION_II,
    REGION_III,
    applied_ratio,
    governing,
    location_of,
    notice_mean_stress,
    region_limits_mpa,
)
from weldlife_plugins.models.defects.thresholds import check_threshold, threshold_at_the_limit

_IRON = {"hardness_hv": 200, "tensile_strength_mpa": 560, "threshold_mpa_sqrt_m": 12.5}


class FourParameter(wl.DefectModel):
    name = "four-parameter"
    title = "Four-parameter model: the lowest of the matrix, small-defect and long-crack limits"
    sources = (METHOD, REGION_I, REGION_II, REGION_III, HARDNESS)
    options = FourParameterOptions
    example_options = (
        _IRON,
        _IRON | {"stress_ratio": -0.47, "alpha": 0.38, "region_boundary_um": 3000},
        _IRON | {"stress_ratio": 0, "residual_stress_mpa": -70, "location": "internal"},
        {
            "hardness_hv": 200,
            "tensile_strength_mpa": 560,
            "stress_ratio": 0,
            "residual_stress_mpa": 50,
            "threshold_points": [
                {"stress_ratio": -1, "threshold_mpa_sqrt_m": 14},
                {"stress_ratio": 0.5, "threshold_mpa_sqrt_m": 5},
            ],
        },
    )

    def fatigue_limit(
        self, sqrt_area_um: float, options: FourParameterOptions, calculation: wl.Calculation
    ) -> wl.DefectLimit:
        check_threshold(options)
        threshold = options.threshold_mpa_sqrt_m
        if threshold is None:
            k_per_mpa = 1 / formulas.long_crack_limit_mpa(sqrt_area_um, 1.0, location_of(options))
            ratio = applied_ratio(options)
            threshold = threshold_at_the_limit(k_per_mpa, ratio, options, calculation)
        limits_mpa = region_limits_mpa(sqrt_area_um, threshold, options, calculation)
        lowest_mpa, boundary_um = min(limits_mpa.values()), options.region_boundary_um
        regions = list(limits_mpa)
        if boundary_um is not None:
            regions.remove("III" if sqrt_area_um < boundary_um else "II")
            calculation.step(METHOD, "Region III starts at the given size", boundary_um, "µm")
        region = min(regions, key=limits_mpa.__getitem__)
        if limits_mpa[region] > lowest_mpa:
            calculation.notice(
                "lower-region",
                f"region_boundary_um puts the limit {limits_mpa[region] / lowest_mpa - 1:.1%} "
                "above the lowest of the three regions.",
                field="region_boundary_um",
                stricter=wl.Stricter(
                    "the lowest region's limit", range_factor=limits_mpa[region] / lowest_mpa
                ),
            )
        notice_mean_stress(limits_mpa[region], limits_mpa, options, calculation)
        return governing(region, limits_mpa[region], options, calculation)
