"""What a reliability model implements."""

import abc
import math
from collections.abc import Callable, Mapping
from typing import Annotated, Any

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.fields import Checked, CheckedBy, Positive
from weldlife.core.hooks import Extension


@attrs.frozen(kw_only=True)
class JointStrength(Checked):
    """All that a reliability model says about one joint. The engine sums and inverts."""

    hazard: Annotated[Callable[[float, float], float], CheckedBy(lambda function: function)]
    """Gives -ln(1 - Q) for (range_mpa, cycles). It is 0 at no range, and never falls as either
    grows. Unlike Q, it keeps its digits at both ends and adds up over joints."""
    min_cycles: Positive
    """The shortest life for which `hazard` holds. The engine refuses others, and never asks."""
    max_cycles: Positive
    """The longest."""
    formula: str = ""
    """Q in symbols, for the steps."""
    parameters: Mapping[str, float] = attrs.field(factory=dict)
    """Numbers to show in the result, such as the joint's class."""
    table_range_mpa: Annotated[Mapping[float, float], CheckedBy(dict)] = attrs.field(factory=dict)
    """The data behind the model at the case's life: a range for each probability."""
    design_range_mpa: Positive | None = None
    """The range that a design formula permits at the case's life, before its safety factor."""


class ReliabilityModel(Extension, abc.ABC):
    """Gives the probability that one joint fails."""

    kind = "reliability model"
    slope: float = 3.0
    """The m of a loading's equivalent range."""
    min_probability: float = 0.0
    """The least that the model's data cover. The engine warns of a joint beyond it."""
    max_probability: float = 1.0
    """The most, likewise."""
    max_range_mpa: float = math.inf
    """The largest range, likewise."""

    @abc.abstractmethod
    def strength(self, options: Any, cycles: float, calculation: Calculation) -> JointStrength:
        """Describe the joint that the options give; `cycles` is the case's life."""
