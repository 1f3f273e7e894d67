"""Finds the sampling rate among the settings above a table."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import weldlife as wl
from weldlife.loading.time_index import SAME_DURATION
from weldlife_files.table import units
from weldlife_files.table.cells import readings
from weldlife_files.table.data_file import spaced

_RATE_HZ = {
    "hz": 1.0,
    "khz": 1e3,
    "s/s": 1.0,
    "ks/s": 1e3,
    "sps": 1.0,
    "samples/s": 1.0,
    **dict.fromkeys(("1/s", "/s", "/sec", "samples/sec", "sample/s", "sa/s", "scans/s"), 1.0),
}
_UNIT = "|".join(sorted({*_RATE_HZ, *units.TIME_S, "μs"}, key=len, reverse=True))
# A bare "frequency" may be a filter's or a test rig's, and a "sample time" the whole record's.
_SETTING = re.compile(
    r"(?:(?P<rate>(?:sampl(?:e|ing)|scan|acquisition|logging) ?(?:rate|freq\w*)|sampled at"
    r"|(?P<each>(?:samples|scans|readings)/s(?:ec)?)"
    r"|abtast(?:rate|frequenz)|me(?:ss|ß)rate|サンプリング(?:周波数|レート)|^rate|\bfs)"
    r"|(?:sampl(?:e|ing)|scan|logging) ?(?:interval|period)|^sampling|^interval|time ?step"
    r"|time increment|\bdelta ?t|\bdt|abtastintervall|サンプリング(?:周期|間隔)|測定間隔)"
    rf"[ (\[]*(?P<before>{_UNIT})?[)\]]?[\s:=]*"
    rf"(?P<value>\d[\d.,]*(?:e[-+]?\d+)?)"
    rf"(?:[ \t]*[(\[]?(?P<after>{_UNIT})(?![^\W\d]|/)|(?![\d.]| *[^\s,;]))"
)
_ANY_SETTING = re.compile(
    rf"(?P<label>[^\d:=\t]*?[^\W\d])(?: ?[(\[](?:(?P<before>{_UNIT})|[^()\[\]]*)[)\]])?[\s:=]+"
    rf"(?P<value>\d[\d.,]*(?:e[-+]?\d+)?)(?:[ \t]*(?P<after>{_UNIT})(?![^\W\d]|/))?"
)
_OF_SAMPLING = re.compile(r"(?:sampl(?:e|ing)|scan) ?(?:rate|freq\w*|interval|period)$|^\W*dt$")
_NO_SAMPLING = re.compile(
    r"filter|[lh]pf|pass|cut|band|notch|alias|mains|line|power|carrier|excit|natural|eigen|reson"
    r"|mod(?:e|al)|clock|delay|trigger|offset|start|settl|integrat|timeout|wave|フィルタ"
)
_WARMING = re.compile(r"\b(?:d|[Dd]elta[ _]?)T\b")
"""With a capital T, it may be a change of temperature."""


class StatedStep(NamedTuple):
    """A time step, with the doubt about its unit."""

    step_s: float
    notices: tuple[wl.Notice, ...] = ()


def stated_step(settings: Iterable[str]) -> StatedStep | None:
    """Tabs part a line's cells. Of several steps the shortest is taken, for the shortest life."""
    steps = {line: list(_steps_in(line)) for line in settings}
    taken = min(itertools.chain(*steps.values()), key=lambda step: step.step_s, default=None)
    if taken is None:
        return None
    unused = [line for line, own in steps.items() if not own]
    return taken._replace(notices=(*taken.notices, *faster_settings(unused, taken.step_s)))


def faster_settings(lines: Iterable[str], step_s: float) -> Iterator[wl.Notice]:
    """Doubt a step where a setting that is not understood may give a shorter one."""
    for line in lines:
        text = _plain(line)
        found = _ANY_SETTING.match(text)
        if not found or _NO_SAMPLING.search(found["label"]):
            continue
        is_frequency = re.fullmatch(r"\W*freq\w*", found["label"])
        unit = units.key(found["after"] or found["before"] or "hz" * bool(is_frequency))
        value = max(readings(found["value"].rstrip(".,")).values(), default=0)
        if unit and 0 < value < math.inf:
            factor = step_s / _step_s(value, unit)
            stricter = wl.Stricter("the faster rate", cycle_factor=min(max(factor, 1), 1e30))
        elif _OF_SAMPLING.search(found["label"]):
            factor, stricter = math.inf, wl.Stricter("the faster rate")
        else:
            continue
        if factor > SAME_DURATION:
            yield wl.Notice(
                "rate-disagrees",
                f"a step of {step_s:.6g} s is taken, but the file also says "
                f"{' '.join(text.split())!r}. Give --duration-s to confirm or change this.",
                field="duration_s",
                stricter=stricter,
            )


def _plain(line: str) -> str:
    return re.sub(r" ?\bper sec(?:ond)?\b", "/s", spaced(line[:400]))


def _step_s(value: float, unit: str) -> float:
    return 1 / (value * _RATE_HZ[unit]) if unit in _RATE_HZ else value * units.TIME_S[unit]


def _steps_in(line: str) -> Iterator[StatedStep]:
    for found in _SETTING.finditer(_plain(line)):
        unit = units.key(found["after"] or found["before"] or "hz" * bool(found["each"]))
        for value in readings(found["value"].rstrip(".,")).values():
            if not 0 < value < math.inf:
                continue
            if unit:
                yield StatedStep(_step_s(value, unit))
            elif found["rate"] != "fs" or "FS" not in line:  # which is a full scale
                step_s, setting = 1 / value if found["rate"] else value, found[0].strip()
                is_plain = setting.startswith("fs") or (value < 1 and not _WARMING.search(line))
                yield StatedStep(step_s) if is_plain else _without_unit(setting, step_s, value)


def _without_unit(setting: str, step_s: float, value: float) -> StatedStep:
    """Loggers also give a step in ms, and call that a rate."""
    if step_s <= value / 1000:
        return StatedStep(step_s)
    notice = wl.Notice(
        "rate-without-unit",
        f"The setting {' '.join(setting.split())!r} has no unit, and is taken as a step of "
        f"{step_s:.6g} s. Give --duration-s to confirm or change this.",
        field="duration_s",
        stricter=wl.Stricter(f"a step of {value:g} ms", cycle_factor=1000 * step_s / value),
    )
    return StatedStep(step_s, (notice,))
