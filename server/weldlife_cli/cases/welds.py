"""Weld lines that point to a finite-element result, in a case file or from the command."""

from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import weldlife as wl
from weldlife.core.errors import shown, unknown_name
from weldlife_api.convert import Reader, Writer
from weldlife_api.v1.weld_line_pb2 import WeldLineCase
from weldlife_cli.cases.request_fields import request_from

if TYPE_CHECKING:
    from weldlife_files.welds.weld import Weld, WeldReader

_MOST_WELDS = 10_000
_ONE_OF = (("toe", "toe_nodes"), ("loads", "load_range", "load_ranges", "cycles"))
"""A weld that gives one of these, `cycles` aside, replaces all of them."""


def each_weld(content: Any) -> Iterator[Any]:
    """Yield a request for each of a weld line's `welds`, or any other content as it is."""
    key = next((k for k in ("weld_line", "weldLine") if k in _table(content)), "")
    shared = dict(_table(_table(content).get(key)))
    if "welds" not in shared:
        yield content
        return
    welds = shared.pop("welds")
    are_tables = isinstance(welds, list) and all(isinstance(weld, dict) for weld in welds)
    if not (are_tables and 0 < len(welds) <= _MOST_WELDS):
        wanted = f"must be a list of 1 to {_MOST_WELDS} tables"
        yield wl.InputError(f"{key}.welds", f"got {shown(welds)}; {wanted}")
        return
    names = [str(weld.get("id", f"weld {number}")) for number, weld in enumerate(welds, 1)]
    for name, count in Counter(names).most_common(1):
        if count > 1:
            yield wl.InputError(f"{key}.welds", f"has the id {shown(name)} twice")
            return
    for name, weld in zip(names, welds, strict=True):
        replaced = {field for group in _ONE_OF if weld.keys() & set(group[:3]) for field in group}
        fields = {k: v for k, v in shared.items() if k not in replaced} | weld
        fields.pop("id", None)
        yield content | {
            "id": ", ".join(filter(None, (str(content.get("id", "")), name))),
            key: fields,
        }


def _table(content: Any) -> dict[str, Any]:
    return content if isinstance(content, dict) else {}


class Welds:
    """Reads welds, and keeps their model open from one to the next."""

    def __init__(self) -> None:
        self._reader: WeldReader | None = None
        self.last: Weld | None = None

    def read(
        self, fields: dict[str, Any], path_of: Callable[[str], Path]
    ) -> tuple["Weld", list[Path]]:
        """Return the weld, and the files that it was read from."""
        from weldlife_files.welds.weld import OWN_FIELDS, WeldReader

        fields = {name: value for name, value in fields.items() if value is not None}
        allowed = [*WeldLineCase.DESCRIPTOR.fields_by_name, *OWN_FIELDS, "file"]
        for name in fields.keys() - set(allowed):
            raise unknown_name(name, "field", name, allowed)
        paths = {
            n: path_of(v) for n in ("file", "toe", "loads") if isinstance(v := fields.get(n), str)
        }
        if "file" not in paths:
            raise wl.InputError("file", f"got {shown(fields.get('file'))}; must be a path")
        own = {name: fields[name] for name in OWN_FIELDS if name in fields} | paths
        rest = {name: value for name, value in fields.items() if name not in own}
        if isinstance(rest.get("cycles"), int | float):
            rest["cycles"] = [rest["cycles"]]
        try:
            message = request_from({"weld_line": rest}).weld_line
        except wl.InputError as error:
            error.field = error.field.removeprefix("weld_line.")
            raise
        self._reader = self._reader or WeldReader()
        self.last = self._reader.read(
            own.pop("file"), Reader().values(message, wl.WeldLineCase) | own
        )
        return self.last, list(paths.values())


def message_of(case: wl.WeldLineCase) -> WeldLineCase:
    return WeldLineCase(**Writer(packed=True).write(case, WeldLineCase.DESCRIPTOR))
