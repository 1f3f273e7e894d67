"""What a plugin may reach of the assessment that it takes part in."""

from collections.abc import Callable
from typing import cast

import attrs

from weldlife.core.blame.guard import running
from weldlife.core.errors import LimitError
from weldlife.core.fields import Checked, Positive
from weldlife.core.notices import Notice, Raised, Severity, Stricter
from weldlife.core.registry import Registry
from weldlife.core.results import Source, Step


@attrs.frozen(kw_only=True)
class Limits(Checked):
    """The largest work that one case may ask for."""

    max_nesting: Positive = 16
    max_repeats: Positive = 1e15
    max_residue_points: Positive = 5e7
    max_kept_cycles: Positive = 1e8
    max_monte_carlo_samples: Positive = 1e6
    max_mesh_nodes: Positive = 5e5
    max_node_samples: Positive = 1e12

    def enforce(self, limit: str, amount: float, field: str) -> None:
        """Refuse an amount above the named limit."""
        allowed = getattr(self, limit)
        if amount > allowed:
            raise LimitError(field, f"{amount:.12g} exceeds the limit {limit} = {allowed:.12g}")


class Calculation:
    """Collects the steps, notices and sources of one assessment. Plugins write to it."""

    def __init__(
        self,
        registry: Registry,
        limits: Limits,
        threads: int | None = None,
        checkpoint: Callable[[], None] | None = None,
    ) -> None:
        self.limits = limits
        self._registry = registry
        self._threads = threads
        self._checkpoint = checkpoint
        self._steps: list[Step] = []
        self._raised: list[Raised] = []
        self._sources: dict[Source, None] = {}  # an ordered set

    def step(
        self,
        source: Source,
        name: str,
        value: float | None = None,
        unit: str = "",
        *,
        formula: str = "",
        numbers: str = "",
        is_default: bool = False,
    ) -> None:
        """Record one line of the calculation: `numbers` is `formula` with the numbers put in."""
        if self._checkpoint is not None:
            self.checkpoint()  # by this name, which tells a cancellation from a plugin's fault
        self._sources[source] = None
        number = None if value is None else float(value)
        self._steps.append(Step(name, str(source), formula, numbers, number, unit, is_default))

    def notice(
        self,
        code: str,
        message: str,
        *,
        severity: Severity | str = Severity.UNSPECIFIED,
        field: str = "",
        stricter: Stricter | None = None,
    ) -> None:
        """Add a Notice to the result, once. Give every default and guess its stricter reading."""
        if stricter is not None and (guard := running.get()) is not None:
            stricter = guard.answer(stricter, "stricter")
        notice = Notice(
            code, message, severity=cast(Severity, severity), field=field, stricter=stricter
        )
        self._raised.append(Raised(notice))

    def warn(self, message: str) -> None:
        """Add a caution that has no code of its own."""
        self.notice("plugin-warning", str(message))

    def checkpoint(self) -> None:
        """Call this often in long work: it raises once the caller has cancelled."""
        if self._checkpoint is not None:
            self._checkpoint()
