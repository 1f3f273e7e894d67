"""The weld line case."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, TypeAlias

import attrs
import numpy as np

from weldlife.columnar.case import Matrix
from weldlife.core.case import Case
from weldlife.core.errors import InputError, within
from weldlife.core.fields import (
    About,
    Array,
    Checked,
    MostItems,
    Positive,
    check_bounds,
    exactly_one,
)
from weldlife.core.notices import Notice
from weldlife.core.readings import is_definite
from weldlife.core.stopping import stoppably
from weldlife.damage.interfaces import Detail
from weldlife.loading.kinds import MAX_CYCLES, HotSpotMethod
from weldlife.loading.series_names import doubts_of_samples
from weldlife.loading.time_index import doubts_of_duration
from weldlife.weld_line.result import WeldLineResult

MOST_POINTS = 100_000
MOST_STEPS = 1000
MOST_TRIANGLES = 20_000

_COORDINATE = About(at_least=-1e12, at_most=1e12)
_FACTOR = About(at_least=-1e30, at_most=1e30)
_ByStep: TypeAlias = Annotated[Array, About(at_least=-1e15, at_most=1e15)]


@attrs.frozen(eq=False)
class ReadOut(Checked):
    """The stress across the toe for each load step, on the surface at a distance from it."""

    distance_mm: Annotated[float, About(above=0, at_most=1e5)]
    normal_mpa: _ByStep


@attrs.frozen(kw_only=True, eq=False)
class ToePoint(Checked):
    """The hot-spot stresses of each load step: across the toe, in shear, and along the toe.

    `read_outs` are what they were extrapolated from. They are only shown.
    """

    x_mm: Annotated[float, _COORDINATE] = 0.0
    y_mm: Annotated[float, _COORDINATE] = 0.0
    z_mm: Annotated[float, _COORDINATE] = 0.0
    normal_mpa: _ByStep
    shear_mpa: _ByStep | None = None
    parallel_mpa: _ByStep | None = None
    read_outs: Annotated[Sequence[ReadOut], MostItems(3)] = ()


@attrs.frozen(kw_only=True, eq=False)
class WeldLineCase(Case[WeldLineResult]):
    """The points of a toe, in their order along it, under factors on the load steps.

    `loads` are histories, steps by samples. `load_ranges` are steps by bands, with `cycles` for
    each band; the steps swing `in_phase` with their signs, or else in the worst way.
    `shear_category` and `planes_within_deg` replace the code's own. `method` and `surface_mm`,
    which is triangles by the nine coordinates of their corners, are only shown.
    """

    detail: Detail
    points: Annotated[Sequence[ToePoint], MostItems(MOST_POINTS)]
    loads: Matrix | None = None
    load_ranges: Matrix | None = None
    cycles: Annotated[Array, About(at_least=0, at_most=MAX_CYCLES)] | None = None
    in_phase: bool | None = None
    repeats: Positive | None = None
    duration_s: Annotated[Positive, About(at_most=1e15)] | None = None
    required_life_years: Annotated[Positive, About(at_most=1e7)] | None = None
    stress_concentration_factor: Annotated[float, About(at_least=1, at_most=100)] = 1.0
    shear_category: str = ""
    planes_within_deg: Annotated[float, About(at_least=0, at_most=90)] | None = None
    method: HotSpotMethod | None = None
    surface_mm: Matrix | None = None
    notices: Sequence[Notice] = ()
    """What was doubted in reading the model. They reach the result."""

    def __attrs_post_init__(self) -> None:
        loads: Any = self.loads
        Checked.__attrs_post_init__(self)
        rows = loads if isinstance(loads, list | tuple) else [loads] * (np.ndim(loads) == 1)
        if doubts := [n for row in rows if hasattr(row, "iloc") for n in self._doubts_of(row)]:
            object.__setattr__(self, "notices", (*self.notices, *doubts))

    def _doubts_of(self, series: Any) -> Iterator[Notice]:
        """A load may well be in kN, so only a larger unit of stress is doubted."""
        timed = doubts_of_duration(series, self.duration_s) if self.duration_s else ()
        for notice in (*doubts_of_samples(series), *timed):
            if notice.code != "unit-doubt" or is_definite(notice.stricter):
                yield attrs.evolve(notice, field=notice.field.replace("stress_mpa", "loads"))

    def _check(self) -> None:
        if not self.points:
            raise InputError("points", "is empty; give at least one point of the toe")
        exactly_one(self, "loads", "load_ranges")
        self._check_loads()
        self._check_points()
        if self.required_life_years and not self.duration_s:
            raise InputError("duration_s", "is not given; required_life_years needs it")
        if self.required_life_years and self.repeats:
            problem = f"got {self.repeats:g}; leave it out, as required_life_years sets it"
            raise InputError("repeats", problem)
        if (surface := self.surface_mm) is not None:
            if surface.shape[1] != 9 or len(surface) > MOST_TRIANGLES:
                wanted = f"must be up to {MOST_TRIANGLES} rows of 9"
                raise InputError("surface_mm", f"has the shape {surface.shape}; {wanted}")
            with within("surface_mm"):
                check_bounds(surface, _COORDINATE)

    def _check_loads(self) -> None:
        name, factors = "load_ranges" if self.loads is None else "loads", factors_of(self)
        steps = self.points[0].normal_mpa.size
        if len(factors) != steps or steps > MOST_STEPS:
            wanted = f"must have one for each of the {steps} load steps, and at most {MOST_STEPS}"
            raise InputError(name, f"has {len(factors)} rows; {wanted}")
        with within(name):
            check_bounds(factors, _FACTOR)
        if self.loads is None:
            if self.cycles is None or self.cycles.size != factors.shape[1]:
                got = "none" if self.cycles is None else self.cycles.size
                wanted = f"must have a count for each of the {factors.shape[1]} load_ranges"
                raise InputError("cycles", f"got {got}; {wanted}")
            return
        if factors.shape[1] < 2:
            advice = "a history needs at least two. For a range, give load_ranges and cycles"
            raise InputError("loads", f"has one sample; {advice}")
        for field in ("cycles", "in_phase"):
            if getattr(self, field) is not None:
                raise InputError(field, "goes with load_ranges, not with the histories in loads")

    def _check_points(self) -> None:
        steps = self.points[0].normal_mpa.size
        for index, point in enumerate(stoppably(self.points)):
            lists = {n: getattr(point, n) for n in ("normal_mpa", "shear_mpa", "parallel_mpa")}
            lists |= {
                f"read_outs[{i}].normal_mpa": e.normal_mpa for i, e in enumerate(point.read_outs)
            }
            for name, values in lists.items():
                if values is not None and values.size != steps:
                    problem = f"has length {values.size}; must have one for each of {steps} steps"
                    raise InputError(f"points[{index}].{name}", problem)


def factors_of(case: WeldLineCase) -> Array:
    """Return the loads in whichever form they are given, with a row for each step."""
    factors = case.load_ranges if case.loads is None else case.loads
    assert factors is not None
    return factors
