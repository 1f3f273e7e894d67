"""Reads the flags of `check` that describe a detail."""

import json
from collections.abc import Sequence
from typing import Any

import weldlife as wl


def code_options(pairs: Sequence[str], flag: str = "--option") -> dict[str, Any]:
    """Read NAME=VALUE pairs, whose values are numbers, true, false or text."""
    options: dict[str, Any] = {}
    for pair in pairs:
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or name in options:
            raise wl.InputError(flag, f"got {pair!r}; must be NAME=VALUE, once for a name")
        try:
            options[name] = json.loads(text.lower())
        except ValueError:
            options[name] = text
    return options


def rule_options(rule: str, pairs: Sequence[str] | None) -> dict[str, Any] | None:
    if pairs and not rule:
        raise wl.InputError("--rule-option", "is given, but no rule is named; give --rule")
    return code_options(pairs or (), "--rule-option") or None


def compared_detail(text: str, thickness_mm: float | None) -> dict[str, Any]:
    """Read CODE:CATEGORY,NAME=VALUE. The plate is the same, but no option is: codes differ."""
    detail, *pairs = text.split(",")
    code, colon, category = (part.strip() for part in detail.partition(":"))
    if not (code and (colon or pairs)) or "=" in detail:
        wanted = "must be CODE:CATEGORY and any options, such as iiw:FAT80,gamma_m=1.15"
        raise wl.InputError("--compare", f"got {text!r}; {wanted}")
    options = code_options(pairs, "--compare")
    return {
        "code": code,
        "category": category,
        "edition": str(options.pop("edition", "")),
        "thickness_mm": options.pop("thickness_mm", thickness_mm),
        "options": options or None,
    }
