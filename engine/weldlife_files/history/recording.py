"""Turns the scans of a file's channels into histories of stress."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

import weldlife as wl
from weldlife.loading.time_index import SAME_DURATION, stretched, with_repeats_given
from weldlife_files.history import doubts
from weldlife_files.history.duration import Time, doubts_of_outage, time_of
from weldlife_files.history.scan import Scan
from weldlife_files.history.stacking import gauge_named_in_rows, stacked_gauges
from weldlife_files.history.status import doubts_of_status
from weldlife_files.reading import Reading, about
from weldlife_files.remarks.gathered import remarks_in
from weldlife_files.remarks.periods import stated_duration_s
from weldlife_files.remarks.shares import doubts_of_coverage, doubts_of_sampling
from weldlife_files.remarks.stresses import doubts_of_sign, doubts_of_stress, factor_columns
from weldlife_files.roles.accounting import Roles
from weldlife_files.roles.components import doubts_of_components
from weldlife_files.roles.naming import is_pattern
from weldlife_files.roles.rosettes import doubts_of_rosette
from weldlife_files.spool import Spool
from weldlife_files.table import units
from weldlife_files.table.conversion import Conversion
from weldlife_files.table.data_file import Column, DataFile
from weldlife_files.table.measures import kind_notices
from weldlife_files.table.options import TIME_UNITS_S, ReadOptions
from weldlife_files.table.rates import faster_settings
from weldlife_files.table.titles import stated_factors, units_stated


@attrs.frozen(eq=False)
class Recording:
    """A channel's samples in MPa, with NaN for a gap."""

    _reading: Reading
    _scan: Scan
    _time: Time
    _factor: float
    _spool: Spool
    _remarks: Sequence[str]
    _conversion: Conversion
    _gauge: str

    @property
    def label(self) -> str:
        return self._reading.source

    @property
    def size(self) -> int:
        return self._scan.rows + self._time.jumps.size

    @property
    def present_share(self) -> float:
        return self._scan.samples / self.size

    @property
    def duration_s(self) -> float | None:
        """As a History has it: of all the samples, of which the engine takes those present."""
        return self._time.measured_s and self._time.measured_s / self.present_share

    @property
    def period_s(self) -> tuple[float, float] | None:
        """The moments of its start and, at the earliest, of its end; if its clock has dates."""
        start_s = self._time.start_s
        return None if start_s is None else (start_s, start_s + (self._time.measured_s or 0.0))

    @property
    def signal(self) -> str:
        """The column's name without its unit, and any gauge that the rows name; or empty."""
        return f"{self._scan.column.name * self._scan.column.is_named} {self._gauge}".strip()

    @property
    def scaled_unit(self) -> tuple[float, str] | None:
        """The scale and the unit, if that alone makes stresses of a load or a voltage."""
        scale, unit = self._conversion.options.scale, self._conversion.unit
        is_scaled = unit and not units.is_stress_or_strain(unit)
        return (scale, unit) if is_scaled and scale else None

    def bare_duration_s(self, given_s: float) -> float | None:
        """Read a clock with no unit as seconds, unless some unit makes it the given duration."""
        if self._time.bare_span is None:
            return None
        span = self._time.bare_span / self.present_share
        slack = SAME_DURATION * (1 + 1 / self._scan.steps)
        fits = any(
            1 / slack <= span * unit_s / given_s <= slack for unit_s in TIME_UNITS_S.values()
        )
        return None if fits else span

    def doubts_of_step(self, step_s: float) -> list[wl.Notice]:
        """Hold a step that is given from outside against a file that has no sure one."""
        found = list(faster_settings(self._remarks, step_s))
        own_step = (self._time.bare_span or 0) / max(self._scan.steps - self._time.jumps.size, 1)
        # A clock in ms goes in whole numbers.
        if round(own_step, 6) >= 1 and (factor := 1000 * step_s / own_step) > SAME_DURATION:
            stricter = wl.Stricter("the clock in ms", cycle_factor=min(factor, 1e30))
            said = (
                f"its clock has no unit, and its step of {own_step:.6g} is taken as {step_s:.6g} "
                "s. "
                "Put the unit in its name, or give --time-format."
            )
            found.append(
                wl.Notice("rate-without-unit", said, field="time_format", stricter=stricter)
            )
        return about(self.label, found)

    def doubts_of_notes(self, notes: Sequence[str]) -> list[wl.Notice]:
        """Hold the samples against what a table that lists their file says of them."""
        column, conversion = self._scan.column, self._conversion
        stated = stated_factors(notes, [column], conversion.options).get(column, ())
        source = f"{self.label}, by the table's remarks"
        doubts = units_stated(attrs.evolve(conversion, source=source), notes)
        return [*about(source, stated), *doubts, *doubts_of_sampling(source, notes)]

    def chunks(self) -> Iterator[wl.Array]:
        start, jumps = 0, self._time.jumps
        for chunk in self._spool.chunks(self._scan.extents):
            if self._factor != 1:
                with np.errstate(over="ignore"):  # the engine refuses what is not finite
                    chunk *= self._factor
            first, last = np.searchsorted(jumps, [start, start + chunk.size])
            yield np.insert(chunk, jumps[first:last] - start, np.nan) if last > first else chunk
            start += chunk.size

    def reading(self, duration_s: float | None = None, repeats: float | None = None) -> Reading:
        """Take the duration and the repeats that the user gives, which settle doubts of time.

        Leave out repeats that are only weights, as they are where a life sets the cycles.
        """
        timed = list(self._time.notices if duration_s is None else self._stretched(duration_s))
        if repeats:
            time = self._time
            timed += doubts_of_outage(time.measured_s or 0, time.skipped_s, time.jumps.size)
        own = [*self._reading.notices, *about(self.label, timed)]
        return attrs.evolve(self._reading, notices=_settled(own, duration_s, repeats))

    def _stretched(self, given_s: float) -> Iterator[wl.Notice]:
        yield from (notice for notice in self._time.notices if notice.code == "clock-unreadable")
        own_s = self.duration_s or self.bare_duration_s(given_s)
        message = (
            f"it covers {own_s or 0:.6g} s, but stands for the longer duration that is "
            "given, which lengthens the life in years. If that is meant, give --time-column none."
        )
        if not own_s and (own_s := stated_duration_s(self._remarks)):
            message = f"a remark gives it {own_s:.6g} s, but a longer duration is given."
        yield from stretched(message, "the file's own duration", own_s, given_s)


def _settled(
    notices: Sequence[wl.Notice], duration_s: float | None, repeats: float | None
) -> Iterator[wl.Notice]:
    """A doubt about the time changes the cycles only where the time sets the repeats."""
    of_rate = ("rate-without-unit", "rate-disagrees")
    kept = (notice for notice in notices if duration_s is None or notice.code not in of_rate)
    return with_repeats_given(kept) if repeats else kept


def conversion_of(
    file: DataFile, column: Column, options: ReadOptions, any_unit: bool
) -> Conversion:
    """Raises, before any time is spent on it, if the column cannot be read as stress."""
    if fault := file.fault_of(column):
        raise file.error(fault, f"channel {column.header}")
    conversion = Conversion(file.source_of(column), column.unit, options, any_unit)
    _ = conversion.factor
    return conversion


def recording_of(
    file: DataFile,
    roles: Roles,
    scan: Scan,
    conversion: Conversion,
    spool: Spool,
    *,
    allow_gaps: bool,
) -> Recording:
    """Without `allow_gaps`, the first gap is refused."""
    column, source, factor = scan.column, conversion.source, conversion.factor
    if scan.first_gap and not allow_gaps:
        raise _gap_error(file, scan.first_gap)
    if not scan.samples:
        raise file.error(f"has no samples in column {column.header}")
    time = time_of(file, scan, is_untimed=roles.is_untimed)
    if time.first_jump and not allow_gaps:
        raise _gap_error(file, time.first_jump)
    step_s = time.step_s(scan)
    # Beside a clock, a stray frequency among the settings is no longer the sampling's.
    is_clocked = file.place == "row" and time.measured_s and time.source.startswith("column")
    own = [n for n in column.notices if not (is_clocked and n.code == "rate-disagrees")]
    remarks = remarks_in(file, roles.unused, on=column)
    remarks += factor_columns([c for c in file.columns if c is not column]).values()
    own += doubts_of_status(file, column)
    own += doubts.doubts_about(file, roles, scan, conversion.options, step_s, remarks)
    own += doubts.marks_among(scan) if factor != 1 else ()
    own += [*kind_notices(column, remarks), *doubts_of_components(file, column)]
    own += doubts_of_rosette(file, column)
    if gap := scan.first_gap or time.first_jump:
        said = f"the first gap is at {gap}."
        own.append(wl.Notice("first-gap", said, field="gaps", severity=wl.Severity.NOTE))
    low_mpa, high_mpa = sorted((scan.lowest * factor, scan.highest * factor))
    facts = [
        f"{scan.samples} sample{'s' * (scan.samples > 1)}"
        + (f" over {time.measured_s:.6g} s" if time.measured_s else ""),
        conversion.facts,
        f"from {low_mpa:.6g} to {high_mpa:.6g}",
        time.source and f"{'time' if time.measured_s else 'no duration'} from {time.source}",
        file.described,
    ]
    notices = [*conversion.notices(max(-low_mpa, high_mpa)), *about(source, own), *file.notices]
    notices += doubts_of_stress(file, column, conversion, remarks, roles.unused)
    if scan.lowest >= -0.05 * scan.highest:
        notices += doubts_of_sign(file, column, remarks, are_samples=True)
    notices += doubts_of_sampling(source, remarks)
    notices += () if time.measured_s else doubts_of_coverage(source, remarks)
    notices += stacked_gauges(file, roles, scan, time)
    notices += _accounted(file, roles, column, conversion.options)
    return Recording(
        Reading(source, "; ".join(filter(None, facts)), notices, remarks),
        scan,
        time,
        factor,
        spool,
        remarks,
        conversion,
        gauge_named_in_rows(file),
    )


def _accounted(
    file: DataFile, roles: Roles, own: Column, options: ReadOptions
) -> Iterator[wl.Notice]:
    """Name the columns that were passed over, unless the user chose the channel by name."""
    if options.channel is not None and not is_pattern(options.channel):
        return
    said = [f"{c.header} ({roles.reasons[c]})" for c in roles.unused if c is not own]
    said += [
        f"{column.header} (it only rises, like a {roles.role_of[column]})"
        for column in roles.in_doubt
        if column.name not in ("t", "x")
    ]
    if said:
        listed = ", ".join(said[:20]) + ", and more" * (len(said) > 20)
        message = f"{file.path.name}: these columns are not read as signals: {listed}."
        yield wl.Notice("columns-unused", message, field="channel", severity=wl.Severity.NOTE)


def _gap_error(file: DataFile, fault: str) -> wl.InputError:
    advice = "`check` and `count` go on past gaps with --gaps split or --gaps bridge"
    if "starts with" in fault:
        advice += "; if that row is the header, give --header-row"
    return wl.InputError("", f"{file.path}, {fault}. {advice}")
