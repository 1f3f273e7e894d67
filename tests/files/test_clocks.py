"""Roles come from values as well as names, and clocks are read as people write them."""

from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest

from support import damage, notice

SIGNAL = [0, 100, -50, 80, 0, 60, 10, 0]


def table(header, times, separator=","):
    rows = (f"{time}{separator}{SIGNAL[i % 8]}\n" for i, time in enumerate(times))
    return f"{header}{separator}G1 [MPa]\n{''.join(rows)}"


def stamps(pattern, step_s=1.0, start=datetime(2024, 3, 1, 23, 59, 56), count=8):
    return [(start + timedelta(seconds=i * step_s)).strftime(pattern) for i in range(count)]


def stricter(loading):
    return {n.code: n.stricter for n in loading.notices if n.stricter}


@pytest.mark.parametrize(
    ("header", "times", "separator"),
    [
        ("Time", stamps('"%b %d, %Y %I:%M:%S %p"'), ","),
        ("Time", stamps("%A %d %B %Y %H:%M:%S UTC"), ";"),
        ("Time", stamps("%a %b %d %H:%M:%S %Y"), ","),
        ("Time", stamps("%H:%M:%S %d-%b-%y"), ","),
        ("Time", stamps("%Y%m%dT%H%M%S"), ","),
        ("timestamp", stamps("%Y%m%d%H%M%S"), ","),
        ("Time", stamps("%Y-%m-%d_%H-%M-%S"), ","),
        ("Zeit", stamps("%d.%m.%Y %H:%M:%S,250"), ";"),
        ("Datum;Tid", stamps("%Y-%m-%d;%H.%M.%S"), ";"),
        ("Date,Time", stamps("%Y%m%d,%H:%M:%S"), ","),
        ("Date,Time", stamps("%Y-%m-%d 00:00:00,%H:%M:%S"), ","),
        ("Time", stamps("%m/%d/%Y %I:%M:%S\u202f%p"), ","),
        ("Time", [f"0 days 00:00:0{second}" for second in range(8)], ","),
        ("Time", [f"0日 00時00分0{second}秒" for second in range(8)], ","),
        ("Time", stamps("%M:%S.0"), ","),
        ("Time", stamps("%Y-%m-%d %H:%M:%S")[::-1], ","),
        (
            "Time",
            [*stamps("%Y-%m-%d 23:59:%S")[:4], "2024-03-01 24:00:00", *stamps("%F %T")[5:]],
            ",",
        ),
        (
            "Time",
            [*stamps("2024-03-31T01:%M:%S+01:00")[:4], *stamps("2024-03-31T03:%M:%S+02:00")[4:]],
            ",",
        ),
        ("Date  Time", stamps("%Y-%m-%d %H:%M:%S"), "  "),
        ("Time", stamps("%d/%m/%Y %I:%M:%S %p"), "  "),
        ("Year,DOY,Hour,Minute,Second", stamps("%Y,%j,%H,%M,%S"), ","),
        ("Time", [f"{45364.5 + second / 86400:.10f}" for second in range(8)], ","),
        ("Date,Time", [f"45364,{0.5 + second / 86400:.10f}" for second in range(8)], ","),
        ("Time [µs]", range(0, 8_000_000, 1_000_000), ","),
        ("Date,Time (s)", [f"2024-03-01,{second}" for second in range(8)], ","),
    ],
)
def test_seven_seconds(load, parser, header, times, separator):
    history = load(table(header, times, separator))
    assert (history.duration_s, history.stress_mpa.tolist()) == (pytest.approx(7, abs=1e-5), SIGNAL)
    assert not stricter(history)


def test_day_and_month_are_asked_for_only_where_they_change_the_duration(load, refused):
    assert load(table("Time", stamps("%d/%m/%Y %T", start=datetime(2024, 3, 1)))).duration_s == 7
    for order in ("%d/%m/%Y %T", "%m/%d/%Y %T"):
        assert load(table("Time", stamps(order))).duration_s == 7  # across midnight
    daily = table("Date", stamps("%d/%m/%Y", 86400, datetime(2024, 3, 1)))
    assert "time_format: is not given" in refused(daily)
    assert load(daily, time_format="dmy").duration_s == 7 * 86400
    assert load(daily, time_format="mdy").duration_s == (31 + 29 + 31 + 30 + 31 + 30 + 31) * 86400
    proved = table("Date", stamps("%d/%m/%Y", 86400, datetime(2024, 3, 7)))
    assert load(proved).duration_s == 7 * 86400  # there is no thirteenth month


def test_flags_settle_the_clock(load, refused):
    assert load(table("Time", range(8))).duration_s is None
    assert load(table("Time", range(8)), time_format="min").duration_s == 420
    odd = table("Time", stamps("%Y d%j %Hh%M.%S"))
    assert load(odd, time_format="%Y d%j %Hh%M.%S", header_row=1).duration_s == 7
    assert "fits no time column" in refused(table("Time", stamps("%F %T")), time_format="%d/%m/%Y")
    two = table("Saved,Time (s)", [f"{stamp},{i / 100}" for i, stamp in enumerate(stamps("%F %T"))])
    assert "tell different times" in refused(two)
    assert load(two, time_column="time").duration_s == pytest.approx(0.07)
    assert load(two, time_column="saved").duration_s == 7
    assert load(two, time_column="none").duration_s is None
    assert "Allowed: Saved" in refused(two, time_column="clock")


def test_each_gauge_has_the_clock_beside_it(load):
    rows = "".join(f"{i},{s},{i / 10},{s}\n" for i, s in enumerate(SIGNAL))
    content = "Time 1 [s],A [MPa],Time 2 [s],B [MPa]\n" + rows
    assert [load(content, channel=name).duration_s for name in "AB"] == pytest.approx([7, 0.7])


@pytest.mark.parametrize(
    ("line", "step_s"),
    [
        ("Sampling rate,50", 0.02),
        ("# fs = 200", 0.005),
        ("Sample Rate (kHz),2", 5e-4),
        ("Scan rate: 20 S/s; filter frequency: 5 Hz", 0.05),
        ("dt=0.25", 0.25),
        ("サンプリング周期,10ms", 0.01),
        ("Test frequency: 5 Hz", None),
        ("Strain rate: 5", None),
    ],
)
def test_a_rate_in_the_header(load, line, step_s):
    history = load(f"{line}\n" + table("Record", range(8)))
    assert history.duration_s == (step_s and pytest.approx(7 * step_s))


@pytest.mark.parametrize(
    ("content", "code", "factor"),
    [
        (table("Time", stamps("%H:%M", 60)), "hours-or-minutes", 60),
        (table("Time", range(10**9, 10**9 + 80, 10)), "time-is-epoch", 1000),
        (table("Time", [45364 + hour / 24 for hour in range(8)]), "time-is-days", 86400),
        (table("Time", stamps("%F %T", 0.25, count=17)), "clock-coarse", 4 / 3),
        (table("Time [s]", [0, 1, 4, 6, 50, 51, 54]), "clock-pauses", 54 / 12),
        (table("Time [s]", [0, 1, 2, 3, 5, 6, 7, 8]), "samples-dropped", 8 / 7),
        ("Sample rate: 10 Hz\n" + table("Time [s]", range(8)), "rate-disagrees", 10),
        ("Rate,10\n" + table("Record", range(8)), "rate-without-unit", 10),
    ],
)
def test_a_time_that_may_be_shorter(load, content, code, factor):
    assert stricter(load(content))[code].cycle_factor == pytest.approx(factor)
    assert notice(damage(load(content, repeats=5)), code).severity == "caution"
    assert not stricter(load(content, duration_s=0.5))


def test_a_date_alone_gives_no_duration(load):
    history = load(table("Date", stamps("%F")))
    assert (history.duration_s, history.notices[0].code) == (None, "clock-too-coarse")


def test_the_duration_of_a_history_with_gaps_is_of_all_its_samples(load):
    content = "t [s],G [MPa]\n0,0\n1,80\n2,0\n3,NaN\n4,0\n5,80\n6,0\n60,0\n61,80\n62,0\n"
    history = load(content, gaps="split")
    present = np.isfinite(history.stress_mpa).mean()
    assert (history.stress_mpa.size, history.duration_s * present) == (11, pytest.approx(6))


def test_stamps_after_a_space_keep_their_duration_in_a_long_file(load):
    times = stamps("%F %T.%f", 0.5, count=20_000)
    rows = "".join(f"{SIGNAL[i % 8]}.5, {time}\n" for i, time in enumerate(times))
    assert load("G1 [MPa], Time\n" + rows).duration_s == 9999.5


@pytest.mark.parametrize("name", ["S", "T", "I", "Line", "Record", "Time", "x"])
def test_a_gauge_is_a_gauge_whatever_its_name(load, refused, name):
    content = f"time_s,{name},B\n" + "".join(f"{t},{s},{s / 2}\n" for t, s in enumerate(SIGNAL))
    assert f"choose from {name}, B" in refused(content)
    assert load(content, channel=name).stress_mpa.tolist() == SIGNAL


@pytest.mark.parametrize("header", ["time_s,S,B", "time_s,I,B", "B,T,Status"])
def test_a_gauge_that_starts_like_a_clock_is_found_out(load, refused, header):
    ramps = [abs(i % 800 - 400) for i in range(400, 2000)]
    last = "ok" if header.endswith("Status") else 1
    rows = (f"{t if last == 1 else t % 2},{ramp},{last}\n" for t, ramp in enumerate(ramps))
    content, name = f"{header}\n{''.join(rows)}", header.split(",")[1]
    assert "--time-column none" in refused(content)
    assert load(content, channel=name, time_column="none").stress_mpa.tolist() == ramps


def test_a_gauge_that_starts_late_is_not_passed_over(refused):
    rows = (f"{t},{t % 2},{'' if t < 400 else t % 2 * 90}\n" for t in range(500))
    assert "choose from A, B" in refused("time_s,A,B\n" + "".join(rows))


def test_unused_columns_are_named(load):
    rows = "".join(f"{t},{6 + t % 3},ok,{s}\n" for t, s in enumerate(SIGNAL))
    (notice,) = load("time_s,Tz (s),State,G [MPa]\n" + rows).notices
    assert "Tz (s) (a time, but no clock), State (text)" in notice.message


def test_the_header_row_can_be_named(load, refused):
    content = "2,50\nTime [s],G [ksi]\n0,0\n1,10\n2,0\n"
    assert refused(content)
    assert load(content, header_row=2).stress_mpa == pytest.approx([0, 68.94757, 0])
    assert load("a,b\n5,1\n3,2\n", header_row=0, channel=2).stress_mpa.tolist() == [1, 2]
    assert "must be a row that has names" in refused(content, header_row=9)


@pytest.mark.parametrize("ending", ["END", "\nThe file was closed at 10:15:16 after 8 steps.\n\n"])
def test_closing_words_are_skipped_but_only_at_the_end(load, refused, parser, ending):
    content = table("Time [s]", range(8)) + ending
    assert load(content).stress_mpa.tolist() == SIGNAL
    assert ", row 1" in refused(content + "\n8,5\n")


def test_marks_of_missing_values(load, refused, parser):
    content = "t [s],G [µε]\n0,0\n1,500\n2,{}\n3,400\n4,0\n"
    (notice,) = load(content.format(-9999), modulus_mpa=2e5).notices
    assert (notice.code, notice.severity) == ("missing-value-mark", "critical")
    assert "row 4" in refused(content.format(-77.7), modulus_mpa=2e5, missing_value=-77.7)
    history = load(content.format(-2147483648), modulus_mpa=2e5, gaps="split")
    np.testing.assert_allclose(history.stress_mpa, [0, 100, np.nan, 80, 0])
    assert "values-lost" in stricter(load(content.format("+++++++"), modulus_mpa=2e5, gaps="split"))


@pytest.mark.parametrize(
    ("header", "options", "code", "factor"),
    [
        ("G", {}, "unit-not-given", 6.894757),
        ("G [kN]", {}, "unit-not-stress", 1),
        ("G [ksi]", {"unit": "MPa"}, "unit-overridden", 6.894757),
        ("G [ksi]", {"scale": 0.5}, "scaled-after-conversion", 2),
        ("G [µε]", {"modulus_mpa": 21000}, "modulus-too-low", 10),
        ("G_Avg [MPa]", {}, "statistics-not-samples", 1),
        ("Stress range [MPa]", {}, "listed-ranges", 1),
    ],
)
def test_stresses_that_may_be_larger(load, header, options, code, factor):
    history = load(f"t [s],{header}\n0,5\n1,20\n2,5\n", **options)
    assert {c: s.range_factor for c, s in stricter(history).items()} == {
        code: pytest.approx(factor)
    }


def test_a_percentage_that_a_spreadsheet_stored_as_a_fraction(load):
    content = "t [s],Strain (%)\n0,0\n1,{}\n2,0\n"
    assert not stricter(load(content.format(0.05), modulus_mpa=2e5))
    for name in ("strain_percent", "eps %", "Strain [pct]"):
        assert load(f"{name}\n0\n0.05\n", modulus_mpa=2e5).stress_mpa[1] == pytest.approx(100)
    small = load(content.format(0.0005), modulus_mpa=2e5)
    assert stricter(small)["percent-may-be-fraction"].range_factor == 100


@pytest.mark.parametrize("first", ["NaT,NaN,ok", "ERR,ERR,ok", "-,OVER,ok"])
def test_a_bad_first_row_is_no_header(load, refused, first):
    content = f"Time [s],G [ksi],State\n{first}\n1,0,ok\n2,10,ok\n3,0,ok\n"
    assert "row 2, column G [ksi]" in refused(content)
    assert load(content, gaps="split").stress_mpa[2] == pytest.approx(68.94757)


def test_a_gauge_that_is_over_range_throughout_is_not_passed_over(refused):
    assert "choose from A, B" in refused("time_s,A,B\n0,0,OVER\n1,80,OVER\n2,0,OVER\n")


@pytest.mark.parametrize("apart", [False, True])
def test_the_clock_of_a_workbook(tmp_path, load, apart):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Time", "G1 [MPa]"][not apart :])
    for index, stress in enumerate(SIGNAL):
        moment = datetime(2024, 3, 1, 23, 59, 58) + timedelta(seconds=index / 2)
        book.active.append([*([moment.date(), moment.time()] if apart else [moment]), stress])
    book.save(tmp_path / "data")
    assert load(None).duration_s == 3.5
