"""What a traffic loading is made of: influence lines, lanes and vehicles."""

from collections.abc import Sequence
from typing import Annotated, Literal, TypeAlias

import attrs
import numpy as np

from weldlife.core.errors import InputError, LimitError
from weldlife.core.fields import (
    About,
    Array,
    Checked,
    CheckedBy,
    MostItems,
    Options,
    Positive,
    exactly_one,
)
from weldlife.core.notices import Notice
from weldlife.core.samples import SampleStream, check_samples
from weldlife.loading.series_names import doubts_of_ordinates

MOST_AXLES = 500
MOST_VEHICLES = 10_000
MAX_AXLE_KN = 1e6
MAX_SPACING_M = 100.0
MAX_SPEED_M_PER_S = 200.0
MIN_SPEED_M_PER_S = 0.01
_MOST_POINTS = 100_000
_MOST_SPANS = 50

AxleLoads: TypeAlias = Annotated[Array, About(at_least=0, at_most=MAX_AXLE_KN)]
Spacings: TypeAlias = Annotated[Array, About(above=0, at_most=MAX_SPACING_M)]
Share: TypeAlias = Annotated[float, About(at_least=0, at_most=1)]


@attrs.frozen(eq=False, kw_only=True)
class Beam(Checked):
    """A beam of constant stiffness on pinned supports, and the section of it that is checked.

    `section_modulus_mm3` turns the sagging moment into stress, and is negative above the neutral
    axis. `shear_area_mm2` does so for the shear force. `load_share` is the part of each axle that
    this beam carries.
    """

    spans_m: Annotated[Array, About(at_least=0.1, at_most=2000)]
    at_m: Annotated[float, About(at_least=0)]
    section_modulus_mm3: float | None = None
    shear_area_mm2: Annotated[float, About(at_least=1)] | None = None
    load_share: Annotated[float, About(at_least=-10, at_most=10)] = 1.0

    def _check(self) -> None:
        if not 1 <= self.spans_m.size <= _MOST_SPANS:
            raise InputError("spans_m", f"has {self.spans_m.size}; give 1 to {_MOST_SPANS} spans")
        exactly_one(self, "section_modulus_mm3", "shear_area_mm2")
        if self.section_modulus_mm3 is not None and abs(self.section_modulus_mm3) < 1:
            problem = f"got {self.section_modulus_mm3:g}; must be at least 1 in size. Is it in m³?"
            raise InputError("section_modulus_mm3", problem)
        if self.at_m > (length_m := float(self.spans_m.sum())) * (1 + 1e-12):
            problem = f"got {self.at_m:g}; must be at most the beam's length, {length_m:g}"
            raise InputError("at_m", problem)


@attrs.frozen(eq=False)
class InfluenceLine(Checked):
    """The stress at the detail under an axle of 1 kN, against the axle's position.

    It is linear between its points and 0 outside them; a repeated position is a jump. Give the
    points, or a `beam`. Vehicles travel towards rising position, unless `direction` is "falling".
    """

    position_m: Annotated[Array, About(at_least=-1e7, at_most=1e7)] | None = None
    stress_mpa_per_kn: Annotated[Array, About(at_least=-1e6, at_most=1e6)] | None = None
    beam: Beam | None = attrs.field(default=None, kw_only=True)
    direction: Literal["rising", "falling"] | None = attrs.field(default=None, kw_only=True)
    notices: Sequence[Notice] = attrs.field(default=(), kw_only=True)
    """What was guessed in reading the data. They reach the result."""

    def __attrs_post_init__(self) -> None:
        values = self.stress_mpa_per_kn
        Checked.__attrs_post_init__(self)
        if hasattr(values, "iloc"):
            doubts = doubts_of_ordinates(values)
            object.__setattr__(self, "notices", (*self.notices, *doubts))

    def _check(self) -> None:
        exactly_one(self, "position_m", "beam")
        exactly_one(self, "stress_mpa_per_kn", "beam")
        if self.position_m is None or self.stress_mpa_per_kn is None:
            return
        position_m, points = self.position_m, self.position_m.size
        if points > _MOST_POINTS:
            raise LimitError("position_m", f"has {points} points; the limit is {_MOST_POINTS}")
        if self.stress_mpa_per_kn.size != points:
            problem = f"has length {self.stress_mpa_per_kn.size}; must have that of position_m"
            raise InputError("stress_mpa_per_kn", f"{problem}, {points}")
        for index in np.flatnonzero(np.diff(position_m) < 0)[:1] + 1:
            problem = f"got {position_m[index]:g} after {position_m[index - 1]:g}"
            raise InputError(f"position_m[{index}]", f"{problem}; positions must not fall")
        for index in np.flatnonzero(position_m[2:] == position_m[:-2])[:1] + 2:
            problem = f"got {position_m[index]:g} a third time; a jump has just two values"
            raise InputError(f"position_m[{index}]", problem)
        if points < 2 or position_m[-1] - position_m[0] < 1e-3:
            raise InputError("position_m", "must have two or more positions, over at least 1 mm")


def _check_axles(axle_kn: Array, spacing_m: Array | None) -> None:
    if not 1 <= axle_kn.size <= MOST_AXLES:
        raise InputError("axle_kn", f"has {axle_kn.size} axles; give 1 to {MOST_AXLES}")
    if (spacings := 0 if spacing_m is None else spacing_m.size) != axle_kn.size - 1:
        raise InputError(
            "spacing_m",
            f"has length {spacings}; {axle_kn.size} axles need {axle_kn.size - 1} spacings, each "
            "from one axle to the next",
        )


@attrs.frozen(eq=False)
class Vehicle(Checked):
    """Axles from front to rear, and how often the vehicle crosses in one pass of the loading."""

    axle_kn: AxleLoads
    spacing_m: Spacings | None = None
    crossings: Annotated[float, About(at_least=0, at_most=1e20)] | None = None

    def _check(self) -> None:
        _check_axles(self.axle_kn, self.spacing_m)


@attrs.frozen(eq=False, kw_only=True)
class RecordedVehicle(Checked):
    """One vehicle of a stream. At `time_s` its front axle reaches the influence lines."""

    time_s: float
    speed_m_per_s: Annotated[float, About(at_least=MIN_SPEED_M_PER_S, at_most=MAX_SPEED_M_PER_S)]
    axle_kn: AxleLoads
    spacing_m: Spacings | None = None
    lane: Annotated[int, About(at_least=1)] = 1

    def _check(self) -> None:
        _check_axles(self.axle_kn, self.spacing_m)


@attrs.frozen(eq=False)
class VehicleStream(Checked):
    """Recorded vehicles in order of time: as `vehicles`, or as `records` if they are many.

    `records` is one flat list. For each vehicle it holds the time in s, the speed in m/s, the lane
    from 1, the number of axles, their loads in kN, and their spacings in m.
    """

    vehicles: Sequence[RecordedVehicle] = ()
    records: Annotated[Array | SampleStream | None, CheckedBy(check_samples)] = attrs.field(
        default=None, kw_only=True
    )
    duration_s: Positive | None = attrs.field(default=None, kw_only=True)
    """The time that was recorded. The loading's own duration takes its place."""
    notices: Sequence[Notice] = attrs.field(default=(), kw_only=True)
    """What was guessed in reading the data. They reach the result."""

    def _check(self) -> None:
        if bool(self.vehicles) == (self.records is not None):
            raise InputError("vehicles", "give vehicles or records, and not both")


@attrs.frozen(eq=False)
class Lane(Checked):
    """A lane with its own line. It has its own `vehicles`, or `traffic_share` of the loading's."""

    influence_line: InfluenceLine
    vehicles: Annotated[Sequence[Vehicle], MostItems(MOST_VEHICLES)] = ()
    traffic_share: Annotated[Positive, About(at_most=1)] | None = attrs.field(
        default=None, kw_only=True
    )

    def _check(self) -> None:
        if self.vehicles and self.traffic_share is not None:
            problem = f"got {self.traffic_share:g}; a lane with its own vehicles takes no share"
            raise InputError("traffic_share", problem)


@attrs.frozen
class LoadModel(Checked):
    """Names a traffic model, and gives its options."""

    name: str
    options: Options = attrs.field(factory=dict)
