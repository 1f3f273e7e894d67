import itertools
from types import SimpleNamespace
from typing import Any

import attrs
import pytest

import weldlife as wl
from support import run
from weldlife.testing import assert_conforms, check_plugin
from weldlife_server.config.plugins import load_registry

SOURCE = wl.Source("Test", status="derived")
TABLE = """
weldlife_api = 1
name = "yard"
title = "Yard"
document = "YS-12"
edition = "C"
damage_limit = 0.5
thickness = { reference_mm = 20, exponent = 0.25, by_category = { ground = 0 } }
categories.raw = { reference_range_mpa = 80, reference_cycles = 2e6, slope = 3 }
categories.ground = { reference_range_mpa = 80, reference_cycles = 2e6, slope = 4 }
"""


@pytest.mark.parametrize("plugin", [status.name for status in wl.catalogue().plugins])
def test_installed_plugins_conform(plugin):
    assert_conforms(plugin)


def failed_checks(hook, extension):
    registry = wl.Registry()
    registry.add("bad", SimpleNamespace(WELDLIFE_API=1, **{hook: wl.hookimpl(lambda: [extension])}))
    return {outcome.check for outcome in check_plugin("bad", registry=registry) if outcome.fault}


def code(fields, **attributes):
    class Code(wl.DesignCode):
        name, title, editions, sources = "code", "Code", ("1",), (SOURCE,)

        def categories(self, edition):
            return ["A"]

        def resistance(self, detail, options, calculation):
            usual = {"category": "A", "source": SOURCE, "curve": wl.SNCurve(80, 2e6, 3)}
            return wl.Resistance(**usual | fields(detail))

    return type("Bad", (Code,), attributes)()


@attrs.frozen
class Loose:
    factor: Any = 1


CALLS = itertools.count(1000)


@pytest.mark.parametrize(
    ("bad", "check"),
    [
        (
            code(lambda d: {"curve": wl.SNCurve(d.thickness_mm or 80, 2e6, 3)}),
            "life never rises with thickness",
        ),
        (code(lambda d: {"constant_amplitude_curve": wl.SNCurve(90, 2e6, 3)}), "segments meet"),
        (code(lambda d: {"damage_limit": wl.Requirement(next(CALLS), SOURCE)}), "results repeat"),
        (code(lambda d: {"source": wl.Source("Other")}), "steps cite its sources"),
        (code(lambda d: {}, options=Loose), "bad options are refused"),
        (code(lambda d: {}, example_options=({}, {"x": 1})), "options are described"),
    ],
)
def test_faults_of_a_code_are_found(bad, check):
    assert failed_checks("weldlife_design_codes", bad) == {check}


def test_faults_of_a_rule_are_found():
    class Backwards(wl.DamageRule):
        name, title, sources = "backwards", "Backwards", (SOURCE,)

        def model(self, curve, options, calculation):
            calculation.step(SOURCE, "Backwards")
            return SimpleNamespace(
                damage=lambda ranges: 1 / ranges.max_range_mpa, damage_by_band=curve.damage_by_band
            )

    expected = {"life never rises with range", "segments meet", "damage adds up"}
    expected |= {"it follows the curve's strength", "every loading gives its damage"}
    assert failed_checks("weldlife_damage_rules", Backwards()) == expected


def test_a_code_from_a_table(tmp_path):
    (tmp_path / "yard.TOML").write_text(TABLE, encoding="utf-8-sig")
    registry = load_registry(tmp_path)

    def assess(category):
        detail = wl.Detail("yard", category, thickness_mm=320, options={"gamma_m": 2})
        return wl.assess(
            wl.DamageCase(detail=detail, loading=wl.Spectrum([80], [1e4])), registry=registry
        )

    assert (assess("raw").life_cycles, assess("ground").life_cycles) == pytest.approx(
        (2e6 / 64, 2e6 / 16)
    )
    assert assess("raw").utilisation == pytest.approx(0.64)
    assert_conforms("yard.TOML", registry=registry)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("slope = 3", "slop = 3", "categories.raw.slop: unknown name 'slop'; did you mean 'slope'"),
        ("ground = 0", "grund = 0", "by_category.grund"),
        ("weldlife_api = 1", "weldlife_api = 2", "WELDLIFE_API is 2"),
        ('"Yard"', "Yard", "line 4"),
        ('"yard"', '"iiw"', "offered by both 'iiw' and 'yard.toml'"),
    ],
)
def test_a_bad_table_is_reported_by_name(tmp_path, old, new, words):
    (tmp_path / "yard.toml").write_text(TABLE.replace(old, new))
    errors = {status.name: status.error for status in load_registry(tmp_path).plugins}
    assert (words in errors["yard.toml"], errors["jssc"]) == (True, "")


def test_the_command_fails_for_a_broken_plugin(tmp_path):
    (tmp_path / "yard.toml").write_text("=")
    done = run("plugin", "check", "yard.toml", "--codes-dir", tmp_path)
    assert (done.returncode, done.stdout.startswith("FAIL")) == (1, True)
    assert "yard.toml" in run("codes", env={"WELDLIFE_CODES_DIR": str(tmp_path)}).stdout


@pytest.mark.parametrize("name", ["../up", 'a"b', "iiw", "server", "there"])
def test_new_refuses_a_name_that_would_do_harm(tmp_path, name):
    (tmp_path / "there").mkdir()
    done = run("plugin", "new", name, cwd=tmp_path)
    assert (done.returncode, "NAME" in done.stderr) == (2, True)
    assert [path.name for path in tmp_path.rglob("*")] == ["there"]
