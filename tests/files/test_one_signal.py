"""One signal, under many names, column orders, clocks and layouts, always does the same damage."""

import gzip
import random
from datetime import datetime, timedelta

import pytest
import rainflow

import weldlife as wl
from weldlife_files.formats.text import file as text
from weldlife_files.formats.text import pieces

SIGNAL = [0, 100, -50, 80.5, 0, 60, 10, -20.25, 35, 5, 90, -45, 20, 0]
CURVE = wl.SNCurve(71, 2e6, 3)
YEAR_S = 365.25 * 86400
NAMES = ["G1", "S", "T", "I", "N", "x", "Line", "No", "Step", "Point", "Sample", "ID", "σ", "応力"]
NAMES += ["ms", "Number", "Index", "Date", "Count", "Web stress", "Max", "h", "Gauge 7", "Tid"]
STARTS = [
    datetime(2024, 3, 13, 10),
    datetime(2024, 3, 1, 23, 59, 56),
    datetime(2023, 12, 31, 23, 59, 58),
    datetime(2024, 2, 29, 11, 59, 57),
    datetime(2025, 6, 7, 12, 59, 55),
]
DATES = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y", "%d/%m/%y"]
DATES += ["%m-%d-%y", "%Y.%m.%d", "%d-%b-%y", "%Y年%m月%d日"]


def damage_in_a_year(step_s):
    """The passes join end to start, so each adds the cycles of the closed signal."""
    top = SIGNAL.index(max(SIGNAL))
    cycles = rainflow.count_cycles(SIGNAL[top:] + SIGNAL[: top + 1])
    return YEAR_S / (step_s * (len(SIGNAL) - 1)) * sum(n * (r / 71) ** 3 / 2e6 for r, n in cycles)


def clock(draw, step_s):
    """Return lines for above the table, and each column of the clock as a name and its cells."""
    start = draw.choice(STARTS)
    moments = [start + timedelta(seconds=i * step_s) for i in range(len(SIGNAL))]
    elapsed = [i * step_s for i in range(len(SIGNAL))]
    date, seconds = draw.choice(DATES), "%S.%f" if step_s < 1 else "%S"
    time = draw.choice([f"%H:%M:{seconds}", f"%I:%M:{seconds} %p"])

    def spelled(pattern):
        cells = [moment.strftime(pattern) for moment in moments]
        return [cell.lstrip("0") for cell in cells] if "%I" in pattern and is_bare else cells

    is_bare, since_1970 = draw.random() < 0.5, (start - datetime(1970, 1, 1)).total_seconds()
    fraction, per_s = draw.choice([("ms", 1e3), ("µs", 1e6)])
    fractions = [moment.microsecond * per_s / 1e6 for moment in moments]
    fields = zip(("Year", "Month", "Day", "Hour", "Minute"), "YmdHM", strict=True)
    return draw.choice(
        [
            ([], [(draw.choice(["time_s", "t [s]", "Zeit (s)", "Elapsed [sec]"]), elapsed)]),
            ([], [("Time [ms]", [1000 * each for each in elapsed])]),
            ([], [("Timestamp", spelled(f"{date} {time}"))]),
            ([], [("when", spelled(f"%Y-%m-%dT%H:%M:{seconds}{draw.choice(['Z', '+01:00'])}"))]),
            ([], [("Date", spelled(date)), ("Time", spelled(time))]),
            ([], [("Time", spelled(time)), ("Date", spelled(date))]),
            ([], [("Time", spelled(time))]),
            ([], [("Time", spelled(f"{date} %H:%M:%S")), (fraction, fractions)]),
            ([], [("epoch", [since_1970 + each for each in elapsed])]),
            ([], [("unix_time", [1000 * (since_1970 + each) for each in elapsed])]),
            (
                [],
                [
                    *((name, spelled(f"%{code}")) for name, code in fields),
                    ("Second", [m.second + m.microsecond / 1e6 for m in moments]),
                ],
            ),
            ([f"# Sample rate: {1 / step_s:g} Hz"], []),
            ([f"Sampling interval = {1000 * step_s:g} ms", ""], []),
        ]
    )


def saved(seed):
    """Return a file, the gauge's name, and the time step."""
    draw = random.Random(seed)
    step_s, name = draw.choice([0.125, 0.5, 1, 2]), draw.choice(NAMES)
    above, timed = clock(draw, step_s)
    name = "G1" if name in dict(timed) else name
    groups = [timed, [(name + draw.choice(["", "", " [MPa]"]), SIGNAL)]]
    groups += draw.sample(
        [
            [(draw.choice(["Record", "row", "idx"]), range(7, 7 + len(SIGNAL)))],
            [("Status", ["ok"] * len(SIGNAL))],
            [("Tz (s)", [6 + each % 3 for each in range(len(SIGNAL))])],
        ],
        draw.randrange(3),
    )
    draw.shuffle(groups)
    separator = draw.choice([",", ", ", ";", "\t", "|", "   "])
    mark = "." if "," in separator else draw.choice(".,")
    quote = '"' if separator == "   " else draw.choice(["", "", '"'])
    columns = [
        [name, *(c if isinstance(c, str) else f"{c:.15g}".replace(".", mark) for c in cells)]
        for group in groups
        for name, cells in group
    ]
    lines = [separator.join(quote + c + quote for c in row) for row in zip(*columns, strict=True)]
    title = draw.choice([[], [], ["Bridge 12, north; run 3", ""], ["# t | rig(full) |"]])
    closing = draw.choice([[], [], [""], ["", "The run ended normally."]])
    content = draw.choice(["\n", "\r\n"]).join([*title, *above, *lines, *closing])
    content = content.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"]))
    return gzip.compress(content) if draw.random() < 0.1 else content, name, step_s


@pytest.mark.parametrize("seeds", [range(0, 200, 2), range(1, 200, 2)], ids=["slow", "fast"])
def test_the_damage_is_the_same_or_the_refusal_names_its_flag(load, monkeypatch, seeds):
    if seeds.start:
        monkeypatch.setattr(text, "FAST_ABOVE_BYTES", 0)
        monkeypatch.setattr(pieces, "PIECE_BYTES", 256)
    refusals = []
    for seed in seeds:
        content, name, step_s = saved(seed)
        try:
            history = load(content, unit="MPa")
        except wl.InputError as error:
            refusals.append((seed, error.field, str(error)))
            continue
        case = wl.DamageCase(loading=history, curve=CURVE, rule="miner", required_life_years=1)
        result = wl.assess(case)
        assert result.damage == pytest.approx(damage_in_a_year(step_s), rel=1e-5), (seed, name)
        doubts = [n.code for n in history.notices if n.stricter]
        assert doubts == ["statistics-not-samples"] * (name == "Max" and step_s >= 0.1), seed
    flags = ("--decimal", "--cycles-column")
    assert [r for r in refusals if not any(flag in r[2] for flag in flags)] == []
    assert len(refusals) <= len(seeds) / 20
