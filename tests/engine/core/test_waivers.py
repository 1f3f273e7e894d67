"""A waiver settles its own notice, in plain sight, and no other."""

import json

import pytest

import weldlife as wl
from support import critical, notice, run
from traffic_support import EN80

NEAR = wl.DamageCase(detail=EN80, loading=wl.Spectrum([58.9], [1e8]))


def test_a_waived_notice_stays_as_a_caution(client):
    for assess in (wl.assess, client.assess):
        with pytest.raises(wl.UnsettledError):
            assess(NEAR, strict=True, waive=["gate"])
        result = assess(NEAR, strict=True, waive=["near-threshold"])
        waived, plain = (notice(each, "near-threshold") for each in (result, assess(NEAR)))
        assert (waived.severity, waived.message) == ("caution", f"Waived: {plain.message}")
        assert waived.message in result.warnings


def test_other_doubts_are_still_tried_together():
    def doubt(code, factor):
        return wl.Notice(code, code, stricter=wl.Stricter(code, cycle_factor=factor))

    case = wl.DamageCase(curve=wl.SNCurve(100, 2e6, 3), loading=wl.Spectrum([100], [1e6]))
    doubts = [doubt("a", 9), doubt("b", 1.5), doubt("c", 1.5)]
    assert critical(wl.assess(case, notices=doubts)) == ["a"]
    assert critical(wl.assess(case, notices=doubts, waive=["a"])) == ["defaults-together"]
    assert critical(wl.assess(case, notices=doubts, waive=["a", "b"])) == ["defaults-together"]
    assert critical(wl.assess(case, notices=doubts, waive=["a", "defaults-together"])) == []


@pytest.mark.parametrize("waive", ["near-threshold", ["Near threshold"], [1], ["a"] * 101, 5])
def test_what_is_no_list_of_codes_is_refused(waive):
    with pytest.raises(wl.InputError, match="waive"):
        wl.assess(NEAR, waive=waive)


@pytest.mark.parametrize(
    ("fields", "flags"), [({"waive": ["near-threshold"]}, []), ({}, ["--waive", "near-threshold"])]
)
def test_the_command_says_so_beside_the_verdict(tmp_path, fields, flags):
    case = {
        "detail": {
            "code": "en1993-1-9",
            "category": "80",
            "thickness_mm": 20,
            "options": {"gamma_mf": 1},
        },
        "loading": {"spectrum": {"range_mpa": [58.9], "cycles": [1e8]}},
    }
    (tmp_path / "case.json").write_text(json.dumps({"damage": case, **fields}))
    done = run("assess", tmp_path / "case.json", "--strict", *flags)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[0].endswith("with 1 waived notice")
