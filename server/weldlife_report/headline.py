"""What a report says first about a case: its subject, and its main figures."""

from collections.abc import Sequence
from typing import NamedTuple

from weldlife.core.registry import installed_registry, offers_of
from weldlife_api.v1.common_pb2 import VERDICT_FAIL
from weldlife_report.entry import Entry
from weldlife_report.fields import scalars
from weldlife_report.labels import code_title
from weldlife_report.wording import label_and_unit, number, text_of

_TITLES = {
    "damage": "Fatigue damage and life",
    "count": "Rainflow count",
    "reliability": "Probability of failure",
    "defect": "Fatigue limit with defects",
    "sn_fit": "S-N curve from tests",
    "crack_growth": "Crack growth",
    "columnar": "Fatigue damage of many details",
    "weld_line": "Fatigue damage along a weld toe",
    "error": "Not assessed",
}
# For each figure, the first of its fields that the result has.
_FIGURES: dict[str, Sequence[tuple[str, ...]]] = {
    "damage": [
        ("remaining_life_years", "permissible_life_years", "permissible_life_cycles"),
        ("damage",),
        ("shear.damage", "equivalent_range_2e6_mpa", "max_range_mpa"),
    ],
    "count": [("equivalent_range_mpa",), ("max_range_mpa",), ("total_cycles",)],
    "reliability": [("failure_probability",), ("permissible_life_cycles",)],
    "defect": [("fatigue_limit_range_mpa",), ("sqrt_area_um",), ("tolerable_sqrt_area_um",)],
    "sn_fit": [("characteristic_range_mpa", "mean_range_mpa"), ("fat_class",), ("slope",)],
    "crack_growth": [
        ("life_years", "life_cycles"),
        ("inspection_interval_years", "inspection_interval_cycles"),
        ("critical_depth_mm", "end_depth_mm"),
        ("tolerable_depth_mm", "failure_probability"),
    ],
    "weld_line": [("permissible_life_years",), ("worst_plane.max_range_mpa",), ("failing_points",)],
    "columnar": [("failing_rows",), ("worst_row",)],
}
_LABELS = {
    "damage": "Damage D",
    "shear.damage": "Damage D, in shear",
    "worst_plane.max_range_mpa": "Largest range, worst point",
    "slope": "Slope m",
    "end_depth_mm": "Depth at the end",
    "inspection_interval_cycles": "Cycles between inspections",
    "fatigue_limit_range_mpa": "Fatigue limit",
    "sqrt_area_um": "Defect √area",
    "characteristic_range_mpa": "Characteristic strength",
    "mean_range_mpa": "Mean strength",
    "failure_probability": "Probability of failure",
}
_ENDS = {
    "final-depth": "until the final depth",
    "toughness": "until K reaches the toughness",
    "fracture": "until fracture",
    "collapse": "until collapse",
    "geometry-limit": "until the formulas' limit",
    "arrest": "the crack stops growing",
}


class Figure(NamedTuple):
    label: str
    value: str
    unit: str = ""
    remark: str = ""


def title_of(entry: Entry) -> str:
    if entry.kind == "custom":
        checks = [use.name for use in entry.response.provenance.plugins if use.kind == "check"]
        for offered, use in offers_of(installed_registry()).usable():
            if use.kind == "check" and use.name in checks[:1]:
                return offered.title
        return " ".join(["Check", *checks[:1]])
    return _TITLES.get(entry.kind) or label_and_unit(entry.kind)[0]


def basis_of(entry: Entry) -> str:
    """Name the code, the model or the check that the case rests on."""
    provenance = entry.response.provenance
    if entry.kind in ("damage", "weld_line"):
        result = getattr(entry.result, "worst_plane", entry.result)
        code = (
            f"{code_title(result.code)} ({provenance.edition})"
            if result.code
            else "the user's curve"
        )
        rule = "" if result.rule in (result.code, "curve") else f"rule {result.rule}"
        return ", ".join(
            filter(None, (code, result.category and f"category {result.category}", rule))
        )
    return ", ".join(
        code_title(use.name) if use.kind == "design code" else f"{use.kind} {use.name}"
        for use in provenance.plugins
        if use.kind != "check"
    )


def figures_of(entry: Entry) -> list[Figure]:
    if entry.kind == "error":
        return []
    values = dict(scalars(entry.result))
    numeric = [(name,) for name, value in values.items() if isinstance(value, float)]
    if entry.kind == "damage":
        _fit_to_damage(values, entry)
    figures = []
    for names in _FIGURES.get(entry.kind, numeric[:2]):
        if name := next((name for name in names if name in values), None):
            label, unit = label_and_unit(name.removeprefix("output.").replace("range_2e6", "range"))
            text = text_of(name, values[name], 3)
            remark = _remark(entry.kind, name, values)
            figures.append(
                Figure(_LABELS.get(name, label), text, "" if text == "unlimited" else unit, remark)
            )
    return figures


def life_caveat(entry: Entry) -> str:
    """Say why a damage case's permissible life is not the detail's, if it is not."""
    result = entry.result
    if result.HasField("shear"):
        return "without shear"
    fails_otherwise = (
        entry.response.verdict == VERDICT_FAIL and result.damage <= result.damage_limit
    )
    return "but another check fails" if fails_otherwise else ""


def _fit_to_damage(values: dict[str, object], entry: Entry) -> None:
    """Take out the figures that would flatter the detail."""
    if life_caveat(entry):
        values.pop("permissible_life_years", None)
        values.pop("permissible_life_cycles", None)
    if not values["damage"]:  # the equivalent range is 0, and the margin lies in the largest
        values.pop("equivalent_range_2e6_mpa", None)
        curve = entry.result.curve
        is_summed = any(each.code == "typical-loads" for each in entry.response.notices)
        if curve.fatigue_limit_mpa and not is_summed:
            values["against"] = f"fatigue limit {number(curve.fatigue_limit_mpa, 3)} MPa"
        elif curve.cutoff_mpa:
            values["against"] = f"cut-off {number(curve.cutoff_mpa, 3)} MPa"
    if life_caveat(entry) and "shear.damage" not in values:
        values.pop("equivalent_range_2e6_mpa", None)
        values["against"] = "fails the check of the range"


def _remark(kind: str, name: str, values: dict[str, object]) -> str:
    """Say what a figure is to be read against."""

    def said(other: str) -> str:
        return f"{text_of(other, values[other], 3)} {label_and_unit(other)[1]}".strip()

    if kind == "damage" and name == "damage":
        return f"limit {said('damage_limit')}" + ", normal stress" * ("shear.damage" in values)
    if name == "shear.damage":
        return f"limit {said('shear.damage_limit')}"
    if kind == "damage" and name == "max_range_mpa":
        return str(values.get("against", ""))
    if name == "remaining_life_years":
        return f"damage spent {said('spent_damage')}"
    if name == "equivalent_range_2e6_mpa":
        return "at 2×10⁶ cycles"
    if kind == "damage":
        if not values["damage"]:
            return "no range does damage"
        differs = values["damage_limit"] != 1
        return f"{said(name.removeprefix('permissible_'))} to D = 1" if differs else "to D = 1"
    if kind == "reliability" and name == "failure_probability":
        target = f", target {said('target_probability')}" if "target_probability" in values else ""
        return f"in {said('cycles')} cycles{target}"
    if kind == "count" and name == "equivalent_range_mpa":
        return f"m = {said('slope')}, {said('equivalent_cycles')} cycles"
    if kind == "defect" and name == "fatigue_limit_range_mpa":
        return f"as a range; region {said('region')}"
    if kind == "sn_fit" and name.endswith("_mpa"):
        return "at 2×10⁶ cycles"
    if kind == "crack_growth" and name.startswith("life"):
        place = f", at the {values['governs']}" if "governs" in values else ""
        return _ENDS.get(str(values["end_reason"]), "") + place
    if name == "critical_depth_mm" and "critical_half_length_mm" in values:
        return f"half-length {said('critical_half_length_mm')}"
    if name == "failing_rows":
        return f"of {said('rows')}"
    return "counted from 0" if name == "worst_row" else ""
