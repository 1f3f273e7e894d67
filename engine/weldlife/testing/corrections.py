"""The conformance checks for mean-stress corrections."""

from collections.abc import Iterator

import numpy as np

from weldlife.damage.case import DamageCase
from weldlife.damage.corrections.built_in import MeanStress
from weldlife.damage.corrections.offered import offered_correction
from weldlife.damage.curve import SNCurve
from weldlife.loading.kinds import History
from weldlife.loading.ranges import Correction
from weldlife.testing.trial import Check, Trial, require, require_no_rise, usual_checks

_RANGES_MPA = np.append(0, np.geomspace(1, 200, 30))
_MEANS_MPA = np.linspace(-100, 100, 21)


def _methods(trial: Trial) -> list[MeanStress]:
    name = trial.extension.name
    return [MeanStress(name, options=each) for each in trial.extension.example_options]


def _corrections(trial: Trial) -> list[Correction]:
    return [offered_correction(method, trial.calculation()) for method in _methods(trial)]


def _never_falls(trial: Trial) -> None:
    for correct in _corrections(trial):
        table = np.array([correct(_RANGES_MPA, 0 * _RANGES_MPA + mean) for mean in _MEANS_MPA])
        require(not table[:, 0].any(), "a stress that stands still gets a range")
        require(table[-1, 1:].all(), "a cycle in tension gets no range")
        for at_one_mean in -table:
            fault = "the corrected range falls as the range in MPa goes"
            require_no_rise(_RANGES_MPA.tolist(), at_one_mean, fault)
        for at_one_range in -table.T:
            fault = "the corrected range falls as the mean in MPa goes"
            require_no_rise(_MEANS_MPA.tolist(), at_one_range, fault)


def _cycles_are_independent(trial: Trial) -> None:
    range_mpa = _RANGES_MPA[-_MEANS_MPA.size :]
    for correct in _corrections(trial):
        singly = [correct(range_mpa[[i]], _MEANS_MPA[[i]])[0] for i in range(range_mpa.size)]
        fault = "a cycle's range depends on the others, but a history comes in pieces"
        require(np.allclose(correct(range_mpa, _MEANS_MPA), singly, 1e-9, 0), fault)


def _cases(trial: Trial) -> Iterator[DamageCase]:
    history = History(np.array([0.0, 120, -40, 80, 20, 100, 0]), repeats=1e5)
    for method in _methods(trial):
        yield DamageCase(curve=SNCurve(80, 2e6, 3), loading=history, mean_stress=method)


CHECKS: dict[str, dict[str, Check]] = {
    "mean-stress correction": {
        "the range never falls with range or mean": _never_falls,
        "each cycle is corrected by itself": _cycles_are_independent,
        **usual_checks(_cases),
    }
}
