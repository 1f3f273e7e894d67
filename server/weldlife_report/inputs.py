"""A request's inputs as values and tables. Samples are plotted, not listed."""

from collections.abc import Iterator

import attrs

import weldlife as wl
from weldlife_api.histories import histories_in, is_empty
from weldlife_api.v1.loading_pb2 import History, Loading
from weldlife_report import fields
from weldlife_report.entry import Entry, Samples
from weldlife_report.labels import KINDS_OF_LOADING

_SHOWN_OTHERWISE = {"weld_line": ("points", "surface_mm")}


@attrs.frozen(eq=False)
class _Inline:
    label: str
    values: wl.Array

    @property
    def size(self) -> int:
        return self.values.size

    def chunks(self) -> Iterator[wl.Array]:
        yield self.values


def samples_of(entry: Entry) -> list[tuple[str, History, Samples]]:
    """Return each history with its path and its samples."""
    streamed, found = iter(entry.streamed), []
    for path, history in histories_in(entry.case):
        if not isinstance(history, History):
            if is_empty(history):
                next(streamed, None)
            continue
        inline: Samples = _Inline("", fields.numbers_of(history, "stress_mpa"))
        found.append((path, history, next(streamed, inline) if is_empty(history) else inline))
    return found


def input_values(entry: Entry) -> Iterator[tuple[str, object]]:
    loading = getattr(entry.case, "loading", None)
    if kind := isinstance(loading, Loading) and loading.WhichOneof("kind"):
        yield "loading", KINDS_OF_LOADING.get(kind, kind)
    for name, value in fields.scalars(entry.case, given_only=True):
        yield name.replace(".options.", ".").removeprefix("options."), value
    for path, _, samples in samples_of(entry):
        if "[" not in path:
            yield f"{path}.samples", samples.size


def input_tables(entry: Entry) -> Iterator[fields.Table]:
    yield from fields.tables(
        entry.case,
        {"stress_mpa", "records", "notices", *_SHOWN_OTHERWISE.get(entry.kind, ())},
        given_only=True,
    )
