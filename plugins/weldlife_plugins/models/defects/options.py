"""The options of the defect models."""

from collections.abc import Sequence
from typing import Annotated, Literal, TypeAlias

import attrs

from weldlife import About

TensileStrength: TypeAlias = Annotated[float, About("σB, for region I", at_least=10, at_most=1e4)]

Threshold: TypeAlias = Annotated[
    float, About("ΔKth at the effective stress ratio, for region III", at_least=0.1, at_most=100)
]


@attrs.frozen(kw_only=True)
class SharedOptions:
    hardness_hv: Annotated[float | None, About("Vickers", at_least=10, at_most=2000)] = None
    hardness_hb: Annotated[
        float | None, About("Brinell, in place of Vickers", at_least=80, at_most=450)
    ] = None
    stress_ratio: Annotated[
        float | None, About("R of the applied stress; -1 if unset", at_least=-100, below=1)
    ] = None
    residual_stress_mpa: Annotated[
        float, About("At the defect; negative in compression", at_least=-5000, at_most=5000)
    ] = 0.0
    alpha: Annotated[
        float | None, About("Exponent of R; from the hardness if unset", at_least=0, below=1)
    ] = None
    location: Annotated[
        Literal["surface", "near-surface", "internal"] | None,
        About("Of the defect; near-surface, the worst, if unset"),
    ] = None
    notch_factor: Annotated[
        float | None, About("Multiplies the limit; 1 if unset", at_least=0.01, at_most=1)
    ] = None
    threshold_stress_ratio: Annotated[
        float | None,
        About("The R for which the threshold holds; only to check it", at_least=-100, below=1),
    ] = None
    confirmed: Annotated[
        bool, About("The numbers are as meant: settles doubts of their unit or size")
    ] = False


@attrs.frozen(kw_only=True)
class ThresholdPoint:
    stress_ratio: Annotated[float, About("R", at_least=-100, at_most=0.99)]
    threshold_mpa_sqrt_m: Annotated[float, About("ΔKth at that R", at_least=0.1, at_most=100)]


@attrs.frozen(kw_only=True)
class FourParameterOptions(SharedOptions):
    tensile_strength_mpa: TensileStrength
    threshold_mpa_sqrt_m: Threshold | None = None
    threshold_points: Annotated[
        Sequence[ThresholdPoint],
        About("In place of one threshold: 2 to 50 measured ones, by rising R"),
    ] = ()
    region_boundary_um: Annotated[
        float | None, About("Region III starts here, not where it crosses region II", above=0)
    ] = None


@attrs.frozen(kw_only=True)
class MurakamiOptions(SharedOptions):
    tensile_strength_mpa: Annotated[
        TensileStrength | None, About("Only to warn where region I would be lower")
    ] = None
    threshold_mpa_sqrt_m: Annotated[
        Threshold | None, About("Only to warn where region III would be lower")
    ] = None


Options: TypeAlias = FourParameterOptions | MurakamiOptions
