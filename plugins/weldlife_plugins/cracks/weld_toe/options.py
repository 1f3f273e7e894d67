"""The options of the joints that are solved by finite elements."""

from typing import Annotated, Literal, TypeAlias

import attrs

import weldlife as wl
from weldlife_plugins.cracks.geometries.options import BendingShare, Confirmed, Length, Plate

FlankAngle: TypeAlias = Annotated[
    float, wl.About("Between plate and weld face, through the air: 135 for a 45° fillet")
]
Penetration: TypeAlias = Annotated[
    float | None,
    wl.About("Of each load-carrying weld, into the plate's end; 0 if unset", at_least=0),
]
Offset: TypeAlias = Annotated[
    float | None,
    wl.About("Between the middles of the two plates; 0 if unset", at_least=0, at_most=1e4),
]
Kink: TypeAlias = Annotated[
    float | None,
    wl.About("The angle by which the plate kinks at the joint", at_least=0, at_most=10),
]
Span: TypeAlias = Annotated[
    Length | None, wl.About("Between the supports on either side of that kink")
]
Refinement: TypeAlias = Annotated[
    float | None, wl.About("Divides all element sizes; 1 if unset", at_least=0.5, at_most=3)
]


@attrs.frozen(kw_only=True)
class JointOptions(Plate):
    joint: Literal[
        "cruciform",
        "transverse-butt",
        "cover-plate",
        "in-plane-gusset",
        "t-joint",
        "load-carrying-cruciform",
    ]
    flank_angle_deg: FlankAngle
    toe_radius_mm: Annotated[Length, wl.About("The radius that rounds the toe")]
    leg_mm: Annotated[Length | None, wl.About("The fillet's leg, along the plate")] = None
    attachment_thickness_mm: Annotated[
        Length | None, wl.About("Of a transverse attachment or cross plate, or of a cover plate")
    ] = None
    attachment_length_mm: Annotated[
        Length | None, wl.About("Of a cover plate or a gusset, along the load")
    ] = None
    attachment_height_mm: Annotated[
        Length | None, wl.About("How far a gusset stands out from the plate's edge")
    ] = None
    weld_width_mm: Annotated[Length | None, wl.About("Of a butt weld, from toe to toe")] = None
    root: Annotated[
        Literal["fused", "unfused"] | None,
        wl.About("Whether an unloaded attachment is fused to the plate; fused if unset"),
    ] = None
    bending_share: BendingShare = None
    mesh_refinement: Refinement = None
    penetration_mm: Penetration = None
    misalignment_mm: Offset = None
    angular_misalignment_deg: Kink = None
    span_mm: Span = None
    gusset_crack: Annotated[
        Literal["through", "surface"] | None,
        wl.About("Through the thickness (if unset), or a surface crack in the middle of it"),
    ] = None


@attrs.frozen(kw_only=True)
class RootOptions:
    thickness_mm: Annotated[Length, wl.About("Of the loaded plate")]
    attachment_thickness_mm: Annotated[Length, wl.About("Of the cross plate on which it ends")]
    leg_mm: Annotated[Length, wl.About("The fillet's leg, along the loaded plate")]
    flank_angle_deg: FlankAngle
    penetration_mm: Penetration = None
    bending_share: BendingShare = None
    misalignment_mm: Offset = None
    angular_misalignment_deg: Kink = None
    span_mm: Span = None
    mesh_refinement: Refinement = None
    confirmed: Confirmed = False
