"""The readers for Python programs."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

import weldlife as wl
from weldlife_files.history.recording import Recording
from weldlife_files.loadings import LoadingReader, options_among
from weldlife_files.reading import Reading
from weldlife_files.records.columns import Table
from weldlife_files.remarks.against_case import notices_awaiting_case
from weldlife_files.spool import Spool


def read_loading(
    path: str | os.PathLike[str],
    *,
    channel: str | int | None = None,
    unit: str | None = None,
    scale: float | None = None,
    modulus_mpa: float | None = None,
    stress_is: Literal["range", "amplitude"] | None = None,
    sheet: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    format: str | None = None,
    member: str | None = None,
    header_row: int | None = None,
    time_column: str | int | None = None,
    time_format: str | None = None,
    cycles_column: str | int | None = None,
    missing_value: float | Sequence[float] | None = None,
    repeats: float | None = None,
    duration_s: float | None = None,
    gaps: Literal["refuse", "split", "bridge"] | None = None,
    residue: Literal["half", "closed", "discarded"] | None = None,
    gate_mpa: float | None = None,
    with_means: bool = False,
    registry: wl.Registry | None = None,
) -> wl.History | wl.Spectrum:
    """Read a history or a spectrum, with notices that reach the result. Raises InputError.

    The arguments mean what the command's flags do. `with_means` refuses a spectrum whose means
    cannot be read. `registry` offers the formats; by default, those installed.
    """
    given: dict[str, Any] = {name: value for name, value in locals().items() if value is not None}
    return loading_and_reading(Path(path), given, registry)[0]


def loading_and_reading(
    path: Path, given: dict[str, Any], registry: wl.Registry | None
) -> tuple[wl.History | wl.Spectrum, Reading]:
    """`given` holds arguments of `read_loading`."""
    options, with_means = options_among(given), given.get("with_means", False)
    timing: dict[str, Any] = {key: given[key] for key in ("repeats", "duration_s") if key in given}
    counting = {name: given[name] for name in ("gaps", "residue", "gate_mpa") if name in given}
    wl.History(np.zeros(1), **timing, **counting)  # checks them before the file is read
    with Spool() as spool:
        allow_gaps = given.get("gaps") not in (None, "refuse")
        reader = LoadingReader(spool, allow_gaps, with_means=with_means, registry=registry)
        try:
            found = reader.one(path, options)
        except wl.InputError as error:
            error.field = error.field.removeprefix("--").replace("-", "_")
            raise
        if isinstance(found, Table):
            for name in counting:
                raise wl.InputError(name, f"does not apply to a spectrum, such as {path}")
            reading = found.reading_with(timing, is_timed=True)
            return wl.Spectrum(
                **found.fields | timing, notices=notices_awaiting_case(reading)
            ), reading
        fields: dict[str, Any] = {"duration_s": found.duration_s} | timing | counting
        # Only the engine can tell whether the repeats are mere weights in a mix.
        reading = found.reading(given.get("duration_s"))
        return wl.History(
            _samples(found), **fields, notices=notices_awaiting_case(reading)
        ), reading


def _samples(recording: Recording) -> wl.Array:
    samples, start = np.empty(recording.size), 0
    for chunk in recording.chunks():
        samples[start : start + chunk.size] = chunk
        start += chunk.size
    return samples
