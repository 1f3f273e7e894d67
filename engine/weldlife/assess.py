"""The one entry to the engine: a case in, a result out."""

import importlib
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from weldlife.accepted import codes_to_accept, with_accepted
from weldlife.columnar.case import ColumnarCase
from weldlife.core.calculation import Limits
from weldlife.core.case import Case
from weldlife.core.digest import hashing
from weldlife.core.errors import InputError, PluginError, UnsettledError, shown
from weldlife.core.fields import cached, replaced
from weldlife.core.notices import ForTheCase, Notice, Severity
from weldlife.core.readings import settled
from weldlife.core.registry import Registry, installed_registry
from weldlife.core.results import Provenance, Result, Verdict, verdict_of
from weldlife.core.stopping import stoppable
from weldlife.core.worksheet import Worksheet
from weldlife.count.case import CountCase
from weldlife.crack.case import CrackGrowthCase
from weldlife.custom.case import CustomCase
from weldlife.damage.case import DamageCase
from weldlife.defect.case import DefectCase
from weldlife.monitor.case import MonitoredCase
from weldlife.reliability.case import ReliabilityCase
from weldlife.sn_fit.case import SNFitCase
from weldlife.version import __version__
from weldlife.weld_line.case import WeldLineCase

R = TypeVar("R", bound=Result)
_DEFAULT_LIMITS = Limits()
_MANY_VALUES = 1 << 18

_SUBJECT_OF_CASE = {
    DamageCase: "damage",
    CountCase: "count",
    ColumnarCase: "columnar",
    MonitoredCase: "monitor",
    CrackGrowthCase: "crack",
    ReliabilityCase: "reliability",
    DefectCase: "defect",
    SNFitCase: "sn_fit",
    CustomCase: "custom",
    WeldLineCase: "weld_line",
}
"""Each subject's `evaluate.py` loads at its first case, which keeps numba out of start-up."""


def assess(
    case: Case[R],
    *,
    registry: Registry | None = None,
    limits: Limits = _DEFAULT_LIMITS,
    threads: int | None = None,
    checkpoint: Callable[[], None] | None = None,
    hash_input: bool = False,
    strict: bool = False,
    notices: Iterable[Notice] = (),
    brief: bool = False,
    accepted_notices: Iterable[str] = (),
) -> R:
    """Evaluate a case, or raise InputError; PluginError for the fault of a plugin.

    `threads` caps the cores used on long histories (default: all, up to 8); the result does not
    depend on it. `checkpoint` is called during long work and may raise to stop it. `hash_input`
    fills `provenance.input_sha256`, which for a long history costs more than the assessment.
    `strict` raises UnsettledError for a pass with a critical notice. `notices` are those of
    whoever prepared the input, to be settled with the rest. `brief` leaves out the steps and the
    bands, and nothing else. Critical notices whose codes are in `accepted_notices` become cautions.
    """
    evaluate = _evaluation(type(case))
    if evaluate is None:
        raise InputError("case", f"got {shown(case)}; must be a case, such as a DamageCase")
    if threads is not None and not (isinstance(threads, int) and threads >= 1):
        raise InputError("threads", f"got {shown(threads)}; must be a whole number, at least 1")
    registry = registry or installed_registry()
    calculation = Worksheet(registry, limits, threads, checkpoint)
    calculation.is_brief = brief
    calculation.take(notices)
    if accepted_notices:
        calculation.accepted = codes_to_accept(accepted_notices)
    with stoppable(checkpoint):
        digest = hashing(case, _is_large(case) and threads != 1) if hash_input else str
        try:
            result: R = evaluate(case, calculation)
            verdict = verdict_of(result.utilisation)
            _hold_against(case, registry, calculation)
            found = settled(calculation, result.utilisation)
        except PluginError as error:
            raise calculation.blamed(error) from error.__cause__
        finally:
            calculation.judge = None  # a circle, which would keep the case's arrays in memory
        input_sha256 = digest()
    if calculation.accepted:
        found = with_accepted(found, calculation.accepted)
    if strict and verdict is Verdict.PASS:
        _refuse_critical(found)
    provenance = Provenance(
        __version__,
        tuple(calculation.plugins),
        calculation.edition,
        input_sha256,
        tuple(calculation.sources),
    )
    return replaced(
        result,
        verdict=verdict,
        steps=() if brief else tuple(calculation.steps),
        warnings=tuple([notice.message for notice in found]),
        notices=found,
        provenance=provenance,
    )


def _hold_against(case: Case[Any], registry: Registry, calculation: Worksheet) -> None:
    raised = calculation.raised
    if waiting := [each.notice for each in raised if isinstance(each.notice, ForTheCase)]:
        raised[:] = [each for each in raised if not isinstance(each.notice, ForTheCase)]
        for notice in waiting:
            calculation.take(notice.against(case, registry))


def _is_large(case: Case[Any]) -> bool:
    """Many spectra take longer to hash than to assess."""
    range_mpa = case.range_mpa if isinstance(case, ColumnarCase) else None
    return range_mpa is not None and range_mpa.size > _MANY_VALUES


def _refuse_critical(notices: Iterable[Notice]) -> None:
    if critical := [notice for notice in notices if notice.severity is Severity.CRITICAL]:
        said = " ".join(f"[{notice.code}] {notice.message}" for notice in critical)
        raise UnsettledError(critical[0].field or "strict", f"strict refuses this pass. {said}")


@cached
def _evaluation(cls: type) -> Callable[[Any, Worksheet], Any] | None:
    # A program's own subclass of Case brings its evaluation with it.
    evaluate = getattr(cls, "_evaluate", None) if issubclass(cls, Case) else None
    for base, subject in _SUBJECT_OF_CASE.items():
        if evaluate is None and issubclass(cls, base):
            evaluate = importlib.import_module(f"weldlife.{subject}.evaluate").evaluate
    return evaluate
