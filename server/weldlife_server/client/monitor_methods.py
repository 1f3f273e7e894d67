"""The client's methods for monitors."""

from collections.abc import Iterable, Iterator
from typing import Any

from numpy.typing import ArrayLike

from weldlife.core.errors import InputError, shown
from weldlife.core.notices import Notice, Stricter
from weldlife.loading.series_names import doubts_of_samples
from weldlife.loading.time_index import SAME_DURATION, indexed_duration
from weldlife.monitor.case import MonitorSpec
from weldlife_api.convert import Reader, Writer
from weldlife_api.messages import result_of
from weldlife_api.v1 import monitors_pb2
from weldlife_server.client.monitor_records import (
    Checkpoint,
    Histogram,
    Monitor,
    MonitorHistory,
    MonitorReading,
)
from weldlife_server.client.remote import Remote
from weldlife_server.client.remote_monitors import RemoteMonitors

_read = Reader(trusted=True).read


class MonitorMethods:
    """A base of Client."""

    def __init__(self, remote: Remote) -> None:
        self._monitors = RemoteMonitors(remote)

    def create_monitor(self, name: str, spec: MonitorSpec) -> Monitor:
        """Create a monitor, or return the one that has this name and spec."""
        return _read(self._monitors.create(name, _spec_message(spec)), Monitor)

    def append_samples(
        self,
        name: str,
        stress_mpa: ArrayLike,
        *,
        offset: int,
        after_gap: bool = False,
        notices: Iterable[Notice] = (),
        checkpoint: bool = False,
    ) -> int:
        """Count samples once, however often this is repeated; return the offset after them.

        `notices` stay with the monitor. `checkpoint` keeps a way back to just before these samples.
        """
        if hasattr(stress_mpa, "iloc"):
            notices = [
                *notices,
                *doubts_of_samples(stress_mpa),
                *self._other_rate(name, stress_mpa),
            ]
        return self._monitors.append(name, stress_mpa, offset, after_gap, notices, checkpoint)

    def _other_rate(self, name: str, series: Any) -> Iterator[Notice]:
        if own_s := indexed_duration(series)[0]:
            rate_hz, own_hz = (
                self._monitors.get(name).monitor.spec.sample_rate_hz,
                (len(series) - 1) / own_s,
            )
            if own_hz > SAME_DURATION * rate_hz:
                yield Notice(
                    "rate-disagrees",
                    f"A Series has {own_hz:.4g} samples a second, but the monitor's rate is "
                    f"{rate_hz:g} Hz.",
                    field="sample_rate_hz",
                    stricter=Stricter(
                        "the Series' own rate", cycle_factor=min(own_hz / rate_hz, 1e30)
                    ),
                )

    def read_monitor(self, name: str, *, strict: bool = False) -> MonitorReading:
        """Return the verdict, the damage so far, its rate and the remaining life."""
        reading = self._monitors.read(name, strict)
        result = result_of(reading.assessment)
        return Reader(trusted=True).read(reading, MonitorReading, result=result)

    def monitor_histogram(self, name: str) -> Histogram:
        """Return the cycles so far as a spectrum, to assess under another code or rule."""
        return _read(self._monitors.histogram(name), Histogram)

    def list_monitors(self) -> Iterator[Monitor]:
        """Yield the caller's monitors by name, each with its status and alarms."""
        return (_read(monitor, Monitor) for monitor in self._monitors.all())

    def delete_monitor(self, name: str) -> None:
        """Remove a monitor and all that it has counted."""
        self._monitors.delete(name)

    def get_monitor(self, name: str) -> Monitor:
        """Return one monitor with its status."""
        return _read(self._monitors.get(name).monitor, Monitor)

    def update_monitor(self, name: str, spec: MonitorSpec) -> Monitor:
        """Change how a monitor is judged, such as its design life, and keep what it has counted."""
        return _read(self._monitors.update(name, _spec_message(spec)), Monitor)

    def monitor_history(self, name: str) -> MonitorHistory:
        """Return the damage through time, and its projection."""
        return _read(self._monitors.history(name), MonitorHistory)

    def monitor_checkpoints(self, name: str) -> list[Checkpoint]:
        """List the states that a monitor can go back to, oldest first."""
        return [_read(each, Checkpoint) for each in self._monitors.get(name).checkpoints]

    def restore_monitor(self, name: str, *, next_offset: int) -> Monitor:
        """Go back to the checkpoint with this offset, and forget every sample from it on."""
        return _read(self._monitors.restore(name, next_offset), Monitor)

    def export_monitor(self, name: str) -> bytes:
        """Return all of a monitor but its checkpoints."""
        return self._monitors.export(name)

    def import_monitor(self, content: bytes, *, name: str = "") -> Monitor:
        """Create a monitor from an export, under its own name unless another is given."""
        return _read(self._monitors.import_(content, name), Monitor)


def _spec_message(spec: MonitorSpec) -> monitors_pb2.MonitorSpec:
    if not isinstance(spec, MonitorSpec):
        raise InputError("spec", f"got {shown(spec)}; must be a MonitorSpec")
    return monitors_pb2.MonitorSpec(**Writer().write(spec, monitors_pb2.MonitorSpec.DESCRIPTOR))
