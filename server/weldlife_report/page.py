"""Renders a report. Jinja escapes every value, so that users' text stays text."""

import functools
from collections import Counter
from collections.abc import Callable, Sequence

import jinja2
from markupsafe import Markup

from weldlife_report.common import Common
from weldlife_report.entry import Entry
from weldlife_report.many.overview import MANY, Overview
from weldlife_report.notices import counted, reference
from weldlife_report.plots import plots_of
from weldlife_report.section import Section
from weldlife_report.title_block import TitleBlock
from weldlife_report.typesetting import typeset
from weldlife_report.wording import visible

MOST_PLOTTED = 10
MOST_PLOTTED_IN_BRIEF = 48
MOST_SHOWN = 200
_BRIEF_KINDS = ("damage", "count")
_UNTITLED = TitleBlock()
_STATUS_MEANINGS = {
    "paper": "stated in a publication",
    "secondary": "agrees with public material that cites the standard",
    "unchecked": "not compared with any source: check it against the standard",
    "derived": "mathematics, or Weldlife's own method",
    "user": "supplied by the user",
}


def render(
    entries: Sequence[Entry],
    checkpoint: Callable[[], None] = lambda: None,
    *,
    title: TitleBlock = _UNTITLED,
    full: bool = False,
) -> str:
    """Return the page. It holds no date, so the same cases always give the same page."""
    overview, is_many = Overview(entries), len(entries) >= MANY and not full
    sections = [
        Section(
            entry,
            f"case-{rank}",
            name if len(entries) > 1 else entry.response.id,
            is_brief=is_many and entry.kind in _BRIEF_KINDS,
        )
        for rank, (name, entry) in enumerate(overview.cases, 1)
    ]
    shown = [section for section in sections if section.entry.kind != "error"][:MOST_SHOWN]
    plots = {}
    for is_brief, most in ((False, MOST_PLOTTED), (True, MOST_PLOTTED_IN_BRIEF)):
        for section in [each for each in shown if each.is_brief == is_brief][:most]:
            checkpoint()
            drawn = plots_of(section.entry, section.anchor, checkpoint, in_brief=is_brief)
            plots[section.anchor] = list(drawn)
    return template("page.html").render(
        title=title,
        overview=overview,
        sections=sections,
        shown=shown,
        common=Common([section for section in shown if section.is_brief]),
        plots=plots,
        verdicts=Counter(section.verdict for section in sections),
        worst=next((section for section in sections if section.utilisation), None),
        status_meanings=_STATUS_MEANINGS,
    )


def _finalize(value: object) -> object:
    return visible(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _css_string(text: str) -> Markup:
    """HTML's escapes mean nothing in a style sheet."""
    escaped = (c if c.isascii() and c.isalnum() else f"\\{ord(c):06x} " for c in visible(text))
    return Markup(f'"{"".join(escaped)}"')


@functools.cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("weldlife_report"),
        autoescape=True,
        finalize=_finalize,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "reference": reference,
        "counted": counted,
        "typeset": typeset,
        "css_string": _css_string,
    }
    return environment.get_template(name)
