"""A monitor's cycles as a spectrum. It needs no plugin."""

from weldlife.loading.counting.screening.findings import removed_by_gate
from weldlife.monitor.accumulator import Accumulator
from weldlife.monitor.case import MonitoredCase
from weldlife.monitor.doubts.data import gaps_in_words
from weldlife.monitor.doubts.histogram import doubts_of_histogram
from weldlife_api.messages import notice_message
from weldlife_api.v1 import monitors_pb2 as pb


def histogram_of(case: MonitoredCase) -> pb.GetHistogramResponse:
    spec, state = case.spec, case.state
    accumulator = Accumulator(spec, state)
    bands, error = accumulator.bands(), 1 / state.bands_per_doubling
    histogram = pb.GetHistogramResponse(range_error=error)
    # A spectrum cannot be empty, so a record without cycles has one band without any.
    histogram.lower_mpa.extend(bands.lower_mpa.tolist() or [0])
    histogram.spectrum.range_mpa.extend(bands.upper_mpa.tolist() or [0])
    histogram.spectrum.cycles.extend(bands.cycles.tolist() or [0])
    if state.samples:
        histogram.spectrum.duration_s = state.samples / spec.sample_rate_hz
    words = [_banding_error(error)]
    if spec.mean_stress is not None or spec.stress_concentration_factor != 1:
        words.append(
            "The ranges include the monitor's stress concentration factor and any mean-stress "
            "correction; do not apply them again."
        )
    words.append("Damage from before the monitor's first sample is not included.")
    if state.missing_samples:
        words.append(gaps_in_words(state))
    if removed_cycles := accumulator.ended().removed_cycles:
        words.append(removed_by_gate(spec.gate_mpa, removed_cycles))
    histogram.warnings.extend([*words, *(notice.message for notice in case.notices)])
    histogram.spectrum.notices.extend(map(notice_message, doubts_of_histogram(case)))
    return histogram


def _banding_error(error: float) -> str:
    return (
        f"Each cycle stands at the upper edge of its band: at most {error:.2%} above its range, "
        f"or at 1e-6 MPa. That overstates damage by at most {(1 + error) ** 3 - 1:.1%} on slope 3 "
        f"and {(1 + error) ** 5 - 1:.1%} on slope 5, and by more where a band spans a cut-off or "
        "a fatigue limit. The lower edges give a lower bound."
    )
