"""Turns the files and flags of `check`, `count` and `fit` into cases."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs

import weldlife as wl
from weldlife.loading.units import SECONDS_PER_YEAR
from weldlife_cli.cases.file_series import FileSeries
from weldlife_cli.cases.prepared import Case, Preparer
from weldlife_cli.cases.shelf import Shelf
from weldlife_cli.views.output import refusal
from weldlife_files.formats.opening import as_table, open_data
from weldlife_files.loadings import Found, LoadingReader
from weldlife_files.reading import Reading, encodable
from weldlife_files.records.columns import Table
from weldlife_files.records.sn_tests import read_tests
from weldlife_files.spool import Spool
from weldlife_files.table.options import ReadOptions

Fields = dict[str, Any]


class _Part(NamedTuple):
    """One file's loading."""

    path: Path
    kind: str
    fields: Fields
    present_share: float = 1.0
    is_rate: bool = False

    @property
    def measured_s(self) -> float:
        return float(self.fields.get("duration_s") or 0) * self.present_share


@attrs.frozen(kw_only=True)
class Measurements:
    """Files with their channels. `repeats`, `durations_s` and `weights` go with the files."""

    files: Sequence[Path]
    channels: Sequence[str]
    options: ReadOptions
    counting: Fields
    """The gate, the residue and the gaps, as a history has them."""
    repeats: Sequence[float] = ()
    durations_s: Sequence[float] = ()
    weights: Sequence[float] = ()

    def __attrs_post_init__(self) -> None:
        lists = {
            "--repeats": self.repeats,
            "--duration-s": self.durations_s,
            "--weight": self.weights,
        }
        for flag, values in lists.items():
            if len(values) not in (0, len(self.files), 1 if flag != "--weight" else 0):
                allowed = "once for each" if flag == "--weight" else "once, or once for each"
                problem = f"is given {len(values)} times for {len(self.files)} files"
                raise wl.InputError(flag, f"{problem}; give it {allowed}")
            for value in values:
                if not 0 < value < math.inf:
                    raise wl.InputError(flag, f"got {value:g}; must be a number above 0")
        if self.weights and self.repeats:
            raise wl.InputError("--weight", "is given together with --repeats; give one of them")

    def checks(self, spool: Spool, case: Fields, *, separately: bool, join: bool) -> Iterator[Case]:
        """Yield a damage case for each channel, over all the files or for each."""
        years = case.get("required_life_years")
        if self.weights and (separately or not 0 < (years or 0) < math.inf):
            problem = "shares out one life: give --required-life-years above 0, and no --separately"
            raise wl.InputError("--weight", problem)
        if join and (separately or self.weights or len(set(self.repeats)) > 1):
            problem = "makes one history of the files, so it goes with no --separately, no --weight"
            raise wl.InputError("--join", f"{problem}, and only one --repeats")

        series = FileSeries()

        def content(preparer: Preparer, parts: list[_Part]) -> Fields:
            if years:
                _need_durations(parts)
            if self.weights:
                _fill_life(preparer, parts, self.weights, years or 0)
            elif join or not self.repeats[1:]:
                preparer.doubts += series.doubts(
                    [part.path for part in parts], fills_life=bool(years)
                )
            loadings = [{part.kind: part.fields} for part in parts]
            if join:
                if spectrum := next((part for part in parts if part.kind == "spectrum"), None):
                    raise wl.InputError("--join", f"needs histories; {spectrum.path} is a spectrum")
                loadings = [{"history": preparer.join([part.fields for part in parts])}]
            # "Cycles per day" is a rate, which may well run beside the other files' rates.
            is_said = self.weights or self.repeats
            has_rates = any(part.is_rate and part.measured_s for part in parts)
            timing = None if has_rates and not is_said else "successive"
            mix = {"mix": {"parts": loadings, "timing": timing}}
            return {
                "damage": case | {"loading": mix if self.weights or loadings[1:] else loadings[0]}
            }

        return self._cases(self._reader(spool, any_unit=False), not separately, content)

    def counts(
        self,
        spool: Spool,
        case: Fields,
        listed_up_to: float,
        *,
        years: float | None,
        together: bool,
    ) -> Iterator[Case]:
        """Yield a count for each channel, of each file or of one life. Few cycles are listed."""
        if (self.weights or years is not None) and not 0 < (years or 0) < math.inf:
            raise wl.InputError(
                "--required-life-years", "must be given, and above 0, to fill a life"
            )
        if years and self.repeats:
            raise wl.InputError(
                "--repeats", "is given together with --required-life-years; give one"
            )

        def content(preparer: Preparer, parts: list[_Part]) -> Fields:
            if spectrum := next((part for part in parts if part.kind == "spectrum"), None):
                problem = "is a spectrum, whose cycles are counted already. If it is a history"
                raise wl.InputError("", f"{spectrum.path}: {problem}, give --cycles-column none")
            if years:
                _need_durations(parts)
                _fill_life(preparer, parts, self.weights, years)
            first, *more = (part.fields for part in parts)
            summary_only = sum(each.size for each in preparer.recordings) > listed_up_to
            histories = {"history": first, "more_histories": more, "summary_only": summary_only}
            return {"count": case | histories}

        return self._cases(self._reader(spool, any_unit=True), together or bool(years), content)

    def _reader(self, spool: Spool, *, any_unit: bool) -> LoadingReader:
        return LoadingReader(
            spool, (self.counting["gaps"] or "refuse").lower() != "refuse", any_unit
        )

    def _cases(
        self,
        reader: LoadingReader,
        together: bool,
        content: Callable[[Preparer, list[_Part]], Fields],
    ) -> Iterator[Case]:
        everything = range(len(self.files))
        for indices in [everything] if together else [[index] for index in everything]:
            name = self._name(indices)
            try:
                by_channel = self._read(reader, indices)
            except wl.InputError as error:
                yield refusal(name, error)
                continue
            for channel, found in by_channel.items():
                id = encodable(f"{name}, {channel}" if len(by_channel) > 1 else name)
                preparer = Preparer(Shelf(Path(), reader.spool))
                try:
                    parts = [
                        self._part(preparer, *each) for each in zip(indices, found, strict=True)
                    ]
                    yield preparer.prepare({"id": id} | content(preparer, parts))
                except wl.InputError as error:
                    yield refusal(id, error)

    def _name(self, indices: Sequence[int]) -> str:
        first = self.files[indices[0]]
        are_unique = len({path.name for path in self.files}) == len(self.files)
        more = f" and {len(indices) - 1} more" * (len(indices) > 1)
        return f"{first.name if are_unique else first}{more}"

    def _read(self, reader: LoadingReader, indices: Sequence[int]) -> dict[str | None, list[Found]]:
        """A channel that a pattern finds in one file is asked of all, lest one be passed over."""
        wanted = [attrs.evolve(self.options, channel=name) for name in self.channels]
        wanted = wanted or [self.options]
        found = [reader.several(self.files[index], wanted) for index in indices]
        every = list(dict.fromkeys(options for each in found for options in each))
        for index, own in zip(indices, found, strict=True):
            if lacking := [options for options in every if options not in own]:
                again = reader.several(self.files[index], lacking)
                own |= {options: again[options] for options in lacking if options in again}
        every = [options for options in every if all(options in own for own in found)]
        return {options.channel: [own[options] for own in found] for options in every}

    def _part(self, preparer: Preparer, index: int, found: Found) -> _Part:
        if isinstance(found, wl.InputError):
            raise found
        path = self.files[index]
        timing = {
            name: values[index % len(values)]
            for name, values in (("repeats", self.repeats), ("duration_s", self.durations_s))
            if values
        }
        if isinstance(found, Table):
            if given := [name for name, value in self.counting.items() if value is not None]:
                raise wl.InputError(given[0], f"does not apply to a spectrum, such as {path}")
            preparer.add_table(found, timing)
            return _Part(path, "spectrum", found.fields | timing, is_rate=found.is_rate)
        preparer.add(found, timing)
        fields = {"duration_s": found.duration_s} | timing | self.counting
        return _Part(path, "history", fields, found.present_share)


def fit_case(spool: Spool, path: Path, options: ReadOptions, fixed_slope: float | None) -> Case:
    with open_data(path, options) as file:
        table = read_tests(as_table(file, options), options)
    preparer = Preparer(Shelf(Path(), spool))
    preparer.note(table.reading)
    case = table.fields | {"fixed_slope": fixed_slope}
    return preparer.prepare({"id": encodable(path.name), "sn_fit": case})


def _need_durations(parts: Sequence[_Part]) -> None:
    for part in parts:
        if not part.measured_s:
            problem = f"is not given, and {part.path} states no duration_s; the required life"
            advice = (
                "`weldlife inspect` shows why, and --time-column or --time-format may settle it"
            )
            raise wl.InputError("--duration-s", f"{problem} needs one. {advice}")


def _fill_life(
    preparer: Preparer, parts: Sequence[_Part], weights: Sequence[float], years: float
) -> None:
    """Repeat each file to fill its share of the life: by its weight, or else by its duration."""
    shares = weights or [part.measured_s for part in parts]
    total = math.fsum(shares)
    for part, share in zip(parts, shares, strict=True):
        part.fields["repeats"] = share / total * years * SECONDS_PER_YEAR / part.measured_s
    is_whole = not weights or any(math.isclose(total, usual, rel_tol=1e-3) for usual in (1, 100))
    said = f"The weights add up to {total:g}, and are scaled to fill the life."
    notices = [wl.Notice("weights-scaled", said, field="weight")] * (not is_whole)
    listed = ", ".join(f"{share / total:.4g}" for share in shares)
    preparer.note(Reading("--weight", f"shares of {years:g} years: {listed}", notices))
