"""pyLife and fatpack, each used in its fastest way."""

import fatpack
import numpy as np
from pylife.stress.rainflow import AbstractRecorder, FourPointDetector

import weldlife as wl

FAT80 = wl.Detail("iiw", "FAT80")


class _Recorder(AbstractRecorder):
    """pyLife's own recorder copies all earlier cycles with each chunk, which would be unfair."""

    def __init__(self) -> None:
        super().__init__()
        self.chunks_of_cycles: list[tuple[wl.Array, wl.Array]] = []

    def record_values(self, values_from: wl.Array, values_to: wl.Array) -> None:
        self.chunks_of_cycles.append((values_from, values_to))


def pylife_count(samples: wl.Array, chunk: int) -> FourPointDetector:
    detector = FourPointDetector(_Recorder())
    for start in range(0, samples.size, chunk):
        detector.process(samples[start : start + chunk])
    return detector


def fatpack_lives(range_mpa: wl.Array) -> wl.Array:
    """IIW's FAT80 for variable amplitude, below the ranges where the parent metal governs."""
    curve = fatpack.BiLinearEnduranceCurve(80)
    curve.Nd = 1e7
    return curve.get_endurance(range_mpa)


def spectrum_of(detector: FourPointDetector) -> wl.Spectrum:
    closed = np.concatenate(detector.recorder.chunks_of_cycles, axis=1)
    halves = np.array([detector.residuals[:-1], detector.residuals[1:]])
    start, end = np.hstack([closed, halves])
    cycles = np.repeat([1, 0.5], [closed.shape[1], halves.shape[1]])
    return wl.Spectrum(np.abs(end - start), cycles, mean_mpa=(start + end) / 2)


def damage_of(detector: FourPointDetector) -> float:
    spectrum = spectrum_of(detector)
    return float((spectrum.cycles / fatpack_lives(spectrum.range_mpa)).sum())
