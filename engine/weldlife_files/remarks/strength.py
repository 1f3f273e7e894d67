"""Asks a case's own code what it makes of the detail, and of one that a remark describes."""

import contextlib
import re
from typing import Any

import attrs

import weldlife as wl
from weldlife.core.registry import installed_registry
from weldlife.core.worksheet import Worksheet
from weldlife.damage.criterion import Criterion

_COMPARED_CYCLES = 1e5, 2e6, 1e8


class Strength:
    """Without the code, which only a server may have, it goes by the detail as it is written."""

    def __init__(self, detail: wl.Detail, registry: wl.Registry | None) -> None:
        self.detail = detail
        self._sheet = Worksheet(registry or installed_registry(), wl.Limits())
        self._own = _criterion(detail, self._sheet)

    @property
    def category(self) -> str:
        return self._own.resistance.category if self._own else self.detail.category

    @property
    def set_years(self) -> float | None:
        """The life for which the code's options set the cycles, if they do."""
        is_set = self._own and self._own.resistance.required_cycles
        return self._own.resistance.required_years if self._own and is_set else None

    def factor(self, symbol: str, option: str) -> float | None:
        """Return the partial factor whose symbol or option starts so; None if there is none."""
        if self._own:
            found = (each.value for each in self._own.factors if re.search(symbol, each.name))
            return max(filter(None, found), default=None)
        given = (each for name, each in self.detail.options.items() if name.startswith(option))
        return max((e for e in given if isinstance(e, float | int) and 0 < e < 1e30), default=None)

    def doubts(self, option: str) -> bool:
        """Tell whether the code tries a stricter value of an option that is left out."""
        return any(e.notice.stricter and option in e.notice.field for e in self._sheet.raised)

    def over_that_with(self, **changes: Any) -> float | None:
        """Return the most by which such a detail is weaker; None if the code cannot say."""
        with contextlib.suppress(wl.InputError, ZeroDivisionError):
            other = _criterion(attrs.evolve(self.detail, **changes), self._sheet.aside())
            if self._own and other:
                curves = self._own.resistance.curve, other.resistance.curve
                return max(
                    curves[0].range_mpa(n) / curves[1].range_mpa(n) for n in _COMPARED_CYCLES
                )
        return None


def _criterion(detail: wl.Detail, sheet: Worksheet) -> Criterion | None:
    """A fault in the case's own detail, or in its code, is reported when it is assessed."""
    try:
        return Criterion.of_detail(detail, sheet)
    except (wl.InputError, wl.PluginError):
        return None
