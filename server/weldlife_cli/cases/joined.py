"""Files that follow each other on one zero, as one history."""

import math
from collections.abc import Iterator, Sequence

import attrs

import weldlife as wl
from weldlife_files.history.recording import Recording


@attrs.frozen(eq=False)
class Joined:
    """The recordings' samples, end to end."""

    parts: Sequence[Recording]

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
