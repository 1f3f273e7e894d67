"""Files that follow each other: those of a pattern, and what is missing or twice among them."""

import contextlib
import glob
import hashlib
import itertools
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import attrs

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.history.recording import Recording
from weldlife_files.reading import encodable

MOST_FILES = 10_000
_MOST_LISTED = 4
_LEAST_SHARED = 0.01
_TIME = r"(?:[-_T ]?(?P<H>[01]\d|2[0-3])(?:[-_.:h]?(?P<M>[0-5]\d)(?:[-_.:]?[0-5]\d)?)?)?(?!\d)"
_DATES = (
    r"(?P<y>(?:19|20)\d\d)[-_./]?(?P<m>\d\d)[-_./]?(?P<d>\d\d)",
    r"(?P<y>(?:19|20)\d\d)[-_./](?P<m>\d\d?)[-_./](?P<d>\d\d?)",
    r"(?P<d>\d\d)[-_.]?(?P<m>\d\d)[-_.]?(?P<y>(?:19|20)\d\d)",
    r"(?P<m>\d\d)[-_.]?(?P<d>\d\d)[-_.]?(?P<y>(?:19|20)\d\d)",
    r"(?P<y>\d\d)[-_.]?(?P<m>\d\d)[-_.]?(?P<d>\d\d)",
    r"(?P<d>\d\d)[-_.]?(?P<m>\d\d)[-_.]?(?P<y>\d\d)",
)
_ENDING = re.compile(r"(?i)\.[a-z]\w*~?(\.(gz|zip|bak|old|orig))?$")
_COUNTS_TIME = re.compile(r"(?i)(?<![a-z])(?:hour|day|week|month|tag|woche)[-_ ]?\d")
_EPOCH = datetime(1900, 1, 1)
_MINUTES_A_DAY = 1440


class _Hole(NamedTuple):
    files: int
    words: str


def is_pattern(folder: Path, name: str) -> bool:
    """A file whose own name has such a sign is no pattern."""
    with contextlib.suppress(OSError, ValueError):
        return bool(re.search(r"[*?[]", name)) and not (folder / name).exists()
    return False


def matches(folder: Path, pattern: str, but: Path) -> list[str]:
    """Return the files' names from the folder, with their numbers in order. `but` is the table."""
    found = glob.iglob(pattern.replace("\\", "/"), root_dir=folder, recursive=True)  # noqa: PTH207
    files = (
        name for name in found if (folder / name).is_file() and not but.samefile(folder / name)
    )
    names = list(itertools.islice(files, MOST_FILES + 1))
    if not names:
        raise wl.InputError(
            "file", f"got {shown(pattern)}, which matches no file in {folder.resolve()}"
        )
    if len(names) > MOST_FILES:
        raise wl.LimitError("file", f"got {shown(pattern)}, which matches over {MOST_FILES} files")
    return sorted(names, key=by_numbers)


def by_numbers(name: str) -> str:
    """Return a key under which day2 comes before day10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name)


@attrs.define
class FileSeries:
    """Remembers the files' hashes, as every gauge asks about the same ones."""

    _hashes: dict[Path, bytes] = attrs.field(factory=dict)

    def doubts(
        self, paths: Sequence[Path], *, fills_life: bool, by_number: bool = False
    ) -> Iterator[wl.Notice]:
        """Files are in sequence by the dates in their names, or else `by_number`."""
        if len(paths) < 2:
            return
        if copies := self._copies(paths):
            share = len(paths) / (len(paths) - len(copies))
            yield wl.Notice(
                "file-repeated",
                encodable(
                    f"The same data count more than once: {_listed(copies)}. Leave the copies out."
                ),
                field="loading",
                # A copy adds time as well as cycles, and so a quiet one dilutes the rest.
                stricter=wl.Stricter("the copies' time left out", cycle_factor=share)
                if fills_life
                else None,
            )
        holes = _holes([path.as_posix() for path in paths], by_number)
        if missing := sum(hole.files for hole in holes):
            said = (
                f"By their names, the {len(paths)} files lack {missing} more: "
                f"{_listed([hole.words for hole in holes])}. "
            )
            if fills_life:
                said += "The others stand for the whole life; check that they are typical."
                yield wl.Notice("files-missing", said, field="loading")
                return
            factor = min(1 + missing / len(paths), 1e30)
            yield wl.Notice(
                "files-missing",
                f"{said}Their cycles are not counted. Add them, or give a required life.",
                field="loading",
                stricter=wl.Stricter("the missing files loaded as the rest", cycle_factor=factor),
            )

    def _copies(self, paths: Sequence[Path]) -> list[str]:
        """Find files with the same bytes, or the same name before another ending."""
        sizes = {path: path.stat().st_size for path in paths if path.is_file()}
        alike = Counter(sizes.get(path) for path in paths)
        firsts: dict[object, int] = {}
        copies = []
        for place, path in enumerate(paths):
            keys: list[object] = [_ENDING.sub("", str(path))]
            keys += [self._hash(path)] if path in sizes and alike[sizes[path]] > 1 else []
            if (first := min(firsts.setdefault(key, place) for key in keys)) < place:
                copies.append(f"{path.name} repeats {paths[first].name}")
        return copies

    def _hash(self, path: Path) -> bytes:
        """Loggers' files often have one size, and may be long: their two ends tell them apart."""
        if path not in self._hashes:
            with path.open("rb") as file:
                head = file.read(1 << 18)
                file.seek(max(path.stat().st_size - (1 << 18), 0))
                self._hashes[path] = hashlib.sha256(head + file.read()).digest()
        return self._hashes[path]


def shared_time(recordings: Iterable[object]) -> Iterator[wl.Notice]:
    """For files that fill a life by their durations: those of several gauges would dilute it."""
    periods = sorted(
        (period_s, each.label)
        for each in recordings
        if isinstance(each, Recording) and (period_s := each.period_s)
    )
    whole_s, shared_s, end_s, pairs = 0.0, 0.0, -math.inf, []
    for index, ((start_s, own_end_s), label) in enumerate(periods):
        whole_s += own_end_s - start_s
        if (both_s := min(own_end_s, end_s) - start_s) > 0:
            shared_s += both_s
            pairs.append(f"{periods[index - 1][1]} and {label}")
        end_s = max(end_s, own_end_s)
    if shared_s > _LEAST_SHARED * whole_s:
        yield wl.Notice(
            "time-repeated",
            encodable(
                f"The files follow each other, but their clocks overlap, as in {pairs[0]}. If they "
                "are other gauges, check each by itself."
            ),
            field="loading",
            stricter=wl.Stricter(
                "the repeated time counted once", cycle_factor=whole_s / (whole_s - shared_s)
            ),
        )


def _holes(names: Sequence[str], by_number: bool) -> list[_Hole]:
    """Of the ways to read the dates, the one that keeps them closest together holds."""
    if dated := [minutes for form in _DATES if (minutes := _minutes(names, form))]:
        closest = min(dated, key=lambda minutes: minutes[-1] - minutes[0])
        return _holes_among(closest, _date_words(closest), _date_step(closest))
    numbers = [re.findall(r"\d{1,15}", name) for name in names]
    by_number = by_number or all(map(_COUNTS_TIME.search, names))
    if not by_number or len(set(map(len, numbers))) > 1:
        return []
    varying = [each for each in zip(*numbers, strict=True) if len(set(each)) > 1]
    if len(varying) != 1:
        return []
    places = sorted(set(map(int, varying[0])))
    return _holes_among(places, lambda place: f"no. {place}", min(_steps(places), default=1))


def _minutes(names: Sequence[str], form: str) -> list[int]:
    """Return the moments in the names, in order; nothing unless each has one, and they differ."""
    minutes = set()
    for name in names:
        found = [*re.finditer(rf"(?<!\d){form}{_TIME}", name)]
        if not found:
            return []
        year, *rest = (int(found[-1][part] or 0) for part in "ymdHM")
        try:
            moment = datetime(year + 2000 * (year < 100), *rest)  # type: ignore[arg-type]
        except ValueError:
            return []
        minutes.add((moment - _EPOCH) // timedelta(minutes=1))
    return sorted(minutes) if len(minutes) > 1 else []


def _date_step(minutes: Sequence[int]) -> int:
    """Whole days are a day, a week or a month apart. A logger's own times jitter."""
    steps = sorted(_steps(minutes))
    if any(each % _MINUTES_A_DAY for each in minutes):
        return steps[(len(steps) - 1) // 2]
    is_regular = len(steps) > 1 and steps[0] >= 7 * _MINUTES_A_DAY
    return steps[0] if is_regular else _MINUTES_A_DAY


def _date_words(minutes: Sequence[int]) -> Callable[[int], str]:
    form = "%Y-%m-%d %H:%M" if any(each % _MINUTES_A_DAY for each in minutes) else "%Y-%m-%d"
    return lambda place: (_EPOCH + timedelta(minutes=place)).strftime(form)


def _steps(places: Sequence[int]) -> list[int]:
    return [after - before for before, after in itertools.pairwise(places)]


def _holes_among(places: Sequence[int], words: Callable[[int], str], step: int) -> list[_Hole]:
    holes = []
    for before, after in itertools.pairwise(places):
        if (files := round((after - before) / step) - 1) > 0:
            ends = dict.fromkeys((words(before + step), words(before + files * step)))
            holes.append(_Hole(files, " to ".join(ends)))
    return holes


def _listed(items: Sequence[str]) -> str:
    return ", ".join(items[:_MOST_LISTED]) + ", and more" * (len(items) > _MOST_LISTED)
