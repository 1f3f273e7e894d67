"""The numbers of the IIW Recommendations for Fatigue Design of Welded Joints and Components."""

from typing import Literal

import weldlife as wl
from weldlife_plugins.codes.joints import LONGER, Joint


def _clause(
    name: str, status: Literal["paper", "secondary", "unchecked"], edition: str = ""
) -> wl.Source:
    return wl.Source("IIW", edition, name, status)


CURVE = {
    "2008": _clause("S-N curves", "secondary", "2008"),
    "1996": _clause("S-N curves and damage limit", "unchecked", "1996"),
}
NO_CUTOFF = _clause("no cut-off", "unchecked", "2008")
DAMAGE_LIMIT = _clause("damage limit", "secondary", "2008")
FLUCTUATING_MEAN = _clause("damage limit with a fluctuating mean", "unchecked", "2008")
UPPER_BOUND = _clause("upper bound FAT 160, m = 5", "unchecked")
SHEAR = _clause("shear curves", "unchecked")
THICKNESS = _clause("thickness correction", "secondary")
MILD_THICKNESS = _clause("thickness correction of ground and plain details", "unchecked")
STRESS_RELIEVED = _clause("f(R), stress relieved or complex", "secondary")
SMALL_PARTS = _clause("f(R), small thin parts", "unchecked")
GAMMA_M = _clause("partial factors", "paper")
GAMMA_M_TABLE = _clause("table of γM", "unchecked")
RANGE_LIMIT = _clause("limit on the range", "unchecked")
PROPORTIONAL = _clause("combined stress, proportional", "unchecked")
NON_PROPORTIONAL = _clause("combined stress, non-proportional", "secondary")
LOCAL_STRESS = _clause("hot-spot and effective notch classes", "secondary")
PRINCIPAL = _clause("hot-spot stress, principal stress within 60° of the normal", "secondary")
SMALL_SHEAR = _clause("combined stress, shear below 15 % neglected", "unchecked")
IMPROVEMENT = _clause("grinding and TIG dressing, benefit", "secondary")
IMPROVEMENT_LIMITS = _clause("grinding and TIG dressing, limits", "unchecked")
DETAILS = _clause("classified details 323, 413, 414, 511 as welded, 512, 513", "secondary")
OTHER_DETAILS = _clause("other classified details", "unchecked")

SOURCES = (
    *CURVE.values(),
    NO_CUTOFF,
    DAMAGE_LIMIT,
    FLUCTUATING_MEAN,
    UPPER_BOUND,
    SHEAR,
    THICKNESS,
    MILD_THICKNESS,
    STRESS_RELIEVED,
    SMALL_PARTS,
    GAMMA_M,
    GAMMA_M_TABLE,
    PRINCIPAL,
    SMALL_SHEAR,
    RANGE_LIMIT,
    PROPORTIONAL,
    NON_PROPORTIONAL,
    LOCAL_STRESS,
    IMPROVEMENT,
    IMPROVEMENT_LIMITS,
    DETAILS,
    OTHER_DETAILS,
)

NOTCH_FAT = 225
FAT_MPA = {
    f"FAT{fat}": float(fat)
    for fat in (36, 40, 45, 50, 56, 63, 71, 80, 90, 100, 112, 125, 140, 160, NOTCH_FAT)
}
SHEAR_CATEGORIES = ("FAT80", "FAT100")

GAMMA_M_BY_STRATEGY = {
    "fail-safe": {"secondary-part": 1.00, "whole-structure": 1.15, "human-life": 1.30},
    "safe-life": {"secondary-part": 1.15, "whole-structure": 1.30, "human-life": 1.40},
}

# Thickness exponents.
AS_WELDED, BUTT, GROUND, PLAIN = 0.3, 0.2, 0.2, 0.1

_BY_LENGTH = [(50, "FAT80"), (150, "FAT71"), (300, "FAT63"), (LONGER, "FAT50")]
JOINTS = {
    "parent-metal": Joint("FAT160", PLAIN, UPPER_BOUND),
    "211-butt-ground-flush": Joint("FAT112", PLAIN, OTHER_DETAILS),
    "212-butt-shop-low-cap": Joint("FAT90", BUTT, OTHER_DETAILS),
    "213-butt": Joint("FAT80", BUTT, OTHER_DETAILS),
    "215-butt-on-backing": Joint("FAT71", BUTT, OTHER_DETAILS),
    "321-longitudinal-automatic": Joint("FAT125", PLAIN, OTHER_DETAILS),
    "322-longitudinal-automatic-with-stops": Joint("FAT100", PLAIN, OTHER_DETAILS),
    "323-longitudinal-manual": Joint("FAT90", PLAIN, DETAILS),
    "411-cruciform-k-butt-ground": Joint("FAT80", GROUND, OTHER_DETAILS),
    "412-cruciform-k-butt": Joint("FAT71", AS_WELDED, OTHER_DETAILS),
    "413-load-carrying-fillet-toe": Joint("FAT63", AS_WELDED, DETAILS),
    "414-load-carrying-fillet-root": Joint("FAT36", AS_WELDED, DETAILS),
    "511-transverse-attachment-ground": Joint("FAT100", GROUND, OTHER_DETAILS),
    "511-transverse-attachment": Joint("FAT80", AS_WELDED, DETAILS),
    "511-transverse-attachment-thick": Joint("FAT71", AS_WELDED, OTHER_DETAILS),
    "512-web-stiffener": Joint("FAT80", AS_WELDED, DETAILS),
    "513-pad": Joint(_BY_LENGTH, AS_WELDED, DETAILS),
    "521-longitudinal-gusset": Joint(_BY_LENGTH, AS_WELDED, OTHER_DETAILS),
    "525-edge-gusset": Joint(
        [(150, "FAT50"), (300, "FAT45"), (LONGER, "FAT40")],
        AS_WELDED,
        OTHER_DETAILS,
        strictly_below=True,
    ),
    "hot-spot-non-load-carrying": Joint("FAT100", AS_WELDED, LOCAL_STRESS),
    "hot-spot-load-carrying-fillet": Joint("FAT90", AS_WELDED, LOCAL_STRESS),
    "effective-notch": Joint("FAT225", 0, LOCAL_STRESS),
}

IMPROVABLE_JOINTS = (
    "212-butt-shop-low-cap",
    "213-butt",
    "412-cruciform-k-butt",
    "413-load-carrying-fillet-toe",
    "511-transverse-attachment",
    "511-transverse-attachment-thick",
    "512-web-stiffener",
    "513-pad",
    "521-longitudinal-gusset",
    "525-edge-gusset",
    "hot-spot-load-carrying-fillet",
)
"""Those that crack from an as-welded toe that a tool can reach."""
