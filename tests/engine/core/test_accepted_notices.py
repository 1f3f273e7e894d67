"""Accepting settles one notice, in plain sight, and no other."""

import json

import pytest

import weldlife as wl
from support import critical, notice, run
from traffic_support import EN80

NEAR = wl.DamageCase(detail=EN80, loading=wl.Spectrum([58.9], [1e8]))


def test_a_accepted_notice_stays_as_a_caution(client):
    for assess in (wl.assess, client.assess):
        with pytest.raises(wl.UnsettledError):
            assess(NEAR, strict=True, accepted_notices=["gate"])
        result = assess(NEAR, strict=True, accepted_notices=["near-threshold"])
        accepted, plain = (notice(each, "near-threshold") for each in (result, assess(NEAR)))
        assert (accepted.severity, accepted.message) == ("caution", f"Accepted: {plain.message}")
        assert accepted.message in result.warnings


def test_other_doubts_are_still_tried_together():
    def doubt(code, factor):
        return wl.Notice(code, code, stricter=wl.Stricter(code, cycle_factor=factor))

    case = wl.DamageCase(curve=wl.SNCurve(100, 2e6, 3), loading=wl.Spectrum([100], [1e6]))
    doubts = [doubt("a", 9), doubt("b", 1.5), doubt("c", 1.5)]
    assert critical(wl.assess(case, notices=doubts)) == ["a"]
    assert critical(wl.assess(case, notices=doubts, accepted_notices=["a"])) == [
        "defaults-together"
    ]
    assert critical(wl.assess(case, notices=doubts, accepted_notices=["a", "b"])) == [
        "defaults-together"
    ]
    assert (
        critical(wl.assess(case, notices=doubts, accepted_notices=["a", "defaults-together"])) == []
    )


@pytest.mark.parametrize(
    "accepted_notices", ["near-threshold", ["Near threshold"], [1], ["a"] * 101, 5]
)
def test_what_is_no_list_of_codes_is_refused(accepted_notices):
    with pytest.raises(wl.InputError, match="accepted_notices"):
        wl.assess(NEAR, accepted_notices=accepted_notices)


@pytest.mark.parametrize(
    ("fields", "flags"),
    [({"accepted_notices": ["near-threshold"]}, []), ({}, ["--accept", "near-threshold"])],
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
    assert done.stdout.splitlines()[0].endswith("with 1 accepted notice")
