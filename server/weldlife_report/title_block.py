"""Whose report it is, and of what."""

import attrs

import weldlife as wl
from weldlife.core.fields import Checked

_LONGEST = 200


@attrs.frozen(kw_only=True)
class TitleBlock(Checked):
    """What is left empty is printed as a blank, to be filled in by hand."""

    project: str = ""
    structure: str = ""
    author: str = ""
    revision: str = ""

    def _check(self) -> None:
        for name, text in attrs.asdict(self).items():
            if len(text) > _LONGEST:
                raise wl.InputError(name, f"has {len(text)} characters; the limit is {_LONGEST}")

    @property
    def footer(self) -> str:
        """What every page repeats."""
        revision = self.revision and f"revision {self.revision}"
        parts = [
            text[:45] + "…" * (len(text) > 45) for text in (self.project, self.structure, revision)
        ]
        return " · ".join(filter(None, parts)) or "Weldlife calculation report"
