"""BS 7910's two-stage growth law for steel in air."""

import math
from typing import Annotated, Literal

import attrs

import weldlife as wl

_CHECKED = wl.Source("BS 7910", "", "two-stage law, mean curve for R < 0.5", "secondary")
_UNCHECKED = wl.Source("BS 7910", "", "two-stage law, other curves", "unchecked")
_HIGH_RATIO = 0.5
_THRESHOLD_N_MM = 63.0
_MPA_SQRT_M_PER_N_MM = math.sqrt(1e-3)
_STAGES = {
    # By curve, and by whether R ≥ 0.5: C and m of stages A and B, in mm/cycle and N/mm^1.5.
    ("mean", False): ((1.21e-26, 8.16), (3.98e-13, 2.88)),
    ("design", False): ((4.37e-26, 8.16), (6.77e-13, 2.88)),
    ("mean", True): ((4.80e-18, 5.10), (5.86e-13, 2.88)),
    ("design", True): ((2.10e-17, 5.10), (1.29e-12, 2.88)),
}


@attrs.frozen(kw_only=True)
class Options:
    curve: Annotated[
        Literal["mean", "design"] | None,
        wl.About("design, the mean plus two standard deviations, if unset"),
    ] = None
    stress_ratio: Annotated[
        float | None,
        wl.About("R, residual stress included; 0.5 or more, as welded, if unset", below=1),
    ] = None


class TwoStage(wl.GrowthLaw):
    name = "bs7910"
    title = "BS 7910: two stages for steel in air, with a threshold of 63 N/mm^1.5"
    sources = (_CHECKED, _UNCHECKED)
    options = Options
    example_options = (
        {},
        {"curve": "mean"},
        {"stress_ratio": 0.1},
        {"curve": "mean", "stress_ratio": 0.1},
    )

    def curve(self, options: Options, calculation: wl.Calculation) -> wl.GrowthCurve:
        is_high = options.stress_ratio is None or options.stress_ratio >= _HIGH_RATIO
        key = options.curve or "design", is_high
        source = _CHECKED if key == ("mean", False) else _UNCHECKED
        calculation.step(source, f"The {key[0]} curve, in air", is_default=options.curve is None)
        label = "R ≥ 0.5, as welded" if is_high else "R < 0.5"
        calculation.step(source, label, is_default=options.stress_ratio is None)
        if not is_high:
            calculation.notice(
                "stress-ratio-contradicted",
                f"stress_ratio is {options.stress_ratio:g}, but the case has 0.5 or more. A weld "
                "has that until fracture.residual_stress_mpa says otherwise.",
                field="stress_ratio",
                stricter=wl.Stricter("the case's own ratio", values=_high_ratio),
            )
        (c_a, m_a), (c_b, m_b) = _STAGES[key]
        starts = _THRESHOLD_N_MM, (c_b / c_a) ** (1 / (m_a - m_b))
        stages = []
        for name, (c, m), start in zip("AB", _STAGES[key], starts, strict=True):
            above = start * _MPA_SQRT_M_PER_N_MM
            stages.append(wl.GrowthStage(c * 1e-3 / _MPA_SQRT_M_PER_N_MM**m, m, above))
            calculation.step(
                source,
                f"Stage {name} above",
                above,
                "MPa√m",
                formula="da/dN = C ΔK^m",
                numbers=f"{c:g} ΔK^{m:g} mm/cycle, for ΔK in N/mm^1.5",
            )
        return wl.GrowthCurve(stages)


def _high_ratio(loading: wl.LoadingFacts) -> dict[str, float] | None:
    is_high = loading.stress_ratio is not None and loading.stress_ratio >= _HIGH_RATIO
    return {"stress_ratio": _HIGH_RATIO} if is_high else None
