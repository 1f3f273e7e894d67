"""The result of a plugin's check."""

from collections.abc import Sequence

import attrs

from weldlife.core.fields import Options
from weldlife.core.results import Result
from weldlife.custom.plots import Plot


@attrs.frozen(kw_only=True, eq=False)
class CustomResult(Result):
    """A check's answer: `output` holds finite numbers, text, flags, lists and tables."""

    output: Options = attrs.field(factory=dict)
    plots: Sequence[Plot] = attrs.field(default=(), repr=False)
    """Up to 12, which the report draws."""
