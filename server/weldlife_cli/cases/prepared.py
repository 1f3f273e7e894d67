"""A request with its data files read, and what was learned in reading them."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, cast

import attrs

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_api.histories import empty_histories, fill
from weldlife_api.messages import notice_message
from weldlife_api.v1 import assessment_pb2 as pb
from weldlife_api.v1.loading_pb2 import Loading
from weldlife_cli.cases.doubts.settings import against_remarks
from weldlife_cli.cases.doubts.succession import doubts_of_spectra, doubts_of_succession, is_timed
from weldlife_cli.cases.joined import Joined
from weldlife_cli.cases.request_fields import request_from
from weldlife_cli.cases.shelf import Shelf, snake_case
from weldlife_cli.cases.welds import message_of
from weldlife_files.formats.opening import as_table, open_data
from weldlife_files.history.recording import Recording
from weldlife_files.loadings import options_among
from weldlife_files.reading import Reading
from weldlife_files.records.columns import Table
from weldlife_files.records.curves import read_influence_line, read_psd
from weldlife_files.records.defects import read_defects
from weldlife_files.records.sn_tests import read_tests
from weldlife_files.records.spectra import read_spectrum
from weldlife_files.records.weighing.vehicles import read_vehicles
from weldlife_files.roles.naming import is_pattern
from weldlife_files.table.data_file import DataFile
from weldlife_files.table.factors import with_factors_given
from weldlife_files.table.grid import Grid
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.titles import factors_in
from weldlife_report.entry import Samples

_FILLED_FROM_FILE = {
    "History": ("stress_mpa",),
    "Spectrum": ("range_mpa", "cycles", "mean_mpa"),
    "InfluenceLine": ("position_m", "stress_mpa_per_kn", "beam"),
    "Psd": ("frequency_hz", "density_mpa2_per_hz"),
    "VehicleStream": ("vehicles", "records"),
    "SNFitCase": ("tests",),
    "Extremes": ("sqrt_area_um",),
}


@attrs.frozen(eq=False)
class Prepared:
    """`recordings` are the samples of the request's empty histories, in order."""

    request: pb.AssessRequest
    recordings: list[Samples] = attrs.field(factory=list)
    readings: list[Reading] = attrs.field(factory=list)
    files: list[Path] = attrs.field(factory=list)
    noted: list[tuple[str, str]] = attrs.field(factory=list)
    """The readings to show in a terminal."""

    def inlined(self, but: Samples | None = None) -> pb.AssessRequest:
        """Return the request with the samples in it."""
        if not self.recordings:
            return self.request
        request = pb.AssessRequest()
        request.CopyFrom(self.request)
        for history, recording in zip(empty_histories(request), self.recordings, strict=True):
            if recording is not but:
                fill(history, b"".join(chunk.tobytes() for chunk in recording.chunks()))
        return request


Case = Prepared | pb.AssessResponse
"""A case that is ready, or the response that refuses it."""


@attrs.define
class Preparer:
    """Builds one request, reading the files that it points to."""

    shelf: Shelf
    recordings: list[Samples] = attrs.field(factory=list)
    readings: list[Reading] = attrs.field(factory=list)
    files: list[Path] = attrs.field(factory=list)
    doubts: list[wl.Notice] = attrs.field(factory=list)
    """Notices that belong to no one file."""
    notes: Sequence[str] = ()
    """The remarks of a table of details, which hold for the files that it lists."""
    _noted: list[tuple[str, str]] = attrs.field(factory=list)
    _if_timed: dict[int, Callable[[], Reading]] = attrs.field(factory=dict)
    """By their places, the readings as they are if repeats turn out to be only weights."""
    _named: set[Recording] = attrs.field(factory=set)
    _tables: list[Table] = attrs.field(factory=list)
    _weld: wl.WeldLineCase | None = None
    _counts_only: bool = False
    _needs_means: bool = False

    def prepare(self, content: Any, notices: Iterable[wl.Notice] = ()) -> Prepared:
        self._counts_only = _lookup(content, "count") is not None
        self._needs_means = _lookup(_lookup(content, "damage"), "meanstress") is not None
        try:
            request = request_from(content, self._resolve)
        except wl.InputError as error:  # its field is a key here, not a flag
            error.field = re.sub(
                r"--([\w-]+)$", lambda flag: flag[1].replace("-", "_"), error.field
            )
            raise
        if self._weld is not None:
            request.weld_line.CopyFrom(message_of(self._weld))
        if self.recordings and len(empty_histories(request)) != len(self.recordings):
            raise wl.InputError("history", "has no samples; give each one a file or stress_mpa")
        if self._if_timed and is_timed(request):
            for place, reading in self._if_timed.items():
                self.readings[place] = reading()
        if request.WhichOneof("case") != "count" and self.recordings:
            self.doubts += doubts_of_succession(request, self.recordings, self._named)
        if len(gauged := [table for table in self._tables if table.gauge]) > 1:
            self.doubts += doubts_of_spectra(request, gauged)
        if (kind := request.WhichOneof("case")) and kind != "count":
            self.doubts += against_remarks(getattr(request, kind), self.readings)
        every = [
            *notices,
            *self.doubts,
            *(notice for each in self.readings for notice in each.notices),
        ]
        scf = max(case.stress_concentration_factor for case in (request.damage, request.weld_line))
        every = list(with_factors_given(every, scf, _dynamic_factor(request.damage.loading)))
        request.notices.extend(map(notice_message, {n.message: n for n in every}.values()))
        return Prepared(request, self.recordings, self.readings, self.files, self._noted)

    def note(self, reading: Reading) -> None:
        """Keep a reading, for the report and the terminal."""
        self.readings.append(reading)
        self._noted.append((reading.source, reading.facts))

    def add(self, recording: Recording, given: dict[str, Any]) -> None:
        """Take the samples of the next empty history, whose other fields are `given`."""
        self.recordings.append(recording)
        duration_s, repeats = (_number(given.get(key)) for key in ("duration_s", "repeats"))
        if repeats:
            self._if_timed[len(self.readings)] = partial(recording.reading, duration_s)
        self.note(recording.reading(duration_s, repeats))

    def add_table(self, table: Table, given: dict[str, Any], *, is_shown: bool = True) -> None:
        """Take the reading of a table, whose loading's other fields are `given`."""
        given = {key: _number(given.get(key)) for key in ("duration_s", "repeats")}
        self._tables.append(table)
        if given["repeats"]:
            self._if_timed[len(self.readings)] = partial(table.reading_with, given, is_timed=True)
        (self.note if is_shown else self.readings.append)(table.reading_with(given))

    def join(self, histories: Sequence[dict[str, Any]]) -> dict[str, Any]:
        """Make one of the histories that were added last, which differ only in their durations."""
        if (count := len(histories)) == 1:
            return histories[0]
        joined = Joined(cast(list[Recording], self.recordings[-count:]))
        joined.check_order()
        self.recordings[-count:] = [joined]
        self.note(Reading(f"{count} files", "joined into one history, in their order, on one zero"))
        duration_s = joined.duration_s([each["duration_s"] for each in histories])
        return histories[0] | {"duration_s": duration_s}

    def _resolve(self, message: str, content: dict[str, Any]) -> dict[str, Any]:
        if message not in (*_FILLED_FROM_FILE, "WeldLineCase"):
            places = "history, spectrum, influence_line, stream, psd, sn_fit, extremes or weld_line"
            raise wl.InputError("file", f"goes only in a {places}")
        fields = {snake_case(name): value for name, value in content.items()}
        if len(fields) < len(content):
            raise wl.InputError("", "has a field twice, in two spellings; give it once")
        if message == "WeldLineCase":
            return self._weld_line(fields)
        name = fields.pop("file")
        if isinstance(name, tuple):  # files to join, which only a table of details can give
            return self.join([self._resolve(message, fields | {"file": each}) for each in name])
        if not isinstance(name, str):
            raise wl.InputError("file", f"got {shown(name)}; must be a path")
        for filled in _FILLED_FROM_FILE[message]:
            if filled in fields or f"{filled}_packed" in fields:
                raise wl.InputError(filled, "is given together with file; give one of them")
        path, options = self.shelf.path(name), options_among(fields)
        self.files.append(path)
        if message == "History":
            return self._history(path, options, fields)
        with open_data(path, options) as file:
            if message == "VehicleStream":
                # A factor is held against the line, whose scale may answer it.
                notes = [n for n in self.notes if all(max(s) <= 1 for _, s in factors_in(n))]
                stream = read_vehicles(_with_notes(file, options, notes), options, self.shelf.spool)
                self.recordings.append(stream)
                self.note(stream.reading)
                return {"duration_s": stream.duration_s} | fields
            if message == "InfluenceLine":
                table = read_influence_line(_with_notes(file, options, self.notes), options)
            elif message == "Psd":
                table = read_psd(_with_notes(file, options, self.notes), options)
            elif message == "Spectrum":
                table = read_spectrum(
                    _with_notes(file, options, self.notes), options, with_means=self._needs_means
                )
            elif message == "SNFitCase":
                table = read_tests(as_table(file, options), options)
            else:
                table = read_defects(file, options)
        self.add_table(table, fields)
        return table.fields | {name: value for name, value in fields.items() if value is not None}

    def _weld_line(self, fields: dict[str, Any]) -> dict[str, Any]:
        weld, files = self.shelf.welds.read(fields, self.shelf.path)
        self._weld, self.files = weld.case, [*self.files, *files]
        for reading in weld.readings:
            self.note(reading)
        return {}

    def _history(self, path: Path, options: ReadOptions, fields: dict[str, Any]) -> dict[str, Any]:
        allow_gaps = str(fields.get("gaps") or "refuse").strip().lower() != "refuse"
        recording = self.shelf.history(
            path, options, allow_gaps=allow_gaps, any_unit=self._counts_only
        )
        self.add(recording, fields)
        self.doubts += recording.doubts_of_notes(self.notes)
        if options.channel and not (is_pattern(options.channel) or options.channel.isdigit()):
            self._named.add(recording)
        return {"duration_s": recording.duration_s} | fields


def _with_notes(file: DataFile, options: ReadOptions, notes: Sequence[str]) -> Grid:
    table = as_table(file, options)
    table.remarks = [*table.remarks, *notes]
    return table


def _dynamic_factor(loading: Loading) -> float:
    """Return the least that the parts are given; 0 if one has none."""
    return min(map(_dynamic_factor, loading.mix.parts), default=loading.traffic.dynamic_factor)


def _number(value: Any) -> float | None:
    """What is no number is refused later, with its field."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _lookup(content: Any, squashed_name: str) -> Any:
    pairs = content.items() if isinstance(content, dict) else ()
    return next((v for k, v in pairs if k.lower().replace("_", "") == squashed_name), None)
