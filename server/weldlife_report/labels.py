"""Labels for fields, as an engineer would write them. A field that is not listed gets its words."""

import re

from weldlife_report.wording import label_and_unit

# By `parent.field`, or else by `field`. The unit comes from the field's name.
_LABELS = {
    "along_mm": "Along the toe",
    "worst_point": "Worst point, from 0",
    # The detail
    "code": "Design code",
    "category": "Detail category",
    "thickness_mm": "Plate thickness",
    "gamma_m": "Partial factor γM",
    "gamma_f": "Partial factor γF",
    "gamma_mf": "Partial factor γMf",
    "gamma_ff": "Partial factor γFf",
    "gamma_b": "Redundancy factor γb",
    "gamma_w": "Importance factor γw",
    "gamma_i": "Inspection factor γi",
    "dff": "Design fatigue factor DFF",
    "adtt": "Trucks a day, ADTT",
    "strategy": "Assessment method",
    "consequence": "Consequence of failure",
    "fluctuating_mean": "Mean stress fluctuates",
    "stress_ratio": "Stress ratio R",
    "detail.length_mm": "Attachment length",
    "detail.stress": "Kind of stress",
    "joint.name": "Joint",
    "joint.description": "Description of the joint",
    "joint.category": "The joint's category",
    "joint.conditions": "Conditions of the joint",
    "joint.table": "The joint's place in the code",
    "rule": "Damage rule",
    "compare_rules": "All damage rules compared",
    "compare_details": "Details to compare with",
    "age_years": "Age of the structure",
    "annual_growth": "Growth of the cycles in a year",
    "mean_stress.method": "Method",
    "shear.proportional": "In phase with the normal stress",
    "reference_range_mpa": "Reference range",
    "slope": "Slope m",
    "fixed_slope": "Fixed slope m",
    "cutoff_mpa": "Cut-off",
    # The loading
    "duration_s": "Duration of one pass",
    "repeats": "Number of passes",
    "residue": "Unclosed ranges count as",
    "gate_mpa": "Ranges left out below",
    "gaps": "Treatment of gaps",
    "mix.timing": "Timing of the parts",
    "mix.duration_s": "Duration of all the parts",
    "mix.repeats": "Passes of all the parts",
    "parts": "Parts of the loading",
    "points": "Read-out points",
    "hot_spot.method": "Hot-spot extrapolation",
    "spectrum": "Stress spectrum",
    "range_mpa": "Stress range",
    "weibull.shape": "Weibull shape h",
    "weibull.max_range_mpa": "Range exceeded once in a pass",
    "weibull.cycles": "Cycles in a pass",
    "weibull.truncated": "Tail cut off at that range",
    "psd": "Power spectral density",
    "psd.method": "Spectral method",
    "model.name": "Load model",
    "model.mix": "Mix of lorries",
    "input.mix": "Mix of lorries",
    "side_by_side_share": "Crossings side by side",
    "convoy_share": "Crossings in convoy",
    "at_m": "Position of the section",
    "load_share": "The girder's share of the load",
    "spans_m": "Spans",
    "axle_kn": "Axle load",
    "spacing_m": "Axle spacing",
    "lambda": "Damage equivalent factor λ",
    "lambda_1": "λ1, for the span",
    "lambda_2": "λ2, for the traffic",
    "lambda_3": "λ3, for the design life",
    "lambda_4": "λ4, for other lanes",
    "lambda_max": "Upper limit λmax",
    # Damage
    "damage": "Damage sum D",
    "damage_limit": "Limit on D",
    "spent_damage": "Damage so far",
    "life_cycles": "Cycles to D = 1",
    "life_years": "Time to D = 1",
    "life_repeats": "Passes to D = 1",
    "permissible_life_cycles": "Permissible cycles",
    "total_cycles": "Cycles applied",
    "equivalent_range_mpa": "Equivalent range over all cycles",
    "permissible_range_mpa": "Permissible largest range",
    "permissible_equivalent_range_mpa": "Permissible range over all cycles",
    "combined_utilisation": "Utilisation with shear",
    "bands": "Damage by stress range",
    "bands.lower_mpa": "Above",
    "bands.upper_mpa": "Up to",
    "damage_share": "Share of D",
    "rules": "Under each damage rule",
    "codes": "Under each code",
    # Counting
    "count.total_cycles": "Cycles counted",
    "count.equivalent_range_mpa": "Damage-equivalent range",
    "equivalent_cycles": "Cycles of the equivalent range",
    "removed_cycles": "Cycles below the gate",
    "range_bin_mpa": "Bin width in range",
    "mean_bin_mpa": "Bin width in mean",
    "summary_only": "Cycles are not listed",
    "more_histories": "Further histories",
    # Cracks
    "geometry.name": "Crack geometry",
    "law.name": "Growth law",
    "law.c": "Growth constant C",
    "law.m": "Growth exponent m",
    "threshold_mpa_sqrt_m": "Threshold ΔKth",
    "initial_depth_mm": "Initial depth a",
    "initial_half_length_mm": "Initial half-length c",
    "max_stress_mpa": "Largest stress",
    "min_stress_mpa": "Least stress",
    "leg_mm": "Leg length",
    "geometry.root": "Weld root",
    "toughness_mpa_sqrt_m": "Fracture toughness",
    "fracture.thickness_mm": "Thickness, for the toughness",
    "find_tolerable_crack": "Tolerable crack is sought",
    "change_shape": "Grows on through the plate",
    "inspection.safety_factor": "Safety factor on the interval",
    "scatter.seed": "Random seed",
    "scatter.samples": "Monte Carlo samples",
    "depth_cov": "CoV of the depth",
    "aspect_ratio_cov": "CoV of the aspect ratio",
    "c_cov": "CoV of C",
    "crack_growth.life_cycles": "Cycles to the end of life",
    "crack_growth.life_years": "Life",
    "stages.life_cycles": "Cycles",
    "stages.life_years": "Time",
    "stages": "Stages of growth",
    "life_quantiles": "Scatter of life",
    "life_quantiles.probability": "Probability of failure",
    "life_quantiles.life_cycles": "Cycles",
    "toe_life_cycles": "Cycles to failure at the toe",
    "root_life_cycles": "Cycles to failure at the root",
    "governs": "Crack that governs",
    "end_reason": "Life ends by",
    "end_depth_mm": "Depth at the end",
    "end_half_length_mm": "Half-length at the end",
    "inspection_interval_cycles": "Cycles between inspections",
    "failure_probability_standard_error": "Standard error of that probability",
    "load_reserve": "Load reserve against fracture",
    "load_reserve_after_loading": "That reserve after the loading",
    "threshold_exponent": "Exponent c of the falling limit",
    # Statistics
    "failure_probability": "Probability of failure",
    "poisson_failure_probability": "The same by Poisson's approximation",
    "joints": "Groups of joints",
    "joints.count": "Number of joints",
    "joints.failure_probability": "Probability that one fails",
    "group_failure_probability": "Probability that any fails",
    "risk_share": "Share of the risk",
    "joints.permissible_range_mpa": "Permissible range",
    "table_permissible_range_mpa": "Permissible range by the table",
    "table_required_gamma_m": "Required γM by the table",
    "defect.range_mpa": "Working stress range",
    "defect.sqrt_area_um": "Defect size √area",
    "fatigue_limit_range_mpa": "Fatigue limit, as a range",
    "lower_fatigue_limit_range_mpa": "That limit at the upper defect size",
    "threshold_stress_ratio": "Stress ratio of the threshold",
    "alpha": "Exponent α",
    "location": "Place of the defect",
    "extremes": "Largest defects measured",
    "extremes.fit": "Gumbel fit by",
    "gumbel.fit": "Method",
    "gumbel.lower_um": "Lower bound of √area",
    "gumbel.upper_um": "Upper bound of √area",
    "welds": "Welded details compared",
    "weld_ratio": "Fatigue limit over the weld's",
    "mean_range_mpa": "Mean strength at 2×10⁶ cycles",
    "characteristic_range_mpa": "Characteristic strength",
    "tolerance_factor": "Tolerance factor k",
    "lower": "Lower",
    "upper": "Upper",
    "resistance_index": "Detail of each row",
    "columnar.range_mpa": "Stress ranges of each row",
}
# Parents that the label does without, and the words for others.
_SILENT = {
    *("damage", "count", "reliability", "defect", "sn_fit", "crack_growth", "columnar", "custom"),
    *("detail", "options", "loading", "history", "spectrum", "weibull", "mix", "psd", "traffic"),
    *("hot_spot", "model", "beam", "stream", "service", "joint", "matrix", "input", "output"),
    *("geometry", "law", "fracture", "inspection", "scatter", "extremes", "parameters"),
}
_PARENTS = {
    "curve": "S-N curve",
    "shear": "Shear stress",
    "mean_stress": "Mean-stress correction",
    "gumbel": "Gumbel fit",
    "slope_bounds": "Confidence bound of m",
    "log10_intercept_bounds": "Confidence bound of log₁₀ C",
    "log10_sd_bounds": "Confidence bound of the deviation",
    "rule_options": "Damage rule",
    "more_histories": "Further history",
}
KINDS_OF_LOADING = {
    "history": "stress history",
    "spectrum": "stress spectrum",
    "weibull": "Weibull spectrum",
    "mix": "several parts",
    "hot_spot": "hot-spot stress",
    "traffic": "traffic",
    "psd": "power spectral density",
}


def labelled(path: str, within: str = "") -> tuple[str, str]:
    """Return a field's label and unit. `within` is the kind of case, or the table, that has it."""
    if re.match(r"-?\d", path):
        return label_and_unit(path)
    *parents, name = path.split(".")
    parent = re.sub(r"\[\d+\]", "", ([within, *parents])[-1].rpartition(".")[2])
    label, unit = label_and_unit(name)
    if listed := _LABELS.get(f"{parent}.{name}") or _LABELS.get(name):
        label, unit = listed, "" if unit in ("cycles", "repeats") else unit
    places = [_place(each) for each in parents if each not in _SILENT]
    if parents[-1:] == ["influence_line"] or "beam" in parents:
        places = [each for each in places if each != "Influence line"]
    if not places:
        return label, unit
    return f"{', '.join([places[0], *map(_lowered, places[1:])])}: {_lowered(label)}", unit


def heading(path: str, within: str = "") -> str:
    """Label a table, or its column."""
    label, unit = labelled(path, within)
    return f"{label} ({unit})" if unit else label


def code_title(name: str) -> str:
    """`en1993-1-9` is EN 1993-1-9."""
    return re.sub(r"^([A-Z]+)(?=\d)", r"\1 ", name.upper())


def _place(parent: str) -> str:
    name, bracket, index = parent.partition("[")
    words = _PARENTS.get(name) or label_and_unit(name.removesuffix("s") if bracket else name)[0]
    return f"{words} {int(index[:-1]) + 1}" if bracket and index[:-1].isdecimal() else words


def _lowered(label: str) -> str:
    is_word = re.match(r"(?!Gumbel|Weibull|Charpy|Monte)[A-Z][a-z]+\b(?<!Kx)", label)
    return label[0].lower() + label[1:] if is_word else label
