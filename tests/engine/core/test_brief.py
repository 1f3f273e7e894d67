import attrs
import pytest

import weldlife as wl

SPECTRUM = wl.Spectrum([110, 75, 40], [2e4, 2e5, 4e6])
IIW = wl.Detail("iiw", "FAT80")


@pytest.mark.parametrize(
    "fields",
    [
        {"detail": IIW},
        {"detail": IIW, "compare_rules": True, "compare_details": [wl.Detail("jssc", "E")]},
        {"detail": wl.Detail("en1993-1-9", "71"), "stress_concentration_factor": 1.2},
        {"curve": wl.SNCurve(80, 2e6, 3, 60)},
    ],
)
def test_brief_leaves_out_steps_and_bands_and_nothing_else(fields):
    case = wl.DamageCase(loading=SPECTRUM, **fields)
    brief, whole = (wl.assess(case, brief=each, hash_input=True) for each in (True, False))
    assert (brief.steps, brief.bands) == ((), ())
    assert all([whole.steps, whole.bands, brief.notices])
    assert attrs.asdict(brief) == attrs.asdict(attrs.evolve(whole, steps=(), bands=()))


def test_strict_refuses_a_brief_pass_too():
    case = wl.DamageCase(detail=IIW, loading=wl.Spectrum([40], [1e8]))
    with pytest.raises(wl.UnsettledError):
        wl.assess(case, brief=True, strict=True)
