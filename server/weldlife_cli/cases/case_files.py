"""Reads requests from JSON, JSON Lines and TOML files, and from tables of details."""

import itertools
import json
import re
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import weldlife as wl
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_cli.cases.details import read_details
from weldlife_cli.cases.prepared import Prepared, Preparer
from weldlife_cli.cases.shelf import Shelf
from weldlife_cli.cases.welds import each_weld
from weldlife_cli.views.output import print_readings, refusal
from weldlife_files.formats.decoding import decoded
from weldlife_files.reading import encodable
from weldlife_files.spool import Spool

_CASE_SUFFIXES = (".json", ".jsonl", ".ndjson", ".toml")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_MOST_NULLS = 20
_FENCE = re.compile(r"\A\s*```\w*(?=\n)|(?<=\n)```\s*\Z")


def read_requests(
    path: Path, strict: bool = False, brief: bool = False, accept: Sequence[str] = ()
) -> Iterator[pb.AssessRequest | pb.AssessResponse]:
    """Yield each request in the file or, in place of a bad one, the response that refuses it.

    The requests hold their data files' numbers, and the notices from reading them.
    """
    noted = []
    with Spool() as spool:
        for case in read_cases(path, spool):
            if isinstance(case, Prepared):
                case.request.strict |= strict
                case.request.brief |= brief
                case.request.accepted_notices.extend(accept)
                noted += case.noted
            yield case.inlined() if isinstance(case, Prepared) else case
    print_readings(noted)


def read_cases(path: Path, spool: Spool) -> Iterator[Prepared | pb.AssessResponse]:
    """As `read_requests`, but histories from files stay in the spool, to be streamed."""
    suffix = path.suffix.lower()
    if suffix in _TABLE_SUFFIXES:
        yield from read_details(path, spool)
        return
    if suffix not in _CASE_SUFFIXES:
        problem = "must be a .json, .jsonl or .toml file, or a table of details in .csv or .xlsx"
        raise wl.InputError(str(path), problem)
    text, shelf = _text(path), Shelf(path.parent, spool)
    if re.search(r"(?i)\bfile\b", text):
        for content in _documents(path, text, suffix):
            shelf.expect(content)
    has_nulls = "null" in text
    for content in itertools.chain.from_iterable(map(each_weld, _documents(path, text, suffix))):
        try:
            if isinstance(content, wl.InputError):
                raise content
            yield Preparer(shelf).prepare(content, _null_notices(content) if has_nulls else ())
        except wl.InputError as error:
            id = content.get("id") if isinstance(content, dict) else None
            yield refusal(str(id) if type(id) in (str, int) else "", error)


def _null_notices(content: Any) -> Iterator[wl.Notice]:
    """Programs write null for a field that is left out, but also for a number that was lost."""
    for field in itertools.islice(_nulls(content, ""), _MOST_NULLS):
        if field != "id":
            yield wl.Notice(
                "null-value",
                encodable(f"{field} is null, and is taken as not given. Give it, or leave it out."),
                field=encodable(field.partition(".")[2]),
                stricter=wl.Stricter("the value that was meant"),
            )


def _nulls(content: Any, path: str) -> Iterator[str]:
    if content is None:
        yield path
    elif isinstance(content, dict):
        for name, value in content.items():
            yield from _nulls(value, f"{path}.{name}".lstrip("."))
    elif isinstance(content, list) and content and isinstance(content[0], dict):
        for index, item in enumerate(content):
            yield from _nulls(item, f"{path}[{index}]")


def _text(path: Path) -> str:
    try:
        text = decoded(path.read_bytes())
    except (OSError, UnicodeError) as error:
        raise wl.InputError(str(path), f"cannot be read: {error}") from error
    text = _FENCE.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    if not text.strip():
        raise wl.InputError(str(path), "is empty; it must hold a request")
    return text


def _documents(path: Path, text: str, suffix: str) -> Iterator[Any]:
    """Yield the content of each request, or the error that keeps it from being parsed."""
    by_line = suffix in (".jsonl", ".ndjson")
    if by_line and not re.match(r"\s*(\[|\{[ \t]*\n)", text):
        yield from _lines(path, text)
        return
    content = _parsed(text, suffix, str(path))
    if by_line and isinstance(content, wl.InputError):
        yield from _lines(path, text)
    else:
        yield from content if isinstance(content, list) and content else [content]


def _lines(path: Path, text: str) -> Iterator[Any]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            yield _parsed(line, ".json", f"{path}, line {number}")


def _parsed(document: str, suffix: str, place: str) -> Any:
    try:
        if suffix == ".toml":
            return tomllib.loads(document)
        return json.loads(document, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        # Text copied from a web page has no-break spaces, which look like any others.
        if "\xa0" in document:
            return _parsed(document.replace("\xa0", " "), suffix, place)
        return wl.InputError("", f"{place} is not valid: {error}")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        names = [name for name, _ in pairs]
        raise ValueError(f"{max(names, key=names.count)!r} is given twice")
    return table
