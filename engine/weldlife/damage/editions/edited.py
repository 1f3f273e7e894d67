"""Joins a code and an added edition into one design code."""

import contextlib
import math
from collections.abc import Callable, Sequence
from typing import Any, cast

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.errors import InputError, PluginError, unknown_name, within
from weldlife.core.fields import hints
from weldlife.core.registry import Offers
from weldlife.core.worksheet import Worksheet
from weldlife.damage.editions.interfaces import CodeEdition
from weldlife.damage.interfaces import DesignCode, Detail, ListedJoint, Resistance, ToeRule, Usage

Resist = Callable[[Detail, Worksheet], Resistance]


class EditedCode(DesignCode):
    def __init__(self, base: DesignCode, added: CodeEdition, resist: Resist) -> None:
        self._base, self._added, self._resist = base, added, resist
        self._base_edition = added.base_edition or base.editions[0]
        self.name, self.title, self.editions = base.name, added.title, (added.edition,)
        self.sources = (*added.sources, *base.sources)
        self.needs_category, self.options = base.needs_category, base.options

    def categories(self, edition: str) -> Sequence[str]:
        return self._added.categories(self._base.categories(self._base_edition))

    def listed_joints(self, edition: str) -> Sequence[ListedJoint]:
        return self._base.listed_joints(self._base_edition)

    def resistance(self, detail: Detail, options: Any, calculation: Calculation) -> Resistance:
        sheet, own = cast(Worksheet, calculation), hints(self._added.options)
        of_base: list[Resistance] = []

        def base(given: Detail) -> Resistance:
            first = len(sheet.raised)
            of_base.append(found := self._of_base(given, detail.category, sheet))
            # The base may point to this very edition.
            kept = [each for each in sheet.raised[first:] if each.notice.code != "other-edition"]
            sheet.raised[first:] = kept
            return found

        others = {name: value for name, value in detail.options.items() if name not in own}
        plain = attrs.evolve(detail, options=others)
        resistance = self._added.resistance(plain, options, base, calculation)
        if not (of_base and isinstance(resistance, Resistance)):
            return resistance
        self._explain_strength(of_base[-1], resistance, sheet)
        is_added = detail.category not in ("", *self._base.categories(self._base_edition))
        if is_added and resistance.category == of_base[-1].category:
            return attrs.evolve(resistance, category=detail.category)
        return resistance

    def _of_base(self, given: Detail, asked: str, sheet: Worksheet) -> Resistance:
        """Apply the base edition. Say so if it gets another category than the user asked for."""
        given = attrs.evolve(given, edition=self._base_edition)
        if not asked or given.category in ("", asked):
            return self._resist(given, sheet)
        origin = f"category {given.category} of edition {self._base_edition}"
        sheet.step(self.sources[0], f"Category {asked} is derived from {origin}, which follows")
        try:
            return self._resist(given, sheet)
        except InputError as error:
            if error.field != "category":
                raise
            reason = error.problem.removeprefix(f"got {given.category!r}; ")
            problem = f"got {asked!r}, which edition {self._added.edition} derives from {origin}"
            raise InputError("category", f"{problem}; {reason}") from error

    def _explain_strength(self, before: Resistance, after: Resistance, sheet: Worksheet) -> None:
        """The base's steps end at a strength that no longer holds, whatever the plugin records."""
        old_mpa, new_mpa = before.curve.range_mpa(2e6), after.curve.range_mpa(2e6)
        if math.isclose(old_mpa, new_mpa) or not old_mpa:
            return
        factor = new_mpa / old_mpa
        is_scaled = all(
            math.isclose(after.curve.range_mpa(n), factor * before.curve.range_mpa(n), rel_tol=1e-6)
            for n in (1e5, 1e7)
        )
        symbol = "".join(f" {each}" for each in after.range_symbols[:1])
        sheet.step(
            self.sources[0],
            f"Design strength{symbol} at 2e6 cycles that is used, by edition {self._added.edition}",
            new_mpa,
            "MPa",
            formula=f"that of edition {self._base_edition} × factor" if is_scaled else "",
            numbers=f"{old_mpa:.6g} × {factor:.6g}"
            if is_scaled
            else f"on its own curve, in place of {old_mpa:.6g} MPa",
        )

    def combined_utilisation(
        self, normal: Usage, shear: Usage, proportional: bool, calculation: Calculation
    ) -> float:
        return self._base.combined_utilisation(normal, shear, proportional, calculation)

    def toe_rule(self, detail: Detail) -> ToeRule:
        return self._base.toe_rule(detail)


def added_editions(code: DesignCode, offers: Offers) -> dict[str, CodeEdition]:
    """One that the code has come to offer itself gives way to it."""
    return {
        each.edition: each
        for each, _ in offers.usable()
        if isinstance(each, CodeEdition)
        and each.code == code.name
        and each.edition not in code.editions
    }


def in_edition(code: DesignCode, edition: str, offers: Offers, resist: Resist) -> DesignCode:
    """Return the code that has this edition, which may build on another that was added."""
    if not edition or edition in code.editions:
        return code
    added = added_editions(code, offers)
    chain: list[CodeEdition] = []
    while edition and edition not in code.editions:
        if edition not in added:
            if not chain:
                known = [*code.editions, *added]
                raise unknown_name("edition", f"edition of {code.name}", edition, known)
            raise PluginError(f"{chain[-1].name} builds on {edition!r}, which is not installed")
        chain.append(added.pop(edition))
        edition = chain[-1].base_edition
    for each in reversed(chain):
        code = EditedCode(code, each, resist)
    return code


def editions_with(
    has_it: Callable[[Sequence[str]], bool], name: str, offers: Offers, resist: Resist
) -> list[str]:
    """List the named code's editions, added ones too, whose categories pass the test."""
    code, found = offers.find(DesignCode, name)[0], []
    for edition in (*code.editions, *added_editions(code, offers)):
        with contextlib.suppress(PluginError):  # it is reported to those who choose that edition
            if has_it(in_edition(code, edition, offers, resist).categories(edition)):
                found.append(edition)
    return found


def code_of(detail: Detail, calculation: Worksheet, resist: Resist) -> tuple[DesignCode, Any]:
    """Look up the detail's code in its edition, and check the options that it takes itself."""
    with within("code"):
        code, use = calculation.offers.find(DesignCode, detail.code)
    edited = in_edition(code, detail.edition, calculation.offers, resist)
    if edited is code:
        return calculation.use(DesignCode, detail.code, detail.options, "code", "options")
    calculation.plugins[use] = None
    added = added_editions(code, calculation.offers)[detail.edition]
    own = {name: value for name, value in detail.options.items() if name in hints(added.options)}
    return edited, calculation.use(CodeEdition, added.name, own, "edition", "options")[1]
