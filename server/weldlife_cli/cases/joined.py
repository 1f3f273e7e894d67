"""Files that follow each other on one zero, as one history."""

import itertools
import math
from collections.abc import Iterator, Sequence

import attrs

import weldlife as wl
from weldlife_cli.cases.file_series import by_numbers
from weldlife_files.history.recording import Recording


@attrs.frozen(eq=False)
class Joined:
    """The recordings' samples, end to end."""

    parts: Sequence[Recording]

    def check_order(self) -> None:
        """The cycles from one file to the next depend on it, and a shell puts day10 before day2."""
        starts = [(part.period_s[0], part.label) for part in self.parts if part.period_s]
        for (first_s, first), (second_s, second) in itertools.pairwise(starts):
            if second_s < first_s:
                problem = f"takes the files in their order, but the clock of {second} starts"
                raise wl.InputError("--join", f"{problem} before that of {first}; put it first")
        labels = [part.label for part in self.parts]
        if not starts and labels == sorted(labels) != (wanted := sorted(labels, key=by_numbers)):
            first = next(a for a, b in zip(labels, wanted, strict=True) if a != b)
            problem = f"takes the files in their order, but {first} comes too early for its number"
            raise wl.InputError("--join", f"{problem}; list them in the order of time")

    @property
    def label(self) -> str:
        return f"{self.parts[0].label} and {len(self.parts) - 1} more, joined"

    @property
    def size(self) -> int:
        return sum(part.size for part in self.parts)

    def chunks(self) -> Iterator[wl.Array]:
        for part in self.parts:
            yield from part.chunks()

    def duration_s(self, durations_s: Sequence[float | None]) -> float | None:
        """A history's duration includes its gaps, and files may differ in those and in rate."""
        if None in durations_s:
            return None
        pairs = zip(self.parts, durations_s, strict=True)
        measured_s = math.fsum((each_s or 0) * part.present_share for part, each_s in pairs)
        present = math.fsum(part.size * part.present_share for part in self.parts)
        return measured_s * self.size / present
