"""Writes a new plugin package from the templates."""

import re
from importlib import resources
from pathlib import Path
from string import Template

import weldlife as wl
from weldlife.core.errors import shown, unknown_name
from weldlife.damage.corrections.built_in import FORMULAS
from weldlife_cli.scaffold.kinds import KINDS
from weldlife_files.formats.offered import BUILT_IN

_RESERVED = {"api", "cli", "files", "plugins", "report", "server"}
"""These would shadow Weldlife's own packages."""
_FILES = {
    "pyproject.toml": "pyproject.toml.in",
    "README.md": "README.md.in",
    "src/$module/__init__.py": "templates/$kind.py.in",
    "tests/test_$module.py": "templates/$kind.test.py.in",
}


def write_plugin(name: str, folder: Path, kind: str) -> None:
    if kind not in KINDS:
        raise unknown_name("--kind", "kind", kind, KINDS)
    if not re.fullmatch(r"[a-z][a-z0-9]*([-_][a-z0-9]+)*", name) or len(name) > 40:
        raise wl.InputError(
            "NAME",
            f"got {shown(name)}; must be up to 40 small letters and digits, joined by - or _, "
            "and start with a letter",
        )
    catalogue = wl.catalogue()
    taken = {entry.name for entry in catalogue.entries} | {p.name for p in catalogue.plugins}
    if name in taken | _RESERVED | FORMULAS.keys() | set(BUILT_IN):
        raise wl.InputError("NAME", f"got {name!r}, which is taken; choose another")
    if folder.exists():
        raise wl.InputError("NAME", f"{folder} exists already; choose another name, or move it")
    what, page, example = KINDS[kind]
    module, mark = "weldlife_" + name.replace("-", "_"), f"{name.upper()}-FILE"
    values = {"name": name, "module": module, "kind": kind, "what": what, "mark": mark}
    values["page"] = f"docs/plugins/{page}.md"
    for target, template in _FILES.items():
        path = folder / Template(target).substitute(values)
        path.parent.mkdir(parents=True, exist_ok=True)
        text = resources.files(__package__).joinpath(Template(template).substitute(values))
        path.write_text(Template(text.read_text("utf-8")).substitute(values), encoding="utf-8")
    if example:
        content = example.replace(b"$mark", mark.encode())
        (folder / "src" / module / "example.dat").write_bytes(content)
