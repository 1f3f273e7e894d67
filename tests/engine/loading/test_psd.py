import attrs
import numpy as np
import pytest

import weldlife as wl
from crack_support import crack_case
from support import critical
from traffic_support import EN80, YEAR_S, assess, failing_at

FREQUENCY_HZ, DENSITY = [1, 2, 3, 28, 30, 32], np.array([0, 180, 0, 0, 22.5, 0])
PSD = wl.Psd(FREQUENCY_HZ, DENSITY, duration_s=3600)


def test_narrow_band_is_the_stricter_reading():
    narrow = assess(attrs.evolve(PSD, method="narrow-band", duration_s=YEAR_S * 5)).damage
    result = assess(
        wl.Psd(FREQUENCY_HZ, DENSITY), required_life_years=5, curve=failing_at(narrow / 2)
    )
    assert critical(result) == ["psd-method"]
    assert "the utilisation is 2," in result.notices[0].message


def test_narrow_band_is_a_weibull_loading_for_cracks_and_weldments():
    psd = wl.Psd([0, 3**0.5], [300 / 3**0.5] * 2, method="narrow-band", duration_s=1e6)
    weibull = wl.Weibull((8 * 300 * np.log(1e6)) ** 0.5, 2, 1e6, duration_s=1e6)
    lives = [wl.assess(crack_case(each)).life_cycles for each in (psd, weibull)]
    assert lives[0] == pytest.approx(lives[1])

    def probability(loading):
        joint = wl.JointGroup(loading=loading, options={"kx": 3, "stress_ratio": 0.5})
        return wl.assess(
            wl.ReliabilityCase(model="svenskt-stal", joints=[joint])
        ).failure_probability

    assert probability(psd) == pytest.approx(probability(weibull))


def test_a_mean_stress_correction():
    goodman = wl.MeanStress("goodman", tensile_strength_mpa=500)
    corrected = assess(attrs.evolve(PSD, mean_mpa=100), mean_stress=goodman)
    assert corrected.damage == pytest.approx(assess(PSD).damage / 0.8**3, rel=1e-4)


def test_no_density_does_no_damage():
    assert assess(attrs.evolve(PSD, density_mpa2_per_hz=0 * DENSITY)).damage == 0


@pytest.mark.parametrize(
    "fields",
    [
        {"detail": EN80},
        {"detail": EN80, "rule": "mori"},
        {"detail": wl.Detail("jssc", "E")},
        {"detail": wl.Detail("iiw", "FAT80")},
        {"curve": wl.SNCurve(80, 2e6, 3, 47)},
    ],
)
@pytest.mark.parametrize("method", [None, "tovo-benasciutti", "narrow-band"])
@pytest.mark.parametrize("level", [0.05, 0.3])
def test_a_row_is_judged_as_its_own_case(fields, method, level):
    rows = level * DENSITY * np.random.default_rng(1).uniform(0.2, 1, (5, 6))
    rows[0] = 0
    singles = [
        assess(wl.Psd(FREQUENCY_HZ, row, method=method), required_life_years=10, **fields)
        for row in rows
    ]
    listed = {
        name if name == "rule" else f"{name}s": v if name == "rule" else [v]
        for name, v in fields.items()
    }
    case = wl.ColumnarCase(
        frequency_hz=FREQUENCY_HZ,
        density_mpa2_per_hz=rows,
        method=method,
        required_life_years=10,
        **listed,
    )
    result = wl.assess(case)
    for name in ("damage", "life_years", "total_cycles", "max_range_mpa", "equivalent_range_mpa"):
        assert getattr(result, name) == pytest.approx([getattr(each, name) for each in singles])
    worst = max(singles, key=lambda each: each.utilisation)
    assert result.utilisation == pytest.approx(worst.utilisation)
    assert set(critical(worst)) <= set(critical(result))


def test_rows_of_spectra_take_a_required_life():
    fields = {
        "details": [EN80],
        "range_mpa": [[80], [160]],
        "cycles": [[2e4]],
        "duration_s": YEAR_S,
    }
    result = wl.assess(wl.ColumnarCase(**fields, required_life_years=50))
    assert [*result.damage, *result.life_years] == pytest.approx([0.5, 4, 100, 12.5])
    assert critical(wl.assess(wl.ColumnarCase(**fields))) == ["no-life-asked"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wl.Psd([0, 1], [1, -1]), r"density_mpa2_per_hz\[1\]: got -1"),
        (lambda: wl.Psd([0, 2, 1], [0, 1, 0]), r"frequency_hz\[2\]: got 1 after 2"),
        (lambda: wl.Psd([-1, 1], [1, 1]), r"frequency_hz\[0\]: got -1"),
        (lambda: wl.Psd([0, 1], [1]), "has length 1"),
        (lambda: assess(wl.Psd([0, 1], [1, 1])), "psd.duration_s: is not given"),
        (
            lambda: wl.assess(
                wl.ColumnarCase(
                    details=[EN80],
                    frequency_hz=[0, 1],
                    density_mpa2_per_hz=[[1, 1], [1, -1]],
                    duration_s=1,
                )
            ),
            r"density_mpa2_per_hz\[1\]\[1\]: got -1",
        ),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(wl.InputError, match=message):
        make()
