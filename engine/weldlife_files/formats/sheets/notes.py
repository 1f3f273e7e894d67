"""Finds the words that a sheet shows outside its cells: comments, text boxes and number formats."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree


def notes_of_xlsx(archive: zipfile.ZipFile, part: str, content: bytes) -> Iterator[str]:
    """`part` is the sheet's name in the archive."""
    folder, name = posixpath.split(part)
    for link in _tree(archive, f"{folder}/_rels/{name}.rels"):
        if link.get("Type", "").endswith(("/comments", "/drawing")):
            path = posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
            tree = _tree(archive, path.lstrip("/"))
            for each in (*tree.iterfind(".//{*}comment"), *tree.iterfind(".//{*}p")):
                yield from "".join(t.text or "" for t in each.iterfind(".//{*}t")).splitlines()
    styles = _tree(archive, "xl/styles.xml")
    codes = {
        each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")
    }
    for index, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        said = words_of_format(codes.get(style.get("numFmtId"), ""))
        if said and b' s="%d"' % index in content:
            yield said


def notes_of_xls(book: Any, sheet: Any) -> Iterator[str]:
    for note in sheet.cell_note_map.values():
        yield from note.text.splitlines()
    styles = {cell.xf_index for row in sheet.get_rows() for cell in row if cell.value != ""}
    for index in sorted(styles):
        if format := book.format_map.get(book.xf_list[index].format_key):
            yield words_of_format(format.format_str or "")


def notes_of_ods(archive: zipfile.ZipFile, content: Any, table: Any) -> Iterator[str]:
    for each in (*table.iterfind(".//{*}annotation/{*}p"), *table.iterfind(".//{*}text-box/{*}p")):
        yield "".join(each.itertext())
    trees = (content, _tree(archive, "styles.xml"))
    used = {_attribute(each, "style-name") for each in table.iter()}
    used |= {
        _attribute(each, "default-cell-style-name") for each in table.iterfind(".//{*}table-column")
    }
    styles = (each for tree in trees for each in tree.iterfind(".//{*}style"))
    formats = {_attribute(s, "data-style-name") for s in styles if _attribute(s, "name") in used}
    for style in (each for tree in trees for each in tree.iterfind(".//{*}number-style")):
        if _attribute(style, "name") in formats:
            yield "".join(each.text or "" for each in style.iterfind("{*}text"))


def words_of_format(code: str) -> str:
    """Return what a number format prints beside a positive number."""
    literals = re.findall(r'"([^"]*)"|\\(.)', code.split(";")[0])
    said = "".join(quoted or escaped for quoted, escaped in literals).strip()
    return said if re.search(r"\w", said) else ""


def _tree(archive: zipfile.ZipFile, name: str) -> ElementTree.Element:
    is_there = name in archive.namelist()
    return ElementTree.fromstring(archive.read(name)) if is_there else ElementTree.Element("none")


def _attribute(element: Any, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith(f"}}{name}")), "")
