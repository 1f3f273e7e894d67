"""Sets a step's plain text as a formula: powers raised, and indices lowered."""

import re

from markupsafe import Markup, escape

from weldlife_report.wording import power_of_ten, visible

_SCIENTIFIC = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?)e([-+]?\d{1,3})(?![\w])(\^?)")
_POWER = re.compile(r"\^(?:\(((?:[^()]|\([^()]*\))*)\)|(-?(?:\d+(?:\.\d+)?|[^\W\d]\w*)))")
_INDEX = re.compile(
    r"(Δσ|Δτ|ΔK|γ|ā|λ)([A-Za-z0-9]+(?:,[dt]\b)?)"
    r"|\b(FAT(?=d\b)|D(?=limit\b)|k(?=s\b)|C(?=[dtR]\b))(\w+)"
    r"|(\(ΔF\))(n|TH)"
)


def typeset(text: str) -> Markup:
    """Escape the text first, as a step may hold a user's words."""
    html = _SCIENTIFIC.sub(_scientific, str(escape(visible(text))))
    html = _POWER.sub(lambda found: f"<sup>{(found[2] or found[1]).replace('-', '−')}</sup>", html)
    html = _INDEX.sub(lambda found: "{}<sub>{}</sub>".format(*filter(None, found.groups())), html)
    return Markup(html.replace(" - ", " − ").replace("(-", "(−"))


def _scientific(found: re.Match[str]) -> str:
    number = f"{found[1]}×{power_of_ten(int(found[2]))}".removeprefix("1×")
    return f"({number})^" if found[3] else number
