"""Finds the sampling rate among the settings above a table."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import weldlife as wl
from weldlife_files.table import units
from weldlife_files.table.cells import normal, readings

_RATE_HZ = {
    "hz": 1.0,
    "khz": 1e3,
    "s/s": 1.0,
    "ks/s": 1e3,
    "sps": 1.0,
    "samples/s": 1.0,
    "1/s": 1.0,
}
_UNIT = "|".join(sorted({*_RATE_HZ, *units.TIME_S, "μs"}, key=len, reverse=True))
# A bare "frequency" may be a filter's or a test rig's, and a "sample time" the whole record's.
_SETTING = re.compile(
    r"(?:(?P<rate>(?:sampl(?:e|ing)|scan|acquisition|logging) ?(?:rate|freq\w*)|sampled at"
    r"|abtast(?:rate|frequenz)|me(?:ss|ß)rate|サンプリング(?:周波数|レート)|^rate|\bfs)"
    r"|(?:sampl(?:e|ing)|scan|logging) ?(?:interval|period)|^sampling|^interval|time ?step"
    r"|time increment|\bdelta ?t|\bdt|abtastintervall|サンプリング(?:周期|間隔)|測定間隔)"
    rf"[ (\[]*(?P<before>{_UNIT})?[)\]]?[\s:=]*"
    rf"(?P<value>\d[\d.,]*(?:e[-+]?\d+)?)"
    rf"(?:[ \t]*[(\[]?(?P<after>{_UNIT})(?![^\W\d]|/)|(?![\d.]| *[^\s,;]))"
)
_WARMING = re.compile(r"\b(?:d|[Dd]elta[ _]?)T\b")
"""With a capital T, it may be a change of temperature."""


class StatedStep(NamedTuple):
    """A time step, with the doubt about its unit."""

    step_s: float
    notices: tuple[wl.Notice, ...] = ()


def stated_step(settings: Iterable[str]) -> StatedStep | None:
    """Tabs part a line's cells. Of several steps the shortest is taken, for the shortest life."""
    steps = [step for line in settings for step in _steps_in(line)]
    return min(steps, key=lambda step: step.step_s, default=None)


def _steps_in(line: str) -> Iterator[StatedStep]:
    for found in _SETTING.finditer(normal(line[:400]).lower().replace("_", " ")):
        unit = units.key(found["after"] or found["before"] or "")
        for value in readings(found["value"].rstrip(".,")).values():
            if not 0 < value < math.inf:
                continue
            if unit:
                yield StatedStep(
                    1 / (value * _RATE_HZ[unit]) if unit in _RATE_HZ else value * units.TIME_S[unit]
                )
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
