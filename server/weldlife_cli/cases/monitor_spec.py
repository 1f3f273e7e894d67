"""Sets a monitor's spec from the command's flags."""

import datetime
from collections.abc import Mapping
from typing import Any

from weldlife.core.errors import InputError, shown, unknown_name
from weldlife_api.v1.monitors_pb2 import MonitorSpec
from weldlife_cli.cases.detail_flags import code_options, rule_options

_OF_DETAIL = ("code", "category", "edition", "thickness_mm")


def set_from_flags(spec: MonitorSpec, flags: Mapping[str, Any]) -> MonitorSpec:
    """A flag has its field's name, but for the options, `start`, `accept` and `unset`."""
    for name in flags.get("unset") or ():
        _unset(spec, name)
    for name, value in flags.items():
        if value is None:
            continue
        if name in _OF_DETAIL:
            setattr(spec.detail, name, value)
        elif name in MonitorSpec.DESCRIPTOR.fields_by_name:
            setattr(spec, name, value)
    if flags.get("option"):
        spec.detail.options.update(code_options(flags["option"]))
    if of_rule := rule_options(spec.rule, flags.get("rule_option")):
        spec.rule_options.update(of_rule)
    if flags.get("start") is not None:
        spec.start_unix_s = _unix_s(flags["start"])
    accepted = dict.fromkeys([*spec.accepted_notices, *(flags.get("accept") or ())])
    spec.accepted_notices[:] = accepted
    return spec


def _unset(spec: Any, given: str) -> None:
    options = [f"option.{name}" for name in spec.detail.options]
    name = given if given in options else given.replace("-", "_")
    if name in options:
        del spec.detail.options[name.removeprefix("option.")]
        if not spec.detail.options:  # or the server would take them for lost
            spec.detail.ClearField("options")
    elif name in _OF_DETAIL:
        spec.detail.ClearField(name)
    elif name in spec.DESCRIPTOR.fields_by_name:
        spec.ClearField(name)
    else:
        allowed = [*spec.DESCRIPTOR.fields_by_name, *_OF_DETAIL, *options]
        raise unknown_name("--unset", "field", given, allowed)


def _unix_s(text: str) -> float:
    try:
        time = datetime.datetime.fromisoformat(text)
    except ValueError:
        problem = f"got {shown(text)}; must be a time such as 2026-03-01T08:00:00Z"
        raise InputError("--start", problem) from None
    return time.replace(tzinfo=time.tzinfo or datetime.UTC).timestamp()
