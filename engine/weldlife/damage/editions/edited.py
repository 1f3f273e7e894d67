"""Joins a code and an added edition into one design code."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import attrs

from weldlife.core.calculation import Calculation
from weldlife.core.errors import PluginError, unknown_name, within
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
        self.needs_category = base.needs_category

    def categories(self, edition: str) -> Sequence[str]:
        return self._added.categories(self._base.categories(self._base_edition))

    def listed_joints(self, edition: str) -> Sequence[ListedJoint]:
        return self._base.listed_joints(self._base_edition)

    def resistance(self, detail: Detail, options: Any, calculation: Calculation) -> Resistance:
        sheet, own = cast(Worksheet, calculation), hints(self._added.options)

        def base(given: Detail) -> Resistance:
            first = len(sheet.raised)
            found = self._resist(attrs.evolve(given, edition=self._base_edition), sheet)
            # The base may point to this very edition.
            kept = [each for each in sheet.raised[first:] if each.notice.code != "other-edition"]
            sheet.raised[first:] = kept
            return found

        others = {name: value for name, value in detail.options.items() if name not in own}
        plain = attrs.evolve(detail, options=others)
        return self._added.resistance(plain, options, base, calculation)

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
