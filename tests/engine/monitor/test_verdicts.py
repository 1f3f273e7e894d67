"""On the plain curve, a cycle of 100 MPa does a damage of 1 / 2e6."""

import math

import attrs
import numpy as np
import pytest

import weldlife as wl
from monitor_support import (
    DAY_S,
    HOUR_S,
    NEW,
    YEAR_S,
    case_after,
    critical,
    monitored,
    notice,
    spec_of,
    traffic,
    waves,
)

YEAR = waves(100, 10_000)
"""With YEARLY, it takes a year, and does 0.005 each time that it is repeated."""
YEARLY = {"sample_rate_hz": YEAR.size / YEAR_S}
ONCE = 9999.5 / 2e6
HOURLY = {"sample_rate_hz": 20 / HOUR_S}
MONTH = traffic(20 * 24 * 30)
WIDE = {"plausible_min_mpa": -200, "plausible_max_mpa": 200}
NOW = 1.8e9


def alarms(result):
    return {alarm.code for alarm in result.alarms}


def at_utilisation(utilisation, *chunks, **fields):
    """Set the limit of the plain curve so that the monitor passes with this utilisation."""
    damage = monitored(*chunks, **fields).damage
    limit = damage / utilisation
    curve = wl.SNCurve(100, 2e6 * max(limit, 1), 3)
    return monitored(*chunks, curve=curve, damage_limit=min(limit, 1), **fields)


@pytest.mark.parametrize(
    ("fields", "spent", "projected"),
    [
        ({"design_life_years": 100}, 0, 99 * 0.005),
        ({"design_life_years": 100, "age_years": 40}, 40 * 0.005, 99 * 0.005),
        ({"design_life_years": 100, "age_years": 40, "initial_damage": 0.6}, 0.6, 0.6 + 59 * 0.005),
        ({"design_life_years": 100, "initial_damage": 0.6}, 0.6, 0.6 + 99 * 0.005),
        ({"design_life_years": 100, "age_years": 40, "initial_damage": 0}, 0, 59 * 0.005),
        ({"age_years": 40}, 40 * 0.005, 40 * 0.005),
    ],
)
def test_the_verdict_is_for_the_end_of_the_design_life(fields, spent, projected):
    result = monitored(YEAR, damage_limit=0.9, **YEARLY, **fields)
    outlook = result.outlook
    assert (outlook.measured_damage, outlook.damage_per_year) == pytest.approx((ONCE, 0.005))
    assert (outlook.spent_damage, result.damage) == pytest.approx((spent + ONCE, projected + ONCE))
    assert result.utilisation == pytest.approx((projected + ONCE) / 0.9)
    lives = outlook.remaining_life_years, outlook.permissible_remaining_life_years
    assert lives == pytest.approx([(limit - spent - ONCE) / 0.005 for limit in (1, 0.9)])
    assert result.periods.spent_damage[-1] == pytest.approx(spent + ONCE)
    initial = fields.get("initial_damage", 0)
    assert initial + (result.damage - initial) * result.load_factor**3 == pytest.approx(0.9)
    assert ("short-life" in alarms(result)) == (result.verdict == "fail")


def test_the_projection_runs_to_the_limit_and_the_design_life():
    result = monitored(YEAR, damage_limit=0.25, **YEARLY, **NEW)
    expected = [(1, ONCE), (1 + (0.25 - ONCE) / 0.005, 0.25), (100, ONCE + 99 * 0.005)]
    assert np.array(result.projection) == pytest.approx(np.array(expected) * [YEAR_S, 1])


def test_with_a_design_life_gaps_spend_it_too():
    result = monitored(YEAR, 3 * YEAR.size, **YEARLY, **NEW)
    outlook = result.outlook
    assert (outlook.spent_damage, result.damage) == pytest.approx((0.02, 0.5), rel=1e-3)
    assert outlook.remaining_life_years == pytest.approx(196, rel=1e-3)
    assert result.periods.spent_damage[-1] == pytest.approx(outlook.spent_damage)


def test_the_residue_closes_under_projection():
    detail = wl.Detail("en1993-1-9", "80")
    result = monitored([0, 50, -50, 0], detail=detail, sample_rate_hz=4 / 2400, **NEW)
    assert result.utilisation == pytest.approx(
        100 * YEAR_S / 2400 * (100 / 80) ** 3 / 2e6, rel=1e-5
    )


def test_earlier_damage_shows_that_the_fatigue_limit_was_exceeded():
    fields = {"detail": wl.Detail("en1993-1-9", "80"), **YEARLY, **NEW}
    limit_mpa = 80 * 0.4 ** (1 / 3)
    assert monitored(waves(55, 10_000), **fields).damage == 0
    result = monitored(waves(55, 10_000), initial_damage=0.9, **fields)
    assert result.damage == pytest.approx(0.9 + 1e6 / 5e6 * (55 / limit_mpa) ** 5, rel=1e-6)
    assert result.verdict == "fail"


def test_a_detail_that_was_spent_before_fails_without_samples():
    result = monitored(initial_damage=1.2)
    assert (result.utilisation, result.load_factor, alarms(result)) == (1.2, 0, {"short-life"})


def test_stricter_readings_keep_the_earlier_damage():
    detail = wl.Detail("en1993-1-9", "100", thickness_mm=10)
    result = monitored(waves(80, 10_000), detail=detail, initial_damage=0.6, **YEARLY, **NEW)
    # 0.256 alone would pass with a factor of 1.35 too.
    assert result.utilisation == pytest.approx(0.856, rel=1e-5)
    assert critical(result) == {"partial-factor-unset"}
    assert f"is {0.856 * 1.35**3:.3g}," in result.notices[0].message


def test_a_gate_or_one_range_never_earns_constant_amplitude():
    detail, knee = wl.Detail("iiw", "FAT80"), 80 * 0.2 ** (1 / 3)
    for samples, gate_mpa in ((waves(40, 50), 0), ([0, 40, 35, 40] * 50, 10)):
        result = monitored([*samples, 0], detail=detail, gate_mpa=gate_mpa)
        assert result.utilisation == pytest.approx(50 * (40 / knee) ** 5 / 1e7 / 0.5)


def test_a_complete_ordinary_monitor_has_no_critical_notice_and_no_alarm():
    options = {"gamma_m": 1.15, "gamma_f": 1, "yield_strength_mpa": 355}
    fields = {"detail": wl.Detail("iiw", "FAT80", thickness_mm=20, options=options), **HOURLY}
    clock = {"now_unix_s": NOW, "fed_unix_s": NOW - 60, "created_unix_s": NOW - 30 * DAY_S}
    samples = (MONTH * 1.2).round(1)
    result = monitored(samples[:9000], 40, samples[9040:], clock=clock, gate_mpa=3, **fields, **NEW)
    assert (result.verdict, critical(result), alarms(result)) == ("pass", set(), set())
    assert result.utilisation > 0.3


def test_a_pass_with_no_design_life_is_in_doubt_if_100_years_would_fail():
    # The damage so far is 0.00016, and it reaches 1 in 1.75 years.
    samples = [*waves(100, 320), 0]
    result = monitored(
        samples, sample_rate_hz=len(samples) / (1.75 * 0.00016 * YEAR_S), age_years=0
    )
    assert (result.verdict, result.utilisation) == ("pass", pytest.approx(0.00016))
    assert (critical(result), alarms(result)) == ({"no-design-life"}, {"short-life"})
    assert "the utilisation is 57.1" in notice(result, "no-design-life").message
    assert notice(monitored(YEAR, **YEARLY), "no-design-life").severity == "note"


@pytest.mark.parametrize("fields", [{}, NEW])
def test_a_pass_with_no_samples_is_in_doubt(fields):
    assert critical(monitored(**fields)) == {"no-samples"}
    all_bad = monitored([np.nan] * 9, split_implausible=True, **WIDE, **fields)
    assert (critical(all_bad), all_bad.outlook.damage_per_year) == ({"no-samples"}, None)


def test_an_unknown_past_is_in_doubt_if_50_years_of_it_would_fail():
    result = monitored(YEAR, design_life_years=100, damage_limit=0.6, **YEARLY)
    assert critical(result) == {"earlier-damage-unknown"}
    assert "the utilisation is 1.25" in notice(result, "earlier-damage-unknown").message
    for little in (0, 0.01):
        past = {"age_years": 50, "initial_damage": little}
        result = monitored(YEAR, design_life_years=100, damage_limit=0.4, **past, **YEARLY)
        assert (result.verdict, critical(result)) == ("pass", {"earlier-damage-zero"})


def test_a_pass_after_the_design_life_is_in_doubt():
    result = monitored(YEAR, design_life_years=40.5, age_years=40, **YEARLY)
    assert (critical(result), result.damage) == ({"design-life-over"}, pytest.approx(0.2 + ONCE))


def test_unmeasured_time_does_damage_too():
    fields = {"damage_limit": 0.6, "age_years": 0, **YEARLY}
    gappy = monitored(YEAR, 239 * YEAR.size, **fields)
    assert "the utilisation is 2," in notice(gappy, "gaps-unfilled").message
    for life in ({}, {"design_life_years": 100}):
        clock = {"now_unix_s": NOW + 200 * YEAR_S, "fed_unix_s": NOW, "created_unix_s": NOW}
        silent = monitored(YEAR, clock=clock, **fields, **life)
        assert (critical(silent), alarms(silent)) == ({"silence"}, {"silent"})
    clock = {"now_unix_s": NOW, "fed_unix_s": NOW, "created_unix_s": NOW - 2 * YEAR_S}
    undeclared = monitored(YEAR, clock=clock, **YEARLY, **NEW)
    assert (notice(undeclared, "silence").severity, alarms(undeclared)) == ("caution", set())


def test_more_samples_than_time_has_passed_for_doubts_the_rate():
    clock = {"now_unix_s": NOW, "fed_unix_s": NOW}
    result = monitored(YEAR, clock=clock, start_unix_s=NOW - YEAR_S / 10, **YEARLY, **NEW)
    assert critical(result) == {"record-ahead"}
    assert "the utilisation is 5," in notice(result, "record-ahead").message


def test_dropouts_that_cut_the_cycles_are_in_doubt():
    passage = [0, 50, np.nan, 50, 100, 0]
    fields = {"split_implausible": True, **WIDE, **HOURLY, **NEW}
    assert critical(at_utilisation(0.9, passage * 1000, **fields)) == {"gaps-unfilled"}


def test_a_gate_that_removes_damaging_cycles_is_in_doubt():
    result = monitored([0, 100, *[20, 90] * 9999], gate_mpa=80, damage_limit=0.1, **YEARLY, **NEW)
    assert (result.verdict, critical(result)) == ("pass", {"gate"})
    # 1e6 cycles of 70 MPa, in a bin that ends at 2^(99/16) MPa.
    utilisation = (100 + 999_900 * (2 ** (99 / 16) / 100) ** 3) / 2e6 / 0.1
    assert f"the utilisation is {utilisation:.3g}" in notice(result, "gate").message


def test_cycles_that_format_1_gated_are_taken_at_the_gate():
    spec = spec_of(gate_mpa=80, damage_limit=0.1, **YEARLY, **NEW)
    case = case_after(spec, [[0, 100, *[20, 90] * 9999]])
    old = attrs.evolve(case, state=attrs.evolve(case.state, gated_cycles=np.empty(0)))
    assert "the utilisation is 2.56" in notice(wl.assess(old), "gate").message


def test_a_short_record_is_a_caution_and_may_not_have_met_a_rare_load():
    fields = {"detail": wl.Detail("en1993-1-9", "80", options={"gamma_mf": 1}), **NEW}
    result = monitored(waves(50, 1800), **fields)
    assert (result.utilisation, notice(result, "short-record").severity) == (0, "caution")
    assert notice(result, "rare-load").severity == "critical"
    assert "rare-load" not in critical(monitored(waves(40, 1800), **fields))


@pytest.mark.parametrize(
    ("samples", "code"),
    [
        ([12.5] * 500, "dead-gauge"),
        ([0], "dead-gauge"),
        (MONTH * 1e-3, "tiny-ranges"),
        (np.minimum(MONTH, 17), "clipped"),
        (np.maximum(MONTH.round(1), -17.3), "clipped"),
        ([*np.minimum(MONTH, 17), 18], "clipped"),
        ([*MONTH, *np.minimum(MONTH, 20)], "clipped"),
        ([*MONTH, *0.3 * MONTH], "gauge-fades"),
        ([*MONTH[:2400], *MONTH[:1440] / 6.9], "gauge-fades"),
        ([*MONTH[:1440], *0.3 * MONTH[:3360]], "gauge-fades"),
        (MONTH * np.where(np.arange(MONTH.size) // 480 % 5 < 2, 1, 0.04), "stuck-gauge"),
        ([*MONTH, *[3.2] * 9000], "stuck-gauge"),
        ([*MONTH[:7000], *[3.2] * 9000, *MONTH[7000:]], "stuck-gauge"),
        ([*MONTH, *traffic(9000, 0.05)], "stuck-gauge"),
        ([*MONTH, *traffic(2 * MONTH.size, 0.3)], "stuck-gauge"),
    ],
)
def test_a_faulty_gauge_is_in_doubt(samples, code):
    chunks, fields = np.array_split(samples, min(len(samples), 7)), {**HOURLY, **NEW}
    chunks[-1:] = [part for part in np.split(chunks[-1], [-1]) if part.size]
    judge = (
        at_utilisation
        if code in ("stuck-gauge", "gauge-fades")
        else lambda _, *c, **f: monitored(*c, **f)
    )
    assert critical(judge(0.8, *chunks, **fields)) - {"rate-rising"} == {code}
    accepted = judge(0.8, *chunks, accepted_notices=[code], **fields)
    assert notice(accepted, code).severity == "caution"


@pytest.mark.parametrize(
    "samples",
    [
        MONTH.round(0),
        40 * np.sin(np.arange(9000) * np.pi / 50),
        20 + np.maximum(MONTH - 5, 0),
        waves(60, 900),
    ],
)
def test_a_sound_gauge_is_not(samples):
    assert not critical(at_utilisation(0.9, *np.array_split(samples, 5), **HOURLY, **NEW))


def test_a_spike_that_fails_the_detail_says_so():
    clean = monitored(MONTH, **HOURLY, **NEW)
    spiky = np.concatenate([MONTH[:9010], [-2099.8], MONTH[9010:]])
    result = monitored(spiky, **HOURLY, **NEW)
    assert (clean.verdict, result.verdict, critical(result)) == ("pass", "fail", {"spike"})
    message = notice(result, "spike").message
    assert f"is {clean.utilisation:.3g}"[:6] in message
    assert ("the case passes" in message, "offset 8640" in message) == (True, True)
    real = monitored(spiky, plausible_min_mpa=-3000, plausible_max_mpa=100, **HOURLY, **NEW)
    assert not critical(real)


def test_a_range_set_after_bad_samples_points_them_out():
    case = case_after(spec_of(**NEW), [[0, 50, -700, 0]])
    result = wl.assess(attrs.evolve(case, spec=spec_of(**WIDE, **NEW)))
    assert "implausible-counted" in critical(result)


def test_what_is_split_off_may_have_been_real():
    def with_sample(stress_mpa, count=1):
        samples = MONTH.copy()
        samples[500 : 500 + 100 * count : 100] = stress_mpa
        return at_utilisation(0.9, samples, split_implausible=True, **WIDE, **HOURLY, **NEW)

    assert critical(with_sample(-9999, 5)) == critical(with_sample(3.4e38)) == set()
    assert critical(with_sample(390)) == {"implausible-samples"}
    narrow = {"plausible_min_mpa": -15, "plausible_max_mpa": 15, "split_implausible": True}
    assert critical(monitored(MONTH, **narrow, **HOURLY, **NEW)) == {"implausible-samples"}


def test_a_jump_in_the_rate_alarms_and_doubts_the_pass():
    def after(factor, days=1, **fields):
        heavier = traffic(480 * days, 10 * factor ** (1 / 3), seed=2)
        return at_utilisation(0.6, MONTH, heavier, **HOURLY, **NEW, **fields)

    assert (alarms(after(5)), critical(after(5))) == ({"rate-jump"}, {"rate-rising"})
    assert alarms(after(2)) == alarms(after(5, alarm_rate_factor=0)) == set()
    assert alarms(after(2, alarm_rate_factor=1.5)) == {"rate-jump"}
    assert not alarms(monitored(MONTH[:960], MONTH[:480] * 2, **HOURLY, **NEW))
    creeping = at_utilisation(0.9, MONTH, MONTH[:4800] * 1.25, **HOURLY, **NEW)
    assert (alarms(creeping), critical(creeping)) == (set(), {"rate-rising"})


def test_one_heavy_vehicle_is_no_jump_but_one_violent_hour_is():
    def after(range_mpa):
        day = waves(50, 240)
        day[201] = range_mpa
        return alarms(monitored(waves(50, 2400), day, damage_limit=9, **HOURLY, **NEW))

    # One cycle of 500 MPa does the damage of 4.2 days, and one of 650 MPa that of 9.2.
    assert (after(500), after(650)) == (set(), {"rate-jump"})


def test_the_alarm_for_a_short_life():
    def alarm(**fields):
        return "short-life" in alarms(monitored(YEAR, **YEARLY, **fields))

    assert (alarm(damage_limit=0.054), alarm(damage_limit=0.056)) == (True, False)
    assert not alarm(damage_limit=0.04, design_life_years=5)
    assert (alarm(alarm_life_years=200, **NEW), alarm(alarm_life_years=198, **NEW)) == (True, False)
    assert alarm(alarm_life_years=0, damage_limit=0.4, **NEW)


def test_the_alarm_for_silence():
    def alarm(*chunks, since_s=0, **fields):
        clock = {"now_unix_s": NOW, "fed_unix_s": NOW - since_s, "created_unix_s": NOW - since_s}
        return "silent" in alarms(monitored(*chunks, clock=clock, **HOURLY, **fields))

    assert (alarm(since_s=1.9 * DAY_S), alarm(since_s=2.1 * DAY_S)) == (False, True)
    assert alarm(MONTH, since_s=61, alarm_silence_s=60)
    assert not alarm(MONTH, since_s=YEAR_S, alarm_silence_s=0)
    assert alarm(MONTH, [7.0] * 1000)
    assert not alarm(MONTH, [7.0] * 1000, [0, 30, 0])


def test_no_damage_gives_an_unlimited_life():
    result = monitored(waves(20, 50), curve=wl.SNCurve(100, 2e6, 3, 60), **NEW)
    assert (result.outlook.remaining_life_years, len(result.projection)) == (math.inf, 2)


def test_dropouts_that_the_logger_filled_with_straight_lines():
    steps = np.arange(40_000)
    kept = steps % 1000 < 600
    samples = np.interp(steps, steps[kept], np.random.default_rng(1).normal(0, 10, kept.sum()))
    assert "stuck-gauge" in critical(at_utilisation(0.8, samples, sample_rate_hz=1, **NEW))
