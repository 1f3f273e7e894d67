"""The columnar case."""

from collections.abc import Sequence
from typing import Annotated, Any, TypeAlias

import attrs
import numpy as np

from weldlife.columnar.labels import check_labels
from weldlife.columnar.result import ColumnarResult
from weldlife.core.case import Case
from weldlife.core.errors import InputError, within
from weldlife.core.fields import (
    About,
    Array,
    CheckedBy,
    Options,
    Positive,
    check_bounds,
    exactly_one,
    numeric_array,
)
from weldlife.damage.curve import SNCurve
from weldlife.damage.interfaces import Detail
from weldlife.loading.kinds import Frequencies, PsdMethod, Residue, check_frequencies


def _matrix(value: Any) -> Array:
    """Take rows of numbers, or one flat row. Large ones are not copied, and are checked in use."""
    rows = np.atleast_2d(numeric_array(value, most_dimensions=2))
    matrix = np.require(rows, np.float64, ["C", "A"])
    if not matrix.size:
        raise InputError("", f"is empty, with the shape {matrix.shape}; give at least one number")
    return matrix


Matrix: TypeAlias = Annotated[Array, CheckedBy(_matrix)]


@attrs.frozen(kw_only=True, eq=False)
class ColumnarCase(Case[ColumnarResult]):
    """A damage case for each row, without the cost of one object each.

    Rows have spectra (`range_mpa`, rows by bands; `cycles`, the same or one row for all) or
    histories (`unit_stress_mpa`, rows by channels, times `loads`, channels by samples), or
    they are PSDs (`density_mpa2_per_hz`, rows by `frequency_hz`). With `required_life_years`, the
    `duration_s` of one pass is repeated to fill them.
    `resistance_index` picks each row's entry of `details` or `curves`, if there are several.
    """

    details: Sequence[Detail] = ()
    curves: Sequence[SNCurve] = ()
    resistance_index: Annotated[Array, About(at_least=0)] | None = None
    rule: str = ""
    rule_options: Options = attrs.field(factory=dict)
    range_mpa: Matrix | None = None
    cycles: Matrix | None = None
    unit_stress_mpa: Matrix | None = None
    loads: Matrix | None = None
    repeats: Positive = 1.0
    residue: Residue = "half"
    frequency_hz: Frequencies | None = None
    density_mpa2_per_hz: Matrix | None = None
    method: PsdMethod | None = None
    duration_s: Annotated[Positive, About(at_most=1e15)] | None = None
    required_life_years: Annotated[Positive, About(at_most=1e7)] | None = None

    def __attrs_post_init__(self) -> None:
        check_labels(self)
        Case.__attrs_post_init__(self)

    def _check(self) -> None:
        if bool(self.details) == bool(self.curves):
            raise InputError("details", "give details or curves, and not both")
        if self.rule_options and not self.rule:
            raise InputError("rule_options", "are given, but no rule is named")
        exactly_one(self, "range_mpa", "unit_stress_mpa", "density_mpa2_per_hz")
        exactly_one(self, "cycles", "loads", "frequency_hz")
        if self.range_mpa is not None:
            self._check_spectra(self.range_mpa)
        elif self.unit_stress_mpa is not None:
            self._check_histories(self.unit_stress_mpa)
        if self.density_mpa2_per_hz is not None:
            self._check_psds(self.density_mpa2_per_hz)
        elif self.method is not None:
            raise InputError("method", f"got {self.method!r}; applies to PSDs alone")
        self._check_life()
        self._check_index()

    def _check_psds(self, density: Array) -> None:
        if self.frequency_hz is None:
            raise InputError("frequency_hz", "is not given; density_mpa2_per_hz needs it")
        check_frequencies(self.frequency_hz, density.shape[1])
        if self.residue != "half":
            raise InputError("residue", f"got {self.residue!r}; applies to loads, not to PSDs")
        if not (self.duration_s or self.required_life_years):
            raise InputError("duration_s", "is not given; PSDs need it, or required_life_years")

    def _check_life(self) -> None:
        if self.required_life_years is None:
            return
        if self.duration_s is None and self.frequency_hz is None:
            raise InputError("duration_s", "is not given; required_life_years needs it")
        if self.repeats != 1:
            problem = f"got {self.repeats:g}; leave it out, as required_life_years sets it"
            raise InputError("repeats", problem)

    def _check_spectra(self, range_mpa: Array) -> None:
        shapes = (range_mpa.shape, (1, range_mpa.shape[1]))
        if self.cycles is None or self.cycles.shape not in shapes:
            got = "none" if self.cycles is None else f"the shape {self.cycles.shape}"
            raise InputError("cycles", f"got {got}; must have the shape {shapes[0]} or {shapes[1]}")
        if self.residue != "half":
            raise InputError("residue", f"got {self.residue!r}; applies to loads, not to spectra")

    def _check_histories(self, unit_stress_mpa: Array) -> None:
        channels = unit_stress_mpa.shape[1]
        if self.loads is None or len(self.loads) != channels:
            got = "none" if self.loads is None else f"{len(self.loads)} rows"
            raise InputError("loads", f"got {got}; must have one for each of {channels} channels")
        for name, matrix in (("unit_stress_mpa", unit_stress_mpa), ("loads", self.loads)):
            with within(name):
                check_bounds(matrix, About(at_least=-1e30, at_most=1e30))

    def _check_index(self) -> None:
        index, choices = self.resistance_index, len(self.details or self.curves)
        if index is None:
            if choices > 1:
                raise InputError("resistance_index", f"is required to choose among {choices}")
            return
        if index.size != row_count(self):
            problem = (
                f"has length {index.size}; must have one entry for each of {row_count(self)} rows"
            )
            raise InputError("resistance_index", problem)
        for row in np.flatnonzero((index != np.floor(index)) | (index >= choices))[:1]:
            problem = f"got {index[row]:g}; must be a whole number below {choices}"
            raise InputError(f"resistance_index[{row}]", problem)


def row_count(case: ColumnarCase) -> int:
    matrices = case.range_mpa, case.unit_stress_mpa, case.density_mpa2_per_hz
    return sum(len(m) for m in matrices if m is not None)
