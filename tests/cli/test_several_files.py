"""Files that `check` takes as one loading, and the flags that they share."""

import json

import numpy as np
import pytest

from support import run

DETAIL = [
    "--code",
    "en1993-1-9",
    "--category",
    "80",
    "--thickness-mm",
    "20",
    "--option",
    "gamma_mf=1.15",
]
WAVE = np.sin(np.arange(400) * np.pi / 10)
SECONDS = np.arange(400) / 20


def history(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def gauges(header, *columns):
    return {f"{mpa}.csv": history(header, *columns, mpa * WAVE) for mpa in (40, 12)}


def daily(title, stress="range_mpa", cycles="cycles", ranges=(90, 88)):
    return {f"{mpa}.csv": f"{title}{stress},{cycles}\n{mpa},35\n50,60\n" for mpa in ranges}


HOURS = "--required-life-years 0.05"
DAYS = "--duration-s 86400 --required-life-years 50"
CASES = {
    "rates": (daily("# cycles per day\n"), DAYS, "mix-timing"),
    "days": (daily(""), DAYS, None),
    "unix time": (gauges("unix time (s),stress_mpa", 1.7e9 + SECONDS), HOURS, "time-repeated"),
    "unix ms called s": (
        {"a.csv": history("time (s),stress_mpa", 1.7e12 + 1e3 * SECONDS, 40 * WAVE)},
        HOURS,
        "time-is-epoch",
    ),
    "own time": (gauges("time (s),stress_mpa", SECONDS), HOURS, None),
    "sensors in rows": (
        {
            f"{name}.csv": history("time_s,sensor,stress_mpa", SECONDS, [name] * 400, mpa * WAVE)
            for name, mpa in (("G1", 40), ("G2", 12))
        },
        HOURS,
        "gauges-differ",
    ),
    "spectra of gauges": (
        daily("", "G1 range (MPa)", ranges=[110]) | daily("", "G2 range (MPa)", ranges=[40]),
        DAYS,
        "gauges-differ",
    ),
    "stated duration": (
        {"a.csv": history("# Duration: 20 s\nstress_mpa", 40 * WAVE)},
        f"--duration-s 3600 {HOURS}",
        "duration-stretched",
    ),
    "period in a name": (
        {"a.csv": "range_mpa,cycles in 24 h\n90,200\n"},
        "--cycles-column 2 --duration-s 2592000 --required-life-years 50",
        "duration-stretched",
    ),
    "trains in a day": (
        daily("", cycles="cycles per train"),
        f"--repeats 40 --repeats 120 {DAYS}",
        "cycles-per-event",
    ),
    "units of load": (
        {f"{u}.csv": history(f"time_s,Load ({u})", SECONDS, 40 * WAVE) for u in ("kN", "kip")},
        f"--scale 0.5 {HOURS}",
        "unit-overridden",
    ),
    "outage": (
        {"a.csv": history("time_s,stress_mpa", SECONDS + 20 * (SECONDS >= 10), 40 * WAVE)},
        "--gaps split --repeats 5e4",
        "gaps-unfilled",
    ),
    "outage between files": (
        {
            f"{name}.csv": history("unix time (s),stress_mpa", start_s + SECONDS, mpa * WAVE)
            for name, start_s, mpa in (("a", 1.7e9, 40), ("b", 1.7e9 + 60, 41))
        },
        "--repeats 2.5e4",
        "gaps-unfilled",
    ),
    "thickness": (
        {"a.csv": "range_mpa,thickness_mm,cycles\n68,60,2e6\n"},
        "",
        "thickness-contradicted",
    ),
    "skipped days": (
        {
            f"day{i}.csv": history("time_s,stress_mpa", SECONDS, (40 + i / 9) * WAVE)
            for i in (1, 2, 8)
        },
        "--repeats 12000",
        "files-missing",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_pass_in_doubt(tmp_path, name):
    files, flags, code = CASES[name]
    for file, text in files.items():
        (tmp_path / file).write_text(text)
    done = run("check", *files, *DETAIL, *flags.split(), "--json", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    notices = json.loads(done.stdout)["notices"]
    found = {each["code"] for each in notices if each["severity"] == "SEVERITY_CRITICAL"}
    assert code in found if code else not found


def test_a_cell_that_was_too_narrow_is_no_comment(tmp_path):
    (tmp_path / "a.csv").write_text("cycles;range_mpa\n########;70\n300000;80\n50000;100\n")
    done = run("check", "a.csv", *DETAIL, cwd=tmp_path)
    assert (done.returncode, "row 2" in done.stderr) == (2, True), done.stdout
