"""What design codes and damage rules implement."""

import abc
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Protocol, TypeAlias

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError, PluginError, shown
from weldlife.core.fields import (
    About,
    Array,
    Checked,
    CheckedBy,
    NonNegative,
    Options,
    Positive,
    build,
)
from weldlife.core.hooks import Extension
from weldlife.core.results import Source
from weldlife.damage.curve import SNCurve
from weldlife.damage.laws.law import SNLaw
from weldlife.damage.laws.own_models import overridden
from weldlife.loading.ranges import Ranges


def _curve(value: Any) -> SNCurve | SNLaw:
    curve = build(SNCurve, value) if isinstance(value, Mapping) else value
    if not isinstance(curve, SNCurve | SNLaw):
        raise InputError("", f"got {shown(value)}; must be an SNCurve or an SNLaw")
    if names := overridden(curve):
        raise InputError("", f"overrides {min(names)}, which not every sum asks; give an SNLaw")
    return curve


_Curve: TypeAlias = Annotated[SNCurve | SNLaw, CheckedBy(_curve)]


@attrs.frozen
class Detail(Checked):
    """A detail under a design code. The code's options may name a joint in place of a category."""

    code: str
    category: str = ""
    edition: str = attrs.field(default="", kw_only=True)
    thickness_mm: Annotated[float, About(above=0, at_most=1e4)] | None = attrs.field(
        default=None, kw_only=True
    )
    options: Options = attrs.field(factory=dict, kw_only=True)


@attrs.frozen
class Requirement(Checked):
    """A limit that a code sets, with its clause."""

    value: Positive
    source: Source


@attrs.frozen(kw_only=True)
class Resistance(Checked):
    """All that a code says about one detail, with its factors applied. The engine does the rest."""

    category: str
    """The one that applies, which the result names."""
    curve: _Curve
    """With all factors applied."""
    source: Source
    """The clause of the curve."""
    unlimited_life_source: Source | None = None
    """The clause that grants unlimited life below the fatigue limit, if it is another."""
    damage_limit: Requirement | None = None
    """The largest damage that passes; 1 if None."""
    constant_amplitude_curve: _Curve | None = None
    """Replaces `curve` for a loading with one distinct range."""
    constant_amplitude_damage_limit: Requirement | None = None
    """Replaces `damage_limit` for such a loading."""
    basic_curve: SNCurve | None = None
    """The one slope and constant-amplitude limit that named rules take, if not those of `curve`.
    Beside an SNLaw, named rules are refused without it."""
    passes_up_to_mpa: Requirement | None = None
    """A simple check: the detail passes, whatever its damage, if no range exceeds this."""
    fails_above_mpa: Requirement | None = None
    """The detail fails, whatever its damage, if any range exceeds this."""
    warns_above_mpa: Mapping[str, NonNegative] = attrs.field(factory=dict)
    """Warnings, each given if the largest range exceeds its value."""
    required_cycles: Positive | None = None
    """If the code sets the cycles: their number, all taken at the largest range."""
    required_years: Positive | None = None
    """The years that those cycles stand for."""
    stress: Literal["normal", "shear"] = "normal"
    """Which stress the curve is for."""
    mean_stress_methods: Sequence[str] = ()
    """The names of the cycle-by-cycle corrections that the code allows for this detail."""
    least_compression_share: NonNegative = 0.0
    """The least `compression_share` that it allows under reduced-compression."""
    range_symbols: Sequence[str] = ()
    """For the steps: the code's symbols for the range at 2e6 cycles, and at each knee below."""
    constant_symbols: Sequence[str] = ()
    """Or its symbols for N Δσ^m on each slope of `curve`, from the highest ranges down."""

    def scaled(self, factor: float) -> "Resistance":
        """Multiply the strength: every curve, and the simple check. Limits against yield stay."""
        simple, constant = self.passes_up_to_mpa, self.constant_amplitude_curve
        return attrs.evolve(
            self,
            curve=self.curve.scaled(factor),
            constant_amplitude_curve=constant and constant.scaled(factor),
            basic_curve=self.basic_curve and self.basic_curve.scaled(factor),
            passes_up_to_mpa=simple and attrs.evolve(simple, value=simple.value * factor),
        )


@attrs.frozen
class Usage:
    """How much of its resistance one stress uses by itself, measured in two ways."""

    damage: float
    """The damage over its limit."""
    stress: float
    """The ranges over those at which the damage would reach its limit."""


@attrs.frozen
class ListedJoint(Checked):
    """A joint of a code's catalogue. A detail with these `options` is this joint.

    `category` is its category, or says in words what that depends on. `family` picks the sketch.
    """

    name: str
    description: str = attrs.field(kw_only=True)
    category: str = attrs.field(kw_only=True)
    source: Source = attrs.field(kw_only=True)
    conditions: str = attrs.field(default="", kw_only=True)
    table: str = attrs.field(default="", kw_only=True)
    family: str = attrs.field(default="", kw_only=True)
    options: Options = attrs.field(factory=dict, kw_only=True)


_FIXED_PLANES = Source("Normal stress on fixed planes", "", "", "derived")
_ROOT_OF_SQUARES = Source("Root of the squares of normal and shear range", "", "", "derived")


@attrs.frozen(kw_only=True)
class ToeRule(Checked):
    """How a code assesses the hot-spot stresses at a weld toe."""

    hot_spot_category: str = ""
    """The usual one. A higher category gets a notice."""
    planes_within_deg: Annotated[float, About(at_least=0, at_most=90)] = 60.0
    """How far from the toe's normal a principal stress counts."""
    planes_source: Source = _FIXED_PLANES
    shear_detail: Detail | None = None
    """Goes into `combined_utilisation`. With none, the detail gets √(Δσ² + (shear_weight Δτ)²)."""
    shear_weight: Positive = 1.0
    negligible_shear: Annotated[float, About(at_least=0, below=1)] = 0.01
    """The share of the normal ranges up to which shear ranges need no interaction."""
    shear_source: Source = _ROOT_OF_SQUARES


class DesignCode(Extension, abc.ABC):
    """Turns a detail into a resistance."""

    kind = "design code"
    editions: Sequence[str]
    """The first is the default, and must stay so."""
    needs_category: bool = True
    """False lets a detail come with no category, for the code to find it from the options."""

    @abc.abstractmethod
    def categories(self, edition: str) -> Sequence[str]:
        """List the categories. The engine matches a detail's against them, ignoring case."""

    @abc.abstractmethod
    def resistance(self, detail: Detail, options: Any, calculation: Calculation) -> Resistance:
        """Apply the code. The engine has checked the options, the edition and the category."""

    def listed_joints(self, edition: str) -> Sequence[ListedJoint]:
        """List the joints that users may search for."""
        return ()

    def combined_utilisation(
        self, normal: Usage, shear: Usage, proportional: bool, calculation: Calculation
    ) -> float:
        """Return the utilisation of a normal and a shear stress that act together."""
        raise InputError("", f"{self.name} has no rule for combined normal and shear stress")

    def toe_rule(self, detail: Detail) -> ToeRule:
        """Say how a weld line is assessed. `resistance` has accepted the detail."""
        return ToeRule()

    def _check(self) -> None:
        editions = getattr(self, "editions", None)
        if not editions or isinstance(editions, str):
            raise PluginError(f"{self.name}.editions must be a list of at least one edition")
        for edition in editions:
            names = [edition, *self.categories(edition)]
            if len(names) < 2 or not all(isinstance(name, str) for name in names):
                raise PluginError(f"{self.name} must name its editions and categories as text")
            if not all(isinstance(each, ListedJoint) for each in self.listed_joints(edition)):
                raise PluginError(f"{self.name}.listed_joints must give ListedJoint objects")


class DamageModel(Protocol):
    """Gives the damage of a loading. SNCurve, SNLaw and FallingThreshold are three.

    Write one of your own only if the damage is no sum of n/N, and build it on `Ranges.moment`.
    """

    def damage(self, ranges: Ranges) -> float:
        """Return the loading's cycles over the life. It must not fall as ranges grow."""

    def damage_by_band(self, ranges: Ranges, edges_mpa: Array) -> Array:
        """Split the damage among the bands between the edges; a band includes its upper edge."""


class DamageRule(Extension, abc.ABC):
    """Turns a detail's curve into a model of damage: above all, for the ranges below its limit."""

    kind = "damage rule"

    @abc.abstractmethod
    def model(self, curve: SNCurve, options: Any, calculation: Calculation) -> DamageModel:
        """Build the model from a curve of one slope, whose fatigue limit may be None.

        The curve holds the detail's strength and the code's factors: the model must follow it.
        """
