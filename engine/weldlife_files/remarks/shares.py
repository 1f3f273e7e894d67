"""Doubts a record that, by its remarks, holds only a share of the traffic or of each axle."""

import re
from collections.abc import Iterable, Iterator, Sequence

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_files.table.data_file import spaced, words

_ORDINALS = {"other": 2, "second": 2, "third": 3, "fourth": 4, "fifth": 5, "tenth": 10}
_ORDINALS |= {
    "twentieth": 20,
    "hundredth": 100,
    "two": 2,
    "three": 3,
    "four": 4,
    "five": 5,
    "ten": 10,
}
_COUNT = rf"[1-9]\d{{0,5}}|{'|'.join(_ORDINALS)}"
_VEHICLE = r"(?:heavy )?(?:vehicle|truck|lorr|hgv|train|record|passage|fahrzeug|lkw)"
_ONE_OF = re.compile(
    rf"\b(?:every|each|jede[srn]?) ({_COUNT})(?:st|nd|rd|th|\.)? {_VEHICLE}(?!\w*s\b)"
    rf"|\b(?:1|one) (?:in|of|out of) (?:every )?({_COUNT}) (?:{_VEHICLE}|sampl)"
    rf"|\b(?:1|one) {_VEHICLE}\w* (?:in|out of) (?:every )?({_COUNT})\b(?! ?(?:s|min|h))"
    rf"|\b(?:sub)?sampl\w+[\s:=]+(?:1|one)(?: in |:)({_COUNT})\b"
)
_KEPT = re.compile(
    r"record|sampl|weighed|logged|kept|stored|saved|captur|measur|only|erfasst|\bnur\b"
)
_PERCENT = re.compile(
    r"(\d+(?:\.\d+)?) ?% (?:(?:random |sub)?sample\b|of (?:the |all )?"
    rf"(?:traffic|{_VEHICLE}\w*) (?:\w+ )?(?:recorded|sampled|weighed|logged|kept|captured))"
)
COVERAGE = (
    r"\b(?:coverage|availability|up ?time|completeness|(?:data|capture) (?:capture|return|rate)"
    r"|verfügbarkeit|(?:share|fraction|percent\w*) (?:of \w+ )?(?:measured|recorded|captured))\b"
)
_COVERED = re.compile(rf"{COVERAGE}(?: of| was| is)?[\s:=,;]+(\d+(?:[.,]\d+)?) ?%")
_NO_LOSS = re.compile(
    r"correct|extrapol|scaled|adjust|factored|inspect|ultrason|radiogr|peen|paint|coat"
    r"|\b(?:nd[te]|[umrpv]t|mpi)\b"
)
_A_SAMPLE = re.compile(
    rf"\b(?:random sample|sub-?sample|subset) of (?:\w+ )?(?:traffic|{_VEHICLE})"
)
_OF_WHEELS = re.compile(
    r"\bwheel (?:loads?|weights?|forces?)|\bper wheel|\bhalf[ -]axle|radlast|輪重"
    r"|\b(?:one|single|left|right)[ -](?:side|wheel ?(?:track|path)) only"
)
_FOR_A_LANE = re.compile(
    r"\b(?:cycles|counts?|spectrum) (?:\w+ )?(?:per|for each|/) ?(lane|track)\b"
)
_OF_AXLES = re.compile(r"\bsum|added|combined|doubled|both|left (?:and|\+) right|\bnot wheel")


def doubts_of_sampling(source: str, remarks: Iterable[str]) -> Iterator[wl.Notice]:
    for line in remarks:
        text = spaced(line)
        # "1 in 10 trucks is overloaded" is about the traffic, and not about the record.
        if (found := _ONE_OF.search(text)) and (
            _KEPT.search(text) or len(words(text[found.end() :])) < 2
        ):
            count = "".join(found.groups(""))
            factor = float(_ORDINALS.get(count) or count)
        elif found := _PERCENT.search(text):
            factor = 100 / max(float(found[1]), 1e-6)
        else:
            factor = 1
        if factor > 1 or (not found and _A_SAMPLE.search(text)):
            yield wl.Notice(
                "multiplier-unused",
                f"{source}: it says {shown(line)}, but is taken as all the traffic. Give all of "
                "it, or the time that it stands for, and take the remark out.",
                stricter=wl.Stricter("all the traffic", cycle_factor=factor),
            )


def doubts_of_coverage(source: str, remarks: Iterable[str]) -> Iterator[wl.Notice]:
    """For any record but a timed history, which shows its own gaps."""
    for line in remarks:
        found = _COVERED.search(text := spaced(line))
        percent = float(found[1].replace(",", ".")) if found else 100.0
        if 0 < percent < 100 and not _NO_LOSS.search(text):
            yield wl.Notice(
                "multiplier-unused",
                f"{source}: it says {shown(line)}, but its cycles are taken as all that occurred. "
                "Scale them up, or give the time that was measured; then take that out.",
                stricter=wl.Stricter(
                    "the missing time loaded as the rest", cycle_factor=min(100 / percent, 1e30)
                ),
            )


def doubts_of_lanes(source: str, remarks: Sequence[str]) -> Iterator[wl.Notice]:
    text = "; ".join(map(spaced, remarks))
    if not (found := _FOR_A_LANE.search(text)):
        return
    kind = found[1]
    counts = re.findall(rf"\b([2-9]|two|three|four) {kind}s\b|\b{kind}s[\s:=]+([2-9])\b", text)
    for count in map("".join, counts[:1]):
        yield wl.Notice(
            "multiplier-unused",
            f"{source}: it says {shown(found[0])} of {count} {kind}s, but its cycles are taken as "
            f"all that occur. Add those of each {kind} that loads the detail; then take that out.",
            stricter=wl.Stricter(
                f"the cycles of every {kind}", cycle_factor=float(_ORDINALS.get(count) or count)
            ),
        )


def doubts_of_wheels(source: str, remarks: Iterable[str], scale: float) -> Iterator[wl.Notice]:
    for line in remarks if scale < 2 else ():
        if _OF_WHEELS.search(text := spaced(line)) and not _OF_AXLES.search(text):
            yield wl.Notice(
                "calibration-factor",
                f"{source}: it says {shown(line)}, but its loads are taken as those of whole "
                "axles. Give a scale of 2; or, if the line is for them, take the remark out.",
                field="scale",
                stricter=wl.Stricter("two wheels on each axle", range_factor=2 / max(scale, 1)),
            )
