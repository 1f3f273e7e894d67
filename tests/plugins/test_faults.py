"""A plugin's fault is reported as the plugin's, and spoils nothing else."""

import json
import math
import sys
from types import SimpleNamespace

import attrs
import numpy as np
import pytest

import weldlife as wl
from plugin_support import SOURCE, offering
from support import notice, run

BLOCK = wl.Spectrum([80], [1e6], mean_mpa=[50])
CURVE = wl.SNCurve(80, 2e6, 3, 59)
CRACK = wl.CrackGrowthCase(
    geometry=wl.Geometry("constant-y", {"y": 1}),
    law=wl.Law("paris", {"c": 5e-12, "m": 3}),
    loading=wl.Spectrum([100], [1e5]),
    initial_depth_mm=1,
    final_depth_mm=10,
)
LORRIES = wl.Traffic(
    influence_line=wl.InfluenceLine([0, 10, 20], [0, 0.5, 0]), model=wl.LoadModel("mine")
)
CASES = {
    wl.DamageRule: wl.DamageCase(curve=CURVE, loading=BLOCK, rule="mine"),
    wl.DesignCode: wl.DamageCase(detail=wl.Detail("mine", "A"), loading=BLOCK),
    wl.MeanStressCorrection: wl.DamageCase(
        curve=CURVE, loading=BLOCK, mean_stress=wl.MeanStress("mine")
    ),
    wl.TrafficModel: wl.DamageCase(curve=CURVE, loading=LORRIES),
    wl.Check: wl.CustomCase("mine"),
    wl.CrackGeometry: attrs.evolve(CRACK, geometry=wl.Geometry("mine")),
    wl.GrowthLaw: attrs.evolve(CRACK, law=wl.Law("mine")),
    wl.ReliabilityModel: wl.ReliabilityCase(
        model="mine", cycles=1e6, joints=[wl.JointGroup(range_mpa=60)]
    ),
    wl.DefectModel: wl.DefectCase(model="mine", sqrt_area_um=300),
}


def divide(*_):
    return 1 / 0


def model(damage):
    return SimpleNamespace(damage=damage, damage_by_band=CURVE.damage_by_band)


def strength(hazard):
    return wl.JointStrength(hazard=hazard, min_cycles=1e4, max_cycles=1e7)


def doubting(options, calculation):
    calculation.notice("mine.doubt", "Doubt.", stricter=wl.Stricter("more", values=divide))
    return lambda range_mpa, mean_mpa: range_mpa


@pytest.mark.parametrize(
    ("base", "answer"),
    [
        *((base, fault) for base in CASES for fault in (divide, lambda *_: None)),
        (wl.Check, lambda *_: sys.exit(1)),
        (wl.Check, lambda *_: wl.CustomResult(utilisation=math.nan)),
        (wl.Check, lambda *_: wl.CustomResult(plots=[wl.Series("", [1], [1])])),
        (wl.Check, lambda *_: wl.Series("", [1, 2], [1])),
        (wl.DamageRule, lambda *_: wl.SNCurve(math.nan, 2e6, 3)),
        (wl.DamageRule, lambda *_: wl.SNLaw(lambda s: s)),
        (wl.DamageRule, lambda *_: wl.SNLaw(lambda s: 1 / 0 if s == 80 else 1e12 / s**3)),
        (wl.DamageRule, lambda *_: wl.SNLaw(lambda s: -1 if s == 80 else 1e12 / s**3)),
        (wl.DamageRule, lambda *_: wl.FallingThreshold(CURVE, divide, divide)),
        *(
            (wl.DamageRule, lambda *_, d=d: model(lambda _: d))
            for d in (math.nan, math.inf, -1, "")
        ),
        (wl.DamageRule, lambda *_: model(lambda _: math.exp(1e3))),
        (wl.MeanStressCorrection, lambda *_: lambda range_mpa, mean_mpa: -range_mpa),
        (wl.MeanStressCorrection, lambda *_: lambda range_mpa, mean_mpa: 1.0),
        (wl.MeanStressCorrection, doubting),
        (wl.TrafficModel, lambda *_: wl.Fleet([wl.Vehicle([-1], None, 1)])),
        (wl.CrackGeometry, lambda *_: wl.StraightCrack(divide)),
        (wl.CrackGeometry, lambda *_: wl.StraightCrack(lambda depth_mm: math.inf)),
        (wl.GrowthLaw, lambda *_: wl.GrowthCurve.through([1, 2], [1e-30, 1e-9])),
        (wl.ReliabilityModel, lambda *_: strength(divide)),
        (wl.ReliabilityModel, lambda *_: strength(lambda *_: -1)),
        (wl.DefectModel, lambda *_: wl.DefectLimit(math.nan, "one")),
    ],
)
def test_a_fault_names_its_plugin(base, answer):
    with pytest.raises(wl.PluginError, match=r"^plugin 'acme': "):
        wl.assess(CASES[base], registry=offering(base, answer))


def test_a_bad_value_is_the_caller_s_only_if_the_caller_gave_it():
    def assess(m, times):
        def curve(options, calculation):
            return wl.GrowthCurve([wl.GrowthStage(1e-12, times * options.m)])

        options = attrs.make_class("Options", ["m"], class_body={"__annotations__": {"m": float}})
        case = attrs.evolve(CRACK, law=wl.Law("mine", {"m": m}))
        wl.assess(case, registry=offering(wl.GrowthLaw, curve, options=options))

    with pytest.raises(wl.PluginError, match=r"growth law 'mine' gave a bad value: m: got 55\.2"):
        assess(3, 18.4)
    with pytest.raises(wl.InputError, match=r"law\.options\.m: got 55\.2"):
        assess(55.2, 1)


def test_a_refusal_and_a_cancellation_are_no_faults():
    def refuse(options, calculation):
        raise wl.InputError("span_mm", "is too long")

    with pytest.raises(wl.InputError, match=r"input\.span_mm: is too long"):
        wl.assess(CASES[wl.Check], registry=offering(wl.Check, refuse))
    registry = offering(wl.Check, lambda _, sheet: wl.resistance_of(wl.Detail("iiw", "Z"), sheet))
    with pytest.raises(wl.InputError, match=r"input\.detail\.category"):
        wl.assess(CASES[wl.Check], registry=registry)
    with pytest.raises(ZeroDivisionError):
        wl.assess(CASES[wl.Check], registry=registry, checkpoint=divide)


def spoil(ranges):
    ranges.levels_mpa()[:] = 0
    raise KeyError("a secret")


@pytest.mark.parametrize("answer", [divide, lambda *_: model(spoil)])
def test_a_faulty_rule_is_left_out_of_a_comparison(answer):
    case = wl.DamageCase(curve=CURVE, loading=wl.Spectrum([80, 40], [1e5, 1e7]), compare_rules=True)
    result = wl.assess(case, registry=offering(wl.DamageRule, answer))
    assert result.rules == wl.assess(case).rules
    said = notice(result, "comparison")
    assert said.message.startswith("Rule mine is left out: plugin 'acme'")
    assert (said.severity, "secret" in said.message) == ("caution", False)


def test_a_faulty_code_is_left_out_of_a_comparison():
    others = [wl.Detail("mine", "A"), wl.Detail("jssc", "E")]
    case = wl.DamageCase(curve=CURVE, loading=BLOCK, compare_details=others)
    result = wl.assess(case, registry=offering(wl.DesignCode, divide))
    assert [each.code for each in result.codes] == ["", "jssc"]
    assert "Code mine is left out: plugin 'acme'" in notice(result, "comparison").message


@pytest.mark.parametrize("base", [wl.MeanStressCorrection, wl.TrafficModel])
def test_a_reading_that_needs_another_count_never_passes_for_harmless(base):
    def answer(options, calculation):
        values = {"options.k": 9} if base is wl.TrafficModel else {"k": 9}
        calculation.notice("mine.k", "k is unset.", stricter=wl.Stricter("k = 9", values=values))
        if base is wl.TrafficModel:
            return wl.Fleet([wl.Vehicle([100], None, 1)])
        return lambda range_mpa, mean_mpa: range_mpa

    result = wl.assess(CASES[base], registry=offering(base, answer))
    assert notice(result, "mine.k").severity == "critical"


def test_a_correction_takes_local_stresses_and_needs_its_code_s_leave():
    registry = offering(wl.MeanStressCorrection, lambda *_: np.add)
    history = wl.History([10, 50, 10], repeats=1e5)
    case = attrs.evolve(
        CASES[wl.MeanStressCorrection], loading=history, stress_concentration_factor=2
    )
    result = wl.assess(case, registry=registry)
    assert result.damage == pytest.approx(1e5 / 2e6 * (2 * (40 + 30) / 80) ** 3)
    assert SOURCE in result.provenance.sources
    with pytest.raises(wl.InputError, match="iiw does not allow it"):
        wl.assess(
            attrs.evolve(case, curve=None, detail=wl.Detail("iiw", "FAT80")), registry=registry
        )
    with pytest.raises(wl.InputError, match=r"mean_stress\.method: .*did you mean 'goodman'"):
        wl.assess(attrs.evolve(case, mean_stress=wl.MeanStress("godman")))


CHATTY = """
import os
import weldlife as wl

print("loading")
WELDLIFE_API = 1

class Chatty(wl.DamageRule):
    name, title, sources = "chatty", "Chatty", (wl.Source("Test"),)

    def model(self, curve, options, calculation):
        print("modelling")
        os.write(1, b"compiled code")
        return {}["a secret"]

class Plotted(wl.Check):
    name, title, sources = "plotted", "Plotted", Chatty.sources

    def run(self, options, calculation):
        series = [wl.Series("<b>line</b>", [1, 10], [5, 50]), wl.Series("", [2], [9])]
        return wl.CustomResult(plots=[wl.Plot("<i>mine</i>", "Span", "Range", series, log_x=True)])

@wl.hookimpl
def weldlife_damage_rules():
    return [Chatty()]

@wl.hookimpl
def weldlife_checks():
    return [Plotted()]
"""


def test_the_command_keeps_its_json_clean_and_draws_a_check_s_plots(tmp_path):
    (tmp_path / "chatty.py").write_text(CHATTY)
    (info := tmp_path / "chatty-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: chatty\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[weldlife]\nacme = chatty\n")
    loading = {"spectrum": {"range_mpa": [80], "cycles": [1e6]}}
    damage = {"detail": {"code": "jssc", "category": "E"}, "loading": loading}
    cases = [{"damage": damage | each} for each in ({"compare_rules": True}, {"rule": "chatty"})]
    (tmp_path / "cases.json").write_text(json.dumps([*cases, {"custom": {"check": "plotted"}}]))
    arguments = ("assess", "cases.json", "--json", "--report", "out.html")
    done = run(*arguments, cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)})
    compared, faulty, plotted = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, len(compared["damage"]["rules"])) == (3, 6)
    assert faulty["error"]["code"] == "INTERNAL"
    assert faulty["error"]["message"].startswith("plugin 'acme': its damage rule 'chatty' raised")
    assert all(words in done.stderr for words in ("loading", "modelling", "compiled", "a secret"))
    assert plotted["custom"]["plots"][0]["series"][0]["y"] == [5, 50]
    page = (tmp_path / "out.html").read_text("utf-8")
    assert all(words in page for words in ("&lt;i&gt;mine", "&lt;b&gt;line", ">Span<"))
