"""What the single values of a binary file say of a channel: its rate, and its calibration."""

import math
import re
from collections.abc import Collection, Iterator, Sequence

import weldlife as wl
from weldlife_files.interfaces import Channel
from weldlife_files.table.data_file import words
from weldlife_files.table.factors import unanswered
from weldlife_files.table.options import ReadOptions
from weldlife_files.table.rates import StatedStep, stated_step
from weldlife_files.table.titles import factors_in


def settings_of(channel: Channel, settings: Sequence[Channel]) -> list[list[Channel]]:
    """Return those that apply to the channel, from its own outwards to the whole file's."""
    path = f"/{channel.group}/{channel.name}/".replace("//", "/")
    within = [each for each in settings if not each.group or path.startswith(f"/{each.group}/")]
    depths = sorted({len(each.group) for each in within}, reverse=True)
    return [[each for each in within if len(each.group) == depth] for depth in depths]


def step_of(channel: Channel, settings: Sequence[Sequence[Channel]]) -> StatedStep | None:
    if channel.step_s is not None:
        return StatedStep(float(channel.step_s)) if 0 < channel.step_s < math.inf else None
    for nearest in settings:
        lines = (f"{_name(each, channel)} {each.samples[:1][0]} {each.unit}" for each in nearest)
        if found := stated_step(lines):
            return found
    return None


def remarks_of(
    channel: Channel, settings: Sequence[Sequence[Channel]], others: Collection[str]
) -> list[str]:
    """Spell the settings as lines, but for those that are named for one of the `others`."""
    names = ((_name(each, channel), each) for nearest in settings for each in nearest)
    return [
        f"{name}: {each.samples[:1][0]} {each.unit}".strip()
        for name, each in names
        if not any(word in others for word in words(name))
    ]


def doubts_of(
    remarks: Sequence[str], stated: StatedStep | None, unit: str, options: ReadOptions
) -> Iterator[wl.Notice]:
    yield from stated.notices if stated else ()
    factors = [(name, max(sizes)) for line in remarks for name, sizes in factors_in(line)]
    yield from unanswered(factors, unit, options)


def _name(setting: Channel, channel: Channel) -> str:
    """A setting may be named for its channel, as fs_stress is for stress_MPa."""
    own = set(words(channel.name))
    parts = re.split(r"[_ ]", setting.name)
    return " ".join(part for part in parts if not own.issuperset(words(part))) or setting.name
