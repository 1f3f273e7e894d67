"""What is monitored, and the case of its record so far."""

import functools
from collections.abc import Sequence
from typing import Annotated, Literal, TypeAlias

import attrs
import numpy as np

from weldlife.accepted import codes_to_accept
from weldlife.core.case import Case
from weldlife.core.errors import InputError
from weldlife.core.fields import About, Checked, NonNegative, Options, Positive
from weldlife.core.notices import Notice
from weldlife.damage.case import DamageCase
from weldlife.damage.corrections.built_in import FORMULAS, MeanStress
from weldlife.damage.curve import SNCurve
from weldlife.damage.interfaces import Detail
from weldlife.loading import kinds
from weldlife.monitor.history import History
from weldlife.monitor.result import MonitorResult
from weldlife.monitor.state import MonitorState

COUNTING_FIELDS = (
    "sample_rate_hz",
    "stress_concentration_factor",
    "mean_stress",
    "residue",
    "gate_mpa",
)
"""These are in the sums, and so cannot change once there are samples."""

_Years: TypeAlias = Annotated[float, About(at_least=0, at_most=1000)]
_Stress: TypeAlias = Annotated[
    float, About(at_least=-kinds.MAX_RANGE_MPA / 2, at_most=kinds.MAX_RANGE_MPA / 2)
]


@attrs.frozen(kw_only=True)
class MonitorSpec(Checked):
    """What is monitored, and how it is judged. monitors.proto describes each field."""

    sample_rate_hz: Annotated[float, About(at_least=1e-9, at_most=1e9)]
    detail: Detail | None = None
    curve: SNCurve | None = None
    rule: str = ""
    rule_options: Options = attrs.field(factory=dict)
    damage_limit: Positive | None = None
    stress_concentration_factor: float = 1.0
    mean_stress: MeanStress | None = None
    residue: Literal["half", "closed"] = "half"
    gate_mpa: NonNegative = 0.0
    design_life_years: Annotated[float, About(above=0, at_most=1000)] | None = None
    age_years: _Years | None = None
    initial_damage: Annotated[float, About(at_least=0, at_most=10)] | None = None
    start_unix_s: Annotated[float, About(at_least=1e8, at_most=1e10)] | None = None
    plausible_min_mpa: _Stress | None = None
    plausible_max_mpa: _Stress | None = None
    split_implausible: bool = False
    alarm_life_years: _Years | None = None
    alarm_rate_factor: NonNegative | None = None
    alarm_silence_s: Annotated[float, About(at_least=0, at_most=1e10)] | None = None
    accepted_notices: Sequence[str] = ()

    def _check(self) -> None:
        damage_case(self)
        if self.mean_stress and (method := self.mean_stress.method) not in FORMULAS:
            problem = f"got {method!r}; a monitor counts in the server's own process, where no "
            allowed = f"plugin's correction may run. Allowed: {', '.join(FORMULAS)}"
            raise InputError("mean_stress.method", problem + allowed)
        life_years, age_years = self.design_life_years, self.age_years or 0
        if life_years is not None and life_years <= age_years:
            raise InputError(
                "design_life_years",
                f"got {life_years:g}; counts from entry into service, so must be above age_years, "
                f"{age_years:g}",
            )
        if self.alarm_rate_factor and self.alarm_rate_factor <= 1:
            problem = f"got {self.alarm_rate_factor:g}; must be above 1, or 0 for no alarm"
            raise InputError("alarm_rate_factor", problem)
        self._check_plausible_range()
        codes_to_accept(self.accepted_notices)

    @functools.cached_property
    def _damage_case(self) -> DamageCase:
        return DamageCase(
            loading=_no_loading(),
            detail=self.detail,
            curve=self.curve,
            rule=self.rule,
            rule_options=self.rule_options,
            damage_limit=self.damage_limit,
            stress_concentration_factor=self.stress_concentration_factor,
            mean_stress=self.mean_stress,
        )

    def _check_plausible_range(self) -> None:
        low_mpa, high_mpa = self.plausible_min_mpa, self.plausible_max_mpa
        if low_mpa is None or high_mpa is None:
            if self.split_implausible or low_mpa != high_mpa:
                field = "plausible_min_mpa" if low_mpa is None else "plausible_max_mpa"
                raise InputError(field, "is not given; a plausible range needs both its ends")
        elif high_mpa <= low_mpa:
            problem = f"got {high_mpa:g}; must be above plausible_min_mpa, {low_mpa:g}"
            raise InputError("plausible_max_mpa", problem)


@attrs.frozen(kw_only=True)
class Clock:
    """Seconds since 1970. `fed_unix_s` is of the last counted sample, or else of the creation."""

    now_unix_s: float = 0.0
    created_unix_s: float = 0.0
    fed_unix_s: float = 0.0


@attrs.frozen(eq=False)
class MonitoredCase(Case[MonitorResult]):
    """The record so far, judged as a damage case would judge all its samples."""

    spec: MonitorSpec
    state: MonitorState
    history: History = attrs.field(factory=History)
    clock: Clock = attrs.field(factory=Clock)
    notices: Sequence[Notice] = ()
    """Those that came with the samples."""


def plausible_mpa(spec: MonitorSpec) -> tuple[float, float]:
    if spec.plausible_min_mpa is None or spec.plausible_max_mpa is None:
        return -kinds.MAX_RANGE_MPA, kinds.MAX_RANGE_MPA
    return spec.plausible_min_mpa, spec.plausible_max_mpa


def damage_case(spec: MonitorSpec) -> DamageCase:
    return spec._damage_case  # noqa: SLF001 - kept off the public class


@functools.cache
def _no_loading() -> kinds.History:
    return kinds.History(np.empty(0))
