"""Says what was understood of a file, as far as it can be read."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import attrs

import weldlife as wl
from weldlife_files.formats.opening import as_table, open_data
from weldlife_files.history.duration import time_of
from weldlife_files.history.recording import Recording, conversion_of, recording_of
from weldlife_files.history.scan import Scan, scan_columns
from weldlife_files.records.columns import Table
from weldlife_files.records.sn_tests import holds_tests, read_tests
from weldlife_files.records.spectra import is_spectrum, read_spectrum
from weldlife_files.roles.accounting import Roles
from weldlife_files.roles.channels import choose_channels
from weldlife_files.spool import Spool
from weldlife_files.table.conversion import remedy_for
from weldlife_files.table.data_file import Column, DataFile
from weldlife_files.table.options import ReadOptions


@attrs.frozen(kw_only=True)
class ColumnReport:
    """The extremes are in the column's own unit. `gaps` counts bad cells and jumps in time."""

    number: int
    name: str
    role: str
    unit: str
    remark: str = ""
    lowest: float | None = None
    highest: float | None = None
    samples: int | None = None
    gaps: int | None = None
    rate_hz: float | None = None
    duration_s: float | None = None
    time_from: str = ""


@attrs.frozen(kw_only=True)
class Inspection:
    """`refusals` are what an assessment would say to the file, with the flags that were given."""

    file: str
    holds: str
    facts: dict[str, str]
    columns: Sequence[ColumnReport]
    notices: Sequence[wl.Notice]
    refusals: Sequence[str]


def inspect_file(path: Path, options: ReadOptions) -> Inspection:
    with open_data(path, options) as file, Spool() as spool:
        roles = Roles(file, options)
        inspector = _Inspector(file, roles, options, spool)
        if holds_tests(file, options):
            holds = inspector.table("S-N tests")
        else:
            holds = (
                inspector.table("spectrum")
                if is_spectrum(file, roles, options)
                else inspector.histories()
            )
        return Inspection(
            file=str(path),
            holds=holds,
            facts=file.facts,
            columns=list(inspector.columns.values()),
            notices=list(
                {each.message: each for each in [*inspector.notices, *file.notices]}.values()
            ),
            refusals=list(dict.fromkeys(inspector.refusals)),
        )


class _Inspector:
    def __init__(self, file: DataFile, roles: Roles, options: ReadOptions, spool: Spool) -> None:
        self._file, self._roles, self._options, self._spool = file, roles, options, spool
        self.notices: list[wl.Notice] = []
        self.refusals: list[str] = []
        self.columns = {
            column: ColumnReport(
                number=column.index + 1,
                name=column.header * column.is_named,
                role=role,
                unit=column.unit,
                remark=roles.reasons.get(column, ""),
            )
            for column, role in roles.role_of.items()
        }

    def table(self, kind: str) -> str:
        read = read_spectrum if kind == "spectrum" else read_tests
        table: Table | None = None
        try:
            table = read(as_table(self._file, self._options), self._options)
            self.notices += table.reading.notices
        except wl.InputError as error:
            self.refusals.append(str(error))
        for column in self.columns:
            role = table.roles.get(column.index, "unused") if table else "unknown"
            self._say(column, role=role, remark="")
        untimed = Roles(
            self._file, attrs.evolve(self._options, time_column="none", time_format=None)
        )
        for scan in self._scans(untimed, []):
            self._say(scan.column, samples=scan.samples)
        return f"{kind}: {table.reading.facts}" if table else kind

    def histories(self) -> str:
        chosen = self._roles.signals
        if self._options.channel is not None:
            chosen = choose_channels(self._file, self._roles, self._options.channel)
        for scan in self._scans(self._roles, chosen):
            try:
                if scan.column in chosen:
                    self._history(scan)
            except wl.InputError as error:
                self.refusals.append(str(error))
        if not chosen:
            self.refusals.append(f"{self._file.path}: has no column of samples")
        return "histories"

    def _scans(self, roles: Roles, chosen: Sequence[Column]) -> list[Scan]:
        """Without the clocks, should they be at fault, the extremes can still be shown."""
        file, missing = self._file, self._options.missing_value or ()
        numbers = [c for c in file.columns if c.kind == "number" or c in chosen]
        try:
            watched = () if file.is_short else roles.in_doubt
            scans = scan_columns(
                file, roles, numbers, self._spool, missing=missing, watched=watched
            )
        except wl.InputError as error:
            self.refusals.append(str(error))
            untimed = attrs.evolve(self._options, time_column="none", time_format=None)
            return [] if roles.is_untimed else self._scans(Roles(file, untimed), chosen)
        for scan in scans:
            if scan.samples:
                self._say(scan.column, lowest=scan.lowest, highest=scan.highest)
        return scans

    def _history(self, scan: Scan) -> None:
        file, column = self._file, scan.column
        self._say(column, samples=scan.samples, gaps=scan.rows - scan.samples)
        time = time_of(file, scan, is_untimed=self._roles.is_untimed)
        self._say(
            column,
            gaps=scan.rows - scan.samples + time.jumps.size,
            duration_s=time.measured_s,
            rate_hz=(step_s := time.step_s(scan)) and 1 / step_s,
            time_from=time.source,
        )
        options = attrs.evolve(self._options, channel=self._options.channel or "*")
        conversion = conversion_of(file, column, options, any_unit=True)
        recording = recording_of(file, self._roles, scan, conversion, self._spool, allow_gaps=True)
        for notice in (*recording.reading().notices, *_suspects(recording)):
            is_of_result = notice.code == "unit-not-stress"
            self.notices.append(_no_stress(notice, conversion.unit) if is_of_result else notice)

    def _say(self, column: Column, **fields: object) -> None:
        self.columns[column] = attrs.evolve(self.columns[column], **fields)  # type: ignore[arg-type]


def _no_stress(notice: wl.Notice, unit: str) -> wl.Notice:
    """An inspection has no result in MPa to warn of, only a flag that the next command needs."""
    said = f"{unit} is no stress. To assess a signal in {unit}, give {remedy_for(unit)}."
    return attrs.evolve(notice, message=said)


def _suspects(recording: Recording) -> Iterator[wl.Notice]:
    """The engine looks for dead gauges, marks, clipping and spikes as it counts."""
    history = wl.History(wl.SampleStream(recording.chunks()), gaps="split")
    for notice in wl.assess(wl.CountCase(history, summary_only=True)).notices:
        if notice.code not in ("gaps", "implausible-range"):
            yield attrs.evolve(notice, message=f"{recording.label}: {notice.message}")
