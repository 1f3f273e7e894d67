"""The ways to describe a loading."""

from collections.abc import Sequence
from typing import Annotated, Literal, TypeAlias, cast

import attrs
import numpy as np

from weldlife.core.digest import case_sha256
from weldlife.core.errors import InputError
from weldlife.core.fields import (
    About,
    Array,
    Checked,
    CheckedBy,
    MostItems,
    NonNegative,
    Positive,
)
from weldlife.core.notices import Notice
from weldlife.core.samples import SampleStream, check_samples
from weldlife.loading.series_names import doubts_of_bands, doubts_of_samples
from weldlife.loading.time_index import doubts_of_duration, indexed_duration
from weldlife.loading.vehicles import (
    MOST_VEHICLES,
    InfluenceLine,
    Lane,
    LoadModel,
    Share,
    Vehicle,
    VehicleStream,
)

MAX_RANGE_MPA = 1e6
"""Far above any real stress, and low enough that no power of it overflows."""
MAX_CYCLES = 1e20

MAX_DENSITY_MPA2_PER_HZ = 1e18
_MOST_LANES = 16

Residue: TypeAlias = Literal["half", "closed", "discarded"]
HotSpotMethod: TypeAlias = Literal["a-linear", "a-quadratic", "a-coarse", "b-quadratic", "b-coarse"]
PsdMethod: TypeAlias = Literal["dirlik", "tovo-benasciutti", "narrow-band"]
Frequencies: TypeAlias = Annotated[Array, About(at_least=0, at_most=1e7)]
_Stress: TypeAlias = Annotated[float, About(at_least=-MAX_RANGE_MPA, at_most=MAX_RANGE_MPA)]


@attrs.frozen(eq=False)
class History(Checked):
    """Stress against time, counted by rainflow. `duration_s` is that of one pass, gaps included.

    Cycles with a range below `gate_mpa` are left out. `gaps` says what a NaN means: an error,
    the end of one record and the start of the next, or a sample to step over.
    A pandas Series with a time index gives its own duration, if none is given.
    """

    stress_mpa: Annotated[Array | SampleStream, CheckedBy(check_samples)]
    repeats: Positive | None = attrs.field(default=None, kw_only=True)
    duration_s: Positive | None = attrs.field(default=None, kw_only=True)
    residue: Residue = attrs.field(default="half", kw_only=True)
    gate_mpa: NonNegative = attrs.field(default=0.0, kw_only=True)
    gaps: Literal["refuse", "split", "bridge"] = attrs.field(default="refuse", kw_only=True)
    notices: Sequence[Notice] = attrs.field(default=(), kw_only=True)
    """What was guessed in reading the data. They reach the result."""

    def __attrs_post_init__(self) -> None:
        samples = self.stress_mpa
        Checked.__attrs_post_init__(self)
        if not hasattr(samples, "iloc"):
            return
        if self.duration_s is None:
            duration_s, notices = indexed_duration(samples)
            object.__setattr__(self, "duration_s", duration_s)
        else:
            notices = list(doubts_of_duration(samples, self.duration_s))
        object.__setattr__(self, "notices", (*self.notices, *notices, *doubts_of_samples(samples)))


@attrs.frozen(eq=False)
class Spectrum(Checked):
    """Stress ranges with their counts, and their means if a mean-stress correction needs them."""

    range_mpa: Annotated[Array, About(at_least=0, at_most=MAX_RANGE_MPA)]
    cycles: Annotated[Array, About(at_least=0, at_most=MAX_CYCLES)]
    mean_mpa: Array | None = attrs.field(default=None, kw_only=True)
    repeats: Positive | None = attrs.field(default=None, kw_only=True)
    duration_s: Positive | None = attrs.field(default=None, kw_only=True)
    notices: Sequence[Notice] = attrs.field(default=(), kw_only=True)
    """What was guessed in reading the data. They reach the result."""

    def __attrs_post_init__(self) -> None:
        columns = self.range_mpa, self.cycles
        Checked.__attrs_post_init__(self)
        if hasattr(columns[0], "iloc") or hasattr(columns[1], "iloc"):
            doubts = doubts_of_bands(*columns, self.repeats, self.duration_s)
            object.__setattr__(self, "notices", (*self.notices, *doubts))

    def _check(self) -> None:
        bands = self.range_mpa.size
        if not bands:
            raise InputError("range_mpa", "is empty; give at least one range")
        for name, values in (("cycles", self.cycles), ("mean_mpa", self.mean_mpa)):
            if values is not None and values.size != bands:
                raise InputError(
                    name, f"has length {values.size}; must have the length of range_mpa, {bands}"
                )


@attrs.frozen
class Weibull(Checked):
    """The share of ranges above r is exp(-(r / max_range_mpa)^shape ln cycles).

    If `truncated`, the ranges above `max_range_mpa`, one cycle in a pass, are cut down to it.
    """

    max_range_mpa: Annotated[float, About(above=0, at_most=MAX_RANGE_MPA)]
    shape: Annotated[float, About(at_least=0.1, at_most=100)]
    cycles: Annotated[float, About(above=1, at_most=MAX_CYCLES)]
    repeats: Positive | None = attrs.field(default=None, kw_only=True)
    duration_s: Positive | None = attrs.field(default=None, kw_only=True)
    truncated: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen(eq=False)
class Psd(Checked):
    """The one-sided power spectral density of a stationary Gaussian stress, for `duration_s`.

    It is linear between its points. `method` unset is Dirlik's.
    """

    frequency_hz: Frequencies
    density_mpa2_per_hz: Annotated[Array, About(at_least=0, at_most=MAX_DENSITY_MPA2_PER_HZ)]
    method: PsdMethod | None = attrs.field(default=None, kw_only=True)
    mean_mpa: _Stress | None = attrs.field(default=None, kw_only=True)
    repeats: Positive | None = attrs.field(default=None, kw_only=True)
    duration_s: Annotated[Positive, About(at_most=1e15)] | None = attrs.field(
        default=None, kw_only=True
    )
    notices: Sequence[Notice] = attrs.field(default=(), kw_only=True)
    """What was guessed in reading the data. They reach the result."""

    def _check(self) -> None:
        check_frequencies(self.frequency_hz, self.density_mpa2_per_hz.size)


def check_frequencies(frequency_hz: Array, densities: int) -> None:
    for index in np.flatnonzero(np.diff(frequency_hz) < 0)[:1] + 1:
        problem = f"got {frequency_hz[index]:g} after {frequency_hz[index - 1]:g}"
        raise InputError(f"frequency_hz[{index}]", f"{problem}; frequencies must not fall")
    if frequency_hz.size < 2 or frequency_hz[0] == frequency_hz[-1]:
        raise InputError("frequency_hz", "must have at least two different frequencies")
    if densities != frequency_hz.size:
        problem = f"has length {densities}; must have that of frequency_hz, {frequency_hz.size}"
        raise InputError("density_mpa2_per_hz", problem)


@attrs.frozen(eq=False, kw_only=True)
class Traffic(Checked):
    """Listed `vehicles`, a `model` or a recorded `stream`, over an `influence_line` or `lanes`.

    A listed vehicle crosses alone, but for the shares that are in convoy or side by side. With
    `lane_order` "alternating", cycles also run from one crossing to another. A model stands for
    a year of its traffic, or for `duration_s`.
    """

    influence_line: InfluenceLine | None = None
    lanes: Annotated[Sequence[Lane], MostItems(_MOST_LANES)] = ()
    vehicles: Annotated[Sequence[Vehicle], MostItems(MOST_VEHICLES)] = ()
    model: LoadModel | None = None
    stream: VehicleStream | None = None
    dynamic_factor: Annotated[float, About(at_least=1, at_most=3)] | None = None
    convoy_share: Share | None = None
    side_by_side_share: Share | None = None
    lane_order: Literal["separate", "alternating"] | None = None
    permanent_stress_mpa: _Stress | None = None
    repeats: Positive | None = None
    duration_s: Positive | None = None

    def _check(self) -> None:
        if bool(self.lanes) == (self.influence_line is not None):
            raise InputError("influence_line", "give influence_line or lanes, and not both")
        self._check_sources()
        if self.side_by_side_share and len(self.lanes) < 2:
            problem = f"got {self.side_by_side_share}; needs two or more lanes"
            raise InputError("side_by_side_share", problem)
        listed = listed_vehicles(self)
        if len({each.crossings is None for each in listed}) > 1:
            raise InputError("vehicles", "have crossings only in part; give them for each")
        if self.stream is None:
            return
        shares = {f"lanes[{i}].traffic_share": e.traffic_share for i, e in enumerate(self.lanes)}
        for name in ("convoy_share", "side_by_side_share", "lane_order"):
            shares[name] = getattr(self, name)
        for name, value in shares.items():
            if value is not None:
                raise InputError(name, f"got {value}; leave it out, as the stream has its own")

    def _check_sources(self) -> None:
        own = [index for index, lane in enumerate(self.lanes) if lane.vehicles]
        given = [name for name in ("vehicles", "model", "stream") if getattr(self, name)]
        if own and (self.model or self.stream):
            raise InputError(f"lanes[{own[0]}].vehicles", f"are given beside a {given[-1]}")
        if own and len(own) == len(self.lanes):
            if given:
                raise InputError("vehicles", "have no lane, as every lane lists its own")
        elif len(given) != 1:
            problem = (
                f"give exactly one of vehicles, model, stream; got {' and '.join(given) or 'none'}"
            )
            raise InputError(given[-1] if given else "vehicles", problem)


@attrs.frozen(eq=False)
class Mix(Checked):
    """Several loadings, each counted by itself.

    Successive parts follow each other, so their durations add; that is also what unset means.
    Concurrent parts share one span of time, and a shorter one is repeated to fill it.
    """

    parts: Sequence["Loading"]
    repeats: Positive | None = attrs.field(default=None, kw_only=True)
    duration_s: Positive | None = attrs.field(default=None, kw_only=True)
    timing: Literal["successive", "concurrent"] | None = attrs.field(default=None, kw_only=True)

    def _check(self) -> None:
        if not self.parts:
            raise InputError("parts", "is empty; give at least one loading")


HOT_SPOT_WEIGHTS = {
    "a-linear": {"0.4t": 1.67, "1.0t": -0.67},
    "a-quadratic": {"0.4t": 2.52, "0.9t": -2.24, "1.4t": 0.72},
    "a-coarse": {"0.5t": 1.5, "1.5t": -0.5},
    "b-quadratic": {"4 mm": 3.0, "8 mm": -3.0, "12 mm": 1.0},
    "b-coarse": {"5 mm": 1.5, "15 mm": -0.5},
}


@attrs.frozen(eq=False)
class HotSpot(Checked):
    """The structural stress at a weld toe, from read-out points listed from the toe outwards.

    The points are all histories, sampled together; all spectra with the same counts; or all
    the same traffic, on influence lines with the same positions.
    """

    method: HotSpotMethod
    points: Sequence["Loading"]

    def _check(self) -> None:
        places = HOT_SPOT_WEIGHTS[self.method]
        if len(self.points) != len(places):
            problem = f"got {len(self.points)}; {self.method} needs those at {', '.join(places)}"
            raise InputError("points", problem)
        first = self.points[0]
        for index, point in enumerate(self.points):
            if type(point) is not type(first) or not isinstance(
                point, History | Spectrum | Traffic
            ):
                wanted = "give all histories or all spectra, or all traffic"
                raise InputError(f"points[{index}]", f"got a {type(point).__name__}; {wanted}")
            if isinstance(point, Traffic) and isinstance(first, Traffic):
                _check_alike(point, first, f"points[{index}]")
                continue
            for name in attrs.fields_dict(type(point)).keys() - _OWN_FIELDS:
                if not np.array_equal(getattr(point, name), getattr(first, name)):
                    raise InputError(f"points[{index}]", f"must have the {name} of the first point")


def _check_alike(point: Traffic, first: Traffic, field: str) -> None:
    if point.stream or any(line.beam for line in lines_of(point)):
        problem = "has a stream or a beam; give one traffic, with the lines of the hot-spot stress"
        raise InputError(field, problem)

    def unloaded(traffic: Traffic) -> str:
        lines = [
            attrs.evolve(line, stress_mpa_per_kn=line.position_m) for line in lines_of(traffic)
        ]
        return case_sha256(attrs.evolve(with_lines(traffic, lines), permanent_stress_mpa=None))

    if unloaded(point) != unloaded(first):
        raise InputError(field, "must differ from the first point in its stresses alone")


def listed_vehicles(traffic: Traffic) -> list[Vehicle]:
    return [*traffic.vehicles, *(each for lane in traffic.lanes for each in lane.vehicles)]


def lines_of(traffic: Traffic) -> Sequence[InfluenceLine]:
    if traffic.influence_line is not None:
        return [traffic.influence_line]
    return [lane.influence_line for lane in traffic.lanes]


def with_lines(traffic: Traffic, lines: Sequence[InfluenceLine]) -> Traffic:
    if not traffic.lanes:
        return attrs.evolve(traffic, influence_line=lines[0])
    pairs = zip(traffic.lanes, lines, strict=True)
    return attrs.evolve(traffic, lanes=[attrs.evolve(a, influence_line=b) for a, b in pairs])


_OWN_FIELDS = {"stress_mpa", "range_mpa", "mean_mpa", "notices"}

Loading: TypeAlias = History | Spectrum | Weibull | Mix | HotSpot | Traffic | Psd


def first_point(hot_spot: HotSpot) -> History | Spectrum | Traffic:
    return cast(History | Spectrum | Traffic, hot_spot.points[0])


def timed(loading: Loading) -> History | Spectrum | Weibull | Mix | Traffic | Psd:
    """Return the loading that holds this one's repeats and duration."""
    return first_point(loading) if isinstance(loading, HotSpot) else loading


def field_of(loading: Loading) -> str:
    """Name the loading's kind as a request does."""
    return "hot_spot" if isinstance(loading, HotSpot) else type(loading).__name__.lower()
