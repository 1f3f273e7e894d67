"""What an added edition or national annex implements."""

import abc
from collections.abc import Callable, Sequence
from typing import Any

from weldlife.core.calculation import Calculation
from weldlife.core.errors import PluginError
from weldlife.core.hooks import Extension
from weldlife.damage.interfaces import Detail, Resistance


class CodeEdition(Extension, abc.ABC):
    """Adds `edition` to the installed design code `code`, and never changes its default.

    Its name is "code:edition". Its `options` are those that it adds to the code's own.
    """

    kind = "code edition"
    code: str
    """The name of the design code that it extends."""
    edition: str
    """Its own name as an edition, by which a detail chooses it."""
    base_edition: str = ""
    """The edition that it builds on; the code's default if empty."""

    def categories(self, of_base: Sequence[str]) -> Sequence[str]:
        """List the categories, given those of the base edition."""
        return of_base

    @abc.abstractmethod
    def resistance(
        self,
        detail: Detail,
        options: Any,
        base: Callable[[Detail], Resistance],
        calculation: Calculation,
    ) -> Resistance:
        """`detail` has the code's own options alone. `base` applies the base edition to a detail,
        and records its steps, notices and sources."""

    def _check(self) -> None:
        code, edition = getattr(self, "code", None), getattr(self, "edition", None)
        if not (code and edition) or self.name != f"{code}:{edition}":
            raise PluginError(
                f"{self.name} must have a code and an edition, and be named code:edition"
            )
