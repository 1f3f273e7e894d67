"""Lines, vehicles and an independent count for the tests of traffic."""

import attrs
import numpy as np
import rainflow

import weldlife as wl

CURVE = wl.SNCurve(80, 2e6, 3)
CUBES_AT_FAILURE = 2e6 * 80**3
FLM3 = wl.Vehicle([120] * 4, [1.2, 6.0, 1.2], 1)
YEAR_S = 365.25 * 86400
EN80 = wl.Detail("en1993-1-9", "80", thickness_mm=20, options={"gamma_mf": 1, "gamma_ff": 1})
EN = wl.Detail("en1993-1-9", "80", thickness_mm=20, options={"gamma_mf": 1.35})
IIW = wl.Detail("iiw", "FAT80", thickness_mm=20, options={"gamma_m": 1, "amplitude": "variable"})
LINE = wl.InfluenceLine([0, 10, 20], [0, 0.15, 0])
FLM4 = wl.LoadModel("en1991-2-flm4", {"traffic_category": 2, "mix": "long-distance"})
WAVE = np.sin(np.arange(400) * np.pi / 10)


def triangle(length_m, peak=0.1, **fields):
    return wl.InfluenceLine([0, length_m / 2, length_m], [0, peak, 0], **fields)


def assess(loading, **fields):
    resistance = {} if "detail" in fields or "curve" in fields else {"curve": CURVE}
    return wl.assess(wl.DamageCase(loading=loading, **resistance, **fields))


def ranges_of(result):
    """List each cycle's range, the largest first, for a loading of a few whole cycles."""
    return [band.upper_mpa for band in result.bands[::-1] for _ in range(round(band.cycles))]


def notice(result, code):
    return next((each for each in result.notices if each.code == code), None)


def stepped(line, front_m, vehicle):
    """The stress with the front axle at each of the positions."""
    behind_m = np.append(0, np.cumsum(() if vehicle.spacing_m is None else vehicle.spacing_m))
    return sum(
        load * np.interp(front_m - offset, line.position_m, line.stress_mpa_per_kn, 0, 0)
        for load, offset in zip(vehicle.axle_kn, behind_m, strict=True)
    )


def closed_cubes(stress_mpa):
    """Σ n Δσ³ by the `rainflow` package, with the history turned to start at its peak."""
    steps = np.sign(np.diff(stress_mpa))
    points = stress_mpa[np.concatenate([[True], steps[1:] != steps[:-1], [True]])]
    points = np.roll(points, -points.argmax())
    return sum(n * r**3 for r, n in rainflow.count_cycles(np.append(points, points[0])))


def failing_at(damage):
    """Return the curve on which what does this damage on CURVE does 1."""
    return wl.SNCurve(80 * damage ** (1 / 3), 2e6, 3)


def with_options(detail, category=None, **options):
    category = detail.category if category is None else category
    return attrs.evolve(detail, category=category, options={**detail.options, **options})
