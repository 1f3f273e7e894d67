"""MkDocs hooks: pages that are made at build time, and a check that the site stands alone."""

import logging
import os
import re
import runpy
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
_LINK = re.compile(r"(\]\(|<img src=\")(?![a-z]+:|#)([^)#\"\s]+)")
_FETCHED = re.compile(
    r"""<(?:script|img|iframe|link|source|video)\b[^>]*\b(?:src|href)=["'](?:https?:)?//[^"']*"""
    r"""|(?:url\(|@import )["']?(?:https?:)?//[^"')]*"""
)
_LANGUAGES = {".proto": "protobuf", ".py": "python", ".toml": "toml", ".js": "js", ".yml": "yaml"}
_log = logging.getLogger("mkdocs.hooks.weldlife")
_reference: dict[str, str] = {}


def on_config(config):
    pages = runpy.run_path(str(Path(__file__).with_name("reference.py")))["pages"]()
    _reference.clear()
    _reference.update({f"reference/{name}": text for name, text in pages.items()})
    section = next(item["Reference"] for item in config.nav if _is_section(item, "Reference"))
    section += _reference


def on_files(files, config):
    """Pages are written to be read in the repository, so some of their links leave docs/."""
    shown: set[Path] = set()
    texts = {"index.md": _relinked(ROOT / "README.md", "index.md", shown)}
    for file in files.documentation_pages():
        texts[file.src_uri] = _relinked(DOCS / file.src_uri, file.src_uri, shown)
        files.remove(file)
    texts |= {_page_of(path): _listing(path) for path in shown}
    for uri, text in (texts | _reference).items():
        files.append(File.generated(config, uri, content=text))


def on_post_build(config):
    for path in Path(config.site_dir).rglob("*"):
        if path.suffix in (".html", ".css"):
            for fetched in _FETCHED.findall(path.read_text("utf-8")):
                _log.warning("%s fetches from another host: %s", path.name, fetched)


def _is_section(item, title):
    return isinstance(item, dict) and title in item


def _relinked(source: Path, uri: str, shown: set[Path]) -> str:
    def relink(match: re.Match[str]) -> str:
        target = (source.parent / match[2]).resolve()
        if target == ROOT / "README.md":
            target = DOCS / "index.md"
        elif target.exists() and not target.is_relative_to(DOCS):
            shown.add(target)
            target = DOCS / _page_of(target)
        return match[1] + Path(os.path.relpath(target, (DOCS / uri).parent)).as_posix()

    return _LINK.sub(relink, source.read_text("utf-8"))


def _page_of(path: Path) -> str:
    return f"repository/{path.relative_to(ROOT).as_posix()}.md"


def _listing(path: Path) -> str:
    """Show a file, or a folder's source files. Data and generated files are only named."""
    text = f"# {path.relative_to(ROOT).as_posix()}\n\nAs it stands in the repository.\n"
    for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
        is_made = re.search(r"_pb2|__|node_modules", file.relative_to(ROOT).as_posix())
        if file.is_dir() or is_made:
            continue
        text += f"\n## `{file.relative_to(path) if path.is_dir() else file.name}`\n"
        if file.suffix in _LANGUAGES or file.suffix == ".service":
            language = _LANGUAGES.get(file.suffix, "ini")
            text += f"\n````{language}\n{file.read_text('utf-8')}````\n"
    return text
