"""What a traffic model implements."""

import abc
from collections.abc import Sequence
from typing import Annotated, Any, Literal

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError, PluginError
from weldlife.core.fields import About, Checked, MostItems, Options, Positive
from weldlife.core.hooks import Extension
from weldlife.core.worksheet import Worksheet
from weldlife.loading.vehicles import MOST_VEHICLES, LoadModel, Vehicle

_Factor = Annotated[float, About(at_least=1, at_most=10)]


@attrs.frozen(eq=False)
class Fleet(Checked):
    """A model's vehicles, with their crossings in a year, and what its code allows them for.

    `damage`: a sum of damage. `unlimited-life`: only the check that the range stays below the
    fatigue limit. `range`: only a method that takes one range and sets the cycles itself. The
    range of the last two runs from the least stress of any vehicle to the greatest of any.
    """

    vehicles: Annotated[Sequence[Vehicle], MostItems(MOST_VEHICLES)]
    use: Literal["damage", "unlimited-life", "range"] = attrs.field(default="damage", kw_only=True)
    advice: str = attrs.field(default="", kw_only=True)
    """What to do instead, for the error when the model is put to another use."""
    alone: bool = attrs.field(default=False, kw_only=True)
    """The code has one vehicle on the structure, in one lane."""
    follower: Vehicle | None = attrs.field(default=None, kw_only=True)
    """A second vehicle, which stands where it is worst."""
    follower_distance_m: Positive = attrs.field(default=40.0, kw_only=True)
    """Its least distance, centre to centre."""
    cycles_per_crossing: Positive | None = attrs.field(default=None, kw_only=True)
    """So many cycles of a crossing's largest range, in place of its rainflow count."""
    dynamic_factor: _Factor | None = attrs.field(default=None, kw_only=True)
    """The code's allowance, which a larger one in the case replaces. None: the axles include it."""
    code: str = attrs.field(default="", kw_only=True)
    """The one design code that goes with the model."""
    code_options: Options = attrs.field(factory=dict, kw_only=True)
    """The options with which that code applies its load factors."""
    load_factor: _Factor = attrs.field(default=1.0, kw_only=True)
    """The largest of those factors."""

    def _check(self) -> None:
        if not self.vehicles:
            raise InputError("vehicles", "is empty; give at least one")
        if self.use == "damage" and any(each.crossings is None for each in self.vehicles):
            raise InputError("vehicles", "need their crossings in a year for a sum of damage")


class TrafficModel(Extension, abc.ABC):
    """A code's fatigue load model."""

    kind = "traffic model"

    @abc.abstractmethod
    def fleet(self, options: Any, calculation: Calculation) -> Fleet:
        """Return the vehicles, with no dynamic factor or load factor of the code applied."""


def fleet_of(chosen: LoadModel, calculation: Worksheet) -> Fleet:
    with calculation.inside("model"):
        model, options = calculation.use(
            TrafficModel, chosen.name, chosen.options, "name", "options"
        )
        fleet = model.fleet(options, calculation)
    if not isinstance(fleet, Fleet):
        raise PluginError(f"traffic model {model.name!r} returned no Fleet")
    return fleet
