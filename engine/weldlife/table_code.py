"""A design code that is only a table of curves and a thickness rule, built from plain data."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Annotated, Any, Literal

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError
from weldlife.core.fields import About, Checked, Positive, build
from weldlife.core.hooks import hookimpl
from weldlife.core.notices import Stricter
from weldlife.core.results import Source
from weldlife.damage.curve import SNCurve, with_haibach_tail
from weldlife.damage.doubts.own_curve import doubts_of_curve, doubts_of_damage_limit
from weldlife.damage.interfaces import DesignCode, Detail, Requirement, Resistance
from weldlife.damage.stricter import dropped_up_to_mpa

Exponent = Annotated[float, About(at_least=0, at_most=1)]
_HAIBACH = {"options.below_limit": "haibach"}


@attrs.frozen(kw_only=True)
class Thickness(Checked):
    """Above `reference_mm`, strength falls as (reference / t)^exponent."""

    reference_mm: Positive
    exponent: Exponent
    by_category: Mapping[str, Exponent] = attrs.field(factory=dict)


@attrs.frozen(kw_only=True)
class Table(Checked):
    """The content of a code's file."""

    weldlife_api: int
    name: str
    title: str
    edition: str
    document: str
    clause: str = ""
    status: Literal["paper", "secondary", "unchecked", "derived", "user"] = "user"
    damage_limit: Positive = 1.0
    thickness: Thickness | None = None
    categories: Mapping[str, SNCurve]

    def _check(self) -> None:
        for category in self.thickness.by_category if self.thickness else ():
            if category not in self.categories:
                problem = f"is not a category. Allowed: {', '.join(self.categories)}"
                raise InputError(f"thickness.by_category.{category}", problem)


@attrs.frozen(kw_only=True)
class TableOptions:
    gamma_m: Annotated[float | None, About("Divides the curve", at_least=1, at_most=10)] = None
    below_limit: Annotated[
        Literal["haibach"] | None, About("Slope 2m - 1 below a fatigue limit with no cut-off")
    ] = None


class TableCode(DesignCode):
    options = TableOptions
    example_options = ({}, {"gamma_m": 1.25})

    def __init__(self, table: Table) -> None:
        self._table = table
        self.name, self.title, self.editions = table.name, table.title, (table.edition,)
        self.sources = (Source(table.document, table.edition, table.clause, table.status),)

    def categories(self, edition: str) -> list[str]:
        return list(self._table.categories)

    def resistance(
        self, detail: Detail, options: TableOptions, calculation: Calculation
    ) -> Resistance:
        source, curve = self.sources[0], self._table.categories[detail.category]
        name = f"Category {detail.category}: strength at {curve.reference_cycles:g} cycles"
        calculation.step(source, name, curve.reference_range_mpa, "MPa")
        gamma_m = options.gamma_m or 1.0
        calculation.step(source, "Partial factor γM", gamma_m, is_default=not options.gamma_m)
        if options.gamma_m is None:
            calculation.notice(
                "partial-factor-unset",
                "The partial factor gamma_m is not given, so it is taken as 1.",
                field="options.gamma_m",
                stricter=Stricter("gamma_m = 1.4", values={"options.gamma_m": 1.4}),
            )
        self._doubt_table(detail.category, calculation)
        if dropped_up_to_mpa(curve) and options.below_limit:
            curve = with_haibach_tail(curve)
            calculation.step(source, "Below the fatigue limit: Haibach's slope")
        elif dropped_up_to_mpa(curve):
            calculation.notice(
                "ranges-below-limit",
                "The category names no cutoff_mpa, so ranges below its fatigue limit do no damage "
                "even when others exceed it. Give it one in the code's file, or set below_limit.",
                field="options.below_limit",
                stricter=Stricter(
                    "Haibach's slope below the limit",
                    values=lambda loading: None if loading.has_one_range else _HAIBACH,
                ),
            )
        return Resistance(
            category=detail.category,
            source=source,
            curve=curve.scaled(self._thickness_factor(detail, calculation) / gamma_m),
            damage_limit=Requirement(self._table.damage_limit, source),
        )

    def _doubt_table(self, category: str, calculation: Calculation) -> None:
        """A case cannot change the file, so a reading that would is left unknown."""
        for each in (
            *doubts_of_curve(self._table.categories[category], ""),
            *doubts_of_damage_limit(self._table.damage_limit),
        ):
            stricter = each.stricter and attrs.evolve(each.stricter, values=None)
            message = f"In the file of {self.name}: {each.message}"
            calculation.notice(each.code, message, field="category", stricter=stricter)

    def _thickness_factor(self, detail: Detail, calculation: Calculation) -> float:
        rule = self._table.thickness
        if rule is None:
            if detail.thickness_mm is not None:
                calculation.notice(
                    "unused-input",
                    f"{self.name} has no thickness rule: thickness_mm has no effect.",
                    field="thickness_mm",
                )
            return 1.0
        exponent = rule.by_category.get(detail.category, rule.exponent)
        thickness_mm = max(detail.thickness_mm or 0, rule.reference_mm)
        factor = float((rule.reference_mm / thickness_mm) ** exponent)
        calculation.step(
            self.sources[0],
            "Thickness factor",
            factor,
            formula="(tref / max(t, tref))^n",
            numbers=f"({rule.reference_mm:g}/{thickness_mm:g})^{exponent:g}",
            is_default=detail.thickness_mm is None,
        )
        return factor


def table_plugin(content: Mapping[str, Any]) -> object:
    """Return a plugin that offers the code which the content describes."""
    table = build(Table, content)

    @hookimpl
    def weldlife_design_codes() -> list[DesignCode]:
        return [TableCode(table)]

    return SimpleNamespace(
        WELDLIFE_API=table.weldlife_api, weldlife_design_codes=weldlife_design_codes
    )
