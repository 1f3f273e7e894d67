"""Reads a file with the command's own readers, and says what they found."""

import re
from pathlib import Path
from typing import Any

import attrs

import weldlife as wl
from weldlife.core.errors import within
from weldlife_api.convert import Writer
from weldlife_api.v1 import files_pb2 as pb
from weldlife_api.v1.loading_pb2 import Loading
from weldlife_files.inspection import inspect_file
from weldlife_files.loadings import options_among
from weldlife_files.python_api import loading_and_reading
from weldlife_files.reading import encodable
from weldlife_server.wire.faults import error_of

_OPTIONS = pb.ReadFileOptions.DESCRIPTOR.fields_by_name
_FLAG = re.compile("--(" + "|".join(name.replace("_", "-") for name in _OPTIONS) + r")(?![\w-])")
_MOST_LISTED = 1000
"""A longer loading is packed."""


def answer_for(
    path: Path, options: pb.ReadFileOptions, registry: wl.Registry, most_samples: int
) -> pb.ReadFileResponse:
    given = {
        field.name: list(value) if field.is_repeated else value
        for field, value in options.ListFields()
    }
    with within("options"):
        read_options = options_among(dict(given))
    try:
        inspection = inspect_file(path, read_options)
    except wl.InputError as error:
        raise _reworded(error) from None
    response = pb.ReadFileResponse()
    for name, value in inspection.facts.items():
        response.facts.add(name=name, value=encodable(value))
    for column in inspection.columns:
        own = attrs.asdict(column, filter=lambda field, _: hasattr(pb.FileColumn(), field.name))
        response.columns.add(**{k: _unflagged(v) if type(v) is str else v for k, v in own.items()})
    try:
        loading, reading = loading_and_reading(path, given, registry)
    except wl.InputError as error:
        response.error.CopyFrom(error_of(_reworded(error)))
        return response
    response.reading = _unflagged(f"{reading.source}: {reading.facts}")
    response.loading.CopyFrom(_message(loading, most_samples))
    return response


def _message(loading: Any, most_samples: int) -> Loading:
    is_history = isinstance(loading, wl.History)
    kind, values = (
        ("history", loading.stress_mpa) if is_history else ("spectrum", loading.range_mpa)
    )
    if values.size > most_samples:
        problem = f"its {values.size} values exceed the limit max_file_samples = {most_samples}"
        raise wl.LimitError("content", f"{problem}; `weldlife check` reads a file of any length")
    descriptor = Loading.DESCRIPTOR.fields_by_name[kind].message_type
    fields: Any = {kind: Writer(packed=values.size > _MOST_LISTED).write(loading, descriptor)}
    message = Loading(**fields)
    for notice in getattr(message, kind).notices:
        notice.message = _unflagged(notice.message)
    return message


def _reworded(error: wl.InputError) -> wl.InputError:
    name = error.field.removeprefix("--").replace("-", "_")
    field = f"options.{name}" if name in _OPTIONS else "content"
    problem = error.problem if name in _OPTIONS else str(error)
    return type(error)(field, _unflagged(problem))


def _unflagged(text: str) -> str:
    """The readers advise the command's flags, which here are options."""
    return _FLAG.sub(lambda found: found[1].replace("-", "_"), encodable(text))
