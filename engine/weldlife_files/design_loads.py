"""The readers of influence lines, PSDs and weigh-in-motion tables, for Python programs."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import attrs
import numpy as np

import weldlife as wl
from weldlife.core.fields import build
from weldlife_files.formats.opening import as_table, open_data
from weldlife_files.loadings import options_among
from weldlife_files.records import curves
from weldlife_files.records.weighing import vehicles
from weldlife_files.remarks.against_case import notices_awaiting_case
from weldlife_files.spool import Spool
from weldlife_files.table.grid import Grid
from weldlife_files.table.options import ReadOptions

T = TypeVar("T")


def read_influence_line(path: str | os.PathLike[str], **fields: Any) -> wl.InfluenceLine:
    """Read a line. `fields` are options for reading, such as `channel`, and the line's own."""
    table = _read(path, fields, curves.read_influence_line)
    return build(
        wl.InfluenceLine, fields | table.fields | {"notices": notices_awaiting_case(table.reading)}
    )


def read_psd(path: str | os.PathLike[str], **fields: Any) -> wl.Psd:
    """Read a PSD. `fields` are options for reading, such as `channel`, and the PSD's own."""
    table = _read(path, fields, curves.read_psd)
    return build(wl.Psd, fields | table.fields | {"notices": notices_awaiting_case(table.reading)})


def read_vehicles(path: str | os.PathLike[str], **fields: Any) -> wl.VehicleStream:
    """Read a weigh-in-motion table into memory. `fields` are options for reading, or duration_s."""
    with Spool() as spool:
        found = _read(path, fields, lambda file, given: vehicles.read_vehicles(file, given, spool))
        records = np.concatenate(list(found.chunks()))
    stream = build(wl.VehicleStream, {"duration_s": found.duration_s, **fields, "records": records})
    return attrs.evolve(stream, notices=notices_awaiting_case(found.reading))


def _read(
    path: str | os.PathLike[str], fields: dict[str, Any], read: Callable[[Grid, ReadOptions], T]
) -> T:
    """Take the options for reading out of `fields`."""
    options = options_among(fields)
    with open_data(Path(path), options) as file:
        return read(as_table(file, options), options)
